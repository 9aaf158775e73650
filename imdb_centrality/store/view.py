"""A view: which graph is ranked, who is ranked in it, and by what.

To add an option to views:

1. Declare it in `options.py`, and list it last in `VIEW_OF_FILMS` if it chooses films, or else in
   `VIEW`. The commands, routes and links then take it, and results are stored under it.
2. Give `View` a field of the same name, whose default changes nothing. Describe it for captions and
   reports in `conditions` or `people`.
3. Add its type and its description to the keywords in `api/database.py`.
4. Apply it in `sql/film_set.sql`, or in `sql/shared/group_members.sql` if it chooses who is ranked.
   Both can read it as a parameter.

It then works everywhere. If it needs facts that a source may lack, also check for them in
`app/views.check_facts`, and list them in `_FACTS` of `store/renew.py`. Pages keep it in their links
and forms, and `server/templates/parts.html` can give it a control.
"""

from bisect import bisect_left
from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from imdb_centrality import options as o
from imdb_centrality.methods import Measure
from imdb_centrality.options import Option, Setting
from imdb_centrality.output.words import counted, listed

GROUPS = ("living", "active", "actresses")
# In `among` or as `films`, this stands for a collection from Python. It is no file's name.
GIVEN = "\0given"
GIVEN_FILE, GIVEN_FILMS_FILE = "given-people.txt", "given-films.txt"  # For the command line.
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
    """The default is the paper's: all films so far, everyone, closeness.

    It has a field for each option in `o.VIEW`.
    """

    window: int | None = None
    genres: tuple[str, ...] = ()  # Sorted, and spelled as IMDb does.
    among: tuple[str, ...] = ()  # Groups in the order of GROUPS, then files of names, then GIVEN.
    measure: Measure = "closeness"
    given: tuple[str | int, ...] = ()  # Those whom GIVEN stands for: each is a WHO.
    of_actors: bool = True  # False if the filter keeps crew, so that words must say "people".
    min_votes: int = 0
    countries: tuple[str, ...] = ()  # As they were typed, split at every comma.
    films: str | None = None  # The path of a file, or GIVEN.
    given_films: tuple[str, ...] = ()  # Those that GIVEN stands for: each is as a line of a file.

    @property
    def chooses_films(self) -> bool:
        """Whether it keeps only some of each year's films."""
        return replace(self.only(o.VIEW_OF_FILMS), window=None) != View()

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

    def settings(self) -> list[Setting]:
        """The options that give this view. Those at their defaults are left out."""
        among = tuple(GIVEN_FILE if name == GIVEN else name for name in self.among)
        films = GIVEN_FILMS_FILE if self.films == GIVEN else self.films
        values, defaults = vars(self) | {"among": among, "films": films}, vars(View())
        return [
            option.of(",".join(value) if isinstance(value, tuple) else value)
            for option in o.VIEW
            if (value := values[option.name]) != defaults[option.name]
        ]

    def only(self, options: Collection[Option]) -> "View":
        """The view with every other option at its default."""
        others = [option.name for option in o.VIEW if option not in options]
        return replace(self, **{name: getattr(View(), name) for name in others})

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
        lists = [Path(file).name for file in self.files]
        if GIVEN in self.among:
            lists.append("a given list")
        if lists:
            words.append(f"named in {listed(lists)}")
        return " ".join(words)

    def conditions(self) -> str:
        """What a film needs beside its year and genre, as in " that come from India"; or ""."""
        list_name = "a given list" if self.films == GIVEN else Path(self.films or "").name
        clauses = [
            f"come from {listed(self.countries, 'or')}" if self.countries else "",
            f"have at least {counted(self.min_votes, 'vote')}" if self.min_votes else "",
            f"are listed in {list_name}" if self.films else "",
        ]
        return f" that {' and '.join(filter(None, clauses))}" if any(clauses) else ""

    def describe_films(self, year: int | None = None) -> str:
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
        text = (
            f"{self.people()}, in {self.describe_films(year)}"
            if self.among
            else self.describe_films(year)
        )
        if self.measure == "harmonic":
            text += ", by harmonic closeness"
        return text[0].upper() + text[1:]
