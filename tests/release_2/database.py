"""The database that release 2 wrote, as `database.txt` needs it."""

import shutil
from pathlib import Path

import duckdb

SCRIPT = Path(__file__).resolve().with_name("database.sql")
EXPORTED = SCRIPT.with_name("exported.csv")

# Every stored farness grows a thousandfold, which keeps their order. Standings hold no score, so
# two actors change ranks there.
_MARKS = """
    update rankings set farness = 1000 * farness;
    update places set farness = 1000 * farness;
    update unfinished_scores set farness = 1000 * farness;
    update standings set rank = 16 + 19 - rank where year = 1965 and rank in (16, 19);
"""


def restore(file):
    """Recreate the database, and in the current folder the file that was exported from it."""
    with duckdb.connect(file, config={"storage_compatibility_version": "v1.2.0"}) as connection:
        connection.execute(f"begin; {SCRIPT.read_text('utf-8')} commit;")
    shutil.copy(EXPORTED, EXPORTED.name)


def restore_marked(file):
    """Recreate the database with its results altered in ways that no search would give.

    A release that lost the results and searched again would give the true answers. Only one that
    kept them gives the marked ones.
    """
    restore(file)
    query(file, _MARKS)


def query(file, sql):
    """The rows that a client of DuckDB gets."""
    with duckdb.connect(file) as connection:
        return connection.execute(sql).fetchall()
