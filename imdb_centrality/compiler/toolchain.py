"""Importing numba, safely. Each module that uses numba imports this one first."""

from imdb_centrality.errors import CentralityError
from imdb_centrality.system.threads import uninterrupted


def _start_numba() -> None:
    import numba
    import numpy

    if numba.config.DISABLE_JIT:
        raise CentralityError(
            "NUMBA_DISABLE_JIT is set, but imdb-centrality's kernels run only as compiled code. "
            "Unset it, or set it to 0, and start again."
        )
    numba.njit(lambda: None)  # The first use of the decorator imports more, and sets up LLVM.
    numba.typeof(numpy.empty(0))  # So does the first call with an array.


uninterrupted(_start_numba)
