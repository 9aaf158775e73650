"""The package's source names options only as parts of messages, and its examples can be typed."""

import ast
import re
import shlex
from pathlib import Path

import pytest
import typer

import imdb_centrality as ic
from imdb_centrality.cli.app import app

PACKAGE = Path(ic.__file__).parent
COMMANDS = typer.main.get_command(app).commands
FLAG = re.compile(r"(?<![^\s(`])(--[a-z]+(-[a-z]+)*|-k)(?![\w{-])")
TREES = {
    file.relative_to(PACKAGE).as_posix(): ast.parse(file.read_text("utf-8"))
    for file in sorted(PACKAGE.rglob("*.py"))
}


def strings_in(tree, docstrings):
    alone = {id(node.value) for node in ast.walk(tree) if isinstance(node, ast.Expr)}
    constants = (node for node in ast.walk(tree) if isinstance(node, ast.Constant))
    return [
        n.value for n in constants if isinstance(n.value, str) and (id(n) in alone) == docstrings
    ]


def calls_of(name):
    """Each call of that function, with the function or module that it stands in."""
    for file, tree in TREES.items():
        for scope in [*tree.body]:
            for node in ast.walk(scope):
                if isinstance(node, ast.Call) and ast.unparse(node.func) == name:
                    yield file, scope, node


def test_no_text_spells_a_flag_or_a_command():
    spelled = {
        file
        for file, tree in TREES.items()
        for text in strings_in(tree, docstrings=False)
        if FLAG.search(text) or "`imdb-centrality " in text
    }
    # The last two have what is no option of a question: --help, --version and --escaped.
    assert spelled == {"options.py", "cli/app.py", "output/shell.py"}


def template_of(call, scope):
    """It is written in the call, or is the text that was last assigned to the name there."""
    template = call.args[0]
    if isinstance(template, ast.Name):
        assignments = [
            node
            for node in ast.walk(scope)
            if isinstance(node, ast.Assign) and ast.unparse(node.targets[0]) == template.id
        ]
        earlier = [node for node in assignments if node.lineno < call.lineno]
        template = max(earlier, key=lambda node: node.lineno).value
    return template


def test_each_template_is_ours_and_has_a_value_for_each_place():
    calls = list(calls_of("Message"))
    assert len(calls) > 80
    for file, scope, call in calls:
        template = template_of(call, scope)
        assert isinstance(template, ast.Constant), (file, call.lineno)
        values = [a.value.elts if isinstance(a, ast.Starred) else [a] for a in call.args[1:]]
        assert template.value.count("{}") == sum(map(len, values)), (file, call.lineno)


def test_each_command_that_a_message_names_takes_its_options():
    named = [
        (call.args[0].value, re.findall(r"\bo\.([A-Z_]+)", ast.unparse(call)))
        for _, _, call in calls_of("command")
        if isinstance(call.args[0], ast.Constant)
    ]
    assert len(named) > 10
    for name, constants in named:
        taken = {parameter.name for parameter in COMMANDS[name].params}
        assert {getattr(ic.options, constant).name for constant in constants} <= taken


def test_every_example_in_the_help_can_be_typed_as_it_stands():
    example = re.compile(r"^ +imdb-centrality (.+?)(?=  | [>&]|$)", re.MULTILINE)
    texts = [text for tree in TREES.values() for text in strings_in(tree, docstrings=True)]
    lines = [shlex.split(line) for text in texts for line in example.findall(text)]
    assert {name for name, *_ in lines} == set(COMMANDS)
    for name, *words in lines:
        COMMANDS[name].make_context(name, words)


@pytest.mark.parametrize("line", ["top --replace", "search"])
def test_an_example_that_cannot_be_typed_would_raise(line):
    name, *words = line.split()
    with pytest.raises(typer.TyperException):
        COMMANDS[name].make_context(name, words)
