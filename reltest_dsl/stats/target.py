"""What a design is asked for, and whether a boundary delivers it."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property, lru_cache

from reltest_dsl.stats.boundary import Boundary
from reltest_dsl.stats.estimate import estimate
from reltest_dsl.stats.outcome import Outcome, Verdicts, outcomes
from reltest_dsl.stats.process import CountingProcess, Process

_FEW_ROWS = 100
_CLOSE_CALL = 1e-9
_STEERS_WELL = 1e-6  # An error, as a share of the risk.
_TIE = Fraction(1, 10**45)  # Within the second evaluator's own rounding.


@dataclass(frozen=True)
class Point:
    """A level, and the highest chance allowed of the wrong verdict there."""

    exact_level: Fraction
    exact_risk: Fraction
    level: float = field(init=False, repr=False, compare=False)
    risk: float = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        vars(self).update(level=float(self.exact_level), risk=float(self.exact_risk))

    def __hash__(self) -> int:
        return hash((self.level, self.risk))  # A fraction is slow to hash, and caches ask often.

    def looser_by(self, slack: Fraction) -> "Point":
        return Point(self.exact_level, self.exact_risk + slack) if slack else self

    def keeps_producer(
        self, risk: float, process: CountingProcess, boundary: Callable[[], Boundary]
    ) -> bool:
        """Whether a chance of rejection is within the limit. mpmath settles a close call."""
        if not self._is_close(risk):
            return risk < self.risk
        return 1 - self._precise_acceptance(process, boundary()) <= self.exact_risk + _TIE

    def keeps_consumer(
        self, risk: float, process: CountingProcess, boundary: Callable[[], Boundary]
    ) -> bool:
        """Whether a chance of acceptance is within the limit. mpmath settles a close call."""
        if not self._is_close(risk):
            return risk < self.risk
        return self._precise_acceptance(process, boundary()) <= self.exact_risk + _TIE

    def _is_close(self, risk: float) -> bool:
        return abs(risk - self.risk) <= _CLOSE_CALL * min(1.0, 1000 * self.risk)

    def _precise_acceptance(self, process: CountingProcess, boundary: Boundary) -> Fraction:
        from reltest_dsl.stats.readings import precise  # mpmath is slow to load, and seldom needed.

        return precise.acceptance(process, boundary, self.exact_level)


@dataclass(frozen=True)
class Risks:
    """A boundary's true risks."""

    producer: float
    consumer: float
    keeps_producer: bool
    keeps_consumer: bool

    @property
    def keeps_both(self) -> bool:
        return self.keeps_producer and self.keeps_consumer


@dataclass(frozen=True)
class Score(Risks):
    """With the mean of its expected exposures at the two levels."""

    boundary: Boundary
    mean: float


def risks_of(
    process: CountingProcess, good: Point, bad: Point, boundary: Boundary, found: Iterable[Verdicts]
) -> Risks:
    """From what the boundary does at the two points."""
    at_good, at_bad = found
    return Risks(
        at_good.rejection,
        at_bad.acceptance,
        good.keeps_producer(at_good.rejection, process, lambda: boundary),
        bad.keeps_consumer(at_bad.acceptance, process, lambda: boundary),
    )


def score_of(
    process: CountingProcess, good: Point, bad: Point, boundary: Boundary, found: Iterable[Outcome]
) -> Score:
    at_good, at_bad = found
    risks = risks_of(process, good, bad, boundary, (at_good, at_bad))
    return Score(**vars(risks), boundary=boundary, mean=(at_good.exposure + at_bad.exposure) / 2)


@dataclass(frozen=True)
class Target:
    """The two points that a plan must tell apart."""

    process: Process
    good: Point
    bad: Point

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        return hash((self.good, self.bad))

    @cached_property
    def evidence_per_failure(self) -> float:
        """What one failure adds to the log-likelihood ratio of the bad level to the good."""
        return self.process.log_odds(self.bad.level) - self.process.log_odds(self.good.level)

    @cached_property
    def evidence_per_exposure(self) -> float:
        """What one unit of exposure takes from that ratio."""
        return self.process.hazard(self.bad.level) - self.process.hazard(self.good.level)

    @property
    def spacing(self) -> float:
        """Wald's slope: the exposure that cancels one failure."""
        return self.evidence_per_failure / self.evidence_per_exposure

    @property
    def least_expected_exposure(self) -> float:
        """At the good level, of any test that keeps both risks. By Wald's inequality, the evidence
        that it expects is at least that of its bare verdict."""
        rejects, accepts = self.good.risk, self.bad.risk
        needed = (1 - rejects) * math.log((1 - rejects) / accepts)
        needed += rejects * math.log(rejects / (1 - accepts))
        for_a_failure = self.good.level * self.evidence_per_failure
        return needed / (self.evidence_per_exposure - for_a_failure)

    def risks(self, boundary: Boundary) -> Risks:
        """Quicker than `score`, and good to steer by. A design is kept only on its `score`."""
        return (_quick_risks if boundary.count <= _FEW_ROWS else Target._risks)(self, boundary)

    def _risks(self, boundary: Boundary) -> Risks:
        good, bad = self.good, self.bad
        if not boundary.is_simple and (
            found := estimate(self.process, boundary, (good.level, bad.level))
        ):
            producer, consumer = 1 - found.acceptances[0], found.acceptances[1]
            nearest = min(abs(producer - good.risk), abs(consumer - bad.risk)) - _CLOSE_CALL
            if found.error < min(nearest, _STEERS_WELL * min(producer, consumer)):
                return Risks(producer, consumer, producer < good.risk, consumer < bad.risk)
        return self.score(boundary)

    def score(self, boundary: Boundary) -> Score:
        return (_few_rows if boundary.count <= _FEW_ROWS else _many_rows)(self, boundary)

    def _score(self, boundary: Boundary) -> Score:
        found = outcomes(self.process, boundary, (self.good.level, self.bad.level))
        return score_of(self.process, self.good, self.bad, boundary, found)

    def excesses(self, risks: Risks) -> tuple[float, float]:
        """The logarithm of each true risk over its limit."""
        return (
            math.log(max(risks.producer, 1e-300) / self.good.risk),
            math.log(max(risks.consumer, 1e-300) / self.bad.risk),
        )


# Designs for one target under other limits meet the same boundaries again.
_quick_risks = lru_cache(maxsize=1024)(Target._risks)
_few_rows = lru_cache(maxsize=1024)(Target._score)
_many_rows = lru_cache(maxsize=16)(Target._score)
