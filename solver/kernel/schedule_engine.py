"""The entry points that work in the crane schedule. Importing compiles them, or reads the cache."""

from solver.kernel import gang_search
from solver.kernel.jit import entry
from solver.kernel.signatures import DATA, HALT, RNG, SCHEDULE

tighten = entry(gang_search.tighten, DATA, SCHEDULE, RNG, HALT, 1, 1, 1.0)
calm_down = entry(gang_search.calm_down, DATA, SCHEDULE, RNG, HALT, 0, 1, 1, 1.0)
