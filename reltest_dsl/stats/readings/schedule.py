"""The exposures at which a test is judged."""

import math
from bisect import bisect_left, bisect_right
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import pairwise

import numpy as np

from reltest_dsl.stats.process import MAX_TRIALS, Floats
from reltest_dsl.stats.rounding import MOST_DIGITS, Grid, exact

MAX_READINGS = 5_000
_FEWEST_DIGITS = 6
_FEW = 8
_FINER = 2**10


@dataclass(frozen=True)
class Readings:
    """The `listed` exposures, or else the multiples of `every`, with `end` as the last.

    Readings are numbered from 1, and number 0 is the start. An exposure is compared as the float
    nearest to it, which is how a boundary holds it.
    """

    every: Fraction | None = None
    end: Fraction | None = None
    listed: tuple[Fraction, ...] = ()

    @cached_property
    def count(self) -> int:
        """Readings with no end are more than any plan can use."""
        if self.every is None:
            return len(self.listed)
        return MAX_TRIALS if self.end is None else math.ceil(self.end / self.every)

    @property
    def last(self) -> Fraction | None:
        return self.listed[-1] if self.listed else self.end

    @cached_property
    def are_even(self) -> bool:
        if self.every is not None:
            return self.end is None or self.end % self.every == 0
        return all(late - early == self.listed[0] for early, late in pairwise(self.listed))

    def exactly(self, number: int) -> Fraction:
        if self.every is None:
            return self.listed[number - 1] if number else Fraction(0)
        return self.every * number if self.end is None else min(self.every * number, self.end)

    def at(self, number: int) -> float:
        if self.every is None:
            return self._floats[number - 1] if number else 0.0
        top, bottom, last = self._step
        return min(int(number) * top / bottom, last)  # Whole numbers divide with one rounding.

    def first_from(self, exposure: float) -> int:
        """The first reading at or past an exposure; `count` + 1 if there is none."""
        if self.every is None:
            return bisect_left(self._floats, exposure) + 1
        number = self.last_by(exposure)
        return number if number and self.at(number) == exposure else number + 1

    def last_by(self, exposure: float) -> int:
        """The last reading at or before an exposure; 0 if there is none."""
        if self.every is None:
            return bisect_right(self._floats, exposure)
        if exposure >= self.at(self.count):
            return self.count
        number = int(max(exposure, 0.0) / self.at(1))
        if self.at(number + 1) <= exposure:
            return number + 1
        return number - 1 if self.at(number) > exposure >= 0 else number

    def nearest(self, exposure: float) -> int:
        number = self.last_by(exposure)
        later = min(number + 1, self.count)
        return later if self.at(later) - exposure < exposure - self.at(number) else number

    def between(self, first: int, last: int) -> Floats:
        """Both included. Of more than the limit, as on a long run of single trials, a sample."""
        if self.every is not None and _FEW < last - first <= MAX_READINGS:
            top, bottom, end = self._step
            if max(int(last) * top, bottom) < 2**53:  # Then floats give the same one rounding.
                return np.minimum(np.arange(first, last + 1.0) * top / bottom, end)
        if last - first <= MAX_READINGS:
            return np.array(list(map(self.at, range(first, last + 1))))
        numbers = np.linspace(first, last, MAX_READINGS + 1).round()
        return np.array([self.at(int(number)) for number in numbers])

    def times(self, factor: Fraction) -> "Readings":
        every, end = (at and at * factor for at in (self.every, self.end))
        return Readings(every, end, tuple(at * factor for at in self.listed))

    def until(self, end: Fraction) -> "Readings":
        if self.every is None:
            return Readings(listed=(*(at for at in self.listed if at < end), end))
        return Readings(self.every, end)

    def finely(self, whole: bool) -> "Readings":
        """So many that the test is as good as watched all the time."""
        return Readings(Fraction(1) if whole else self.exactly(1) / _FINER)

    def written(self, exposure: float, up: bool = False) -> float:
        """A reading as a spec writes it. Under acceleration it may have no last digit, and is then
        rounded: down where it accepts and `up` where it rejects, so that it still holds there."""
        if Grid(MOST_DIGITS).nearest(exposure) == exposure or exact(exposure).denominator == 1:
            return exposure
        number = self.nearest(exposure)
        grids = map(Grid, range(_FEWEST_DIGITS, MOST_DIGITS + 1))
        rounded = (grid.up(exposure) if up else grid.down(exposure) for grid in grids)
        return next((at for at in rounded if self.nearest(at) == number), exposure)

    @cached_property
    def _step(self) -> tuple[int, int, float]:
        assert self.every is not None
        return *self.every.as_integer_ratio(), math.inf if self.end is None else float(self.end)

    @cached_property
    def _floats(self) -> list[float]:
        return [float(at) for at in self.listed]

    @cached_property
    def _hash(self) -> int:
        return hash((self.every or 0, self.end or 0, self.listed))

    def __hash__(self) -> int:
        return self._hash
