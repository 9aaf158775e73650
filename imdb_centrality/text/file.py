"""Any text file, however it was saved, as blocks of complete UTF-8 lines that end in `\\n`.

Every reader of text goes through here, so compression, encodings, line ends and the limit on a
line are dealt with once.
"""

import bz2
import codecs
import gzip
import lzma
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import accumulate, chain
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import polars as pl

from imdb_centrality import options as o
from imdb_centrality.errors import CentralityError
from imdb_centrality.output.message import Message, Text
from imdb_centrality.progress import Advance
from imdb_centrality.system.files import cannot_read

try:
    from isal import igzip
    from isal.isal_zlib import error as _inflate_error
except ImportError:  # isal has no wheel for Windows on ARM, which must use the slower zlib.
    from zlib import error as _inflate_error

    igzip = gzip

MAX_LINE = 2**20
MAX_DOCUMENT = 2**30
_CHUNK = 2**22
_OPENING = 2**17
GZIP_MAGIC = b"\x1f\x8b"

COMPRESSED_ENDINGS = (".gz", ".bz2", ".xz")
_COMPRESSED: dict[bytes, tuple[str, Any]] = {
    GZIP_MAGIC: ("gzip", igzip),
    rb"BZh[1-9](1AY&SY|\x17rE8P)": ("bzip2", bz2),
    b"\xfd7zXZ": ("xz", lzma),
}
_BAD_DATA = (EOFError, OSError, lzma.LZMAError, _inflate_error)
_BOMS = {
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_NOT_TEXT = {
    b"PK\3\4|\xd0\xcf\x11\xe0": "a zip file or a workbook. Unpack it, or save its table as CSV",
    rb"SQLite format 3\0": "a SQLite database. Unpack it, or export its table as CSV",
    rb"(?s).{8}DUCK.{0,7}\0": "a DuckDB database. Export its tables as CSV",
    rb"\(\xb5/\xfd": "compressed with zstd. Unpack it first",
    GZIP_MAGIC: "compressed twice. Unpack it once",
    rb"(?i)\s*<(!doctype html|html)": "a web page, not data. Download the file again",
}
# In Western text no symbol stands before a letter, and no four letters in a row have accents.
_GARBLED = re.compile("[\xa2-\xa9\xaf\xb1-\xb3\xb9\xbc-\xbe][A-Za-z]|[\xc0-\xff]{4}|\ufffd")


class Block(NamedTuple):
    first_line: int
    data: bytes

    def line_at(self, position: int) -> int:
        return self.first_line + self.data.count(b"\n", 0, position)


def byte_chunks(path: Path, advance: Advance = lambda _: None) -> Iterator[bytes]:
    """A file's contents, unpacked if it is compressed. Its checksums are verified at its end."""
    method = None
    try:
        with path.open("rb") as raw:
            packings = (own for magic, own in _COMPRESSED.items() if re.match(magic, raw.peek(10)))
            method, library = next(packings, (None, None))
            stream, position = library.open(raw, "rb") if library else raw, 0
            while chunk := stream.read(_CHUNK):
                yield chunk
                if raw.seekable():
                    advance(raw.tell() - position)
                    position = raw.tell()
            # bz2 and lzma take a later stream that is damaged for mere padding.
            if library and raw.read(1):
                raise OSError
    except _BAD_DATA as error:
        if method is None or getattr(error, "errno", None):
            raise cannot_read(path, error) from error
        cause = "ends too soon" if isinstance(error, EOFError) else "does not unpack correctly"
        fault = f"{path} is truncated or corrupt: its {method} data {cause}."
        raise CentralityError(f"{fault} Delete it, and get a new copy.") from error


@dataclass
class TextFile:
    """A file to read as text. A byte-order mark overrides its `encoding`, and nothing is guessed.

    An `encoding` of None means UTF-8 too, but an error then suggests the option that names another.
    """

    path: Path
    encoding: str | None = "utf-8"
    notes: list[Text] = field(default_factory=list)
    errors: str = "strict"  # With "replace", a byte that is not UTF-8 becomes U+FFFD.
    unterminated: bool = False  # Whether the last line has no end. Known once it has been read.

    def __post_init__(self) -> None:
        try:
            "".encode("utf-8" if self.encoding is None else self.encoding)
        except (LookupError, ValueError):
            advice = "Try utf-8, cp1252, cp1251 or shift_jis."
            raise CentralityError(f"There is no encoding {self.encoding!r}. {advice}") from None

    def blocks(self, advance: Advance = lambda _: None) -> Iterator[Block]:
        return self.blocks_of(byte_chunks(self.path, advance))

    def document(self, advance: Advance = lambda _: None) -> str:
        """All the text at once, for a format such as JSON, whose lines may have any length."""
        # The size is found first, so that a refusal takes no memory.
        sizes = accumulate(map(len, byte_chunks(self.path)))
        if any(size > MAX_DOCUMENT for size in sizes):
            fault = f"{self.path} is larger than the limit of 1 GiB for its format."
            raise CentralityError(f"{fault} Split it, or save it as CSV.")
        blocks = self.blocks_of(iter([b"".join(byte_chunks(self.path, advance))]), 4 * MAX_DOCUMENT)
        return "".join(block.data.decode() for block in blocks)

    def opening(self) -> str:
        """The first characters, read leniently: enough to detect the format."""
        start = next(byte_chunks(self.path), b"")[:_OPENING]
        return start.decode(self._encoding_of(start), errors="replace").removeprefix("\ufeff")

    def blocks_of(self, chunks: Iterator[bytes], longest: int = MAX_LINE) -> Iterator[Block]:
        """The same as `blocks`, given the file's `byte_chunks`."""
        first = next(chunks, b"")
        encoding, chunks = self._encoding_of(first), chain([first], chunks)
        if encoding != "utf-8":
            return self._line_blocks(self._transcode(chunks, encoding), longest)
        return map(self._checked_utf8, self._line_blocks(chunks, longest))

    def error(self, line: int, message: Text) -> CentralityError:
        return CentralityError(f"{self.path}, line {line:,}: " + message)

    def note(self, text: Text) -> None:
        if (text := f"{self.path.name}: " + text) not in self.notes:
            self.notes.append(text)

    def _encoding_of(self, start: bytes) -> str:
        """The encoding of a file with this start. One that is no text at all is refused."""
        for magic, what in _NOT_TEXT.items():
            if re.match(magic, start):
                raise CentralityError(f"{self.path} is {what}.")
        marked = (encoding for mark, encoding in _BOMS.items() if start.startswith(mark))
        return next(marked, codecs.lookup(self.encoding or "utf-8").name)

    def _transcode(self, chunks: Iterator[bytes], encoding: str) -> Iterator[bytes]:
        decoder, line = codecs.getincrementaldecoder(encoding)(), 1
        try:
            for chunk in chunks:
                yield (data := decoder.decode(chunk).encode())
                line += _count_lines(data)
            yield decoder.decode(b"", final=True).encode()
        except UnicodeError as error:
            if isinstance(error, UnicodeDecodeError):
                line += error.object[: error.start].count(b"\n")
            fault = f"not valid {encoding}: the file is cut short, or in another encoding."
            raise self.error(line, f"{fault} Save it again as UTF-8.") from error

    def _line_blocks(self, chunks: Iterator[bytes], longest: int) -> Iterator[Block]:
        line, rest = 1, b""
        for chunk in chunks:
            if line == 1 and not rest:
                chunk = chunk.removeprefix(codecs.BOM_UTF8)
            # A CR at the very end waits for the next chunk, which may open with its LF.
            end = chunk.rfind(b"\n") + 1 or chunk.rstrip(b"\r").rfind(b"\r") + 1
            if end:
                data, rest = rest + memoryview(chunk)[:end], b""
                if b"\r" in data:
                    data = re.sub(rb"\r(?:\r?\n)?", b"\n", data)
                self._check_lines(block := Block(line, data), longest)
                yield block
                line += _count_lines(data)
            rest += chunk[end:]
            self._check_lines(Block(line, rest.removesuffix(b"\r")), longest)
        if last := rest.rstrip(b"\r\x1a"):
            self.unterminated = last == rest
            yield Block(line, last.replace(b"\r", b"\n") + b"\n")

    def _check_lines(self, block: Block, longest: int) -> None:
        if (nul := block.data.find(b"\0")) >= 0:
            fault = "a NUL byte. The file is damaged, is not text, or is not UTF-8. "
            advice = self._encoding_advice("utf-16-be" if nul == 0 else "utf-16-le", "UTF-16")
            raise self.error(block.line_at(nul), fault + advice)
        start = 0
        while len(block.data) - start > longest:
            if (end := block.data.rfind(b"\n", start, start + longest + 1)) < 0:
                fault = "longer than the limit of 1 MiB. Is this the right file?"
                raise self.error(block.line_at(start), fault)
            start = end + 1

    def _checked_utf8(self, block: Block) -> Block:
        if block.data.isascii() or _is_utf8(block.data):
            return block
        try:
            return block._replace(data=block.data.decode(errors=self.errors).encode())
        except UnicodeDecodeError as error:
            fault = f"byte 0x{block.data[error.start]:02x} is not UTF-8. "
            advice = self._other_encoding(block.data, error.start)
            raise self.error(block.line_at(error.start), fault + advice) from error

    def _other_encoding(self, data: bytes, position: int) -> Text:
        """cp1252 is offered only if it harms no other accent, and makes a word of this byte's."""
        opening = next(byte_chunks(self.path))
        text = (opening if data.strip() in opening else opening + data).decode(errors="replace")
        if 2 * text.count("\ufffd") <= len(text) - len(text.encode("ascii", "ignore")):
            return "Most other accents are, and another encoding would garble them. Mend it."
        western = data[max(position - 12, 0) : position + 12].decode("cp1252", "replace")
        if self.encoding is None and _GARBLED.search(western):
            advice = "In cp1252 it would read {}. Name the right encoding, such as cp1250, with {}."
            return Message(advice, repr(western), o.ENCODING)
        return self._encoding_advice("cp1252", "Western text from Excel or Windows")

    def _encoding_advice(self, encoding: str, kind: str) -> Text:
        if self.encoding is not None:
            return "Save the file again as UTF-8."
        advice = "Save the file again as UTF-8, or name its encoding: for {}, add {}."
        return Message(advice, kind, o.ENCODING.of(encoding))


def numbered_lines(blocks: Iterator[Block]) -> Iterator[tuple[int, str]]:
    for block in blocks:
        yield from enumerate(block.data.decode().split("\n")[:-1], block.first_line)


def needs_utf8(path: Path) -> bool:
    """Whether a file is valid UTF-8 throughout, and has more than ASCII in it."""
    decoder, is_ascii = codecs.getincrementaldecoder("utf-8")(), True
    try:
        for chunk in byte_chunks(path):
            is_ascii &= decoder.decode(chunk).isascii()
    except UnicodeDecodeError:
        return False
    return not is_ascii


def _count_lines(data: bytes) -> int:
    return int(np.count_nonzero(np.frombuffer(data, np.uint8) == ord("\n")))


def _is_utf8(data: bytes) -> bool:
    """polars tells three times as fast as decoding does, and without the GIL."""
    try:
        pl.Series([data]).cast(pl.String)
    except pl.exceptions.PolarsError:
        return False
    return True
