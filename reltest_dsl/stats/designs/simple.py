"""One exposure that accepts and one count that rejects: the `exact` method."""

import math
from collections.abc import Iterator
from functools import lru_cache
from itertools import dropwhile

from scipy import special

from reltest_dsl.stats import boundary
from reltest_dsl.stats.designs.request import MAX_SIMPLE_FAILURES, Design, DesignRequest
from reltest_dsl.stats.errors import TooLarge
from reltest_dsl.stats.process import MAX_TRIALS, Process
from reltest_dsl.stats.rounding import LENGTH_DIGITS, MOST_DIGITS, Grid, grids
from reltest_dsl.stats.search import least
from reltest_dsl.stats.target import Point, Target


def design_exact(target: Target, request: DesignRequest) -> Design:
    """The least count whose window of lengths is open, and the shortest length in it."""
    process, written = target.process, request.written
    if written.length is not None:
        count = written.count or least_count(process, target.good, written.length)
        return simple_design(process, written.length, count)
    count = written.count or window(target, request.floor)[0]
    return rounded_design(
        process, target.good, shortest_length(process, target.bad, count), count, request
    )


def demonstrate(process: Process, bad: Point, request: DesignRequest) -> Design:
    """The shortest test that keeps the consumer's risk, by default with no failure allowed."""
    count = request.written.count or 1
    if request.written.length is not None:
        return simple_design(process, request.written.length, count)
    return rounded_design(process, None, shortest_length(process, bad, count), count, request)


def simple_design(process: Process, length: float, count: int) -> Design:
    return Design(boundary.simple(length, count, process.whole), length, count)


@lru_cache(maxsize=64)
def window(target: Target, floor: float = 0.0) -> tuple[int, float]:
    """The simple design's count and unrounded length."""
    process, good, bad = target.process, target.good, target.bad

    def may_open(count: int) -> bool:
        # On trials a count can work where the next does not. Two spare trials make the test
        # monotone, as bisection needs.
        longest = process.longest(count, good.level, good.risk) + 2 * process.whole
        return max(process.shortest(count, bad.level, bad.risk), floor) <= longest

    count = least(may_open, 1, MAX_SIMPLE_FAILURES, _rough_count(target, floor))
    while count is not None:
        shortest = shortest_length(process, bad, count)
        if keeps_producer(process, good, max(shortest, floor), count):
            return count, max(shortest, floor)
        count = _next_hope(target, floor, count, shortest)
    raise TooLarge("failures", MAX_SIMPLE_FAILURES)


def _rough_count(target: Target, floor: float) -> float:
    """By the normal law on the square root of the count. A search starts here."""
    good, bad = target.good, target.bad
    above, below = (
        -float(special.ndtri(at.risk)) * math.sqrt(1 - at.level * target.process.whole)
        for at in (good, bad)
    )
    low, high = math.sqrt(good.level), math.sqrt(bad.level)
    root = (above * high + below * low) / (2 * (high - low)) if high > low else math.inf
    root = max(root, math.sqrt(good.level * floor) + above / 2, 0.0)
    return min(root, MAX_SIMPLE_FAILURES) ** 2 + 1


def _next_hope(target: Target, floor: float, count: int, shortest: float) -> int | None:
    """The least higher count that may work. Each further failure takes one more trial at least,
    so a count that misses the producer's risk even on so few can be passed over."""
    process = target.process

    def may_keep(higher: int) -> bool:
        length = max(shortest + (higher - count) * process.whole, floor)
        return process.at_least(higher, length, target.good.level) <= target.good.risk * (1 + 1e-5)

    return least(may_keep, count + 1, MAX_SIMPLE_FAILURES)


def least_count(process: Process, good: Point, length: float) -> int:
    """The least rejecting count that keeps the producer's risk at this length."""
    guess = min(length * good.level, MAX_SIMPLE_FAILURES)
    count = least(lambda r: keeps_producer(process, good, length, r), 1, MAX_SIMPLE_FAILURES, guess)
    if count is None:
        raise TooLarge("failures", MAX_SIMPLE_FAILURES)
    return count


@lru_cache(maxsize=256)
def shortest_length(process: Process, bad: Point, count: int) -> float:
    """The least length that keeps the consumer's risk."""
    length = process.shortest(count, bad.level, bad.risk)
    if not process.whole:
        return Grid(MOST_DIGITS).up(length * (1 + 1e-13))
    settled = least(lambda n: keeps_consumer(process, bad, n, count), count, MAX_TRIALS, length)
    return float(settled or length)


def keeps_producer(process: Process, good: Point, length: float, count: int) -> bool:
    risk = process.at_least(count, length, good.level)
    return good.keeps_producer(risk, process, lambda: boundary.simple(length, count, process.whole))


def keeps_consumer(process: Process, bad: Point, length: float, count: int) -> bool:
    risk = process.fewer_than(count, length, bad.level)
    return bad.keeps_consumer(risk, process, lambda: boundary.simple(length, count, process.whole))


def rounded_design(
    process: Process, good: Point | None, shortest: float, count: int, request: DesignRequest
) -> Design:
    """Round up, adding digits only where that saves the producer's risk or the cap."""
    shortest = max(shortest, request.floor)

    def roundings() -> Iterator[float]:
        return (grid.up(shortest) for grid in grids(process.whole, LENGTH_DIGITS))

    def costs_a_risk(length: float) -> bool:
        return good is not None and not keeps_producer(process, good, length, count)

    safe: Iterator[float] = dropwhile(costs_a_risk, roundings())
    if (roundest := next(safe, None)) is None:
        safe = roundings()
        roundest = next(safe)
    if process.whole or request.allows(roundest, count):
        return simple_design(process, roundest, count)
    if not request.allows(Grid(MOST_DIGITS).up(shortest), count):
        return simple_design(process, roundest, count)
    within = (at for at in safe if request.allows(at, count))
    return simple_design(process, next(within, roundest), count)
