"""`--sql`: a user's query on a source's tables, whose result is then read as any film table is.

It runs in a database of its own, in memory, which can neither read nor write any file.
"""

import re
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache

import duckdb
import polars as pl

from imdb_centrality import options as o
from imdb_centrality.errors import CentralityError
from imdb_centrality.films.options import ReadOptions
from imdb_centrality.films.staging import Staging
from imdb_centrality.films.tables.sheets import (
    Sheet,
    open_sheet,
    reason,
    relation_sheet,
    table_name,
)
from imdb_centrality.films.tables.vocabulary import candidates
from imdb_centrality.options import Setting
from imdb_centrality.output.words import listed
from imdb_centrality.store import duck
from imdb_centrality.system.resources import free_memory
from imdb_centrality.text.file import TextFile

_COLUMNS_SHOWN, _TABLES_SHOWN = 40, 20


def query_result(
    sources: Sequence[TextFile | Sheet], reading: ReadOptions, staging: Staging
) -> Sheet:
    """The result of `reading.sql`. Only the tables that it mentions are read."""
    sql = _without_ending(reading.sql or "")
    by_name = defaultdict(list)
    for source in sources:
        name = source.table if isinstance(source, Sheet) else table_name(source.path)
        by_name[name.lower()].append(source)

    def opened(source: TextFile | Sheet) -> Sheet:
        if isinstance(source, Sheet):
            return source
        return open_sheet(source, reading.layout, staging.advance)

    mentioned = [name for name in by_name if name in sql.lower().replace('""', '"')]
    tables = {name: list(map(opened, by_name[name])) for name in mentioned}
    [(threads,)] = staging.connection.execute("select current_setting('threads')").fetchall()
    try:
        with duck.connect(threads=threads) as connection:
            for name, sheets in tables.items():
                rows = pl.concat([_as_text(sheet, sql) for sheet in sheets], how="diagonal")
                with duck.registered(connection, "__rows", rows):
                    connection.execute(f"create table {identifier(name)} as from __rows")
                if len(sheets) > 1:
                    staging.notes.append(f"The table {name} is {len(sheets):,} files, stacked.")
            result = relation_sheet("the query's result", _sandboxed(connection, sql))
    except (duckdb.Error, pl.exceptions.PolarsError) as error:
        for name in by_name.keys() - tables.keys():
            with suppress(CentralityError):
                tables[name] = [opened(by_name[name][0])]
        known = describe_tables([sheet for _, sheets in sorted(tables.items()) for sheet in sheets])
        raise CentralityError(f"The query fails. {reason(error)} {known}") from error
    if not len(result.read([0], (), 1)):
        raise CentralityError("The query gives no rows. Check its joins and its conditions.")
    # In Sedgewick and Wayne's lines slashes separate the cast, and they still do after the query.
    marks = {sheet.separator for sheets in tables.values() for sheet in sheets}
    mark = marks.pop() if len(marks) == 1 and "cast" in result.headings else None
    return replace(result, separator=mark)


def _without_ending(sql: str) -> str:
    """The query without the semicolons and comments that end it."""
    data = sql.encode(errors="replace")
    for start, kind in reversed(duckdb.tokenize(data.decode())):  # Positions count bytes.
        if kind != duckdb.token_type.comment and data[start : start + 1] != b";":
            break
        data = data[:start]
    return data.decode().strip()


def on_stacked(sheets: Sequence[Sheet], select: str) -> Setting:
    """The option for a query on these sheets, stacked."""
    first, *others = dict.fromkeys(identifier(sheet.table) for sheet in sheets)
    source = f"(from {' union all by name from '.join([first, *others])})" if others else first
    return o.SQL.of(f"select {select} from {source}")


def identifier(name: str) -> str:
    """The name of a table or a column as SQL has it, in quotes only if it needs them."""
    if re.fullmatch(r"[A-Za-z_][A-Za-z0-9_]*", name) and name.lower() not in _keywords():
        return name
    return '"' + name.replace('"', '""') + '"'


@cache
def _keywords() -> frozenset[str]:
    sql = "select keyword_name from duckdb_keywords() where keyword_category <> 'unreserved'"
    with duck.connect(threads=1) as connection:
        return frozenset(word for (word,) in connection.execute(sql).fetchall())


def describe_tables(sheets: Sequence[Sheet]) -> str:
    """A sentence on the tables that a query could use, with a value or two of each column."""
    tables, shown = {sheet.table: sheet for sheet in sheets}, []
    for sheet in [*tables.values()][:_TABLES_SHOWN]:
        columns = [f"{identifier(name)} ({_examples(own)})" for name, own in sheet.head.items()]
        shown.append(f"{identifier(sheet.table)}, with {listed(columns, most=_COLUMNS_SHOWN)}")
    rest = f" There are {len(tables) - len(shown):,} more." if len(tables) > len(shown) else ""
    return f"Every cell is text. A query has the table {'. It has '.join(shown)}.{rest}"


def _examples(cells: pl.Series) -> str:
    distinct = [*dict.fromkeys(filter(None, cells[:50]))]
    return ", ".join(repr(cell[:20]) for cell in distinct[:2]) or "empty"


def _as_text(sheet: Sheet, sql: str) -> pl.DataFrame:
    """All cells, stripped, and null if empty. A row too short for a used column is refused."""
    usual = candidates(sheet.headings)
    used = [n for n, name in enumerate(sheet.names) if name.lower() in sql.lower()]
    used += [n for field in ("actor", "title", "year") for n in usual[field][:1]]
    cells = sheet.read(range(len(sheet.names)), used, None).drop("line")
    cells = cells.select(pl.all().str.strip_chars().replace("", None))
    return cells.rename(dict(zip(cells.columns, sheet.names, strict=True)))


def _sandboxed(connection: duck.Connection, sql: str) -> duckdb.DuckDBPyRelation:
    """The query, once the connection has been locked out of all files."""
    connection.execute(
        f"set memory_limit = '{free_memory() * 3 // 4}B'; set temp_directory = ''; "
        "set enable_external_access = false; set lock_configuration = true"
    )
    kinds = [statement.type for statement in connection.extract_statements(sql)]
    if kinds not in ([duckdb.StatementType.SELECT], [duckdb.StatementType.MULTI]):  # As PIVOT is.
        raise duckdb.InvalidInputException("It must be one query that opens with select or from")
    return connection.sql(sql)
