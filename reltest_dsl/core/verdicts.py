"""What a log or a pair of totals shows.

Exposure is use-equivalent unless a name says not. Levels are in the requirement's measure: hours
or the like for a mean life, a plain fraction for a ratio. A limit with no bound is `math.inf`.
"""

from dataclasses import dataclass
from enum import StrEnum

from reltest_dsl.core.diagnostics import Code
from reltest_dsl.core.levels import LevelScale
from reltest_dsl.core.results import Plan, Terms


class Decision(StrEnum):
    ACCEPT = "accept"
    REJECT = "reject"
    CONTINUE = "continue"


@dataclass(frozen=True)
class Notice:
    """A warning on a verdict. `reltest-dsl explain` knows its code."""

    code: Code
    message: str


@dataclass(frozen=True)
class Irrelevant:
    """Failures that the log marks as not relevant."""

    row: int
    count: int
    note: str


@dataclass(frozen=True)
class Remaining:
    """What an undecided test still needs."""

    exposure: float
    """To accept, if nothing more fails. For `survival`, units."""
    bench_exposure: float | None
    failures: int
    """To reject, if they came now."""
    running_units: int | None
    hours: float | None = None
    """Until `min_duration` has passed."""


@dataclass(frozen=True)
class LogSummary:
    """How the log was read."""

    name: str
    shape: str
    rows: int
    irrelevant: tuple[Irrelevant, ...]
    ignored_columns: tuple[str, ...]
    notes: tuple[str, ...]


@dataclass(frozen=True)
class Verdict:
    """The decision on a log. `failures` and `exposure` are those at the verdict."""

    decision: Decision
    finished: bool
    """Whether the test has reached its own end. Until then there are no limits."""
    failures: int
    exposure: float
    bench_exposure: float | None
    estimate: float | None
    confidence: float
    bound: float | None
    """The one-sided limit on the bad side."""
    interval: tuple[float, float] | None
    confidence_met: float | None
    """The confidence that the true level is better than `unacceptable`."""
    posterior: float | None
    """With a `prior`, the probability of the same."""
    row: int | None
    """The row that settled it."""
    time: str | None
    remaining: Remaining | None
    later_rows: int
    later_failures: int
    failed_at: tuple[float, ...]
    """The exposure at each failure up to the verdict."""
    warnings: tuple[Notice, ...]
    log: LogSummary
    test: str
    terms: Terms
    plan: Plan


@dataclass(frozen=True)
class Limits:
    """An estimate, its one-sided limit on the bad side, and its two-sided interval."""

    scale: LevelScale
    estimate: float
    bound: float
    interval: tuple[float, float]


@dataclass(frozen=True)
class Estimate:
    """What totals show, as a mean life and a rate, or as a success and a failure ratio."""

    failures: int
    exposure: float
    bench_exposure: float
    exposure_unit: str
    confidence: float
    stopped_by_failure: bool
    limits: tuple[Limits, Limits]
