"""Zip files, workbooks and SQLite files, unpacked into folders that are then read as any other is.

A sheet, or a table of SQLite, becomes a CSV file of its name.
"""

import csv
import lzma
import re
import shutil
import sqlite3
import zipfile
import zlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from functools import cached_property
from itertools import count
from pathlib import Path

import polars as pl

from imdb_centrality.errors import CentralityError
from imdb_centrality.system.files import cannot_read, scratch_beside

ENDINGS = (".zip", ".xlsx", ".xlsm", ".xls", ".ods", ".sqlite", ".sqlite3", ".db")
MAX_UNPACKED = 64 * 2**30  # IMDb's dumps have about a tenth of that.
# A sheet is held in memory as a whole rectangle, with 32 bytes for each cell, filled or not.
MAX_CELLS = 100_000_000

_ZIP, _OLD_EXCEL, _SQLITE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"SQLite format 3\0"
_OF_A_WORKBOOK = {"xl/workbook.xml", "xl/workbook.bin", "META-INF/manifest.xml"}
_BY_AN_ARCHIVER = re.compile(r"(?i)(^|/)(\.[^./]|__macosx/|thumbs\.db$|desktop\.ini$)")
_FILLED_CELL = r"""r=["'][A-Z]{1,3}[0-9]{1,10}["'](?:[^<>]*[^<>/])?>\s*<[^/]"""
_NOT_IN_A_NAME = re.compile(r'[\x00-\x1f/\\:*?"<>|]|^\.|[. ]$')
_BAD_ZIP = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, ValueError)
_ROWS_AT_ONCE = 10_000


def is_container(path: Path) -> bool:
    return path.is_file() and _opening(path).startswith((_ZIP, _OLD_EXCEL, _SQLITE))


def _opening(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(len(_SQLITE))
    except OSError as error:
        raise cannot_read(path, error) from error


class Unpacker:
    """It makes its scratch folder only when there is something to unpack."""

    def __init__(self, beside: Path, stack: ExitStack) -> None:
        self._beside, self._stack, self._numbers, self._size = beside, stack, count(), 0
        self.containers: dict[Path, Path] = {}  # The one that each folder was made from.
        self.converted: dict[Path, Path] = {}  # The workbook or SQLite file of each table.

    @cached_property
    def _scratch(self) -> Path:
        return self._stack.enter_context(scratch_beside(self._beside))

    def folder_of(self, container: Path) -> Path:
        """A folder with its contents. Of a zip that holds only a folder, it is that one."""
        (folder := self._scratch / str(next(self._numbers)) / container.name).mkdir(parents=True)
        self.containers[folder] = container
        if _opening(container) == _SQLITE:
            self._convert_sqlite(container, folder)
        elif _opening(container).startswith(_OLD_EXCEL) or not self._unzip(container, folder):
            self._convert_workbook(container, folder)
        while len(entries := list(folder.iterdir())) == 1 and entries[0].is_dir():
            [folder] = entries
        return folder

    def name_within(self, folder: Path, file: Path) -> str:
        """A file's path from a folder, as if each container were the folder that it has become."""
        for unpacked, container in reversed(self.containers.items()):
            if file.is_relative_to(unpacked) and not file.is_relative_to(folder):
                file = container / file.relative_to(unpacked)
        return file.relative_to(folder).as_posix() if file.is_relative_to(folder) else file.name

    def _unzip(self, path: Path, folder: Path) -> bool:
        """It returns False, having only checked the sizes, if the zip is a workbook."""
        try:
            with zipfile.ZipFile(path) as archive:
                members = [m for m in archive.infolist() if not _BY_AN_ARCHIVER.search(m.filename)]
                self._reserve(path, sum(member.file_size for member in members))
                if _OF_A_WORKBOOK.intersection(archive.namelist()):
                    _check_cells(path, archive)
                    return False
                archive.extractall(folder, members)  # It keeps every name within the folder.
        except RuntimeError as error:
            raise CentralityError(
                f"{path} needs a password, or is packed by a method that cannot be read here. "
                "Unpack it, and give the folder."
            ) from error
        except _BAD_ZIP as error:
            raise _damaged(path, "a zip file or a workbook") from error
        return True

    def _convert_workbook(self, path: Path, folder: Path) -> None:
        import fastexcel

        try:
            workbook = fastexcel.read_excel(path.read_bytes())
            for name in workbook.sheet_names:
                sheet = workbook.load_sheet(name, header_row=None, skip_rows=0, dtypes="string")
                if sheet.width:
                    slices = pl.DataFrame(sheet).iter_slices(_ROWS_AT_ONCE)
                    self._write(path, folder, name, (rows.rows() for rows in slices))
        except fastexcel.FastExcelError as error:
            kind = f"a workbook with no password and no sheet of over {MAX_CELLS:,} cells"
            raise _damaged(path, kind) from error

    def _convert_sqlite(self, path: Path, folder: Path) -> None:
        # Even a reader would make a log beside the file, unless told that nobody writes to it.
        mode = "mode=ro" if logs_of(path) else "immutable=1"
        names = r"""
            select name from sqlite_schema
            where sql like 'create table%' and name not like 'sqlite\_%' escape '\' order by name
        """
        try:
            with closing(sqlite3.connect(f"{path.resolve().as_uri()}?{mode}", uri=True)) as source:
                source.text_factory = lambda data: data.decode(errors="surrogateescape")
                source.execute("begin")  # So that all tables are of one moment.
                for (name,) in source.execute(names).fetchall():
                    self._write(path, folder, name, _sqlite_rows(source, name))
        except sqlite3.Error as error:
            raise CentralityError(f"{path} cannot be read as SQLite: {error}.") from error

    def _write(
        self, source: Path, folder: Path, name: str, pieces: Iterable[Sequence[Sequence[object]]]
    ) -> None:
        """With every cell in quotes, nothing within one can be taken for a delimiter."""
        table = folder / _NOT_IN_A_NAME.sub("_", name or "_")[:100]
        while table.exists():
            table = table.with_name(f"{table.name}_")
        self.converted[table] = source
        with table.open("w", encoding="utf-8", errors="surrogateescape", newline="") as file:
            writer = csv.writer(file, quoting=csv.QUOTE_ALL, lineterminator="\n")
            for rows in pieces:
                before = file.tell()
                writer.writerows(rows)
                self._reserve(source, file.tell() - before)

    def _reserve(self, path: Path, size: int) -> None:
        self._size += size
        if self._size > MAX_UNPACKED:
            raise CentralityError(
                f"{path} unpacks to more than the limit of {MAX_UNPACKED >> 30} GiB. Is this the "
                "right file?"
            )
        if size > (free := shutil.disk_usage(self._scratch).free):
            raise CentralityError(
                f"{path} needs {size / 2**20:,.0f} MiB more to be unpacked, but only "
                f"{free / 2**20:,.0f} MiB are free in {self._scratch.parent}. Make room there."
            )


@contextmanager
def unpacking(beside: Path) -> Iterator[Unpacker]:
    """All that is unpacked goes when the block ends. An error names a container, not its folder."""
    with ExitStack() as stack:
        unpacker = Unpacker(beside, stack)
        try:
            yield unpacker
        except CentralityError as error:
            # An inner container is named first, as its path then holds the outer one's folder.
            for folder, container in reversed(unpacker.containers.items()):
                error.rename(str(folder), str(container))
            raise


def logs_of(database: Path) -> list[Path]:
    """The files beside a SQLite database that hold changes which it does not have yet."""
    logs = [Path(f"{database.resolve()}-{kind}") for kind in ("wal", "journal")]
    return [log for log in logs if log.is_file() and log.stat().st_size]


def _sqlite_rows(source: sqlite3.Connection, table: str) -> Iterator[Sequence[Sequence[object]]]:
    """The headings, and then the rows. A blob is left empty, and 1990.0 is written as 1990."""

    def quoted(name: str) -> str:
        return '"' + name.replace('"', '""') + '"'

    headings = [name for name, *_ in source.execute(f"select * from {quoted(table)}").description]
    yield [headings]
    cells = (
        f"case typeof({cell}) when 'blob' then null "
        f"when 'real' then iif({cell} = round({cell}), cast({cell} as integer), {cell}) "
        f"else {cell} end"
        for cell in map(quoted, headings)
    )
    rows = source.execute(f"select {', '.join(cells)} from {quoted(table)}")
    yield from iter(lambda: rows.fetchmany(_ROWS_AT_ONCE), [])


def _check_cells(path: Path, workbook: zipfile.ZipFile) -> None:
    """One stray cell, far from the others, could make the library ask for terabytes, and abort.

    The size that a sheet states for itself is no guide: writers omit it, or count empty cells.
    """
    for name in filter(re.compile(r"(?i)sheet.*\.xml$").search, workbook.namelist()):
        text, column, row = "", "A", 1
        with workbook.open(name) as sheet:
            while chunk := sheet.read(2**22):
                text = text[-1000:] + chunk.decode("latin-1")  # A cell may lie across two chunks.
                cells = pl.Series([text]).str.extract_all(_FILLED_CELL)[0]
                column = max({column, *cells.str.extract("[A-Z]+", 0).unique()}, key=_column_number)
                row = int(cells.str.extract("[0-9]+", 0).cast(pl.Int64).to_numpy().max(initial=row))
                if _column_number(column) * row > MAX_CELLS:
                    raise CentralityError(
                        f"{path} has a sheet that reaches to {column}{row}, and the limit "
                        f"is {MAX_CELLS:,} cells, filled or not. Delete the rows and columns "
                        "beyond its table, or save the sheet as CSV."
                    )


def _column_number(letters: str) -> int:
    return sum((ord(letter) - ord("@")) * 26**n for n, letter in enumerate(reversed(letters)))


def _damaged(path: Path, kind: str) -> CentralityError:
    return CentralityError(f"{path} is truncated or corrupt, or is not {kind}. Get a new copy.")
