"""The JSON routes: their answers, their refusals, and the guards on every request."""

import asyncio
import re
import shlex
import socket
from pathlib import Path

import httpx
import pytest
from starlette.responses import PlainTextResponse

import imdb_centrality as ic
from imdb_centrality.server import api, guards, jobs
from tests import naive
from tests.helpers import cli
from tests.server import world


@pytest.mark.parametrize(
    ("address", "command"),
    [
        ("search?text=wayne, jon&limit=3", "search 'wayne, jon' --limit 3"),
        (
            "top?year=1997&k=4&ties=true&details=true&min-votes=200&among=actresses&method=bfscut",
            "top --year 1997 -k 4 --ties --details --min-votes 200 --among actresses",
        ),
        (
            "actor?who=zoe quill&who=a%1Bb&from=1995&every=3&window=5&measure=harmonic",
            "actor 'zoe quill' a\x1bb --from 1995 --every 3 --window 5 --measure harmonic",
        ),
        (
            "movers?from=1995&to=2003&k=5&genres=horror",
            "movers --from 1995 --to 2003 -k 5 --genres horror",
        ),
        (
            "stability?k=3&missing=0.3&trials=9&seed=4",
            "stability -k 3 --missing .3 --trials 9 --seed 4",
        ),
        ("why?who=p3&k=3&details=true&countries=peru", "why p3 -k 3 --details --countries peru"),
        ("distances?who=p3&year=2000&at=2&format=csv", "distances p3 --year 2000 --at 2"),
        ("path?who=p150&all=true&window=12", "path p150 --all --window 12"),
    ],
    ids=lambda text: text[:4],
)
def test_a_route_gives_the_commands_very_bytes(client, own, address, command):
    response = client.get(f"/api/{address}")
    out, _ = cli(*shlex.split(command), "--format", "csv" if "csv" in address else "json")
    assert (response.status_code, response.text) == (200, out)
    assert len(out.splitlines()) > 2


def test_chains_equal_the_oracles_in_any_year_and_window(client):
    for who, year, window in [(a, y, w) for a in (7, 60) for y in (1996, 2005) for w in (6, 99)]:
        films = {n: c for n, c in enumerate(world.CASTS) if year - window < world.YEARS[n] <= year}
        asked = {"who": f"p{who}", "whom": "p3", "year": year, "window": window, "all": "true"}
        response = client.get("/api/path", params=asked)
        if not {who, 3} <= {actor for cast in films.values() for actor in cast}:
            assert response.status_code == 400
            continue
        links, _ = naive.shortest_chains(films, who, 3)
        assert {(r["step"], r["from_id"], r["film_id"], r["to_id"]) for r in response.json()} == {
            (step, world.id_of(a), f"f/{film}", world.id_of(b)) for step, a, film, b in links
        }


def test_the_manual_has_an_example_of_each_route_and_each_works(client):
    manual = (Path(__file__).parents[2] / "docs" / "server.md").read_text("utf-8")
    examples = re.findall(r"`(/api/(\w+)\?[^`]*)`", manual)
    assert {name for _, name in examples} == {*api.ROUTES}
    for address, _ in examples:
        assert client.get(address.replace("tt0087277", "f/1")).json()[0]


@pytest.mark.parametrize(
    ("address", "status", "words"),
    [
        ("actor?who=Kevin Bakon", 404, "Did you mean:\n  p0  Kevin Bacon"),
        ("movers?against=imdb.duckdb", 400, "not of the server"),
        ("stability?trials=1025", 400, "from 1 to 1,024"),
        ("stability?missing=some", 400, "takes a number"),
        ("path?who=p3&whom=%00", 404, "Nobody with a film"),
        ("film?id=none", 404, "No film"),
        ("study", 404, "no such route"),
        ("why?who=Ada Vale", 400, "2 people are called"),
        ("why", 400, "`who` is missing"),
        ("actor?who=", 400, "`who` is missing"),
        ("top?year=abc", 400, "`year` takes a whole number"),
        ("top?year=1900", 400, "no films by 1900"),
        ("top?year=1&year=2", 400, "only once"),
        ("top?k=0", 400, "from 1 to 1,000"),
        ("top?k=1001", 400, "from 1 to 1,000"),
        ("top?all=true", 400, "at most 1,000"),
        ("top?ties=maybe", 400, "true or false"),
        ("top?window=0", 400, "`window` must be from 1"),
        ("top?measure=degree", 400, "takes closeness or harmonic"),
        ("top?genres=documentary", 400, "needs Documentary films"),
        ("top?among=living", 400, "years of birth"),
        ("top?countries=Perú", 400, "Did you mean Peru?"),
        ("top?utm_source=mail", 400, "no parameter 'utm_source'"),
        ("top?min_votes=5", 400, "Did you mean min-votes?"),
        ("top?format=xml", 400, "json or csv"),
        ("path?who=p3&measure=harmonic", 400, "no parameter 'measure'"),
        ("movers?from=2000&to=1995", 400, "`from=2000` is not before `to=1995`"),
        ("actor?who=p3&to=9999&every=1", 400, "the limit is 150"),
        ("actor?" + "who=p3&" * 8, 400, "only 7 times"),
        ("search?text=" + "a" * 501, 400, "at most 500 characters"),
        ("top?among=world.csv", 400, "only the groups"),
        ("top?among=active,./active", 400, "only the groups"),
        ("top?films=world.csv", 400, "not of the server"),
        ("top?db=other.duckdb", 400, "not of the server"),
        ("top?sql=from people", 400, "not of the server"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_refusal_says_why_and_names_no_path(client, tmp_path, address, status, words):
    response = client.get(f"/api/{address}")
    [(key, message)] = response.json().items()
    assert (response.status_code, key) == (status, "error")
    assert words in message
    assert not re.search(rf"{re.escape(tmp_path.parent.name)}|/|\.duckdb|\.csv\b", message)


def test_an_answer_of_too_many_rows_is_refused_and_a_page_still_counts_the_chains(own, monkeypatch):
    monkeypatch.setattr(jobs.Job, "most_rows", 3)
    with world.serving(own) as client:
        for address in ("distances?who=p3&at=2", "path?who=p150&whom=p160&all=true"):
            assert "limit" in client.get(f"/api/{address}").json()["error"]
        _, chains = naive.shortest_chains(dict(enumerate(world.CASTS)), 150, 160)
        text = client.get("/path?who=p150&whom=p160").text
        assert f"There are {len(chains)} shortest chains" in text
        assert "too many to download" in text


def test_a_download_is_named_after_its_question(client):
    address = "/api/leaders?years=1995,2000,2005&countries=Peru&window=5&format=csv"
    name = "leaders-years-1995-to-2005-countries-Peru-window-5.csv"
    assert f'attachment; filename="{name}"' in client.get(address).headers["content-disposition"]


def test_visitors_make_no_year_a_studied_one(own):
    before = ic.Database(own).snapshots()
    with world.serving(own) as client:
        for address in ("top?year=1993", "top?k=50", "actor?who=p3&year=1994", "movers?to=2001"):
            client.get(f"/api/{address}").raise_for_status()
        client.get("/api/leaders?window=3").raise_for_status()
    assert ic.Database(own).snapshots().equals(before)
    assert ic.Database(own).snapshots(window=3).is_empty()


def test_every_response_has_the_strict_policy_and_only_reading_is_taken(client):
    for address in ("/", "/api/top", "/api/none", "/none", "/static/site.js", "/static/../site.py"):
        policy = client.get(address).headers["content-security-policy"]
        assert policy.startswith("default-src 'none'")
        assert "unsafe" not in policy
        assert "*" not in policy
    assert client.get("/static/..%2Fsite.py").status_code == 404
    assert (client.post("/api/top").status_code, client.head("/").status_code) == (405, 200)


@pytest.mark.parametrize(
    ("listening", "named", "status"),
    [
        ("127.0.0.1", "localhost:8000", 200),
        ("127.0.0.1", "[::1]:1", 200),
        ("127.0.0.1", "other.example", 400),
        ("127.0.0.1", "localhost.other.example", 400),
        ("127.0.0.1", "localhost:80@other.example", 400),
        ("127.0.0.1", "", 400),
        ("films.example", "FILMS.example:8000", 200),
        ("0.0.0.0", socket.gethostname(), 200),
        ("0.0.0.0", "other.example", 400),
    ],
    ids=range(9),
)
def test_it_answers_only_to_its_own_host_names(listening, named, status):
    """No socket is opened: the request goes straight to the guard."""

    async def ask():
        transport = httpx.ASGITransport(guards.guarded(PlainTextResponse("in"), listening))
        async with httpx.AsyncClient(transport=transport) as client:
            return await client.get("http://127.0.0.1/", headers={"host": named})

    assert asyncio.run(ask()).status_code == status


def test_the_running_server_has_that_guard(client):
    assert client.get("/api/top", headers={"host": "other.example"}).status_code == 400
