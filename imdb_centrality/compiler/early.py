"""Loading compiled code while the database is read, as each takes some tenths of a second."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib import import_module

from imdb_centrality.progress import Progress


@contextmanager
def loading(module: str, progress: Progress) -> Iterator[None]:
    """Import a module of kernels beside the block. They are ready when it ends."""

    def load() -> None:
        with suppress(Exception):  # The caller's own import will say what is wrong.
            import_module(module)

    (thread := threading.Thread(target=load)).start()
    yield
    thread.join()
    from imdb_centrality.compiler.jit import load_kernels

    load_kernels(progress)
