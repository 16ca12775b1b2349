"""What notes of every subject share."""

from typing import ClassVar, NamedTuple

from reltest_dsl.core.diagnostics import Code


class Figures(NamedTuple):
    """What a log comes to. There is no decision without a plan."""

    decision: str | None
    failures: int
    exposure: float

    def differs_from(self, other: "Figures", by: float = 1e-9) -> bool:
        """`by` is the share of the other's exposure that makes a difference."""
        return self[:2] != other[:2] or abs(self.exposure - other.exposure) > by * other.exposure


class Remark:
    code: ClassVar[Code | None] = None


class Suspicion:
    code: ClassVar[Code | None] = Code.SUSPECT_LOG
