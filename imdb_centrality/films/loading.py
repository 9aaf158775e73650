"""How a source is to be loaded: all the options of `ingest`, as one value."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Literal

from imdb_centrality.films.filter import Filter, flag, make_filter

Layout = Literal["table", "json", "slashes"]


@dataclass(frozen=True)
class Reading:
    """What a source cannot say of itself. Whatever is None is told from its contents."""

    encoding: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)  # An empty heading: there is none.
    invented: bool = False
    layout: Layout | None = None
    cast_separator: str | None = None  # Empty: a cell is one person.
    nobody: str | None = None  # Placeholders for a name, parted by commas.

    def recorded(self) -> dict[str, object]:
        """As a database holds it. An option that is not used changes no source's fingerprint."""
        given = {name: value for name, value in asdict(self).items() if value is not None}
        return {"encoding": None, **given}

    def arguments(self) -> list[str]:
        """The command-line options that give this reading."""
        options = {
            "encoding": self.encoding,
            **{f"{name}_column": heading for name, heading in self.columns.items()},
            "layout": self.layout,
            "cast_separator": self.cast_separator,
            "nobody": self.nobody,
        }
        words = [f"{flag(name)}={value}" for name, value in options.items() if value is not None]
        return [*words, "--invented"] if self.invented else words


@dataclass(frozen=True)
class Load:
    filter: Filter = field(default_factory=make_filter)
    reading: Reading = field(default_factory=Reading)
    replace: bool = False
