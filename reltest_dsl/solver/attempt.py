"""Design one kind for a spec, at the number of units that suits it."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import cache, cached_property

from reltest_dsl.core.figures import figure
from reltest_dsl.core.vocabulary import SIMPLE_KINDS, Kind
from reltest_dsl.solver import survival, wording
from reltest_dsl.solver.bench import Pool
from reltest_dsl.solver.designers import design, written_numbers
from reltest_dsl.solver.goal import NoDesign, goal_of
from reltest_dsl.solver.option import Dropped, Option
from reltest_dsl.spec.readers import UnitRange
from reltest_dsl.spec.spec import Place, Spec
from reltest_dsl.stats.designs.brief import Brief, keep_going
from reltest_dsl.stats.designs.neyman_pearson import least_needs
from reltest_dsl.stats.errors import TooLarge
from reltest_dsl.stats.rounding import exact
from reltest_dsl.stats.search import descend, least

_TRY_ALL_UP_TO = 64
_HURT_BY_UNITS = (Place("constraints", "budget"), Place("constraints", "min_duration"))


class Effort(Enum):
    EXISTS = auto()
    """Only whether some plan fits."""
    CHECK = auto()
    """The kinds that can change the outcome."""
    FULL = auto()
    """Every kind, for comparison."""


@dataclass(frozen=True)
class Job:
    spec: Spec
    effort: Effort
    stop: Callable[[], None] = keep_going

    def probing(self, spec: Spec) -> "Job":
        return Job(spec, Effort.EXISTS, self.stop)

    @cached_property
    def pool(self) -> Callable[[int | None], Pool]:
        """The kinds share a bench, and so the caps that it has worked out."""
        return cache(lambda units: Pool(self.spec, units))


def attempt(job: Job, kind: Kind) -> Option | Dropped:
    units = job.spec.constraints.units
    sized_by_design = job.spec.constraints.trial_length is not None
    if units is None or units.low == units.high or sized_by_design:
        return _at_units(job, kind, units.low if units and units.low == units.high else None)
    fewest = _fewest_units(job, kind, units)
    if fewest is None:
        return _at_units(job, kind, units.high)
    if job.spec.currency is None or job.effort is Effort.EXISTS:
        return _at_units(job, kind, fewest)
    return _cheapest(job, kind, UnitRange(fewest, units.high))


def fits(found: Option | Dropped) -> bool:
    return isinstance(found, Option) and found.fits


def has_plan(job: Job) -> bool:
    """Whether any allowed kind fits."""
    # Lines are the slowest to design, and fit only where an optimal plan does.
    kinds = sorted(job.spec.allowed_kinds, key=lambda kind: kind is Kind.TRUNCATED_SEQUENTIAL)
    return any(fits(attempt(job, kind)) for kind in kinds)


def _at_units(job: Job, kind: Kind, units: int | None) -> Option | Dropped:
    job.stop()
    spec = job.spec
    try:
        if spec.is_survival:
            return survival.design_survival(spec, kind, units)
        pool, goal = job.pool(units), goal_of(spec)
        endless = kind is Kind.SEQUENTIAL and not spec.dictates_plan
        breaches = pool.breaches(None, None) if endless else {}
        if breaches and job.effort is not Effort.FULL:
            return Dropped(kind, wording.misfit(spec, breaches))
        brief = Brief(
            written_numbers(spec), pool.floor, pool.cap, job.stop, job.effort is Effort.EXISTS
        )
        found = design(spec, kind, goal, brief)
    except NoDesign as refusal:
        return Dropped(kind, str(refusal))
    except TooLarge as large:
        reason = f"needs more than {figure(large.limit)} {large.what}, the limit for this kind"
        return Dropped(kind, reason, too_large=True)
    if found is not None and breaches and found.boundary.open_lines is None:
        # Lines this close happen to end, but the answer must not depend on the effort.
        return Dropped(kind, wording.misfit(spec, breaches))
    if found is not None:
        return Option(kind, found, goal, pool)
    if spec.dictates_plan:
        return Dropped(kind, f"`{spec.method}` gives no usable lines for these numbers")
    return Dropped(
        kind, "no boundary of this kind was found that keeps the risks within the limits"
    )


def _fewest_units(job: Job, kind: Kind, units: UnitRange) -> int | None:
    def works(probe: Job, count: int) -> bool:
        found = _at_units(probe, kind, count)
        return isinstance(found, Option) and not found.breaches

    spec = eased = job.spec
    for place in _HURT_BY_UNITS:
        eased = eased.changed(place, None)
    if spec.is_survival:  # Under wear-out, many short trials add up to more than a few long ones.
        eased = eased.changed(Place("constraints", "max_exposure"), None)
    easy, real = job.probing(eased), job.probing(spec)
    if not works(easy, units.high):
        return None
    # Without those keys, more units only help.
    first = least(lambda count: works(easy, count), units.low, units.high)
    assert first is not None
    failed = first - 1
    for count in _probes(real, kind, UnitRange(first, units.high)):
        found = None if _hopeless(real, kind, count) else _at_units(real, kind, count)
        if isinstance(found, Option) and not found.breaches:
            return least(lambda count: works(real, count), failed + 1, count, count)
        if isinstance(found, Option) and "min_duration" in found.breaches and not spec.is_survival:
            break  # More units reach a written exposure sooner still.
        failed = count
    return None


def _hopeless(job: Job, kind: Kind, units: int) -> bool:
    """Whether the least that any design needs is past a limit. It is far cheaper than designing."""
    spec = job.spec
    if spec.dictates_plan or spec.is_survival or None in spec.levels:
        return False
    length, count = least_needs(goal_of(spec).target)
    pool, endless = job.pool(units), kind in (Kind.SEQUENTIAL, Kind.FAILURE_TERMINATED)
    return bool(pool.breaches(None if endless else exact(max(length, pool.floor)), count))


def _probes(job: Job, kind: Kind, units: UnitRange) -> Iterator[int]:
    """Each of the first few counts, then ever wider steps, and the one that best suits a budget."""
    yield units.low
    price, budget = job.spec.costs.value("per_unit"), job.spec.constraints.value("budget")
    high = (
        min(units.high, math.floor(budget / price)) if price and budget is not None else units.high
    )
    counts = set(range(units.low + 1, min(units.low + _TRY_ALL_UP_TO, high) + 1))
    counts |= {min(int(units.low * 1.5**step), high) for step in range(70)}

    def worst_cost(count: int) -> tuple[float]:
        found = _at_units(job.probing(job.spec.changed(_HURT_BY_UNITS[0], None)), kind, count)
        cost = found.worst["budget"] if isinstance(found, Option) else None
        return (math.inf if cost is None else float(cost),)

    if budget is not None and high > units.low + _TRY_ALL_UP_TO:
        counts.add(_downhill(worst_cost, UnitRange(units.low, high)))
    yield from sorted(count for count in counts if count > units.low)


def _cheapest(job: Job, kind: Kind, units: UnitRange) -> Option | Dropped:
    designed = cache(lambda count: _at_units(job, kind, count))

    def cost(found: Option | Dropped) -> tuple[float]:
        if isinstance(found, Dropped) or found.breaches or found.expected_cost is None:
            return (math.inf,)
        return (found.expected_cost,)

    def cost_at(count: int) -> tuple[float]:
        return cost(designed(count))

    if kind in SIMPLE_KINDS and units.high - units.low <= 4 * _TRY_ALL_UP_TO:
        return designed(min(range(units.low, units.high + 1), key=cost_at))
    first = designed(units.low)
    if kind in SIMPLE_KINDS or isinstance(first, Dropped):
        return designed(_downhill(cost_at, units))
    # A sequential design is dear, so start from the best count for the boundary in hand.
    near = _downhill(lambda count: cost(replace(first, bench=job.pool(count))), units)
    best = descend(cost_at, near, units.low, units.high, max(1, near // 8), max(1, near // 100))
    return designed(min(units.low, best, key=cost_at))


def _downhill(cost: Callable[[int], tuple[float]], units: UnitRange) -> int:
    """The least of a cost that falls and then rises with the units."""
    cost, start = cache(cost), units.low
    while start < units.high and cost(min(2 * start, units.high)) < cost(start):
        start = min(2 * start, units.high)
    return descend(cost, start, units.low, units.high, max(1, start // 2))
