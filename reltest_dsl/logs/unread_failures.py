"""Failures that a spare column or a remark speaks of, on rows that count none."""

import re
from collections.abc import Iterator

from reltest_dsl.core.log_notes.columns import TriedAgain, UncountedFailures
from reltest_dsl.logs.columns import words as known
from reltest_dsl.logs.columns.content import Profile
from reltest_dsl.logs.columns.layout import Shape, Source
from reltest_dsl.logs.columns.words import plain, spellings
from reltest_dsl.logs.counted_failures import Counted
from reltest_dsl.logs.failure_talk import Talk, talk_of
from reltest_dsl.logs.shapes.base import ShapedLog
from reltest_dsl.model import Meaning, Role

_MOST_TEXTS = 2_000
_MISHAPS = spellings(
    "incident incidents removals stoppages anomaly anomalies breakdown errors error_code "
    "root_cause symptom repaired repair_count repair_date replaced ncr fehlercode fehlerbild"
)
_ABOUT_FAILURES = spellings("rate ratio criterion criteria limit threshold free")
_RETRIES = spellings("retries retests reruns")
_AGAIN = r"(?:re ?test(?:ed)?|retry|rework(?:ed)?|(?:second|2nd|third|3rd) (?:attempt|try))"
# A bare `retest` may be only a wish, or the name of the whole run.
_SECOND_TRY = re.compile(
    rf"\b(?:pass(?:ed)?|ok) (?:only )?(?:on|at|after) (?:the |a )?{_AGAIN}\b|"
    rf"\b{_AGAIN}\W{{1,3}}(?:and |then )?(?:pass(?:ed)?|ok)\b"
)
_FAILING_CODES = (
    known.FAILED | {word for word, at in known.RESULTS.items() if at is Meaning.FAIL}
) - spellings("f bad outage")


def uncounted_failures(log: ShapedLog) -> Iterator[UncountedFailures]:
    """Such as a `Failure mode`, a `FAIL` or a remark "broke", for which no row is a failure."""
    sheet, counted = log.sheet, Counted(log.sheet, log.entries.failures)
    # The date of a failure may have been taken for the date of its row.
    dates = [at.profile for at in sheet.layout.all(Role.TIME) if at.source is Source.CONVENTION]
    for profile in (*sheet.layout.unknown, *dates * (sheet.shape is Shape.METER)):
        of_the_sound, of_the_failed = _by_heading(profile) or _failing_codes(profile), set[str]()
        for talk, cell in _remarks(profile):
            if counted.lacks(talk, has_failed=False):
                of_the_sound.add(cell)
            if counted.lacks(talk, has_failed=True):
                of_the_failed.add(cell)
        if of_the_sound:
            found = zip(
                sheet.rows, counted.owners, profile.column.cells, counted.failures, strict=True
            )
            rows = [
                row
                for row, owner, cell, fails in found
                if cell in of_the_sound and not fails
                if owner not in counted.failed or cell in of_the_failed
            ]
            if rows:
                yield UncountedFailures(profile.heading.text, rows)


def second_tries(log: ShapedLog) -> Iterator[TriedAgain]:
    """Trials that passed only when repeated, where the log lacks the failures before them."""
    sheet, failures = log.sheet, log.entries.failures
    for profile in sheet.layout.unknown if sheet.shape is Shape.RESULT else ():
        if again := _cells_of_a_second_try(profile):
            found = zip(sheet.rows, profile.column.cells, failures, strict=True)
            rows = [row for row, cell, fails in found if cell in again and not fails]
            if len(rows) > sum(failures):
                yield TriedAgain(profile.heading.text, rows)


def _cells_of_a_second_try(profile: Profile) -> set[str]:
    name, cells = profile.heading, profile.column.distinct
    if name.mentions(known.TRIES, _RETRIES) and profile.holds_whole_numbers:
        at_first = {"", "0", "1"} if name.mentions(known.TRIES) else {"", "0"}
        # Where few rows have a first try, the column only numbers the trials.
        firsts = sum(plain(cell) in at_first for cell in profile.column.cells)
        is_usual = 2 * firsts > len(profile.column.cells)
        return {cell for cell in cells if is_usual and plain(cell) not in at_first}
    texts = _texts(profile) if _is_remark(profile) else ()
    return {cell for cell in texts if _SECOND_TRY.search(plain(cell[:300]))}


def _by_heading(profile: Profile) -> set[str]:
    name, cells = profile.heading, profile.column.distinct
    if not name.mentions(known.FAILED, _MISHAPS) or name.mentions(_ABOUT_FAILURES):
        return set()
    saying = {cell for cell in cells if plain(cell) not in known.NO_FAILURE}
    saying -= {cell for cell in cells[:_MOST_TEXTS] if talk_of(cell).denies_one}
    return saying if len(saying) < len(cells) else set()


def _is_remark(profile: Profile) -> bool:
    name = profile.heading
    return name.mentions(known.NOTES, spellings("description details")) or not name.text


def _texts(profile: Profile) -> list[str]:
    is_figures = profile.holds_bare_numbers or profile.holds_dates
    is_general = profile.heading.mentions(_ABOUT_FAILURES)
    return [] if is_figures or is_general else profile.column.distinct[:_MOST_TEXTS]


def _failing_codes(profile: Profile) -> set[str]:
    # Elsewhere `NG` may be anyone's initials, unless other cells say that they passed.
    is_result = any(known.RESULTS.get(code) is Meaning.PASS for code in profile.codes)
    codes = _FAILING_CODES if _is_remark(profile) or is_result else known.FAILED
    return {cell for cell in _texts(profile) if plain(cell[:40]) in codes}


def _remarks(profile: Profile) -> Iterator[tuple[Talk, str]]:
    if _is_remark(profile) or (profile.is_prose and not profile.heading.is_harmless):
        yield from (
            (talk, cell) for cell in _texts(profile) if (talk := talk_of(cell)).tells_of_one
        )
