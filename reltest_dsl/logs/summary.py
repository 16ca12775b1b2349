"""How a log was read, and what it comes to without a plan."""

from collections.abc import Iterator
from fractions import Fraction

from reltest_dsl.core.log_notes import Note
from reltest_dsl.core.log_notes.base import Figures
from reltest_dsl.core.units import Unit
from reltest_dsl.core.verdicts import ColumnUse, Irrelevant, LogSummary, LogTotals, UnitRecord
from reltest_dsl.logs.columns import words as known
from reltest_dsl.logs.columns.codes import relevance_of
from reltest_dsl.logs.columns.content import Profile
from reltest_dsl.logs.columns.layout import Binding, Layout, Shape
from reltest_dsl.logs.columns.unit_spellings import usually_spelt
from reltest_dsl.logs.doubtful_assumptions import doubtful_assumptions
from reltest_dsl.logs.history import History, Outlook
from reltest_dsl.logs.options import LogOptions
from reltest_dsl.logs.shapes.base import ShapedLog
from reltest_dsl.logs.unread_doubts import doubts_of_the_unread
from reltest_dsl.model import Content, Meaning, Role

_MOST_CODES = 200


def summary_of(log: ShapedLog) -> LogSummary:
    """Without its notes and totals."""
    sheet, layout = log.sheet, log.sheet.layout
    unread = [each.heading.text for each in layout.unread]
    if sheet.setup.units_are_trials:
        unread += (each.heading.text for each in layout.all(Role.TIME))
    return LogSummary(
        sheet.table.name,
        sheet.shape.value,
        len(sheet.rows),
        tuple(_irrelevant(log)),
        tuple(filter(None, unread)),
        (),
        column_uses(layout, log),
        tuple(_options(sheet.options)),
        open_rows=tuple(log.open_rows),
    )


def column_uses(layout: Layout, log: ShapedLog | None = None) -> tuple[ColumnUse, ...]:
    bindings = {each.profile: each for each in layout.bindings}
    written = (each for each in layout.profiles if each.heading.text or not each.is_empty)
    return tuple(
        _use(bindings[each], log) if each in bindings else _no_use(layout, each) for each in written
    )


def _no_use(layout: Layout, profile: Profile) -> ColumnUse:
    unread = "inert" if profile in layout.inert else "unknown"
    return ColumnUse(profile.heading.text, None, "ignored" if profile in layout.ignored else unread)


def _use(binding: Binding, log: ShapedLog | None) -> ColumnUse:
    unit = unit_of(binding, log)
    codes = tuple((cell, at.value) for cell, at in codes_of(binding, log)) if log else ()
    return ColumnUse(
        binding.heading.text, binding.role, binding.source, unit.text if unit else None, codes
    )


def unit_of(binding: Binding, log: ShapedLog | None) -> Unit | None:
    unit = binding.unit
    if binding.role.content is Content.EXPOSURE:
        unit = unit or binding.heading.exposure or (log.unit if log else None)
    return usually_spelt(unit) if unit and unit.text else None


def codes_of(binding: Binding, log: ShapedLog) -> Iterator[tuple[str, Meaning]]:
    """Each text that the column holds, with its meaning."""
    if binding.role.content is not Content.CODE:
        return
    usual = known.DATED_EVENTS if log.sheet.shape is Shape.DATED else known.EVENTS
    for cell in binding.profile.column.distinct[:_MOST_CODES]:
        code = known.plain(cell)
        meaning = binding.codes.get(code)
        if meaning is None and binding.role is Role.RELEVANT:
            meaning = relevance_of(code)
        elif meaning is None and binding.role is Role.RESULT:
            meaning = known.RESULTS[code]
        elif meaning is None:
            meaning = usual.get(code) or log.entries.events[binding.cells.index(cell)]
        if meaning is not None:
            yield cell, meaning


def _options(options: LogOptions) -> Iterator[tuple[str, str]]:
    yield from (("column", f"{role}={heading}") for role, heading in options.columns)
    yield from (("code", f"{value}={meaning}") for value, meaning in options.codes)
    yield from (("ignore", heading) for heading in options.ignore)


def _irrelevant(log: ShapedLog) -> Iterator[Irrelevant]:
    sheet, entries = log.sheet, log.entries
    remarks = [each for each in sheet.layout.unread if each.heading.mentions(known.NOTES)]
    for index, row in enumerate(sheet.rows) if entries.irrelevant else ():
        if row in entries.irrelevant:
            note = str(remarks[0].column.cells[index]) if remarks else ""
            yield Irrelevant(row, entries.failures[index] or entries.counts[index], note)


def totals_of(log: ShapedLog, outlook: Outlook, scale: Fraction) -> LogTotals:
    """`scale` turns base units into those wanted."""
    figures = _figures(log.history(outlook), scale)
    return LogTotals(figures.failures, figures.exposure)


def _figures(history: History, scale: Fraction) -> Figures:
    return Figures(None, sum(history.failures), history.converted(scale).logged)


def notes_on_totals(log: ShapedLog, totals: LogTotals, scale: Fraction) -> list[Note]:
    found = Figures(None, totals.failures, totals.exposure)
    return [
        *log.sheet.table.notes,
        *log.sheet.notes,
        *doubtful_assumptions(log, found, lambda rival: _figures(rival.history, scale)),
        *doubts_of_the_unread(
            log, found, lambda other: _figures(other.history(other.worst), scale)
        ),
    ]


def unit_records(log: ShapedLog, scale: Fraction) -> tuple[UnitRecord, ...]:
    return tuple(
        UnitRecord(each.name, each.units, float(each.exposure * scale), each.failures)
        for each in log.unit_totals(log.worst)
    )
