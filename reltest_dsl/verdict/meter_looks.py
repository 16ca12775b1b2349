"""What a log of each unit's own meter shows at each reading."""

import math
from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple

from reltest_dsl.core.log_notes.history import RowsFault, SuspectRows
from reltest_dsl.logs.history import Outlook
from reltest_dsl.logs.shapes.meters import MeterLog
from reltest_dsl.stats.readings.laws import Inspected, Removed, WearingOut
from reltest_dsl.verdict.looks import Found, Looks, ReadingFinder, pace_of


class _Stay(NamedTuple):
    """Like units: the last reading at which they count, and how far they ran."""

    until: float
    position: float


class MeterLooks:
    def __init__(self, law: Inspected, log: MeterLog, per_meter: float, grace: float) -> None:
        """`per_meter` is the nominal exposure for 1 on the log's meters."""
        self.law, self.log, self.per_meter, meters = law, log, per_meter, log.meters
        self.by_unit: dict[Hashable, list[int]] = {}
        for index in sorted(meters.order, key=meters.readings.__getitem__):
            self.by_unit.setdefault(meters.owners[index], []).append(index)
        self.positions = [float(reading) * per_meter for reading in meters.readings]
        rounding = log.rounding * per_meter
        self._make_up_for_stops(ReadingFinder(law, rounding, ()))
        pairs = zip(self.positions, meters.failures, strict=True)
        self.finder = ReadingFinder(law, rounding, (at for at, held in pairs if not held), grace)

    def _make_up_for_stops(self, finder: ReadingFinder) -> None:
        """A unit's own meter may stand still from its failure to the reading that finds it. That is
        taken to be so if it puts the unit's last row on a reading."""
        readings, failures = self.law.readings, self.log.meters.failures
        for indices in self.by_unit.values():
            if finder.is_on_a_reading(self.positions[indices[-1]]):
                continue
            lost, moved = 0.0, []
            for index in indices:
                moved.append(position := self.positions[index] + lost)
                if failures[index] and finder.finding(position) <= readings.count:
                    lost += readings.at(finder.finding(position)) - position
            if finder.is_on_a_reading(moved[-1]):
                for index, position in zip(indices, moved, strict=True):
                    self.positions[index] = position

    @property
    def _at_the_top(self) -> int:
        """The units that have reached the last reading which any has."""
        ends = Counter[int]()
        for owner, indices in self.by_unit.items():
            ends[self.finder.reached(self.positions[indices[-1]])] += self.log.meters.sizes[owner]
        return ends[max(ends)]

    @property
    def has_spares_from_zero(self) -> bool:
        """Whether spares have meters of their own, and not that of the whole bench."""
        return sum(self.log.meters.sizes.values()) > self.law.units > self._at_the_top

    def _found(self, outlook: Outlook) -> dict[int, Found]:
        meters, finder, cleared = self.log.meters, self.finder, self.log.cleared(outlook)
        found = {}
        for indices in self.by_unit.values():
            counted = [
                at for at in indices if meters.failures[at] and meters.rows[at] not in cleared
            ]
            for index in counted[:1] if isinstance(self.law, WearingOut) else counted:
                number = finder.finding(self.positions[index])
                if outlook.early and index in meters.last_good:
                    unseen = float(meters.readings[index] - meters.last_good[index])
                    since = self.positions[index] - unseen * self.per_meter
                    number = min(number, finder.reached(since) + 1)
                found[index] = Found(number, meters.rows[index], meters.failures[index])
        return found

    def _stays(self, found: dict[int, Found]) -> Counter[_Stay]:
        meters, stays = self.log.meters, Counter[_Stay]()
        for owner, indices in self.by_unit.items():
            position = self.positions[indices[-1]]
            failed = [at for at in indices if meters.failures[at]]
            until: float = max(
                [
                    self.finder.reached(position),
                    *(self.finder.finding(self.positions[at]) for at in failed),
                ]
            )
            if isinstance(self.law, Removed) and any(at in found for at in failed):
                until = math.inf  # The nominal exposure goes on counting a unit that is removed.
            stays[_Stay(until, position)] += meters.sizes[owner]
        return stays

    def looks(self, outlook: Outlook, last_total: float) -> Looks:
        """`last_total` is a pooled exposure that the user vouches for, beyond the log's rows."""
        law, finder, by_index = self.law, self.finder, self._found(outlook)
        found, stays = sorted(by_index.values()), self._stays(by_index)
        vouched = pace_of(law, found).nominal(last_total)
        furthest = sorted(stays, reverse=True)

        @cache
        def missing(reading: int) -> int:
            shown = sum(units for stay, units in stays.items() if stay.until >= reading)
            return 0 if reading <= finder.reached(vouched) else max(law.units - shown, 0)

        def worth(position: float, short: Sequence[_Stay], lacking: int) -> float:
            """The exposure of the plan's units, if so many have not come as far as `position`."""
            total = (law.units - lacking) * position
            for stay in short:
                units = min(stays[stay], lacking)
                total, lacking = total + units * min(stay.position, position), lacking - units
            return max(total / law.units, min(vouched, position))

        def credited(reading: int) -> float:
            exposure, lacking = law.readings.at(reading), missing(reading)
            if lacking and isinstance(law, WearingOut):
                return 0.0  # Under wear-out, no unit can make up for another.
            short = [stay for stay in furthest if stay.until < reading] if lacking else []
            return (
                min(worth(exposure, short, lacking), math.nextafter(exposure, 0))
                if lacking
                else exposure
            )

        top = max([vouched, *self.positions])
        taken = finder.reached(top)
        if found and found[-1].reading > taken and not missing(found[-1].reading):
            taken = min(found[-1].reading, law.readings.count)  # No unit is left to be read.
        top = max(top, law.readings.at(taken))
        behind = [stay for stay in furthest if stay.until < math.inf]
        gone = sum(units for stay, units in stays.items() if stay.until == math.inf)
        progress = worth(top, behind, max(law.units - gone, 0))
        if not missing(taken):
            progress = max(progress, law.readings.at(taken))
        notes = list(finder.notes(self.positions[index] for index in by_index))
        if repeats := self._repeats(by_index):
            notes.append(SuspectRows(RowsFault.TWICE_BETWEEN_READINGS, repeats))
        meters = self.log.meters
        instead = partial(finder.found_instead, self.positions, meters.rows, meters.failures)
        looks = Looks(
            found, taken, progress, credited, self._rows(), notes, missing, self._shown_by
        )
        return replace(looks, found_instead=instead)

    def _repeats(self, found: dict[int, Found]) -> list[int]:
        """The rows at which a unit has more than one failure for one reading."""
        meters, seen, rows = self.log.meters, Counter[tuple[Hashable, int]](), []
        for index, each in found.items():
            seen[key := (meters.owners[index], each.reading)] += each.failures
            if seen[key] > meters.counts[index]:
                rows.append(each.row)
        return sorted(rows)

    def _shown_by(self, reading: int) -> int:
        units = ([self.positions[at] for at in indices] for indices in self.by_unit.values())
        firsts = (
            next((at for at in each if self.finder.reached(at) >= reading), 0) for each in units
        )
        return max(reading, *map(self.finder.finding, firsts))

    def _rows(self) -> list[tuple[int, int]]:
        return sorted(
            zip(map(self.finder.finding, self.positions), self.log.meters.rows, strict=True)
        )

    def with_spares(self, outlook: Outlook, total: float, latest: bool) -> Looks:
        """With no dates, a spare's failure may have come later than its own meter says."""
        found, taken = sorted(self._found(outlook).values()), self.finder.reached(total)
        failures = sum(self.log.meters.failures)
        on_spares = max(failures - (self.law.units - self._first_units_left(taken)), 0)
        if latest and on_spares:
            each = [at._replace(failures=1) for at in found for _ in range(at.failures)]
            last = self.finder.finding(total)
            numbers = [*(at.reading for at in each), *[last] * on_spares][on_spares:]
            found = [at._replace(reading=n) for at, n in zip(each, numbers, strict=True)]
        return Looks(found, taken, total, self.law.readings.at, self._rows())

    def _first_units_left(self, taken: int) -> int:
        """Those that ran from the start to the last reading, and never failed."""
        meters = self.log.meters
        return sum(
            meters.sizes[owner]
            for owner, indices in self.by_unit.items()
            if self.finder.reached(self.positions[indices[-1]]) >= taken
            and not any(meters.failures[index] for index in indices)
        )
