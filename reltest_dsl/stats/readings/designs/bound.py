"""A mean expected exposure that no test can beat: the dual value, over every reading."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from reltest_dsl.stats.process import Floats
from reltest_dsl.stats.readings.designs.chain import chain_of, further, suspicion_from
from reltest_dsl.stats.readings.designs.horizon import NO_MATTER, Horizon
from reltest_dsl.stats.readings.designs.induction import Dual
from reltest_dsl.stats.readings.target import MAX_FAILURES, ReadTarget
from reltest_dsl.stats.search import least

_RATIOS = np.append(0.0, np.exp(np.linspace(-12, 12, 2400)))
_NEVER_IN_ONE_INTERVAL = 1e-14


def lower_bound(target: ReadTarget, floor: float, duals: dict[Horizon, Dual], mean: float) -> float:
    """Over these horizons, and at most a `mean` that a test has. Each dual is lessened by what the
    good level could gain from the counts that it does not follow."""
    if not target.law.count_is_sufficient:
        duals = {
            at: dual._replace(value=_on_ratios(target, at, floor, dual))
            for at, dual in duals.items()
        }
    elif any(chain_of(target, at, floor).skips for at in duals):
        return min(_at_every_reading(target, floor, duals), mean)
    unfollowed = NO_MATTER * target.good.risk
    return min([mean, *(dual.value - dual.prices[0] * unfollowed for dual in duals.values())])


def _at_every_reading(target: ReadTarget, floor: float, duals: dict[Horizon, Dual]) -> float:
    """For prices that a chain found by passing over readings. Costs are from even odds."""
    law, (lasts, counts) = target.law, np.array(list(duals)).T
    marks = law.readings.between(0, int(lasts.max()))
    # More failures than these in one interval are taken to cost nothing, which keeps it a bound.
    width = _most_in_one_interval(target, marks)
    rows = int(counts.max()) + width
    prices, none = np.array([dual.prices for dual in duals.values()]), np.zeros(1)
    suspicion = suspicion_from(
        *(
            law.increments(at.level, 0 * marks[1:], marks[1:], none, rows)[:, 0, :-1]
            for at in (target.good, target.bad)
        )
    )
    suspicion = np.vstack((np.full(rows, 0.5), suspicion))[..., None]
    chances = further(target, marks[:-1], marks[1:], rows, width)[..., :-1]
    steps = (chances[:, 0] * (1 - suspicion[:-1]) + chances[:, 1] * suspicion[:-1])[:, :, None]
    rejecting, accepting = (1 - suspicion) * (2 * prices[:, 0]), suspicion * (2 * prices[:, 1])
    accepting[: law.readings.first_from(floor)] = np.inf
    must_reject = np.arange(rows)[:, None] >= counts
    stopping = np.where(must_reject, rejecting, np.minimum(rejecting, accepting))
    stopping[0] = np.inf  # No verdict comes before the first reading.
    must_stop = must_reject | (np.arange(len(marks))[:, None, None] >= lasts)
    spans = np.where(must_stop[:-1], np.inf, np.diff(marks)[:, None, None])
    costs = np.zeros((rows + width - 1, len(duals)))
    costs[:rows], ahead = stopping[-1], sliding_window_view(costs, width, axis=0).swapaxes(1, 2)
    for step, span, stop in zip(steps[::-1], spans[::-1], stopping[-2::-1], strict=True):
        np.minimum((step @ ahead)[:, 0] + span, stop, out=costs[:rows])
    values = costs[0] - prices @ (target.good.risk * (1 + NO_MATTER), target.bad.risk)
    return float(values.min())


def _most_in_one_interval(target: ReadTarget, marks: Floats) -> int:
    def is_never_reached(count: int) -> bool:
        return target.law.at_least(count, marks[1], target.bad.level) < _NEVER_IN_ONE_INTERVAL

    return least(is_never_reached, 1, MAX_FAILURES) or MAX_FAILURES


def _on_ratios(target: ReadTarget, horizon: Horizon, floor: float, dual: Dual) -> float:
    """The induction again, on the likelihood ratio, which is sufficient where the count is not. The
    cost is concave and rising in the ratio, so straight lines between points never overstate it."""
    readings, (reject_price, accept_price) = target.law.readings, dual.prices
    ratios, marks = _RATIOS * reject_price / accept_price, readings.between(0, horizon.readings)
    chances = further(target, marks[:-1], marks[1:], 1, horizon.rows)[:, :, 0, :-1]
    going_on = np.full(len(ratios), np.inf)
    for reading in range(horizon.readings, 0, -1):
        cost = np.minimum(going_on, reject_price)
        if reading >= readings.first_from(floor):
            cost = np.minimum(cost, accept_price * ratios)
        good, bad = chances[reading - 1]
        good, bad = good[good > 1e-30], bad[good > 1e-30]
        after = np.interp(np.outer(bad / good, ratios), ratios, cost)
        going_on = (marks[reading] - marks[reading - 1]) * (1 + ratios) / 2 + good @ after
    risks = reject_price * target.good.risk + accept_price * target.bad.risk
    return float(np.interp(1.0, ratios, going_on)) - risks
