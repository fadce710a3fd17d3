"""What a plan assumes, in a sentence or two for the window, the command and the exports."""

from collections import Counter

from baqcasp_desktop.terminal.estimates.calls import estimates
from baqcasp_desktop.terminal.estimates.crew import MOVES_PER_GANG, SHIP_PER_GANG_M, assumed_crew
from baqcasp_desktop.terminal.tables.rows import Tables
from baqcasp_desktop.translation import tr


def assumptions(tables: Tables) -> list[str]:
    """Empty if the tables give everything."""
    return [text for text in (estimates_notice(tables), crew_notice(tables)) if text]


def estimates_notice(tables: Tables) -> str:
    counts = Counter(key for found in estimates(tables) for key in found)
    words = {
        "loa_m": (tr("1 length"), tr("{count} lengths")),
        "moves": (tr("the moves of 1 call"), tr("the moves of {count} calls")),
        "stay_h": (tr("1 stay"), tr("{count} stays")),
    }
    parts = [words[k][counts[k] > 1].format(count=counts[k]) for k in words if counts[k]]
    return tr("Estimated: {values}.").format(values=", ".join(parts)) if parts else ""


def crew_notice(tables: Tables) -> str:
    if not (parts := assumed_crew(tables)):
        return ""
    text = tr("A standard crew is assumed: {crew}.").format(crew=", ".join(parts.values()))
    if not tables.cranes and any("max_cranes" not in call for call in tables.calls):
        gangs = tr("A ship takes at most one crane for each {metres} m and {moves} moves.")
        text += " " + gangs.format(metres=SHIP_PER_GANG_M, moves=MOVES_PER_GANG)
    return text
