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

COMPASS = np.array([(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1)])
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


def best_rules(chain: Chain, prices: Floats, keep: bool = False) -> Rules:
    """Unless asked to `keep` them all, `ahead` holds only the first interval."""
    pairs, rows = len(prices), chain.rows
    accepts, rejects = (np.empty((chain.readings, pairs), np.int64) for _ in range(2))
    reject_price, accept_price = prices[:, :1], prices[:, 1:]
    arriving = np.zeros((2, 2 * pairs, rows + 1))
    arriving[0, pairs:, rows] = 1.0
    ahead, kept = np.zeros((2, 2 * pairs, rows)), []
    for reading in reversed(range(chain.readings)):
        bad = chain.suspicion[reading]
        good = 1 - bad
        # What a stride costs only a test that goes on to its end is spared by a rejection.
        spared = chain.late_costs[reading]
        rejecting = good * reject_price - spared / 2 if chain.skips else good * reject_price
        accepting = bad * accept_price if reading >= chain.first_accepting else np.inf
        going_on = good * (ahead[0, :pairs] / 2 + reject_price * ahead[0, pairs:])
        going_on += bad * (ahead[1, :pairs] / 2 + accept_price * ahead[1, pairs:])
        goes_on = (going_on < np.minimum(rejecting, accepting)) & (reading < chain.readings - 1)
        accepted = ~goes_on & (accepting <= rejecting)
        rejected = ~(goes_on | accepted)
        arriving[:, :pairs, :rows] = ahead[:, :pairs] * goes_on
        if chain.skips:
            arriving[:, :pairs, :rows] += spared * ~rejected
        arriving[0, pairs:, :rows] = ahead[0, pairs:] * goes_on + rejected
        arriving[1, pairs:, :rows] = ahead[1, pairs:] * goes_on + accepted
        accepts[reading], rejects[reading] = accepted.sum(axis=1) - 1, rows - rejected.sum(axis=1)
        ahead = arriving @ chain.steps[reading].swapaxes(1, 2)
        ahead[:, :pairs] += chain.costs[reading]
        if keep:
            kept.append(ahead)
    return Rules(accepts, rejects, kept[::-1] or [ahead])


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
    planes = np.empty((0, 3))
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
        top, following = _top_of(planes, low, high, longest)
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


def _top_of(planes: Floats, low: Floats, high: Floats, scale: float) -> tuple[float, Floats]:
    """The highest point under all the planes, by the dual simplex method. Loading SciPy's solver
    would take ten times as long as a usual design."""
    slopes = np.column_stack((np.ones(len(planes)), -planes[:, 1:] * high / scale))
    sides = np.vstack((np.eye(3)[1:], -np.eye(3)[1:], slopes))
    limits = np.concatenate((np.ones(2), -low / high, planes[:, 0] / scale))
    # The first plane alone is highest at a corner of the box.
    basis = [2 * int(slopes[0, 1] > 0), 1 + 2 * int(slopes[0, 2] > 0), 4]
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
