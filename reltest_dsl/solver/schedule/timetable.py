"""From a fleet's run to the calendar, and back."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from reltest_dsl.core.open_days import DAY, OpenDays
from reltest_dsl.model import Test
from reltest_dsl.solver.limits import or_zero
from reltest_dsl.solver.schedule.fleet import Cohort, Fleet
from reltest_dsl.stats.process import Floats

_NOISE = Fraction(1, 10**12)  # A lifted boundary holds its floor only as a float.
_FARTHEST_DAY = 2.0**52


@dataclass(frozen=True)
class Timetable:
    """Hours are calendar hours from the start of the test. A run counts from `since`."""

    usage: Fraction
    days: OpenDays | None
    """None if every day is open."""
    opens: Fraction = Fraction(0)
    """No test is accepted sooner."""
    since: Fraction = Fraction(0)

    def run_by(self, hours: Fraction) -> Fraction:
        return max(self._open_hours(hours) - self._open_since, Fraction(0)) * self.usage

    def hours(self, run: Fraction) -> Fraction:
        """When a test is accepted that needs this run. Where `min_duration` ends on a closed day,
        its exposure is there before it has passed."""
        open_hours = self._open_since + run / self.usage if self.since else run / self.usage
        if self.days is None:
            return open_hours
        if self.opens and abs(run - self.run_by(self.opens)) <= run * _NOISE:
            return max(self.opens, self.since)
        return max(self.days.calendar_hours(open_hours), self.since)

    def hours_each(self, runs: Floats) -> Floats:
        open_hours = float(self._open_since) + runs / float(self.usage)
        if (days := self.days) is None:
            return open_hours
        # Whatever ends at midnight must not slip past the closed days that follow.
        number = np.clip(np.ceil(open_hours / DAY * (1 - 1e-12)) - 1, 0, _FARTHEST_DAY)
        among_all = number + days.first_number
        begun = np.searchsorted(days.gaps.open_before, among_all, "right")
        weeks, place = np.divmod(among_all + np.take(days.gaps.skipped, begun), len(days.weekdays))
        day = 7 * weeks + np.take(days.weekdays, place.astype(int)) + 1 - days.start.toordinal()
        return np.asarray(np.maximum((day - number) * DAY + open_hours, float(self.since)))

    def is_open_for(self, run: Fraction | None) -> bool:
        """Whether no day is closed within a run, or with None ever."""
        if (days := self.days) is None:
            return True
        if run is None:
            return len(days.weekdays) == 7 and not days.closures()
        return days.nth(last := math.ceil(run / self.usage / DAY) - 1) == last

    def _open_hours(self, hours: Fraction) -> Fraction:
        return self.days.open_hours(hours) if self.days else hours

    @cached_property
    def _open_since(self) -> Fraction:
        return self._open_hours(self.since)


def timetable_of(test: Test) -> Timetable | None:
    """None if nothing says how fast the units gain exposure."""
    if test.usage is None:
        return None
    return Timetable(test.usage, test.open_days, or_zero(test.constraints.min_duration))


def fleet_of(test: Test, timetable: Timetable | None, units: int, whole: bool) -> Fleet:
    """The first `units` to arrive. Any that the calendar lacks are taken to come with the last."""
    limit, days = test.constraints.max_per_unit, test.open_days
    allowance = limit.value if limit else None
    arriving: dict[Fraction, int] = {}
    run, left = Fraction(0), units
    for day, count in test.calendar.arrivals or ():
        if days and timetable and left > 0:
            run = timetable.run_by(Fraction(max(days.hours_to(day), 0)))
            arriving[run] = arriving.get(run, 0) + min(count, left)
            left -= min(count, left)
    arriving[run] = arriving.get(run, 0) + left
    return Fleet(tuple(Cohort(run, count, allowance) for run, count in arriving.items()), whole)


def least_run(test: Test, units: int) -> Fraction:
    """What the last of so many units to arrive gains within `min_duration`."""
    if (timetable := timetable_of(test)) is None or not timetable.opens:
        return Fraction(0)
    wait = fleet_of(test, timetable, units, whole=False).last_arrival
    return max(timetable.run_by(timetable.opens) - wait, Fraction(0))
