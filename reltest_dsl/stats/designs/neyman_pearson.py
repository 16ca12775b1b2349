"""The least exposure that any test needs, and a boundary that comes down to it.

No test that ends by exposure T beats the fixed test of length T that tosses a coin at its
critical count. Given that count, the failure times do not depend on the level, so "the last of
them came early" can stand in for the coin.
"""

import math
from functools import lru_cache

from reltest_dsl.stats.boundary import NEVER, Boundary, from_rows
from reltest_dsl.stats.designs.request import DesignRequest
from reltest_dsl.stats.designs.simple import design_exact, window
from reltest_dsl.stats.rounding import TABLE_DIGITS, Grid, grids
from reltest_dsl.stats.search import least, near_root
from reltest_dsl.stats.target import Target

_FINE = Grid(10)


@lru_cache(maxsize=64)
def least_exposure(target: Target) -> float:
    """No test that always ends before this exposure keeps both risks."""
    grid = Grid(None) if target.process.whole else _FINE
    length = window(target)[1]
    top = grid.index_above(length)
    bottom = 1 if target.process.whole else grid.index_below(length * 1e-9)

    def enough(index: int) -> bool:
        return _coin_test(target, grid.value(index))[2] <= target.bad.risk * (1 + 1e-11)

    def slack(index: int) -> float:
        return target.bad.risk - _coin_test(target, grid.value(index))[2]

    guess = near_root(slack, bottom, top, top, max(1, top - grid.index_below(0.97 * length)))
    return grid.value(least(enough, bottom, top, guess) or top)


@lru_cache(maxsize=64)
def least_needs(target: Target) -> tuple[float, int]:
    """The length and the rejecting count below which no design goes."""
    length = least_exposure(target) * (1 if target.process.whole else 1 - 2e-9)
    return length, _coin_test(target, length)[0]


def within_limits(target: Target, request: DesignRequest) -> Boundary | None:
    """A boundary within the limits: the simple one if it fits, else a coin test.

    Looser limits only add to the boundaries tried here, so they never lose a plan.
    """
    plain = design_exact(target, DesignRequest(floor=request.floor, cap=request.cap)).boundary
    if request.allows(plain.length, plain.count):
        return plain
    whole, shortest = target.process.whole, max(least_exposure(target), request.floor)
    for grid in grids(whole, TABLE_DIGITS):
        for count in range(_coin_test(target, shortest)[0], plain.count + 1):
            longest = min(request.cap(count), plain.length)
            if longest < shortest:
                break
            if not whole:
                # Past this length the critical count would be one higher.
                longest = min(longest, _last_length(target, count))
            top = grid.index_below(longest)
            bottom = grid.index_above(shortest)
            for index in range(bottom, top + 1) if whole else range(max(top, bottom), top + 1):
                request.stop()
                found = _coin_boundary(target, grid.value(index), grid)
                if found is not None and found.length <= request.cap(found.count):
                    return found
    return None


@lru_cache(maxsize=64)
def _last_length(target: Target, count: int) -> float:
    return target.process.longest(count, target.good.level, target.good.risk)


@lru_cache(maxsize=256)
def _coin_test(target: Target, length: float) -> tuple[int, float, float]:
    """The count that always rejects, the coin's chance one below it, and the consumer's risk."""
    process, good, bad = target.process, target.good, target.bad
    count = least(
        lambda r: process.at_least(r, length, good.level) <= good.risk,
        1,
        2**62,
        length * good.level,
    )
    assert count is not None
    sure, likely = (process.at_least(r, length, good.level) for r in (count, count - 1))
    coin = (good.risk - sure) / (likely - sure)
    lenient, strict = (process.fewer_than(r, length, bad.level) for r in (count, count - 1))
    return count, coin, (1 - coin) * lenient + coin * strict


@lru_cache(maxsize=64)
def _coin_boundary(target: Target, length: float, grid: Grid) -> Boundary | None:
    count, coin, _ = _coin_test(target, length)
    critical = count - 1
    if critical == 0 or coin <= 0:
        return None
    if target.process.whole:
        # All `critical` failures fall in the first m trials with chance C(m, c)/C(n, c).
        ways = coin * (1 + 1e-12)
        every = math.comb(int(length), critical)
        late = least(lambda m: math.comb(m, critical) / every > ways, critical, int(length))
        early = float((late or int(length) + 1) - 1)
    else:
        early = grid.down(length * coin ** (1 / critical))
    found = from_rows([length] * count, [NEVER] * critical + [early], target.process.whole)
    return found if target.score(found).keeps_both else None
