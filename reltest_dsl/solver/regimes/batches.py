"""Trials that are judged in batches, or drawn from a small lot. Units only set the schedule."""

import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cache, cached_property
from itertools import accumulate

import numpy as np

from reltest_dsl.core.basis import Assumption
from reltest_dsl.core.findings import Condition, Proof
from reltest_dsl.core.vocabulary import Kind
from reltest_dsl.model import Place, Test
from reltest_dsl.solver.designers import written_numbers
from reltest_dsl.solver.effort import Effort
from reltest_dsl.solver.regimes import read_designs
from reltest_dsl.solver.regimes.bench import FingerprintTerms
from reltest_dsl.solver.regimes.pooled import Pooled
from reltest_dsl.solver.regimes.pooled_bench import PooledBench
from reltest_dsl.solver.regimes.read_bench import ReadBench
from reltest_dsl.solver.regimes.regime import request_on
from reltest_dsl.solver.schedule.progress import Progress
from reltest_dsl.solver.solved_plan import SolvedPlan
from reltest_dsl.solver.tested_levels import TestedLevels
from reltest_dsl.stats.boundary import Boundary, Stop
from reltest_dsl.stats.end_points import EndPoints
from reltest_dsl.stats.process import BINOMIAL, State
from reltest_dsl.stats.readings.end_points import reading_ends
from reltest_dsl.stats.readings.laws import Batches, Lot, ReadLaw
from reltest_dsl.stats.readings.outcome import intervals
from reltest_dsl.stats.readings.schedule import Readings


def _law_of(test: Test, bad_level: float) -> ReadLaw:
    batch, size = test.constraints.batch or 1, test.constraints.lot_size
    if isinstance(batch, tuple):
        readings = Readings(listed=tuple(map(Fraction, accumulate(batch))))
    else:
        readings = Readings(Fraction(batch), None if size is None else Fraction(size))
    return Batches(readings) if size is None else Lot(readings, size, bad_level)


class BatchBench(ReadBench, PooledBench):
    """The trials run on from one batch into the next, as they do in any pooled test."""

    def __init__(self, test: Test, law: ReadLaw, units: int | None) -> None:
        super().__init__(test, BINOMIAL, units)
        self.law, self.in_batches = law, test.constraints.is_judged_at_intervals

    def listed_readings(self) -> Readings | None:
        return self.readings if self.test.constraints.batch else None

    def runs_past_rejection(self, boundary: Boundary) -> bool:
        return self.in_batches or boundary.stop is Stop.LENGTH

    def exposure_when_released(self, progress: Progress) -> float:
        return self._next_reading(super().exposure_when_released(progress))

    def longest_run(self, progress: Progress, length: Fraction, failures: int) -> Fraction | None:
        return super().longest_run(progress, self._due(progress, length), failures)

    def shortest_run(self, progress: Progress, length: Fraction) -> Fraction | None:
        return super().shortest_run(progress, self._due(progress, length))

    def _end_points(
        self, level: float, boundary: Boundary, start: State, cut: float | None
    ) -> EndPoints:
        return reading_ends(self.law, boundary, level, start)

    def expected_duration(self, boundary: Boundary, level: float) -> float | None:
        """Whole rounds are exact where failures take no time. Their own delay is an estimate."""
        units, usage = self.units, self.test.usage
        if units is None or usage is None:
            return None
        each = intervals(self.law, boundary, level)
        rounds = float(each.last @ np.ceil(each.ends / units))
        new = self.law.mean_increment(level, each.starts, each.ends, each.failures)
        if self.removes:
            later = np.maximum(each.ends - np.maximum(each.starts, units), 0.0)
            running = np.maximum(units - each.failures - new / 2 * self.in_batches, 1.0)
            rounds += float(each.begun @ (later / running - later / units))
        else:
            found = self.outcome(boundary, level)
            repairs = found.failures - found.rejection * (boundary.stop is Stop.FIRST)
            rounds += max(repairs, 0.0) * float(self.downtime * usage) / units
        return rounds / float(usage)

    def assumptions(self, timed: bool) -> Iterator[Assumption]:
        from_a_lot = isinstance(self.law, Lot)
        if from_a_lot:
            yield Assumption.DRAWN_FROM_A_LOT
        replaced = (Assumption.INDEPENDENT_TRIALS, Assumption.LARGE_LOT) if from_a_lot else ()
        yield from (at for at in super().assumptions(timed) if at not in replaced)
        if self.in_batches:
            yield Assumption.WHOLE_BATCHES

    def fingerprint_terms(self, boundary: Boundary) -> FingerprintTerms:
        ends = self._readings_used(boundary) if self.in_batches else ()
        size = Fraction(self.test.constraints.lot_size or 0)
        return [(ends, Fraction(1)), ((size,), Fraction(1))]


class InBatches(Pooled):
    def __init__(self, test: Test) -> None:
        super().__init__(test)
        self._under = cache(lambda law, units: BatchBench(test, law, units))

    @cached_property
    def _tested(self) -> TestedLevels:
        law = _law_of(self.test, float(self.test.levels[1] or math.inf))
        return read_designs.levels_under(self.test, law)

    def _design(
        self, kind: Kind, units: int | None, effort: Effort, stop: Callable[[], None]
    ) -> SolvedPlan:
        tested = self._tested
        bench = self._under(tested.process, units)
        request = request_on(bench, written_numbers(self.test), effort, stop)
        found = read_designs.design(self.test, kind, tested, request)
        return SolvedPlan(kind, found, tested, bench)

    def at_other_units(self, solved: SolvedPlan, units: int) -> SolvedPlan:
        bench = self._under(solved.tested.process, units)
        return SolvedPlan(solved.kind, solved.design, solved.tested, bench)

    def is_hopeless(self, kind: Kind, units: int) -> bool:
        return not self.test.dictates_plan and self._too_short(self._bench(units)) is not None

    def prove_impossible(self) -> Proof | None:
        return self._too_short(self._roomiest())

    def _too_short(self, bench: PooledBench) -> Proof | None:
        if self.test.levels[1] is None:
            return None
        return read_designs.prove_too_short(self.test, self._tested, bench.cap(1))

    @property
    def read_points(self) -> tuple[Condition, ...]:
        return Condition.BATCH, Condition.LOT_SIZE

    @property
    def optional_read_points(self) -> tuple[Condition, ...]:
        return (Condition.BATCH,)  # A proof for a large lot says nothing of a small one.

    def watched(self, kind: Kind) -> tuple[Test, Kind]:
        key = "batch" if self.test.constraints.is_judged_at_intervals else "lot_size"
        return self.test.changed(Place("constraints", key), None), kind
