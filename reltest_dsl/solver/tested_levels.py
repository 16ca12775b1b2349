"""A requirement as the test meets it: a process, and the levels at which the risks apply."""

from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING

from reltest_dsl.core.reasons import NoBoundary, Refusal
from reltest_dsl.model import Test
from reltest_dsl.solver.ageing import Ageing
from reltest_dsl.solver.limits import or_zero
from reltest_dsl.stats.designs.simple import least_count
from reltest_dsl.stats.process import Process
from reltest_dsl.stats.rounding import Grid, exact
from reltest_dsl.stats.target import Point, Target

if TYPE_CHECKING:
    from reltest_dsl.stats.readings.laws import Law

FOUND_LEVEL = Grid(8)
_STAND_IN = Fraction(1, 10**6)  # Until `prescribed` has found the level.


class NoDesign(Exception):
    """This kind has no plan here."""

    def __init__(self, refusal: Refusal) -> None:
        super().__init__(refusal)
        self.refusal = refusal


@dataclass(frozen=True)
class TestedLevels:
    """With `ageing`, these are of one run or equivalent unit, and not the requirement's own."""

    process: "Law"
    good: Point | None
    bad: Point
    predicted: float
    ageing: Ageing | None = None
    found: Fraction | None = None
    """The requirement's bad level, if it is not written."""

    @property
    def levels(self) -> tuple[float, ...]:
        """The good one if there is one, and the bad."""
        return (self.good.level, self.bad.level) if self.good else (self.bad.level,)

    @property
    def highest_level(self) -> float:
        """Of the requirement."""
        return (self.ageing or self.process).highest_level

    @property
    def is_read(self) -> bool:
        """Whether failures follow the law of readings, batches or a lot."""
        return not isinstance(self.process, Process)

    @property
    def watched(self) -> Process:
        """The process, for figures that hold only if every failure is seen at once."""
        assert isinstance(self.process, Process), "this test is judged at readings"
        return self.process

    @property
    def target(self) -> Target:
        """What a design for two levels must tell apart."""
        assert self.good is not None
        return Target(self.watched, self.good, self.bad)

    def in_test(self, level: Fraction) -> float:
        """A level of the requirement as the test meets it."""
        return float(self.ageing.in_trial(level) if self.ageing else level)

    def in_requirement(self, level: float) -> float:
        return self.ageing.by_life(level) if self.ageing else level


def tested_levels(
    test: Test,
    process: Process,
    ageing: Ageing | None = None,
    found: Fraction | None = None,
    length: int | None = None,
) -> TestedLevels:
    """`found` is a bad level that is not written, if it is already known. Otherwise it is the one
    that `length`, or the written `accept_at`, buys."""

    def met(level: Fraction | None) -> Fraction | None:
        return ageing.in_trial(level) if ageing and level else level

    good_level, bad_level, predicted = map(met, (*test.levels, test.predicted))
    producer = or_zero(test.risks.producer)
    good = Point(good_level, producer) if good_level and producer else None
    if bad_level is None:
        if found is None and good is not None:
            found = _level_bought(test, process, good, length)
            found = exact(FOUND_LEVEL.up(ageing.by_life(float(found)))) if ageing else found
        bad_level = met(found) or _STAND_IN
    if good is not None and float(bad_level) <= good.level:
        raise NoDesign(NoBoundary.LEVELS_FAIL_ALIKE)
    expected = predicted or good_level or bad_level
    return TestedLevels(
        process, good, Point(bad_level, test.consumer_risk), float(expected), ageing, found
    )


def loosest_points(test: Test, tested: TestedLevels) -> tuple[Point | None, Point] | None:
    """What a proof must hold for: a dictated plan may use the tolerance. None if a coin will do."""
    slack = test.tolerance if test.dictates_plan else Fraction(0)
    good, bad = tested.good and tested.good.looser_by(slack), tested.bad.looser_by(slack)
    return (good, bad) if bad.risk + (good.risk if good else 0) < 1 else None


def level_shown_with_credit(test: Test, count: int, length: float) -> float:
    """As the test meets it, the level that the weakest acceptance leaves at the posterior."""
    from reltest_dsl.solver.credit import prior_of  # Few tests take credit.

    failures = min(count - 1, int(length)) if test.counts_trials else count - 1
    return prior_of(test).level_at(float(test.consumer_risk), failures, length) * (1 + 1e-12)


def _level_bought(test: Test, process: Process, good: Point, trials: int | None) -> Fraction:
    """The bad level that the written exposure can tell from the good one (IEC 1123 clause 10)."""
    length = float(trials or or_zero(test.plan.accept_at))
    count = test.plan.count or least_count(process, good, length)
    if test.risks.posterior:
        level = FOUND_LEVEL.up(level_shown_with_credit(test, count, length))
    else:
        level = FOUND_LEVEL.up(process.upper_level(count, length, float(test.consumer_risk)))
    if level >= process.highest_level:
        raise NoDesign(NoBoundary.TOO_FEW_TRIALS)
    if level <= good.level:
        raise NoDesign(NoBoundary.REJECTS_THE_GOOD_LEVEL)
    return exact(level)
