import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from solver.kernel import cache, jit, loading

ENGINE = """
from solver.kernel.jit import entry

def _double(number):
    return 2 * number

double = entry(_double, 1)
"""


@pytest.fixture
def start(tmp_path, monkeypatch):
    """Loads a kernel of one small function as a new process would. True if it was compiled."""
    (tmp_path / "small_engine.py").write_text(ENGINE, encoding="utf-8")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("BAQCASP_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(cache, "SHIPPED", tmp_path / "shipped")
    monkeypatch.setattr(loading, "ENGINES", ("small_engine",))

    def load():
        expected = not loading.is_cached()
        monkeypatch.setattr(loading, "_loaded", set())
        loading.load()
        double = sys.modules.pop("small_engine").double
        assert double(21) == 42
        assert expected or not double.stats.cache_misses
        return bool(double.stats.cache_misses)

    return load


@pytest.fixture
def shipped(start, tmp_path, pytestconfig):
    """The small kernel, compiled as a bundle's is, and then moved."""
    code = "from solver.kernel import loading as l; l.ENGINES = ['small_engine']; l.load()"
    settings = {"BAQCASP_CACHE": str(tmp_path / "built"), "PYTHONPATH": str(tmp_path)}
    environment = {k: v for k, v in os.environ.items() if not k.startswith("NUMBA_")}
    environment |= cache.PORTABLE | settings
    subprocess.run(
        [sys.executable, "-c", code], cwd=pytestconfig.rootpath, env=environment, check=True
    )
    return (tmp_path / "built").rename(cache.SHIPPED)


on_x86 = pytest.mark.skipif("sse4.2" not in cache._processor(), reason="needs an x86-64 PC")


def zeroed(data):
    return data[: len(data) // 2] + bytes(16) + data[len(data) // 2 + 16 :]


@pytest.mark.parametrize("damage", [lambda data: b"", lambda data: data[:-1], zeroed])
def test_a_damaged_file_is_made_again(start, damage):
    assert (start(), start()) == (True, False)
    for path in list(cache.own_folder().iterdir()):
        path.write_bytes(damage(path.read_bytes()))
        assert not loading.is_cached()
        assert start() == path.name.endswith("_double")
        assert loading.is_cached()


def test_the_kernel_works_where_no_cache_can_be_written(start, tmp_path):
    (tmp_path / "cache").write_text("a file in the folder's place", encoding="utf-8")
    assert (start(), start()) == (True, True)


def test_what_was_compiled_for_other_arguments_is_not_used(start):
    def half(number):
        return number / 2

    assert (jit.entry(half, 1)(3), jit.entry(half, 1.0)(2.5)) == (1.5, 1.25)


def test_the_cache_follows_the_sources_but_not_their_place_or_time(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "_program", cache._program.__wrapped__)
    before = cache.own_folder()
    copy = shutil.copytree(Path(cache.__file__).parent, tmp_path / "k", copy_function=shutil.copy)
    monkeypatch.setattr(cache, "_SOURCES", copy)
    assert cache.own_folder() == before
    (copy / "decoder.py").write_text("changed = True", encoding="utf-8")
    assert cache.own_folder() != before


def test_what_another_processor_compiled_is_not_used(start, monkeypatch):
    assert start()
    monkeypatch.setattr(cache, "_processor", lambda: ("another",))
    assert start()


@on_x86
def test_a_shipped_kernel_is_used_unless_damaged_or_beyond_the_processor(
    start, shipped, monkeypatch
):
    assert not start()
    assert not cache.own_folder().exists()
    with monkeypatch.context() as patch:
        patch.setattr(cache, "_processor", lambda: ("core2", "cx16", "sahf", "sse3", "ssse3"))
        assert (start(), start()) == (True, False)
    (path,) = shipped.glob("*/*_double")
    path.write_bytes(zeroed(path.read_bytes()))
    assert (start(), start()) == (True, False)
