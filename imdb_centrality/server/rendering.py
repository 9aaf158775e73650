"""The templates, with the figures and words that they may use."""

from functools import cache
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from imdb_centrality import options as o
from imdb_centrality.app.path import MAX_LINKS
from imdb_centrality.app.years import usual_step
from imdb_centrality.films.options import three_genres_caveat
from imdb_centrality.output.escape import plain
from imdb_centrality.output.message import Part, Text, spelled
from imdb_centrality.output.words import counted, large, listed_years, ordinal
from imdb_centrality.report import words
from imdb_centrality.report.figures import canvas
from imdb_centrality.report.model import is_imdb_dumps, is_imdbs
from imdb_centrality.report.page import inline
from imdb_centrality.server import figures
from imdb_centrality.server.jobs import Job
from imdb_centrality.server.parameters import MOST_K, MOST_PEOPLE, part_for_visitors
from imdb_centrality.store.people import who_of


def render(template: str, values: dict[str, Any]) -> str:
    return _environment().get_template(f"{template}.html").render(values)


@cache
def _environment() -> Environment:
    jinja = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    jinja.globals |= {
        "figures": figures,
        "widths": (canvas.WIDE, canvas.NARROW),
        "is_imdbs": is_imdbs,
        "who_of": who_of,
        "view_parameters": [option.parameter for option in o.VIEW],
        "film_parameters": [option.parameter for option in o.VIEW_OF_FILMS],
        "most_people": MOST_PEOPLE,
        "most_listed": MOST_K,
        "job": Job,
        "most_links": MAX_LINKS,
        "words": words,
        "three_genres_caveat": three_genres_caveat,
        "usual_step": usual_step,
        "is_imdb_dumps": is_imdb_dumps,
    }
    named = counted, listed_years, ordinal, plain, words.dashed, words.rank_cell, words.span
    jinja.filters |= {function.__name__: function for function in named}
    jinja.filters |= {
        "drawn": canvas.as_element,
        "inline": inline,
        "message": message_as_html,
        "number": large,
        "rank_in_words": _rank_in_words,
    }
    return jinja


def _rank_in_words(row: dict[str, Any]) -> str:
    """For a row of `actor`. An estimate is given to three digits."""
    if row["rank_exact"]:
        return ordinal(row["rank"])
    return f"about {ordinal(min(round(row['rank'], 3 - len(str(row['rank']))), row['actors']))}"


def message_as_html(message: Text, field: str = "") -> Markup:
    """Options and commands are set as code, but for that of the `field` beside the message."""

    def as_code(part: Part) -> str:
        if isinstance(part, o.Option) and part.parameter == field:
            return "This"
        return Markup("<code>{}</code>").format(part_for_visitors(part))

    return Markup(spelled(message, as_code, escape))
