"""JSON and JSON Lines as a table: one object a row, however the objects are wrapped."""

import json
import re
from collections.abc import Iterator
from itertools import chain, islice
from typing import Any

from imdb_centrality import options as o
from imdb_centrality.errors import CentralityError
from imdb_centrality.output.message import Message
from imdb_centrality.progress import Advance
from imdb_centrality.text.file import TextFile

OPENS_AS_JSON = re.compile(r'\s*(\[\s*[\[\]{"]|\{\s*["}])')
_MAX_KEYS = 1000
_FORM = "It should have one object a row, with the same keys in each."
# An object with such a key is a row itself, and no wrapper of rows.
_OWN_KEY = re.compile(r"(?i)(?:\w*[_ ])?(?:id|title|name|year|cast|actors?|stars)")
_SPACE = re.compile(r"[\s\x1e]*")


def json_records(file: TextFile, advance: Advance) -> tuple[list[str], list[dict[str, Any]]]:
    """All keys, and the rows. An inner object that has a name, say, gives `outer.inner`."""
    documents = _documents(file, advance)
    first = list(islice(documents, 2))
    rows = (row for part in chain(first, documents) for row in _rows(part, alone=len(first) == 1))
    keys: dict[str, Any] = {}
    records = []
    for number, row in enumerate(rows, 1):
        if not isinstance(row, dict):
            raise CentralityError(f"{file.path} is JSON, but item {number:,} is no object. {_FORM}")
        records.append(dict(_flat(row)) if dict in map(type, row.values()) else row)
        keys |= records[-1]
        if len(keys) > _MAX_KEYS:
            raise CentralityError(
                f"{file.path} has more keys than the limit of {_MAX_KEYS:,}. {_FORM}"
            )
    return [*keys], records


def _documents(file: TextFile, advance: Advance) -> Iterator[Any]:
    text, decoder, position = file.document(advance), json.JSONDecoder(strict=False), 0
    while (space := _SPACE.match(text, position)) and space.end() < len(text):
        try:
            document, position = decoder.raw_decode(text, space.end())
        except json.JSONDecodeError as error:
            cause = f"at character {error.colno:,}. Mend it, or get a new copy"
            if error.pos >= len(text) or error.msg.startswith("Unterminated"):
                cause = "as it is cut short. Get a new copy"
            advice = Message("If it is a table of another kind, give {}.", o.LAYOUT.of("table"))
            line = min(error.lineno, text.count("\n"))
            raise file.error(line, f"not valid JSON, {cause}. " + advice) from error
        except ValueError as error:
            fault = "the JSON that starts here has a number with too many digits. Put it in quotes."
            raise file.error(text.count("\n", 0, space.end()) + 1, fault) from error
        yield document


def _rows(document: Any, *, alone: bool) -> list[Any]:
    """The rows of a list, of an object that wraps or indexes them, or of what pandas writes."""
    if not isinstance(document, dict):
        return document if isinstance(document, list) else [document]
    values, names, data = [*document.values()], document.get("columns"), document.get("data")
    if isinstance(names, list) and _is_list_of(data, list):
        return [dict(zip(map(str, names), row, strict=False)) for row in document["data"]]
    lists = [value for value in values if _is_list_of(value, dict)]
    if len(lists) == 1 and not any(map(_OWN_KEY.fullmatch, document)):
        return list(lists[0])
    if alone and _is_list_of(values, list) and len({*map(len, values)}) == 1:
        return [dict(zip(document, row, strict=True)) for row in zip(*values, strict=True)]
    if alone and _is_list_of(values, dict):
        if not any(map(_OWN_KEY.fullmatch, document)) or any(map(_OWN_KEY.fullmatch, values[0])):
            return [{"key": key, **row} for key, row in document.items()]
        return [{key: document[key].get(index) for key in document} for index in values[0]]
    return [document]


def _is_list_of(values: Any, kind: type) -> bool:
    return isinstance(values, list) and {*map(type, values)} == {kind}


def _flat(record: dict[str, Any]) -> Iterator[tuple[str, Any]]:
    for key, value in record.items():
        if isinstance(value, dict) and len(value) == 1 and min(value).startswith("$"):
            yield key, value[min(value)]  # MongoDB's way to give a value's type.
        elif isinstance(value, dict) and any(map(_OWN_KEY.fullmatch, value)):
            yield from ((f"{key}.{inner}", item) for inner, item in value.items())
        else:
            yield key, value
