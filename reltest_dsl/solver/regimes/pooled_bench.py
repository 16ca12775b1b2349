"""Units that add their exposure together. Repairs run side by side and usage is even."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property, partial
from typing import assert_never

import numpy as np

from reltest_dsl.core.basis import (
    Assumption,
    Default,
    DurationArithmetic,
    OneUnitLags,
    SharedAsTheyArrive,
    SharedByAll,
    SharedBySurvivors,
    WaitsForMinimum,
)
from reltest_dsl.core.reasons import Breach, Constraint
from reltest_dsl.core.terms import Layout
from reltest_dsl.core.vocabulary import OnFailure
from reltest_dsl.model import Change, Place, Test, quantity
from reltest_dsl.solver.regimes import rounds
from reltest_dsl.solver.regimes.bench import Bench, Breaches, FingerprintTerms, within_length
from reltest_dsl.solver.schedule.end_times import EndTimes
from reltest_dsl.solver.schedule.fleet import Fleet
from reltest_dsl.solver.schedule.longest import Bound, bounds
from reltest_dsl.solver.schedule.progress import Progress
from reltest_dsl.stats.boundary import Boundary, Stop
from reltest_dsl.stats.designs.request import Design
from reltest_dsl.stats.end_points import EndPoints, end_points
from reltest_dsl.stats.outcome import Outcome, exposure_by_count, outcomes
from reltest_dsl.stats.process import Process, State
from reltest_dsl.stats.rounding import exact


class PooledBench(Bench):
    def __init__(self, test: Test, process: Process, units: int | None) -> None:
        super().__init__(test, process, units, None)
        self.downtime = test.repair_downtime
        self.removes = test.on_failure is OnFailure.REMOVE

    @property
    def layout(self) -> Layout:
        return Layout.POOLED

    def outcomes(self, boundary: Boundary, levels: Sequence[float], start: State) -> list[Outcome]:
        found = outcomes(self.process, boundary, levels, start)
        return [within_length(each, boundary, start) for each in found]

    def bench_exposure(self, length: Fraction) -> Fraction:
        return length / self.test.factor if self.test.accelerations else length

    def breaches(self, length: Fraction | None, count: int | None) -> Breaches:
        if self.removes and (count is None or count > (self.units or 0)):
            needed, key = None if count is None else Fraction(count), Constraint.ON_FAILURE
            return {key: Breach(key, needed, Fraction(self.units or 0))}
        return super().breaches(length, count)

    @cached_property
    def _lost(self) -> Fraction | None:
        """The run that a repair takes. None if there are no repairs."""
        return None if self.removes else self.downtime * (self.test.usage or 0)

    def _bounds(self, progress: Progress, length: Fraction, failures: int) -> dict[Bound, Fraction]:
        state, lost = progress.state, self._lost and self._whole(self._lost)
        needed = self.bench_exposure(length - exact(state.exposure) if state.exposure else length)
        return bounds(progress.fleet, needed, failures - state.failures, lost)

    def _wait(self, progress: Progress, failures: int) -> Fraction:
        """Under `min_per_unit`, the unit that is furthest behind may have every repair."""
        if not progress.held_for:
            return progress.held_for
        lost = (failures - progress.state.failures) * (self._lost or Fraction(0))
        share = self.test.constraints.least_share or Fraction(0)
        return progress.held_for + lost / (1 - share if share < 1 else 1)

    def longest_run(self, progress: Progress, length: Fraction, failures: int) -> Fraction | None:
        found = self._bounds(progress, length, failures)
        return max(min(found.values()), self._wait(progress, failures)) if found else None

    def shortest_run(self, progress: Progress, length: Fraction) -> Fraction | None:
        needed, fleet = self.bench_exposure(length - exact(progress.state.exposure)), progress.fleet
        run = fleet.reaching(needed)
        return fleet.unlimited.reaching(needed) if run is None else run

    def end_runs(
        self, progress: Progress, boundary: Boundary, level: float, by: Fraction | None
    ) -> EndTimes | None:
        from reltest_dsl.solver.schedule.pooled_ends import pooled_ends  # Only dates need it.

        held, factor = self.held_back(boundary, progress), self.test.factor
        ends = partial(self._end_points, level)
        return pooled_ends(ends, boundary, held, progress, factor, self._lost, by)

    def _end_points(
        self, level: float, boundary: Boundary, start: State, cut: float | None
    ) -> EndPoints:
        return end_points(self.process, boundary, level, start, cut)

    def exposure_when_released(self, progress: Progress) -> float:
        if not (progress.held_for and progress.fleet.units):
            return 0.0
        return progress.state.exposure + float(self._gained(progress.fleet, progress.held_for))

    def _gained(self, fleet: Fleet, run: Fraction) -> Fraction:
        """In use, with every unit running."""
        return self._whole(replace(fleet.unlimited, whole=False).gained(run) * self.test.factor)

    def _whole(self, exposure: Fraction) -> Fraction:
        return Fraction(math.ceil(exposure)) if self.process.whole else exposure

    def arithmetic(self, length: Fraction, failures: int) -> DurationArithmetic:
        outset, exposure = self.outset, self.bench_exposure(length)
        assert outset is not None
        found, units = self._bounds(outset, length, failures), outset.fleet.units
        bound, lost = min(found, key=found.__getitem__), self._whole(self._lost or Fraction(0))
        if (wait := self._wait(outset, failures)) > found[bound]:
            return WaitsForMinimum(wait)
        rounded = found[bound] if self.process.whole and units > 1 else None
        match bound:
            case Bound.SHARED_BY_ALL if outset.fleet.last_arrival:
                return SharedAsTheyArrive(exposure, failures, lost, found[bound])
            case Bound.SHARED_BY_ALL:
                return SharedByAll(exposure, units, failures, lost, rounded)
            case Bound.SHARED_BY_SURVIVORS if outset.fleet.last_arrival:
                return SharedAsTheyArrive(exposure, failures, None, found[bound])
            case Bound.SHARED_BY_SURVIVORS:
                return SharedBySurvivors(exposure, units, failures, rounded)
            case Bound.ONE_UNIT_LAGS:
                return OneUnitLags(found[bound])
            case _:
                assert_never(bound)

    def per_unit(self, length: Fraction, failures: int) -> Fraction | None:
        # A removed unit may fail at once, and its allowance leaves with it.
        gone = failures if self.removes else 0
        if self.units is None or self.units <= gone:
            return None
        left = self.bench_exposure(length)
        left = left - gone if gone and self.process.whole else left
        return self._whole(left / (self.units - gone))

    def _pace(self) -> Fraction:
        """Use-equivalent exposure per hour, with every unit running."""
        return (self.units or 0) * (self.test.usage or 0) * self.test.factor

    @cached_property
    def floor(self) -> float:
        if not (self.outset and self.timetable and self.timetable.opens):
            return 0.0
        return float(self._gained(self.outset.fleet, self.timetable.run_by(self.timetable.opens)))

    def earliest(self, boundary: Boundary) -> Fraction | None:
        if not (self.outset and self.timetable):
            return None
        fleet = replace(self.outset.fleet.unlimited, whole=False)
        run = fleet.reaching(self.bench_exposure(exact(boundary.accept[0])))
        return self.timetable.hours(run or Fraction(0))

    def expected_bench_exposure(self, boundary: Boundary, level: float) -> float | None:
        return self.outcome(boundary, level).exposure / float(self.test.factor)

    def expected_duration(self, boundary: Boundary, level: float) -> float | None:
        units = self.units
        if units is None or not self._pace():
            return None
        hours = float(units / self._pace())  # for one unit to gain one unit of exposure
        if self.removes:
            return hours * self._time_with_removals(boundary, level, units)
        taken = self._time_with_repairs(boundary, level, units, float(self.downtime) / hours)
        counted_out = boundary.stop is not Stop.LENGTH and not boundary.open_lines
        one_round = self.process.whole and boundary.ends and boundary.length <= units
        if self.downtime and (one_round or (counted_out and boundary.count <= units)):
            # A repair that outlasts the test loses no more than removing the unit would.
            taken = min(taken, self._time_with_removals(boundary, level, units))
        return hours * taken

    def _time_with_repairs(
        self, boundary: Boundary, level: float, units: int, lost: float
    ) -> float:
        """Like `lost`, it is in the time that one unit needs to gain one unit of exposure."""
        if self.process.whole and units > 1:
            return rounds.with_repairs(self.process, boundary, level, units, lost)
        found = self.outcome(boundary, level)
        return (found.exposure + lost * found.repairs) / units

    def _time_with_removals(self, boundary: Boundary, level: float, units: int) -> float:
        spent = exposure_by_count(self.process, boundary, level, units)
        taken = float((spent / (units - np.arange(len(spent)))).sum())
        if self.process.whole and units > 1:
            return rounds.with_removals(self.process, boundary, level, units, taken)
        return taken

    @property
    def slowed_by_failures(self) -> bool:
        return self.removes or self.downtime > 0

    def chance_of_running_out(self, length: float, level: float) -> float:
        if not (self.removes and self.units):
            return 0.0
        # A unit that fails in the very last trial is not missed.
        return self.process.at_least(self.units, length - self.process.whole, level)

    def assumptions(self, timed: bool) -> Iterator[Assumption]:
        if self.process.whole:
            yield from (Assumption.INDEPENDENT_TRIALS, Assumption.LARGE_LOT)
        else:
            yield Assumption.CONSTANT_RATE
        if timed:
            yield (
                Assumption.EVEN_USAGE
                if self.removes
                else Assumption.EVEN_USAGE_AND_PARALLEL_REPAIRS
            )

    def defaults(self, timed: bool) -> Iterator[Default]:
        constraints = self.test.constraints
        if timed and constraints.on_failure is None:
            yield Default.ON_FAILURE
        if timed and constraints.repair_downtime is None and not self.removes:
            yield Default.REPAIR_DOWNTIME

    def length_to_pin(self, design: Design) -> Change | None:
        length = design.length_in_reach
        if length is None or self.test.plan.accept_at:
            return None
        written = quantity(self.test, exact(length), self.test.unit.name)
        return Change(Place("plan", "accept_at"), written)

    def fingerprint_terms(self, boundary: Boundary) -> FingerprintTerms:
        return []
