"""What has changed since the issue that the readers hold, in their words."""

from collections.abc import Callable, Iterator
from datetime import datetime

from baqcasp_desktop.files.export.captions import now_at
from baqcasp_desktop.files.export.edition import Audience, Edition, dated
from baqcasp_desktop.files.export.listing import Field, Listing, Style, listing
from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.plans.revisions import Revision, revisions
from baqcasp_desktop.translation import tr

_Hours = Callable[[datetime, datetime], float]
"""The true hours from one moment to another."""


def revised(schedule: Schedule, edition: Edition) -> list[Revision]:
    """Only the quay and the planners are told of a call whose crane work alone has changed."""
    work = edition.audience in (Audience.QUAY, Audience.PLANNER)
    return [
        each
        for each in (revisions(edition.held, schedule, now_at(schedule)) if edition.held else ())
        if (work or not each.only_work)
        and edition.tells(each.latest.line)
        and any(edition.meets(call.arrival, call.etd) for call in (each.old, each.new) if call)
    ]


def changes_listing(schedule: Schedule, edition: Edition) -> Listing:
    """It has no rows where there is no earlier issue."""
    fields = (
        Field(tr("Call")),
        Field(tr("Change"), Style.PROSE),
        Field(tr("Why"), Style.PROSE, optional=True),
    )
    if edition.held is None:
        return listing("", fields, [])
    hours = schedule.grid.scale.clock.hours
    rows = [
        (str(each.latest.call), _in_full(each, hours), cause(each, edition))
        for each in revised(schedule, edition)
    ]
    title = tr("Changes since {issue}").format(issue=held_text(edition))
    return listing(title, fields, rows or [(tr("All"), tr("No change."), "")])


def cause(each: Revision, edition: Edition) -> str:
    """The lines are not told which other ship has pushed theirs."""
    return each.public_cause if edition.audience is Audience.LINES else each.cause


def held_text(edition: Edition) -> str:
    assert edition.held
    text = tr("issue {number} of {moment}")
    return text.format(number=edition.held.number, moment=dated(edition.held.moment))


def in_brief(each: Revision, between: _Hours) -> str:
    """For a column beside the new place and times, as `ETB +2 h, ETD +3 h, new place`."""
    old, new = each.old, each.new
    if not (old and new):
        return tr("New call") if new else tr("Withdrawn")
    berths, departs = between(old.etb, new.etb), between(old.etd, new.etd)
    times = [
        text.format(hours=f"{'+' if hours > 0 else '−'}{formats.duration(abs(hours))}")
        for text, hours in (
            [(tr("ETB, ETD {hours}"), berths)]
            if berths == departs
            else [(tr("ETB {hours}"), berths), (tr("ETD {hours}"), departs)]
        )
        if hours
    ]
    moved, turned = old.place != new.place, old.side != new.side
    return ", ".join([*times, *[tr("new place")] * moved, *[tr("other side")] * turned])


def _in_full(each: Revision, between: _Hours) -> str:
    old, new = each.old, each.new
    if not (old and new):
        text = tr("No longer in the plan. It was at {place} from {moment}.")
        if new:
            text = tr("New, at {place} from {moment}.")
        return text.format(place=each.latest.place, moment=formats.moment(each.latest.etb))

    def sentences() -> Iterator[str]:
        if old.place != new.place:
            yield tr("Lies at {new}, not {old}.").format(new=new.place, old=old.place)
        if old.side != new.side:
            yield tr("{side} side to.").format(side=new.side) if new.side else tr("No side is set.")
        for text, before, after in (
            (tr("Berths {moment}, {shift}."), old.etb, new.etb),
            (tr("Sails {moment}, {shift}."), old.etd, new.etd),
        ):
            if hours := between(before, after):
                shift = tr("{hours} later") if hours > 0 else tr("{hours} earlier")
                shift = shift.format(hours=formats.duration(abs(hours)))
                yield text.format(moment=formats.moment(after), shift=shift)

    return " ".join(sentences()) or tr("Same place and times, with other crane orders.")
