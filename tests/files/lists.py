"""Writes the files that the importer's tests read."""

import csv
import io
from datetime import datetime

from openpyxl import Workbook

from baqcasp_desktop.files.importing import Answers, read_files
from baqcasp_desktop.terminal.tables.rows import total_moves

HEADER = ["Vessel", "ETA", "LOA", "Moves"]
ROWS = [
    ["São Jorge", datetime(2027, 1, 11, 7, 30), 183.5, 635],
    ["Tumbawe", datetime(2027, 1, 14, 22), 260, 1975],
]
CALLS = [tuple(row) for row in ROWS]


def workbook(path, merged=(), **sheets):
    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    for cells in merged:
        book.worksheets[0].merge_cells(cells)
    book.save(path)
    return path


def text_file(path, rows, delimiter=",", encoding="utf-8"):
    csv.writer(text := io.StringIO(), delimiter=delimiter).writerows(rows)
    path.write_bytes(text.getvalue().encode(encoding))
    return path


def typed(path, text, encoding="utf-8"):
    """A row to a line, and `|` between cells."""
    return text_file(path, [line.strip().split("|") for line in text.split("\n")], ";", encoding)


def read(*paths, known=None, **replies):
    return read_files(paths, Answers(replies), known)


def calls(reading):
    reading.raise_problems()
    return [(r["vessel"], r["eta"], r["loa_m"], total_moves(r)) for r in reading.tables["vessels"]]


def shifts(reading):
    reading.raise_problems()
    return [
        f"{r['operator']} {r['shift_start']:%d %H:%M}-{r['shift_end']:%d %H:%M}"
        for r in reading.tables["operators"]
    ]


def told(reading):
    return "\n".join(map(str, reading.notes))
