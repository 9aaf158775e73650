"""Python's values as a command's arguments. Whatever plainly means one thing is taken, and the rest
is refused.
"""

import operator
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from numbers import Integral
from os import PathLike, fsdecode
from pathlib import Path
from typing import Any

from imdb_centrality import options as o
from imdb_centrality.app.arguments import Arguments, checked
from imdb_centrality.app.views import Given, names_groups_or_files
from imdb_centrality.errors import CentralityError
from imdb_centrality.options import Kind, Option
from imdb_centrality.output.words import listed

StrPath = str | PathLike[str]
Who = str | int
Among = StrPath | Iterable[StrPath | Who]
SomeYears = int | str | Iterable[int]


def arguments(
    options: tuple[Option, ...], parameters: Mapping[str, Any], **ready: Any
) -> Arguments:
    """The arguments for these options, from the `locals()` of the function that takes them.

    There `view` has the keywords of a view, and `columns` the headings of a film table. A value in
    `ready` is taken as it is.
    """
    view = parameters.get("view", {})
    if unknown := view.keys() - {option.name for option in options if option in _VIEW}:
        raise TypeError(f"got an unexpected keyword argument {min(unknown)!r}")
    given = {**parameters, **view}
    if o.COLUMN["actor"] in options:
        given |= _headings(given["columns"])
    values = {
        option.name: _converted(option, given.get(option.name, option.default))
        for option in options
        if option.name not in ready
    }
    return checked(options, values | ready)


_VIEW = (*o.VIEW, o.KEPT_GENRES)


def _headings(columns: Any) -> dict[str, Any]:
    if not isinstance(columns, Mapping | None):
        raise CentralityError('columns takes a mapping, such as {"actor": "Star"}.')
    for field in columns or {}:
        if field not in o.COLUMN:
            raise CentralityError(
                f"No column is called {field!r}. Use {listed([*o.COLUMN], 'or')}."
            )
    return {o.COLUMN[field].name: _text(text, "columns") for field, text in (columns or {}).items()}


def _converted(option: Option, value: Any) -> Any:
    convert = _group_or_person if option == o.AMONG else _CONVERTERS[option.kind]
    if option == o.AMONG and isinstance(value, str):  # As on the command line, it names no person.
        return [value]
    if option == o.FILMS and isinstance(value, Iterable) and not isinstance(value, str | bytes):
        return tuple(map(_film, value))
    if option.is_repeated:
        return [convert(item, option.name) for item in each(value)]
    if value is None and option.default is None and not option.is_required:
        return None
    return convert(value, option.name)


def each(values: Any) -> list[Any]:
    """The items of a collection; or the one value, or none."""
    if isinstance(values, Iterable) and not isinstance(values, str | bytes):
        with suppress(TypeError):  # An array with no dimensions.
            return list(values)
    return [] if values is None else [values]


def _switch(value: Any, name: str) -> bool:
    """Text is refused, since "no" would count as true. So is a collection."""
    if isinstance(value, Iterable):
        raise CentralityError(f"{name} takes True or False, not {_shown(value)}.")
    return bool(value)


def _integer(value: Any, name: str) -> int:
    """From 2000, 2000.0, "2000" or their like in numpy."""
    if not isinstance(value, bool):
        with suppress(TypeError):
            return operator.index(value)
        with suppress(TypeError, ValueError, OverflowError):
            if isinstance(value, str) or value == int(value):
                return int(value)
    raise CentralityError(f"{name} takes whole numbers, not {_shown(value)}.")


def _number(value: Any, name: str) -> float:
    if not isinstance(value, bool):
        with suppress(TypeError, ValueError, OverflowError):
            return float(value)
    raise CentralityError(f"{name} takes a number, not {_shown(value)}.")


def _text(value: Any, name: str) -> str:
    if isinstance(value, str):
        return value
    raise CentralityError(f"{name} takes text, not {_shown(value)}.")


def _list(values: Any, name: str) -> str:
    return ",".join(_text(value, name) for value in each(values))


def _years(years: Any, name: str) -> str:
    if isinstance(years, str):
        return years
    return ",".join(str(_integer(year, name)) for year in each(years))


def path_of(value: Any, name: str) -> Path:
    if isinstance(value, str | bytes | PathLike) and "\0" not in (text := fsdecode(value)):
        return Path(text)
    raise CentralityError(f"{name} takes a path, not {_shown(value)}.")


def _who(who: Any, name: str) -> Who:
    """A number stays one, as only the database can tell which id it stands for."""
    is_number = isinstance(who, Integral) and not isinstance(who, bool)
    return int(who) if is_number else _text(who, name)


def _film(film: Any) -> str:
    """An id, a title, or a pair of a title and a year, as a line of a list of films."""
    if isinstance(film, tuple | list) and len(film) == 2:
        return f"{_text(film[0], 'films')} ({_integer(film[1], 'films')})"
    return " ".join(str(_who(film, "films")).split())


def _group_or_person(item: Any, name: str) -> StrPath | Given:
    """In a collection for `among`, whatever names no group or file is a person."""
    if isinstance(item, PathLike) or (isinstance(item, str) and names_groups_or_files(item)):
        return item
    return Given(_who(item, name))


_CONVERTERS: dict[Kind, Callable[[Any, str], Any]] = {
    "switch": _switch,
    "integer": _integer,
    "number": _number,
    "text": _text,
    "list": _list,
    "years": _years,
    "path": path_of,
    "who": _who,
}


def _shown(value: Any) -> str:
    text = repr(value)
    return text if len(text) <= 40 and "\n" not in text else f"a {type(value).__name__}"
