"""Reading a table's rows, and the rules that make them a boundary."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise

from reltest_dsl.core.diagnostics import Code
from reltest_dsl.core.units import EQUIVALENT_UNITS, TRIALS, Base
from reltest_dsl.core.vocabulary import Kind
from reltest_dsl.model import dimensions
from reltest_dsl.model.blocks import PlanBlock
from reltest_dsl.model.draft import Draft
from reltest_dsl.model.faults import BadValue, Fault, Rewrite
from reltest_dsl.model.quantities import number_of, spelling_of
from reltest_dsl.model.table import Row, Table

Cells = tuple[Fraction | None, Fraction | None]
"""Where a row rejects, and where it accepts."""

HIDDEN = object()
"""Stands for rows that a reported mistake hides."""

_TABLE = ("plan", "table")
_COUNT, _REJECT, _ACCEPT = range(3)


def read_table(
    draft: Draft, plan: PlanBlock, given: object, scale: Fraction | None
) -> Table | None:
    if plan.kind is not Kind.CUSTOM:
        draft.report(Code.NOT_APPLICABLE, "`table` applies only to `plan custom`", _TABLE)
        return None
    if given is HIDDEN or not (scale or draft.lacks("plan", "scale")):
        return None
    if isinstance(given, Table):
        bench = draft.context.bench
        unit = TRIALS if draft.context.plan_counts_trials or not bench else bench
        given = given.rows((EQUIVALENT_UNITS if draft.context.all_running else unit).name)
    if not isinstance(given, list | tuple) or len(given) < 2:
        message = "a table needs a row for 0 failures and a last row that always rejects"
        draft.report(Code.BAD_TABLE, message, _TABLE)
        return None
    rows: list[Cells] = []
    written: list[Row] = []
    faults: list[Fault] = []
    for index, row in enumerate(given):
        try:
            if not isinstance(row, list | tuple) or len(row) != 3:
                message = "a row is `failures | reject at or before | accept at`, with `-` for none"
                raise BadValue(Code.BAD_TABLE, message)
            (reject, left), (accept, right) = (_cell(draft, scale, row, at) for at in (1, 2))
            rows.append((reject, accept))
            written.append((str(index), left, right))
        except BadValue as bad:
            # Bare numbers with no scale are one mistake, however many rows have them.
            if not (faults and faults[-1].code is bad.fault.code is Code.MISSING_UNIT):
                faults.append(bad.at((*_TABLE, index)))
    faults = faults or _first_fault(given, rows)
    draft.faults += faults
    if faults:
        return None
    # A reading can find a count that a test which is watched would never reach.
    if not draft.constraints.is_judged_at_intervals:
        _warn_of_dead_rows(draft, rows)
    accepts = tuple(accept for _, accept in rows if accept is not None)
    return Table(accepts, tuple(reject for reject, _ in rows[:-1]), tuple(written))


def _cell(
    draft: Draft, scale: Fraction | None, row: Sequence[object], column: int
) -> tuple[Fraction | None, str]:
    """Its exposure, and its text."""
    cell = row[column]
    if cell is None or (isinstance(cell, str) and cell.upper() in ("-", "N/A")):
        return None, "-"
    try:
        quantity = dimensions.CELL.read("table", cell, draft.context)
        value = quantity.value
        if quantity.unit.dimension.top is Base.NUMBER:
            if scale is None and not draft.context.plan_counts_trials:
                message = "a bare number in a table needs a unit, or a `scale` in the plan"
                raise BadValue(Code.MISSING_UNIT, message)
            value *= scale or 1
        is_count = value.denominator == 1 and value <= dimensions.MOST_TRIALS
        if draft.context.plan_counts_trials and not is_count:
            message = f"trials are whole numbers up to 1e15, and this cell makes {float(value):g}"
            raise BadValue(Code.OUT_OF_RANGE, message)
    except BadValue as bad:
        bad.fault = bad.at((column,))
        raise
    return value, dimensions.CELL.write(quantity)


def _first_fault(given: Sequence[Sequence[object]], rows: list[Cells]) -> list[Fault]:
    for count, row in enumerate(rows):
        try:
            spelling = spelling_of(given[count][_COUNT])
            if not spelling or spelling.unit or number_of(spelling) != count:
                raise _bad(f"rows count from 0 without gaps, so this should be row {count}", _COUNT)
            _check_row(row, rows[count - 1] if count else None, count == len(rows) - 1)
        except BadValue as bad:
            return [bad.at((*_TABLE, count))]
    return []


def _bad(message: str, column: int, *mends: Rewrite) -> BadValue:
    return BadValue(Code.BAD_TABLE, message, *mends, path=(column,))


def _check_row(row: Cells, above: Cells | None, is_last: bool) -> None:
    reject, accept = row
    if above is None and reject is not None:
        raise _bad("nothing rejects before the first failure", _REJECT, Rewrite("-"))
    if is_last:
        if accept is not None:
            message = "the last row always rejects, so it has `-` for acceptance; add such a row"
            raise _bad(message, _ACCEPT)
        if above is not None and reject != above[1]:
            raise _bad("the last row's reject value must equal the last accept value", _REJECT)
        return
    if not accept:
        raise _bad("every row but the last needs an accept value above 0", _ACCEPT)
    if reject is not None and reject >= accept:
        raise _bad("a row's reject value must lie below its accept value", _REJECT)
    for now, before, column in zip(row, above or (None, None), (_REJECT, _ACCEPT), strict=True):
        if before is not None and (now is None or now < before):
            raise _bad("this column decreases from the row above", column)


def _warn_of_dead_rows(draft: Draft, rows: list[Cells]) -> None:
    for count, ((_, accepted), (reject, _)) in enumerate(pairwise(rows[:-1]), start=1):
        if reject is not None and accepted is not None and reject >= accepted:
            message = f"failure {count} always rejects, so no test reaches the rows below"
            why = ("the test has accepted by then", (*_TABLE, count - 1, _ACCEPT))
            draft.report(Code.UNREACHABLE_ROWS, message, (*_TABLE, count), related=why)
            return
