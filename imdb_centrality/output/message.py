"""Messages that name options or commands, which each front spells in its own way.

A message is plain text and parts. Text is never searched for flags, so a user's own words stay as
they are.

>>> advice = Message("Add {}, or run {}.", o.REPLACE, command("study", o.START.of(1950)))
>>> for_shell(advice)
'Add --replace, or run `imdb-centrality study --from 1950`.'
>>> for_python(advice)
'Add `replace=True`, or run `study(start=1950)`.'
"""

import json
import re
from collections.abc import Callable, Iterable
from typing import LiteralString, NamedTuple

from imdb_centrality import options as o
from imdb_centrality.options import Option, Setting
from imdb_centrality.output.shell import shell_line

PROGRAM = "imdb-centrality"

_FUNCTIONS = {"demo", "fetch", "ingest", "run"}  # The other commands are methods of a `Database`.
_FIELD_OF = {option: field for field, option in o.COLUMN.items()}
# As in an address that was given where a path belongs.
_PASSWORD = re.compile(r"(\b[a-z][a-z0-9]+:[/\\]+)[^\s/\\:]*:\S*@")  # A `Path` may turn / into \.


class Command(NamedTuple):
    """What to type. With no name, it is options to add to the command that was given."""

    name: str
    # An argument with no value stands for one that the user must fill in, such as SOURCE.
    arguments: tuple[Setting | Option, ...]


def command(name: str, *arguments: Setting | Option) -> Command:
    return Command(name, arguments)


def together(*settings: Setting) -> Command:
    return Command("", settings)


Part = Option | Command


class Message:
    """Each {} of the template takes one value: a part, a `Setting`, another message, or text.

    To join a message to more text, use +. An f-string would lose its parts.
    """

    def __init__(self, template: LiteralString, *values: object) -> None:
        first, *others = template.split("{}")
        self.pieces: list[str | Part] = [first]
        for value, text in zip(values, others, strict=True):
            self.pieces += [*_pieces_of(value), text]

    def __add__(self, other: "Text") -> "Message":
        return Message("{}{}", self, other)

    def __radd__(self, other: str) -> "Message":
        return Message("{}{}", other, self)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Message) and self.pieces == other.pieces

    def __str__(self) -> str:
        return for_shell(self)


Text = str | Message


def _pieces_of(value: object) -> list[str | Part]:
    if isinstance(value, Message):
        return value.pieces
    if isinstance(value, Setting):
        return [together(value)]
    return [value if isinstance(value, Part) else str(value)]


def joined(separator: str, texts: Iterable[Text]) -> Message:
    """As `str.join`."""
    message = Message("")
    for number, text in enumerate(texts):
        message.pieces += [separator, *_pieces_of(text)] if number else _pieces_of(text)
    return message


def replaced(text: Text, old: str, new: str) -> Message:
    """As `str.replace`, on the plain text alone."""
    message = Message("")
    message.pieces = [p.replace(old, new) if isinstance(p, str) else p for p in _pieces_of(text)]
    return message


def spelled(text: Text, spell: Callable[[Part], str], escape: Callable[[str], str] = str) -> str:
    """The message with each part spelled and its text escaped. It shows no password."""
    pieces = (escape(p) if isinstance(p, str) else spell(p) for p in _pieces_of(text))
    return _PASSWORD.sub(r"\1***@", "".join(pieces))


def for_shell(text: Text) -> str:
    return spelled(text, part_for_shell)


def part_for_shell(part: Part, program: str = PROGRAM) -> str:
    return part.flag if isinstance(part, Option) else f"`{command_line(part, program)}`"


def command_line(command: Command, program: str = PROGRAM) -> str:
    """As it is typed in a shell. `program` is already quoted."""
    words = shell_line(shell_words(command.arguments))
    return f"{program} {command.name} {words}".rstrip() if command.name else words


def shell_words(arguments: Iterable[Setting | Option]) -> list[str]:
    return [word for argument in arguments for word in _shell_words(argument)]


def _shell_words(argument: Setting | Option) -> list[str]:
    if isinstance(argument, Option):
        return [argument.metavar]
    option, text = argument.option, str(argument.value)
    if option.kind == "switch":
        return [option.flag if argument.value else option.negative_flag]
    if not option.is_argument:
        return [option.flag, text]
    if text.startswith("-"):  # It would be taken for an option. No option may follow "--".
        return [f"./{text}"] if option.kind == "path" else ["--", text]
    return [text]


def for_python(text: Text) -> str:
    return spelled(text, lambda part: f"`{_part_for_python(part)}`")


def _part_for_python(part: Part) -> str:
    if isinstance(part, Option):
        if part in _FIELD_OF:
            return f'columns={{"{_FIELD_OF[part]}": ...}}'
        return f"{part.name}=True" if part.kind == "switch" else part.name
    arguments, columns = [], {}
    for argument in part.arguments:
        if isinstance(argument, Option):
            arguments.append(argument.metavar)
        elif (option := argument.option) in _FIELD_OF:
            columns[_FIELD_OF[option]] = argument.value
        elif option.is_argument:
            arguments.append(_literal(argument.value))
        elif option != o.DB or not part.name or part.name in _FUNCTIONS:
            arguments.append(f"{option.name}={_literal(argument.value)}")
    if columns:
        arguments.append(f"columns={json.dumps(columns, ensure_ascii=False)}")
    return f"{part.name}({', '.join(arguments)})" if part.name else ", ".join(arguments)


def _literal(value: object) -> str:
    return (
        str(value) if isinstance(value, int | float) else json.dumps(str(value), ensure_ascii=False)
    )
