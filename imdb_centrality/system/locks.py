"""Locks on files: this process's own on a database, and on Windows those of other programs.

POSIX releases all of a process's locks on a file when any one descriptor of that file is closed.
So opening and closing the file here would unlock it for a connection that the user has open.
"""

import os
import sys
from contextlib import suppress
from pathlib import Path

_SHARING_VIOLATION = 32


def descriptor_of(file: Path) -> int | None:
    """A descriptor that this process has open for the file. On Windows a lock needs none."""
    if sys.platform == "win32":
        return None
    wanted = file.stat()
    for entry in Path("/dev/fd").glob("*"):
        with suppress(OSError, ValueError):
            if os.path.samestat(os.fstat(int(entry.name)), wanted):
                return int(entry.name)
    return None


def lock_again(file: Path) -> None:
    """If this process still has the file open, restore DuckDB's lock: shared, or exclusive."""
    if (descriptor := descriptor_of(file)) is not None:
        import fcntl

        reading = fcntl.fcntl(descriptor, fcntl.F_GETFL) & os.O_ACCMODE == os.O_RDONLY
        with suppress(OSError):
            fcntl.lockf(descriptor, (fcntl.LOCK_SH if reading else fcntl.LOCK_EX) | fcntl.LOCK_NB)


def is_held(file: Path) -> bool:
    """Whether some program has the file open. Only on Windows does that keep others from it."""
    if sys.platform == "win32":
        import _winapi

        try:  # To ask for it alone is the only way to learn this in any language.
            handle = _winapi.CreateFile(
                str(file), _winapi.GENERIC_READ, 0, 0, _winapi.OPEN_EXISTING, 0, 0
            )
        except OSError as error:
            return error.winerror == _SHARING_VIOLATION
        _winapi.CloseHandle(handle)
    return False
