"""What a log shows at each of a plan's readings. Positions are nominal exposures, in use terms."""

import math
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, partial
from itertools import compress, count, pairwise
from typing import NamedTuple

from reltest_dsl.core.log_notes import Note
from reltest_dsl.core.log_notes.verdict import LateReading, VerdictRemark
from reltest_dsl.logs.history import NO_ROW, History
from reltest_dsl.stats.readings.laws import ReadLaw, Removed
from reltest_dsl.verdict.crossing import TIE

_MOST_ROUNDED = 0.01
_ON_TIME, _LATEST = 0.01, 0.1
"""As shares of an interval: a reading so late is not worth a word, and no longer that reading."""


class Found(NamedTuple):
    reading: int
    row: int
    failures: int


class ReadingFinder:
    """Places a log's positions among the readings, which a lab takes a little late at times."""

    def __init__(
        self, law: ReadLaw, rounding: float, working: Iterable[float], grace: float = 0.0
    ) -> None:
        """`working` are where units were seen to work. A failure up to `grace` of an interval
        after a reading is taken as found by it."""
        self.readings, self.whole, self.grace = law.readings, law.whole, grace
        first = self.readings.between(0, len(self.readings.listed) or 1).tolist()
        shortest = min(late - early for early, late in pairwise(first))
        self.slack = min(rounding, _MOST_ROUNDED * shortest)
        self.reached, self.finding = cache(self._reached), cache(self._finding)
        self.late: dict[int, float] = {}
        on_time = set()
        for position in () if self.whole else set(working):
            if self.is_on_a_reading(position):
                on_time.add(self.reached(position))
            elif (number := self.reached(position)) and self._delay(number, position) <= _LATEST:
                self.late[number] = max(self.late.get(number, 0.0), position)
        self.late = {number: at for number, at in self.late.items() if number not in on_time}

    def _margin(self, position: float) -> float:
        return 0.0 if self.whole else self.slack + TIE * position

    def _delay(self, number: int, position: float) -> float:
        readings = self.readings
        end = min(number + 1, readings.count)
        return (position - readings.at(number)) / (readings.at(end) - readings.at(end - 1))

    def _reached(self, position: float) -> int:
        return self.readings.last_by(position + self._margin(position))

    def is_on_a_reading(self, position: float) -> bool:
        number = self.reached(position)
        return number > 0 and position - self.readings.at(number) <= self._margin(position)

    def _finding(self, position: float) -> int:
        """The reading that finds a failure which is logged here."""
        number = self.reached(position)
        if number and (
            self.is_on_a_reading(position)
            or position <= self.late.get(number, 0.0)
            or self._delay(number, position) <= self.grace
        ):
            return number
        return number + 1

    def found_instead(
        self, positions: Sequence[float], rows: Sequence[int], failures: Sequence[int], reading: int
    ) -> list[int]:
        """If no row shows a reading, the failures of the log's next look at the units."""
        later = [at for at in positions[: len(rows)] if self.reached(at) >= reading]
        if not later or self.finding(first := min(later)) == reading:
            return []
        there = [at for at in range(len(rows)) if positions[at] == first]
        # A lone failure with a meter of its own was timed, and not found by a look.
        is_timed = len(there) == 1 == failures[there[0]] and not self.is_on_a_reading(first)
        return [] if is_timed else [rows[at] for at in there if failures[at]]

    def notes(self, failed_at: Iterable[float]) -> Iterator[Note]:
        late = (at for at in sorted(self.late.items()) if self._delay(*at) > _ON_TIME)
        for number, position in late:
            yield LateReading(number, self.readings.at(number), position)
            break
        if not self.whole and any(self.finding(at) > self.reached(at) for at in failed_at):
            yield VerdictRemark.FOUND_AT_THE_NEXT_READING


@dataclass(frozen=True)
class Looks:
    found: Sequence[Found]
    """The failures that count, in the order of the readings."""
    taken: int
    """The last reading of which the log shows anything."""
    progress: float
    """How far the test has come."""
    credited: Callable[[int], float]
    """A reading's own exposure if the log shows every unit at it, and otherwise less."""
    rows: Sequence[tuple[int, int]]
    """Each row's reading, and its number in the file, in order."""
    notes: Sequence[Note] = field(default=())
    missing: Callable[[int], int] = lambda _: 0
    """How many units the log does not show at a reading."""
    shown_by: Callable[[int], int] = lambda reading: reading
    """The reading by whose rows the log has shown that every unit came as far as this one."""
    by_totals: bool = False
    """Whether failures were placed by the exposure of all units, and not by their own meters."""
    found_instead: Callable[[int], list[int]] = lambda _: []
    """The rows of failures that a reading may have missed, since the log does not show it."""

    def settling(self, reading: int) -> tuple[int | None, int]:
        """The last row of a reading, or else the first after it, and how many rows follow."""
        point = bisect_right(self.rows, reading, key=lambda row: row[0])
        if point < len(self.rows) and (not point or self.rows[point - 1][0] < reading):
            point += 1
        earlier = {row for _, row in self.rows[:point]}
        later = {row for _, row in self.rows[point:]} - earlier - {NO_ROW}
        return (self.rows[point - 1][1] or None) if point else None, len(later)


class Pace:
    """From the exposure that was really run to the nominal one, as failed units leave."""

    def __init__(self, law: ReadLaw) -> None:
        self.readings = law.readings
        self.units = law.units if isinstance(law, Removed) else math.inf
        self.runs, self.nominals, self.shares = [0.0], [0.0], [1.0]

    def remove(self, reading: int, failures: int) -> None:
        """In the order of the readings."""
        if self.units < math.inf and reading <= self.readings.count:
            self.runs.append(self.as_run(self.readings.at(reading)))
            self.nominals.append(self.readings.at(reading))
            self.shares.append(max(self.shares[-1] - failures / self.units, 0.0))

    def as_run(self, nominal: float) -> float:
        at = bisect_right(self.nominals, nominal) - 1
        return self.runs[at] + (nominal - self.nominals[at]) * self.shares[at]

    def nominal(self, run: float) -> float:
        at = bisect_right(self.runs, run) - 1
        gain = (run - self.runs[at]) / self.shares[at] if self.shares[at] > 1e-13 else 0.0
        return self.nominals[at] + gain


def pace_of(law: ReadLaw, found: Iterable[Found]) -> Pace:
    pace = Pace(law)
    for each in found:
        pace.remove(each.reading, each.failures)
    return pace


def in_trials(law: ReadLaw, history: History) -> Looks:
    readings, found = law.readings, list[Found]()
    for point in compress(count(), history.failures):
        last, left = history.exposure(point), history.failures[point]
        while left:  # A row's failures come last in it, and may reach back into an earlier batch.
            number = readings.first_from(last - left + 1)
            end = min(readings.at(number), last) if number <= readings.count else last
            found.append(Found(number, history.rows[point], int(end - last + left)))
            left = int(last - end)
    numbers = map(cache(readings.first_from), map(history.exposure, range(len(history.rows))))
    rows = list(zip(numbers, history.rows, strict=True))
    return Looks(found, readings.last_by(history.total), history.total, readings.at, rows)


def in_totals(law: ReadLaw, history: History, since: Sequence[int], grace: float) -> Looks:
    """From the pooled exposure. The failures of the rows in `since` stand where their unit was last
    seen working, so only a later reading can have found them."""
    rounding = history.rounding * float(history.scale)
    totals = [*map(history.exposure, range(len(history.rows))), history.total]
    plain, pace, after = ReadingFinder(law, rounding, (), grace), Pace(law), set(since)

    def finding(finder: ReadingFinder, point: int, position: float) -> int:
        is_after = history.rows[point] in after
        return finder.reached(position) + 1 if is_after else finder.finding(position)

    positions = []
    for point, total in enumerate(totals):
        positions.append(pace.nominal(total))
        if point < len(history.rows) and history.failures[point]:
            pace.remove(finding(plain, point, positions[-1]), history.failures[point])
    notes: list[Note] = []
    if not all(map(plain.is_on_a_reading, positions)) and all(map(plain.is_on_a_reading, totals)):
        positions, notes = totals, [VerdictRemark.NOMINAL_TOTALS]
    failed = list(compress(count(), history.failures))
    working = (at for at, held in zip(positions, history.failures, strict=False) if not held)
    finder = ReadingFinder(law, rounding, working, grace)
    found = sorted(
        Found(finding(finder, at, positions[at]), history.rows[at], history.failures[at])
        for at in failed
    )
    notes += finder.notes(positions[at] for at in failed)
    rows = list(zip(map(finder.finding, positions), history.rows, strict=False))
    taken = finder.reached(positions[-1])
    instead = partial(finder.found_instead, positions, history.rows, history.failures)
    looks = Looks(found, taken, positions[-1], law.readings.at, rows, notes, by_totals=True)
    return replace(looks, found_instead=instead)
