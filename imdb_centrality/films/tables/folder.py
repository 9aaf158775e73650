"""A folder of tables, each of credits, films or people. Tables of one kind are stacked.

Nothing is joined here: each table is staged under its ids, as IMDb's dumps are, and SQL joins them.
This module only finds which column holds those ids.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import polars as pl

from imdb_centrality import options as o
from imdb_centrality.errors import CentralityError
from imdb_centrality.films.tables.columns import candidate_columns, choose_columns, is_of_others
from imdb_centrality.films.tables.parts import Part, part_of, stacked
from imdb_centrality.films.tables.query import identifier, on_stacked
from imdb_centrality.films.tables.sheets import Sheet, TableError, WayOut
from imdb_centrality.films.tables.vocabulary import is_plural_heading
from imdb_centrality.output.message import Message, Text
from imdb_centrality.output.words import counted, listed
from imdb_centrality.text import containers
from imdb_centrality.text.dialect import no_column
from imdb_centrality.text.file import COMPRESSED_ENDINGS

_ENDINGS = tuple(
    ending + packed
    for ending in (".csv", ".tsv", ".txt", ".json", ".jsonl", ".ndjson", ".parquet")
    for packed in ("", *COMPRESSED_ENDINGS)
)
_NEEDS = "A film table needs an actor or a cast, a title and a year."
_PEOPLE = ("actor", "actress", "numbered", "family", "actor_id", "person_key")
_FACTS = ("genres", "votes", "countries")
_MAX_DEPTH = 3


class Tables(NamedTuple):
    credits: Part
    films: Sequence[Part] = ()
    people: Sequence[Part] = ()


def table_files(folder: Path, unpacker: containers.Unpacker, depth: int = 0) -> list[Path]:
    """The tables in a folder or, if it has none itself, in the folders and containers within it."""
    entries = [
        entry
        for entry in sorted(folder.iterdir())
        if not entry.name.lower().startswith((".", "~$", "__macosx", "readme", "licen"))
    ]
    tables = [e for e in entries if e.name.lower().endswith(_ENDINGS) or e in unpacker.converted]
    if (tables := list(filter(Path.is_file, tables))) or depth == _MAX_DEPTH:
        return tables
    for entry in entries:
        is_packed = entry.suffix.lower() in containers.ENDINGS and containers.is_container(entry)
        if is_packed or entry.is_dir():
            inner = unpacker.folder_of(entry) if is_packed else entry
            tables += table_files(inner, unpacker, depth + 1)
    return tables


def _one_table(sheet: Sheet, named: Mapping[str, str]) -> Part:
    part = part_of(choose_columns(sheet, named, alone=True))
    for needed in ("actor", "title", "year"):
        if needed not in part:
            raise TableError(_no_column(sheet, needed, _NEEDS), needs_guesses=True)
    return part


def _no_column(sheet: Sheet, heading: str, advice: Text) -> Text:
    if not sheet.has_headings:
        return (
            f"{sheet.where}: the headings are missing, as the first line is a row like the others. "
            f"Until it has some, its columns are called {listed(sheet.headings, most=30)}. "
            + advice
        )
    if sheet.unit != "object":
        return no_column(heading, sheet.headings, sheet.where, advice).message
    keys = ", ".join(key[:30] for key in sheet.headings[:30]) or "it has none"
    return f"{sheet.name} is JSON with no {heading!r} among its keys ({keys}). " + advice


def arrange(sheets: Sequence[Sheet], named: Mapping[str, str]) -> Tables:
    _check_named(sheets, named)
    if len(sheets) == 1:
        return Tables(_one_table(sheets[0], named))
    kinds: dict[str, list[Part]] = defaultdict(list)
    for sheet in sheets:
        found, _ = candidate_columns(sheet, named)
        if any(found[field] for field in (*_PEOPLE, "title", *_FACTS)):
            part = part_of(choose_columns(sheet, named, alone=False))
            kinds[_kind(part)].append(part)
    links = kinds["credits"] or ([] if kinds["complete"] else kinds["crew"])
    if links:
        tables = _joined(links, kinds)
        if not any("year" in part for part in tables.films):
            raise TableError(
                f"{links[0].sheets[0].name} has credits, but no table beside it gives a title and "
                f"a year for the ids in {links[0].headings['title_id'][0]!r}. "
                + Message("If one knows them by another heading, give {}.", o.COLUMN["title_id"]),
                needs_guesses=True,
            )
    elif kinds["complete"]:
        tables = Tables(_stack(kinds["complete"]))
        tables = tables._replace(people=_joinable(tables.credits, "actor_id", kinds["people"]))
    elif kinds["by title"] and any("year" in part for part in kinds["films"]):
        tables = _joined_by_title(kinds)
    elif len({tuple(sheet.headings) for sheet in sheets}) == 1:  # Guess columns from values.
        tables = Tables(stacked([_one_table(sheet, named) for sheet in sheets]))
    else:
        fault = f"No table in {Path(sheets[0].name).parent} says who is in which film. {_NEEDS}"
        raise TableError(fault, needs_guesses=True)
    return tables


def _kind(part: Part) -> str:
    """Classify a table, and give its id column the standard name.

    complete   credits with titles and years      films    titles
    credits    credits with film ids              facts    genres, votes or countries, by film id
    by title   credits with only titles           people   people with no films
    crew       credits in a file named for crew   other    nothing of use
    """
    if "person_key" in part and "actor_id" not in part and "year" not in part:
        part.copy_column("person_key", "actor_id")
    if "year" in part and "title" in part:
        return "complete" if "actor" in part or "actor_id" in part else "films"
    if "actor" not in part and "actor_id" not in part:
        return "films" if "title" in part else _reduce_to_facts(part)
    others = is_of_others(Path(part.sheets[0].name).name)
    repeated = [key for key in part.keys if part.rows[key].drop_nulls().is_duplicated().any()]
    several = part.is_wide or any(map(is_plural_heading, part.headings.get("actor", ())))
    if "title_id" not in part and part.keys and (repeated or several or "title" in part):
        part.copy_column([*repeated, *part.keys][0], "title_id")
    if "title_id" in part:
        if not others:
            return "credits"
        return "crew" if "role" in part else "other"
    if others:
        return "other"
    return "by title" if "title" in part else "people"


def _reduce_to_facts(part: Part) -> str:
    """Keep only the columns that are facts about films, and return the table's kind.

    Votes with several rows for a film are of reviews, and countries beside a year are of releases.
    """
    ids = [part.rows[key] for key in ("title_id", *part.keys) if key in part]
    if not any(column.drop_nulls().is_unique().all() for column in ids):
        part.drop_columns("votes")
    if "year" in part:
        part.drop_columns("countries")
    part.drop_columns("year", "type", "adult")
    return "facts" if any(fact in part for fact in _FACTS) else "other"


def _joined(links: list[Part], kinds: dict[str, list[Part]]) -> Tables:
    credits = _stack(links)
    films = _joinable(credits, "title_id", kinds["films"] + kinds["complete"])
    films += _joinable(credits, "title_id", kinds["facts"])
    return Tables(credits, films, _joinable(credits, "actor_id", kinds["people"]))


def _joined_by_title(kinds: dict[str, list[Part]]) -> Tables:
    """With no ids, a film is known by its title, and a person by their name."""
    credits = _stack(kinds["by title"])
    films = stacked([part for part in kinds["films"] if "year" in part])
    title = pl.col("title").str.strip_chars()
    named = films.rows.filter(title.is_in(credits.rows["title"].str.strip_chars().implode()))
    titles = named.select(title, pl.col("year").str.strip_chars()).unique()["title"]
    if len(repeated := titles.filter(titles.is_duplicated()).unique().sort()):
        own, its = (identifier(part.headings["title"][0]) for part in (credits, films))
        table = identifier(films.sheets[0].table)
        unique = f"from {table} qualify count(*) over (partition by {its}) = 1"
        sql = (
            f"select c.* exclude ({own}), f.{its} as title, "
            f"f.{identifier(films.headings['year'][0])} as year "
            f"from {identifier(credits.sheets[0].table)} c "
            f"join ({unique}) f on c.{own} = f.{its}"
        )
        raise TableError(
            f"{credits.name} knows films by title alone, but {films.name} has several films under "
            f"{counted(len(repeated), 'title')}, such as {repeated[0][:60]!r}. Give both tables a "
            "column of ids.",
            WayOut("leave those films out", [o.SQL.of(sql)]),
        )
    for part in (credits, films):
        part.copy_column("title", "title_id")
    if "actor_id" in credits:
        return Tables(credits, [films], _joinable(credits, "actor_id", kinds["people"]))
    lives = [part for part in kinds["people"] if "born" in part or "died" in part]
    return Tables(credits, [films], [part for part in lives if "actor_id" not in part])


def _joinable(credits: Part, id: str, parts: Sequence[Part]) -> list[Part]:
    """Stack the parts that share ids with the credits, each keyed by its best matching column."""
    if not parts or id not in credits:
        return []
    wanted = credits.rows[id].unique().str.strip_chars().implode()
    alike = defaultdict(list)
    for part in parts:
        alike[frozenset(part.sheets[0].headings)].append(part)
    sharing = []
    for part in map(stacked, alike.values()):
        keys = [key for key in (id, *part.keys) if key in part]
        shared = {
            key: part.rows[key].drop_nulls().unique().str.strip_chars().is_in(wanted).sum()
            for key in keys
        }
        if any(shared.values()):
            part.copy_column(max(shared, key=shared.__getitem__), id)
            sharing.append(part)
    return sharing


def _stack(parts: Sequence[Part]) -> Part:
    """Stack credits, unless they identify people or films differently, and so would double them."""

    def key_signature(part: Part) -> tuple[object, ...]:
        titles = [heading.lower() for heading in part.headings.get("title", ())]
        return "actor_id" in part, "title_id" in part, part.is_wide, titles

    for part in parts:
        if key_signature(part) != key_signature(parts[0]):
            raise TableError(
                f"{parts[0].sheets[0].name} and {part.name} both have credits, but not the same "
                "headings. Put each kind in a folder of its own, or stack them with "
                + Message("{}.", o.SQL),
                WayOut("read the first alone", [on_stacked(parts[0].sheets, "*")]),
            )
    return stacked(parts)


def _check_named(sheets: Sequence[Sheet], named: Mapping[str, str]) -> None:
    settled = {field for sheet in sheets for field in candidate_columns(sheet, named)[1]}
    for field in named.keys() - settled:
        advice = Message("Check {}.", o.COLUMN[field])
        raise CentralityError(_no_column(sheets[0], named[field], advice))
