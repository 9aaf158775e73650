"""People whom a table knows by name alone: one may have several spellings, and several one name."""

import html
from collections import defaultdict
from collections.abc import Sequence
from html.entities import html5
from itertools import count, pairwise
from typing import NamedTuple

import polars as pl

from imdb_centrality.films.staging import Count, Staging
from imdb_centrality.output.words import counted
from imdb_centrality.store import duck

# In years. A career that is longer than the first, with a gap above the second, is two people's.
_LONGEST_CAREER, _LONGEST_GAP = 75, 20
_FAR_FUTURE = 2100  # Such a year is mistyped or a stunt, and says nothing of a career.
_ENTITY = r"&(?:#[0-9]{1,7}|#[xX][0-9a-fA-F]{1,6}|[A-Za-z0-9]+);"
_APOSTROPHES = "[’‘ʼʻ`´′]"
_NUMERALS = {"M": 1000, "CM": 900, "D": 500, "CD": 400, "C": 100, "XC": 90, "L": 50, "XL": 40}
_NUMERALS |= {"X": 10, "IX": 9, "V": 5, "IV": 4, "I": 1}


class _Mention(NamedTuple):
    """A row that has the name."""

    rowid: int
    born: int | None
    year: int  # Of the film. It is 0 unless the row is a credit that is kept.


def identify_people(staging: Staging) -> None:
    """Merge the spellings of each name, and split the names that are plainly of several people."""
    if (spellings := _doubtful(staging.query("credits/spellings"))).is_empty():
        return
    with duck.registered(staging.connection, "doubtful", spellings.select("spelling", "name")):
        rows = staging.query("credits/mentions")
    mentions = defaultdict(list)
    for name, *mention in rows.iter_rows():
        mentions[name].append(_Mention(*mention))
    taken = {*staging.query("credits/numbered_ids")["id"]}
    identities: list[tuple[int, str | None, str]] = []
    split = []
    for name, found in mentions.items():
        people = _people(found)
        numbered = (f"{name} ({_roman(number)})" for number in count(1))
        ids = [name] if len(people) == 1 else (id for id in numbered if id not in taken)
        id_of = {row: id for person, id in zip(people, ids, strict=False) for row in person}
        identities += [(row.rowid, id_of.get(row), name) for row in found]
        if len(people) > 1:
            split.append(name)
    schema = {"position": pl.Int64, "id": pl.String, "name": pl.String}
    staging.take("credits/identities", pl.DataFrame(identities, schema, orient="row"))

    credited = spellings.filter(pl.col("credits") > 0)
    if merged := len(credited) - credited["name"].n_unique():
        staging.counts.append(Count("names", "another spelling of a name: merged", merged))
    if split:
        staging.counts.append(Count("names", "of several people: split", len(split)))
        staging.notes.append(
            f"Split {counted(len(split), 'name')} whose years of birth or of films are not one "
            f"person's, starting with {split[0][:60]!r}. The ids end in (I), (II) and so on."
        )


def entities_in(cells: pl.Series) -> list[str]:
    """The HTML entities that occur, such as `&apos;`."""
    marked = cells.filter(cells.str.contains("&", literal=True))
    found = marked.str.extract_all(_ENTITY).explode().drop_nulls().unique()
    return [entity for entity in found if entity[1] == "#" or entity[1:] in html5]


def _doubtful(spellings: pl.DataFrame) -> pl.DataFrame:
    """The spellings that may have to be merged or split, each with the `name` to show for it."""
    text = spellings["spelling"]
    if entities := entities_in(text):
        text = text.str.replace_many(entities, list(map(html.unescape, entities)))
        text = text.str.replace_all(r"\s", " ").str.strip_chars().str.normalize("NFC")
    key = text.str.to_lowercase().str.replace_all(_APOSTROPHES, "'")
    is_long = pl.col("last_year") - pl.col("first_year") > _LONGEST_CAREER
    has_variants, plain = pl.col("has_variants"), pl.col("plain")
    doubtful = spellings.with_columns(key=key, plain=text, has_variants=key.is_duplicated()).filter(
        has_variants | is_long | pl.col("births_differ")
    )
    # Of spellings that are as common, one with both capitals and small letters is shown.
    commonest = plain.sort_by(
        ["uses", plain.str.contains(r"\p{Lu}") & plain.str.contains(r"\p{Ll}"), plain],
        descending=[True, True, False],
    ).first()
    return (
        doubtful.filter(pl.col("credits").sum().over("key") > 0)
        .with_columns(uses=pl.col("credits").sum().over("plain"))
        .with_columns(name=pl.when(has_variants).then(commonest.over("key")).otherwise("spelling"))
    )


def _people(mentions: Sequence[_Mention]) -> list[list[_Mention]]:
    """Group one name's rows by person, in order of debut."""
    credits = sorted((row for row in mentions if row.year), key=lambda row: row.year)
    people = [part for person in _split_by_birth(credits) for part in _split_by_career(person)]
    people.sort(key=lambda person: person[0].year)
    # Other rows, such as those of a table of people, go to a person if born by that one's debut.
    others = [row for row in mentions if not row.year]
    for person in people:
        births = [row.born for row in person if row.born]
        births = births or [row.born for row in others if row.born and row.born <= person[0].year]
        born = max(births, default=None)
        person += [row for row in others if row.born == born or (len(people) == 1 and not row.born)]
        others = [row for row in others if row.born != born]
    return people


def _split_by_birth(credits: list[_Mention]) -> list[list[_Mention]]:
    """A credit with no year of birth goes to the person, born by then, with the nearest film."""
    dated = {(row.born, row.year) for row in credits if row.born}

    def nearest(year: int) -> int:
        return min(((born > year, abs(its - year), born) for born, its in dated), default=(0,))[-1]

    people = defaultdict(list)
    for row in credits:
        people[row.born or nearest(row.year)].append(row)
    return [people[born] for born in sorted(people)]


def _split_by_career(credits: list[_Mention]) -> list[list[_Mention]]:
    """Split credits, sorted by year, at their longest gap if one career could not span them."""
    years = [row.year for row in credits if row.year < _FAR_FUTURE]
    if years and years[-1] - years[0] > _LONGEST_CAREER:
        gaps = [after - before for before, after in pairwise(years)]
        if max(gaps) > _LONGEST_GAP:
            cut = gaps.index(max(gaps)) + 1
            return [credits[:cut], credits[cut:]]
    return [credits]


def _roman(number: int) -> str:
    numeral = ""
    for letters, value in _NUMERALS.items():
        times, number = divmod(number, value)
        numeral += letters * times
    return numeral
