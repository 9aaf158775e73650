"""Loading compiled code while the database is read, as each takes some tenths of a second."""

from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module

from imdb_centrality.progress import Progress
from imdb_centrality.system.threads import in_background
from imdb_centrality.system.waiting import awaited


@contextmanager
def loading(module: str, progress: Progress) -> Iterator[None]:
    """Import a module of kernels beside the block. They are ready when it ends."""
    importing = in_background(lambda: import_module(module))
    yield
    awaited(importing)
    from imdb_centrality.compiler.jit import load_kernels

    load_kernels(progress)
