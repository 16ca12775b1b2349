"""Notes on a verdict: where the log and the plan, its readings or its calendar do not agree."""

from dataclasses import dataclass
from datetime import date
from enum import Enum, auto
from typing import ClassVar

from reltest_dsl.core.diagnostics import Code
from reltest_dsl.core.log_notes.base import Figures, Remark, Suspicion
from reltest_dsl.core.reasons import Party


class VerdictRemark(Remark, Enum):
    NO_LIMITS_WITHOUT_READINGS = auto()
    NO_LIMITS_WITHOUT_A_SHAPE = auto()
    PRIOR_NOT_USED = auto()
    MEDIAN_ESTIMATE = auto()
    FOUND_AT_THE_NEXT_READING = auto()
    NOMINAL_TOTALS = auto()


class VerdictSuspicion(Suspicion, Enum):
    TALLY = auto()
    UNEVEN_ALLOWANCES = auto()


@dataclass(frozen=True)
class ViolatedPlan:
    code: ClassVar[Code | None] = Code.VIOLATED_PLAN

    risks: list[Party]
    limits: list[str]
    has_posterior: bool = False
    """Whether that stands in place of the consumer's risk."""


@dataclass(frozen=True)
class Unpinned:
    code: ClassVar[Code | None] = Code.UNPINNED_VERDICT


@dataclass(frozen=True)
class ShortOfTrial(Remark):
    units: int
    wears: bool = False


@dataclass(frozen=True)
class ExtraTrials(Suspicion):
    found: int
    planned: int


@dataclass(frozen=True)
class UnitsNotShown:
    code: ClassVar[Code | None] = Code.UNITS_NOT_SHOWN

    lacks_dates: bool


@dataclass(frozen=True)
class StaleMeters(Suspicion):
    units: int


@dataclass(frozen=True)
class NearTie(Suspicion):
    row: int


@dataclass(frozen=True)
class LateReading(Suspicion):
    """Both exposures are nominal."""

    number: int
    due: float
    taken: float


@dataclass(frozen=True)
class UnitsMissing(Suspicion):
    units: int
    reading: int


@dataclass(frozen=True)
class ReadingNotShown(Suspicion):
    """The reading that accepts has no row, and the log's next look finds failures."""

    reading: int
    rows: list[int]
    otherwise: Figures


@dataclass(frozen=True)
class JustAfterReading(Suspicion):
    rows: list[int]
    otherwise: Figures


@dataclass(frozen=True)
class FoundAtReadings:
    code: ClassVar[Code | None] = Code.FOUND_AT_READINGS

    trials: bool
    ruled_out_by: str | None
    """What the spec has that does not go with planned readings."""


@dataclass(frozen=True)
class Trend:
    code: ClassVar[Code | None] = Code.RATE_NOT_CONSTANT

    laplace_score: float
    trials: bool


@dataclass(frozen=True)
class GapsNotExponential:
    code: ClassVar[Code | None] = Code.RATE_NOT_CONSTANT


@dataclass(frozen=True)
class ShapeInDoubt:
    """Failures come unevenly over the equivalent units. With no score, their gaps show it."""

    code: ClassVar[Code | None] = Code.RATE_NOT_CONSTANT

    score: float | None


@dataclass(frozen=True)
class PriorConflict:
    """The prior's chance of at least the failures seen, or if they are not `too_many` at most."""

    code: ClassVar[Code | None] = Code.PRIOR_CONFLICT

    too_many: bool
    chance: float


@dataclass(frozen=True)
class CheckMinDuration(Remark):
    written: str


@dataclass(frozen=True)
class PastMaxDuration:
    code: ClassVar[Code | None] = Code.PAST_MAX_DURATION

    hours: float
    written: str


@dataclass(frozen=True)
class BeforeStart(Suspicion):
    day: date
    start: date


@dataclass(frozen=True)
class AcceptedEarly(Suspicion):
    time: str
    min_duration: str


@dataclass(frozen=True)
class IdleUnits(Suspicion):
    """Those that a forecast counts on, and that the log shows are not running."""

    units: int


@dataclass(frozen=True)
class PastDeadline:
    code: ClassVar[Code | None] = Code.PAST_DEADLINE

    time: str
    deadline: date


@dataclass(frozen=True)
class DeadlineLost:
    code: ClassVar[Code | None] = Code.DEADLINE_LOST

    deadline: date
    earliest: date | None


VerdictNote = (
    VerdictRemark
    | VerdictSuspicion
    | ViolatedPlan
    | Unpinned
    | ShortOfTrial
    | ExtraTrials
    | UnitsNotShown
    | StaleMeters
    | NearTie
    | LateReading
    | UnitsMissing
    | ReadingNotShown
    | JustAfterReading
    | FoundAtReadings
    | Trend
    | GapsNotExponential
    | ShapeInDoubt
    | PriorConflict
    | CheckMinDuration
    | PastMaxDuration
    | BeforeStart
    | AcceptedEarly
    | IdleUnits
    | PastDeadline
    | DeadlineLost
)
