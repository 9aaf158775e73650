"""A cache of compiled kernels that can only ever save time.

numba's own raises when it is damaged or cannot be written, runs machine code without checking it,
and misses a change to a function that a kernel calls in another file.
"""

import hashlib
import pickle
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from numba.core.caching import FunctionCache, IndexDataCacheFile, NullCache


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
    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        sources = _sources(function.__module__.split(".")[1])
        self._cache_file = _CheckedFile(self.cache_path, self._impl.filename_base, sources)

    def save_overload(self, signature: object, compiled: object) -> None:
        with suppress(Exception):  # A full disk, or a damaged index that cannot be replaced.
            super().save_overload(signature, compiled)


def cache_for(function: Callable[..., Any]) -> object:
    """The cache for one kernel, or none where no folder is writable."""
    try:
        return _ForgivingCache(function)
    except RuntimeError:
        return NullCache()


def _digest(key: object, payload: bytes) -> bytes:
    """Ties the code to its processor: two machines that share a folder may race for a file name."""
    return hashlib.sha256(repr(key).encode() + payload).digest()


@cache
def _sources(folder: str) -> bytes:
    """A digest of all the code that can end up in a kernel: its own top folder, and this one."""
    package = Path(__file__).parents[1]
    files = sorted([*(package / "compiler").rglob("*.py"), *(package / folder).rglob("*.py")])
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).digest()
