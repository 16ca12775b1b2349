"""Units that each run for `trial_length`. Each is one trial."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property

import numpy as np

from reltest_dsl.core.basis import (
    AfterLastArrival,
    Assumption,
    Default,
    DurationArithmetic,
    OneTrialEach,
)
from reltest_dsl.core.terms import Layout
from reltest_dsl.model import Change, Place, Test, quantity
from reltest_dsl.solver.ageing import CONSTANT_RATE, Wear
from reltest_dsl.solver.limits import or_zero
from reltest_dsl.solver.regimes.bench import Bench, FingerprintTerms
from reltest_dsl.solver.schedule.end_times import EndTimes
from reltest_dsl.solver.schedule.fleet import Fleet
from reltest_dsl.solver.schedule.progress import Progress
from reltest_dsl.solver.schedule.timetable import fleet_of
from reltest_dsl.stats.boundary import Boundary, Stop
from reltest_dsl.stats.designs.request import Design
from reltest_dsl.stats.outcome import Outcome, outcomes
from reltest_dsl.stats.process import BINOMIAL, Floats, State
from reltest_dsl.stats.rounding import exact
from reltest_dsl.stats.unlike_trials import fewer_than

_MOMENTS = 200


class SideBySideBench(Bench):
    """The allowance of a cohort is what is left of its trial."""

    trial_length: Fraction
    spends_whole_run = True

    def __init__(self, test: Test, units: int, trial_length: Fraction) -> None:
        super().__init__(test, BINOMIAL, units, trial_length)

    @property
    def layout(self) -> Layout:
        return Layout.SIDE_BY_SIDE

    def outcomes(self, boundary: Boundary, levels: Sequence[float], start: State) -> list[Outcome]:
        units = boundary.length - start.exposure  # All have begun, so all are spent in any case.
        return [
            replace(found, exposure=units, exposure_if_accepted=units, exposure_if_rejected=units)
            for found in outcomes(self.process, boundary, levels, start)
        ]

    def acceptance_if(
        self, boundary: Boundary, level: Fraction, speed: Fraction, wear: Wear | None
    ) -> float:
        ageing = (wear or CONSTANT_RATE).ageing(self.trial_length * self.test.factor * speed)
        return self.outcome(boundary, float(ageing.in_trial(level))).acceptance

    @cached_property
    def outset(self) -> Progress:
        fleet = fleet_of(self.test, self.timetable, self.units or 0, whole=False)
        cohorts = (cohort._replace(allowance=self.trial_length) for cohort in fleet.cohorts)
        return Progress(replace(fleet, cohorts=tuple(cohorts)))

    def outcome_from(self, progress: Progress, boundary: Boundary, level: float) -> Outcome:
        """A unit that has come part of the way is the likelier to pass. Like the exposure, the
        failures are those of the whole trial."""
        units, chances = self._chances(progress.fleet, level, np.array([math.inf]))
        failures, left = float(chances[0] @ units), float(units.sum())
        if all(at.allowance == self.trial_length for at in progress.fleet.cohorts):
            return replace(self.outcome(boundary, level, progress.state), failures=failures)
        accepts = float(fewer_than(boundary.count - progress.state.failures, units, chances)[0])
        return Outcome(accepts, 1 - accepts, left, left, left, failures, 0.0)

    def _chances(self, fleet: Fleet, level: float, runs: Floats) -> tuple[Floats, Floats]:
        """The size of each cohort, and for each run the chance that one of it fails by then."""
        arrives, units, left = np.array(fleet.cohorts, float).T
        # With no shape, the worst that can be is that all the wear comes at the very end.
        shape = math.inf if self.test.lacks_a_shape else float(self.test.shape)
        length = float(self.trial_length)
        ages = length - left
        is_done = runs[:, None] >= (arrives + left) * (1 - 1e-12)
        then = np.where(is_done, length, ages + np.maximum(runs[:, None] - arrives, 0))
        worn = (then / length) ** shape - (ages / length) ** shape
        return units, -np.expm1(-BINOMIAL.hazard(level) * worn)

    def longest_run(self, progress: Progress, length: Fraction, failures: int) -> Fraction:
        return self.shortest_run(progress, length)

    def shortest_run(self, progress: Progress, length: Fraction) -> Fraction:
        ends = (at.arrives + (at.allowance or 0) for at in progress.fleet.cohorts)
        return max(ends, default=Fraction(0))

    def end_runs(
        self, progress: Progress, boundary: Boundary, level: float, by: Fraction | None
    ) -> EndTimes | None:
        if not boundary.ends:
            return None
        whole = float(self.shortest_run(progress, Fraction(0)))
        steps = _MOMENTS if boundary.stop is Stop.FIRST else 1
        runs = np.linspace(0, whole, steps + 1)
        runs = np.union1d(runs, [float(by)]) if by and by < whole and steps > 1 else runs
        room = boundary.count - progress.state.failures
        undecided = fewer_than(room, *self._chances(progress.fleet, level, runs))
        chances = np.append(np.maximum(-np.diff(undecided), 0), undecided[-1])
        return EndTimes(np.append(runs[1:], whole), np.arange(len(runs)) == len(runs) - 1, chances)

    def exposure_when_released(self, progress: Progress) -> float:
        return 0.0  # A failure after its unit's trial does not count.

    def arithmetic(self, length: Fraction, failures: int) -> DurationArithmetic:
        trial, wait = OneTrialEach(length, self.trial_length), self.outset.fleet.last_arrival
        return AfterLastArrival(wait, trial) if wait else trial

    def bench_exposure(self, length: Fraction) -> Fraction:
        return length * self.trial_length

    def per_unit(self, length: Fraction, failures: int) -> Fraction | None:
        return self.trial_length

    def earliest(self, boundary: Boundary) -> Fraction | None:
        return self.duration(Fraction(1), 0)

    def expected_duration(self, boundary: Boundary, level: float) -> float | None:
        """Taken as the whole trial, which an early rejection can only shorten."""
        duration = self.earliest(boundary)
        return float(duration) if duration and boundary.ends else None

    def expected_bench_exposure(self, boundary: Boundary, level: float) -> float | None:
        return float(self.bench_exposure(exact(boundary.length))) if boundary.ends else None

    @property
    def floor(self) -> float:
        return 0.0  # `min_duration` lengthens the trial, and asks for no more units.

    @property
    def slowed_by_failures(self) -> bool:
        return False

    def chance_of_running_out(self, length: float, level: float) -> float:
        return 0.0

    def assumptions(self, timed: bool) -> Iterator[Assumption]:
        if not self.test.context.wears:
            yield Assumption.CONSTANT_RATE
        else:
            yield Assumption.ONE_LIFE if self.test.lacks_a_shape else Assumption.KNOWN_SHAPE
        is_staggered = len(self.outset.fleet.cohorts) > 1
        yield Assumption.UNITS_START_ON_ARRIVAL if is_staggered else Assumption.UNITS_START_TOGETHER
        yield Assumption.WHOLE_TRIAL_IS_SPENT

    def defaults(self, timed: bool) -> Iterator[Default]:
        yield from ()

    def length_to_pin(self, design: Design) -> Change | None:
        if self.test.constraints.trial_length:
            return None
        length = quantity(self.test, self.trial_length, self.test.bench_unit.name)
        return Change(Place("constraints", "trial_length"), length)

    def fingerprint_terms(self, boundary: Boundary) -> FingerprintTerms:
        requirement = self.test.requirement
        return [
            ((or_zero(requirement.life), self.trial_length), self.test.bench_unit.scale),
            ((or_zero(requirement.shape),), Fraction(1)),
        ]
