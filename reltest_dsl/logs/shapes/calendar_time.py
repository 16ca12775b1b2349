"""From time on the calendar to exposure, for the shapes that log only dates."""

import re
from datetime import datetime, timedelta, tzinfo
from fractions import Fraction

from reltest_dsl.core.diagnostics import quoted
from reltest_dsl.core.log_notes.history import HistoryRemark
from reltest_dsl.core.option_gaps import UNIT_GAP
from reltest_dsl.core.units import HOURS, Base, Unit, read_unit
from reltest_dsl.logs.columns.amounts import IN_HOURS, read_exposures
from reltest_dsl.logs.columns.dates import (
    HOUR,
    DateReader,
    Times,
    moments_as_text,
    read_moments,
    read_times,
    tick_of,
    times_of,
)
from reltest_dsl.logs.columns.entries import is_unbounded
from reltest_dsl.logs.columns.layout import Binding
from reltest_dsl.logs.columns.sheet import Sheet
from reltest_dsl.logs.columns.words import DOWNTIME
from reltest_dsl.logs.shapes.open_clock import OpenClock
from reltest_dsl.model import Role

_TIME_OF_DAY = re.compile(r"([01]?\d|2[0-3]):([0-5]\d)(?::([0-5]\d))?", re.ASCII)
_MINUTE = HOUR // 60


def gain_per_tick(sheet: Sheet) -> tuple[Unit, Fraction]:
    """The unit of exposure, and what one unit gains in base units in a tick while it is on test."""
    usage, clock, counted = sheet.setup.usage, sheet.options.clock, sheet.setup.unit or HOURS
    calendar, running = sheet.option("clock", "calendar"), sheet.option("clock", "running")
    trials = counted.base is Base.TRIAL
    if trials or (counted.base is not Base.TIME and (usage is None or clock == "running")):
        other = ", or `result`" if trials else f", or use {calendar} with a `usage` in the spec"
        message = f"dates alone do not count {counted.base}; log `meter` or `exposure`{other}"
        raise sheet.error(None, message)
    if usage is not None and clock is None:
        raise sheet.error(
            None,
            f"the spec has `usage = {usage}`; give {calendar} if it applies between each "
            f"start and stop, or {running} if units ran all that time",
        )
    unit = read_unit(counted.name)
    assert unit is not None
    hourly = usage.value * counted.scale if usage and clock == "calendar" else Fraction(1)
    return unit, hourly / HOUR


def clock_of(sheet: Sheet, zone: tzinfo | None) -> OpenClock:
    """The clock by which units gain exposure."""
    return OpenClock(None if sheet.options.clock == "running" else sheet.setup.open_days, zone)


def note_closed_days(sheet: Sheet, is_doubtful: bool) -> None:
    """For a log whose running spans some. Starts and stops may be meant as they stand."""
    if sheet.options.clock is None and is_doubtful:
        calendar, running = sheet.option("clock", "calendar"), sheet.option("clock", "running")
        raise sheet.error(
            None,
            f"the log has units running on the calendar's closed days; give {calendar} if they "
            f"stood still then, or {running} if they ran all that time",
        )
    sheet.notes.append(HistoryRemark.ONLY_OPEN_DAYS)


def rounding_of(ticks: list[int]) -> float:
    """Half of the finest step that the log's times take."""
    steps = (24 * HOUR, _MINUTE)
    return next((step for step in steps if not any(at % step for at in ticks[:2000])), 0) / 2


def holds_durations(binding: Binding) -> bool:
    has_unit = binding.unit or binding.heading.exposure
    return binding.profile.holds_numbers and bool(has_unit or not binding.profile.holds_day_numbers)


def _holds_clocks_alone(binding: Binding) -> bool:
    """Under `To`, `6:00` is in the morning, and under `Duration` it is six hours."""
    name, written = binding.heading, binding.profile.written
    is_span = binding.unit or name.exposure or name.mentions(DOWNTIME)
    return bool(written) and not is_span and all(map(_TIME_OF_DAY.fullmatch, written))


def _next_time_of_day(sheet: Sheet, index: int, cell: str, after: datetime) -> int:
    """On the clock of `after`, whatever its offset from UTC."""
    if not (clock := _TIME_OF_DAY.fullmatch(cell)):
        raise sheet.error(index, f"{quoted(cell)} is no time of day; write one such as `08:30`")
    hour, minute, second = map(int, clock.groups("0"))
    moment = after.replace(hour=hour, minute=minute, second=second, microsecond=0)
    return tick_of(moment + timedelta(days=moment < after))


def read_downtimes(sheet: Sheet) -> tuple[Times, dict[int, int]]:
    """Each row's time, and by index when its unit was back in service, where the log says."""
    bindings = sheet.layout.all(Role.RESTORED)
    if not bindings:
        return read_times(sheet), {}
    binding = bindings[0]
    cells = moments_as_text(sheet, bindings)
    given = [index for index, cell in enumerate(cells) if not is_unbounded(cell)]
    if len(bindings) == 1 and _holds_clocks_alone(binding):
        moments = read_moments(sheet)
        times = times_of(moments)
        ends = [_next_time_of_day(sheet, at, cells[at], moments[at]) for at in given]
    elif len(bindings) == 1 and holds_durations(binding):
        if not (binding.unit or binding.heading.exposure or all(":" in cells[at] for at in given)):
            mend = sheet.naming(Role.RESTORED, f"{binding.heading.text} ({UNIT_GAP})")
            raise sheet.error(None, f"{binding.name} has no unit; give it, as with {mend}")
        times = read_times(sheet)
        spans = read_exposures(
            sheet, binding, ["0" if is_unbounded(at) else at for at in cells], IN_HOURS
        )
        ends = [
            times.ticks[at] + round(Fraction(spans.numbers[at]) * spans.scale * HOUR)
            for at in given
        ]
    else:
        # Read as one column, the two settle the order of day and month for each other.
        rows = [*sheet.rows, *(sheet.rows[at] for at in given)]
        reader = DateReader(sheet, sheet[Role.TIME].name, rows, sheet.options.first)
        both = reader.read(
            [*moments_as_text(sheet, sheet.layout.all(Role.TIME)), *(cells[at] for at in given)]
        )
        sheet.notes.extend(reader.notes)
        times, ends = Times(both.ticks[: len(cells)], both.zone), both.ticks[len(cells) :]
    for index, end in zip(given, ends, strict=True):
        if end < times.ticks[index]:
            raise sheet.error(
                index, f"{binding.name} is before {sheet[Role.TIME].name}; mend one of the two"
            )
    return times, dict(zip(given, ends, strict=True))
