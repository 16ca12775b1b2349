"""The failures that a log's rows hold, against which its unread text is checked."""

import re
from bisect import bisect_left
from collections.abc import Hashable, Sequence
from functools import cached_property
from itertools import compress

from reltest_dsl.logs.columns.layout import Shape
from reltest_dsl.logs.failure_talk import Names, Talk
from reltest_dsl.logs.shapes.base import ShapedLog
from reltest_dsl.model import Role

_NEAR = 0.1  # A remark may round the meter, or tell of the moment before it was read.


class Counted:
    def __init__(self, log: ShapedLog) -> None:
        self.sheet, self.failures = log.sheet, log.entries.failures
        self.unit = self.sheet.layout.get(Role.UNIT)
        self.owners: Sequence[Hashable] = self.unit.cells if self.unit else self.sheet.rows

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
