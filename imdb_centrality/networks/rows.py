"""The rows of an edge list whose layout is known. Each line is an edge, a comment or an error."""

import re
from collections.abc import Iterator
from itertools import chain

import polars as pl

from imdb_centrality.networks import sample as s
from imdb_centrality.networks.hints import Hints
from imdb_centrality.networks.sample import Layout
from imdb_centrality.output.words import counted
from imdb_centrality.text.ahead import ahead
from imdb_centrality.text.dialect import strict_rows
from imdb_centrality.text.file import Block, TextFile
from imdb_centrality.text.lines import line_frames

SCAN_FROM = 2**20  # Bytes. A smaller file is read before the scanner would have loaded.

_TEXT = pl.col("text").str


def read_rows(
    file: TextFile, blocks: Iterator[Block], layout: Layout, hints: Hints
) -> pl.DataFrame:
    """`tail` and `head`, as integers if all were scanned; and each column beside, by position."""
    reader = _Reader(file, layout, hints)
    with ahead(_from_line(blocks, layout.first_line), 4) as coming:
        pieces = list(reader.pieces(coming))
    if reader.comments:
        file.note(f"skipped {counted(reader.comments, 'comment')} among the edges.")
    if reader.headers:
        file.note(f"skipped {counted(reader.headers, 'repeat')} of the header.")
    names = ["tail", "head", *map(str, layout.beside)]
    pieces = [piece for piece in pieces if len(piece)]
    if not pieces:
        return pl.DataFrame(schema=dict.fromkeys(names, pl.String))
    if any(piece["tail"].dtype != pl.String for piece in pieces):
        pieces = list(map(_plain_integers, pieces))
    return pl.concat(pieces, how="vertical_relaxed", rechunk=False)


def _from_line(blocks: Iterator[Block], line: int) -> Iterator[Block]:
    """The blocks from that line on. Opening comments come apart, as the scanner takes none."""
    for block in blocks:
        if (above := line - block.first_line) > 0:
            block = Block(line, block.data.split(b"\n", above)[-1])
        end = 0
        while block.data[end : end + 2] in (b"# ", b"% ", b"#\n", b"%\n"):
            end = block.data.index(b"\n", end) + 1
        if end and b'"' not in block.data[end:]:
            yield Block(block.first_line, block.data[:end])
            block = Block(block.first_line + block.data.count(b"\n", 0, end), block.data[end:])
        if block.data:
            yield block


def _plain_integers(piece: pl.DataFrame) -> pl.DataFrame:
    """As the scanner would have given it, where that loses nothing."""
    numbers = piece.cast(pl.Int64, strict=False)
    short = numbers.select(pl.all_horizontal(pl.all().is_between(0, 10**18 - 1)).all()).item()
    same = piece["tail"].dtype != pl.String or numbers.cast(pl.String).equals(piece)
    return numbers if short and same else piece


class _Reader:
    def __init__(self, file: TextFile, layout: Layout, hints: Hints) -> None:
        self.file, self.layout, self.hints = file, layout, hints
        self.comments = self.headers = 0  # How many were skipped, below the first edge.
        self._begun = self._large = False

    def pieces(self, blocks: Iterator[Block]) -> Iterator[pl.DataFrame]:
        for block in blocks:
            self._large |= len(block.data) >= SCAN_FROM
            if self._large:
                from imdb_centrality.networks.scanner import scan

                if (piece := scan(block.data, self.layout)) is not None:
                    self._begun |= len(piece) > 0
                    yield piece
                    continue
            # A quoted cell may run on into the next block.
            quoted = block.data.count(b'"') % 2
            for lines in line_frames(chain([block], blocks if quoted else [])):
                yield self._edges(self._without_comments(lines))

    def _without_comments(self, lines: pl.DataFrame) -> pl.DataFrame:
        lines = lines.filter(~_TEXT.contains(s.EMPTY))
        comment = _TEXT.contains(self.layout.comments) & ~_TEXT.contains(s.SPREADSHEET_ERROR)
        lines = lines.with_columns(comment=comment, below=(~comment).cum_max() | self._begun)
        rows, skipped = lines.filter(~pl.col("comment")), lines.filter("comment")
        self._begun |= len(rows) > 0
        self.comments += int(skipped["below"].sum())
        doubtful = skipped.filter(~_TEXT.contains(s.SPACED)).head(s.SAMPLE)
        if self.hints.comments is None and len(doubtful) and len(rows):
            self._refuse_marked_edges(doubtful, self._edges(rows.head(s.SAMPLE)))
        return rows.select("line", "text")

    def _refuse_marked_edges(self, doubtful: pl.DataFrame, edges: pl.DataFrame) -> None:
        """Among names, `#a b` may be a hashtag's edge."""
        ids = {*edges["tail"], *edges["head"]}
        if all(map(s.is_number, ids)):
            return
        for line, text, _, below in doubtful.rows():
            row = s.cells_of(re.sub(s.ATTRIBUTES, "", text), self.layout.delimiter)
            if not 2 <= len(row) <= (self.layout.width or len(row)):
                continue
            if below or row[1] in ids:
                raise self.file.error(
                    line,
                    f"{text.strip()[:60]!r} may be a comment or an edge. Give --comments to skip "
                    "such lines, or --no-comments to read them.",
                )
            self.file.note(f"took {text.strip()[:60]!r} for a comment. If not, give --no-comments.")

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
            harmless = "^$" if layout.attributes else rf"^($|[#%] |\{{|{s.NUMBER}$)"
            self._refuse(
                lines.filter(~more.str.contains(harmless)),
                "has more cells than the rows above. Put a name in quotes if it holds a space or "
                "the delimiter, or give `--columns 1,2` to ignore the rest",
            )
        beside = {str(position): _cell(cells, position) for position in layout.beside}
        edges = pl.DataFrame({"tail": tail, "head": head, **beside})
        if len(layout.headings) > max(layout.ends):  # Files that were joined end to end.
            source, target = (layout.headings[position] for position in layout.ends)
            if not s.is_number(source):
                edges = edges.filter((tail != source) | (head != target))
                self.headers += len(tail) - len(edges)
        return edges

    def _split(self, lines: pl.DataFrame) -> tuple[pl.DataFrame, pl.Series]:
        """The lines on which rows start, and the cells of each."""
        text, delimiter = lines["text"], self.layout.delimiter
        if self.layout.attributes:
            text = text.str.replace(s.ATTRIBUTES, "")
        if delimiter is None:
            return lines, text.str.strip_chars().str.replace_all(s.ANY_SEPARATOR, "\t").str.split(
                "\t"
            )
        if not text.str.contains('"', literal=True).any():
            return lines, text.str.extract_all(r"\S+") if delimiter == " " else text.str.split(
                delimiter
            )
        if delimiter == " ":
            text = text.str.strip_chars().str.replace_all("\t", " ")
        numbered = zip(lines["line"], text, strict=True)
        rows = dict(strict_rows(self.file, numbered, delimiter, quoted=True))
        cells = pl.Series(list(rows.values()), dtype=pl.List(pl.String))
        return lines.filter(pl.col("line").is_in(list(rows))), cells

    def _refuse(self, faulty: pl.DataFrame, fault: str) -> None:
        if len(faulty):
            line, text = faulty.row(0)[:2]
            raise self.file.error(line, f"{text.strip()[:60]!r} {fault}.")


def _cell(cells: pl.Series, position: int) -> pl.Series:
    text = cells.list.get(position, null_on_oob=True).str.strip_chars()
    return text.str.replace_all("\u00a0", " ").str.normalize("NFC")


def _is_id(cells: pl.Series) -> pl.Series:
    """An id that runs over a line's end comes from a stray quote."""
    on_one_line = cells.str.contains(r"\A[^\n]+\z")
    return (on_one_line & ~cells.str.contains(s.SPREADSHEET_ERROR)).fill_null(False)
