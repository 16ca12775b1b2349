"""Where a test stands against its plan."""

from collections.abc import Callable
from dataclasses import dataclass

from reltest_dsl.core.verdicts import Decision, Remaining
from reltest_dsl.stats.confidence import Ending


@dataclass(frozen=True)
class Evidence:
    """What a finished test says of the level that it met, with the way to the requirement's."""

    ending: Ending
    bad_level: float
    in_requirement: Callable[[float], float]


@dataclass(frozen=True)
class Standing:
    decision: Decision
    failures: int
    exposure: float
    finished: bool = False
    level: float | None = None
    """The estimated failure rate or ratio, in the requirement's terms."""
    evidence: Evidence | None = None
    remaining: Remaining | None = None
    bench_exposure: float | None = None
    row: int | None = None
    time: str | None = None
    later_rows: int = 0
    later_failures: int = 0
    failed_at: tuple[float, ...] = ()
