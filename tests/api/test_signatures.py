"""The API's handwritten signatures have what the tables of options and of questions have."""

import inspect
from dataclasses import fields
from typing import get_args, get_type_hints

import pytest

import imdb_centrality as ic
from imdb_centrality import options as o
from imdb_centrality.app.questions import QUESTIONS, WRITERS
from imdb_centrality.cli.app import app
from imdb_centrality.output.shell import shell_line
from imdb_centrality.store.view import View

OPTIONS = {
    **{getattr(ic.Database, q.name): q.options for q in (*QUESTIONS, *WRITERS)},
    ic.Database.serve: o.SERVE,
    ic.demo: o.DEMO,
    ic.fetch: o.FETCH,
    ic.ingest: o.INGEST,
    ic.run: o.RUN,
    ic.top_closeness: o.GRAPH,
}
REQUIRED = inspect.Parameter.empty


def as_in_python(options):
    """Each keyword with its default, by the rules that docs/api.md gives."""
    defaults = {
        option.name: REQUIRED if option.is_required else option.default for option in options
    }
    if all(option in options for option in o.K_OR_ALL):
        del defaults["all"]
        defaults["k"] = o.K.default
    if o.COLUMN["actor"] in options:
        for option in o.COLUMN.values():
            del defaults[option.name]
        defaults["columns"] = None
    return defaults


def keywords_of(function):
    """Those of a view have no default of their own: they are left to the table."""
    defaults = {}
    for name, parameter in inspect.signature(function).parameters.items():
        if parameter.kind is parameter.VAR_KEYWORD:
            view = get_type_hints(get_args(parameter.annotation)[0])
            defaults |= {option.name: option.default for option in o.VIEW if option.name in view}
            assert view.keys() <= defaults.keys()
        elif name not in ("self", "others", "progress"):
            defaults[name] = None if parameter.default == () else parameter.default
    return defaults


@pytest.mark.parametrize("function", OPTIONS, ids=lambda function: function.__name__)
def test_keywords_and_defaults(function):
    assert keywords_of(function) == as_in_python(OPTIONS[function])


def test_every_command_is_in_the_api():
    names = {function.__name__.replace("top_closeness", "graph") for function in OPTIONS}
    assert names == {command.name for command in app.registered_commands}


def test_a_view_has_a_field_and_a_description_for_each_option():
    assert {option.name for option in o.VIEW} <= {field.name for field in fields(View)}
    assert [option for option in o.VIEW if f" {option.name}: " not in ic.Database.__doc__] == []


def test_run_takes_ties_and_a_filter(credits_file):
    report = ic.run(credits_file, k=1, ties=True, roles="actor,actress,self")
    assert shell_line(["--roles", "actor,actress,self"]) in report.read_text("utf-8")


def test_a_choice_is_taken_in_any_case_everywhere(db):
    edges = [(1, 2), (2, 3)]
    typed, usual = {"measure": "Harmonic", "method": "BFSCut"}, {"measure": "harmonic"}
    assert ic.top_closeness(edges, **typed).equals(ic.top_closeness(edges, **usual))
    assert db.top(**typed).equals(db.top(**usual))


@pytest.mark.parametrize("keyword", ["among", "windw"])
def test_a_keyword_that_a_question_lacks_is_a_type_error(db, keyword):
    with pytest.raises(TypeError, match=keyword):
        db.why("NA", **{keyword: None})
