"""Notes on a column: its unit, or what it may mean though it was not read."""

from dataclasses import dataclass
from typing import ClassVar

from reltest_dsl.core.diagnostics import Code
from reltest_dsl.core.log_notes.base import Figures, Remark, Suspicion


@dataclass(frozen=True)
class OwnStress(Remark):
    heading: str
    unit: str


@dataclass(frozen=True)
class StressNotUsed(Suspicion):
    heading: str


@dataclass(frozen=True)
class UnitAssumed(Suspicion):
    heading: str
    unit: str
    source: str
    """What is written in that unit."""


@dataclass(frozen=True)
class OtherUnitNamed(Suspicion):
    """Text that is no entry names another unit or scale than the one that a column was read in."""

    place: str
    named: str
    heading: str
    role: str
    unit: str


@dataclass(frozen=True)
class UncountedFailures(Suspicion):
    """A column that was not read speaks of failures on rows that count none."""

    heading: str
    rows: list[int]


@dataclass(frozen=True)
class DoubtfulColumn:
    code: ClassVar[Code | None] = Code.DOUBTFUL_COLUMN

    heading: str
    role: str
    codes: dict[str, str]
    otherwise: Figures
    beside: tuple[str, ...] = ()
    """The columns that have the role already, and would keep it."""


@dataclass(frozen=True)
class StatusNotRead:
    """Every row is a failure, beside a column that may say otherwise."""

    code: ClassVar[Code | None] = Code.DOUBTFUL_COLUMN

    heading: str
    codes: dict[str, str]


@dataclass(frozen=True)
class LengthsNotRead:
    """A column of exposure in a log of trials."""

    code: ClassVar[Code | None] = Code.DOUBTFUL_COLUMN

    heading: str


ColumnNote = (
    OwnStress
    | StressNotUsed
    | UnitAssumed
    | OtherUnitNamed
    | UncountedFailures
    | DoubtfulColumn
    | StatusNotRead
    | LengthsNotRead
)
