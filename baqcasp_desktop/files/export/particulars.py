"""What is given and what is estimated of each call, for the chart and the exports alike."""

from baqcasp_desktop.files.export.listing import (
    Estimated,
    Field,
    Listing,
    Style,
    Value,
    listing,
    shown,
)
from baqcasp_desktop.terminal.cells.kinds import Kind
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.tables.columns import VESSELS
from baqcasp_desktop.translation import tr

_DETAILS = ("imo", "line", "service", "side", "cut_off", "remarks")
_FIGURES = ("loa_m", "moves", "stay_h", "max_cranes", "after_cargo_h")


def figure(schedule: Schedule, vessel: int, key: str) -> float | None:
    """A figure of a call, such as `loa_m`, as planned. It is `Estimated` if it was not given."""
    grid = schedule.grid
    value = schedule.vessels[vessel].moves if key == "moves" else grid.rows[vessel][key]
    return Estimated(round(value or 0, 2)) if key in grid.estimates[vessel] else value


def figure_text(schedule: Schedule, vessel: int, key: str) -> str:
    """As `≈ 250 m`."""
    number = _field(key).text(figure(schedule, vessel, key))
    return number and f"{number} {VESSELS.column(key).unit}".strip()


def work_text(schedule: Schedule, vessel: int) -> str:
    """Its moves in words, or its stay if it has no moves."""
    if figure(schedule, vessel, "moves") or not figure(schedule, vessel, "stay_h"):
        alongside = schedule.visits[vessel].alongside
        text = tr("{moves} to do") if alongside else tr("{moves} moves")
        return text.format(moves=figure_text(schedule, vessel, "moves"))
    return tr("{hours} stay, no cranes").format(hours=figure_text(schedule, vessel, "stay_h"))


def details(schedule: Schedule, vessel: int) -> list[tuple[str, str]]:
    """The name and text of each detail that the plan does not depend on, if it is given."""
    row = schedule.grid.rows[vessel]
    found = ((_field(key), shown(row[key])) for key in _DETAILS)
    return [(field.header, field.text(value)) for field, value in found if value]


def details_listing(schedule: Schedule, order: list[int]) -> Listing:
    """It has no row for a call without details."""
    grid = schedule.grid
    rows = [
        (str(grid.keys[vessel]), *(shown(grid.rows[vessel][key]) for key in _DETAILS))
        for vessel in order
        if details(schedule, vessel)
    ]
    return listing(tr("Call details"), (Field(tr("Call")), *map(_field, _DETAILS)), rows)


def estimates_listing(schedule: Schedule, order: list[int]) -> Listing:
    """It has no row for a call without estimates."""
    fields = [Field(tr("Call"))]
    for key in _FIGURES:
        fields += [_field(key), Field(tr("Taken from"), optional=True)]
    rows = []
    for vessel in order:
        if found := schedule.grid.estimates[vessel]:
            row: list[Value] = [str(schedule.grid.keys[vessel])]
            for key in _FIGURES:
                each = found.get(key)
                row += [figure(schedule, vessel, key), each.origin] if each else [None, None]
            rows.append(row)
    notes = [tr("These values were not given. Type the true ones into Vessels, and plan again.")]
    return listing(tr("Estimated values"), fields, rows, notes)


def _field(key: str) -> Field:
    column = VESSELS.column(key)
    styles = {Kind.TEXT: Style.PROSE if key == "remarks" else Style.NAME, Kind.MOMENT: Style.MOMENT}
    return Field(tr(column.header), styles.get(column.kind, Style.NUMBER), optional=True)
