"""Side-by-side tests: settle the units and the trial length, and the rest is a test on trials."""

import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import cache

from reltest_dsl.core.findings import Proof
from reltest_dsl.core.reasons import Constraint, Misfit, NoUsableTrialLength, TooFewUnits
from reltest_dsl.core.review import Trade
from reltest_dsl.core.vocabulary import Kind
from reltest_dsl.model import Place, Test, UnitRange
from reltest_dsl.solver.ageing import wear_of
from reltest_dsl.solver.designers import design, written_numbers
from reltest_dsl.solver.effort import Effort
from reltest_dsl.solver.limits import or_zero
from reltest_dsl.solver.prescribed import at_the_level_shown
from reltest_dsl.solver.regimes.regime import Regime
from reltest_dsl.solver.regimes.side_by_side_bench import SideBySideBench
from reltest_dsl.solver.schedule.timetable import least_run
from reltest_dsl.solver.solved_plan import SolvedPlan
from reltest_dsl.solver.tested_levels import NoDesign, tested_levels
from reltest_dsl.stats.designs.request import MAX_SIMPLE_FAILURES, DesignRequest
from reltest_dsl.stats.errors import TooLarge
from reltest_dsl.stats.process import BINOMIAL
from reltest_dsl.stats.rounding import LENGTH_DIGITS, Grid, exact, grids
from reltest_dsl.stats.search import descend, least

_CLEAN = Grid(14)
_TRADED_SHARES = (0.25, 0.5, 1, 2, 4)


class SideBySide(Regime):
    # Under wear-out, many short trials add up to more exposure than a few long ones.
    hurt_by_units = (Constraint.BUDGET, Constraint.MIN_DURATION, Constraint.MAX_EXPOSURE)

    @property
    def units_set_the_risks(self) -> bool:
        return True

    @property
    def design_sets_the_units(self) -> bool:
        return self.test.constraints.trial_length is not None

    def _design(
        self, kind: Kind, units: int | None, effort: Effort, stop: Callable[[], None]
    ) -> SolvedPlan:
        test, written = self.test, written_numbers(self.test)
        units = int(written.length) if written.length else units
        if test.trial_length is not None:
            return at_the_level_shown(_plan(test, kind, units, test.trial_length, written.count))
        assert units is not None
        count, shortest = _shortest_trial(test, units, written.count)
        lengths = [exact(grid.up(shortest)) for grid in grids(False, LENGTH_DIGITS)]
        plan_at = cache(lambda length: _plan(test, kind, units, length, count))
        unavoidable = _faults(plan_at(lengths[-1]))
        return next(solved for solved in map(plan_at, lengths) if _faults(solved) <= unavoidable)

    def steps_in_cost(self, solved: SolvedPlan, units: UnitRange) -> list[int]:
        return []

    def is_hopeless(self, kind: Kind, units: int) -> bool:
        return False

    def certain_misfit(self, kind: Kind) -> Misfit | None:
        return None

    def prove_impossible(self) -> Proof | None:
        return None

    def kinds_to_compare(self) -> tuple[Kind, ...]:
        return ()  # Every kind runs the same units for the same time.

    def trades(self, solved: SolvedPlan) -> tuple[Trade, ...]:
        # Credit is for trials of the written length alone.
        if self.test.lacks_a_shape or self.test.risks.posterior:
            return ()
        keys = ["accept_at", "method"]
        keys += ["reject_at", "allowed_failures"] if solved.tested.good else []
        free = self.test.changed(Place("constraints", "trial_length"), None)
        if (found := solved.tested.found) is not None:
            free = free.demonstrating(found)
        for key in keys:
            free = free.changed(Place("plan", key), None)
        counts = {max(1, round(solved.boundary.length * share)) for share in _TRADED_SHARES}
        others = ((units, SideBySide(free).design(solved.kind, units)) for units in sorted(counts))
        return tuple(
            Trade(units, float(other.bench.trial_length or 0), other.boundary.count)
            for units, other in others
            if isinstance(other, SolvedPlan)
        )


def _faults(solved: SolvedPlan) -> tuple[bool, int]:
    """Digits are added only where they save a risk or a limit; the tolerance plays no part."""
    good, stated = solved.good, solved.tested.good
    return bool(good and stated and good.rejection > stated.risk), len(solved.breaches)


def _plan(
    test: Test, kind: Kind, units: int | None, length: Fraction, count: int | None
) -> SolvedPlan:
    tested = tested_levels(test, BINOMIAL, wear_of(test).ageing(length * test.factor), length=units)
    written = replace(written_numbers(test), length=float(units) if units else None, count=count)
    fewest = test.constraints.units.low if test.constraints.units else 0
    found = design(test, kind, tested, DesignRequest(written, float(fewest)))
    assert found is not None
    return SolvedPlan(
        kind, found, tested, SideBySideBench(test, int(found.boundary.length), length)
    )


def _shortest_trial(test: Test, units: int, count: int | None) -> tuple[int, float]:
    """The least count whose window of trial lengths is open, and the shortest length in it."""
    (good, bad), producer = test.levels, or_zero(test.risks.producer)
    life = wear_of(test).life or Fraction(1)
    ageing = wear_of(test).ageing(life)
    assert bad is not None
    floor = float(least_run(test, units))

    def length_at(in_trial: float, level: Fraction) -> float:
        return float(life / test.factor) * ageing.lives_at(level, in_trial)

    def shortest(count: int) -> float:
        needed = length_at(BINOMIAL.upper_level(count, units, float(test.consumer_risk)), bad)
        # The last digits are noise, which must not push a round length up to the next.
        return _CLEAN.nearest(needed) if needed < math.inf else needed

    def longest(count: int) -> float:
        assert good is not None
        return length_at(BINOMIAL.lower_level(count, units, float(producer)), good)

    if count is None:
        count = 1 if good is None else _least_open(shortest, longest, floor, units)
    length = max(shortest(count), floor)
    if not 1e-30 < length < 1e30:
        raise NoDesign(NoUsableTrialLength(units))
    return count, length


def _least_open(
    shortest: Callable[[int], float], longest: Callable[[int], float], floor: float, units: int
) -> int:
    """The window widens with the count, and narrows again once most units have failed."""
    most = min(units, MAX_SIMPLE_FAILURES)
    first = least(lambda count: longest(count) >= floor, 1, most) or most

    def is_open(count: int) -> bool:
        return max(shortest(count), floor) <= longest(count)

    if is_open(first):
        return first
    widest = descend(lambda count: (shortest(count) / longest(count),), first, first, most, most)
    if found := least(is_open, first, widest):
        return found
    if units > MAX_SIMPLE_FAILURES:
        raise TooLarge("failures", MAX_SIMPLE_FAILURES)
    raise NoDesign(TooFewUnits(units))
