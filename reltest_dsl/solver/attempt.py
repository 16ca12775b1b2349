"""Design one kind for a test, at the number of units that suits it."""

import math
from collections.abc import Callable, Iterator
from functools import cache

from reltest_dsl.core.reasons import Misfit
from reltest_dsl.core.vocabulary import Kind
from reltest_dsl.model import SIMPLE_KINDS, UnitRange
from reltest_dsl.solver.effort import Effort
from reltest_dsl.solver.fewest_units import TRY_ALL_UP_TO, downhill, fewest_units
from reltest_dsl.solver.problem import Problem
from reltest_dsl.solver.solved_plan import Dropped, SolvedPlan
from reltest_dsl.stats.search import descend

_MOST_PROMISING = 4


def attempt(problem: Problem, kind: Kind) -> SolvedPlan | Dropped:
    # A written plan is still shown, with all that it breaks.
    if not problem.test.dictates_plan and (breach := problem.regime.contradiction):
        return Dropped(kind, Misfit((breach,)))
    units = problem.test.constraints.units
    if units is None or units.low == units.high or problem.regime.design_sets_the_units:
        return _at_units(problem, kind, units.low if units and units.low == units.high else None)
    fewest = fewest_units(problem, kind, units)
    if fewest is None:
        return _at_units(problem, kind, units.high)
    if problem.test.currency is None or problem.effort is Effort.EXISTS:
        return _at_units(problem, kind, fewest)
    return _cheapest(problem, kind, UnitRange(fewest, units.high))


def fits(found: SolvedPlan | Dropped) -> bool:
    return isinstance(found, SolvedPlan) and found.fits


def has_plan(problem: Problem) -> bool:
    """Whether any allowed kind fits."""
    return any(_fitting(problem))


def has_plan_that_can_reject(problem: Problem) -> bool:
    return any(solved.boundary.can_reject for solved in _fitting(problem))


def _fitting(problem: Problem) -> Iterator[SolvedPlan]:
    if problem.regime.contradiction or problem.regime.is_plainly_impossible():
        return iter(())
    # Lines are the slowest to design, and fit only where an optimal plan does.
    kinds = sorted(problem.test.allowed_kinds, key=lambda kind: kind is Kind.TRUNCATED_SEQUENTIAL)
    attempts = (attempt(problem, kind) for kind in kinds)
    return (found for found in attempts if isinstance(found, SolvedPlan) and found.fits)


def _at_units(problem: Problem, kind: Kind, units: int | None) -> SolvedPlan | Dropped:
    problem.stop()
    return problem.regime.design(kind, units, problem.effort, problem.stop)


def _cheapest(problem: Problem, kind: Kind, units: UnitRange) -> SolvedPlan | Dropped:
    designed = cache(lambda count: _at_units(problem, kind, count))

    def cost(found: SolvedPlan | Dropped) -> tuple[float]:
        if isinstance(found, Dropped) or found.breaches or found.expected_cost is None:
            return (math.inf,)
        if problem.regime.fits_come_and_go and found.excesses:
            return (math.inf,)
        return (found.expected_cost,)

    lowest = math.inf

    def cost_at(count: int) -> tuple[float]:
        nonlocal lowest
        if problem.regime.least_expected_cost(count) > lowest:
            return (math.inf,)
        found = cost(designed(count))
        lowest = min(lowest, *found)
        return found

    if kind in SIMPLE_KINDS and units.high - units.low <= 4 * TRY_ALL_UP_TO:
        return designed(min(range(units.low, units.high + 1), key=cost_at))
    first = designed(units.low)
    if kind in SIMPLE_KINDS or isinstance(first, Dropped):
        best = downhill(cost_at, units)
    else:
        # A sequential design is slow, so start from the best count for the boundary in hand.
        def guide(count: int) -> tuple[float]:
            if problem.regime.least_expected_cost(count) > cost_at(units.low)[0]:
                return (math.inf,)
            stand_in = problem.regime.at_other_units(first, count)
            return cost(stand_in) if stand_in else cost_at(count)

        near = downhill(guide, units)
        best = descend(cost_at, near, units.low, units.high, max(1, near // 8), max(1, near // 100))
    best = min(units.low, best, key=cost_at)
    while isinstance(in_hand := designed(best), SolvedPlan):
        better = min([best, *_promising(problem, in_hand, units, designed)], key=cost_at)
        if better == best:
            break
        best = better
    return designed(best)


def _promising(
    problem: Problem,
    solved: SolvedPlan,
    units: UnitRange,
    designed: Callable[[int], SolvedPlan | Dropped],
) -> list[int]:
    """Where the cost falls in steps, a descent stops at the first. These may lie beyond it."""
    costs = {}
    for count in problem.regime.steps_in_cost(solved, units):
        other = problem.regime.at_other_units(solved, count) or designed(count)
        if isinstance(other, SolvedPlan) and other.expected_cost is not None:
            costs[count] = other.expected_cost, other.fits
    cheapest = sorted(costs, key=costs.__getitem__)
    # A count at which this boundary breaks a limit may still have another that does not.
    return [*cheapest[:_MOST_PROMISING], *[at for at in cheapest if costs[at][1]][:1]]
