"""Writing files without losing anything that a user made.

A file is known as ours by its SHA-256, so an edit makes it the user's. Only such a file is ever
written over, and any other that is in the way is moved aside first. A report carries its checksums
in a comment at the end of report.md, so that it is known wherever it is copied. An exported table
has no room for one, so the database keeps those.

A report on other data may be impossible to make again, as IMDb keeps no earlier dumps. So it is
moved aside too, with all its files, though it is ours.
"""

import hashlib
import os
import re
import shlex
from collections.abc import Collection, Mapping
from contextlib import suppress
from pathlib import Path

from imdb_centrality import options as o
from imdb_centrality.errors import CentralityError
from imdb_centrality.films.origin import origin_of
from imdb_centrality.output.words import listed
from imdb_centrality.store.database import ReadOnlyError, Store
from imdb_centrality.system.files import (
    checksum,
    copy_rights,
    kept_name,
    move_aside,
    scratch_beside,
    start_draft,
)
from imdb_centrality.system.locks import is_held

_REPORT = "report.md"
_COMMENT = (
    "\n<!-- SHA-256 of each file as it was written, so that an edited one is never replaced:\n"
)
_ENTRY = re.compile(r"^([0-9a-f]{64})  (\w[\w.-]*)$", re.MULTILINE)
_LINKED_FILE = re.compile(r"\]\((\w[\w.-]*)\)")
_LARGEST_IN_GIT = 2**27
_IMAGES = (".svg", ".png", ".jpg", ".jpeg", ".gif")
# These two are lines of a report's section "To reproduce it".
_INGEST = re.compile(r"^    imdb-centrality ingest (.*)$", re.MULTILINE)
_SOURCE_CHECKSUM = re.compile(r"^    ([0-9a-f]{64})  ", re.MULTILINE)


def write_report_folder(store: Store, folder: Path, texts: Mapping[str, str]) -> Path:
    """Write every file in full before any replaces an earlier report's. Returns report.md."""
    report = folder / _REPORT
    checksums = {name: _checksum_of(text) for name, text in texts.items()}
    others = {name: text for name, text in texts.items() if name != _REPORT}
    with scratch_beside(report) as scratch:
        targets = {}
        for name, text in {**others, _REPORT: _with_checksums(texts[_REPORT], checksums)}.items():
            # A file that the earlier report lacked is no more public than that report.
            rights_from = folder / name if (folder / name).is_file() else report
            start_draft(scratch / name, rights_from).write_bytes(text.encode())
            copy_rights(rights_from, scratch / name)
            targets[scratch / name] = folder / name
        refuse_inputs(store, targets.values())
        _refuse_held([*targets.values(), *map(report.with_name, _checksums_in(report))])
        if _source_of(_text_of(report)) != _source_of(texts[_REPORT]):
            _move_report_aside(store, report, texts.keys())
        earlier = _checksums_in(report)
        _move_in(store, targets, earlier.values())
        for name, ours in earlier.items():
            if name not in texts and (old := folder / name).is_file() and _has_one_of(old, [ours]):
                old.unlink()
    return report


def move_in_export(store: Store, finished: Path, target: Path) -> None:
    with suppress(ReadOnlyError), store.write() as connection:
        connection.execute("insert into exports values (?)", [checksum(finished)])
    with store.read() as connection:
        ours = [known for (known,) in connection.execute("from exports").fetchall()]
    refuse_inputs(store, [target])
    _refuse_held([target])
    copy_rights(target, finished)
    _move_in(store, {finished: target}, ours)


def refuse_inputs(store: Store, targets: Collection[Path]) -> None:
    """Refuse to replace or move the database or its source, as later commands look for them."""
    sources = {(size, known) for _, size, known in origin_of(store).files.data}
    for target in filter(os.path.isfile, targets):  # `Path.is_file` raises on a name too long.
        if target.samefile(store.path):
            raise CentralityError(f"{target} is the database itself. Name another place.")
        size = target.stat().st_size
        if any(size == its_size and checksum(target) == known for its_size, known in sources):
            raise CentralityError(
                f"{target} is the source of this database, and was left as it is. Name another "
                "place."
            )


def _refuse_held(targets: Collection[Path]) -> None:
    for target in filter(is_held, targets):
        raise CentralityError(
            f"{target} is open in another program, such as Excel, and so cannot be replaced. Close "
            "it there, and run the command again."
        )


def _source_of(report: str) -> tuple[list[str], list[str]] | None:
    """The checksums of a report's source, and the options with which that was read.

    The names of the source and of the database are left out, as they change no result.
    """
    if not (ingest := _INGEST.search(report)):
        return None
    try:
        options = shlex.split(ingest[1])[1:]
    except ValueError:  # An edit, or a form of quoting that only a shell reads.
        options = [ingest[1]]
    if options[-2:-1] == [o.DB.flag]:
        options = options[:-2]
    return sorted(_SOURCE_CHECKSUM.findall(report)), options


def _move_report_aside(store: Store, report: Path, new_names: Collection[str]) -> None:
    """Move a report into a folder of its own, in which its links still lead to its files."""
    linked = {*_LINKED_FILE.findall(_text_of(report))}
    names = {*_checksums_in(report), *linked.intersection(new_names)}
    if not names:  # It is the user's own document, and needs none of the files that we replace.
        return
    names |= {_REPORT, *(name for name in linked if name.lower().endswith(_IMAGES))}
    files = [file for name in sorted(names) if os.path.lexists(file := report.with_name(name))]
    refuse_inputs(store, files)
    (kept := kept_name(report.with_suffix(""))).mkdir()
    for file in files:
        file.rename(kept / file.name)
    store.progress.note(
        f"The report that was there is of another source or filter. It is kept in {kept}."
    )


def _move_in(store: Store, targets: Mapping[Path, Path], ours: Collection[str]) -> None:
    """Move each finished file, in order, to its target. `ours` are checksums of earlier files."""
    kept = [
        move_aside(target)
        for file, target in targets.items()
        if _is_the_users(target, {*ours, checksum(file)})
    ]
    if kept:
        store.progress.note(
            f"What was in the way was not known to be our own, unedited output. It is kept in "
            f"{kept[0].parent.absolute()} as {listed([file.name for file in kept])}."
        )
    for file, target in targets.items():
        file.replace(target)


def _is_the_users(target: Path, ours: Collection[str]) -> bool:
    if target.is_symlink() or target.is_dir():
        return True
    return target.exists() and (not target.is_file() or not _has_one_of(target, ours))


def _has_one_of(file: Path, checksums: Collection[str]) -> bool:
    """Git for Windows checks text out with CRLF, which is no edit of the user's."""
    if checksum(file) in checksums:
        return True
    is_small = file.stat().st_size < _LARGEST_IN_GIT
    return (
        is_small
        and hashlib.sha256(file.read_bytes().replace(b"\r\n", b"\n")).hexdigest() in checksums
    )


def _checksums_in(report: Path) -> dict[str, str]:
    """The checksum that each file of an earlier report had when it was written."""
    body, _, comment = _text_of(report).rpartition(_COMMENT)
    checksums = {name: known for known, name in _ENTRY.findall(comment)}
    if checksums.get(_REPORT) == _checksum_of(body):  # Its own entry is of the text above it.
        checksums[_REPORT] = _checksum_of(_with_checksums(body, checksums))
    return checksums


def _text_of(report: Path) -> str:
    return report.read_text("utf-8", errors="replace") if report.is_file() else ""


def _with_checksums(body: str, checksums: Mapping[str, str]) -> str:
    entries = "".join(f"{known}  {name}\n" for name, known in checksums.items())
    return f"{body}{_COMMENT}{entries}-->\n"


def _checksum_of(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()
