"""What release 1 did, on invented data, later releases must do. Never edit a recorded output.

Left out, as no promise: times, counts of arcs, notes, the report's prose, and the demo's names.
"""

from pathlib import Path

import pytest

from tests.transcripts import broken_steps, transcripts_in


@pytest.mark.parametrize("transcript", transcripts_in(Path(__file__).parent), ids=lambda t: t.stem)
def test_it_does_what_release_1_did(transcript):
    broken = broken_steps(transcript)
    assert not broken, broken
