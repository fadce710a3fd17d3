"""Adds, moves and removes a row of Downtime. A stop is a fact, and is kept even if no plan fits."""

from dataclasses import replace
from datetime import datetime

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.edits.edit import Edit, Impossible
from baqcasp_desktop.terminal.estimates.crew import staffed
from baqcasp_desktop.terminal.tables.columns import ALL_CRANES, CHANNEL
from baqcasp_desktop.terminal.tables.inputs import Inputs
from baqcasp_desktop.terminal.tables.rows import Row, is_stop_of
from baqcasp_desktop.translation import tr


def add_stop(inputs: Inputs, stop: Row) -> Edit:
    if is_stop_of(stop, ALL_CRANES):
        label = tr("stop all cranes")
    elif is_stop_of(stop, CHANNEL):
        label = tr("close the channel")
    elif any(row["crane"] == stop["resource"] for row in staffed(inputs.tables).cranes):
        label = tr("mark {name} down")
    else:
        label = tr("mark {name} absent")
    return _with_stops(inputs, label.format(name=stop["resource"]), *inputs.tables.downtime, stop)


def move_stop(inputs: Inputs, stop: Row, start: datetime, end: datetime) -> Edit:
    label = tr("change the stop to {start} – {end}")
    label = label.format(start=formats.moment(start), end=formats.moment(end))
    return _replacing(inputs, label, stop, stop.replace(start=start, end=end))


def remove_stop(inputs: Inputs, stop: Row) -> Edit:
    return _replacing(inputs, tr("remove the stop"), stop)


def _replacing(inputs: Inputs, label: str, old: Row, *new: Row) -> Edit:
    stops = list(inputs.tables.downtime)
    if old not in stops:
        raise Impossible(tr("That stop is no longer in the Downtime table."))
    stops[(at := stops.index(old)) : at + 1] = new
    return _with_stops(inputs, label, *stops)


def _with_stops(inputs: Inputs, label: str, *stops: Row) -> Edit:
    tables = inputs.tables.with_rows("downtime", stops)
    return Edit(label, replace(inputs, tables=tables), stands=True)
