"""The template's example rows: one invented day at a small quay."""

from datetime import datetime, time

from baqcasp_desktop.terminal.tables.rows import Row, Tables


def _at(hour: int, minute: int = 0) -> datetime:
    return datetime(2027, 1, 11, hour, minute)


EXAMPLE = Tables(
    settings=Row(name="Example terminal", quay_m=540.0),
    vessels=(
        Row(vessel="Example Star", voyage="001N", eta=_at(7), loa_m=183.5, moves=240),
        Row(vessel="Example Moon", voyage="014S", eta=_at(9), loa_m=140.0, moves=150),
        Row(vessel="Example Sun", voyage="207E", eta=_at(14), loa_m=225.0, moves=380),
    ),
    cranes=tuple(Row(crane=f"QC{number}", moves_per_hour=30.0) for number in (1, 2, 3, 4)),
    operators=tuple(
        Row(
            operator=f"Example {crew}{number}", moves_per_hour=rate,
            shift_start=time(start), shift_end=time(start + 8),
        )
        for crew, start in (("A", 6), ("B", 14))
        for number, rate in enumerate((30.0, 28.0, 28.0, 26.0, 26.0, 24.0), 1)
    ),
    trucks=(Row(start=time(0), end=time(0), trucks=24),),
    berths=(Row(berth="Example berth", from_m=0.0, to_m=540.0, depth_m=12.5),),
    downtime=(Row(resource="QC4", start=_at(6), end=_at(8)),),
    tides=(Row(start=_at(9, 10), end=_at(13, 40)),),
)  # fmt: skip

_OF_EARLIER_TEMPLATES = (
    EXAMPLE.vessels[0].replace(eta=_at(7, 30)),
    EXAMPLE.berths[0].replace(to_m=180.0),
    Row(resource="QC1", start=_at(9, 10), end=_at(13, 40)),
)


def is_example(table: str, row: Row) -> bool:
    """Whether a row was left over from the template. Its cranes and trucks may well be meant."""
    examples = (*EXAMPLE.rows(table), *_OF_EARLIER_TEMPLATES)
    return table not in ("cranes", "trucks") and row in examples
