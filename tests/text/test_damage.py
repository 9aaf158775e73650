"""Whatever is done to a file, its parser gives a result or a clear error."""

import csv
import gzip
import io
from contextlib import suppress

from hypothesis import given, settings
from hypothesis import strategies as st

import imdb_centrality as ic
from imdb_centrality.text.dialect import find_header
from imdb_centrality.text.file import TextFile
from imdb_centrality.text.table import Table
from tests import samples
from tests.films import test_legacy as legacy
from tests.helpers import account_of

NASTY = [b'"', b"\t", b",", b";", b"\n", b"\r", b"\0", b"\xff", b"\xc3", b"\\N", b" ", b"(", b"x^"]


@st.composite
def damaged(draw, content):
    for _ in range(draw(st.integers(1, 4))):
        start = draw(st.integers(0, len(content)))
        stop = start + draw(st.sampled_from([0, 1, 5, 40, 10**6]))
        content = (
            content[:start] + draw(st.sampled_from(NASTY) | st.binary(max_size=3)) + content[stop:]
        )
    return content


def read_table(path):
    header = find_header(file := TextFile(path), lambda cells: len({*cells} & {*"abc"}))
    if header.cells != [*"abc"]:
        raise ic.CentralityError("The header is lost.")
    positions = {str(position): position for position in range(len(header.cells))}
    rows = (
        Table(file, header, positions, needed=[0, 1]).read_all(lambda _: None).drop("line").rows()
    )
    return [tuple(cell or "" for cell in row) for row in rows]


def ingest_accounts_for_every_credit(source):
    with suppress(ic.CentralityError):
        account = account_of(ic.ingest(source, replace=True))
        credits = {outcome: n for (item, outcome), n in account.items() if item == "credits"}
        assert credits.pop("read") == sum(credits.values())


cells = st.text('ab,;"\n\té^x', max_size=5).map(lambda cell: f"<{cell}>")


@given(
    st.lists(st.tuples(cells, cells, cells), max_size=6), st.sampled_from(",;\t|"), st.booleans()
)
@settings(max_examples=300)
def test_what_a_csv_writer_writes_is_read_back(tmp_path, rows, delimiter, quote_all):
    quoting, out = csv.QUOTE_ALL if quote_all else csv.QUOTE_MINIMAL, io.StringIO()
    csv.writer(out, delimiter=delimiter, quoting=quoting).writerows(["abc", *rows])
    (tmp_path / "t").write_bytes(out.getvalue().encode())
    assert read_table(tmp_path / "t") == rows


@given(damaged('a,b,c\n1,"2,é",3\n4,5,6\n'.encode()) | damaged(b'a\tb\tc\n1\t"2\t3\n4\t5\t6\n'))
@settings(max_examples=400)
def test_tables(tmp_path, content):
    (tmp_path / "t").write_bytes(content)
    with suppress(ic.CentralityError):
        assert len(read_table(tmp_path / "t")) <= content.count(b"\n") + content.count(b"\r")


@given(damaged(gzip.compress(b"a,b,c\n" + b"1,2,3\n" * 50, mtime=0)))
@settings(max_examples=300)
def test_damaged_gzip_is_never_misread(tmp_path, content):
    (tmp_path / "t").write_bytes(content)
    with suppress(ic.CentralityError):
        assert read_table(tmp_path / "t") == [("1", "2", "3")] * 50


@given(damaged(b"# c\n1 2\n2 3\n") | damaged('source,target\n"a, b",é\né,c\n'.encode()))
@settings(max_examples=300)
def test_edge_lists(tmp_path, content):
    (tmp_path / "t").write_bytes(content)
    with suppress(ic.CentralityError):
        assert ic.top_closeness(tmp_path / "t", 1)["rank"].to_list() == [1]


FILM_TABLES = [
    samples.CREDITS.encode(),
    b"""title,year,cast\nX,1990,"['A', 'B']"\nY,1991,"[{'id': 1, 'name': 'C'}]"\n""",
    b'[{"title": "X", "year": 1990, "cast": ["A", "B"]},\n{"title": "Y", "cast": "C D, E F"}]',
    b"X (1990)/A/B\nY/Z (1991 II)/B/C\n",
]


@given(st.sampled_from(FILM_TABLES).flatmap(damaged))
@settings(max_examples=100)
def test_film_tables(tmp_path, content):
    (tmp_path / "t").write_bytes(content)
    ingest_accounts_for_every_credit("t")


@given(damaged(legacy.ACTORS.encode("latin-1")), damaged(legacy.GENRES.encode()))
@settings(max_examples=40)
def test_legacy_lists(tmp_path, actors, genres):
    for name, casts in [("actors", actors), ("actresses", b"")]:
        (tmp_path / f"{name}.list").write_bytes(
            legacy.OPENING.encode() + casts + legacy.CLOSING.encode()
        )
    (tmp_path / "genres.list").write_bytes(genres)
    ingest_accounts_for_every_credit(".")
