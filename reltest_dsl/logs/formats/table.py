"""A log as columns of text, with every row that was left out accounted for."""

import re
import sys
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain, islice
from typing import NamedTuple, Protocol

from reltest_dsl.core.diagnostics import InputError
from reltest_dsl.core.figures import figure
from reltest_dsl.core.log_notes import Note
from reltest_dsl.core.log_notes.history import RowsNote, RowsTopic

MAX_ROWS = 2_000_000
MAX_BYTES = 256 * 2**20
HEADER_WITHIN = 50
UNCOMPUTED = "#FORMULA!"
"""Stands for a workbook's formula that was saved without its result."""
SPREADSHEET_ERROR = re.compile(r"###+|#[A-Z/0_]+[!?]|#N/A|#NV|Err:\d{3}")

Rows = Iterator[list[str]]
Likeness = tuple[int, ...]
"""How much a row looks like a header. The first number is above 0 if it can head a log."""
_CONTINUED = re.compile(r"[ ,|(-]{1,4}cont(?:inued|'d|\.)\)?$", re.IGNORECASE)
_CHUNK = 500
_MOST_COMMENTS = 2_000


class Numeric(str):
    """A number that was stored as one, so that its point is a decimal point in every country."""

    __slots__ = ()


class HeaderSense(Protocol):
    """What a format must be told of headings, in order to find the header."""

    def likeness(self, cells: list[str]) -> Likeness: ...

    def is_row_of_units(self, cells: list[str], following: list[str]) -> bool: ...

    def is_footer(self, cells: list[str], width: int) -> bool: ...

    def is_mark(self, cells: list[str]) -> bool: ...

    def is_beside_the_test(self, title: str, rows: list[list[str]]) -> bool: ...

    def may_hold_names(self, heading: str) -> bool: ...

    def known_words(self, text: str) -> int: ...


class Aside(NamedTuple):
    """Text that is no entry, and that may still say what the entries mean."""

    place: str
    """For a message, such as "row 3"."""
    cells: list[str]
    is_near: bool = True
    """Whether it can be taken to speak of this table."""
    row: int | None = None
    """The file's number for the row that it is, or that it is attached to."""

    @property
    def text(self) -> str:
        return " | ".join(filter(None, map(str.strip, self.cells)))


@dataclass(eq=False)
class Column:
    heading: str
    unit: str = ""
    """From a row of units under the header."""
    cells: list[str] = field(default_factory=list)
    merges: list[range] = field(default_factory=list)
    suffixes: list[str] = field(default_factory=list)
    """The words that a workbook's number formats show beside its numbers."""

    @cached_property
    def filled(self) -> list[str]:
        """The cells, with one that is merged down the column in each of its rows."""
        cells = list(self.cells) if self.merges else self.cells
        for span in self.merges:
            cells[span.start : span.stop] = [cells[span.start]] * len(span)
        return cells

    @cached_property
    def distinct(self) -> list[str]:
        """Each text once, in the order in which they first occur."""
        return list(dict.fromkeys(self.filled))


@dataclass
class Table:
    name: str
    columns: list[Column]
    header_row: int | None = None
    delimiter: str | None = None
    """None unless this is text in several columns."""
    rows: list[int] = field(default_factory=list)
    """The file's number for each row of the columns."""
    above: dict[int, list[str]] = field(default_factory=dict)
    notes: list[Note] = field(default_factory=list)
    asides: list[Aside] = field(default_factory=list)
    other_sheets: dict[str, list[list[str]]] = field(default_factory=dict)
    """The first rows of each that is shown, and holds no log."""
    unread_sheets: dict[str, Callable[[], Rows]] = field(default_factory=dict)
    """The rows of each other sheet, hidden ones included."""
    other_logs: list[str] = field(default_factory=list)
    """The titles of sheets that were passed over, though they could be logs."""

    def header_error(self, message: str) -> InputError:
        return error_at(self.name, self.header_row, message)

    def only(self, indices: Sequence[int]) -> "Table":
        def part(column: Column) -> Column:
            kept = Column(column.heading, column.unit, [column.cells[at] for at in indices])
            kept.suffixes = column.suffixes
            kept.filled = [column.filled[at] for at in indices]
            return kept

        rows = [self.rows[at] for at in indices]
        return replace(self, columns=list(map(part, self.columns)), rows=rows)


def error_at(name: str, row: int | None, message: str) -> InputError:
    return InputError(f"{name}{f', row {row}' if row else ''}: {message}")


def too_many_rows(name: str) -> InputError:
    return error_at(
        name,
        None,
        f"a log can have {figure(MAX_ROWS)} rows and {MAX_BYTES // 2**20} MB; "
        "keep only the failures and the last readings, or use a `count` column",
    )


def empty_log(name: str) -> InputError:
    return error_at(name, None, "the log is empty; it needs a header, and a row for each entry")


def gather(
    name: str, rows: Rows, sense: HeaderSense, delimiter: str | None = None, text: bool = True
) -> Table:
    """Cells that are not from `text` are already stripped, and keep their type."""
    head = list(islice(rows, HEADER_WITHIN))
    written = [place for place, cells in enumerate(head) if "".join(cells).strip()]
    if not written:
        raise empty_log(name)
    place = max(written, key=lambda place: sense.likeness(head[place]))
    header = head[place]
    table = Table(name, [Column(cell.strip()) for cell in header], place + 1, delimiter)
    while not table.columns[-1].heading:
        table.columns.pop()
    table.above = {at + 1: head[at] for at in written if at < place}
    table.asides += (Aside(f"row {row}", cells, row=row) for row, cells in table.above.items())
    if table.above:
        table.notes.append(RowsNote(RowsTopic.ABOVE_HEADER, list(table.above)))
    below = [at for at in written if at > place]
    if len(below) > 1 and sense.is_row_of_units(head[below[0]], head[below[1]]):
        place = below[0]
        for column, unit in zip(table.columns, head[place], strict=False):
            column.unit = unit.strip("()[] ")
        table.notes.append(RowsNote(RowsTopic.UNITS_ROW, [place + 1]))
    filler = _Filler(table, header, sense, sense.may_hold_names(header[0]), text)
    filler.fill(chain(head[place + 1 :], rows), place + 2)
    return table


@dataclass
class _Filler:
    table: Table
    header: list[str]
    sense: HeaderSense
    starts_with_names: bool
    text: bool
    skipped: list[int] = field(default_factory=list)
    after_a_gap: bool = False
    footer: list[int] = field(default_factory=list)
    marks: list[int] = field(default_factory=list)
    """Page numbers and the like, which entries may follow."""

    def fill(self, rows: Rows, first: int) -> None:
        while chunk := list(islice(rows, _CHUNK)):
            numbers: Sequence[int] = range(first, first + len(chunk))
            first += len(chunk)
            if first > MAX_ROWS + HEADER_WITHIN + 1:
                raise too_many_rows(self.table.name)
            if self.after_a_gap or not self._are_all_entries(chunk):
                kept = {at: self._entry(at, row) for at, row in zip(numbers, chunk, strict=True)}
                numbers = [at for at, row in kept.items() if row]
                chunk = list(filter(None, kept.values()))
            self.table.rows += numbers
            for column, cells in zip(self.table.columns, zip(*chunk, strict=True), strict=False):
                if self.text:
                    repeats = len(set(cells)) < len(cells) / 2
                    stripped = map(str.strip, cells)
                    column.cells += map(sys.intern, stripped) if repeats else stripped
                else:
                    column.cells += cells
        last = self.table.rows[-1] if self.table.rows else 0
        self.skipped = sorted([*self.skipped, *(at for at in self.marks if at < last)])
        self.footer = sorted([*self.footer, *(at for at in self.marks if at > last)])
        if self.skipped:
            self.table.notes.append(RowsNote(RowsTopic.SKIPPED, self.skipped))
        if self.footer:
            self.table.notes.append(RowsNote(RowsTopic.FOOTER, self.footer))

    def _are_all_entries(self, chunk: list[list[str]]) -> bool:
        """True of nearly every chunk, which then needs no look at each row."""
        if set(map(len, chunk)) != {len(self.table.columns)}:
            return False
        if "".join(chunk[-1]).strip() and self.sense.is_mark(chunk[-1]):
            return False
        firsts = {row[0] for row in chunk}
        return self.header[0] not in firsts and all(cell[:1].isalnum() for cell in firsts)

    def _entry(self, number: int, cells: list[str]) -> list[str]:
        """The row at the header's width, or nothing if it is no entry."""
        width = len(self.table.columns)
        if not "".join(cells).strip():
            self.after_a_gap = True
            return []
        cells = cells + [""] * (width - len(cells))
        is_header = cells[:width] == self.header[:width]
        is_repeated = is_header or self._is_a_title(cells)
        if is_repeated or self._is_comment(cells):
            if not is_repeated:
                self._set_aside(number, cells)
            self.skipped.append(number)
            return []
        if self._may_be_a_mark(cells) and self.sense.is_mark(cells):
            self._set_aside(number, cells)
            self.marks.append(number)
            return []
        if self.after_a_gap and self.sense.is_footer(cells, width):
            self._set_aside(number, cells)
            self.footer.append(number)
            return []
        if self.footer:
            message = "this row is no entry, but entries follow it; fill it in, or remove it"
            raise error_at(self.table.name, self.footer[0], message)
        self.after_a_gap = False
        if "".join(cells[width:]).strip():
            mend = "name every column"
            if self.table.delimiter == ",":
                mend += ", and put quotes round a number or a note that holds a comma"
            message = f"this row has more cells than the header; {mend}"
            raise error_at(self.table.name, number, message)
        return cells[:width]

    def _is_a_title(self, cells: list[str]) -> bool:
        """One from above the header, at the top of another page."""
        if not (self.after_a_gap or self.marks) or all(cells):
            return False
        return _CONTINUED.sub("", Aside("", cells).text) in self._titles

    @cached_property
    def _titles(self) -> set[str]:
        return {Aside("", cells).text for cells in self.table.above.values()}

    def _may_be_a_mark(self, cells: list[str]) -> bool:
        """A quick test, which entries seldom pass."""
        written = len(cells) - cells.count("")
        if written == 1:
            return not cells[0].isdigit()
        is_short = written == 2 and (len(cells) > 2 or cells[0][-1:] == ":")
        return is_short or (self.after_a_gap and written <= 3)

    def _set_aside(self, number: int, cells: list[str]) -> None:
        del self.table.asides[_MOST_COMMENTS:]  # The last is kept, as it may be a footer.
        self.table.asides.append(Aside(f"row {number}", cells, row=number))

    def _is_comment(self, cells: list[str]) -> bool:
        # `#12` may be a unit's name, and then the row goes on.
        if cells[0][:1] != "#" or (self.starts_with_names and "".join(cells[1:]).strip()):
            return False
        return not SPREADSHEET_ERROR.fullmatch(cells[0].strip())
