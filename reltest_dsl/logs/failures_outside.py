"""Failures that a file speaks of outside its rows: in a title, a comment or another sheet."""

import re
from bisect import bisect_left
from collections.abc import Iterator
from itertools import chain, pairwise

from reltest_dsl.core.diagnostics import quoted
from reltest_dsl.core.log_notes.file import FailuresNamed
from reltest_dsl.logs.columns import words as known
from reltest_dsl.logs.columns.event_codes import heads_a_status
from reltest_dsl.logs.columns.headings import heading, names_a_meter
from reltest_dsl.logs.columns.layout import Shape
from reltest_dsl.logs.columns.words import one_line, plain, spellings
from reltest_dsl.logs.counted_failures import Counted
from reltest_dsl.logs.failure_talk import FAILURES, talk_of
from reltest_dsl.logs.formats.table import Aside
from reltest_dsl.logs.shapes.base import ShapedLog
from reltest_dsl.model import Meaning, Role

_NAMES = "|".join(sorted(FAILURES | {"failed", "failure count", "ausgefallen"}))
_TALLY = re.compile(
    rf"(?:^|[|,;#(]|\b(?:total|number of|no\. of|anzahl|nombre de|numero de))\s*"
    rf"(?:(?:units )?(?:{_NAMES})(?: so far| to date| observed)?"
    rf"\s*[:=|][\s|]*(\d{{1,6}})(?![\d./-])"
    rf"|(\d{{1,6}}) (?:units? )?(?:{_NAMES}|failure)\b(?! (?:allowed|permitted|max|reject)))"
)
_OF_THE_PLAN = re.compile(r"\b(?:plan|accept\w*|reject\w*|criteri\w+|are|shall|must|will)\b")
_FIGURE = re.compile(r"\d[\d\s.,:/t+z]*\w{0,8}")
_LISTS = spellings("log list report reports register records liste")


def failures_outside_the_rows(log: ShapedLog) -> Iterator[FailuresNamed]:
    table, counted = log.sheet.table, Counted(log)
    for aside in table.asides:
        is_entry = _is_a_failure_commented_out(aside, counted)
        if is_entry or _tallies_more(aside.text, counted) or _tells_of_more(aside, counted):
            yield FailuresNamed(aside.place, one_line(aside.text)[:80], counted.total)
    for aside in log.sheet.beside_the_header:
        if _tallies_more(aside.text, counted):
            yield FailuresNamed(aside.place, one_line(aside.text)[:80], counted.total)
    above = list(table.above.items())
    for at, (row, cells) in enumerate(above):
        if _lists_more("".join(cells), [cells for _, cells in above[at + 1 :]], counted):
            yield FailuresNamed(f"row {row}", "".join(cells).strip(), counted.total)
    for title, rows in table.other_sheets.items():
        if _lists_more(title, rows, counted):
            yield FailuresNamed("the name of another sheet", title, counted.total)
        # One who names a sheet has set the other logs aside.
        entries = _more_in_a_log(rows, counted) if log.sheet.options.sheet is None else ()
        for text in chain(_more_on_a_sheet(rows, counted), entries):
            yield FailuresNamed(f"the sheet {quoted(title)}", one_line(text)[:80], counted.total)


def _tallies_more(text: str, counted: Counted) -> bool:
    text = plain(text[:300])
    told = [int(at[1] or at[2]) for at in _TALLY.finditer(text)]
    return bool(told) and max(told) > counted.total and not _OF_THE_PLAN.search(text)


def _is_a_failure_commented_out(aside: Aside, counted: Counted) -> bool:
    sheet, layout = counted.sheet, counted.sheet.layout
    if not (aside.is_near and aside.row and aside.cells[0].startswith("#")):
        return False
    cells = dict(zip(layout.profiles, (at.strip("# ") for at in aside.cells), strict=False))
    said = [(each, plain(cells.get(each.profile, ""))) for each in layout.bindings]
    main = sheet.main
    if (
        main
        and main.role is not Role.RESULT
        and not _FIGURE.fullmatch(plain(cells.get(main.profile, "")))
    ):
        return False
    if not layout.has(Role.EVENT, Role.RESULT, Role.FAILURES):
        return True
    return any(
        code.isdigit() and code != "0"
        if each.role is Role.FAILURES
        else (each.codes.get(code) or known.STATUSES.get(code)) in (Meaning.FAILURE, Meaning.FAIL)
        for each, code in said
        if each.role in (Role.EVENT, Role.RESULT, Role.FAILURES)
    )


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


def _more_in_a_log(rows: list[list[str]], counted: Counted) -> Iterator[str]:
    """The first failure in a table of running times and statuses, if it has more of them."""
    for at, row in enumerate(rows):
        names = list(map(heading, row))
        statuses = [place for place, name in enumerate(names) if heads_a_status(name)]
        if statuses and any(map(names_a_meter, names)):
            failed = [
                cells
                for cells in rows[at + 1 :]
                if Meaning.FAILURE in (known.sure_status(cells[place]) for place in statuses)
            ]
            if len(failed) > counted.total:
                yield Aside("", failed[0]).text
            return


def _lists_more(title: str, rows: list[list[str]], counted: Counted) -> bool:
    """A table under a title such as `Failure log`, with more entries or with other units."""
    words = set(heading(title).words)
    if not words & (known.FAILED | FAILURES) or words - known.FAILED - FAILURES - _LISTS:
        return False
    wide = [row for row in rows if len(list(filter(None, row))) > 1]
    if len(wide) < 2 or re.search(r"\d", "".join(wide[0])):
        return False
    of_units = [
        at
        for at, name in enumerate(map(heading, wide[0]))
        if name.suggests(Role.UNIT) or name.mentions(known.THINGS - {"id", "item"})
    ]
    named = [
        {counted.names.whole(row[at]) for at in of_units if at < len(row)} - {None}
        for row in wide[1:]
    ]
    entries = sum(
        bool(units or re.search(r"\d", "".join(row)))
        for units, row in zip(named, wide[1:], strict=True)
    )
    return entries > counted.total or any(
        units and counted.failed.isdisjoint(units) for units in named
    )
