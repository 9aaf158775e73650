"""The opening lines of an edge list, and the words in which its layout is told."""

import csv
import re
from typing import NamedTuple

from imdb_centrality.networks.headings import Ends

Row = list[str]

SAMPLE = 1000
ANY_SEPARATOR = r"\s*[,;|]\s*|\s+"
WHOLE = r"-?\d+(?:\.0+)?"
NUMBER = r"[-+]?(?:\d+(?:[.,]\d*)?|\.\d+)(?:[eE][-+]?\d+)?"
ATTRIBUTES = r"""[\t ,;|]\{(?:['"\d].*)?\}\s*$"""  # What networkx writes after an edge.
SPREADSHEET_ERROR = r"^\s*#(N/A|DIV/0!|NAME\?|NULL!|NUM!|REF!|VALUE!)"
EMPTY = r'^(?:[\s,;|]|"")*$'
# Which lines are comments, where an id may not open with the mark, and where it may.
MARKED, SPACED = r"^\s*[#%]", r"^\s*[#%]+(\s|$)"


class Layout(NamedTuple):
    delimiter: str | None  # A space for any white space. None between numbers, where any will do.
    ends: Ends = (0, 1)
    first_line: int = 0
    comments: str = MARKED
    headings: tuple[str, ...] = ()
    width: int | None = None  # A word beyond this many cells shows that a name was split.
    attributes: bool = False
    beside: tuple[int, ...] = ()  # Other columns that are wanted.


def cells_of(text: str, delimiter: str | None) -> Row:
    """One line's cells, read leniently."""
    if delimiter is None:
        return re.split(ANY_SEPARATOR, text.strip())
    if delimiter == " ":
        if '"' not in text:
            return text.split()
        text = text.strip().replace("\t", " ")
    row = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True), [])
    return [cell.strip() for cell in row]


def is_whole(cell: str) -> bool:
    return bool(re.fullmatch(WHOLE, cell))


def is_number(cell: str) -> bool:
    return bool(re.fullmatch(NUMBER, cell))


def column(rows: list[Row], *positions: int) -> list[str]:
    """The cells at these positions, without those that are empty or missing."""
    return [row[at] for row in rows for at in positions if at < len(row) and row[at]]


def counts_rows(rows: list[Row]) -> bool:
    """Whether the first cells are 0, 1, 2... or 1, 2, 3..."""
    firsts = column(rows, 0)
    return any(firsts == [str(start + at) for at in range(len(rows))] for start in (0, 1))
