"""The entry point of the depth-first search. Importing compiles it, or reads the cache."""

import numpy as np

from solver.kernel import backtracking
from solver.kernel.jit import entry
from solver.kernel.signatures import DATA, TREE
from solver.kernel.tree_arrays import Capacity, new_labels

_CAPACITY = Capacity(np.zeros((1, 1, 1, 1)), TREE.bay_at, np.zeros((1, 1)))

backtrack = entry(backtracking.backtrack, DATA, TREE, _CAPACITY, new_labels(1, 1, 1), 1)
