"""Rows as lines of text, in each output format."""

import csv
import io
import json
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from imdb_centrality.output import escape
from imdb_centrality.output.rows import Rows

_AS_DIGITS = {"year", "first_year", "last_year", "id"}
_FLOAT_STYLES = {
    "closeness": ".6f",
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


def as_table(rows: Rows) -> Iterator[str]:
    cells = [[escape.plain(cell) for cell in row] for row in readable(rows)]
    return aligned(list(rows.columns), cells, _numeric(rows))


def aligned(
    header: Sequence[str], body: Sequence[Sequence[str]], right: Sequence[bool]
) -> Iterator[str]:
    """Columns for a terminal. No cell is cut or wrapped, so a row stays a line for grep."""
    widths = [max(map(width_of, column)) for column in zip(header, *body, strict=True)]
    for row in [header, ["-" * width for width in widths], *body]:
        gaps = [" " * (width - width_of(cell)) for cell, width in zip(row, widths, strict=True)]
        cells = zip(row, gaps, right, strict=True)
        yield "  ".join(gap + cell if flush else cell + gap for cell, gap, flush in cells).rstrip()


def width_of(text: str) -> int:
    """How many columns of a terminal the text fills."""
    if max(text, default="") < "\u0300":  # Latin letters, for which rich need not be loaded.
        return len(text)
    from rich.cells import cell_len

    return cell_len(text)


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
    if isinstance(value, float):
        return format(value, _FLOAT_STYLES.get(column, ".4g"))
    return f"{value:,}" if isinstance(value, int) and column not in _AS_DIGITS else str(value)
