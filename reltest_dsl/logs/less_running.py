"""Unread columns and titles which suggest that units ran for only part of the counted time."""

import re
from collections.abc import Iterator

from reltest_dsl.core.diagnostics import quoted
from reltest_dsl.core.log_notes.columns import RanLess
from reltest_dsl.core.log_notes.file import DutyNamed, OpeningNamed
from reltest_dsl.core.units import Base
from reltest_dsl.logs import time_talk
from reltest_dsl.logs.columns import words as known
from reltest_dsl.logs.columns.content import Profile
from reltest_dsl.logs.columns.export_marks import folded
from reltest_dsl.logs.columns.fits import heads_first_meters, may_be_net
from reltest_dsl.logs.columns.headings import Heading, heading, names_a_meter
from reltest_dsl.logs.columns.sheet import Sheet
from reltest_dsl.logs.columns.side_times import sampled_numbers
from reltest_dsl.logs.columns.words import one_line, plain, spellings
from reltest_dsl.logs.formats.table import Aside
from reltest_dsl.logs.shapes.base import ShapedLog
from reltest_dsl.model import Content, Role

_ON_THE_CALENDAR = spellings(
    "calendar elapsed wall wallclock clock_hours clock_time kalender* verstrichen* calendaire* "
    "ecoule* calendario transcurrid* 経過 日历 chamber oven in_rig on_rig on_bench in_fixture "
    "kammer* prufkammer* etuve enceinte camara"
)
_RUNNING = spellings(
    "operating operation operational op run running runtime uptime powered power_on on_time "
    "on_hours hours_on energised energized active eti indicator hobbs hourmeter hour_meter "
    "betrieb* laufzeit laufstunden fonctionnement marche funcionamiento operacion funzionamento "
    "稼働時間 運転 运行"
)
_TIME_RUN = spellings(
    "uptime up_time on_time time_on runtime run_time running_time operating_time laufzeit"
)
_IDLE = known.STANDSTILL | spellings("downtime down_time idle standby off_hours hours_off")
_OF_SOMETHING_ELSE = known.PEOPLE | spellings(
    "officer pwm cpu gpu memory ram disk network fan heater"
)
_AVAILABLE = spellings(
    "availability verfugbarkeit disponibilite disponibilidad disponibilita 可用率"
)
_NUMBER = r"\d{1,4}(?:[.,]\d{1,20})?"
_SHARE = re.compile(rf"({_NUMBER}) ?(%?)")
_ON_AND_OFF = re.compile(
    rf"\b(?:on|ein|an)\b\W{{0,4}}(?:and )?(?=[\d.,]*[1-9]){_NUMBER} ?[a-z]{{0,7}} (?:off|aus)\b|"
    r"(?<![\d.,])(?:1?\d|2[0-3])(?:[.,]\d+)? ?(?:h|hrs?|hours|std)(?: ?/ ?| per | a | pro )"
    r"(?:d|day|tag|jour|dia|24 ?h?)\b"
)
_STATED = re.compile(rf"([^\d:=|;,]{{1,60}})[:=| ]*({_NUMBER}) ?(%?)(?![\d.,]*\d| ?[:/])")
_WANTED = spellings("required requirement target goal predicted specified field mission rated max")
_PER_DAY = re.compile(r"\b(?:h|hrs?|hours|std|stunden)(?: ?/ ?| per | a | pro )(?:d|day|tag)\b")
_NEARLY_ALL = 0.99
_MOST_TEXTS = 2_000
_LONGEST = 300


def signs_of_less_running(log: ShapedLog) -> Iterator[RanLess]:
    sheet, meter = log.sheet, _meter(log.sheet)
    on_the_calendar = meter is not None and _is_calendar_time(meter.heading)
    in_whole_days = meter is None or on_the_calendar or _is_in_days_or_more(meter.heading)
    for profile in sheet.layout.unknown if _may_count_idle_time(log) else ():
        if (
            _is_part_duty(profile.heading, profile.written)
            or (meter and on_the_calendar and _shows_less_than(meter, profile, sheet))
            or (in_whole_days and _holds_part_days(profile))
            or any(
                _counts_a_standstill(folded(text), on_the_calendar) for text in _remarks(profile)
            )
        ):
            yield RanLess(profile.heading.text, meter.heading.text if meter else None)


def duties_named(log: ShapedLog) -> Iterator[DutyNamed]:
    sheet, meter = log.sheet, _meter(log.sheet)
    # Under a role's own name stands what was run, and a title then only describes the test.
    if not _may_count_idle_time(log) or (meter and meter.heading.role):
        return
    on_the_calendar = meter is not None and _is_calendar_time(meter.heading)
    counted = meter.heading.text if meter else None
    for aside in (*sheet.table.asides, *sheet.beside_the_header):
        text = one_line(aside.text[:_LONGEST])
        if (
            _states_a_part_duty(text)
            or _states_on_and_off(text)
            or _counts_a_standstill(folded(text), on_the_calendar)
        ):
            yield DutyNamed(aside.place, text[:80], counted)
    for title, rows in sheet.table.other_sheets.items() if on_the_calendar else ():
        for row in rows[1:] if heading(title).mentions(_IDLE) else ():
            if re.search("[1-9]", text := one_line(Aside("", row).text)):
                yield DutyNamed(f"the sheet {quoted(title)}", text[:80], counted)


def openings_named(log: ShapedLog) -> Iterator[OpeningNamed]:
    sheet = log.sheet
    meter, event = sheet.layout.get(Role.METER), sheet.layout.get(Role.EVENT)
    if not meter or sheet.layout.has(Role.OPENING) or may_be_net(meter.heading, heading("")):
        return
    if event and event.profile.codes & known.STARTED:
        return
    remarks = (
        Aside(f"the column {quoted(profile.heading.text)}", [text])
        for profile in sheet.layout.unknown
        for text in _remarks(profile)
    )
    for aside in (*sheet.table.asides, *sheet.beside_the_header, *remarks):
        if time_talk.tells_of_an_opening(folded(aside.text)):
            yield OpeningNamed(aside.place, one_line(aside.text[:80]), meter.heading.text)


def _remarks(profile: Profile) -> list[str]:
    return profile.written[:_MOST_TEXTS] if profile.heading.mentions(known.NOTES) else []


def _counts_a_standstill(text: str, on_the_calendar: bool) -> bool:
    """Plain hours are taken to be net of it, as they are beside a column of downtimes."""
    is_in = on_the_calendar or time_talk.says_it_is_included(text)
    return is_in and time_talk.tells_of_a_standstill(text)


def _states_on_and_off(text: str) -> bool:
    is_other = heading(text).mentions(_OF_SOMETHING_ELSE, _WANTED)
    return time_talk.tells_of_on_and_off(folded(text)) and not is_other


def _is_in_days_or_more(name: Heading) -> bool:
    return name.exposure is not None and name.exposure.scale >= 24


def _holds_part_days(profile: Profile) -> bool:
    if not _PER_DAY.search(folded(profile.heading.text)) or profile.heading.mentions(_WANTED):
        return False
    hours = (found[1] for cell in profile.written if (found := _SHARE.fullmatch(cell)))
    return any(0 < float(at.replace(",", ".")) < 24 for at in hours)


def _states_a_part_duty(text: str) -> bool:
    """As `Duty cycle: 50 %` does. A bare whole number may be that of a profile or a step."""
    for found in () if "pwm" in text.casefold() else _STATED.finditer(text):
        name, rest = heading(found[1]), text[found.start(2) :]
        is_share = found[3] or "%" in found[1] or not found[2].isdigit()
        said = [found[2] + found[3]] if is_share else [rest] * (not rest.isdigit())
        if not name.mentions(_WANTED) and _is_part_duty(name, said):
            return True
    return False


def _meter(sheet: Sheet) -> Profile | None:
    main = sheet.main
    return main.profile if main and main.role.content is Content.EXPOSURE else None


def _may_count_idle_time(log: ShapedLog) -> bool:
    if log.unit.dimension.top not in (Base.TIME, Base.NUMBER):
        return False
    meter = _meter(log.sheet)
    return not (meter.heading.mentions(_RUNNING) if meter else _applies_a_usage(log.sheet))


def _is_calendar_time(name: Heading) -> bool:
    return name.mentions(_ON_THE_CALENDAR) and not name.mentions(_RUNNING)


def _applies_a_usage(sheet: Sheet) -> bool:
    return sheet.setup.usage is not None and sheet.options.clock == "calendar"


def _is_part_duty(name: Heading, cells: list[str]) -> bool:
    if name.mentions(_OF_SOMETHING_ELSE):
        return False
    shares = [found for cell in cells if (found := _SHARE.fullmatch(cell))]
    is_marked = "%" in name.text + name.bracket or any(found[2] for found in shares)
    if is_marked and name.mentions(_IDLE):
        return any(re.search("[1-9]", found[1]) for found in shares)
    if not (name.mentions(known.DUTY, _AVAILABLE) or (is_marked and name.mentions(_TIME_RUN))):
        return False
    if any(_ON_AND_OFF.search(plain(cell[:_LONGEST])) for cell in cells):
        return True
    numbers = [float(found[1].replace(",", ".")) for found in shares]
    whole = 100 if is_marked or max(numbers, default=0) > 1 else 1
    return bool(numbers) and max(numbers) <= 100 and min(numbers) < _NEARLY_ALL * whole


def _shows_less_than(meter: Profile, profile: Profile, sheet: Sheet) -> bool:
    name, unit = profile.heading, profile.heading.exposure
    if not profile.holds_numbers or (unit and unit.dimension.top is not Base.TIME):
        return False
    if name.mentions(_IDLE):
        return any(re.search("[1-9]", cell) for cell in profile.written)
    if not _heads_running_time(name):
        return False
    own, read = (sampled_numbers(each, sheet.setup.unit) for each in (profile, meter))
    if not (own and read):
        return profile.written != meter.written
    return any(own[at] < _NEARLY_ALL * read[at] for at in own.keys() & read.keys())


def _heads_running_time(name: Heading) -> bool:
    is_other = name.mentions(known.NOT_RUN, known.SIDE_TIMES, known.FAILED, known.EFFORT)
    is_bound = heads_first_meters(name) or name.suggests(Role.LAST_GOOD)
    if is_other or is_bound or name.suggests(Role.LIFE) or _is_calendar_time(name):
        return False
    if name.mentions(_RUNNING):
        return names_a_meter(name) or name.mentions(known.TIME_WORDS)
    return names_a_meter(name) and not name.is_harmless
