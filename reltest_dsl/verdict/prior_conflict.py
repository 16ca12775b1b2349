"""Whether a log is one that the prior makes unlikely."""

from collections.abc import Iterator

from reltest_dsl.core.log_notes.verdict import PriorConflict
from reltest_dsl.model import Test
from reltest_dsl.solver.credit import prior_of
from reltest_dsl.verdict.state import TestState

_EACH_TAIL = 0.005


def prior_conflicts(test: Test, state: TestState) -> Iterator[PriorConflict]:
    """Failures that are found at readings, or drawn from a lot, follow another law."""
    prior, constraints = prior_of(test), test.constraints
    if constraints.is_inspected or constraints.lot_size or not (prior.is_proper and state.exposure):
        return
    if (chance := 1 - prior.at_most(state.failures - 1, state.exposure)) < _EACH_TAIL:
        yield PriorConflict(True, max(chance, 0.0))
    elif (chance := prior.at_most(state.failures, state.exposure)) < _EACH_TAIL:
        yield PriorConflict(False, chance)
