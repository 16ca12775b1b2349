"""Tune two knobs until both true risks meet their limits.

Knob 0 lowers the producer's risk and knob 1 the consumer's; each raises the other risk a little.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from reltest_dsl.stats.process import Floats
from reltest_dsl.stats.search import root

Excesses = Callable[[Floats], tuple[float, float]]

_MOST_STEPS = 30


@dataclass(frozen=True)
class Knobs:
    """The box to search, the smallest change that shows, and the largest step to trust."""

    low: Floats
    high: Floats
    probe: float
    stride: float


@dataclass(frozen=True)
class Balance:
    """Where the search ended. `slopes` is the Jacobian there, to start a nearby search."""

    at: Floats
    excess: Floats
    slopes: Floats | None
    settled: bool


def newton(
    excesses: Excesses, knobs: Knobs, start: Floats, tolerance: float, slopes: Floats | None = None
) -> Balance:
    """Broyden's method within the box; a knob that presses on its end stays there."""

    def pending(at: Floats, excess: Floats) -> Floats:
        stuck = np.where(excess < 0, at <= knobs.low, at >= knobs.high)
        return np.where(stuck, 0.0, excess)

    at = np.clip(start, knobs.low, knobs.high)
    excess = np.array(excesses(at))
    for _ in range(_MOST_STEPS):
        miss = pending(at, excess)
        if np.abs(miss).max() <= tolerance:
            return Balance(at, excess, slopes, True)
        fresh = slopes is None
        if slopes is None:
            slopes = _jacobian(excesses, at, excess, knobs.probe)
        free = miss != 0
        step = -np.linalg.lstsq(slopes * np.outer(free, free), miss, rcond=1e-9)[0]
        step *= knobs.stride / max(np.abs(step).max(), knobs.stride)
        for share in (1.0, 0.3, 0.08) if fresh else (1.0,):
            tried = np.clip(at + share * step, knobs.low, knobs.high)
            found = np.array(excesses(tried))
            if np.hypot(*pending(tried, found)) < 0.99 * np.hypot(*miss):
                moved = tried - at
                slopes = slopes + np.outer(found - excess - slopes @ moved, moved) / (moved @ moved)
                at, excess = tried, found
                break
        else:
            if fresh:
                break
            slopes = None
    return Balance(at, excess, slopes, False)


def _jacobian(excesses: Excesses, at: Floats, excess: Floats, probe: float) -> Floats:
    columns = [np.array(excesses(at + probe * axis)) - excess for axis in np.eye(2)]
    return np.asarray(np.column_stack(columns) / probe)


def bracket(excesses: Excesses, knobs: Knobs, start: Floats, tolerance: float) -> Balance:
    """Slower than `newton` but sure: bracket the knobs' sum, and for each sum their difference."""
    tilt = float(start[1] - start[0]) / 2
    reach = float((knobs.high - knobs.low).max())

    def point(mean: float, tilt: float) -> Floats:
        return np.clip([mean - tilt, mean + tilt], knobs.low, knobs.high)

    def slack(mean: float) -> float:
        """Minus the excess where both are equal; across a jump, that of the mixed test."""
        nonlocal tilt
        sides: dict[bool, tuple[float, float]] = {}

        def lean(tried: float) -> float:
            producer, consumer = excesses(point(mean, tried))
            sides[producer > consumer] = (producer - consumer, (producer + consumer) / 2)
            return producer - consumer

        tilt = root(lean, tilt, -reach, reach, knobs.stride / 10, tolerance / 10)
        leans, means = zip(*sorted(sides.values()), strict=True)
        return -float(np.interp(0.0, leans, means))

    low, high = float(knobs.low.min()), float(knobs.high.max())
    mean = root(slack, float(start.mean()), low, high, knobs.stride / 3, tolerance)
    slack(mean)
    at = point(mean, tilt)
    return Balance(at, np.array(excesses(at)), None, low < mean < high)
