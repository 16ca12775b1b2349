"""Pooled tests: the plan is in total exposure, and the units only set the schedule."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import ClassVar

from reltest_dsl.core.findings import Condition, NeedsExposure, NeedsFailures, Proof
from reltest_dsl.core.reasons import Breach, Constraint, Misfit, NoBoundary, NoUsableLines
from reltest_dsl.core.review import Trade
from reltest_dsl.core.vocabulary import Kind
from reltest_dsl.model import Test, UnitRange
from reltest_dsl.solver.designers import design, ends_by_count, ends_by_length, written_numbers
from reltest_dsl.solver.effort import Effort
from reltest_dsl.solver.limits import or_zero, place_of
from reltest_dsl.solver.regimes.pooled_bench import PooledBench
from reltest_dsl.solver.regimes.regime import Regime, request_on
from reltest_dsl.solver.solved_plan import SolvedPlan
from reltest_dsl.solver.tested_levels import NoDesign, TestedLevels, loosest_points, tested_levels
from reltest_dsl.stats.designs.neyman_pearson import least_exposure, least_needs
from reltest_dsl.stats.designs.simple import shortest_length, window
from reltest_dsl.stats.errors import TooLarge
from reltest_dsl.stats.process import BINOMIAL, POISSON
from reltest_dsl.stats.rounding import exact
from reltest_dsl.stats.target import Point, Target

_ROUNDS_EITHER_SIDE = 32


class Pooled(Regime):
    hurt_by_units: ClassVar[tuple[Constraint | Condition, ...]] = (
        Constraint.BUDGET,
        Constraint.MIN_DURATION,
        Condition.MIN_PER_UNIT,
    )

    def __init__(self, test: Test) -> None:
        super().__init__(test)
        self.process = BINOMIAL if test.counts_trials else POISSON
        self._benches: dict[int | None, PooledBench] = {}

    def _bench(self, units: int | None) -> PooledBench:
        """The kinds share one, and so all that it has worked out."""
        if units not in self._benches:
            self._benches[units] = self._bench_for(self.test, units)
        return self._benches[units]

    def _bench_for(self, test: Test, units: int | None) -> PooledBench:
        return PooledBench(test, self.process, units)

    def _levels(self) -> TestedLevels:
        return tested_levels(self.test, self.process)

    @property
    def units_set_the_risks(self) -> bool:
        return False

    @property
    def design_sets_the_units(self) -> bool:
        return False

    @cached_property
    def contradiction(self) -> Breach | None:
        units, constraints = self.test.constraints.units, self.test.constraints
        if not (units and constraints.min_duration and constraints.max_per_unit):
            return super().contradiction
        bench = self._bench(units.high)
        each = bench.breaches(exact(bench.floor), 1).get(Constraint.MAX_PER_UNIT)
        return super().contradiction or each

    def _design(
        self, kind: Kind, units: int | None, effort: Effort, stop: Callable[[], None]
    ) -> SolvedPlan:
        test, bench = self.test, self._bench(units)
        tested = self._levels()
        endless = not ends_by_count(kind) and not test.dictates_plan
        breaches = tuple(bench.breaches(None, None).values()) if endless else ()
        if breaches and effort is not Effort.FULL:
            raise NoDesign(Misfit(breaches))
        request = request_on(bench, written_numbers(test), effort, stop)
        found = design(test, kind, tested, request)
        if found is None:
            raise NoDesign(
                NoUsableLines(test.method) if test.dictates_plan else NoBoundary.NONE_FOUND
            )
        if breaches and found.boundary.open_lines is None:
            # Lines this close happen to end, but the answer must not depend on the effort.
            raise NoDesign(Misfit(breaches))
        return SolvedPlan(kind, found, tested, bench)

    def at_other_units(self, solved: SolvedPlan, units: int) -> SolvedPlan:
        return replace(solved, bench=self._bench(units))

    def steps_in_cost(self, solved: SolvedPlan, units: UnitRange) -> list[int]:
        """On trials, the fewest units that reach an acceptance in each number of rounds."""
        if not (self.process.whole and self.test.costs.per_duration and solved.bench.units):
            return []
        if units.high - units.low <= 2 * _ROUNDS_EITHER_SIDE:
            return list(range(units.low, units.high + 1))
        counts = set()
        for trials in {*solved.boundary.accept[:3], solved.boundary.length}:
            now = math.ceil(trials / solved.bench.units)
            for rounds in range(max(now - _ROUNDS_EITHER_SIDE, 1), now + _ROUNDS_EITHER_SIDE):
                counts.add(math.ceil(trials / rounds))
        return sorted(count for count in counts if units.low <= count <= units.high)

    def is_hopeless(self, kind: Kind, units: int) -> bool:
        bench = self._bench(units)
        if self.test.dictates_plan or None in self.test.levels or self.test.risks.posterior:
            # The float of a floor can lie a last digit above a limit that the plan just keeps.
            return bool(bench.floor and bench.breaches(exact(bench.floor * (1 - 1e-9)), 1))
        length, count = least_needs(self._levels().target)
        shortest = exact(max(length, bench.floor)) if ends_by_length(kind) else None
        return bool(bench.breaches(shortest, count))

    def certain_misfit(self, kind: Kind) -> Misfit | None:
        if ends_by_length(kind):
            return None
        units = self.test.constraints.units
        bench = self._bench(units.high if units else None)
        breaches = bench.breaches(None, 1 if ends_by_count(kind) else None).values()
        unbounded = tuple(breach for breach in breaches if breach.needed is None)
        return Misfit(unbounded) if unbounded else None

    def prove_impossible(self) -> Proof | None:
        test, process = self.test, self.process
        if test.levels[1] is None:
            return None
        if (points := loosest_points(test, self._levels())) is None:
            return None
        good, bad = points
        try:
            if test.risks.posterior:
                length, count = self._least_with_credit(good, bad)
            elif good is None:
                length, count = shortest_length(process, bad, 1), 1
            else:
                target = Target(process, good, bad)
                length, count = least_exposure(target), 1 if process.whole else window(target)[0]
        except TooLarge:
            return None
        risks, bench = tuple(at.exact_risk for at in (good, bad) if at), self._roomiest()
        if bench.cap(1) < length * (1 - 2e-9):
            return NeedsExposure(risks, length, bench.cap(1))
        too_few_units = bench.removes and count > (bench.units or 0)
        if too_few_units or count > bench.limits.get(Constraint.MAX_FAILURES, count):
            return NeedsFailures(risks, count)
        return None

    def _least_with_credit(self, good: Point | None, bad: Point) -> tuple[float, int]:
        from reltest_dsl.solver.credit import assertion_of  # Few tests take credit.
        from reltest_dsl.stats.credit import design

        asserted = assertion_of(self.test, bad)
        if asserted.holds_after(design.at_once(self.process)):
            return 0.0, 1
        return design.least_needs(self.process, good, asserted)

    def _roomiest(self) -> PooledBench:
        """At least as good as any in the range: the most units, at the price of the fewest."""
        test = self.test
        units, budget = test.constraints.units, test.constraints.budget
        if units and budget:
            rebate = or_zero(test.costs.per_unit) * (units.high - units.low)
            test = test.changed(
                place_of(Constraint.BUDGET), budget.with_value(budget.value + rebate)
            )
        return self._bench_for(test, units.high if units else None)

    def kinds_to_compare(self) -> tuple[Kind, ...]:
        return self.test.allowed_kinds

    def trades(self, solved: SolvedPlan) -> tuple[Trade, ...]:
        return ()
