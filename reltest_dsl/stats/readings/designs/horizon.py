"""The room that a sequential design has: its last reading and its highest count."""

from dataclasses import dataclass, replace
from functools import cache, lru_cache
from typing import NamedTuple

from reltest_dsl.stats.designs.request import STRETCH, DesignRequest
from reltest_dsl.stats.errors import TooLarge
from reltest_dsl.stats.readings.designs.simple import window
from reltest_dsl.stats.readings.laws import Removed
from reltest_dsl.stats.readings.schedule import MAX_READINGS, Readings
from reltest_dsl.stats.readings.target import MAX_FAILURES, ReadTarget
from reltest_dsl.stats.search import least

NO_MATTER = 1e-6
"""Counts are followed until the good level passes them with this share of the producer's risk."""


class Horizon(NamedTuple):
    """The last reading that a design may use, and the highest count at which it may reject."""

    readings: int
    rows: int


@lru_cache(maxsize=128)
def widest_horizon(
    target: ReadTarget, request: DesignRequest, stretch: float = STRETCH
) -> Horizon | None:
    """Up to the first reading from 1.5 times the length of the simple test if that is watched, or
    to the simple test's own if that is later. None if no reading may accept."""
    law, readings = target.law, target.law.readings
    plain, fine = window(target, request.floor), law.finely()
    if watched := window(ReadTarget(fine, target.good, target.bad), request.floor):
        last = readings.first_from(stretch * fine.readings.at(watched[0]))
    elif readings.last is not None:
        last = readings.count
    else:
        return None
    if plain is None and readings.last is not None:
        last = readings.count
    last = min(max(last, plain[0] if plain else 1), readings.count)
    if request.written.length is not None:
        last = readings.first_from(request.written.length)
    elif not request.written.any:
        last = _last_allowed(readings, request, last, 1)
    if not readings.first_from(request.floor) <= last <= readings.count:
        return None
    if last > MAX_READINGS:
        if request.written.length is not None or plain is None or plain[0] > MAX_READINGS:
            raise TooLarge("readings", MAX_READINGS)
        last = MAX_READINGS
    return Horizon(last, request.written.count or counts_that_matter(target, last))


def _last_allowed(readings: Readings, request: DesignRequest, most: int, count: int) -> int:
    if request.allows(readings.at(most), count):
        return most
    return readings.last_by(request.cap(count))


def last_readings(readings: Readings, request: DesignRequest, horizon: Horizon) -> list[int]:
    """The last reading within the horizon and the limits, for each rejecting count from 1 up. It
    never rises with the count, so few of the caps need to be worked out."""

    @cache
    def last(count: int) -> int:
        return _last_allowed(readings, request, horizon.readings, count)

    def between(low: int, high: int) -> list[int]:
        if last(low) == last(high):
            return [last(low)] * (high - low + 1)
        return between(low, (low + high) // 2) + between((low + high) // 2 + 1, high)

    return between(1, horizon.rows)


@dataclass(frozen=True)
class _Caps:
    by_count: tuple[float, ...]

    def __call__(self, count: int) -> float:
        return self.by_count[count - 1]


def by_readings(target: ReadTarget, request: DesignRequest, horizon: Horizon) -> DesignRequest:
    """The same within the horizon, and equal for all limits that leave the same readings there."""
    readings = target.law.readings
    last = last_readings(readings, request, horizon)
    return replace(request, cap=_Caps(tuple(map(readings.at, last))))


@lru_cache(maxsize=256)
def counts_that_matter(target: ReadTarget, last: int) -> int:
    law, good = target.law, target.good
    end, chance = law.readings.at(last), NO_MATTER * good.risk
    rows = least(lambda count: law.at_least(count, end, good.level) <= chance, 1, MAX_FAILURES)
    if rows is None:
        raise TooLarge("failures", MAX_FAILURES)
    return min(rows, law.units) if isinstance(law, Removed) else rows
