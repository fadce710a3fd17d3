import os
import subprocess
import sys

from baqcasp_desktop.files.template import write_template
from baqcasp_desktop.terminal.grid.rounding import on_grid
from benchmarks.waits import WAITS, generated


def test_the_longest_generated_list_fits_the_tables():
    assert len(on_grid(generated(500))[1].vessels) == 500


def test_a_workbook_gets_a_column(tmp_path):
    write_template(path := tmp_path / "small.xlsx")
    command = [sys.executable, "-m", "benchmarks.waits", str(path), "--only", "workbook", "stop"]
    environment = os.environ | {"QT_QPA_PLATFORM": "offscreen"}
    lines = subprocess.check_output(command, env=environment, text=True).splitlines()
    assert lines[0] == "| Wait | small |"
    assert [line.split(" | ")[0][2:] for line in lines[2:]] == [
        WAITS[name][0] for name in ("workbook", "stop")
    ]
