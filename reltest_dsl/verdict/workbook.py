"""XLSX, XLS and ODS workbooks, with each cell as the text that a clean CSV would hold."""

import io
import re
import zipfile
import zlib
from bisect import bisect_left
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, time, timedelta
from itertools import islice, zip_longest

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from reltest_dsl.core.diagnostics import InputError, listed, quoted
from reltest_dsl.verdict.amounts import Numeric
from reltest_dsl.verdict.broken_cells import Cells, broken_cells, column_number
from reltest_dsl.verdict.header import likeness
from reltest_dsl.verdict.log import HEADER_WITHIN, Log, Rows, error_at, gather

_MOST_UNPACKED = 2**30
_MOST_CELLS = 25_000_000
_SHARED = ("unit", "event", "result", "date", "relevant")
_EXTENT = re.compile(rb'<dimension ref="[A-Z]+\d+:([A-Z]{1,3})(\d{1,9})"')


def read_workbook(name: str, data: bytes, wanted: str | None) -> Log:
    with _explained(name):
        _check_size(name, data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        title, sheet = _choose(name, book, wanted)
        broken = broken_cells(data, title)
        left = min([(sheet.start or (0, 0))[1], *map(min, broken.values())])
        rows = _with_broken(sheet, broken, left) if broken else _rows(sheet)
        log = gather(f"{name}, sheet {quoted(title)}", rows, None)
        _fill_merged(log, sheet, left)
        if others := [quoted(other) for other in book.sheet_names if other != title]:
            log.notes.append(f"Other sheets, not read: {listed(others, 'and')}.")
        return log


@contextmanager
def _explained(name: str) -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:  # A panic in the Rust reader is no `Exception`.
        cause = "is locked by a password" if "password" in str(error).lower() else "is damaged"
        message = f"this workbook {cause}, or is no workbook; save the log again as XLSX or CSV"
        raise error_at(name, None, message) from None


def _check_size(name: str, data: bytes) -> None:
    """The reader holds a sheet's whole rectangle in memory, however few cells are filled."""
    if not zipfile.is_zipfile(io.BytesIO(data)):
        return
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = archive.infolist()
        sheets = (part for part in parts if part.filename.startswith("xl/worksheets/"))
        cells = max((_cells_spanned(archive, part) for part in sheets), default=0)
    if cells > _MOST_CELLS or sum(part.file_size for part in parts) > _MOST_UNPACKED:
        message = "this workbook is too large; clear far-off cells, or save the log's sheet as CSV"
        raise error_at(name, None, message)


def _cells_spanned(archive: zipfile.ZipFile, part: zipfile.ZipInfo) -> int:
    try:
        with archive.open(part) as file:
            extent = _EXTENT.search(file.read(4096))
    except zlib.error:
        return 0  # The reader will report the damage.
    return column_number(extent[1]) * int(extent[2]) if extent else 0


def _choose(name: str, book: CalamineWorkbook, wanted: str | None) -> tuple[str, CalamineSheet]:
    sheets = [each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
    if wanted is not None:
        titles = [each.name for each in sheets if each.name.lower() == wanted.lower()]
        if not titles:
            known = listed([quoted(each.name) for each in sheets] or ["none"], "and")
            raise error_at(name, None, f"no sheet is called {quoted(wanted)}; it has {known}")
        return titles[0], book.get_sheet_by_name(titles[0])
    visible = [each.name for each in sheets if each.visible == SheetVisibleEnum.Visible]
    loaded = {title: book.get_sheet_by_name(title) for title in visible}
    scores = {
        title: max(map(likeness, islice(_rows(sheet), HEADER_WITHIN)), default=(False, -1))
        for title, sheet in loaded.items()
    }
    logs = [title for title, (fits, _) in scores.items() if fits]
    if len(logs) > 1:
        several = listed(map(quoted, logs), "and")
        raise error_at(name, None, f"the sheets {several} each hold a log; name one with `--sheet`")
    if not scores:
        raise error_at(name, None, "this workbook shows no sheet; name one with `--sheet`")
    title = max(scores, key=scores.__getitem__)
    return title, loaded[title]


def _rows(sheet: CalamineSheet) -> Rows:
    if sheet.start is not None:
        for cells in sheet.iter_rows():
            yield [cell if type(cell) is str else _text(cell) for cell in cells]


def _with_broken(sheet: CalamineSheet, broken: Cells, left: int) -> Rows:
    margin = [""] * ((sheet.start or (0, 0))[1] - left)
    for row, read in zip_longest(range(max(broken) + 1), _rows(sheet)):
        cells = margin + (read or [])
        for column, text in broken.get(row, {}).items():
            cells += [""] * (column - left + 1 - len(cells))
            cells[column - left] = text
        yield cells


def _fill_merged(log: Log, sheet: CalamineSheet, left: int) -> None:
    """A cell merged down a column holds for each of its rows. An amount is never copied."""
    shared = {place + left: name for name, place in log.header.places.items() if name in _SHARED}
    for (top, first), (bottom, last) in sheet.merged_cell_ranges or ():
        start, end = bisect_left(log.rows, top + 1), bisect_left(log.rows, bottom + 2)
        if first == last and first in shared and start < end and log.rows[start] == top + 1:
            cells = log.columns[shared[first]]
            cells[start:end] = [cells[start]] * (end - start)


def _text(cell: object) -> str:
    if isinstance(cell, bool):
        return str(cell).lower()
    if isinstance(cell, int | float):
        return Numeric(f"{cell:.15g}")  # As many digits as a spreadsheet shows.
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(round(abs(cell).total_seconds()), 60)
        return f"{'-' * (cell.days < 0)}{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return cell.isoformat() if isinstance(cell, date | time) else str(cell)
