"""Each call of a plan as people read it: true marks, and hours that count from the ETA itself."""

from dataclasses import dataclass
from datetime import datetime
from itertools import groupby

from baqcasp_desktop.terminal.grid.conversion import Grid
from baqcasp_desktop.terminal.tables import quays, services
from baqcasp_desktop.terminal.tables.rows import CallKey
from solver.plan import Plan


@dataclass(frozen=True)
class Visit:
    call: CallKey
    alongside: bool
    """Whether it was at the quay when the plan starts."""
    arrival: datetime
    """Its ETA, or the plan's start for a vessel alongside."""
    etb: datetime
    """To the minute if it was typed, as a pin or as the actual berthing."""
    etd: datetime
    wait_h: float
    at_berth_h: float
    """Both in true hours, also when the clocks change."""
    quay: str
    """Blank where there is no Quays table."""
    low_m: float
    high_m: float
    """The ends of its hull, without clearance."""
    place: str
    """As `312-460 m`, after the quay's name where there are several."""
    side: str
    """`Port` or `Starboard`. If blank, which end is the bow is a guess."""
    bow_m: float
    stern_m: float
    bow_bollard: str
    stern_bollard: str
    """The nearest bollard to each end. Blank where bollards are not known."""
    gangs: tuple[int, ...]
    """The cranes at work in each period from its berthing period."""
    without_crane_h: float
    """Its hours with no crane, from when it can be worked until its last work."""
    berth_by: datetime | None
    past_berth_by_h: float
    window: services.Window | None
    """The window of its service that is nearest to its ETA."""
    from_preferred_m: float | None
    """None with no preferred place, and infinite on another quay."""

    @property
    def in_port_h(self) -> float:
        return self.wait_h + self.at_berth_h

    @property
    def gang_steps(self) -> tuple[int, ...]:
        """Each change in the number of cranes, from its first work to its last."""
        worked = [period for period, count in enumerate(self.gangs) if count] or [len(self.gangs)]
        return tuple(count for count, _ in groupby(self.gangs[worked[0] : worked[-1] + 1]))

    @property
    def gang_text(self) -> str:
        """As `3 > 4 > 2`. Blank for a call that takes no crane."""
        return " > ".join(map(str, self.gang_steps))

    @property
    def gang_range(self) -> str:
        """`gang_text` while that is short, or else the fewest and the most, as `2-5`."""
        steps = self.gang_steps
        return self.gang_text if len(steps) <= 5 else f"{min(steps)}-{max(steps)}"

    @property
    def bollards(self) -> str:
        """As `12-19`, from the low end. Blank where they are not known."""
        ends = (self.bow_bollard, self.stern_bollard)
        return "-".join(ends if self.bow_m < self.stern_m else ends[::-1]) if all(ends) else ""


def visits_of(grid: Grid, plan: Plan) -> tuple[Visit, ...]:
    """By vessel."""
    tables, scale, problem = grid.tables, grid.scale, grid.problem
    worked = problem.worked(plan)
    idle = problem.short_periods(plan, min_cranes=1)
    bollards = {quay.name: quays.bollards(tables, quay.name) for quay in scale.quays}
    freeze = grid.inputs.freeze
    actual = {call: (atb, atd) for call, atb, atd in freeze.actual} if freeze else {}
    visits, hours = [], scale.clock.hours
    for vessel, (row, call) in enumerate(zip(grid.rows, plan.calls, strict=True)):
        ship, quay = problem.vessels[vessel], scale.quay_at(call.section).name
        alongside, side = ship.alongside is not None, quays.side_of(tables, row)
        low = grid.low_end(vessel, call.section)
        high = round(low + row["loa_m"], 6)
        bow, stern = (low, high) if quays.bow_is_low(tables, quay, side) else (high, low)
        arrival, etb = scale.start if alongside else row["eta"], _etb(grid, plan, vessel)
        etd, berth_by = scale.time(call.depart), services.berth_by(tables, row)
        atb, atd = actual.get(grid.keys[vessel], (None, None))
        etb, etd = etb if alongside else atb or etb, atd or etd
        # Berthing in the first whole period after the ETA is the best that any plan can do.
        overdue = berth_by and etb > berth_by and call.berth > scale.up(arrival)
        sections = slice(call.section, call.section + ship.length)
        gangs = tuple(worked[call.berth : call.depart, sections].sum(axis=1).tolist())
        off = None
        if ship.preferred_m is not None and not alongside:
            there = scale.quays[ship.quay].name == quay
            off = abs(low - ship.preferred_m) if there else float("inf")
        visits.append(Visit(
            call=grid.keys[vessel], alongside=alongside, arrival=arrival, etb=etb,
            etd=etd, wait_h=max(0.0, hours(arrival, etb)), at_berth_h=hours(etb, etd),
            quay=quay, low_m=low, high_m=high,
            place=scale.words(quay, low, high), side=side, bow_m=bow, stern_m=stern,
            bow_bollard=_nearest(bollards[quay], bow),
            stern_bollard=_nearest(bollards[quay], stern), gangs=gangs,
            without_crane_h=idle[vessel] * problem.period_hours, berth_by=berth_by,
            past_berth_by_h=hours(berth_by, etb) if berth_by and overdue else 0.0,
            window=services.window_of(tables, row), from_preferred_m=off,
        ))  # fmt: skip
    return tuple(visits)


def _etb(grid: Grid, plan: Plan, vessel: int) -> datetime:
    """A typed berthing time, unless only the time is pinned and the place is then still taken."""
    call, pin = plan.calls[vessel], grid.berth_pins.get(grid.keys[vessel])
    on_grid, ships = grid.scale.time(call.berth), grid.problem.vessels
    if not (pin and pin.berth and pin.berth < on_grid) or ships[vessel].alongside is not None:
        return on_grid
    taken = any(
        other.depart == call.berth
        and other.section < call.section + ships[vessel].length
        and call.section < other.section + ship.length
        for ship, other in zip(ships, plan.calls, strict=True)
    )
    return on_grid if taken else pin.berth


def _nearest(bollards: list[quays.Bollard], mark: float) -> str:
    """Blank for a mark beyond the stretch that the bollards are listed for."""
    name, at = min(bollards, key=lambda bollard: abs(bollard.mark - mark), default=("", mark))
    return (
        name
        if name and (bollards[0].mark <= mark <= bollards[-1].mark or abs(at - mark) <= 30)
        else ""
    )
