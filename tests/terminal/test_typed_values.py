import pytest

from baqcasp_desktop.terminal.cells.vocabulary import Unreadable
from baqcasp_desktop.terminal.edits import typed_values
from baqcasp_desktop.terminal.tables.rows import Row
from tests.schedules import roomy
from tests.terminals import at

TWO_QUAYS = roomy(
    {"bollard_spacing_m": 20.0},
    quays=[Row(quay="North", length_m=600.0), Row(quay="Pier 2", length_m=400.0)],
    berths=[Row(berth="B2", from_m=250.0, to_m=400.0, quay="Pier 2")],
)


@pytest.mark.parametrize(
    ("text", "hours"),
    [
        ("14:30", 8.5), ("1430", 8.5), ("2:30 pm", 8.5), ("01:00", -5), ("23:00", -7),
        ("Tue 14:30", 32.5), ("12 Jan 14:30", 32.5), ("Tue 12 Jan 14:30", 32.5),
    ],
)  # fmt: skip
def test_a_time_without_a_date_is_the_nearest(text, hours):
    assert typed_values.read_moment(text, at(0)) == at(hours)


def test_a_time_is_not_taken_for_the_day_before_the_vessel_arrives():
    assert typed_values.read_moment("23:00", at(0), earliest=at(-1)) == at(17)


@pytest.mark.parametrize(
    ("text", "parts"),
    [
        ("14:20 at 312 m", ("14:20", "312 m")),
        ("Tue at 14:20", ("Tue at 14:20", "")),
        ("14:20@North 312", ("14:20", "North 312")),
        ("at 312 m", ("", "312 m")),
    ],
)
def test_a_time_and_a_place_come_apart(text, parts):
    assert typed_values.time_and_place(text) == parts


@pytest.mark.parametrize(
    ("text", "place"),
    [
        ("312", ("North", 312)), ("312.5 m", ("North", 312.5)), ("pier 2 40 m", ("Pier 2", 40)),
        ("40 m, Pier 2", ("Pier 2", 40)), ("bollard 12", ("North", 220)),
        ("Pier 2 #3", ("Pier 2", 40)), ("B2", ("Pier 2", 250)), ("b3", ("North", 40)),
    ],
)  # fmt: skip
def test_a_place_is_a_mark_a_bollard_or_a_berth(text, place):
    assert typed_values.read_place(text, TWO_QUAYS) == place


@pytest.mark.parametrize(
    ("text", "tables", "why"),
    [
        ("bollard 99", TWO_QUAYS, "no such bollard"),
        ("bollard 2", roomy(), "No bollards are known"),
        ("East 100", TWO_QUAYS, "Write a place as"),
        ("-5", roomy(), "Write a place as"),
    ],
)
def test_an_unknown_place_says_how_to_write_one(text, tables, why):
    with pytest.raises(Unreadable, match=why):
        typed_values.read_place(text, tables)


@pytest.mark.parametrize("text", ["14:20Z", "2027-01-12T14:20+02:00", "", "TBA"])
def test_a_moment_with_a_zone_or_without_a_time_is_refused(text):
    with pytest.raises(Unreadable):
        typed_values.read_moment(text, at(0))
