"""Backward induction: the best rule for given prices on the two risks, and the best prices.

The priced cost of that rule, less the price of the stated risks, is the dual value. Where the
count is sufficient, no test within the horizon has a lower mean expected exposure.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reltest_dsl.stats.process import Floats
from reltest_dsl.stats.readings.designs.chain import Chain

Counts = NDArray[np.int64]
Flags = NDArray[np.bool_]

COMPASS = np.array([(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1)])
_EXPOSURE_ALONE = np.array([1.0, 0.0])[:, None, None]
_MOST_ROUNDS = 40
_BALANCING_ROUNDS = 6
_SETTLED = 1e-6
_PRICE_RANGE = 1e7


@dataclass(frozen=True)
class Rules:
    """The best rule for each pair of prices, by reading and then by pair."""

    accept_up_to: Counts
    reject_from: Counts
    ahead: list[Floats]
    """Before each interval, by level, by quantity and pair, and by count: the exposure still to
    come for every pair, and then the chance of the wrong verdict for every pair."""

    @property
    def figures(self) -> Floats:
        """Each rule's mean expected exposure, producer's risk and consumer's risk."""
        exposures, wrong = self.ahead[0][..., 0].reshape(2, 2, -1).swapaxes(0, 1)
        return np.column_stack((exposures.mean(axis=0), *wrong))


def best_rules(
    chain: Chain, prices: Floats, keep: bool = False, decided: tuple[Flags, Flags] | None = None
) -> Rules:
    """Unless asked to `keep` them all, `ahead` holds only the first interval. `decided` is where
    every rule must accept, and where it must reject."""
    pairs, rows = len(prices), chain.rows
    reject_price, accept_price, bad = prices[:, :1], prices[:, 1:], chain.suspicion[:, None]
    # A rejection spares what the rest of a stride would cost.
    late = chain.late_costs[:, None]
    rejecting, accepting = (1 - bad) * reject_price - late / 2, bad * accept_price
    accepting[: chain.first_accepting] = np.inf
    stopping, would_accept = np.minimum(rejecting, accepting), accepting <= rejecting
    stopping[-1] = -np.inf
    if decided:
        would_accept = (would_accept | decided[0]) & ~decided[1]
        stopping = np.where(decided[0] | decided[1], -np.inf, stopping)
    # These are by level, then exposure or wrong verdict, then pair and count.
    weights = np.full((2, 2, pairs, rows), 0.5)
    weights[:, 1] = reject_price, accept_price
    verdicts = np.empty((chain.readings, *weights.shape))
    verdicts[:, :, 0] = (late * would_accept)[:, None]
    verdicts[:, 0, 1], verdicts[:, 1, 1] = ~would_accept, would_accept
    in_any_case = np.zeros((chain.readings, 2, 2, 1, rows))
    in_any_case[:, :, 0, 0], in_any_case[:, 0, 1, 0] = chain.costs[:, None], chain.past_the_rows

    by_level, goes_on = np.stack((1 - bad, bad), axis=1), np.empty(stopping.shape, bool)
    ahead, kept = np.zeros(weights.shape), []
    for reading in reversed(range(chain.readings)):
        priced = ahead * weights
        priced = (priced[:, 0] + priced[:, 1]) * by_level[reading]
        going = np.less(priced[0] + priced[1], stopping[reading], goes_on[reading])
        if chain.skips:
            ahead = ahead + late[reading] * _EXPOSURE_ALONE
        arriving = np.where(going, ahead, verdicts[reading]).reshape(2, -1, rows)
        ahead = (arriving @ chain.steps[reading][..., :-1].swapaxes(1, 2)).reshape(weights.shape)
        ahead += in_any_case[reading]
        if keep or not reading:
            kept.append(ahead.reshape(arriving.shape))
    accepts = (would_accept & ~goes_on).sum(axis=2) - 1
    return Rules(accepts, (would_accept | goes_on).sum(axis=2), kept[::-1])


class Dual(NamedTuple):
    value: float
    prices: tuple[float, float]


def usual_prices(chain: Chain) -> Floats:
    risks = chain.risks
    return np.asarray(chain.exposures[-1] / (4 * risks * (0.5 - np.log(risks))))


def best_prices(chain: Chain, stop: Callable[[], None]) -> Dual:
    """Each rule found is a plane above the dual. The next prices are those at the top of all the
    planes, within a box about the best so far. A value past the horizon means that no test fits."""
    usual, longest = usual_prices(chain), float(chain.exposures[-1])
    best, prices, step = Dual(-np.inf, tuple(usual.tolist())), usual, 1.0
    planes, basis = np.empty((0, 3)), list[int]()
    for _ in range(_MOST_ROUNDS):
        stop()
        tried = prices * np.exp(np.vstack(([0, 0], step * COMPASS)))
        figures = best_rules(chain, tried).figures - np.append(0.0, chain.risks)
        values = figures[:, 0] + (figures[:, 1:] * tried).sum(axis=1)
        if values.max() > best.value:
            best = Dual(float(values.max()), tuple(tried[values.argmax()].tolist()))
        planes = np.vstack((planes, figures))
        low = np.maximum(np.divide(best.prices, 8), usual / _PRICE_RANGE)
        high = np.maximum(np.minimum(np.multiply(best.prices, 8), usual * _PRICE_RANGE), low)
        top, following = _top_of(planes, low, high, longest, basis)
        if best.value > longest or top - best.value <= _SETTLED * longest:
            break
        step = min(max(float(np.abs(np.log(following / prices)).max()) / 3, 1e-3), 1.0)
        prices = following
    return best


def balanced(chain: Chain, prices: Floats, step: float) -> Floats:
    """The prices nearby whose rule comes closest to both risks, by Newton's method on a plane that
    is fitted to the rules around. It needs so many readings that a rule can come close."""
    offsets = np.vstack(([0, 0], COMPASS))
    for _ in range(_BALANCING_ROUNDS):
        tried = prices * np.exp(step * offsets)
        risks = best_rules(chain, tried).figures[:, 1:]
        excesses = np.log(np.maximum(risks, 1e-300) / chain.risks)
        slopes = offsets.T @ excesses / (step * np.square(offsets[:, 0]).sum())
        move = -np.linalg.lstsq(slopes.T, excesses.mean(axis=0), rcond=1e-3)[0]
        prices = prices * np.exp(move / max(np.abs(move).max() / (4 * step), 1.0))
        if np.abs(move).max() < step:
            break
    return prices


def _top_of(
    planes: Floats, low: Floats, high: Floats, scale: float, basis: list[int]
) -> tuple[float, Floats]:
    """The highest point under all the planes, by the dual simplex method. Loading SciPy's solver
    would take ten times as long as a usual design. `basis` is kept from the last call, where
    the planes were fewer and the box was another."""
    slopes = np.column_stack((np.ones(len(planes)), -planes[:, 1:] * high / scale))
    sides = np.vstack((np.eye(3)[1:], -np.eye(3)[1:], slopes))
    limits = np.concatenate((np.ones(2), -low / high, planes[:, 0] / scale))
    # The first plane alone is highest at a corner of the box.
    basis[:] = basis or [2 * int(slopes[0, 1] > 0), 1 + 2 * int(slopes[0, 2] > 0), 4]
    for _ in range(len(limits) + _MOST_ROUNDS):
        inverse = np.linalg.inv(sides[basis])
        point = inverse @ limits[basis]
        excesses = sides @ point - limits
        shares = sides[excesses.argmax()] @ inverse
        if excesses.max() < _SETTLED / 100 or shares.max() <= 1e-12:
            break
        room = np.where(shares > 1e-12, inverse[0] / np.maximum(shares, 1e-12), np.inf)
        basis[int(room.argmin())] = int(excesses.argmax())
    return float(point[0]) * scale, np.clip(point[1:] * high, low, high)
