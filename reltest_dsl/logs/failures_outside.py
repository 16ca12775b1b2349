"""Failures that a file speaks of outside its rows: in a title, a comment or another sheet."""

import re
from bisect import bisect_left
from collections.abc import Iterator
from itertools import chain, pairwise

from reltest_dsl.core.diagnostics import quoted
from reltest_dsl.core.log_notes.file import FailuresListed, FailuresNamed
from reltest_dsl.logs.columns.layout import Shape
from reltest_dsl.logs.columns.words import one_line, plain
from reltest_dsl.logs.counted_failures import Counted
from reltest_dsl.logs.failure_talk import FAILURES, talk_of
from reltest_dsl.logs.failures_in_tables import failures_in_other_tables
from reltest_dsl.logs.formats.table import Aside
from reltest_dsl.logs.shapes.base import ShapedLog
from reltest_dsl.model import Role

_NAMES = "|".join(sorted(FAILURES | {"failed", "failure count", "ausgefallen"}))
_TALLY = re.compile(
    rf"(?:^|[|,;#(]|\b(?:total|number of|no\. of|anzahl|nombre de|numero de))\s*"
    rf"(?:(?:units )?(?:{_NAMES})(?: so far| to date| observed)?"
    rf"\s*[:=|][\s|]*(\d{{1,6}})(?![\d./-])"
    rf"|(\d{{1,6}}) (?:units? )?(?:{_NAMES}|failure)\b(?! (?:allowed|permitted|max|reject)))"
)
_OF_THE_PLAN = re.compile(r"\b(?:plan|accept\w*|reject\w*|criteri\w+|are|shall|must|will)\b")
_OF_A_LOT = re.compile(
    rf"(?:^|[|,;#(])\s*(?:(?:lot|batch|los|lote)\b[ :|]*)?([^,;|:]{{1,40}}?)[ :|]+"
    rf"(?:(?:{_NAMES}) ?[:=|][ |]*(\d{{1,6}})(?![\d./-])|(\d{{1,6}}) (?:{_NAMES}|failure)\b)"
)


def failures_outside_the_rows(log: ShapedLog) -> Iterator[FailuresNamed | FailuresListed]:
    """Text speaks of the whole file, unless it names a lot."""
    own = Counted(log.sheet, log.entries.failures)
    counted = log.whole_file or own
    table = counted.sheet.table
    yield from _tallies_of_lots(own)
    for aside in table.asides:
        is_entry = _is_a_failure_commented_out(aside, counted)
        if is_entry or _tallies_more(aside.text, counted) or _tells_of_more(aside, counted):
            yield FailuresNamed(aside.place, one_line(aside.text)[:80], counted.total)
    for aside in log.sheet.beside_the_header:
        if _tallies_more(aside.text, counted):
            yield FailuresNamed(aside.place, one_line(aside.text)[:80], counted.total)
    yield from failures_in_other_tables(counted)
    for title, rows in table.other_sheets.items():
        for text in _more_on_a_sheet(rows, counted):
            yield FailuresNamed(f"the sheet {quoted(title)}", one_line(text)[:80], counted.total)


def _tallies_of_lots(counted: Counted) -> Iterator[FailuresNamed]:
    sheet = counted.sheet
    elsewhere = (
        Aside(f"the sheet {quoted(title)}", row)
        for title, rows in sheet.table.other_sheets.items()
        for row in rows
    )
    asides = chain(sheet.table.asides, sheet.beside_the_header, elsewhere)
    for aside in asides if sheet.layout.has(Role.LOT) else ():
        text = plain(aside.text[:300])
        for found in () if _OF_THE_PLAN.search(text) else _OF_A_LOT.finditer(text):
            held = counted.by_lot.get(found[1], counted.by_lot.get(f"lot {found[1]}"))
            if held is not None and int(found[2] or found[3]) > held:
                yield FailuresNamed(aside.place, one_line(aside.text)[:80], held, of_a_lot=True)


def _tallies_more(text: str, counted: Counted) -> bool:
    text = plain(text[:300])
    told = [int(at[1] or at[2]) for at in _TALLY.finditer(text)]
    return bool(told) and max(told) > counted.total and not _OF_THE_PLAN.search(text)


def _is_a_failure_commented_out(aside: Aside, counted: Counted) -> bool:
    is_comment = aside.is_near and aside.row and aside.cells[0].startswith("#")
    return bool(is_comment) and counted.is_a_failure([at.strip("# ") for at in aside.cells])


def _is_general(text: str) -> bool:
    text = plain(text[:300])
    return bool(_TALLY.search(text) or _OF_THE_PLAN.search(text) or "=" in text)


def _tells_of_more(aside: Aside, counted: Counted) -> bool:
    talk, rows = talk_of(aside.text), counted.sheet.rows
    if not talk.tells_of_one or _is_general(aside.text):
        return False
    at = bisect_left(rows, aside.row or 0)
    if rows[at : at + 1] == [aside.row]:
        has_failed = counted.owners[at] in counted.failed
        return not counted.failures[at] and counted.lacks(talk, has_failed)
    is_named = bool(counted.names.within(talk.text))
    if not (talk.meters or (talk.has_verb and (is_named or re.search(r"\d", talk.text)))):
        return False
    if is_named or counted.sheet.shape is Shape.METER or not talk.meters:
        return counted.lacks(talk, has_failed=True)
    # With no names or meters to go by, a comment is about the rows next to it.
    return not any(counted.failures[max(at - 1, 0) : at + 1])


def _more_on_a_sheet(rows: list[list[str]], counted: Counted) -> Iterator[str]:
    for row, below in pairwise([*rows, []]):
        texts = [" | ".join(filter(None, row))]
        if not any(cell[:1].isdigit() for cell in row):
            texts += (f"{cell}: {under}" for cell, under in zip(row, below, strict=False))
        yield from (text for text in texts if _tallies_more(text, counted))
        for talk in map(talk_of, row):
            if talk.tells_of_one and not _is_general(talk.text):
                is_one = talk.meters or (talk.has_verb and counted.names.within(talk.text))
                if is_one and counted.lacks(talk, has_failed=True):
                    yield talk.text
