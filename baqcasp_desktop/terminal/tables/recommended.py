"""The settings that make a plan workable on a real quay. A file that lacks them has them off."""

from baqcasp_desktop.terminal.tables.rows import Row, Tables

RECOMMENDED = Row(
    crane_speed=45.0, set_up_min=3.0, handover_min=5.0, idle_weight=1.0, longest_wait_h=24.0
)


def with_recommended(tables: Tables) -> Tables:
    """With those of them switched on that are blank."""
    return tables.with_rows("settings", [RECOMMENDED.replace(**tables.settings)])
