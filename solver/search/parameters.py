"""The tuning of the search. docs/methods.md explains the stages that these values steer."""

from dataclasses import dataclass, field

from solver.outcome import SwarmSettings

Cooling = tuple[float, float]
"""The first and the last temperature of an annealing."""


@dataclass(frozen=True, kw_only=True)
class Shares:
    """How the time is divided. Each is a share of what is left when the stage begins."""

    rounds: float = 0.5
    """For the rounds of swarm, annealing and tightening, before the best plan is tightened."""
    rounds_without_changeovers: float = 0.8
    """The same where cranes lose no time to travel or handover, and tightening gains less."""
    swarm: float = 0.03
    swarm_steps: int = 10
    """The most steps that the whole swarm makes in a round."""
    quay_annealing: float = 0.9
    annealing: float = 0.85
    """Of a round. The round's tightening gets the rest."""
    relocation: float = 0.3
    calming: float = 0.15
    """Of the whole time, kept back from the start."""
    earliest_departures: float = 0.35
    """Under the aim of fewest gangs, for all the stages that seek the earliest departures."""
    gang_annealing: float = 0.8
    promises: float = 0.8
    """For the tightening that follows it. Relocation gets the rest."""


@dataclass(frozen=True, kw_only=True)
class AnnealingParameters:
    """Temperatures are shares of a usual stay, which is what it costs to wait for a vessel."""

    cooling: Cooling = (0.12, 0.015)
    steps_a_pair: int = 300
    """The length of an annealing, for each pair of vessels. Several beat a single longer one."""
    quay_cooling: Cooling = (0.5, 0.05)
    quay_steps_a_pair: int = 180
    """These two are for the quay annealing, where only the quay binds."""
    quay_cooling_as_start: Cooling = (0.2, 0.02)
    quay_effort_as_start: float = 0.05
    """Where it only gives a long line-up its start, it has this share of the steps and the time."""
    long_line_up: int = 20
    """More vessels than this are annealed a window at a time, from the first to the last."""
    window: int = 12
    """The fewest vessels in a window."""
    window_steps: int = 700
    """With more steps than this for each vessel, windows grow, since they then look further."""
    window_stride: float = 0.42
    """The share of a window that the next one leaves behind."""
    window_cooling: Cooling = (0.05, 0.008)
    sweeps: tuple[int, ...] = (500, 3000, 18_000)
    """Steps for each vessel, by round. The first is quick, so that an early Stop does well."""
    relocation_steps: int = 400
    """For each vessel, when single vessels are moved in the best plan."""
    relocation_cooling: Cooling = (0.004, 0.002)
    fruitless_rounds: int = 8
    """`auto` stops after so many rounds without a gain, if it made no more before the last gain."""
    fruitless_sweeps: int = 2
    """The same for a long line-up."""


@dataclass(frozen=True, kw_only=True)
class TighteningParameters:
    patience: int = 15_000
    """In a round: the steps in which to find the moves for one earlier departure."""
    tries: float = 2.5
    """A round's tightening ends when each vessel has been tried so often without a gain."""
    tries_if_late: float = 30
    """The same for late vessels under the aim of fewest gangs."""
    late_share: float = 0.3
    """Of the final tightening, the share that tries only late vessels, if there are any."""
    final_patience: tuple[int, ...] = (10_000, 30_000, 100_000)
    """The patience for the best plan, drawn anew in each iteration."""
    trade: float = 0.3
    """The chance that another vessel may leave later in return."""
    final_trade: float = 0.5


@dataclass(frozen=True, kw_only=True)
class GangParameters:
    """For the aim of fewest gangs. Costs are in hours that a vessel spends in port."""

    gang_shift: float = 40.0
    """What a gang-shift costs. It is more than one can save, so gangs count before time in port."""
    phases: tuple[tuple[float, Cooling, bool], ...] = (
        (0.25, (0.12, 0.05), True),
        (0.6, (0.25, 0.08), False),
        (1.0, (0.1, 0.03), True),
    )
    """Of the annealing: each one's share of the time left, its temperatures as shares of that cost,
    and whether it must keep the promises. Missing one for a while leads on to better plans."""
    lenient_lateness: float = 40.0
    """What an hour past a promise costs in a phase that need not keep them."""
    steps_a_pair: int = 1000
    """The longest phase, for each pair of vessels."""
    window: int = 36
    """The fewest vessels in a window of a long line-up."""
    first_lateness: float = 20.0
    """The least that an hour past a promise costs while the earliest departures are sought."""
    final_lateness: float = 10_000.0
    """What it costs from then on, so that promises count before gangs."""
    inertia: int = 2
    """The first value of each vessel's inertia."""
    trade_off: tuple[float, ...] = (1.5, 3.0, 6.0, 40.0)
    """The costs of a gang-shift that give the plans between the two aims."""


@dataclass(frozen=True, kw_only=True)
class Parameters:
    shares: Shares = Shares()
    swarm: SwarmSettings = field(default_factory=SwarmSettings)
    annealing: AnnealingParameters = AnnealingParameters()
    tightening: TighteningParameters = TighteningParameters()
    gangs: GangParameters = GangParameters()
