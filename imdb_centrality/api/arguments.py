"""What callers may pass."""

from os import PathLike

StrPath = str | PathLike[str]
