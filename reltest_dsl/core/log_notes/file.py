"""Notes on the file: its format, how it writes numbers and dates, and its text that is no entry."""

from dataclasses import dataclass

from reltest_dsl.core.log_notes.base import Remark, Suspicion


@dataclass(frozen=True)
class Encoded(Remark):
    encoding: str


@dataclass(frozen=True)
class OtherSheets(Remark):
    titles: list[str]


@dataclass(frozen=True)
class DateOrder(Remark):
    first: str
    row: int


@dataclass(frozen=True)
class DateForm(Remark):
    """How a date or a clock that is not written as one was read."""

    heading: str
    cell: str
    read_as: str


@dataclass(frozen=True)
class DayOrMonth(Suspicion):
    """The dates could be read two ways, and so were not set against the calendar."""

    heading: str


@dataclass(frozen=True)
class DecimalAssumed(Suspicion):
    row: int
    cell: str


@dataclass(frozen=True)
class SpiltNumber(Suspicion):
    row: int
    text: str


@dataclass(frozen=True)
class FailuresNamed(Suspicion):
    """Text that is no entry speaks of failures that the log's rows do not hold."""

    place: str
    text: str
    held: int
    of_a_lot: bool = False


@dataclass(frozen=True)
class PartOfALog(Suspicion):
    """Text that is no entry says that the file is one page, or a selection, of the rows."""

    place: str
    text: str


@dataclass(frozen=True)
class DutyNamed(Suspicion):
    """Text that is no entry says that units ran for only part of the time."""

    place: str
    text: str
    counted: str | None
    """The heading of the running time, or None if that comes from dates."""


@dataclass(frozen=True)
class OpeningNamed(Suspicion):
    """Text that is no entry says that meters did not start at 0."""

    place: str
    text: str
    counted: str


@dataclass(frozen=True)
class FailuresListed(Suspicion):
    """Another table lists failures that the log's rows do not hold."""

    place: str
    count: int
    example: str
    held: int


@dataclass(frozen=True)
class RowsMiscounted(Suspicion):
    """Text that is no entry counts fewer rows than the file holds."""

    place: str
    text: str
    held: int


FileNote = (
    Encoded
    | OtherSheets
    | DateOrder
    | DateForm
    | DayOrMonth
    | DecimalAssumed
    | SpiltNumber
    | FailuresNamed
    | FailuresListed
    | PartOfALog
    | RowsMiscounted
    | DutyNamed
    | OpeningNamed
)
