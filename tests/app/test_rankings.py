import gc
import pickle
import random
import shutil
import tracemalloc
from contextlib import contextmanager
from pathlib import Path

import pytest

import imdb_centrality as ic
from imdb_centrality.app import loader, searches
from imdb_centrality.search import candidates
from imdb_centrality.store.results import Results
from tests import naive, worlds
from tests.helpers import Notes, cached_files, retune

CASTS = worlds.side_by_side(worlds.crowd(260, 150, seed=5), worlds.ring(5), [[0]])
YEARS = random.Random(1).choices(range(1990, 1997), k=len(CASTS))


def world_of(year):
    return naive.costars(cast for cast, made in zip(CASTS, YEARS, strict=True) if made <= year)


def exact_rows(frame):
    return [
        (r, int(id), *rest)
        for r, id, *rest in frame.select("rank", "id", "reach", "farness").rows()
    ]


@cached_files
def ingest_world():
    ic.ingest(worlds.as_credits(CASTS, "world.csv", YEARS))


@pytest.fixture
def world():
    ingest_world()
    return ic.Database()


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
    for k, method, count in [
        (20, "batched", 1),
        (5, "batched", 1),
        (5, "bfscut", 2),
        (60, "batched", 3),
        (None, "batched", 4),
        (9999, "batched", 4),
    ]:
        assert exact_rows(world.top(k=k, method=method)) == expected[:k]
        assert len(world.snapshots()) == count


@pytest.mark.parametrize("measure", ["closeness", "harmonic"])
def test_a_whole_ranking_resumes_and_then_answers_for_anyone(world, monkeypatch, measure):
    retune(monkeypatch, batch=10, batches_per_save=1)
    save, saved = Results.add_unfinished, []

    def stop_after_some(results, year, part, *cost):
        if len(saved) > 60:
            raise KeyboardInterrupt
        save(results, year, part, *cost)
        saved.extend(part["actor"])

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):  # noqa: PT012
        patch.setattr(Results, "add_unfinished", stop_after_some)
        world.top(k=None, measure=measure)
    db = ic.Database(progress=(notes := Notes()))
    expected = naive.ranking(world_of(1996), measure=measure)
    assert exact_rows(db.top(k=None, measure=measure)) == expected
    assert f"Resuming: {len(set(saved))} actors" in notes.text
    monkeypatch.delattr(searches, "Workers")
    assert exact_rows(db.actor(expected[-9][1], year=1996, measure=measure)) == [expected[-9]]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"years": [1949]}, "no films by 1949: the first is from 1950"),
        ({"end": 1900}, "no films by 1900"),
        ({"years": [10**12]}, "not a year"),
        ({"years": []}, "No year"),
        ({"start": 1960, "end": 1955}, "Swap them"),
        ({"start": 1990}, "after the last films, of 1961"),
        ({"every": 0}, "`every` must be at least 1"),
        ({"years": [1950], "every": 1}, "either `years`, or a range with `start`"),
        ({"k": 0}, "`k` must be at least 1"),
        ({"method": "quick"}, "batched, bfscut or textbook"),
    ],
)
def test_a_study_that_makes_no_sense(db, options, message):
    with pytest.raises(ic.CentralityError, match=message):
        db.study(**options)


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


def test_a_score_is_the_same_to_the_last_bit_by_every_route(tmp_path):
    """Two ends of long chains tie, as 1/32 = 1/64 + 1/96 + 1/192, but their sums round apart."""
    first = [*worlds.chain(214), [31, 900]]
    second = [
        [a + 1000, b + 1000] for a, b in [*worlds.chain(214), [63, 900], [95, 901], [191, 902]]
    ]
    source = worlds.as_credits(first + second, tmp_path / "c.csv")
    db = ic.ingest(source)
    shutil.copy("imdb.duckdb", "all.duckdb")
    columns = "id", "rank", "closeness", "harmonic"
    asked = db.actor(0, 1000, measure="harmonic").select(columns)
    assert asked["rank"].n_unique() == 1
    everyone = ic.Database("all.duckdb").top(k=None, measure="harmonic").select(columns)
    assert {*asked.rows()} <= {*everyone.rows()}
    for k in (1, None):
        nodes = ic.top_closeness(first + second, k, measure="harmonic").select(columns)
        assert nodes.cast({"id": str}).rows() == everyone.rows()[:k]


def test_progress_moves_while_a_search_is_prepared_and_ends_only_with_the_work(monkeypatch):
    done, seen = [], {}

    class Recorder(ic.Progress):
        @contextmanager
        def task(self, description, total=None):
            yield lambda steps: done.append(steps / total) if description == "Searching" else None

    def watch(module, name):
        original = getattr(module, name)

        def watched(*args):
            seen.setdefault(name, sum(done))
            return original(*args)

        monkeypatch.setattr(module, name, watched)

    watch(candidates, "run_batch")
    watch(searches, "count_pairs")
    table = worlds.as_credits(worlds.side_by_side(worlds.crowd(3000, 2000, 1)), Path("c.csv"))
    ic.ingest(table, progress=Recorder()).top()
    assert 0.1 < seen["run_batch"] < seen["count_pairs"] < 0.95
    assert sum(done) == pytest.approx(1)


def test_loaded_credits_outlive_a_question_but_not_their_data(db, tmp_path, monkeypatch):
    reads, read = [], loader._read_credits
    monkeypatch.setattr(loader, "_read_credits", lambda *args: reads.append(1) or read(*args))
    questions = [
        lambda db: db.distances("NA"),
        lambda db: db.top(1955, window=1),
        lambda db: db.why("Anton Brisk", year=1950),
        lambda db: db.distances("NA", genres="comedy"),
        lambda db: db.path("NA", "Zoë Quill", year=1955),
    ]
    answers = [ask(db) for ask in questions]
    assert len(reads) == 2  # One of all films, and one of the comedies.
    for ask, answer in zip(questions, answers, strict=True):
        assert ask(pickle.loads(pickle.dumps(db))).equals(answer)
    ic.ingest(worlds.as_credits(worlds.chain(2), tmp_path / "c.csv", [1950, 1950]), replace=True)
    assert db.distances(0).rows() == [(0, 1), (1, 1), (2, 1)]


def test_a_deeper_search_does_not_count_the_pairs_again(db, monkeypatch):
    db.study(k=1)
    pairs = db.snapshots().select("year", "pairs")
    monkeypatch.setattr(searches, "count_pairs", None)
    assert len(db.top(k=5)) == 5
    assert db.snapshots().select("year", "pairs").unique(maintain_order=True).equals(pairs)


def test_years_that_end_together_are_stored_in_one_transaction(db, monkeypatch):
    saved, save = [], searches._Ranker.save
    monkeypatch.setattr(searches, "_SAVE_SECONDS", 600)
    monkeypatch.setattr(searches._Ranker, "save", lambda *args: saved.append(save(*args)))
    assert {*db.study(window=10, years=[1950, 1955, 1961])["year"]} == {1950, 1955, 1961}
    assert len(saved) == 1
