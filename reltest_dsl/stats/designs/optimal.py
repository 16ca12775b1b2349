"""The boundary with the least mean expected exposure, and a bound that none can beat.

For any prices on the two risks, the priced cost of the induction's boundary, less the price of
the stated risks, bounds every boundary from below. Prices are tuned until the true risks meet the
stated ones; that boundary is then rounded and repaired until it keeps both.
"""

import math
from functools import lru_cache, partial

import numpy as np

from reltest_dsl.stats.balance import Knobs, bracket, newton
from reltest_dsl.stats.boundary import Boundary, from_rows, simple
from reltest_dsl.stats.designs import exhaustive, lines
from reltest_dsl.stats.designs.induction import Induction
from reltest_dsl.stats.designs.neyman_pearson import least_exposure, within_limits
from reltest_dsl.stats.designs.polish import polish, with_spare_row
from reltest_dsl.stats.designs.request import STRETCH, Design, DesignRequest
from reltest_dsl.stats.designs.simple import window
from reltest_dsl.stats.designs.textbook import simple_count
from reltest_dsl.stats.process import Floats
from reltest_dsl.stats.rounding import TABLE_DIGITS, Grid, grids
from reltest_dsl.stats.search import descend, least
from reltest_dsl.stats.target import Risks, Score, Target

_GOOD_ENOUGH = 1.002
"""A design within this factor of the bound is not worth more work."""
_LEAST_LIFT = 1e-3
_MOST_LIFTS = 24
_COARSE = 0.005
_POLISH_UP_TO = 100
_RESTART_UP_TO = 16
_WORTH_A_RESTART = 1.01
_RESTARTS = ((0.0, 0.0), (0.1, 0.1), (0.4, 0.1), (0.1, 0.4), (0.6, 0.6))
"""Shifts of the two prices, in logarithms."""
_PRICE_RANGE = 14.0  # In logarithms, either side of the first guess.

_induction = lru_cache(maxsize=8)(Induction)  # Other limits often leave the same horizon.


class _Search:
    """Keeps the best verified boundary and, for each horizon, the best bound."""

    def __init__(self, target: Target, request: DesignRequest, seed: Boundary) -> None:
        self.target, self.request = target, request
        self.simple_count, self.simple_length = window(target, request.floor)
        room = self.room(seed.count)
        spare = room - least_exposure(target) if room < 1.1 * self.simple_length else room
        self.tight = spare < 0.05 * room
        # Near the least exposure that any test needs, a coarse grid would round the cap below it.
        enough = max(seed.length, room - spare / 100)
        on_offer = list(grids(seed.whole, TABLE_DIGITS))
        self.grid = next((grid for grid in on_offer if grid.down(room) >= enough), on_offer[-1])
        self.floor = self.grid.up(request.floor) if request.floor else 0.0
        self.shortest = max(self.floor, seed.length / 2)
        self.best = target.score(seed)
        self.bounds: dict[tuple[float, int], float] = {}
        risks = np.array([target.good.risk, target.bad.risk])
        self.prices = np.log(self.simple_length / (3 * risks * (0.5 - np.log(risks))))
        # With trials, the risks move in jumps of about this size.
        self.noise = max(seed.whole * target.evidence_per_exposure / 4, 1e-4)
        probe = min(max(0.02, 10 * self.noise), 0.3) if seed.whole else 1e-3
        self.knobs = Knobs(self.prices - _PRICE_RANGE, self.prices + _PRICE_RANGE, probe, 1.0)
        self.slopes: Floats | None = None

    def room(self, count: int) -> float:
        return min(self.request.cap(count), STRETCH * self.simple_length)

    def score(self, boundary: Boundary) -> Score:
        self.request.stop()
        return self.target.score(boundary)

    def risks(self, boundary: Boundary) -> Risks:
        self.request.stop()
        return self.target.risks(boundary)

    def weigh(self, boundary: Boundary) -> Score:
        """Score a boundary of round numbers, and keep it if it is the best so far."""
        score = self.score(boundary)
        if score.keeps_both and score.mean < self.best.mean:
            self.best = score
        return score

    def offer(self, boundary: Boundary) -> Risks:
        """`weigh`, unless the boundary plainly breaks a risk."""
        risks = self.risks(boundary)
        return self.weigh(boundary) if risks.keeps_both else risks

    def bound(self, score: Score, prices: Floats) -> float:
        slack = (score.producer - self.target.good.risk, score.consumer - self.target.bad.risk)
        return score.mean + float(np.exp(prices) @ slack)

    def rounded(self, boundary: Boundary) -> Boundary:
        accept = [max(self.grid.nearest(at), self.floor) for at in boundary.accept]
        reject = [self.grid.nearest(at) if at > 0 else -math.inf for at in boundary.reject]
        return from_rows(accept, reject, boundary.whole)

    def solve(self, room: float, rows: int) -> float:
        """Design within `room` and `rows`; the bound for that horizon."""
        if room < self.shortest or self.grid.down(room) < self.floor:
            return math.inf
        if (room, rows) not in self.bounds:
            self.bounds[room, rows] = self._solve(room, rows)
        return self.bounds[room, rows]

    def _solve(self, room: float, rows: int) -> float:
        target, whole = self.target, self.target.process.whole
        induction = _induction(target, self.floor, self.grid.down(room), rows)
        bound, prices = -math.inf, self.prices

        def priced(tried: Floats) -> Boundary:
            return induction.best_boundary(*np.exp(tried).tolist())

        def bounding(tried: Floats) -> tuple[float, float]:
            nonlocal bound, prices
            score = (self.weigh if whole else self.score)(priced(tried))
            if self.bound(score, tried) > bound:
                bound, prices = self.bound(score, tried), tried
            return target.excesses(score)

        def steering(tried: Floats) -> tuple[float, float]:
            return target.excesses(self.risks(priced(tried)))

        # Under a rate the bound rises smoothly to where the prices settle.
        excesses = bounding if whole else steering
        found = newton(excesses, self.knobs, self.prices, self.noise, self.slopes)
        bounding(found.at)
        if bound < self.best.mean and (self.noise > _COARSE or not found.settled):
            found = bracket(bounding, self.knobs, prices, 2e-3 if whole else 1e-4)
        if bound >= self.best.mean:
            return bound
        self.prices, self.slopes = found.at, found.slopes

        def lifted_enough(rung: int) -> bool:
            """Rounding can push a risk over its limit. Higher prices on the risks give a boundary
            with lower ones, so they are raised until the rounded boundary keeps both."""
            lift = _LEAST_LIFT * (2 ** (rung / 2) - 1)
            rounded = self.rounded(priced(found.at + lift))
            risks = self.offer(rounded)
            return (
                risks.keeps_both
                or self._trade_risks(rounded, risks)
                or (rounded.count < rows and self._trade_risks(with_spare_row(rounded), risks))
            )

        least(lifted_enough, 0, _MOST_LIFTS)
        if self.best.mean > _GOOD_ENOUGH * bound and whole and self.simple_count <= _POLISH_UP_TO:
            self._polish(induction, prices, bound)
        if (room, self.request.floor) != (induction.length, self.floor):
            # The bound is for the limits as given, not as rounded.
            free = _induction(target, self.request.floor, room, rows).best_boundary(*np.exp(prices))
            bound = min(bound, self.bound(self.score(free), prices))
        return bound

    def _polish(self, induction: Induction, prices: Floats, bound: float) -> None:
        """On few trials the best table can be far from the priced one, so try several starts."""
        limits, rows = (max(self.floor, 1.0), induction.length), induction.most_rows

        def priced(shift: tuple[float, float]) -> Boundary:
            return self.rounded(induction.best_boundary(*np.exp(prices + shift)))

        def best_mean(boundary: Boundary) -> float:
            self.weigh(boundary)
            return self.best.mean

        if induction.length <= exhaustive.MOST_TRIALS:
            exhaustive.try_every_table(self.target, limits, rows, best_mean)
            return
        polish(self.target, priced((0, 0)), np.exp(prices), limits, rows, self.weigh, wide=False)
        if self.simple_count <= _RESTART_UP_TO and self.best.mean > _WORTH_A_RESTART * bound:
            for start in dict.fromkeys([*map(priced, _RESTARTS), self.best.boundary]):
                polish(self.target, start, np.exp(prices), limits, rows, self.weigh, wide=True)
                if self.best.mean <= _WORTH_A_RESTART * bound:
                    return

    def _trade_risks(self, boundary: Boundary, risks: Risks) -> bool:
        """Move the last early rejection, which trades one risk for the other at a known rate."""
        target, last = self.target, boundary.count - 1
        evidence = last * target.evidence_per_failure
        rate = math.exp(min(evidence - boundary.length * target.evidence_per_exposure, 700))
        if last == 0 or risks.consumer - target.bad.risk > rate * (
            target.good.risk - risks.producer
        ):
            return False

        def with_last(at: float) -> Boundary:
            reject = [*(min(earlier, at) for earlier in boundary.reject[:-1]), at]
            return from_rows(boundary.accept, reject, boundary.whole)

        def trades_on(grid: Grid) -> bool:
            low, high = (grid.index_above(boundary.length * share) for share in (1e-4, 1))
            enough = least(
                lambda index: self.offer(with_last(grid.value(index))).keeps_consumer,
                low,
                high,
                grid.index_below(max(boundary.reject[-1], grid.value(low))),
            )
            return enough is not None and self.offer(with_last(grid.value(enough))).keeps_both

        finer = self.grid.digits and Grid(self.grid.digits + 2)
        return trades_on(self.grid) or bool(self.tight and finer and trades_on(finer))


def design_optimal(target: Target, request: DesignRequest) -> Design | None:
    simple_count(target, request.floor)
    seed = within_limits(target, request)
    if seed is None or request.any_will_do:
        return None if seed is None else Design(seed)
    search = _Search(target, request, seed)
    count, length = search.simple_count, search.simple_length
    if count == 1:
        # Nothing can reject before the first failure, or accept before this length.
        if search.grid.up(length) <= seed.length:
            search.offer(simple(search.grid.up(length), 1, seed.whole))
        bound = target.score(simple(length, 1, seed.whole)).mean
        return Design(search.best.boundary, bound=lambda: bound)

    most = 4 * count

    def bound_with(rows: int) -> tuple[float]:
        room = search.room(rows)
        # More rows at the same length lower the producer's risk and add no exposure.
        shorter = least(lambda more: search.room(more) < room, rows, most)
        return (search.solve(room, (shorter or most + 1) - 1),)

    def past_the_cap(rows: int) -> bool:
        return length + (rows - count) * target.spacing > search.room(rows)

    start = least(past_the_cap, seed.count, most) or most
    step = max(1, math.isqrt(count) // 3)
    bound = bound_with(descend(bound_with, start, seed.count, most, step, finest=step))[0]
    if count <= 12 or search.best.mean > _GOOD_ENOUGH * bound:
        straight = lines.design_truncated(target, request)
        if straight is not None:
            search.offer(straight.boundary)
    return Design(search.best.boundary, bound=partial(min, bound, search.best.mean))
