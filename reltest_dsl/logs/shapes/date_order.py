"""Dates in a log that can be read without them, where they only say what came first."""

from contextlib import suppress
from itertools import pairwise

from reltest_dsl.core.diagnostics import InputError
from reltest_dsl.core.log_notes.history import HistoryRemark, HistorySuspicion
from reltest_dsl.logs.columns.dates import DateReader, Times, moments_as_text, read_times
from reltest_dsl.logs.columns.sheet import Sheet
from reltest_dsl.model import Role


def possible_times(sheet: Sheet) -> list[Times]:
    """One reading of the dates, or two if day and month could be swapped, or none."""
    binding, found = sheet[Role.TIME], []
    with suppress(InputError):
        cells = moments_as_text(sheet.scratch(), sheet.layout.all(Role.TIME))
        cells = _filled_down(cells)
        for first in (sheet.options.first, "day", "month"):
            with suppress(InputError):
                found.append(DateReader(sheet, binding.name, sheet.rows, first).read(cells))
            if found and first == sheet.options.first:
                break
        if len(found) == 2 and found[0] == found[1]:
            del found[1]
    if not found and binding.is_named:
        read_times(sheet)  # It says what is wrong.
    if not found and any(each.profile.holds_dates for each in sheet.layout.all(Role.TIME)):
        sheet.notes.append(HistorySuspicion.DATES_UNREADABLE)
    return found


def certain_times(sheet: Sheet) -> Times | None:
    """The log's dates, if it has any that can be read in only one way."""
    found = possible_times(sheet.scratch()) if sheet.layout.has(Role.TIME) else []
    return found[0] if len(found) == 1 and found[0].ticks else None


def _filled_down(cells: list[str]) -> list[str]:
    """A date is often written only where it changes."""
    last = next(filter(None, cells), "")
    return [last := cell or last for cell in cells] if "" in cells else cells


def order_by_dates(sheet: Sheet) -> list[int] | None:
    """None if the file's own order stands."""
    if (binding := sheet.layout.get(Role.TIME)) is None:
        return None
    if binding.profile.whole_numbers and all(at.isascii() and at.isdigit() for at in binding.cells):
        orders = [_order(list(map(int, binding.cells)))]
    else:
        orders = [_order(times.ticks) for times in possible_times(sheet)]
    if not orders or None in orders:
        return None
    backwards = list(reversed(range(len(sheet.rows))))
    if orders[0] != orders[-1] and backwards not in orders:
        read_times(sheet)  # It asks whether the day or the month comes first.
    sheet.notes.append(HistoryRemark.SORTED_BY_DATE)
    return backwards if backwards in orders else orders[0]


def _order(ticks: list[int]) -> list[int] | None:
    if all(early <= late for early, late in pairwise(ticks)):
        return None
    if all(early >= late for early, late in pairwise(ticks)):
        return list(reversed(range(len(ticks))))  # Newest first, and so within a day too.
    return sorted(range(len(ticks)), key=ticks.__getitem__)
