"""Notes on a column: its unit, or what it may mean though it was not read."""

from dataclasses import dataclass
from typing import ClassVar

from reltest_dsl.core.diagnostics import Code
from reltest_dsl.core.log_notes.base import Figures, Remark, Suspicion


class _DoubtOfAColumn:
    code: ClassVar[Code | None] = Code.DOUBTFUL_COLUMN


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
class TriedAgain(Suspicion):
    """A column that was not read says that more trials were repeated than have failed."""

    heading: str
    rows: list[int]


@dataclass(frozen=True)
class DoubtfulColumn(_DoubtOfAColumn):
    heading: str
    role: str
    codes: dict[str, str]
    otherwise: Figures
    beside: tuple[str, ...] = ()
    """The columns that have the role already, and would keep it."""


@dataclass(frozen=True)
class StatusNotRead(_DoubtOfAColumn):
    """Every row is a failure, beside a column that may say otherwise."""

    heading: str
    codes: dict[str, str]


@dataclass(frozen=True)
class LengthsNotRead(_DoubtOfAColumn):
    """A column of exposure in a log of trials."""

    heading: str


@dataclass(frozen=True)
class RanLess(_DoubtOfAColumn):
    """A column suggests that units ran for only part of the time that was counted."""

    heading: str
    counted: str | None
    """The heading of the running time, or None if that comes from dates."""


@dataclass(frozen=True)
class StartsNotRead(_DoubtOfAColumn):
    """A column of the meters at which rows begin, which cannot be read as `opening`."""

    heading: str
    counted: str


@dataclass(frozen=True)
class TotalNotRead(_DoubtOfAColumn):
    """A column of totals that gives other figures than the one which was taken for the meter."""

    heading: str
    counted: str


@dataclass(frozen=True)
class OpeningTakenOff(_DoubtOfAColumn):
    """An opening was taken from a meter whose heading says that it may be net already."""

    heading: str
    counted: str
    otherwise: Figures


@dataclass(frozen=True)
class DowntimeNotTaken(_DoubtOfAColumn):
    """Downtimes in a dated log that begin at their row, and so take no running time away."""

    heading: str
    rows: list[int]


UnreadColumn = (
    UncountedFailures
    | TriedAgain
    | DoubtfulColumn
    | StatusNotRead
    | LengthsNotRead
    | RanLess
    | StartsNotRead
    | TotalNotRead
    | OpeningTakenOff
    | DowntimeNotTaken
)
"""Each is settled by a role for the column under its `heading`, or by ignoring it."""
ColumnNote = OwnStress | StressNotUsed | UnitAssumed | OtherUnitNamed | UnreadColumn
