import ctypes
import stat
import sys

from baqcasp_desktop.files.atomic import previous_copy, write_atomically

FILE, DACL, PROTECTED_DACL = 1, 0x4, 0x8000_0004


def make_private(path):
    if sys.platform != "win32":
        path.chmod(0o600)
        return
    security, descriptor = ctypes.windll.advapi32, ctypes.c_void_p()
    owner_only = "D:P(A;;FA;;;OW)(A;;FA;;;BA)"
    assert security.ConvertStringSecurityDescriptorToSecurityDescriptorW(
        owner_only, 1, ctypes.byref(descriptor), None
    )
    entries, flag = ctypes.c_void_p(), ctypes.c_int()
    security.GetSecurityDescriptorDacl(descriptor, *map(ctypes.byref, (flag, entries, flag)))
    what = ctypes.c_uint32(PROTECTED_DACL)
    assert not security.SetNamedSecurityInfoW(str(path), FILE, what, None, None, entries, None)


def permissions(path):
    if sys.platform != "win32":
        return stat.S_IMODE(path.stat().st_mode)
    security, descriptor, text = ctypes.windll.advapi32, ctypes.c_void_p(), ctypes.c_wchar_p()
    assert not security.GetNamedSecurityInfoW(
        str(path), FILE, DACL, None, None, None, None, ctypes.byref(descriptor)
    )
    assert security.ConvertSecurityDescriptorToStringSecurityDescriptorW(
        descriptor, 1, DACL, ctypes.byref(text), None
    )
    return text.value


def test_a_private_file_stays_private_and_so_is_its_previous_copy(tmp_path):
    write_atomically(path := tmp_path / "plan", b"first")
    usual = permissions(path)
    make_private(path)
    private = permissions(path)
    assert private != usual
    for data in (b"second", b"third"):
        write_atomically(path, data, keep_previous=True)
        assert (permissions(path), permissions(previous_copy(path))) == (private, private)
