"""A document as HTML. It reads whole without its script, which only adds the explorer.

Its policy lets the browser run that one script, and fetch nothing.
"""

import hashlib
from base64 import b64encode
from importlib.resources import files
from typing import Any

from jinja2 import Environment, StrictUndefined
from markupsafe import Markup

from imdb_centrality.output.escape import plain
from imdb_centrality.report import document as d
from imdb_centrality.report.figures import canvas
from imdb_centrality.report.findings import default_followed, headline
from imdb_centrality.report.model import Study
from imdb_centrality.report.words import Words, dashed

_TAGS = {"a": '<a href="{address}">{text}</a>', "br": "<br>"}


def as_page(document: d.Document, study: Study, words: Words) -> str:
    jinja = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    jinja.policies["json.dumps_kwargs"] = {"ensure_ascii": False, "separators": (",", ":")}
    jinja.filters |= {
        "inline": inline,
        "kind": lambda block: type(block).__name__,
        "drawn": canvas.as_element,
    }
    script = common_script() + _asset("names.js") + _asset("explorer.js")
    return jinja.from_string(_asset("page.html")).render(
        document=document,
        widths=(canvas.WIDE, canvas.NARROW),
        style=Markup(style_sheet() + _asset("explorer.css")),
        script=Markup(script),
        script_hash=Markup(b64encode(hashlib.sha256(script.encode()).digest()).decode()),
        data=_data(study, words),
        words=words,
        version=study.recipe.version,
    )


def style_sheet() -> str:
    """The styles of text, tables and figures, which the server's pages have too."""
    return _asset("page.css") + canvas.style_sheet()


def common_script() -> str:
    """What the explorer and the server's pages both need."""
    return _asset("common.js")


def _asset(name: str) -> str:
    return files(__package__).joinpath(f"assets/{name}").read_text("utf-8")


def inline(text: d.Text) -> Markup:
    return Markup().join(plain(run) if isinstance(run, str) else _span(run) for run in d.runs(text))


def _span(span: d.Span) -> Markup:
    tag = Markup(_TAGS.get(span.style, "<{style}>{text}</{style}>"))
    return tag.format(style=span.style, address=span.address, text=inline(span.text))


def _data(study: Study, words: Words) -> dict[str, Any]:
    """What the explorer shows. A row is a person's number, rank, score and move.

    `others` has the further ranks, which are in no row, of people whom the report names. Each is a
    person's number, the snapshot's position, the rank, and whether it is an estimate.
    """
    named = {**words.named}
    numbers: dict[str, int] = {}
    snapshots = []
    for old, new in zip([None, *study.snapshots], study.snapshots, strict=False):
        rows = [
            [
                numbers.setdefault(entry.id, len(numbers)),
                entry.rank,
                round(entry.score, 4),
                words.mark(study.rank_in(entry.id, old), entry.rank) if old else "",
            ]
            for entry in new.ranking[: study.depth]
        ]
        caption = f"{dashed(study.view.describe(new.year))}: {new.ranked:,} ranked"
        tied = len(new.ranking) - len(rows)
        snapshots.append({"year": new.year, "caption": plain(caption), "rows": rows, "tied": tied})
    others = []
    for at, snapshot in enumerate(study.snapshots):
        listed = {entry.id for entry in snapshot.ranking[: study.depth]}
        known = {id: (rank, False) for id, rank in snapshot.ranks.items() if id in named}
        for person in study.profiles:
            for row in person.rows:
                if row["year"] == snapshot.year:
                    known[person.id] = row["rank"], not row["rank_exact"]
        others += [
            [numbers.setdefault(id, len(numbers)), at, *known[id]]
            for id in known
            if id not in listed
        ]
    for id in named:
        numbers.setdefault(id, len(numbers))
    return {
        "others": others,
        "followed": [numbers[person.id] for person in study.profiles],
        "start": {
            "year": headline(study).year,
            "people": [numbers[id] for id in default_followed(study)],
        },
        "depth": study.depth,
        "scope": words.explored,
        "measure": words.measure.capitalize(),
        "colours": canvas.COLOURS,
        "names": [words.label(id) for id in numbers],
        "snapshots": snapshots,
    }
