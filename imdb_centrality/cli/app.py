"""The commands as typer needs them, made from the tables of options and of questions."""

import os
from collections.abc import Callable
from functools import partial
from inspect import Parameter, Signature, getdoc
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from imdb_centrality import __version__
from imdb_centrality import options as o
from imdb_centrality.app.arguments import Arguments, checked
from imdb_centrality.app.questions import QUESTIONS, WRITERS
from imdb_centrality.cli import questions, workflows
from imdb_centrality.cli.help import command_class
from imdb_centrality.options import Option

_TYPES = {"switch": bool, "integer": int, "number": float, "path": Path}  # Any other kind is text.
_TYPER_SETTINGS: dict[Option, dict[str, Any]] = {
    o.DB: {"envvar": o.DB_VARIABLE},
    o.THREADS: {"min": o.THREADS.least},
}

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)


def _add(
    described_by: Callable[..., Any], run: Callable[[Arguments], None], *options: Option
) -> None:
    """Add the command that has the name and the docstring of the function `described_by`."""

    def command(**values: Any) -> None:
        for option in options:
            if option.kind == "path" or option == o.AMONG:
                values[option.name] = _from_home(values[option.name])
        args = checked(options, values)
        if threads := values.get(o.THREADS.name):
            # polars has one pool for the whole process, and reads its size when it is imported.
            os.environ["POLARS_MAX_THREADS"] = str(threads)
        run(args)

    command.__signature__ = Signature([*map(_parameter, options)])  # type: ignore[attr-defined]
    command.__annotations__ = {}
    # After \b, typer keeps a paragraph's lines as they are.
    help = (getdoc(described_by) or "").replace("Examples:", "\b\nExamples:")
    app.command(described_by.__name__, cls=command_class(options), help=help)(command)


def _from_home(path: Any) -> Any:
    """Windows' shells leave the ~ of a path, or of each of a list of them, to the program."""
    if isinstance(path, list):
        return list(map(_from_home, path))
    return type(path)(Path(path).expanduser()) if path and Path(path).parts[:1] == ("~",) else path


def _parameter(option: Option) -> Parameter:
    type: Any = Literal[option.choices] if option.choices else _TYPES.get(option.kind, str)
    if option.is_repeated:
        type = list[type]
    default = ... if option.is_required else option.default
    if option.is_argument:
        info = typer.Argument(default, metavar=option.metavar)
    else:
        flags = "/".join(filter(None, [option.flag, option.negative_flag]))
        info = typer.Option(default, flags, case_sensitive=False, **_TYPER_SETTINGS.get(option, {}))
    return Parameter(option.name, Parameter.KEYWORD_ONLY, default=info, annotation=type)


def _add_commands() -> None:
    """In the order in which the help lists them."""
    for workflow, options in workflows.OPTIONS.items():
        _add(workflow, workflow, *options)
    for question in QUESTIONS:
        ask = partial(questions.ask, question)
        _add(question.answer, ask, *question.options, o.DB, o.THREADS, o.FORMAT)
    for writer in WRITERS:
        _add(writer.answer, partial(questions.write, writer), *writer.options, o.DB, o.THREADS)


_add_commands()


def _print_version(asked: bool) -> None:
    if asked:
        print(f"imdb-centrality {__version__}")
        raise typer.Exit


@app.callback()
def _main(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Show the version and exit.")
    ] = False,
) -> None:
    """Who stood at the centre of the film world, and when.

    \b
    Examples:
      imdb-centrality demo                 a first report, on invented data
      imdb-centrality run                  the same on IMDb's dumps
      imdb-centrality actor "Kevin Bacon"  where he ranks, year by year
    """
