"""What the pages say and link to, read without a browser."""

import html
import re
import time

import pytest

import imdb_centrality as ic
from tests import naive
from tests.server import world


def finished(client, address):
    for _ in range(600):
        if "data-busy" not in (response := client.get(address, follow_redirects=True)).text:
            return response
        time.sleep(0.1)
    pytest.fail(f"{address} is never finished")


def words(response):
    return " ".join(html.unescape(re.sub("<[^>]*>", "", response.text)).split())


@pytest.mark.parametrize(
    "address",
    [
        "/?year=1999&window=5&among=actresses&measure=harmonic",
        "/actor/p3?genres=Drama&among=active&with=p0&from=2000",
        "/path?who=p150&whom=p160&measure=harmonic",
        "/film/f%2F0",
        "/search?text=vale",
    ],
)
def test_each_table_has_its_downloads_and_each_kind_of_link_works(client, address):
    text = finished(client, address).raise_for_status().text
    assert "aside" not in text
    links = [html.unescape(link) for link in re.findall(r'href="([^"]*)"', text)]
    assert all(link.startswith("/") for link in links)
    tables = text.count("<table>") + text.count('"people"') - ("other-films" in text)
    assert sum("format=csv" in link for link in links) == tables > 0
    for link in {re.sub(r"\d+", "", link): link for link in links}.values():
        assert client.get(link).status_code == 200, link


@pytest.mark.parametrize(
    ("address", "status", "said"),
    [
        ("/search", 200, "Type a name"),
        ("/search?text=qqq", 200, "Nobody with a film in this database has a name like that"),
        (
            "/actor/Kevin Bakon",
            404,
            "These are the likeliest. Choose one. Kevin Bacon",
        ),
        ("/path?who=Ada Vale", 400, "Several people have that name"),
        ("/path", 200, "Name two people"),
        ("/path?who=p0", 200, "These are the same person"),
        ("/path?who=p900", 200, "No chain links Ivo Island and Kevin Bacon"),
        ("/path?who=p900&year=1990", 200, "Ivo Island has no film by 1990"),
        ("/actor/p900?among=actresses", 200, "This view does not rank Ivo Island"),
        ("/actor/p900?window=1", 200, "How far away everyone is, in 1994"),
        ("/?year=1800", 400, "There are no films by 1800"),
        ("/?min-votes=99999", 400, "There are no films here that have at least 99,999 votes"),
        ("/?films=world.csv", 400, "not of the server"),
        ("/?window=0", 400, "window must be from 1"),
        pytest.param("/actor/" + "a" * 501, 400, "at most 500 characters", id="long"),
        ("/film/none", 404, "No film in this database"),
        ("/none", 404, "There is no page at this address"),
    ],
)
def test_an_empty_or_wrong_question_gets_a_helpful_page(client, address, status, said):
    response = finished(client, address)
    assert response.status_code == status
    assert said in words(response)


def test_a_namesake_that_is_chosen_goes_into_the_same_question(client):
    text = client.get("/path?who=Ada Vale&whom=p3&window=9").text
    assert '"/path?who=p5&amp;whom=p3&amp;window=9"' in text
    assert "Others of this name" in client.get("/actor/p5").text


def test_the_controls_offer_only_what_the_data_has(credits_file):
    ic.ingest(credits_file)
    with world.serving("imdb.duckdb") as client:
        text = finished(client, "/").text
    fields = re.findall(r'<(?:input|select) id="([\w-]+)"', text)
    assert fields == ["find", "year", "window", "genres", "measure", "active"]


def test_the_network_has_the_oracles_links(client):
    ids = [row["id"] for row in client.get("/api/top?year=2000&window=4&k=25").json()]
    casts = [c for c, year in zip(world.CASTS, world.YEARS, strict=True) if 1996 < year <= 2000]
    graph = naive.costars([[world.id_of(actor) for actor in cast] for cast in casts])
    text = finished(client, "/?year=2000&window=4&k=25").text
    drawn = re.findall(r"with (\d+) links?</title>", text)
    assert list(map(int, drawn)) == [len(graph[id] & {*ids}) for id in ids] * 2


def test_links_keep_the_question(client):
    assert '"/path?who=p3&amp;whom=p2"' in client.get("/path?who=p3&whom=p2&genres=none").text
    assert '"/actor?who=p0&amp;year=1999"' in client.get("/actor/Kevn Bacon?year=1999").text
    assert '"/actor/p0?year=1995"' in finished(client, "/?year=1995").text


def test_first_place_is_claimed_only_for_the_years_that_were_ranked(client):
    text = finished(client, "/").text.partition('id="leaders"')[2]
    claimed = re.findall(r"\d{4}|–", "".join(re.findall(r'href="/\?year=\d+">(.*?)<', text)))
    assert claimed == ["1990", "1995", "2000", "2005"]


def test_films_of_the_future_are_shown_only_when_they_are_asked_for(tmp_path):
    rows = "actor,title,year,genres\nAl,A,1990,Drama\nAl,B,2990,War\nBo,B,2990,War\n"
    (tmp_path / "c.csv").write_text(rows)
    ic.ingest("c.csv")
    with world.serving("imdb.duckdb") as client:
        assert "The most central in 2990" in words(finished(client, "/?genres=war&year=2990"))
        assert "everyone is, in 1990" in words(finished(client, "/actor/Al?window=1"))
