"""What each row of a log says happened: its event, its count and whether it is relevant."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import TypeVar

from reltest_dsl.core.diagnostics import InputError, did_you_mean, names, quoted
from reltest_dsl.core.verdicts import Irrelevant
from reltest_dsl.verdict.amounts import read_numbers
from reltest_dsl.verdict.doubts import check_doubts
from reltest_dsl.verdict.header import USED, Shape
from reltest_dsl.verdict.log import Log, rows_in_words
from reltest_dsl.verdict.options import LogOptions
from reltest_dsl.verdict.words import DATED_EVENTS, EVENTS, RELEVANCE, RESULTS, Event, plain

T = TypeVar("T")
_MOST_COUNTED = 10**15


@dataclass(frozen=True)
class Entries:
    log: Log
    options: LogOptions
    events: list[Event]
    counts: list[int]
    relevant: list[bool]

    def failures(self, index: int) -> int:
        counts = self.events[index] is Event.FAILURE and self.relevant[index]
        return self.counts[index] if counts else 0

    def is_void(self, index: int) -> bool:
        """Whether the row is an irrelevant failure, or an irrelevant trial of either result."""
        trial = self.log.header.shape is Shape.RESULT
        return not self.relevant[index] and (trial or self.events[index] is Event.FAILURE)

    def irrelevant(self) -> tuple[Irrelevant, ...]:
        notes = self.log.columns.get("note")
        return tuple(
            Irrelevant(self.log.rows[index], self.counts[index], str(notes[index]) if notes else "")
            for index, relevant in enumerate(self.relevant)
            if not relevant and self.is_void(index)
        )


def read_entries(log: Log, options: LogOptions) -> Entries:
    check_doubts(log, options.first)
    events = _events(log)
    return Entries(log, options, events, _counts(log, options), _relevance(log, events))


def _events(log: Log) -> list[Event]:
    if log.header.shape is Shape.RESULT:
        return _words(log, "result", RESULTS, ("pass", "fail"))
    if log.header.shape is Shape.DATED:
        return _words(log, "event", DATED_EVENTS, tuple(event.value for event in Event))
    if "event" not in log.columns:
        return [Event.FAILURE] * len(log.rows)
    if blank := log.blank_rows("event"):
        cells = log.columns["event"]
        # Among written words, a blank may mean "the same again", or "nothing happened".
        spelt_out = any(EVENTS.get(plain(cell)) is Event.FAILURE for cell in set(cells))
        if spelt_out or any(above and not cell for above, cell in pairwise(cells)):
            log.suspect(f"{rows_in_words(blank)}: a blank `event` is a failure; fill it in")
        else:
            log.notes.append(f"A blank `event` is a failure: {rows_in_words(blank)}.")
    return _words(log, "event", {**EVENTS, "": Event.FAILURE}, ("failure", "reading"))


def _words(log: Log, column: str, known: Mapping[str, T], usual: tuple[str, ...]) -> list[T]:
    cells = log.columns[column]
    meanings: dict[str, T] = {}
    for cell in dict.fromkeys(cells):
        if plain(cell) not in known:
            what, near = quoted(cell) if cell else "blank", did_you_mean(cell, usual)
            if column == "result" and plain(cell) in RELEVANCE:
                what += ", which could mean either"
            mend = f"did you mean `{near}`?" if near else f"write {names(usual)}"
            raise _unreadable(log, cells.index(cell), column, f"is {what}; {mend}")
        meanings[cell] = known[plain(cell)]
    return [meanings[cell] for cell in cells]


def _counts(log: Log, options: LogOptions) -> list[int]:
    if "count" not in log.columns:
        return [1] * len(log.rows)
    if blank := log.blank_rows("count"):
        log.notes.append(f"A blank `count` is 1: {rows_in_words(blank)}.")
    cells = [cell or "1" for cell in log.columns["count"]]
    numbers = read_numbers(log, "count", cells, options.decimal)
    used = "count" in USED[log.header.shape]
    for index, number in enumerate(numbers):
        if number != int(number) or number > _MOST_COUNTED:
            message = f"`count` is {quoted(cells[index])}; write a whole number below 1e15"
            raise log.error(index, message)
        if number != 1 and not used:
            message = "`count` goes with `meter` or `result` only; write one row for each failure"
            raise log.error(index, f"{message}, or rename the column to have it ignored")
    return list(map(int, numbers))


def _relevance(log: Log, events: list[Event]) -> list[bool]:
    if "relevant" not in log.columns:
        return [True] * len(events)
    blanks = dict.fromkeys(("", "n/a", "na", "–", "—"))
    said = _words(log, "relevant", {**RELEVANCE, **blanks}, ("yes", "no"))
    for index, relevant in enumerate(said):
        if relevant is None and events[index] is Event.FAILURE:
            raise _unreadable(log, index, "relevant", "is blank on a failure; write `yes` or `no`")
    return [relevant is not False for relevant in said]


def _unreadable(log: Log, index: int, column: str, message: str) -> InputError:
    """On a row of units or remarks, a missing word is not the cause."""
    main = USED[log.header.shape][0]
    cell = log.columns[main][index]
    if main != "result" and not any(map(str.isdigit, cell)):
        column, what = main, quoted(cell) if cell else "blank"
        message = f"is {what}; fill it in, or remove the row if it is no entry"
    return log.error(index, f"{quoted(log.heading_of(column).text.lower())} {message}")
