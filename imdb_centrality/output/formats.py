"""Rows as lines of text, in each output format."""

import csv
import io
import json
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from imdb_centrality.output import escape
from imdb_centrality.output.columns import Column, fits, tabulated
from imdb_centrality.output.rows import Rows

_AS_DIGITS = {"year", "first_year", "last_year", "id"}
_FLOAT_STYLES = {
    "closeness": ".6f",
    "harmonic": ".6f",
    "loss": ".6f",
    "mean_distance": ".4f",
    "percentile": ".2f",
    "build_seconds": ".2f",
    "search_seconds": ".3f",
    "r2": ".3f",
}


def as_json(rows: Rows) -> Iterator[str]:
    encode = json.JSONEncoder(ensure_ascii=False).encode
    yield "["
    for place, row in enumerate(rows.data, 1):
        line = encode(dict(zip(rows.columns, row, strict=True)))
        line = escape.CONTROLS.sub(lambda match: f"\\u{ord(match[0]):04x}", line)
        yield f"  {line}," if place < len(rows.data) else f"  {line}"
    yield "]"


def as_csv(rows: Rows) -> Iterator[str]:
    buffer = io.StringIO()
    writer = csv.writer(buffer)
    for row in [tuple(rows.columns), *rows.data]:
        writer.writerow(map(_csv_cell, row))
        yield buffer.getvalue().removesuffix("\r\n")
        buffer.seek(0)
        buffer.truncate()


def as_markdown(rows: Rows) -> Iterator[str]:
    cells = ([escape.markdown(cell) for cell in row] for row in readable(rows))
    return markdown_table(list(rows.columns), cells, _numeric(rows))


def markdown_table(
    header: Sequence[str], body: Iterable[Sequence[str]], right: Sequence[bool]
) -> Iterator[str]:
    """A table of cells that are Markdown already."""
    yield "| " + " | ".join(header) + " |"
    yield "|" + "|".join("--:" if flush_right else ":--" for flush_right in right) + "|"
    for row in body:
        yield "| " + " | ".join(row) + " |"


def as_table(rows: Rows, width: int | None = None) -> Iterator[str]:
    """Where a row does not fit on a line, the columns that tell a reader least go first."""
    columns = columns_of(rows)
    if width is not None and not fits(columns, width):
        names = next((column.cells for column in columns if column.heading == "name"), None)
        columns = [column for column in columns if not _is_spare(column, names, rows.caption)]
    return tabulated(columns, width)


def _is_spare(column: Column, names: Sequence[str] | None, caption: str) -> bool:
    heading, cells, _ = column
    if heading == "year":
        return len(cells) > 1 and len(set(cells)) == 1 and names is not None and cells[0] in caption
    return heading.endswith("_id") or (heading == "id" and cells == names)


def columns_of(rows: Rows) -> list[Column]:
    return [
        Column(name, [escape.plain(_readable_cell(name, row[place])) for row in rows.data], right)
        for place, (name, right) in enumerate(zip(rows.columns, _numeric(rows), strict=True))
    ]


def _csv_cell(value: Any) -> Any:
    if isinstance(value, bool):
        return str(value).lower()
    return escape.spreadsheet(value) if isinstance(value, str) else value


def _numeric(rows: Rows) -> list[bool]:
    return [kind in (int, float) for kind in rows.columns.values()]


def readable(rows: Rows) -> Iterator[list[str]]:
    """Cells as people like to read them."""
    for row in rows.data:
        yield [_readable_cell(*cell) for cell in zip(rows.columns, row, strict=True)]


def _readable_cell(column: str, value: Any) -> str:
    if value is None:
        return "unreachable" if column == "distance" else ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if column == "change" and value:
        return f"{value:+,}"
    if isinstance(value, float):
        return format(value, _FLOAT_STYLES.get(column, ".4g"))
    return f"{value:,}" if isinstance(value, int) and column not in _AS_DIGITS else str(value)
