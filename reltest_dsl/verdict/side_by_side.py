"""A test in which each unit is a trial: its meter makes it a pass, a failure or no trial yet."""

import math
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import accumulate
from typing import TYPE_CHECKING

from reltest_dsl.core.log_notes import Note
from reltest_dsl.core.log_notes.history import Assumed, Assumption, RowsFault, SuspectRows
from reltest_dsl.core.log_notes.verdict import ExtraTrials, NearTie, ShortOfTrial, VerdictRemark
from reltest_dsl.core.verdicts import Decision, LogTotals, Remaining
from reltest_dsl.logs.doubtful_assumptions import is_worth_a_warning
from reltest_dsl.logs.history import Outlook
from reltest_dsl.logs.setup import Setup, setup_of
from reltest_dsl.logs.shapes.base import ShapedLog
from reltest_dsl.logs.shapes.meters import Lifetime, MeterLog
from reltest_dsl.model import Role
from reltest_dsl.stats.boundary import Stop
from reltest_dsl.stats.confidence import Ending, OrderStatistic, Totals
from reltest_dsl.stats.process import State
from reltest_dsl.verdict.crossing import TIE
from reltest_dsl.verdict.side_by_side_forecast import side_by_side_forecast
from reltest_dsl.verdict.state import Evidence, Placed, Referee, TestState, first_failures

if TYPE_CHECKING:
    from reltest_dsl.stats.credit.prior import Prior


class SideBySideReferee(Referee):
    @property
    def setup(self) -> Setup:
        return setup_of(self.solved.test, int(self.solved.boundary.length), units_are_trials=True)

    @property
    def _end(self) -> Fraction:
        """The trial's length, in base units."""
        assert self.solved.bench.trial_length is not None
        return self.solved.bench.trial_length * self.solved.test.bench_unit.scale

    def posterior(self, state: TestState, prior: "Prior") -> float | None:
        """The prior counts whole trials."""
        are_whole = state.evidence and state.evidence.bad_level == self.solved.tested.bad.level
        return super().posterior(state, prior) if are_whole else None

    def _fails_in_trial(self, life: Lifetime) -> bool:
        if life.seen_working:
            return life.failed and life.age < self._end
        return life.failed and life.age <= self._end * (1 + Fraction(TIE))

    def state(self, log: ShapedLog, outlook: Outlook) -> TestState:
        assert isinstance(log, MeterLog)  # The reader refuses any other.
        lives = log.lifetimes(outlook)
        state, failed = self._state(log, lives), [(at.row, at.count) for at in lives if at.failed]
        return replace(state, placed=lambda: Placed(first_failures(failed, state.failures), None))

    def assumptions(self, log: ShapedLog, worst: TestState) -> Iterator[Note]:
        assert isinstance(log, MeterLog)
        if opened := log.if_opened():
            other = self._state(log, log.lifetimes(log.worst, opened.meters)).figures
            if is_worth_a_warning(other, worst.figures, opened.is_likely):
                heading = log.sheet[Role.METER].heading.text
                yield Assumed(Assumption.METERS_FROM_ZERO, heading, other)

    def _state(self, log: MeterLog, lives: list[Lifetime]) -> TestState:
        boundary, end = self.solved.boundary, self._end
        failures = sum(at.count for at in lives if self._fails_in_trial(at))
        trials = sum(at.count for at in lives if at.failed or at.age >= end)
        short = sum(at.count for at in lives) - trials
        totals = LogTotals(sum(at.count for at in lives if at.failed), trials)
        cautions = partial(self._cautions, log, lives, short)
        state = TestState(Decision.REJECT, failures, trials, totals, cautions=cautions)
        needed, complete = max(int(boundary.length) - trials, 0), trials >= boundary.length
        if failures < boundary.count:
            safe = boundary.stop is not Stop.FIRST and failures + needed + short < boundary.count
            if not (complete or safe):
                gone = log.suspended({at.row: at.age for at in lives if not (at.failed or at.void)})
                lives = [at for at in lives if at.row not in gone or at.age >= end]
                left = _bench_left(lives, end, needed) / self.solved.test.bench_unit.scale
                remaining = Remaining(needed, float(left), boundary.count - failures, None)
                now = State(trials, failures)
                forecast = partial(side_by_side_forecast, self.solved, log.sheet, lives, now)
                return replace(
                    state, decision=Decision.CONTINUE, remaining=remaining, forecast=forecast
                )
            state = replace(state, decision=Decision.ACCEPT)
        if complete and boundary.stop is not Stop.COUNT:
            return self._with_limits(
                state, end, Totals(self.solved.tested.watched, failures, trials, False)
            )
        return state if boundary.stop is Stop.LENGTH else self._stopped_by_failure(state, lives)

    def _cautions(self, log: MeterLog, lives: list[Lifetime], short: int) -> Iterator[Note]:
        if short:
            yield ShortOfTrial(short, self.solved.test.context.wears)
        # A unit that only stands in for one lost to an irrelevant failure is no extra.
        units = sum(at.count for at in lives if not at.void or at.age >= self._end)
        if units > self.solved.boundary.length:
            yield ExtraTrials(units, int(self.solved.boundary.length))
        # A test that runs to a failure reads its survivors at that very failure.
        ends_on_time = self.solved.boundary.stop is not Stop.COUNT
        pulled = {at.age for at in lives if ends_on_time and not at.failed}
        counted = sum(at.count for at in lives if self._fails_in_trial(at))
        late = [at for at in lives if at.failed and not self._fails_in_trial(at)]
        found = [at for at in late if at.age in pulled and not at.seen_working]
        if counted < self.solved.boundary.count <= counted + sum(at.count for at in found):
            yield SuspectRows(RowsFault.FOUND_AFTER_THE_TRIAL, sorted(at.row for at in found))
        rounding = log.rounding * log.scale
        for life in lives:
            if (
                life.failed
                and not life.seen_working
                and TIE * self._end < abs(life.age - self._end) <= rounding
            ):
                yield NearTie(life.row)
                return

    def _stopped_by_failure(self, state: TestState, lives: list[Lifetime]) -> TestState:
        count, failed = self.solved.boundary.count, [life for life in lives if life.failed]
        so_far = accumulate(life.count for life in failed)
        last = next(
            (life for life, seen in zip(failed, so_far, strict=True) if seen >= count), None
        )
        if last is None:
            return state
        units = sum(life.count for life in lives if life.failed or life.age >= last.age)
        state = replace(state, finished=True, row=last.row)
        lacks_a_shape = self.solved.test.lacks_a_shape and last.age != self._end
        if lacks_a_shape or units < self.solved.boundary.length or not last.age:
            earlier = state.cautions
            why = (
                VerdictRemark.NO_LIMITS_WITHOUT_A_SHAPE
                if lacks_a_shape
                else VerdictRemark.NO_LIMITS_WITHOUT_READINGS
            )
            return replace(state, cautions=lambda: iter((*earlier(), why)))
        state = replace(state, failures=count, exposure=units)
        state = self._with_limits(state, last.age, OrderStatistic(count, units))
        return replace(state, level=self._from_lives(failed)) if count == units else state

    def _from_lives(self, failed: list[Lifetime]) -> float:
        """The likeliest level under the known shape, for when every unit has failed."""
        ageing = self.solved.tested.ageing
        assert ageing is not None
        longest, shape = failed[-1].age, float(ageing.shape)
        worn = sum(life.count * float(life.age / longest) ** shape for life in failed)
        within_longest = -math.expm1(-sum(life.count for life in failed) / worn)
        return replace(ageing, lives=ageing.lives * longest / self._end).by_life(within_longest)

    def _with_limits(self, state: TestState, ran: Fraction, ending: Ending) -> TestState:
        """`ending` is about failing within `ran`, which the shape carries to `life`."""
        planned, bad = self.solved.tested.ageing, self.solved.levels[1]
        assert planned is not None
        ageing = replace(planned, lives=planned.lives * ran / self._end)
        return replace(
            state,
            finished=True,
            level=ageing.by_life(state.failures / state.exposure),
            evidence=Evidence(ending, float(ageing.in_trial(bad)), ageing.by_life),
        )


def _bench_left(lives: list[Lifetime], end: Fraction, needed: int) -> Fraction:
    """The running time still to come, if the units nearest the end are the ones to finish."""
    left = Fraction(0)
    for life in reversed(lives):
        if needed and not life.failed and life.age < end:
            finishing = min(life.count, needed)
            left, needed = left + finishing * (end - life.age), needed - finishing
    return left + needed * end
