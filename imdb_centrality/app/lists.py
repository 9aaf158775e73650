"""A user's list of films or of people: plain lines, or a table with headings that we know."""

import re
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

import polars as pl

from imdb_centrality.errors import CentralityError
from imdb_centrality.films.tables.folder import table_files
from imdb_centrality.films.tables.json_rows import OPENS_AS_JSON
from imdb_centrality.films.tables.sheets import Sheet, open_sheet
from imdb_centrality.films.tables.vocabulary import matching
from imdb_centrality.options import Layout
from imdb_centrality.output.words import counted, listed
from imdb_centrality.store.database import Store
from imdb_centrality.store.people import EXACTLY, namesakes_of_each
from imdb_centrality.store.who import Who
from imdb_centrality.text.containers import is_container, unpacking
from imdb_centrality.text.dialect import heading_key
from imdb_centrality.text.file import TextFile
from imdb_centrality.text.table import line_frames

Headings = Mapping[str, str]  # For each field, the patterns of its headings, as `matching` takes.

_OF_PEOPLE = {
    "id": "n?const (?:actor|person|name|imdb)id id",
    "name": "(?:actor|actress|person|primary|full)?name actor|actress|person",
}


@contextmanager
def list_file(path: Path) -> Iterator[Path]:
    """The file itself or, while the block runs, the one table in it."""
    with unpacking(Path(tempfile.gettempdir(), "imdb-centrality")) as unpacker:
        tables = table_files(unpacker.folder_of(path), unpacker) if is_container(path) else [path]
        if len(tables) != 1:
            names = f": {listed([table.name for table in tables], most=8)}" if tables else ""
            fault = f"{path} holds {counted(len(tables), 'table')}{names}. A list must be one"
            raise CentralityError(f"{fault}, so save or unpack that as a file of its own.")
        yield tables[0]


def positions_of(fields: Headings, headings: Sequence[str]) -> dict[str, int]:
    """The column of each field that has one."""
    found = matching(fields, [heading_key(heading) for heading in headings[:200]])
    positions = {name: own[0] for name, own in found.items() if own}
    # "Film, Film, Film (1968)" is a film.
    is_a_film = len(positions) == 1 and re.search(r"(?:^|\()[12]\d{3}\)?$", headings[-1].strip())
    return {} if is_a_film else positions


def as_table(file: TextFile, fields: Headings) -> Sheet | None:
    """The file as a table, if it has headings that we know above rows of several cells."""
    if not re.search(r"\S", file.opening()):
        return None
    layout: Layout | None = None if OPENS_AS_JSON.match(file.opening()) else "table"
    sheet = open_sheet(file, layout, lambda _: None, lambda cells: len(positions_of(fields, cells)))
    if positions_of(fields, sheet.headings):
        filled = pl.DataFrame([*sheet.head.values()]).select(pl.all().str.contains(r"\S"))
        is_wide = len(sheet.headings) > 1 and 2 * (filled.sum_horizontal() > 1).sum() >= len(filled)
        if is_wide or sheet.header_line is None:
            return sheet
    elif sheet.header_line is None:
        wanted = listed([name for name in fields if name != "imdb"], "or")
        raise CentralityError(f"{file.path} has no column that is headed {wanted}.")
    file.notes.clear()
    return None


def named_cells(sheet: Sheet, positions: Mapping[str, int]) -> pl.DataFrame:
    cells = sheet.read(sorted({*positions.values()}), (), None)
    return cells.select("line", **{name: str(n) for name, n in positions.items()})


def plain_lines(file: TextFile, fields: Headings) -> pl.DataFrame:
    """The `line` and `text` of those that are not blank, but for the heading of the one column."""
    nothing = pl.DataFrame(schema={"line": pl.get_index_type(), "text": pl.String})
    lines = pl.concat([nothing, *line_frames(file.blocks())])
    return lines[1:] if len(lines) and positions_of(fields, [lines["text"][0]]) else lines


def whos_in(store: Store, path: str | Path) -> list[Who]:
    """The people in a file: a WHO on each line, or a table with a column of ids or of names."""
    with list_file(Path(path)) as table:
        if sheet := as_table(file := TextFile(table), _OF_PEOPLE):
            lines = _in_table(store, named_cells(sheet, positions_of(_OF_PEOPLE, sheet.headings)))
        else:
            lines = ((n, _unquoted(text)) for n, text in plain_lines(file, _OF_PEOPLE).rows())
    return [Who(text, f"{path}, line {n:,}") for n, text in lines if text]


def _unquoted(line: str) -> str:
    """A spreadsheet puts a name in quotes if it has a comma."""
    quoted = re.fullmatch(r'\s*"((?:[^"]|"")*)"\s*', line)
    return quoted[1].replace('""', '"') if quoted else line


def _in_table(store: Store, cells: pl.DataFrame) -> Iterator[tuple[int, str]]:
    """Beside a name, an id may only count the rows. So unless it is IMDb's, it must be theirs."""
    rows = cells.to_dicts()
    ids, names = ([(row.get(field) or "").strip() for row in rows] for field in _OF_PEOPLE)
    with store.batch():
        found = [namesakes_of_each(store, texts) for texts in (ids, names)]
    for line, id, name, holder, fitting in zip(cells["line"], ids, names, *found, strict=True):
        is_held = bool(holder) and holder[0].id == id
        is_theirs = is_held and (holder[0] in fitting or re.fullmatch(r"nm\d+", id))
        yield line, EXACTLY + id if is_theirs else name or id
