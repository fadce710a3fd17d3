"""Where the planner has typed other figures than the fitted ones, offers to take the fitted."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.estimates.calls import with_estimates
from baqcasp_desktop.terminal.estimates.crew import typed_pace
from baqcasp_desktop.terminal.estimates.work import fit_in_use, mooring_h, on_periods
from baqcasp_desktop.terminal.tables.columns import OPERATORS
from baqcasp_desktop.terminal.tables.rows import Row, Tables, is_figure
from baqcasp_desktop.terminal.tables.stay_fit import StayFit
from baqcasp_desktop.translation import tr

_SAME_PACE = 0.03
"""Paces that differ by less than this share are not worth an offer."""


@dataclass(frozen=True)
class FitOffer:
    sentence: str
    accepted: Tables


def fit_offers(tables: Tables) -> list[FitOffer]:
    if (fit := fit_in_use(tables)) is None:
        return []
    return [*_berthing(tables, fit), *_pace(tables, fit), *_gangs(tables)]


def _berthing(tables: Tables, fit: StayFit) -> Iterator[FitOffer]:
    typed = tables.setting("berthing_min")
    if "berthing_min" in tables.settings and on_periods(tables, typed / 60) != fit.before_h:
        text = tr("Your Berthing is {typed} min. The fit has {fitted} min before the work.")
        fitted = tables.with_cells("settings", 0, berthing_min=60 * fit.before_h)
        fit = replace(fit, planned_mooring_h=mooring_h(fitted))
        yield FitOffer(
            text.format(typed=formats.number(typed), fitted=formats.number(60 * fit.before_h)),
            replace(tables.with_cells("settings", 0, berthing_min=None), stay_fit=fit),
        )


def _pace(tables: Tables, fit: StayFit) -> Iterator[FitOffer]:
    """Every operator's rate changes by the same factor, so the differences between them stay."""
    if not (typed := typed_pace(tables)) or abs(typed / fit.pace - 1) < _SAME_PACE:
        return
    column = OPERATORS.column("moves_per_hour")

    def scaled(row: Row) -> Row:
        if not is_figure(rate := row["moves_per_hour"]):
            return row
        rate = min(max(round(rate * fit.pace / typed, 1), column.least), column.most)
        return row.replace(moves_per_hour=rate)

    text = tr("Your gangs make {typed} moves an hour on average. The fitted pace is {fitted}.")
    accepted = replace(
        tables.with_cells("settings", 0, gang_rate=None),
        operators=tuple(map(scaled, tables.operators)),
        stay_fit=replace(fit, planned_pace=fit.pace),
    )
    yield FitOffer(text.format(typed=formats.number(typed), fitted=f"{fit.pace:g}"), accepted)


def _gangs(tables: Tables) -> Iterator[FitOffer]:
    cleared = replace(
        tables.with_cells("settings", 0, length_per_crane_m=None),
        vessels=tuple(row.replace(max_cranes=None) for row in tables.vessels),
        services=tuple(row.replace(max_cranes=None) for row in tables.services),
    )
    if cleared == tables:
        return
    own, fitted = (with_estimates(each).calls for each in (tables, cleared))
    pairs = zip(own, fitted, strict=True)
    if count := sum(new["max_cranes"] not in (None, old["max_cranes"]) for old, new in pairs):
        text = tr(
            "Calls that take their gangs from your Max cranes or Ship length per crane, and not "
            "from the fit: {count}."
        )
        yield FitOffer(text.format(count=count), cleared)
