"""How failures come between two readings. Only this step differs from one such test to another."""

import math
from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise
from typing import Any, NamedTuple, Self

import numpy as np

from reltest_dsl.stats.process import BINOMIAL, POISSON, CountingProcess, Floats, Process, Step
from reltest_dsl.stats.readings import increments
from reltest_dsl.stats.readings.schedule import Readings

_WHOLE_ITEM = 1e-14  # A level as a float may miss a whole number of items by this share.
_NEARLY_CERTAIN = 8.0  # A hazard.
_NARROWEST_TABLE = 64


class Trials(NamedTuple):
    """So many, each with one chance of failing, or else of surviving."""

    trials: float
    chance: float
    of_surviving: bool = False

    def at_least(self, failures: int) -> float:
        if self.of_surviving:
            return BINOMIAL.fewer_than(int(self.trials) - failures + 1, self.trials, self.chance)
        return BINOMIAL.at_least(failures, self.trials, self.chance)

    def fewer_than(self, failures: int) -> float:
        if self.of_surviving:
            return BINOMIAL.at_least(int(self.trials) - failures + 1, self.trials, self.chance)
        return BINOMIAL.fewer_than(failures, self.trials, self.chance)


@dataclass(frozen=True)
class ReadLaw(CountingProcess):
    """Exposure is nominal, and `starts` and `ends` are readings, in pairs."""

    readings: Readings

    whole = True
    past_plays_a_part = True
    """Whether the failures so far change the chances of further ones."""

    @abstractmethod
    def increments(
        self, level: float, starts: Floats, ends: Floats, failures: Floats, width: int
    ) -> Floats:
        """By pair, by the failures so far and by further failures. The second axis has one entry
        if the past plays no part."""

    @abstractmethod
    def mean_increment(
        self, level: float, starts: Floats, ends: Floats, failures: Floats
    ) -> Floats:
        """The failures to expect from each reading to the next. It is linear in those so far."""

    def mean_failures(self, level: float, marks: Floats, so_far: float = 0.0) -> list[float]:
        """To expect by each of these readings, if nothing stops the test."""
        at_none, at_one = (
            self.mean_increment(level, marks[:-1], marks[1:], np.array(count))
            for count in (0.0, 1.0)
        )
        failures = [so_far]
        for kept, new in zip((1 + at_one - at_none).tolist(), at_none.tolist(), strict=True):
            failures.append(failures[-1] * kept + new)
        return failures

    def running(self, failures: Floats) -> Floats:
        """The share of the nominal exposure that is really run, after so many failures."""
        return np.ones_like(failures)

    @property
    def count_is_sufficient(self) -> bool:
        """Whether the count at a reading says all that the test has shown of the level."""
        return True

    @property
    def steps_are_alike(self) -> bool:
        return self.readings.are_even

    @property
    def watched(self) -> Process:
        """The process whose levels these are."""
        return BINOMIAL

    @property
    def highest_level(self) -> float:
        return self.watched.highest_level

    def log_odds(self, level: float) -> float:
        return self.watched.log_odds(level)

    def level_of(self, log_odds: float) -> float:
        return self.watched.level_of(log_odds)

    def require_known(self, exposure: float) -> None:
        """Each trial's result is known at once, but a unit's only at a reading."""
        if not self.whole and self.readings.at(self.readings.last_by(exposure)) != exposure:
            raise ValueError(f"nothing is known of units between two readings, as at {exposure}")

    def finely(self) -> Self:
        return replace(self, readings=self.readings.finely(self.whole))

    def totals(self, level: float, exposure: float, width: int) -> Floats:
        """The chances of the counts at a reading, if nothing stops the test."""
        start = np.zeros(1)
        chances: Floats = self.increments(level, start, np.array([exposure]), start, width)[0, 0]
        return chances

    def as_trials(self, level: float, exposure: float) -> Trials | None:
        """If the count at a reading is binomial, its trials."""
        return None

    def roughly_shortest(self, count: int, level: float, risk: float) -> float | None:
        """Where a search may begin for the least exposure with `fewer_than` at or below `risk`."""
        return POISSON.shortest(count, level, risk) if self.steps_are_alike else None

    def at_least(self, count: int, exposure: float, level: float) -> float:
        if trials := self.as_trials(level, exposure):
            return trials.at_least(count)
        return float(self.totals(level, exposure, count)[-1]) if count > 0 else 1.0

    def fewer_than(self, count: int, exposure: float, level: float) -> float:
        if trials := self.as_trials(level, exposure):
            return trials.fewer_than(count)
        return float(self.totals(level, exposure, count)[:-1].sum()) if count > 0 else 0.0

    def spread(
        self, level: float, start: float, ends: Floats, lowest: int, chances: Floats, width: int
    ) -> Floats:
        """From the chances of the counts from `lowest` up at `start`, to those at each end. From
        `lowest` + `width` on, only their sum holds."""
        failures = lowest + np.arange(float(len(chances)))
        further = self.increments(level, np.full(len(ends), start), ends, failures, width)
        return np.asarray(increments.shifted(further * chances[:, None]).sum(axis=1))

    def steps(self, starts: Sequence[float], spans: Floats, level: float, width: int) -> Step:
        readings = self.readings
        ends = np.array([readings.at(readings.nearest(at)) for at in (spans + starts).tolist()])
        if not self.past_plays_a_part:
            kernels = self.increments(level, np.array(starts), ends, np.zeros(1), width)[:, 0]
            return lambda stage, _lowest, chances: np.convolve(chances, kernels[stage])

        def step(stage: int, lowest: int, chances: Floats) -> Floats:
            end = ends[stage : stage + 1]
            return np.asarray(self.spread(level, starts[stage], end, lowest, chances, width)[0])

        return step

    def path_chances(self, mp: Any, level: Any, start: Any, spans: Any) -> list[Any]:
        raise TypeError("a test at readings is confirmed by `readings.precise`, step by step")


@dataclass(frozen=True)
class Batches(ReadLaw):
    """Independent trials."""

    past_plays_a_part = False

    def as_trials(self, level: float, exposure: float) -> Trials:
        return Trials(exposure, level)

    def increments(
        self, level: float, starts: Floats, ends: Floats, failures: Floats, width: int
    ) -> Floats:
        hazard = np.array(BINOMIAL.hazard(level))
        return increments.binomial((ends - starts)[:, None], hazard, width)

    def mean_increment(
        self, level: float, starts: Floats, ends: Floats, failures: Floats
    ) -> Floats:
        return (ends - starts) * level


@dataclass(frozen=True)
class Lot(ReadLaw):
    """Items drawn without replacement."""

    size: int
    bad_level: float
    """From this level on the lot's bad items are rounded up, and below it down, so that each risk
    holds for every lot on its side."""

    def bad_items(self, level: float) -> int:
        items = level * self.size
        if abs(items - round(items)) <= _WHOLE_ITEM * items:
            return round(items)
        return math.ceil(items) if level >= self.bad_level else math.floor(items)

    def increments(
        self, level: float, starts: Floats, ends: Floats, failures: Floats, width: int
    ) -> Floats:
        left, bad = (self.size - starts)[:, None], self.bad_items(level) - failures
        return increments.hypergeometric(left, bad, (ends - starts)[:, None], width)

    def mean_increment(
        self, level: float, starts: Floats, ends: Floats, failures: Floats
    ) -> Floats:
        return (ends - starts) * (self.bad_items(level) - failures) / (self.size - starts)

    @property
    def steps_are_alike(self) -> bool:
        return False

    def finely(self) -> Self:
        return replace(self, readings=Readings(Fraction(1), Fraction(self.size)))


@dataclass(frozen=True)
class Inspected(ReadLaw):
    """Units that run in step. One that fails waits for the next reading, and cannot fail again."""

    units: int

    whole = False

    @property
    def watched(self) -> Process:
        return POISSON

    def hazards(self, level: float, starts: Floats, ends: Floats) -> Floats:
        """Of one unit."""
        return level * (ends - starts) / self.units

    def units_left(self, failures: int) -> int:
        return round(self.units * float(self.running(np.array(float(failures)))))

    def can_show(self, counts: Sequence[int]) -> bool:
        """Whether readings can find these failures so far: one for each running unit at most."""
        pairs = pairwise((0, *counts))
        return all(late - early <= self.units_left(early) for early, late in pairs if late > early)

    def level_at(self, multiple: float, level: float) -> float:
        """The level whose hazards are a multiple of those at `level`."""
        return multiple * level

    def mean_increment(
        self, level: float, starts: Floats, ends: Floats, failures: Floats
    ) -> Floats:
        fails = -np.expm1(-self.hazards(level, starts, ends))
        return np.asarray(self.units * self.running(failures) * fails)


@dataclass(frozen=True)
class Repaired(Inspected):
    """A failed unit is repaired or replaced at the reading that finds it."""

    past_plays_a_part = False

    @property
    def count_is_sufficient(self) -> bool:
        # A failure in a long interval is other evidence than one in a short interval.
        return self.readings.are_even

    def increments(
        self, level: float, starts: Floats, ends: Floats, failures: Floats, width: int
    ) -> Floats:
        if not self.readings.are_even:
            return self._interval_by_interval(level, starts, ends, width)[:, None]
        interval = self.readings.at(1)
        looks = self.units * np.round((ends - starts) / interval)
        return increments.binomial(looks[:, None], np.array(level * interval / self.units), width)

    def as_trials(self, level: float, exposure: float) -> Trials | None:
        if not self.readings.are_even:
            return None
        interval = self.readings.at(1)
        return _trials(self.units * round(exposure / interval), level * interval / self.units)

    def totals(self, level: float, exposure: float, width: int) -> Floats:
        if self.readings.are_even:
            return super().totals(level, exposure, width)
        # A search asks for one count after another, and these share a table.
        wide = max(_NARROWEST_TABLE, 1 << (width - 1).bit_length())
        return increments.lumped(_uneven_totals(self, level, exposure, wide), width)

    def _interval_by_interval(
        self, level: float, starts: Floats, ends: Floats, width: int
    ) -> Floats:
        readings = self.readings
        first = readings.last_by(starts.min())
        marks = readings.between(first, readings.last_by(ends.max()))
        hazards = self.hazards(level, marks[:-1], marks[1:])
        each = increments.binomial(np.array(float(self.units)), hazards, width)
        found = np.empty((len(starts), width + 1))
        since, reached, total = -1, 0, np.ones(1)
        for pair, (start, end) in enumerate(marks.searchsorted([starts, ends]).T):
            if start != since or end < reached:
                since, reached, total = start, start, increments.lumped(np.ones(1), width)
            for interval in each[reached:end]:
                total = increments.lumped(np.convolve(total, interval), width)
            found[pair], reached = total, end
        return found


@lru_cache(maxsize=1024)
def _uneven_totals(law: Repaired, level: float, exposure: float, width: int) -> Floats:
    return ReadLaw.totals(law, level, exposure, width)


@dataclass(frozen=True)
class Removed(Inspected):
    """A failed unit leaves at the reading that finds it."""

    @property
    def count_is_sufficient(self) -> bool:
        return False

    def as_trials(self, level: float, exposure: float) -> Trials | None:
        return _trials(self.units, float(self.hazards(level, np.array(0.0), np.array(exposure))))

    def roughly_shortest(self, count: int, level: float, risk: float) -> float | None:
        if not self.steps_are_alike or count > self.units:
            return None
        failed = BINOMIAL.upper_level(count, self.units, risk)
        return self.units * BINOMIAL.hazard(failed) / level if failed < 1 else None

    def running(self, failures: Floats) -> Floats:
        return np.maximum(1 - failures / self.units, 0.0)

    def increments(
        self, level: float, starts: Floats, ends: Floats, failures: Floats, width: int
    ) -> Floats:
        left = np.maximum(self.units - failures, 0.0)
        return increments.binomial(left, self.hazards(level, starts, ends)[:, None], width)


@dataclass(frozen=True)
class WearingOut(Removed):
    """Weibull lives. A level is the chance of failing by `life`."""

    life: Fraction
    shape: Fraction

    @property
    def watched(self) -> Process:
        return BINOMIAL

    @property
    def steps_are_alike(self) -> bool:
        return False

    def hazards(self, level: float, starts: Floats, ends: Floats) -> Floats:
        life, shape = float(self.life * self.units), float(self.shape)
        with np.errstate(divide="ignore"):
            worn = np.exp(np.minimum(shape * np.log(ends / life), 600.0))
            since_start = -np.expm1(shape * np.log(starts / ends))
        return np.asarray(BINOMIAL.hazard(level) * worn * since_start)

    def level_at(self, multiple: float, level: float) -> float:
        return -math.expm1(-multiple * BINOMIAL.hazard(level))


def _trials(trials: int, hazard: float) -> Trials:
    """Near certain failure, a float holds too little of the chance of surviving."""
    if hazard < _NEARLY_CERTAIN:
        return Trials(float(trials), -math.expm1(-hazard))
    return Trials(float(trials), math.exp(-hazard), of_surviving=True)


Law = Process | ReadLaw
