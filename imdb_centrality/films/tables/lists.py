"""Cells that hold a list of names, or of objects with a name, as JSON, Python, numpy or R write it.

Regular expressions parse the flat lists, which are nearly all. Any other cell goes through Python's
own parsers, and is then rewritten as a flat list or refused. No cell is ever evaluated.
"""

import ast
import json
import re
import warnings
from collections.abc import Callable
from typing import Any

import polars as pl

from imdb_centrality import options as o
from imdb_centrality.errors import CentralityError
from imdb_centrality.output.message import Message, Text
from imdb_centrality.text.dialect import heading_key
from imdb_centrality.text.values import TOO_DEEP, json_text

_STRING = r"""(?:"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*')"""
_VALUE = rf"(?:{_STRING}|-?[0-9][0-9.eE+-]*|null|None|NaN|nan|NA|true|True|false|False)"
_PAIR = rf"\s*{_STRING}\s*:\s*{_VALUE}\s*"
_OBJECT = rf"\{{{_PAIR}(?:,{_PAIR})*\}}"
_ITEM = rf"(?:{_OBJECT}|{_VALUE})"
_FLAT = rf"^\s*(?:c?\(|[\[{{])\s*(?:{_ITEM}(?:\s*,\s*|\s+))*(?:{_ITEM}\s*)?[)\]}}]\s*$"
_OPENS = r"""^\s*(?:(?:c?\(|[\[{])\s*(?:["'\[\]{]|\d+\s*[,\]])|\[\s*(?:null|None|NaN|nan)\b)"""
_KEY_OF_TEXT = r"""((["'])[\w ]+\2)\s*:\s*["']"""
_KEY_OF_NAME = r"""((["'])(?i:(?!char|role|job|as\b))[\w ]+\2)\s*:\s*["'][^\W\d]+ [^\W\d]"""
_KEYS = {
    "name": "name actorname personname primaryname fullname actor person nome nombre nom naam",
    "id": "personid actorid nconst id imdbid",
    "role": "category job role",
}

# The error for a cell, given its row, its fault, and any SQL on `cell` that would put it right.
CellRefusal = Callable[[int, Text, str], CentralityError]


def looks_like_list(cells: pl.Series) -> pl.Series:
    return cells.str.contains(_OPENS).fill_null(False)


def is_flat(cells: pl.Series) -> pl.Series:
    """Whether each is a complete list of plain values, or of objects with plain values."""
    return _in_parallel(cells, pl.first().str.contains(_FLAT))


def only(cells: pl.Series, wanted: pl.Series) -> pl.Series:
    """The wanted cells, with null for the others so that each keeps its row."""
    return pl.select(pl.when(wanted).then(cells)).to_series()


def items(cells: pl.Series, refusal: CellRefusal | None) -> pl.DataFrame:
    """One row is an item: the `row` of its cell and its `name`; `id` and `role` if any has one.

    With no `refusal`, the cells must all be flat.
    """
    odd = (~is_flat(cells)).arg_true()
    if refusal and len(odd):
        cells = cells.clone().scatter(odd, [_flattened(cells[n], n, refusal) for n in odd])
    tokens = _in_parallel(cells, pl.first().str.extract_all(_ITEM)).to_frame("token")
    tokens = tokens.with_row_index("row").explode("token").drop_nulls()
    distinct = tokens["token"].unique()
    is_object = distinct.str.starts_with("{")
    objects, plain = distinct.filter(is_object), distinct.filter(~is_object)
    ids = plain.str.extract(r"^(\d+)$")
    of_plain = pl.DataFrame({"token": plain, "name": only(plain, ids.is_null()), "id": ids})
    of_objects = pl.DataFrame({"token": objects, **{f: _field(objects, _KEYS[f]) for f in _KEYS}})
    parsed = pl.concat([of_plain, of_objects], how="diagonal")
    if refusal and len(objects) and not parsed["name"].count():
        row, token = tokens.filter(pl.col("token").str.starts_with("{")).row(0)
        # With ids, the names may be in another table, unless some key here seems to have them.
        key = re.search(_KEY_OF_NAME if parsed["id"].count() else _KEY_OF_TEXT, token)
        if key or not parsed["id"].count():
            renamed = f"replace(cell, $${key[1]}$$, $${key[2]}name{key[2]}$$)" if key else ""
            raise refusal(row, 'holds objects with no "name". Rename the key that has it.', renamed)
    fields = [field for field in _KEYS if field == "name" or parsed[field].count()]
    parsed = parsed.select("token", *(_unquoted(parsed[field]) for field in fields))
    joined = tokens.lazy().join(parsed.lazy(), on="token", maintain_order="left")
    return joined.drop("token").collect(engine="streaming")


def _in_parallel(cells: pl.Series, work: pl.Expr) -> pl.Series:
    return cells.to_frame().lazy().select(work).collect(engine="streaming").to_series()


def _field(objects: pl.Series, keys: str) -> pl.Series:
    """The value under the first of these keys that an object has."""
    values = pl.repeat(None, len(objects), dtype=pl.String, eager=True)
    for key in keys.split():
        label = rf"""["'](?i:{"[_ ]?".join(key)})["']\s*:"""
        if values.has_nulls() and objects.str.contains(label).any():
            value = pl.first().str.extract(rf"^\{{(?:{_PAIR},)*?\s*{label}\s*({_VALUE})")
            values = values.fill_null(_in_parallel(objects, value))
    return values


def _unquoted(tokens: pl.Series) -> pl.Series:
    texts = tokens.str.slice(1).str.head(-1)
    numbers = only(tokens, tokens.str.contains(r"^-?\d")).str.strip_suffix(".0")
    texts = texts.zip_with(tokens.str.contains("^[\"']"), numbers)
    escaped = tokens.str.contains("\\", literal=True).arg_true()
    return texts.scatter(escaped, pl.Series(map(_unescaped, tokens[escaped]), dtype=pl.String))


def _unescaped(token: str) -> str:
    try:
        return str(_parsed(token)).encode().decode()  # Half a character cannot be encoded.
    except (ValueError, SyntaxError):  # No escape after all, but a backslash in a name.
        return token[1:-1]


def _parsed(text: str) -> Any:
    try:
        return json.loads(text, strict=False)
    except ValueError:
        with warnings.catch_warnings(action="ignore"):
            return ast.literal_eval(text.strip())


def _flattened(cell: str, row: int, refusal: CellRefusal) -> str:
    try:
        value = _parsed(cell)
        json_text(value)  # It raises if the value is nested too deeply.
        members = value if isinstance(value, list | tuple) else [value]
        return json.dumps([_flat(member) for member in members], default=str)
    except (RecursionError, MemoryError, ValueError, SyntaxError, TypeError) as error:
        is_deep = isinstance(error, RecursionError | MemoryError) or "too many nested" in str(error)
        cause = TOO_DEEP if is_deep else "it is cut short or damaged"
        fault = f"is no list of names, or of objects with a name: {cause}. Mend it; or, if the "
        advice = Message("cells are plain text, give {}.", o.CAST_SEPARATOR)
        raise refusal(row, fault + advice, "") from error


def _flat(member: Any) -> Any:
    """A name, or an object's plain values. Those of a nested person override the outer ones."""
    if isinstance(member, list | tuple | set):
        raise TypeError
    if not isinstance(member, dict):
        return member
    inner = [v for k, v in member.items() if heading_key(str(k)) in _KEYS["name"].split()]
    pairs = member | next((value for value in inner if isinstance(value, dict)), {})
    return {str(k): v for k, v in pairs.items() if isinstance(v, str | int | float)} or None
