"""The entry points of the decision diagram. Importing compiles them, or reads the cache."""

import numpy as np

from solver.kernel import diagram, longest_paths
from solver.kernel.diagram_arrays import new_arcs, new_diagram, new_groups, new_paths
from solver.kernel.jit import entry
from solver.kernel.signatures import DATA, TREE

_GROUPS = new_groups(np.zeros((1, 1), np.bool_), np.zeros((1, 1, 1)), TREE.bay_at, 0)
_DIAGRAM, _ARCS = new_diagram(DATA, 1, 1), new_arcs(1, 1)

build = entry(diagram.build, DATA, TREE, _GROUPS, _DIAGRAM, _ARCS, 0, 1)
price = entry(
    longest_paths.longest_paths, DATA, TREE, _DIAGRAM, _ARCS, np.zeros(1), new_paths(1, 1, 1, 1)
)
