"""Zip files, workbooks, SQLite, bzip2 and xz: each gives what its plain tables would."""

import bz2
import io
import lzma
import re
import sqlite3
import struct
import zipfile
from collections import namedtuple
from contextlib import closing
from datetime import date
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
import xlwt

import imdb_centrality as ic
from imdb_centrality.system.files import checksum
from imdb_centrality.text import containers
from tests import samples
from tests.helpers import cli, execute, stored_credits

CREDITS = {("NA", "1917", 1990), ("Bo Finch", "1917", 1990), ("Bo Finch", 'Far; "Hill"', 1991)}
TABLES = {
    "My films": [["id", "title", "year"], [1, 1917, 1990.0], [2, 'Far; "Hill"', 1991]],
    "cast": [["movie_id", "name"], [1.0, "NA"], [1, "Bo Finch"], [2, "Bo Finch"]],
}
CSV = b'actor,title,year\nNA,1917,1990\nBo Finch,1917,1990\nBo Finch,"Far; ""Hill""",1991\n'


def zipped(members):
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return content.getvalue()


def xlsx(tables=TABLES, stray=None):
    """Each table starts below a title, and the workbook's first sheet is empty."""
    workbook = openpyxl.Workbook()
    for name, rows in tables.items():
        sheet = workbook.create_sheet(name)
        for row in [["From the archive"], [], *rows]:
            sheet.append([date(1991, 3, 1) if cell == 1991 else cell for cell in row])
    if stray:
        sheet[stray] = "x"
    workbook.save(content := io.BytesIO())
    return content.getvalue()


def rewritten(workbook, pattern, text):
    with zipfile.ZipFile(io.BytesIO(workbook)) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    changed = {name: re.sub(pattern, text, data) for name, data in members.items()}
    assert changed != members
    return zipped(changed)


def stating(size, workbook):
    return rewritten(workbook, b'<dimension ref=".*?"', b'<dimension ref="%s"' % size)


def xls():
    workbook = xlwt.Workbook()
    for name, rows in TABLES.items():
        sheet = workbook.add_sheet(name)
        for y, row in enumerate(rows):
            for x, cell in enumerate(row):
                sheet.write(y, x, cell)
    workbook.save(content := io.BytesIO())
    return content.getvalue()


def ods():
    with pd.ExcelWriter(content := io.BytesIO(), engine="odf") as writer:
        for name, (headings, *rows) in TABLES.items():
            pd.DataFrame(rows, columns=headings).to_excel(writer, sheet_name=name, index=False)
    return content.getvalue()


def fill(connection):
    for name, (headings, *rows) in TABLES.items():
        connection.execute(f'create table "{name}" ({", ".join(headings)}, poster)')
        marks = "?, " * len(headings)
        connection.executemany(f"insert into \"{name}\" values ({marks} x'00ff')", rows)
    connection.commit()


def sqlite():
    with closing(sqlite3.connect(":memory:")) as connection:
        fill(connection)
        return connection.serialize()


FORMS = {
    "bzip2": lambda: bz2.compress(CSV[:30]) + bz2.compress(CSV[30:]),
    "xz": lambda: lzma.compress(CSV),
    "zip": lambda: zipped({"../a/films.csv": CSV, "__MACOSX/a/._films.csv": b"\0", "a/.x": b""}),
    "xlsx": xlsx,
    "xlsx that overstates its size": lambda: stating(b"A1:XFD1048576", xlsx()),
    "xlsx with a far cell that is empty": lambda: rewritten(
        xlsx(stray="XFD1048576"), b'(<c r="XFD1048576").*?</c>', rb'\1 s="0"/>'
    ),
    "xls": xls,
    "ods": ods,
    "SQLite": sqlite,
    "SQLite in a zip": lambda: zipped({"README.txt": "Hello", "database.sqlite": sqlite()}),
}


@pytest.mark.parametrize("form", FORMS)
def test_it_gives_the_credits_of_its_tables_and_leaves_nothing_behind(form, tmp_path):
    Path("download").write_bytes(FORMS[form]())
    ic.ingest("download")
    assert stored_credits("imdb.duckdb") == CREDITS
    assert sorted(path.name for path in tmp_path.iterdir()) == ["download", "imdb.duckdb"]
    assert "already holds" in cli("ingest", "download")[1]


def test_a_query_knows_a_sheet_by_its_name_and_the_workbook_itself_is_recorded():
    (book := Path("book.xlsx")).write_bytes(xlsx())
    ic.ingest(book, sql='select name, title, year from "My films" join "cast" on id = movie_id')
    assert stored_credits("imdb.duckdb") == CREDITS
    recorded = execute("imdb.duckdb", "select name, checksum from source_files")
    assert recorded == [("book.xlsx", checksum(book))]


def test_zipped_dumps_are_the_same_source_as_their_folder(tmp_path):
    dump = samples.sample_dump(tmp_path / "dump")
    Path("d.zip").write_bytes(
        zipped({f"d/{file.name}": file.read_bytes() for file in dump.iterdir()})
    )
    ic.ingest("d.zip")
    assert "already holds" in cli("ingest", dump)[1]


def test_a_sqlite_file_is_only_read_and_its_log_counts():
    with closing(sqlite3.connect("films.db")) as connection:
        connection.execute("pragma journal_mode = wal")
        fill(connection)
        before = checksum(Path("films.db"))
        ic.ingest("films.db")
        assert (stored_credits("imdb.duckdb"), checksum(Path("films.db"))) == (CREDITS, before)
        connection.executescript("delete from \"cast\" where name = 'NA'")
        with pytest.raises(ic.CentralityError, match="the files changed"):
            ic.ingest("films.db")
    ic.ingest("films.db", replace=True)
    assert [path.name for path in Path().glob("films.db*")] == ["films.db"]


def test_a_list_may_be_the_one_table_of_a_container():
    Path("films.csv").write_bytes(CSV)
    db = ic.ingest("films.csv")
    Path("a.xlsx").write_bytes(xlsx({"Seen": [["Title", "Year"], ['Far; "Hill"', 1991]]}))
    Path("b.zip").write_bytes(zipped({"people.txt": "NA"}))
    assert db.top(films="a.xlsx")["name"].to_list() == ["Bo Finch"]
    assert db.top(among="b.zip")["name"].to_list() == ["NA"]
    Path("c.xlsx").write_bytes(xlsx())
    tables = " and ".join(map(str, sorted(map(Path, ["My films", "cast"]))))  # By this system.
    with pytest.raises(ic.CentralityError, match=rf"c\.xlsx holds 2 tables: {tables}"):
        db.top(films="c.xlsx")


def with_field(data, offset, layout, value):
    """A zip whose last entry in the directory says something else."""
    changed = bytearray(data)
    struct.pack_into(layout, changed, data.rindex(b"PK\1\2") + offset, value)
    return bytes(changed)


ZIP = zipped({"films.csv": CSV})
DAMAGED = {
    "a short zip": (lambda: ZIP[:-30], "truncated or corrupt"),
    "an altered zip": (lambda: with_field(ZIP, 16, "<I", 7), "truncated or corrupt"),
    "a password": (lambda: with_field(ZIP, 8, "<H", 1), "needs a password"),
    "a zip that lies": (lambda: with_field(ZIP, 24, "<I", 20), "truncated or corrupt"),
    "a bad row": (
        lambda: zipped({"a/b.csv": CSV + b"x\n"}),
        f"^{re.escape(str(Path('given/a/b.csv')))}, line 5: 1 cell",
    ),
    "no table": (lambda: zipped({"a.png": b"x"}), "^given holds neither"),
    "a short workbook": (lambda: xls()[:2000], "truncated or corrupt"),
    "a far cell": (lambda: xlsx(stray="XFD1048576"), "reaches to XFD1048576, and the limit"),
    "a far cell that is not stated": (
        lambda: stating(b"A1:C5", xlsx(stray="XFD1048576")),
        "reaches to XFD1048576, and the limit",
    ),
    "short SQLite": (lambda: sqlite()[:-4096], "cannot be read as SQLite"),
    "short bzip2": (lambda: bz2.compress(CSV)[:-5], "its bzip2 data ends too soon"),
    "a bad later stream": (lambda: bz2.compress(CSV) + b"BZx" * 9999, "does not unpack"),
    "altered xz": (
        lambda: (data := lzma.compress(CSV))[:50] + b"??" + data[52:],
        "its xz data does not",
    ),
}


@pytest.mark.parametrize("case", DAMAGED)
def test_what_is_damaged_is_refused_under_its_own_name(case):
    make, message = DAMAGED[case]
    Path("given").write_bytes(make())
    with pytest.raises(ic.CentralityError, match=message):
        ic.ingest("given")
    assert [*map(str, Path().iterdir())] == ["given"]


@pytest.mark.parametrize("form", ["zip", "xlsx", "SQLite"])
def test_more_than_the_limit_or_the_free_disk_is_not_unpacked(form, monkeypatch):
    Path("given").write_bytes(FORMS[form]())
    monkeypatch.setattr(containers, "MAX_UNPACKED", 20)
    with pytest.raises(ic.CentralityError, match="than the limit"):
        ic.ingest("given")
    monkeypatch.setattr(containers, "MAX_UNPACKED", 2**30)
    monkeypatch.setattr("shutil.disk_usage", lambda _: namedtuple("Usage", "free")(20))
    with pytest.raises(ic.CentralityError, match="MiB are free in"):
        ic.ingest("given")
