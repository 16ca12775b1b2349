"""A designed plan on its bench, with every figure that judges it."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING

from reltest_dsl.core.basis import DurationArithmetic
from reltest_dsl.core.plans import WorstFigure
from reltest_dsl.core.reasons import Breach, Constraint, Excess, Misfit, Overrun, Party, Refusal
from reltest_dsl.core.review import RiskStatus
from reltest_dsl.core.terms import Layout
from reltest_dsl.core.vocabulary import Kind
from reltest_dsl.model import Test
from reltest_dsl.solver.ageing import Wear, wear_of
from reltest_dsl.solver.limits import TIME_LIMITS, WorstCase, or_zero
from reltest_dsl.solver.regimes.bench import Bench, Breaches
from reltest_dsl.solver.schedule.plan_dates import Schedule
from reltest_dsl.solver.tested_levels import TestedLevels
from reltest_dsl.stats.boundary import Boundary, Stop
from reltest_dsl.stats.designs.request import Design
from reltest_dsl.stats.outcome import Outcome
from reltest_dsl.stats.process import NOT_BEGUN, State
from reltest_dsl.stats.rounding import exact
from reltest_dsl.stats.target import Point

if TYPE_CHECKING:
    from reltest_dsl.stats.credit.posterior import Assertion

_NOT_WORTH_A_WARNING = 1e-9


@dataclass(frozen=True)
class SolvedPlan:
    kind: Kind
    design: Design
    tested: TestedLevels
    bench: Bench

    @property
    def test(self) -> Test:
        return self.bench.test

    @property
    def layout(self) -> Layout:
        return self.bench.layout

    @property
    def boundary(self) -> Boundary:
        return self.design.boundary

    @property
    def levels(self) -> tuple[Fraction | None, Fraction]:
        """The requirement's two levels. A bad one that is not written is the one found."""
        good, bad = self.test.levels
        return good, bad or self.tested.found or self.tested.bad.exact_level

    def at(self, level: float, start: State = NOT_BEGUN) -> Outcome:
        """What is still to come from `start`, at a level as the test meets it."""
        return self.bench.outcome(self.boundary, level, start)

    @property
    def wear(self) -> Wear | None:
        return wear_of(self.test) if self.test.context.wears else None

    def is_exact_under(self, wear: Wear | None) -> bool:
        return self.bench.is_exact_under(self.boundary, wear)

    def acceptance_if(self, level: Fraction, speed: Fraction, wear: Wear | None) -> float:
        return self.bench.acceptance_if(self.boundary, level, speed, wear)

    @cached_property
    def _at_points(self) -> list[Outcome]:
        return self.bench.outcomes(self.boundary, self.tested.levels, NOT_BEGUN)

    @property
    def good(self) -> Outcome | None:
        return self._at_points[0] if self.tested.good else None

    @property
    def bad(self) -> Outcome:
        return self._at_points[-1]

    @cached_property
    def predicted(self) -> Outcome:
        return self.at(self.tested.predicted)

    @property
    def mean_exposure(self) -> float:
        return ((self.good or self.bad).exposure + self.bad.exposure) / 2

    @property
    def count(self) -> int | None:
        """The count that always rejects."""
        return None if self.boundary.open_lines else self.boundary.count

    @property
    def length(self) -> Fraction | None:
        """The most exposure that the test can take."""
        return exact(self.boundary.length) if self.boundary.ends else None

    @cached_property
    def worst(self) -> WorstCase:
        return self.bench.worst(self.length, self.count)

    @property
    def duration_arithmetic(self) -> DurationArithmetic | None:
        if self.length is None or self.count is None or self.worst.duration is None:
            return None
        return self.bench.arithmetic(self.length, self.count - 1)

    @cached_property
    def breaches(self) -> Breaches:
        found, constraints = self.bench.breaches(self.length, self.count), self.test.constraints
        earliest, least = self.bench.earliest(self.boundary), or_zero(constraints.min_duration)
        # A lifted line sits on the floor itself, which a float holds only to the last digit.
        on_floor = 0 < self.bench.floor <= self.boundary.accept[0]
        if earliest is not None and earliest < least and not on_floor:
            found[Constraint.MIN_DURATION] = Breach(Constraint.MIN_DURATION, earliest, least)
        units, allowed = self.bench.units, constraints.units
        if allowed and units and units > allowed.high:
            found[Constraint.UNITS] = Breach(
                Constraint.UNITS, Fraction(units), Fraction(allowed.high)
            )
        return found

    @cached_property
    def weakest_acceptance(self) -> tuple[int, float] | None:
        """Under `posterior`, the failures and the exposure that leave most doubt."""
        if self.test.risks.posterior is None:
            return None
        from reltest_dsl.stats.credit.posterior import weakest_row

        return weakest_row(self._asserted().prior, self.tested.bad.level, self.boundary)

    def _asserted(self, tolerance: Fraction = Fraction(0)) -> "Assertion":
        from reltest_dsl.solver.credit import assertion_of  # Few tests take credit.

        return assertion_of(self.test, self.tested.bad, tolerance)

    @property
    def doubt(self) -> float | None:
        """Under `posterior`, 1 less the true one. It stands in place of the consumer's risk."""
        row = self.weakest_acceptance
        return row and self._asserted().prior.doubt(self.tested.bad.level, *row)

    @cached_property
    def _risks(self) -> dict[Party, tuple[Point, float]]:
        """Each risk that the test states, with its true value."""
        risks, found = {}, self.bench.verdicts(self.boundary, self.tested.levels)
        if self.tested.good:
            risks[Party.PRODUCER] = self.tested.good, found[0].rejection
        true = found[-1].acceptance if (doubt := self.doubt) is None else doubt
        return risks | {Party.CONSUMER: (self.tested.bad, true)}

    def _keeps(self, party: Party, tolerance: Fraction) -> bool:
        if party is Party.CONSUMER and (row := self.weakest_acceptance):
            return self._asserted(tolerance).holds_after(row)
        stated, true = self._risks[party]
        limit = stated.looser_by(tolerance)
        keeps = limit.keeps_producer if party is Party.PRODUCER else limit.keeps_consumer
        return keeps(true, self.tested.process, lambda: self.boundary)

    @cached_property
    def excesses(self) -> dict[Party, Excess]:
        tolerance, rows = self.test.tolerance, {Party.CONSUMER: self.weakest_acceptance}
        return {
            party: Excess(party, true, stated.exact_risk, tolerance, rows.get(party))
            for party, (stated, true) in self._risks.items()
            if not self.test.risks.is_nominal(party) and not self._keeps(party, tolerance)
        }

    def risk_status(self, party: Party) -> RiskStatus | None:
        if party not in self._risks:
            return None
        if self.test.risks.is_nominal(party):
            return RiskStatus.NOMINAL
        if party in self.excesses:
            return RiskStatus.EXCEEDED
        return RiskStatus.KEPT if self._keeps(party, Fraction(0)) else RiskStatus.TOLERATED

    @property
    def fits(self) -> bool:
        return not self.breaches and not self.excesses

    @property
    def misfit(self) -> Misfit:
        return Misfit(tuple(self.breaches.values()), tuple(self.excesses.values()))

    def _can_pass(self, failures: Fraction | int) -> bool:
        """Whether the test can run on to more failures than that, past the one that rejects."""
        boundary = self.boundary
        no_room = boundary.whole and boundary.length <= failures
        return self.bench.runs_past_rejection(boundary) and not no_room

    @cached_property
    def bounded_if_accepted(self) -> tuple[WorstFigure, ...]:
        """The figures of the worst case that a rejected lot can pass, as it runs on."""
        if not self._can_pass(self.boundary.count):
            return ()
        costs, slowed = self.test.costs, self.bench.slowed_past_rejection(self.boundary)
        dearer = or_zero(costs.per_failure) or (slowed and or_zero(costs.per_duration))
        at_stake = {
            WorstFigure.DURATION: slowed and self.worst.duration is not None,
            WorstFigure.COST: dearer and self.worst.cost is not None,
        }
        return tuple(figure for figure, can_pass in at_stake.items() if can_pass)

    @property
    def overrun(self) -> Overrun | None:
        if not self._can_pass(self.boundary.count):
            return None
        limits = self.bench.limits
        at_stake = {
            **dict.fromkeys(TIME_LIMITS, WorstFigure.DURATION in self.bounded_if_accepted),
            Constraint.MAX_FAILURES: self._can_pass(limits.get(Constraint.MAX_FAILURES, 0)),
            Constraint.BUDGET: WorstFigure.COST in self.bounded_if_accepted,
        }
        broken = tuple(
            limit for limit, can_pass in at_stake.items() if can_pass and limit in limits
        )
        if self.boundary.stop is not Stop.LENGTH:
            return Overrun(broken, None, at_a_reading=True) if broken else None
        chance = self.bench.chance_of_running_out(self.boundary.length, self.tested.bad.level)
        runs_out = chance if chance > _NOT_WORTH_A_WARNING else None
        return Overrun(broken, runs_out) if broken or runs_out else None

    @cached_property
    def schedule(self) -> Schedule | None:
        """None if the units or their usage are not known."""
        bench = self.bench
        if bench.outset is None or bench.timetable is None:
            return None
        return Schedule(bench, self.boundary, bench.outset, bench.timetable)

    def expected_duration_at(self, level: float) -> float | None:
        expected = self.schedule.expected(level) if self.schedule else None
        return self._within(expected, self.worst.duration, WorstFigure.DURATION)

    @cached_property
    def expected_duration(self) -> float | None:
        return self.expected_duration_at(self.tested.predicted)

    @cached_property
    def expected_cost(self) -> float | None:
        if self.test.currency is None:
            return None
        amounts = (
            self.expected_duration if self.test.costs.per_duration else None,
            self.bench.expected_bench_exposure(self.boundary, self.tested.predicted),
            self.predicted.failures,
        )
        cost = self.bench.cost(*(None if at is None else Fraction(at) for at in amounts))
        return self._within(
            None if cost is None else float(cost), self.worst.cost, WorstFigure.COST
        )

    def _within(
        self, expected: float | None, worst: Fraction | None, figure: WorstFigure
    ) -> float | None:
        """An expectation is a sum of floats, and must not pass a bound that every run keeps."""
        if expected is None or worst is None or figure in self.bounded_if_accepted:
            return expected
        return min(expected, float(worst))


@dataclass(frozen=True)
class Dropped:
    """A kind for which there is no plan."""

    kind: Kind
    refusal: Refusal
