"""Likely readings of tables whose headings do not tell, by their values, the likeliest first.

None is ever taken unasked. `advice.py` tries them, and offers the first that works.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from itertools import permutations

import polars as pl

from imdb_centrality import options as o
from imdb_centrality.films.tables import columns as c
from imdb_centrality.films.tables.query import column_names, identifier, on_stacked
from imdb_centrality.films.tables.sheets import Sheet, WayOut
from imdb_centrality.films.tables.vocabulary import ACTING, CREW, mostly, mostly_in_vocabulary
from imdb_centrality.text.dialect import heading_key

_MOST_TABLES, _MOST_COLUMNS, _KEYS_COMPARED = 12, 60, 1000
_NAME = r"\p{Lu}[\pL'’.-]*,?(?: \p{Lu}[\pL'’.-]*)+"
_VALUES = {
    "actor": rf"^\W*{_NAME}",
    "title": r"^[^/{\[]{0,100}(?:\pL{4}|\pL \S|\pL{2}$)[^/]{0,100}$",  # No id, address or plot.
    "year": c.ONLY_A_YEAR,
}
_GENRES = r"(?i)^.{0,60}\b(drama|comed|action|documentar|horror|thriller).{0,60}$"
_FACTS = ("role", "genres", "type", "adult", "votes", "countries")


class _Table:
    """A sample's columns, under the names that a query has for them."""

    def __init__(self, sheet: Sheet, named: Mapping[str, str]) -> None:
        self.sheet, self.name, names = sheet, identifier(sheet.table), column_names(sheet)
        self.rows = sheet.head().drop("line", strict=False)[:, :_MOST_COLUMNS]
        self.rows.columns = names[: self.rows.width]
        found, _ = c.candidate_columns(sheet, named)
        self.headed = {field: [names[n] for n in at[:1]] for field, at in found.items()}

    def suited(self, field: str) -> list[str]:
        """The column that is headed as this field, if its values agree; or else any whose do."""
        unless = c.NOT_RELEASE if field == "year" else c.NOT_CAST
        fit = [cells.name for cells in self.rows if mostly(cells, _VALUES[field])]
        by_values = [name for name in fit if not unless.search(heading_key(name))]
        return [name for name in self.headed[field] if name in fit] or by_values

    def casts(self, film: str | None) -> list[list[str]]:
        """The columns in which most names recur with another value of `film`, as actors do; and
        of those, the ones with most names.

        Those whose headings differ only in a number are one cast.
        """
        groups = defaultdict(list)
        for name in self.suited("actor"):
            if not mostly(self.rows[name], f"{ACTING}|{CREW}"):  # Such as "Best Actor".
                groups[re.sub(r"\d+", "", name) if self.sheet.has_headings else name].append(name)

        def counted(cast: list[str]) -> tuple[int, int]:
            names = pl.concat_str(cast, separator="|", ignore_nulls=True).str.extract_all(_NAME)
            pairs = self.rows.select(name=names, film=film or pl.int_range(pl.len()))
            pairs = pairs.explode("name").unique()
            return pairs.filter(pl.col("name").is_duplicated())["name"].n_unique(), len(pairs)

        counts = [(counted(cast), cast) for cast in groups.values()]
        return [cast for count, cast in counts if count == max(counts)[0]]

    def film(self, taken: Sequence[str]) -> dict[str, str]:
        """The columns of the title and, unless the titles have it or none does, of the year."""
        titles = [name for name in self.suited("title") if name not in taken]
        if dated := [name for name in titles if mostly(self.rows[name], c.TITLE_WITH_YEAR)]:
            return {"title": dated[0]}
        for title in titles:
            pairs = {
                year: self.rows.n_unique([title, year]) for year in self.years if year != title
            }
            if not pairs:
                return {"title": title}
            year = min(pairs, key=pairs.__getitem__)
            if self.rows[title].n_unique() > 0.8 * pairs[year]:  # Few titles have several years.
                return {"title": title, "year": year}
        return {}

    def facts(self) -> dict[str, str]:
        """The columns that the filter and the views need, by heading or else by IMDb's words."""
        found = {field: own[0] for field in _FACTS if (own := self.headed[field])}
        for cells in self.rows.drop(*found.values(), strict=False):
            if mostly_in_vocabulary("roles", cells):
                found.setdefault("role", cells.name)
            elif mostly_in_vocabulary("types", cells):
                found.setdefault("type", cells.name)
            elif mostly(cells, _GENRES):
                found.setdefault("genres", cells.name)
        return found

    @cached_property
    def years(self) -> list[str]:
        return self.suited("year")

    @cached_property
    def keys(self) -> dict[str, set[str]]:
        """The values of each column that tells the rows apart."""
        values = {cells.name: {*cells.str.strip_chars()} - {None, ""} for cells in self.rows}
        return {name: own for name, own in values.items() if len(own) > 0.9 * len(self.rows)}

    def key_to(self, other: "_Table", but: str = "") -> tuple[str, str] | None:
        """The column that best refers to the rows of another table, and its column there."""
        found: dict[tuple[str, str], tuple[bool, float]] = {}
        for cells in self.rows.drop(but, strict=False).head(_KEYS_COMPARED):
            values, own = {*cells.str.strip_chars()} - {None, ""}, heading_key(cells.name)
            for key, keys in other.keys.items():
                # Numbers agree by chance, so there the headings must agree too.
                is_alike = own == heading_key(key) and (own != "id" or len(values) < len(cells))
                is_alike |= heading_key(other.sheet.table)[:4] in own
                if (shared := values & keys) and (is_alike or not "".join(shared).isdecimal()):
                    found[cells.name, key] = is_alike, len(shared) / len(values)
        return max(found, key=found.__getitem__, default=None)

    def column(self, name: str) -> str:
        return f"{self.name}.{identifier(name)}"


def guesses(samples: Sequence[Sheet], named: Mapping[str, str]) -> Iterator[WayOut]:
    """`named` are the columns that options have settled."""
    kinds = {tuple(sheet.headings): sheet for sheet in reversed(samples) if len(sheet.head())}
    if len(kinds) == 1:
        yield from _in_one_table(_Table(next(iter(kinds.values())), named), samples)
        return
    tables = [_Table(sheet, named) for sheet in reversed(kinds.values())][:_MOST_TABLES]
    for credits, films in permutations(tables, 2):
        if not c.is_of_others(credits.sheet.table.lower().replace("character", "")):
            yield from _joins(credits, films, tables)


def _in_one_table(table: _Table, samples: Sequence[Sheet]) -> Iterator[WayOut]:
    for cast in table.casts(next(iter(table.years), None)):
        if not (film := table.film(cast)):
            continue
        fields = {"actor": ",".join(cast), **film, **table.facts()}
        settings = [o.COLUMN[f].of(name) for f, name in fields.items() if [name] != table.headed[f]]
        if settings:
            yield WayOut("take the columns that the values suggest", settings, table.sheet.table)
        if not table.years and not table.headed["year"]:
            one_year = [*settings, on_stacked(samples, "*, 2000 as year")]
            yield WayOut("give all films one year, as they have none", one_year, table.sheet.table)


def _joins(credits: _Table, films: _Table, tables: Sequence[_Table]) -> Iterator[WayOut]:
    """The names are in the table of credits itself, or else in a third."""
    if not (film := films.film([])) or not (keys := credits.key_to(films)):
        return
    columns = {field: films.column(name) for field, name in (film | films.facts()).items()}
    columns["title_id"] = films.column(keys[1])
    if role := credits.facts().get("role"):
        columns["role"] = credits.column(role)
    joins = f"{credits.name} join {films.name} on {credits.column(keys[0])} = {columns['title_id']}"

    def way_out(people: _Table, cast: list[str], joins: str, **ids: str) -> WayOut:
        names = ", ".join(map(people.column, cast))
        every = {"actor": f"[{names}]" if cast[1:] else names, **ids, **columns}
        select = ", ".join(f"{column} as {field}" for field, column in every.items())
        query = o.SQL.of(f"select {select} from {joins}")
        return WayOut("join the tables as their values suggest", [query], people.sheet.table)

    for cast in credits.casts(keys[0]):
        yield way_out(credits, cast, joins)
    for people in tables:
        if people not in (credits, films) and (ids := credits.key_to(people, but=keys[0])):
            more = (
                f"{joins} join {people.name} on {credits.column(ids[0])} = {people.column(ids[1])}"
            )
            for name in people.suited("actor")[:1]:
                yield way_out(people, [name], more, actor_id=people.column(ids[1]))
