"""Phrases that notes of every subject use."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from reltest_dsl.core.caller import Caller
from reltest_dsl.core.diagnostics import listed, quoted
from reltest_dsl.core.figures import counted
from reltest_dsl.core.log_notes.base import Figures


def failures_in_words(count: int) -> str:
    return counted(count, "failure") if count else "no failure"


def rows_in_words(rows: Iterable[int], most: int = 5) -> str:
    numbers = list(rows)
    shown = list(map(str, numbers[:most])) + [f"{len(numbers) - most} more"] * (len(numbers) > most)
    return f"row{'s' * (len(numbers) > 1)} {listed(shown, 'and')}"


def where_counted(heading: str | None) -> str:
    return f"under {quoted(heading)}" if heading else "between the dates"


@dataclass(frozen=True)
class Voice:
    """How options and exposures are written for this user."""

    caller: Caller
    exposure: Callable[[float], str]

    def outcome(self, figures: Figures) -> str:
        amounts = f"{failures_in_words(figures.failures)} in {self.exposure(figures.exposure)}"
        if figures.decision is None:
            return f"the log would hold {amounts}"
        return f"the verdict would be {figures.decision.upper()}, with {amounts}"
