"""The outage shape: a fleet runs through a period, and a row is a spell in which a unit is down."""

import math
from collections import Counter
from collections.abc import Hashable, Sequence
from typing import NamedTuple

from reltest_dsl.core.figures import counted
from reltest_dsl.core.log_notes.history import (
    HistoryRemark,
    OnlyFailedUnitsKnown,
    RowsFault,
    RowsNote,
    RowsTopic,
    SuspectRows,
)
from reltest_dsl.core.option_gaps import DATE_GAP
from reltest_dsl.core.vocabulary import OnFailure
from reltest_dsl.logs.columns.amounts import Exact
from reltest_dsl.logs.columns.dates import HOUR, Times, read_moment
from reltest_dsl.logs.columns.entries import Entries
from reltest_dsl.logs.columns.sheet import Sheet
from reltest_dsl.logs.history import NO_ROW, History, Outlook
from reltest_dsl.logs.shapes.base import ShapedLog, UnitTotal
from reltest_dsl.logs.shapes.calendar_time import (
    clock_of,
    gain_per_tick,
    note_closed_days,
    read_downtimes,
    rounding_of,
)
from reltest_dsl.logs.shapes.names import folded_names
from reltest_dsl.logs.shapes.open_clock import midnight
from reltest_dsl.logs.unit_runs import UnitRun, UnitRuns
from reltest_dsl.model import Meaning, Role


class _Change(NamedTuple):
    tick: int
    units: int
    """How many more run from now on."""
    entry: int | None
    """None for an arrival."""
    failures: int


class OutageLog(ShapedLog):
    def __init__(self, sheet: Sheet, entries: Entries) -> None:
        super().__init__(sheet, entries)
        since, as_of = self._period()
        self.unit, self.scale = gain_per_tick(sheet)
        self.times, restored = read_downtimes(sheet)
        self.since = read_moment(sheet, "since", since, self.times.zone)
        self.as_of = read_moment(sheet, "as_of", as_of, self.times.zone)
        if self.as_of <= self.since:
            start = sheet.option("since") if sheet.options.since else f"the start, {since}"
            raise sheet.error(None, f"{sheet.option('as_of')} must be after {start}")
        self.clock = clock_of(sheet, self.times.zone)
        if self.clock.between(self.since, self.as_of) < self.as_of - self.since:
            note_closed_days(sheet, is_doubtful=False)
        self.arrivals = [
            _Change(tick, units, None, 0)
            for day, units in sheet.setup.late_arrivals
            if (tick := midnight(day, self.times.zone)) > self.since
        ]
        self.owners = self._owners()
        self.units = self._fleet()
        self.down: Counter[Hashable] = Counter()
        changes = [*self._changes(restored), *(at for at in self.arrivals if at.tick <= self.as_of)]
        self.changes = sorted(changes, key=lambda at: (at.tick, -at.units))

    def _period(self) -> tuple[str, str]:
        sheet, options = self.sheet, self.sheet.options
        days = sheet.setup.open_days
        if days and options.as_of is None:
            raise sheet.error(
                None,
                "with dates, no `start` and no running time, these rows are outages; say until "
                f"when the units ran, as with {sheet.option('as_of', DATE_GAP)}",
            )
        if days and options.as_of and options.since is None:
            sheet.notes.append(HistoryRemark.FROM_THE_CALENDAR)
            return str(days.start), options.as_of
        if options.since is None or options.as_of is None:
            both = f"{sheet.option('since', DATE_GAP)} and {sheet.option('as_of', DATE_GAP)}"
            raise sheet.error(
                None,
                "with dates, no `start` and no running time, these rows are outages; say over "
                f"which period the units ran, as with {both}, or else add each unit's `start`",
            )
        return options.since, options.as_of

    def _owners(self) -> Sequence[Hashable]:
        if (binding := self.sheet.layout.get(Role.UNIT)) is None:
            return [0] * len(self.sheet.rows) if self.sheet.setup.units == 1 else self.sheet.rows
        self.sheet.refuse_blanks(binding)
        return folded_names(self.sheet)

    def _fleet(self) -> int:
        sheet, units = self.sheet, self.sheet.setup.units
        named = len(set(self.owners)) if sheet.layout.has(Role.UNIT) else 0
        if units is None and sheet.setup.unit is None and named:
            sheet.notes.append(OnlyFailedUnitsKnown(named))
            return named
        if units is None:
            mend = (
                "`units` in the spec's `constraints`" if sheet.setup.unit else sheet.option("units")
            )
            raise sheet.error(None, f"outages do not show how many units ran; give {mend}")
        if named > units and sheet.setup.on_failure is not OnFailure.REPLACE:
            message = f"the log names {counted(named, 'unit')}, but {units} ran"
            raise sheet.error(None, f"{message}; check the names, and the number of units")
        return units

    def _changes(self, restored: dict[int, int]) -> list[_Change]:
        sheet, entries, ticks = self.sheet, self.entries, self.times.ticks
        spells = sorted(
            (at for at, event in enumerate(entries.events) if event is not Meaning.READING),
            key=ticks.__getitem__,
        )
        last = {self.owners[index]: index for index in spells}
        noted: dict[RowsTopic, list[int]] = {}
        changes: list[_Change] = []
        overlaps: list[int] = []
        back: dict[Hashable, int] = {}
        for index in spells:
            owner, tick, row = self.owners[index], ticks[index], sheet.rows[index]
            end, topic = (
                (restored[index], None)
                if index in restored
                else self._unstated_end(index, last[owner] == index)
            )
            within = self.since <= tick <= self.as_of
            if topic or not within:
                noted.setdefault(
                    topic if topic and within else RowsTopic.OUTSIDE_PERIOD, []
                ).append(row)
            if within and index in restored and tick < back.get(owner, tick):
                overlaps.append(row)
            begins, ends = max(tick, self.since, back.get(owner, tick)), min(end, self.as_of)
            back[owner] = max(back.get(owner, end), end)
            if within:
                changes.append(_Change(tick, 0, index, entries.failures[index]))
            if begins < ends:
                self.down[owner] += self.clock.between(begins, ends)
                changes.append(_Change(begins, -1, index, 0))
                changes += [_Change(ends, 1, index, 0)] * (end <= self.as_of)
        sheet.notes.extend(RowsNote(topic, sorted(rows)) for topic, rows in noted.items())
        if overlaps:
            sheet.notes.append(SuspectRows(RowsFault.FAILS_WHILE_DOWN, overlaps))
        return changes

    def _unstated_end(self, index: int, is_last: bool) -> tuple[int, RowsTopic | None]:
        setup, tick = self.sheet.setup, self.times.ticks[index]
        never = max(tick, self.as_of) + 1
        if (
            setup.on_failure is OnFailure.REMOVE
            and self.sheet.rows[index] not in self.entries.irrelevant
        ):
            return never, None
        usual = self.clock.after(tick, round(setup.repair_downtime * HOUR))
        if (binding := self.sheet.layout.get(Role.RESTORED)) is None:
            return usual, None
        if setup.repair_downtime:
            return usual, RowsTopic.USUAL_DOWNTIME
        if not is_last:
            raise self.sheet.error(
                index, f"{binding.name} is blank, but this unit fails again; fill it in"
            )
        return never, RowsTopic.STILL_DOWN

    def with_every_failure(self, outlook: Outlook) -> History:
        running, before = self.units - sum(at.units for at in self.arrivals), self.since
        totals: list[Exact] = [0]
        for change in self.changes:
            totals.append(totals[-1] + running * self.clock.between(before, change.tick))
            running, before = running + change.units, change.tick
            if running < 0:
                away = sum(at.units for at in self.arrivals if at.tick > change.tick)
                there = counted(self.units - away, "unit")
                message = f"more than the {there} that ran are down at once"
                raise self.sheet.error(change.entry, f"{message}; check the dates")
        ticks = [self.since, *(change.tick for change in self.changes), self.as_of]
        return History(
            [
                NO_ROW,
                *(self._row(at) if at.failures else NO_ROW for at in self.changes),
                NO_ROW,
            ],
            [*totals, totals[-1] + running * self.clock.between(before, self.as_of)],
            [0, *(change.failures for change in self.changes), 0],
            self.scale,
            rounding=rounding_of(self.times.ticks) * self.units,
            times=Times(ticks, self.times.zone),
            start=self.since,
            running_units=running,
            clock=self.clock,
            shows_downtime=True,
        )

    def _row(self, change: _Change) -> int:
        return NO_ROW if change.entry is None else self.sheet.rows[change.entry]

    def unit_totals(self, outlook: Outlook) -> list[UnitTotal]:
        if (binding := self.sheet.layout.get(Role.UNIT)) is None:
            return []
        names = dict(zip(reversed(self.owners), reversed(binding.cells), strict=True))
        if len(names) > self.units or self.arrivals:
            return []  # With spares or arrivals, the log does not show when each began.
        period, cleared = self.clock.between(self.since, self.as_of), self.cleared(outlook)
        failures: Counter[Hashable] = Counter()
        for change in self.changes:
            if change.entry is not None and self._row(change) not in cleared:
                failures[self.owners[change.entry]] += change.failures
        totals = [
            UnitTotal(names[owner], 1, (period - self.down[owner]) * self.scale, failures[owner])
            for owner in dict.fromkeys(self.owners)
        ]
        rest = self.units - len(names)
        return totals + [UnitTotal("", rest, rest * period * self.scale, 0)] * bool(rest)

    def unit_runs(self, outlook: Outlook) -> UnitRuns:
        period = self.clock.between(self.since, self.as_of)
        binding = self.sheet.layout.get(Role.UNIT)
        clocks = [0, *(self.clock.between(self.since, at.tick) for at in self.changes), period]
        if self.arrivals:
            return self._runs_as_they_arrive(clocks)
        never_down = UnitRun("", self.units, [0, period], [0, float(period * self.scale)])
        replaced = self.sheet.setup.on_failure is OnFailure.REPLACE
        if replaced or not (binding or self.units == 1):
            # From the first change on, the log does not show which unit is which.
            changes = (
                clock
                for at, clock in zip(self.changes, clocks[1:], strict=False)
                if at.units or replaced
            )
            return UnitRuns([never_down], 0, clocks, next(changes, math.inf))
        names = binding.cells if binding else [""] * len(self.owners)
        runs = {at: UnitRun(name) for at, name in zip(self.owners[::-1], names[::-1], strict=True)}
        up_since: dict[Hashable, int] = dict.fromkeys(runs, 0)
        cleared = self.cleared(outlook)

        def run_until(owner: Hashable, clock: int) -> None:
            since = up_since.pop(owner, clock)
            runs[owner].reach(runs[owner].age + float((clock - since) * self.scale), since, clock)

        for change, clock in zip(self.changes, clocks[1:], strict=False):
            assert change.entry is not None
            owner = self.owners[change.entry]
            is_up = change.units > 0 or (owner in up_since and not change.units)
            run_until(owner, clock)
            if is_up:
                up_since[owner] = clock
            is_counted = self.sheet.rows[change.entry] not in cleared
            runs[owner].fail(change.failures * is_counted, clock)
        for owner in runs:
            run_until(owner, period)
        never_down.units -= len(runs)
        return UnitRuns([*runs.values(), *[never_down] * bool(never_down.units)], 0, clocks)

    def _runs_as_they_arrive(self, clocks: list[int]) -> UnitRuns:
        """The log does not say which unit came when, so it shows each until the first outage."""
        first = _Change(self.since, self.units - sum(at.units for at in self.arrivals), None, 0)
        runs = []
        for arrival in filter(lambda at: at.units, (first, *self.arrivals)):
            came = min(self.clock.between(self.since, arrival.tick), clocks[-1])
            runs.append(UnitRun("", arrival.units))
            runs[-1].reach(float((clocks[-1] - came) * self.scale), came, clocks[-1])
        replaced = self.sheet.setup.on_failure is OnFailure.REPLACE
        outages = (
            clock
            for at, clock in zip(self.changes, clocks[1:], strict=False)
            if at.units < 0 or (replaced and at.failures)
        )
        return UnitRuns(runs, 0, clocks, next(outages, math.inf))
