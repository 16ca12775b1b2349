"""When a log ends, on the test's calendar."""

from dataclasses import dataclass, replace
from datetime import date, tzinfo
from fractions import Fraction

from reltest_dsl.core.open_days import DAY, OpenDays
from reltest_dsl.logs.columns.dates import HOUR, Times, read_moment
from reltest_dsl.logs.columns.layout import Shape
from reltest_dsl.logs.columns.sheet import Sheet
from reltest_dsl.logs.history import History
from reltest_dsl.logs.shapes.date_order import certain_times
from reltest_dsl.logs.shapes.open_clock import midnight
from reltest_dsl.solver.limits import or_zero
from reltest_dsl.solver.regimes.bench import Bench
from reltest_dsl.solver.schedule.timetable import Timetable


@dataclass(frozen=True)
class Present:
    """Hours count from the first day of the timetable, whose runs count from now."""

    timetable: Timetable
    deadline: Fraction | None
    """The calendar's, or the end of `max_duration` if that comes first."""
    elapsed: Fraction
    """The run that the calendar has had room for so far."""
    text: str
    origin: int
    """The log's tick at hour 0."""
    idle_since: str | None = None
    """The log's last date, if it has no running from then to now."""

    def run_since(self, tick: int) -> Fraction:
        then = replace(self.timetable, since=Fraction(tick - self.origin, HOUR))
        return then.run_by(self.timetable.since)


def present_of(bench: Bench, sheet: Sheet, history: History | None, begun: bool) -> Present | None:
    """None if the spec gives no pace, or nothing says what day it is."""
    test, planned, days = bench.test, bench.timetable, bench.test.open_days
    if planned is None or bench.units is None:
        return None
    now, zone = _now(sheet, history, has_calendar=days is not None)
    opening = midnight(days.start, zone) if days else None
    if opening is not None and not begun:
        now = opening if now is None else max(now, opening)
    start = history.start if history and history.start is not None and begun else opening
    if now is None or start is None:
        return None
    first = date.fromisoformat(Times([], zone).show(min(start, now))[:10])
    days = replace(days, start=min(first, days.start)) if days else OpenDays(first)
    origin = midnight(days.start, zone)

    def hours(tick: int) -> Fraction:
        return Fraction(tick - origin, HOUR)

    constraints, allowed, ends = test.constraints, test.calendar.allowed_hours, []
    if opening is not None and allowed is not None:
        ends.append(hours(opening) + allowed)
    if constraints.max_duration:
        ends.append(hours(start) + constraints.max_duration.value)
    least = or_zero(constraints.min_duration)
    timetable = Timetable(planned.usage, days, least and hours(start) + least, hours(now))
    elapsed = planned.run_by(hours(now) - hours(start if opening is None else opening))
    text, idle = Times([], zone).show(now), _idle_since(sheet, history, now) if begun else None
    return Present(timetable, min(ends, default=None), elapsed, text, origin, idle)


def _idle_since(sheet: Sheet, history: History | None, now: int) -> str | None:
    runs_on = sheet.shape in (Shape.DATED, Shape.OUTAGES)
    if sheet.options.as_of is None or runs_on or not history:
        return None
    times = history.times or certain_times(sheet)
    if not times or not times.ticks or history.last_reading > history.logged:
        return None
    last = max(times.ticks)
    return times.show(last) if now > _done_by(sheet, last) else None


def _done_by(sheet: Sheet, tick: int) -> int:
    """The trials of a day are done only by its end."""
    is_day_of_trials = sheet.shape is Shape.RESULT and not tick % (DAY * HOUR)
    return tick + DAY * HOUR if is_day_of_trials else tick


def _now(
    sheet: Sheet, history: History | None, has_calendar: bool
) -> tuple[int | None, tzinfo | None]:
    times, as_of = history.times if history else None, sheet.options.as_of
    if times is None and has_calendar:
        times = certain_times(sheet)
    last, zone = (max(times.ticks, default=None), times.zone) if times else (None, None)
    if as_of is None:
        last = None if last is None else _done_by(sheet, last)
        # A last reading that the log does not hold was taken at some later moment.
        return None if history and history.last_reading > history.logged else last, zone
    now = read_moment(sheet, "as_of", as_of, zone)
    if last is not None and now < last:
        message = (
            f"{sheet.option('as_of')} is before the log's last row, of {times and times.show(last)}"
        )
        raise sheet.error(None, f"{message}; give a later one, or leave it out")
    return now, zone
