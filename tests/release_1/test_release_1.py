"""What release 1 did, on invented data, later releases must do. Never edit a recorded output.

Left out, as no promise: times, counts of arcs, notes, the report's prose, and the demo's names.
"""

import re

import pytest

from tests.release_1.transcript import TRANSCRIPTS, play, steps


def promised(step, output):
    """All of the output, but for a table: its cells. Headings and captions may change."""
    lines = output.splitlines()
    rules = [place for place, line in enumerate(lines) if re.fullmatch(r"-+(  -+)*", line)]
    if step.startswith("$ imdb-centrality demo") and rules:  # Names decide where it wraps.
        return output[:4], sorted(re.findall(r"\(new\)|[-+]?\d+", output))
    if step.startswith("$ imdb-centrality run") or not rules:
        return lines
    return [
        re.split(r"  +", line.strip())
        for place, line in enumerate(lines)
        if place > rules[0] and line and not {place, place + 1} & {*rules}
    ]


@pytest.mark.parametrize("transcript", TRANSCRIPTS, ids=lambda transcript: transcript.stem)
def test_it_does_what_release_1_did(transcript):
    broken = [
        f"{step}\n--- release 1\n{then}\n--- now\n{now}"
        for (step, then), (_, now) in zip(steps(transcript), play(transcript), strict=True)
        if promised(step, now) != promised(step, then)
    ]
    assert not broken, "\n\n".join(broken)
