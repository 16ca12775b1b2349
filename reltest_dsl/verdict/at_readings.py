"""A test that is judged only at its readings, or after whole batches."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import accumulate, chain, islice, repeat
from typing import TYPE_CHECKING

from reltest_dsl.core.log_notes import Note
from reltest_dsl.core.log_notes.base import Figures
from reltest_dsl.core.log_notes.history import Assumed, Assumption
from reltest_dsl.core.log_notes.verdict import (
    ExtraTrials,
    JustAfterReading,
    ReadingNotShown,
    StaleMeters,
    Trend,
    UnitsMissing,
)
from reltest_dsl.core.units import Base
from reltest_dsl.core.verdicts import Decision, LogTotals, Remaining
from reltest_dsl.core.vocabulary import OnFailure
from reltest_dsl.logs.doubtful_assumptions import doubtful_assumptions
from reltest_dsl.logs.history import History, Outlook
from reltest_dsl.logs.setup import Setup, setup_of
from reltest_dsl.logs.shapes.base import Rival, ShapedLog
from reltest_dsl.logs.shapes.in_sequence import ExposureLog
from reltest_dsl.logs.shapes.meters import MeterLog
from reltest_dsl.model import Role
from reltest_dsl.solver.solved_plan import SolvedPlan
from reltest_dsl.stats import constancy
from reltest_dsl.stats.boundary import Boundary
from reltest_dsl.stats.process import State
from reltest_dsl.stats.readings.confidence import AtReading, likeliest_level
from reltest_dsl.stats.readings.laws import Inspected, ReadLaw, WearingOut
from reltest_dsl.stats.readings.posterior import posterior_under
from reltest_dsl.stats.readings.schedule import MAX_READINGS
from reltest_dsl.verdict.cautions import MOST_EXAMINED, order_and_dates
from reltest_dsl.verdict.crossing import holding, lifted
from reltest_dsl.verdict.least_per_unit import Minimum
from reltest_dsl.verdict.looks import Looks, in_totals, in_trials, pace_of
from reltest_dsl.verdict.meter_looks import MeterLooks
from reltest_dsl.verdict.noise import left_to, share_of
from reltest_dsl.verdict.pooled import PooledReferee, on_bench
from reltest_dsl.verdict.reading_end import ReadingEnd, find_reading_end, rejecting_count
from reltest_dsl.verdict.reading_forecast import Seen, reading_forecast
from reltest_dsl.verdict.reading_refusals import refuse_unfit_log
from reltest_dsl.verdict.reading_waits import Waits
from reltest_dsl.verdict.state import Evidence, Placed, TestState, first_failures

if TYPE_CHECKING:
    from reltest_dsl.stats.credit.prior import Prior

_JUST_AFTER = 0.05  # Of an interval.


class ReadingsReferee(PooledReferee):
    def __init__(self, solved: SolvedPlan, last_reading: Fraction | None = None) -> None:
        super().__init__(solved, last_reading)
        assert isinstance(solved.tested.process, ReadLaw)
        self.law, self.readings = solved.tested.process, solved.tested.process.readings

    @property
    def setup(self) -> Setup:
        solved = self.solved
        return setup_of(solved.test, solved.bench.units, isinstance(self.law, WearingOut))

    def state(self, log: ShapedLog, outlook: Outlook) -> TestState:
        history = self._history(log, outlook)
        refuse_unfit_log(self.law, log, history)
        looks = self._looks(log, outlook, history)
        return self._judged(log, history, looks, self._minimum(log, outlook))

    def _bounds_are_kept(self, log: ShapedLog) -> bool:
        """Whether the log's earliest history keeps the exposure between readings."""
        return self.law.whole or isinstance(log, ExposureLog)

    def _as_logged(self, log: ShapedLog, outlook: Outlook) -> Outlook:
        return outlook if self._bounds_are_kept(log) else replace(outlook, early=False)

    def _history(self, log: ShapedLog, outlook: Outlook) -> History:
        return super()._history(log, self._as_logged(log, outlook))

    def _minimum(self, log: ShapedLog, outlook: Outlook) -> Minimum | None:
        return super()._minimum(log, self._as_logged(log, outlook))

    def _looks(
        self,
        log: ShapedLog,
        outlook: Outlook,
        history: History,
        grace: float = 0.0,
        spares_last: bool = False,
    ) -> Looks:
        law, test = self.law, self.solved.test
        if not isinstance(law, Inspected):
            return in_trials(law, history)
        if isinstance(log, MeterLog) and log.meters.rows:
            per_meter = log.scale / test.bench_unit.scale * law.units * test.factor
            meters = MeterLooks(law, log, float(per_meter), grace)
            if test.on_failure is not OnFailure.REPLACE or not meters.has_spares_from_zero:
                return meters.looks(outlook, history.last_reading)
            if log.meters.ticks is None:
                return meters.with_spares(outlook, history.total, spares_last)
        since = log.interval_rows if outlook.early and self._bounds_are_kept(log) else ()
        return in_totals(law, history, since, grace)

    def open_rows(self, log: ShapedLog) -> list[int]:
        """A failure opens no question if it can only have been found at one reading."""
        if not log.interval_rows:
            return log.open_rows
        outlooks = (replace(log.worst, early=early) for early in (True, False))
        early, late = (set(self._looks(log, at, self._history(log, at)).found) for at in outlooks)
        return sorted(log.entries.pending.union(each.row for each in early ^ late))

    def _judged(
        self, log: ShapedLog, history: History, looks: Looks, minimum: Minimum | None
    ) -> TestState:
        solved, readings = self.solved, self.readings
        waits = Waits(solved.test, self.law, history, looks, minimum)
        end = find_reading_end(looks, readings, solved.boundary, waits.permit)
        settled = end.decision is not Decision.CONTINUE
        found = [each for each in looks.found if not settled or each.reading <= end.reading]
        failures = sum(each.failures for each in found)
        exposure = readings.at(end.reading) if settled else looks.progress
        is_whole = not looks.missing(end.reading)
        judged = end.reading if settled or is_whole else self._last_complete(looks)
        counts = self._counts(looks, judged)
        shown = looks.shown_by(end.reading) if end.decision is Decision.ACCEPT else end.reading
        row, later_rows = looks.settling(shown) if settled else (None, 0)
        tick = waits.tick(end.reading) if settled else None
        placed = (repeat(min(self._at(each.reading), exposure), each.failures) for each in found)
        is_sound = is_whole and self._is_possible(counts)
        level, hold = self._level(counts, judged, failures, exposure), waits.hold(end)
        now = State(exposure, failures)
        read = State(readings.at(judged), counts[-1] if counts else 0)
        if self.law.whole:
            read = State(readings.at(end.reading), end.failures)
        release = 0.0 if settled else waits.release(hold)
        seen = Seen(read, now, level, release)
        # Units that have missed more than the last reading are no longer in the plan's test.
        is_known = self._is_possible(counts) and judged >= end.reading - 1
        is_known = is_known and (hold is None or hold.is_shown) and not self._is_too_late(release)
        return TestState(
            end.decision,
            failures,
            exposure,
            LogTotals(sum(history.failures), history.total),
            end.finished and (is_whole or end.decision is Decision.ACCEPT),
            level=level,
            evidence=self._evidence(end, waits) if end.finished and is_sound else None,
            remaining=None if settled else self._remaining(looks, failures, waits, release),
            bench_exposure=on_bench(exposure, float(solved.test.factor)),
            row=row,
            time=history.times.show(tick) if history.times and tick is not None else None,
            later_rows=later_rows,
            failed_at=tuple(islice(chain.from_iterable(placed), MOST_EXAMINED)),
            held_back=hold,
            forecast=partial(reading_forecast, solved, self.law, log.sheet, history, seen, minimum)
            if is_known and not settled
            else None,
            cautions=partial(self._cautions, log, history, looks, end, waits),
            reading=judged,
            counts=counts,
            placed=partial(self._placed, looks, failures),
            resumes_from=now if self.law.whole else read,
        )

    def _placed(self, looks: Looks, failures: int) -> Placed:
        """Each row stands at the reading that finds it, or at the log's end before that."""
        end = max(looks.progress, self.readings.at(looks.taken))
        exposures = {row: min(self._at(reading), end) for reading, row in looks.rows}
        held = ((each.row, each.failures) for each in looks.found)
        return Placed(first_failures(held, failures), exposures)

    def _at(self, reading: int) -> float:
        return self.readings.at(reading) if reading <= self.readings.count else math.inf

    def _is_too_late(self, exposure: float) -> bool:
        readings = self.readings
        return readings.count < math.inf and exposure > readings.at(readings.count)

    def _last_complete(self, looks: Looks) -> int:
        earlier = range(min(looks.taken, MAX_READINGS), 0, -1)
        return next((number for number in earlier if not looks.missing(number)), 0)

    def _counts(self, looks: Looks, reading: int) -> tuple[int, ...]:
        """The failures so far at each reading of units."""
        if self.law.whole:
            return ()
        found = Counter[int]()
        for each in looks.found:
            found[each.reading] += each.failures
        return tuple(accumulate(found[at + 1] for at in range(min(reading, MAX_READINGS))))

    def _is_possible(self, counts: tuple[int, ...]) -> bool:
        """A log may hold more failures at one reading than the plan has units."""
        return not isinstance(self.law, Inspected) or self.law.can_show(counts)

    def _level(
        self, counts: tuple[int, ...], reading: int, failures: int, exposure: float
    ) -> float | None:
        if self.law.whole:
            return failures / exposure if exposure else None
        if not counts or not self._is_possible(counts):
            return None
        met = likeliest_level(self.law, counts, self.readings.at(reading))
        return self.solved.tested.in_requirement(met)

    def _evidence(self, end: ReadingEnd, waits: Waits) -> Evidence:
        tested, boundary = self.solved.tested, self.solved.boundary
        if waits.held_since:
            opened = min(waits.permit(waits.held_since) or end.reading, end.reading)
            boundary = lifted(boundary, self.readings.at(opened))
        exposure = self.readings.at(end.reading)
        ending = AtReading(self.law, boundary, end.failures, exposure, tested.bad.level)
        return Evidence(ending, tested.bad.level, tested.in_requirement)

    def _remaining(self, looks: Looks, failures: int, waits: Waits, release: float) -> Remaining:
        solved, readings, boundary = self.solved, self.readings, self.solved.boundary
        is_open = looks.taken and looks.missing(looks.taken)
        following = min(looks.taken + (not is_open), readings.count)
        to_reject = self._to_reject(boundary, following, failures, looks.progress)
        accepting = readings.at(following)
        if to_reject:
            accepting = max(accepting, holding(boundary, failures).accept[failures], release)
        needed = left_to(accepting, looks.progress)
        bench, units = on_bench(needed, float(solved.test.factor)), solved.bench.units
        in_step = needed and not self.law.whole and not is_open
        each = share_of(bench, units) if units and in_step else None
        in_hours = each if solved.test.bench_unit.base is Base.TIME else None
        hours = waits.hours_left
        running = self.law.units_left(failures) if isinstance(self.law, Inspected) else None
        wait = in_hours if hours is None else hours
        reading = readings.at(following)
        left = Remaining(needed, bench, to_reject, running, wait, each, hours, reading, accepting)
        return replace(left, needs_another_reading=self._is_too_late(accepting) and bool(release))

    def _to_reject(self, boundary: Boundary, reading: int, failures: int, progress: float) -> int:
        """At the first reading that has room for them: each failure takes a trial of its own."""
        while True:
            more = rejecting_count(boundary, self.readings.at(reading)) - failures
            soonest = self.readings.first_from(progress + more * self.law.whole)
            if soonest <= reading or reading == self.readings.count:
                return max(more, 0)
            reading = min(soonest, self.readings.count)

    def _cautions(
        self, log: ShapedLog, history: History, looks: Looks, end: ReadingEnd, waits: Waits
    ) -> Iterator[Note]:
        law, settled = self.law, end.decision is not Decision.CONTINUE
        now = history.times.ticks[-1] if history.times and history.rows else None
        tick = waits.tick(end.reading) if settled else now
        boundary = self.solved.boundary
        yield from order_and_dates(log, history, self.solved.test, boundary, end.decision, tick)
        yield from looks.notes
        if end.reading and (units := looks.missing(end.reading)):
            yield UnitsMissing(units, end.reading)
        if isinstance(log, MeterLog) and isinstance(law, WearingOut):
            shown = sum(at.count for at in log.lifetimes(log.best) if not at.void)
            if shown > law.units:
                yield ExtraTrials(shown, law.units)
            return
        if end.decision is Decision.REJECT and history.unread_at and looks.by_totals:
            last = max(
                history.rows.index(at.row) for at in looks.found if at.reading <= end.reading
            )
            if unread := history.unread_at(last):
                yield StaleMeters(unread)
        yield from self._trend(looks)

    def _trend(self, looks: Looks) -> Iterator[Note]:
        """Each failure stands in the middle of its interval, which can only hide a trend."""
        found, at = [each for each in looks.found if each.reading <= looks.taken], self.readings.at
        run = pace_of(self.law, found).as_run
        middles = (
            repeat(run((at(each.reading - 1) + at(each.reading)) / 2), each.failures)
            for each in found
        )
        failed_at = list(islice(chain.from_iterable(middles), MOST_EXAMINED))
        is_all = 0 < len(failed_at) < MOST_EXAMINED
        if is_all and (score := constancy.trend(failed_at, run(at(looks.taken)))):
            yield Trend(score, self.law.whole)

    def assumptions(self, log: ShapedLog, worst: TestState) -> Iterator[Note]:
        history, minimum = self._history(log, log.worst), self._minimum(log, log.worst)
        yield from doubtful_assumptions(
            log, worst.figures, partial(self._rival_figures, log, minimum)
        )
        if self.law.whole:
            return
        usual = self._looks(log, log.worst, history)
        sooner = self._looks(log, log.worst, history, grace=_JUST_AFTER)
        if moved := sorted(each.row for each in set(sooner.found) - set(usual.found)):
            other = self._judged(log, history, sooner, minimum).figures
            if other.decision != worst.decision:
                yield JustAfterReading(moved, other)
        accepted = worst.reading if worst.decision is Decision.ACCEPT else None
        if accepted and not moved and (rows := usual.found_instead(accepted)):
            found = (at._replace(reading=accepted) if at.row in rows else at for at in usual.found)
            other = self._judged(log, history, replace(usual, found=sorted(found)), minimum).figures
            if other.decision != worst.decision:
                yield ReadingNotShown(accepted, sorted(set(rows)), other)
        later = self._looks(log, log.worst, history, spares_last=True)
        if later.found == usual.found:
            return
        other = self._judged(log, history, later, minimum).figures
        if other.decision != worst.decision:
            raise log.sheet.error(
                None,
                "each spare's meter starts at 0, so the log does not show at which reading each "
                f"failure was found, and the verdict is `{worst.decision}` or `{other.decision}`; "
                "give a spare the meter of the whole bench, or add a `time` and read every unit",
            )
        if other.differs_from(worst.figures):
            yield Assumed(Assumption.UNITS_IN_STEP, log.sheet[Role.METER].heading.text, other)

    def _rival_figures(
        self, log: ShapedLog, minimum: Minimum | None, rival: Rival
    ) -> Figures | None:
        if rival.assumption is Assumption.FAILURES_AT_THEIR_ROW:
            return None  # A failure belongs to the reading that finds it, whenever it came.
        history = self._in_use(rival.history)
        looks = self._rival_looks(log, rival.assumption, history)
        return self._judged(log, history, looks, minimum).figures

    def _rival_looks(self, log: ShapedLog, assumption: Assumption, history: History) -> Looks:
        if self.law.whole:
            return in_trials(self.law, history)
        if assumption is not Assumption.FAILURES_NOT_SUMMED:
            return in_totals(self.law, history, log.interval_rows, 0.0)
        usual, held = self._looks(log, log.worst, self._history(log, log.worst)), Counter[int]()
        for row, failures in zip(history.rows, history.failures, strict=True):
            held[row] += failures
        found = {at._replace(failures=held[at.row]) for at in usual.found if held[at.row]}
        return replace(usual, found=sorted(found))

    def posterior(self, state: TestState, prior: "Prior") -> float | None:
        assert state.resumes_from is not None
        law, solved = self.law, self.solved
        is_whole_trial = state.resumes_from.exposure == solved.boundary.length
        is_cut_short = isinstance(law, WearingOut) and not is_whole_trial
        if is_cut_short or not self._is_possible(state.counts):
            return None
        bad = solved.tested.bad.level
        return posterior_under(law, prior, state.resumes_from, state.counts, bad)
