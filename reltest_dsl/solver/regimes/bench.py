"""From exposure to the calendar and to money, and the limits that these put on a plan."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache, cached_property

from reltest_dsl.core.basis import Assumption, Default, DurationArithmetic
from reltest_dsl.core.reasons import Breach, Constraint
from reltest_dsl.core.terms import Layout
from reltest_dsl.core.vocabulary import OnFailure
from reltest_dsl.model import Change, Test
from reltest_dsl.solver.ageing import Wear
from reltest_dsl.solver.limits import TIME_LIMITS, WorstCase, hard_limits, or_zero
from reltest_dsl.solver.regimes.shared_caps import Caps, shared_caps
from reltest_dsl.solver.schedule.end_times import EndTimes
from reltest_dsl.solver.schedule.progress import Progress, wait_for_minimum
from reltest_dsl.solver.schedule.timetable import fleet_of, timetable_of
from reltest_dsl.stats.boundary import Boundary, Stop
from reltest_dsl.stats.designs.request import Design
from reltest_dsl.stats.outcome import Outcome, Verdicts
from reltest_dsl.stats.process import MAX_TRIALS, NOT_BEGUN, Process, State
from reltest_dsl.stats.readings.schedule import Readings
from reltest_dsl.stats.rounding import MOST_DIGITS, Grid, exact
from reltest_dsl.stats.search import least

Breaches = dict[Constraint, Breach]
FingerprintTerms = list[tuple[tuple[Fraction, ...], Fraction]]

_ALL_LENGTHS = range(*map(Grid(MOST_DIGITS).index_below, (1e-70, 1e70)))


def within_length(found: Outcome, boundary: Boundary, start: State) -> Outcome:
    """A sum of floats can land a last digit past the end."""
    most = boundary.length - start.exposure
    return replace(found, exposure=most) if found.exposure > most and boundary.ends else found


class Bench(ABC):
    """A test at one number of units. `length` is the plan's exposure, None if unbounded. A *run*
    is open time, as the bench exposure that one busy unit gains in it."""

    spends_whole_run = False
    """Whether the expected duration is taken to be the longest."""
    power_of_run = 1.0
    """A plan's exposure grows about as this power of the run. It only guides a search."""

    def __init__(
        self, test: Test, process: Process, units: int | None, trial_length: Fraction | None
    ) -> None:
        self.test, self.process, self.units, self.trial_length = test, process, units, trial_length
        self.limits = hard_limits(test)
        self.timetable = timetable_of(test)
        self._last_worst: tuple[object, WorstCase] | None = None

    @cached_property
    def outset(self) -> Progress | None:
        """The units before the test begins. None if their number is not known."""
        if self.units is None:
            return None
        fleet = fleet_of(self.test, self.timetable, self.units, self.runs_in_rounds)
        wait = wait_for_minimum(self.test, fleet, Fraction(0), Fraction(0))
        return Progress(fleet, held_for=wait)

    @property
    def runs_in_rounds(self) -> bool:
        return self.process.whole

    @property
    def loses_exposure_with_units(self) -> bool:
        """Whether the plan's exposure by a given time is less once a failed unit has left."""
        return self.test.on_failure is OnFailure.REMOVE

    @property
    @abstractmethod
    def layout(self) -> Layout: ...

    @abstractmethod
    def outcomes(self, boundary: Boundary, levels: Sequence[float], start: State) -> list[Outcome]:
        """What is still to come from `start`, at each level as the test meets it."""

    def outcome(self, boundary: Boundary, level: float, start: State = NOT_BEGUN) -> Outcome:
        return self.outcomes(boundary, (level,), start)[0]

    def verdicts(self, boundary: Boundary, levels: Sequence[float]) -> Sequence[Verdicts]:
        """The part of `outcomes` that judges a plan, which may cost less."""
        return self.outcomes(boundary, levels, NOT_BEGUN)

    def outcome_from(self, progress: Progress, boundary: Boundary, level: float) -> Outcome:
        return self.outcome(boundary, level, progress.state)

    @abstractmethod
    def longest_run(self, progress: Progress, length: Fraction, failures: int) -> Fraction | None:
        """To acceptance at `length` with so many failures in all."""

    @abstractmethod
    def shortest_run(self, progress: Progress, length: Fraction) -> Fraction | None:
        """To acceptance at `length` with no further failure."""

    @abstractmethod
    def end_runs(
        self, progress: Progress, boundary: Boundary, level: float, by: Fraction | None
    ) -> EndTimes | None:
        """The run at which the test ends. The chance of that within the run `by` will be asked."""

    @abstractmethod
    def exposure_when_released(self, progress: Progress) -> float:
        """By the time that `progress` holds an acceptance back no longer; 0 if it never does."""

    def held_back(self, boundary: Boundary, progress: Progress) -> Boundary:
        """The boundary as it must be met, as failures go on counting while an acceptance waits."""
        floor = self.exposure_when_released(progress)
        is_held = floor > boundary.accept[0] * (1 + 1e-12)
        return (self.lifted(boundary, floor) if is_held else None) or boundary

    def duration(self, length: Fraction, failures: int) -> Fraction | None:
        """The longest calendar time to acceptance at `length` with so many failures."""
        if self.outset is None or self.timetable is None:
            return None
        run = self.longest_run(self.outset, length, failures)
        return None if run is None else self.timetable.hours(run)

    @abstractmethod
    def arithmetic(self, length: Fraction, failures: int) -> DurationArithmetic:
        """How `duration` comes about, where there is one."""

    @abstractmethod
    def bench_exposure(self, length: Fraction) -> Fraction: ...

    @abstractmethod
    def per_unit(self, length: Fraction, failures: int) -> Fraction | None:
        """The bench exposure that each unit must be able to take."""

    @abstractmethod
    def earliest(self, boundary: Boundary) -> Fraction | None:
        """The shortest calendar time to acceptance."""

    @abstractmethod
    def expected_duration(self, boundary: Boundary, level: float) -> float | None:
        """If every unit is there from the start, and every day is open."""

    @abstractmethod
    def expected_bench_exposure(self, boundary: Boundary, level: float) -> float | None: ...

    @property
    @abstractmethod
    def floor(self) -> float:
        """The exposure below which `min_duration` forbids acceptance."""

    @property
    @abstractmethod
    def slowed_by_failures(self) -> bool:
        """Whether more failures make the test take longer."""

    @abstractmethod
    def chance_of_running_out(self, length: float, level: float) -> float:
        """That no unit is left to run by `length`."""

    @abstractmethod
    def assumptions(self, timed: bool) -> Iterator[Assumption]:
        """`timed` says that the plan has an expected duration."""

    @abstractmethod
    def defaults(self, timed: bool) -> Iterator[Default]: ...

    @abstractmethod
    def length_to_pin(self, design: Design) -> Change | None:
        """The change that writes down how long the test runs, if the solver chose that."""

    @abstractmethod
    def fingerprint_terms(self, boundary: Boundary) -> FingerprintTerms:
        """What sets the law of the verdict besides the levels, the factor and the boundary: groups
        of numbers, each with its scale to base units."""

    def acceptance_if(
        self, boundary: Boundary, level: Fraction, speed: Fraction, wear: Wear | None
    ) -> float:
        """At a level of the requirement, if units really age `speed` times as fast as the test
        says, and wear out by `wear`."""
        return self.outcome(boundary, float(level * speed)).acceptance

    def is_exact_under(self, boundary: Boundary, wear: Wear | None) -> bool:
        """If not, `acceptance_if` is only an upper bound."""
        return True

    def gained_by(self, each: Fraction) -> Fraction:
        """The plan's exposure from one unit's run on the bench."""
        return Fraction(math.ceil(each)) if self.process.whole else each * self.test.factor

    def run_to(self, boundary: Boundary) -> tuple[Fraction, ...] | None:
        """How far the survivors run at most for each row, where that is not plain to see."""
        return None

    def runs_past_rejection(self, boundary: Boundary) -> bool:
        """Whether more failures can follow the one that rejects."""
        return boundary.stop is Stop.LENGTH

    def slowed_past_rejection(self, boundary: Boundary) -> bool:
        """Whether those can take the test past its worst duration."""
        return self.slowed_by_failures

    def lifted(self, boundary: Boundary, floor: float) -> Boundary | None:
        """With no acceptance below `floor`. None if the test cannot run so far."""
        return replace(boundary, accept=tuple(max(at, floor) for at in boundary.accept))

    def as_written(self, boundary: Boundary) -> Boundary:
        """In numbers that a spec can hold, and that give this boundary again."""
        return boundary

    def listed_readings(self) -> Readings | None:
        """Those for which the decision table has a row."""
        return Readings(Fraction(1)) if self.test.constraints.batch else None

    def longest_trial(self, boundary: Boundary) -> Fraction | None:
        """In a test of wear-out, how long a unit runs at most."""
        return self.trial_length

    def cost(
        self, duration: Fraction | None, exposure: Fraction | None, failures: Fraction | None
    ) -> Fraction | None:
        """Praz's model (§2.8). None if there are no prices, or a priced amount is unknown."""
        costs, total = self.test.costs, self._cost_of_units
        amounts = (
            (costs.per_duration, duration),
            (costs.per_exposure, exposure),
            (costs.per_failure, failures),
        )
        for price, amount in amounts:
            if price and price.value:
                total = None if total is None or amount is None else total + price.value * amount
        return total

    @cached_property
    def _cost_of_units(self) -> Fraction | None:
        price = or_zero(self.test.costs.per_unit)
        if not self.test.costs.written() or (price and self.units is None):
            return None
        return price * (self.units or 0)

    def worst(self, length: Fraction | None, count: int | None) -> WorstCase:
        # A design's last trial is most often its plan, whose own limits are asked next.
        if (last := self._last_worst) is None or last[0] != (count, length):
            last = self._last_worst = (count, length), self._worst(length, count)
        return last[1]

    def _worst(self, length: Fraction | None, count: int | None) -> WorstCase:
        duration = exposure = per_unit = None
        if length is not None and count is not None:
            duration, exposure = self.duration(length, count - 1), self.bench_exposure(length)
            per_unit = self.per_unit(length, count - 1)
        failures = None if count is None else Fraction(count)
        cost = self.cost(duration, exposure, failures)
        return WorstCase(duration, exposure, per_unit, failures, cost)

    def breaches(self, length: Fraction | None, count: int | None) -> Breaches:
        if not self.limits:
            return {}
        worst = self.worst(length, count)
        return {
            limit: Breach(limit, needed, allowed)
            for limit, allowed in self.limits.items()
            if (needed := worst.needs(limit)) is None or needed > allowed
        }

    def cap(self, count: int) -> float:
        """The most exposure that breaks no limit, for a plan that rejects at `count`."""
        if not self.limits:
            return 0.0 if self.breaches(None, count) else math.inf
        if count > self.limits.get(Constraint.MAX_FAILURES, count):
            return 0.0
        if count not in self._caps:
            self._caps[count] = self._cap(count)
        return self._caps[count]

    def allows(self, length: float, count: int) -> bool:
        """Whether a length that a plan could have is within the `cap`."""
        if not self.limits or count in self._caps:
            return length <= self.cap(count)
        return not self.breaches(exact(length), count)

    @cached_property
    def _caps(self) -> Caps:
        return shared_caps(self.test, type(self), self.units, self.trial_length)

    def _cap(self, count: int) -> float:
        whole = self.process.whole
        grid = Grid(None if whole else MOST_DIGITS)
        rungs = range(1, MAX_TRIALS) if whole else _ALL_LENGTHS

        @cache
        def breaks(index: int) -> bool:
            return bool(self.breaches(exact(grid.value(index)), count))

        length = float(MAX_TRIALS)
        for _ in range(2):
            length = self._rough_cap(count, length)
            guess = min(max(grid.index_below(length), rungs[0]), rungs[-2])
            if not breaks(guess) and breaks(guess + 1):
                return grid.value(guess)
            if not breaks(rungs[-1]):
                return math.inf
            if breaks(rungs[0]):
                return 0.0
        return grid.value((least(breaks, rungs[0], rungs[-1], guess) or 0) - 1)

    def _rough_cap(self, count: int, near: float) -> float:
        """Each need is nearly a straight line in a power of the length, so two points say where it
        ends."""
        power = self.power_of_run
        first, second = (self.worst(exact(near * times**power), count) for times in (1, 2))
        ends = [
            1 + (self._evenly(limit, allowed) - here) / (there - here)
            for limit, allowed in self.limits.items()
            if (here := self._evenly(limit, first.needs(limit)))
            and (there := self._evenly(limit, second.needs(limit))) > here
        ]
        times = min(max(float(min(ends, default=1)), 1e-30 ** (1 / power)), 1e25 ** (1 / power))
        return near * float(times**power)

    def _evenly(self, limit: Constraint, need: Fraction | None) -> Fraction:
        """Without the closed days, which bend the line."""
        if need and limit in TIME_LIMITS and self.timetable:
            return self.timetable.run_by(need)
        return need or Fraction(0)
