"""A quick table for limits that stop short of the simple design.

The best test of a given length tosses a coin at its critical count. With many readings, "that count
came early" is nearly as good as the coin.
"""

from functools import lru_cache

from reltest_dsl.stats.boundary import NEVER, Boundary, from_rows
from reltest_dsl.stats.designs.request import Design, DesignRequest
from reltest_dsl.stats.evaluate import endings
from reltest_dsl.stats.readings.designs.horizon import widest_horizon
from reltest_dsl.stats.readings.designs.simple import least_count, window
from reltest_dsl.stats.readings.proof import least_reading
from reltest_dsl.stats.readings.target import ReadTarget
from reltest_dsl.stats.search import least

_FEWEST_READINGS = 30  # With fewer, the search over all tables is as quick.


def coin_within_limits(target: ReadTarget, request: DesignRequest) -> Design | None:
    law, readings = target.law, target.law.readings
    plain, widest = window(target, request.floor), widest_horizon(target, request)
    if plain is None or widest is None:
        return None
    fewest = least_reading(law, target.good, target.bad) or 1
    first = max(fewest, readings.first_from(request.floor), _FEWEST_READINGS)
    most = min(plain[0], widest.readings)

    def count_at(reading: int) -> int:
        return least_count(law, target.good, readings.at(reading))

    too_far = least(lambda at: readings.at(at) > request.cap(count_at(at)), first, most, most)
    last = most if too_far is None else too_far - 1
    found = _with_an_early_rejection(target, last, count_at(last)) if last >= first else None
    return None if found is None else Design(found)


@lru_cache(maxsize=256)
def _with_an_early_rejection(target: ReadTarget, last: int, count: int) -> Boundary | None:
    if count == 1:
        return None
    law, good = target.law, target.good

    def rejecting_by(reading: int) -> Boundary:
        reject = [NEVER] * (count - 1) + [law.readings.at(reading)]
        return from_rows([law.readings.at(last)] * count, reject, law.whole)

    def is_too_strict(reading: int) -> bool:
        return bool(endings(law, rejecting_by(reading), good.level).rejected.sum() > good.risk)

    too_late = least(is_too_strict, 1, last - 1, last // 2) or last
    if too_late == 1:
        return None
    found = rejecting_by(too_late - 1)
    return found if target.risks(found).keeps_both else None
