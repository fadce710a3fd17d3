"""The entry points that work on the board. Importing compiles them, or reads the cache."""

from solver.kernel import reworking
from solver.kernel.examples import BOARD, DICE, HALT, QUAY
from solver.kernel.jit import entry

tighten = entry(reworking.tighten, QUAY, BOARD, DICE, HALT, 1, 1, 1.0)
calm_down = entry(reworking.calm_down, QUAY, BOARD, DICE, HALT, 0, 1, 1, 1.0)
