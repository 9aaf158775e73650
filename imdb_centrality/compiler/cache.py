"""A cache of compiled kernels that can only ever save time.

numba's own raises when it is damaged or cannot be written, runs machine code without checking it,
and misses a change to a function that a kernel calls in another file.
"""

import hashlib
import pickle
import re
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from numba.core.caching import FunctionCache, IndexDataCacheFile, NullCache

_IMPORT = re.compile(rb"^from (imdb_centrality\.[\w.]+) import", re.MULTILINE)


class _CheckedFile(IndexDataCacheFile):  # type: ignore[misc]
    def save(self, key: object, data: object) -> None:
        payload = self._dump(data)
        super().save(key, (_digest(key, payload), payload))

    def load(self, key: object) -> object:
        try:
            entry = super().load(key)
            if entry is None:
                return None
            digest, payload = entry
            if digest == _digest(key, payload):
                return pickle.loads(payload)
        except Exception:  # Unpickling damaged bytes can raise anything.
            with suppress(OSError):
                self.flush()
        return None


class _ForgivingCache(FunctionCache):  # type: ignore[misc]
    is_writable = True

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        sources = _sources(function.__module__)
        self._cache_file = _CheckedFile(self.cache_path, self._impl.filename_base, sources)

    def holds(self, signature: object, codegen: object) -> bool:
        return self._cache_file.load(self._index_key(signature, codegen)) is not None

    def load_overload(self, signature: object, context: object) -> object:
        """numba would first import all that it can compile, which takes longer than the loading."""
        return self._load_overload(signature, context)

    def save_overload(self, signature: object, compiled: object) -> None:
        with suppress(Exception):  # A full disk, or a damaged index that cannot be replaced.
            super().save_overload(signature, compiled)


class _NoCache(NullCache):  # type: ignore[misc]
    is_writable = False

    def holds(self, signature: object, codegen: object) -> bool:
        return False


def cache_for(function: Callable[..., Any]) -> _ForgivingCache | _NoCache:
    """The cache for one kernel, or none where no folder is writable."""
    try:
        return _ForgivingCache(function)
    except RuntimeError:
        return _NoCache()


def _digest(key: object, payload: bytes) -> bytes:
    """Ties the code to its processor: two machines that share a folder may race for a file name."""
    return hashlib.sha256(repr(key).encode() + payload).digest()


@cache
def _sources(module: str) -> bytes:
    """A digest of all the code that can end up in a module's kernels: its own, and its imports'."""
    text = Path(str(sys.modules[module].__file__)).read_bytes()
    imported = (_sources(name.decode()) for name in _IMPORT.findall(text))
    return hashlib.sha256(b"".join([text, *imported])).digest()
