"""Warnings where a log shows one unit doing what the spec's constraints rule out."""

from collections.abc import Hashable, Iterable, Set
from dataclasses import replace
from fractions import Fraction

from reltest_dsl.core.log_notes.history import PastAllowance, RunsOnAfterRemoval
from reltest_dsl.core.vocabulary import OnFailure
from reltest_dsl.logs.columns.amounts import Exact
from reltest_dsl.logs.columns.sheet import Sheet

Age = tuple[int, Hashable, Exact, int]
"""A row's number, its unit, that unit's own exposure by then, and the row's failures."""


def check_unit_rules(sheet: Sheet, cleared: Set[int], ages: Iterable[Age], scale: Fraction) -> None:
    """`ages` come in the order in which they happened; an age of 1 is `scale` base units."""
    setup = sheet.setup
    removed, most = setup.on_failure is OnFailure.REMOVE, setup.max_per_unit
    if setup.unit is None or setup.units_are_trials or not (removed or most):
        return
    in_order = list(ages)
    if removed and (found := _first_to_run_on(in_order, cleared)):
        sheet.notes.append(replace(found, is_counted=setup.equivalent_unit is None))
    if most and in_order:
        row, _, oldest, _ = max(in_order, key=lambda age: age[2])
        if Fraction(oldest) * scale > most.value * setup.unit.scale:
            sheet.notes.append(PastAllowance(row, str(most)))


def _first_to_run_on(ages: list[Age], cleared: Set[int]) -> RunsOnAfterRemoval | None:
    failed: dict[Hashable, tuple[int, Exact]] = {}
    for row, unit, age, failures in ages:
        if unit in failed:
            if age > failed[unit][1]:
                return RunsOnAfterRemoval(row, failed[unit][0])
        elif failures and row not in cleared:
            failed[unit] = row, age
    return None
