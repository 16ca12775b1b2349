"""Where a log's dates, or its units, do not bear out the calendar and the forecast."""

from collections.abc import Iterator
from datetime import date

from reltest_dsl.core.forecasts import Forecast
from reltest_dsl.core.log_notes import Note
from reltest_dsl.core.log_notes.file import DayOrMonth
from reltest_dsl.core.log_notes.verdict import (
    AcceptedEarly,
    BeforeStart,
    IdleUnits,
    PastDeadline,
    VerdictSuspicion,
)
from reltest_dsl.core.verdicts import Decision
from reltest_dsl.core.vocabulary import OnFailure
from reltest_dsl.logs.columns.dates import HOUR, Times
from reltest_dsl.logs.shapes.base import ShapedLog
from reltest_dsl.logs.shapes.date_order import certain_times, possible_times
from reltest_dsl.logs.shapes.open_clock import midnight
from reltest_dsl.model import Role
from reltest_dsl.solver.solved_plan import SolvedPlan
from reltest_dsl.verdict.least_per_unit import EVEN
from reltest_dsl.verdict.position import arrived_by, with_repairs_under_way
from reltest_dsl.verdict.present import present_of
from reltest_dsl.verdict.state import TestState


def date_doubts(
    solved: SolvedPlan, log: ShapedLog, state: TestState, forecast: Forecast | None
) -> Iterator[Note]:
    if (start := solved.test.calendar.start) is None:
        return
    sheet, times = log.sheet, certain_times(log.sheet)
    if not times and sheet.layout.has(Role.TIME) and len(possible_times(sheet.scratch())) > 1:
        yield DayOrMonth(sheet[Role.TIME].heading.text)
    days = [times.show(min(times.ticks))] if times else []
    days += [forecast.as_of] if forecast and forecast.as_of else []
    if days and (first := date.fromisoformat(min(days)[:10])) < start and state.totals.exposure:
        yield BeforeStart(first, start)
    if times and state.row in sheet.rows and state.time is None:
        yield from _at_the_verdicts_row(
            solved, state, times, times.ticks[sheet.rows.index(state.row)]
        )
    if forecast and forecast.as_of:
        yield from _units_that_lag(solved, log)


def _at_the_verdicts_row(
    solved: SolvedPlan, state: TestState, times: Times, tick: int
) -> Iterator[Note]:
    """For dates that only order the rows, and so give the verdict no moment of its own."""
    calendar, least = solved.test.calendar, solved.test.constraints.min_duration
    assert calendar.start is not None
    hours = (tick - midnight(calendar.start, times.zone)) / HOUR
    if calendar.deadline and hours > (calendar.allowed_hours or 0):
        yield PastDeadline(times.show(tick), calendar.deadline)
    if least and state.decision is Decision.ACCEPT and hours < least.value:
        yield AcceptedEarly(times.show(tick), str(least))


def _units_that_lag(solved: SolvedPlan, log: ShapedLog) -> Iterator[Note]:
    test, history = solved.test, log.history(log.worst)
    if test.constraints.max_per_unit and not test.calendar.late_arrivals:
        meters = [each.exposure / each.units for each in log.unit_totals(log.worst)]
        if meters and min(meters) < EVEN * max(meters):
            yield VerdictSuspicion.UNEVEN_ALLOWANCES
    present = present_of(solved.bench, log.sheet, history, begun=True)
    fleet, running = arrived_by(solved.bench, present, begun=True), history.running_units
    if present and fleet and history.shows_downtime and running is not None:
        if test.on_failure is OnFailure.REMOVE:
            fleet = fleet.without(sum(history.failures))
        lost = test.repair_downtime * (test.usage or 0)
        cohorts = with_repairs_under_way(fleet, history, present, lost).cohorts
        if (idle := sum(at.units for at in cohorts if not at.arrives) - running) > 0:
            yield IdleUnits(idle)
