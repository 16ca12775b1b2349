"""Ladders of round numbers, on which designs are placed before they are verified."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

LENGTH_DIGITS = 3
TABLE_DIGITS = 4
MOST_DIGITS = 12


@lru_cache(maxsize=1024)
def exact(value: float) -> Fraction:
    """The decimal that a float prints as."""
    return Fraction(*Decimal(repr(float(value))).as_integer_ratio())


@dataclass(frozen=True)
class Grid:
    """Positive numbers with so many significant digits, or whole numbers if `digits` is None."""

    digits: int | None

    def value(self, index: int) -> float:
        if self.digits is None:
            return float(index)
        first = 10 ** (self.digits - 1)
        decade, offset = divmod(index, 9 * first)
        return float(f"{first + offset}e{decade - self.digits + 1}")

    def index_below(self, value: float) -> int:
        """The rung at or below `value`."""
        if self.digits is None:
            return math.floor(value)
        first: int = 10 ** (self.digits - 1)
        decimal = Decimal(repr(float(value)))
        decade = decimal.adjusted()
        return decade * 9 * first + int(decimal.scaleb(self.digits - 1 - decade)) - first

    def index_above(self, value: float) -> int:
        """The rung at or above `value`."""
        index = self.index_below(value)
        return index if self.value(index) >= value else index + 1

    def down(self, value: float) -> float:
        nearest = self.nearest(value)
        return nearest if nearest <= value else self.value(self.index_below(value))

    def up(self, value: float) -> float:
        nearest = self.nearest(value)
        return nearest if nearest >= value else self.value(self.index_below(value) + 1)

    def nearest(self, value: float) -> float:
        if self.digits is None:
            return float(round(value))
        return float(f"{value:.{self.digits - 1}e}")


def grids(whole: bool, digits: int) -> Iterator[Grid]:
    """The grid to try first, then ever finer ones. Trials have only the whole numbers."""
    if whole:
        yield Grid(None)
    else:
        yield from map(Grid, range(digits, MOST_DIGITS + 1))
