"""Every flag and command that the package's strings name exists, in the shell and in Python."""

import ast
import inspect
import re
import shlex
from pathlib import Path
from typing import get_args, get_type_hints

import pytest
import typer

import imdb_centrality as ic
from imdb_centrality.cli.app import app
from imdb_centrality.output.advice import for_python

PACKAGE = Path(ic.__file__).parent
COMMANDS = typer.main.get_command(app).commands
FLAG = re.compile(r"(?<![^\s(`])--[a-z]+(?:-[a-z]+)*(?![\w{-])")
COMMAND = re.compile(
    r"`imdb-centrality ([^`]+)`|(?:^ +|&& )imdb-centrality (.+?)(?=  | [>&]|$)", re.M
)
HOLE = "{}"  # Stands for a value that is known only when the message is made.


def text_of(node):
    if isinstance(node, ast.JoinedStr):
        return "".join(map(text_of, node.values))
    return str(node.value) if isinstance(node, ast.Constant) else HOLE


def strings_in(node):
    """Each string below a node of a syntax tree. A call of `command` counts as its result."""
    if isinstance(node, ast.Call) and re.search(r"(?<!app\.)\bcommand$", ast.unparse(node.func)):
        yield f"`imdb-centrality {shlex.join(map(text_of, node.args))}`"
    if isinstance(node, ast.JoinedStr | ast.Constant):
        yield text_of(node)
    for child in ast.iter_child_nodes(node):
        if not (isinstance(node, ast.JoinedStr) and isinstance(child, ast.Constant)):
            yield from strings_in(child)


STRINGS = [
    (file.relative_to(PACKAGE), text)
    for file in sorted(PACKAGE.rglob("*.py"))
    for text in strings_in(ast.parse(file.read_text("utf-8")))
]


def flags_of(*commands):
    options = [option for command in commands for option in command.params]
    return {"--help"}.union(*(option.opts + option.secondary_opts for option in options))


def keywords_of(function):
    keywords = set(inspect.signature(function).parameters)
    for parameter in inspect.signature(function).parameters.values():
        if parameter.kind is parameter.VAR_KEYWORD:
            keywords.update(*map(get_type_hints, get_args(parameter.annotation)))
    return keywords


def fault_of(line):
    """Why the words after the program's name would be wrong usage, or None."""
    name, *words = shlex.split(line)
    if name in (HOLE, "--help"):
        return None
    if name not in COMMANDS:
        return "no such command"
    if HOLE in line:
        return set(FLAG.findall(line)) - flags_of(COMMANDS[name]) or None
    try:
        COMMANDS[name].make_context(name, words)
    except typer.Exit as stop:
        return "wrong usage" if stop.exit_code else None
    return None


def test_every_flag_exists():
    known = flags_of(*COMMANDS.values(), typer.main.get_command(app))
    named = [(file, flag) for file, text in STRINGS for flag in FLAG.findall(text)]
    assert len(named) > 100
    assert [(file, flag) for file, flag in named if flag not in known] == []


def test_every_command_can_be_typed_as_it_stands():
    lines = [(file, "".join(line)) for file, text in STRINGS for line in COMMAND.findall(text)]
    assert len(lines) > 40
    assert [(file, line, fault) for file, line in lines if (fault := fault_of(line))] == []


@pytest.mark.parametrize("line", ["rank", "top --replace", "search", "top {} --costars"])
def test_a_command_that_cannot_be_typed_is_found(line):
    assert fault_of(line)


def test_python_is_told_only_of_keywords_that_exist():
    functions = [getattr(ic, name) for name in ic.__all__] + list(vars(ic.Database).values())
    known = set().union(*map(keywords_of, filter(inspect.isfunction, functions)))
    named = {
        (file, re.match(r"`(\w+)", for_python(flag))[1])
        for file, text in STRINGS
        if file.parts[0] not in ("cli", "report", "output")  # These speak only to the shell.
        for flag in FLAG.findall(text)
    }
    assert len(named) > 30
    assert [(file, keyword) for file, keyword in named if keyword not in known] == []


def test_no_message_leaves_a_flag_for_python_to_read():
    messages = [text for file, text in STRINGS if file.parts[0] not in ("cli", "report", "output")]
    assert [text for text in messages if FLAG.search(for_python(text))] == []
