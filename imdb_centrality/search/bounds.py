"""Ceilings: upper bounds on a source's score.

All of them follow from one identity for each measure. With ball(j) the number of nodes within
distance j, and r the reach,

    farness       = sum over j >= 0 of (r - ball(j)),
    sum of 1 / d  = sum over j >= 1 of (ball(j) - 1) / (j (j + 1)).

No ball exceeds r, and either score can only rise with each ball. So the first few balls, or any
overestimates of them, with r in place of all the others, bound the score from above.
"""

import numpy as np

from imdb_centrality.compiler.jit import inline

# Ceilings are raised by far more than any rounding error, so `ceiling < threshold` in floats
# proves that a source is strictly worse. Near ties survive, to be settled in integers.
SAFETY = 1 + 1e-11
_FOR_EACH_TERM = 1e-15


@inline
def term(harmonic: bool, level: int, ball: int) -> float:
    """What the ball of radius `level`, which is at least 1, adds to `inside`."""
    return (ball - 1) / (level * (level + 1.0)) if harmonic else float(ball - 1)


@inline
def ceiling(harmonic: bool, alpha: int, omega: int, terms: int, inside: float) -> float:
    """The most that a source can score if it reaches between `alpha` and `omega` nodes.

    `inside` is at least the sum of the terms for radii below `terms`. For closeness that makes
    f >= terms (r - 1) - inside, and the score is greatest at an end of the range of r (the paper's
    Lemma 2).
    """
    if omega == 1:
        return 0.0
    safety = SAFETY + terms * _FOR_EACH_TERM
    fewest, most = float(alpha - 1), float(omega - 1)
    if harmonic:
        return safety * (inside + most / terms)
    least_farness = terms * fewest - inside
    if least_farness <= 0:
        return np.inf
    return safety * max(fewest * fewest / least_farness, most * most / (terms * most - inside))
