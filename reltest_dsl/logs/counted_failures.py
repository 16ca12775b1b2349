"""The failures that a log's rows hold, against which its unread text is checked."""

import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Hashable, Sequence
from functools import cached_property
from itertools import compress

from reltest_dsl.logs.columns import words as known
from reltest_dsl.logs.columns.entries import read_entries
from reltest_dsl.logs.columns.layout import Binding, Shape
from reltest_dsl.logs.columns.sheet import Sheet
from reltest_dsl.logs.columns.words import plain
from reltest_dsl.logs.failure_talk import Names, Talk
from reltest_dsl.model import Meaning, Role

_FIGURE = re.compile(r"\d[\d\s.,:/t+z]*\w{0,8}")
_NEAR = 0.1  # A remark may round the meter, or tell of the moment before it was read.


class Counted:
    def __init__(self, sheet: Sheet, failures: Sequence[int] | None = None) -> None:
        """Failures that are not given are read when they are first needed."""
        self.sheet, self._given = sheet, failures
        self.unit = self.sheet.layout.get(Role.UNIT)
        self.owners: Sequence[Hashable] = self.unit.cells if self.unit else self.sheet.rows

    @cached_property
    def failures(self) -> Sequence[int]:
        return read_entries(self.sheet.scratch()).failures if self._given is None else self._given

    @cached_property
    def total(self) -> int:
        return sum(self.failures)

    @cached_property
    def failed(self) -> set[Hashable]:
        return set(compress(self.owners, self.failures))

    @cached_property
    def names(self) -> Names:
        return Names(self.unit.profile.column.distinct if self.unit else ())

    @cached_property
    def _meters(self) -> list[float]:
        """Each way in which the failures' cells can be read, as only nearness matters."""
        cells = set(compress(self.sheet[Role.METER].cells, self.failures))
        found = filter(None, (re.match(r"\d[\d .,']*", cell) for cell in cells))
        parts = [re.findall(r"\d+", at[0]) for at in found]
        return sorted({float(each) for at in parts for each in (at[0], "".join(at))})

    @cached_property
    def by_lot(self) -> Counter[str]:
        """By each lot's name in plain form."""
        lots, held = self.sheet.layout.get(Role.LOT), Counter[str]()
        if lots:
            held.update(dict.fromkeys(map(plain, lots.profile.column.distinct), 0))
            for lot, count in compress(zip(lots.cells, self.failures, strict=True), self.failures):
                held[plain(lot)] += count
        return held

    @cached_property
    def _keys(self) -> set[tuple[str, ...]]:
        columns = [each.cells for each in (self.unit, self.sheet.main) if each]
        rows = compress(zip(*columns, strict=True), self.failures)
        return {tuple(map(plain, row)) for row in rows}

    def _cell(self, row: Sequence[str], binding: Binding) -> str:
        at = self.sheet.layout.profiles.index(binding.profile)
        return plain(row[at]) if at < len(row) else ""

    def holds(self, row: Sequence[str]) -> bool:
        """Whether a row from elsewhere, in the log's own columns, is one of its failures."""
        return tuple(self._cell(row, at) for at in (self.unit, self.sheet.main) if at) in self._keys

    def has_its_figure(self, row: Sequence[str]) -> bool:
        main = self.sheet.main
        return (
            not main or main.role is Role.RESULT or bool(_FIGURE.fullmatch(self._cell(row, main)))
        )

    def is_a_failure(self, row: Sequence[str]) -> bool:
        """Whether a row from elsewhere would be one, if it stood in the log."""
        layout = self.sheet.layout
        telling = [
            at for at in layout.bindings if at.role in (Role.EVENT, Role.RESULT, Role.FAILURES)
        ]
        return self.has_its_figure(row) and (
            not telling
            or any(
                code.isdigit() and code != "0"
                if each.role is Role.FAILURES
                else (each.codes.get(code) or known.STATUSES.get(code))
                in (Meaning.FAILURE, Meaning.FAIL)
                for each in telling
                for code in [self._cell(row, each)]
            )
        )

    def lacks_the_meter(self, talk: Talk) -> bool:
        if self.sheet.shape is not Shape.METER or self.sheet.layout.has(Role.LAST_GOOD):
            return False
        return any(
            bisect_left(self._meters, at * (1 - _NEAR))
            == bisect_left(self._meters, at * (1 + _NEAR))
            for at in talk.meters
        )

    def lacks(self, talk: Talk, has_failed: bool) -> bool:
        """For a remark on a row that is no failure. `has_failed` is said of that row's unit."""
        if not self.total:
            return True
        if named := self.names.within(talk.text):
            if self.failed.isdisjoint(named):
                return True
        elif talk.looks_back:
            return self.lacks_the_meter(talk)
        elif not has_failed:
            is_own = self.unit or self.sheet.shape in (Shape.METER, Shape.RESULT)
            return bool(is_own) or not talk.only_mends
        return talk.says_again or self.lacks_the_meter(talk)
