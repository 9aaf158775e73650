"""The invented files that the transcripts were recorded on. A change here needs a new recording."""

import gzip
import random
from pathlib import Path

_GIVEN = ["Ada", "Bruno", "Cléo", "Dev", "Edith", "Farid", "Greta", "Hugo"]
_FAMILY = ["Ash", "Birch", "Cedar", "O'Dell", "Elm"]
_NAMES = [f"{given} {family}" for family in _FAMILY for given in _GIVEN]
_NAMES[5:9] = ["Kevin Bacon", "=Ivy | *Twin*", "Noor Twin", "Noor Twin"]
_TYPES = ["movie"] * 5 + ["tvMovie", "short", "video"]
_GENRES = ["Drama", "Drama,Western", "Comedy", "Comedy,Horror", "Documentary", r"\N"]
_ROLES = ["actor"] * 4 + ["actress"] * 4 + ["self", "director"]


def _films():
    """(id, title, year, type, genres, adult, cast). Only `random()` is the same in every Python."""
    draw = random.Random(1).random

    def pick(items, skew=1):
        return items[int(draw() ** skew * len(items))]

    for number in range(64):
        known = range(min(10 + number // 2, len(_NAMES) - 2))
        cast = {pick(known, 1.5): pick(_ROLES) for _ in range(4)}
        facts = 1938 + number // 3, pick(_TYPES), pick(_GENRES), int(number % 13 == 12)
        yield f"tt{number + 1:07}", f"Reel {number + 1}", *facts, cast
    yield "tt0000065", "An Island", 1950, "movie", "Drama", 0, {38: "actor", 39: "actress"}


def _write(name, lines, encoding="utf-8"):
    data = "".join(f"{line}\n" for line in lines).encode(encoding)
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).write_bytes(gzip.compress(data, mtime=0) if name.endswith(".gz") else data)


def _dumps(films):
    tables = {
        "title.basics": [
            [
                "tconst",
                "titleType",
                "primaryTitle",
                "originalTitle",
                "isAdult",
                "startYear",
                "endYear",
                "runtimeMinutes",
                "genres",
            ],
            *(
                [id, kind, title, title, adult, year, r"\N", 90, genres]
                for id, title, year, kind, genres, adult, _ in films
            ),
        ],
        "title.principals": [
            ["tconst", "ordering", "nconst", "category", "job", "characters"],
            *(
                [id, place, f"nm{actor + 1:07}", role, r"\N", r"\N"]
                for id, *_, cast in films
                for place, (actor, role) in enumerate(cast.items(), 1)
            ),
        ],
        "name.basics": [
            [
                "nconst",
                "primaryName",
                "birthYear",
                "deathYear",
                "primaryProfession",
                "knownForTitles",
            ],
            *([f"nm{n:07}", name, 1910, r"\N", "actor", r"\N"] for n, name in enumerate(_NAMES, 1)),
        ],
    }
    for name, rows in tables.items():
        _write(f"dumps/{name}.tsv.gz", ("\t".join(map(str, row)) for row in rows))


def _legacy_lists(films):
    marks = {"movie": "", "tvMovie": " (TV)", "short": "", "video": " (V)"}
    keys = {id: f"{title} ({year}){marks[kind]}" for id, title, year, kind, *_ in films}
    for name, actors in [("actors", range(5)), ("actresses", range(9, 16))]:
        lines = ["Name\t\t\tTitles", "----\t\t\t------"]
        for actor in actors:
            parts = [
                keys[id] + ("  [Himself]" if cast[actor] == "self" else "")
                for id, *_, cast in films
                if actor in cast
            ]
            person = ", ".join(reversed(_NAMES[actor].split()))
            lines += [person + "\t\t" + "\n\t\t\t".join(parts), ""] if parts else []
        _write(f"lists/{name}.list", [*lines, "-" * 77], "latin-1")
    genres = [
        f"{keys[id]}\t{genre}"
        for id, _, _, _, genres, *_ in films
        for genre in genres.replace(r"\N", "Drama").split(",")
    ]
    _write("lists/genres.list", ["8: THE GENRES LIST", "=====", "", *genres], "latin-1")


def write_inputs():
    """Into the current folder."""
    films = list(_films())
    _dumps(films)
    _legacy_lists(films)
    credits = [
        f'{_NAMES[actor]},{title},{year},p{actor},{id},"{genres}"'.replace(r"\N", "")
        for id, title, year, _, genres, _, cast in films
        for actor in cast
    ]
    _write("credits.csv", ["actor,title,year,actor_id,title_id,genres", *credits])
    _write("odd.csv", ["Who,What,When,Key,Code,Sort", *credits], "cp850")
    arcs = [tuple(cast)[:2] for *_, cast in films if len(cast) > 1]
    _write("edges.txt", ["# Invented", *(f"{tail}\t{head}" for tail, head in arcs)])
    _write("named.csv", ["one,other", "a,é", "é,c", "c,d"], "cp850")
