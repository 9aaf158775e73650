"""The ways out of a refusal: options that are tried on a sample, and printed only if they work.

A check offers those that suit its fault. Unknown columns and joins are guessed from the values.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain, islice, permutations, product

import polars as pl

from imdb_centrality import options as o
from imdb_centrality.errors import CentralityError
from imdb_centrality.films.options import ReadOptions
from imdb_centrality.films.staging import Staging
from imdb_centrality.films.tables import columns as c
from imdb_centrality.films.tables.credits import stage_tables
from imdb_centrality.films.tables.query import describe_tables, identifier, query_result
from imdb_centrality.films.tables.sheets import Sheet, TableError, WayOut
from imdb_centrality.films.tables.vocabulary import ACTING, CREW, mostly
from imdb_centrality.output.message import Message, together
from imdb_centrality.output.words import listed
from imdb_centrality.store import duck
from imdb_centrality.text.dialect import heading_key

_MOST_GUESSES, _MOST_TABLES, _MOST_COLUMNS = 6, 12, 60  # A trial takes a third of a second or more.
_NAME = r"\p{Lu}[\pL'’.-]*,?(?: \p{Lu}[\pL'’.-]*)+"
_VALUES = {
    "actor": rf"^\W*{_NAME}",
    "title": r"^[^/{\[]{0,100}(?:\pL{4}|\pL \S|\pL{2}$)[^/]{0,100}$",  # No id, address or plot.
    "year": rf"^\W*(?:\w{{1,9}}\W+){{0,2}}{c.YEAR}\b.{{0,20}}$",
    "genres": r"(?i)^.{0,60}\b(drama|comed|action|documentar|horror|thriller).{0,60}$",
}


def stage_or_advise(sheets: Sequence[Sheet], reading: ReadOptions, staging: Staging) -> None:
    """Stage the tables, unless a check fails, or one that is left out has more credits."""
    samples = [sheet.sample() for sheet in sheets]
    guesses = _guesses(samples, reading.columns)
    try:
        unused = {sheet.table for sheet in stage_tables(sheets, reading, staging)}
    except TableError as error:
        ways = chain(islice(guesses, _MOST_GUESSES if error.needs_guesses else 0), error.ways_out)
        for *_, offer in _working(ways, samples, reading, staging):
            raise CentralityError(error.message + offer) from error
        no_cast = Message(
            " As far as the values tell, there is no cast here with titles and years. If other "
            "tables go with these, give their folder. Or name the columns with {}, {} and {}.",
            *(o.COLUMN["actor"], o.COLUMN["title"], o.COLUMN["year"]),
        )
        fault = error.message + (no_cast if error.needs_guesses else "")
        form = "select A as actor, B as title, C as year from T1 join T2 on X = Y"
        advice = Message(" {} takes a query of this form: {}. ", o.SQL, form)
        raise CentralityError(fault + advice + describe_tables(samples)) from error
    if unused and not reading.columns:
        others = islice((way for way in guesses if way.people_table in unused), _MOST_GUESSES)
        for way, credits, offer in _working(others, samples, reading, staging):
            if credits > staging.query("credits/trial")["credits"].sum():
                doubt = f"{way.people_table} seems to have more credits than the headings point to."
                raise CentralityError(f"{doubt} If not, move it out of the source." + offer)


def _working(
    ways: Iterator[WayOut], samples: Sequence[Sheet], reading: ReadOptions, staging: Staging
) -> Iterator[tuple[WayOut, int, Message]]:
    """Each way in which the samples pass every check, with its credits and the offer to print."""
    for way in ways:
        changed = replace(reading, sql=None).with_settings(way.settings)
        if (reading.sql and changed.sql) or len(dict(way.settings)) < len(way.settings):
            continue  # No option can be given twice.
        try:
            with duck.connect(threads=1) as connection:
                trial = Staging(connection, staging.scratch, staging.filter, None, lambda _: None)
                sheets = [query_result(samples, changed, trial)] if changed.sql else samples
                stage_tables(sheets, changed, trial)
                results = trial.query("credits/trial").rows()
        except CentralityError as error:  # A check may ask for one more option.
            more = error.ways_out if isinstance(error, TableError) else ()
            yield from _working(map(way.followed_by, more), samples, reading, staging)
            continue
        for credits, has_casts, title, year, cast in results:
            if has_casts or not way.people_table:  # A guess must give casts.
                names = listed([repr(name[:40]) for name in cast], most=3)
                offer = f" To {way.purpose}, as in {title[:60]!r} ({year}) with {names}, add "
                yield way, credits, offer + Message("{}.", together(*way.settings))


class _Table:
    """A sample's columns, and those that suit each field."""

    def __init__(self, sheet: Sheet, named: Mapping[str, str]) -> None:
        self.sheet, self.name = sheet, identifier(sheet.table)
        self.cells = dict(islice(sheet.head.items(), _MOST_COLUMNS))
        values = ((name, _values(cells), len(cells)) for name, cells in self.cells.items())
        self.keys = {name: own for name, own, rows in values if len(own) > 0.9 * rows}
        found, _ = c.candidate_columns(sheet, named)
        self.headed = {field: sheet.names[at[0]] for field, at in found.items() if at}
        # The filter and the views need these.
        self.facts = {f: name for f in ("role", "type", "genres") for name in self._suited(f)[:1]}
        self.facts |= {f: name for f, name in self.headed.items() if f in (*c.AGREES, "genres")}
        roles = [name for name, cells in self.cells.items() if mostly(cells, f"{ACTING}|{CREW}")]
        self.people, self.titles, self.years = (
            [name for name in self._suited(field) if name not in (*self.facts.values(), *roles)]
            for field in ("actor", "title", "year")
        )

    def _suited(self, field: str) -> list[str]:
        """The column that is headed as this field, if its values agree; or else any whose do."""
        agree = c.AGREES.get(field) or (lambda cells: mostly(cells, _VALUES[field]))
        fit = [name for name, cells in self.cells.items() if agree(cells)]
        others = [name for name in fit if c.may_hold(field, name)]
        return [self.headed[field]] if self.headed.get(field) in fit else others

    def casts(self, film: str) -> list[list[str]]:
        """The columns in which most names recur with another `film`, and then with most names."""
        # Headings that differ only in a number are of one cast, unless all of the table's do.
        stems, ranked = {name: re.sub(r"\d+", "", name) for name in self.cells}, []
        if len({*stems.values()}) == 1:
            stems = {name: name for name in stems}
        for stem in dict.fromkeys(stems[name] for name in self.people):
            cast = [name for name in stems if stems[name] == stem]
            text = pl.concat_str(map(self.cells.get, cast), separator="|", ignore_nulls=True)
            pairs = pl.select(name=text.str.extract_all(_NAME), film=self.cells[film])
            names = pairs.explode("name").unique()["name"]
            ranked.append(((names.filter(names.is_duplicated()).n_unique(), len(names)), cast))
        return [cast for counts, cast in ranked if counts == max(ranked)[0]]

    def film(self, taken: Sequence[str]) -> dict[str, str]:
        """The columns of the title and, unless the titles have it or none does, of the year."""
        titles = [name for name in self.titles if name not in taken]
        dated = [name for name in titles if mostly(self.cells[name], c.TITLE_WITH_YEAR)]
        for title, year in product([] if dated else titles, self.years):
            pairs = {*zip(self.cells[title], self.cells[year], strict=True)}
            if title != year and self.cells[title].n_unique() > 0.8 * len(pairs):
                return {"title": title, "year": year}  # Few titles have several years.
        return {"title": [*dated, *titles][0]} if dated or (titles and not self.years) else {}

    def key_to(self, other: "_Table", but: str = "") -> tuple[str, str] | None:
        """The column that best refers to the rows of another table, and its column there."""
        found: dict[tuple[str, str], tuple[bool, float]] = {}
        for name in (name for name in self.cells if name != but):
            values, own = _values(cells := self.cells[name][:1000]), heading_key(name)
            for key, keys in other.keys.items():
                # Numbers agree by chance, so there the headings must agree too.
                is_alike = own == heading_key(key) and (own != "id" or len(values) < len(cells))
                is_alike |= heading_key(other.sheet.table)[:4] in own
                if (shared := values & keys) and (is_alike or not "".join(shared).isdecimal()):
                    found[name, key] = is_alike, len(shared) / len(values)
        return max(found, key=found.__getitem__, default=None)

    def column(self, name: str) -> str:
        return f"{self.name}.{identifier(name)}"


def _values(cells: pl.Series) -> set[str]:
    return {*cells.str.strip_chars()} - {None, ""}


def _guesses(samples: Sequence[Sheet], named: Mapping[str, str]) -> Iterator[WayOut]:
    """Likely readings, the likeliest first. `named` are the columns that options have settled."""
    kinds = {tuple(sheet.headings): sheet for sheet in reversed(samples)}
    tables = [_Table(sheet, named) for sheet in islice(reversed(kinds.values()), _MOST_TABLES)]
    if len(tables) == 1 and (table := tables[0]).titles:
        for cast in table.casts([*table.years, *table.titles][0]):
            fields = {"actor": ",".join(cast), **table.film(cast), **table.facts}
            new = [o.COLUMN[f].of(own) for f, own in fields.items() if own != table.headed.get(f)]
            if new and "title" in fields:
                yield WayOut("take the columns that the values suggest", new, table.sheet.table)
    for credits, films in permutations(tables, 2):
        if not c.is_of_others(credits.sheet.table.lower().replace("character", "")):
            yield from _joins(credits, films, tables)


def _joins(credits: _Table, films: _Table, tables: Sequence[_Table]) -> Iterator[WayOut]:
    """The names are in the table of credits itself, or else in a third."""
    if not (film := films.film([])) or not (keys := credits.key_to(films)):
        return
    columns = {field: films.column(name) for field, name in (film | films.facts).items()}
    columns["title_id"] = films.column(keys[1])
    if "role" in credits.facts:
        columns["role"] = credits.column(credits.facts["role"])
    joins = f"{credits.name} join {films.name} on {credits.column(keys[0])} = {columns['title_id']}"

    def way_out(people: _Table, cast: list[str], joins: str, **ids: str) -> WayOut:
        names = ", ".join(map(people.column, cast))
        every = {"actor": f"[{names}]" if cast[1:] else names, **ids, **columns}
        select = ", ".join(f"{column} as {field}" for field, column in every.items())
        query = o.SQL.of(f"select {select} from {joins}")
        return WayOut("join the tables as their values suggest", [query], people.sheet.table)

    for cast in credits.casts(keys[0]):
        yield way_out(credits, cast, joins)
    for third in (table for table in tables if table.people and table not in (credits, films)):
        if ids := credits.key_to(third, but=keys[0]):
            more = f"{joins} join {third.name} on {credits.column(ids[0])} = {third.column(ids[1])}"
            yield way_out(third, third.people[:1], more, actor_id=third.column(ids[1]))
