"""A damaged database is called so, whether it is being read or written."""

from pathlib import Path

import duckdb
import pytest

import imdb_centrality as ic
from tests.helpers import execute

FILE = Path("imdb.duckdb")
HEADERS = 3 * 4096
USES = {"read": ic.Database, "write": lambda: ic.ingest("credits.csv", replace=True)}


@pytest.mark.parametrize("use", USES.values(), ids=USES)
@pytest.mark.parametrize("filler", [b"", b"\xff"], ids=["cut short", "overwritten"])
def test_a_damaged_file(db, credits_file, use, filler):
    content = FILE.read_bytes()
    FILE.write_bytes(damaged := content[:HEADERS] + filler * (len(content) - HEADERS))
    with pytest.raises(ic.CentralityError, match=r"is damaged or cut short\. Put back") as caught:
        use()
    assert isinstance(caught.value.__cause__, duckdb.Error)
    assert FILE.read_bytes() == damaged


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ("drop table credits", "lacks a table or a column"),
        ("alter table people rename column name to called", "lacks a table or a column"),
        ("delete from source", "has lost the record of its source"),
    ],
)
def test_tables_that_were_changed_by_hand(db, change, message):
    execute(FILE, change)
    with pytest.raises(ic.CentralityError, match=message):
        db.top()
