"""The entry points that work in the crane schedule. Importing compiles them, or reads the cache."""

from solver.kernel import calming, tightening
from solver.kernel.jit import entry
from solver.kernel.signatures import DATA, HALT, RNG, SCHEDULE

tighten = entry(tightening.tighten, DATA, SCHEDULE, RNG, HALT, 1, 1, 1.0)
calm_down = entry(calming.calm_down, DATA, SCHEDULE, RNG, HALT, 0, 1, 1, 1.0)
