"""Tables whose cells do not stand under headers: those of NOAA and LINZ, and bays in a row."""

import re

from baqcasp_desktop.files.importing.step1_sheets.sheet import Sheet
from baqcasp_desktop.files.importing.step2_tables.found_table import FoundTable
from baqcasp_desktop.files.importing.step2_tables.header_words import Match, match, titled
from baqcasp_desktop.terminal.cells.reading import as_text
from baqcasp_desktop.terminal.cells.vocabulary import plain

_DAY_OF_TIDES = re.compile(r"\d\d? \D.*? \d\d? 20\d\d \d\d?:\d\d .*\d:\d\d.*")


def turn_bays_down(sheet: Sheet) -> None:
    """A bay list may be drawn as the ship lies, with the bays across and the moves below them."""
    for top, row in list(sheet.rows.items())[:20]:
        label, *bays = map(as_text, row.values())
        meant = match("bay_list", label)
        if meant and meant.key == "bay" and sum(bay[:1].isdigit() for bay in bays) >= 3:
            block = [sheet.rows.pop(index) for index in list(sheet.rows) if index >= top]
            for step, at in enumerate(row):
                sheet.rows[top + step] = {n: each[at] for n, each in enumerate(block) if at in each}
            return


def close_gaps(sheet: Sheet) -> None:
    """NOAA lines its columns up with runs of tabs, which leave blank cells in every row."""
    for top, row in list(sheet.rows.items())[:40]:
        keys = {m.key for cell in row.values() if (m := match("tide_heights", as_text(cell)))}
        below = sheet.row(top + 1)
        titles = (cell for index in range(top) for cell in sheet.row(index).values())
        is_tides = "height_m" in keys or any(titled("tide_heights", as_text(c)) for c in titles)
        if "time" in keys and is_tides and len(below) == len(row) and below.keys() != row.keys():
            rows = ((index, cells) for index, cells in sheet.rows.items() if index >= top)
            sheet.rows |= {index: dict(enumerate(cells.values())) for index, cells in rows}
            return


def days_of_tides(sheet: Sheet) -> list[FoundTable]:
    """LINZ has no headers. A row is a day, weekday, month and year, then times and heights."""
    for first, row in list(sheet.rows.items())[:10]:
        if _DAY_OF_TIDES.fullmatch(plain(" ".join(map(as_text, row.values()))[:200])):
            columns = range(max(map(max, sheet.rows.values())) + 1)
            matches = {at: Match("height_m" if at % 2 else "time") for at in columns[4:]}
            matches |= {0: Match("day"), 2: Match("month"), 3: Match("year")}
            headers = dict.fromkeys(columns, "")
            return [FoundTable("tide_heights", sheet, first, first, headers, matches)]
    return []
