"""Signs that rows or cells are not what their place in the table makes them."""

import re

from reltest_dsl.core.diagnostics import quoted
from reltest_dsl.core.log_notes.file import SpiltNumber
from reltest_dsl.core.log_notes.history import RowsFault, SuspectRows
from reltest_dsl.logs.columns import words as known
from reltest_dsl.logs.columns.amounts import Amounts
from reltest_dsl.logs.columns.headings import heading
from reltest_dsl.logs.columns.layout import Binding
from reltest_dsl.logs.columns.sheet import Sheet
from reltest_dsl.logs.columns.words import plain
from reltest_dsl.logs.formats.table import SPREADSHEET_ERROR, UNCOMPUTED, error_at
from reltest_dsl.model import Content, Role

_MEASURE = ("unit", "units", "uom")
_NO_UNITS = known.spellings(
    "example beispiel exemple ejemplo esempio 例 記入例 示例 target goal required requirement "
    "planned soll ziel objectif objetivo 目標 目标 remaining min max minimum maximum median avg "
    "mittelwert moyenne promedio 平均 mtbf"
)
_WHOLE = re.compile(r"\d{1,15}", re.ASCII)
_NUMBER = re.compile(r"\d+(\.\d+)?", re.ASCII)
_NUMBER_OR_DATE = re.compile(r"\d[\d\s.,:/T+Z-]*")


def check_rows(sheet: Sheet) -> None:
    _refuse_entries_above(sheet)
    _refuse_broken_cells(sheet)
    _refuse_totals(sheet)
    _warn_of_spills(sheet)
    _warn_of_rows_that_are_no_units(sheet)


def _refuse_entries_above(sheet: Sheet) -> None:
    table = sheet.table
    main, event = sheet.main, sheet.layout.get(Role.EVENT)
    if main is None:
        return
    for row, cells in table.above.items():
        said = dict(zip(table.columns, map(str.strip, cells), strict=False))
        entry = said.get(main.profile.column, "")
        if main.role is Role.RESULT:
            is_entry = plain(entry) in known.RESULTS
        else:
            code = plain(said.get(event.profile.column, "")) if event else ""
            known_event = not event or code in known.EVENTS or code in event.codes
            whole_row = len(cells) >= len(table.columns)
            is_entry = known_event and whole_row and bool(_NUMBER_OR_DATE.fullmatch(entry))
        if is_entry:
            raise error_at(table.name, row, "this entry is above the header; move it below")


def _refuse_broken_cells(sheet: Sheet) -> None:
    for binding in sheet.layout.bindings:
        only_orders = binding.role is Role.TIME and Role.UNIT not in sheet.shape.roles
        every = "" if only_orders or binding.role is Role.LOT else "".join(binding.cells)
        if "#" not in every and "Err:" not in every:
            continue
        for cell in filter(SPREADSHEET_ERROR.fullmatch, binding.cells):
            cause = f"is {quoted(cell)}, a spreadsheet's error; mend the cell"
            if cell == UNCOMPUTED:
                cause = "is a formula with no saved result; recalculate the workbook and save it"
            raise sheet.error(binding.cells.index(cell), f"{binding.name} {cause}")


def _refuse_totals(sheet: Sheet) -> None:
    layout = sheet.layout
    labels = [each.profile for each in layout.bindings if each.role.content is Content.NAME]
    first = layout.profiles[0]
    if first in layout.unread or any(each.profile is first for each in layout.all(Role.TIME)):
        labels.append(first)
    for profile in labels:
        for label in profile.column.distinct:
            if known.is_total(label):
                index = profile.column.filled.index(label)
                raise sheet.error(index, f"{quoted(label)} seems to sum up other rows; remove it")


def _warn_of_rows_that_are_no_units(sheet: Sheet) -> None:
    """A template's example, or a figure below the table."""
    if unit := sheet.layout.get(Role.UNIT):
        words = (name for name in unit.profile.column.distinct if not name[-1:].isdigit())
        if names := {name for name in words if plain(name[:20]).strip(":.() ") in _NO_UNITS}:
            rows = [row for row, name in zip(sheet.rows, unit.cells, strict=True) if name in names]
            sheet.notes.append(SuspectRows(RowsFault.NO_UNIT, rows))


def _warn_of_spills(sheet: Sheet) -> None:
    """An unquoted `1,500` before the note reads as 1, with the note `500`."""
    main, profiles = sheet.main, sheet.layout.profiles
    if sheet.table.delimiter != "," or main is None:
        return
    for after in profiles[profiles.index(main.profile) + 1 :][:1]:
        if after in sheet.layout.unread and after.heading.mentions(known.NOTES):
            for row, number, note in zip(sheet.rows, main.cells, after.column.cells, strict=True):
                if note[:1].isdigit() and _WHOLE.fullmatch(number) and _NUMBER.fullmatch(note):
                    sheet.notes.append(SpiltNumber(row, f"{number},{note}"))
                    return


def refuse_column_of_measure(sheet: Sheet, binding: Binding, amounts: Amounts) -> None:
    """A column that gives each number's unit, as in `600,min`."""
    for profile in sheet.layout.profiles:
        is_read, is_named_so = profile not in sheet.layout.unread, profile.heading.name in _MEASURE
        is_free = profile in sheet.layout.unknown and not profile.heading.is_harmless
        if profile in sheet.layout.ignored or not (is_named_so or is_free):
            continue
        words = profile.written if len(profile.column.distinct) < 20 else []
        units = [heading("meter", word).exposure if word.isalpha() else None for word in words]
        if {unit.dimension if unit else None for unit in units} != {amounts.unit.dimension}:
            continue
        # Under another heading, `S` or `D` may be any code.
        if not is_named_so and all(len(word) == 1 and word.isupper() for word in words):
            continue
        if is_read or {unit.scale for unit in units if unit} != {amounts.unit.scale}:
            headed = f"{binding.heading.text} ({min(words)})"
            raise sheet.error(
                None,
                f"the column {quoted(profile.heading.text)} holds a unit of measure, not the name "
                f"of an item on test; remove it, and write {quoted(headed)} in the header, with "
                "every number in that unit",
            )
