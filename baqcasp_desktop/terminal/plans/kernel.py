"""Prepares the optimiser's compiled code. Importing this module does not import Numba."""

from solver.kernel.loading import is_cached, load, start_compiling

__all__ = ["is_cached", "load", "start_compiling"]
