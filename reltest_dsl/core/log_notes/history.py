"""Notes on the rows, and the history of units that was made of them."""

from dataclasses import dataclass
from enum import Enum, auto

from reltest_dsl.core.log_notes.base import Figures, Remark, Suspicion


class HistoryRemark(Remark, Enum):
    ALL_ARE_FAILURES = auto()
    SORTED_BY_DATE = auto()
    DATES_NOT_USED = auto()
    READ_POINTS = auto()
    ONLY_OPEN_DAYS = auto()
    FROM_THE_CALENDAR = auto()


class HistorySuspicion(Suspicion, Enum):
    DATES_UNREADABLE = auto()
    NAMES_REPEAT_ACROSS_LOTS = auto()
    ALL_FAIL_TOGETHER = auto()


class RowsTopic(Enum):
    ABOVE_HEADER = auto()
    SKIPPED = auto()
    FOOTER = auto()
    UNITS_ROW = auto()
    HIDDEN = auto()
    BLANK_EVENT = auto()
    BLANK_COUNT = auto()
    BLANK_FAILURES = auto()
    OUTSIDE_PERIOD = auto()
    STILL_DOWN = auto()
    USUAL_DOWNTIME = auto()


@dataclass(frozen=True)
class RowsNote(Remark):
    topic: RowsTopic
    rows: list[int]


class RowsFault(Enum):
    BLANK_EVENT = auto()
    BLANK_CLOCK = auto()
    STOPPED_UNIT = auto()
    REPEATED_FAILURE = auto()
    SUM_OF_ROWS = auto()
    NO_UNIT = auto()
    FAILS_WHILE_DOWN = auto()
    TWICE_BETWEEN_READINGS = auto()
    FOUND_AFTER_THE_TRIAL = auto()


@dataclass(frozen=True)
class SuspectRows(Suspicion):
    fault: RowsFault
    rows: list[int]


@dataclass(frozen=True)
class UnitsShown(Remark):
    found: int
    planned: int | None


@dataclass(frozen=True)
class RanOn(Remark):
    units: int
    until: str


@dataclass(frozen=True)
class LikeNames(Suspicion):
    one: str
    other: str


@dataclass(frozen=True)
class TooManyUnits(Suspicion):
    found: int
    planned: int
    named: bool
    counts_under: str | None = None


@dataclass(frozen=True)
class OnlyFailedUnitsKnown(Suspicion):
    found: int


@dataclass(frozen=True)
class OutrunsClock(Suspicion):
    row: int
    earlier_row: int
    gained_hours: float
    passed_hours: float


@dataclass(frozen=True)
class OutrunsDates(Suspicion):
    row: int
    gained_hours: float
    passed_hours: float
    units: int


@dataclass(frozen=True)
class RunsOnAfterRemoval(Suspicion):
    row: int
    failure_row: int
    is_counted: bool = True


@dataclass(frozen=True)
class PastAllowance(Suspicion):
    row: int
    written: str


class Assumption(Enum):
    """What the reader had to take for granted, where the log could mean something else."""

    METERS_FROM_ZERO = auto()
    METERS_NOT_TOTALS = auto()
    AGES_NOT_TOTALS = auto()
    METERS_NOT_GAPS = auto()
    SEPARATE_GROUPS = auto()
    UNITS_IN_STEP = auto()
    FAILURES_AT_THEIR_ROW = auto()
    FAILURES_NOT_SUMMED = auto()
    READ_POINTS = auto()


@dataclass(frozen=True)
class Assumed(Suspicion):
    assumption: Assumption
    heading: str
    otherwise: Figures


HistoryNote = (
    HistoryRemark
    | HistorySuspicion
    | RowsNote
    | SuspectRows
    | UnitsShown
    | RanOn
    | LikeNames
    | TooManyUnits
    | OnlyFailedUnitsKnown
    | OutrunsClock
    | OutrunsDates
    | RunsOnAfterRemoval
    | PastAllowance
    | Assumed
)
