"""How kernel functions are compiled.

None of them allocates, so they run without Numba's reference counting, which otherwise costs
more than the work itself. All their memory is in the arrays of `arrays`.
"""

import pickle
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import ModuleType
from typing import Any

import numba
from numba.core import caching, codegen, compiler, serialize

from solver.kernel import cache

Function = Callable[..., Any]

_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


class _LinkOnlyLibrary(codegen.JITCodeLibrary):
    """Code that runs only as part of an entry point, so it is optimised and built only there."""

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalize_dynamic_globals()
        self._finalized = True


class _LinkOnlyCompiler(compiler.Compiler):
    def compile_extra(self, function: Function) -> Any:
        state = self.state
        state.library = _LinkOnlyLibrary(state.targetctx.codegen(), function.__qualname__)
        state.flags.no_compile = True
        result = super().compile_extra(function)
        # Numba looks the code up by its entry point, so that must be a unique built-in function.
        result = result._replace(entry_point=object().__sizeof__)
        state.targetctx.insert_user_function(result.entry_point, result.fndesc, [result.library])
        return result


_INNER = {"no_cpython_wrapper": True, "pipeline_class": _LinkOnlyCompiler, **_OPTIONS}


@contextmanager
def _configured(**settings: object) -> Iterator[None]:
    """Numba's settings are the whole program's, so they are put back afterwards."""
    before = {name: getattr(numba.config, name) for name in settings}
    vars(numba.config).update({name: type(before[name])(settings[name]) for name in settings})
    try:
        yield
    finally:
        vars(numba.config).update(before)


class _CacheFile(caching.NullCache):
    """Takes the place of Numba's cache for one entry point, which has one signature."""

    def __init__(self, function: Function) -> None:
        self.name = f"{function.__module__}.{function.__name__}"

    def load_overload(self, signature: Any, context: Any) -> Any:
        if (data := cache.read(self.name)) is None:
            return None
        context.refresh()
        compiled_for, parts = pickle.loads(data)
        if compiled_for != signature:
            return None
        return compiler.CompileResult._rebuild(context, *parts)

    def save_overload(self, signature: Any, result: Any) -> None:
        # Code that holds an address in this process is of no use to another.
        if not result.library.has_dynamic_globals:
            cache.write(self.name, serialize.dumps((signature, result._reduce())))


def entry(function: Function, *examples: object) -> Function:
    """`function` callable from Python with arguments like `examples`, without the GIL."""
    with _configured(OPT=2, LOOP_VECTORIZE=0):
        compiled = numba.njit(nogil=True, **_OPTIONS)(function)
        compiled._cache = _CacheFile(function)
        compiled.compile(tuple(map(numba.typeof, examples)))
    compiled.disable_compile()
    return compiled


def cache_files(engine: ModuleType) -> list[str]:
    """The names under which the module's entry points are cached."""
    caches = (getattr(value, "_cache", None) for value in vars(engine).values())
    return [file.name for file in caches if isinstance(file, _CacheFile)]


def inner(function: Function) -> Function:
    """For a function that only compiled code calls."""
    return _compiled_once(numba.njit(**_INNER)(function))


def inline(function: Function) -> Function:
    """As `inner`, for a small function that is called often, or one with a single caller."""
    return _compiled_once(numba.njit(forceinline=True, **_INNER)(function))


def _compiled_once(dispatcher: Any) -> Function:
    """Widens whole numbers, or Numba would compile again for each width and each constant."""
    template = dispatcher.get_call_template

    def widened(kind: Any) -> Any:
        return numba.int64 if isinstance(kind, numba.types.Integer) else numba.types.unliteral(kind)

    def compile_for(kinds: Any, named: Any) -> Any:
        # A light first pass: it is fully optimised as part of each entry point that calls it.
        with _configured(OPT=1):
            return template(tuple(map(widened, kinds)), named)

    dispatcher.get_call_template = compile_for
    return dispatcher
