"""The hard limits of a test, and the part of a plan's worst case that each one bounds."""

from fractions import Fraction
from functools import cache
from typing import NamedTuple, assert_never

from reltest_dsl.core.findings import Condition
from reltest_dsl.core.reasons import Constraint
from reltest_dsl.core.units import Quantity
from reltest_dsl.model import LIMIT_KEYS, Calendar, Place, Test
from reltest_dsl.model.changes import Value

# A limit that the model has and `Constraint` lacks fails here, at import.
HARD_LIMITS = (Constraint.DEADLINE, *map(Constraint, LIMIT_KEYS))
TIME_LIMITS = (Constraint.DEADLINE, Constraint.MAX_DURATION)

Written = Value | tuple[Value, ...] | None


class WorstCase(NamedTuple):
    """Acceptance at the last row, or the rejecting failure just before it. None is no bound."""

    duration: Fraction | None
    bench_exposure: Fraction | None
    per_unit: Fraction | None
    failures: Fraction | None
    cost: Fraction | None

    def needs(self, limit: Constraint) -> Fraction | None:
        match limit:
            case Constraint.MAX_DURATION | Constraint.DEADLINE:
                return self.duration
            case Constraint.MAX_EXPOSURE:
                return self.bench_exposure
            case Constraint.MAX_PER_UNIT:
                return self.per_unit
            case Constraint.MAX_FAILURES:
                return self.failures
            case Constraint.BUDGET:
                return self.cost
            case Constraint.MIN_DURATION | Constraint.UNITS | Constraint.ON_FAILURE:
                raise ValueError(f"`{limit}` is no limit on the worst case")
            case _:
                assert_never(limit)


@cache
def place_of(key: Constraint | Condition) -> Place:
    return Place(Calendar.word if key.value in Calendar.declared() else "constraints", key.value)


def written(test: Test, key: Constraint | Condition) -> Written:
    place = place_of(key)
    value: Written = getattr(getattr(test, place.block), place.key)
    return value


def hard_limits(test: Test) -> dict[Constraint, Fraction]:
    """Those that are written, in base units."""
    values = vars(test.constraints)
    found = {limit: at.value for limit in HARD_LIMITS if (at := values.get(limit)) is not None}
    hours = test.calendar.allowed_hours
    return found if hours is None else {Constraint.DEADLINE: Fraction(hours)} | found


def or_zero(quantity: Quantity | None) -> Fraction:
    """In base units."""
    return Fraction(0) if quantity is None else quantity.value
