"""Which two columns of a table are the ends of its edges, by their headings."""

import re
from collections.abc import Sequence
from itertools import permutations

from imdb_centrality.errors import CentralityError
from imdb_centrality.networks.hints import Columns
from imdb_centrality.text.dialect import heading_key

Ends = tuple[int, int]

_PLAIN = [
    {f"{word}{tail}" for word in words for tail in ("", "id", "node", "nodeid", "name")}
    for words in [("source", "src", "from"), ("target", "dst", "dest", "destination", "to")]
]
_PAIRS = {
    tuple(pair.split("/"))
    for pair in """
        source/target src/dst src/dest src/tgt source/destination from/to origin/destination
        origin/dest start/end tail/head u/v i/j parent/child sender/receiver sender/recipient
        follower/followee follower/followed citing/cited ego/alter left/right first/second
    """.split()  # noqa: SIM905
}
_ENDINGS = {("1", "2"), ("0", "1"), ("a", "b"), ("x", "y")}  # These need a word beside them.
_WORD = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+|[^\W\d_]+")
_NO_END = re.compile(r"|unnamed\d+|index|edgeid|weights?")


def plainly_named(headings: Sequence[str]) -> Ends | None:
    """The ends, where they are headed source and target, or from and to."""
    keys = [heading_key(heading) for heading in headings]
    tails, heads = ([at for at, key in enumerate(keys) if key in words] for words in _PLAIN)
    return (tails[0], heads[0]) if tails and heads else None


def named(headings: Sequence[str]) -> Ends | None:
    """The ends, also where their headings only form a pair, like `u, v` or `gene_a, gene_b`."""
    if ends := plainly_named(headings):
        return ends
    words = [[word.lower() for word in _WORD.findall(heading)] for heading in headings[:40]]
    for tail, head in permutations(range(len(words)), 2):
        if len(words[tail]) == len(words[head]):
            unlike = [(a, b) for a, b in zip(words[tail], words[head], strict=True) if a != b]
            worded = len(words[tail]) > 1 and not all(map(str.isdigit, words[tail]))
            if len(unlike) == 1 and (unlike[0] in _PAIRS or (unlike[0] in _ENDINGS and worded)):
                return tail, head
    return None


def likeliest(headings: Sequence[str]) -> Ends:
    """The ends by name, or else the first two columns that are no index and no weight."""
    left = [at for at, text in enumerate(headings) if not _NO_END.fullmatch(heading_key(text))]
    return named(headings) or ((left[0], left[1]) if len(left) > 1 else (0, 1))


def chosen(columns: Columns, headings: Sequence[str]) -> Ends:
    """The ends that the user gave."""
    keys = [heading_key(heading) for heading in headings]

    def position(column: str) -> int:
        if re.fullmatch("[1-9][0-9]{0,5}", column):
            return int(column) - 1
        if column in headings:
            return headings.index(column)
        if heading_key(column) in keys:
            return keys.index(heading_key(column))
        raise CentralityError(
            f"There is no column {column!r} among the headings ({', '.join(headings[:12])}). "
            "Give two of those, or their numbers from 1."
        )

    tail, head = map(position, columns)
    if tail == head:
        raise CentralityError("An edge's ends are in two different columns. Try `--columns 1,2`.")
    return tail, head
