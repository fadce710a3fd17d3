"""The stops that concern every ship: of all cranes, and of the channel."""

from baqcasp_desktop.files.export.captions import plan_span, span_text
from baqcasp_desktop.files.export.edition import Edition
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.tables.columns import ALL_CRANES, CHANNEL
from baqcasp_desktop.terminal.tables.rows import Row, is_stop_of, text_of
from baqcasp_desktop.translation import tr


def general_stop(row: Row) -> str:
    """`ALL_CRANES` or `CHANNEL` for a row of Downtime that stops it, and otherwise blank."""
    return next((name for name in (ALL_CRANES, CHANNEL) if is_stop_of(row, name)), "")


def stop_title(general: str, reason: str = "") -> str:
    """As `Channel closed (fog)`."""
    title = tr("Channel closed") if general == CHANNEL else tr("All cranes stopped")
    return f"{title} ({reason})" if reason else title


def with_reason(sentence: str, row: Row) -> str:
    """Adds the reason of a row of Downtime, if it has one."""
    reason = text_of(row, "reason")
    return f"{sentence} {tr('Reason: {reason}').format(reason=reason)}" if reason else sentence


def stop_notes(schedule: Schedule, edition: Edition) -> list[str]:
    """A sentence for each such stop in the days that the edition covers."""
    first, last = edition.span or plan_span(schedule)
    return [
        f"{stop_title(name, text_of(row, 'reason'))}: {span_text(row['start'], row['end'])}."
        for row in sorted(schedule.grid.tables.downtime, key=lambda row: row["start"])
        if (name := general_stop(row)) and row["start"] < last and row["end"] > first
    ]
