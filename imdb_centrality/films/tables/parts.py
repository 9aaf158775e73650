"""A sheet's rows under our own column names, and sheets of one kind stacked into a part."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import polars as pl

from imdb_centrality import options as o
from imdb_centrality.films.tables.columns import TITLE_WITH_YEAR, YEAR, choose_columns
from imdb_centrality.films.tables.query import identifier, on_stacked
from imdb_centrality.films.tables.sheets import Sheet, TableError, WayOut
from imdb_centrality.films.tables.vocabulary import FIELDS, mostly
from imdb_centrality.output.escape import ESCAPED_FORMULA
from imdb_centrality.output.message import Message, Text
from imdb_centrality.output.words import counted, listed
from imdb_centrality.text.dialect import heading_key

PERSON_FIELDS = ("actor_id", "actor", "born", "died")
FILM_FIELDS = ("label", *(name for name in FIELDS if name not in (*PERSON_FIELDS, "role")))
ROW_PER_CREDIT = "one row a credit"
_SEVERAL_TITLES = r"""^\[["'].*["']\]$|\(\d{4}\) ?[,;|].*\(\d{4}\)"""
_EXPORTED = {"actorid", "actor", "titleid", "title", "year"}  # The headings that `export` writes.


@dataclass
class Part:
    """The rows of one or more sheets of the same kind: the credits, the films or the people.

    The columns are `sheet`, `line`, some of `FIELDS`, and perhaps `label`, `key 0`, `key 1`...
    A label is a title with its year, as it was written. Keys are columns that may be ids.
    """

    sheets: list[Sheet]
    rows: pl.DataFrame
    headings: dict[str, list[str]]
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

    def drop_columns(self, *names: str) -> None:
        self.rows = self.rows.drop(names, strict=False)
        self.headings = {name: own for name, own in self.headings.items() if name not in names}

    def set_shape(self, shape: str) -> None:
        """Where a row has a full cast, an id or a year of birth cannot be everyone's."""
        self.shape = shape
        self.drop_columns("actor_id", "born", "died")

    def select(self, *names: str) -> pl.DataFrame:
        """Those of these columns that it has."""
        return self.rows.select(name for name in names if name in self)

    def at(self, row: int) -> str:
        sheet: Sheet = self.sheets[self.rows["sheet"][row]]
        return sheet.at(self.rows["line"][row])

    def refusal(self, column: str, row: int, fault: Text, rewrite: str) -> TableError:
        ways_out = [self.rewritten("have a query mend them", column, rewrite)] if rewrite else []
        return TableError(f"{self.at(row)}: {self.rows[column][row][:40]!r} " + fault, *ways_out)

    def rewritten(self, purpose: str, column: str, expression: str) -> WayOut:
        """A query that changes a column's cells by an expression, in which `cell` is each.

        Its strings should be quoted with $$, so that it fits inside a shell's single quotes.
        """
        heading = identifier(self.headings[column][0])
        new = expression.replace("cell", heading, 1)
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

    def description(self, shape: str, used: Sequence[str]) -> str:
        found = [
            f"{name.replace('_', ' ')} in {listed([*map(repr, self.headings[name])])}"
            for name in FIELDS
            if name in used and name in self.headings
        ]
        return f"{self.name} as {shape} ({', '.join(found)})"


def part_of(sheet: Sheet, named: Mapping[str, str], *, alone: bool) -> Part:
    """The arguments are those of `choose_columns`."""
    positions, cells = choose_columns(sheet, named, alone=alone)
    positions |= {f"key {number}": [n] for number, n in enumerate(positions.pop("key", []))}
    headings = {name: [sheet.headings[n].strip() for n in own] for name, own in positions.items()}
    first = {name: str(own[0]) for name, own in positions.items()}
    rows = cells.select("line", sheet=pl.lit(0, pl.UInt32), **first)
    if "family" in rows:
        halves = pl.col("given", "family").fill_null("").str.strip_chars()
        rows = rows.with_columns(actor=pl.concat_str(halves, separator=" "))
        headings["actor"] = [" + ".join(headings["given"] + headings["family"])]
    if sheet.file and {*map(heading_key, sheet.headings)} >= _EXPORTED:
        # Remove the apostrophe that `export` puts before text that looks like a formula.
        texts = [own for own in rows.select(pl.col(pl.String)) if own.str.starts_with("'").any()]
        rows = rows.with_columns(own.str.replace(ESCAPED_FORMULA, "$1") for own in texts)
    part = Part([sheet], rows, headings)
    if "title" in part:
        _check_titles(part, named)
        is_undated = "year" not in part and mostly(rows["title"], TITLE_WITH_YEAR)
        if is_undated or positions["title"] == positions.get("year"):
            title, year = (rows["title"].str.extract(TITLE_WITH_YEAR, group) for group in (1, 2))
            part.copy_column("title", "label")
            part.rows = part.rows.with_columns(title.fill_null(rows["title"]), year=year)
            part.headings["year"] = headings["title"]
    if part.is_wide:  # Make a row for each cell that is filled, or one for a film with none.
        cast = (cells[str(n)] for n in positions["actor"])
        names = pl.concat_list(pl.when(own.str.contains(r"\S")).then(own) for own in cast)
        part.rows = part.rows.with_columns(actor=names.list.drop_nulls())
        part.rows = part.rows.explode("actor", empty_as_null=True)
        part.set_shape("a cast across columns")
    return part


def _check_titles(part: Part, named: Mapping[str, str]) -> None:
    """Refuse cells with several films, and titles whose own years belie the column of years."""
    titles, [heading] = part.rows["title"].head(1000), part.headings["title"]
    if mostly(titles, _SEVERAL_TITLES):
        films = r"regexp_extract_all(cell, $$[^,;|\s].*?\(\d{4}\)$$)"
        films = "cell::varchar[]" if mostly(titles, r"^\[") else films
        fault = f"{part.name} seems to list several films in each cell of {heading!r}."
        raise TableError(fault, part.rewritten("give each film a row", "title", f"unnest({films})"))
    if "year" in part and "year" not in named:
        own, [other] = titles.str.extract(TITLE_WITH_YEAR, 2), part.headings["year"]
        years, option = part.rows["year"][:1000].str.extract(YEAR, 0), o.COLUMN["year"]
        if 2 * (own != years).sum() > len(titles):
            fault = f"{part.name}: the years in {other!r} are not those in the titles. "
            keep = Message("To take them anyway, give {}.", option.of(other))
            raise TableError(fault + keep, WayOut("go by the titles", [option.of(heading)]))


def stacked(parts: Sequence[Part]) -> Part:
    frames = [part.rows.with_columns(sheet=pl.lit(n, pl.UInt32)) for n, part in enumerate(parts)]
    headings = {name: text for part in reversed(parts) for name, text in part.headings.items()}
    sheets = [part.sheets[0] for part in parts]
    return Part(sheets, pl.concat(frames, how="diagonal"), headings, parts[0].shape)
