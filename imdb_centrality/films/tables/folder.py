"""A folder of tables. Each tells of credits, of films or of people; those alike are stacked.

Joining takes no work of its own: a table gives what it knows under an id, as IMDb's dumps do. All
that is left to find is which column holds that id.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from imdb_centrality.errors import CentralityError
from imdb_centrality.films.tables.columns import NOT_CAST, choose, suited
from imdb_centrality.films.tables.parts import Part, part_of, stacked
from imdb_centrality.films.tables.sheets import Sheet
from imdb_centrality.films.tables.vocabulary import promises_several
from imdb_centrality.output.words import listed
from imdb_centrality.text.dialect import no_column

_ENDINGS = (".csv", ".tsv", ".txt", ".json", ".jsonl", ".ndjson", ".parquet")
_PEOPLE = ("actor", "actress", "numbered", "family", "actor_id", "person_key")
_ADVICE = (
    "A film table needs an actor or a cast, a title and a year: name their columns with "
    "--actor-column, --title-column and --year-column."
)


class Tables(NamedTuple):
    credits: Part
    films: Sequence[Part] = ()
    people: Sequence[Part] = ()


def table_files(folder: Path) -> list[Path]:
    return [
        file
        for file in sorted(folder.iterdir())
        if file.name.lower().removesuffix(".gz").endswith(_ENDINGS)
        and not file.name.lower().startswith((".", "~$", "readme", "licen"))
        and file.is_file()
    ]


def one_table(sheet: Sheet, named: Mapping[str, str]) -> Tables:
    _check_named([sheet], named)
    columns = choose(sheet, named, alone=True)
    part = part_of(columns)
    for needed in ("actor", "title", "year"):
        if needed not in part:
            joins = any(key in columns for key in ("key", "title_id", "actor_id"))
            advice = _ADVICE + " If other tables go with it, give their folder." * joins
            raise _lacks(sheet, needed, advice)
    return Tables(part)


def arrange(
    folder: Path, sheets: Sequence[Sheet], named: Mapping[str, str], notes: list[str]
) -> Tables:
    _check_named(sheets, named)
    kinds: dict[str, list[Part]] = defaultdict(list)
    for sheet in sheets:
        found, _ = suited(sheet, named)
        if any(found[field] for field in (*_PEOPLE, "title", "genres")):
            part = part_of(choose(sheet, named, alone=False))
            kinds[_kind(part)].append(part)
    links = kinds["credits"] or ([] if kinds["whole"] else kinds["crew"])
    if links:
        tables = _joined(folder, links, kinds)
    elif kinds["whole"]:
        tables = Tables(_stack(folder, kinds["whole"]))
        tables = tables._replace(people=_sharing(tables.credits, "actor_id", kinds["people"]))
    elif len({tuple(sheet.headings) for sheet in sheets}) == 1:  # Then values may tell.
        tables = Tables(stacked([one_table(sheet, named).credits for sheet in sheets]))
    else:
        raise CentralityError(
            f"No table in {folder} says who is in which film. {_ADVICE} For tables to be joined, "
            "name the ids with --title-id-column and --actor-id-column."
        )
    parts = (tables.credits, *tables.films, *tables.people)
    used = {sheet.name for part in parts for sheet in part.sheets}
    if unused := [Path(sheet.name).name for sheet in sheets if sheet.name not in used]:
        notes.append(f"Left out {listed(unused)}: nothing there is about the casts.")
    return tables


def _kind(part: Part) -> str:
    """Credits are `whole` if they tell their films too, and `crew` if their file's name says so."""
    if "person_key" in part and "actor_id" not in part and "year" not in part:
        part.adopt("person_key", "actor_id")
    if "year" in part and "title" in part:
        return "whole" if "actor" in part or "actor_id" in part else "films"
    if "actor" not in part and "actor_id" not in part:
        return "films" if "title" in part else "genres" if "genres" in part else "other"
    stem = Path(part.sheets[0].name).name.lower()
    others = NOT_CAST.search(stem.replace("credit", "")) and "cast" not in stem
    repeated = [key for key in part.keys if part.rows[key].drop_nulls().is_duplicated().any()]
    several = part.across or any(map(promises_several, part.headings.get("actor", ())))
    if "title_id" not in part and part.keys and (repeated or several or "title" in part):
        part.adopt([*repeated, *part.keys][0], "title_id")
    if "title_id" in part:
        return "credits" if not others else "crew" if "role" in part else "other"
    return "other" if others or "title" in part else "people"


def _joined(folder: Path, links: list[Part], kinds: dict[str, list[Part]]) -> Tables:
    credits = _stack(folder, links)
    films = _sharing(credits, "title_id", kinds["films"] + kinds["whole"])
    if not any("year" in part for part in films):
        raise CentralityError(
            f"{credits.sheets[0].name} has credits, but no table in {folder} gives a title and a "
            f"year for the ids in {credits.headings['title_id'][0]!r}. Add that table; or name "
            "its columns with --title-id-column, --title-column and --year-column."
        )
    for part in kinds["genres"]:
        part.rows = part.rows.drop("year", "type", "adult", strict=False)
    films += _sharing(credits, "title_id", kinds["genres"])
    return Tables(credits, films, _sharing(credits, "actor_id", kinds["people"]))


def _sharing(credits: Part, id: str, parts: Sequence[Part]) -> list[Part]:
    """Stacks of the parts that know ids of the credits, each by the column that knows most."""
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
            part.adopt(max(shared, key=shared.__getitem__), id)
            sharing.append(part)
    return sharing


def _stack(folder: Path, parts: Sequence[Part]) -> Part:
    """Tables that know people or films in different ways would make two of each."""

    def identities(part: Part) -> tuple[object, ...]:
        titles = [heading.lower() for heading in part.headings.get("title", ())]
        return "actor_id" in part, "title_id" in part, part.across, titles

    for part in parts:
        if identities(part) != identities(parts[0]):
            raise CentralityError(
                f"{folder} holds {parts[0].name} and {part.name}, which both have credits but "
                "not the same headings. Give one of them, or put each kind in its own folder."
            )
    return stacked(parts)


def _check_named(sheets: Sequence[Sheet], named: Mapping[str, str]) -> None:
    settled = {field for sheet in sheets for field in suited(sheet, named)[1]}
    for field in named.keys() - settled:
        raise _lacks(sheets[0], named[field], f"Check --{field.replace('_', '-')}-column.")


def _lacks(sheet: Sheet, heading: str, advice: str) -> CentralityError:
    if sheet.unit != "object":
        return no_column(heading, sheet.headings, sheet.where, advice)
    keys = ", ".join(key[:30] for key in sheet.headings[:30]) or "it has none"
    return CentralityError(
        f"{sheet.name} is JSON with no {heading!r} among its keys ({keys}). {advice}"
    )
