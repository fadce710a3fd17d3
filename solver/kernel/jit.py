"""How kernel functions are compiled.

None of them allocates, so they run without Numba's reference counting, which otherwise costs
more than the work itself. All their memory is in the arrays of `arrays`.
"""

from collections.abc import Callable
from typing import Any

import numba

from solver.kernel.loading import cache_folder

Function = Callable[..., Any]

_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def entry(function: Function, *examples: object) -> Function:
    """`function` callable from Python with arguments like `examples`, without the GIL."""
    signature = tuple(map(numba.typeof, examples))
    before, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(cache_folder())
    try:
        compiled = numba.njit(nogil=True, cache=True, **_OPTIONS)(function)
    except RuntimeError:  # Nowhere to keep a cache.
        compiled = numba.njit(nogil=True, **_OPTIONS)(function)
    finally:
        numba.config.CACHE_DIR = before
    compiled.compile(signature)
    compiled.disable_compile()
    return compiled


def inner(function: Function) -> Function:
    """For a function that only compiled code calls."""
    return numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function)


def inline(function: Function) -> Function:
    """For a small, hot one: passing it tuples of arrays would cost more than its body."""
    return numba.njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)(function)
