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
from imdb_centrality.films.tables.columns import YEAR, candidate_columns, is_of_others, may_hold
from imdb_centrality.films.tables.parts import Part, part_of, stacked
from imdb_centrality.films.tables.query import identifier, on_stacked
from imdb_centrality.films.tables.sheets import Sheet, TableError, WayOut
from imdb_centrality.films.tables.vocabulary import is_plural_heading, mostly
from imdb_centrality.output.message import Message, Text
from imdb_centrality.output.words import counted, listed
from imdb_centrality.text import containers
from imdb_centrality.text.dialect import no_column
from imdb_centrality.text.file import COMPRESSED_ENDINGS

_PLAIN_ENDINGS = (".csv", ".tsv", ".txt", ".json", ".jsonl", ".ndjson", ".parquet")
_ENDINGS = tuple(plain + packed for plain in _PLAIN_ENDINGS for packed in ("", *COMPRESSED_ENDINGS))
_NO_TABLES = (".", "~$", "__macosx", "readme", "licen")  # How the names of such files start.
_NEEDS = "A film table needs an actor or a cast, a title and a year."
_PEOPLE = ("actor", "actress", "numbered", "family", "actor_id", "person_key")
_FACTS = ("genres", "votes", "countries")
_MAX_DEPTH = 3


class Tables(NamedTuple):
    credits: Part
    films: Sequence[Part] = ()
    people: Sequence[Part] = ()

    @property
    def parts(self) -> list[Part]:
        return [self.credits, *self.films, *self.people]


def table_files(folder: Path, unpacker: containers.Unpacker, depth: int = 0) -> list[Path]:
    """The tables in a folder or, if it has none itself, in the folders and containers within it."""
    entries = [e for e in sorted(folder.iterdir()) if not e.name.lower().startswith(_NO_TABLES)]
    tables = [e for e in entries if e.name.lower().endswith(_ENDINGS) or e in unpacker.converted]
    if (tables := list(filter(Path.is_file, tables))) or depth == _MAX_DEPTH:
        return tables
    for entry in entries:
        is_packed = entry.suffix.lower() in containers.ENDINGS and containers.is_container(entry)
        if is_packed or entry.is_dir():
            inner = unpacker.folder_of(entry) if is_packed else entry
            tables += table_files(inner, unpacker, depth + 1)
    return tables


def arrange(sheets: Sequence[Sheet], named: Mapping[str, str]) -> Tables:
    candidates = [candidate_columns(sheet, named) for sheet in sheets]
    for field in named:
        if not any(field in settled for _, settled in candidates):
            advice = Message("Check {}.", o.COLUMN[field])
            raise CentralityError(_no_column(sheets[0], named[field], advice))
    kinds: dict[str, list[Part]] = defaultdict(list)
    for sheet, (found, _) in zip(sheets, candidates, strict=True):
        if len(sheets) > 1 and any(found[field] for field in (*_PEOPLE, "title", *_FACTS)):
            part = part_of(sheet, named, alone=False)
            kinds[_kind(part)].append(part)
    if links := kinds["credits"] or ([] if kinds["complete"] else kinds["crew"]):
        return _joined_by_id(_stack(links), kinds)
    if kinds["complete"]:
        credits = _stack(kinds["complete"])
        return Tables(credits, [], _joinable(credits, "actor_id", kinds["people"]))
    if kinds["by title"] and (dated := [part for part in kinds["films"] if "year" in part]):
        return _joined_by_title(_stack(kinds["by title"]), stacked(dated), kinds["people"])
    if len({tuple(sheet.headings) for sheet in sheets}) == 1:
        return Tables(stacked([_one_table(sheet, named, sheets) for sheet in sheets]))
    fault = f"No table in {Path(sheets[0].name).parent} says who is in which film. {_NEEDS}"
    raise TableError(fault, needs_guesses=True)


def _one_table(sheet: Sheet, named: Mapping[str, str], alike: Sequence[Sheet]) -> Part:
    part = part_of(sheet, named, alone=True)
    if not (missing := [field for field in ("actor", "title", "year") if field not in part]):
        return part
    ways_out, years = [], (own for name, own in sheet.head.items() if may_hold("year", name))
    if missing == ["year"] and not any(mostly(own, YEAR) for own in years):
        ways_out = [WayOut("give all films one year", [on_stacked(alike, "*, 2000 as year")])]
    raise TableError(_no_column(sheet, missing[0], _NEEDS), *ways_out, needs_guesses=True)


def _no_column(sheet: Sheet, heading: str, advice: Text) -> Text:
    if not sheet.has_headings:
        advice = "Its own headings are missing, as the first line is a row like the rest. " + advice
    if sheet.unit == "object":
        keys = listed([key[:30] for key in sheet.headings], most=30) or "it has none"
        return f"{sheet.name} is JSON with no {heading!r} among its keys ({keys}). " + advice
    return no_column(heading, sheet.headings, sheet.where, advice)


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
    if others:
        return "crew" if "title_id" in part and "role" in part else "other"
    if "title_id" in part:
        return "credits"
    return "by title" if "title" in part else "people"


def _reduce_to_facts(part: Part) -> str:
    """Keep only the columns that are facts about films, and return the table's kind.

    Votes with several rows for a film are of reviews, and countries beside a year are of releases.
    """
    if not any(ids.drop_nulls().is_unique().all() for ids in part.select("title_id", *part.keys)):
        part.drop_columns("votes")
    if "year" in part:
        part.drop_columns("countries")
    part.drop_columns("year", "type", "adult")
    return "facts" if any(fact in part for fact in _FACTS) else "other"


def _joined_by_id(credits: Part, kinds: dict[str, list[Part]]) -> Tables:
    films = _joinable(credits, "title_id", kinds["films"] + kinds["complete"])
    if not any("year" in part for part in films):
        raise TableError(
            f"{credits.name} has credits, but no table beside it gives a title and a year for the "
            f"ids in {credits.headings['title_id'][0]!r}. "
            + Message("If one knows them by another heading, give {}.", o.COLUMN["title_id"]),
            needs_guesses=True,
        )
    films += _joinable(credits, "title_id", kinds["facts"])
    return Tables(credits, films, _joinable(credits, "actor_id", kinds["people"]))


def _joined_by_title(credits: Part, films: Part, people: list[Part]) -> Tables:
    """With no ids, a film is known by its title, and a person by their name."""
    title = pl.col("title").str.strip_chars()
    named = films.rows.filter(title.is_in(credits.rows["title"].str.strip_chars().implode()))
    titles = named.select(title, pl.col("year").str.strip_chars()).unique()["title"]
    if len(repeated := titles.filter(titles.is_duplicated()).unique().sort()):
        c, f = (identifier(part.sheets[0].table) for part in (credits, films))
        own, its = (identifier(part.headings["title"][0]) for part in (credits, films))
        sql = (
            f"select c.* exclude ({own}), f.{its} as title, "
            f"f.{identifier(films.headings['year'][0])} as year from {c} c join "
            f"(from {f} qualify count(*) over (partition by {its}) = 1) f on c.{own} = f.{its}"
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
        return Tables(credits, [films], _joinable(credits, "actor_id", people))
    lives = [part for part in people if "born" in part or "died" in part]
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
        keys = {own.name: own.unique().str.strip_chars() for own in part.select(id, *part.keys)}
        shared = {key: ids.is_in(wanted).sum() for key, ids in keys.items()}
        if any(shared.values()):
            part.copy_column(max(shared, key=shared.__getitem__), id)
            sharing.append(part)
    return sharing


def _stack(parts: Sequence[Part]) -> Part:
    """Stack credits, unless they identify people or films differently, and so would double them."""
    kinds = {}
    for part in parts:
        title = str(part.headings.get("title")).lower()
        kinds["actor_id" in part, "title_id" in part, part.is_wide, title] = part.name
    if len(kinds) > 1:
        fault = f"{listed([*kinds.values()])} have credits, but not the same headings."
        raise TableError(f"{fault} Put each kind in a folder of its own, or stack them by a query.")
    return stacked(parts)
