"""Detecting what kind of source a path is, and which files belong to it."""

import time
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Literal, NamedTuple

from imdb_centrality.errors import CentralityError
from imdb_centrality.films import dumps, legacy
from imdb_centrality.films.options import ReadOptions
from imdb_centrality.films.staging import Staging
from imdb_centrality.films.synthetic import TRUTH
from imdb_centrality.films.tables.advice import stage_or_advise
from imdb_centrality.films.tables.folder import table_files
from imdb_centrality.films.tables.query import query_result
from imdb_centrality.films.tables.sheets import FRAME, Sheet, digest, open_sheet
from imdb_centrality.output.message import Message, Text, command
from imdb_centrality.system.files import checksum, readable_name
from imdb_centrality.system.threads import awaited
from imdb_centrality.text.containers import Unpacker, is_container, logs_of
from imdb_centrality.text.file import COMPRESSED_ENDINGS, GZIP_MAGIC

_ENDINGS = [a + b for a in (".tsv", ".csv", ".txt", "") for b in (*COMPRESSED_ENDINGS, "")]
_FETCH = Message("{} downloads IMDb's dumps.", command("fetch"))


class FileRecord(NamedTuple):
    """What a database records of a file."""

    name: str
    size: int
    checksum: str
    dated: date | None


class Source(NamedTuple):
    kind: Literal["dumps", "legacy", "credits"]
    path: Path | None
    files: dict[str, Path]
    invented: bool = False
    frame: Sheet | None = None  # In place of a path and files.
    # What is recorded of tables that were converted: their workbooks or SQLite files.
    originals: dict[str, Path] | None = None

    @property
    def name(self) -> str:
        return FRAME if self.path is None else readable_name(self.path.resolve().name)

    def records(self) -> dict[str, FileRecord]:
        """A record of each file. For its checksum, every file is read to its end."""
        if self.frame:
            return {"credits": FileRecord(FRAME, *digest(self.frame), None)}
        files = self.originals or self.files
        with ThreadPoolExecutor() as pool:
            records = {key: pool.submit(_record, key, file) for key, file in files.items()}
            return {key: awaited(record) for key, record in records.items()}

    def stage(self, reading: ReadOptions, staging: Staging) -> None:
        if self.kind == "credits":
            files = list(map(staging.text_file, self.files.values()))
            if reading.sql is not None:
                sheets = [query_result([self.frame] if self.frame else files, reading, staging)]
            elif self.frame:
                sheets = [self.frame]
            else:
                sheets = [open_sheet(file, reading.layout, staging.advance) for file in files]
            stage_or_advise(sheets, reading, staging)
        elif settings := replace(reading, encoding=None, invented=False).settings():
            fault = "Only film tables have columns to name, casts to split or a query to run. "
            raise CentralityError(fault + Message("Leave out {}.", settings[0].option))
        elif self.kind == "dumps":
            dumps.stage_dumps(self.files, staging)
        else:
            legacy.stage_legacy(self.files, staging)


def identify(path: Path | Sheet, unpacker: Unpacker) -> Source:
    """A folder is dumps, legacy lists or tables, by the files in it. So is a container."""
    if isinstance(path, Sheet):
        return Source("credits", None, {}, frame=path)
    if is_container(path):
        return identify(unpacker.folder_of(path), unpacker)._replace(path=path)
    if path.is_file():
        if path.name.lower().startswith((*dumps.NAMES, *legacy.CAST_LISTS)):
            fault = f"{path} is one of several files that belong together."
            raise CentralityError(f"{fault} Give their folder instead.")
        return Source("credits", path, {"credits": path})
    if not path.is_dir():
        raise CentralityError(f"There is no file or folder {path}. Check the path. " + _FETCH)
    if files := _find(path, dumps.NAMES):
        _require(path, files, dumps.NAMES, _FETCH)
        files |= _find(path, [dumps.RATINGS])
        return Source("dumps", path, files, invented=(path / TRUTH).exists())
    if files := _find(path, [*legacy.CAST_LISTS, *legacy.OTHER_LISTS]):
        _require(path, files, legacy.CAST_LISTS, "Put both cast lists there.")
        return Source("legacy", path, files)
    if tables := table_files(path, unpacker):
        for inner in sorted({file.parent for file in tables}):
            if _find(inner, [*dumps.NAMES, *legacy.CAST_LISTS]):
                raise CentralityError(f"IMDb's files are not in {path} itself. Give {inner}.")
        sources = [unpacker.converted.get(table, table) for table in tables]
        logs = [log for source in {*sources} - {*tables} for log in logs_of(source)]
        files, originals = (
            {unpacker.name_within(path, file): file for file in some}
            for some in (tables, sources + logs)
        )
        return Source("credits", path, files, originals=originals)
    raise CentralityError(
        f"{path} holds neither IMDb's dumps ({', '.join(dumps.NAMES)}), nor its legacy lists "
        f"({', '.join(legacy.CAST_LISTS)}), nor tables (CSV, TSV, JSON, Parquet, workbooks, "
        "SQLite). Check the path."
    )


def _record(key: str, file: Path) -> FileRecord:
    """Its date is the one that gzip recorded. That of the last change may be only a copy's."""
    with file.open("rb") as raw:
        header = raw.read(8)
    packed = int.from_bytes(header[4:], "little") if header.startswith(GZIP_MAGIC) else 0
    dated = date.fromtimestamp(min(packed, time.time())) if packed else None
    name = readable_name(key if "/" in key else file.name)
    return FileRecord(name, file.stat().st_size, checksum(file), dated)


def _find(folder: Path, names: Iterable[str]) -> dict[str, Path]:
    """Where a file is there in several forms, the one as downloaded is taken."""
    entries = {entry.name.lower(): entry for entry in sorted(folder.iterdir())}
    found = {}
    for name in names:
        forms = [entries[name + ending] for ending in _ENDINGS if name + ending in entries]
        # Unpacking by hand can leave a folder with the file in it.
        inside = ("data.tsv", "data.tsv.gz", f"{name}.tsv", name)
        candidates = [path for form in forms for path in (form, *(form / file for file in inside))]
        if file := next(filter(Path.is_file, candidates), None):
            found[name] = file
    return found


def _require(folder: Path, found: dict[str, Path], names: Iterable[str], advice: Text) -> None:
    if missing := [name for name in names if name not in found]:
        raise CentralityError(f"{folder} lacks {' and '.join(missing)}. " + advice)
