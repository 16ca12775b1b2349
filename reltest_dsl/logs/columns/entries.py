"""What each row of a log says happened: its event, its count, its failures, and if they count."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import compress, pairwise
from operator import add

from reltest_dsl.core.diagnostics import quoted
from reltest_dsl.core.log_notes.history import (
    HistoryRemark,
    RowsFault,
    RowsNote,
    RowsTopic,
    SuspectRows,
)
from reltest_dsl.core.option_gaps import HEADING_GAP
from reltest_dsl.logs.columns import words as known
from reltest_dsl.logs.columns.amounts import read_numbers
from reltest_dsl.logs.columns.codes import meanings_of, refuse_row_of_remarks, relevance_of
from reltest_dsl.logs.columns.event_codes import failure_modes
from reltest_dsl.logs.columns.layout import Binding, Shape
from reltest_dsl.logs.columns.sheet import Sheet
from reltest_dsl.logs.columns.words import plain
from reltest_dsl.model import Meaning, Role

_MOST_COUNTED = 10**15
_TRIAL_EVENTS = {Meaning.PASS: Meaning.READING, Meaning.FAIL: Meaning.FAILURE}


@dataclass(frozen=True)
class Entries:
    events: list[Meaning]
    counts: list[int]
    failures: list[int]
    """All that each row holds, whether they count or not."""
    irrelevant: frozenset[int]
    pending: frozenset[int]
    """Both are the file's row numbers."""
    unplaced: Sequence[int] = ()
    """The indices of rows that count failures, and whose own event is no failure."""


def read_entries(sheet: Sheet) -> Entries:
    counts = [1] * len(sheet.rows)
    if binding := sheet.layout.get(Role.COUNT):
        # With no `result`, the count alone makes a row an entry.
        is_needed = sheet.shape is Shape.RESULT and not sheet.layout.has(Role.RESULT)
        counts = _whole_numbers(
            sheet, binding, RowsTopic.BLANK_COUNT, None if is_needed else counts
        )
    events, failure = _events(sheet), Meaning.FAILURE
    if events is None:
        if not sheet.layout.has(Role.FAILURES) and sheet.rows and sheet.shape is not Shape.OUTAGES:
            sheet.notes.append(HistoryRemark.ALL_ARE_FAILURES)
        failures = [0] * len(counts) if sheet.layout.has(Role.FAILURES) else counts
    else:
        failures = [n if event is failure else 0 for n, event in zip(counts, events, strict=True)]
    if sheet.layout.has(Role.FAILURES):
        failures = _failures(sheet, events, failures)
    failed = compress(range(len(failures)), failures if events else ())
    unplaced = [at for at in failed if events and events[at] is not failure]
    if events is None or sheet.layout.has(Role.FAILURES):
        others = events or [Meaning.READING] * len(counts)
        events = [failure if n else other for n, other in zip(failures, others, strict=True)]
    return Entries(events, counts, failures, *_relevance(sheet, events), unplaced)


def _events(sheet: Sheet) -> list[Meaning] | None:
    if results := [_results(sheet, each) for each in sheet.layout.all(Role.RESULT)]:
        return reduce(_either_fails, results)
    if (event := sheet.layout.get(Role.EVENT)) is None:
        return _events_from_bounds(sheet)
    vocabulary = known.DATED_EVENTS if sheet.shape is Shape.DATED else known.EVENTS
    if sheet.shape is not Shape.DATED:
        vocabulary = vocabulary | dict.fromkeys(failure_modes(event.profile), Meaning.FAILURE)
        if not sheet.layout.has(Role.LAST_GOOD):
            _refuse_intervals(sheet, event)
        if event.heading.suggests(Role.RESULT) or event.heading.suggests(Role.EVENT):
            vocabulary = known.STATUSES | vocabulary
        if "" not in event.codes and not event.only_these_codes:
            vocabulary = vocabulary | {"": _blank_event(sheet, event)}
    meanings = {cell: at for cell, at in meanings_of(sheet, event, vocabulary.get).items() if at}
    return list(map(meanings.__getitem__, event.cells))


def _results(sheet: Sheet, result: Binding) -> list[Meaning]:
    said = meanings_of(sheet, result, known.RESULTS.get)
    meanings = {cell: _TRIAL_EVENTS[at] for cell, at in said.items() if at}
    return list(map(meanings.__getitem__, result.cells))


def _either_fails(one: list[Meaning], other: list[Meaning]) -> list[Meaning]:
    return [a if a is Meaning.FAILURE else b for a, b in zip(one, other, strict=True)]


def _events_from_bounds(sheet: Sheet) -> list[Meaning] | None:
    """With no upper bound, a unit has not failed yet."""
    if sheet.shape is not Shape.METER or not sheet.layout.has(Role.LAST_GOOD):
        return None
    open_ended = [is_unbounded(cell) for cell in sheet[Role.METER].cells]
    if not any(open_ended):
        return None
    return [Meaning.READING if is_open else Meaning.FAILURE for is_open in open_ended]


def is_unbounded(cell: str) -> bool:
    return not cell[:1].isdigit() and (plain(cell) in known.BLANKS or plain(cell) in ("inf", "∞"))


def _refuse_intervals(sheet: Sheet, event: Binding) -> None:
    unplaced = known.BOUNDED - set(event.codes)
    for cell in event.profile.column.distinct:
        if plain(cell) in unplaced:
            mend = sheet.naming(Role.LAST_GOOD, HEADING_GAP)
            message = (
                f"{event.name} is {quoted(cell)}, which needs the meter when the unit last worked"
            )
            raise sheet.error(event.cells.index(cell), f"{message}; name that column with {mend}")


def _blank_event(sheet: Sheet, event: Binding) -> Meaning:
    if sheet.layout.has(Role.FAILURES):
        return Meaning.READING
    if blank := sheet.blank_rows(event):
        # Among written words, a blank may mean "the same again", or "nothing happened".
        spelt_out = any(known.EVENTS.get(code) is Meaning.FAILURE for code in event.profile.codes)
        if spelt_out or any(above and not cell for above, cell in pairwise(event.cells)):
            sheet.notes.append(SuspectRows(RowsFault.BLANK_EVENT, blank))
        else:
            sheet.notes.append(RowsNote(RowsTopic.BLANK_EVENT, blank))
    return Meaning.FAILURE


def _whole_numbers(
    sheet: Sheet, binding: Binding, topic: RowsTopic, blanks: list[int] | None
) -> list[int]:
    """`blanks` stand in for blank cells, which are errors without them."""
    cells = binding.cells
    if blanks and (blank := sheet.blank_rows(binding)):
        sheet.notes.append(RowsNote(topic, blank))
        cells = [cell or str(usual) for cell, usual in zip(cells, blanks, strict=True)]
    numbers = read_numbers(sheet, binding, cells)
    for number in set(numbers):
        if number != int(number) or number > _MOST_COUNTED:
            index = numbers.index(number)
            message = f"{binding.name} is {quoted(cells[index])}; write a whole number below 1e15"
            raise sheet.error(index, message)
    return list(map(int, numbers))


def _failures(sheet: Sheet, events: list[Meaning] | None, implied: list[int]) -> list[int]:
    binding, *others = sheet.layout.all(Role.FAILURES)
    blanks = [0] * len(implied) if others else implied
    failures = _whole_numbers(sheet, binding, RowsTopic.BLANK_FAILURES, blanks)
    for other in others:
        more = _whole_numbers(sheet, other, RowsTopic.BLANK_FAILURES, blanks)
        failures = list(map(add, failures, more))
    for index, event in enumerate(events or ()):
        if event is Meaning.FAILURE and not failures[index]:
            raise sheet.error(index, f"this row is a failure, but {binding.name} is 0; mend one")
    return failures


def _relevance(sheet: Sheet, events: list[Meaning]) -> tuple[frozenset[int], frozenset[int]]:
    """The rows that some column clears, and the others that some column leaves open."""
    cleared: set[int] = set()
    pending: set[int] = set()
    undecided: dict[int, Binding] = {}
    columns = sheet.layout.all(Role.RELEVANT)
    failed = [event is Meaning.FAILURE for event in events] if columns else []
    for binding in columns:
        meanings = meanings_of(sheet, binding, relevance_of, may_be_blank=True)
        said = list(map(meanings.__getitem__, binding.cells))
        for index in compress(range(len(said)), failed):
            if said[index] is None:
                undecided.setdefault(index, binding)
            elif said[index] is not Meaning.YES:
                (cleared if said[index] is Meaning.NO else pending).add(index)
        if sheet.shape is Shape.RESULT:  # A trial that passed can be void too.
            cleared.update(at for at, meaning in enumerate(said) if meaning is Meaning.NO)
    for index in sorted(undecided.keys() - cleared):
        refuse_row_of_remarks(sheet, undecided[index], index)
        message = f"{undecided[index].name} is blank on a failure; write `yes`, `no` or `pending`"
        raise sheet.error(index, message)
    rows = sheet.rows
    return frozenset(rows[at] for at in cleared), frozenset(rows[at] for at in pending - cleared)
