"""A sheet's rows under our own column names, and sheets of one kind stacked into a part."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import polars as pl

from imdb_centrality import options as o
from imdb_centrality.errors import CentralityError
from imdb_centrality.films.tables.columns import TITLE_WITH_YEAR, ChosenColumns
from imdb_centrality.films.tables.lists import CellRefusal
from imdb_centrality.films.tables.query import identifier, on_stacked
from imdb_centrality.films.tables.sheets import Sheet, TableError, WayOut
from imdb_centrality.films.tables.vocabulary import FIELDS, mostly
from imdb_centrality.output.escape import ESCAPED_FORMULA
from imdb_centrality.output.message import Message, Text
from imdb_centrality.output.words import counted, listed
from imdb_centrality.text.dialect import heading_key

FILM_FIELDS = (
    "title_id",
    "label",
    "title",
    "year",
    "genres",
    "type",
    "adult",
    "votes",
    "countries",
)
PERSON_FIELDS = ("actor_id", "actor", "born", "died")
ROW_PER_CREDIT = "one row a credit"
_SEVERAL_TITLES = r"""^\[["'].*["']\]$|\(\d{4}\) ?[,;|].*\(\d{4}\)"""
_OPENS_A_LIST = r"^\["
_EXPORTED = {"actorid", "actor", "titleid", "title", "year"}  # The headings that `export` writes.


@dataclass
class Part:
    """The rows of one or more sheets of the same kind: the credits, the films or the people.

    The columns are `sheet`, `line`, some of `FIELDS`, and perhaps `label`, `key 0`, `key 1`...
    A label is a title with its year, as it was written. Keys are columns that may be ids.
    """

    sheets: list[Sheet]
    rows: pl.DataFrame
    headings: dict[str, list[str]] = field(default_factory=dict)
    shape: str = ROW_PER_CREDIT
    separator: str = ""  # What its casts were split at, if they were text.

    def __contains__(self, column: str) -> bool:
        return column in self.rows

    @property
    def name(self) -> str:
        first, more = Path(self.sheets[0].name).name, len(self.sheets) - 1
        return f"{first} and {counted(more, 'more file')}" if more else first

    @property
    def keys(self) -> list[str]:
        return [name for name in self.rows.columns if name.startswith("key")]

    @property
    def is_wide(self) -> bool:
        """Whether a cast is spread across several columns."""
        return len(self.headings.get("actor", ())) > 1

    def copy_column(self, key: str, column: str) -> None:
        """Use the column `key` as `column` too."""
        self.rows = self.rows.with_columns(pl.col(key).alias(column))
        self.headings[column] = self.headings[key]

    def drop_person_columns(self) -> None:
        """Where a row has a full cast, an id or a year of birth cannot be everyone's."""
        self.drop_columns("actor_id", "born", "died")

    def drop_columns(self, *names: str) -> None:
        for name in names:
            self.rows = self.rows.drop(name, strict=False)
            self.headings.pop(name, None)

    def serve_as(self, shape: str, fields: Sequence[str]) -> None:
        """Of a table that is joined to the credits, only some columns are used."""
        self.shape = shape
        self.headings = {name: self.headings[name] for name in self.headings.keys() & fields}

    def at(self, row: int) -> str:
        sheet: Sheet = self.sheets[self.rows["sheet"][row]]
        return sheet.at(self.rows["line"][row])

    def at_without_folder(self, row: int) -> str:
        """As `at`, for a note. Notes are stored and shown in reports, so they name no folder."""
        sheet: Sheet = self.sheets[self.rows["sheet"][row]]
        return replace(sheet, name=Path(sheet.name).name).at(self.rows["line"][row])

    def refusal(self, column: str) -> CellRefusal:
        def refuse(row: int, fault: Text, rewrite: str = "") -> CentralityError:
            ways_out = (
                [self.rewritten("have a query mend them", column, rewrite)] if rewrite else []
            )
            cell = repr(self.rows[column][row][:40])
            return TableError(Message("{}: {} {}.", self.at(row), cell, fault), *ways_out)

        return refuse

    def rewritten(self, purpose: str, column: str, expression: str) -> WayOut:
        """A query that changes a column's cells by an expression, in which `cell` is each."""
        heading = identifier(self.headings[column][0])
        new = re.sub(r"\bcell\b", lambda _: heading, expression, count=1)
        return WayOut(purpose, [on_stacked(self.sheets, f"* replace ({new} as {heading})")])

    def unsplit_error(self, fault: str, mark: str | None) -> TableError:
        """For names that seem to be of several people, with `mark` between them."""
        keep = Message(" If each is one person, give {}.", o.CAST_SEPARATOR.of(self.separator))
        if mark is None:
            advice = " They cannot be told apart: get a copy with commas or bars between them."
            return TableError(fault + advice + keep)
        split = WayOut("split them", [o.CAST_SEPARATOR.of(mark)])
        if self.separator:
            unified = f"replace(cell, $${mark}$$, $${self.separator}$$)"
            split = self.rewritten(split.purpose, "actor", unified)
        return TableError(fault + keep, split)

    def description(self) -> str:
        found = [
            f"{name.replace('_', ' ')} in {listed([repr(heading) for heading in headings])}"
            for name in FIELDS
            if (headings := self.headings.get(name))
        ]
        return f"{self.name} as {self.shape} ({', '.join(found)})"


def part_of(columns: ChosenColumns) -> Part:
    sheet = columns.sheet
    single = [name for name in (*FIELDS, "person_key") if name in columns]
    cells = {name: columns.of(name)[0] for name in single}
    headings = {name: columns.headings(name) for name in single}
    for number, key in enumerate(columns.of("key")):
        cells[f"key {number}"], headings[f"key {number}"] = key, [columns.headings("key")[number]]
    if "family" in columns:
        halves = [
            half.fill_null("").str.strip_chars()
            for half in (*columns.of("given"), *columns.of("family"))
        ]
        cells["actor"] = halves[0] + " " + halves[1]
        headings["actor"] = [" + ".join(columns.headings("given") + columns.headings("family"))]
    rows = columns.cells.select("line").with_columns(sheet=pl.lit(0, pl.UInt32), **cells)
    if sheet.file and {*map(heading_key, sheet.headings)} >= _EXPORTED:
        # Remove the apostrophe that `export` puts before text that looks like a formula.
        texts = rows.select(pl.col(pl.String))
        marked = (text for text in texts if text.str.starts_with("'").any())
        rows = rows.with_columns(text.str.replace(ESCAPED_FORMULA, "$1") for text in marked)
    if "title" in rows and mostly(titles := rows["title"].head(1000), _SEVERAL_TITLES):
        films = r"regexp_extract_all(cell, $$[^,;|\s].*?\(\d{4}\)$$)"
        unnested = f"unnest({'cell::varchar[]' if mostly(titles, _OPENS_A_LIST) else films})"
        raise TableError(
            f"{sheet.name} seems to list several films in each cell of {headings['title'][0]!r}. "
            + Message("Name any other column of titles with {}.", o.COLUMN["title"]),
            Part([sheet], rows, headings).rewritten("give each film a row", "title", unnested),
        )
    if "title" in rows and (
        columns.positions["title"] == columns.positions.get("year")
        or ("year" not in rows and mostly(rows["title"], TITLE_WITH_YEAR))
    ):
        title = pl.col("title")
        rows = rows.with_columns(
            label=title,
            title=title.str.extract(TITLE_WITH_YEAR, 1).fill_null(title),
            year=title.str.extract(TITLE_WITH_YEAR, 2),
        )
        headings["year"] = headings["title"]
    part = Part([sheet], rows, headings)
    if part.is_wide:
        part.rows, part.shape = _unpivoted(rows, columns.of("actor")), "a cast across columns"
        part.drop_person_columns()
    return part


def stacked(parts: Sequence[Part]) -> Part:
    frames = [part.rows.with_columns(sheet=pl.lit(n, pl.UInt32)) for n, part in enumerate(parts)]
    headings = {name: text for part in reversed(parts) for name, text in part.headings.items()}
    sheets = [part.sheets[0] for part in parts]
    return Part(sheets, pl.concat(frames, how="diagonal"), headings, parts[0].shape)


def _unpivoted(rows: pl.DataFrame, cast: list[pl.Series]) -> pl.DataFrame:
    """A row for each cell that is filled, or one for a film with none."""
    names = pl.concat_list(pl.when(cells.str.contains(r"\S")).then(cells) for cells in cast)
    return rows.with_columns(actor=names.list.drop_nulls()).explode("actor", empty_as_null=True)
