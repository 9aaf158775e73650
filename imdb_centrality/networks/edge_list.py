"""Edge lists: as SNAP, networkx, pandas, R, igraph and Gephi write them, or a spreadsheet.

Once the layout is known, each line is an edge, a comment or an error.
"""

import re
from collections.abc import Iterator
from itertools import chain, takewhile

import polars as pl

from imdb_centrality import options as o
from imdb_centrality.errors import CentralityError
from imdb_centrality.networks.edges import Edges, as_integers, numbered
from imdb_centrality.networks.hints import Hints
from imdb_centrality.networks.layout import (
    ATTRIBUTES,
    COMMENT,
    EMPTY,
    NUMBER,
    SAMPLE,
    SPACED_COMMENT,
    SPREADSHEET_ERROR,
    Layout,
    guess_layout,
    is_number,
)
from imdb_centrality.networks.lookalikes import header_or_edge, refuse_lookalikes, refuse_sizes
from imdb_centrality.output.escape import ESCAPED_FORMULA, FORMULA
from imdb_centrality.output.message import Message, Text
from imdb_centrality.output.words import counted
from imdb_centrality.system.threads import read_ahead
from imdb_centrality.text.dialect import ANY_SEPARATOR, cells_of, strict_rows
from imdb_centrality.text.file import Block, TextFile
from imdb_centrality.text.table import line_frames

_ENDS = pl.col("tail", "head")

SCAN_FROM = 2**20  # Bytes. A smaller file is read before the scanner would have loaded.

_TEXT = pl.col("text").str
# An opening comment such as SNAP's "# Directed graph", but not "# Directed by" or "# directed: no".
_SAYS_DIRECTED = re.compile(
    r"\s*[#%]+\s*(an? )?directed"
    r"(\s*$|\s*[:=]\s*(true|yes)\b|,? (?!by\b)[\w ,-]*?(graph|network|edge|arc|link)s?\b)",
    re.IGNORECASE,
)
_NO_COMMENTS = o.COMMENTS.of(False)


def read_edge_list(file: TextFile, blocks: Iterator[Block], hints: Hints) -> Edges:
    lines, blocks = opening(blocks)
    layout, first_rows = guess_layout(file, lines, hints)
    if first_rows and not hints.columns:
        refuse_lookalikes(file, layout, first_rows, hints)
    edges = typed(file, _without_formula_escapes(read_rows(file, blocks, layout, hints), layout))
    if not len(edges):
        fault = f"{file.path} has no edges. Write two node ids on each line"
        if len(lines) > 1:
            advice = Message(", or give {} if ids open with # or %.", _NO_COMMENTS)
            raise CentralityError(fault + advice)
        raise CentralityError(f"{fault}.")
    texts = [text for line, text in lines if line >= layout.first_line]
    rows = [cells_of(text, layout.delimiter) for text in texts if not re.match(COMMENT, text)]
    result = numbered(edges["tail"], edges["head"])
    if hints.header is None and not layout.first_line and rows:
        if edges["tail"].dtype.is_integer():
            refuse_sizes(file, rows[0], edges[1:])
        elif _may_be_header(edges):
            raise header_or_edge(file, rows[0], "has ids that are in no other row")
    known = {*layout.ends, *(at for at, heading in enumerate(layout.headings) if not heading)}
    if any(
        cell not in ("", "{}") for row in rows for at, cell in enumerate(row) if at not in known
    ):
        file.note("has more than two columns. The others are ignored: edges have no weights.")
    if layout.extra_columns:
        kinds = edges[str(layout.extra_columns[0])].str.to_lowercase()
        if kinds.is_in(["directed", "undirected"]).fill_null(False).all():
            return result._replace(one_way=(kinds == "directed").to_numpy())
    comments = takewhile(lambda text: re.match(COMMENT, text), (text for _, text in lines))
    return result._replace(one_way=True) if any(map(_SAYS_DIRECTED.match, comments)) else result


def opening(blocks: Iterator[Block]) -> tuple[list[tuple[int, str]], Iterator[Block]]:
    """The first lines that are not empty, with their numbers; and all the blocks again."""
    lines: list[tuple[int, str]] = []
    taken, rows = [], 0
    for block in blocks:
        taken.append(block)
        for number, found in enumerate(re.finditer(rb"(.*)\n", block.data), block.first_line):
            if not re.match(EMPTY, text := found[1].decode()):
                is_comment = bool(re.match(COMMENT, text))
                if not is_comment or len(lines) < 2 * SAMPLE:
                    lines.append((number, text))
                if not is_comment:
                    rows += 1
                if rows == SAMPLE:
                    return lines, chain(taken, blocks)
    return lines, iter(taken)


def typed(file: TextFile, edges: pl.DataFrame) -> pl.DataFrame:
    """Convert the ends to integers if every id is one. Otherwise they stay text."""
    if edges["tail"].dtype != pl.String:
        return edges
    tails, heads = as_integers(edges["tail"]), as_integers(edges["head"])
    if not (others := tails.null_count() + heads.null_count()):
        return edges.with_columns(tail=tails, head=heads)
    odd = pl.concat([edges["tail"].filter(tails.is_null()), edges["head"].filter(heads.is_null())])
    if odd.str.contains(r"^[0-9](\.[0-9]+)?E\+[0-9]+$").all():
        raise CentralityError(
            f"{file.path} has ids such as {odd[0]}, which a spreadsheet may have rounded. Save "
            "them again with all their digits."
        )
    if others < len(edges):
        file.note(f"most ids are whole numbers, but {odd[0][:40]!r} is not: all are read as text.")
    return edges


def _may_be_header(edges: pl.DataFrame) -> bool:
    """Whether no other row has either id of the first. Two numeric rows at the top are edges."""
    if len(edges) < 3 or all(map(is_number, [*edges.row(0)[:2], *edges.row(1)[:2]])):
        return False
    return not edges[1:].select(pl.any_horizontal(_ENDS.is_in(edges.row(0)[:2])).any()).item()


def _without_formula_escapes(edges: pl.DataFrame, layout: Layout) -> pl.DataFrame:
    """Without the apostrophes that `export` puts before formulas, if it put one before each."""
    if layout.headings[:2] != ("source", "target") or edges["tail"].dtype != pl.String:
        return edges
    formula = _ENDS.str.contains(FORMULA)
    if edges.select(pl.any_horizontal(formula & ~_ENDS.str.starts_with("'")).any()).item():
        return edges
    return edges.with_columns(_ENDS.str.replace(ESCAPED_FORMULA, "$1"))


def read_rows(
    file: TextFile, blocks: Iterator[Block], layout: Layout, hints: Hints
) -> pl.DataFrame:
    """The columns `tail` and `head`, and each of the layout's extra columns under its position.

    They are text, unless the compiled scanner read some and all the others are integers too.
    """
    reader = _RowReader(file, layout, hints)
    with read_ahead(_from_line(blocks, layout.first_line), 4) as prefetched:
        pieces = list(reader.pieces(prefetched))
    if reader.comments:
        file.note(f"skipped {counted(reader.comments, 'comment')} among the edges.")
    if reader.headers:
        file.note(f"skipped {counted(reader.headers, 'repeat')} of the header.")
    names = ["tail", "head", *map(str, layout.extra_columns)]
    pieces = [piece for piece in pieces if len(piece)]
    if not pieces:
        return pl.DataFrame(schema=dict.fromkeys(names, pl.String))
    if any(piece["tail"].dtype != pl.String for piece in pieces):
        pieces = list(map(_plain_integers, pieces))
    return pl.concat(pieces, how="vertical_relaxed", rechunk=False)


def _from_line(blocks: Iterator[Block], line: int) -> Iterator[Block]:
    """The blocks from that line on. Leading comments get their own, as the scanner takes none."""
    for block in blocks:
        if (above := line - block.first_line) > 0:
            block = Block(line, block.data.split(b"\n", above)[-1])
        end = 0
        while block.data[end : end + 2] in (b"# ", b"% ", b"#\n", b"%\n"):
            end = block.data.index(b"\n", end) + 1
        if end and b'"' not in block.data[end:]:
            yield Block(block.first_line, block.data[:end])
            block = Block(block.line_at(end), block.data[end:])
        if block.data:
            yield block


def _plain_integers(piece: pl.DataFrame) -> pl.DataFrame:
    """Cast to integers, as the scanner gives them, if no id is changed by that."""
    numbers = piece.cast(pl.Int64, strict=False)
    short = numbers.select(pl.all_horizontal(pl.all().is_between(0, 10**18 - 1)).all()).item()
    same = piece["tail"].dtype != pl.String or numbers.cast(pl.String).equals(piece)
    return numbers if short and same else piece


class _RowReader:
    def __init__(self, file: TextFile, layout: Layout, hints: Hints) -> None:
        self.file, self.layout, self.hints = file, layout, hints
        self.comments = self.headers = 0  # How many were skipped, below the first edge.
        self._seen_edge = self._large = False

    def pieces(self, blocks: Iterator[Block]) -> Iterator[pl.DataFrame]:
        for block in blocks:
            self._large |= len(block.data) >= SCAN_FROM
            if self._large:
                from imdb_centrality.networks.integers import scan

                if (piece := scan(block.data, self.layout)) is not None:
                    self._seen_edge |= len(piece) > 0
                    yield piece
                    continue
            # A quoted cell may run on into the next block.
            quoted = block.data.count(b'"') % 2
            for lines in line_frames(chain([block], blocks if quoted else [])):
                yield self._edges(self._without_comments(lines))

    def _without_comments(self, lines: pl.DataFrame) -> pl.DataFrame:
        lines = lines.filter(~_TEXT.contains(EMPTY))
        comment = _TEXT.contains(self.layout.comments) & ~_TEXT.contains(SPREADSHEET_ERROR)
        lines = lines.with_columns(comment=comment, below=(~comment).cum_max() | self._seen_edge)
        rows, skipped = lines.filter(~pl.col("comment")), lines.filter("comment")
        self._seen_edge |= len(rows) > 0
        self.comments += int(skipped["below"].sum())
        doubtful = skipped.filter(~_TEXT.contains(SPACED_COMMENT)).head(SAMPLE)
        if self.hints.comments is None and len(doubtful) and len(rows):
            self._refuse_ambiguous_comments(doubtful, self._edges(rows.head(SAMPLE)))
        return rows.select("line", "text")

    def _refuse_ambiguous_comments(self, doubtful: pl.DataFrame, edges: pl.DataFrame) -> None:
        """Among names, `#a b` may be a hashtag's edge."""
        ids = {*edges["tail"], *edges["head"]}
        if all(map(is_number, ids)):
            return
        for line, text, _, below in doubtful.rows():
            row = cells_of(re.sub(ATTRIBUTES, "", text), self.layout.delimiter)
            if not 2 <= len(row) <= (self.layout.width or len(row)):
                continue
            if below or row[1] in ids:
                raise self.file.error(
                    line,
                    f"{text.strip()[:60]!r} may be a comment or an edge. "
                    + Message("Give {} to skip such lines, ", o.COMMENTS)
                    + Message("or {} to read them.", _NO_COMMENTS),
                )
            advice = Message("If not, give {}.", _NO_COMMENTS)
            self.file.note(f"took {text.strip()[:60]!r} for a comment. " + advice)

    def _edges(self, lines: pl.DataFrame) -> pl.DataFrame:
        layout = self.layout
        lines, cells = self._split(lines)
        tail, head = (_cell(cells, position) for position in layout.ends)
        self._refuse(
            lines.filter(~(_is_id(tail) & _is_id(head))),
            "is not two node ids. Mend or remove the line"
            + (", unless the file is an adjacency list" if layout.delimiter == " " else ""),
        )
        if layout.width is not None and (cells.list.len() > layout.width).any():
            more = cells.list.slice(layout.width).list.join(" ").str.strip_chars()
            harmless = "^$" if layout.attributes else rf"^($|[#%] |\{{|{NUMBER}$)"
            self._refuse(
                lines.filter(~more.str.contains(harmless)),
                "has more cells than the rows above. Put a name in quotes if it holds a space or "
                + Message("the delimiter, or give {} to ignore the rest", o.COLUMNS.of("1,2")),
            )
        extra = {str(position): _cell(cells, position) for position in layout.extra_columns}
        edges = pl.DataFrame({"tail": tail, "head": head, **extra})
        if len(layout.headings) > max(layout.ends):  # Concatenated files repeat the header.
            source, target = (layout.headings[position] for position in layout.ends)
            if not is_number(source):
                edges = edges.filter((tail != source) | (head != target))
                self.headers += len(tail) - len(edges)
        return edges

    def _split(self, lines: pl.DataFrame) -> tuple[pl.DataFrame, pl.Series]:
        """The lines on which rows start, and the cells of each."""
        text, delimiter = lines["text"], self.layout.delimiter
        if self.layout.attributes:
            text = text.str.replace(ATTRIBUTES, "")
        if delimiter is None:
            tabbed = text.str.strip_chars().str.replace_all(ANY_SEPARATOR, "\t")
            return lines, tabbed.str.split("\t")
        if not text.str.contains('"', literal=True).any():
            cells = text.str.extract_all(r"\S+") if delimiter == " " else text.str.split(delimiter)
            return lines, cells
        if delimiter == " ":
            text = text.str.strip_chars().str.replace_all("\t", " ")
        numbered = zip(lines["line"], text, strict=True)
        rows = dict(strict_rows(self.file, numbered, delimiter, quoted=True))
        cells = pl.Series(list(rows.values()), dtype=pl.List(pl.String))
        return lines.filter(pl.col("line").is_in(list(rows))), cells

    def _refuse(self, faulty: pl.DataFrame, fault: Text) -> None:
        if len(faulty):
            line, text = faulty.row(0)[:2]
            raise self.file.error(line, Message("{} {}.", repr(text.strip()[:60]), fault))


def _cell(cells: pl.Series, position: int) -> pl.Series:
    text = cells.list.get(position, null_on_oob=True).str.strip_chars()
    return text.str.replace_all("\u00a0", " ").str.normalize("NFC")


def _is_id(cells: pl.Series) -> pl.Series:
    """An id that runs over a line's end comes from a stray quote."""
    on_one_line = cells.str.contains(r"\A[^\n]+\z")
    return (on_one_line & ~cells.str.contains(SPREADSHEET_ERROR)).fill_null(False)
