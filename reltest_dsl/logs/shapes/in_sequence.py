"""The shapes whose rows follow one another: `exposure`, `life` and `result`."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import accumulate, compress, count, pairwise
from operator import le, mul, sub
from typing import TypeVar

from reltest_dsl.core.diagnostics import quoted
from reltest_dsl.core.figures import counted
from reltest_dsl.core.log_notes.history import Assumption
from reltest_dsl.core.units import Base, Dimension, Unit
from reltest_dsl.core.vocabulary import OnFailure
from reltest_dsl.logs.columns.amounts import Exact
from reltest_dsl.logs.columns.entries import Entries
from reltest_dsl.logs.columns.layout import Shape
from reltest_dsl.logs.columns.sheet import Sheet
from reltest_dsl.logs.columns.stresses import read_weights
from reltest_dsl.logs.history import History, Outlook
from reltest_dsl.logs.shapes.base import Rival, ShapedLog
from reltest_dsl.logs.shapes.date_order import order_by_dates
from reltest_dsl.logs.shapes.names import folded_names
from reltest_dsl.logs.shapes.readings import read_readings
from reltest_dsl.logs.shapes.unit_rules import check_unit_rules
from reltest_dsl.logs.unit_runs import UnitRun, UnitRuns, on_the_bench
from reltest_dsl.model import Meaning, Role

T = TypeVar("T")
_TRIALS = Unit("trials", Dimension(Base.TRIAL))


class _Sequential(ShapedLog):
    """Each row adds to the total. The subclasses set the attributes, in the file's order."""

    order: Sequence[int] | None = None
    scale = Fraction(1)
    rounding = 0.0
    weights: list[Exact] | None = None
    earliest: dict[int, Exact]
    """By index: how much of the row's gain is sure to have come before its failures."""
    keeps_rest = True
    """Whether the row's remaining gain is exposure, if its failures came early."""

    def _in_order(self, values: Sequence[T]) -> Sequence[T]:
        return values if self.order is None else [values[index] for index in self.order]

    def _history(self, gains: Sequence[Exact], earliest: dict[int, Exact]) -> History:
        rows, failures, weights = self.sheet.rows, self.entries.failures, self.weights
        ordered = self._in_order
        if not earliest:
            return self._summed(
                ordered(rows), ordered(gains), ordered(failures), weights and ordered(weights)
            )
        indices, parts, held = zip(
            *self._split(ordered(range(len(rows))), gains, earliest), strict=True
        )
        return self._summed(
            [rows[at] for at in indices], parts, held, weights and [weights[at] for at in indices]
        )

    def _split(
        self, indices: Sequence[int], gains: Sequence[Exact], earliest: dict[int, Exact]
    ) -> Iterator[tuple[int, Exact, int]]:
        for index in indices:
            before = earliest.get(index, gains[index])
            yield index, before, self.entries.failures[index]
            if index in earliest and self.keeps_rest:
                yield index, gains[index] - before, 0

    def _summed(
        self,
        rows: Sequence[int],
        gains: Sequence[Exact],
        failures: Sequence[int],
        weights: Sequence[Exact] | None,
    ) -> History:
        plain = list(accumulate(gains))
        history = History(rows, plain, failures, self.scale, self.whole, self.rounding)
        if not weights:
            return history
        return replace(history, totals=list(accumulate(map(mul, gains, weights))), unweighted=plain)

    def _owners(self, history: History) -> Sequence[tuple[Hashable, str]] | None:
        """Each point's unit, and its name."""
        sheet, binding = self.sheet, self.sheet.layout.get(Role.UNIT)
        if binding and "" not in binding.cells:
            named = zip(folded_names(sheet), binding.cells, strict=True)
            by_row: dict[int, tuple[Hashable, str]] = dict(zip(sheet.rows, named, strict=True))
            return list(map(by_row.__getitem__, history.rows))
        if sheet.setup.units != 1:
            return None
        if sheet.setup.on_failure is not OnFailure.REPLACE:
            return [(0, "")] * len(history.rows)
        if sheet.shape is Shape.LIFE:
            return [(row, f"row {row}") for row in history.rows]
        earlier = accumulate(history.failures[:-1], initial=0)
        return [(spares, f"no. {spares + 1}") for spares in earlier][: len(history.rows)]

    def unit_runs(self, outlook: Outlook) -> UnitRuns | None:
        history = self.history(outlook)
        if (owners := self._owners(history)) is None:
            return None
        totals, runs = history.unweighted or history.totals, dict[Hashable, UnitRun]()
        ages: dict[Hashable, Exact] = {}
        for point, (owner, name) in enumerate(owners):
            if owner not in runs:
                runs[owner] = UnitRun(name)
            ages[owner] = ages.get(owner, 0) + totals[point] - (totals[point - 1] if point else 0)
            runs[owner].reach(float(Fraction(ages[owner]) * self.scale), point, point + 1)
            runs[owner].fail(history.failures[point], point + 1)
        return UnitRuns(on_the_bench(runs.values(), self.sheet.setup), 0, range(1, len(owners) + 1))

    def _refuse_starts(self, amounts: Sequence[Exact]) -> None:
        events = self.entries.events
        for index in range(len(events)) if Meaning.START in events else ():
            if events[index] is Meaning.START and amounts[index]:
                message = "a `start` above 0 needs each unit's own `meter`; count from 0 here"
                raise self.sheet.error(index, message)

    def _keep_open_questions(self, earliest: dict[int, Exact], gains: Sequence[Exact]) -> None:
        self.earliest = {index: gain for index, gain in earliest.items() if gain < gains[index]}
        self.interval_rows = [self.sheet.rows[index] for index in self.earliest]


class ExposureLog(_Sequential):
    def __init__(self, sheet: Sheet, entries: Entries) -> None:
        super().__init__(sheet, entries)
        read = read_readings(sheet, entries, Role.EXPOSURE)
        self.totals, self.unit, self.scale = read.values, read.unit, read.scale
        self.rounding, self.weights = read.rounding, read_weights(sheet, entries.events)
        self._refuse_starts(self.totals)
        if not all(map(le, self.totals, self.totals[1:])):
            self.order = order_by_dates(sheet)
            self._refuse_falls()
        self.earliest = {}
        among_trials = (
            self.whole and sheet.layout.has(Role.FAILURES) and not sheet.layout.has(Role.EVENT)
        )
        if read.last_good or among_trials:
            gains = self._gains()
            earliest = self._soonest() if among_trials else {}
            for index, good in read.last_good.items():
                first = entries.failures[index] * self.whole
                earliest[index] = max(good - (self.totals[index] - gains[index]), 0) + first
            self._keep_open_questions(earliest, gains)

    def _refuse_falls(self) -> None:
        binding = self.sheet[Role.EXPOSURE]
        for before, index in pairwise(self._in_order(range(len(self.totals)))):
            if self.totals[index] < self.totals[before]:
                was, now = (quoted(binding.cells[at]) for at in (before, index))
                own = self.sheet.naming(Role.METER, binding.heading.text)
                message = f"the total falls from {was} to {now}; put the rows in order"
                raise self.sheet.error(index, f"{message}, or give {own} if it is each unit's own")

    def _gains(self) -> list[Exact]:
        gains, ordered = list(self.totals), self._in_order(self.totals)
        for index, gain in zip(
            self._in_order(range(len(gains))), map(sub, ordered, [0, *ordered]), strict=False
        ):
            gains[index] = gain
        return gains

    def _soonest(self) -> dict[int, Exact]:
        failures = self.entries.failures
        return {index: failures[index] * self.whole for index in compress(count(), failures)}

    def with_every_failure(self, outlook: Outlook) -> History:
        earliest = self.earliest if outlook.early else {}
        if earliest or self.weights or self.order:
            return self._history(self._gains(), earliest)
        rows, failures = self.sheet.rows, self.entries.failures
        return History(rows, self.totals, failures, self.scale, self.whole, self.rounding)

    def rivals(self) -> Iterator[Rival]:
        binding, everywhere = self.sheet.layout.get(Role.FAILURES), [0] * len(self.totals)
        yield from self._if_failures_are_summed(self._in_order(range(len(everywhere))), everywhere)
        soonest = self._soonest() if binding else {}
        if self.sheet.layout.has(Role.EVENT):
            soonest = {at: soonest[at] for at in self.entries.unplaced}
        elif self.whole:
            return  # These are open questions already.
        if binding and soonest:
            history = self._history(self._gains(), soonest | self.earliest)
            cleared = history.clearing(self.cleared(self.worst))
            yield Rival(Assumption.FAILURES_AT_THEIR_ROW, binding.heading.text, cleared)


class LifeLog(_Sequential):
    keeps_rest = False

    def __init__(self, sheet: Sheet, entries: Entries) -> None:
        super().__init__(sheet, entries)
        takes_any_number = sheet.setup.equivalent_unit and sheet.setup.units is None
        if sheet.setup.unit is not None and sheet.setup.units != 1 and not takes_any_number:
            side_by_side = sheet.naming(Role.METER, sheet[Role.LIFE].heading.text)
            raise sheet.error(
                None,
                "`life` is for units run one after another, which needs `units = 1` in the spec; "
                f"if they ran side by side, call the column `meter`, or give {side_by_side}",
            )
        read = read_readings(sheet, entries, Role.LIFE)
        self.lives, self.unit, self.scale = read.values, read.unit, read.scale
        self.rounding, self.weights = read.rounding, read_weights(sheet, entries.events)
        self._refuse_starts(self.lives)
        self.order = order_by_dates(sheet)
        self._keep_open_questions(
            {at: good + self.whole for at, good in read.last_good.items()}, self.lives
        )
        ages = zip(sheet.rows, sheet.rows, self.lives, entries.failures, strict=True)
        check_unit_rules(sheet, self.cleared(self.worst), ages, self.scale)

    def with_every_failure(self, outlook: Outlook) -> History:
        return self._history(self.lives, self.earliest if outlook.early else {})


class ResultLog(_Sequential):
    unit = _TRIALS

    def __init__(self, sheet: Sheet, entries: Entries) -> None:
        super().__init__(sheet, entries)
        if (wanted := sheet.setup.unit) is not None and not sheet.setup.counts_trials:
            message = f"`result` is for trials, but the requirement counts {wanted.base}"
            if not sheet.layout.has(Role.RESULT):
                message = f"these are counts of trials, but the requirement counts {wanted.base}"
            raise sheet.error(None, f"{message}; log `exposure`, `life` or `meter`")
        self.order, counts = order_by_dates(sheet), entries.counts
        failed = list(compress(count(), entries.failures))
        for index in failed:
            if entries.failures[index] > counts[index]:
                failures = counted(entries.failures[index], "failure")
                message = f"{failures} cannot be among {counted(counts[index], 'trial')}"
                raise sheet.error(index, f"{message}; mend the row")
        self._keep_open_questions({index: entries.failures[index] for index in failed}, counts)

    def with_every_failure(self, outlook: Outlook) -> History:
        entries, gains = self.entries, self.entries.counts
        if entries.irrelevant:
            gains = [
                0 if row in entries.irrelevant and not failures else gain
                for row, gain, failures in zip(
                    self.sheet.rows, gains, entries.failures, strict=True
                )
            ]
        return self._history(gains, self.earliest if outlook.early else {})

    @property
    def is_tally(self) -> bool:
        """One row of passes and one of failures may be totals, which say nothing of the order."""
        counts, failures = self.entries.counts, self.entries.failures
        one_of_each = len(counts) == 2 and failures.count(0) == 1 and max(failures) in counts
        return one_of_each and max(counts) > 1 and not self.interval_rows
