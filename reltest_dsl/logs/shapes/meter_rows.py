"""A meter log's rows, each with its unit, and with meters that count from the test's start."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TypeVar

from reltest_dsl.core.diagnostics import quoted
from reltest_dsl.core.figures import counted
from reltest_dsl.core.option_gaps import HEADING_GAP
from reltest_dsl.core.vocabulary import OnFailure
from reltest_dsl.logs.columns.amounts import Exact
from reltest_dsl.logs.columns.entries import Entries
from reltest_dsl.logs.columns.layout import Source
from reltest_dsl.logs.columns.sheet import Sheet
from reltest_dsl.logs.shapes.names import folded_names
from reltest_dsl.logs.shapes.readings import Readings
from reltest_dsl.model import Meaning, Role

T = TypeVar("T")


@dataclass(frozen=True)
class MeterRows:
    rows: Sequence[int]
    readings: Sequence[Exact]
    owners: Sequence[Hashable]
    """The unit, or the set of like units, that each row is about."""
    counts: Sequence[int]
    failures: Sequence[int]
    weights: Sequence[Exact] | None = None
    """Of the running since the unit's last row."""
    ticks: Sequence[int] | None = None
    last_good: dict[int, Exact] = field(default_factory=dict)
    """By index, where it lies below the row's reading."""

    @cached_property
    def order(self) -> list[int]:
        """By time if there is any, and then by meter. At one meter, failures come first."""
        order = list(range(len(self.rows)))
        if self.ticks is None:
            order.sort(key=lambda at: not self.failures[at])
            if self.weights is not None:
                order.sort(key=lambda at: bool(self.weights and self.weights[at]))
        order.sort(key=self.readings.__getitem__)
        if self.ticks is not None:
            order.sort(key=self.ticks.__getitem__)
        return order

    @cached_property
    def sizes(self) -> dict[Hashable, int]:
        return dict(zip(self.owners, self.counts, strict=True))

    def with_earlier_rows(self) -> Iterator[tuple[int, int | None]]:
        """Each index in order, with that of the same unit's row before it."""
        latest: dict[Hashable, int] = {}
        for index in self.order:
            yield index, latest.get(self.owners[index])
            latest[self.owners[index]] = index

    def bounded(self, last_good: dict[int, Exact], whole: bool) -> "MeterRows":
        """With failures that may have come since `last_good`, or since a later row of the unit."""
        bounds: dict[int, Exact] = {}
        seen_working: dict[Hashable, Exact] = {}
        for index in self.order if last_good else ():
            owner, reading = self.owners[index], self.readings[index]
            if index in last_good:
                # The failing trial is the one after the last good one.
                bound = max(last_good[index], seen_working.get(owner, 0), 0) + whole
                if bound < reading:
                    bounds[index] = bound
            seen_working[owner] = reading
        return replace(self, last_good=bounds) if last_good else self

    def earliest(self, pausing: bool = True) -> "MeterRows":
        """Each open failure at its lower bound. A `pausing` unit gains nothing until found."""
        if not self.last_good:
            return self
        found = list(self.last_good)

        def doubled(values: Sequence[T]) -> list[T]:
            return [*values, *(values[index] for index in found)]

        readings, failures = doubled(self.readings), [*self.failures, *[0] * len(found)]
        weights = doubled(self.weights or [1] * len(self.rows))
        if pausing:
            weights[len(self.rows) :] = [0] * len(found)
        ticks = None if self.ticks is None else doubled(self.ticks)
        before_all = min(self.ticks) - 1 if self.ticks else 0
        for index, earlier in self.with_earlier_rows():
            if index in self.last_good:
                readings[index] = self.last_good[index]
                if ticks is not None and self.ticks is not None:
                    ticks[index] = before_all if earlier is None else self.ticks[earlier]
        rows, owners, counts = doubled(self.rows), doubled(self.owners), doubled(self.counts)
        return MeterRows(rows, readings, owners, counts, failures, weights, ticks)


def owners_of(sheet: Sheet, entries: Entries, readings: Sequence[Exact]) -> Sequence[Hashable]:
    binding, setup, rows = sheet.layout.get(Role.UNIT), sheet.setup, len(sheet.rows)
    if binding is None:
        lone = setup.units == 1 and rows > 1 and set(entries.counts) == {1}
        if not lone or setup.units_are_trials:
            return range(rows)
        if setup.on_failure is OnFailure.REPLACE:
            raise sheet.error(
                None,
                "with one unit that is replaced, these meters may be one running total or each "
                "spare's own; call the column `exposure` or `life`",
            )
        _ask_if_lives(sheet, readings)
        return [0] * rows
    names, counts = binding.cells, entries.counts
    time = sheet.layout.get(Role.TIME)
    for index in (index for index, name in enumerate(names) if not name) if "" in names else ():
        # Under a named row of the same size, a blank may well mean "the same again".
        ditto = index and names[index - 1] and counts[index] == counts[index - 1]
        if ditto or (time and time.heading.role is Role.TIME):
            raise sheet.error(index, f"{binding.name} is blank; name the unit on every row")
    return [name or index for index, name in enumerate(folded_names(sheet))]


def _ask_if_lives(sheet: Sheet, readings: Sequence[Exact]) -> None:
    """One unit's meter would not go up and down."""
    binding, rising = sheet[Role.METER], sorted(readings)
    if binding.source is Source.CONVENTION and readings not in (rising, rising[::-1]):
        text = binding.heading.text
        raise sheet.error(
            None,
            f"with `units = 1`, {binding.name} could be one meter or the lives of one unit after "
            f"another; give {sheet.naming(Role.METER, text)} or {sheet.naming(Role.LIFE, text)}",
        )


def check_sizes(sheet: Sheet, owners: Sequence[Hashable], counts: Sequence[int]) -> None:
    sizes: dict[Hashable, int] = {}
    for index in range(len(owners)) if sheet.layout.has(Role.COUNT) else ():
        if (size := sizes.setdefault(owners[index], counts[index])) != counts[index]:
            raise sheet.error(
                index,
                f"{quoted(sheet[Role.UNIT].cells[index])} stands for {counted(size, 'unit')} above "
                f"and for {counts[index]} here; give units that part ways names of their own",
            )


def openings_of(
    sheet: Sheet, entries: Entries, read: Readings, owners: Sequence[Hashable]
) -> dict[Hashable, Exact]:
    """Each unit's meter when the test began, where the log gives it."""
    if not read.opening and Meaning.START not in entries.events:
        return {}
    openings: dict[Hashable, Exact] = {}
    latest: dict[Hashable, Exact] = {}
    for index in sorted(range(len(owners)), key=read.values.__getitem__):
        owner, value, given = owners[index], read.values[index], read.opening.get(index)
        if entries.events[index] is Meaning.START and owner not in latest and given is None:
            given = value
            if value and isinstance(owners, range):
                mend = sheet.naming(Role.UNIT, HEADING_GAP)
                raise sheet.error(
                    index, f"a `start` needs its unit's name; give its column with {mend}"
                )
        # A sheet may give each spell's first meter, which is the last spell's final one.
        if given not in (None, latest.get(owner)) and given != openings.setdefault(owner, given):
            message = "this unit has another opening meter in another row; give it one"
            raise sheet.error(index, message)
        latest[owner] = value
    for index, owner in enumerate(owners):
        if read.values[index] < openings.get(owner, 0):
            raise sheet.error(index, _below_its_opening(sheet))
        if owner not in openings and any(read.opening.values()):
            message = (
                f"{sheet[Role.OPENING].name} is blank for this unit; write 0 if it began there"
            )
            raise sheet.error(index, message)
    return openings


def _below_its_opening(sheet: Sheet) -> str:
    meter, opening = sheet[Role.METER], sheet.layout.get(Role.OPENING)
    if opening is None or opening.is_named:
        return "the meter is below this unit's opening one; mend one of the two"
    return (
        f"the meter is below this unit's opening one. If {meter.name} holds only what was run on "
        f"test, give {sheet.option('ignore', opening.heading.text)}; if not, mend one of the two"
    )
