"""Every sentence of many reports, proved from the naive oracle."""

import random
from unittest.mock import patch

import polars as pl
import pytest

import imdb_centrality as ic
from imdb_centrality.app import report
from tests import samples, worlds
from tests.random_world import YEARS, World
from tests.report import checker, claims
from tests.report.reading import rendered
from tests.report.truth import Truth

WHOLE = {"window": None, "genres": [], "among": [], "measure": "closeness"}


def new_world(seed, folder, casts=None, years=None, died=None):
    (folder := folder / f"world-{len(list(folder.iterdir()))}").mkdir()
    return World(seed, folder, casts, years, died=died)


def small_world(seed, folder):
    """With islands, ties, loners and gaps, as these are where sentences go wrong."""
    rng = random.Random(seed)
    crowd = worlds.crowd(rng.choice([6, 15, 40]), rng.choice([8, 20, 45]), seed, rng.randint(2, 5))
    casts = worlds.side_by_side(crowd, worlds.ring(rng.randint(3, 5)), [[0]], seed=seed)
    busy = rng.sample(YEARS, 6)
    return new_world(seed, folder, casts, rng.choices(busy, [12, 4, 4, 2, 1, 1], k=len(casts)))


def any_question(world, source="dumps", **choice):
    """The truth about a random view, in which someone is ranked."""
    rng = world.rng
    while True:
        view = world.any_view() | choice
        if source != "dumps":  # These know no genres, sexes or lives.
            view |= {"genres": [], "among": [g for g in view["among"] if g == "active"]}
        years = sorted(rng.sample([*YEARS, 2008, 2020], rng.choice([1, 2, 4, 6, 9])))
        followed = rng.sample(sorted(set().union(*world.casts)), rng.choice([0, 1, 2, 4]))
        truth = Truth(world, years, rng.choice([1, 3, 3, 10, 25]), view, followed, source)
        if truth.years:
            return truth


def database(world, source):
    folder = world.file.parent
    if source == "dumps":
        return world.db
    if source == "invented":
        return ic.ingest(folder, folder / "invented.duckdb", invented=True)
    if source in ("table", "names", "some names"):
        table = worlds.as_credits(world.casts, folder / "credits.csv", world.years)
        if source == "names":
            pl.read_csv(table).drop("actor_id").write_csv(table)
        elif source == "some names":
            pl.read_csv(table).with_columns(pl.col("actor_id").replace(0, None)).write_csv(table)
        return ic.ingest(table, folder / f"{source}.duckdb")
    dump = samples.write_dump(
        folder / "crew",
        [samples.title(f"tt{film}", f"Film {film}", year) for film, year in enumerate(world.years)],
        [
            samples.credit(f"tt{film}", who, "director")
            for film, cast in enumerate(world.casts)
            for who in cast
        ],
        [samples.person(who, f"Actor {who}") for who in set().union(*world.casts)],
    )
    return ic.ingest(dump, folder / "crew.duckdb", roles="director")


def reader_of(truth, out):
    """A reader of the report that the product writes on this question."""
    db = database(truth.world, truth.source)
    asked = {"actors": [*map(str, truth.followed)], "against": truth.against and truth.against[0]}
    with patch.object(report, "USUAL_TRIALS", report.USUAL_TRIALS._replace(number=claims.TRIALS)):
        db.report(out, years=truth.years, k=truth.k, **asked, **truth.view)
    return checker.Reader(truth, out)


def questions(folder):
    for seed in range(2):
        world = new_world(seed, folder)
        yield from (any_question(world) for _ in range(3))
    for seed in range(4):
        world = small_world(seed, folder)
        yield from (any_question(world) for _ in range(4))
    yield from (any_question(world, source) for source in ("invented", "table", "directors"))
    yield any_question(world, min_votes=99)
    yield any_question(world, min_votes=6, films=world.list)
    yield from rare_questions(folder)
    yield from comparisons(folder)
    world = new_world(0, folder, [[0, 1], [1, 2]], [1990, 1990])
    yield from (Truth(world, [1990], 3, WHOLE, (), source) for source in ("names", "some names"))


def comparisons(folder):
    """Against the same dumps under another filter, and against older ones with other credits."""
    casts = worlds.side_by_side(worlds.crowd(40, 45, 3))
    casts += [[40, who] for who in range(40)]
    world = new_world(0, folder, casts, [1990] * 45 + [1991] * 40)
    ic.ingest(world.file.parent, path := folder / "adult.duckdb", adult=True)
    older = new_world(0, folder, [[*casts[0], 39], *casts[1:45]], [1990] * 45)
    for k, other in [
        (3, (path, Truth(world, [1991], 3, WHOLE))),
        (25, (older.file.with_name("world.duckdb"), Truth(older, [1990], 25, WHOLE))),
    ]:
        (truth := Truth(world, [1991], k, WHOLE)).against = other
        yield truth


def rare_questions(folder):
    """What chance seldom brings."""

    def asked(films, k=3, followed=(), died=None, **view):
        casts = [cast for casts in films.values() for cast in casts]
        years = [year for year, casts in films.items() for _ in casts]
        return Truth(
            new_world(0, folder, casts, years, died), list(films), k, WHOLE | view, followed
        )

    def star(centre, others):
        return [[centre, other] for other in others if other != centre]

    # The centre and the end of a long tail change places, and then change back.
    tail = [[n, n + 1] for n in range(104, 110)]
    first, second = star(0, range(105)) + tail, [[110 - a, 110 - b] for a, b in tail]
    second += star(110, range(6, 110))
    swaps = {1990: first, 1991: second, 1992: first}
    yield asked(swaps, window=1)
    yield asked(swaps | {1993: [*first[:100], *star(1, range(2, 111))]}, k=1, window=1)
    ends = [[[99, 100], [98, 99]], [[98, 100], [100, 99]]]
    yield asked({1990 + n: star(0, range(99)) + ends[n] for n in (0, 1)}, k=100, window=1)
    # Nearly all films are of one year.
    yield asked({1990: [[n, n + 1] for n in range(0, 220, 2)], 1991: [[0, 2]]}, k=1)
    # The leader is alive, but has long been in no film.
    alive = dict.fromkeys(range(5))
    yield asked({1990: [[0, 1], [0, 2]], 2001: [[3, 4]]}, died=alive)
    # The only one who is ranked has died.
    truth = asked({1990: [[0, 1]]}, among=["actresses"], died={0: 1980, 1: 1980})
    assert len(truth.world.actresses) == 1
    yield truth
    yield asked(
        {1990: [[0, 1]], 2001: [[2, 3]]},
        among=["living"],
        died={0: 2005, 1: 1980, 2: 1980, 3: 1980},
    )
    # The leader holds the middle of a long chain, which any missing film breaks.
    yield asked({1990: [[n, n + 1] for n in range(30)]})
    # Thirty tie, and nothing changes but that the same people meet again.
    yield asked({1990: [[*range(30)]] * 2, 1991: [], 1992: [[0, 1]]}, followed=[0])
    yield asked({1990: [[0, 1]] * 3, 2010: []})
    yield asked({1990: [[0], [1]]})
    # The graph grows enough for a fit, and the paper's method has been measured too.
    crowds = {1990 + n: worlds.crowd(12 * 2**n, 9 * 2**n, n) for n in range(4)}
    numbered = iter(worlds.side_by_side([cast for casts in crowds.values() for cast in casts]))
    yield (growing := asked({year: [next(numbered) for _ in c] for year, c in crowds.items()}))
    growing.world.db.fit(method="bfscut", years=[1990, 1991, 1993])
    yield growing
    # The dead fill the top 100, and then nobody is left alive.
    hubs = [[*range(110)], *([n, 110 + n] for n in range(110)), [0, 220], [0, 221]]
    died = {n: 1980 if n < 110 else 1991 for n in range(222)}
    yield asked({1990: hubs, 1991: hubs, 1995: hubs}, died=died)
    # Only some windows overlap, and the last year is sparse.
    yield asked({1990: [[0, 1]], 1991: [], 1992: star(0, range(30)), 1999: [[0, 1]] * 2}, window=3)


def test_every_sentence_is_true_and_every_kind_is_met(tmp_path):
    met = set()
    for number, truth in enumerate(questions(tmp_path)):
        print(f"Report {number}:", truth.source, truth.years, truth.k, truth.view, truth.followed)
        reader = reader_of(truth, tmp_path / f"report-{number}")
        reader.check_markdown()
        reader.check_page()
        reader.check_figures()
        met |= reader.met
    assert not sorted(checker.every_part() - met)


@pytest.fixture(scope="module")
def reader(tmp_path_factory):
    folder = tmp_path_factory.mktemp("checked")
    casts = [[0, 1], [1, 2], [2, 3], [1, 4], [3, 0], [3, 1], [3, 4]]
    world = new_world(0, folder, casts, [1990] * 4 + [1991] * 3)
    return reader_of(Truth(world, [1990, 1991], 2, WHOLE), folder / "report")


@pytest.mark.parametrize(
    ("said", "instead", "error"),
    [
        ("There are 2 snapshots", "Actor 1 was loved. There are 2 snapshots", "No proof is known"),
        ('<th style="text-align:right">Place', "<th>Wage", "No proof is known for the table"),
        ("of the 5 actors", "of the 6 actors", "False: In 1991"),
        ("Actor 3, from 5th", "Actor 3, from 4th", "False: Within the top 100"),
        ("▲4", "▲3", "False: "),
    ],
)
def test_the_checker_refuses_what_is_unknown_or_false(reader, said, instead, error):
    html = rendered(reader.folder / "report.md")
    reader.check(html)
    assert said in html
    with pytest.raises(AssertionError, match=error):
        reader.check(html.replace(said, instead))
