"""What every shape of log can do."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import compress, count
from typing import NamedTuple, Self

from reltest_dsl.core.log_notes.history import Assumption
from reltest_dsl.core.units import Base, Unit
from reltest_dsl.logs.columns.entries import Entries
from reltest_dsl.logs.columns.sheet import Sheet
from reltest_dsl.logs.counted_failures import Counted
from reltest_dsl.logs.formats.table import error_at
from reltest_dsl.logs.history import History, Outlook
from reltest_dsl.logs.unit_runs import UnitRuns
from reltest_dsl.model import Meaning, Role

_NO_OWN_TRIAL = "this failure has no trial of its own; count the failed trial itself"


class UnitTotal(NamedTuple):
    name: str
    units: int
    exposure: Fraction
    """Of them all together, in base units on the bench."""
    failures: int


@dataclass(frozen=True)
class Rival:
    """What happened instead, if something that the reader assumed is not so."""

    assumption: Assumption
    heading: str
    history: History
    is_likely: bool = False
    """Then a change of the figures is worth a warning, even under the same decision."""


class ShapedLog(ABC):
    unit: Unit
    """The one in which the log counts exposure."""
    interval_rows: Sequence[int] = ()
    """Rows whose failures may have come earlier than the row itself."""
    whole_file: Counted | None = None
    """Where this is the log of one lot."""

    def __init__(self, sheet: Sheet, entries: Entries) -> None:
        self.sheet, self.entries = sheet, entries

    @property
    def whole(self) -> bool:
        return self.unit.dimension.top is Base.TRIAL

    @property
    def worst(self) -> Outlook:
        return Outlook(self.entries.pending, early=True)

    @property
    def best(self) -> Outlook:
        return Outlook(frozenset(), early=False)

    @property
    def open_rows(self) -> list[int]:
        return sorted(self.entries.pending.union(self.interval_rows))

    def cleared(self, outlook: Outlook) -> frozenset[int]:
        return self.entries.irrelevant | (self.entries.pending - outlook.charged)

    def history(self, outlook: Outlook) -> History:
        history = self.with_every_failure(outlook)
        if history.whole:
            self._check_one_failure_a_trial(history)
        return history.clearing(self.cleared(outlook))

    @abstractmethod
    def with_every_failure(self, outlook: Outlook) -> History:
        """Irrelevant and pending failures included."""

    def unit_totals(self, outlook: Outlook) -> list[UnitTotal]:
        """Empty if the log does not name its units."""
        return []

    @abstractmethod
    def unit_runs(self, outlook: Outlook) -> UnitRuns | None:
        """None if the log does not tell its units apart."""

    def rivals(self) -> Iterator[Rival]:
        yield from ()

    def _check_one_failure_a_trial(self, history: History) -> None:
        last = 0
        for point in compress(count(), history.failures):
            if history.totals[point] - history.failures[point] < last:
                raise error_at(self.sheet.table.name, history.rows[point], _NO_OWN_TRIAL)
            last = int(history.totals[point])

    def _if_failures_are_summed(
        self, order: Sequence[int], groups: Sequence[Hashable]
    ) -> Iterator[Rival]:
        """A column of failures that never falls may be a running total."""
        binding, failures = self.sheet.layout.get(Role.FAILURES), self.entries.failures
        if binding is None or binding.is_named:
            return
        seen: dict[Hashable, int] = {}
        own = list(failures)
        for index in order:
            own[index] -= seen.get(groups[index], 0)
            seen[groups[index]] = failures[index]
        says_failure = self.sheet.layout.has(Role.EVENT) and any(
            held and not new for held, new in zip(failures, own, strict=True)
        )
        if own != failures and min(own) >= 0 and not (says_failure and max(failures) == 1):
            events = [
                Meaning.READING if event is Meaning.FAILURE and not new else event
                for event, new in zip(self.entries.events, own, strict=True)
            ]
            other = self._with(replace(self.entries, failures=own, events=events))
            history = other.history(other.worst)
            yield Rival(
                Assumption.FAILURES_NOT_SUMMED, binding.heading.text, history, max(failures) > 1
            )

    def _with(self, entries: Entries) -> Self:
        return type(self)(self.sheet.scratch(), entries)
