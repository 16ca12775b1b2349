"""Unread columns which suggest that units ran for only part of the time that is counted."""

import re
from collections.abc import Iterator

from reltest_dsl.core.log_notes.columns import RanLess
from reltest_dsl.core.units import Base
from reltest_dsl.logs.columns import words as known
from reltest_dsl.logs.columns.content import Profile
from reltest_dsl.logs.columns.fits import heads_first_meters
from reltest_dsl.logs.columns.headings import Heading, names_a_meter
from reltest_dsl.logs.columns.sheet import Sheet
from reltest_dsl.logs.columns.side_times import sampled_numbers
from reltest_dsl.logs.columns.words import spellings
from reltest_dsl.logs.shapes.base import ShapedLog
from reltest_dsl.model import Content, Role

_ON_THE_CALENDAR = spellings(
    "calendar elapsed wall wallclock clock_hours clock_time kalender* verstrichen* calendaire* "
    "ecoule* calendario transcurrid* 経過 日历"
)
_RUNNING = spellings(
    "operating operation operational op run running runtime uptime powered power_on on_time "
    "on_hours hours_on energised energized active eti indicator hobbs hourmeter hour_meter "
    "betrieb* laufzeit laufstunden fonctionnement marche funcionamiento operacion funzionamento "
    "稼働時間 運転 运行"
)
_IDLE = known.STANDSTILL | spellings("downtime down_time idle standby off_hours hours_off")
_OF_SOMETHING_ELSE = known.PEOPLE | spellings(
    "officer pwm cpu gpu memory ram disk network fan heater"
)
_SHARE = re.compile(r"(\d{1,3}(?:[.,]\d{1,20})?) ?(%?)")
_NEARLY_ALL = 0.99


def signs_of_less_running(log: ShapedLog) -> Iterator[RanLess]:
    sheet = log.sheet
    if log.unit.dimension.top not in (Base.TIME, Base.NUMBER):
        return
    main = sheet.main
    meter = main.profile if main and main.role.content is Content.EXPOSURE else None
    if meter.heading.mentions(_RUNNING) if meter else _applies_a_usage(sheet):
        return
    for profile in sheet.layout.unknown:
        if _is_part_duty(profile) or (
            meter and _is_calendar_time(meter.heading) and _shows_less_than(meter, profile, sheet)
        ):
            yield RanLess(profile.heading.text, meter.heading.text if meter else None)


def _is_calendar_time(name: Heading) -> bool:
    return name.mentions(_ON_THE_CALENDAR) and not name.mentions(_RUNNING)


def _applies_a_usage(sheet: Sheet) -> bool:
    return sheet.setup.usage is not None and sheet.options.clock == "calendar"


def _is_part_duty(profile: Profile) -> bool:
    name = profile.heading
    if not name.mentions(known.DUTY) or name.mentions(_OF_SOMETHING_ELSE):
        return False
    shares = [found for cell in profile.written if (found := _SHARE.fullmatch(cell))]
    numbers = [float(found[1].replace(",", ".")) for found in shares]
    is_marked = "%" in name.text + name.bracket or any(found[2] for found in shares)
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
