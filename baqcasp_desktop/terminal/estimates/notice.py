"""What a plan assumes, in a sentence or two for the window, the command and the exports."""

from collections import Counter

from baqcasp_desktop.terminal.estimates.calls import estimates
from baqcasp_desktop.terminal.estimates.crew import assumed_crew
from baqcasp_desktop.terminal.estimates.work import fit_in_use
from baqcasp_desktop.terminal.tables.rows import Tables
from baqcasp_desktop.translation import tr


def assumptions(tables: Tables) -> list[str]:
    """Empty if the tables give everything."""
    notices = (estimates_notice(tables), fit_notice(tables), crew_notice(tables))
    return [text for text in notices if text]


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
    return tr("A standard crew is assumed: {crew}.").format(crew=", ".join(parts.values()))


def fit_notice(tables: Tables) -> str:
    if (fit := fit_in_use(tables)) is None:
        return ""
    if fit.published_calls:
        return tr("Stays are estimated from the line-up.")
    return tr("Stays are estimated from {count:,} past calls.").format(count=fit.past_calls)
