"""Everything that a project file holds."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace

from baqcasp_desktop.terminal.plans.binding_cells import bind_alike
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.plans.issued_plans import Issue
from baqcasp_desktop.terminal.records.past_calls import PastCall, with_listed
from baqcasp_desktop.terminal.records.rates import MoveLog
from baqcasp_desktop.terminal.records.spreads import Spreads, measured
from baqcasp_desktop.terminal.tables.inputs import Inputs
from baqcasp_desktop.terminal.tables.validation import DataError
from solver.outcome import NoPlanError, SwarmSettings


@dataclass(frozen=True)
class Options:
    """How to optimise, and what to assume when judging risk."""

    method: str = "auto"
    aim: str = "time"
    """`time` for the earliest departures, `gangs` for the fewest gangs that keep the promises."""
    seconds: float | None = 10.0
    iterations: int | None = None
    seed: int = 0
    threads: int | None = None
    move_threshold: float = 0.5
    """The hours that moving a vessel must gain when re-optimising."""
    swarm: SwarmSettings = field(default_factory=SwarmSettings)
    risk_runs: int = 500
    rate_spread: float = 0.15
    """The standard deviation of an operator's rate, as a share of it."""
    delay_hours: float = 1.0
    """The mean lateness of an arrival."""
    measured: Spreads | None = None
    """From the project's records, once the planner has chosen them over the two above."""


@dataclass(frozen=True)
class Scenario:
    name: str = "Main plan"
    inputs: Inputs = field(default_factory=Inputs)
    schedule: Schedule | None = None

    def __post_init__(self) -> None:
        """An edit that binds nothing, such as of a name or a remark, takes the plan along."""
        if self.schedule and self.out_of_date:
            with suppress(DataError, NoPlanError, OverflowError):
                if bind_alike(self.schedule.inputs, self.inputs):
                    object.__setattr__(self, "schedule", replace(self.schedule, inputs=self.inputs))

    @property
    def out_of_date(self) -> bool:
        """Whether the data changed since the plan was made."""
        return self.schedule is not None and self.schedule.inputs != self.inputs


@dataclass(frozen=True)
class Project:
    scenarios: tuple[Scenario, ...] = (Scenario(),)
    current: int = 0
    options: Options = field(default_factory=Options)
    move_log: MoveLog | None = None
    past_calls: tuple[PastCall, ...] = ()
    issues: tuple[Issue, ...] = ()
    """The plans that were sent out, oldest first."""

    @property
    def scenario(self) -> Scenario:
        return self.scenarios[self.current]

    def with_scenario(self, scenario: Scenario) -> "Project":
        """With the current scenario replaced. All scenarios share one Ships table."""
        scenarios, ships = self.scenarios, scenario.inputs.tables.ships
        if ships != self.scenario.inputs.tables.ships:
            scenarios = tuple(
                replace(s, inputs=replace(s.inputs, tables=replace(s.inputs.tables, ships=ships)))
                for s in scenarios
            )
        before, after = scenarios[: self.current], scenarios[self.current + 1 :]
        return replace(self, scenarios=(*before, scenario, *after))

    def with_records(self, log: MoveLog | None, past_calls: tuple[PastCall, ...]) -> "Project":
        """Measured spreads that are in use follow the records."""
        project = replace(self, move_log=log, past_calls=past_calls)
        return project.with_measured(self.options.measured is not None)

    def with_measured(self, used: bool) -> "Project":
        spreads = measured(self.past_calls, self.move_log) if used else None
        return replace(self, options=replace(self.options, measured=spreads))

    def with_imported(self, log: MoveLog | None, listed: Iterable[PastCall]) -> "Project":
        """A new log takes the old one's place, but who is who stays as the planner said."""
        if log and self.move_log:
            log = log.with_names({r.operator: r.in_roster for r in self.move_log.rates})
        return self.with_records(log or self.move_log, with_listed(self.past_calls, listed))
