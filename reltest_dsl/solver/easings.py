"""Each way to ease a test, as a ladder of round values in the user's own unit."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction

from reltest_dsl.core.findings import Condition
from reltest_dsl.core.reasons import Constraint, Party
from reltest_dsl.core.units import Base, Quantity
from reltest_dsl.core.vocabulary import OnFailure
from reltest_dsl.model import (
    MAX_UNITS,
    Change,
    Changes,
    Place,
    Test,
    UnitRange,
    quantity,
)
from reltest_dsl.solver import calendar_easings
from reltest_dsl.solver.credit_easings import no_credit
from reltest_dsl.solver.easing import Easing
from reltest_dsl.solver.limits import HARD_LIMITS, TIME_LIMITS, or_zero, place_of, written
from reltest_dsl.solver.regimes.selection import regime_of
from reltest_dsl.stats.process import MAX_TRIALS
from reltest_dsl.stats.rounding import Grid, exact

_FARTHEST = 10**9  # As a multiple of the written value.
_HIGHEST_RISK = Fraction(1, 2)
_TWO, _THREE = Grid(2), Grid(3)
_HUNDRED = _TWO.index_below(100.0)
_SHIFT = _THREE.index_below(100.0) - _HUNDRED


@dataclass(frozen=True)
class Ladder:
    """The round numbers strictly past `start`, as far as `end`: two digits, or three from 100."""

    start: Fraction
    end: Fraction
    whole: bool = False

    def __len__(self) -> int:
        return len(self._rungs())

    def __getitem__(self, step: int) -> Fraction:
        rung = self._rungs()[step]
        if self.whole:
            return Fraction(rung)
        return exact(_TWO.value(rung) if rung < _HUNDRED else _THREE.value(rung + _SHIFT))

    def _rungs(self) -> range:
        if self.end >= self.start:
            return range(self._rung(self.start, False) + 1, self._rung(self.end, False) + 1)
        return range(self._rung(self.start, True) - 1, self._rung(self.end, True) - 1, -1)

    def _rung(self, value: Fraction, above: bool) -> int:
        if self.whole:
            return math.ceil(value) if above else math.floor(value)
        grid, shift = (_TWO, 0) if value < 100 else (_THREE, _SHIFT)
        return (grid.index_above if above else grid.index_below)(float(value)) - shift


def round_up(value: float) -> Fraction:
    return exact(_TWO.up(value))


def bench_easings(test: Test) -> Iterator[Easing]:
    constraints = test.constraints
    # More time comes first and more units second, as they are what is most often granted.
    for key in TIME_LIMITS:
        yield from limit_easings(test, key)
    yield from _unit_easings(test)
    for key in (*(at for at in HARD_LIMITS if at not in TIME_LIMITS), Constraint.MIN_DURATION):
        yield from limit_easings(test, key)
    if is_timed := any(written(test, key) for key in TIME_LIMITS):
        yield from calendar_easings.openings(test)
    if is_timed or constraints.least_exposure:
        yield from limit_easings(test, Condition.MIN_PER_UNIT)
    yield from limit_easings(test, Condition.REPAIR_DOWNTIME)
    if usage := constraints.usage:
        is_time = usage.unit.dimension.top is Base.TIME
        reach = 1 / usage.value if is_time else Fraction(_FARTHEST)
        faster = _scaled(test, Condition.USAGE, usage, reach)
        lifts_the_floor = constraints.min_duration or test.calendar.arrivals
        yield replace(faster, only_helps=_room_only_helps(test) and not lifts_the_floor)
    if length := constraints.trial_length:
        yield _scaled(test, Condition.TRIAL_LENGTH, length, Fraction(1000))
        yield _scaled(test, Condition.TRIAL_LENGTH, length, Fraction(1, 1000))
    if constraints.on_failure is OnFailure.REMOVE:
        yield Easing(1, lambda _: (Change(place_of(Constraint.ON_FAILURE), OnFailure.REPLACE),))


def _room_only_helps(test: Test) -> bool:
    """With more room a dictated plan can take fewer units, on which it may lose a risk. Not so if
    each number of units is judged on its risks too."""
    units = test.constraints.units
    is_a_range = units is not None and units.low < units.high
    return not (test.dictates_plan and is_a_range) or regime_of(test).fits_come_and_go


def _is_designed_to_the_risks(test: Test) -> bool:
    """Then looser ones never lose a plan. A prior may come to suffice alone, which leaves none."""
    return not (test.dictates_plan or test.risks.posterior)


def can_be_eased(test: Test, key: Constraint | Condition) -> bool:
    """One trial for each unit marks a one-shot item, which no agreement can give a second."""
    one_shot = test.bench_unit.base is Base.TRIAL and or_zero(test.constraints.max_per_unit) == 1
    return written(test, key) is not None and not (one_shot and key is Constraint.MAX_PER_UNIT)


def limit_easings(test: Test, key: Constraint | Condition) -> Iterator[Easing]:
    """Raise a hard limit. Any other quantity is lowered, and in the end dropped."""
    value = written(test, key)
    if key is Constraint.DEADLINE:
        later = calendar_easings.later_deadlines(test)
        yield from (replace(at, only_helps=_room_only_helps(test)) for at in later)
    if not (isinstance(value, Quantity) and can_be_eased(test, key)):
        return
    if key in HARD_LIMITS:
        looser = _scaled(test, key, value, Fraction(_FARTHEST))
        yield replace(looser, only_helps=_room_only_helps(test))
    elif value.value:
        lower = _scaled(test, key, value, Fraction(1, 100))
        dropped = _ending_with(lower, (Change(place_of(key), None),))
        yield replace(dropped, only_helps=not test.dictates_plan)


def _ending_with(easing: Easing, last: Changes) -> Easing:
    return Easing(
        easing.steps + 1, lambda step: easing.changes(step) if step < easing.steps else last
    )


def _scaled(test: Test, key: Constraint | Condition, written: Quantity, reach: Fraction) -> Easing:
    # Nobody plans in tenths of a week.
    in_weeks = written.unit.text.lower() in ("week", "weeks")
    start = quantity(test, written.number * 7, "days") if in_weeks else written
    counts = key is Constraint.MAX_FAILURES or written.unit.dimension == (Base.TRIAL, None)
    first = start.number or Fraction(1, 100)
    end = min(first * reach, first + MAX_TRIALS) if counts else first * reach
    ladder = Ladder(first, end, whole=counts)

    def changes(step: int) -> Changes:
        value = Quantity(ladder[step], start.unit)
        if in_weeks and value.number % 7 == 0:
            value = Quantity(value.number / 7, written.unit)
        return (Change(place_of(key), value),)

    return Easing(len(ladder), changes)


def _unit_easings(test: Test) -> Iterator[Easing]:
    units, place = test.constraints.units, Place("constraints", "units")
    if units is None:
        return
    if test.calendar.arrivals:
        yield calendar_easings.more_arrivals(test)
        return
    fixed = units.low == units.high

    def more(step: int) -> Changes:
        high = units.high + 1 + step
        return (Change(place, UnitRange(high if fixed else units.low, high)),)

    def fewer(step: int) -> Changes:
        low = units.low - 1 - step
        return (Change(place, UnitRange(low, low if fixed else units.high)),)

    yield Easing(min(units.high * 10**6, MAX_UNITS - 1) - units.high, more)
    regime = regime_of(test)
    if regime.units_set_the_risks or any(written(test, key) for key in regime.hurt_by_units):
        yield Easing(units.low - 1, fewer)


def requirement_easings(test: Test) -> Iterator[Easing]:
    risks, consumer_risk = test.risks, test.consumer_risk
    consumer = {risks.consumer_key: risks.get(risks.consumer_key)}
    producer = {"producer": risks.producer}
    if or_zero(risks.producer) == consumer_risk and not risks.posterior:
        yield _risk_easing(test, consumer_risk, producer | consumer)
    else:
        if risks.producer is not None:
            yield _risk_easing(test, risks.producer.value, producer)
        yield _risk_easing(test, consumer_risk, consumer)
    if test.levels[1] is not None:
        yield _level_easing(test)
    if risks.posterior:  # Evidence of a poor product makes a test longer.
        yield Easing(1, lambda _: no_credit(test))


def _risk_easing(test: Test, risk: Fraction, keys: dict[str, Quantity | None]) -> Easing:
    """`keys` are those to raise together, each with its value as it is written."""
    both = test.consumer_risk + or_zero(test.risks.producer)
    highest = min(_HIGHEST_RISK, risk + (Fraction(99, 100) - both) / len(keys))
    ladder = Ladder(risk * 100, max(highest, risk) * 100)

    def changes(step: int) -> Changes:
        raised = ladder[step] / 100
        return tuple(
            Change(
                Place("risks", key), old.with_value(raised if key in list(Party) else 1 - raised)
            )
            for key, old in keys.items()
            if old is not None
        )

    return Easing(len(ladder), changes, only_helps=_is_designed_to_the_risks(test))


def _level_easing(test: Test) -> Easing:
    """Widen the gap between the levels, through whichever key sets it."""
    requirement, bad, measure = test.requirement, test.levels[1], test.measure
    assert bad is not None
    key = "discrimination" if requirement.discrimination else requirement.bad_key
    written = requirement.discrimination or requirement.demonstrate or requirement.unacceptable
    assert written is not None
    moves_bad = key != "discrimination" or requirement.acceptable is not None
    by_failures = key != "discrimination" and measure.is_share
    if by_failures and measure.higher_is_better:
        bad = 1 - written.value
    is_bounded = by_failures or (measure.counts_trials and moves_bad)
    reach = max(Fraction(99, 100) / bad, Fraction(1)) if is_bounded else Fraction(1000)
    start = bad / written.unit.scale if by_failures else written.number
    falls = key != "discrimination" and measure.is_mean_life
    ladder = Ladder(start, start / reach if falls else start * reach)

    def changes(step: int) -> Changes:
        value = Quantity(ladder[step], written.unit)
        if by_failures and measure.higher_is_better:
            value = written.with_value(1 - value.value)
        return (Change(Place("requirement", key), value),)

    return Easing(len(ladder), changes, only_helps=_is_designed_to_the_risks(test))
