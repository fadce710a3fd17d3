"""Which headers a table needs in order to count as a line-up, a roster, and so on."""

import re

from baqcasp_desktop.files.importing.step2_tables.extra_columns import ARRIVALS, counts_moves
from baqcasp_desktop.files.importing.step2_tables.found_table import FoundTable, is_figure
from baqcasp_desktop.files.importing.step2_tables.header_words import LOOSE
from baqcasp_desktop.files.importing.step2_tables.header_words import match as header_match
from baqcasp_desktop.files.importing.step2_tables.title_dates import is_date
from baqcasp_desktop.terminal.cells.reading import as_text
from baqcasp_desktop.terminal.cells.vocabulary import squeezed, units, words
from baqcasp_desktop.terminal.tables.columns import TABLES

_OF_SHIPS = {"imo", "voyage", "loa_m", "draft_m"}


def qualifies(found: FoundTable, hinted: bool) -> bool:
    """`hinted` says that a title, the sheet or the file is named for the table."""
    table, keys = TABLES[found.table or ""], found.meanings
    named = [at for at, match in found.matches.items() if match.key == table.columns[0].key]
    vague = words("name") | {"id"}
    plainly = hinted or any(squeezed(found.headers[at]) not in vague for at in named)
    span = {"start", "end"} <= keys
    match found.table:
        case "settings":
            return "quay_m" in keys and len(keys) >= 2 and len(found.headers) <= 2 * len(keys)
        case "vessels":
            return _is_line_up(found, bool(named), plainly) and not _has_bays(found)
        case "bay_list":
            return _has_bays(found) and (found.is_named or any(map(counts_moves, keys)))
        case "cranes":
            return bool(named) and plainly and (hinted or "moves_per_hour" in keys or _marks(found))
        case "operators":
            hours = {"shift_start", "shift_end"} <= keys or "shift" in keys
            rated = "moves_per_hour" in keys
            return bool(named) and ((hours and (plainly or rated or "date" in keys)) or rated)
        case "trucks":
            alone = len(found.headers) == 1 and is_figure(_below(found, "trucks") or "?")
            return "trucks" in keys and (span or "shift" in keys or alone or found.is_named)
        case "berths":
            return bool(named) and plainly and _marks(found) and (hinted or len(found.headers) <= 5)
        case "downtime":
            resource = any(found.matches[at].rank <= 7 for at in named)
            return bool(named) and span and (hinted or resource)
        case "tides":
            return span and (hinted or any("tide" in squeezed(h) for h in found.headers.values()))
        case "tide_heights":
            # A bare `M` may also be a roster's shift.
            worded = any(
                m.key == "height_m" and squeezed(found.headers[at]) not in units()
                for at, m in found.matches.items()
            )
            timed = sum(match.key == "time" for match in found.matches.values())
            return "height_m" in keys and timed >= (1 if worded or hinted else 2)
        case "services":
            # A legend of service codes below a line-up must not replace the Services table.
            window = "weekday" in keys and not keys.isdisjoint(("opens", "window_h"))
            return bool(named) and (found.is_named or (window and not _has_dates(found)))
        case "ships":
            dated = _has_dates(found)
            return (
                bool(named) and found.is_named and not dated and len(found.headers) <= len(keys) + 1
            )
        case _:
            required = {column.key for column in table.columns if column.required}
            return required <= keys and (
                found.is_named or hinted or len(keys) == len(found.headers)
            )


def _is_line_up(found: FoundTable, named: bool, plainly: bool) -> bool:
    keys = found.meanings
    timed = not keys.isdisjoint(ARRIVALS)
    sizes = ("loa_m" in keys) + bool(keys & {"moves", "discharge", "load", "bay_moves"})
    if timed + sizes >= 3 or (named and timed + sizes >= (1 if plainly else 2)):
        return True
    # Without a clear column of names, it needs more of the columns that only ships have.
    sure = {match.key for match in found.matches.values() if match.rank != LOOSE}
    own = sure & {*_OF_SHIPS, "berth", "quay", "etd", "atd", "service", "side"}
    abbreviated = any(squeezed(header)[:3] in ARRIVALS for header in found.headers.values())
    if not (abbreviated or (named and plainly) or own & _OF_SHIPS):
        return False  # A roster also has names, with times in and out.
    return (timed and len(own) >= (2 if named else 3)) or (named and plainly and len(own) >= 2)


def _has_bays(found: FoundTable) -> bool:
    headers = found.headers.values()
    keys = {m.key for t in ("bay_list", "vessels") for h in headers if (m := header_match(t, h))}
    return "bay" in keys and keys.isdisjoint(ARRIVALS)


def _has_dates(found: FoundTable) -> bool:
    return any(map(is_date, found.sheet.row(found.first).values()))


def _below(found: FoundTable, key: str) -> object:
    row = found.sheet.row(found.first)
    return next((row.get(at) for at, match in found.matches.items() if match.key == key), None)


def _marks(found: FoundTable) -> bool:
    """Whether From and To are there and hold metres, not the times of someone's berth plan."""
    cells = [_below(found, key) for key in ("from_m", "to_m") if key in found.meanings]
    return len(cells) >= 2 and not any(re.search(r"\d[:/h]\d", as_text(cell)) for cell in cells)
