"""Backward induction: the best boundary for given prices on the two risks.

It minimises ½(E₀ + E₁)[exposure] + a·α + b·β. Costs are measured against the good level, so with
z the likelihood ratio of the bad level to the good, rejecting costs a, accepting costs b·z, and
going on costs ½(1 + z) for each unit of exposure. The recursion runs over failure counts and is
vectorised along exposure; only the stretch in which going on can pay is computed.
"""

import math

import numpy as np

from reltest_dsl.stats.boundary import NEVER, Boundary, from_rows
from reltest_dsl.stats.process import Floats
from reltest_dsl.stats.target import Target

_LARGEST_EXPONENT = 500.0


class Induction:
    """The induction for one target and one horizon, reusable for any prices."""

    def __init__(self, target: Target, floor: float, length: float, most_rows: int) -> None:
        self.target, self.floor, self.length, self.most_rows = target, floor, length, most_rows
        process, good, bad = target.process, target.good.level, target.bad.level
        expected = bad * length
        step = length / max(200.0, min(16 * expected, max(4000.0, 3 * expected)))
        self.step = step = max(1.0, math.floor(step)) if process.whole else step
        self.times = length - step * np.arange(math.ceil(length / step - 1e-9), -1, -1)
        self.drift = -target.evidence_per_exposure * self.times
        self.fade = process.hazard(good) * step
        fails = -math.expm1(-self.fade)
        # A failure within a step is shared between its two ends by where it falls on average.
        late = (1 / good - step * (1 - fails) / fails) / step
        self.early_share, self.late_share = fails * (1 - late), fails * late
        self.good_cost = fails / good / 2
        self.bad_cost = -math.expm1(-process.hazard(bad) * step) / bad / 2
        self.decay = np.exp(-np.minimum(self.fade * np.arange(len(self.times)), _LARGEST_EXPONENT))

    def best_boundary(self, reject_price: float, accept_price: float) -> Boundary:
        target, whole = self.target, self.target.process.whole
        gain = target.evidence_per_failure
        # From this count on, even the last moment favours rejection.
        doomed = (math.log(reject_price / accept_price) - self.drift[-1]) / gain
        rows = max(1, min(math.ceil(doomed), self.most_rows))
        pace = 2 * target.bad.level
        sure_reject = math.log(reject_price * max(pace, 1 / accept_price))
        sure_accept = -math.log(accept_price * pace)

        on_arrival = np.full(len(self.times), reject_price)
        accept, reject = [0.0] * rows, [NEVER] * rows
        for k in reversed(range(rows)):
            first = self._index((k * gain - sure_reject) / target.evidence_per_exposure) - 1
            stop_by = max((k * gain - sure_accept) / target.evidence_per_exposure, self.floor)
            first = min(max(first, 0), len(self.times) - 2)
            last = min(max(self._index(stop_by), first) + 3, len(self.times))
            ratio = np.exp(k * gain + self.drift[first:last])
            accept[k], cost = self._row(first, ratio, accept_price, on_arrival[first:last])
            reject[k] = self._last_rejection(first, cost, reject_price)
            on_arrival[first:last] = np.minimum(cost, reject_price)
        accept[0] = max(accept[0], 1.0 if whole else self.step * 1e-6)
        rising = np.maximum.accumulate([accept, reject], axis=1).tolist()
        return from_rows(rising[0], rising[1], whole)

    def _index(self, exposure: float) -> int:
        return math.floor(float(exposure - self.times[0]) / self.step)

    def _row(self, first: int, ratio: Floats, price: float, after: Floats) -> tuple[float, Floats]:
        """Where to accept at this count, and the cost of being at each exposure."""
        cost = price * ratio
        running = self.good_cost + self.bad_cost * ratio[:-1]
        running += self.early_share * after[:-1] + self.late_share * after[1:]
        loss = running + self.decay[1] * cost[1:] - cost[:-1]  # of one more step before accepting
        worthwhile = (loss < 0).nonzero()[0]
        if len(worthwhile) == 0:
            accept = float(self.times[first])
        elif (edge := int(worthwhile[-1])) == len(loss) - 1:
            accept = float(self.times[first + edge + 1])
        else:
            crossing = edge + loss[edge] / (loss[edge] - loss[edge + 1])
            accept = float(self.times[first] + crossing * self.step)
            accept += (self.step - self.target.process.whole) / 2
        if self.target.process.whole:
            accept = float(math.ceil(accept))
        accept = min(max(accept, self.floor), self.length)

        place = (accept - self.times[first]) / self.step
        end = min(max(int(place), 0), len(loss) - 1)
        running[end] = cost[end] + min(place - end, 1.0) * loss[end]
        cost[: end + 1] = self._discounted_sums(np.maximum(running[: end + 1], 1e-300))
        return accept, cost

    def _discounted_sums(self, costs: Floats) -> Floats:
        """From each exposure on, the costs weighted by the chance of no failure in between."""
        if self.fade * len(costs) < _LARGEST_EXPONENT:
            weights = self.decay[: len(costs)]
            return np.asarray((costs * weights)[::-1].cumsum()[::-1] / weights)
        fades = self.fade * np.arange(len(costs))
        logs = np.logaddexp.accumulate((np.log(costs) - fades)[::-1])[::-1]
        return np.asarray(np.exp(logs + fades))

    def _last_rejection(self, first: int, cost: Floats, price: float) -> float:
        dearer = (cost >= price).nonzero()[0]
        if len(dearer) == 0:
            return float(self.times[first - 1]) if first else NEVER
        edge = int(dearer[-1])
        at = float(self.times[first + edge])
        if edge + 1 < len(cost):
            at += self.step * float((cost[edge] - price) / (cost[edge] - cost[edge + 1]))
        return float(math.floor(at)) if self.target.process.whole else at
