"""What a design at readings is asked for, and whether a boundary delivers it."""

import math
from dataclasses import dataclass

from reltest_dsl.stats.boundary import Boundary
from reltest_dsl.stats.errors import TooLarge
from reltest_dsl.stats.process import NOT_BEGUN
from reltest_dsl.stats.readings.laws import Lot, ReadLaw
from reltest_dsl.stats.readings.outcome import outcome_under, verdicts_under
from reltest_dsl.stats.readings.schedule import MAX_READINGS
from reltest_dsl.stats.target import Point, Risks, Score, risks_of, score_of

MAX_FAILURES = 2_000


@dataclass(frozen=True)
class ReadTarget:
    """The two points that a plan must tell apart."""

    law: ReadLaw
    good: Point
    bad: Point

    def score(self, boundary: Boundary) -> Score:
        found = (outcome_under(self.law, boundary, at.level) for at in (self.good, self.bad))
        return score_of(self.law, self.good, self.bad, boundary, found)

    def risks(self, boundary: Boundary) -> Risks:
        found = (
            verdicts_under(self.law, boundary, at.level, NOT_BEGUN) for at in (self.good, self.bad)
        )
        return risks_of(self.law, self.good, self.bad, boundary, found)


def require_size(law: ReadLaw, length: float, count: int) -> None:
    """Items drawn one by one are no readings, and a given plan may take any number of them."""
    one_by_one = isinstance(law, Lot) and law.readings.every == 1
    if length < math.inf and law.readings.first_from(length) > MAX_READINGS and not one_by_one:
        raise TooLarge("readings", MAX_READINGS)
    if count > MAX_FAILURES:
        raise TooLarge("failures", MAX_FAILURES)
