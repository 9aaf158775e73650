"""The options of `ingest`: the filter on titles and credits, and how to read a source."""

import difflib
import json
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import Any

from imdb_centrality import options as o
from imdb_centrality.errors import CentralityError
from imdb_centrality.options import Layout, Setting
from imdb_centrality.output.message import Command, Message, together
from imdb_centrality.output.words import listed

Values = str | Iterable[str]

_TYPES = (
    "movie,short,tvEpisode,tvMiniSeries,tvMovie,tvPilot,tvSeries,tvShort,tvSpecial,video,videoGame"
)
_GENRES = (
    "Action,Adult,Adventure,Animation,Biography,Comedy,Crime,Documentary,Drama,Family,Fantasy,"
    "Film-Noir,Game-Show,History,Horror,Music,Musical,Mystery,News,Reality-TV,Romance,Sci-Fi,Short,"
    "Sport,Talk-Show,Thriller,War,Western"
)
_ROLES = (
    "actor,actress,self,archive_footage,archive_sound,casting_director,cinematographer,composer,"
    "director,editor,producer,production_designer,writer"
)
_WORDS = {"types": _TYPES, "genres": _GENRES, "exclude_genres": _GENRES, "roles": _ROLES}

VOCABULARY = {option: words.split(",") for option, words in _WORDS.items()}
_NOT_FICTION = "Documentary,Game-Show,News,Reality-TV,Talk-Show"
_ACTING = {"actor", "actress"}
_ON_SCREEN = {*_ACTING, "self", "archive_footage", "archive_sound"}
_PRESETS = {
    "default": ("movie,tvMovie", "actor,actress", False),
    "paper": ("movie,tvMovie,short,tvShort,video", "actor,actress,self,archive_footage", True),
}
_OPTION = {option.name: option for option in o.FILTER}


@dataclass(frozen=True)
class Filter:
    """Lists are sorted, and spelled as IMDb does, so that equal filters compare equal."""

    types: tuple[str, ...]
    genres: tuple[str, ...]
    exclude_genres: tuple[str, ...]
    roles: tuple[str, ...]
    adult: bool
    billed: int | None = None  # How many of each film's credits are kept, in billing order.

    def recorded(self) -> dict[str, object]:
        """The filter as it is stored. An unused `billed` changes no fingerprint."""
        return {name: value for name, value in asdict(self).items() if value is not None}

    @property
    def keeps_actors(self) -> bool:
        """Whether the people who pass can be called actors: acting is kept, and no crew is."""
        return not _ACTING.isdisjoint(self.roles) and _ON_SCREEN.issuperset(self.roles)

    def has_unusual_values(self) -> bool:
        """Whether any value is not in IMDb's vocabulary, and so must be looked for in the data."""
        return any({*getattr(self, option)} - {*words} for option, words in VOCABULARY.items())

    def check(self, option: str, in_data: Collection[str]) -> None:
        """Refuse a value that is neither IMDb's nor among `in_data`, which is in lower case."""
        known = {value: value for value in in_data}
        known |= {word.lower(): word for word in VOCABULARY[option]}
        for value in getattr(self, option):
            if value.lower() not in known:
                near = difflib.get_close_matches(value.lower(), known)
                advice = "Did you mean" if near else "Is it one of"
                choices = [known[key] for key in near] or VOCABULARY[option]
                raise CentralityError(
                    Message("{}: {} is neither in the data nor ", _OPTION[option], repr(value))
                    + f"in IMDb's vocabulary. {advice} {', '.join(choices)}?"
                )

    def settings(self) -> list[Setting]:
        """The options that give this filter. Those at their defaults are left out."""
        default = make_filter()
        settings = [o.ADULT.of(True)] if self.adult else []
        for name in VOCABULARY:
            if getattr(self, name) != getattr(default, name):
                settings.append(_OPTION[name].of(",".join(getattr(self, name))))
        if self.billed:
            settings.append(o.BILLED.of(self.billed))
        return settings

    def described(self) -> Command | str:
        """The filter's options, as a part of a message."""
        return together(*settings) if (settings := self.settings()) else "no filter options"


def filter_from_json(text: str) -> Filter:
    """A filter as a database holds it."""
    parts = json.loads(text)
    return Filter(**parts | {option: tuple(parts[option]) for option in VOCABULARY})


def three_genres_caveat(genres: Sequence[str]) -> str:
    """The caveat for anyone who chooses films by these genres from the dumps."""
    return (
        "IMDb's dumps keep at most three genres for each film. A film that has more may have lost "
        f"{listed(genres, 'or')}, and is then left out here."
    )


def make_filter(
    preset: str = "default",
    *,
    types: Values | None = None,
    genres: Values | None = None,
    exclude_genres: Values | None = None,
    roles: Values | None = None,
    adult: bool | None = None,
    billed: int | None = None,
) -> Filter:
    """A preset, with each part that is given replacing the preset's."""
    if preset.lower() not in _PRESETS:
        raise CentralityError(f"There is no preset {preset!r}. Use {' or '.join(_PRESETS)}.")
    preset_types, preset_roles, preset_adult = _PRESETS[preset.lower()]
    wanted = _parse(genres or (), _GENRES)
    if exclude_genres is None:  # Whoever asks for documentaries does not want them excluded.
        exclude_genres = [genre for genre in _NOT_FICTION.split(",") if genre not in wanted]
    return Filter(
        types=_parse(preset_types if types is None else types, _TYPES),
        genres=wanted,
        exclude_genres=_parse(exclude_genres, _GENRES),
        roles=_parse(preset_roles if roles is None else roles, _ROLES),
        adult=preset_adult if adult is None else adult,
        billed=billed,
    )


def _parse(values: Values, vocabulary: str) -> tuple[str, ...]:
    spelling = {word.lower(): word for word in vocabulary.split(",")}
    text = values if isinstance(values, str) else ",".join(values)
    keys = {value.strip().lower() for value in text.split(",")} - {""}
    return tuple(spelling.get(key, key) for key in sorted(keys))


@dataclass(frozen=True)
class ReadOptions:
    """How to read a source. Whatever is None is detected from its contents."""

    encoding: str | None = None
    # The heading of each field. An empty heading says that the table has no such column.
    columns: Mapping[str, str] = field(default_factory=dict)
    invented: bool = False
    layout: Layout | None = None
    cast_separator: str | None = None  # If it is empty, each cell is one person.
    nobody: str | None = None  # Placeholders for a name, separated by commas.
    sql: str | None = None  # A query on the source's tables, whose result is the film table.
    names_as_written: bool = False  # Neither merge a name's spellings, nor split its namesakes.

    def recorded(self) -> dict[str, object]:
        """The options as a database stores them.

        Unused ones are left out, so that a release that adds an option changes no fingerprint.
        """
        values = asdict(self) | {"names_as_written": self.names_as_written or None}
        return {"encoding": None} | {name: own for name, own in values.items() if own is not None}

    def with_settings(self, settings: Iterable[Setting]) -> "ReadOptions":
        """These options, and some more."""
        values: dict[str, Any] = {option.name: value for option, value in settings}
        named = {f: values.pop(own.name) for f, own in o.COLUMN.items() if own.name in values}
        return replace(self, columns={**self.columns, **named}, **values)

    def settings(self) -> list[Setting]:
        """These options as the user would give them. Those at their defaults are left out."""
        settings = [o.COLUMN[field].of(heading) for field, heading in self.columns.items()]
        for option in (*o.READING, o.INVENTED):
            if (value := getattr(self, option.name)) != option.default:
                settings.append(option.of(value))
        return settings


@dataclass(frozen=True)
class IngestOptions:
    """All that `ingest` is told about a source."""

    filter: Filter = field(default_factory=make_filter)
    reading: ReadOptions = field(default_factory=ReadOptions)
    replace: bool = False
