"""How kernel functions are compiled.

None of them allocates, so they run without Numba's reference counting, which otherwise costs
more than the work itself. All their memory is in the arrays of `arrays`.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numba

from solver.kernel.loading import cache_folder

Function = Callable[..., Any]

_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


@contextmanager
def _configured(**settings: object) -> Iterator[None]:
    """Numba's settings are the whole program's, so they are put back afterwards."""
    before = {name: getattr(numba.config, name) for name in settings}
    vars(numba.config).update({name: type(before[name])(settings[name]) for name in settings})
    try:
        yield
    finally:
        vars(numba.config).update(before)


def entry(function: Function, *examples: object) -> Function:
    """`function` callable from Python with arguments like `examples`, without the GIL."""
    signature = tuple(map(numba.typeof, examples))
    with _configured(CACHE_DIR=str(cache_folder()), OPT=2, LOOP_VECTORIZE=0):
        try:
            compiled = numba.njit(nogil=True, cache=True, **_OPTIONS)(function)
        except RuntimeError:  # Nowhere to keep a cache.
            compiled = numba.njit(nogil=True, **_OPTIONS)(function)
        compiled.compile(signature)
    compiled.disable_compile()
    return compiled


def inner(function: Function) -> Function:
    """For a function that only compiled code calls."""
    return _compiled_once(numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function))


def inline(function: Function) -> Function:
    """For a small, hot one, or one with a single caller."""
    return _compiled_once(
        numba.njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)(function)
    )


def _compiled_once(dispatcher: Any) -> Function:
    """Widens whole numbers, or Numba would compile again for each width and each constant."""
    template = dispatcher.get_call_template

    def widened(kind: Any) -> Any:
        return numba.int64 if isinstance(kind, numba.types.Integer) else numba.types.unliteral(kind)

    def compile_for(kinds: Any, named: Any) -> Any:
        # It is optimised in earnest as part of each entry point.
        with _configured(OPT=1):
            return template(tuple(map(widened, kinds)), named)

    dispatcher.get_call_template = compile_for
    return dispatcher
