"""Cells in columns, for a terminal of some width. No word is ever broken or cut."""

from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import NamedTuple

_GAP = 2
_NARROWEST = 14  # Text is not wrapped to less than this.


class Column(NamedTuple):
    heading: str
    cells: Sequence[str]
    right: bool = False  # Such cells are figures, and are never wrapped.


def width_of(text: str) -> int:
    """How many columns of a terminal the text fills."""
    if text.isascii() or max(text) < "\u0300":  # Latin letters, for which rich need not be loaded.
        return len(text)
    from rich.cells import cell_len

    return cell_len(text)


def wrapped(text: str, width: int) -> list[str]:
    """Lines that part only at spaces, so a longer word overruns."""
    if width_of(text) <= width:
        return [text]
    first, *words = text.split(" ")
    lines = [first]
    for word in words:
        if width_of(f"{lines[-1]} {word}") <= width or not lines[-1].strip():
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return lines


def fits(columns: Sequence[Column], width: int) -> bool:
    """Whether every row takes one line, if the headings may take several."""
    return _total([_full_width(column) for column in columns]) <= width


def tabulated(columns: Sequence[Column], width: int | None = None) -> Iterator[str]:
    """With no `width`, a row stays one line, for grep.

    Otherwise headings and then text are wrapped as needed. Columns that still do not fit follow in
    further tables, each led by the first column.
    """
    widths = [max(map(width_of, [column.heading, *column.cells])) for column in columns]
    if width is None or _total(widths) <= width:
        yield from _lines(columns, widths)
        return
    blocks = [[columns[0]]]
    for column in columns[1:]:
        if len(blocks[-1]) > 1 and _total(list(map(_least_width, [*blocks[-1], column]))) > width:
            blocks.append([columns[0]])
        blocks[-1].append(column)
    for number, block in enumerate(blocks):
        if number:
            yield ""
        spaced = [column._replace(heading=column.heading.replace("_", " ")) for column in block]
        yield from _lines(spaced, _squeezed(block, width))


def _total(widths: Sequence[int]) -> int:
    return sum(widths) + _GAP * (len(widths) - 1)


def _full_width(column: Column) -> int:
    return max(map(width_of, [*column.heading.replace("_", " ").split(" "), *column.cells]))


def _least_width(column: Column) -> int:
    if column.right:
        return _full_width(column)
    words = [word for cell in column.cells for word in cell.split(" ")]
    return max(_full_width(column._replace(cells=words)), min(_full_width(column), _NARROWEST))


def _squeezed(columns: Sequence[Column], width: int) -> list[int]:
    """Take from the widest text until the table fits."""
    widths, least = list(map(_full_width, columns)), list(map(_least_width, columns))
    while _total(widths) > width and widths != least:
        spare = (place for place in range(len(widths)) if widths[place] > least[place])
        widths[max(spare, key=widths.__getitem__)] -= 1
    return widths


def _lines(columns: Sequence[Column], widths: Sequence[int]) -> Iterator[str]:
    def line(cells: Sequence[str]) -> str:
        padded = (
            gap + cell if column.right else cell + gap
            for cell, column, width in zip(cells, columns, widths, strict=True)
            for gap in [" " * (width - width_of(cell))]
        )
        return (" " * _GAP).join(padded).rstrip()

    headings = [
        wrapped(column.heading, width)[::-1] for column, width in zip(columns, widths, strict=True)
    ]
    yield from map(line, reversed(list(zip_longest(*headings, fillvalue=""))))
    yield line(["-" * width for width in widths])
    for row in zip_longest(*(column.cells for column in columns), fillvalue=""):
        yield from map(line, zip_longest(*map(wrapped, row, widths), fillvalue=""))
