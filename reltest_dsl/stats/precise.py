"""A second evaluator, in mpmath, that shares no arithmetic with the first.

The chance of accepting with k failures is V(k) times the weight of one such path, where V(k)
measures the failure times t₁ < … < t_k with reject[i] < tᵢ ≤ accept[i − 1]. Inclusion and
exclusion over runs of times out of order gives (Steck's determinant, as a recurrence)

    V(n) = Σⱼ (−1)^(n−j−1) · V(j) · run(accept[j] − reject[n], n − j),

with run(x, m) = xᵐ/m! under a constant rate and C(x + m − 1, m) for trials.
"""

import math
from bisect import bisect_right
from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache
from typing import Any

import mpmath

from reltest_dsl.stats.boundary import Boundary
from reltest_dsl.stats.evaluate import endings
from reltest_dsl.stats.rounding import exact

DIGITS = 60


def acceptance(
    boundary: Boundary, level: Fraction, stop: Callable[[], None] = lambda: None
) -> Fraction:
    """The chance of acceptance, to some 50 decimal places if the boundary is closed."""
    if boundary.open_lines is not None:
        reached = endings(boundary, float(level)).accepted.nonzero()[0]
        boundary = boundary.first(int(reached.max(initial=0)) + 1)
    mp, volumes = _volumes(boundary, stop)
    rate = _number(mp, level)
    odds, hazard = (rate / (1 - rate), -mp.log1p(-rate)) if boundary.whole else (rate, rate)
    survival = {at: mp.exp(-hazard * _number(mp, exact(at))) for at in set(boundary.accept)}
    total, power = mp.zero, mp.one
    for volume, at in zip(volumes, boundary.accept, strict=True):
        total += volume * power * survival[at]
        power *= odds
    return Fraction(int(mp.nint(total * 10**DIGITS)), 10**DIGITS)


@lru_cache(maxsize=2)
def _volumes(boundary: Boundary, stop: Callable[[], None]) -> tuple[Any, list[Any]]:
    mp = mpmath.mp.clone()
    mp.dps = DIGITS + 10
    volumes = [mp.one]
    if boundary.is_simple:
        length = _number(mp, exact(boundary.length))
        for k in range(1, boundary.count):
            volumes.append(volumes[-1] * (length - (k - 1) * boundary.whole) / k)
        return mp, volumes

    earliest = [max(at, 0.0) for at in boundary.reject]
    firsts = [bisect_right(boundary.accept, at) for at in earliest]
    # The alternating sum loses less than one digit for each count in the band.
    mp.dps += max(n - first for n, first in enumerate(firsts))
    accept = [_number(mp, exact(at)) for at in boundary.accept]
    factorials = [mp.one]
    for n in range(1, boundary.count):
        stop()
        factorials.append(factorials[-1] * n)
        after = _number(mp, exact(earliest[n]))
        total = mp.zero
        for j in range(firsts[n], n):
            room, run = accept[j] - after, n - j
            if boundary.whole:
                term = volumes[j] * math.comb(int(room) + run - 1, run)
            else:
                term = volumes[j] * room**run / factorials[run]
            total += term if run % 2 else -term
        volumes.append(total)
    return mp, volumes


def _number(mp: Any, value: Fraction) -> Any:
    return mp.mpf(value.numerator) / value.denominator
