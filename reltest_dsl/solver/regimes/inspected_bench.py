"""Units that run in step, and are read at set meters. A repair holds them all up."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import cached_property

import numpy as np

from reltest_dsl.core.basis import (
    AfterLastArrival,
    Assumption,
    Default,
    DurationArithmetic,
    ReadInStep,
)
from reltest_dsl.core.reasons import Breach, Constraint
from reltest_dsl.core.vocabulary import OnFailure
from reltest_dsl.model import Change, Test
from reltest_dsl.solver.ageing import Wear
from reltest_dsl.solver.regimes.bench import Breaches, FingerprintTerms
from reltest_dsl.solver.regimes.read_bench import ReadBench
from reltest_dsl.solver.schedule.end_times import EndTimes
from reltest_dsl.solver.schedule.progress import Progress
from reltest_dsl.solver.schedule.timetable import least_run
from reltest_dsl.stats.boundary import Boundary, Stop
from reltest_dsl.stats.designs.request import Design
from reltest_dsl.stats.outcome import Outcome
from reltest_dsl.stats.process import POISSON
from reltest_dsl.stats.readings.end_points import held_up_ends, reading_ends
from reltest_dsl.stats.readings.laws import Inspected, Removed, Repaired, WearingOut
from reltest_dsl.stats.readings.outcome import intervals, outcome_under
from reltest_dsl.stats.readings.schedule import Readings

_ZERO = Fraction(0)


def _meters(test: Test) -> Readings:
    constraints = test.constraints
    if constraints.read_every:
        meters = Readings(constraints.read_every.value)
    else:
        meters = Readings(listed=tuple(meter.value for meter in constraints.read_at or ()))
    return meters.until(test.trial_length) if test.trial_length else meters


def _law_of(test: Test, readings: Readings, units: int) -> Inspected:
    if test.context.wears:
        life = test.life or (test.trial_length or 0) * test.factor
        return WearingOut(readings, units, life, test.shape)
    return (Removed if test.on_failure is OnFailure.REMOVE else Repaired)(readings, units)


class InspectedBench(ReadBench):
    """Exposure is nominal: the units times their meter, in use terms, failed units included."""

    law: Inspected
    units: int

    def __init__(self, test: Test, units: int) -> None:
        super().__init__(test, POISSON, units, None)
        self.meters, self.per_meter = _meters(test), units * test.factor
        self.law = _law_of(test, self.meters.times(self.per_meter), units)
        self.removes = isinstance(self.law, Removed)
        self.downtime = Fraction(0) if self.removes else test.repair_downtime

    @property
    def loses_exposure_with_units(self) -> bool:
        return False

    def listed_readings(self) -> Readings:
        return self.readings

    def _meter(self, length: Fraction | float) -> Fraction:
        """A length has passed through a float, and the reading that it stands for is exact."""
        return self.meters.exactly(self.readings.nearest(float(length)))

    @property
    def _lost(self) -> Fraction:
        return self.downtime * (self.test.usage or 0)

    def _repairs(self, progress: Progress, length: Fraction, failures: int) -> int:
        state, number = progress.state, self.readings.nearest
        between = number(float(length)) - number(state.exposure) - 1
        return max(min(failures - state.failures, between), 0) if self.downtime else 0

    def _meter_now(self, progress: Progress) -> Fraction:
        if not (progress.state.exposure or progress.ahead):
            return _ZERO
        return self._meter(progress.state.exposure) + progress.ahead / self.per_meter

    def outcome_from(self, progress: Progress, boundary: Boundary, level: float) -> Outcome:
        found, failures = self.outcome(boundary, level, progress.state), progress.state.failures
        spent = float(progress.ahead) * float(self.law.running(np.array(float(failures))))
        return replace(found, exposure=max(found.exposure - spent, 0.0))

    def exposure_when_released(self, progress: Progress) -> float:
        if not progress.held_for:
            return 0.0
        further = progress.held_for - progress.fleet.last_arrival
        meter = self._meter_now(progress) + further if further > 0 else 0
        return self._next_reading(float(meter * self.per_meter))

    def shortest_run(self, progress: Progress, length: Fraction) -> Fraction:
        left, wait = self._meter(self._due(progress, length)), progress.fleet.last_arrival
        if now := self._meter_now(progress):
            left = max(left - now, _ZERO)
        return wait + left if wait else left

    def longest_run(self, progress: Progress, length: Fraction, failures: int) -> Fraction:
        run = self.shortest_run(progress, length)
        if not self.downtime:
            return run
        return run + self._repairs(progress, self._due(progress, length), failures) * self._lost

    def end_runs(
        self, progress: Progress, boundary: Boundary, level: float, by: Fraction | None
    ) -> EndTimes:
        law, held = self.law, self.held_back(boundary, progress)
        if self.downtime and isinstance(law, Repaired):
            ends = held_up_ends(law, held, level, progress.state)
        else:
            ends = reading_ends(law, held, level, progress.state)
        left = ends.exposures / float(self.per_meter) - float(self._meter_now(progress))
        waits = float(progress.fleet.last_arrival) + ends.repairs * float(self._lost)
        return EndTimes(np.maximum(left, 0) + waits, ends.accepted, ends.chances)

    def arithmetic(self, length: Fraction, failures: int) -> DurationArithmetic:
        assert self.outset is not None
        length, wait = self._due(self.outset, length), self.outset.fleet.last_arrival
        repairs = self._repairs(self.outset, length, failures)
        in_step = ReadInStep(self._meter(length), repairs, self._lost)
        return AfterLastArrival(wait, in_step) if wait else in_step

    def bench_exposure(self, length: Fraction) -> Fraction:
        return self.units * self._meter(length)

    def per_unit(self, length: Fraction, failures: int) -> Fraction:
        return self._meter(length)

    def longest_trial(self, boundary: Boundary) -> Fraction | None:
        return (
            self._meter(boundary.length) if self.test.context.runs_once and boundary.ends else None
        )

    def breaches(self, length: Fraction | None, count: int | None) -> Breaches:
        if self.removes and (count is None or count > self.units):
            key = Constraint.UNITS if self.test.context.runs_once else Constraint.ON_FAILURE
            needed = None if count is None else Fraction(count)
            return {key: Breach(key, needed, Fraction(self.units))}
        return super().breaches(length, count)

    @cached_property
    def floor(self) -> float:
        return float(self.per_meter * least_run(self.test, self.units))

    def earliest(self, boundary: Boundary) -> Fraction | None:
        if not (self.outset and self.timetable):
            return None
        wait = self.outset.fleet.last_arrival
        return self.timetable.hours(wait + self._meter(boundary.accept[0]))

    def expected_duration(self, boundary: Boundary, level: float) -> float | None:
        if not self.test.usage:
            return None
        each = intervals(self.law, boundary, level)
        running = float(each.begun @ (each.ends - each.starts)) / float(
            self.per_meter * self.test.usage
        )
        return running + float(each.held_up.sum()) * float(self.downtime)

    def expected_bench_exposure(self, boundary: Boundary, level: float) -> float:
        return self.outcome(boundary, level).exposure / float(self.test.factor)

    def acceptance_if(
        self, boundary: Boundary, level: Fraction, speed: Fraction, wear: Wear | None
    ) -> float:
        if wear is None or not isinstance(self.law, WearingOut):
            return super().acceptance_if(boundary, level, speed, wear)
        life = wear.life or self.law.life
        if wear.life is None:
            level = wear.ageing(life).in_trial(level)
        law = replace(self.law, life=life / speed, shape=wear.shape)
        return outcome_under(law, boundary, float(level)).acceptance

    def runs_past_rejection(self, boundary: Boundary) -> bool:
        return self.units > 1 or boundary.stop is Stop.LENGTH

    @property
    def slowed_by_failures(self) -> bool:
        return self.downtime > 0

    def slowed_past_rejection(self, boundary: Boundary) -> bool:
        """Nothing is repaired at the reading that ends the test."""
        more_readings = self.readings.last_by(boundary.length) > boundary.count
        return self.slowed_by_failures and boundary.stop is Stop.LENGTH and more_readings

    def chance_of_running_out(self, length: float, level: float) -> float:
        return 0.0  # The last reading still gives its verdict.

    def assumptions(self, timed: bool) -> Iterator[Assumption]:
        if self.test.context.wears:
            yield from (Assumption.KNOWN_SHAPE, Assumption.UNITS_START_TOGETHER)
        else:
            yield Assumption.CONSTANT_RATE
        yield Assumption.REMOVED_AT_READINGS if self.removes else Assumption.REPAIRED_AT_READINGS
        if self.outset and len(self.outset.fleet.cohorts) > 1:
            yield Assumption.ALL_WAIT_FOR_THE_LAST
        if timed and self.downtime:
            yield Assumption.REPAIRS_HOLD_ALL_UP

    def defaults(self, timed: bool) -> Iterator[Default]:
        constraints = self.test.constraints
        if constraints.on_failure is None and not self.removes:
            yield Default.ON_FAILURE
        if timed and constraints.repair_downtime is None and not self.removes:
            yield Default.REPAIR_DOWNTIME

    def length_to_pin(self, design: Design) -> Change | None:
        runs_the_trial = self.test.constraints.trial_length and design.lines is None
        return None if runs_the_trial else super().length_to_pin(design)

    def fingerprint_terms(self, boundary: Boundary) -> FingerprintTerms:
        scale, law = self.test.bench_unit.scale, self.law
        terms: FingerprintTerms = [
            (self._readings_used(boundary), scale),
            ((Fraction(self.units), Fraction(self.removes)), Fraction(1)),
        ]
        if isinstance(law, WearingOut):
            terms += [((law.life,), scale), ((law.shape,), Fraction(1))]
        return terms
