"""How a source is to be loaded: all the options of `ingest`, as one value."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from imdb_centrality.films.filter import Filter, make_filter


@dataclass(frozen=True)
class Reading:
    """What a source cannot say of itself."""

    encoding: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    invented: bool = False


@dataclass(frozen=True)
class Load:
    filter: Filter = field(default_factory=make_filter)
    reading: Reading = field(default_factory=Reading)
    replace: bool = False
