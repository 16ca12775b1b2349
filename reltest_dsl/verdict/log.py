"""A log as columns of text, with every row that was left out accounted for."""

import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain, islice
from operator import itemgetter

from reltest_dsl.core.diagnostics import Code, InputError, quoted
from reltest_dsl.core.figures import figure
from reltest_dsl.core.verdicts import Notice
from reltest_dsl.verdict.header import (
    SHAPES_IN_WORDS,
    USED,
    BadHeader,
    Header,
    Heading,
    likeness,
    read_header,
)
from reltest_dsl.verdict.words import (
    DATED_EVENTS,
    EVENTS,
    RESULTS,
    SPREADSHEET_ERROR,
    UNCOMPUTED,
    plain,
)

MAX_ROWS = 2_000_000
MAX_BYTES = 256 * 2**20
HEADER_WITHIN = 50

Rows = Iterator[list[str]]
_CHUNK = 500
_REPETITIVE = ("event", "unit", "relevant", "result", "count", "date")
_NUMBER_OR_DATE = re.compile(r"\d[\d\s.,:/T+Z-]*")


@dataclass
class Log:
    name: str
    header: Header
    delimiter: str | None
    """None for a workbook, or for text in one column."""
    rows: list[int] = field(default_factory=list)
    """The file's number for each row of the columns."""
    columns: dict[str, list[str]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    warnings: list[Notice] = field(default_factory=list)
    sample: dict[int, list[str]] = field(default_factory=dict)
    """The first and the last entries by row, with the columns that are not read too."""

    def error(self, index: int | None, message: str) -> InputError:
        return error_at(self.name, None if index is None else self.rows[index], message)

    def suspect(self, message: str) -> None:
        self.warnings.append(Notice(Code.SUSPECT_LOG, message))

    def heading_of(self, column: str) -> Heading:
        return self.header.headings[self.header.places[column]]

    def blank_rows(self, column: str) -> list[int]:
        cells = self.columns[column]
        return [row for row, cell in zip(self.rows, cells, strict=True) if not cell]

    def unit_names(self) -> list[str]:
        """Each row's unit, whatever its letter case."""
        names = self.columns["unit"]
        folded = {name: name.casefold() for name in set(names)}
        return [folded[name] for name in names]

    def sampled(self, place: int) -> list[str]:
        return [
            cells[place].strip() if place < len(cells) else "" for cells in self.sample.values()
        ]


def error_at(name: str, row: int | None, message: str) -> InputError:
    return InputError(f"{name}{f', row {row}' if row else ''}: {message}")


def too_many_rows(name: str) -> InputError:
    return error_at(
        name,
        None,
        f"a log can have {figure(MAX_ROWS)} rows and {MAX_BYTES // 2**20} MB; "
        "keep only the failures and the last readings, or use a `count` column",
    )


def rows_in_words(rows: list[int]) -> str:
    shown = ", ".join(map(str, rows[:5]))
    more = f" and {len(rows) - 5} more" if len(rows) > 5 else ""
    return f"row{'s' * (len(rows) > 1)} {shown}{more}"


def header_place(head: list[list[str]]) -> int:
    """The first of the rows that look most like a header."""
    return max(range(len(head)), key=lambda place: likeness(head[place]))


def gather(name: str, rows: Rows, delimiter: str | None) -> Log:
    head = list(islice(rows, HEADER_WITHIN))
    written = [place for place, cells in enumerate(head) if "".join(cells).strip()]
    if not written:
        raise error_at(name, None, f"the log is empty; it needs a header with {SHAPES_IN_WORDS}")
    place = max(header_place(head), written[0])
    try:
        log = Log(name, read_header(head[place]), delimiter)
    except BadHeader as bad:
        raise error_at(name, place + 1, str(bad)) from None
    titles = [above for above in written if above < place]
    for above in titles:
        if _is_entry(log.header, head[above]):
            raise error_at(name, above + 1, "this entry is above the header; move it below")
    if titles:
        log.notes.append(f"Skipped above the header: {rows_in_words([at + 1 for at in titles])}.")
    _fill(log, chain(head[place + 1 :], rows), place + 2, head[place])
    _refuse_spreadsheet_errors(log)
    return log


def _is_entry(header: Header, cells: list[str]) -> bool:
    def cell(name: str) -> str:
        place = header.places.get(name, len(cells))
        return cells[place].strip() if place < len(cells) else ""

    main = USED[header.shape][0]
    if main == "result":
        return plain(cell(main)) in RESULTS
    if "event" in header.places and plain(cell("event")) not in (*EVENTS, *DATED_EVENTS):
        return False
    return bool(_NUMBER_OR_DATE.fullmatch(cell(main))) and len(cells) == len(header.headings)


def _fill(log: Log, rows: Rows, first: int, header: list[str]) -> None:
    log.columns = {name: [] for name in log.header.places}
    entries = _entries(log, rows, first, header)
    ends: list[list[list[str]]] = []
    while chunk := list(islice(entries, _CHUNK)):
        ends[1:] = [chunk]
        for name, place in log.header.places.items():
            if name in _REPETITIVE:
                log.columns[name] += map(sys.intern, map(str.strip, map(itemgetter(place), chunk)))
            else:
                log.columns[name] += [row[place].strip() for row in chunk]
    if ends:
        log.sample.update(zip(log.rows, ends[0], strict=False))
        log.sample.update(zip(log.rows[-len(ends[-1]) :], ends[-1], strict=True))


def _entries(log: Log, rows: Rows, first: int, header: list[str]) -> Rows:
    width = max(place for place, text in enumerate(header) if text.strip()) + 1
    main = log.header.places[USED[log.header.shape][0]]
    skipped: list[int] = []
    for number, cells in enumerate(rows, first):
        if number > MAX_ROWS + HEADER_WITHIN:
            raise too_many_rows(log.name)
        if len(cells) == width and cells[main][:1].isalnum() and cells[main] != header[main]:
            log.rows.append(number)  # Nearly every row, so it takes the shortest way.
            yield cells
            continue
        if len(cells) < width:
            cells = cells + [""] * (width - len(cells))
        if not cells[main].strip() and not "".join(cells).strip():
            continue
        # `#12` may be a unit's name, so a comment has nothing where the entry would be.
        comment = cells[0][:1] == "#" and _is_comment(cells, main)
        if comment or (cells[main] == header[main] and cells[:width] == header[:width]):
            skipped.append(number)
            continue
        if len(cells) > width and "".join(cells[width:]).strip():
            mend = "name every column"
            if log.delimiter == ",":
                mend += ", and put quotes round a number or a note that holds a comma"
            raise error_at(log.name, number, f"this row has more cells than the header; {mend}")
        log.rows.append(number)
        yield cells
    if skipped:
        log.notes.append(f"Skipped as comments or repeated headers: {rows_in_words(skipped)}.")


def _is_comment(cells: list[str], main: int) -> bool:
    if main and "".join(cells[1:]).strip():
        return False
    return not SPREADSHEET_ERROR.fullmatch(cells[0].strip())


def _refuse_spreadsheet_errors(log: Log) -> None:
    for name, cells in log.columns.items():
        every = "" if name == "note" else "".join(cells)
        if "#" not in every and "Err:" not in every:
            continue
        for cell in filter(SPREADSHEET_ERROR.fullmatch, cells):
            cause = f"is {quoted(cell)}, a spreadsheet's error; mend the cell"
            if cell == UNCOMPUTED:
                cause = "is a formula with no saved result; open the workbook and save it again"
            raise log.error(cells.index(cell), f"{quoted(log.heading_of(name).text)} {cause}")
