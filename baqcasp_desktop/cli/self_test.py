"""`baqcasp --self-test`: does each kind of work once on this installation. It needs no display."""

import platform
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from importlib import metadata
from importlib.resources import files
from pathlib import Path
from zoneinfo import ZoneInfo

import pdfplumber

from baqcasp_desktop import __version__
from baqcasp_desktop.cli import console
from baqcasp_desktop.files.example import EXAMPLE
from baqcasp_desktop.files.importing import read_files, read_tables
from baqcasp_desktop.files.importing.records import edifact
from baqcasp_desktop.files.project_file import load_project, save_project
from baqcasp_desktop.files.sample import sample_tables
from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.grid.conversion import grid_of
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.plans.optimising import optimise
from baqcasp_desktop.terminal.plans.project import Options, Project, Scenario
from baqcasp_desktop.terminal.tables.inputs import Inputs
from baqcasp_desktop.terminal.tables.rows import Row
from solver.exact.milp import solve_exact
from solver.kernel import cache, loading

LIBRARIES = (
    "PySide6-Essentials", "pyqtgraph", "numpy", "numba", "PuLP", "highspy", "openpyxl",
    "python-calamine", "pandas", "pydifact", "pdfplumber", "lxml", "msgspec", "XlsxWriter",
    "charset-normalizer", "tzdata",
)  # fmt: skip


def run() -> int:
    """Stops at the first step that fails, since each builds on the last."""
    console.say(f"BAQCASP Desktop {__version__}")
    console.say(f"Python {platform.python_version()} on {platform.platform()}")
    console.say(", ".join(f"{name} {metadata.version(name)}" for name in LIBRARIES))
    with tempfile.TemporaryDirectory(prefix="baqcasp-") as folder:
        for name, step in _Checks(Path(folder)).steps().items():
            began = time.perf_counter()
            try:
                found = step()
            except Exception as error:
                console.say(f"FAILED  {name}: {type(error).__name__}: {error}")
                return console.NO_PLAN
            console.say(f"ok      {name}: {found} ({time.perf_counter() - began:.1f} s)")
    console.say("The installation works.")
    return console.DONE


def _expect(holds: object, otherwise: str) -> None:
    if not holds:
        raise RuntimeError(otherwise)


class _Checks:
    inputs: Inputs
    schedule: Schedule

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def steps(self) -> dict[str, Callable[[], str]]:
        return {
            "Sample": self.open_sample,
            "Kernel": self.load_kernel,
            "Optimise": self.optimise,
            "MILP": self.prove,
            "Crane split": self.split,
            "Project file": self.save,
            "Excel": self.export_workbook,
            "Records": self.read_records,
            "PDF": self.export_pdf,
            "Lists": self.read_lists,
            "Chart and guide": self.draw,
        }

    def open_sample(self) -> str:
        self.inputs = Inputs(sample_tables())
        return f"{len(self.inputs.tables.calls)} calls"

    def load_kernel(self) -> str:
        cached = loading.is_cached()
        loading.load()
        _expect(loading.is_cached(), f"{cache.own_folder()} cannot be written")
        if not cached:
            return f"compiled into {cache.own_folder()}"
        return "came with the program" if cache.is_shipped() else "read from the cache"

    def optimise(self) -> str:
        self.schedule, _ = optimise(self.inputs, Options(method="pso", seconds=None, iterations=10))
        return f"a valid plan of {formats.hours(self.schedule.objective)}"

    def prove(self) -> str:
        # With no plan to start from, so that HiGHS itself must answer.
        problem = grid_of(Inputs(replace(EXAMPLE, vessels=EXAMPLE.vessels[1:2]))).problem
        outcome = solve_exact(problem, None, seconds=60)
        _expect(outcome.proven and outcome.plan, outcome.note or "nothing was proven")
        return f"{formats.hours(outcome.bound)} proven optimal"

    def split(self) -> str:
        ship = EXAMPLE.vessels[0]
        bays = (Row(vessel=ship["vessel"], bay=bay, discharge=60) for bay in (2, 6, 18, 30))
        inputs = Inputs(replace(EXAMPLE, vessels=(ship,), bay_list=tuple(bays)))
        split = optimise(inputs, Options(method="fcfs"))[0].split_of(0)
        _expect(split, "the ship got no split")
        return f"{len(split.jobs) if split else 0} jobs"

    def save(self) -> str:
        path = self.folder / "plan.baqcasp"
        project = Project((Scenario(inputs=self.inputs, schedule=self.schedule),))
        save_project(project, path)
        _expect(load_project(path) == project, "it did not open as it was saved")
        return "saved and opened again"

    def export_workbook(self) -> str:
        from baqcasp_desktop.files.export.workbook import write_workbook

        write_workbook(self.schedule, path := self.folder / "plan.xlsx")
        _expect(read_tables([path]) == self.inputs.tables, "it did not import as it was exported")
        return "exported and imported again"

    def read_records(self) -> str:
        moves = (f"2027-01-13 08:{minute:02},QC1,Asha" for minute in range(0, 60, 2))
        path = self.folder / "moves.csv"
        path.write_text("\n".join(["Move time,Crane,Operator", *moves]), encoding="utf-8")
        _expect(read_files([path]).move_log, "the move log was not read")
        _expect(edifact.messages(b"UNH+1+BAPLIE:D:95B:UN'UNT+2+1'"), "the message was not read")
        return "a move log and an EDIFACT message read"

    def export_pdf(self) -> str:
        from baqcasp_desktop.ui.printing.pdf import write_pdf

        write_pdf(self.schedule, path := self.folder / "plan.pdf")
        # Qt names a font even when it has none to embed.
        _expect(b"/FontFile" in path.read_bytes(), "it has no text: install a font")
        return f"{path.stat().st_size // 1000} kB"

    def read_lists(self) -> str:
        cells = [["Vessel", "ETA", "LOA", "Moves"], ["Dau", "2027-01-11 07:00", "120", "90"]]
        rows = "".join("<tr><td>" + "</td><td>".join(row) + "</td></tr>" for row in cells)
        (page := self.folder / "list.html").write_text(f"<table>{rows}</table>", encoding="utf-8")
        korean = "선명,접안예정일시,양하,적하,비고\n한바다,2027-01-11 07:00,40,50,냉동 화물 있음"
        (text := self.folder / "list.csv").write_text(korean, encoding="cp949")
        for path in (page, text):
            _expect(read_files([path]).tables.get("vessels"), f"{path.name} was not read")
        with pdfplumber.open(self.folder / "plan.pdf") as document:
            _expect(document.pages[0].extract_text(), "the PDF could not be read")
        # Not from the system's own zones, which Windows lacks.
        with files("tzdata").joinpath("zoneinfo/Europe/Madrid").open("rb") as zone:
            ZoneInfo.from_file(zone)
        return "a web page, a Korean code page, a PDF and a time zone read"

    def draw(self) -> str:
        from baqcasp_desktop.ui.chart.view import BerthChart
        from baqcasp_desktop.ui.shell.guide import guide_path

        chart = BerthChart()
        chart.set_schedule(self.schedule)
        _expect(not chart.grab().isNull(), "the chart was not drawn")
        _expect(guide_path().exists(), "the guide is missing")
        return "drawn and found"
