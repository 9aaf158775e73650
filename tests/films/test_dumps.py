import pytest

import imdb_centrality as ic
from tests import samples
from tests.helpers import Notes, account_of, needs_posix, stored_credits
from tests.samples import credit, person, title


def load(tmp_path, titles, credits, people=(), **options):
    return ic.ingest(samples.write_dump(tmp_path / "dump", titles, credits, people), **options)


def test_imdbs_dirt(tmp_path):
    titles = [
        title("tt0000001", '"Never closed', 1950),
        title("tt0000002", "None", 1951),
        title("tt0000003", '"In quotes"', 1952),
        title("tt1000187", "Seven", 1953),
        title("tt10001870", "Eight", 2115),
        title("tt0000002", "None", 1951),
        title("tt0000004", "Undated", None),
    ]
    credits = [
        credit("tt0000001", "nm0000001"),
        credit("tt0000001", "nm0000001", "actress"),
        credit("tt0000002", "nm0000002"),
        credit("tt0000003", "nm0000003"),
        credit("tt1000187", "nm9999999"),
        credit("tt10001870", "nm10000000"),
        credit("tt0000004", "nm0000001"),
        credit("tt7777777", "nm0000001"),
        credit("tt0000001", "nm0000002", "director"),
    ]
    people = [person("nm0000001", "NA"), person("nm0000002", None), person("nm0000001", "NA")]
    db = load(tmp_path, titles, credits, [*people, person("nm9999999", "Null")])
    assert stored_credits("imdb.duckdb") == {
        ("NA", '"Never closed', 1950),
        ("nm0000002", "None", 1951),
        ("nm0000003", '"In quotes"', 1952),
        ("Null", "Seven", 1953),
        ("nm10000000", "Eight", 2115),
    }
    assert account_of(db) == {
        ("titles", "read"): 7,
        ("titles", "dropped: no year"): 1,
        ("titles", "dropped: repeated"): 1,
        ("titles", "kept"): 5,
        ("credits", "read"): 9,
        ("credits", "dropped: no year"): 1,
        ("credits", "dropped: unknown title"): 1,
        ("credits", "dropped: role"): 1,
        ("credits", "dropped: repeated"): 1,
        ("credits", "kept"): 5,
        ("actors", "kept"): 5,
        ("actors", "shown by id, having no name"): 3,
        ("names", "dropped: repeated"): 1,
    }
    assert db.top()["year"][0] == 1953
    assert db.top(2115)["id"].to_list()[-2:] == ["nm9999999", "nm10000000"]


def test_a_title_in_quotes_keeps_them_where_nothing_needs_quoting(tmp_path):
    load(tmp_path, [title("tt1", '"Quoted"', 1950)], [credit("tt1", "nm1")])
    assert stored_credits("imdb.duckdb") == {("nm1", '"Quoted"', 1950)}


def test_a_spreadsheet_quotes_the_commas(tmp_path):
    titles = [title("tt1", '"Tea, Then Ruin"', 1950), title("tt2", "B", 1950, genres='"News,War"')]
    load(tmp_path, titles, [credit("tt1", "nm1"), credit("tt2", "nm1")])
    assert stored_credits("imdb.duckdb") == {("nm1", "Tea, Then Ruin", 1950)}


@pytest.mark.parametrize("name", ["a [1]", 'it\'s "here"', "*{x} é", "year=1999"])
@needs_posix("names of files")
def test_folders_with_odd_names(tmp_path, name):
    samples.write_dump(tmp_path / "a 1", [title("tt1", "Decoy", 1950)], [credit("tt1", "nm1")], [])
    db = ic.ingest(samples.sample_dump(tmp_path / name), tmp_path / name / "x.duckdb")
    assert stored_credits(tmp_path / name / "x.duckdb") == samples.KEPT
    assert db.export(tmp_path / name / "out.csv") == len(samples.KEPT)


@pytest.mark.parametrize("name", ["why?", "back\\slash"])
@needs_posix("names of files")
def test_folders_that_can_hold_a_source_but_no_database(tmp_path, name):
    ic.ingest(samples.sample_dump(tmp_path / name))
    assert stored_credits("imdb.duckdb") == samples.KEPT
    with pytest.raises(ic.CentralityError, match="question mark or a backslash"):
        ic.ingest(name, f"{name}/x.duckdb")


def test_two_stray_quotes_do_not_merge_rows(tmp_path):
    titles = [title("tt1", "A", 1950), title("tt2", "B", 1951)]
    titles[0][2], titles[1][2] = '"Opens', 'Twelve 12"'
    load(tmp_path, titles, [credit("tt1", "nm1"), credit("tt2", "nm1")])
    assert stored_credits("imdb.duckdb") == {("nm1", '"Opens', 1950), ("nm1", 'Twelve 12"', 1951)}


def test_dumps_unpacked_by_hand(tmp_path):
    for file in list(samples.sample_dump(tmp_path / "dump", gzipped=False).iterdir()):
        content = file.read_bytes()
        file.unlink()
        file.mkdir()
        (file / "data.tsv").write_bytes(content)
    ic.ingest("dump")
    assert stored_credits("imdb.duckdb") == samples.KEPT


def test_missing_and_cut_files(tmp_path):
    folder = samples.sample_dump(tmp_path / "dump", gzipped=False)
    names = folder / "name.basics.tsv"
    with pytest.raises(ic.CentralityError, match="Give their folder"):
        ic.ingest(names)
    names.write_bytes(names.read_bytes()[:-1])
    ic.ingest(folder, progress=(notes := Notes()))
    assert "not cut short" in notes.text
    names.write_bytes(names.read_bytes()[:-20])
    with pytest.raises(ic.CentralityError, match=r"name.basics.tsv, line 7: .* cut short"):
        ic.ingest(folder, replace=True)
    names.unlink()
    (tmp_path / "empty").mkdir()
    faults = {
        folder: "lacks name.basics",
        "nowhere": "no file",
        "empty": "neither",
        ".": "Give dump",
    }
    for path, message in faults.items():
        with pytest.raises(ic.CentralityError, match=message):
            ic.ingest(path)


KINDS = [
    title("tt01", "movie", 1950, genres="Music"),
    title("tt02", "musical", 1950, "tvMovie", "Comedy,Musical"),
    title("tt03", "no genre", 1950, genres=None),
    title("tt04", "short", 1950, "short"),
    title("tt05", "adult", 1950, adult=1),
    title("tt06", "news", 1950, genres="Drama,News"),
    title("tt07", "episode", 1950, "tvEpisode"),
    title("tt08", "novel kind", 1950, "hologram", "Vapourwave"),
    title("tt09", "self", 1950),
]
PARTS = [credit(row[0], "nm1", "self" if row[2] == "self" else "actress") for row in KINDS]
USUAL = {"movie", "musical", "no genre"}


@pytest.mark.parametrize(
    ("options", "kept"),
    [
        ({}, USUAL),
        ({"preset": "paper"}, {*USUAL, "short", "adult", "self"}),
        ({"preset": "Paper", "adult": False, "roles": "ACTRESS"}, {*USUAL, "short"}),
        ({"types": "TVEPISODE, short"}, {"episode", "short"}),
        ({"genres": ["music"]}, {"movie"}),
        ({"genres": "news"}, {"news"}),
        ({"exclude_genres": "music"}, {"musical", "no genre", "news"}),
        ({"exclude_genres": ""}, {*USUAL, "news"}),
        ({"types": "Hologram", "genres": "vapourwave,western"}, {"novel kind"}),
    ],
)
def test_the_filter(tmp_path, options, kept):
    load(tmp_path, KINDS, PARTS, **options)
    assert {film for _, film, _ in stored_credits("imdb.duckdb")} == kept


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"types": "moive"}, "`types`: 'moive' .* Did you mean movie"),
        ({"exclude_genres": "documentry"}, "`exclude_genres`: .* Did you mean Documentary"),
        ({"genres": "vaporwave"}, "Did you mean vapourwave"),
        ({"roles": "actors"}, "`roles`: .* Did you mean actor"),
        ({"genres": "western"}, "No credits are left .* not a wanted genre.* Widen"),
        ({"preset": "papr"}, "Use default or paper"),
    ],
)
def test_a_filter_that_makes_no_sense(tmp_path, options, message):
    with pytest.raises(ic.CentralityError, match=message):
        load(tmp_path, KINDS, PARTS, **options)
