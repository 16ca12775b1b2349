"""The one form that every shape of log takes: pooled exposure and failures, point by point."""

from bisect import bisect_left
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import compress, count
from typing import NamedTuple

from reltest_dsl.verdict.amounts import Amount
from reltest_dsl.verdict.dates import Times
from reltest_dsl.verdict.entries import Entries
from reltest_dsl.verdict.words import Event

NO_OWN_TRIAL = "this failure has no trial of its own; count the failed trial itself"


@dataclass
class Course:
    """A log's rows in the order in which they happened, each with the pooled total by then.

    In trials, a row's failures are the last trials of its total.
    """

    order: Sequence[int]
    totals: list[Amount]
    scale: Fraction
    """The bench exposure, in base units, of a total of 1."""
    times: Times | None = None
    """In the same order."""
    start: int | None = None
    running_units: int | None = None
    """How many units gain exposure at the end, if the log shows it."""
    owners: Sequence[Hashable] | None = None
    """For meters, the unit of each row, in the file's order."""


class Failure(NamedTuple):
    point: int
    exposure: float


@dataclass
class History:
    """Totals stay exact, and are rounded once, so a tie with a boundary is seen as one."""

    course: Course
    rows: list[int]
    failures: list[int]
    scale: Fraction
    """The plan's exposure for a total of 1."""
    whole: bool
    last_reading: float = 0.0

    def exposure(self, point: int) -> float:
        top, bottom = self.course.totals[point].as_integer_ratio()
        return top * self.scale.numerator / (bottom * self.scale.denominator)

    @property
    def logged(self) -> float:
        return self.exposure(-1) if self.rows else 0.0

    @property
    def total(self) -> float:
        return max(self.logged, self.last_reading)

    def each_failure(self) -> Iterator[Failure]:
        for point in compress(count(), self.failures):
            exposure = self.exposure(point)
            for before in reversed(range(self.failures[point])):
                yield Failure(point, exposure - before * self.whole)

    def point_reaching(self, exposure: float) -> int:
        """One past the last point, if only the last reading gets there."""
        return bisect_left(range(len(self.rows)), exposure, key=self.exposure)

    def tick_at(self, point: int, exposure: float) -> int | None:
        """When `exposure` was reached, on the way to this point."""
        if self.course.times is None or point >= len(self.rows):
            return None
        (early, low), (late, high) = self._span(point)
        return (
            round(early + (late - early) * (exposure - low) / (high - low)) if high > low else late
        )

    def exposure_at(self, tick: int) -> float | None:
        """None if the log ends sooner."""
        assert self.course.times is not None
        point = bisect_left(self.course.times.ticks, tick)
        if point == len(self.rows):
            return None
        (early, low), (late, high) = self._span(point)
        return high if tick >= late else low + (high - low) * (tick - early) / (late - early)

    def _span(self, point: int) -> tuple[tuple[int, float], tuple[int, float]]:
        """The moments on either side of a point, each with the exposure by its end."""
        assert self.course.times is not None and self.course.start is not None
        ticks = self.course.times.ticks
        before, last = (
            bisect_left(ticks, ticks[point]) - 1,
            bisect_left(ticks, ticks[point] + 1) - 1,
        )
        early = (ticks[before], self.exposure(before)) if before >= 0 else (self.course.start, 0.0)
        return early, (ticks[point], self.exposure(last))


def history_of(entries: Entries, course: Course, to_plan: Fraction, whole: bool) -> History:
    if whole:
        _check_one_failure_a_trial(entries, course)
        _drop_void_trials(entries, course)
    rows = [entries.log.rows[index] for index in course.order]
    failures = list(map(entries.failures, course.order))
    return History(course, rows, failures, course.scale * to_plan, whole)


def _check_one_failure_a_trial(entries: Entries, course: Course) -> None:
    last: Amount = 0
    for index, total in zip(course.order, course.totals, strict=True):
        if entries.events[index] is Event.FAILURE:
            if total - entries.counts[index] < last:
                raise entries.log.error(index, NO_OWN_TRIAL)
            last = total


def _drop_void_trials(entries: Entries, course: Course) -> None:
    if all(entries.relevant):
        return
    totals, void = course.totals, 0
    for point, index in enumerate(course.order):
        void += entries.counts[index] if entries.is_void(index) else 0
        totals[point] -= void
    # A reading taken at a void trial has counted it.
    for point in reversed(range(len(totals) - 1)):
        totals[point] = min(totals[point], totals[point + 1])
