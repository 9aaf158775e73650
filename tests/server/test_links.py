"""What the pages say and link to, read without a browser."""

import html
import re
import time
from itertools import pairwise

import httpx
import pytest

import imdb_centrality as ic
from imdb_centrality.server import pages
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


def links_in(text):
    """The address of each link, with the parameters that it is there to change."""
    for tag, label in re.findall(r"(?s)(<a [^>]*href=[^>]*>)(.*?)</a>", text):
        changes = "".join(re.findall('data-live="([^"]*)"', tag)).split()
        is_to_a_year = re.search(r"(^|in )\d{4}\b|^[−+]\d", label)
        address = httpx.URL(html.unescape(re.search('href="([^"]*)"', tag)[1]))
        if "more film" in label:  # It asks about two neighbours on a chain.
            changes += ["who", "whom"]
        yield address, {*changes, *["year"] * bool(is_to_a_year)}


def forms_in(text):
    """The address that each form asks for if it is sent as it stands."""
    for action, form in re.findall(r'(?s)<form [^>]*action="([^"]*)"(.*?)</form>', text):
        fields = re.findall(r'(?s)<select [^>]*name="([^"]*)".*?value="([^"]*)" selected', form)
        for tag in re.findall('<input [^>]*name="[^>]*>', form):
            attributes = dict(re.findall(r'([\w-]+)="([^"]*)"', tag))
            if attributes.get("type") != "checkbox" or " checked" in tag:
                fields.append((attributes["name"], attributes.get("data-id", attributes["value"])))
        yield httpx.URL(action, params=[pair for pair in fields if pair[1]]), set()


@pytest.mark.parametrize(
    "address",
    [
        "/?k=3",
        "/actor/p3?with=p0&from=1995",
        "/path?who=p150&whom=p160",
        "/path?who=Ada Vale&whom=p3",
        "/film/f%2F0",
        "/search?text=vale",
        "/actor/Kevn Bacon?with=p3",
        "/none",
    ],
)
def test_every_link_and_form_works_and_keeps_the_question(client, address):
    view = {"window": "15", "min-votes": "5", "among": "active", "measure": "harmonic"}
    question = {"year": "2004", **view}
    asked = httpx.URL(address).copy_merge_params(question)
    text = finished(client, str(asked)).text
    kinds = {}
    for link, changes in [*links_in(text), *forms_in(text)]:
        kept = dict(question)
        if link.path.startswith("/api/"):
            kept = {name: view[name] for name in view if name in link.params}
            assert "window" in kept or link.path in ("/api/film", "/api/search")
        elif link.path == asked.path:
            kept |= {name: asked.params[name] for name in ("with", "whom") if name in asked.params}
        if not link.fragment:
            assert all(link.params[name] == kept[name] for name in kept.keys() - changes), link
            kinds[link.path.split("/")[1], *link.params] = link
    for link in kinds.values():
        is_unclear = any(name in str(link) for name in ("Ada+Vale", "Kevn"))
        assert client.get(link).status_code == 200 or is_unclear, link
    tables = text.count("<table>") + text.count('id="listed"') - ("other-films" in text)
    assert text.count("format=csv") >= tables


@pytest.mark.parametrize(
    ("address", "status", "said"),
    [
        ("/search", 200, "Type a name"),
        ("/search?text=qqq", 200, "Nobody with a film in this database has a name like “qqq”"),
        ("/search?text=Ada Vale", 200, "Several people are called “Ada Vale”"),
        ("/actor/Kevin Bakon", 404, "or type another name. Kevin Bacon"),
        ("/path?who=Ada Vale", 400, "From Several people are called “Ada Vale”"),
        ("/path?who=p3&whom=Kevin Bakon", 404, "To Nobody here is called just “Kevin Bakon”"),
        ("/path", 200, "Name two people"),
        ("/path?who=p0", 200, "These are the same person"),
        ("/path?who=p900", 200, "Kevin Bacon in all films up to 2005. Nor does one in any year"),
        ("/path?who=p900&whom=p901&year=1990", 200, "The nearest year in which one does is 1994"),
        ("/path?who=p900&whom=p901&min-votes=990", 200, "There is one among all films up to"),
        ("/actor/p900?among=actresses", 200, "Ivo Island is not among the actresses in any year"),
        ("/actor/p900?min-votes=990", 200, "Ivo Island is in no chosen film here, in any year"),
        ("/actor/p900?window=1&year=2000", 200, "The nearest year with one is 1994"),
        ("/actor/p900?window=1", 200, "How far away everyone is, in 1994"),
        ("/actor/p3?from=2000&to=1995", 400, "Swap them. Leave it out"),
        ("/actor/p900?" + "&".join(f"with=p{n}" for n in range(7, 15)), 200, "2 more were left"),
        ("/?year=2050", 200, "2050 is after 2005, the last year in which a film here came out"),
        ("/?year=1980&window=2", 200, "The nearest year that has any is 1990"),
        ("/?year=1800", 400, "2005 There are no films by 1800"),
        ("/?genres=Drama&min-votes=99999", 400, "Least votes There are no drama films here that"),
        ("/?min-votes=1e4", 400, "Least votes This takes a whole number"),
        ("/?films=world.csv", 400, "not of the server"),
        ("/?window=0", 400, "This must be from 1"),
        ("/?utm_source=mail&amp;year=1995", 200, "The most central in 1995"),
        ("/actor/" + "a" * 501, 400, "at most 500 characters"),
        ("/film/none", 404, "No film in this database"),
        ("/film", 404, "id is missing"),
        ("/none", 404, "There is no page at this address"),
    ],
    ids=lambda value: str(value)[:40],
)
def test_an_empty_or_wrong_question_gets_advice_that_helps(client, address, status, said):
    response = finished(client, address)
    assert response.status_code == status
    assert said in words(response)


def test_a_namesake_that_is_chosen_goes_into_the_same_question(client):
    text = client.get("/path?who=Ada Vale&whom=p3&window=9").text
    assert '"/path?window=9&amp;who=p5&amp;whom=p3"' in text
    text = finished(client, "/actor/p5?with=p6").text
    assert "Others of this name" in text
    assert len({*re.findall(r'<th scope="col" class="r">(Ada Vale[^<]*)', text)}) == 2


def test_a_list_of_names_says_how_many_match_and_leads_to_the_rest(client):
    count = len({a for cast in world.CASTS for a in cast if world.name_of(a).startswith("Actor")})
    response = client.get("/search?text=actor")
    assert f"the likeliest 20 of {count} matches" in words(response)
    [rest] = re.findall('href="([^"]*)">Show them all', response.text)
    assert client.get(html.unescape(rest)).text.count("<li>") == count


def test_an_actors_page_speaks_of_the_chosen_year_and_of_the_whole_career(client):
    ranks = {}
    for year in (1990, 1995, 1997, 2000, 2005):
        [row] = client.get(f"/api/actor?who=p3&year={year}").json()
        ranks[year] = row["rank"], row["actors"]
    first = min(ranks, key=lambda year: ranks[year][0])
    said = words(finished(client, "/actor/p3?year=1997"))
    assert re.search(r"In 1997, John Wayne was {}.. of {}\.".format(*ranks[1997]), said)
    assert f"first reached in {first}." in said
    assert "<title>John Wayne · Films of 1995–1997</title>" in (
        client.get("/actor/p3?year=1997&window=3").text
    )


def test_the_first_page_says_how_firm_first_place_is(client):
    [row] = client.get("/api/stability?year=1999&k=1").json()
    said = f"{row['name']} stayed first in {row['first_share']:.0%} of these trials"
    assert said in words(finished(client, "/?year=1999"))
    assert said in words(finished(client, f"/actor?who={row['id']}&year=1999"))


def test_every_chain_is_listed_whole_on_some_page(client, monkeypatch):
    monkeypatch.setattr(pages, "_CHAINS_ON_A_PAGE", 2)
    _, chains = naive.shortest_chains(dict(enumerate(world.CASTS)), 150, 160)
    address, listed = ["/path?who=p150&whom=p160"], []
    while address:
        text = finished(client, html.unescape(address[0])).text
        for item in re.findall("<li>(.*)</li>", text.partition('id="listed"')[2]):
            listed.append(ids := re.findall(r'href="/actor(?:/|\?who=)([^"]*)"', item))
            films = map(int, re.findall(r'href="/film/f%2F(\d+)"', item))
            for pair, film in zip(pairwise(ids), films, strict=True):
                assert {*pair} <= {world.address_of(actor) for actor in world.CASTS[film]}
        address = re.findall('href="([^"]*)"[^>]*>Next', text)
    assert len(chains) > 2
    assert sorted(listed) == sorted([*map(world.address_of, chain)] for chain in chains)


def test_two_costars_have_their_films_counted_and_a_bacon_number(client):
    shared = sum({0, 3} <= {*cast} for cast in world.CASTS)
    said = f"John Wayne has a Bacon number of 1 here. They share {shared} films here."
    assert said in words(finished(client, "/path?who=p3"))


def test_a_table_with_no_ids_has_its_cautions_its_ties_and_only_its_own_controls(tmp_path):
    rows = [f"Actor {n},Film {n // 2},1990,Drama" for n in range(24)]
    rows += ["Zoë Q,Z,1995,War", "Zoe Q,Z,1995,War", "Al,B,2990,Crime", "Actor 0,B,2990,Crime"]
    (tmp_path / "c.csv").write_text("\n".join(["actor,title,year,genres", *rows]), "utf-8")
    ic.ingest("c.csv")
    with world.serving("imdb.duckdb") as client:
        response = finished(client, "/")
        for said in (
            "16 more share this rank. Show them",
            "There is only 1 film here for 1991–1995",
            "can reach only 1 of the 25 others",
            "knows people by name alone. Most",
            "First place is shared",
        ):
            assert said in words(response)
        fields = re.findall(r'<(?:input|select) id="([\w-]+)"', response.text)
        assert fields == ["find", "year", "slider", "window", "genres", "measure", "active"]
        assert "Others of this name: Zoe Q" in words(finished(client, "/actor/Zoë Q"))
        # Films of the future are shown only when they are asked for.
        assert "in the future. Name a year" in words(finished(client, "/?genres=crime"))
        assert "The most central in 2990" in words(finished(client, "/?genres=crime&year=2990"))
        assert "everyone is, in 1990" in words(finished(client, "/actor/Actor 0?window=1"))


def test_a_genre_of_the_dumps_has_the_commands_caution(db):
    with world.serving("imdb.duckdb") as client:
        assert "at most three genres" in words(finished(client, "/?genres=Comedy"))


def test_the_network_has_the_oracles_links(client):
    ids = [row["id"] for row in client.get("/api/top?year=2000&window=4&k=25").json()]
    casts = [c for c, year in zip(world.CASTS, world.YEARS, strict=True) if 1996 < year <= 2000]
    graph = naive.costars([[world.id_of(actor) for actor in cast] for cast in casts])
    text = finished(client, "/?year=2000&window=4&k=25").text
    drawn = re.findall(r"with (\d+) links?</title>", text)
    assert list(map(int, drawn)) == [len(graph[id] & {*ids}) for id in ids] * 2


def test_first_place_is_claimed_only_for_the_years_that_were_ranked(client):
    text = finished(client, "/").text.partition('id="leaders"')[2]
    claimed = re.findall(r"\d{4}|–", "".join(re.findall(r'href="/\?year=\d+">(.*?)<', text)))
    assert claimed == ["1990", "1995", "2000", "2005"]


@pytest.mark.parametrize(
    "url", ["hub.example", "ftp://hub.example/", "https://me:secret@hub.example/", "http://a/?b"]
)
def test_a_public_url_must_be_a_plain_address(own, url):
    with pytest.raises(ic.CentralityError, match="`public_url` takes an address") as refusal:
        ic.Database(own).serve(port=0, public_url=url)
    assert "secret" not in str(refusal.value)


def test_a_public_url_adds_its_host_and_its_links_also_work_with_no_proxy(own):
    with world.serving(own, public_url="https://Hub.example:8443/user/a b/film") as client:
        text = client.get("/film/f%2F0", headers={"host": "hub.example:8443"}).text
        addresses = re.findall('(?:href|src|action|data-suggest|data-address)="([^"]*)"', text)
        assert {address[:17] for address in addresses} == {"/user/a%20b/film/"}
        assert client.get(addresses[0]).status_code == 200
        assert client.get("/", headers={"host": "other.example"}).status_code == 400
