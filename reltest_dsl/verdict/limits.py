"""Confidence limits in a requirement's measure."""

from collections.abc import Callable

from reltest_dsl.core.levels import LevelScale
from reltest_dsl.stats.confidence import Ending


def limits_of(
    ending: Ending,
    confidence: float,
    scale: LevelScale,
    in_requirement: Callable[[float], float] = float,
) -> tuple[float, tuple[float, float]]:
    """The one-sided limit on the bad side, and the two-sided interval."""
    tail = 1 - confidence
    levels = (ending.upper(tail), ending.upper(tail / 2), ending.lower(tail / 2))
    bound, *ends = (scale.value(in_requirement(level)) for level in levels)
    return bound, (min(ends), max(ends))
