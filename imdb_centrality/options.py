"""The table of options. The commands and their help, the Python API, the routes, the links and all
messages read it.

`app/questions.py` says which options each question takes, and the end of this file does so for the
other commands. To add an option to views, follow the steps in `store/view.py`.
"""

from dataclasses import KW_ONLY, dataclass, replace
from typing import Any, Literal, NamedTuple, get_args

from imdb_centrality.methods import MEASURES, METHODS

# A "list" is text with commas in it, and from Python also a collection. So are "years". A "who" is
# a name, an id or an IMDb address.
Kind = Literal["switch", "integer", "number", "text", "list", "years", "path", "who"]
Layout = Literal["table", "json", "slashes"]


@dataclass(frozen=True)
class Option:
    name: str  # Python's keyword, and the name under which a command finds the value.
    kind: Kind
    metavar: str
    help: str
    _: KW_ONLY
    default: Any = None
    choices: tuple[str, ...] = ()  # They may be given in any letter case.
    least: int | None = None
    most: int | None = None
    is_argument: bool = False  # Whether the command line takes it by position.
    is_required: bool = False
    is_repeated: bool = False  # Whether it may be given several times. Its value is then a tuple.
    own_flag: str = ""  # If the flag does not follow from the name.
    negative_flag: str = ""  # For a switch that can be on, off or left unsaid.

    @property
    def flag(self) -> str:
        return self.own_flag or "--" + self.name.replace("_", "-")

    @property
    def parameter(self) -> str:
        """Its name in an address."""
        return self.flag.lstrip("-")

    def but(self, **changes: Any) -> "Option":
        """The option as one command has it, with another default or help."""
        return replace(self, **changes)

    def of(self, value: object) -> "Setting":
        return Setting(self, value)


class Setting(NamedTuple):
    """An option with a value."""

    option: Option
    value: object


def _switch(name: str, help: str) -> Option:
    return Option(name, "switch", "", help, default=False)


def _on_or_off(name: str, negative_flag: str, help: str) -> Option:
    return Option(name, "switch", "", help, negative_flag=negative_flag)


def _argument(name: str, kind: Kind, metavar: str, help: str) -> Option:
    return Option(name, kind, metavar, help, is_argument=True, is_required=True)


# General

DB = Option("db", "path", "PATH", "The database.", default="imdb.duckdb")
DB_VARIABLE = "IMDB_CENTRALITY_DB"  # The command line takes the default of `DB` from this.
THREADS = Option(
    "threads", "integer", "N", "The most threads to use [default: all cores].", least=1
)
FORMAT = Option(
    "format",
    "text",
    "NAME",
    "table, json, csv or markdown.",
    default="table",
    choices=("table", "json", "csv", "markdown"),
)

# Which years

START = Option("start", "integer", "Y", "The first year [default: 1940].", own_flag="--from")
END = Option(
    "end", "integer", "Y", "The last year [default: the last with films].", own_flag="--to"
)
EVERY = Option(
    "every", "integer", "N", "Years between snapshots [default: the window, or 5].", least=1
)
YEARS = Option("years", "years", "Y,Y", "These years only.")
YEAR = Option("year", "integer", "Y", "The snapshot [default: the last year].")
SPAN = (START, END, EVERY, YEARS, YEAR.but(help="This year only."))

# The view. Results are stored under these options, spelled in this order.

WINDOW = Option(
    "window", "integer", "N", "Only the films of N years, up to each snapshot.", least=1, most=9999
)
GENRES = Option("genres", "list", "LIST", "Only films with one of these genres.")
MIN_VOTES = Option("min_votes", "integer", "N", "Only films with at least N votes.", least=0)
COUNTRIES = Option("countries", "list", "LIST", "Only films from one of these countries.")
FILMS = Option("films", "path", "FILE", "Only the films that this file lists.")
AMONG = Option(
    "among",
    "text",
    "LIST",
    "Rank only those in all of these: actresses, living, active, or a file of names.",
    is_repeated=True,
)
MEASURE = Option(
    "measure", "text", "NAME", "closeness or harmonic.", default="closeness", choices=MEASURES
)
VIEW_OF_FILMS = (WINDOW, GENRES, MIN_VOTES, COUNTRIES, FILMS)
VIEW = (*VIEW_OF_FILMS, AMONG, MEASURE)

# Rankings and people

K = Option("k", "integer", "K", "How many to rank.", default=10, least=1, own_flag="-k")
ALL = _switch("all", "Rank everyone.")
K_OR_ALL = (K.but(default=None, help="How many to rank [default: 10]."), ALL)
TIES = _switch("ties", "Add all who tie with the last.")
METHOD = Option(
    "method",
    "text",
    "NAME",
    "batched, bfscut or textbook: the same rows at other costs.",
    default="batched",
    choices=METHODS,
)
DETAILS = _switch("details", "Add each one's films, co-stars, career and years of life.")
PREPARE = _switch("prepare", "Also store all that `actor` needs to answer at once.")
FORGET = Option("forget", "years", "Y,Y", "Drop these studied years, or `all` that is stored.")
WHO = _argument("who", "who", "WHO", "A name, an id or an IMDb address.")
WHOM = Option("whom", "who", "WHOM", "The other end [default: Kevin Bacon].", is_argument=True)
NAMES = Option("names", "path", "FILE", "Everyone in this file, one on each line.")
STEPS_TO = Option("steps_to", "who", "WHOM", "Add each one's distance to this person.")
EXACT = _switch("exact", "Compute low ranks in large snapshots, not estimate them.")
AT = Option("at", "integer", "D", "List the people at this distance.", least=0)
TEXT = _argument("text", "who", "TEXT", "A name, or a part of one.")
LIMIT = Option("limit", "integer", "N", "The most people to list.", default=20, least=1)
AGAINST = Option("against", "path", "OTHER", "Compare with this database, such as an older one.")
MISSING = Option("missing", "number", "P", "The chance that a trial lacks a film.", default=0.1)
TRIALS = Option("trials", "integer", "N", "How many trials.", default=256, least=1, most=10_000)
SEED = Option("seed", "integer", "N", "The same seed gives the same trials.", default=0)
FILM_ID = _argument("id", "text", "ID", "A film's id.")

# What is written

OUT = Option("out", "path", "DIR", "The folder to write to.", default="reports/latest")
ACTORS = Option(
    "actors",
    "who",
    "WHO",
    "Follow this actor; may be repeated [default: Kevin Bacon].",
    is_repeated=True,
    own_flag="--actor",
)
ABOUT = Option("about", "text", "TEXT", "A note on the data, such as its credit, under the title.")
REPORT = (OUT, ACTORS, ABOUT, AGAINST)
EXPORT_FILE = _argument("file", "path", "FILE", "Ends in .parquet, .csv or .graphml.")
COSTARS = _switch("costars", "Write pairs of co-stars.")

# The source

SOURCE = _argument(
    "source", "path", "SOURCE", "A film table, or a folder of tables, IMDb's dumps or legacy lists."
)
REPLACE = _switch("replace", "Discard the data and results that the database holds.")
INVENTED = _switch("invented", "Have reports say that the data is made up.")
BASE_URL = Option("base_url", "text", "URL", "A mirror to download from.")
FOLDER = Option("folder", "path", "DIR", "Where to [default: your cache folder].", is_argument=True)

PRESET = Option(
    "preset", "text", "NAME", "The filter to start from: default or paper.", default="default"
)
TYPES = Option("types", "list", "LIST", "Types of title to keep.")
KEPT_GENRES = GENRES.but(help="Keep only films with one of these.")
EXCLUDE_GENRES = Option("exclude_genres", "list", "LIST", "Drop films with any of these.")
ROLES = Option("roles", "list", "LIST", "Kinds of credit to keep.")
ADULT = _on_or_off("adult", "--no-adult", "Keep adult films.")
BILLED = Option("billed", "integer", "N", "Keep only the first N billed in each film.", least=1)
FILTER = (PRESET, TYPES, KEPT_GENRES, EXCLUDE_GENRES, ROLES, ADULT, BILLED)

SQL = Option("sql", "text", "QUERY", "Read this query's result. A table has the name of its file.")
CAST_SEPARATOR = Option(
    "cast_separator", "text", "TEXT", 'What separates names in a cell, or "" for nothing.'
)
NOBODY = Option("nobody", "list", "LIST", "The placeholders that are no name.")
NAMES_AS_WRITTEN = _switch("names_as_written", "Take each spelling of a name for one person.")
LAYOUT = Option(
    "layout",
    "text",
    "NAME",
    "table, json or slashes, if a file is mistaken.",
    choices=get_args(Layout),
)
ENCODING = Option("encoding", "text", "NAME", "The encoding of any text that is not UTF-8.")
READING = (SQL, CAST_SEPARATOR, NOBODY, NAMES_AS_WRITTEN, LAYOUT, ENCODING)

# The heading of each field of a film table. Python takes them all as one mapping, `columns`.
_FIELDS = "title year actor_id title_id genres role type adult born died votes countries"
COLUMN = {
    "actor": Option("actor_column", "text", "HEADING", "Of the actor or cast; or several: A,B,C."),
    **{field: Option(f"{field}_column", "text", "HEADING", "") for field in _FIELDS.split()},
}

# Graph files

GRAPH_FILE = _argument("edges", "path", "FILE", "An edge list or a graph file.")
DIRECTED = _on_or_off(
    "directed",
    "--undirected",
    "Whether edges go one way only [default: as the file says, or else both ways].",
)
AMONG_NODES = AMONG.but(
    kind="path", metavar="FILE", help="Rank only these nodes, one on each line."
)
STATS = _switch("stats", "Print the search's cost instead.")
HEADER = _on_or_off("header", "--no-header", "Whether the first row names the columns.")
COLUMNS = Option("columns", "list", "A,B", "The two ends, by heading or by number from 1.")
DELIMITER = Option("delimiter", "text", "MARK", "What separates the cells: a mark, tab or space.")
COMMENTS = _on_or_off("comments", "--no-comments", "Whether # and % open comments.")
HINTS = (HEADER, COLUMNS, DELIMITER, COMMENTS, ENCODING)

# The server

PORT = Option(
    "port", "integer", "N", "The port, or 0 for any free one.", default=8000, least=0, most=65_535
)
HOST = Option(
    "host",
    "text",
    "ADDRESS",
    "Where to listen. The default is this machine alone.",
    default="127.0.0.1",
)
PUBLIC_URL = Option(
    "public_url", "text", "URL", "Its address behind a proxy that strips the path's prefix."
)
OPEN = _switch("open", "Open it in a browser.")

# The commands that are not questions to a database

_LOADING = (REPLACE, INVENTED, *FILTER, *READING, *COLUMN.values())
_WITHOUT_SOURCE = "Without it, the dumps that the database holds, or else new ones."
RUN_VIEW = tuple(option for option in VIEW if option != GENRES)  # In `run`, genres are a filter.

DEMO = (OUT.but(default="demo"), THREADS)
FETCH = (FOLDER, BASE_URL)
INGEST = (SOURCE, *_LOADING, DB, THREADS)
RUN = (
    SOURCE.but(is_required=False, help=f"{SOURCE.help} {_WITHOUT_SOURCE}"),
    *(*REPORT, *SPAN, K, TIES, METHOD, *RUN_VIEW),
    *(*_LOADING, BASE_URL, DB, THREADS),
)
GRAPH = (GRAPH_FILE, DIRECTED, *K_OR_ALL, TIES, MEASURE, AMONG_NODES, METHOD, *HINTS, THREADS)
SERVE = (PORT, HOST, OPEN, PUBLIC_URL)
