"""`min_per_unit`: when every unit on test has its minimum, and what waiting for that does."""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reltest_dsl.core.diagnostics import InputError
from reltest_dsl.core.verdicts import Decision, Hold, ShortUnit
from reltest_dsl.core.vocabulary import OnFailure
from reltest_dsl.logs.history import History
from reltest_dsl.logs.unit_runs import UnitRuns
from reltest_dsl.model import Test
from reltest_dsl.stats.boundary import Boundary
from reltest_dsl.verdict.crossing import End, find_end, first_crossing, lifted
from reltest_dsl.verdict.noise import without_noise

Floats = NDArray[np.float64]

_SLACK = 1e-12  # A unit that has exactly its minimum has it, whatever the floats say.
EVEN = 0.9
"""Meters are even if the lowest is this share of the highest."""
_CELLS_AT_ONCE, _MOST_CELLS = 10**6, 2 * 10**8


class Minimum:
    """The rule, on one history. Exposures are pooled and in use, and ages are on the bench."""

    def __init__(self, test: Test, history: History, shown: UnitRuns | None) -> None:
        self.shown = shown or UnitRuns((), 0, range(1, len(history.rows) + 1), known_until=0)
        self.history, self.test, self.runs = history, test, self.shown.runs
        self.share = float(test.constraints.least_share or 0)
        least = test.constraints.least_exposure or 0
        self.least = float(math.ceil(least) if history.whole else least * test.bench_unit.scale)
        self.sizes = np.array([run.units for run in self.runs], float)[:, None]
        self.joins = np.array([run.joins for run in self.runs], float)[:, None]
        stays = test.on_failure is OnFailure.REPAIR
        self.leaves = np.array([math.inf if stays else run.failed for run in self.runs])[:, None]
        self.knots = [(np.array(at.clocks or [0]), np.array(at.ages or [0])) for at in self.runs]
        self.cells = 0

    @cached_property
    def _moments(self) -> tuple[Floats, Floats]:
        """Each distinct clock, and the exposure by the end of it."""
        history, clocks = self.history, np.array([self.shown.start, *self.shown.clocks], float)
        exposures = np.array([0.0, *map(history.exposure, range(len(history.rows)))])
        last = np.append(clocks[1:] > clocks[:-1], True)
        return clocks[last], exposures[last]

    @cached_property
    def known(self) -> float:
        """The exposure up to which the log shows each unit."""
        if not self.runs:
            return 0.0
        is_whole_log = self.shown.known_until == math.inf and not self.history.last_reading
        return (
            math.inf if is_whole_log else float(np.interp(self.shown.known_until, *self._moments))
        )

    def _clock(self, exposure: float) -> float:
        clocks, exposures = self._moments
        point = min(int(np.searchsorted(exposures, exposure)), len(clocks) - 1)
        if exposure >= exposures[point] * (1 - _SLACK):  # Noise must not put a failure off.
            return float(clocks[point])
        near = slice(max(point - 1, 0), point + 1)
        if (power := self.shown.power) == 1:
            return float(np.interp(exposure, exposures[near], clocks[near]))
        top = clocks[point] or 1
        worn = np.interp(exposure, exposures[near], (clocks[near] / top) ** power)
        return float(top * worn ** (1 / power))

    def _exposure(self, clock: float) -> float:
        (clocks, exposures), power = self._moments, self.shown.power
        if power == 1:
            return float(np.interp(clock, clocks, exposures))
        top = clocks[-1] or 1
        return float(np.interp((clock / top) ** power, (clocks / top) ** power, exposures))

    def _ages(self, clocks: Floats) -> Floats:
        self.cells += len(self.runs) * len(clocks)
        if self.cells > _MOST_CELLS:
            raise InputError(
                "this log has too many units and rows to follow each for `min_per_unit`; "
                "give like units one row with a `count`"
            )
        return np.array([np.interp(clocks, *knots) for knots in self.knots])

    def _on_test(self, clocks: Floats) -> NDArray[np.bool_]:
        return (self.joins <= clocks) & (clocks < self.leaves)

    def _needed(self, ages: Floats, on_test: NDArray[np.bool_]) -> Floats:
        sizes = self.sizes * on_test
        average: Floats = (ages * sizes).sum(axis=0) / np.maximum(sizes.sum(axis=0), 1)
        return self.least + self.share * average

    def _first_within(self, clocks: Floats) -> float | None:
        """Between two clocks each unit's lead is linear, so all have one on a single interval."""
        ages, on_test = self._ages(clocks), self._on_test(clocks[:-1])
        before, after = (
            np.where(on_test, at * (1 + _SLACK) - self._needed(at, on_test), 0)
            for at in (ages[:, :-1], ages[:, 1:])
        )
        with np.errstate(divide="ignore", invalid="ignore"):
            crossing = before / (before - after)
        if self.share and self.shown.is_sampled:  # A share may come and go between readings.
            is_met = (after >= 0).all(axis=0)
            found = np.where((before >= 0).all(axis=0), clocks[:-1], clocks[1:])[is_met]
            return float(found[0]) if len(found) else None
        opens = np.where(before < 0, np.where(after < 0, np.inf, crossing), 0).max(axis=0)
        closes = np.where((before >= 0) & (after < 0), crossing, 1).min(axis=0)
        for at in np.flatnonzero(opens <= closes)[:1]:
            return float(clocks[at] + opens[at] * (clocks[at + 1] - clocks[at]))
        return None

    def first_met(self, exposure: float) -> float | None:
        """The least exposure from this one on. Past what is known, it may be met at once."""
        if exposure > self.known:
            return exposure
        clocks, exposures = self._moments
        start, until = self._clock(exposure), min(self.shown.known_until, clocks[-1])
        if self.share and self.shown.is_sampled:
            start = float(clocks[clocks <= start][-1])
        ahead = np.array([start, *clocks[(start < clocks) & (clocks <= until)], until])
        first, size = 0, 2
        while first < len(ahead) - 1:
            if (clock := self._first_within(ahead[first : first + size + 1])) is not None:
                found = float(f"{self._exposure(clock):.10g}")
                return exposure if found <= exposure * (1 + 1e-9) else min(found, exposures[-1])
            first, size = first + size, max(min(4 * size, _CELLS_AT_ONCE // len(self.runs)), 1)
        return self.known * (1 + 1e-9) if self.known < self.history.total else None

    def shortfall(self, exposure: float = math.inf) -> tuple[float, tuple[ShortUnit, ...]]:
        """What each unit needs by then, or at the end, and those that lack it, the least first."""
        at = np.array([self._moments[0][-1] if exposure == math.inf else self._clock(exposure)])
        ages, on_test = self._ages(at), self._on_test(at)
        needed, scale = float(self._needed(ages, on_test)[0]), float(self.test.bench_unit.scale)
        short = (
            ShortUnit(run.name, run.units, float(age) / scale, run.is_logged)
            for run, age, counts in zip(self.runs, ages[:, 0], on_test[:, 0], strict=True)
            if counts and age * (1 + _SLACK) < needed
        )
        return without_noise(needed / scale), tuple(sorted(short, key=lambda unit: unit.exposure))

    def is_shown_at(self, exposure: float) -> bool:
        """Whether the log proves it, where `first_met` allows that it is met."""
        is_replaced = self.test.on_failure is OnFailure.REPLACE
        # A failure just where the log stops showing the units brings in a spare there.
        is_renewed = is_replaced and exposure * (1 + _SLACK) >= self.known and self._fails_at_known
        if exposure > self.known or is_renewed:
            only_grows = not self.share and not is_replaced
            return bool(self.runs) and only_grows and not self.shortfall(self.known)[1]
        if not self.shown.in_step or self.shown.is_one_group:
            return True
        # Units that are taken to run in step are always even, so only the last meters prove it.
        meters, sizes = self._last_meters(self._clock(exposure))
        if not len(meters):
            return not self.shown.has_own_spares or not self._fails_after(exposure)
        if meters.min() >= EVEN * meters.max() and not self.shown.has_own_spares:
            needed = self.share * np.average(meters, weights=sizes)
            return bool(meters.min() * (1 + _SLACK) >= needed)
        # Some units ran later than others, so a later failure may have come first.
        return not (self.share and self.shortfall()[1]) and not self._fails_after(exposure)

    @property
    def _fails_at_known(self) -> bool:
        failed = (at.exposure for at in self.history.each_failure())
        return any(math.isclose(at, self.known, rel_tol=_SLACK) for at in failed)

    def _last_meters(self, clock: float) -> tuple[Floats, Floats]:
        """With the number of units at each. A spare that is only due after `clock` has none."""
        end = self._moments[0][-1:]
        is_due = np.array([run.is_logged or run.joins <= clock for run in self.runs])
        meters = self._ages(end)[:, 0] + [run.opening for run in self.runs]
        counts = self._on_test(end)[:, 0] & is_due
        return meters[counts], self.sizes[counts, 0]

    def _fails_after(self, exposure: float) -> bool:
        return any(at.exposure > exposure for at in self.history.each_failure())


class Held(NamedTuple):
    boundary: Boundary
    """Lifted to where the wait ended, so that the limits are those of the test as it was run."""
    end: End
    hold: Hold | None


def held_end(minimum: Minimum, history: History, boundary: Boundary) -> Held:
    """Failures go on counting while an acceptance waits."""
    plain = find_end(history, boundary, may_accept=True)
    if plain.decision is not Decision.ACCEPT:
        return Held(boundary, plain, None)
    alone = first_crossing(history, boundary, may_accept=True)
    if alone.decision is Decision.CONTINUE:  # Too few trials are left to reject.
        alone = plain
    met, since = _first_acceptance(minimum, history, boundary, alone), alone.exposure
    if met and minimum.is_shown_at(met.exposure):
        if met is alone:
            return Held(boundary, plain, None)
        boundary = lifted(boundary, met.exposure)
        return Held(boundary, find_end(history, boundary, may_accept=True), Hold(since))
    last = first_crossing(history, boundary, may_accept=False)
    rejects = last.decision is Decision.REJECT and met is None
    is_known = minimum.runs and minimum.known >= (met or last).exposure
    needed, short = None, tuple[ShortUnit, ...]()
    if is_known:
        needed, short = minimum.shortfall(last.exposure * (1 - 1e-9) if rejects else math.inf)
    hold = Hold(since, needed, short, is_shown=met is None)
    if rejects:
        boundary = lifted(boundary, last.exposure)
        return Held(boundary, find_end(history, boundary, may_accept=False), hold)
    if met and last.decision is Decision.REJECT:  # It may have been accepted before that.
        last = met._replace(decision=Decision.CONTINUE, finished=False)
    return Held(boundary, last, hold)


def _first_acceptance(
    minimum: Minimum, history: History, boundary: Boundary, end: End
) -> End | None:
    while end.decision is Decision.ACCEPT:
        floor = minimum.first_met(end.exposure)
        if floor is None:
            return None
        if floor <= end.exposure:
            return end
        floor = math.ceil(floor) if history.whole else floor
        end = first_crossing(history, lifted(boundary, float(floor)), may_accept=True)
    return None
