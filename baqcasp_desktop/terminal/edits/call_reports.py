"""What a list states about where a call is, as opposed to what a plan forecast."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from enum import Enum, auto

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.tables.rows import CallKey
from baqcasp_desktop.translation import tr


class Status(Enum):
    EXPECTED = auto()
    """At sea or at anchor: the list says that it has not berthed yet."""
    ON_BERTH = auto()
    SAILED = auto()
    CANCELLED = auto()


@dataclass(frozen=True)
class CallReport:
    """One row of a list. A call that has sailed or is cancelled has a report but no row."""

    call: CallKey
    status: Status
    eta: datetime | None = None
    atb: datetime | None = None
    atd: datetime | None = None
    balance: int | None = None
    """The moves still to do, if the list gives them or the moves done."""
    whole_moves: int | None = None
    """All the moves of the call, done or not."""


def counted_from(
    now: datetime, reports: Sequence[CallReport]
) -> tuple[list[CallReport], list[str]]:
    """With each balance as it stood at `now`, from which the plan counts, and a note if needed.

    A list is at least as new as its latest ATB or ATD. The moves that were done between `now` and
    then are added to the balance, or the plan would do them twice and sail the ship too early.
    """
    latest = max(filter(None, (now, *(time for each in reports for time in (each.atb, each.atd)))))

    def earlier(report: CallReport) -> CallReport:
        since, whole, balance = report.atb or report.eta, report.whole_moves, report.balance
        if since is None or balance is None or not (whole and since <= now < latest):
            return report
        done_since = max(0, whole - balance) * (latest - now) / (latest - since)
        return replace(report, balance=balance + round(done_since))

    text = tr(
        "This list was made after {latest}, but the plan counts from {now}. So its balances are "
        "raised by an estimate of the moves between. For exact figures, roll forward first."
    ).format(latest=formats.moment(latest), now=formats.moment(now))
    counted = [earlier(report) for report in reports]
    return counted, [text] * (counted != list(reports))
