"""Failures that another table lists: a second log, the log's own sequel, or failure reports."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice

from reltest_dsl.core.diagnostics import quoted
from reltest_dsl.core.log_notes.file import FailuresListed
from reltest_dsl.logs.columns import words as known
from reltest_dsl.logs.columns.event_codes import heads_a_status
from reltest_dsl.logs.columns.headings import Heading, heading, names_a_meter
from reltest_dsl.logs.columns.words import one_line, plain, spellings
from reltest_dsl.logs.counted_failures import Counted
from reltest_dsl.logs.failure_talk import FAILURES, talk_of
from reltest_dsl.logs.formats.table import HEADER_WITHIN, Aside, Rows
from reltest_dsl.model import Meaning, Role

_LISTS = spellings("log list report reports register records liste")
_OF_FAILURES = known.FAILED | FAILURES | spellings("fracas dracas breakdowns")
_OF_MISHAPS = spellings(
    "defect defects repair repairs incident incidents anomaly anomalies ncr ncrs nonconformances "
    "problems issues rma rmas fehler reparaturen storungen defauts reparations incidencias"
)
_OF_A_REPORT = spellings("symptom symptoms fr_no failure_mode fehlerbild")
_MOST_ROWS = 100_000


def failures_in_other_tables(counted: Counted) -> Iterator[FailuresListed]:
    table = counted.sheet.table
    above = list(table.above.items())
    for at, (row, cells) in enumerate(above):
        if listed := _reports("".join(cells), [cells for _, cells in above[at + 1 :]], counted):
            yield _note(f"the table at row {row}", listed, counted)
    for title, rows_of in table.unread_sheets.items():
        place, rows = f"the sheet {quoted(title)}", islice(rows_of(), _MOST_ROWS)
        head = list(islice(rows, HEADER_WITHIN))
        # One who names a sheet has set the other logs aside.
        is_named = counted.sheet.options.sheet is not None
        if title in table.other_sheets or not is_named:
            listed = _reports(title, head, counted)
            if listed := listed or ([] if is_named else _entries(head, rows, counted)):
                yield _note(place, listed, counted)


def _note(place: str, listed: list[list[str]], counted: Counted) -> FailuresListed:
    example = one_line(Aside(place, listed[0]).text)[:80]
    return FailuresListed(place, len(listed), example, counted.total)


def _entries(head: list[list[str]], rest: Rows, counted: Counted) -> list[list[str]]:
    """The failures in a table like a log, unless the log may hold them all."""
    own = [each.heading.name for each in counted.sheet.layout.profiles]
    headers = [list(map(heading, row)) for row in head]
    for at, (row, names) in enumerate(zip(head, headers, strict=True)):
        below = chain(head[at + 1 :], rest)
        if [name.name for name in names[: len(own)]] == own:
            return _like_the_logs(below, counted)
        if any(map(heads_a_status, names)) and any(map(names_a_meter, names)):
            return _unless_held(_failed(names, below), _unit_places(names), counted)
        if _is_like_an_entry(row, counted) and not any(map(_is_a_header, head[:at])):
            return _like_the_logs(chain([row], below), counted)
    for at, names in enumerate(headers):
        # With no running time, only the log's own units show that it is of this test.
        if any(map(heads_a_status, names)) and (of_units := _unit_places(names)):
            failed = _failed(names, chain(head[at + 1 :], rest))
            own_units = [row for row in failed if _units_in(row, of_units, counted)]
            return _unless_held(own_units, of_units, counted)
    return []


def _is_a_header(row: list[str]) -> bool:
    return sum(map(bool, row)) > 2 and not re.search(r"\d", "".join(row))


def _failed(names: list[Heading], rows: Iterable[list[str]]) -> list[list[str]]:
    places = [at for at, name in enumerate(names) if heads_a_status(name)]
    return [
        row for row in rows if any(known.sure_status(row[at]) is Meaning.FAILURE for at in places)
    ]


def _is_like_an_entry(row: list[str], counted: Counted) -> bool:
    """Whether the log seems to go on here, with no header."""
    layout = counted.sheet.layout
    cells = dict(zip(layout.profiles, row, strict=False))
    if any(row[len(layout.profiles) :]) or not counted.has_its_figure(row):
        return False
    codes = [plain(cells.get(at.profile, "")) for at in layout.bindings if at.role.meanings]
    if layout.has(Role.EVENT, Role.RESULT):
        given = {code for at in layout.bindings for code in at.codes}
        return any(code in known.STATUSES or code in given for code in codes)
    return bool(counted.unit and counted.names.whole(cells.get(counted.unit.profile, "")))


def _like_the_logs(rows: Iterable[list[str]], counted: Counted) -> list[list[str]]:
    """In the log's own columns, a failure is one of the log's only if it has the same figure."""
    failed = [row for row in rows if counted.is_a_failure(row)]
    new = [row for row in failed if not counted.holds(row)]
    return [*new, *filter(counted.holds, failed)] if new or len(failed) > counted.total else []


def _reports(title: str, rows: list[list[str]], counted: Counted) -> list[list[str]]:
    """Those under a title such as `Failure log`, or that tell of one in a unit of the log."""
    wide = [row for row in rows if len(list(filter(None, row))) > 1]
    if len(wide) < 2 or re.search(r"\d", "".join(wide[0])):
        return []
    names, words = list(map(heading, wide[0])), set(heading(title).words)
    of_units = _unit_places(names)
    if words & _OF_FAILURES and words <= _OF_FAILURES | _LISTS:
        listed = [
            row
            for row in wide[1:]
            if _units_in(row, of_units, counted) or re.search(r"\d", "".join(row))
        ]
    else:
        told = [at for at, name in enumerate(names) if name.mentions(_OF_A_REPORT)]
        of_mishaps = bool(words & _OF_MISHAPS) and words <= _OF_MISHAPS | _LISTS
        listed = [
            row
            for row in wide[1:]
            if _units_in(row, of_units, counted)
            if any(plain(row[at]) not in known.NO_FAILURE for at in told if at < len(row))
            or any(" " in cell and talk_of(cell).tells_of_one for cell in row)
            or (of_mishaps and not any(talk_of(cell).denies_one for cell in row))
        ]
        if not told:  # A diary may give one failure several rows.
            listed = list({min(_units_in(row, of_units, counted)): row for row in listed}.values())
    return _unless_held(listed, of_units, counted)


def _unit_places(names: list[Heading]) -> list[int]:
    return [
        at
        for at, name in enumerate(names)
        if name.suggests(Role.UNIT) or name.mentions(known.THINGS - {"id", "item"})
    ]


def _units_in(row: list[str], places: list[int], counted: Counted) -> set[str]:
    return set(filter(None, (counted.names.whole(row[at]) for at in places if at < len(row))))


def _unless_held(listed: list[list[str]], of_units: list[int], counted: Counted) -> list[list[str]]:
    """All of them, if they are more than the log's failures or are of other units."""
    named = (_units_in(row, of_units, counted) for row in listed)
    is_other = any(units and counted.failed.isdisjoint(units) for units in named)
    return listed if listed and (is_other or len(listed) > counted.total) else []
