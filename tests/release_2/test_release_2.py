"""What release 2 did, on invented data, later releases must do. Never edit a recorded output.

These transcripts hold what release 2 added to release 1, and its answers from a database it wrote.
Left out, as no promise: times, counts of arcs, slopes, estimated ranks, notes, the wording of
errors, the report's prose, and the last bits of scores.
"""

from pathlib import Path

import pytest

from tests.transcripts import broken_steps, rounded, transcripts_in


@pytest.mark.filterwarnings("ignore:Note. conversions to backend graphs")
@pytest.mark.parametrize("transcript", transcripts_in(Path(__file__).parent), ids=lambda t: t.stem)
def test_it_does_what_release_2_did(transcript):
    broken = broken_steps(transcript, blur=rounded)
    assert not broken, broken
