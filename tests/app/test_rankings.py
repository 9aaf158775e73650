import gc
import random
import tracemalloc

import pytest

import imdb_centrality as ic
from imdb_centrality.app import searcher
from imdb_centrality.app.fits import fit_models
from imdb_centrality.app.scope import Scope
from imdb_centrality.app.years import Years, study_years
from imdb_centrality.report.paper import IMDB_POINTS
from imdb_centrality.search import everyone
from imdb_centrality.store.database import Store
from imdb_centrality.store.results import Results
from tests import naive, worlds
from tests.helpers import Notes

CASTS = worlds.side_by_side(worlds.crowd(260, 150, seed=5), worlds.ring(5), [[0]])
YEARS = random.Random(1).choices(range(1990, 1997), k=len(CASTS))


def world_of(year):
    return naive.costars(cast for cast, made in zip(CASTS, YEARS, strict=True) if made <= year)


def exact_rows(frame):
    return [
        (r, int(id), *rest)
        for r, id, *rest in frame.select("rank", "id", "reach", "farness").rows()
    ]


@pytest.fixture
def world(tmp_path):
    return ic.ingest(worlds.as_credits(CASTS, tmp_path / "world.csv", YEARS))


@pytest.mark.parametrize("method", ["batched", "bfscut", "textbook"])
def test_a_yearly_study_equals_the_oracle(world, method):
    study = world.study(every=1, k=7, ties=True, method=method)
    for row in world.snapshots().iter_rows(named=True):
        graph, found = world_of(row["year"]), study.filter(year=row["year"])
        assert exact_rows(found) == naive.ranking(graph, 7)
        arcs = sum(map(len, graph.values()))
        assert (row["method"], row["actors"], 2 * row["pairs"]) == (method, len(graph), arcs)
        assert row["performance_ratio"] == row["arcs_visited"] / (arcs * len(graph))
        best = found.row(0, named=True)
        assert best["closeness"] == float(
            naive.score(best["reach"], best["farness"]) / (len(graph) - 1)
        )
        assert best["mean_distance"] == best["farness"] / (best["reach"] - 1)
    assert world.snapshots()["year"].to_list() == list(range(1990, 1997))


def test_a_top_k_has_k_rows_unless_ties_are_asked_for(db):
    assert db.top(1950, k=2)["name"].to_list() == ["Anton Brisk", "Marsh, Odile"]
    assert db.top(1950, k=2, ties=True)["rank"].to_list() == [1, 1, 1]
    assert db.top(k=10**30).row(-1) == (1961, 6, "nm0000004", "Pim Lark", 0.0, None, 1, 0)


def test_stored_results_are_reused_and_deepened(world):
    expected = naive.ranking(world_of(1996))
    for k, method, searches in [
        (20, "batched", 1),
        (5, "batched", 1),
        (5, "bfscut", 2),
        (60, "batched", 3),
        (None, "batched", 4),
        (9999, "batched", 4),
    ]:
        assert exact_rows(world.top(k=k, method=method)) == expected[:k]
        assert len(world.snapshots()) == searches


@pytest.mark.parametrize("measure", ["closeness", "harmonic"])
def test_a_whole_ranking_resumes_and_then_answers_for_anyone(world, monkeypatch, measure):
    monkeypatch.setattr(everyone, "PART", 10)
    save, saved = Results.add_part, []

    def stop_after_some(results, year, part, *cost):
        if len(saved) > 60:
            raise KeyboardInterrupt
        save(results, year, part, *cost)
        saved.extend(part["actor"])

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):  # noqa: PT012
        patch.setattr(Results, "add_part", stop_after_some)
        world.top(k=None, measure=measure)
    db = ic.Database(progress=(notes := Notes()))
    expected = naive.ranking(world_of(1996), measure=measure)
    assert exact_rows(db.top(k=None, measure=measure)) == expected
    assert f"Resuming: {len(set(saved))} actors" in notes.text
    monkeypatch.delattr(searcher, "Workers")
    assert exact_rows(db.actor(expected[-9][1], measure=measure)) == [expected[-9]]


@pytest.mark.parametrize(
    ("films", "options", "expected"),
    [
        ([1910, 1953], {}, [1940, 1945, 1950, 1953]),
        ([1951, 1965, 2999], {}, [1955, 1960, 1965]),
        ([1921, 1933], {}, [1933]),
        ([1951, 1953], {}, [1953]),
        ([1910, 1943], {"every": 1}, [1940, 1941, 1942, 1943]),
        ([1910, 1990], {"start": 1972, "end": 1983}, [1972, 1977, 1982, 1983]),
        ([1951, 1975], {"start": 1900, "every": 10}, [1960, 1970, 1975]),
        ([1910, 1990], {"only": [1980, 1920, 1980]}, [1920, 1980]),
    ],
)
def test_which_years_are_studied(tmp_path, films, options, expected):
    ic.ingest(worlds.as_credits([[0]] * len(films), tmp_path / "c.csv", films))
    assert study_years(Scope(Store(tmp_path / "imdb.duckdb")), Years(**options)) == expected


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"years": [1949]}, "no films by 1949: the first is from 1950"),
        ({"end": 1900}, "no films by 1900"),
        ({"years": [10**12]}, "not a year"),
        ({"years": []}, "No year"),
        ({"start": 1960, "end": 1955}, "Swap them"),
        ({"start": 1990}, "after the last films, of 1961"),
        ({"every": 0}, "--every must be at least 1"),
        ({"years": [1950], "every": 1}, "either --years"),
        ({"k": 0}, "k must be at least 1"),
        ({"method": "quick"}, "batched, bfscut, textbook"),
    ],
)
def test_a_study_that_makes_no_sense(db, options, message):
    with pytest.raises(ic.CentralityError, match=message):
        db.study(**options)


def test_the_fits_of_the_papers_table():
    linear, power = fit_models(IMDB_POINTS)
    assert (f"{linear.slope:.3e}", round(linear.r2, 3)) == ("4.468e-04", 0.898)
    assert (round(power.slope, 3), round(power.r2, 3), power.points) == (-1.261, 0.961, 16)


def test_each_method_and_k_is_fitted_apart(world):
    world.study(years=[1990, 1991], method="bfscut")
    world.study(every=1, k=1)
    world.study(years=[1990, 1993, 1996, 1999], k=3)
    fits = ic.Database(progress=(notes := Notes())).fit()
    assert fits.select("method", "k", "model", "points").rows() == [
        ("batched", k, model, points)
        for k, points in [(1, 7), (3, 3)]
        for model in ("inverse-linear", "power")
    ]
    assert "bfscut, k = 10: a fit needs at least three points, and has 2" in notes.text


def test_finished_searches_are_freed_without_the_collector(tmp_path):
    casts = worlds.side_by_side(worlds.crowd(30_000, 20_000, seed=2))
    years = [1940 + film // 4 if film < 60 else 1940 for film in range(len(casts))]
    db = ic.ingest(worlds.as_credits(casts, tmp_path / "c.csv", years), threads=1)
    db.top(1940)

    def peak(last):
        gc.disable()
        tracemalloc.start()
        try:
            db.study(start=1941, end=last, every=1, window=200 + last)
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()
            gc.enable()

    assert peak(1947) < 1.3 * peak(1942)
