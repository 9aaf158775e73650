"""Text as polars frames: of cells, for a delimited file, or else of lines.

Fast CSV readers merge rows at a stray quote and pass over ragged ones in silence. So polars only
splits blocks that are proved regular: a row on each line, each as wide as the header. The others
go through Python's strict reader, which either parses them or names the line at fault.
"""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass
from itertools import chain, islice

import polars as pl

from imdb_centrality.output.words import counted
from imdb_centrality.progress import Advance
from imdb_centrality.system.threads import read_ahead
from imdb_centrality.text.dialect import Header, Row, quotes_are_syntax, strict_rows
from imdb_centrality.text.file import Block, TextFile, byte_chunks, numbered_lines

PIECE_ROWS = 1_000_000
FRAME_BYTES = 2**24
_ROWS_AT_ONCE = 10_000
_AHEAD = 24

# Given whole lines with no quoting, their delimiter and their width: the lines that are wanted, or
# None if any has another width.
Prefilter = Callable[[bytes, str, int], memoryview | None]


@dataclass
class Table:
    """The wanted columns of a file with a header."""

    file: TextFile
    header: Header
    positions: Mapping[str, int]  # Of the wanted columns, by the names that they are to have.
    needed: Collection[int] | None = None  # A row may lack any other cell. None stands for all.

    def head(self) -> pl.DataFrame:
        """The first rows."""
        return next(self._frames(self._body(self.file.blocks())), self._frame([]))

    def read_all(self, advance: Advance) -> pl.DataFrame:
        """Each piece is joined up now, or later steps would each copy its hundreds of chunks."""
        return pl.concat([self._frame([]), *(piece.rechunk() for piece in self.pieces(advance))])

    def pieces(
        self, advance: Advance, prefilter: Prefilter | None = None
    ) -> Iterator[pl.DataFrame]:
        """The rows, about a million at a time: `line`, and the wanted columns by their own names.

        A `prefilter` is only a short cut: rows that it would drop may come all the same. With one,
        the rows are in no order, and `line` means nothing.
        """
        # Inflating, checking and splitting take about as long each, and get a thread each.
        with (
            read_ahead(byte_chunks(self.file.path, advance), 4) as chunks,
            read_ahead(self._body(self.file.blocks_of(chunks)), _AHEAD) as blocks,
            read_ahead(self._frames(blocks, prefilter), _AHEAD) as frames,
        ):
            for piece in frames:
                while len(piece) < PIECE_ROWS and (frame := next(frames, None)) is not None:
                    piece.vstack(frame, in_place=True)
                yield piece
        if self.file.unterminated and self.needed is None:
            self.file.note("the last line has no end. Check that the file was not cut short.")

    def line_of(self, column: str, value: str) -> int:
        """The first line on which a column has this value. It reads the file again."""
        for frame in self._frames(self._body(self.file.blocks())):
            for line in frame.filter(pl.col(column) == value)["line"]:
                return int(line)
        return self.header.line

    def _body(self, blocks: Iterator[Block]) -> Iterator[Block]:
        if rest := next(blocks).data.split(b"\n", self.header.line)[-1]:
            yield Block(self.header.line + 1, rest)
        yield from blocks

    def _frames(
        self, blocks: Iterator[Block], prefilter: Prefilter | None = None
    ) -> Iterator[pl.DataFrame]:
        quoting = None  # Unknown until the first quote.
        kept = bytearray()  # The prefilter leaves too little of one block to be worth a split.
        for block in blocks:
            quoted = quoting is not False and b'"' in block.data
            if quoted and quoting is None:
                quoted = quoting = quotes_are_syntax(self.header, block.data)
            lines = None
            if prefilter and not quoted:
                lines = prefilter(block.data, self.header.delimiter, self.header.width)
            if lines is not None:
                kept += lines
            elif self._is_regular(block.data, quoted):
                yield self._split(block, quoted)
            else:
                # A quoted cell may run on into the next block, so the strict reader takes the rest.
                rows = self._strict_rows(chain([block], blocks if quoted else ()), quoted)
                while some := list(islice(rows, _ROWS_AT_ONCE)):
                    yield self._frame(some)
            if len(kept) >= len(block.data):
                yield self._split(Block(0, bytes(kept)), quoted=False)
                kept.clear()
        if kept:
            yield self._split(Block(0, bytes(kept)), quoted=False)

    def _is_regular(self, data: bytes, quoted: bool) -> bool:
        delimiter, width = self.header.delimiter, self.header.width
        if quoted:
            mark = rf"\x{ord(delimiter):02x}"
            cell = rf'(?:"(?:[^"\n]|"")*"|[^"\n{mark}]*)'
            rows = rf"\A(?:(?:{cell}{mark}){{{width - 1}}}{cell}\n)*\z"
            return bool(pl.Series([data]).cast(pl.String).str.contains(rows, strict=False)[0])
        row = (delimiter * (width - 1) + "\n").encode()
        skeleton = data.translate(None, delete=bytes(set(range(256)) - set(row)))
        return skeleton == row * (len(skeleton) // len(row))

    def _split(self, block: Block, quoted: bool) -> pl.DataFrame:
        # polars would take text that opens with "x^" for a zlib stream.
        guard = b"\n" if block.data.startswith(b"x") else b""
        cells = pl.scan_csv(
            guard + block.data,
            skip_lines=len(guard),
            has_header=False,
            separator=self.header.delimiter,
            quote_char='"' if quoted else None,
            schema={str(position): pl.String for position in range(self.header.width)},
        )
        wanted = {name: pl.nth(position) for name, position in self.positions.items()}
        return cells.select(**wanted).collect().with_row_index("line", block.first_line)

    def _frame(self, rows: list[Row]) -> pl.DataFrame:
        columns = {name: [row[n] for _, row in rows] for name, n in self.positions.items()}
        schema = {"line": pl.get_index_type(), **dict.fromkeys(columns, pl.String)}
        return pl.DataFrame({"line": [line for line, _ in rows], **columns}, schema)

    def _strict_rows(self, blocks: Iterator[Block], quoted: bool) -> Iterator[Row]:
        """Each row that is not blank, at the header's width."""
        lines, width = numbered_lines(blocks), self.header.width
        rows = strict_rows(self.file, lines, self.header.delimiter, quoted, self.needed)
        for line, cells in rows:
            if len(cells) == width:
                yield line, cells
            elif "".join(cells).strip():
                yield line, self._at_full_width(cells, line, rows)

    def _at_full_width(self, cells: list[str], line: int, later: Iterator[Row]) -> list[str]:
        """Pad a row where that loses nothing, or join it to the next if a line break split it."""
        width, last = self.header.width, len(cells) - 1
        is_short = last < (width - 1 if self.needed is None else max(self.needed, default=0))
        if is_short and self.needed is not None and last not in (0, *self.positions.values()):
            _, rest = next(later, (0, []))
            if last + len(rest) == width:
                self.file.note(f"line {line:,} breaks off in a cell, and was joined to the next.")
                return cells[:last] + rest
        if is_short or "".join(cells[width:]).strip():
            fault = f"{counted(len(cells), 'cell')}, where the header has {width}. The row"
            cause = "is cut short" if is_short else "has a delimiter that is not in quotes"
            raise self.file.error(line, f"{fault} {cause}: mend it, or get a new copy of the file.")
        return cells + [""] * (width - len(cells))


def line_frames(blocks: Iterator[Block]) -> Iterator[pl.DataFrame]:
    """The lines that are not blank, as `line` (the number) and `text`. No frame is empty."""
    for first in blocks:
        data = bytearray()
        for block in chain([first], blocks):
            data += block.data
            if len(data) >= FRAME_BYTES:
                break
        # The blank line keeps polars from taking the first bytes for a gzip or zlib header.
        lines = pl.read_lines(b"\n" + data, name="text")
        lines = lines.with_row_index("line", first.first_line - 1)
        if len(lines := lines.filter(pl.col("text").str.contains(r"\S"))):
            yield lines
