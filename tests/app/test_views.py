"""Every question, under random views of random worlds, against the oracle."""

import re
from collections import Counter
from fractions import Fraction
from itertools import combinations

import duckdb
import networkx as nx
import pytest

import imdb_centrality as ic
from tests import naive, samples
from tests.helpers import Notes, cli, retune
from tests.random_world import YEARS, World


def exact_rows(frame):
    return frame.select("rank", frame["id"].cast(int), "reach", "farness").rows()


def any_view(world):
    return world.any_view() | world.any_choice()


@pytest.fixture(scope="module", params=[0, 2])
def _world(request, tmp_path_factory):
    """The parameter is the seed. One world is ingested from dumps, and one from a table."""
    return World(request.param, tmp_path_factory.mktemp("world"), as_table=request.param == 2)


@pytest.fixture
def world(_world, monkeypatch, request):
    """Tiny batches bring bundles and shared years into play. Each test draws its own views."""
    retune(monkeypatch, batch=8)
    _world.rng.seed(f"{_world.casts[0]} {request.node.name}")
    return _world


@pytest.mark.parametrize("method", ["batched", "bfscut", "textbook"])
def test_a_study(world, method):
    for _ in range(4 if method == "batched" else 2):
        view, k = any_view(world), world.rng.choice([1, 4])
        years = YEARS if method == "batched" else YEARS[1::6]
        study = world.db.study(years=years, k=k, ties=True, method=method, **view)
        sizes = world.db.snapshots(**view)
        for year in years:
            found, graph = study.filter(year=year), world.graph(year, **view)
            assert exact_rows(found) == world.ranking(year, k, **view)
            for row in found.to_dicts():
                score, *_ = naive.scored(graph, int(row["id"]), view["measure"])
                assert row[view["measure"]] == pytest.approx(score / max(len(graph) - 1, 1), 1e-14)
            if len(found):
                size = sizes.filter(year=year).select("actors", "pairs").row(0)
                assert size == (len(graph), sum(map(len, graph.values())) // 2)


def test_whole_rankings(world):
    for _ in range(3):
        view = any_view(world)
        if expected := world.ranking(2003, **view):
            assert exact_rows(world.db.top(2003, k=None, **view)) == expected
        else:
            with pytest.raises(ic.CentralityError, match="nobody to rank"):
                world.db.top(2003, k=None, **view)


def test_actors_places(world):
    for _ in range(3):
        view, years = any_view(world), YEARS[::3]
        rankings = {year: world.ranking(year, **view) for year in years}
        for _ in range(3):  # The first search, the one for anyone, and what that has kept.
            actors = [world.rng.choice(list(world.listed)), world.rng.randrange(len(world.born))]
            found = world.db.actor(*actors, years=years, **view)
            expected = [
                (row, year, len(ranking))
                for actor in dict.fromkeys(actors)
                for year, ranking in rankings.items()
                for row in ranking
                if row[1] == actor
            ]
            assert (
                list(zip(exact_rows(found), found["year"], found["actors"], strict=True))
                == expected
            )
            assert found["films"].to_list() == [
                sum(row[1] in world.casts[film] for film in world.films(year, **view))
                for row, year, _ in expected
            ]


def test_movers(world):
    for _ in range(3):
        view, years = any_view(world), (world.rng.choice(YEARS[:9]), 2002)
        before, after = ({a: rank for rank, a, *_ in world.ranking(y, **view)} for y in years)
        earlier, later = (set(world.films(year, **view)) for year in years)
        expected = {
            (
                str(actor),
                before.get(actor),
                after.get(actor),
                before[actor] - after[actor] if actor in before and actor in after else None,
                sum(actor in world.casts[film] for film in later - earlier),
                sum(actor in world.casts[film] for film in earlier - later),
            )
            for actor, rank in [*before.items(), *after.items()]
            if rank <= 4
        }
        found = world.db.movers(*years, k=4, **view)
        assert (set(found.drop("name").rows()), len(found)) == (expected, len(expected))
        assert found["change"].equals(found["change"].sort(descending=True, nulls_last=True))


def test_why_and_distances(world):
    for _ in range(4):
        view = any_view(world)
        del view["among"]
        films, graph = world.films(2003, **view), world.graph(2003, **view)
        actor = world.rng.choice(world.casts[world.rng.choice(films)])
        score, expected = naive.scored(graph, actor, view["measure"])[0], []
        for film in (film for film in films if actor in world.casts[film]):
            casts = [{*world.casts[f]} - {actor} if f == film else world.casts[f] for f in films]
            less, *totals = naive.scored(naive.costars([*casts, [actor]]), actor, view["measure"])
            loss = Fraction(score - less, max(len(graph) - 1, 1))
            expected.append((-loss, world.years[film], film, *totals))
        found = world.db.why(actor, year=2003, **view).drop("film")
        assert found.rows() == [
            (f"tt{film}", year, pytest.approx(-loss, abs=1e-15), *totals)
            for loss, year, film, *totals in sorted(expected)
        ]
        assert world.db.why(actor, year=2003, k=2, **view).drop("film").equals(found.head(2))
        del view["measure"]
        counts = world.db.distances(actor, year=2003, **view)
        assert counts["actors"].sum() == len(graph)
        assert (counts["distance"] * counts["actors"]).sum() == naive.scored(graph, actor, "")[2]


def test_details(world, monkeypatch):
    monkeypatch.setattr("imdb_centrality.app.top._DETAILS_AT_ONCE", 9)
    for _ in range(3):
        view = any_view(world)
        rows = world.db.study(years=YEARS[::4], k=6, details=True, **view)
        assert rows[:, :-6].equals(world.db.study(years=YEARS[::4], k=6, **view))
        for year, id, *details in rows.select("year", "id", *rows.columns[-6:]).rows():
            who = int(id)
            made = [world.years[f] for f in world.films(year, **view) if who in world.casts[f]]
            career = [len(made), len(world.graph(year, **view)[who]), min(made), max(made)]
            assert details == [*career, world.born[who], world.died[who]]


def test_all_shortest_chains(world):
    db, longest = ic.Database(world.db._path, progress=(notes := Notes())), 0
    for _ in range(12):
        view = {k: v for k, v in any_view(world).items() if k not in ("among", "measure")}
        casts = {film: world.casts[film] for film in world.films(2003, **view)}
        start = world.rng.choice(casts[world.rng.choice([*casts])])
        end = world.rng.choice([*naive.distances(naive.costars(casts.values()), start)][-9:])
        links, chains = naive.shortest_chains(casts, start, end)
        notes.text = ""
        rows = db.path(start, end, year=2003, all=True, **view)
        found = rows.select("step", "from_id", "film_id", "to_id").rows()
        assert sorted(found) == sorted((n, str(a), f"tt{f}", str(b)) for n, a, f, b in links)
        assert start == end or f" {len(chains):,} shortest chain" in notes.text
        assert {*db.path(start, end, year=2003, **view).rows()} <= {*rows.rows()}
        longest = max(longest, len(chains))
    assert longest > 1


def test_graphml(world):
    for k in (None, 12):
        view = any_view(world) | ({} if k else {"among": [], "measure": "closeness"})
        films = [world.casts[film] for film in world.films(2003, **view)]
        ranks = {who: rank for rank, who, *_ in world.ranking(2003, **view)[:k]}
        edges = world.db.export("top.graphml", year=2003, k=k, **view)
        graph = nx.read_graphml("top.graphml", node_type=int)
        assert (graph.is_directed(), {*graph}, edges) == (False, {*ranks}, len(graph.edges))
        shared = Counter(p for c in films for p in combinations(sorted({*c} & {*ranks}), 2))
        assert {(min(e), max(e)): w for *e, w in graph.edges.data("weight")} == shared
        whole = world.graph(2003, **view)
        for who, data in graph.nodes.items():
            expected = {"label": f"Actor {who}", "films": sum(who in cast for cast in films)}
            if k:
                score = naive.scored(whole, who, view["measure"])[0] / (len(whole) - 1)
                expected |= {"rank": ranks[who], view["measure"]: pytest.approx(score, 1e-14)}
            assert data == expected


def test_views_are_never_mixed_and_any_client_can_read_them(db):
    before = db.top(1961), db.snapshots(), db.actor("NA")
    db.study(window=5, measure="harmonic")
    db.top(1955, genres="WESTERN,comedy", among="active")
    db.actor("NA", "Pim Lark", years=[1958, 1961], window=20)
    db.movers(1950, 1958)
    for then, now in zip(before, (db.top(1961), db.snapshots(), db.actor("NA")), strict=True):
        assert now.equals(then)
    with duckdb.connect("imdb.duckdb") as connection:
        query = "select name from named_rankings where view = ? and year = 1955 and rank = 1"
        key = "--genres Comedy,Western --among active"
        assert connection.execute(query, [key]).fetchall() == [("Anton Brisk",)]


def test_a_window_sets_the_step_and_empty_years_are_skipped(db, tmp_path):
    db = ic.Database(progress=(notes := Notes()))
    for _ in range(2):
        assert db.study(window=3)["year"].unique().to_list() == [1950, 1956, 1961]
    assert notes.text.count("Skipped 1953 and 1959, where the view is empty") == 2
    (tmp_path / "nobody.txt").touch()
    for view in ({"window": 3}, {"among": "nobody.txt"}):
        with pytest.raises(ic.CentralityError, match=r"1959: there is nobody to rank"):
            db.top(1959, **view)


def test_a_file_of_people_is_known_by_whom_it_names(db, tmp_path):
    db = ic.Database(progress=(notes := Notes()))
    (file := tmp_path / "some, people.txt").write_text("zoe quill\n\nNo One\nnm0000003\n", "utf-16")
    assert db.top(among=file).select("rank", "name").rows() == [(1, "NA"), (2, "Zoë Quill")]
    assert (
        "left out 1 name of nobody with a film here. The first is 'No One', on line 3" in notes.text
    )
    file.write_text("Pim Lark\n")
    assert db.top(among=file.name)["name"].to_list() == ["Pim Lark"]
    file.rename("moved.txt").write_text("NA\nZoë Quill\n", "utf-8")
    assert len(db.snapshots(among="moved.txt")) == 1


def test_among_takes_a_collection_of_people(db, tmp_path):
    expected = [(1, "NA"), (2, "Zoë Quill")]
    for people in (["zoe quill", "nm0000003"], {3, 6}, db.top()["id"].gather([1, 3])):
        assert db.top(among=people).select("rank", "name").rows() == expected
    (tmp_path / "same.txt").write_text("NA\nZoë Quill\n", "utf-8")
    assert len(db.snapshots(among="same.txt")) == 1
    assert db.top(among=["active", "NA", "Zoë Quill"])["name"].to_list() == ["NA"]
    with pytest.raises(ic.CentralityError, match="Did you mean actresses"):
        db.top(among=["NA", "actreses"])


def test_a_genre_on_the_dumps_is_said_to_miss_films(tmp_path, credits_file):
    dump = samples.sample_dump(tmp_path / "dump")

    def warned(source, name, filter=None, **view):
        notes = Notes()
        ic.ingest(source, name, genres=filter, progress=notes).top(**view)
        return "three genres" in notes.text

    assert warned(dump, "view.duckdb", genres="western")
    assert warned(dump, "filter.duckdb", filter="western")
    assert not warned(dump, "plain.duckdb")
    assert not warned(credits_file, "table.duckdb", genres="western")


def test_directors_are_not_called_actors(tmp_path):
    credits = [samples.credit("tt1", f"nm{n}", "director") for n in (1, 2)]
    people = [samples.person("nm1", "Ada Lens"), samples.person("nm2", "Bo Reel")]
    dump = samples.write_dump(tmp_path, [samples.title("tt1", "A Film", 2000)], credits, people)
    _, said = cli("ingest", dump, "--roles", "director")  # The account's items never vary.
    for command in ("top --among active", "distances nm1", "why nm1", "actor nm1 --year 2000"):
        out, notes = cli(*command.split())
        said += out.splitlines()[0] + notes
    assert "2 people" in said
    assert not re.search(r"(?i)\bactors\b", said)


def test_a_genre_gives_the_same_rows_as_a_view_or_as_a_filter(db, tmp_path):
    narrow = ic.ingest(samples.sample_dump(tmp_path / "dump"), "x.duckdb", genres="comedy,music")
    assert narrow.study().equals(db.study(genres=["Music", "Comedy"]))
    with pytest.raises(ic.CentralityError, match=r'left out Drama films.*genres="Drama"'):
        narrow.top(genres="drama")


@pytest.mark.parametrize(
    ("view", "message"),
    [
        ({"genres": "documentary"}, r"left out Documentary films.*ingest\(.*genres="),
        ({"genres": "horor"}, "Did you mean Horror"),
        ({"genres": "horror"}, "No film here has the genre Horror"),
        ({"among": "living"}, 'years of birth and death.*among="active"'),
        ({"among": "actresses"}, "who is an actress"),
        ({"among": "actress"}, "neither a group nor a file. Did you mean actresses"),
        ({"min_votes": 5}, r"the votes of films.*columns=.*votes"),
        ({"min_votes": -1}, "`min_votes` must be at least 0"),
        ({"countries": "Chile"}, r"the countries of films.*`films`"),
        ({"films": "none.txt"}, "none.txt cannot be read"),
        ({"films": ["tt1"]}, "No line of films, such as 'tt1'"),
        ({"window": 0}, "`window` must be from 1"),
        ({"measure": "degree"}, "closeness or harmonic"),
    ],
)
def test_a_view_that_the_data_cannot_give(table_db, view, message):
    with pytest.raises(ic.CentralityError, match=message):
        table_db.top(**view)
