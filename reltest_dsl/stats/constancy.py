"""Whether failures look as if they came at a constant rate. Each test is at the 1 % level."""

import math
from collections.abc import Sequence

import numpy as np

_FEWEST_FOR_TREND, _FEWEST_FOR_GAPS = 5, 8
_NORMAL_LIMIT = 2.5758
_STEPHENS_LIMIT = 1.308


def trend(failed_at: Sequence[float], total: float) -> float | None:
    """Laplace's score, if it is significant. Above 0, failures crowd towards the end."""
    # A failure that ends the log is where the log ends, not a sample within it.
    within = failed_at[:-1] if failed_at and failed_at[-1] >= total else failed_at
    if len(within) < _FEWEST_FOR_TREND or total <= 0:
        return None
    score = (float(np.mean(within)) / total - 0.5) * math.sqrt(12 * len(within))
    return score if abs(score) > _NORMAL_LIMIT else None


def gaps_are_not_exponential(failed_at: Sequence[float]) -> bool:
    """Lilliefors's test, with Stephens's (1974) correction for the size of the sample."""
    size = len(failed_at)
    if size < _FEWEST_FOR_GAPS or failed_at[-1] <= 0:
        return False
    gaps = np.sort(np.diff(failed_at, prepend=0.0))
    fitted, steps = -np.expm1(-gaps / gaps.mean()), np.arange(size + 1) / size
    distance = float(max((steps[1:] - fitted).max(), (fitted - steps[:-1]).max()))
    root = math.sqrt(size)
    return (distance - 0.2 / size) * (root + 0.26 + 0.5 / root) > _STEPHENS_LIMIT
