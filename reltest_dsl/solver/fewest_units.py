"""The fewest units of a range on which a kind has a plan."""

import math
from collections.abc import Callable, Iterator
from functools import cache

from reltest_dsl.core.reasons import Constraint
from reltest_dsl.core.vocabulary import Kind
from reltest_dsl.model import UnitRange
from reltest_dsl.solver.effort import Effort
from reltest_dsl.solver.limits import or_zero, place_of, written
from reltest_dsl.solver.problem import Problem
from reltest_dsl.solver.unit_counts import UnitCounts, unit_counts
from reltest_dsl.stats.search import descend, least

TRY_ALL_UP_TO = 64


def fewest_units(problem: Problem, kind: Kind, units: UnitRange) -> int | None:
    def works(counts: UnitCounts, count: int) -> bool:
        return counts.tried(kind, count, problem.stop).within_limits

    easy, real = _where_units_only_help(problem), unit_counts(problem.test)
    if problem.regime.fits_come_and_go:
        return _first_that_fits(problem, kind, units, easy, real)
    if not works(easy, units.high):
        return None
    sets_risks = problem.regime.units_set_the_risks
    if problem.effort is Effort.EXISTS and not sets_risks and works(real, units.high):
        return units.high
    first = least(lambda count: works(easy, count), units.low, units.high)
    assert first is not None
    failed = first - 1
    for count in _probes(problem, kind, UnitRange(first, units.high)):
        if not real.is_hopeless(kind, count):
            fit = real.tried(kind, count, problem.stop)
            if fit.within_limits:
                return least(lambda count: works(real, count), failed + 1, count, count)
            if Constraint.MIN_DURATION in fit.breaches and not sets_risks:
                break  # More units reach a written exposure sooner still.
        failed = count
    return None


def _where_units_only_help(problem: Problem) -> UnitCounts:
    eased = problem.test
    for constraint in problem.regime.hurt_by_units:
        if written(eased, constraint):
            eased = eased.changed(place_of(constraint), None)
    return unit_counts(eased)


def _first_that_fits(
    problem: Problem, kind: Kind, units: UnitRange, easy: UnitCounts, real: UnitCounts
) -> int | None:
    """Every count from the fewest that no proof rules out, and further on only some."""

    def works(count: int) -> bool:
        return not real.is_hopeless(kind, count) and real.tried(kind, count, problem.stop).fits

    first = least(lambda count: not easy.is_hopeless(kind, count), units.low, units.high)
    if first is None:
        return None
    failed = first - 1
    for count in _probes(problem, kind, UnitRange(first, units.high)):
        if works(count):
            return least(works, failed + 1, count, count)
        failed = count
    return None


def _probes(problem: Problem, kind: Kind, units: UnitRange) -> Iterator[int]:
    """Each of the first few counts, then ever wider steps, and the one that best suits a budget."""
    yield units.low
    price, budget = or_zero(problem.test.costs.per_unit), problem.test.constraints.budget
    high = min(units.high, math.floor(budget.value / price)) if price and budget else units.high
    near = min(units.low + TRY_ALL_UP_TO, high)
    yield from range(units.low + 1, near + 1)
    counts = {min(int(units.low * 1.5**step), high) for step in range(70)}
    if budget is not None and high > near:
        # Under readings the other kinds are slow to design, and end about where this one does.
        plainly = problem.regime.fits_come_and_go and not problem.test.dictates_plan
        guide = Kind.TRUNCATED_CENSORED if plainly else kind
        counts.add(least_worst_cost(problem, guide, UnitRange(units.low, high)))
    yield from sorted(count for count in counts if count > max(near, units.low))


def least_worst_cost(problem: Problem, kind: Kind, units: UnitRange) -> int:
    """The number of units that asks least of a budget."""
    free = unit_counts(problem.test.changed(place_of(Constraint.BUDGET), None))
    return downhill(lambda count: (free.worst_cost(kind, count, problem.stop),), units)


def downhill(cost: Callable[[int], tuple[float]], units: UnitRange) -> int:
    """The least of a cost that falls and then rises with the units."""
    cost, start = cache(cost), units.low
    while start < units.high and cost(min(2 * start, units.high)) < cost(start):
        start = min(2 * start, units.high)
    return descend(cost, start, units.low, units.high, max(1, start // 2))
