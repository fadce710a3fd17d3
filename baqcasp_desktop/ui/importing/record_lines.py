"""What a preview shows of a move log and of past calls."""

from collections.abc import Iterator

from baqcasp_desktop.files.importing import Reading
from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.translation import tr
from baqcasp_desktop.ui.importing.lists import Lines


def record_pages(reading: Reading) -> Iterator[tuple[str, str, list[str], Lines]]:
    """Each page's key, name, headers and lines."""
    if log := reading.move_log:
        headers = [tr("Crane") if log.cranes else tr("Operator"), tr("Moves per hour"), tr("Moves")]
        rates = [
            [r.operator, formats.number(r.moves_per_hour), f"{r.moves:,}"] for r in log.measured
        ]
        yield "move_log", tr("Measured rates"), headers, rates
    if calls := [call for call in reading.past_calls if call.came]:
        keys = ("eta", "ata", "etb", "atb", "etd", "atd")
        used = [key for key in keys if any(getattr(call, key) for call in calls)]
        lines = [
            [str(call.call), call.service, *(formats.cell_text(getattr(call, k)) for k in used)]
            for call in calls
        ]
        headers = [tr("Call"), tr("Service"), *map(str.upper, used)]
        yield "past_calls", tr("Past calls"), headers, lines


def where_to_look(reading: Reading) -> str:
    said = []
    if reading.move_log:
        said.append(tr("No rate changes until you accept it, in Operators > Measured rates."))
    if reading.has_history and any(call.moves for call in reading.past_calls):
        said.append(tr("What the past calls show is in Analysis > Real stays."))
    elif reading.has_history:
        said.append(tr("Past calls are shown in Analysis > Plan against actual."))
    if reading.stowage:
        said.append(tr("To see a ship's bays, select it and click Crane split."))
    return " ".join(said)
