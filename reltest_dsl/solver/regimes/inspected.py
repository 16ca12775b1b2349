"""Units that are inspected on a schedule. Their number is part of the law, as each fails at most
once between two readings."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, cached_property

from reltest_dsl.core.findings import Condition, Proof
from reltest_dsl.core.reasons import Constraint, Misfit, NoBoundary
from reltest_dsl.core.review import Trade
from reltest_dsl.core.vocabulary import Kind
from reltest_dsl.model import SIMPLE_KINDS, Place, Test, UnitRange, quantity
from reltest_dsl.solver.designers import written_numbers
from reltest_dsl.solver.effort import Effort
from reltest_dsl.solver.limits import or_zero, place_of
from reltest_dsl.solver.prescribed import at_the_level_shown
from reltest_dsl.solver.regimes import read_designs
from reltest_dsl.solver.regimes.inspected_bench import InspectedBench
from reltest_dsl.solver.regimes.pooled import Pooled
from reltest_dsl.solver.regimes.regime import Regime, request_on
from reltest_dsl.solver.regimes.side_by_side import SideBySide
from reltest_dsl.solver.solved_plan import Dropped, SolvedPlan
from reltest_dsl.solver.tested_levels import NoDesign, TestedLevels, loosest_points, tested_levels
from reltest_dsl.stats.process import POISSON
from reltest_dsl.stats.readings.laws import ReadLaw
from reltest_dsl.stats.target import Target

_MOST_PROOFS = 64
_FEW_READINGS, _EITHER_SIDE = 12, 6
_METERS = (Condition.READ_EVERY, Condition.READ_AT)


class Inspected(Regime):
    hurt_by_units = (Constraint.BUDGET, Constraint.MIN_DURATION, Constraint.MAX_EXPOSURE)
    fits_come_and_go = True

    def __init__(self, test: Test) -> None:
        super().__init__(test)
        self._bench = cache(lambda units: InspectedBench(test, units))
        self._proof_on = cache(self._prove_on)
        self._levels: TestedLevels | None = None

    @property
    def units_set_the_risks(self) -> bool:
        return True

    @property
    def design_sets_the_units(self) -> bool:
        test = self.test
        return bool(test.constraints.trial_length) and not (test.plan.table or _has_lengths(test))

    def _design(
        self, kind: Kind, units: int | None, effort: Effort, stop: Callable[[], None]
    ) -> SolvedPlan:
        test, written = self.test, written_numbers(self.test)
        bench = self._bench(units or self._units_for_the_trial())
        if effort is Effort.EXISTS and units and self.is_hopeless(kind, units):
            raise NoDesign(NoBoundary.NONE_AT_READINGS)
        if test.constraints.trial_length and kind in SIMPLE_KINDS and written.length is None:
            written = replace(written, length=bench.readings.at(bench.readings.count))
        tested = self._levels_under(bench.law)
        request = request_on(bench, written, effort, stop)
        found = read_designs.design(test, kind, tested, request)
        return at_the_level_shown(SolvedPlan(kind, found, tested, bench))

    def _levels_under(self, law: ReadLaw) -> TestedLevels:
        """Those that are written are the same on any number of units."""
        if self._levels is None or self.test.levels[1] is None:
            self._levels = read_designs.levels_under(self.test, law)
        return replace(self._levels, process=law)

    def _units_for_the_trial(self) -> int:
        """The fewest with which a simple plan keeps the risks by the last reading."""
        constraints = self.test.constraints
        length = constraints.trial_length or (constraints.read_at or ())[-1]
        test = self._unread().changed(place_of(Condition.TRIAL_LENGTH), length)
        found = SideBySide(test).design(Kind.TRUNCATED_CENSORED, None)
        if isinstance(found, Dropped):
            raise NoDesign(found.refusal)
        return int(found.boundary.length)

    def _unread(self) -> Test:
        """Watched units that are run once are trials, so only the count carries over."""
        test, count = self.test, self.test.plan.count
        for key in _METERS:
            test = test.changed(place_of(key), None)
        if not test.context.runs_once:
            return test
        kept = quantity(test, count, "failures") if count and test.levels[0] is None else None
        return test.without_plan().changed(Place("plan", "reject_at"), kept)

    def least_expected_cost(self, units: int) -> float:
        hourly = float(or_zero(self.test.costs.per_duration))
        return super().least_expected_cost(units) + hourly * self._least_unit_hours / units

    @cached_property
    def _least_unit_hours(self) -> float:
        """Looking now and then takes no less than watching all the time."""
        test = self.test
        if None in test.levels or test.context.runs_once or test.risks.posterior or not test.usage:
            return 0.0
        tested = tested_levels(test, POISSON)
        good, bad = loosest_points(test, tested) or (None, tested.bad)
        if good is None or tested.predicted != good.level:
            return 0.0
        return Target(POISSON, good, bad).least_expected_exposure / float(test.factor * test.usage)

    def steps_in_cost(self, solved: SolvedPlan, units: UnitRange) -> list[int]:
        """Few readings make the cost jump from one number of units to the next."""
        if self._bench(units.low).readings.count > _FEW_READINGS or not solved.bench.units:
            return []
        low = max(solved.bench.units - _EITHER_SIDE, units.low)
        return list(range(low, min(solved.bench.units + _EITHER_SIDE, units.high) + 1))

    def is_hopeless(self, kind: Kind, units: int) -> bool:
        return not self.test.dictates_plan and bool(self._watched_proof or self._proof_on(units))

    def certain_misfit(self, kind: Kind) -> Misfit | None:
        return None

    def _prove_on(self, units: int) -> Proof | None:
        if self.test.levels[1] is None:
            return None
        bench = self._bench(units)
        return read_designs.prove_too_short(self.test, self._levels_under(bench.law), bench.cap(1))

    def prove_impossible(self) -> Proof | None:
        test, units = self.test, self.test.constraints.units
        if units is None:
            return None
        # More units show more at each reading, unless they leave room for fewer readings.
        limits_the_total = test.constraints.max_exposure or test.constraints.budget
        counts = range(units.low if limits_the_total else units.high, units.high + 1)
        if len(counts) <= _MOST_PROOFS and all(map(self._proof_on, reversed(counts))):
            return self._proof_on(units.high)
        return self._watched_proof

    def is_plainly_impossible(self) -> bool:
        if self.test.dictates_plan or self.test.constraints.units is None:
            return super().is_plainly_impossible()
        return self._watched_proof is not None

    @cached_property
    def _watched_proof(self) -> Proof | None:
        """What cannot be done by watching all the time cannot be done by looking now and then."""
        return None if self.test.context.runs_once else Pooled(self._unread()).prove_impossible()

    def kinds_to_compare(self) -> tuple[Kind, ...]:
        return self.test.allowed_kinds

    def trades(self, solved: SolvedPlan) -> tuple[Trade, ...]:
        return ()

    @property
    def read_points(self) -> tuple[Condition, ...]:
        return _METERS

    @property
    def optional_read_points(self) -> tuple[Condition, ...]:
        return () if self.test.context.runs_once else _METERS

    def watched(self, kind: Kind) -> tuple[Test, Kind]:
        return self._unread(), Kind.TRUNCATED_CENSORED if self.test.context.runs_once else kind


def _has_lengths(test: Test) -> bool:
    return bool(set(test.plan.numbers) - {"reject_at", "allowed_failures"})
