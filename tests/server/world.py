"""An invented world with awkward names, and a server for it on loopback."""

import random
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import quote

import httpx
import polars as pl

import imdb_centrality as ic
from imdb_centrality.progress import SILENT
from imdb_centrality.server import running
from imdb_centrality.store.database import Store
from tests import worlds

HOSTILE = "</script><img src=x onerror=alert(1)><!-- &amp; {{ 1 }} \"'"
CASTS = [sorted({*cast}) for cast in worlds.crowd(200, 260, seed=4)] + [[900, 901]]
YEARS = [1990 + film % 16 for film in range(len(CASTS))]
NAMES = {
    0: "Kevin Bacon",
    1: HOSTILE,
    2: "Zoë Quill",
    3: "John Wayne",
    5: "Ada Vale",
    6: "Ada Vale",
    900: "Ivo Island",
}
IDS = {1: "a/../b?c#d%2F e", 4: "a\x1bb"}


def id_of(actor):
    return IDS.get(actor, f"p{actor}")


def address_of(actor):
    return quote(id_of(actor), safe="")


def name_of(actor):
    return NAMES.get(actor, f"Actor {actor}")


def make(folder):
    rng, rows = random.Random(1), []
    for film, cast in enumerate(CASTS):
        title = HOSTILE if film % 50 == 0 else f"Film {film}"
        facts = rng.choice(["Drama", "Horror"]), rng.randrange(1000), rng.choice(["Peru", "Chad"])
        rows += [
            (
                id_of(a),
                name_of(a),
                f"f/{film}",
                title,
                YEARS[film],
                *facts,
                ("actor", "actress")[a % 2],
            )
            for a in cast
        ]
    headings = "actor_id actor title_id title year genres votes country role"
    pl.DataFrame(rows, headings.split(), orient="row").write_csv(folder / "world.csv")
    ic.ingest(folder / "world.csv", folder / "world.duckdb", invented=True).study()
    return folder / "world.duckdb"


@contextmanager
def serving(database, progress=SILENT, public_url=None):
    store = Store(Path(database).absolute(), progress, 2)
    with (
        running(store, "127.0.0.1", 0, public_url) as (url, _),
        httpx.Client(base_url=url, trust_env=False, timeout=120) as client,
    ):
        yield client
