"""A log, read as far as it can be without a plan."""

import decimal
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import replace
from typing import Any, NamedTuple, assert_never

from reltest_dsl.core.diagnostics import InputError, listed, quoted
from reltest_dsl.core.option_gaps import HEADING_GAP
from reltest_dsl.logs.columns.entries import read_entries
from reltest_dsl.logs.columns.fits import is_serial
from reltest_dsl.logs.columns.header_sense import Sense
from reltest_dsl.logs.columns.layout import Layout, Shape, Source
from reltest_dsl.logs.columns.misreadings import check_rows
from reltest_dsl.logs.columns.questions import ask_about_unknown_columns
from reltest_dsl.logs.columns.shaping import layout_of, sheet_of
from reltest_dsl.logs.columns.sheet import Sheet
from reltest_dsl.logs.counted_failures import Counted
from reltest_dsl.logs.formats.detect import read_table
from reltest_dsl.logs.formats.records import read_rows
from reltest_dsl.logs.formats.table import Table
from reltest_dsl.logs.options import LogOptions
from reltest_dsl.logs.setup import Setup
from reltest_dsl.logs.shapes.base import ShapedLog
from reltest_dsl.logs.shapes.dated import DatedLog
from reltest_dsl.logs.shapes.in_sequence import ExposureLog, LifeLog, ResultLog
from reltest_dsl.logs.shapes.meters import MeterLog
from reltest_dsl.logs.shapes.outages import OutageLog
from reltest_dsl.logs.unit_names import could_name_units
from reltest_dsl.model import Role


class LogSource(NamedTuple):
    name: str
    content: Any
    """A file's bytes, a DataFrame, or rows."""


def exact_sums() -> AbstractContextManager[decimal.Context]:
    """Wide enough that no sum of a log's numbers is ever rounded."""
    return decimal.localcontext(decimal.Context(prec=200))


def table_of(source: LogSource, options: LogOptions, setup: Setup) -> Table:
    block = setup.block
    codes = [value for value, _ in options.codes]
    codes += [value for column in (block.columns if block else ()) for value, _ in column.codes]
    # A column of results that is set aside may leave a log of another shape.
    takes_results = setup.unit is None or setup.counts_trials or bool(options.ignore or block)
    sense = Sense(options.headings(block), codes, takes_results)
    if isinstance(source.content, bytes):
        return read_table(source.name, source.content, options, sense)
    return read_rows(source.name, source.content, sense)


def read_log(table: Table, options: LogOptions, setup: Setup) -> ShapedLog:
    try:
        sheet = read_sheet(table, options, setup)
        with with_doubts_named(sheet.layout):
            return shaped(sheet)
    except InputError as error:
        if not table.other_logs:
            raise
        sheets, mend = listed(map(quoted, table.other_logs), "or"), options.caller.option("sheet")
        message = f"{error}. If the log is on the sheet {sheets}, name it with {mend}"
        raise InputError(message.replace("?. ", "? ")) from None


def read_sheet(table: Table, options: LogOptions, setup: Setup) -> Sheet:
    layout = layout_of(table, options, setup)
    with with_doubts_named(layout):
        sheet = sheet_of(table, layout, options, setup)
    unit = sheet.layout.get(Role.UNIT)
    is_guess = unit and unit.source is Source.CONVENTION and not is_serial(unit.heading)
    if (
        unit
        and is_guess
        and sheet.shape is Shape.METER
        and not could_name_units(sheet, unit.profile)
    ):
        sheet = replace(sheet, layout=sheet.layout.without(unit))
    ask_about_unknown_columns(sheet)
    return sheet


@contextmanager
def with_doubts_named(layout: Layout) -> Iterator[None]:
    """The cause of an error may well be a column that was misread, or not read at all."""
    try:
        yield
    except InputError as error:
        sentences = [str(error)]
        guessed = [
            f"{each.name} as `{each.role}`"
            for each in layout.bindings
            if each.source is Source.CONVENTION and each.name not in sentences[0]
        ]
        unknown = [
            name
            for each in layout.unknown
            if not (each.is_empty or each.heading.is_harmless)
            if (name := quoted(each.heading.text)) not in sentences[0]
        ]
        if guessed:
            sentences.append(f"Read by convention: {listed(guessed, 'and')}")
        if unknown:
            sentences.append(f"No role is known for {listed(unknown[:8], 'or')}")
        raise InputError(". ".join(sentences).replace("?. ", "? ")) from None


def shaped(sheet: Sheet) -> ShapedLog:
    check_rows(sheet)
    _refuse_period(sheet)
    _refuse_logs_without_ages(sheet)
    entries = read_entries(sheet)
    shape = _wear_class(sheet) if sheet.setup.equivalent_unit else _shape_class(sheet.shape)
    return shape(sheet, entries)


def _wear_class(sheet: Sheet) -> type[ShapedLog]:
    from reltest_dsl.logs.shapes.wear import WearLifeLog, WearMeterLog  # Few tests need them.

    return WearMeterLog if sheet.shape is Shape.METER else WearLifeLog


def _shape_class(shape: Shape) -> type[ShapedLog]:
    match shape:
        case Shape.EXPOSURE:
            return ExposureLog
        case Shape.LIFE:
            return LifeLog
        case Shape.METER:
            return MeterLog
        case Shape.DATED:
            return DatedLog
        case Shape.OUTAGES:
            return OutageLog
        case Shape.RESULT:
            return ResultLog
        case _:
            assert_never(shape)


def _refuse_logs_without_ages(sheet: Sheet) -> None:
    setup = sheet.setup
    has_ages = sheet.shape is Shape.METER or (
        sheet.shape is Shape.LIFE and not setup.units_are_trials
    )
    if setup.runs_once and not has_ages:
        sort = "of wear-out" if setup.wears else "with a `trial_length`"
        message = f"a test {sort} needs each unit's own running time"
        raise sheet.error(None, f"{message}; call that column `meter`")


def _refuse_period(sheet: Sheet) -> None:
    options = sheet.options
    if options.since is not None and sheet.shape is not Shape.OUTAGES:
        message = (
            f"{sheet.option('since')} is for a log of outages, and this one shows its own start"
        )
        raise sheet.error(None, f"{message}; leave it out")
    takes_a_date = sheet.setup.open_days or sheet.shape in (Shape.OUTAGES, Shape.DATED)
    if options.as_of is not None and not takes_a_date:
        message = (
            f"{sheet.option('as_of')} is for a log whose exposure comes from its dates, "
            "or for a spec with a `calendar`"
        )
        raise sheet.error(None, f"{message}; leave it out")


def by_lot(table: Table, options: LogOptions, setup: Setup) -> Iterator[tuple[str, ShapedLog]]:
    """Each lot's own log. The roles are those of the whole file."""
    sheet = read_sheet(table, options, setup)
    check_rows(sheet)
    if (binding := sheet.layout.get(Role.LOT)) is None:
        mend = sheet.naming(Role.LOT, HEADING_GAP)
        raise table.header_error(f"no column holds the lot; name one with {mend}")
    sheet.refuse_blanks(binding)
    lots: dict[str, list[int]] = {}
    for index, cell in enumerate(binding.cells):
        lots.setdefault(cell.casefold(), []).append(index)
    whole_file = Counted(sheet)
    for indices in lots.values():
        part = table.only(indices)
        layout = sheet.layout.over(part)
        log = shaped(Sheet(part, layout, sheet.shape, options, setup))
        log.whole_file = whole_file
        yield binding.cells[indices[0]], log
