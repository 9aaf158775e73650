import pickle

import pytest

from imdb_centrality import CentralityError
from imdb_centrality.output.advice import command, for_python, typed


@pytest.mark.parametrize(
    ("message", "in_python"),
    [
        ("Add --replace, or give --db.", "Add `replace=True`, or give `db`."),
        ("--from is after --to", "`start` is after `end`"),
        ("Give --no-header (or --encoding).", "Give `header=False` (or `encoding`)."),
        ("Try `-k 10`.", "Try `k=10`."),
        (typed("--cast-separator", ","), '`cast_separator=","`'),
        (typed("--title-id-column", ""), '`columns={"title_id": ""}`'),
        (typed("--among", "FILE", "--exact"), "`among=FILE, exact=True`"),
        (command("study", "--from", 1950, "--db", "a b"), "`study(start=1950)`"),
        (command("ingest", "it's `x`", "--db=a"), '`ingest("it\'s `x`", db="a")`'),
    ],
)
def test_python_is_told_of_keywords_and_calls(message, in_python):
    error = pickle.loads(pickle.dumps(CentralityError(message)))
    assert (str(error), error.message) == (in_python, message)


@pytest.mark.parametrize(
    "text", ["'--from' is nobody", "in a/--db", "--old.csv", "`--a 'b`", "a--b"]
)
def test_names_that_look_like_flags_are_left_alone(text):
    assert for_python(text) == text
