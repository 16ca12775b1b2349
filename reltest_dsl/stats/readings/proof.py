"""The least exposure that any test needs under its own law, by the Neyman–Pearson lemma."""

from functools import lru_cache

from reltest_dsl.stats.designs.neyman_pearson import least_exposure
from reltest_dsl.stats.errors import TooLarge
from reltest_dsl.stats.readings.laws import ReadLaw, Removed, Repaired, WearingOut
from reltest_dsl.stats.readings.target import MAX_FAILURES, ReadTarget
from reltest_dsl.stats.search import least
from reltest_dsl.stats.target import Point, Target

_SLACK = 1 + 1e-9  # A close call proves nothing.


@lru_cache(maxsize=1024)
def least_reading(law: ReadLaw, good: Point | None, bad: Point) -> int | None:
    """No test that always ends before this reading keeps the risks. It is one past the last if none
    is enough, and None if the law allows no such proof."""
    readings = law.readings
    if good is None:
        # A test that can accept at all accepts a product that never fails.
        found = least(
            lambda at: law.fewer_than(1, readings.at(at), bad.level) <= bad.risk * _SLACK,
            1,
            readings.count,
        )
        return found or readings.count + 1
    if isinstance(law, Removed) and not isinstance(law, WearingOut):
        law = Repaired(readings, law.units)  # Whoever repairs may ignore the repaired units.
    if not law.count_is_sufficient:
        return None
    target = ReadTarget(law, good, bad)
    guess = readings.last_by(least_if_watched(law, good, bad)) + 1
    found = least(lambda at: _may_be_enough(target, readings.at(at)), 1, readings.count, guess)
    return found or readings.count + 1


def least_if_watched(law: ReadLaw, good: Point, bad: Point) -> float:
    """The least exposure if each failure were seen at once; 0 if that is too large to find."""
    try:
        return least_exposure(Target(law.watched, good, bad))
    except TooLarge:
        return 0.0


def _may_be_enough(target: ReadTarget, exposure: float) -> bool:
    """The best test there rejects on a high count, and tosses a coin at the critical one."""
    law, good, bad = target.law, target.good, target.bad
    count = least(
        lambda r: law.at_least(r, exposure, good.level) <= good.risk,
        1,
        MAX_FAILURES,
        exposure * good.level + 2,
    )
    if count is None:
        return True
    sure, likely = (law.at_least(at, exposure, good.level) for at in (count, count - 1))
    lenient, strict = (law.fewer_than(at, exposure, bad.level) for at in (count, count - 1))
    coin = (good.risk - sure) / (likely - sure)
    return (1 - coin) * lenient + coin * strict <= bad.risk * _SLACK
