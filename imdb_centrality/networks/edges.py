"""Edge lists, in SNAP's style or as a spreadsheet saves them."""

import re
from itertools import chain
from typing import NamedTuple

import polars as pl

from imdb_centrality.errors import CentralityError
from imdb_centrality.text.dialect import DELIMITERS, heading_key, strict_rows
from imdb_centrality.text.file import TextFile
from imdb_centrality.text.lines import line_frames

_SAMPLE = 1000
_HEADER_WITHIN = 10
_NOT_AN_EDGE = r"^\s*[#%]|^[\s,;|]*$"
_SPREADSHEET_ERROR = r"^\s*#(N/A|DIV/0!|NAME\?|NULL!|NUM!|REF!|VALUE!)"
_NUMBER = r"-?\d+(?:\.0+)?"
_SEPARATOR = r"\s*[,;|]\s*|\s+"
_TWO_NUMBERS = re.compile(rf"\s*{_NUMBER}(?:{_SEPARATOR}){_NUMBER}(?:[\s,;|]|$)")
_HEADINGS = [
    {f"{word}{tail}" for word in words for tail in ("", "id", "node", "nodeid", "name")} | others
    for words, others in [
        (("source", "src", "from"), {"node1", "id1", "nodea", "actor1"}),
        (("target", "dst", "dest", "destination", "to"), {"node2", "id2", "nodeb", "actor2"}),
    ]
]


class _Layout(NamedTuple):
    delimiter: str | None  # None between numbers, where any separator will do.
    first_line: int
    positions: tuple[int, int]


def read_edges(file: TextFile, header: bool | None = None) -> pl.DataFrame:
    """The columns `tail` and `head`: integers if every id is one, and otherwise text.

    `header` says whether the first row names the columns, where that cannot be told.
    """
    text = pl.col("text").str
    is_row = ~text.contains(_NOT_AN_EDGE) | text.contains(_SPREADSHEET_ERROR)
    frames = (frame.filter(is_row) for frame in line_frames(file.blocks()))
    first = next((frame for frame in frames if len(frame)), None)
    edges = pl.DataFrame()
    if first is not None:
        layout = _layout(file, first.head(_SAMPLE).rows(), header)
        edges = pl.concat(_parse(file, frame, layout) for frame in chain([first], frames))
    if not len(edges):
        raise CentralityError(f"{file.path} has no edges. Write two node ids on each line.")
    return _as_integers(file, edges)


def _layout(file: TextFile, sample: list[tuple[int, str]], header: bool | None) -> _Layout:
    texts = [text for _, text in sample]
    skipped, positions = 0, (0, 1)
    if named := header is not False and _named_header(texts):
        skipped, positions = named
        if skipped > 1:
            file.note(f"skipped {skipped - 1} line(s) above the header.")
    elif header:
        skipped = 1
    elif header is None and (skipped := _rows_of_words(texts)):
        file.note(f"took {skipped} line(s) of words for a header. --no-header reads them as edges.")
    rows = texts[skipped:]
    numeric = max(positions) == 1 and all(map(_TWO_NUMBERS.match, rows))
    first_line = sample[skipped - 1][0] + 1 if skipped else 0
    delimiter = _delimiter(texts[skipped - 1 : skipped] if named else rows)
    return _Layout(None if numeric else delimiter, first_line, positions)


def _named_header(texts: list[str]) -> tuple[int, tuple[int, int]] | None:
    """How many lines there are up to one that names both ends, and where it puts them."""
    for count, text in enumerate(texts[:_HEADER_WITHIN], 1):
        delimiter = _delimiter([text])
        keys = [heading_key(cell) for cell in text.split(None if delimiter == " " else delimiter)]
        tails, heads = ([at for at, key in enumerate(keys) if key in words] for words in _HEADINGS)
        # Above a header there may be a title, but no row of as many cells: those would be edges.
        above = [len(line.strip(DELIMITERS).split(delimiter)) for line in texts[: count - 1]]
        if tails and heads and len(keys) not in above:
            return count, (tails[0], heads[0])
    return None


def _rows_of_words(texts: list[str]) -> int:
    """How many opening lines have no number for an id, if all the others have two. Else 0."""
    numbers = [
        [
            bool(re.fullmatch(_NUMBER, cell.strip('"')))
            for cell in re.split(_SEPARATOR, text.strip())[:2]
        ]
        for text in texts
    ]
    skipped = next((place for place, row in enumerate(numbers) if any(row)), 0)
    return skipped if skipped <= 3 and all(map(all, numbers[skipped:])) else 0


def _delimiter(texts: list[str]) -> str:
    """The delimiter that most lines have outside quotes, or else white space."""
    bare = [re.sub(r'"[^"]*"', "x", text).strip() for text in texts]
    usual = (mark for mark in "\t;|," if 2 * sum(mark in text for text in bare) > len(bare))
    return next(usual, " ")


def _parse(file: TextFile, lines: pl.DataFrame, layout: _Layout) -> pl.DataFrame:
    lines = lines.filter(pl.col("line") >= layout.first_line)
    text, delimiter = lines["text"], layout.delimiter
    if delimiter is not None and text.str.contains('"', literal=True).any():
        if delimiter == " ":
            lines = lines.with_columns(text.str.strip_chars().str.replace_all("\t", " "))
        rows = dict(strict_rows(file, lines.iter_rows(), delimiter, quoted=True))
        lines = lines.filter(pl.col("line").is_in(list(rows)))
        cells = pl.Series(list(rows.values()), dtype=pl.List(pl.String))
    elif delimiter is None:
        cells = text.str.strip_chars().str.replace_all(_SEPARATOR, "\t").str.split("\t")
    elif delimiter == " ":
        cells = text.str.extract_all(r"\S+")
    else:
        cells = text.str.split(delimiter)
    tail, head = (
        cells.list.get(position, null_on_oob=True)
        .str.strip_chars()
        .str.replace_all("\u00a0", " ")
        .str.normalize("NFC")
        for position in layout.positions
    )
    if len(faulty := lines.filter(~(_is_id(tail) & _is_id(head)))):
        line, found = faulty.row(0)
        raise file.error(
            line, f"{found.strip()[:60]!r} is not two node ids. Mend or remove the line."
        )
    if (cells.list.get(2, null_on_oob=True).str.strip_chars() != "").any():
        file.note("has more than two columns. The others are ignored: edges have no weights.")
    return pl.DataFrame({"tail": tail, "head": head})


def _is_id(cells: pl.Series) -> pl.Series:
    """An id that runs over a line's end comes from a stray quote."""
    on_one_line = cells.str.contains(r"\A[^\n]+\z")
    return (on_one_line & ~cells.str.contains(_SPREADSHEET_ERROR)).fill_null(False)


def _as_integers(file: TextFile, edges: pl.DataFrame) -> pl.DataFrame:
    """Integers, unless that would merge or alter an id, as with 007. pandas may write 7 as 7.0."""
    ids = pl.concat(edges.get_columns())
    others = ids.filter(~ids.str.contains(r"^(0|-?[1-9][0-9]{0,17})(\.0+)?$"))
    if not len(others):
        return edges.select(pl.all().str.replace(r"\.0+$", "").cast(pl.Int64))
    if 2 * len(others) < len(ids):
        file.note(
            f"most ids are whole numbers, but {others[0][:40]!r} is not: all are read as text."
        )
    return edges
