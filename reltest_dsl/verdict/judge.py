"""A plan and a log to the figures of their verdict."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import assert_never

from reltest_dsl.core.forecasts import Forecast
from reltest_dsl.core.levels import LevelScale
from reltest_dsl.core.log_notes import Note
from reltest_dsl.core.log_notes.base import Figures
from reltest_dsl.core.log_notes.verdict import (
    DeadlineLost,
    UnitsNotShown,
    Unpinned,
    VerdictRemark,
    ViolatedPlan,
)
from reltest_dsl.core.terms import Layout
from reltest_dsl.core.verdicts import Decision, Limits, LogTotals, OpenQuestion
from reltest_dsl.core.vocabulary import OnFailure
from reltest_dsl.logs.reader import with_doubts_named
from reltest_dsl.logs.shapes.base import ShapedLog
from reltest_dsl.logs.unread_doubts import doubts_of_the_unread
from reltest_dsl.solver.pinning import is_pinned
from reltest_dsl.solver.solved_plan import SolvedPlan
from reltest_dsl.solver.summary import scale_of
from reltest_dsl.verdict.date_doubts import date_doubts
from reltest_dsl.verdict.extremes import Extremes, extremes_of
from reltest_dsl.verdict.limits import limits_of
from reltest_dsl.verdict.pooled import PooledReferee
from reltest_dsl.verdict.side_by_side import SideBySideReferee
from reltest_dsl.verdict.state import Referee, TestState


@dataclass(frozen=True)
class Judgement:
    """Levels are in the requirement's measure."""

    state: TestState
    open_rows: tuple[int, ...]
    best_totals: LogTotals | None
    depends_on: OpenQuestion | None
    estimate: float | None
    limits: Limits | None
    confidence_met: float | None
    posterior: float | None
    forecast: Forecast | None
    notes: list[Note]


def referee_of(solved: SolvedPlan, last_reading: Fraction | None = None) -> Referee:
    match solved.layout:
        case Layout.POOLED:
            return PooledReferee(solved, last_reading)
        case Layout.SIDE_BY_SIDE:
            return SideBySideReferee(solved, last_reading)
        case Layout.AT_READINGS:
            from reltest_dsl.verdict.at_readings import ReadingsReferee  # Few tests need it.

            return ReadingsReferee(solved, last_reading)
        case Layout.ALL_RUNNING:
            from reltest_dsl.verdict.all_running import AllRunningReferee  # Few tests need it.

            return AllRunningReferee(solved, last_reading)
        case _:
            assert_never(solved.layout)


def judge(referee: Referee, log: ShapedLog, confidence: float) -> Judgement:
    if referee.last_reading is not None and log.sheet.setup.runs_once:
        where = "to a test of wear-out" if log.sheet.setup.wears else "where each unit is a trial"
        message = f"{log.sheet.option('exposure')} does not apply {where}"
        raise log.sheet.error(None, f"{message}; log each unit's `meter`")
    extremes = extremes_of(referee, log)
    state, scale = _agreed(extremes), scale_of(referee.solved.test)
    notes = [*_plan_warnings(referee.solved), *log.sheet.table.notes, *log.sheet.notes]
    with with_doubts_named(log.sheet.layout):
        notes += referee.assumptions(log, extremes.worst)
    notes += doubts_of_the_unread(log, state.figures, lambda other: _figures(referee, other))
    notes += extremes.worst.cautions()
    if state.held_back and not state.held_back.is_shown:
        notes.append(UnitsNotShown(lacks_dates=state.held_back.needed is not None))
    estimate = None if state.level is None else scale.value(state.level)
    limits = met = None
    if (evidence := state.evidence) and estimate is not None:
        limits = _limits(state, scale, estimate, confidence)
        notes += [VerdictRemark.MEDIAN_ESTIMATE] * (limits.estimate != estimate)
        estimate, met = limits.estimate, evidence.ending.confidence_better_than(evidence.bad_level)
    question, open_rows = None, tuple(referee.open_rows(log))
    if extremes.best.decision is not extremes.worst.decision:
        question = OpenQuestion(open_rows, extremes.best.decision, extremes.worst.decision)
    best = extremes.best.totals if open_rows else None
    forecast = state.forecast(confidence) if state.forecast and question is None else None
    test = referee.solved.test
    if forecast and test.constraints.min_per_unit and test.on_failure is OnFailure.REPLACE:
        forecast = replace(forecast, leaves_out_spares=True)
    # With no calendar the forecast says so, and `--strict` gives what it always has.
    if forecast and forecast.deadline_lost and forecast.deadline and test.open_days:
        notes.append(DeadlineLost(forecast.deadline, forecast.earliest_end))
    notes += date_doubts(referee.solved, log, state, forecast)
    posterior = _posterior(referee, state, notes)
    return Judgement(
        state, open_rows, best, question, estimate, limits, met, posterior, forecast, notes
    )


def _figures(referee: Referee, log: ShapedLog) -> Figures:
    return _agreed(extremes_of(referee, log)).figures


def _agreed(extremes: Extremes) -> TestState:
    """The worst history's figures, with no decision unless the best one's is the same."""
    worst = extremes.worst
    if extremes.best.decision is worst.decision:
        return worst
    return replace(
        worst,
        decision=Decision.CONTINUE,
        finished=False,
        evidence=None,
        row=None,
        time=None,
        later_rows=0,
    )


def _limits(state: TestState, scale: LevelScale, estimate: float, confidence: float) -> Limits:
    assert state.evidence is not None
    ending, in_requirement = state.evidence.ending, state.evidence.in_requirement
    bound, (low, high) = limits_of(ending, confidence, scale, in_requirement)
    if not low <= estimate <= high:
        # A stop rule biases the plain ratio. The median estimate lies inside any limits.
        estimate = scale.value(in_requirement((ending.lower(0.5) + ending.upper(0.5)) / 2))
    return Limits(scale, estimate, bound, (low, high))


def _posterior(referee: Referee, state: TestState, notes: list[Note]) -> float | None:
    solved = referee.solved
    if solved.test.prior.weighted is None:
        return None
    # Few tests have a prior.
    from reltest_dsl.solver.credit import prior_of
    from reltest_dsl.verdict.prior_conflict import prior_conflicts

    found = referee.posterior(state, prior_of(solved.test))
    notes += (
        [VerdictRemark.PRIOR_NOT_USED] if found is None else prior_conflicts(solved.test, state)
    )
    return found


def _plan_warnings(solved: SolvedPlan) -> Iterator[Note]:
    if not solved.fits:
        yield ViolatedPlan(list(solved.excesses), list(solved.breaches), solved.doubt is not None)
    if not is_pinned(solved):
        yield Unpinned()
