"""Everything that a project file holds."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace

from baqcasp_desktop.terminal.grid.conversion import grid_of
from baqcasp_desktop.terminal.plans.binding_cells import bind_alike
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.plans.issued_plans import Issue, promises_of
from baqcasp_desktop.terminal.plans.stored_plans import RejectedSchedule, StoredPlan, restored
from baqcasp_desktop.terminal.records.fitting import refitted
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
    """Spreads from the project's records, if the planner has chosen them over the two above."""
    aim: str = "time"
    """`time` for the earliest departures, `gangs` for the fewest gangs that keep the promises."""


@dataclass(frozen=True)
class Scenario:
    name: str = "Main plan"
    inputs: Inputs = field(default_factory=Inputs)
    schedule: Schedule | None = None
    waiting: StoredPlan | None = None
    """A stored plan that cannot be shown until a fault in the data is mended."""

    def __post_init__(self) -> None:
        """An edit that binds nothing, such as of a name or a remark, takes the plan along."""
        if self.waiting:
            schedule = self.schedule or restored(self.waiting, self.inputs)
            object.__setattr__(self, "schedule", schedule)
            object.__setattr__(self, "waiting", None if schedule else self.waiting)
        if (old := self.schedule) and old.inputs != self.inputs:
            with suppress(DataError, NoPlanError, OverflowError):
                if bind_alike(old.inputs, self.inputs):
                    # The bound holds only for the promises that it was found with.
                    bound = old.lower_bound * (grid_of(self.inputs).promises == old.grid.promises)
                    schedule = replace(old, inputs=self.inputs, lower_bound=bound)
                    object.__setattr__(self, "schedule", schedule)

    @property
    def out_of_date(self) -> bool:
        """Whether the data changed since the plan was made, or the plan breaks today's rules."""
        plan = self.schedule
        return isinstance(plan, RejectedSchedule) or bool(plan and plan.inputs != self.inputs)


@dataclass(frozen=True)
class Project:
    scenarios: tuple[Scenario, ...] = (Scenario(),)
    current: int = 0
    options: Options = field(default_factory=Options)
    move_log: MoveLog | None = None
    past_calls: tuple[PastCall, ...] = ()
    issues: tuple[Issue, ...] = ()
    """The plans that were sent out, oldest first."""

    def __post_init__(self) -> None:
        """Every scenario starts from what the lines were told."""
        promises = promises_of(self.issues)
        if any(each.inputs.promises != promises for each in self.scenarios):
            told = (replace(s, inputs=replace(s.inputs, promises=promises)) for s in self.scenarios)
            object.__setattr__(self, "scenarios", tuple(told))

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
        """With other records. If measured spreads are in use, they are measured again."""
        project = replace(self, move_log=log, past_calls=past_calls)
        return project.with_measured(self.options.measured is not None)

    def with_measured(self, used: bool) -> "Project":
        spreads = measured(self.past_calls, self.move_log) if used else None
        return replace(self, options=replace(self.options, measured=spreads))

    def with_imported(self, log: MoveLog | None, listed: Iterable[PastCall]) -> "Project":
        """A new move log replaces the old one, and keeps the names that the planner has matched."""
        if log and self.move_log:
            log = log.with_names({r.operator: r.in_roster for r in self.move_log.measured})
        past_calls = with_listed(self.past_calls, listed)
        return self.with_records(log or self.move_log, past_calls).refitted()

    def refitted(self) -> "Project":
        """With the open scenario's stays fitted to the past calls, and to its own line-up."""
        inputs = self.scenario.inputs
        inputs = replace(inputs, tables=refitted(inputs.tables, self.past_calls))
        return self.with_scenario(replace(self.scenario, inputs=inputs))
