"""A test of wear-out in which every unit has credit for all that it has run."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from fractions import Fraction

from reltest_dsl.core.log_notes import Note
from reltest_dsl.core.log_notes.verdict import GapsNotExponential, ShapeInDoubt, Trend
from reltest_dsl.core.units import Base
from reltest_dsl.core.verdicts import Decision, Remaining
from reltest_dsl.logs.history import History, Outlook
from reltest_dsl.logs.setup import EquivalentUnit, Setup
from reltest_dsl.logs.shapes.base import ShapedLog
from reltest_dsl.logs.shapes.wear import Survivors, WearMeterLog
from reltest_dsl.solver.schedule import fleet
from reltest_dsl.solver.schedule.fleet import Fleet
from reltest_dsl.solver.schedule.progress import Progress, wait_for_minimum
from reltest_dsl.stats.process import NOT_BEGUN, State
from reltest_dsl.stats.wear import Cohort, time_to_gain
from reltest_dsl.verdict.least_per_unit import Minimum
from reltest_dsl.verdict.noise import without_noise
from reltest_dsl.verdict.pooled import PooledReferee
from reltest_dsl.verdict.position import arrived_by
from reltest_dsl.verdict.present import Present
from reltest_dsl.verdict.state import TestState


class AllRunningReferee(PooledReferee):
    @property
    def _unit(self) -> EquivalentUnit:
        test = self.solved.test
        assert test.life is not None
        return EquivalentUnit(test.life / test.factor * test.bench_unit.scale, test.shape)

    @property
    def setup(self) -> Setup:
        return replace(super().setup, equivalent_unit=self._unit)

    def state(self, log: ShapedLog, outlook: Outlook) -> TestState:
        state = super().state(log, outlook)
        if state.remaining is None:
            return state
        survivors = log.survivors(outlook) if isinstance(log, WearMeterLog) else []
        return replace(state, remaining=self._for_survivors(state.remaining, survivors))

    def _in_use(self, history: History) -> History:
        return history.converted(1 / self._unit.life)

    def _state(self, log: ShapedLog, history: History, minimum: Minimum | None) -> TestState:
        state = super()._state(log, history, minimum)
        time = state.time
        if time and history.times and state.decision is Decision.ACCEPT:
            # Exposure is no straight line in time, so only a row's own moment is known.
            point = min(history.point_reaching(state.exposure), len(history.rows) - 1)
            time = history.times.show(history.times.ticks[point])
        return replace(
            state,
            level=None if state.level is None else self.solved.tested.in_requirement(state.level),
            bench_exposure=None,
            time=time,
            cautions=lambda: _about_the_shape(state.cautions()),
        )

    def _progress(
        self,
        log: ShapedLog,
        history: History,
        now: State,
        minimum: Minimum | None,
        present: Present | None,
    ) -> Progress:
        """The survivors go on from their ages. Planned units that the log lacks are still new."""
        test, begun = self.solved.test, now != NOT_BEGUN
        planned = arrived_by(self.solved.bench, present, begun) or Fleet((), whole=False)
        if not isinstance(log, WearMeterLog):  # A list of lives says nothing of the units on test.
            return Progress(Fleet((), whole=False) if begun else planned, now)
        survivors, scale = log.survivors(log.worst), test.bench_unit.scale
        new = planned.without(sum(log.meters.sizes.values()))
        running = (fleet.Cohort(Fraction(0), at.units) for at in survivors)
        left, wait = Fleet((*running, *new.cohorts), whole=False), Fraction(0)
        if left.units:
            least = 0 if new.units else min(at.meter for at in survivors)
            average = Fraction(sum(at.meter * at.units for at in survivors), left.units)
            wait = wait_for_minimum(test, left, least / scale, average / scale)
        return Progress(left, now, wait, ages=tuple(at.age / scale for at in survivors))

    def _for_survivors(self, remaining: Remaining, survivors: list[Survivors]) -> Remaining:
        units, unit = sum(at.units for at in survivors), self.solved.test.bench_unit
        waits = remaining.min_duration_hours
        if not (units and remaining.exposure):
            return replace(remaining, bench_exposure=None, each_unit=None, hours=waits)
        cohorts = [Cohort(float(at.age / self._unit.life), at.units) for at in survivors]
        lives = time_to_gain(cohorts, float(self._unit.shape), remaining.exposure)
        more = lives * float(self._unit.life / unit.scale)
        meters = {float(at.meter / unit.scale) for at in survivors}
        each = without_noise(more, beside=max(meters))
        return replace(
            remaining,
            bench_exposure=without_noise(units * each),
            running_units=units,
            hours=each if waits is None and unit.base is Base.TIME else waits,
            each_unit=each,
            meter=without_noise(max(meters) + more) if len(meters) == 1 else None,
        )


def _about_the_shape(notes: Iterable[Note]) -> Iterator[Note]:
    """Under the right shape, failures come evenly over the equivalent units."""
    for note in notes:
        if isinstance(note, Trend | GapsNotExponential):
            yield ShapeInDoubt(note.laplace_score if isinstance(note, Trend) else None)
        else:
            yield note
