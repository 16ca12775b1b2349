"""XLSX, XLSB, XLS and ODS workbooks, with each cell as the text that a clean CSV would hold."""

import io
import re
import zipfile
from bisect import bisect_left
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from itertools import islice, zip_longest

import xlrd
from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from reltest_dsl.core.diagnostics import InputError, listed, quoted
from reltest_dsl.core.log_notes.file import OtherSheets
from reltest_dsl.core.log_notes.history import RowsNote, RowsTopic
from reltest_dsl.logs.formats.records import cell_text, clock_text
from reltest_dsl.logs.formats.sheet_marks import Marks, marks_of, spans_more_than
from reltest_dsl.logs.formats.sheet_remarks import Remarks, remarks_of
from reltest_dsl.logs.formats.table import (
    HEADER_WITHIN,
    Aside,
    HeaderSense,
    Likeness,
    Numeric,
    Rows,
    Table,
    error_at,
    gather,
)
from reltest_dsl.logs.options import LogOptions

_MOST_UNPACKED = 2**30
_MOST_CELLS = 25_000_000
_SMALL = 100_000
# calamine leaves an ODS duration of a day or more in this form.
_DURATION = re.compile(r"(-?)P(?:(\d{1,9})D)?T(\d{1,12})H(\d{1,9})M(\d{1,9}(?:\.\d+)?)S", re.ASCII)
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}


def read_workbook(name: str, data: bytes, options: LogOptions, sense: HeaderSense) -> Table:
    with _explained(name, data):
        _check_archive(name, data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        title, sheet, others = _choose(name, data, book, options, sense)
        marks = marks_of(data, title)
        left = min([(sheet.start or (0, 0))[1], *map(min, marks.broken.values())])
        rows = _with_broken(sheet, marks, left) if marks.broken else _rows(sheet)
        table = gather(f"{name}, sheet {quoted(title)}", rows, sense, text=False)
        marks.merges += sheet.merged_cell_ranges or ()
        _note_marks(table, marks, left)
        _note_remarks(table, title, remarks_of(data, title), left)
        _note_other_sheets(table, others, sense, is_named=options.sheet is not None)
        if options.sheet is None:
            table.unread_sheets |= {at: partial(_rows, each) for at, each in _hidden(data, book)}
        if titles := [other for other in book.sheet_names if other != title]:
            table.notes.append(OtherSheets(titles))
        return table


@contextmanager
def _explained(name: str, data: bytes) -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, MemoryError):
        raise
    except BaseException:  # A panic in the Rust reader is no `Exception`.
        message = "this workbook is damaged, or is no workbook; save the log again as XLSX or CSV"
        if _is_locked(data):
            message = "this workbook is locked by a password; save a copy without one"
        raise error_at(name, None, message) from None


def _is_locked(data: bytes) -> bool:
    if data.startswith(b"PK"):
        with suppress(Exception), zipfile.ZipFile(io.BytesIO(data)) as archive:
            whole = "encrypted-package" in archive.namelist()
            return whole or b"encryption-data" in archive.read("META-INF/manifest.xml")
        return False
    if "EncryptedPackage".encode("utf-16-le") in data:
        return True
    try:
        xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), on_demand=True)
    except Exception as error:
        return "encrypted" in str(error)
    return False


def _check_archive(name: str, data: bytes) -> None:
    if not zipfile.is_zipfile(io.BytesIO(data)):
        return
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = archive.infolist()
    if not any(part.filename in _WORKBOOK_PARTS for part in parts) and not _is_locked(data):
        message = "this is a ZIP archive or a document, and no workbook; give a CSV or XLSX file"
        raise error_at(name, None, message)
    if sum(part.file_size for part in parts) > _MOST_UNPACKED:
        raise error_at(name, None, "this workbook is too large; save the log's sheet as CSV")


def _choose(
    name: str, data: bytes, book: CalamineWorkbook, options: LogOptions, sense: HeaderSense
) -> tuple[str, CalamineSheet, dict[str, CalamineSheet]]:
    """The log's title and sheet, and the other sheets that are shown."""

    def load(title: str) -> CalamineSheet:
        # The reader holds a sheet's whole rectangle in memory, however few cells are filled.
        if spans_more_than(data, title, _MOST_CELLS):
            message = f"the sheet {quoted(title)} is too large; clear its far-off cells"
            raise error_at(name, None, f"{message}, or save the log's sheet as CSV")
        return book.get_sheet_by_name(title)

    sheets = [each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
    shown = [each.name for each in sheets if each.visible == SheetVisibleEnum.Visible]
    wanted, mend = options.sheet, f"name one with {options.caller.option('sheet')}"
    if wanted is not None:
        titles = [each.name for each in sheets if each.name.lower() == wanted.lower()]
        if not titles:
            known = listed([quoted(each.name) for each in sheets] or ["none"], "and")
            raise error_at(name, None, f"no sheet is called {quoted(wanted)}; it has {known}")
        others = (at for at in shown if at != titles[0] and not spans_more_than(data, at, _SMALL))
        return titles[0], load(titles[0]), {at: load(at) for at in others}
    loaded = {title: load(title) for title in shown}
    if not loaded:
        raise error_at(name, None, f"this workbook shows no sheet; {mend}")
    heads = {title: _head(sheet) for title, sheet in loaded.items()}
    scores = {title: _score(head, sense) for title, head in heads.items()}
    of_the_bench = {
        title
        for title, head in heads.items()
        if scores[title][0] > 0 and sense.is_beside_the_test(title, head)
    }
    if any(score[0] > 0 for title, score in scores.items() if title not in of_the_bench):
        scores = {title: score for title, score in scores.items() if title not in of_the_bench}
    title = max(scores, key=scores.__getitem__)
    logs = [each for each, score in scores.items() if 0 < score[0] == scores[title][0]]
    if len(logs) > 1:
        several = listed(map(quoted, logs), "and")
        raise error_at(name, None, f"the sheets {several} each hold a log; {mend}")
    return title, loaded.pop(title), loaded


def _score(head: list[list[str]], sense: HeaderSense) -> Likeness:
    return max(map(sense.likeness, head), default=(-1,))


def _note_other_sheets(
    table: Table, sheets: dict[str, CalamineSheet], sense: HeaderSense, is_named: bool
) -> None:
    for title, sheet in sheets.items():
        head = _head(sheet)
        rank = _score(head, sense)[0]
        table.unread_sheets[title] = partial(_rows, sheet)
        if rank < 2:
            table.other_sheets[title] = head
        if rank > 0 and not is_named and not sense.is_beside_the_test(title, head):
            table.other_logs.append(title)


def _hidden(data: bytes, book: CalamineWorkbook) -> Iterator[tuple[str, CalamineSheet]]:
    """One that is large or damaged is passed over, as it is no reason to hold up the log."""
    for each in book.sheets_metadata:
        if each.typ == SheetTypeEnum.WorkSheet and each.visible != SheetVisibleEnum.Visible:
            sheet = None
            with suppress(InputError), _explained(each.name, data):
                if not spans_more_than(data, each.name, _SMALL):
                    sheet = book.get_sheet_by_name(each.name)
            if sheet is not None:
                yield each.name, sheet


def _head(sheet: CalamineSheet) -> list[list[str]]:
    return list(islice(_rows(sheet), HEADER_WITHIN))


def _rows(sheet: CalamineSheet) -> Rows:
    if sheet.start is not None:
        for cells in sheet.iter_rows():
            yield list(map(_text, cells))


def _text(cell: object) -> str:
    if type(cell) is float:
        return Numeric(f"{cell:.15g}")
    if type(cell) is not str:
        return cell_text(cell)
    if cell.endswith("S") and (span := _DURATION.fullmatch(cell)):
        hours = int(span[2] or 0) * 24 + int(span[3])
        return span[1] + clock_text(hours * 3600 + int(span[4]) * 60 + float(span[5]))
    return cell.strip()


def _with_broken(sheet: CalamineSheet, marks: Marks, left: int) -> Rows:
    margin = [""] * ((sheet.start or (0, 0))[1] - left)
    for row, read in zip_longest(range(max(marks.broken) + 1), _rows(sheet)):
        cells = margin + (read or [])
        for column, text in marks.broken.get(row, {}).items():
            cells += [""] * (column - left + 1 - len(cells))
            cells[column - left] = text
        yield cells


def _note_marks(table: Table, marks: Marks, left: int) -> None:
    rows = table.rows
    for (top, first), (bottom, last) in marks.merges:
        start, end = bisect_left(rows, top + 1), bisect_left(rows, bottom + 2)
        inside = first == last and 0 <= first - left < len(table.columns)
        if inside and start < end and rows[start] == top + 1:
            table.columns[first - left].merges.append(range(start, end))
    if marks.hidden and (hidden := sorted({row + 1 for row in marks.hidden}.intersection(rows))):
        table.notes.append(RowsNote(RowsTopic.HIDDEN, hidden))


def _note_remarks(table: Table, title: str, remarks: Remarks, left: int) -> None:
    table.asides.append(Aside("the sheet's name", [title]))
    table.asides += (
        Aside("a cell's comment", [text], is_near=False, row=row + 1)
        for row, text in remarks.comments
    )
    for row, column, suffix in remarks.suffixes:
        if row >= (table.header_row or 0) and 0 <= column - left < len(table.columns):
            suffixes = table.columns[column - left].suffixes
            suffixes += [suffix] * (suffix not in suffixes)
