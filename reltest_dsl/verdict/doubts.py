"""Signs that a log says more than the columns that are read: totals, failures, names, dates."""

import re
from itertools import pairwise

from reltest_dsl.core.diagnostics import InputError, quoted
from reltest_dsl.verdict.dates import read_times
from reltest_dsl.verdict.header import USED, Heading, Shape
from reltest_dsl.verdict.log import Log, error_at
from reltest_dsl.verdict.words import (
    EVENTS,
    FAILURE_HEADINGS,
    FLAGS,
    QUANTITY_HEADINGS,
    SERIAL_HEADINGS,
    TOTALS,
    Event,
    plain,
)

_WHOLE = re.compile(r"\d{1,15}", re.ASCII)
_NUMBER = re.compile(r"\d+(\.\d+)?", re.ASCII)


def check_doubts(log: Log, first: str | None) -> None:
    _refuse_totals(log)
    _warn_of_spills(log)
    for place in log.header.ignored:
        heading, words = log.header.headings[place], list(map(plain, log.sampled(place)))
        _check_failures(log, heading, set(words))
        _check_quantities(log, heading, set(words))
        _check_serials(log, heading, words)
    _warn_of_falling_dates(log, first)
    if _all_are_failures(log):
        log.notes.append("With no `event` column, every row is a failure.")


def _all_are_failures(log: Log) -> bool:
    return bool(log.rows) and "event" in USED[log.header.shape] and "event" not in log.columns


def _refuse_totals(log: Log) -> None:
    labels = list(zip(log.sample, log.sampled(0), strict=True)) if 0 in log.header.ignored else []
    if names := log.columns.get("unit"):
        labels += [(log.rows[names.index(name)], name) for name in set(names) if _is_total(name)]
    for row, label in sorted(labels):
        if _is_total(label):
            raise error_at(log.name, row, f"{quoted(label)} seems to sum up other rows; remove it")


def _is_total(label: str) -> bool:
    return plain(label).strip(":. ") in TOTALS


def _warn_of_spills(log: Log) -> None:
    """An unquoted `1,500` before the note reads as 1, with the note `500`."""
    main, places = USED[log.header.shape][0], log.header.places
    if log.delimiter != "," or places.get("note") != places[main] + 1:
        return
    for row, cells in log.sample.items():
        number, note = cells[places[main]], cells[places["note"]]
        if _WHOLE.fullmatch(number) and _NUMBER.fullmatch(note):
            both = quoted(f"{number},{note}")
            log.suspect(f"row {row}: {both} was read as a number and a note; quote it if it is one")
            return


def _other_than_one(words: set[str], also: tuple[int, ...] = ()) -> bool:
    return any(_WHOLE.fullmatch(word) and int(word) not in (1, *also) for word in words)


def _check_failures(log: Log, heading: Heading, words: set[str]) -> None:
    name, named, said = quoted(heading.text), heading.name in FAILURE_HEADINGS, words - {""}
    if not _all_are_failures(log):
        if named and _other_than_one(words, also=(0,)):
            log.suspect(f"the column {name} is ignored; a row is one failure or trial at most")
        return
    if any(EVENTS.get(word) is Event.READING for word in words) or said == {"f", "s"}:
        message = "seems to hold events; call it `event`, and write `failure` or `reading`"
        raise log.error(None, f"the column {name} {message}")
    coded = all(word in FLAGS or _WHOLE.fullmatch(word) for word in said)
    if named and said and coded and not (len(words) == 1 and FLAGS.get(min(said))):
        message = "is ignored, so every row would be one failure; add an `event` column"
        raise log.error(None, f"the column {name} {message} that says `failure` or `reading`")


def _check_quantities(log: Log, heading: Heading, words: set[str]) -> None:
    if heading.name in QUANTITY_HEADINGS and "count" not in log.columns and _other_than_one(words):
        message = f"the column {quoted(heading.text)} is ignored, so each row counts once"
        if "count" in USED[log.header.shape]:
            raise log.error(None, f"{message}; call it `count`, or give it quite another name")
        log.suspect(f"{message}; write one row for each failure")


def _check_serials(log: Log, heading: Heading, words: list[str]) -> None:
    unnamed = log.header.shape is Shape.METER and "unit" not in log.columns
    names = list(filter(None, words))
    if unnamed and heading.name in SERIAL_HEADINGS and len(set(names)) < len(names):
        raise log.error(
            None,
            f"names repeat in the column {quoted(heading.text)}, but each row would be a unit of "
            "its own; call the column `unit`, or give it quite another name",
        )


def _warn_of_falling_dates(log: Log, first: str | None) -> None:
    """A log kept newest first would otherwise be run backwards."""
    named = {log.header.headings[place].name: place for place in log.header.ignored}
    place = named.get("date", named.get("time"))
    if place is None or log.header.shape not in (Shape.RESULT, Shape.LIFE):
        return
    dated = {row: cell for row, cell in zip(log.sample, log.sampled(place), strict=True) if cell}
    alone = Log(log.name, log.header, None, list(dated), {"time": list(dated.values())})
    falls = []
    for order in [first] if first else ["day", "month"]:
        try:
            steps = zip(alone.rows[1:], pairwise(read_times(alone, order).ticks), strict=True)
        except InputError:
            continue
        falls.append(next((row for row, (early, late) in steps if late < early), 0))
    if falls and all(falls):
        message = "the dates go back, but the rows were taken in the file's order; sort them"
        log.suspect(f"row {falls[0]}: {message}")
