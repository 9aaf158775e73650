"""How kernels are compiled, cached and run on threads. Only this module does not load numba."""

from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module

from imdb_centrality.progress import Progress
from imdb_centrality.system.threads import awaited, in_background


@contextmanager
def preloading(module: str, progress: Progress) -> Iterator[None]:
    """Import a module of kernels while the block runs, as both take some tenths of a second.

    The kernels are ready when it ends.
    """
    importing = in_background(lambda: import_module(module))
    yield
    awaited(importing)
    from imdb_centrality.compiler.jit import load_kernels

    load_kernels(progress)
