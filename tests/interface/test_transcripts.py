"""What the manual promises, on invented data. `play.py` says when to record it again.

Left out, as no promise: times, counts of arcs, notes, the wording of errors, the report's prose.
"""

from pathlib import Path

import pytest

from tests.helpers import needs_posix
from tests.interface.play import play

TESTS = Path(__file__).resolve().parents[1]


@pytest.mark.filterwarnings("ignore:Note. conversions to backend graphs")
@pytest.mark.parametrize("name", ["interface/transcript.txt", "release_2/database.txt"])
@needs_posix("quoting and paths")
def test_every_output_is_the_recorded_one(name):
    assert play(TESTS / name) == (TESTS / name).read_text("utf-8")
