"""One reading that accepts and one count that rejects."""

from functools import lru_cache

from reltest_dsl.stats.boundary import simple
from reltest_dsl.stats.designs.request import Design, DesignRequest
from reltest_dsl.stats.errors import TooLarge
from reltest_dsl.stats.levels import level_root
from reltest_dsl.stats.readings.laws import Lot, ReadLaw, Removed
from reltest_dsl.stats.readings.proof import least_reading
from reltest_dsl.stats.readings.tables import Undecided, simple_on_readings
from reltest_dsl.stats.readings.target import (
    MAX_FAILURES,
    ReadTarget,
    require_size,
)
from reltest_dsl.stats.search import least
from reltest_dsl.stats.target import Point


def design_exact(target: ReadTarget, request: DesignRequest) -> Design | None:
    """The first reading at which some count keeps both risks, and the least such count."""
    law, written = target.law, request.written
    if written.length is not None:
        count = written.count or least_count(law, target.good, reached(law, written.length))
        return simple_design(law, written.length, count)
    if written.count:
        return demonstrate(law, target.bad, request)
    found = window(target, request.floor)
    return found and _ending_at(law, *found)


def simple_within_limits(target: ReadTarget, request: DesignRequest) -> Design | None:
    law, plain = target.law, window(target, request.floor)
    if plain is None or not request.allows(law.readings.at(plain[0]), plain[1]):
        return None
    return simple_design(law, law.readings.written(law.readings.at(plain[0])), plain[1])


def demonstrate(law: ReadLaw, bad: Point, request: DesignRequest) -> Design | None:
    """The first reading that keeps the consumer's risk, by default with no failure allowed."""
    count = request.written.count or 1
    if request.written.length is not None:
        return simple_design(law, request.written.length, count)
    require_size(law, 0.0, count)
    reading = _first_keeping(law, bad, count, law.readings.first_from(request.floor))
    return None if reading is None else _ending_at(law, reading, count)


def simple_design(law: ReadLaw, length: float, count: int) -> Design:
    require_size(law, length, count)
    return Design(simple_on_readings(law, length, count), length, count)


def _ending_at(law: ReadLaw, reading: int, count: int) -> Design:
    return simple_design(law, law.readings.written(law.readings.at(reading)), count)


def reached(law: ReadLaw, length: float) -> float:
    """The reading at which a written length ends the test."""
    require_size(law, length, 1)
    if (number := law.readings.first_from(length)) > law.readings.count:
        raise Undecided
    return law.readings.at(number)


@lru_cache(maxsize=1024)
def window(target: ReadTarget, floor: float = 0.0) -> tuple[int, int] | None:
    """The simple design's reading and count, or None if the readings or the units run out first.

    A later reading needs a higher count for the producer, and that a later reading for the
    consumer. Going round from below stops at the least pair.
    """
    law = target.law
    fewest = least_reading(law, target.good, target.bad) or 1
    reading: int | None = max(law.readings.first_from(floor), fewest)
    count = 1
    while reading is not None and reading <= law.readings.count:
        count = least_count(law, target.good, law.readings.at(reading), count)
        if isinstance(law, Removed) and count > law.units:
            break
        enough = _first_keeping(law, target.bad, count, reading)
        if enough == reading:
            return reading, count
        reading = enough
    return None


def least_count(law: ReadLaw, good: Point, length: float, fewest: int = 1) -> int:
    """The least rejecting count that keeps the producer's risk at this reading."""

    def keeps(count: int) -> bool:
        risk = law.at_least(count, length, good.level)
        return good.keeps_producer(risk, law, lambda: simple(length, count, law.whole))

    count = least(keeps, fewest, MAX_FAILURES)
    if count is None:
        raise TooLarge("failures", MAX_FAILURES)
    return count


def _first_keeping(law: ReadLaw, bad: Point, count: int, first: int) -> int | None:
    def keeps(reading: int) -> bool:
        length = law.readings.at(reading)
        risk = law.fewer_than(count, length, bad.level)
        return bad.keeps_consumer(risk, law, lambda: simple(length, count, law.whole))

    readings, near = law.readings, law.roughly_shortest(count, bad.level, bad.risk)
    return least(keeps, first, readings.count, near and readings.last_by(near))


def level_shown(law: ReadLaw, length: float, count: int, risk: float, near: float) -> float:
    """The best level that a simple plan accepts with a chance of `risk` at most."""
    if isinstance(law, Lot):
        size = law.size
        bad = least(lambda bad: law.fewer_than(count, length, bad / size) <= risk, 1, size)
        return (bad or size) / size
    guess = law.log_odds(near)
    return level_root(lambda at: risk - law.fewer_than(count, length, at), law, guess, 0.5, 1e-13)
