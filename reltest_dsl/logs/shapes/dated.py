"""The dated shape: units that start, stop and fail on a calendar."""

from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, groupby, pairwise, repeat

from reltest_dsl.core.diagnostics import quoted
from reltest_dsl.core.log_notes.columns import DowntimeNotTaken
from reltest_dsl.core.log_notes.history import (
    RanOn,
    RowsFault,
    RowsNote,
    RowsTopic,
    SuspectRows,
    TooManyUnits,
)
from reltest_dsl.core.option_gaps import HEADING_GAP
from reltest_dsl.logs.columns.amounts import Exact
from reltest_dsl.logs.columns.dates import HOUR, Times, read_moment
from reltest_dsl.logs.columns.entries import Entries
from reltest_dsl.logs.columns.sheet import Sheet
from reltest_dsl.logs.columns.stresses import read_weights
from reltest_dsl.logs.history import NO_ROW, History, Outlook
from reltest_dsl.logs.shapes.base import ShapedLog, UnitTotal
from reltest_dsl.logs.shapes.calendar_time import (
    clock_of,
    gain_per_tick,
    holds_durations,
    note_closed_days,
    read_downtimes,
    rounding_of,
)
from reltest_dsl.logs.shapes.names import folded_names
from reltest_dsl.logs.shapes.unit_rules import Age, check_unit_rules
from reltest_dsl.logs.unit_runs import UnitRun, UnitRuns, on_the_bench
from reltest_dsl.model import Meaning, Role

_MOST_REORDERED = 12


@dataclass(frozen=True)
class _Moments:
    """The log's rows, followed by the starts that its `restored` column implies."""

    sources: Sequence[int]
    units: list[str]
    events: list[Meaning]
    ticks: list[int]


class _Bench:
    """Which units are running, as the rows go by."""

    def __init__(self, sheet: Sheet, moments: _Moments) -> None:
        self.sheet, self.sources = sheet, moments.sources
        self.units, self.events, self.ticks = moments.units, moments.events, moments.ticks
        self.running: set[str] = set()
        self.last: dict[str, int] = {}
        self.idle_rows: list[int] = []

    def fits(self, index: int) -> bool:
        unit, event = self.units[index], self.events[index]
        if unit in self.running:
            return event is not Meaning.START
        just_stopped = unit in self.last and self.ticks[self.last[unit]] == self.ticks[index]
        return event is Meaning.START or (just_stopped and event is not Meaning.FAILURE)

    def in_turn(self, together: list[int]) -> Iterator[int]:
        """Rows of one moment, in the file's order as far as that makes sense for each unit."""
        by_unit: dict[str, list[int]] = {}
        for index in together:
            by_unit.setdefault(self.units[index], []).append(index)
        for rows in by_unit.values():
            while 1 < len(rows) <= _MOST_REORDERED:
                failing = any(self.events[at] is Meaning.FAILURE for at in rows)
                ready = (at for at in rows if not (failing and self.events[at] is Meaning.STOP))
                index = next(filter(self.fits, ready), rows[0])
                rows.remove(index)
                yield index
            yield from rows

    def take(self, index: int) -> None:
        unit, event = self.units[index], self.events[index]
        if not self.fits(index):
            self._out_of_turn(index)
        elif event is Meaning.START:
            self.running.add(unit)
        elif event is not Meaning.READING:
            self.running.discard(unit)
        self.last[unit] = index

    def _out_of_turn(self, index: int) -> None:
        """Refuses a row that does not fit, unless it only reads or stops a stopped unit."""
        sheet, at = self.sheet, self.sources[index]
        unit, event = self.units[index], self.events[index]
        names = sheet.layout.get(Role.UNIT)
        name = f"unit {quoted(names.cells[at])}" if names else "the unit"
        if unit not in self.last:
            raise sheet.error(at, f"{name} has not started; add its `start` before this row")
        before = f"as of row {sheet.rows[self.sources[self.last[unit]]]}"
        if event is Meaning.START:
            message = f"{name} starts, but is running {before}; add its `stop` or `failure`"
            raise sheet.error(at, message)
        if event is Meaning.FAILURE:
            message = f"{name} fails, but is stopped {before}; add the `start` between them"
            raise sheet.error(at, message)
        self.idle_rows.append(sheet.rows[at])


class DatedLog(ShapedLog):
    def __init__(self, sheet: Sheet, entries: Entries) -> None:
        super().__init__(sheet, entries)
        self.unit, self.scale = gain_per_tick(sheet)
        times, restored = read_downtimes(sheet)
        self.zone, self.moments = times.zone, self._moments(times.ticks, restored)
        self.as_of = (
            None
            if sheet.options.as_of is None
            else read_moment(sheet, "as_of", sheet.options.as_of, times.zone)
        )
        self.clock = clock_of(sheet, times.zone)
        self.bench = _Bench(sheet, self.moments)
        self.order: list[int] = []
        self.totals: list[Exact] = []
        self._run()
        self.weights = read_weights(sheet, entries.events)
        self._remark()
        self._doubt_downtimes(times.ticks, restored)
        check_unit_rules(sheet, self.cleared(self.worst), self._ages(), self.scale)

    def _moments(self, ticks: list[int], restored: dict[int, int]) -> _Moments:
        sheet, events = self.sheet, self.entries.events
        if binding := sheet.layout.get(Role.UNIT):
            sheet.refuse_blanks(binding)
            units = folded_names(sheet)
        elif sheet.setup.units in (None, 1):
            units = [""] * len(ticks)
        else:
            mend = sheet.naming(Role.UNIT, HEADING_GAP)
            raise sheet.error(None, f"a dated log of several units also needs `unit`; give {mend}")
        if not restored:
            return _Moments(range(len(ticks)), units, events, ticks)
        by_unit = sorted(
            range(len(ticks)), key=lambda at: (units[at], ticks[at], events[at] is Meaning.START)
        )
        following = dict(pairwise(by_unit))
        implied = [
            index
            for index in restored
            if events[index] in (Meaning.FAILURE, Meaning.STOP)
            if (after := following.get(index)) is None
            or units[after] != units[index]
            or events[after] is not Meaning.START
        ]
        return _Moments(
            [*range(len(ticks)), *implied],
            [*units, *(units[at] for at in implied)],
            [*events, *[Meaning.START] * len(implied)],
            [*ticks, *(restored[at] for at in implied)],
        )

    def _run(self) -> None:
        bench, by_time = self.bench, self.moments.ticks.__getitem__
        in_time = sorted(range(len(self.moments.ticks)), key=by_time)
        if self.as_of is not None:
            rows = self.sheet.rows
            if later := [rows[at] for at in range(len(rows)) if by_time(at) > self.as_of]:
                self.sheet.notes.append(RowsNote(RowsTopic.OUTSIDE_PERIOD, later))
            in_time = [at for at in in_time if by_time(at) <= self.as_of]
        total = elapsed = before = self.most = 0
        between = self.clock.between
        for tick, run in groupby(in_time, key=by_time):
            total += len(bench.running) * between(before, tick)
            elapsed += len(bench.running) * (tick - before)
            before, together = tick, list(run)
            for index in bench.in_turn(together) if len(together) > 1 else together:
                bench.take(index)
                self.order.append(index)
                self.totals.append(total)
            self.most = max(self.most, len(bench.running))
        self.end = before if self.as_of is None else self.as_of
        if total < elapsed or (bench.running and between(before, self.end) < self.end - before):
            note_closed_days(self.sheet, is_doubtful=True)

    def _remark(self) -> None:
        sheet, bench = self.sheet, self.bench
        if bench.idle_rows:
            sheet.notes.append(SuspectRows(RowsFault.STOPPED_UNIT, bench.idle_rows))
        if sheet.setup.units and self.most > sheet.setup.units:
            sheet.notes.append(TooManyUnits(self.most, sheet.setup.units, named=True))
        if silent := sum(bench.ticks[bench.last[unit]] < self.end for unit in bench.running):
            sheet.notes.append(RanOn(silent, Times([], self.zone).show(self.end)))

    def _doubt_downtimes(self, ticks: list[int], restored: dict[int, int]) -> None:
        """A downtime that fits no pause after its row may be one within the spell before it."""
        sheet, moments = self.sheet, self.moments
        binding = sheet.layout.get(Role.RESTORED)
        if not (restored and binding and holds_durations(binding)) or binding.is_named:
            return
        by_unit: dict[str, list[int]] = {}
        for index in self.order:
            if index < len(ticks):
                by_unit.setdefault(moments.units[index], []).append(index)
        slack, untaken = 2 * rounding_of(ticks) + HOUR, []
        for own in by_unit.values():
            for before, index, after in zip([None, *own], own, [*own[1:], None], strict=False):
                down, event = restored.get(index, 0) - ticks[index], moments.events[index]
                if index not in restored or not down:
                    continue
                if event is Meaning.READING:
                    is_taken = False
                elif event is Meaning.START:  # It may give the pause that it ends.
                    is_taken = before is not None and down <= ticks[index] - ticks[before] + slack
                elif after is None:
                    is_taken = event is Meaning.FAILURE or restored[index] < self.end
                else:
                    is_taken = restored[index] <= ticks[after] + slack
                untaken += [sheet.rows[index]] * (not is_taken)
        if untaken:
            sheet.notes.append(DowntimeNotTaken(binding.heading.text, sorted(untaken)))

    def _failures(self, index: int) -> int:
        return self.entries.failures[index] if index < len(self.sheet.rows) else 0

    def _ages(self) -> Iterator[Age]:
        """Each unit's own running time at each of its rows, and at the end if it still runs."""
        moments, rows = self.moments, self.sheet.rows
        ran: Counter[str] = Counter()
        running_as_of: dict[str, int] = {}
        for index in self.order:
            unit, tick, event = moments.units[index], moments.ticks[index], moments.events[index]
            since = running_as_of.pop(unit, None)
            ran[unit] += 0 if since is None else self.clock.between(since, tick)
            if event is Meaning.START or (event is Meaning.READING and since is not None):
                running_as_of[unit] = tick
            yield rows[moments.sources[index]], unit, ran[unit], self._failures(index)
        for unit, since in running_as_of.items():
            yield (
                rows[moments.sources[self.bench.last[unit]]],
                unit,
                ran[unit] + self.clock.between(since, self.end),
                0,
            )

    def with_every_failure(self, outlook: Outlook) -> History:
        moments, order, running = self.moments, self.order, len(self.bench.running)
        implied = len(moments.ticks) - len(self.sheet.rows)
        sources = map(moments.sources.__getitem__, order) if implied else order
        rows = list(map(self.sheet.rows.__getitem__, sources))
        failures = list(
            map(self._failures if implied else self.entries.failures.__getitem__, order)
        )
        ticks, totals = list(map(moments.ticks.__getitem__, order)), self.totals
        if ticks and self.end > ticks[-1]:
            totals = [*totals, totals[-1] + running * self.clock.between(ticks[-1], self.end)]
            rows, failures, ticks = [*rows, NO_ROW], [*failures, 0], [*ticks, self.end]
        return History(
            rows,
            self._weighted(self.weights, ticks) if self.weights else totals,
            failures,
            self.scale,
            rounding=rounding_of(ticks) * self.most,
            times=Times(ticks, self.zone),
            start=ticks[0] if ticks else None,
            running_units=running,
            unweighted=totals if self.weights else None,
            clock=self.clock,
            shows_downtime=True,
        )

    def _weighted(self, weights: list[Exact], ticks: list[int]) -> list[Exact]:
        """A unit runs at the stress of its next row, and after its last at that one's."""
        moments, following = self.moments, dict[str, Exact]()
        ahead: dict[int, Exact] = {}
        for index in reversed(self.order):
            own = weights[moments.sources[index]]
            ahead[index] = following.get(moments.units[index], own)
            following[moments.units[index]] = own
        paces: dict[str, Exact] = {}
        totals: list[Exact] = []
        pace: Exact = 0
        for point, tick in enumerate(ticks):
            gain = pace * self.clock.between(ticks[point - 1], tick)
            totals.append(totals[-1] + gain if totals else 0)
            for index in self.order[point : point + 1]:
                unit, event = moments.units[index], moments.events[index]
                runs = event is Meaning.START or (event is Meaning.READING and unit in paces)
                pace -= paces.pop(unit, 0)
                if runs:
                    paces[unit] = ahead[index]
                    pace += ahead[index]
        return totals

    def unit_totals(self, outlook: Outlook) -> list[UnitTotal]:
        if not self.sheet.layout.has(Role.UNIT):
            return []
        cleared, ages = self.cleared(outlook), dict[object, Exact]()
        failures: Counter[object] = Counter()
        for row, unit, age, held in self._ages():
            ages[unit] = age
            failures[unit] += 0 if row in cleared else held
        names = self._names()
        return [
            UnitTotal(names[str(unit)], 1, int(age) * self.scale, failures[unit])
            for unit, age in ages.items()
        ]

    def _names(self) -> dict[str, str]:
        """Each unit's name as it is first written."""
        binding = self.sheet.layout.get(Role.UNIT)
        cells = binding.cells if binding else []
        return dict(zip(reversed(self.moments.units[: len(cells)]), reversed(cells), strict=True))

    def unit_runs(self, outlook: Outlook) -> UnitRuns:
        ticks = [self.clock.open_ticks(self.moments.ticks[index]) for index in self.order]
        end = self.clock.open_ticks(self.end)
        start, cleared, names = min(ticks, default=end), self.cleared(outlook), self._names()
        runs = {unit: UnitRun(names.get(unit, "")) for unit in self.bench.last}
        last: dict[Hashable, int] = {}
        for tick, (row, unit, age, held) in zip(
            chain(ticks, repeat(end)), self._ages(), strict=False
        ):
            run = runs[str(unit)]
            run.reach(float(int(age) * self.scale), last.get(unit, 0), tick - start)
            run.fail(held * (row not in cleared), tick - start)
            last[unit] = tick - start
        ticks += [end] * bool(ticks and self.end > self.moments.ticks[self.order[-1]])
        return UnitRuns(
            on_the_bench(runs.values(), self.sheet.setup), 0, [tick - start for tick in ticks]
        )
