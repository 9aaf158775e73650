"""How much work a question may do, so that a server can keep slow questions apart from quick ones.

A question does not know its cost until it has seen what is stored. So it starts with the least
allowance, and calls `require` before each costly step. If that is refused, the server asks the
question again where it may take longer. Commands and the Python API have no limit.
"""

from contextvars import ContextVar
from enum import IntEnum
from typing import NamedTuple

from imdb_centrality.errors import CentralityError


class Effort(IntEnum):
    """The times are for a source of IMDb's size."""

    LOOKUP = 0  # Stored results, names and chains take milliseconds.
    PASS = 1  # A few passes through the graph take about a second.
    SEARCH = 2  # The top of one year, or a sample of each, takes a few seconds.
    STUDY = 3  # The tops of many years, or exact low ranks, may take minutes.


class Allowance(NamedTuple):
    effort: Effort
    rows: int  # The most that an answer may have.


class MoreEffortError(Exception):
    def __init__(self, effort: Effort) -> None:
        super().__init__(effort)
        self.effort = effort


class TooManyRowsError(CentralityError):
    """An answer would be longer than is allowed."""


ALLOWANCE: ContextVar[Allowance | None] = ContextVar("allowance", default=None)


def require(effort: Effort) -> None:
    if (allowance := ALLOWANCE.get()) and effort > allowance.effort:
        raise MoreEffortError(effort)


def most_rows(usual: int) -> int:
    """The limit on an answer's rows: the usual one, or the allowance if that is less."""
    return min(usual, allowance.rows) if (allowance := ALLOWANCE.get()) else usual
