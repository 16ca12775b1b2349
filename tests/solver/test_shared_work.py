"""What one test's search remembers must hold for every other test that is handed it."""

import pytest

import reltest_dsl as rt
from reltest_dsl.core.vocabulary import Kind
from reltest_dsl.model import applied
from reltest_dsl.solver.easings import bench_easings, requirement_easings
from reltest_dsl.solver.read_easings import read_easings
from reltest_dsl.solver.regimes.selection import regime_of
from reltest_dsl.solver.solved_plan import SolvedPlan
from reltest_dsl.solver.unit_counts import unit_counts
from tests.benchmarks.discovery import modules
from tests.benchmarks.ordinary import ordinary_spec


def on_units(first):
    modules()
    for number in range(first, first + 30):
        (test,) = rt.loads(ordinary_spec(number))
        if test.constraints.units and not (test.is_side_by_side or test.plan.kind):
            yield test


@pytest.mark.parametrize("first", range(0, 120, 30))
def test_a_shared_cap_is_the_benchs_own(first):
    compared = 0
    for test in on_units(first):
        easings = [*bench_easings(test), *read_easings(test), *requirement_easings(test)]
        eased = [applied(test, at.changes(min(5, at.steps - 1))) for at in easings if at.steps]
        for each in (test, *eased):
            counts = unit_counts(each)
            assert counts.regime.test.levels == each.levels
            found = counts.regime.design(Kind.TRUNCATED_CENSORED, test.constraints.units.high)
            if isinstance(found, SolvedPlan):
                assert found.bench.cap(2) == found.bench._cap(2)
                compared += 1
    assert compared > 50


@pytest.mark.parametrize("first", range(0, 120, 30))
def test_a_length_is_allowed_just_as_far_as_the_cap(first):
    compared = 0
    for test in on_units(first):
        found = regime_of(test).design(Kind.TRUNCATED_CENSORED, test.constraints.units.high)
        if isinstance(found, SolvedPlan) and found.bench.limits:
            bench, length = found.bench, found.boundary.length
            for count in (1, found.count, 3 * found.count):
                bench._caps.clear()
                assert bench.allows(length, count) == (length <= bench.cap(count))
                compared += 1
    assert compared > 10
