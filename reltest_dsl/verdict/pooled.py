"""A test whose units add their exposure together."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import islice

from reltest_dsl.core.figures import bench_equivalent, figure
from reltest_dsl.core.log_notes import Note
from reltest_dsl.core.log_notes.base import Figures
from reltest_dsl.core.log_notes.history import Assumed, Assumption
from reltest_dsl.core.units import Base
from reltest_dsl.core.verdicts import Decision, LogTotals, Remaining
from reltest_dsl.logs.doubtful_assumptions import doubtful_assumptions
from reltest_dsl.logs.history import NO_ROW, History, Outlook
from reltest_dsl.logs.setup import Setup, setup_of
from reltest_dsl.logs.shapes.base import ShapedLog
from reltest_dsl.logs.shapes.meters import MeterLog
from reltest_dsl.model import Role
from reltest_dsl.solver.schedule.progress import Progress
from reltest_dsl.solver.solved_plan import SolvedPlan
from reltest_dsl.stats.boundary import Boundary
from reltest_dsl.stats.confidence import Crossing, Totals
from reltest_dsl.stats.process import State
from reltest_dsl.verdict.cautions import MOST_EXAMINED, cautions
from reltest_dsl.verdict.crossing import End, find_end, holding, lifted
from reltest_dsl.verdict.least_duration import least_duration
from reltest_dsl.verdict.least_per_unit import Minimum, held_end
from reltest_dsl.verdict.noise import left_to, share_of
from reltest_dsl.verdict.pooled_forecast import fleet_now, minimum_wait, pooled_forecast
from reltest_dsl.verdict.present import Present
from reltest_dsl.verdict.state import Evidence, Placed, Referee, TestState, first_failures

_NOTICEABLE = 0.05


class PooledReferee(Referee):
    @property
    def setup(self) -> Setup:
        return setup_of(self.solved.test, self.solved.bench.units)

    def state(self, log: ShapedLog, outlook: Outlook) -> TestState:
        return self._state(log, self._history(log, outlook), self._minimum(log, outlook))

    def _history(self, log: ShapedLog, outlook: Outlook) -> History:
        history = self._in_use(log.history(outlook))
        if self.last_reading is not None and history.last_reading < history.logged:
            test = self.solved.test
            logged = f"{figure(history.logged / test.factor, 10)} {test.bench_unit.name}"
            message = f"{log.sheet.option('exposure')} is below the log's own total of {logged}"
            raise log.sheet.error(None, message)
        return history

    def _minimum(self, log: ShapedLog, outlook: Outlook) -> Minimum | None:
        if self.solved.test.constraints.min_per_unit is None:
            return None
        history = self._in_use(log.history(outlook))
        if history.last_reading <= history.logged:
            history = replace(history, last_reading=0.0)
        return Minimum(self.solved.test, history, log.unit_runs(outlook))

    def _in_use(self, history: History) -> History:
        test = self.solved.test
        last = float((self.last_reading or 0) * test.factor)
        return replace(history.converted(test.factor / test.unit.scale), last_reading=last)

    def _state(self, log: ShapedLog, history: History, minimum: Minimum | None) -> TestState:
        solved = self.solved
        opens, floor, hours_left = least_duration(solved.test, history)
        boundary = _not_before(solved.boundary, floor)
        if minimum and hours_left is None:
            boundary, end, hold = held_end(minimum, history, boundary)
        else:
            end, hold = find_end(history, boundary, may_accept=hours_left is None), None
        tick, now = _tick(history, end, opens), State(end.exposure, end.failures)
        settled = end.decision is not Decision.CONTINUE and end.point < len(history.rows)
        failed = islice(history.each_failure(), min(end.failures, MOST_EXAMINED))
        progress_by = partial(self._progress, log, history, now, minimum)
        return TestState(
            end.decision,
            end.failures,
            end.exposure,
            LogTotals(sum(history.failures), history.total),
            end.finished,
            level=end.failures / end.exposure if end.exposure else None,
            evidence=_evidence(solved, boundary, end) if end.finished and end.exposure else None,
            remaining=_remaining(history, solved, boundary, end, hours_left),
            bench_exposure=on_bench(history.as_run(end.exposure), float(solved.test.factor)),
            row=history.rows[end.point] or None if settled else None,
            time=history.times.show(tick)
            if history.times and tick is not None and settled
            else None,
            later_rows=_later_rows(log, history, end.point) if settled else 0,
            failed_at=tuple(at.exposure for at in failed),
            held_back=hold,
            forecast=partial(
                pooled_forecast, solved, log.sheet, history, boundary, now, progress_by
            )
            if end.decision is Decision.CONTINUE and (hold is None or hold.is_shown)
            else None,
            placed=partial(_placed, history, end.failures),
            cautions=partial(cautions, log, history, solved.test, boundary, end, tick),
        )

    def _progress(
        self,
        log: ShapedLog,
        history: History,
        now: State,
        minimum: Minimum | None,
        present: Present | None,
    ) -> Progress:
        fleet = fleet_now(self.solved, history, now, present)
        return Progress(fleet, now, minimum_wait(self.solved.test, fleet, now, minimum))

    def assumptions(self, log: ShapedLog, worst: TestState) -> Iterator[Note]:
        minimum = self._minimum(log, log.worst)

        def figures_of(history: History) -> Figures:
            return self._state(log, self._in_use(history), minimum).figures

        yield from doubtful_assumptions(log, worst.figures, lambda at: figures_of(at.history))
        if not isinstance(log, MeterLog):
            return
        extremes = list(map(figures_of, log.out_of_step(log.worst)))
        if other := next((at for at in extremes if at.decision != worst.decision), None):
            or_totals = "" if log.sheet.setup.runs_once else ", or log the total `exposure`"
            raise log.sheet.error(
                None,
                "with spares, repairs or late starts these units cannot have run in step, and the "
                f"verdict is `{worst.decision}` or `{other.decision}` by the order of the "
                f"failures; add a `time` column and read every unit at each failure{or_totals}",
            )
        if other := next(
            (at for at in extremes if at.differs_from(worst.figures, _NOTICEABLE)), None
        ):
            yield Assumed(Assumption.UNITS_IN_STEP, log.sheet[Role.METER].heading.text, other)


def _placed(history: History, failures: int) -> Placed:
    # A row may stand for several points, and its failures are at the first.
    exposures = {row: history.exposure(at) for at, row in reversed(list(enumerate(history.rows)))}
    held = zip(history.rows, history.failures, strict=True)
    return Placed(first_failures(held, failures), exposures)


def _later_rows(log: ShapedLog, history: History, point: int) -> int:
    if len(history.rows) == len(log.sheet.rows) and NO_ROW not in history.rows:
        return len(history.rows) - point - 1
    return len(set(history.rows[point + 1 :]).difference(history.rows[: point + 1], [NO_ROW]))


def on_bench(exposure: float, factor: float) -> float:
    return exposure if factor == 1 else bench_equivalent(exposure, factor)


def _not_before(boundary: Boundary, floor: float | None) -> Boundary:
    if floor is None:
        return boundary
    floor = float(math.ceil(floor)) if boundary.whole else floor
    return lifted(boundary, floor) if floor > boundary.accept[0] * (1 + 1e-12) else boundary


def _tick(history: History, end: End, opens: int | None) -> int | None:
    if history.times is None or not history.rows:
        return None
    if end.at_failure or end.point == len(history.rows):
        return history.times.ticks[min(end.point, len(history.rows) - 1)]
    tick = history.tick_at(history.point_reaching(end.exposure), end.exposure)
    return tick if tick is None or opens is None else max(tick, opens)


def _evidence(solved: SolvedPlan, boundary: Boundary, end: End) -> Evidence:
    tested = solved.tested
    ending = (
        Totals(tested.watched, end.failures, end.exposure, end.at_failure)
        if boundary.is_simple
        else Crossing(
            boundary, end.decision is Decision.ACCEPT, end.failures, end.exposure, tested.watched
        )
    )
    return Evidence(ending, tested.bad.level, tested.in_requirement)


def _remaining(
    history: History, solved: SolvedPlan, boundary: Boundary, end: End, hours: float | None
) -> Remaining | None:
    if end.decision is not Decision.CONTINUE:
        return None
    rows, count = holding(boundary, end.failures), end.failures
    needed = left_to(rows.accept[count], end.exposure)
    while True:
        count += 1
        if count == rows.count:
            rows = holding(boundary, count)
        # Each further failure takes a trial of its own.
        at = end.exposure + (count - end.failures) * boundary.whole
        if count == rows.count or at <= rows.reject[count]:
            break
    bench = on_bench(needed, float(solved.test.factor))
    # A last reading above the log's total may come from units that the log does not show.
    units = history.running_units if history.total == history.logged else None
    each = None
    if units and needed and history.unweighted is None:
        each = math.ceil(bench / units) if boundary.whole else share_of(bench, units)
    in_hours = each if solved.test.bench_unit.base is Base.TIME else None
    wait = in_hours if hours is None else hours
    return Remaining(needed, bench, count - end.failures, units, wait, each, hours)
