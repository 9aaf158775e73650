"""A document as GitHub's Markdown."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from html import escape

from imdb_centrality.output.escape import markdown, markdown_opening
from imdb_centrality.output.formats import markdown_table
from imdb_centrality.report import document as d

_MARKS = {"strong": "**{}**", "em": "*{}*", "small": "{}", "br": "<br>"}


def as_markdown(document: d.Document) -> str:
    blocks = [_contents(document) if isinstance(b, d.Contents) else b for b in document.blocks]
    return "\n\n".join([f"# {markdown(document.title)}", *_blocks(blocks)]) + "\n"


def _contents(document: d.Document) -> d.Bullets:
    """Links to the anchors that GitHub makes: words joined by hyphens, and numbered if repeated."""
    made: Counter[str] = Counter()
    links = []
    for text in [document.title, *(heading.text for heading in document.headings)]:
        anchor = re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-")
        links.append(d.link(text, f"#{anchor}-{made[anchor]}" if made[anchor] else f"#{anchor}"))
        made[anchor] += 1
    return d.Bullets(links[1:])


def _blocks(blocks: Iterable[d.Block]) -> Iterator[str]:
    for block in blocks:
        match block:
            case d.Heading(text):
                yield f"## {markdown(text)}"
            case d.Paragraph(text) | d.Explorer(text):
                yield _line(text)
            case d.Aside(text):
                yield f"> {_line(text)}"
            case d.Bullets(items):
                yield "\n".join(f"- {_line(item)}" for item in items)
            case d.Table(_, header, rows, right):
                cells = (list(map(_inline, row)) for row in rows)
                yield "\n".join(markdown_table(list(map(_inline, header)), cells, right))
            case d.Figure(file, chart, shown=True):
                yield f"![{markdown(chart.title)}]({file})"
            case d.Details(summary, inner):
                yield f"<details><summary>{escape(summary)}</summary>"
                yield from _blocks(inner)
                yield "</details>"
            case d.ShellLines(_, lines):
                yield "\n".join(f"    {line}" for line in lines)


def _line(text: d.Text) -> str:
    return markdown_opening(_inline(text).lstrip())


def _inline(text: d.Text) -> str:
    return "".join(markdown(run) if isinstance(run, str) else _span(run) for run in d.runs(text))


def _span(span: d.Span) -> str:
    if span.style != "a":
        return _MARKS[span.style].format(_inline(span.text).strip())
    bare = span.text == span.address and "://" in span.address
    return span.address if bare else f"[{_inline(span.text)}]({span.address})"
