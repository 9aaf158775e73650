"""Which column holds each field: the one that an option names, or else the best fitting one."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import polars as pl

from imdb_centrality.errors import CentralityError
from imdb_centrality.films.tables.casts import looks_like_several
from imdb_centrality.films.tables.sheets import YEAR_MARK, Sheet
from imdb_centrality.films.tables.vocabulary import (
    blanks_to_null,
    candidates,
    is_plural_heading,
    is_sure,
    mostly,
    mostly_in_vocabulary,
)
from imdb_centrality.text.dialect import heading_key, position_of
from imdb_centrality.text.file import MAX_LINE

Positions = dict[str, list[int]]
TITLE_WITH_YEAR = rf"^(.*?)\s*{YEAR_MARK}\s*$"
YEAR = r"\b(?:18|19|20)\d\d"
ONLY_A_YEAR = rf"^\W*(?:\w{{1,9}}\W+){{0,2}}{YEAR}\b.{{0,20}}$"
_BOOLEAN = r"(?i)^\s*(?:[01](?:\.0)?|true|false|yes|no|y|n)\s*$"
# Columns of other people, and of other things that have names.
NOT_CAST = re.compile(
    "crew|direct|writ|produc|compos|cinematog|edit|music|charact|critic|review|rating|award"
    "|genre|keyword|tag|theme|compan|studio|countr|locat|langu|plot|descr|overview|summary"
)
NOT_RELEASE = re.compile("birth|born|death|died|end|added|award|ceremony|watch|updat|creat")


@dataclass(frozen=True)
class ChosenColumns:
    sheet: Sheet
    positions: Positions  # Of the fields that were found. Only `actor` and `key` may have several.
    cells: pl.DataFrame  # `line`, and these columns by their positions.

    def __contains__(self, field: str) -> bool:
        return field in self.positions

    def of(self, field: str) -> list[pl.Series]:
        return [self.cells[str(position)] for position in self.positions.get(field, [])]

    def headings(self, field: str) -> list[str]:
        return [self.sheet.headings[n].strip() for n in self.positions.get(field, [])]


def is_of_others(file: str) -> bool:
    """Whether a table's name says that its people are no cast, as "directors.csv" does."""
    return bool(NOT_CAST.search(file.lower().replace("credit", ""))) and "cast" not in file.lower()


def candidate_columns(sheet: Sheet, named: Mapping[str, str]) -> tuple[Positions, set[str]]:
    """The positions that may hold each field, and the fields that an option has settled."""
    given = {field: _named_positions(field, heading, sheet) for field, heading in named.items()}
    given = {field: found for field, found in given.items() if found or not named[field]}
    taken = {position for found in given.values() for position in found}
    usual = candidates(sheet.headings)
    free = {field: [n for n in found if n not in taken] for field, found in usual.items()}
    # A title may hold the year as well, or serve as the id.
    shared = given.get("year", []) + given.get("title_id", [])
    free["title"] = free["title"] or [n for n in usual["title"] if n in shared]
    return free | given, {*given}


def choose_columns(sheet: Sheet, named: Mapping[str, str], *, alone: bool) -> ChosenColumns:
    """Choose and read the columns. A sheet that is `alone` has no other table to be joined to."""
    found, settled = candidate_columns(sheet, named)
    if alone:
        _guess_from_values(sheet, found, settled)
    wanted = sorted({position for positions in found.values() for position in positions})
    needed = [found[field][0] for field in ("actor", "title", "year", *settled) if found[field]]
    cells = sheet.read(wanted, needed or wanted)
    _check_sizes(sheet, cells)

    def fitting(field: str, fits: Callable[[pl.Series], bool]) -> list[int]:
        return [n for n in found[field] if field in settled or fits(cells[str(n)])]

    def optional(field: str, pattern: str) -> list[int]:
        """A column that no credit depends on is left out if its heading is repeated."""
        keys = list(map(heading_key, sheet.headings))
        fit = fitting(field, lambda cells: mostly(blanks_to_null(cells), pattern))
        return [n for n in fit if keys.count(keys[n]) == 1][:1]

    chosen = {field: positions[:1] for field, positions in found.items()}
    if len(found["year"]) > 1:
        chosen["year"] = fitting("year", _are_years)[:1] or chosen["year"]
    chosen |= {
        "role": fitting("role", lambda column: mostly_in_vocabulary("roles", column))[:1],
        "type": fitting("type", lambda column: mostly_in_vocabulary("types", column))[:1],
        "adult": fitting("adult", lambda column: mostly(column, _BOOLEAN))[:1],
        "votes": optional("votes", r"\d"),
        "countries": optional("countries", r"\pL\pL"),
        "key": [] if "title_id" in settled else found["key"],
        "actor": found["actor"],
    }
    if "actor" not in settled:
        chosen["actor"] = _actor_positions(sheet, found, cells)
        chosen |= _title_by_name(sheet, found, chosen, alone)
    if chosen["actor"] or not (chosen["given"] and chosen["family"]):
        chosen |= {"given": [], "family": []}
    del chosen["actress"], chosen["numbered"]
    # `position_of` refuses a heading that occurs twice.
    for field in chosen.keys() - {"key", "person_key"}:
        for position in chosen[field]:
            position_of(sheet.headings[position], sheet.headings, sheet.where)
    return ChosenColumns(
        sheet, {field: positions for field, positions in chosen.items() if positions}, cells
    )


def _check_sizes(sheet: Sheet, cells: pl.DataFrame) -> None:
    too_long = pl.any_horizontal(False, pl.col(pl.String).str.len_bytes() > MAX_LINE)
    if len(lines := cells.filter(too_long)["line"]):
        raise CentralityError(
            f"{sheet.at(lines[0])}: a cell is longer than the limit of 1 MiB. Give such a cast "
            "one row a credit."
        )


def _title_by_name(sheet: Sheet, found: Positions, chosen: Positions, alone: bool) -> Positions:
    """A bare "name" is the film's if others are the people, or in a table of films to be joined."""
    bare = [n for n in found["actor"] if heading_key(sheet.headings[n]) == "name"]
    of_people = any(chosen[field] for field in ("actor_id", "born", "role"))
    of_films = chosen["year"] and not of_people and not alone
    if bare and not chosen["title"] and (chosen["actor"] != bare or of_films):
        return {"title": bare, "actor": [n for n in chosen["actor"] if n not in bare]}
    return {}


def _named_positions(field: str, text: str, sheet: Sheet) -> list[int]:
    """The columns that an option names. Several headings are a cast's columns, or alternatives."""
    if not text:
        return []
    for headings in ([text], text.split(",")):
        found = [position_of(heading, sheet.headings, sheet.where) for heading in headings]
        present = [position for position in found if position is not None]
        if present and (field != "actor" or len(present) == len(found)):
            return present if field == "actor" else present[:1]
    return []


def _actor_positions(sheet: Sheet, found: Positions, cells: pl.DataFrame) -> list[int]:
    """The one column of people, or all those that a cast is spread across."""

    def with_names(field: str) -> list[int]:
        return [
            n
            for n in found[field]
            if is_sure("actor", sheet.headings[n]) or not _are_numbers(cells[str(n)])
        ]

    single, numbered = with_names("actor"), with_names("numbered")
    bare = [n for n in single if heading_key(sheet.headings[n]) == "name"]
    titled = any(is_sure("title", sheet.headings[n]) for n in found["title"])
    if bare and titled and not is_sure("actor", sheet.headings[single[0]]):
        single = bare  # Beside a title, a name is a person's.
    elif numbered and single == bare:
        single = []
    # A row with an id has one person. Beside a full cast, numbered columns only repeat part of it.
    has_full_cast = single and numbered and is_plural_heading(sheet.headings[single[0]])
    if has_full_cast or (single and found["actor_id"]):
        return single[:1]
    return [*single[:1], *with_names("actress")[:1], *numbered]


def _are_numbers(cells: pl.Series) -> bool:
    return mostly(cells, rf"{_BOOLEAN}|^[\d\s.,/★☆*]+$")


def _are_years(cells: pl.Series) -> bool:
    return mostly(cells, YEAR)


def _guess_from_values(sheet: Sheet, found: Positions, settled: set[str]) -> None:
    """Where no heading suits a required field, take the only column whose values suit it."""
    people = any(found[field] for field in ("numbered", "actress", "family"))
    missing = [f for f in ("actor", "year", "title") if not found[f] and f not in settled]
    if not missing or not len(head := sheet.head()):
        return

    def only(fits: Callable[[pl.Series], bool], unless: re.Pattern[str]) -> Sequence[int]:
        taken = {position for positions in found.values() for position in positions}
        free = [n for n, text in enumerate(sheet.headings) if not unless.search(heading_key(text))]
        fit = [n for n in free if n not in taken and fits(head[str(n)])]
        return fit if len(fit) == 1 else []

    def are_casts(cells: pl.Series) -> bool:
        names = cells.str.replace_all(r"\b\p{Lu}\S*", "").str.count_matches(r"\p{Ll}{2,}")
        return 2 * (looks_like_several(cells) & (names < 3)).sum() > cells.count()

    if "actor" in missing and not people:
        found["actor"] += only(are_casts, NOT_CAST)
    if "title" in missing:
        found["title"] += only(lambda cells: mostly(cells, TITLE_WITH_YEAR), NOT_CAST)
    dated = any(mostly(head[str(n)], TITLE_WITH_YEAR) for n in found["title"][:1])
    if "year" in missing and not dated:
        pattern = rf"^\(?{YEAR}(?:\.0|\)|-\d\d-\d\d.*)?$"
        found["year"] += only(
            lambda cells: cells.str.contains(pattern).sum() > 0.9 * cells.count(), NOT_RELEASE
        )
