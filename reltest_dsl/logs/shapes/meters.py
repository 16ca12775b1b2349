"""The `meter` shape: units side by side, each with its own meter."""

from collections import Counter
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from itertools import compress, count

from reltest_dsl.core.log_notes.history import (
    Assumption,
    HistoryRemark,
    RowsFault,
    SuspectRows,
    TooManyUnits,
    UnitsShown,
)
from reltest_dsl.core.numbers import to_decimal
from reltest_dsl.core.units import Base
from reltest_dsl.core.vocabulary import OnFailure
from reltest_dsl.logs.columns import words as known
from reltest_dsl.logs.columns.amounts import Exact
from reltest_dsl.logs.columns.dates import Times
from reltest_dsl.logs.columns.entries import Entries
from reltest_dsl.logs.columns.layout import Source
from reltest_dsl.logs.columns.sheet import Sheet
from reltest_dsl.logs.columns.stresses import read_weights
from reltest_dsl.logs.history import History, Outlook
from reltest_dsl.logs.shapes import meter_dates, meter_doubts, read_points
from reltest_dsl.logs.shapes.base import Rival, ShapedLog, UnitTotal
from reltest_dsl.logs.shapes.meter_rows import MeterRows, check_sizes, openings_of, owners_of
from reltest_dsl.logs.shapes.pooling import pooled
from reltest_dsl.logs.shapes.readings import read_readings
from reltest_dsl.logs.shapes.unit_rules import check_unit_rules
from reltest_dsl.logs.unit_runs import UnitRun, UnitRuns, on_the_bench
from reltest_dsl.model import Meaning, Role


@dataclass(frozen=True, slots=True)
class Lifetime:
    """Like units, at their first failure that counts, or else at their highest reading."""

    age: Fraction
    """In base units at the spec's `bench`."""
    count: int
    failed: bool
    void: bool
    """Whether the units' last row is a failure that does not count."""
    row: int
    seen_working: bool
    """Whether `age` is only the last good reading before the failure."""


class MeterLog(ShapedLog):
    def __init__(self, sheet: Sheet, entries: Entries) -> None:
        super().__init__(sheet, entries)
        read = read_readings(sheet, entries, Role.METER)
        self.unit, self.scale, self.rounding = read.unit, read.scale, read.rounding
        owners = owners_of(sheet, entries, read.values)
        self.openings = openings_of(sheet, entries, read, owners)
        readings, self.last_good = read.values, read.last_good
        if any(self.openings.values()):
            self._refuse_used_units()
            opened = [self.openings.get(owner, 0) for owner in owners]
            readings = [value - at for value, at in zip(readings, opened, strict=True)]
            self.last_good = {index: good - opened[index] for index, good in self.last_good.items()}
        weights = read_weights(sheet, entries.events)
        self.written = MeterRows(
            sheet.rows, readings, owners, entries.counts, entries.failures, weights
        )
        self.groups: list[read_points.Group] = []
        self.times: Times | None = None
        self.dates: list[int] | None = None
        self.meters = (
            self._grouped() if read_points.is_grouped(sheet, self.written) else self._by_unit()
        )
        self.interval_rows = sorted({self.meters.rows[index] for index in self.meters.last_good})
        in_hours = self.scale if self.unit.dimension.top is Base.TIME else None
        self.start = meter_dates.check_against_dates(
            sheet, self.meters, in_hours if self.times else None
        )
        self._remark()

    def _refuse_used_units(self) -> None:
        if self.sheet.setup.wears:
            message = "meters that open above 0 are of units already aged, which a test of wear-out"
            raise self.sheet.error(None, f"{message} cannot judge; log new units only")

    def _by_unit(self) -> MeterRows:
        sheet, meters = self.sheet, self.written
        check_sizes(sheet, meters.owners, meters.counts)
        if not sheet.setup.units_are_trials:
            meters, self.times, self.dates = meter_dates.with_dates(sheet, meters)
        return meters.bounded(self.last_good, self.whole)

    def _grouped(self, apart: bool = False) -> MeterRows:
        apart |= self.sheet.layout.has(Role.EVENT)
        read_points.refuse_blank_lots(self.sheet)
        keys = self.sheet.rows if apart else read_points.group_keys(self.sheet, self.written)
        groups = read_points.groups_of(self.written, keys)
        if not apart and any(len(looks) > 1 for looks in groups):
            self.groups = groups
            self.sheet.notes.append(HistoryRemark.READ_POINTS)
        meters, last_good = read_points.as_units(self.sheet, self.written, groups, self.last_good)
        return meters.bounded(last_good, self.whole)

    def _remark(self) -> None:
        sheet, setup, meters = self.sheet, self.sheet.setup, self.meters
        found = sum(meters.sizes.values())
        spares = sum(meters.failures) if setup.on_failure is OnFailure.REPLACE else 0
        if setup.units and found > setup.units + spares and not setup.units_are_trials:
            counts = sheet.layout.get(Role.COUNT)
            named, under = sheet.layout.has(Role.UNIT), counts.heading.text if counts else None
            sheet.notes.append(TooManyUnits(found, setup.units, named, under))
        elif found:
            sheet.notes.append(UnitsShown(found, setup.units))
        if setup.units_are_trials:
            return
        self._warn_of_repeats()
        ages = (
            (meters.rows[at], meters.owners[at], meters.readings[at], meters.failures[at])
            for at in meters.order
        )
        check_unit_rules(sheet, self.cleared(self.worst), ages, self.scale)

    def _warn_of_repeats(self) -> None:
        """Two repairs at one visit are usual, but two failures at one reading are not."""
        meters, event = self.meters, self.sheet.layout.get(Role.EVENT)
        if event and event.profile.codes & {"replacement", "repair", "action"}:
            return
        seen, repeats = set(), []
        for index in compress(count(), meters.failures):
            failure = (meters.owners[index], meters.readings[index])
            if failure in seen:
                repeats.append(meters.rows[index])
            seen.add(failure)
        if repeats:
            self.sheet.notes.append(SuspectRows(RowsFault.REPEATED_FAILURE, repeats))

    def _under(self, outlook: Outlook) -> MeterRows:
        return self.meters.earliest() if outlook.early else self.meters

    def with_every_failure(self, outlook: Outlook) -> History:
        meters, gone = self._under(outlook), self._gone(outlook)
        history = replace(
            self._pooled(meters),
            running_units=sum(size for owner, size in meters.sizes.items() if owner not in gone),
        )
        if meters.ticks is None:
            return history
        history = replace(history, unread_at=partial(meter_dates.unread_at, meters, gone))
        if self.times is None or self.start is None:
            return history
        ticks = list(map(meters.ticks.__getitem__, meters.order))
        return replace(
            history, times=Times(ticks, self.times.zone), start=min(self.start, ticks[0])
        )

    def _pooled(self, meters: MeterRows) -> History:
        order, weights, unweighted = meters.order, meters.weights, None
        if weights and self.written.weights:
            unweighted = pooled(meters, [int(bool(weight)) for weight in weights], self.whole)
        return History(
            list(map(meters.rows.__getitem__, order)),
            pooled(meters, weights, self.whole),
            list(map(meters.failures.__getitem__, order)),
            self.scale,
            self.whole,
            self.rounding * sum(meters.sizes.values()),
            unweighted=unweighted,
        )

    def _gone(self, outlook: Outlook) -> set[Hashable]:
        """The units that have failed, are not repaired, and have gained nothing since."""
        meters, cleared = self.meters, self.cleared(outlook)
        if self.sheet.setup.on_failure is OnFailure.REPAIR:
            return set()
        highest = {meters.owners[index]: meters.readings[index] for index in meters.order}
        return {
            meters.owners[index]
            for index in compress(count(), meters.failures)
            if meters.rows[index] not in cleared
            and meters.readings[index] == highest[meters.owners[index]]
        }

    def _ages(self, meters: MeterRows, weighted: bool) -> Iterator[tuple[int, Exact]]:
        """Each index in order, with its unit's running by then."""
        ages: dict[Hashable, Exact] = {}
        for index, earlier in meters.with_earlier_rows():
            gain = meters.readings[index] - (0 if earlier is None else meters.readings[earlier])
            weight = meters.weights[index] if meters.weights else 1
            owner = meters.owners[index]
            ages[owner] = ages.get(owner, 0) + gain * (weight if weighted else bool(weight))
            yield index, ages[owner]

    def suspended(self, ends: Mapping[int, Exact | Fraction]) -> set[int]:
        """Of these last rows of units that work, each with its meter, those that have left the
        test. Where all are logged as suspended, the furthest are taken to be still on it."""
        event = self.sheet.layout.get(Role.EVENT)
        said = zip(self.sheet.rows, event.cells, self.entries.events, strict=True) if event else ()
        leaving = {
            row
            for row, cell, meaning in said
            if row in ends and meaning is not Meaning.START
            if meaning is not Meaning.READING or known.plain(cell) in known.LAST_WORDS
        }
        furthest = max(ends.values(), default=0) if len(leaving) == len(ends) else None
        return {row for row in leaving if ends[row] != furthest}

    def lifetimes(self, outlook: Outlook, instead: MeterRows | None = None) -> list[Lifetime]:
        """By rising age. `instead` is another reading of the same rows."""
        meters, cleared = instead or self._under(outlook), self.cleared(outlook)
        found: dict[Hashable, Lifetime] = {}
        for index, age in self._ages(meters, weighted=True):
            earlier, row = found.get(meters.owners[index]), meters.rows[index]
            if earlier is None or not earlier.failed:
                held = bool(meters.failures[index])
                void = row in cleared and (held or index >= len(self.meters.rows))
                moved = outlook.early and index in self.meters.last_good
                found[meters.owners[index]] = Lifetime(
                    Fraction(age) * self.scale,
                    meters.counts[index],
                    held and not void,
                    void,
                    row,
                    moved,
                )
        return sorted(found.values(), key=lambda each: each.age)

    def unit_totals(self, outlook: Outlook) -> list[UnitTotal]:
        binding = self.sheet.layout.get(Role.UNIT)
        if binding is None or self.meters.owners is not self.written.owners:
            return []
        meters, cleared = self._under(outlook), self.cleared(outlook)
        ages = {meters.owners[index]: age for index, age in self._ages(meters, weighted=False)}
        failures: Counter[Hashable] = Counter()
        names: dict[Hashable, str] = {}
        for owner, name, row, held in zip(
            meters.owners, binding.cells, meters.rows, meters.failures, strict=False
        ):
            names.setdefault(owner, name)
            failures[owner] += 0 if row in cleared else held
        return [
            UnitTotal(name, size, Fraction(ages[owner]) * size * self.scale, failures[owner])
            for owner, name in names.items()
            for size in [meters.sizes[owner]]
        ]

    def unit_runs(self, outlook: Outlook) -> UnitRuns:
        meters, cleared = self._under(outlook), self.cleared(outlook)
        binding, ticks = self.sheet.layout.get(Role.UNIT), meters.ticks
        names = dict(zip(self.sheet.rows, binding.cells, strict=True)) if binding else {}
        moments = {tick: at for at, tick in enumerate(sorted(set(ticks or ())), 1)}
        runs: dict[Hashable, UnitRun] = {}
        clocks: list[float] = []
        last: dict[Hashable, float] = {}
        for index, age in self._ages(meters, weighted=False):
            owner, row = meters.owners[index], meters.rows[index]
            if owner not in runs:
                runs[owner] = UnitRun(names.get(row) or f"row {row}", meters.sizes[owner])
            # With dates, a reading counts from its own moment, as it does in the pooled total.
            clock = float(moments[ticks[index]] if ticks else meters.readings[index])
            since = clock - 1 if ticks else last.get(owner, 0)
            runs[owner].reach(float(Fraction(age) * self.scale), since, clock)
            runs[owner].fail(meters.failures[index] * (row not in cleared), clock)
            last[owner] = clock
            clocks.append(clock)
        seated = on_the_bench(runs.values(), self.sheet.setup, in_step=not ticks)
        setup, found = self.sheet.setup, sum(meters.sizes.values())
        return UnitRuns(
            seated,
            0,
            clocks,
            in_step=not ticks,
            has_own_spares=setup.on_failure is OnFailure.REPLACE and found > (setup.units or found),
            is_one_group=len(self.groups) == 1,
            is_sampled=bool(ticks),
        )

    def rivals(self) -> Iterator[Rival]:
        layout, meters = self.sheet.layout, self.meters
        heading = self.sheet[Role.METER].heading.text
        if self.groups:
            keys = read_points.group_keys(self.sheet, self.written)
            yield from self._if_failures_are_summed(self.written.order, keys)
            if not all(read_points.falls_by_its_failures(self.written, at) for at in self.groups):
                yield Rival(
                    Assumption.READ_POINTS, heading, self._rival(self._grouped(apart=True)), True
                )
        if meters.owners is not self.written.owners:
            return
        if self._could_be_totals():
            one_fleet = replace(meters, owners=[0] * len(meters.rows))
            too_many = len(meters.rows) > (self.sheet.setup.units or len(meters.rows))
            once = self.sheet.setup.runs_once
            doubt = Assumption.AGES_NOT_TOTALS if once else Assumption.METERS_NOT_TOTALS
            yield Rival(doubt, heading, self._rival(one_fleet), too_many)
        if opened := self.if_opened():
            yield Rival(
                Assumption.METERS_FROM_ZERO, heading, self._rival(opened.meters), opened.is_likely
            )
        if layout.has(Role.FAILURES):
            yield from self._if_failures_are_summed(meters.order, meters.owners)
        if layout.has(Role.UNIT) and (summed := meter_doubts.if_gaps(self.sheet, meters)):
            yield Rival(Assumption.METERS_NOT_GAPS, heading, self._rival(summed), True)
        if looks := meter_doubts.if_looks(self.sheet, meters):
            yield Rival(Assumption.SEPARATE_GROUPS, heading, self._rival(looks), True)
        failed = compress(count(), meters.failures)
        unplaced = list(self.entries.unplaced if layout.has(Role.EVENT) else failed)
        if layout.has(Role.FAILURES) and unplaced and not layout.has(Role.LAST_GOOD):
            bounds: dict[int, Exact] = dict.fromkeys(unplaced, 0)
            running_on = meters.bounded(bounds, self.whole).earliest(pausing=False)
            text = self.sheet[Role.FAILURES].heading.text
            yield Rival(Assumption.FAILURES_AT_THEIR_ROW, text, self._rival(running_on))

    def if_opened(self) -> meter_doubts.Opened | None:
        is_as_written = not self.openings and self.meters.owners is self.written.owners
        return meter_doubts.if_opened(self.meters, self.dates) if is_as_written else None

    def _could_be_totals(self) -> bool:
        """Rising numbers that only a heading makes meters."""
        sheet, meters = self.sheet, self.meters
        if sheet[Role.METER].source is not Source.CONVENTION or meters.last_good:
            return False
        if sheet.layout.has(Role.UNIT, Role.COUNT) or sheet.setup.units == 1:
            return False
        if list(meters.readings) != sorted(meters.readings):
            return False
        fits_no_units = sheet.setup.units != len(sheet.rows) and all(meters.failures[:-1])
        return fits_no_units or meter_doubts.ends_as_totals_do(sheet, meters)

    def _rival(self, meters: MeterRows) -> History:
        return self._pooled(meters.earliest()).clearing(self.cleared(self.worst))

    def out_of_step(self, outlook: Outlook) -> list[History]:
        """The extremes of the order, where spares, repairs or arrivals rule out running in step."""
        setup, meters = self.sheet.setup, self._under(outlook)
        unused = self.dates if meters.ticks is None and meters is self.meters else None
        if unused and meter_doubts.starts_after_a_failure(meters, unused):
            return [self._pooled(replace(meters, ticks=unused)).clearing(self.cleared(outlook))]
        found = sum(meters.sizes.values())
        places = min(setup.units or found, found)
        if meters.ticks is not None or setup.unit is None or found > places + sum(meters.failures):
            return []
        in_hours = setup.unit.base is Base.TIME
        usage = setup.usage.value * setup.unit.scale if setup.usage else Fraction(in_hours)
        downtime = to_decimal(setup.repair_downtime * usage / self.scale)
        stagger = meter_doubts.stagger_of(setup, usage / self.scale)
        if found == places and not downtime and not any(stagger):
            return []
        extremes = meter_doubts.out_of_step(meters, self._pooled(meters), places, downtime, stagger)
        return [history.clearing(self.cleared(outlook)) for history in extremes or ()]
