"""The table of questions to a database. The command line, the Python API and the JSON routes all
ask them through it.

To add one:

1. Write its function here, and list it in `QUESTIONS`. The function's name is the command's, and
   its docstring is the command's help. With `is_served=True` it has a JSON route too.
2. Put the work in a module of its own, which the function imports when it runs, so that the help
   and stored results appear at once. `scope.query("name")` runs `sql/name.sql`. Any step that takes
   over a tenth of a second must wait for its turn, and a long answer must heed `most_rows`: see
   `budget.py`.
3. Give `api/database.py` a method of the same name.
"""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Generic, TypeVar

from imdb_centrality import options as o
from imdb_centrality.app.arguments import Arguments, top_options_of, years_in, years_of
from imdb_centrality.app.scope import Scope
from imdb_centrality.app.top import TopOptions
from imdb_centrality.app.years import Years, study_years, year_or_last
from imdb_centrality.errors import UsageError
from imdb_centrality.options import Option
from imdb_centrality.output.message import Message
from imdb_centrality.output.rows import Rows
from imdb_centrality.store import people

if TYPE_CHECKING:
    from imdb_centrality.app.actor import ActorQuery

Answer = TypeVar("Answer", covariant=True)


@dataclass(frozen=True)
class Question(Generic[Answer]):
    answer: Callable[[Scope, Arguments], Answer]
    own_options: tuple[Option, ...]
    view: tuple[Option, ...]  # The options of a view that have a meaning for it.
    is_served: bool  # Whether it has a JSON route.

    @property
    def name(self) -> str:
        return self.answer.__name__

    @property
    def options(self) -> tuple[Option, ...]:
        return *self.own_options, *self.view


def question(
    *options: Option, view: tuple[Option, ...] = o.VIEW, is_served: bool = False
) -> Callable[[Callable[[Scope, Arguments], Answer]], Question[Answer]]:
    return lambda answer: Question(answer, options, view, is_served)


def _optional_k(help: str) -> Option:
    return o.K.but(default=None, help=help)


@question(*o.SPAN, o.K, o.TIES, o.METHOD, o.DETAILS, o.PREPARE)
def study(scope: Scope, args: Arguments) -> Rows:
    """Rank each snapshot, and show how the ranking evolves.

    Examples:
      imdb-centrality study
      imdb-centrality study --from 1929 --window 10 --among actresses
      imdb-centrality study --every 1 -k 100 --format csv > yearly.csv
    """
    from imdb_centrality.app.top import study

    years = study_years(scope, years_of(args))
    rows = study(scope, years, TopOptions(args.k, args.ties, args.method, args.details))
    if args.prepare:
        from imdb_centrality.app.ranks import prepare_years

        prepare_years(scope, years)
    return rows


@question(o.YEAR, *o.K_OR_ALL, o.TIES, o.METHOD, o.DETAILS, is_served=True)
def top(scope: Scope, args: Arguments) -> Rows:
    """Show one year's ranking.

    A ranking of everyone resumes after a stop.

    Examples:
      imdb-centrality top --year 2000 -k 25
      imdb-centrality top --year 1999 --window 10 --genres horror
      imdb-centrality top --min-votes 10000 --details
      imdb-centrality top --all --format csv > everyone.csv
    """
    from imdb_centrality.app.top import top

    return top(scope, args.year, top_options_of(args))


@question(
    o.START.but(help="The earlier year [default: one step before]."),
    o.END,
    o.K.but(help="Take the top K of either year."),
    o.AGAINST,
    is_served=True,
)
def movers(scope: Scope, args: Arguments) -> Rows:
    """Show who rose and who fell between two years.

    Against another database, the earlier ranks are that one's, by default in the same year.

    Examples:
      imdb-centrality movers --from 1970 --to 1980 -k 20
      imdb-centrality movers --db june.duckdb --against may.duckdb
    """
    from imdb_centrality.app.movers import movers, movers_against

    if args.against:
        return movers_against(scope, args.against, args.start, args.end, args.k).rows
    return movers(scope, args.start, args.end, args.k)


@question(o.K, o.MISSING, o.TRIALS, o.SEED, *o.SPAN, is_served=True)
def stability(scope: Scope, args: Arguments) -> Rows:
    """Show how a ranking holds when films are missing.

    Each trial drops films at random, and ranks again. It tests only that: it is no confidence
    interval, and no forecast. The years are those given, or else the last.

    Examples:
      imdb-centrality stability
      imdb-centrality stability --year 1970 --missing 0.25 --trials 1024
    """
    from imdb_centrality.app.stability import stability
    from imdb_centrality.search.trials import Trials

    asked = years_of(args)
    years = [year_or_last(scope, None)] if asked == Years() else study_years(scope, asked)
    return stability(scope, years, args.k, Trials(args.trials, args.missing, args.seed))


@question(
    o.WHO.but(is_required=False, is_repeated=True, help="Names, ids or IMDb addresses."),
    *(o.NAMES, o.STEPS_TO, *o.SPAN, o.EXACT),
    is_served=True,
)
def actor(scope: Scope, args: Arguments) -> Rows:
    """Show actors' ranks through the years.

    The years are those given, or else the studied ones.

    Examples:
      imdb-centrality actor "Kevin Bacon"
      imdb-centrality actor "Bette Davis" "Joan Crawford" --among actresses
      imdb-centrality actor nm0000102 --from 1980 --every 1 --exact
      imdb-centrality actor --names class.txt --year 2000 --steps-to "Kevin Bacon"
    """
    from imdb_centrality.app.actor import actor

    return actor(scope, actor_query_of(args))


def actor_query_of(args: Arguments) -> "ActorQuery":
    from imdb_centrality.app.actor import ActorQuery

    if not args.who and not args.names:
        raise UsageError(
            Message("Nobody was named. Give a name or an id, or a file as {}.", o.NAMES)
        )
    return ActorQuery(args.who, years_of(args), args.exact, args.steps_to, args.names)


@question(
    o.WHO,
    o.YEAR,
    _optional_k("Only the first K films [default: all]."),
    o.DETAILS.but(help="Add to whom each film leads."),
    view=(*o.VIEW_OF_FILMS, o.MEASURE),
    is_served=True,
)
def why(scope: Scope, args: Arguments) -> Rows:
    """Show which films an actor's rank depends on.

    Examples:
      imdb-centrality why "Bruce Lee" --year 1973 -k 5
    """
    from imdb_centrality.app.why import why

    return why(scope, args.who, args.year, args.k, args.details)


@question(o.WHO, o.YEAR, o.AT, view=o.VIEW_OF_FILMS, is_served=True)
def distances(scope: Scope, args: Arguments) -> Rows:
    """Count the actors at each distance from one.

    Examples:
      imdb-centrality distances "Kevin Bacon"
      imdb-centrality distances "Bacon, Kevin" --year 1990 --at 1
    """
    from imdb_centrality.app.distances import distances

    return distances(scope, args.who, args.year, args.at)


@question(
    o.WHO,
    o.WHOM,
    o.YEAR,
    o.ALL.but(help="Show every link of every shortest chain."),
    view=o.VIEW_OF_FILMS,
    is_served=True,
)
def path(scope: Scope, args: Arguments) -> Rows:
    """Show a shortest chain of films between two actors.

    Examples:
      imdb-centrality path "Orson Welles"
      imdb-centrality path "Mae West" "Bruce Lee" --year 1975 --all
    """
    from imdb_centrality.app.path import path

    return path(scope, args.who, args.whom, args.year, args.all)


@question(o.TEXT, o.LIMIT, view=(), is_served=True)
def search(scope: Scope, args: Arguments) -> Rows:
    """Find people by name, in any order, even with typos.

    Examples:
      imdb-centrality search "kevin bakon"
    """
    rows = people.search(scope.store, args.text, args.limit)
    if len(rows.data) == args.limit < (count := people.count_matches(scope.store, args.text)):
        cut = "{} names match, and these are the likeliest. For more, raise {}."
        scope.progress.tell(Message(cut, f"{count:,}", o.LIMIT))
    return rows


@question(o.FORGET)
def snapshots(scope: Scope, args: Arguments) -> Rows:
    """List a view's stored searches, with sizes and costs.

    Examples:
      imdb-centrality snapshots --format markdown
      imdb-centrality snapshots --forget 1973
    """
    from imdb_centrality.app.snapshots import snapshots

    if args.forget and args.forget.strip().lower() == "all":
        return snapshots(scope, "all")
    return snapshots(scope, years_in(args.forget, o.FORGET) or ())


@question(
    *o.SPAN,
    _optional_k("The k of the searches [default: as studied]."),
    o.METHOD.but(default=None, help="batched, bfscut or textbook [default: as studied]."),
)
def fit(scope: Scope, args: Arguments) -> Rows:
    """Fit the cost of a search against n.

    Each point is a search of one year alone. Any that is missing is made, and kept. The years are
    those given, or else the studied ones.

    Examples:
      imdb-centrality fit
      imdb-centrality fit --method bfscut --to 1980
    """
    from imdb_centrality.app.fit import fit

    return fit(scope, years_of(args), args.method, args.k)


@question(*o.REPORT, _optional_k("How many to show [default: as studied]."), *o.SPAN)
def report(scope: Scope, args: Arguments) -> Path:
    """Write a report, in Markdown and as a web page.

    It covers the years given, or else the studied ones.

    Examples:
      imdb-centrality report --out reports/welles --actor "Orson Welles"
      imdb-centrality report --from 1929 --window 10 --out reports/decades
    """
    from imdb_centrality.app.report import ReportOptions, report

    options = ReportOptions(args.out, args.actors, args.k, args.about, args.against)
    return report(scope, years_of(args), options)


@question(
    o.EXPORT_FILE,
    o.YEAR,
    o.COSTARS,
    _optional_k("In a graph, only the top K and the links among them."),
)
def export(scope: Scope, args: Arguments) -> int:
    """Write a snapshot's credits, co-stars or graph to a file.

    Examples:
      imdb-centrality export --year 1960 credits.parquet
      imdb-centrality export --year 1960 pairs.csv --costars
      imdb-centrality export --year 1960 -k 200 top.graphml
    """
    from imdb_centrality.app.export import export

    return export(scope, args.year, args.file, args.costars, args.k)


# Those that answer with rows, and those that write files. The help lists them in this order.
QUESTIONS = (study, top, movers, stability, actor, why, distances, path, search, snapshots, fit)
WRITERS = (report, export)
