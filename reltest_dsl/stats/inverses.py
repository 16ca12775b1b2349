"""Quantiles of the gamma and beta laws, each checked by its forward function.

SciPy's inverses can be far out with no warning: in 1.17.1 those of the beta law are at a = 1000
with a large b. Its forward functions are sound, so they judge each answer and can replace it.
"""

import math
import struct
from bisect import bisect_left
from collections.abc import Callable
from functools import lru_cache

from scipy import special

_CHANCE_TOLERANCE = 1e-12
_QUANTILE_TOLERANCE = 1e-13


@lru_cache(maxsize=256)  # Every design for a target begins with the same few.
def gamma_quantile(shape: float, tail: float, upper: bool) -> float:
    """The point with chance `tail` below it, or with `upper` above it."""
    guess = (special.gammainccinv if upper else special.gammaincinv)(shape, tail)

    def chance(at: float, above: bool) -> float:
        return float((special.gammaincc if above else special.gammainc)(shape, at))

    return _checked(float(guess), chance, tail, upper, math.inf)


def beta_quantile(a: float, b: float, tail: float, upper: bool) -> float:
    """The point with chance `tail` below it, or with `upper` above it."""
    guess = (special.betainccinv if upper else special.betaincinv)(a, b, tail)

    def chance(at: float, above: bool) -> float:
        return float((special.betaincc if above else special.betainc)(a, b, at))

    return _checked(float(guess), chance, tail, upper, 1.0)


def _checked(
    guess: float, chance: Callable[[float, bool], float], tail: float, upper: bool, top: float
) -> float:
    if tail > 0.5:  # Only the smaller tail keeps its digits.
        tail, upper = 1 - tail, not upper
    if tail <= 0:
        return top if upper else 0.0

    def is_past(at: float) -> bool:
        return chance(at, True) <= tail if upper else chance(at, False) >= tail

    if 0 <= guess <= top and math.isfinite(guess):
        if abs(chance(guess, upper) - tail) <= _CHANCE_TOLERANCE * tail:
            return guess
        # Where the law is steep, even the nearest float misses the chance.
        margin = guess * _QUANTILE_TOLERANCE
        if is_past(min(guess + margin, top)) and not is_past(guess - margin):
            return guess
    return _least_float(is_past, top)


def _least_float(holds: Callable[[float], bool], top: float) -> float:
    """Bisection over every float up to `top`, whose bit patterns rise as they do."""

    def from_bits(bits: int) -> float:
        return float(struct.unpack("d", struct.pack("q", bits))[0])

    patterns = range(struct.unpack("q", struct.pack("d", top))[0])
    return from_bits(bisect_left(patterns, True, key=lambda bits: holds(from_bits(bits))))
