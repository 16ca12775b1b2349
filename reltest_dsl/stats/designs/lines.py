"""Straight lines at Wald's slope that keep both true risks with the least expected exposure.

Raising either intercept lengthens every path, so for a given cut the best intercepts are the
least that keep the risks. Newton's method finds them roughly, and a climb on the grid of round
numbers settles them. An outer pattern search moves the cut.
"""

import math
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import replace
from functools import cache, lru_cache

import numpy as np

from reltest_dsl.stats.balance import Knobs, newton
from reltest_dsl.stats.boundary import Lines
from reltest_dsl.stats.designs import textbook
from reltest_dsl.stats.designs.neyman_pearson import least_exposure, within_limits
from reltest_dsl.stats.designs.request import STRETCH, Design, DesignRequest
from reltest_dsl.stats.designs.simple import window
from reltest_dsl.stats.process import Floats
from reltest_dsl.stats.rounding import LENGTH_DIGITS, TABLE_DIGITS, Grid, exact, grids
from reltest_dsl.stats.search import descend, least, near_root
from reltest_dsl.stats.target import Risks, Target

Cut = tuple[float, int]
Rank = tuple[float, float]
"""How far a design is from keeping the risks, then its mean expected exposure."""

_INTERCEPTS = Grid(TABLE_DIGITS)
_LEAST_INTERCEPT = 0.01  # In failures.
_MOST_CLIMBS = 20
_FIRST_STRIDE = 300  # In rungs of the intercepts' grid.
_TUNE_LENGTH_UP_TO = 60  # With more failures than this, the longest cut is as good as any.


class _Fitter:
    """Fits the intercepts for one cut after another, and remembers the best design."""

    def __init__(self, target: Target, request: DesignRequest) -> None:
        self.target, self.request = target, request
        written = request.written
        slope = 1 / target.spacing if written.in_failures else target.spacing
        self.slope = written.slope or exact(_rounded_slope(slope, target.process.whole))
        self.spacing = float(1 / self.slope if written.in_failures else self.slope)
        self.per_failure = 1.0 if written.in_failures else self.spacing
        self.kept = (written.reject, written.accept)
        _, accept, reject = textbook.wald(target)
        self.start = np.array([reject, accept])
        self.slopes: Floats | None = None
        self.best: tuple[float, Design] | None = None
        self.closest: tuple[float, Design] | None = None
        self._risks = cache(self._risks_of)
        self.fit = cache(self._fit)

    def design(self, intercepts: Sequence[float], cut: Cut | None) -> Design:
        reject, accept = (k or exact(at) for k, at in zip(self.kept, intercepts, strict=True))
        lines = Lines(self.slope, accept, reject, self.request.written.in_failures)
        if cut is None:
            return textbook.open_design(self.target, lines, self.request.floor)
        return textbook.cut_design(self.target, lines, self.request.floor, *cut)

    def risks(self, intercepts: list[float], cut: Cut | None) -> Risks:
        self.request.stop()
        return self._risks(tuple(intercepts), cut)

    def _risks_of(self, intercepts: Sequence[float], cut: Cut | None) -> Risks:
        return self.target.risks(self.design(intercepts, cut).boundary)

    def highest(self, cut: Cut | None) -> list[float]:
        """Intercepts beyond which a line no longer touches the cut region."""
        if cut is None:
            _, accept, reject = textbook.wald(self.target)
            tops = [2 * reject + 5 + self.request.floor / self.spacing, 2 * accept + 5]
        else:
            tops = [float(cut[1]), max(cut[0] / self.spacing, _LEAST_INTERCEPT)]
        return [_INTERCEPTS.up(top * self.per_failure) for top in tops]

    def note(self, intercepts: list[float], cut: Cut | None) -> Rank:
        self.request.stop()
        score = self.target.score((design := self.design(intercepts, cut)).boundary)
        miss = max(*self.target.excesses(score), 1e-15)
        if score.keeps_both and (self.best is None or score.mean < self.best[0]):
            self.best = score.mean, design
        if self.closest is None or miss < self.closest[0]:
            self.closest = miss, design
        return 0.0 if score.keeps_both else miss, score.mean

    def _fit(self, cut: Cut | None) -> Rank:
        low, high = np.full(2, _LEAST_INTERCEPT), np.array(self.highest(cut)) / self.per_failure
        for knob, kept in enumerate(self.kept):
            if kept is not None:
                low[knob] = high[knob] = float(kept) / self.per_failure
        one_trial = self.target.process.whole / self.spacing
        noise = max(one_trial * self.target.evidence_per_failure / 2, 1e-4)

        def excesses(at: Floats) -> tuple[float, float]:
            return self.target.excesses(self.risks((at * self.per_failure).tolist(), cut))

        knobs = Knobs(low, high, max(one_trial, 0.01), 1 / self.target.evidence_per_failure)
        found = newton(excesses, knobs, self.start, noise, self.slopes)
        if found.settled and found.excess.max() <= noise:
            self.start, self.slopes = found.at, found.slopes
        below = np.maximum(found.at - one_trial, low) * self.per_failure
        intercepts = [_INTERCEPTS.down(at) for at in below]
        if found.excess.max() <= 4 * noise:
            intercepts = self.climb(intercepts, cut)
        return self.note(intercepts, cut)

    def climb(self, intercepts: list[float], cut: Cut | None) -> list[float]:
        """Raise each intercept in turn to the least round value that keeps its risk."""
        for _ in range(_MOST_CLIMBS):
            risks = self.risks(intercepts, cut)
            if risks.keeps_both:
                break
            raised = self.least_keeping(int(risks.keeps_producer), intercepts, cut)
            if raised is None:
                break
            intercepts = raised
        return intercepts

    def least_keeping(
        self, knob: int, start: list[float], cut: Cut | None, near: float | None = None
    ) -> list[float] | None:
        """`near` is a guess at the intercept, for when that is far above `start`."""

        def moved(index: int) -> list[float]:
            return [_INTERCEPTS.value(index) if i == knob else at for i, at in enumerate(start)]

        def keeps(index: int) -> bool:
            risks = self.risks(moved(index), cut)
            return risks.keeps_consumer if knob else risks.keeps_producer

        def slack(index: int) -> float:
            return -self.target.excesses(self.risks(moved(index), cut))[knob]

        if self.kept[knob] is not None:
            return None
        low, high = (_INTERCEPTS.index_below(at) for at in (start[knob], self.highest(cut)[knob]))
        guess = None
        if near is not None and low < high:
            guess = near_root(slack, low, high, _INTERCEPTS.index_below(near), _FIRST_STRIDE)
        index = least(keeps, low, high, guess)
        return None if index is None else moved(index)

    def result(self) -> Design | None:
        """The best design; failing that the closest, if written numbers are to blame."""
        found = self.best or (self.closest if self.request.written.any else None)
        return None if found is None else found[1]


def design_open(target: Target, request: DesignRequest) -> Design | None:
    return _design_open(target, DesignRequest(request.written, request.floor, stop=request.stop))


@lru_cache(maxsize=8)  # The search for a fix asks again under other caps, which play no part.
def _design_open(target: Target, request: DesignRequest) -> Design | None:
    if request.written.has_intercepts:
        return _with_written_intercepts(target, request, cut=False)
    textbook.simple_count(target, request.floor)
    fitter = _Fitter(target, request)
    fitter.fit(None)
    if fitter.best is None:
        fitter.note(fitter.climb([_LEAST_INTERCEPT * fitter.per_failure] * 2, None), None)
    return fitter.result()


@lru_cache(maxsize=4)  # The optimal design asks again, to be sure of beating this one.
def design_truncated(target: Target, request: DesignRequest) -> Design | None:
    written = request.written
    if written.has_intercepts:
        return _with_written_intercepts(target, request, cut=True)
    textbook.simple_count(target, request.floor)
    fitter = _Fitter(target, request)
    seed = _seed(fitter)
    if seed is None and written.any:
        # Written numbers are kept whatever the limits say; the check then reports the breach.
        fitter = _Fitter(target, replace(request, cap=DesignRequest().cap))
        seed = _seed(fitter)
    if seed is None:
        return None
    if not (request.any_will_do and fitter.best):
        _move_the_cut(fitter, seed)
    return fitter.result()


def _with_written_intercepts(target: Target, request: DesignRequest, cut: bool) -> Design | None:
    request = replace(
        request, written=replace(request.written, slope=_Fitter(target, request).slope)
    )
    design = textbook.design_truncated if cut else textbook.design_open
    return design(textbook.wald, target, request)


def _seed(fitter: _Fitter) -> Cut | None:
    """A cut within the limits to search from: the simple design's, if that fits."""
    target, request = fitter.target, fitter.request
    start = within_limits(target, request)
    if start is None:
        return None
    cut = (request.written.length or start.length, request.written.count or start.count)
    if start.is_simple or request.written.any:
        fitter.note(fitter.highest(cut), cut)
        return cut
    return _seed_below_simple(fitter)


def _seed_below_simple(fitter: _Fitter) -> Cut | None:
    """Shorter than the simple design, only a reject line can make up for the missing exposure.

    The shortest such cut is found without looking at the caps, so looser caps never lose it.
    """
    request = fitter.request
    uncapped = DesignRequest(request.written, request.floor, stop=request.stop)
    if (found := _shortest_cut(fitter.target, uncapped)) is None:
        return None
    intercepts, cut = found
    if cut[0] > request.cap(cut[1]):
        return None
    fitter.note(intercepts, cut)
    return cut


@lru_cache(maxsize=64)  # The search for a fix asks again under other caps.
def _shortest_cut(target: Target, request: DesignRequest) -> tuple[list[float], Cut] | None:
    fitter = _Fitter(target, request)
    count, length = window(target, request.floor)
    grid = Grid(None) if target.process.whole else Grid(TABLE_DIGITS + 1)

    near = float(fitter.start[0]) * fitter.per_failure

    @cache
    def intercepts(index: int) -> list[float] | None:
        nonlocal near
        cut = (grid.value(index), count)
        lowest = [_LEAST_INTERCEPT * fitter.per_failure, fitter.highest(cut)[1]]
        found = fitter.least_keeping(0, lowest, cut, near)
        near = found[0] if found else near
        return found if found and fitter.risks(found, cut).keeps_both else None

    shortest = grid.index_above(max(least_exposure(target), request.floor))
    rungs = range(shortest, grid.index_above(length) + 1)
    place = bisect_left(rungs, True, key=lambda index: intercepts(index) is not None)
    if place == len(rungs):
        return None
    found = intercepts(rungs[place])
    assert found is not None
    boundary = fitter.design(found, (grid.value(rungs[place]), count)).boundary
    return found, (boundary.length, boundary.count)


def _move_the_cut(fitter: _Fitter, seed: Cut) -> None:
    target, request, written = fitter.target, fitter.request, fitter.request.written
    simple_count, simple_length = window(target, request.floor)
    grid = next(grids(target.process.whole, LENGTH_DIGITS))

    def longest(count: int) -> float:
        room = min(request.cap(count), STRETCH * simple_length)
        if written.length or room < seed[0]:
            return written.length or (room if room == seed[0] else 0.0)
        return max(grid.down(room), seed[0])

    def rank(length: float, count: int) -> Rank:
        return fitter.fit((length, count)) if length else (math.inf, math.inf)

    def on_ridge(count: int) -> float:
        """Along this length, neither the count nor the length cuts off much more than the other."""
        return simple_length + (count - simple_count) * fitter.spacing

    def at_best_length(count: int) -> Rank:
        top = longest(count)
        cut_early = count > seed[1] and on_ridge(count) > top
        if written.length or not top or cut_early or simple_count > _TUNE_LENGTH_UP_TO:
            return rank(top, count)
        low, high = grid.index_above(max(request.floor, seed[0] / 2)), grid.index_above(top)
        start = min(grid.index_above(max(on_ridge(count), seed[0])), high)
        step = max(1, grid.index_below(grid.value(start) + fitter.spacing / 6) - start)

        def at(index: int) -> Rank:
            return rank(min(grid.value(index), top), count)

        return at(descend(at, start, low, high, step, finest=max(1, step // 2)))

    if written.count:
        at_best_length(written.count)
        return
    beyond = least(lambda count: on_ridge(count) > longest(count), seed[1], 4 * simple_count)
    start = max((beyond or seed[1]) - 1, seed[1])
    step = max(1, math.isqrt(simple_count) // 4)
    fewest = 1 if target.process.whole or written.any else seed[1]
    descend(at_best_length, start, fewest, 4 * simple_count, step, finest=max(1, step // 2))


def _rounded_slope(slope: float, whole: bool) -> float:
    """Four digits, or more if four would make it one failure a trial."""
    rounded = (grid.nearest(slope) for grid in grids(False, TABLE_DIGITS))
    return next((value for value in rounded if not (whole and value == 1)), slope)
