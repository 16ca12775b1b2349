"""What the reader took for granted, tried the other way."""

from collections.abc import Callable, Iterator
from contextlib import suppress

from reltest_dsl.core.diagnostics import InputError
from reltest_dsl.core.log_notes.base import Figures
from reltest_dsl.core.log_notes.history import Assumed
from reltest_dsl.logs.shapes.base import Rival, ShapedLog


def doubtful_assumptions(
    log: ShapedLog, found: Figures, figures_of: Callable[[Rival], Figures | None]
) -> Iterator[Assumed]:
    """`figures_of` gives None for a rival that can make no difference."""
    with suppress(InputError):  # The log cannot be read in that other way.
        for rival in log.rivals():
            other = figures_of(rival)
            if other is not None and is_worth_a_warning(other, found, rival.is_likely):
                yield Assumed(rival.assumption, rival.heading, other)


def is_worth_a_warning(other: Figures, found: Figures, is_likely: bool) -> bool:
    return other.decision != found.decision or (is_likely and other.differs_from(found))
