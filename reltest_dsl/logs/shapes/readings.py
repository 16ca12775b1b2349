"""A shape's main column of exposure, with the bounds and openings that go with it."""

from dataclasses import dataclass, field
from fractions import Fraction

from reltest_dsl.core.diagnostics import quoted
from reltest_dsl.core.log_notes.history import RowsFault, SuspectRows
from reltest_dsl.core.units import Unit
from reltest_dsl.logs.columns import words as known
from reltest_dsl.logs.columns.amounts import UNKNOWN_UNIT, Exact, common_scale, read_exposures
from reltest_dsl.logs.columns.entries import Entries, is_unbounded
from reltest_dsl.logs.columns.headings import heading
from reltest_dsl.logs.columns.misreadings import refuse_column_of_measure
from reltest_dsl.logs.columns.sheet import Sheet
from reltest_dsl.logs.columns.unit_doubts import check_unit
from reltest_dsl.logs.shapes.running_time import check_running_time
from reltest_dsl.model import Meaning, Role

_SUMS = known.TOTALS | known.spellings("cumulative gesamtsumme gesamtstunden")


@dataclass(frozen=True)
class Readings:
    values: list[Exact]
    scale: Fraction
    unit: Unit
    rounding: float
    """Half of the last digit that is written, at the same scale."""
    last_good: dict[int, Exact] = field(default_factory=dict)
    """By index, for failures."""
    opening: dict[int, Exact] = field(default_factory=dict)


def read_readings(sheet: Sheet, entries: Entries, role: Role) -> Readings:
    main, lower = sheet[role], sheet.layout.get(Role.LAST_GOOD)
    missing = _missing_upper_bounds(sheet, entries, role) if lower else set()
    cells = (
        [("0" if at in missing else cell) for at, cell in enumerate(main.cells)]
        if missing
        else None
    )
    named = next(
        (
            at.unit or at.heading.exposure
            for at in sheet.layout.bindings
            if at.role in (Role.LAST_GOOD, Role.OPENING)
        ),
        None,
    )
    amounts = read_exposures(sheet, main, cells, named)
    refuse_column_of_measure(sheet, main, amounts)
    check_unit(sheet, main, amounts.unit, amounts.numbers)
    beside = None if amounts.unit is UNKNOWN_UNIT else amounts.unit
    others = {
        each.role: read_exposures(
            sheet, each, ["0" if is_unbounded(at) else at for at in each.cells], beside
        )
        for each in sheet.layout.bindings
        if each.role in (Role.LAST_GOOD, Role.OPENING)
    }
    scale = common_scale(amounts, *others.values())
    values = amounts.at_scale(scale).numbers
    written = {
        each: {
            index: number
            for index, number in enumerate(column.at_scale(scale).numbers)
            if not is_unbounded(sheet[each].cells[index])
        }
        for each, column in others.items()
    }
    bounds = written.get(Role.LAST_GOOD, {})
    for index in missing:
        values[index] = bounds[index]
    if role is not Role.EXPOSURE:
        _warn_of_a_sum(sheet, values)
    check_running_time(sheet, role, values, scale)
    last_good = _last_good(sheet, entries, role, values, bounds) if lower else {}
    rounding = float(amounts.step / scale) / 2
    return Readings(values, scale, amounts.unit, rounding, last_good, written.get(Role.OPENING, {}))


def _code(sheet: Sheet, index: int) -> str:
    event = sheet.layout.get(Role.EVENT)
    return known.plain(event.cells[index]) if event else ""


def _missing_upper_bounds(sheet: Sheet, entries: Entries, role: Role) -> set[int]:
    """A unit that still works, or whose failure was seen, has only the lower of its two bounds."""
    pairs = zip(sheet[role].cells, sheet[Role.LAST_GOOD].cells, strict=True)
    return {
        index
        for index, (upper, lower) in enumerate(pairs)
        if is_unbounded(upper) and not is_unbounded(lower)
        if entries.events[index] is not Meaning.FAILURE
        or (
            sheet[Role.LAST_GOOD].heading.mentions(known.spellings("lower"))
            and _code(sheet, index) not in known.BOUNDED
        )
    }


def _last_good(
    sheet: Sheet, entries: Entries, role: Role, values: list[Exact], bounds: dict[int, Exact]
) -> dict[int, Exact]:
    lower, found = sheet[Role.LAST_GOOD], {}
    # Of a pair of bounds, a missing lower one is no bound. A blank `last_good` says nothing.
    is_pair = sheet[role].heading.mentions(known.UPPER) and not sheet.layout.has(Role.EVENT)
    for index, failures in enumerate(entries.failures):
        code = _code(sheet, index) if failures else ""
        if index in bounds and bounds[index] > values[index]:
            message = f"{lower.name} is {quoted(lower.cells[index])}, above {sheet[role].name}"
            raise sheet.error(index, f"{message}; mend one of the two")
        if failures and index in bounds:
            found[index] = bounds[index]
        elif failures and (is_pair or code in known.BEFORE_THE_READING):
            found[index] = 0
        elif code in known.BETWEEN_READINGS:
            raise sheet.error(
                index, f"{lower.name} is blank on a failure within an interval; fill it in"
            )
    return found


def _warn_of_a_sum(sheet: Sheet, values: list[Exact]) -> None:
    named = (each for each in sheet.layout.bindings if each.role in (Role.UNIT, Role.EVENT))
    labels = {known.plain(each.cells[-1]) for each in named} - {""} if values else set()
    could_be_total = (
        len(values) > 2 if labels & known.COLLECTIVE else len(values) > 3 and not labels
    )
    could_be_total |= len(values) > 1 and any(heading(at).mentions(_SUMS) for at in labels)
    if could_be_total and 0 < 2 * values[-1] == sum(values):
        sheet.notes.append(SuspectRows(RowsFault.SUM_OF_ROWS, sheet.rows[-1:]))
