"""What the user has said about a log."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Literal


@dataclass(frozen=True)
class LogOptions:
    clock: Literal["running", "calendar"] | None = None
    sheet: str | None = None
    first: Literal["day", "month"] | None = None
    decimal: Literal["point", "comma"] | None = None
    last_reading: Fraction | None = None
    """The total bench exposure, in the test's own unit."""
