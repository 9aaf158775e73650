"""Any text file, however it was saved, as blocks of whole UTF-8 lines that end in `\\n`.

Every reader of text goes through here, so compression, encodings, line ends and the limit on a
line are dealt with once.
"""

import codecs
import gzip
import re
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path
from typing import NamedTuple

import numpy as np

from imdb_centrality.errors import CentralityError
from imdb_centrality.progress import Advance
from imdb_centrality.system.files import cannot_read

try:
    from isal import igzip
    from isal.isal_zlib import error as _inflate_error
except ImportError:  # isal has no wheel for Windows on ARM. The standard library is slower.
    from zlib import error as _inflate_error

    igzip = gzip

MAX_LINE = 2**20
MAX_DOCUMENT = 2**30
_CHUNK = 2**22
_SLICE = 2**17
GZIP_MAGIC = b"\x1f\x8b"

_BAD_GZIP = (EOFError, gzip.BadGzipFile, _inflate_error)
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_NOT_TEXT = {
    b"PK\x03\x04": "a zip archive or an Excel workbook. Unpack it, or save the sheet as CSV",
    b"\xd0\xcf\x11\xe0": "an Excel workbook. Save the sheet as CSV",
    b"\xfd7zXZ": "compressed with xz. Unpack it first",
    b"\x28\xb5\x2f\xfd": "compressed with zstd. Unpack it first",
    b"BZh91AY": "compressed with bzip2. Unpack it first",
    b"SQLite format 3\0": "a SQLite database. Export its tables as CSV",
    GZIP_MAGIC: "gzipped twice. Unpack it once",
}
_WEB_PAGE = re.compile(rb"\s*<(!doctype html|html)", re.IGNORECASE)
# Western text has an accented letter here and there. Other scripts are nothing but such bytes.
_OTHER_SCRIPT = re.compile(rb"[\x80-\xff]{4,}")


class EncodingError(CentralityError):
    """The text is not in the encoding that was given or detected."""


class Block(NamedTuple):
    first_line: int
    data: bytes


def byte_chunks(path: Path, advance: Advance = lambda _: None) -> Iterator[bytes]:
    """A file's contents, inflated if it is gzipped. Length and checksum are verified at its end."""
    try:
        with path.open("rb") as raw:
            gzipped = raw.peek(2).startswith(GZIP_MAGIC)
            stream = igzip.open(raw, "rb") if gzipped else raw
            position = 0
            while chunk := stream.read(_CHUNK):
                yield chunk
                if raw.seekable():
                    advance(raw.tell() - position)
                    position = raw.tell()
    except _BAD_GZIP as error:
        cause = "ends too soon" if isinstance(error, EOFError) else "does not unpack correctly"
        raise CentralityError(
            f"{path} is truncated or corrupt: its gzip data {cause}. Delete it, and get a new copy."
        ) from error
    except OSError as error:
        raise cannot_read(path, error) from error


@dataclass
class TextFile:
    """A file to read as text.

    Without an `encoding` or a byte-order mark it is UTF-8, or `fallback` if it cannot be.
    """

    path: Path
    encoding: str | None = None
    fallback: str = "cp1252"
    notes: list[str] = field(default_factory=list)
    unterminated: bool = False  # Whether the last line has no end. Known once it has been read.

    def blocks(self, advance: Advance = lambda _: None) -> Iterator[Block]:
        return self._blocks(byte_chunks(self.path, advance), MAX_LINE)

    def document(self, advance: Advance = lambda _: None) -> str:
        """All the text at once, for a format such as JSON, whose lines may have any length."""
        data = bytearray()
        for chunk in byte_chunks(self.path, advance):
            data += chunk
            if len(data) > MAX_DOCUMENT:
                raise CentralityError(
                    f"{self.path} is larger than the limit of 1 GiB for its format. Split it, or "
                    "save it as CSV."
                )
        blocks = self._blocks(iter([bytes(data)]), 4 * MAX_DOCUMENT)
        return "".join(block.data.decode() for block in blocks)

    def opening(self) -> str:
        """The first characters, read leniently: enough to tell a format by."""
        start = next(byte_chunks(self.path), b"")[:_SLICE]
        self._refuse_other_formats(start)
        return start.decode(_wide_encoding(start) or "utf-8-sig", errors="replace")

    def _blocks(self, chunks: Iterator[bytes], longest: int) -> Iterator[Block]:
        first = next(chunks, b"")
        self._refuse_other_formats(first)
        marked = first.startswith(codecs.BOM_UTF8)
        encoding = "utf-8" if marked else _wide_encoding(first) or self._given_encoding()
        chunks = chain([first], chunks)
        if encoding not in (None, "utf-8"):
            return self._lines(self._transcode(chunks, encoding), longest)
        return self._detect(self._lines(chunks, longest), encoding)

    def error(self, line: int, message: str) -> CentralityError:
        return CentralityError(f"{self.path}, line {line:,}: {message}")

    def note(self, text: str) -> None:
        if (text := f"{self.path.name}: {text}") not in self.notes:
            self.notes.append(text)

    def _given_encoding(self) -> str | None:
        if self.encoding is None:
            return None
        try:
            "".encode(self.encoding)
        except (LookupError, ValueError):
            raise CentralityError(
                f"There is no encoding {self.encoding!r}. Try utf-8, cp1252, cp1251 or shift_jis."
            ) from None
        return codecs.lookup(self.encoding).name

    def _refuse_other_formats(self, start: bytes) -> None:
        for magic, what in _NOT_TEXT.items():
            if start.startswith(magic):
                raise CentralityError(f"{self.path} is {what}.")
        if start[8:12] == b"DUCK" and b"\0" in start[12:20]:
            raise CentralityError(f"{self.path} is a DuckDB database. Export its tables as CSV.")
        if _WEB_PAGE.match(start):
            raise CentralityError(f"{self.path} is a web page, not data. Download the file again.")

    def _transcode(self, chunks: Iterator[bytes], encoding: str) -> Iterator[bytes]:
        decoder = codecs.getincrementaldecoder(encoding)()
        try:
            for chunk in chunks:
                yield decoder.decode(chunk).encode()
            yield decoder.decode(b"", final=True).encode()
        except UnicodeError as error:
            raise CentralityError(
                f"{self.path} is not valid {encoding}: it is cut short, or in another encoding. "
                "Save it again as UTF-8."
            ) from error

    def _lines(self, chunks: Iterator[bytes], longest: int) -> Iterator[Block]:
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
                self._check_lines(data, line, longest)
                yield Block(line, data)
                line += _count_lines(data)
            rest += chunk[end:]
            self._check_lines(rest.removesuffix(b"\r"), line, longest)
        if last := rest.rstrip(b"\r\x1a"):
            self.unterminated = last == rest
            yield Block(line, last.replace(b"\r", b"\n") + b"\n")

    def _check_lines(self, data: bytes, first_line: int, longest: int) -> None:
        if (nul := data.find(b"\0")) >= 0:
            line = first_line + data.count(b"\n", 0, nul)
            raise self.error(line, "a NUL byte. The file is damaged, or is not text.")
        start = 0
        while len(data) - start > longest:
            end = data.rfind(b"\n", start, start + longest + 1)
            if end < 0:
                line = first_line + data.count(b"\n", 0, start)
                raise self.error(line, "longer than the limit of 1 MiB. Is this the right file?")
            start = end + 1

    def _detect(self, blocks: Iterator[Block], encoding: str | None) -> Iterator[Block]:
        """The first block that is not ASCII settles the encoding, and later ones must agree."""
        for block in blocks:
            if block.data.isascii():
                yield block
                continue
            if encoding is None:
                encoding = self._guess(block)
            elif encoding != "utf-8" and _looks_like_utf8(block.data):
                raise self._bad_byte(block, _first_high_byte(block.data), encoding)
            if encoding == "utf-8" and _is_utf8(block.data):
                yield block
                continue
            try:
                yield Block(block.first_line, block.data.decode(encoding).encode())
            except UnicodeDecodeError as error:
                raise self._bad_byte(block, error.start, encoding) from None

    def _guess(self, block: Block) -> str:
        if _looks_like_utf8(block.data):
            return "utf-8"
        high = int(np.count_nonzero(np.frombuffer(block.data, np.uint8) >= 0x80))
        if 2 * sum(map(len, _OTHER_SCRIPT.findall(block.data))) > high:
            raise self._bad_byte(block, _first_high_byte(block.data), "UTF-8 or Windows-1252")
        if self.fallback == "cp1252":
            self.note(
                "not UTF-8, so read as Windows-1252. If names look wrong, save it as UTF-8, or "
                "give --encoding."
            )
        return self.fallback

    def _bad_byte(self, block: Block, position: int, encoding: str) -> EncodingError:
        line = block.first_line + block.data.count(b"\n", 0, position)
        return EncodingError(
            f"{self.path}, line {line:,}: byte 0x{block.data[position]:02x} does not read as "
            f"{encoding}. The file mixes encodings or has another one: save it as UTF-8, or name "
            "it with --encoding."
        )


def _wide_encoding(start: bytes) -> str | None:
    """UTF-16 or UTF-32, by the byte-order mark or by the zero bytes of an ASCII opening."""
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return encoding
    zeros = [byte == 0 for byte in start[:4]]
    if zeros == [False, True] * 2:
        return "utf-16-le"
    return "utf-16-be" if zeros == [True, False] * 2 else None


def _slices(data: bytes) -> Iterator[memoryview]:
    """Working in slices keeps temporaries in the cache, which is several times faster."""
    return (memoryview(data)[start : start + _SLICE] for start in range(0, len(data), _SLICE))


def _count_lines(data: bytes) -> int:
    ends = (np.frombuffer(part, np.uint8) == ord("\n") for part in _slices(data))
    return int(sum(map(np.count_nonzero, ends)))


def _is_utf8(data: bytes) -> bool:
    try:
        deque(map(codecs.getincrementaldecoder("utf-8")().decode, _slices(data)), maxlen=0)
    except UnicodeDecodeError:
        return False
    return True


def _looks_like_utf8(data: bytes) -> bool:
    """Whether valid sequences are too common to be the accidents of a one-byte encoding."""
    valid = data.decode(errors="ignore")
    accented = len(valid) - len(valid.encode("ascii", errors="ignore"))
    return 10 * accented > len(data) - len(valid.encode())


def _first_high_byte(data: bytes) -> int:
    return int(np.argmax(np.frombuffer(data, np.uint8) >= 0x80))
