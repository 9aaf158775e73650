"""Files as people save them give the clean file's result, or a message that names the cause."""

import codecs
import csv
import gzip
import io
import unicodedata
from pathlib import Path

import polars as pl
import pytest

import imdb_centrality as ic
from imdb_centrality.text import file as text
from imdb_centrality.text import table
from tests import samples
from tests.helpers import account_of, stored_credits

EDGES = 'source,target\nZoë,Anton\nAnton,"Marsh, Odile"\n"Marsh, Odile",NA\nNA,Renée O’Vale\n'


def rewrite(change=lambda rows: rows, **dialect):
    def saved(content):
        out = io.StringIO()
        rows = list(csv.reader(io.StringIO(content)))
        csv.writer(out, lineterminator="\n", **dialect).writerows(change(rows))
        return out.getvalue().encode()

    return saved


def padded(content):
    quoted = rewrite(quoting=csv.QUOTE_ALL, delimiter=";")(content)
    return quoted.replace(b'";"', b'" ; "').replace(b'"\n', b'"  \n')


# Each takes a clean CSV file's text to the bytes of another form of it.
FORMS = {
    "clean": str.encode,
    "gzip": lambda t: gzip.compress(t.encode()),
    "gzip in two members": lambda t: (
        gzip.compress(t.encode()[:50]) + gzip.compress(t.encode()[50:])
    ),
    "byte-order mark": lambda t: t.encode("utf-8-sig"),
    "UTF-16": lambda t: t.encode("utf-16"),
    "UTF-16 big-endian": lambda t: codecs.BOM_UTF16_BE + t.encode("utf-16-be"),
    "UTF-32": lambda t: t.encode("utf-32"),
    "CRLF": lambda t: t.replace("\n", "\r\n").encode(),
    "CR": lambda t: t.replace("\n", "\r").encode(),
    "CR CR LF": lambda t: t.replace("\n", "\r\r\n").encode(),
    "no last line end": lambda t: t.rstrip("\n").encode(),
    "decomposed accents": lambda t: unicodedata.normalize("NFD", t).encode(),
    "no-break spaces": lambda t: t.replace(" ", "\u00a0").encode(),
    "semicolons": rewrite(delimiter=";"),
    "tabs": rewrite(delimiter="\t"),
    "pipes": rewrite(delimiter="|"),
    "all quoted": rewrite(quoting=csv.QUOTE_ALL),
    "tabs, all quoted": rewrite(quoting=csv.QUOTE_ALL, delimiter="\t"),
    "upper-case headings": rewrite(lambda rows: [[c.upper() for c in rows[0]], *rows[1:]]),
    "columns reversed": rewrite(lambda rows: [row[::-1] for row in rows]),
    "rows reversed": rewrite(lambda rows: [rows[0], *rows[:0:-1]]),
    "pandas' index": rewrite(lambda rows: [[n or "", *row] for n, row in enumerate(rows)]),
    "a note with line breaks": rewrite(
        lambda rows: [[*rows[0], "note"]] + [[*r, "a\nb"] for r in rows[1:]]
    ),
    "empty columns": rewrite(lambda rows: [[*row, "", ""] for row in rows]),
    "padded cells": rewrite(lambda rows: [[f" {c}\u00a0" for c in row] for row in rows]),
    "padded quotes": padded,
    "empty rows": rewrite(lambda rows: [x for r in rows for x in (r, [], [""] * len(r), [" "])]),
    "a title above": lambda t: f"My films, 2020 edition, draft\n\n{t}".encode(),
    "Excel's sep line": lambda t: b"sep=;\n" + rewrite(delimiter=";")(t),
}
forms = pytest.mark.parametrize("save", FORMS.values(), ids=FORMS)


def credits_of(tmp_path, content, **options):
    (tmp_path / "saved.csv").write_bytes(content)
    ic.ingest("saved.csv", replace=True, **options)
    return stored_credits("imdb.duckdb")


@forms
def test_credits_tables(tmp_path, save):
    assert credits_of(tmp_path, save(samples.CREDITS)) == samples.KEPT


@forms
def test_dumps(tmp_path, save):
    for file in samples.sample_dump(tmp_path / "dump", gzipped=False).iterdir():
        rows = [line.split("\t") for line in file.read_text("utf-8").splitlines()]
        file.write_bytes(save(rewrite(lambda _, rows=rows: rows)("").decode()))
    ic.ingest("dump")
    assert stored_credits("imdb.duckdb") == samples.KEPT


@forms
def test_edge_lists(tmp_path, save):
    (tmp_path / "edges.csv").write_bytes(save(EDGES))
    assert ic.top_closeness("edges.csv", directed=True).select("id", "reach").rows() == [
        ("Zoë", 5),
        ("Anton", 4),
        ("Marsh, Odile", 3),
        ("NA", 2),
        ("Renée O’Vale", 1),
    ]


@pytest.mark.parametrize("form", ["CRLF", "CR", "UTF-16", "a note with line breaks"])
def test_the_ends_of_blocks_fall_anywhere(tmp_path, monkeypatch, form):
    monkeypatch.setattr(table, "PIECE_ROWS", 2)
    for size in (81, 82, 83, 100):
        monkeypatch.setattr(text, "_CHUNK", size)
        assert credits_of(tmp_path, FORMS[form](samples.CREDITS)) == samples.KEPT


def test_years(tmp_path):
    years = ["1999.0", "1999,0", "1,999", "(1999)", "19990331", "1999-03-31", "1999-03-31 00:00:00"]
    years += ["31/03/1999", "3/31/1999", "31.03.1999", "March 31, 1999", "31-Mar-1999"]
    rows = "".join(f'A,"Of {year}","{year}"\n' for year in years)
    found = credits_of(tmp_path, f"name,film,Release Year\n{rows}".encode())
    assert found == {("A", f"Of {year}", 1999) for year in years}


def test_rows_that_lack_something_are_counted(tmp_path):
    rows = "A,X,1999\nA,X,1999\n,X,1999\nB,,1999\nB,Y,\nB,Z,NaN\n"
    assert credits_of(tmp_path, f"actor,title,year\n{rows}".encode()) == {("A", "X", 1999)}
    assert {o: n for (item, o), n in account_of(ic.Database()).items() if item == "credits"} == {
        "read": 6,
        "dropped: no title": 1,
        "dropped: no year": 2,
        "dropped: no actor": 1,
        "dropped: repeated": 1,
        "kept": 1,
    }


def test_ids_keep_namesakes_apart_and_disagreements_are_counted(tmp_path):
    rows = "1,Al,t1,X,1999\n2,Al,t1,X,1998\n2,Alf,t2,X,1999\n"
    credits_of(tmp_path, f"actor_id,actor,title_id,title,year\n{rows}".encode())
    account = account_of(ic.Database())
    assert (account["actors", "kept"], account["titles", "kept"]) == (2, 2)
    assert account["title ids", "with several years: the earliest is used"] == 1
    assert account["actor ids", "with several names: merged"] == 1


def test_options_name_the_columns_and_the_encoding(tmp_path):
    content = "кто,name,когда\nИван Петров,Дорога,1999\n".encode("cp1251")
    columns = {"actor": "Кто", "title": "name", "year": "когда"}
    found = credits_of(tmp_path, content, columns=columns, encoding="cp1251")
    assert found == {("Иван Петров", "Дорога", 1999)}


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_parquet(tmp_path, pack):
    frame = pl.read_csv(samples.CREDITS.encode()).with_columns(
        pl.col("year").cast(pl.Float64), pl.col("genres").str.split(",")
    )
    frame.write_parquet(content := io.BytesIO())
    assert credits_of(tmp_path, pack(content.getvalue())) == samples.KEPT
    with pytest.raises(ic.CentralityError, match="cannot be read as Parquet"):
        credits_of(tmp_path, pack(content.getvalue()[:-20]))


@pytest.mark.parametrize("encoding", ["cp1252", "utf-16-le", "utf-16-be"])
def test_an_encoding_is_never_guessed_and_the_one_that_is_offered_works(tmp_path, encoding):
    Path("edges.csv").write_text(EDGES, encoding)
    content, offer = samples.CREDITS.encode(encoding), rf'line [12]: .*`encoding="{encoding}"`'
    with pytest.raises(ic.CentralityError, match=offer):
        credits_of(tmp_path, content)
    with pytest.raises(ic.CentralityError, match=offer):
        ic.top_closeness("edges.csv")
    assert credits_of(tmp_path, content, encoding=encoding) == samples.KEPT
    assert "Zoë" in ic.top_closeness("edges.csv", encoding=encoding)["id"]


def test_the_line_of_a_bad_byte_is_found_far_into_a_file(tmp_path, monkeypatch):
    monkeypatch.setattr(text, "_CHUNK", 500)
    content = ("actor,title,year\n" + "李明,X,1999\n" * 99).encode() + b"\xe9,X,1999\n"
    with pytest.raises(ic.CentralityError, match="line 101: byte 0xe9"):
        credits_of(tmp_path, content)


def test_a_folder_may_hold_utf8_beside_the_encoding_that_is_given():
    Path("tables").mkdir()
    for encoding in ("utf-8", "cp1250"):
        table = f"actor,title,year\nŁucja Żak,{encoding},1999\n"
        Path(f"tables/{encoding}.csv").write_text(table, encoding)
    assert ic.ingest("tables", encoding="cp1250").top()["name"].to_list() == ["Łucja Żak"]


def test_a_list_of_people_is_not_offered_an_option_that_it_lacks(db):
    Path("people.txt").write_text("NA\nZoë Quill\n", "cp1252")
    with pytest.raises(ic.CentralityError, match=r"line 2: .*Save the file again as UTF-8\.$"):
        db.top(among="people.txt")


HEADER = b"actor,title,year\nA,X,1999\n"
WHOLE = gzip.compress(HEADER + b"B,X,1999\n" * 1000)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "is empty"),
        (
            b"who,title,year\nA,X,1999\n",
            r"line 1: no column 'actor' .*\(who, title, year\).*`columns={.actor",
        ),
        (b"actor,title,year,Year\nA,X,1,2\n", "2 columns are headed 'year'"),
        (b"actor,title,year\n", "No credits are left"),
        (HEADER + b"Marsh, Odile,X,1999\n", "line 3: 4 cell.*not in quotes"),
        (HEADER + b"B,X\nC,Y,1999,oops\n", "line 3: 2 cell.*cut short"),
        (HEADER + b'B,"X,1999\nC,"Y,1999\n', "line 3: a quote is not closed"),
        (HEADER + b"B,X,19", "line 3: '19' is not a year"),
        (HEADER + b"B,X,3/4/99\n", "line 3: '3/4/99' is not a year"),
        (HEADER + b"B,X,36250\n", "line 3: '36250' is not a year"),
        (
            HEADER + "é,X,1999\n".encode() + "é,Y,1999\n".encode("cp1252"),
            "line 4: byte 0xe9 is not UTF-8",
        ),
        (HEADER + "Иван,Дорога,1999\n".encode("cp1251"), "line 3.*`encoding"),
        (HEADER + b"B,X,1999\0\0\0", "line 3: a NUL byte"),
        (HEADER + b"x" * (2**20 + 1) + b"\n", "line 3: longer than the limit of 1 MiB"),
        (HEADER.decode().encode("utf-16")[:-1], "not valid utf-16"),
        (WHOLE[:-12], "truncated or corrupt"),
        (WHOLE[:-4], "truncated or corrupt"),
        (WHOLE[:-8] + b"\1\2\3\4" + WHOLE[-4:], "truncated or corrupt"),
        (b"PK\x03\x04...", "is not a zip file|save its table as CSV"),
        (b"<!DOCTYPE html><p>Sign in", "web page"),
    ],
    ids=lambda value: value[:40] if isinstance(value, str) else "",
)
def test_what_is_ambiguous_or_damaged_is_refused_whole(tmp_path, content, message):
    with pytest.raises(ic.CentralityError, match=message):
        credits_of(tmp_path, content)
    assert [file.name for file in tmp_path.iterdir()] == ["saved.csv"]
