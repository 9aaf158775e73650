"""Whatever plainly means one thing works, and the rest raises CentralityError."""

import numpy as np
import pytest

import imdb_centrality as ic


@pytest.mark.parametrize(
    "years", [1955, "1955", 1955.0, np.int16(1955), np.array([1955])], ids=repr
)
def test_a_year_in_any_form(db, years):
    assert db.study(years=years).equals(db.top(1955))


def test_a_number_is_an_id(db):
    assert db.actor(3).equals(db.actor("NA"))
    assert db.path(3, np.int64(1)).equals(db.path("NA", "Anton Brisk"))


@pytest.mark.parametrize(
    "call",
    [
        "db.study(years=[[1955]])",
        "db.study(every=0.5)",
        "db.top('soon')",
        "db.top(k='ten')",
        "db.top(genres=7)",
        "db.top(method=None)",
        "db.actor(None)",
        "db.actor(1.5)",
        "db.search(None)",
        "db.export(None)",
        "db.report(7)",
        "ic.Database(None)",
        "ic.Database(threads=0)",
        "ic.ingest(None)",
        "ic.ingest('credits.csv', 'x.db', roles=1)",
        "ic.ingest('credits.csv', 'x.db', preset=None)",
        "ic.ingest('credits.csv', 'x.db', columns=['actor'])",
        "ic.top_closeness(None)",
        "ic.top_closeness([(1, 2)], k='all')",
        "ic.top_closeness([(1, 2)], threads='two')",
    ],
)
def test_what_means_nothing(db, credits_file, call):
    with pytest.raises(ic.CentralityError):
        eval(call)
