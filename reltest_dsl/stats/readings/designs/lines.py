"""Straight lines that keep both true risks at the readings, with the least expected exposure.

Many pairs of intercepts are tried at once, on ever finer grids about the best.
"""

import math
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache

import numpy as np

from reltest_dsl.stats.boundary import Lines
from reltest_dsl.stats.designs.request import Design, DesignRequest, Written
from reltest_dsl.stats.designs.textbook import wald
from reltest_dsl.stats.process import BINOMIAL, Floats
from reltest_dsl.stats.readings.designs.cuts import Cut, Cuts
from reltest_dsl.stats.readings.designs.horizon import (
    Horizon,
    by_readings,
    widest_horizon,
)
from reltest_dsl.stats.readings.designs.priced import may_fit
from reltest_dsl.stats.readings.designs.simple import reached, simple_within_limits, window
from reltest_dsl.stats.readings.laws import Inspected, ReadLaw
from reltest_dsl.stats.readings.tables import lines_on_readings
from reltest_dsl.stats.readings.target import ReadTarget, require_size
from reltest_dsl.stats.rounding import TABLE_DIGITS, Grid, exact, grids
from reltest_dsl.stats.target import Target

_INTERCEPTS = Grid(TABLE_DIGITS)
_LEAST_INTERCEPT = 0.01  # In failures.
_WORK = 400_000
_FINEST = 0.002  # In failures.
_MOST_VERIFIED = 8
_MOST_DESCENTS, _FAR_ABOVE_WALD = 3, 1.2
_BAND = 0.2  # In failures.


def written_lines(written: Written) -> Lines | None:
    if written.slope is None or written.accept is None or written.reject is None:
        return None
    return Lines(written.slope, written.accept, written.reject, written.in_failures)


def cut_design(law: ReadLaw, lines: Lines, floor: float, length: float, count: int) -> Design:
    require_size(law, 0.0, count)
    boundary = lines_on_readings(law, lines, floor, length, count)
    require_size(law, boundary.length, count)
    return Design(boundary, length, count, lines)


def open_design(law: ReadLaw, lines: Lines, floor: float) -> Design:
    reach = max(law.readings.last or law.readings.exactly(3), Fraction(floor))
    require_size(law, 0.0, math.ceil(reach / lines.spacing + lines.width))
    boundary = lines_on_readings(law, lines, floor)
    require_size(law, boundary.length, boundary.count)
    return Design(boundary, lines=lines)


def design_truncated(target: ReadTarget, request: DesignRequest) -> Design | None:
    written = request.written
    if given := written_lines(written):
        return truncate(target, given, request)
    if written.length is not None:
        reached(target.law, written.length)
    horizon = widest_horizon(target, request)
    if horizon is None:
        return None
    seed = None if written.any else simple_within_limits(target, request)
    if not (seed or written.any or may_fit(target, request)):
        return None
    slope = written.slope or _slope(target, request, horizon)
    if written.has_intercepts:
        lines = written_lines(replace(written, slope=slope))
        assert lines is not None
        return truncate(target, lines, request)
    if seed and request.any_will_do:
        return _as_lines(target.law, seed, slope, request)
    found = _best_lines(target, by_readings(target, request, horizon), horizon, slope)
    if found is None and written.any and not request.any_will_do:
        # Written numbers are kept whatever the limits say; the check then reports the breach.
        free = replace(request, cap=DesignRequest().cap)
        return _Search(target, free, horizon, slope).best(or_closest=True)
    return found or (seed and _as_lines(target.law, seed, slope, request))


@lru_cache(maxsize=256)  # Other limits often leave the same readings.
def _best_lines(
    target: ReadTarget, request: DesignRequest, horizon: Horizon, slope: Fraction
) -> Design | None:
    return _Search(target, request, horizon, slope).best()


def _as_lines(law: ReadLaw, plain: Design, slope: Fraction, request: DesignRequest) -> Design:
    """The simple plan, between lines too far apart to touch it."""
    assert plain.length is not None
    in_failures, count = request.written.in_failures, plain.boundary.count
    accept = plain.boundary.length * (float(slope) if in_failures else 1)
    reject = count * (1 if in_failures else float(slope))
    lines = Lines(slope, exact(_INTERCEPTS.up(accept)), exact(_INTERCEPTS.up(reject)), in_failures)
    return cut_design(law, lines, request.floor, plain.length, count)


def truncate(target: ReadTarget, lines: Lines, request: DesignRequest) -> Design | None:
    """Cut given lines at the least count, then the first reading, that keeps both risks. If none
    does, take the least larger excess."""
    law, written = target.law, request.written
    if written.length is not None and written.count is not None:
        return cut_design(law, lines, request.floor, written.length, written.count)
    if written.length is not None:
        reached(law, written.length)
    free = DesignRequest(replace(written, slope=lines.slope), request.floor, stop=request.stop)
    return _best_cut(target, lines, free)


@lru_cache(maxsize=256)  # The search for a fix asks again under other caps, which play no part.
def _best_cut(target: ReadTarget, lines: Lines, free: DesignRequest) -> Design | None:
    horizon = widest_horizon(target, free, stretch=3.0)
    if horizon is None:
        return None
    search = _Search(target, free, horizon, lines.slope)
    cuts = search.cuts.fewest(float(lines.accept), float(lines.reject))
    cuts.sort(key=lambda cut: (round(cut.miss, 12), cut.rejecting, cut.reading))
    return search.verified([(cut, lines) for cut in cuts[:_MOST_VERIFIED]], or_closest=True)


def _slope(target: ReadTarget, request: DesignRequest, horizon: Horizon) -> Fraction:
    """Wald's. For units, that between the failures which the two levels show by the simple end."""
    law, levels = target.law, (target.good.level, target.bad.level)
    if isinstance(law, Inspected):
        last = (window(target, request.floor) or horizon)[0]
        marks = law.readings.between(0, last)
        good, bad = (_failures_by(law, level, marks) for level in levels)
        spacing = marks[-1] * (math.log(bad / good) / (bad - good) if bad > good else 1 / bad)
    else:
        spacing = Target(BINOMIAL, target.good, target.bad).spacing
    slope = 1 / spacing if request.written.in_failures else spacing
    rounded = (grid.nearest(slope) for grid in grids(False, TABLE_DIGITS))
    return exact(next((at for at in rounded if not (law.whole and at == 1)), slope))


def _failures_by(law: Inspected, level: float, marks: Floats) -> float:
    return max(law.mean_failures(level, marks)[-1], 1e-300)


class _Search:
    """Intercepts are in the form in which they are written."""

    def __init__(
        self, target: ReadTarget, request: DesignRequest, horizon: Horizon, slope: Fraction
    ) -> None:
        self.target, self.request, self.horizon, self.slope = target, request, horizon, slope
        spacing = float(1 / slope if request.written.in_failures else slope)
        self.cuts = Cuts(target, request, horizon, spacing)
        self.points = min(max(math.isqrt(_WORK // (horizon.readings * horizon.rows)), 7), 32)

    def best(self, or_closest: bool = False) -> Design | None:
        tops = np.array([self.cuts.in_failures[-1], self.horizon.rows]) + _LEAST_INTERCEPT
        # Most designs have small intercepts, so the first grid is denser there.
        axes = [_LEAST_INTERCEPT + top * np.linspace(0, 1, self.points) ** 2 for top in tops]
        cuts = self._narrowed([], axes)
        if (
            cuts
            and cuts[0].miss == 0
            and not (self.request.any_will_do or self.request.written.any)
        ):
            cuts = self._down_the_valley(cuts)
        return self.verified([(cut, self._lines(cut)) for cut in cuts], or_closest)

    def _with_grid(self, cuts: list[Cut], axes: list[Floats]) -> list[Cut]:
        kept = zip((self.request.written.accept, self.request.written.reject), axes, strict=True)
        accepts, rejects = ([float(at)] if at else self._rounded(axis) for at, axis in kept)
        found = self.cuts.shortest(accepts, rejects, near=cuts[0] if cuts else None)
        return sorted({*cuts, *found})[:_MOST_VERIFIED]

    def _centre(self, cut: Cut) -> Floats:
        return np.array([at / self.cuts.per_failure for at in (cut.accept, cut.reject)])

    def _narrowed(self, cuts: list[Cut], axes: list[Floats]) -> list[Cut]:
        while cuts := self._with_grid(cuts, axes):
            centre = self._centre(cuts[0])
            reach = [1.5 * _gap_near(axis, at) for axis, at in zip(axes, centre, strict=True)]
            is_enough = self.request.any_will_do and cuts[0].miss == 0
            if max(reach) < _FINEST * self.points or is_enough:
                break
            shares = np.linspace(-1, 1, self.points)
            axes = [
                np.maximum(at + half * shares, _LEAST_INTERCEPT)
                for at, half in zip(centre, reach, strict=True)
            ]
        return cuts

    def _down_the_valley(self, cuts: list[Cut]) -> list[Cut]:
        """Under tight limits only a thin band of reject intercepts keeps both risks. The grids then
        close in on an accept intercept far above Wald's, before they are fine enough to see that
        the band goes on below it."""
        _, walds, _ = wald(Target(self.target.law.watched, self.target.good, self.target.bad))
        shares = np.linspace(0, 1, self.points)
        for _ in range(_MOST_DESCENTS):
            (accept, reject), best = self._centre(cuts[0]), cuts[0]
            if accept < _FAR_ABOVE_WALD * walds:
                break
            lower = np.maximum(reject + _BAND / 10 - _BAND * shares[::-1] ** 2, _LEAST_INTERCEPT)
            axes = [walds + (accept - walds) * shares, lower]
            if (cuts := self._with_grid(cuts, axes))[0].mean >= best.mean:
                break
            cuts = self._narrowed(cuts, axes)
        return cuts

    def _rounded(self, axis: Floats) -> list[float]:
        return sorted(set(map(_INTERCEPTS.up, (axis * self.cuts.per_failure).tolist())))

    def _lines(self, cut: Cut) -> Lines:
        written = self.request.written
        accept, reject = written.accept or exact(cut.accept), written.reject or exact(cut.reject)
        return Lines(self.slope, accept, reject, written.in_failures)

    def verified(self, cuts: list[tuple[Cut, Lines]], or_closest: bool) -> Design | None:
        designs = (self._design(*each) for each in cuts if each[0].miss == 0)
        found = next((at for at in designs if self.target.risks(at.boundary).keeps_both), None)
        return found or (self._design(*cuts[0]) if cuts and or_closest else None)

    def _design(self, cut: Cut, lines: Lines) -> Design:
        law, request = self.target.law, self.request
        length = request.written.length or law.readings.at(cut.reading)
        found = cut_design(law, lines, request.floor, length, cut.rejecting)
        if request.written.length:
            return found
        return replace(found, length=law.readings.written(found.boundary.length))


def _gap_near(axis: Floats, value: float) -> float:
    """The wider of the grid's two steps beside a value."""
    place = int(np.abs(axis - value).argmin())
    return float(np.diff(axis[max(place - 1, 0) : place + 2]).max())
