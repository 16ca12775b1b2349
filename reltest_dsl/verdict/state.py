"""Where a test stands against its plan, and the interface of what finds that out."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

from reltest_dsl.core.forecasts import Forecast
from reltest_dsl.core.log_notes import Note
from reltest_dsl.core.log_notes.base import Figures
from reltest_dsl.core.verdicts import Decision, Hold, LogTotals, Remaining
from reltest_dsl.logs.history import Outlook
from reltest_dsl.logs.setup import Setup
from reltest_dsl.logs.shapes.base import ShapedLog
from reltest_dsl.solver.solved_plan import SolvedPlan
from reltest_dsl.stats.confidence import Ending, posterior_better_than
from reltest_dsl.stats.process import State

if TYPE_CHECKING:
    from reltest_dsl.stats.credit.prior import Prior


@dataclass(frozen=True)
class Evidence:
    """What a finished test says of the level that it met, with the way to the requirement's."""

    ending: Ending
    bad_level: float
    in_requirement: Callable[[float], float]


class Placed(NamedTuple):
    """The log's failures, by row."""

    counted: Counter[int]
    exposures: dict[int, float] | None
    """Of all units by then, where they add up."""


@dataclass(frozen=True)
class TestState:
    decision: Decision
    failures: int
    exposure: float
    totals: LogTotals
    """Of the whole log."""
    finished: bool = False
    level: float | None = None
    """The estimated failure rate or ratio, in the requirement's terms."""
    evidence: Evidence | None = None
    remaining: Remaining | None = None
    bench_exposure: float | None = None
    row: int | None = None
    time: str | None = None
    later_rows: int = 0
    failed_at: tuple[float, ...] = ()
    held_back: Hold | None = None
    placed: Callable[[], Placed] = lambda: Placed(Counter(), None)
    forecast: Callable[[float], Forecast] | None = None
    """On `continue`, given a confidence."""
    cautions: Callable[[], Iterator[Note]] = lambda: iter(())
    """What is to be said if this state becomes the verdict."""
    reading: int | None = None
    """With readings or batches, the one that settled the test, or else the last whole one."""
    counts: tuple[int, ...] = ()
    """The failures so far at each reading of units, up to that one."""
    resumes_from: State | None = None
    """With readings or batches, the last state that is known in full."""

    @property
    def figures(self) -> Figures:
        return Figures(self.decision, self.failures, self.exposure)


def first_failures(rows: Iterable[tuple[int, int]], failures: int) -> Counter[int]:
    """Of rows in order, each with its failures, how many are among the first so many."""
    found: Counter[int] = Counter()
    for row, held in rows:
        found[row] += min(held, failures)
        failures -= min(held, failures)
    return found


class Referee(ABC):
    """Applies one plan to logs. There is one sort for each way of running units."""

    def __init__(self, solved: SolvedPlan, last_reading: Fraction | None = None) -> None:
        self.solved, self.last_reading = solved, last_reading

    @property
    @abstractmethod
    def setup(self) -> Setup: ...

    @abstractmethod
    def state(self, log: ShapedLog, outlook: Outlook) -> TestState: ...

    @abstractmethod
    def assumptions(self, log: ShapedLog, worst: TestState) -> Iterator[Note]:
        """Warnings where the log could mean something else. Raises if it must not be judged."""

    def open_rows(self, log: ShapedLog) -> list[int]:
        """Those that leave this plan a question."""
        return log.open_rows

    def posterior(self, state: TestState, prior: "Prior") -> float | None:
        """None if the prior's evidence and the test's do not add up."""
        failures, exposure = prior.failures + state.failures, prior.exposure + state.exposure
        tested = self.solved.tested
        return posterior_better_than(tested.watched, float(failures), exposure, tested.bad.level)
