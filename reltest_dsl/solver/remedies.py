"""The least changes that give a failing test a plan that fits, and that can still reject."""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator
from functools import cache

from reltest_dsl.core.reasons import Constraint
from reltest_dsl.core.vocabulary import Kind, Method
from reltest_dsl.model import (
    NUMBER_KEYS,
    SIMPLE_KINDS,
    Change,
    Changes,
    Place,
    Test,
    applied,
    quantity,
)
from reltest_dsl.solver.attempt import has_plan_that_can_reject
from reltest_dsl.solver.conflicts import other_kind
from reltest_dsl.solver.credit_easings import for_a_prior_that_suffices
from reltest_dsl.solver.easing import Easing
from reltest_dsl.solver.easings import (
    bench_easings,
    can_be_eased,
    limit_easings,
    requirement_easings,
    round_up,
)
from reltest_dsl.solver.limits import HARD_LIMITS, place_of, written
from reltest_dsl.solver.problem import Problem
from reltest_dsl.solver.read_easings import read_easings
from reltest_dsl.solver.solved_plan import SolvedPlan
from reltest_dsl.stats.search import least

# A tolerance is offered for a true risk up to so many times the stated one, and below evens.
_MOST_TOLERATED = 2
_FIRST_LEAP, _FAR = 15, 255  # In steps.


def for_infeasible(problem: Problem) -> list[Changes]:
    test = problem.test
    single = [
        *_least_of_each(problem, test, [*_on_the_bench(test), *requirement_easings(test)]),
        *_kind(problem, test),
    ]
    return single or _combined(problem, test)


def for_violated(problem: Problem, solved: SolvedPlan) -> list[Changes]:
    """Keep the plan and ease the test around it, or drop the plan's numbers and design anew."""
    test, keeping = problem.test, _keeping_the_plan(problem, solved)
    redesign = _redesign(test)
    redesigned = applied(test, redesign)
    if redesign and _works(problem, redesigned):
        return [redesign, *keeping]
    if redesign and (solved.excesses or solved.length is None or not keeping):
        further = for_infeasible(problem.probing(redesigned))[:1]
        return [*(_merged(redesign, changes) for changes in further), *keeping]
    return keeping or for_infeasible(problem)


def for_sufficient_prior(problem: Problem) -> list[Changes]:
    """Take less credit, so that there is something left to test."""
    return list(_least_of_each(problem, problem.test, for_a_prior_that_suffices(problem.test)))


def for_undecided(problem: Problem) -> list[Changes]:
    """Read for longer, or drop the plan's numbers and design one that ends in time."""
    test, redesign = problem.test, _redesign(problem.test)
    if test.plan.kind is Kind.SEQUENTIAL:
        redesign = _merged(redesign, (Change(Place("plan"), Kind.TRUNCATED_SEQUENTIAL),))
    longer, redesigned = (
        list(_least_of_each(problem, test, read_easings(test))),
        applied(test, redesign),
    )
    if not redesign:
        return longer
    further = [()] if _works(problem, redesigned) else for_infeasible(problem.probing(redesigned))
    return [*longer, *(_merged(redesign, changes) for changes in further[:1])]


def _keeping_the_plan(problem: Problem, solved: SolvedPlan) -> list[Changes]:
    test = problem.test
    resizable = problem.regime.units_set_the_risks and solved.excesses
    easings = [*(bench_easings(test) if resizable else ()), *read_easings(test)]
    found = list(_least_of_each(problem, test, easings)) if solved.excesses else []
    tolerance = _tolerance(solved)
    if tolerance is None:
        return found
    tolerant = applied(test, tolerance)
    if not solved.breaches:
        return [*found, tolerance]
    eased = list(_least_of_each(problem, tolerant, _on_the_bench(tolerant))) or _combined(
        problem, tolerant
    )
    return [*found, *((*tolerance, *changes) for changes in eased)]


def _on_the_bench(test: Test) -> list[Easing]:
    return [*bench_easings(test), *read_easings(test)]


def _works(problem: Problem, test: Test) -> bool:
    return has_plan_that_can_reject(problem.probing(test))


def _merged(first: Changes, second: Changes) -> Changes:
    return tuple({change.place: change for change in (*first, *second)}.values())


def _least_of_each(problem: Problem, test: Test, easings: Iterable[Easing]) -> Iterator[Changes]:
    for easing in easings:
        if changes := _least_step(problem, test, easing):
            yield changes


def _least_step(problem: Problem, test: Test, easing: Easing) -> Changes | None:
    def works(step: int) -> bool:
        return _works(problem, applied(test, easing.changes(step)))

    if easing.only_helps:
        step = _from_above(works, easing.steps - 1) if easing.steps else None
    elif (step := next(filter(works, range(min(easing.one_by_one, easing.steps))), None)) is None:
        step = least(works, easing.one_by_one, easing.steps - 1)
    return None if step is None else easing.changes(step)


def _from_above(works: Callable[[int], bool], last: int) -> int | None:
    """The least step from which all work. One that fails costs most to try, so few of those are."""
    low, high, works = 0, min(_FIRST_LEAP, last), cache(works)
    while not works(high):
        if high == last or (high >= _FAR and not works(last)):
            return None
        low, high = high + 1, min(4 * high + 3, last)
    return bisect_left(range(high), True, low, key=works)


def _kind(problem: Problem, test: Test) -> list[Changes]:
    kind = None if test.dictates_plan else other_kind(problem.probing(test))
    if kind is None:
        return []
    changes = [Change(Place("plan"), kind)] if test.plan.kind else []
    if test.choose.from_ and kind not in test.choose.from_:
        changes.append(Change(Place("choose", "from"), (*test.choose.from_, kind)))
    return [tuple(changes)]


def _combined(problem: Problem, test: Test) -> list[Changes]:
    """Lift every limit, then put each back as tight as the others let it be."""
    limits = (Constraint.ON_FAILURE, Constraint.MIN_DURATION, *HARD_LIMITS)
    keys = [key for key in limits if can_be_eased(test, key)]
    free = applied(test, tuple(Change(place_of(key), None) for key in keys))
    changes: Changes = ()
    if not _works(problem, free):
        changes = next(_least_of_each(problem, free, _on_the_bench(free)), ())
        if not changes:
            return []
        free = applied(free, changes)
    for key in keys:
        place = place_of(key)
        restored = free.changed(place, written(test, key))
        if _works(problem, restored):
            free = restored
            continue
        easings = limit_easings(restored, key)
        eased = next(_least_of_each(problem, restored, easings), (Change(place, None),))
        free, changes = applied(restored, eased), (*changes, *eased)
    return [changes] if changes else []


def _redesign(test: Test) -> Changes:
    plan = test.plan
    keys = [key for key in (*NUMBER_KEYS, "scale") if key in plan.written()]
    keys += ["table"] if plan.table else []
    if test.levels[1] is None and "accept_at" in keys:
        # It stands in for the bad level, and may be a multiple of the scale.
        keys = [key for key in keys if key not in ("accept_at", "scale")]
    if test.levels[0] is None and "accept_at" in keys:
        # In a demonstration, the failures allowed are the user's choice.
        keys = [key for key in keys if key in ("accept_at", "scale")]
    changes = [Change(Place("plan", key), None) for key in keys]
    if test.method is not Method.EXACT:
        changes.append(Change(Place("plan", "method"), Method.EXACT))
    if test.risks.posterior and plan.kind not in (None, *SIMPLE_KINDS):
        changes.append(Change(Place("plan"), Kind.TRUNCATED_CENSORED))
    elif plan.kind is Kind.CUSTOM:
        allowed = test.changed(Place("plan"), None).allowed_kinds
        kind = Kind.OPTIMAL_SEQUENTIAL if Kind.OPTIMAL_SEQUENTIAL in allowed else allowed[0]
        changes.append(Change(Place("plan"), kind))
    elif plan.standard:
        changes.append(Change(Place("plan"), plan.kind))
    # What the name brought must be written once the name is gone.
    for section in (test.requirement, test.risks):
        changes += (
            Change(Place(section.word, at), section.get(at))
            for at in sorted(section.implied, reverse=True)
        )
    return tuple(changes)


def _tolerance(solved: SolvedPlan) -> Changes | None:
    """The tolerance that covers the plan's excesses, or None if it would gut the test."""
    excesses = solved.excesses.values()
    if not excesses:
        return ()
    if any(at.true > _MOST_TOLERATED * at.stated or at.true >= 0.5 for at in excesses):
        return None
    points = round_up(max(*(100 * (at.true - float(at.stated)) for at in excesses), 1e-12))
    return (Change(Place("risks", "tolerance"), quantity(solved.test, points, "%")),)
