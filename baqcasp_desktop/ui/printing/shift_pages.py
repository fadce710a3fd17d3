"""A shift on paper: the foreman's orders, or the planners' shorter handover sheet."""

from dataclasses import replace
from functools import partial

from baqcasp_desktop.files.export import captions, shift_orders
from baqcasp_desktop.files.export.edition import in_berthing_order
from baqcasp_desktop.files.export.handover import Handover
from baqcasp_desktop.files.export.issue_changes import changes_listing
from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.translation import tr
from baqcasp_desktop.ui.printing.pages import Booklet
from baqcasp_desktop.ui.printing.typesetting import Flow, rule, text
from baqcasp_desktop.ui.split.sheet import paint_split_sheet


def add_orders(booklet: Booklet, shift: Handover) -> None:
    flow = _begin(booklet, shift, tr("Orders {moment}"), tr("Orders for the shift · {span}"))
    edition = replace(booklet.edition, span=(shift.start, shift.end))
    flow.listing(changes_listing(booklet.schedule, edition))
    flow.set_columns(1)
    flow.listing(shift_orders.crane_orders(shift))
    flow.listing(shift_orders.driver_orders(shift))


def add_splits(booklet: Booklet) -> None:
    """A page for each ship that has a crane split, and is worked in the edition's shifts."""
    schedule = booklet.schedule
    for vessel in in_berthing_order(schedule):
        split = schedule.split_of(vessel)
        if split and booklet.edition.meets(split.start, split.end):
            title = tr("Crane split · {call}").format(call=split.call)
            sheet = partial(paint_split_sheet, rect=booklet.room, schedule=schedule, vessel=vessel)
            booklet.new_page(title, title).append(sheet)


def add_handover(booklet: Booklet, shift: Handover) -> None:
    flow = _begin(booklet, shift, tr("Handover {moment}"), tr("Shift handover · {span}"))
    flow.listing(shift.crew())
    flow.set_columns(1)
    flow.listing(shift.crane_work())


def _begin(booklet: Booklet, shift: Handover, label: str, title: str) -> Flow:
    """The vessels and the notices side by side, on a page with lines to sign."""
    room = booklet.room.adjusted(0, 0, 0, -22)
    label = label.format(moment=formats.moment(shift.start))
    flow = booklet.flow(label, title.format(span=captions.span_text(shift.start, shift.end)), room)
    face, blanks = booklet.type.body, (tr("Handed over by"), tr("Taken over by"), tr("Time"))
    width, top = room.width() / len(blanks), booklet.room.bottom() - face.height - 2
    for index, words in enumerate(blanks):
        left = room.left() + index * width
        line = rule(left + face.width(words) + 6, left + width - 16, top + face.height)
        booklet.pages[-1].strokes.extend([text(face, left, top, words), line])
    flow.set_columns(2)
    flow.listing(shift.vessels())
    flow.leave_first_column()
    flow.listing(shift.notices())
    return flow
