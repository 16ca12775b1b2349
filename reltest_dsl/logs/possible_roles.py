"""The empty roles that an unread column could fill, each with a reading of its codes."""

from collections.abc import Iterator

from reltest_dsl.logs.columns import words as known
from reltest_dsl.logs.columns.codes import relevance_of
from reltest_dsl.logs.columns.content import Profile, stress_within
from reltest_dsl.logs.columns.event_codes import heading_fits_event
from reltest_dsl.logs.columns.fits import heads_first_meters, may_identify_hardware
from reltest_dsl.logs.columns.headings import names_a_meter
from reltest_dsl.logs.columns.layout import Shape
from reltest_dsl.logs.columns.sheet import Sheet
from reltest_dsl.logs.columns.side_times import is_measurement, is_no_reading_of
from reltest_dsl.logs.columns.words import plain
from reltest_dsl.logs.unit_names import could_name_units, is_read_again
from reltest_dsl.model import Meaning, Role

Codes = dict[str, Meaning]
MOST_EVENT_CODES = 5
_FEW_FAILURES = 30
_PLANNED = known.spellings("planned scheduled geplant")
_STRESSED = known.spellings("chamber oven")
_COME_THROUGH = known.spellings("done complete completed")


def possible_roles(sheet: Sheet, profile: Profile) -> Iterator[tuple[Role, Codes]]:
    def is_empty(role: Role) -> bool:
        return role in sheet.shape.roles and not sheet.layout.has(role)

    name = profile.heading
    may_be_event = is_empty(Role.EVENT) and not sheet.layout.has(Role.FAILURES)
    as_event_only = may_be_event and not name.is_harmless and is_bare_flag(profile)
    is_amount = profile.holds_bare_numbers and (names_a_meter(name) or name.mentions(known.NOT_RUN))
    if is_amount and profile.holds_only_zeros:
        return
    if name.mentions(known.TRIES) and profile.codes == {"1"}:
        return
    if (is_empty(Role.RELEVANT) and not as_event_only) or name.suggests(Role.RELEVANT):
        yield from ((Role.RELEVANT, codes) for codes in _as_relevance(profile))
    if is_empty(Role.STRESS) and _could_be_stress(sheet, profile):
        yield Role.STRESS, {}
    if sheet.shape is Shape.RESULT and sheet.layout.has(Role.RESULT) and _holds_results(profile):
        yield Role.RESULT, {}
    if name.is_harmless:
        may_name = is_empty(Role.UNIT) and may_identify_hardware(name)
        if may_name and is_read_again(sheet, profile) and _could_be_names(sheet, profile):
            yield Role.UNIT, {}
        return
    if is_measurement(profile):
        return
    meter = sheet.layout.get(Role.METER)
    is_apart = (
        meter and profile.holds_numbers and is_no_reading_of(meter, profile, sheet.setup.unit)
    )
    if is_apart and name.exposure:
        return
    if may_be_event:
        yield from ((Role.EVENT, codes) for codes in _as_events(profile))
    if profile.holds_dates or profile.holds_day_numbers or _is_numbering(sheet, profile):
        yield from ((role, {}) for role in (Role.TIME, Role.RESTORED) if is_empty(role))
    if (
        profile.holds_clocks
        and len(sheet.layout.all(Role.TIME)) == 1
        and not profile.holds_bare_numbers
    ):
        yield Role.TIME, {}
    if profile.holds_dates:
        return
    is_label = _is_numbering(sheet, profile) or _is_label(profile)
    if (numbers := profile.whole_numbers) and not is_label and not names_a_meter(name):
        if is_empty(Role.COUNT) and could_be_counts(sheet, profile):
            yield Role.COUNT, {}
        if (
            (is_empty(Role.FAILURES) or _could_add_failures(sheet, profile))
            and min(numbers) <= 1 + 4 * (max(numbers) < 10)
            and max(numbers) <= _FEW_FAILURES
        ):
            yield Role.FAILURES, {}
    if is_empty(Role.UNIT) and _could_be_names(sheet, profile):
        yield Role.UNIT, {}
    if profile.holds_bare_numbers and not (is_label or is_apart):
        if sheet.shape is Shape.OUTAGES and is_empty(Role.RESTORED):
            yield Role.RESTORED, {}
        bounds = [Role.OPENING] if heads_first_meters(name) else [Role.OPENING, Role.LAST_GOOD]
        yield from ((role, {}) for role in bounds if is_empty(role))
        if sheet.shape in (Shape.DATED, Shape.OUTAGES) and not name.mentions(known.DOWNTIME):
            yield Role.METER, {}


def is_bare_flag(profile: Profile) -> bool:
    """Yes and no, under a heading that does not say that yes is a failure that counts."""
    is_flag = bool(profile.codes) and profile.codes <= known.FLAGS
    return is_flag and not profile.heading.suggests(Role.RELEVANT)


def _is_label(profile: Profile) -> bool:
    """Such as `Bay` or `Failure no`, whose numbers count nothing."""
    words = profile.heading.words
    return profile.heading.mentions(known.PLACES) or (
        len(words) > 1 and words[-1] in known.IDENTIFIERS
    )


def _holds_results(profile: Profile) -> bool:
    is_retest = profile.heading.mentions(known.NOTES, known.spellings("retest rework"))
    return len(profile.codes) > 1 and profile.codes <= set(known.RESULTS) and not is_retest


def _could_add_failures(sheet: Sheet, profile: Profile) -> bool:
    """Mostly 0, and not 0 where the log counts no failure, so that it is no part of that count."""
    pairs = zip(profile.column.cells, sheet[Role.FAILURES].cells, strict=True)
    nothing = ("", "0")
    return 0 in profile.whole_numbers and any(
        plain(own) not in nothing and plain(read) in nothing for own, read in pairs
    )


def _is_numbering(sheet: Sheet, profile: Profile) -> bool:
    """Whether it numbers the rows, in another order than the file's."""
    cells = profile.column.distinct
    if (
        len(cells) != len(sheet.rows)
        or len(cells) < 3
        or sheet.shape not in (Shape.RESULT, Shape.LIFE)
    ):
        return False
    return set(cells) == set(map(str, range(1, len(cells) + 1)))


def _as_relevance(profile: Profile) -> Iterator[Codes]:
    cells, codes, name = profile.column.distinct, profile.codes, profile.heading
    if not codes or (name.is_harmless and not name.mentions(known.NOTES)):
        return
    if all(map(relevance_of, codes)) and not (name.is_harmless and codes <= {"0", "1"}):
        if name.mentions(known.EXCLUDING):
            yield {
                cell: Meaning.NO if plain(cell) in known.TICKED else Meaning.YES for cell in cells
            }
        else:
            yield {"": Meaning.YES} if profile.has_blanks else {}
    elif name.suggests(Role.RELEVANT) and 1 < len(cells) <= MOST_EVENT_CODES:
        for one in filter(None, cells):
            yield {cell: Meaning.NO if cell == one else Meaning.YES for cell in cells}
    elif negated := {
        code
        for code in codes
        for no in known.NEGATIONS
        if code.removeprefix(no).strip() in codes - {code}
    }:
        # A stop that was planned is no failure.
        cleared = codes - negated if codes & _PLANNED else negated
        yield {cell: Meaning.NO if plain(cell) in cleared else Meaning.YES for cell in cells}


def is_workflow(codes: set[str]) -> bool:
    """A failure report is `Closed`, but a unit that is `Completed` has come through."""
    return codes <= known.WORKFLOW and not codes <= _COME_THROUGH


def _as_events(profile: Profile) -> Iterator[Codes]:
    """Any few codes could part failures from survivors. Survivors are mostly logged last."""
    cells, codes, rows = profile.column.distinct, profile.codes, profile.column.filled
    describes = profile.heading.name in ("failure", "fault") and not codes <= known.FLAGS
    if describes or is_workflow(codes) or profile.is_prose or profile.holds_dates:
        return
    if profile.holds_bare_numbers and not codes <= {"-1", "0", "1", "2"}:
        return
    are_few = len(cells) <= 2 or (len(cells) <= MOST_EVENT_CODES and len(rows) >= 2 * len(cells))
    all_work = codes <= known.FLAGS | known.MAYBE_WORKING and not codes <= known.TICKED
    all_work |= heading_fits_event(profile) and not codes & (known.TICKED | set(known.EVENTS))
    if (are_few or (codes and codes <= known.FLAGS)) and (len(cells) > 1 or all_work):
        sure = {cell: meaning for cell in cells if (meaning := known.sure_status(cell))}
        for working in dict.fromkeys([rows[-1], *cells]):
            yield dict.fromkeys(cells, Meaning.FAILURE) | {working: Meaning.READING} | sure


def could_be_counts(sheet: Sheet, profile: Profile) -> bool:
    numbers, units = profile.whole_numbers, sheet.setup.units
    if 0 in numbers or max(numbers) == 1:
        return False
    return sheet.shape is Shape.RESULT or units is None or max(numbers) <= 10 * units


def _could_be_names(sheet: Sheet, profile: Profile) -> bool:
    if profile.is_prose or profile.has_blanks or profile.heading.suggests(Role.LOT):
        return False
    if profile.codes and profile.codes <= known.FLAGS | known.WORKFLOW and profile.codes != {"1"}:
        return False
    if profile.holds_bare_numbers and not profile.whole_numbers:
        return False
    repeats = len(profile.column.distinct) < len(sheet.rows)
    if sheet.shape is not Shape.METER:
        return repeats
    return (repeats or sheet.setup.units == 1) and could_name_units(sheet, profile)


def _could_be_stress(sheet: Sheet, profile: Profile) -> bool:
    scale, name = sheet.setup.stress, profile.heading
    if scale is None or name.mentions(known.NOTES, known.AMBIENT):
        return False
    if profile.written and all(stress_within(at, scale.bench.unit) for at in profile.written):
        return True
    if not profile.holds_bare_numbers or name.mentions(known.LABELS - _STRESSED, known.EFFORT):
        return False
    if name.mentions(known.MEASUREMENTS) and (
        scale.bench.unit.offset or scale.bench.unit.text == "K"
    ):
        return False  # A temperature would have been read, so this measures something else.
    try:
        numbers = [abs(float(cell.replace(",", "."))) for cell in profile.written]
    except ValueError:
        return False
    return bool(numbers) and scale.bench.number / 2 <= max(numbers) <= 2 * scale.bench.number
