"""Slow questions beside quick ones. A search is held still here until the test lets it go."""

import re
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import httpx
import pytest

import imdb_centrality as ic
from imdb_centrality.app import rank_plan
from imdb_centrality.budget import Effort
from imdb_centrality.search import scan, topk
from imdb_centrality.server import jobs, page, site
from tests.helpers import Notes
from tests.server import world


@pytest.fixture
def held(monkeypatch):
    """Each search reports progress, and does nothing else, until `go` is set."""
    state = SimpleNamespace(go=threading.Event(), started=threading.Semaphore(0), count=0)
    state.stopped = threading.Event()
    real = topk.top_k_of_series

    def search(prepared, queries, progress):
        state.count += 1
        state.started.release()
        try:
            for _ in range(6000):
                if state.go.wait(0.01):
                    break
                progress.spend(0.001)
        except Exception:
            state.stopped.set()
            raise
        return real(prepared, queries, progress)

    monkeypatch.setattr(topk, "top_k_of_series", search)
    yield state
    state.go.set()


def test_slow_questions_hold_up_no_quick_one_and_too_many_are_refused(own, held, monkeypatch):
    monkeypatch.setitem(
        jobs.LIMITS, Effort.SHORT_SEARCH, jobs.LIMITS[Effort.SHORT_SEARCH]._replace(waiting=0)
    )
    with world.serving(own) as client, ThreadPoolExecutor(3) as pool:
        slow = []
        for address in ("actor?who=p150", "top?year=1993"):
            slow.append(pool.submit(client.get, f"/api/{address}"))
            assert held.started.acquire(timeout=120)
        slow.append(pool.submit(client.get, "/api/top?year=1993"))  # It shares the other's job.
        for address in ("search?text=ada", "path?who=p9", "top", "why?who=p3", "distances?who=p3"):
            assert client.get(f"/api/{address}").json()[0]
        refused = client.get("/api/top?year=1994")
        assert (refused.status_code, refused.headers["retry-after"]) == (503, "5")
        assert "too much work waiting" in refused.json()["error"]
        assert (held.count, [task.done() for task in slow]) == (2, [False] * 3)
        held.go.set()
        assert [task.result().status_code for task in slow] == [200] * 3


def test_a_question_waits_in_a_queue_only_so_long(own, held, monkeypatch):
    with world.serving(own) as client, ThreadPoolExecutor(1) as pool:
        first = pool.submit(client.get, "/api/top?year=1993")
        assert held.started.acquire(timeout=120)
        monkeypatch.setattr(jobs, "MOST_SECONDS_QUEUED", 0.1)
        assert client.get("/api/top?year=1994").status_code == 503
        held.go.set()
        assert first.result().status_code == 200
        client.get("/api/top?year=1996").raise_for_status()
    assert held.count == 2  # The refused one was never searched.


def test_work_stops_when_its_client_leaves_and_can_be_asked_for_again(own, held):
    with world.serving(own) as client:
        client.get("/api/why?who=p3")  # The kernels are loaded by then.
        with pytest.raises(httpx.ReadTimeout):
            client.get("/api/top?year=1993", timeout=2)
        assert held.stopped.wait(60)
        held.go.set()
        assert client.get("/api/top?year=1993").json() == ic.Database(own).top(1993).to_dicts()


def test_a_page_shows_estimates_and_progress_and_then_exact_ranks(own, held, monkeypatch):
    monkeypatch.setattr(rank_plan, "_SAMPLED_FROM_NODES", 10)
    monkeypatch.setattr(page, "MAIN_SECONDS", 0.05)
    monkeypatch.setattr(jobs, "_SECONDS_KEPT", 2)

    def ranks_once(is_ready):
        for _ in range(1200):
            text = client.get("/actor/p150").text
            ranks = "".join(re.findall('(?s)<section id="ranks".*id="history".*?</section>', text))
            if ranks and is_ready(ranks):
                return ranks
            time.sleep(0.05)
        pytest.fail(ranks)

    with world.serving(own) as client:
        final = ic.Database(own).actor
        meanwhile = ranks_once(lambda ranks: "Searching…" in ranks and "<progress value" in ranks)
        assert "≈" in meanwhile
        assert "about " in meanwhile
        assert "best rank" not in meanwhile
        assert held.stopped.wait(60)  # The page has not been asked for again.
        held.go.set()
        exact = ranks_once(lambda ranks: "data-busy" not in ranks)
    last = final("p150").row(-1, named=True)
    assert "≈" not in exact
    assert f">{last['rank']}<" in exact
    assert f"{last['closeness']:.4f}" in meanwhile


def test_a_cold_actor_is_scored_once_though_it_waits_in_three_queues(own, monkeypatch):
    monkeypatch.setattr(rank_plan, "_SAMPLED_FROM_NODES", 10)
    scans, real_scan, turns, real_turn = [], scan.level_sizes, [], jobs.Job.turn
    monkeypatch.setattr(scan, "level_sizes", lambda *given: scans.append(1) or real_scan(*given))
    monkeypatch.setattr(
        jobs.Job, "turn", lambda *given: turns.append(given[1]) or real_turn(*given)
    )
    with world.serving(own) as client:
        client.get("/api/actor?who=p150&min-votes=3").raise_for_status()
    assert (len(scans), {*turns}) == (1, {Effort.PASS, Effort.SHORT_SEARCH, Effort.LONG_SEARCH})


def test_the_views_in_memory_are_bounded(own, monkeypatch):
    monkeypatch.setattr(site, "_MOST_VIEWS", 4)
    made, real = [], site.ServedDatabase.__init__
    monkeypatch.setattr(
        site.ServedDatabase, "__init__", lambda *given: made.append(given[0]) or real(*given)
    )
    with world.serving(own) as client:
        for votes in range(1, 200, 20):
            client.get(f"/api/path?who=p3&min-votes={votes}").raise_for_status()
    [data] = made
    assert (len(data.views), len(data.credits)) == (4, 3)


def test_a_fault_of_ours_is_told_to_the_terminal_alone(own, monkeypatch):
    def fail(*_):
        raise OSError("/private/folder")

    monkeypatch.setattr(topk, "top_k_of_series", fail)
    with world.serving(own, notes := Notes()) as client:
        response = client.get("/api/top?year=1993")
        assert (response.status_code, "private" in response.text) == (500, False)
        assert "/private/folder" in notes.text
        assert client.get("/api/top").status_code == 200
