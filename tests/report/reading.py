"""Reading a report as its readers do."""

import re
from html import unescape
from xml.etree import ElementTree

from markdown_it import MarkdownIt

import imdb_centrality as ic
from tests import worlds


def rendered(report):
    return MarkdownIt().enable("table").render(report.read_text("utf-8"))


def prose(report):
    """The text that is shown, of either form."""
    html = rendered(report) if report.suffix == ".md" else report.read_text("utf-8")
    html = re.sub(r"<(script|style|svg)\b.*?</\1>|<!--.*?-->", "", html, flags=re.DOTALL)
    return unescape(re.sub(r"<[^>]*>", "", html))


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir()}


def texts(svg):
    return [node.text for node in ElementTree.parse(svg).iterfind(".//{*}text")]


def crowded(path, actors=400, films=500, years=25, seed=6):
    """A database of many actors, whose films are spread evenly over the years up to 2025."""
    casts = worlds.crowd(actors, films, seed)
    made = [2025 - film % years for film in range(films)]
    return ic.ingest(worlds.as_credits(casts, path, made))
