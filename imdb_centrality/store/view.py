"""A view: which graph is ranked, who is ranked in it, and by what.

To add an option to views:

1. Give `View` a field for it. Spell it in `arguments`, under which results are stored, but leave it
   out at its default, so that stored results stay valid. Put its words in `conditions` or `people`.
2. Take it in `app/views.make_view` and `cli/options._scope`. For Python, add it to the keywords and
   to `view_of` in `api/arguments.py`, and to `run` in `api/functions.py`.
3. If it chooses films, apply it in `app/film_set.py` and `sql/film_set.sql`. If it chooses who is
   ranked, apply it in `sql/shared/group_members.sql`, by way of `app/scope.Scope.parameters`.
4. If it needs facts that a source may lack, check for them in `app/views.check_facts`, and list
   them in `_FACTS` of `store/renew.py`.
"""

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from imdb_centrality.errors import CentralityError
from imdb_centrality.output.words import counted, listed
from imdb_centrality.search.methods import Measure, check_measure

GROUPS = ("living", "active", "actresses")
# In `among`, this stands for people who were given from Python. It is no group, and no file's name.
GIVEN = "\0given"
GIVEN_FILE = "given-people.txt"  # The command line needs them in a file.
ACTIVE_YEARS = 5
ALL_YEARS = 10_000

Answer = TypeVar("Answer")  # A bool for one actor, or an array of them for many.


class Career(NamedTuple):
    """One actor, as a view sees them."""

    years: list[int]  # The year of each of their films of the view, rising.
    member_until: int  # The last year in which they are in the view's groups, or 0.

    def has_film_in(self, years: range) -> bool:
        return bisect_left(self.years, years.start) < bisect_left(self.years, years.stop)


@dataclass(frozen=True)
class View:
    """The default is the paper's: all films so far, everyone, closeness."""

    window: int | None = None
    genres: tuple[str, ...] = ()  # Sorted, and spelled as IMDb does.
    among: tuple[str, ...] = ()  # Groups in the order of GROUPS, then files of names, then GIVEN.
    measure: Measure = "closeness"
    given: tuple[str | int, ...] = ()  # Those whom GIVEN stands for: each is a WHO.
    of_actors: bool = True  # False if the filter keeps crew, so that words must say "people".
    min_votes: int = 0
    countries: tuple[str, ...] = ()  # As they were typed, parted at every comma.
    film_list: str | None = None  # The path of a file.

    def __post_init__(self) -> None:
        check_measure(self.measure)
        if self.window is not None and not 1 <= self.window < ALL_YEARS:
            raise CentralityError(
                f"--window must be from 1 to {ALL_YEARS - 1} years, not {self.window}. "
                "10 gives a decade."
            )
        if self.min_votes < 0:
            raise CentralityError(f"--min-votes must be 0 or more, not {self.min_votes}.")

    @property
    def chooses_films(self) -> bool:
        """Whether it keeps only some of each year's films."""
        return bool(self.genres or self.conditions())

    @property
    def files(self) -> list[str]:
        return [name for name in self.among if name not in (*GROUPS, GIVEN)]

    def film_years(self, year: int) -> range:
        """The years whose films a snapshot holds."""
        return range(year + 1 - (self.window or ALL_YEARS), year + 1)

    def is_ranked(
        self, year: int, has_film_in: Callable[[range], Answer], member_until: Any
    ) -> Answer:
        """Who is ranked in this year: those with a film in its snapshot who are in the groups.

        The last two arguments are those of a `Career`, or the same for many actors as arrays.
        """
        years = self.film_years(year)
        has_film = has_film_in(years[-ACTIVE_YEARS:] if "active" in self.among else years)
        return has_film & (member_until >= year) if self.among else has_film

    def arguments(self) -> list[str]:
        """The command-line options that give this view."""
        values = {
            "--window": str(self.window or ""),
            "--genres": ",".join(self.genres),
            "--min-votes": str(self.min_votes or ""),
            "--countries": ",".join(self.countries),
            "--films": self.film_list or "",
            "--among": ",".join(GIVEN_FILE if name == GIVEN else name for name in self.among),
            "--measure": "" if self.measure == "closeness" else self.measure,
        }
        return [word for flag, value in values.items() if value for word in (flag, value)]

    @property
    def nouns(self) -> tuple[str, str]:
        """What one of the graph's nodes is called, and what several are."""
        return ("actor", "actors") if self.of_actors else ("person", "people")

    def count(self, number: int, adjective: str = "") -> str:
        """So many of them, as in "3 other actors"."""
        return counted(number, *(f"{adjective} {noun}".strip() for noun in self.nouns))

    def people(self) -> str:
        """Who is ranked, as in "living actresses named in winners.txt"."""
        words = [group for group in self.among if group in GROUPS]
        if "actresses" not in words:
            words.append(self.nouns[1])
        lists = [Path(file).name for file in self.files] + ["a given list"] * (GIVEN in self.among)
        if lists:
            words.append(f"named in {listed(lists)}")
        return " ".join(words)

    def conditions(self) -> str:
        """What a film needs beside its year and genre, as in " that come from India"; or ""."""
        clauses = [
            f"come from {listed(self.countries, 'or')}" if self.countries else "",
            f"have at least {counted(self.min_votes, 'vote')}" if self.min_votes else "",
            f"are listed in {Path(self.film_list).name}" if self.film_list else "",
        ]
        return f" that {' and '.join(filter(None, clauses))}" if any(clauses) else ""

    def films(self, year: int | None = None) -> str:
        """What one snapshot holds, or each, as in "horror films of 1990-1999"."""
        return self.films_of_period(year) + self.conditions()

    def films_of_period(self, year: int | None = None) -> str:
        """The same, without the `conditions`."""
        kind = listed([genre.lower() for genre in self.genres], "or")
        if self.window is None:
            return f"{kind or 'all'} films up to {year or 'each year'}"
        if self.window == 1:
            when = str(year or "each year")
        elif year is None:
            when = f"the {self.window} years up to each year"
        else:
            when = f"{max(self.film_years(year).start, 0)}-{year}"
        return f"{kind} films of {when}".strip()

    def describe(self, year: int | None = None) -> str:
        """The whole view, as in "Actresses, in horror films of 1990-1999"."""
        text = f"{self.people()}, in {self.films(year)}" if self.among else self.films(year)
        if self.measure == "harmonic":
            text += ", by harmonic closeness"
        return text[0].upper() + text[1:]
