"""How a log is read, and its totals, with no verdict."""

from dataclasses import replace
from fractions import Fraction

from reltest_dsl.api.log_request import LogRequest
from reltest_dsl.core.diagnostics import InputError
from reltest_dsl.core.log_notes import Note
from reltest_dsl.core.log_notes.columns import (
    OtherUnitNamed,
    UnreadColumn,
)
from reltest_dsl.core.units import Base, Exposure, Unit, exposure_of, read_unit
from reltest_dsl.core.verdicts import Inspection, LogSummary, Notice
from reltest_dsl.language.serialise import log_lines
from reltest_dsl.logs.block import block_of
from reltest_dsl.logs.columns.shaping import layout_of
from reltest_dsl.logs.formats.table import Table
from reltest_dsl.logs.reader import LogSource, exact_sums, read_log, table_of
from reltest_dsl.logs.setup import Setup
from reltest_dsl.logs.shapes.base import ShapedLog
from reltest_dsl.logs.summary import (
    column_uses,
    notes_on_totals,
    summary_of,
    totals_of,
    unit_records,
)
from reltest_dsl.render.log_notes import LogWording
from reltest_dsl.render.log_summary import Shows, showing

_SPELT_OUT = ("minutes", "days", "weeks", "months", "years")


def inspect_alone(source: LogSource, request: LogRequest, units: int | None = None) -> Inspection:
    return inspect_log(source, request, Setup(units=units))


def inspect_log(
    source: LogSource, request: LogRequest, setup: Setup, factor: Fraction = Fraction(1)
) -> Inspection:
    """Raises only if not even the columns can be shown. Totals are `factor` times the bench's."""
    options = request.options()
    table = table_of(source, options, setup)
    try:
        with exact_sums():
            return _inspection(read_log(table, options, setup), factor)
    except InputError as error:
        return Inspection(_columns_alone(table, request, setup), error=str(error))


def _columns_alone(table: Table, request: LogRequest, setup: Setup) -> LogSummary:
    columns = column_uses(layout_of(table, request.options(), setup))
    unread = tuple(each.heading for each in columns if each.role is None)
    return LogSummary(table.name, "unknown", len(table.rows), (), unread, (), columns)


def totalled(
    log: ShapedLog, scale: Fraction, shows: Shows
) -> tuple[LogSummary, list[Note], tuple[Notice, ...]]:
    """A summary with its totals, all notes, and the warnings. `scale` is from base units."""
    totals = totals_of(log, log.worst, scale)
    best = totals_of(log, log.best, scale) if log.open_rows else None
    notes, wording = (
        notes_on_totals(log, totals, scale),
        LogWording(log.sheet.options.caller, shows),
    )
    summary = replace(summary_of(log), notes=wording.notes(notes), totals=totals, best_totals=best)
    return summary, notes, wording.warnings(notes)


def _inspection(log: ShapedLog, factor: Fraction) -> Inspection:
    counted: Exposure | None = log.sheet.setup.unit or exposure_of(log.unit)
    on_bench = 1 / counted.scale if counted else Fraction(1)
    name, own = counted.name if counted else None, _own_unit(log.unit)
    summary, notes, warnings = totalled(log, on_bench * factor, showing(name, own))
    doubtful = {at.heading for at in notes if isinstance(at, UnreadColumn)}
    columns = (
        replace(at, source="doubtful") if at.heading in doubtful else at for at in summary.columns
    )
    summary = replace(summary, columns=tuple(columns))
    # A block would settle the doubt for good, and in silence.
    is_open = doubtful or any(isinstance(at, OtherUnitNamed) for at in notes)
    block = None if is_open else block_of(log)
    text = "\n".join(log_lines(block)) if block else ""
    return Inspection(summary, name, own, unit_records(log, on_bench), warnings, log_block=text)


def _own_unit(unit: Unit) -> Unit | None:
    """A log in days is answered in days too."""
    if unit.dimension.top is not Base.TIME:
        return None
    return next((at for at in map(read_unit, _SPELT_OUT) if at and at.scale == unit.scale), None)
