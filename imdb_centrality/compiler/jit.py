"""How functions are compiled: every numba option is here.

Kernels release the GIL and run under a thread pool, not under numba's threading layers. They
allocate nothing: callers pass scratch and output arrays. That lets them run without reference
counting, which would otherwise cost an atomic operation for each array in each call of a step.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast, get_type_hints

import numba
import numpy as np
from numba.core import event, sigutils

from imdb_centrality.compiler.cache import cache_for
from imdb_centrality.progress import SILENT, Progress

F = TypeVar("F", bound=Callable[..., Any])

_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}
_SCALARS = {int: numba.int64, float: numba.float64, bool: numba.boolean}
_kernels: list[Any] = []

# In compiled code `int(x)` keeps x narrow or unsigned, and a literal compiles its callee anew.
wide = cast(Callable[[Any], int], np.int64)


def kernel(function: F) -> F:
    """Compile a function that Python calls. Its annotations are its signature."""
    dispatcher = numba.njit(**_OPTIONS)(function)
    dispatcher._cache = cache_for(function)
    _kernels.append(dispatcher)
    return cast(F, dispatcher)


def step(function: F) -> F:
    """Compile a function that only compiled code calls."""
    return cast(F, numba.njit(**_OPTIONS, no_cpython_wrapper=True)(function))


def inline(function: F) -> F:
    """Compile a small step into each of its callers."""
    return cast(F, numba.njit(**_OPTIONS, no_cpython_wrapper=True, forceinline=True)(function))


def load_kernels(progress: Progress) -> None:
    """Load or compile every imported kernel now, so that no search is timed with it."""
    with event.install_listener("numba:compile", _Announcer(progress)):
        for dispatcher in _kernels:
            if not dispatcher.signatures:
                hints = get_type_hints(dispatcher.py_func, include_extras=True)
                del hints["return"]
                dispatcher.compile(tuple(map(_numba_type, hints.values())))
                dispatcher.disable_compile()


def _numba_type(hint: Any) -> Any:
    if hasattr(hint, "__metadata__"):
        [array], _ = sigutils.normalize_signature(f"({hint.__metadata__[0]},)")
        return array
    if hint in _SCALARS:
        return _SCALARS[hint]
    fields = get_type_hints(hint, include_extras=True).values()
    return numba.types.BaseTuple.from_types([_numba_type(field) for field in fields], hint)


class _Announcer(event.Listener):  # type: ignore[misc]
    _said = False  # Once in a process is enough, though kernels are imported as they are needed.

    def __init__(self, progress: Progress) -> None:
        self._progress = progress

    def on_start(self, _: object) -> None:
        if not _Announcer._said and self._progress is not SILENT:
            _Announcer._said = True
            self._progress.note("Compiling the search for this machine, once for each install.")

    def on_end(self, _: object) -> None:
        pass
