"""Which column holds each field: the one that an option names, or else the best fitting one."""

import re
from collections.abc import Callable, Mapping

import polars as pl

from imdb_centrality.errors import CentralityError
from imdb_centrality.films.tables import vocabulary
from imdb_centrality.films.tables.casts import looks_like_several
from imdb_centrality.films.tables.sheets import YEAR_MARK, Sheet
from imdb_centrality.films.tables.vocabulary import blanks_to_null, is_sure, mostly
from imdb_centrality.text.dialect import heading_key, position_of
from imdb_centrality.text.file import MAX_LINE

Positions = dict[str, list[int]]
TITLE_WITH_YEAR = rf"^(.*?)\s*{YEAR_MARK}\s*$"
YEAR = r"\b(?:18|19|20)\d\d"
_ONLY_A_YEAR = rf"^\(?{YEAR}(?:\.0|\)|-\d\d-\d\d.*)?$"
_BOOLEAN = r"(?i)^\s*(?:[01](?:\.0)?|true|false|yes|no|y|n)\s*$"
_NUMBER = rf"{_BOOLEAN}|^[\d\s.,/★☆*]+$"
# Whether the cells agree with a heading that names this field.
AGREES: dict[str, Callable[[pl.Series], bool]] = {
    "role": lambda cells: vocabulary.mostly_in_vocabulary("roles", cells),
    "type": lambda cells: vocabulary.mostly_in_vocabulary("types", cells),
    "adult": lambda cells: mostly(cells, _BOOLEAN),
    "votes": lambda cells: mostly(blanks_to_null(cells), r"\d"),
    "countries": lambda cells: mostly(blanks_to_null(cells), r"\pL\pL"),
}
# Columns of other people, and of other things that have names.
_NOT_CAST = re.compile(
    "crew|direct|writ|produc|compos|cinematog|edit|music|charact|critic|review|rating|award"
    "|genre|keyword|tag|theme|compan|studio|countr|locat|langu|plot|descr|overview|summary"
)
_NOT_RELEASE = re.compile("birth|born|death|died|end|added|award|ceremony|watch|updat|creat")


def is_of_others(file: str) -> bool:
    """Whether a table's name says that its people are no cast, as "directors.csv" does."""
    return bool(_NOT_CAST.search(file.lower().replace("credit", ""))) and "cast" not in file.lower()


def may_hold(field: str, heading: str) -> bool:
    """Whether a heading leaves room for this field, as "director" does not for the actor."""
    others = {"actor": _NOT_CAST, "title": _NOT_CAST, "year": _NOT_RELEASE}
    return field not in others or not others[field].search(heading_key(heading))


def candidate_columns(sheet: Sheet, named: Mapping[str, str]) -> tuple[Positions, set[str]]:
    """The positions that may hold each field, and the fields that an option has settled."""
    given = {field: _named_positions(field, heading, sheet) for field, heading in named.items()}
    given = {field: found for field, found in given.items() if found or not named[field]}
    taken = {position for found in given.values() for position in found}
    usual = vocabulary.candidates(sheet.headings)
    free = {field: [n for n in found if n not in taken] for field, found in usual.items()}
    # A title may hold the year as well, or serve as the id.
    shared = given.get("year", []) + given.get("title_id", [])
    free["title"] = free["title"] or [n for n in usual["title"] if n in shared]
    return free | given, {*given}


def choose_columns(
    sheet: Sheet, named: Mapping[str, str], *, alone: bool
) -> tuple[Positions, pl.DataFrame]:
    """The columns of the fields that are found, and their cells. Only `actor` and `key` may have
    several. A sheet that is `alone` has no other table to be joined to.
    """
    found, settled = candidate_columns(sheet, named)
    if alone:
        _guess_from_values(sheet, found, settled)
    wanted = sorted({position for positions in found.values() for position in positions})
    needed = [found[field][0] for field in ("actor", "title", "year", *settled) if found[field]]
    cells = sheet.read(wanted, needed or wanted, None)
    too_long = pl.any_horizontal(False, pl.col(pl.String).str.len_bytes() > MAX_LINE)
    if len(lines := cells.filter(too_long)["line"]):
        fault = f"{sheet.at(lines[0])}: a cell is longer than the limit of 1 MiB."
        raise CentralityError(f"{fault} Give such a cast one row a credit.")

    keys = list(map(heading_key, sheet.headings))
    for field in ("votes", "countries"):  # No credit depends on these, so a repeat is no error.
        found[field] = [n for n in found[field] if keys.count(keys[n]) == 1]
    chosen = {field: positions[:1] for field, positions in found.items()}
    for field in AGREES.keys() - settled:
        chosen[field] = [n for n in found[field] if AGREES[field](cells[str(n)])][:1]
    years = (n for n in found["year"] if len(found["year"]) > 1 and mostly(cells[str(n)], YEAR))
    chosen["year"] = [*years, *found["year"]][:1]
    chosen |= {"key": [] if "title_id" in settled else found["key"], "actor": found["actor"]}
    if "actor" not in settled:
        chosen["actor"] = _actor_positions(sheet, found, cells)
        chosen |= _title_by_name(sheet, found, chosen, alone)
    if chosen["actor"] or not (chosen["given"] and chosen["family"]):
        chosen |= {"given": [], "family": []}
    del chosen["actress"], chosen["numbered"]
    for n in (n for field in (*vocabulary.FIELDS, "given", "family") for n in chosen[field]):
        position_of(sheet.headings[n], sheet.headings, sheet.where)  # It refuses a repeated one.
    return {field: positions for field, positions in chosen.items() if positions}, cells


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
    sure = [n for n in found["actor"] if is_sure("actor", sheet.headings[n])]
    single, numbered, actresses = (
        [n for n in found[field] if n in sure or not mostly(cells[str(n)], _NUMBER)]
        for field in ("actor", "numbered", "actress")
    )
    bare = [n for n in single if heading_key(sheet.headings[n]) == "name"]
    titled = any(is_sure("title", sheet.headings[n]) for n in found["title"])
    if bare and titled and single[0] not in sure:
        single = bare  # Beside a title, a name is a person's.
    elif numbered and single == bare:
        single = []
    # A row with an id has one person. Beside a full cast, numbered columns only repeat part of it.
    has_full_cast = single and numbered and vocabulary.is_plural_heading(sheet.headings[single[0]])
    if has_full_cast or (single and found["actor_id"]):
        return single[:1]
    return [*single[:1], *actresses[:1], *numbered]


def _guess_from_values(sheet: Sheet, found: Positions, settled: set[str]) -> None:
    """Where no heading suits a required field, take the only column whose values suit it."""

    def guess(field: str, fits: Callable[[pl.Series], bool]) -> None:
        if not found[field] and field not in settled:
            taken = {position for positions in found.values() for position in positions}
            free = [n for n, name in enumerate(sheet.names) if may_hold(field, name)]
            fit = [n for n in free if n not in taken and fits(sheet.head[sheet.names[n]])]
            found[field] = fit if len(fit) == 1 else []

    def are_casts(cells: pl.Series) -> bool:
        names = cells.str.replace_all(r"\b\p{Lu}\S*", "").str.count_matches(r"\p{Ll}{2,}")
        return 2 * (looks_like_several(cells) & (names < 3)).sum() > cells.count()

    def are_years(cells: pl.Series) -> bool:
        return cells.str.contains(_ONLY_A_YEAR).sum() > 0.9 * cells.count()

    if not any(found[field] for field in ("numbered", "actress", "family")):
        guess("actor", are_casts)
    guess("title", lambda cells: mostly(cells, TITLE_WITH_YEAR))
    if not any(mostly(sheet.head[sheet.names[n]], TITLE_WITH_YEAR) for n in found["title"][:1]):
        guess("year", are_years)
