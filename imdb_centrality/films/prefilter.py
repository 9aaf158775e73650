"""Dropping rows of IMDb's dumps without splitting them.

Nine rows in ten are not wanted: for their id, to which SQL has given a verdict, or for a type or a
role. One compiled pass checks each row's width, counts the rows to drop, and copies the others. It
drops only rows that are spelled exactly as IMDb does, and leaves any other for SQL to judge.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from imdb_centrality.compiler.intrinsics import (
    STRIDE,
    Text,
    copy_stride,
    count_bits,
    lowest_bit,
    positions_of,
)
from imdb_centrality.compiler.jit import inline, int64, lazy_kernel
from imdb_centrality.graph.arrays import Bytes, Counts, Nodes

KEPT = 0
_NEWLINE, _ZERO = ord("\n"), ord("0")
_WORD_BYTES = 32  # More than any of IMDb's types and roles has.


class _Rules(NamedTuple):
    prefix: int  # Its two letters, as one number.
    verdicts: Bytes
    column: int
    words: Bytes  # Each is padded with NULs to `_WORD_BYTES`.


class Prefilter:
    """A `text.table.Prefilter` for ids in the first column: `prefix`, then 7 or 8 digits."""

    def __init__(self, prefix: str, verdicts: Bytes, column: int, words: Sequence[str]) -> None:
        """`verdicts` has one for each id's number, and its last is that of all greater numbers.

        A row that passes them is still dropped if its cell in the `column` is one of the `words`.
        """
        listed = np.array(words, f"S{_WORD_BYTES}").view(np.uint8)
        self._rules = _Rules(int.from_bytes(prefix.encode(), "big"), verdicts, column, listed)
        self.counts = np.zeros(256, np.int64)  # How many rows were dropped for each verdict.
        self._with_words = [np.empty(0, np.uint32)]

    def __call__(self, data: bytes, delimiter: str, width: int) -> memoryview | None:
        text, counts = np.frombuffer(data + bytes(STRIDE), np.uint8), np.zeros_like(self.counts)
        kept, numbers = np.empty(len(text), np.uint8), np.empty(len(text) // 10, np.uint32)
        size, found = _filter_lines(text, ord(delimiter), width, self._rules, kept, counts, numbers)
        if size < 0:
            return None
        self.counts += counts
        self._with_words.append(numbers[:found].copy())
        return kept[:size].data

    def dropped_for_words(self) -> Nodes:
        """The number in the id of each row that was dropped for its word."""
        return np.concatenate(self._with_words)


@lazy_kernel
def _filter_lines(
    text: Text,
    delimiter: int,
    width: int,
    rules: _Rules,
    kept: Bytes,
    counts: Counts,
    numbers: Nodes,
) -> tuple[int, int]:
    """How many bytes are `kept`, or -1 if a line has the wrong width; and how many `numbers` there
    are. `text` ends in padding.
    """
    start = size = found = delimiters = 0  # `delimiters` counts those of the current line.
    for stride in range(0, len(text) - STRIDE, STRIDE):
        newline_bits = positions_of(text, stride, _NEWLINE)
        delimiter_bits = positions_of(text, stride, delimiter)
        while newline_bits:
            before = (newline_bits & -newline_bits) - 1
            if delimiters + count_bits(delimiter_bits & before) != width - 1:
                return -1, 0
            stop = stride + lowest_bit(newline_bits) + 1
            number = _number_of_id(text, start, delimiter, rules.prefix)
            verdict = KEPT if number < 0 else rules.verdicts[min(number, len(rules.verdicts) - 1)]
            if verdict != KEPT:
                counts[verdict] += 1
            elif number >= 0 and _has_word(text, start, delimiter, rules):
                numbers[found] = number
                found += 1
            else:
                for done in range(0, stop - start, STRIDE):
                    copy_stride(text, start + done, kept, size + done)
                size += stop - start
            start, delimiters = stop, 0
            newline_bits &= newline_bits - 1
            delimiter_bits &= ~before
        delimiters += count_bits(delimiter_bits)
    return size, found


@inline
def _number_of_id(text: Text, start: int, delimiter: int, prefix: int) -> int:
    """It is -1 unless the id is spelled as IMDb does."""
    id = text[start : start + 11]
    digits = 7 if id[9] == delimiter else 8
    canonical = int64(id[0]) << 8 | int64(id[1]) == prefix
    canonical &= digits == 7 or (id[10] == delimiter and id[2] != _ZERO)
    number = 0
    for position in range(2, 10):
        digit = int64(id[position]) - _ZERO
        if position < 2 + digits:
            canonical &= 0 <= digit <= 9
            number = 10 * number + digit
    return number if canonical else -1


@inline
def _has_word(text: Text, start: int, delimiter: int, rules: _Rules) -> bool:
    """Whether the line that opens at `start` has one of the words, and then a delimiter."""
    for _ in range(rules.column):
        while text[start] != delimiter:
            start += 1
        start += 1
    for word in range(0, len(rules.words), _WORD_BYTES):
        same = 0
        while text[start + same] == rules.words[word + same]:  # No line holds a NUL.
            same += 1
        if rules.words[word + same] == 0 and text[start + same] == delimiter:
            return True
    return False
