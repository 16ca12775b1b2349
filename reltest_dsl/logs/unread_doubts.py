"""Whether what was not read could change the figures. Each column is tried in the empty roles."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from reltest_dsl.core.diagnostics import InputError
from reltest_dsl.core.log_notes import Note
from reltest_dsl.core.log_notes.base import Figures
from reltest_dsl.core.log_notes.columns import (
    DoubtfulColumn,
    LengthsNotRead,
    OpeningTakenOff,
    StartsNotRead,
    StatusNotRead,
)
from reltest_dsl.core.log_notes.history import HistoryRemark, HistorySuspicion
from reltest_dsl.core.option_gaps import UNKNOWN_MEANING
from reltest_dsl.core.units import read_unit
from reltest_dsl.logs.columns import words as known
from reltest_dsl.logs.columns.codes import relevance_of
from reltest_dsl.logs.columns.content import Profile
from reltest_dsl.logs.columns.event_codes import heads_a_status
from reltest_dsl.logs.columns.fits import counts_passes, heads_first_meters, may_be_net
from reltest_dsl.logs.columns.headings import names_a_meter
from reltest_dsl.logs.columns.layout import Binding, Shape, Source
from reltest_dsl.logs.columns.sheet import Sheet
from reltest_dsl.logs.columns.side_times import sampled_numbers
from reltest_dsl.logs.columns.words import plain
from reltest_dsl.logs.failures_outside import failures_outside_the_rows
from reltest_dsl.logs.formats.table import Column
from reltest_dsl.logs.less_running import duties_named, openings_named, signs_of_less_running
from reltest_dsl.logs.partial_logs import signs_of_a_part
from reltest_dsl.logs.possible_roles import (
    MOST_EVENT_CODES,
    Codes,
    could_be_counts,
    is_bare_flag,
    is_workflow,
    possible_roles,
)
from reltest_dsl.logs.reader import shaped
from reltest_dsl.logs.shapes.base import ShapedLog
from reltest_dsl.logs.unread_failures import second_tries, uncounted_failures
from reltest_dsl.logs.unread_totals import totals_that_disagree
from reltest_dsl.model import Content, Meaning, Role

_MANY_UNITS = 500  # Larger numbers are more likely anything else than counts.
_TOGETHER = 0.98
_OF_FAILURES = (Role.EVENT, Role.FAILURES, Role.RESULT)


def doubts_of_the_unread(
    log: ShapedLog, found: Figures, figures_of: Callable[[ShapedLog], Figures]
) -> list[Note]:
    """Warnings of the columns and the text that were not read."""
    return [
        *_doubtful_columns(log, found, figures_of),
        *_openings_taken_off(log.sheet, found, figures_of),
        *_failures_all_together(log.sheet),
        *islice(duties_named(log), 1),
        *islice(openings_named(log), 1),
        *islice(failures_outside_the_rows(log), 1),
        *islice(signs_of_a_part(log.whole_file.sheet if log.whole_file else log.sheet), 1),
    ]


def _doubtful_columns(
    log: ShapedLog, found: Figures, figures_of: Callable[[ShapedLog], Figures]
) -> list[Note]:
    """One warning for each column that could change the figures."""
    notes: dict[str, Note] = {each.heading: each for each in islice(second_tries(log), 1)}
    notes |= {each.heading: each for each in uncounted_failures(log)}
    notes |= {each.heading: each for each in _unread_statuses(log.sheet)}
    for each in _in_other_roles(log, found, figures_of):
        finds_failures = isinstance(each, DoubtfulColumn) and each.role in _OF_FAILURES
        if each.heading not in notes or finds_failures:
            notes[each.heading] = each
    notes |= {each.heading: each for each in _lengths_of_trials(log.sheet)}
    notes |= {each.heading: each for each in totals_that_disagree(log, found, figures_of)}
    notes |= {each.heading: each for each in signs_of_less_running(log)}
    return list(notes.values())


def _openings_taken_off(
    sheet: Sheet, found: Figures, figures_of: Callable[[ShapedLog], Figures]
) -> Iterator[OpeningTakenOff]:
    opening, meter = sheet.layout.get(Role.OPENING), sheet.layout.get(Role.METER)
    if not (opening and meter) or opening.is_named:
        return
    if may_be_net(meter.heading, opening.heading) and not opening.profile.holds_only_zeros:
        with suppress(InputError):
            figures = figures_of(
                shaped(replace(sheet.scratch(), layout=sheet.layout.without(opening)))
            )
            if figures.differs_from(found):
                yield OpeningTakenOff(opening.heading.text, meter.heading.text, figures)


def _unread_statuses(sheet: Sheet) -> Iterator[StatusNotRead]:
    """Even where the verdict stands either way, the count of failures rests on them."""
    if HistoryRemark.ALL_ARE_FAILURES not in sheet.notes:
        return
    for profile in sheet.layout.unknown:
        if not (heads_a_status(profile.heading) or _holds_statuses(profile)):
            continue
        codes, cells = profile.codes, profile.column.distinct[:MOST_EVENT_CODES]
        is_figures = profile.holds_dates or (profile.holds_numbers and not codes & known.FLAGS)
        all_fail = all(known.STATUSES.get(code) is Meaning.FAILURE for code in codes)
        describes = profile.heading.mentions(known.FAILED)
        if not (is_figures or all_fail or describes or is_workflow(codes)):
            yield StatusNotRead(profile.heading.text, _suggested(Role.EVENT, cells))


def _failures_all_together(sheet: Sheet) -> Iterator[HistorySuspicion]:
    """A sheet of units that are still running needs no status for its writer."""
    meter = sheet.layout.get(Role.METER)
    if not meter or HistoryRemark.ALL_ARE_FAILURES not in sheet.notes or len(sheet.rows) < 2:
        return
    if meter.heading.role or meter.heading.mentions(known.AGES, known.FAILED):
        return
    read = sampled_numbers(meter.profile, sheet.setup.unit).values()
    are_alike = min(read) >= _TOGETHER * max(read) if read else len(meter.profile.written) == 1
    if are_alike and not any(_unread_statuses(sheet)):
        yield HistorySuspicion.ALL_FAIL_TOGETHER


def _holds_statuses(profile: Profile) -> bool:
    """Such as `i.O.` and `n.i.O.`, under whatever heading."""
    is_coded = 1 < len(profile.codes) <= MOST_EVENT_CODES and not profile.heading.is_harmless
    return is_coded and Meaning.FAILURE in map(known.sure_status, profile.codes)


def _suggested(role: Role, cells: Iterable[str]) -> dict[str, str]:
    meaning_of = known.sure_status if role is Role.EVENT else relevance_of
    return {cell: str(meaning_of(plain(cell)) or UNKNOWN_MEANING) for cell in cells}


def _lengths_of_trials(sheet: Sheet) -> Iterator[LengthsNotRead]:
    """Hours beside `pass` and `fail` may show that the rows are readings, and no trials."""
    if sheet.shape is Shape.RESULT and not sheet.layout.has(Role.COUNT):
        for profile in sheet.layout.unknown:
            name = profile.heading
            is_meter = names_a_meter(name) and not name.is_harmless
            if is_meter and profile.whole_numbers and could_be_counts(sheet, profile):
                yield LengthsNotRead(name.text)


def _in_other_roles(
    log: ShapedLog, found: Figures, figures_of: Callable[[ShapedLog], Figures]
) -> Iterator[DoubtfulColumn | StartsNotRead]:
    """A role that changes the verdict goes before one that changes only the figures."""
    sheet = log.sheet
    inert = [
        at
        for at in sheet.layout.inert
        if not (at.is_row_number or at.heading.role or counts_passes(at))
    ]
    for profile in (*sheet.layout.unknown, *inert):
        changes: list[DoubtfulColumn] = []
        tried: set[Role] = set()
        roles = [] if profile.is_empty else list(possible_roles(sheet, profile))
        last_resort = Role.COUNT if max(profile.whole_numbers, default=0) > _MANY_UNITS else None
        for role, codes in sorted(roles, key=lambda each: each[0] is last_resort):
            if changes and role is last_resort:
                break
            try:
                figures = figures_of(shaped(_with(sheet, _binding(role, profile, codes))))
            except InputError:
                continue
            tried.add(role)
            if figures.differs_from(found):
                words = {cell: str(meaning) for cell, meaning in codes.items()}
                if role is Role.EVENT or not all(map(relevance_of, profile.codes)):
                    words = _suggested(role, codes)
                if role is Role.RELEVANT and is_bare_flag(profile):
                    words = dict.fromkeys(filter(None, profile.column.distinct), UNKNOWN_MEANING)
                beside = tuple(each.heading.text for each in sheet.layout.all(role))
                changes.append(DoubtfulColumn(profile.heading.text, role, words, figures, beside))
                if figures.decision != found.decision:
                    break
        if changes:
            yield min(changes, key=lambda each: each.otherwise.decision == found.decision)
        elif Role.OPENING not in tried and profile in sheet.layout.unknown:
            yield from _unread_starts(sheet, profile)


def _unread_starts(sheet: Sheet, profile: Profile) -> Iterator[StartsNotRead]:
    """A row that begins at 0, or where another ends, leaves nothing out."""
    main = sheet.main
    if not main or main.role.content is not Content.EXPOSURE or sheet.layout.has(Role.OPENING):
        return
    if heads_first_meters(profile.heading) and profile.holds_bare_numbers:
        starts = {cell for cell in profile.written if cell.strip("0.,:")}
        if starts.difference(main.cells):
            yield StartsNotRead(profile.heading.text, main.heading.text)


def _binding(role: Role, profile: Profile, codes: Codes) -> Binding:
    if role is Role.OPENING and profile.has_blanks:
        cells = [cell or "0" for cell in profile.column.cells]
        profile = Profile(Column(profile.column.heading, profile.column.unit, cells))
    in_hours = role is Role.RESTORED and profile.holds_numbers and not profile.holds_day_numbers
    unit = (profile.heading.exposure or read_unit("h")) if in_hours else None
    return Binding(role, profile, Source.OPTION, unit, {plain(at): to for at, to in codes.items()})


def _with(sheet: Sheet, binding: Binding) -> Sheet:
    shape = Shape.METER if binding.role is Role.METER else sheet.shape
    options = (
        replace(sheet.options, since=None, as_of=None)
        if shape is not sheet.shape
        else sheet.options
    )
    return replace(
        sheet, layout=sheet.layout.adding(binding), shape=shape, options=options, notes=[]
    )
