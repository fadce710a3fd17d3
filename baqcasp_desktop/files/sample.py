"""The sample terminal and the template's example rows. All of it is invented."""

from datetime import datetime, time

import resources
from baqcasp_desktop.files.project_file import load_project
from baqcasp_desktop.terminal.plans.project import Project
from baqcasp_desktop.terminal.tables.rows import Row, Tables

_MIDNIGHT = time(0)
_OPENS, _CLOSES = datetime(2027, 1, 11, 9, 10), datetime(2027, 1, 11, 13, 40)

EXAMPLE = Tables(
    settings=Row(name="Example terminal", quay_m=540.0),
    vessels=(
        Row(
            vessel="Example Star", voyage="001N", eta=datetime(2027, 1, 11, 7, 30), loa_m=183.5,
            moves=240,
        ),
    ),
    cranes=(Row(crane="QC1", moves_per_hour=30.0),),
    operators=(
        Row(operator="OP-A01", moves_per_hour=28.0, shift_start=time(6), shift_end=time(14)),
    ),
    trucks=(Row(start=_MIDNIGHT, end=_MIDNIGHT, trucks=24),),
    berths=(Row(berth="Example berth", from_m=0.0, to_m=180.0, depth_m=12.5),),
    downtime=(Row(resource="QC1", start=_OPENS, end=_CLOSES),),
    tides=(Row(start=_OPENS, end=_CLOSES),),
)  # fmt: skip
"""One row of each table, which together can be planned."""


def sample_project() -> Project:
    """Two congested days at a quay of 540 m, with a plan."""
    return load_project(resources.path("sample.baqcasp"))


def sample_tables() -> Tables:
    return sample_project().scenario.inputs.tables
