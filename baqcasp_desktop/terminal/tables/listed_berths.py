"""A Berths table made from the berths that a line-up names."""

import re

from baqcasp_desktop.terminal.tables.rows import Row, Tables, is_figure, text_of

_NUMBERED = re.compile(r"(\D*)(\d{1,4})")
_SHORTEST_M = 100


def listed_berths(tables: Tables) -> tuple[Row, ...]:
    """Berths such as T1 to T3, which share the quay equally in the order of their numbers.

    Empty if the terminal has berths or quays already, if the quay's length is not known, or if
    the names are not those of one row of berths.
    """
    length = tables.settings["quay_m"]
    names = {text_of(row, "berth") for row in tables.vessels} - {""}
    numbered = [found for name in names if (found := _NUMBERED.fullmatch(name))]
    if tables.berths or tables.quays or not is_figure(length):
        return ()
    if len(numbered) < max(2, len(names)) or len({found[1] for found in numbered}) > 1:
        return ()
    by_number = {int(found[2]): found[0] for found in numbered}
    numbers = range(min(by_number), max(by_number) + 1)
    if len(by_number) < len(names) or (each := length / len(numbers)) < _SHORTEST_M:
        return ()
    # A berth between two that are named is there too, though no ship lies at it this week.
    return tuple(
        Row(
            berth=by_number.get(number, f"{numbered[0][1]}{number}"),
            from_m=float(round(each * place)),
            to_m=min(float(round(each * (place + 1))), length),
        )
        for place, number in enumerate(numbers)
    )
