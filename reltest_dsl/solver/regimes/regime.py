"""What the solver asks of a way of running units, before it has a plan."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cached_property
from typing import ClassVar

from reltest_dsl.core.findings import Condition, Proof
from reltest_dsl.core.reasons import Breach, Constraint, Misfit, PastSizeLimit
from reltest_dsl.core.review import Trade
from reltest_dsl.core.vocabulary import Kind
from reltest_dsl.model import Test, UnitRange
from reltest_dsl.solver.effort import Effort
from reltest_dsl.solver.held_back import design_floor
from reltest_dsl.solver.limits import TIME_LIMITS, hard_limits, or_zero
from reltest_dsl.solver.regimes.bench import Bench
from reltest_dsl.solver.solved_plan import Dropped, SolvedPlan
from reltest_dsl.solver.tested_levels import NoDesign
from reltest_dsl.stats.designs.request import Cap, DesignRequest, Written, keep_going
from reltest_dsl.stats.errors import TooLarge


def request_on(
    bench: Bench, written: Written, effort: Effort, stop: Callable[[], None]
) -> DesignRequest:
    """The limits that a bench puts on a design."""
    cap = Cap(bench.cap, bench.allows)
    return DesignRequest(written, design_floor(bench), cap, stop, effort is Effort.EXISTS)


class Regime(ABC):
    hurt_by_units: ClassVar[tuple[Constraint | Condition, ...]]
    """The constraints that more units can make harder to keep."""
    fits_come_and_go: ClassVar[bool] = False
    """Whether a plan that fits on some number of units may not on a few more."""

    def __init__(self, test: Test) -> None:
        self.test = test

    @property
    @abstractmethod
    def units_set_the_risks(self) -> bool:
        """Whether the number of units moves the true risks, and not only the schedule."""

    @property
    @abstractmethod
    def design_sets_the_units(self) -> bool:
        """Whether a design finds its own number of units, so that a range needs no search."""

    @cached_property
    def contradiction(self) -> Breach | None:
        """A limit that `min_duration` alone breaks, whatever the plan and the units."""
        if (least := self.test.constraints.min_duration) is None:
            return None
        limits = hard_limits(self.test)
        broken = (key for key in TIME_LIMITS if least.value > limits.get(key, least.value))
        return next((Breach(key, least.value, limits[key]) for key in broken), None)

    def design(
        self,
        kind: Kind,
        units: int | None,
        effort: Effort = Effort.CHECK,
        stop: Callable[[], None] = keep_going,
    ) -> SolvedPlan | Dropped:
        try:
            return self._design(kind, units, effort, stop)
        except NoDesign as none:
            return Dropped(kind, none.refusal)
        except TooLarge as large:
            return Dropped(kind, PastSizeLimit(large.what, large.limit))

    @abstractmethod
    def _design(
        self, kind: Kind, units: int | None, effort: Effort, stop: Callable[[], None]
    ) -> SolvedPlan:
        """May raise `NoDesign` or `TooLarge`."""

    def at_other_units(self, solved: SolvedPlan, units: int) -> SolvedPlan | None:
        """A quick stand-in for the design at another number of units, to guide a search. There is
        none where the boundary depends on that number."""
        return None

    def least_expected_cost(self, units: int) -> float:
        """No plan that fits on so many units costs less. It spares the search their design."""
        return float(or_zero(self.test.costs.per_unit) * units)

    @abstractmethod
    def steps_in_cost(self, solved: SolvedPlan, units: UnitRange) -> list[int]:
        """The numbers of units, around this plan's, at which its cost may drop by a step."""

    @abstractmethod
    def is_hopeless(self, kind: Kind, units: int) -> bool:
        """Whether it is plain, with no design, that this kind cannot fit on so many units."""

    @abstractmethod
    def certain_misfit(self, kind: Kind) -> Misfit | None:
        """The limits that a kind breaks whatever its numbers."""

    @abstractmethod
    def prove_impossible(self) -> Proof | None:
        """A proof, under this regime's own law, that no test keeps the risks within the limits."""

    def is_plainly_impossible(self) -> bool:
        """Whether a search may skip its designs. It may leave out proofs that they would repeat."""
        return self.prove_impossible() is not None

    @abstractmethod
    def kinds_to_compare(self) -> tuple[Kind, ...]:
        """The kinds worth designing beside one that the test names."""

    @abstractmethod
    def trades(self, solved: SolvedPlan) -> tuple[Trade, ...]:
        """Other ways to run the plan at the same risks."""

    @property
    def read_points(self) -> tuple[Condition, ...]:
        """The keys that say when the test is judged, and what it draws from."""
        return ()

    @property
    def optional_read_points(self) -> tuple[Condition, ...]:
        """Those without which the test is the same but easier, so that a proof still holds."""
        return ()

    def watched(self, kind: Kind) -> tuple[Test, Kind] | None:
        """The test and the kind to set beside a plan with read points."""
        return None
