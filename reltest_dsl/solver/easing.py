"""One way to ease a test, step by step."""

from collections.abc import Callable
from dataclasses import dataclass

from reltest_dsl.model import Changes


@dataclass(frozen=True)
class Easing:
    """`changes(step)` eases the test more with each step, from 0 to `steps` − 1."""

    steps: int
    changes: Callable[[int], Changes]
    one_by_one: int = 8
    """Whole counts make success come and go, so this many of the nearest steps are each tried."""
    only_helps: bool = False
    """Whether every plan that fits at one step still fits at the next."""
