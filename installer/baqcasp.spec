# PyInstaller's recipe for the self-contained folder. installer/bundle.py runs it.
import sys
from pathlib import Path

from PyInstaller.utils.hooks import collect_data_files, collect_submodules, copy_metadata

from baqcasp_desktop.cli.self_test import LIBRARIES
from installer import licences
from installer.trimming import UNUSED_MODULES, trimmed
from solver.kernel.loading import ENGINES

ROOT = Path(SPECPATH).parent
resources = ROOT / "resources"
shipped = [path for path in resources.iterdir() if not path.name.startswith("__")]

analysis = Analysis(
    [str(ROOT / "installer" / "launch.py")],
    pathex=[str(ROOT)],
    datas=[
        *((str(path), f"resources/{path.name}" if path.is_dir() else "resources") for path in shipped),
        (str(ROOT / "docs"), "resources/guide"),
        *collect_data_files("tzdata"),
        *(found for name in LIBRARIES for found in copy_metadata(name)),
    ],
    # Ours are imported by name to keep the start quick, and Numba's from its C code.
    hiddenimports=[
        "numba._devicearray",
        *ENGINES,
        *(name for package in ("baqcasp_desktop", "solver", "tzdata") for name in collect_submodules(package)),
    ],
    excludes=UNUSED_MODULES,
    # As real files, since the compiled kernel is named after their content.
    module_collection_mode={"solver.kernel": "py"},
)
binaries, datas = trimmed(analysis.binaries, analysis.datas)
licences.write([source for _, source, _ in (*analysis.pure, *binaries)], Path(workpath) / "licences")

archive = PYZ(analysis.pure)
# Windows needs one program with a console and one without. Elsewhere one is both.
consoles = {"baqcasp": True, **({"baqcasp-window": False} if sys.platform == "win32" else {})}
icon = str(ROOT / "build" / "baqcasp.ico") if sys.platform == "win32" else None
programs = [
    EXE(archive, analysis.scripts, exclude_binaries=True, name=name, console=console, icon=icon, upx=False)
    for name, console in consoles.items()
]
COLLECT(*programs, binaries, datas, name="baqcasp", upx=False)
