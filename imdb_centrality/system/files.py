"""Writing files so that a kill or a full disk leaves the old one whole."""

import glob
import hashlib
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain, count, filterfalse
from pathlib import Path

import psutil

from imdb_centrality.errors import CentralityError


@contextmanager
def scratch_beside(target: Path) -> Iterator[Path]:
    """A temporary folder from which a file can be renamed to `target`.

    It is named for its process, so the next one can clear away what a killed one left.
    """
    prefix = f".{target.name}.scratch-"
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        for stale in target.parent.glob(glob.escape(prefix) + "*"):
            owner = stale.name.removeprefix(prefix).partition("-")[0]
            if owner.isdecimal() and not psutil.pid_exists(int(owner)):
                shutil.rmtree(stale, ignore_errors=True)
        # Not `mkdtemp`: on Windows, files moved out of its folder keep their owner-only rights.
        scratch = target.parent.absolute() / f"{prefix}{os.getpid()}-{os.urandom(4).hex()}"
        scratch.mkdir()
        try:
            yield scratch
        finally:
            shutil.rmtree(scratch, ignore_errors=True)
    except OSError as error:
        raise cannot_write(target, error.strerror or str(error)) from error


def cannot_write(target: Path, cause: str) -> CentralityError:
    return CentralityError(
        f"{target} cannot be written: {cause}. Free some space or choose another place, and run "
        "the command again. Nothing that was stored is lost."
    )


def checksum(path: Path) -> str:
    """The file's SHA-256."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def move_aside(file: Path) -> Path:
    """Give a file a name that nothing has, and return it: kept-NAME, kept-2-NAME and so on."""
    names = chain([f"kept-{file.name}"], (f"kept-{number}-{file.name}" for number in count(2)))
    return file.rename(next(filterfalse(os.path.lexists, map(file.with_name, names))))


def readable_name(text: str) -> str:
    """Text that holds a file's name, with any bytes of it that are not UTF-8 spelled out."""
    return text.encode(errors="surrogateescape").decode(errors="backslashreplace")
