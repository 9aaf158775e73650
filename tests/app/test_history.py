"""An answer is the one that a fresh database gives, whatever was asked before."""

import random
import re
import shutil
from contextlib import suppress
from pathlib import Path

import pytest

import imdb_centrality as ic
from tests.random_world import YEARS, World
from tests.server.world import serving

VIEWS = [{}, {}, {"window": 4}, {"among": "actresses"}]


@pytest.fixture(scope="module")
def fresh(tmp_path_factory):
    folder = tmp_path_factory.mktemp("history")
    World(5, folder)
    return folder / "world.duckdb"


def commands(rng, view):
    """All but `study` and `run`, whose choice of years is meant to last."""
    year, years = rng.choice(YEARS), sorted(rng.sample(YEARS, 3))
    who, k = f"Actor {rng.randrange(100)}", rng.choice([1, 3, 30])
    return [
        lambda db: db.top(year, k=rng.choice([k, None]), **view),
        lambda db: db.top(year, k=k, method="bfscut", **view),
        lambda db: db.actor(who, year=year, **view),
        lambda db: db.movers(*years[:2], k=k, **view),
        lambda db: db.fit(years=years, k=k, **view),
        lambda db: db.report("earlier", years=years[:2], k=k, actors=who, **view),
        lambda db: db.export("top.graphml", year=year, k=k, **view),
        lambda db: db.snapshots(forget=rng.choice([year, "all"]), **view),
    ]


def answers(db, who, view):
    report = db.report(actors=who, **view)
    return [
        db.actor(who, **view).rows(),
        db.top(**view).rows(),
        db.movers(**view).rows(),
        [report.with_name(name).read_text("utf-8") for name in ("rankings.csv", "actors.csv")],
        report.read_text("utf-8").partition("\n## ")[0],
    ]


@pytest.mark.parametrize("seed", range(4))
def test_no_earlier_command_changes_an_answer(fresh, seed):
    rng, view = random.Random(seed), VIEWS[seed]
    used, new = (ic.Database(shutil.copy(fresh, name)) for name in ("used.duckdb", "new.duckdb"))
    for command in rng.sample(commands(rng, view), 6):
        with suppress(ic.CentralityError):  # The view may rank nobody in that year.
            command(used)
    who = new.top(k=9, **view)["id"][-1]
    shutil.copy(fresh, "new.duckdb")
    assert answers(used, who, view) == answers(new, who, view)


def test_no_study_changes_a_page_and_its_links_name_its_years(fresh):
    def pages(client):
        texts = []
        for address in ("/?year=1993", "/actor/7?year=2001"):
            answers = (client.get(address).text for _ in range(100))
            texts.append(next(text for text in answers if "data-busy" not in text))
        return texts

    database = Path(shutil.copy(fresh, "imdb.duckdb"))
    with serving(database) as client:
        before = pages(client)
        ic.Database().top(1991)
        leaders = client.get("/api/leaders").json()
        ic.Database().study(years=[1992, 1998])
        assert pages(client) == before
        assert {row["year"] for row in client.get("/api/leaders").json()} == {1992, 1998}
    assert {row["year"] for row in leaders} == {1990, 1995, 2000, 2003}
    assert re.search(r"/api/leaders\?years=1990,1993,1995,2000,2003", before[0])
    assert re.search(r"/api/actor\?who=[^&]+&amp;years=1990,1995,2000,2001,2003", before[1])
