import random

import duckdb
import pytest

import imdb_centrality as ic
from imdb_centrality.films import dumps
from imdb_centrality.text import file as text
from tests import samples

TABLES = ("people", "films", "credits", "source_counts")


def spelled(rng, prefix):
    number = rng.choice([rng.randrange(30), 10_000_000 + rng.randrange(5), 99_999_999])
    usual = f"{prefix}{number:07}"
    odd = [f" {usual}", f"{usual} ", f"{prefix}{number}", f"{prefix}{number:08}", usual.upper()]
    odd += [f"{usual}0x", usual[:-1] + ":", f"xx{number:07}", None, ""]
    return usual if rng.random() < 0.8 else rng.choice(odd)


def contents(folder, monkeypatch, prefilter_from):
    monkeypatch.setattr(dumps, "PREFILTER_FROM", prefilter_from)
    ic.ingest(folder, replace=True)
    with duckdb.connect("imdb.duckdb", read_only=True) as connection:
        return [connection.execute(f"from {table} order by all").fetchall() for table in TABLES]


@pytest.mark.parametrize("seed", range(4))
def test_the_prefilter_changes_nothing(tmp_path, monkeypatch, seed):
    rng = random.Random(seed)
    kinds = [*["movie"] * 5, "tvEpisode", "video", "videoGame", "tvEpisode ", "vide", "Movie", None]
    roles = ["actor", "actress", "self", "writer", "writers", "Writer", "sel", "ACTOR", "", None]
    genres = ["Drama", "News", None]
    folder = samples.write_dump(
        tmp_path / "dump",
        [
            samples.title(spelled(rng, "tt"), "T", year, rng.choice(kinds), rng.choice(genres))
            for year in [None, *range(1950, 1985)]
        ],
        [
            samples.credit(spelled(rng, "tt"), spelled(rng, "nm"), rng.choice(roles))
            for _ in range(400)
        ],
        [samples.person(spelled(rng, "nm"), "é" * rng.randrange(90)) for _ in range(60)],
    )
    monkeypatch.setattr(text, "_CHUNK", 1500)
    assert contents(folder, monkeypatch, 0) == contents(folder, monkeypatch, 2**40)


@pytest.mark.parametrize("cells", [-1, 1])
def test_a_row_that_would_be_dropped_must_still_have_its_width(tmp_path, monkeypatch, cells):
    credits = [samples.credit("tt0000002", "nm0000001") for _ in range(9)]
    credits[5] = [*credits[5], "more"][: len(credits[5]) + cells]
    titles = [samples.title("tt0000001", "T", 1950)]
    folder = samples.write_dump(tmp_path / "dump", titles, credits, [])
    with pytest.raises(ic.CentralityError, match=rf"line 7: {6 + cells} cells"):
        contents(folder, monkeypatch, 0)
