from pathlib import Path

import duckdb
import pytest

import imdb_centrality as ic
from imdb_centrality.store import duck
from imdb_centrality.store.database import Store
from imdb_centrality.store.who import Within, resolve
from tests import samples
from tests.helpers import Notes
from tests.samples import credit, person, title

FILMS = {
    "nm0000001": ("Søren Ødegård-Straße", 1),
    "nm0000002": ("Dean Marlo", 6),
    "nm0000003": ("Dean Marlo", 2),
    "nm0000004": ("Marlo Dean", 9),
    "nm0000005": ("Ivy Twin", 5),
    "nm0000006": ("Ivy Twin", 2),
    "nm0000007": ("Renée O’Vale", 1),
    "nm0000008": ("Charlie S. Tramp", 1),
    "nm0000009": ("Charles Tramp", 9),
    "nm12345678": ("林 小雨", 1),
}


@pytest.fixture(scope="module")
def namesakes(tmp_path_factory):
    folder = tmp_path_factory.mktemp("namesakes")
    titles = [title(f"tt{film}", f"Film {film}", 1950 + film) for film in range(9)]
    credits = [credit(f"tt{film}", id) for id, (_, films) in FILMS.items() for film in range(films)]
    people = [person(id, name) for id, (name, _) in FILMS.items()]
    ic.ingest(samples.write_dump(folder, titles, credits, people), folder / "x.duckdb")
    return folder / "x.duckdb"


TYPED = [
    ("nm0000003", "nm0000003"),
    (" NM0000003 ", "nm0000003"),
    ("https://m.imdb.com/de/name/nm12345678/?ref_=x", "nm12345678"),
    ("soren odegard strasse", "nm0000001"),
    ("ØDEGÅRD-STRASSE, SØREN", "nm0000001"),
    ("renee o'vale", "nm0000007"),
    ("OVale Rene\u0301e", "nm0000007"),
    ("Marlo Dean", "nm0000004"),
    ("Dean, Marlo", "nm0000004"),
    ("Marlo, Dean", "nm0000002"),
    ("林 小雨", "nm12345678"),
    ("charlestramp", "nm0000009"),
    ("renee o vale", "nm0000007"),
    ("id:nm0000003", "nm0000003"),
]


@pytest.mark.parametrize(("who", "id"), TYPED)
def test_names_as_people_type_them(namesakes, who, id):
    assert ic.Database(namesakes).distances(who, at=0)["id"].to_list() == [id]


def test_the_shortcuts_of_ingest_give_the_same_keys_as_the_general_rule():
    letters = [*map(chr, range(32, 0x250)), "\u212a", "\u212b", "ẞ"]
    people = [person(f"nm{n}", f"{letter}x y{letter}") for n, letter in enumerate(letters)]
    credits = [credit("tt1", id) for id, *_ in people]
    ic.ingest(samples.write_dump(Path("dump"), [title("tt1", "T", 1950)], credits, people))
    with duckdb.connect("imdb.duckdb") as connection:
        connection.execute(duck.script("sql/name_key"))
        keys = connection.execute("select name_key, name_key(name) from people").fetchall()
    assert [stored for stored, _ in keys] == [general for _, general in keys]
    assert len(keys) == len(letters)


def test_namesakes(namesakes):
    db = ic.Database(namesakes, progress=(notes := Notes()))
    db.distances("dean marlo")
    assert "Taking nm0000002" in notes.text
    assert "Others of that name: nm0000003" in notes.text
    with pytest.raises(
        ic.CentralityError, match=r"2 people.*\n.*nm0000005.*1950-1954; Film 0.*\n.*nm0000006"
    ):
        db.distances("Ivy Twin")


@pytest.mark.parametrize(
    ("who", "advice"),
    [
        ("Ivy Twinn", "Ivy Twin"),
        ("odegard", "Søren"),
        ("'; drop table people; --", "search"),
        ("", "search"),
        ("%", "search"),
    ],
)
def test_an_unknown_name_gets_near_matches(namesakes, who, advice):
    with pytest.raises(ic.CentralityError, match=f"(?s)Nobody.*{advice}"):
        ic.Database(namesakes).actor(who)


def test_search(namesakes):
    db = ic.Database(namesakes)
    assert db.search("dean marlo")["id"].to_list() == ["nm0000002", "nm0000003", "nm0000004"]
    assert db.search("marl", limit=1).select("name", "films").rows() == [("Marlo Dean", 9)]
    for misspelt in ("Renee Ovael", "Ovael Renee", "ovalle"):
        assert db.search(misspelt).rows() == [
            ("nm0000007", "Renée O’Vale", 1, 1950, 1950, "Film 0 (1950)")
        ]
    assert db.search("qqqq").is_empty()


def test_a_long_career_is_offered_before_a_one_film_namesake(namesakes):
    db = ic.Database(namesakes)
    offers = r"\n.*Charles Tramp: 9 films, 1950-1958;.*\n.*Charlie S. Tramp: 1 film, 1950;"
    with pytest.raises(ic.CentralityError, match=f"Did you mean:{offers}"):
        db.actor("Charlie Tramp")
    assert db.search("Charlie Tramp")["name"].to_list() == ["Charles Tramp", "Charlie S. Tramp"]
    assert db.search("charlie")["name"].to_list() == ["Charlie S. Tramp"]


def test_many_names_resolve_as_each_does_alone(namesakes):
    people = resolve(Store(namesakes), [who for who, _ in TYPED], Within())
    assert [person.id for person in people] == [id for _, id in TYPED]
