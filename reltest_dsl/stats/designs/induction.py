"""Backward induction: the best boundary for given prices on the two risks.

It minimises ½(E₀ + E₁)[exposure] + a·α + b·β. Costs are measured against the good level, so with
z the likelihood ratio of the bad level to the good, rejecting costs a, accepting costs b·z, and
going on costs ½(1 + z) for each unit of exposure. The recursion runs over failure counts and is
vectorised along exposure; only the stretch in which going on can pay is computed.
"""

import math

import numpy as np
from numpy.typing import NDArray

from reltest_dsl.stats.boundary import NEVER, Boundary, from_rows
from reltest_dsl.stats.process import Floats
from reltest_dsl.stats.stages import Counts
from reltest_dsl.stats.target import Target

_LARGEST_EXPONENT = 500.0
_TINY = 1e-300
_ZERO = np.array(0.0)


class Induction:
    """The induction for one target and one horizon, reusable for any prices."""

    def __init__(self, target: Target, floor: float, length: float, most_rows: int) -> None:
        self.target, self.floor, self.length, self.most_rows = target, floor, length, most_rows
        process, good, bad = target.process, target.good.level, target.bad.level
        expected = bad * length
        step = length / max(200.0, min(16 * expected, max(4000.0, 3 * expected)))
        self.step = step = max(1.0, math.floor(step)) if process.whole else step
        self.times = length - step * np.arange(math.ceil(length / step - 1e-9), -1, -1)
        self.fade = process.hazard(good) * step
        fails = -math.expm1(-self.fade)
        # A failure within a step is shared between its two ends by where it falls on average.
        late = (1 / good - step * (1 - fails) / fails) / step
        self.shares = fails * (1 - late), fails * late
        self.good_cost = fails / good / 2
        self.bad_cost = -math.expm1(-process.hazard(bad) * step) / bad / 2
        steps = np.arange(len(self.times))
        self.decay = np.exp(-np.minimum(self.fade * steps, _LARGEST_EXPONENT))
        self.fall = np.exp(-target.evidence_per_exposure * step * steps)
        """The likelihood ratio after so many steps with no failure, over what it was."""
        self._known: dict[tuple[float, float], Boundary] = {}

    def best_boundary(self, reject_price: float, accept_price: float) -> Boundary:
        prices = float(reject_price), float(accept_price)
        if prices not in self._known:
            self._known[prices] = self._induce(*prices)
        return self._known[prices]

    def _stretches(self, reject_price: float, accept_price: float) -> tuple[Counts, Counts, Floats]:
        """For each count from the highest down: the place at which going on can begin to pay, the
        steps until it cannot, and the likelihood ratio at the first."""
        gain, drift = self.target.evidence_per_failure, self.target.evidence_per_exposure
        # From this count on, even the last moment favours rejection.
        doomed = (math.log(reject_price / accept_price) + drift * self.length) / gain
        evidence = gain * np.arange(max(1, min(math.ceil(doomed), self.most_rows)))
        pace, size = 2 * self.target.bad.level, len(self.times)
        sure_reject = math.log(reject_price * max(pace, 1 / accept_price))
        sure_accept = -math.log(accept_price * pace)
        ends = (evidence - np.array([[sure_reject], [sure_accept]])) / drift
        np.maximum(ends[1], self.floor, out=ends[1])
        begin, end = np.floor((ends - self.times[0]) / self.step)
        first = np.minimum(np.maximum(begin - 1, 0), size - 2).astype(np.intp)
        steps = np.minimum(np.maximum(end - first, 0) + 2, size - 1 - first).astype(np.intp)
        ratio = np.exp(np.minimum(evidence - drift * self.times[first], _LARGEST_EXPONENT))
        return first[::-1], steps[::-1], ratio[::-1]

    def _mixes(self, accept_price: float, ratios: Floats) -> Floats:
        """For each count, what turns the four `parts` into the cost of a step, the loss by one more
        step before accepting, and the cost of accepting."""
        saved = -math.expm1(-self.fade - self.target.evidence_per_exposure * self.step)
        by_ratio = (self.bad_cost, self.bad_cost - accept_price * saved, accept_price)
        mixes = np.zeros((len(ratios), 3, 4))
        mixes[:, :2, :3] = *self.shares, self.good_cost
        mixes[..., 3] = ratios[:, None] * by_ratio
        return mixes

    def _induce(self, reject_price: float, accept_price: float) -> Boundary:
        # This loop is most of a design's time, so it keeps to few arrays and to plain floats.
        whole, step, time = self.target.process.whole, self.step, self.times.item
        firsts, spans, ratios = self._stretches(reject_price, accept_price)
        on_arrival, rejecting = np.full(len(self.times) + 1, reject_price), np.array(reject_price)
        # Along a stretch: the cost after a failure at either end of each step, 1, and the fall.
        parts = np.ones((4, spans.max() + 1))
        parts[3] = self.fall[: parts.shape[1]]
        ends = np.ndarray((2, len(self.times)), float, on_arrival, strides=on_arrival.strides * 2)
        accept, reject, mixes = [], [], self._mixes(accept_price, ratios)
        for first, steps, mix in zip(firsts.tolist(), spans.tolist(), mixes, strict=True):
            parts[:2, : steps + 1] = ends[:, first : first + steps + 1]
            mixed = mix.dot(parts)
            running, loss, cost = mixed[0], mixed[1, :steps], mixed[2, : steps + 1]
            accept.append(at := self._acceptance(first, loss))

            place = (at - time(first)) / step
            end = 0 if place < 0 else int(place) if place < steps else steps - 1
            last = cost.item(end) + (place - end if place < end + 1 else 1.0) * loss.item(end)
            running[end] = last if last > _TINY else _TINY
            self._discounted_sums(running[end::-1], cost[end::-1])
            reject.append(self._last_rejection(first, cost, _last(cost >= rejecting), reject_price))
            np.minimum(cost, rejecting, out=on_arrival[first : first + steps + 1])
        accept[-1] = max(accept[-1], 1.0 if whole else step * 1e-6)
        rising = np.maximum.accumulate([accept[::-1], reject[::-1]], axis=1).tolist()
        return from_rows(rising[0], rising[1], whole)

    def _acceptance(self, first: int, loss: Floats) -> float:
        """Where one more step before accepting last pays."""
        edge, whole = _last(loss < _ZERO), self.target.process.whole
        if edge < 0 or edge == len(loss) - 1:
            accept = self.times.item(first + edge + 1)
        else:
            crossing = edge + loss.item(edge) / (loss.item(edge) - loss.item(edge + 1))
            accept = self.times.item(first) + crossing * self.step + (self.step - whole) / 2
        if whole:
            accept = float(math.ceil(accept))
        if accept < self.floor:
            accept = self.floor
        return accept if accept < self.length else self.length

    def _discounted_sums(self, costs: Floats, out: Floats) -> None:
        """With the latest exposure first: the costs from each one on, weighted by the chance of no
        failure in between."""
        if self.fade * len(costs) < _LARGEST_EXPONENT:
            weights = self.decay[len(costs) - 1 :: -1]
            np.divide(np.add.accumulate(costs * weights), weights, out)
        else:
            fades = self.fade * np.arange(len(costs))[::-1]
            logs = np.logaddexp.accumulate(np.log(np.maximum(costs, _TINY)) - fades)
            np.exp(logs + fades, out)

    def _last_rejection(self, first: int, cost: Floats, edge: int, price: float) -> float:
        """`edge` is the last place at which the cost is `price` or more."""
        if edge < 0:
            return self.times.item(first - 1) if first else NEVER
        at = self.times.item(first + edge)
        if edge + 1 < len(cost):
            dearer = cost.item(edge)
            at += self.step * (dearer - price) / (dearer - cost.item(edge + 1))
        return float(math.floor(at)) if self.target.process.whole else at


def _last(flags: NDArray[np.bool_]) -> int:
    """The place of the last true flag, or −1."""
    return flags.tobytes().rfind(1)
