"""The entry point of the depth-first search. Importing compiles it, or reads the cache."""

import numpy as np

from solver.kernel import backtracking
from solver.kernel.arrays import INT
from solver.kernel.jit import entry
from solver.kernel.signatures import DATA
from solver.kernel.tree_arrays import BAY, Capacity, new_labels, new_tree

_COUNTS, _REALS = np.zeros((1, 1), INT), np.zeros((1, 1))
_TREE = new_tree(np.zeros(1, BAY), _COUNTS, _COUNTS[0], _REALS[0], 1)
_CAPACITY = Capacity(np.zeros((1, 1, 1, 1)), _COUNTS, _REALS)

backtrack = entry(backtracking.backtrack, DATA, _TREE, _CAPACITY, new_labels(1, 1, 1), 1)
