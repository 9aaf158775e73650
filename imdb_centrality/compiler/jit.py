"""How functions are compiled: every numba option is here.

Kernels release the GIL and run under a thread pool, not under numba's threading layers. They
allocate nothing: callers pass scratch and output arrays. That lets them run without reference
counting, which would otherwise cost an atomic operation for each array in each inner call.
"""

import threading
from collections.abc import Callable
from functools import partial
from importlib import import_module
from typing import Any, TypeVar, cast, get_type_hints

import imdb_centrality.compiler.toolchain  # noqa: F401

# isort: split
import numba
import numpy as np
from numba.core import event, sigutils

from imdb_centrality.compiler.cache import cache_for
from imdb_centrality.progress import SILENT, Progress
from imdb_centrality.system.threads import uninterrupted

F = TypeVar("F", bound=Callable[..., Any])

_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}
_SCALARS = {int: numba.int64, float: numba.float64, bool: numba.boolean}
_kernels: dict[tuple[str, str], Any] = {}  # By module and name.
_loaded: set[Any] = set()
_LOADING = threading.Lock()

# In compiled code `int(x)` keeps x narrow or unsigned, and a literal compiles its callee anew.
int64 = cast(Callable[[Any], int], np.int64)


def kernel(function: F) -> F:
    """Compile a function that Python calls. Its annotations are its signature."""
    dispatcher = numba.njit(**_OPTIONS)(function)
    dispatcher._cache = cache_for(function)
    # numba calls this when a kernel has no code for its arguments, and would compile on the spot.
    dispatcher._compile_for_args = partial(_on_early_call, dispatcher)
    _kernels[function.__module__, function.__qualname__] = dispatcher
    return cast(F, dispatcher)


def subroutine(function: F) -> F:
    """Compile a function that only compiled code calls."""
    return cast(F, numba.njit(**_OPTIONS, no_cpython_wrapper=True)(function))


def inline(function: F) -> F:
    """Compile a small function into each of its callers."""
    return cast(F, numba.njit(**_OPTIONS, no_cpython_wrapper=True, forceinline=True)(function))


def load_kernels(progress: Progress) -> None:
    """Load or compile every imported kernel now, so that no search is timed with it.

    Any thread may call this at any time. After Ctrl-C, only the kernel in hand is finished.
    """
    for (module, name), dispatcher in _kernels.copy().items():
        if dispatcher not in _loaded:
            # A kernel is listed before the functions that it calls exist. This waits for another
            # thread's import of its module, or repeats one that Ctrl-C stopped.
            import_module(module)
            uninterrupted(partial(_load, _kernels[module, name], progress))


def _on_early_call(dispatcher: Any, *_: object) -> Any:
    """Load a kernel that is called before `load_kernels`, and return it to be called again."""
    uninterrupted(partial(_load, dispatcher, SILENT))
    return dispatcher


def _load(dispatcher: Any, progress: Progress) -> None:
    with _LOADING, event.install_listener("numba:compile", _Announcer(progress)):
        if dispatcher not in _loaded:
            hints = get_type_hints(dispatcher.py_func, include_extras=True)
            del hints["return"]
            dispatcher.compile(tuple(map(_numba_type, hints.values())))
            dispatcher.disable_compile()
            _loaded.add(dispatcher)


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
