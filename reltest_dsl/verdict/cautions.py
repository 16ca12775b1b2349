"""What may make the verdict on a pooled history doubtful."""

from collections.abc import Iterator
from itertools import islice

from reltest_dsl.core.log_notes import Note
from reltest_dsl.core.log_notes.verdict import (
    CheckMinDuration,
    GapsNotExponential,
    NearTie,
    PastDeadline,
    PastMaxDuration,
    StaleMeters,
    Trend,
    VerdictSuspicion,
)
from reltest_dsl.core.open_days import DAY
from reltest_dsl.core.verdicts import Decision
from reltest_dsl.logs.columns.dates import HOUR
from reltest_dsl.logs.history import History
from reltest_dsl.logs.shapes.base import ShapedLog
from reltest_dsl.logs.shapes.in_sequence import ResultLog
from reltest_dsl.logs.shapes.open_clock import midnight
from reltest_dsl.model import Test
from reltest_dsl.stats import constancy
from reltest_dsl.stats.boundary import Boundary
from reltest_dsl.verdict.crossing import TIE, End, holding
from reltest_dsl.verdict.unplanned_readings import found_at_readings

MOST_EXAMINED = 100_000


def cautions(
    log: ShapedLog, history: History, test: Test, boundary: Boundary, end: End, tick: int | None
) -> Iterator[Note]:
    yield from order_and_dates(log, history, test, boundary, end.decision, tick)
    # Failures at their bounds say nothing of a trend, and nor do those of a tally.
    if not (log.interval_rows or _is_tally(log)):
        yield from _changes_of_rate(history)
    yield from found_at_readings(log, history, test, boundary)
    rejects = end.decision is Decision.REJECT and end.point < len(history.rows)
    at_its_row = rejects and history.rows[end.point] not in log.interval_rows
    if at_its_row and history.unread_at and (unread := history.unread_at(end.point)):
        yield StaleMeters(unread)
    yield from _near_ties(history, boundary, end)


def order_and_dates(
    log: ShapedLog,
    history: History,
    test: Test,
    boundary: Boundary,
    decision: Decision,
    tick: int | None,
) -> Iterator[Note]:
    most, least = test.constraints.max_duration, test.constraints.min_duration
    taken = None if tick is None or history.start is None else tick - history.start
    if most and taken is not None and taken > most.value * HOUR:
        yield PastMaxDuration(taken / HOUR, str(most))
    deadline, is_over = test.calendar.deadline, decision is not Decision.CONTINUE
    if deadline and is_over and history.times and tick is not None:
        late = tick - midnight(deadline, history.times.zone) - DAY * HOUR
        if late > HOUR // 3600:
            yield PastDeadline(history.times.show(tick), deadline)
    if _is_tally(log) and (not boundary.is_simple or history.total > boundary.length):
        yield VerdictSuspicion.TALLY
    if history.times is None and decision is Decision.ACCEPT and least:
        yield CheckMinDuration(str(least))


def _is_tally(log: ShapedLog) -> bool:
    return isinstance(log, ResultLog) and log.is_tally


def _changes_of_rate(history: History) -> Iterator[Note]:
    failed_at = [at.exposure for at in islice(history.each_failure(), MOST_EXAMINED)]
    total = history.total if len(failed_at) < MOST_EXAMINED else failed_at[-1]
    if score := constancy.trend(failed_at, total):
        yield Trend(score, history.whole)
    if not history.whole and constancy.gaps_are_not_exponential(failed_at):
        yield GapsNotExponential()


def _near_ties(history: History, boundary: Boundary, end: End) -> Iterator[Note]:
    """A failure that the log's own rounding could put on either side of an acceptance."""
    accept = holding(boundary, end.failures).accept
    rounding = history.rounding * float(history.scale)
    examined = islice(history.each_failure(), end.failures + 1 if rounding else 0)
    for failure, needed in zip(examined, accept, strict=False):
        if TIE * needed < abs(failure.exposure - needed) <= rounding:
            yield NearTie(history.rows[failure.point])
            return
