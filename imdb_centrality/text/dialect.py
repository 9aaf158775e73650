"""The dialect of a delimited file: its header line, its delimiter and its quoting."""

import csv
import re
import unicodedata
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from typing import Literal, NamedTuple

from imdb_centrality.errors import CentralityError
from imdb_centrality.output.message import Text
from imdb_centrality.output.words import counted
from imdb_centrality.text.file import MAX_LINE, Block, TextFile

DELIMITERS = "\t,;|"
ANY_SEPARATOR = r"\s*[,;|]\s*|\s+"
# A title or notes may stand above the header. Lines that go on with a quoted cell count as its row.
_HEADER_WITHIN_ROWS, _HEADER_WITHIN_LINES = 50, 5_000
# A tab-separated cell in quotes, with what they enclose. The end of a block may cut the last one.
_QUOTED_CELL = re.compile(r'(?<![^\t\n]) *+"((?:[^"]++|"")*+)(?:" *(?=[\t\n])|\Z)')

Row = tuple[int, list[str]]  # The line that it starts on, and its cells.

csv.field_size_limit(max(csv.field_size_limit(), MAX_LINE))


class Header(NamedTuple):
    line: int
    text: str
    delimiter: str
    cells: list[str]

    @property
    def width(self) -> int:
        return len(self.cells)


def heading_key(heading: str) -> str:
    """A heading without its case, spaces or punctuation."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", heading).casefold()))


def cells_of(text: str, delimiter: str | None) -> list[str]:
    """One line's cells, read leniently.

    The delimiter " " stands for any white space, and None for any separator.
    """
    if delimiter is None:
        return re.split(ANY_SEPARATOR, text.strip())
    if delimiter == " ":
        if '"' not in text:
            return text.split()
        text = text.strip().replace("\t", " ")
    row = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True), [])
    return [cell.strip() for cell in row]


def strict_rows(
    file: TextFile,
    lines: Iterable[tuple[int, str]],
    delimiter: str,
    quoted: bool,
    needed: Collection[int] | None = None,
) -> Iterator[Row]:
    """The rows of some numbered lines.

    With `needed`, the cells at other positions may have stray quotes, if their row is one line.
    """
    mark = re.escape(delimiter)
    padded = re.compile(rf'( *"(?:[^"]|"")*") *({mark}|$)|([^{mark}]*{mark}?)')
    own_lines: list[tuple[int, str]] = []

    def texts() -> Iterator[str]:
        for number, text in lines:
            own_lines.append((number, text))
            # The strict reader would refuse spaces after a quoted cell.
            yield (padded.sub(r"\1\2\3", text) if quoted and '" ' in text else text) + "\n"

    quoting: Literal[0, 3] = csv.QUOTE_MINIMAL if quoted else csv.QUOTE_NONE
    reader = csv.reader(
        texts(), delimiter=delimiter, quoting=quoting, skipinitialspace=quoted, strict=True
    )
    while True:
        try:
            row = next(reader, None)
        except csv.Error as error:
            (line, text), *more = own_lines
            if needed is None or more or not (row := _despite_quotes(text, delimiter, needed)):
                cause = "a quote is not closed, or is out of place"
                if "field limit" in str(error):
                    cause = "a quote is not closed within 1 MiB, the limit for a cell"
                advice = "Put the cell in quotes, and double each quote within it."
                raise file.error(line, f"{cause}. {advice}") from error
        if row is None:
            return
        yield own_lines[0][0], row
        own_lines.clear()


def _despite_quotes(text: str, delimiter: str, needed: Collection[int]) -> list[str] | None:
    """A line's cells, read leniently, if no quote stays open and the needed ones are sound."""
    row = next(csv.reader([text + "\n"], delimiter=delimiter, skipinitialspace=True))
    mark = re.escape(delimiter)

    def is_well_formed(cell: str) -> bool:
        forms = re.escape(cell), re.escape('"' + cell.replace('"', '""') + '"')
        return bool(re.search(rf"(?:^|{mark}) *(?:{'|'.join(forms)}) *(?:{mark}|$)", text))

    are_sound = all(is_well_formed(row[n]) for n in needed if n < len(row))
    return row if are_sound and not row[-1].endswith("\n") else None


def sniff_header(
    file: TextFile,
    lines: Sequence[tuple[int, str]],
    delimiters: Callable[[str], Iterable[str]],
    priority: Callable[[Header], int],
) -> Header | None:
    """Split each line at each of its likely `delimiters`, and return the header of top priority.

    Of equals, the first wins. The result is None if no priority is above 0. Lines above the header
    get a note.
    """
    readings = [
        Header(number, text, delimiter, cells_of(text, delimiter))
        for number, text in lines
        for delimiter in delimiters(text)
    ]
    priorities = list(map(priority, readings))
    if not any(priorities):
        return None
    header = readings[priorities.index(max(priorities))]
    above = [text for number, text in lines if number < header.line]
    if skipped := sum(bool(text.strip(DELIMITERS + " ")) for text in above):
        file.note(f"skipped {counted(skipped, 'line')} above the header.")
    return header


def find_header(file: TextFile, known_headings: Callable[[list[str]], int]) -> Header:
    """The header of a table that must have one: the line with most of the known headings."""
    start = next(file.blocks(), Block(1, b"")).data.split(b"\n", _HEADER_WITHIN_LINES)[:-1]
    lines, within_quotes, rows, is_open = [], set(), 0, False
    for number, line in enumerate(start, 1):
        if (text := line.decode()).strip():
            lines.append((number, text))
        if is_open and number > _HEADER_WITHIN_ROWS:
            within_quotes.add(text)
        is_open ^= text.count('"') % 2 == 1
        if (rows := rows + (not is_open)) == _HEADER_WITHIN_ROWS:
            break

    def delimiters(text: str) -> list[str]:
        """One that stands within quotes comes last."""
        bare = re.sub('"[^"]*"', "", text)
        return [] if text in within_quotes else sorted(DELIMITERS, key=lambda own: own not in bare)

    def priority(header: Header) -> int:
        """Every line is above 0. Known headings count first, and several cells break a tie."""
        return 1 + 2 * known_headings(header.cells) + (header.width > 1)

    if (header := sniff_header(file, lines, delimiters, priority)) is None:
        raise CentralityError(f"{file.path} is empty. Check the file, or get a new copy.")
    return header


def position_of(heading: str, headings: Sequence[str], where: str) -> int | None:
    """The column with this heading, in any case. Two of them are an error."""
    found = [n for n, cell in enumerate(headings) if heading_key(cell) == heading_key(heading)]
    if len(found) > 1:
        fault = f"{where}: {len(found)} columns are headed {headings[found[0]].strip()!r}."
        raise CentralityError(f"{fault} Rename or remove all but one.")
    return found[0] if found else None


def no_column(heading: str, headings: Sequence[str], where: str, advice: Text) -> Text:
    shown = ", ".join(cell.strip()[:30] for cell in headings[:30])
    return f"{where}: no column {heading!r} among the headings ({shown}). " + advice


def quotes_are_syntax(header: Header, sample: bytes) -> bool:
    """Whether quotes enclose cells, as pandas and spreadsheets write them, or are plain text.

    Only tab-separated files leave room for doubt. IMDb's quote nothing, yet a title may be in
    quotes, or open one and never close it. A writer that quotes does so by the rules, and only
    with cause: a quote, tab or line break in the cell or, for a spreadsheet, a comma.
    """
    if header.delimiter != "\t" or '"' in header.text:
        return True
    text = sample.decode()
    enclosed, unquoted = "".join(_QUOTED_CELL.findall(text)), _QUOTED_CELL.sub("", text)
    if '"' in unquoted:
        return False
    if "\t" in enclosed or "\n" in enclosed:
        # If two stray quotes enclose these by chance, every line still has the header's width.
        widths = {line.count("\t") + 1 for line in text.split("\n") if line.strip()}
        return widths != {header.width}
    return '"' in enclosed or ("," in enclosed and "," not in unquoted)
