"""How kernels are compiled, cached and run on threads. Only this module does not load numba."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module

from imdb_centrality.progress import Progress
from imdb_centrality.system.threads import awaited, in_background


@contextmanager
def preloading(module: str, progress: Progress, threads: int | None) -> Iterator[None]:
    """Import a module, and load or compile its kernels, while the block runs.

    They are ready when it ends. If it fails, they are not waited for.
    """

    def load() -> None:
        import_module(module)
        from imdb_centrality.compiler.loading import load_kernels

        load_kernels(progress, threads, stop)

    stop = threading.Event()
    loading = in_background(load)
    try:
        yield
        awaited(loading)
    finally:
        stop.set()
