"""Searches along one variable."""

from bisect import bisect_left
from collections.abc import Callable
from functools import cache


def least(
    holds: Callable[[int], bool], low: int, high: int, guess: float | None = None
) -> int | None:
    """The least integer in [low, high] from which `holds` is true, galloping out from `guess`."""
    if low > high:
        return None
    at = low if guess is None else min(max(int(guess), low), high)
    step = 1
    if holds(at):
        while at - step >= low and holds(at - step):
            at, step = at - step, step * 2
        fails, passes = max(at - step, low - 1), at
    else:
        while at < high and not holds(min(at + step, high)):
            at, step = min(at + step, high), step * 2
        if at == high:
            return None
        fails, passes = at, min(at + step, high)
    return fails + 1 + bisect_left(range(fails + 1, passes), True, key=holds)


def descend(
    cost: Callable[[int], tuple[float, ...]],
    start: int,
    low: int,
    high: int,
    step: int = 1,
    finest: int = 1,
) -> int:
    """A local minimum of `cost` among the integers in [low, high], by pattern search."""
    cost = cache(cost)
    best = min(max(start, low), high)
    while step >= finest:
        for neighbour in (max(best - step, low), min(best + step, high)):
            if cost(neighbour) < cost(best):
                best = neighbour
                break
        else:
            step //= 2
    return best


def root(
    rising: Callable[[float], float],
    guess: float,
    low: float,
    high: float,
    step: float,
    tolerance: float,
) -> float:
    """Where a rising function crosses zero, or the end of [low, high] if it never does."""
    # scipy.optimize is slow to load, and most checks never get here.
    from scipy.optimize import brentq

    rising = cache(rising)
    near = min(max(guess, low), high)
    direction, end = (-1, low) if rising(near) > 0 else (1, high)
    while near != end:
        far = min(max(near + direction * step, low), high)
        if direction * rising(far) >= 0:
            return float(brentq(rising, near, far, xtol=tolerance, disp=False))
        near, step = far, step * 2
    return end
