"""One of each argument that the kernel's entry points take, to show Numba the types."""

import numpy as np

from solver.kernel.arrays import ProblemData
from solver.kernel.packing import new_schedule, new_scratch, new_solution, pack
from solver.kernel.random_numbers import new_rng
from solver.problem import Crane, Operator, Problem, Vessel
from solver.terms import vessel_terms


def _least_data() -> ProblemData:
    yes, one = np.ones(2, np.bool_), np.ones(1, np.int64)
    problem = Problem(
        period_hours=1,
        vessels=(Vessel(name="", arrival=0, bays=(1,), max_cranes=1),),
        cranes=(Crane(name="", reach=range(1), down=~yes[:1], parked=-one),),
        operators=(Operator(name="", rate=1, duty=yes[:1]),),
        trucks=one,
        depth=np.ones(1),
        closed=np.zeros((1, 1), np.bool_),
        tide=yes,
    )
    return pack(problem, vessel_terms(problem))


DATA = _least_data()
SOLUTION, SCRATCH = new_solution(DATA, np.zeros(1)), new_scratch(DATA)
SCHEDULE = new_schedule(DATA, SOLUTION.order, SOLUTION.calls, SOLUTION.cells)
RNG, HALT = new_rng(np.random.default_rng(0)), np.zeros(1, np.bool_)
