"""The settings of a benchmark, and the runs that it has made."""

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path

from benchmarks.cases import Case
from benchmarks.runs import PEER, Run, in_fresh_process, measure

METHODS = ("pso", "fcfs", "paper-pso", "tabu", "milp", PEER, "auto")
USUAL_METHODS = METHODS[:3]
EXACT_FACTORS = {"milp": 10.0, PEER: 2.0}
"""How many times longer than the others they get."""


@dataclass(kw_only=True)
class Bench:
    cases: list[Case]
    methods: list[str]
    seeds: int
    """For `pso`."""
    other_seeds: int
    threads: int
    case_seed: int
    plain: bool = False
    """Whether generated cases are under the paper's rules alone."""
    seconds: float | None = None
    """In place of each case's own time."""
    exact_factor: float | None = None
    """In place of `EXACT_FACTORS`."""
    store: Path | None = None
    """Keeps the runs, so that a later command prints them without making them again."""
    runs_made: dict[str, list[Run]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if self.store and self.store.exists():
            stored = json.loads(self.store.read_text(encoding="utf-8"))
            self.runs_made = {key: [Run(**run) for run in runs] for key, runs in stored.items()}

    def time_for(self, case: Case, method: str) -> float:
        factor = (self.exact_factor or EXACT_FACTORS[method]) if method in EXACT_FACTORS else 1
        return (self.seconds or case.seconds) * factor

    def runs(self, case: Case, method: str, seeds: int | None = None) -> list[Run]:
        seeds = seeds or (self.seeds if method == "pso" else self.other_seeds)
        seconds = self.time_for(case, method)
        key = f"{self._prefix(case)}{method}, {seconds:g} s, {self.threads} threads"
        runs = self.runs_made.setdefault(key, [])
        if missing := range(len(runs), seeds):
            runs += in_fresh_process(measure, case.problem, method, seconds, missing, self.threads)
            if self.store:
                stored = {key: list(map(asdict, runs)) for key, runs in self.runs_made.items()}
                self.store.write_text(json.dumps(stored, indent=1), encoding="utf-8")
        return runs[:seeds]

    def best(self, case: Case) -> float | None:
        """The reference value, or without one the best of all the runs made."""
        if case.best is not None:
            return case.best
        made = (runs for key, runs in self.runs_made.items() if key.startswith(self._prefix(case)))
        objectives = (run.objective for runs in made for run in runs)
        return min((value for value in objectives if value is not None), default=None)

    def _prefix(self, case: Case) -> str:
        return f"{case.path} ({case.origin}): "
