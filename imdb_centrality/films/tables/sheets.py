"""Any file or frame as a sheet: headings above columns of text. What they hold is judged later."""

import hashlib
import re
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple, Protocol

import duckdb
import polars as pl

from imdb_centrality import options as o
from imdb_centrality.errors import CentralityError
from imdb_centrality.films.tables.json_rows import OPENS_AS_JSON, json_records
from imdb_centrality.films.tables.vocabulary import candidates, header_priority, mostly
from imdb_centrality.options import Layout, Setting
from imdb_centrality.output.message import Message, Text
from imdb_centrality.progress import Advance
from imdb_centrality.system.files import readable_name
from imdb_centrality.text.dialect import Header, find_header
from imdb_centrality.text.file import TextFile, byte_chunks
from imdb_centrality.text.table import Table, line_frames
from imdb_centrality.text.values import TOO_DEEP, python_cells, typed_cells

FRAME = "a data frame"
YEAR_MARK = r"[(\[]((?:18|19|20)\d\d|\?{4})(?:[ /][IVX]+)?[)\]](?: \((?:TV|V|VG)\))?"
_SLASHES = rf"^([^\t]*? {YEAR_MARK}) *(?:/|$)"  # A title may have slashes of its own.
_HEAD_ROWS, _SAMPLE_ROWS = 1_000, 20_000
_NO_HEADING = r"^\s*(?:\d[\d.,/-]*|(?:tt|nm)\d+|.*\(\d{4}\))\s*$"  # A number, an id or a film.
_BAD_PARQUET = "as Parquet: it is damaged or cut short. Get a new copy, or save it as CSV"
_BAD_QUERY = "because its lazy query fails. Call its `collect()` to see why"
_BAD_VALUES = "because some values cannot be made into text. Turn them into strings"
_NOT_TABLES = {
    r'\s*(?:(?://|#|/\*|```).*\r?\n){1,50}\[?\s*\{\s*"': "JSON below lines that are no part of it",
    r"\s*<[?\w!]": "XML",
    r"(?is)\s*(--|/\*|create |drop |insert |pragma |begin).*\b(create table|insert into)": "SQL",
}

# Given a position and a number, the first so many cells of that column, or all of them for None.
_Column = Callable[[int, int | None], pl.Series]


class Frame(Protocol):
    """A data frame of polars or pandas."""

    @property
    def columns(self) -> Any: ...


class WayOut(NamedTuple):
    """Options that may settle a refusal."""

    purpose: str  # It follows "To".
    settings: Sequence[Setting]
    people_table: str = ""  # If it is a guess, the table in which it finds the names.

    def followed_by(self, other: "WayOut") -> "WayOut":
        purpose = f"{self.purpose}, and {other.purpose}"
        return WayOut(purpose, [*self.settings, *other.settings], self.people_table)


class TableError(CentralityError):
    """A table is refused. `advice.py` tries the ways out, and prints one that works."""

    def __init__(self, message: Text, *ways_out: WayOut, needs_guesses: bool = False) -> None:
        super().__init__(message)
        self.ways_out, self.needs_guesses = ways_out, needs_guesses


@dataclass(eq=False)
class Sheet:
    name: str
    headings: Sequence[str]
    # It takes the wanted positions, those that each row must have, and how many rows will do (None
    # for all). It returns `line`, and a column named for each position.
    read: Callable[[Sequence[int], Collection[int], int | None], pl.DataFrame]
    unit: str = "row"  # What `line` counts.
    header_line: int | None = None
    file: TextFile | None = None
    separator: str | None = None  # Between the names of a cast, if the format fixes that.
    table: str = "frame"  # Its name in a query.
    has_headings: bool = True  # If not, its columns are called column0, column1 and so on.

    @cached_property
    def names(self) -> list[str]:
        """The headings, each with its position if it is empty or repeats another."""
        names: dict[str, str] = {}
        for position, heading in enumerate(self.headings):
            name = heading.strip() or f"column{position}"
            while name.lower() in names:
                name = f"{name}_{position}"
            names[name.lower()] = name
        return list(names.values())

    @cached_property
    def head(self) -> dict[str, pl.Series]:
        """The first cells under each of the `names`."""
        try:
            _, *columns = self.read(range(len(self.names)), (), _HEAD_ROWS)
        except CentralityError:  # If the cells at fault are needed, reading them will say so again.
            return dict.fromkeys(self.names, pl.Series(dtype=pl.String))
        return dict(zip(self.names, columns, strict=True))

    def sample(self) -> "Sheet":
        """Its first rows as a sheet, whose head is the whole of it."""
        return replace(self, read=lambda wanted, needed, _: self.read(wanted, needed, _SAMPLE_ROWS))

    @property
    def where(self) -> str:
        return f"{self.name}, line {self.header_line}" if self.header_line else self.name

    def at(self, line: int) -> str:
        return f"{self.name}, {self.unit} {line:,}"


def open_sheet(
    file: TextFile,
    layout: Layout | None,
    advance: Advance,
    known_headings: Callable[[list[str]], int] = header_priority,
) -> Sheet:
    """In delimited text, the header is the line with the most `known_headings`."""
    if next(byte_chunks(file.path), b"").startswith(b"PAR1"):
        sheet = _parquet(file, advance)
    elif (layout := layout or _layout(file)) == "table":
        sheet = _with_or_without_header(file, find_header(file, known_headings), advance)
    else:
        sheet = (_json if layout == "json" else _slashes)(file, advance)
    sheet.table = table_name(file.path)
    return sheet


def table_name(path: Path) -> str:
    """What a query calls a file: its name up to the first dot."""
    return readable_name(path.name).lstrip(".").partition(".")[0] or "table"


def relation_sheet(name: str, relation: duckdb.DuckDBPyRelation) -> Sheet:
    """The rows of a DuckDB query. They are sorted, as their order may differ each time."""
    typed = ("list", "array", "struct", "double", "float")
    columns = [
        f"#{n}{'' if kind.id in typed else '::varchar'} as c{n}"
        for n, kind in enumerate(relation.types, 1)
    ]
    rows = pl.DataFrame(relation.project(", ".join(columns)))
    with _translating_errors(name):
        cells = pl.DataFrame(map(typed_cells, rows.get_columns())).sort(pl.all(), nulls_last=True)
    return _columnar(name, relation.columns, lambda n, rows: cells[:rows, n])


def frame_sheet(frame: Any) -> Sheet | None:
    """A polars or pandas frame or a DuckDB relation; or None if it is none of them."""
    if isinstance(frame, duckdb.DuckDBPyRelation):
        try:
            return relation_sheet(FRAME, frame)
        except (duckdb.Error, pl.exceptions.PolarsError) as error:
            raise CentralityError(f"The relation cannot be read: {reason(error)}") from error
    if isinstance(frame, pl.DataFrame | pl.LazyFrame):
        with _translating_errors(FRAME, _BAD_QUERY):
            whole = frame.lazy().collect()
        return _columnar(FRAME, whole.columns, lambda n, rows: typed_cells(whole[:rows, n]))
    if not (hasattr(frame, "iloc") and hasattr(frame, "columns")):
        return None
    if {*frame.index.names} - {None, *frame.columns}:
        frame = frame.reset_index(allow_duplicates=True)

    def column(position: int, rows: int | None) -> pl.Series:
        values = frame.iloc[:rows, position]
        return python_cells(values.astype(object).where(values.notna(), None).tolist())

    return _columnar(FRAME, list(map(str, frame.columns)), column)


def reason(error: Exception) -> str:
    """DuckDB's own words for why a user's query fails, without its picture of the query."""
    words = " ".join(re.split(r"\n\s*LINE \d+:", str(error))[0].split())[:500]
    return words if words.endswith((".", "?", "!")) else words + "."


def digest(sheet: Sheet) -> tuple[int, str]:
    """The size and SHA-256 of a sheet's text, which stand for those of a file."""
    size, sha = 0, hashlib.sha256()
    for position, heading in enumerate(sheet.headings):
        for rows in sheet.read([position], (), None).drop("line").iter_slices(2**20):
            data = f"{heading!r}\n{rows.write_csv(include_header=False)}".encode()
            sha.update(data)
            size += len(data)
    return size, sha.hexdigest()


def _layout(file: TextFile) -> Layout:
    opening = file.opening()
    if OPENS_AS_JSON.match(opening):
        return "json"
    lines = [line for line in opening.splitlines()[:50] if line.strip()]
    if any(header_priority(re.split("[\t,;|]", line)) for line in lines):
        return "table"
    if 2 * sum("/" in line and bool(re.match(_SLASHES, line)) for line in lines) >= len(lines) > 0:
        return "slashes"
    for pattern, name in _NOT_TABLES.items():
        if re.match(pattern, opening):
            fault = f"{file.path} seems to be {name}. Save its data as CSV, JSON or Parquet. "
            raise CentralityError(fault + Message("If not, give {}.", o.LAYOUT.of("table")))
    return "table"


def _with_or_without_header(file: TextFile, header: Header, advance: Advance) -> Sheet:
    """The first line is data if it is like the lines below it, and has no known heading of its own.

    That is, it has a number, an id or a film where they do, or some of its cells recur in them.
    """
    sheet = _delimited(file, header, advance)
    columns = zip(header.cells[:200], sheet.head.values(), strict=False)
    filled = [(cell, below) for cell, below in columns if cell]
    own = [cell for cell, below in filled if cell not in below]
    is_alike = 0 < len(own) < len(filled) or any(
        re.match(_NO_HEADING, cell) and mostly(below, _NO_HEADING) for cell, below in filled
    )
    by_pandas = all(cell == str(n) for n, (cell, _) in enumerate(filled))
    if by_pandas or not is_alike or any(candidates(own).values()):
        return sheet
    names = [f"column{n}" for n in range(header.width)]
    unnamed = _delimited(file, Header(header.line - 1, "", header.delimiter, names), advance)
    return replace(unnamed, has_headings=False, header_line=header.line)


def _delimited(file: TextFile, header: Header, advance: Advance) -> Sheet:
    def read(positions: Sequence[int], needed: Collection[int], rows: int | None) -> pl.DataFrame:
        table = Table(file, header, {str(n): n for n in positions}, needed)
        return table.head()[:rows] if rows else table.read_all(advance)

    return Sheet(str(file.path), header.cells, read, "line", header.line, file)


def _slashes(file: TextFile, advance: Advance) -> Sheet:
    """Sedgewick and Wayne's lines: `Title (1999)/Name/Name`."""
    text = pl.col("text")
    title = text.str.extract(_SLASHES).fill_null(text.str.extract("^([^/]*)"))
    cast = text.str.strip_prefix(title).str.strip_chars_start("/ ")
    frames = [
        lines.select("line", title.alias("0"), cast.alias("1"))
        for lines in line_frames(file.blocks(advance))
    ]
    if not frames:
        raise CentralityError(f"{file.path} is empty. Check the file, or get a new copy.")
    whole, headings = pl.concat(frames), ["title", "cast"]
    return Sheet(str(file.path), headings, lambda _, __, rows: whole[:rows], "line", separator="/")


def _json(file: TextFile, advance: Advance) -> Sheet:
    with _translating_errors(str(file.path)):
        keys, records = json_records(file, advance)

    def column(position: int, rows: int | None) -> pl.Series:
        return python_cells(record.get(keys[position]) for record in records[:rows])

    return _columnar(str(file.path), keys, column, "object")


def _parquet(file: TextFile, advance: Advance) -> Sheet:
    content = b"".join(byte_chunks(file.path, advance))
    with _translating_errors(str(file.path), _BAD_PARQUET):
        headings = list(pl.read_parquet_schema(content))

    def column(position: int, rows: int | None) -> pl.Series:
        with _translating_errors(str(file.path), _BAD_PARQUET):
            return typed_cells(pl.read_parquet(content, columns=[position], n_rows=rows)[:, 0])

    return _columnar(str(file.path), headings, column)


def _columnar(name: str, headings: Sequence[str], column: _Column, unit: str = "row") -> Sheet:
    def read(positions: Sequence[int], _: object, rows: int | None) -> pl.DataFrame:
        with _translating_errors(name):
            cells = pl.DataFrame({str(n): column(n, rows) for n in positions})
        return cells.with_row_index("line", 1)

    return Sheet(name, headings, read, unit)


@contextmanager
def _translating_errors(name: str, cause: str = _BAD_VALUES) -> Iterator[None]:
    try:
        yield
    except RecursionError as error:
        raise CentralityError(f"{name}: {TOO_DEEP}. Is this the right file?") from error
    except UnicodeEncodeError as error:
        fault = f"it holds {error.object[error.start]!a}, which is only half of a character"
        raise CentralityError(f"{name} cannot be read, as {fault}. Mend or remove that.") from error
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError, ValueError) as error:
        raise CentralityError(f"{name} cannot be read {cause}.") from error
