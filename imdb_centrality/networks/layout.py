"""Guessing an edge list's layout from its opening lines: by their values, as well as headings."""

import re
from itertools import takewhile

from imdb_centrality.networks import headings as h
from imdb_centrality.networks import sample as s
from imdb_centrality.networks.hints import Hints
from imdb_centrality.networks.lookalikes import refuse_lookalikes
from imdb_centrality.networks.sample import Layout, Row, cells_of, column, is_number
from imdb_centrality.output.words import counted
from imdb_centrality.text.dialect import DELIMITERS, heading_key
from imdb_centrality.text.file import TextFile

_HEADER_WITHIN = 10
_TWO_NUMBERS = re.compile(rf"\s*{s.WHOLE}(?:{s.ANY_SEPARATOR}){s.WHOLE}(?:[\s,;|]|$)")
_GROUPED = r"\d{1,3}([,\u00a0\u202f]\d{3})+"
_THOUSANDS = re.compile(rf"\s*({_GROUPED}[\t;]|\d+[\t;]{_GROUPED}\b|\d+ \d{{3}}[\t;]\d+ \d{{3}}\b)")
_WEIGHTED = re.compile(rf"\s*[^\s,;|]+ +[^\s,;|]+( +{s.NUMBER})+\s*")
_USUAL = {"node1", "id1", "nodea", "actor1"}


def guess_layout(file: TextFile, lines: list[tuple[int, str]], hints: Hints) -> Layout:
    """`lines` are the first that are not empty, each with its number."""
    comments = _comments([text for _, text in lines], hints)
    lines = _without(lines, comments)
    texts = [text for _, text in lines]
    if not texts:
        return Layout(" ", comments=comments)
    tails = [found for text in texts if (found := re.search(s.ATTRIBUTES, text))]
    if attributes := len(tails) == len(texts):  # networkx puts its delimiter before them.
        hints = hints._replace(delimiter=hints.delimiter or tails[0][0][0])
        texts = [found.string[: found.start()] for found in tails]
    skipped, delimiter = _header(file, texts, hints)
    rows = [cells_of(text, delimiter) for text in texts[skipped:]]
    headings = cells_of(texts[skipped - 1], delimiter) if skipped else []
    if _has_row_names(headings, rows, quoted='"' in texts[0]):
        headings.insert(0, "")
    ends = h.chosen(hints.columns, headings) if hints.columns else h.likeliest(headings)
    keys = [heading_key(heading) for heading in headings]
    layout = Layout(
        delimiter,
        ends,
        first_line=lines[skipped - 1][0] + 1 if skipped else 0,
        comments=comments,
        headings=tuple(headings),
        attributes=attributes,
        beside=(keys.index("type"),) if "type" in keys else (),  # Gephi's Directed or Undirected.
    )
    if hints.columns or not rows:
        return layout
    refuse_lookalikes(file, layout, rows, hints)
    widths = [len(row) for row in rows]
    return layout._replace(width=max(len(headings), min(widths)) if headings else max(widths))


def _without(lines: list[tuple[int, str]], comments: str) -> list[tuple[int, str]]:
    skipped = re.compile(rf"(?!{s.SPREADSHEET_ERROR}){comments}")
    return [line for line in lines if not skipped.match(line[1])][: s.SAMPLE]


def _comments(texts: list[str], hints: Hints) -> str:
    """An id may open with # or % if a second cell does, or under a header with a delimiter."""
    if hints.comments is not None:
        return s.MARKED if hints.comments else s.EMPTY
    texts = [text for _, text in _without(list(enumerate(texts)), s.SPACED)]
    plain = [text for text in texts if not re.match(s.MARKED, text)]
    if len(plain) == len(texts) or (plain[1:] and all(map(_TWO_NUMBERS.match, plain[1:]))):
        return s.MARKED
    delimiter = hints.delimiter or _delimiter(plain or texts)
    rows = [cells_of(text, delimiter) for text in texts]
    header = hints.header or h.named(rows[0]) or rows[0][:1] == [""]
    headed = header and plain[:1] == texts[:1] and delimiter != " "
    marked = [cell for cell in column(rows, 1) if re.match(r"[#%]\w", cell)]
    return s.SPACED if headed or marked else s.MARKED


def _header(file: TextFile, texts: list[str], hints: Hints) -> tuple[int, str | None]:
    """How many lines there are up to the end of the header, and the delimiter."""
    for count, text in enumerate(texts[:_HEADER_WITHIN] if hints.header is not False else [], 1):
        mark = hints.delimiter or _delimiter([text])
        cells = cells_of(text, mark)
        # Above a header there may be a title, but no row of as many cells: those would be edges.
        above = [len(line.strip(DELIMITERS).split(mark)) for line in texts[: count - 1]]
        titled = len(cells) not in above and (count == 1 or mark != " " or h.plainly_named(cells))
        if titled and _names_ends(cells, texts[count:], mark, hints):
            if count > 1:
                file.note(f"skipped {counted(count - 1, 'line')} above the header.")
            return count, hints.delimiter or _of_rows(texts[count:], mark)
    count = int(bool(hints.header))
    if hints.header is None and (count := _rows_of_words(texts) or _stands_out(texts, hints)):
        file.note(
            f"took {counted(count, 'line')} of words for a header. If that is wrong, give "
            "--no-header."
        )
    usual = _delimiter(texts[count:] or texts)
    return count, hints.delimiter or _of_rows(texts[count:], usual)


def _names_ends(cells: Row, below: list[str], delimiter: str, hints: Hints) -> bool:
    """Headings that only form a pair may be two nodes, like `n1 n2`. The other rows tell."""
    if hints.columns and not all(map(str.isdigit, hints.columns)):
        return {*map(heading_key, hints.columns)} <= {*map(heading_key, cells)}
    if h.plainly_named(cells):
        return True
    if not (ends := h.named(cells)) or any(map(is_number, cells)):
        return False
    pair = [cells[end] for end in ends]
    rows = [row for text in below if (row := cells_of(text, delimiter)) != cells]
    others = {*column(rows, *ends)}
    stem = "".join(
        a for a, _ in takewhile(lambda both: both[0] == both[1], zip(*pair, strict=False))
    )
    kin = stem and any(len(id) <= len(pair[0]) + 4 and id.startswith(stem) for id in others)
    usual = heading_key(pair[0]) in _USUAL
    return bool(hints.header or (rows and others.isdisjoint(pair) and (usual or not kin)))


def _rows_of_words(texts: list[str]) -> int:
    """How many opening lines have no number for an id, if all the others have two. Else 0."""
    if not cells_of(texts[0], None)[0]:
        return 0
    numbers = [[s.is_whole(cell.strip('"')) for cell in cells_of(text, None)[:2]] for text in texts]
    skipped = next((place for place, row in enumerate(numbers) if any(row)), 0)
    return skipped if skipped <= 3 and all(map(all, numbers[skipped:])) else 0


def _stands_out(texts: list[str], hints: Hints) -> int:
    """1 if the first row is a header by its shape, whatever its words. Else 0."""
    delimiter = hints.delimiter or _delimiter(texts)
    first, *rows = (cells_of(text, delimiter) for text in texts)
    ids = column(rows, 0, 1)
    if len(first) < 2 or not rows:
        return 0
    if not first[0]:  # The corner above the index, as pandas and R write it.
        return int(len(first) > 2 and all(row[0] for row in rows))
    if first == [str(place) for place in range(len(first))]:  # pandas' own headings.
        return int(not any(map(is_number, ids)))
    if "weight" in map(heading_key, first[:2]) and all(map(is_number, column(rows, 1))):
        return 1
    words = not any(map(is_number, first)) and {*first}.isdisjoint(ids)
    figures = (column(rows, place) for place in range(0 if rows[2:] else 2, len(first)))
    above_figures = any(len(cells) == len(rows) and all(map(is_number, cells)) for cells in figures)
    return int(words and above_figures and all(len(row) == len(first) for row in rows))


def _has_row_names(headings: Row, rows: list[Row], quoted: bool) -> bool:
    """R's write.table has no heading above them."""
    if not headings or any(len(row) != len(headings) + 1 for row in rows):
        return False
    unnamed_weights = all(is_number(row[-1]) and not s.is_whole(row[-1]) for row in rows)
    distinct = len({*column(rows, 0)}) == len(rows)
    if not quoted and len(headings) == 2 and unnamed_weights:
        return False
    return bool(rows) and (distinct if quoted else s.counts_rows(rows))


def _delimiter(texts: list[str]) -> str:
    """The delimiter that all lines have outside quotes, or most. Or else white space."""
    if all(map(_WEIGHTED.fullmatch, texts)):  # Its commas are decimal.
        return " "
    bare = [re.sub(r'"[^"]*"', "x", text).strip(" ") for text in texts]
    lines = {mark: sum(mark in text.strip() for text in bare) for mark in "\t;|,"}
    best = max(lines, key=lines.__getitem__)
    return best if 2 * lines[best] > len(bare) else " "


def _of_rows(texts: list[str], delimiter: str) -> str | None:
    """The delimiter, or None if the rows are of numbers and do not keep to it."""
    if not all(map(_TWO_NUMBERS.match, texts)) or any(map(_THOUSANDS.match, texts)):
        return delimiter
    kept = all(s.is_whole(id) for text in texts for id in [*cells_of(text, delimiter), ""][:2])
    return delimiter if kept else None
