"""Replacing files atomically and with their permissions, and errors that name a file."""

import errno
import glob
import hashlib
import os
import shutil
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import chain, count, filterfalse
from pathlib import Path

import psutil

from imdb_centrality.errors import CentralityError

NOT_PERMITTED = (errno.EACCES, errno.EPERM, errno.EROFS)
_FILE_ERRORS = (
    *NOT_PERMITTED,
    *(errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.ENAMETOOLONG, errno.EMFILE, errno.EIO),
)


@contextmanager
def scratch_beside(target: Path) -> Iterator[Path]:
    """A private temporary folder, from which a file can be renamed to `target`.

    Unlike `tempfile`'s, its name holds the process id, so that a later process can remove a folder
    that a killed one left behind.
    """
    prefix = f".{target.name}.scratch-"
    try:
        make_folder(target.parent)
        for stale in target.parent.glob(glob.escape(prefix) + "*"):
            owner = stale.name.removeprefix(prefix).partition("-")[0]
            if owner.isdecimal() and not psutil.pid_exists(int(owner)):
                shutil.rmtree(stale, ignore_errors=True)
        scratch = target.parent.absolute() / f"{prefix}{os.getpid()}-{os.urandom(4).hex()}"
        # On Windows, files that are moved out of an owner-only folder would stay owner-only.
        scratch.mkdir(0o777 if sys.platform == "win32" else 0o700)
        try:
            yield scratch
        finally:
            shutil.rmtree(scratch, ignore_errors=True)
    except OSError as error:
        raise cannot_write(target, error) from error


def make_folder(folder: Path) -> None:
    """Create a folder and its parents, if need be."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except FileExistsError:  # A file is in the way.
        raise NotADirectoryError(errno.ENOTDIR, os.strerror(errno.ENOTDIR), str(folder)) from None


def start_draft(draft: Path, earlier: Path) -> Path:
    """Create `draft`. If it is to replace an `earlier` file, it is private until `copy_rights`."""
    draft.touch(0o600 if earlier.is_file() else 0o666)
    return draft


def copy_rights(earlier: Path, draft: Path) -> None:
    """Give `draft` the mode, group, owner and access list of `earlier`, if that is a file."""
    if not earlier.is_file():
        return
    old, new = earlier.stat(), draft.stat()
    if sys.platform != "win32":
        with suppress(OSError):  # Only a member may choose the group, and only root the owner.
            os.chown(draft, -1, old.st_gid)
            os.chown(draft, old.st_uid, -1)
    with suppress(OSError):  # Some file systems have no rights to set.
        shutil.copystat(earlier, draft)
        if draft.stat().st_gid != old.st_gid:  # The old group's rights must not go to another.
            draft.chmod(stat.S_IMODE(old.st_mode) & ~stat.S_IRWXG)
    with suppress(OSError):  # `copystat` has copied the times too.
        os.utime(draft, ns=(new.st_atime_ns, new.st_mtime_ns))


def error_code(error: Exception) -> int | None:
    """The errno of a failure. DuckDB gives none, but quotes the system's message within its own."""
    if isinstance(error, OSError) and error.errno:
        return error.errno
    return next((code for code in _FILE_ERRORS if os.strerror(code) in str(error)), None)


def cannot_read(path: Path | str, error: Exception) -> CentralityError:
    # Of a folder that is opened as a file, Windows says only that permission is denied.
    is_no_file = isinstance(error, PermissionError) and is_folder(path)
    reason = os.strerror(errno.EISDIR) if is_no_file and sys.platform == "win32" else _reason(error)
    return CentralityError(f"{path} cannot be read: {reason}.")


def cannot_write(target: Path | str, error: Exception) -> CentralityError:
    return CentralityError(
        f"{target} cannot be written: {_reason(error)}. Nothing that was stored is lost."
    )


def cannot_use(error: OSError) -> CentralityError:
    """For a failure that no caller caught, so that it is not known to be a read or a write."""
    what = f"{error.filename} cannot be used" if error.filename else "The work cannot go on"
    return CentralityError(f"{what}: {_reason(error)}.")


def _reason(error: Exception) -> str:
    """The system's message, or else the first line of the library's."""
    code = error_code(error)
    return os.strerror(code) if code else str(error).partition("\n")[0].rstrip(".")


def is_folder(path: Path | str) -> bool:
    """Unlike `Path.is_dir` it never raises, so a bad path is explained where it is used."""
    return os.path.isdir(path)  # noqa: PTH112


def checksum(path: Path) -> str:
    """The file's SHA-256."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def move_aside(file: Path) -> Path:
    """Rename a file to its `kept_name`, and return that path."""
    return file.rename(kept_name(file))


def kept_name(path: Path) -> Path:
    """The first of kept-NAME, kept-2-NAME and so on that does not exist yet."""
    names = chain([f"kept-{path.name}"], (f"kept-{number}-{path.name}" for number in count(2)))
    return next(filterfalse(os.path.lexists, map(path.with_name, names)))


def readable_name(text: str) -> str:
    """Text that holds a file's name, with escapes for any bytes of it that are not UTF-8."""
    return text.encode(errors="surrogateescape").decode(errors="backslashreplace")
