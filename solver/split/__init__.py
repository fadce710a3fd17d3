"""The crane split: puts one ship's cranes on its own bays, by the minute (docs/crane-split.md)."""

from solver.split.checker import SplitFault, check_split
from solver.split.model import Job, JobPin, SplitCrane, SplitError, SplitProblem, Step
from solver.split.sequencer import sequence

__all__ = [
    "Job",
    "JobPin",
    "SplitCrane",
    "SplitError",
    "SplitFault",
    "SplitProblem",
    "Step",
    "check_split",
    "sequence",
]
