"""The horizons that a test's limits leave, each with its best prices on the two risks."""

from collections.abc import Callable
from functools import cache, lru_cache

from reltest_dsl.stats.designs.request import DesignRequest, Stopping
from reltest_dsl.stats.readings.designs.chain import chain_of
from reltest_dsl.stats.readings.designs.horizon import Horizon, last_readings, widest_horizon
from reltest_dsl.stats.readings.designs.induction import Dual, best_prices
from reltest_dsl.stats.readings.designs.simple import window
from reltest_dsl.stats.readings.proof import least_reading
from reltest_dsl.stats.readings.target import ReadTarget
from reltest_dsl.stats.search import descend

_TRY_ALL_UP_TO = 8


def priced_horizons(target: ReadTarget, request: DesignRequest, rows: int) -> dict[Horizon, Dual]:
    """Of many horizons, only those on the way down from the first that has so many `rows`."""
    horizons, found = _horizons(target, request), {}

    @cache
    def value(place: int) -> tuple[float]:
        horizon = horizons[place]
        found[horizon] = _dual(target, horizon, request.floor, Stopping(request.stop))
        return (found[horizon].value,)

    if len(horizons) > _TRY_ALL_UP_TO:
        start = next((place for place, at in enumerate(horizons) if at.rows >= rows), 0)
        descend(value, start, 0, len(horizons) - 1, step=2)
    else:
        for place in range(len(horizons)):
            value(place)
    return found


def may_fit(target: ReadTarget, request: DesignRequest) -> bool:
    """Whether the best priced rule leaves any hope of a table within the limits."""
    readings, stop = target.law.readings, Stopping(request.stop)
    horizons, plain = _horizons(target, request), window(target, request.floor)
    if target.law.count_is_sufficient and plain and any(at.rows >= plain[1] for at in horizons):
        return True  # Every horizon is long enough for a coin test, and this one has its count.
    return any(
        _dual(target, at, request.floor, stop).value < readings.at(at.readings) * (1 + 1e-9)
        for at in horizons
    )


@lru_cache(maxsize=256)  # Other limits often leave the same horizons.
def _dual(target: ReadTarget, horizon: Horizon, floor: float, stop: Callable[[], None]) -> Dual:
    return best_prices(chain_of(target, horizon, floor), stop)


@lru_cache(maxsize=128)  # Each kind asks, for each number of units.
def _horizons(target: ReadTarget, request: DesignRequest) -> list[Horizon]:
    """More failures can leave time for fewer readings. These are the best trades, longest first."""
    widest = widest_horizon(target, request)
    if widest is None:
        return []
    readings = target.law.readings
    fewest = least_reading(target.law, target.good, target.bad) or 1
    most_rows: dict[int, int] = {}
    for rows, last in enumerate(last_readings(readings, request, widest), 1):
        if last < max(fewest, readings.first_from(request.floor)):
            break
        most_rows[last] = rows
    return [Horizon(*pair) for pair in most_rows.items()]
