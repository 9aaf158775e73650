"""The patterns that take lists apart, against what Python wrote."""

import json
from contextlib import suppress

import polars as pl
from hypothesis import given, settings
from hypothesis import strategies as st

from imdb_centrality import CentralityError
from imdb_centrality.films.tables.lists import items
from tests.text.test_damage import damaged

texts = st.text("a'\"\\,:{}[] é\n\x7f😀", max_size=6)
objects = st.fixed_dictionaries(
    {"part": texts, "name": texts}, optional={"id": st.integers(0, 9), "more": st.just([1])}
)


def parsed(cells):
    return items(pl.Series(cells), lambda _, fault, __: CentralityError(fault))


@given(st.lists(texts | objects, min_size=1, max_size=4), st.sampled_from([repr, json.dumps]))
@settings(max_examples=50)
def test_what_was_written_is_read_back(cast, write):
    members = [member if isinstance(member, dict) else {"name": member} for member in cast]
    found = parsed([write(cast)]).to_dicts()
    assert [row["name"] for row in found] == [member["name"] for member in members]
    assert [row.get("id") and int(row["id"]) for row in found] == [m.get("id") for m in members]


@given(damaged(b"""[{'id': 1, 'name': "A O'B"}, 'C', null]"""))
@settings(max_examples=50)
def test_a_damaged_list_is_refused_or_has_no_more_people(content):
    with suppress(CentralityError):
        assert len(parsed([content.decode(errors="replace")])) <= 4
