"""What a cell's drop-down list offers."""

from zoneinfo import available_timezones

from baqcasp_desktop.terminal.cells.kinds import OFF, Column
from baqcasp_desktop.terminal.edits.row_edits import name_of
from baqcasp_desktop.terminal.estimates.crew import staffed
from baqcasp_desktop.terminal.tables import quays
from baqcasp_desktop.terminal.tables.columns import (
    ALL_CRANES,
    BAY_LIST,
    CHANNEL,
    QUAYS,
    SERVICES,
    Table,
)
from baqcasp_desktop.terminal.tables.rows import Tables

# Not translated, since they are what the cells hold.
_WORDS = {
    "weekday": ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"),
    "promises": ("Keep", OFF),
    "side": (quays.PORT, quays.STARBOARD),
    "usual_side": (quays.PORT, quays.STARBOARD),
    "port_bow": tuple(end.title() for end in quays.ENDS),
}


def choices(tables: Tables, table: Table, column: Column) -> list[str]:
    """Empty for a cell that is only typed in."""
    names = [*column.choices, *_WORDS.get(column.key, ())]
    if column.key == "resource":
        kinds = ("cranes", "berths", "operators")
        names = [name_of(kind, row) for kind in kinds for row in staffed(tables).rows(kind)]
        names = [ALL_CRANES, CHANNEL, *names]
    elif column.key == "time_zone":
        names = [*sorted(available_timezones())]
    elif column.key == "vessel" and table is BAY_LIST:
        names = [row["vessel"] for row in tables.vessels]
    elif column.key == "quay" and table is not QUAYS:
        names = [row["quay"] for row in tables.quays]
    elif column.key == "service" and table is not SERVICES:
        names = [row["service"] for row in tables.services]
    elif column.key == "berths_allowed":
        names = [*quays.place_names(tables)]
    return [str(name) for name in dict.fromkeys(names) if name]
