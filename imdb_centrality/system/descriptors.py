"""Which files this process has open."""

import os
from contextlib import suppress
from pathlib import Path


def is_open_here(file: Path) -> bool:
    """Always False on Windows, where a lock belongs to a handle and not to the process."""
    wanted = file.stat()
    for entry in Path("/dev/fd").glob("*"):
        with suppress(OSError, ValueError):
            if os.path.samestat(os.fstat(int(entry.name)), wanted):
                return True
    return False
