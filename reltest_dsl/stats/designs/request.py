"""What a design is handed, and what it hands back."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property

from reltest_dsl.stats.boundary import Boundary, Lines
from reltest_dsl.stats.rounding import LENGTH_DIGITS, Grid

MAX_SIMPLE_FAILURES = 100_000
MAX_SEQUENTIAL_FAILURES = 2_000
"""Counted on the simple design for the same levels and risks."""
MAX_ROWS = 10_000
MAX_LINE_WIDTH = 200
STRETCH = 1.5
"""A bounded sequential design ends within this many times the simple design's length."""


def _no_cap(_count: int) -> float:
    return math.inf


def keep_going() -> None:
    """The stop callback that never stops."""


@dataclass(frozen=True)
class Stopping:
    """A stop callback as the argument of a cached function. All are equal, as none has a result."""

    stop: Callable[[], None] = field(compare=False)

    def __call__(self) -> None:
        self.stop()


@dataclass(frozen=True)
class Cap:
    """A cap that takes a search to find, where one length can be tried at once."""

    most: Callable[[int], float]
    allows: Callable[[float, int], bool]

    def __call__(self, count: int) -> float:
        return self.most(count)


@dataclass(frozen=True)
class Written:
    """The numbers that a design must keep. Lines are in the form that `in_failures` names."""

    length: float | None = None
    count: int | None = None
    slope: Fraction | None = None
    accept: Fraction | None = None
    reject: Fraction | None = None
    in_failures: bool = False

    @property
    def any(self) -> bool:
        return any((self.length, self.count, self.slope, self.accept, self.reject))

    @property
    def has_intercepts(self) -> bool:
        return self.accept is not None and self.reject is not None


@dataclass(frozen=True)
class DesignRequest:
    """Plain limits on a design."""

    written: Written = Written()
    floor: float = 0.0
    """No acceptance below this exposure."""
    cap: Callable[[int], float] = _no_cap
    """The most exposure for a plan that rejects at this count. It never rises with the count."""
    stop: Callable[[], None] = field(default=keep_going, compare=False)
    """Called between passes; it raises to abandon the work."""
    any_will_do: bool = False
    """Return the first boundary that keeps the risks, not the best."""

    def allows(self, length: float, count: int) -> bool:
        if isinstance(self.cap, Cap):
            return self.cap.allows(length, count)
        return length <= self.cap(count)


@dataclass(frozen=True)
class Design:
    """A boundary, and the numbers that would be written down to get it again."""

    boundary: Boundary
    length: float | None = None
    count: int | None = None
    lines: Lines | None = None
    bound: Callable[[], float] | None = field(default=None, compare=False)

    @cached_property
    def lower_bound(self) -> float | None:
        """No boundary within the same limits has a lower mean expected exposure. It is worked out
        when first read, since a search drops most of its designs."""
        return None if self.bound is None else self.bound()

    @property
    def length_in_reach(self) -> float | None:
        """Lines can end before their cut. This one is past their end by a rounding at most, and
        gives the same boundary."""
        if self.length is None:
            return None
        return min(self.length, Grid(LENGTH_DIGITS).up(self.boundary.length))
