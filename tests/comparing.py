"""Whether today's output keeps the promise of an output that a release recorded.

Rows may gain columns after their last. Everything else must stay: the names, order and types of the
recorded columns, every value, the number of rows and the exit code. A table for the terminal may
also change its caption, its headings and its spacing.
"""

import ast
import csv
import io
import json
import re

_EXIT_CODE = re.compile(r"(.*?)(\[exit \d+\])?", re.DOTALL)
_RULE = re.compile(r"-+(  -+)*")


def keeps(step, then, now):
    """Whether `now` keeps `then`, where both are outputs of one step of a transcript."""
    if now == then:
        return True
    (then, code_then), (now, code_now) = (_EXIT_CODE.fullmatch(t).groups() for t in (then, now))
    if code_then != code_now:
        return False
    if step.startswith("$ imdb-centrality demo") and _tables(then):  # Names decide where it wraps.
        return _demo_figures(now) == _demo_figures(then)
    if step.startswith("$ imdb-centrality run") and _tables(then):  # Frozen line for line.
        return False
    for read in [_frame, _schema] if step.startswith(">>>") else [_json, _markdown, _table, _csv]:
        if recorded := read(then):
            return _extends(read(now), recorded)
    return False


def _extends(rows, recorded):
    """Whether `rows` are the recorded ones, perhaps with further columns. Headings come first."""
    if not rows:
        return False
    width = len(recorded[0])
    return (rows if len(rows[0]) == width else [row[:width] for row in rows]) == recorded


def _demo_figures(text):
    return text[:4], sorted(re.findall(r"\(new\)|[-+]?\d+", text))


# Each reader returns the headings and then the rows, as lists, or None for text of another format.


def _json(text):
    try:
        rows = json.loads(text)
        # As text, so that 1, 1.0 and true differ.
        return [list(rows[0]), *([*map(repr, row.items())] for row in rows)]
    except (ValueError, LookupError, TypeError, AttributeError):
        return None


def _markdown(text):
    lines = text.splitlines()
    if not all(line.startswith("|") and line.endswith("|") for line in lines):
        return None
    return [re.findall(r"((?:\\.|[^\\|])*)\|", line[1:]) for line in lines]


def _csv(text):
    if not re.fullmatch(r"\w+(,\w+)+", text.partition("\n")[0]):
        return None
    return list(csv.reader(io.StringIO(text)))


def _table(text):
    tables = _tables(text)
    if not tables:
        return None
    headings, *rows = tables[0]
    if not all(heading.isdigit() for heading in headings):
        return [[""] * len(headings), *rows, *(row for table in tables[1:] for row in table)]
    # Years stand side by side, and wrap. A further year is a change, so all are taken as one cell.
    years = [[*filter(None, column)] for table in tables for column in zip(*table, strict=True)]
    return [[years]]


def _tables(text):
    """The headings and rows of each table. Cells are found by position, as some are empty."""
    tables = []
    for block in text.split("\n\n"):
        lines = block.splitlines()
        rules = [place for place, line in enumerate(lines) if place and _RULE.fullmatch(line)]
        if not rules:
            return None
        rule = lines.pop(rules[0])
        starts = [dashes.start() for dashes in re.finditer("-+", rule)]
        spans = list(map(slice, starts, [*starts[1:], None]))
        tables.append([[line[span].strip() for span in spans] for line in lines[rules[0] - 1 :]])
    return tables


def _frame(text):
    """A frame is recorded as the dict of its schema, and then a tuple for each row."""
    match _expressions(text):
        case [ast.Dict(names, types), *rows] if _are_types(types) and all(
            isinstance(row, ast.Tuple) for row in rows
        ):
            headings = list(zip(_sources(names), _sources(types), strict=True))
            return [headings, *(_sources(row.elts) for row in rows)]
    return None


def _schema(text):
    match _expressions(text):
        case [ast.Call(ast.Name("Schema"), [ast.List(columns)])]:
            return [_sources(columns)]
    return None


def _expressions(text):
    try:
        return [ast.parse(line, mode="eval").body for line in text.splitlines()]
    except SyntaxError:
        return None


def _are_types(nodes):
    """Whether these are names of types, as `Int64` and `List(String)` are, and not values."""
    return bool(nodes) and all(isinstance(node, ast.Name | ast.Call) for node in nodes)


def _sources(nodes):
    return list(map(ast.unparse, nodes))
