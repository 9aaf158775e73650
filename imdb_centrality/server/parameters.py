"""The parameters in an address: reading them within the server's limits, and naming them."""

import re
from collections import defaultdict
from collections.abc import Iterable
from difflib import get_close_matches
from typing import Any

from imdb_centrality import options as o
from imdb_centrality.app.arguments import Arguments, checked
from imdb_centrality.errors import CentralityError
from imdb_centrality.options import Option
from imdb_centrality.output.message import Message, Part, Text, command_line, spelled
from imdb_centrality.output.words import listed
from imdb_centrality.store.view import GROUPS

MOST_K = 1_000
MOST_TRIALS = 1_024
MOST_YEARS = 150
MOST_PEOPLE = 7  # A chart has so many colours.
MOST_LETTERS = 500

# A page of one actor compares them with these others.
RIVALS = Option("with", "who", "WHO", "Others to compare with.", is_repeated=True)
PAGE = Option("page", "integer", "N", "Which of the pages of chains.", default=1, least=1)

_MOST_TIMES = {o.WHO.name: MOST_PEOPLE, RIVALS.name: MOST_K, o.AMONG.name: len(GROUPS)}
_MOST_OF = {o.K.name: MOST_K, o.LIMIT.name: MOST_K, o.TRIALS.name: MOST_TRIALS}
# No parameter names a file, SQL or a database, or claims the machine's cores.
_NOT_SERVED = [option.parameter for option in (o.AGAINST, o.DB, o.FILMS, o.NAMES, o.SQL, o.THREADS)]
_SWITCH = {"true": True, "1": True, "false": False, "0": False}
_INTEGER = re.compile(r"-?[0-9]{1,18}")


def read(pairs: Iterable[tuple[str, str]], *options: Option) -> Arguments:
    """The arguments in a JSON route's address. Any other parameter is refused."""
    given = _by_name(pairs)
    known = [option.parameter for option in options if option.kind != "path"]
    for name in given:
        if name not in known:
            raise _unknown(name, known)
    values = {option.name: _value(option, given.get(option.parameter, [])) for option in options}
    return checked(options, values)


def read_for_page(
    pairs: Iterable[tuple[str, str]], *options: Option
) -> tuple[Arguments, dict[str, Text]]:
    """The arguments, and the fault of each parameter that got its default in place of its value.

    Unknown parameters are ignored, as mail programs add their own, and may leave "&amp;" for "&".
    """
    given = _by_name((name.removeprefix("amp;"), value) for name, value in pairs)
    values, faults = dict[str, Any](), dict[str, Text]()
    for option in options:
        texts = given.get(option.parameter, [])
        try:
            if option.kind == "path" and texts:  # To ignore it would answer for another view.
                raise _unknown(option.parameter, [])
            values |= vars(checked([option], {option.name: _value(option, texts)}))
        except CentralityError as error:
            faults[option.parameter] = error.message
            values[option.name] = () if option.is_repeated else option.default
    return Arguments(**values), faults


def _by_name(pairs: Iterable[tuple[str, str]]) -> dict[str, list[str]]:
    """A value that is empty counts as absent, as forms send those."""
    given: dict[str, list[str]] = defaultdict(list)
    for name, value in pairs:
        given[name] += [value] if value.strip() else []
    return given


def _unknown(name: str, known: list[str]) -> CentralityError:
    if name in _NOT_SERVED:
        return CentralityError(f"{name} is an option of the commands, not of the server.")
    near = get_close_matches(name, known, 1)
    advice = f"Did you mean {near[0]}?" if near else f"These are known: {', '.join(known)}."
    return CentralityError(f"There is no parameter {name[:40]!r} here. {advice}")


def _value(option: Option, texts: list[str]) -> Any:
    most = _MOST_TIMES[option.name] if option.is_repeated else 1
    if len(texts) > most:
        raise _fault(option, f"may be given only {'once' if most == 1 else f'{most} times'}")
    letters = 6 * MOST_YEARS if option.kind == "years" else MOST_LETTERS
    if any(len(text) > letters for text in texts):
        raise _fault(option, f"may have at most {letters:,} characters")
    if option == o.AMONG:
        return _groups(texts)
    if option.is_repeated:
        return texts
    if texts:
        return _converted(option, texts[0])
    if option.is_required:
        raise CentralityError(Message("{} is missing. {}", option, option.help))
    return option.default


def _converted(option: Option, text: str) -> Any:
    if option.kind == "switch":
        if text.lower() not in _SWITCH:
            raise _fault(option, f"takes true or false, not {text!r}")
        return _SWITCH[text.lower()]
    if option.kind == "number":
        try:
            return float(text)
        except ValueError:
            raise _fault(option, f"takes a number, not {text!r}") from None
    if option.kind != "integer":
        return text
    if not _INTEGER.fullmatch(text.strip()):
        raise _fault(option, f"takes a whole number, in digits alone, not {text!r}")
    if (most := _MOST_OF.get(option.name)) and not 1 <= int(text) <= most:
        raise _fault(option, f"must be from 1 to {most:,}, not {int(text)}")
    return int(text)


def _groups(texts: list[str]) -> list[str]:
    groups = [group.strip().lower() for group in ",".join(texts).split(",") if group.strip()]
    if not {*groups} <= {*GROUPS}:  # Anything else would be taken for the name of a file.
        raise _fault(o.AMONG, f"takes only the groups {listed(GROUPS)} here")
    return groups


def _fault(option: Option, fault: str) -> CentralityError:
    return CentralityError(Message("{} {}.", option, fault))


def for_visitors(message: Text) -> str:
    return spelled(message, lambda part: f"`{part_for_visitors(part)}`")


def part_for_visitors(part: Part) -> str:
    """An option is named as in an address. A command can only be typed in a shell."""
    if isinstance(part, Option):
        return part.parameter
    if part.name:
        return command_line(part)
    settings = [argument for argument in part.arguments if not isinstance(argument, Option)]
    return "&".join(f"{option.parameter}={value}" for option, value in settings)
