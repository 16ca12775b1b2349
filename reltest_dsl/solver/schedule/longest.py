"""The longest run that a fleet needs for an exposure, wherever the failures fall."""

from collections.abc import Iterator
from dataclasses import replace
from enum import Enum, auto
from fractions import Fraction

from reltest_dsl.solver.schedule.fleet import Cohort, Fleet


class Bound(Enum):
    """The arguments that bound the run. The least of those that apply holds."""

    SHARED_BY_ALL = auto()
    SHARED_BY_SURVIVORS = auto()
    ONE_UNIT_LAGS = auto()


def bounds(
    fleet: Fleet, needed: Fraction, failures: int, lost: Fraction | None
) -> dict[Bound, Fraction]:
    """Each repair takes the run `lost`. With None, a failed unit is removed."""
    found = {} if lost is None else _with_repairs(fleet, needed, failures, lost)
    if failures < fleet.units and (lost is None or not fleet.whole):
        unaided = [_unaided(at, needed, lost is None) for at in _survivors(fleet, failures)]
        if None not in unaided:
            found[Bound.SHARED_BY_SURVIVORS] = max(at or Fraction(0) for at in unaided)
    return found


def _with_repairs(
    fleet: Fleet, needed: Fraction, failures: int, lost: Fraction
) -> dict[Bound, Fraction]:
    total = needed + failures * lost if lost else needed
    freely = fleet.unlimited.reaching(total)
    assert freely is not None
    if not fleet.is_limited:
        return {Bound.SHARED_BY_ALL: freely}
    shared = fleet.reaching(total)
    lagging = min(_lags(fleet, needed, failures, lost), default=None)
    if lagging is None or (shared is not None and shared <= lagging):
        return {Bound.SHARED_BY_ALL: shared or freely}
    return {Bound.ONE_UNIT_LAGS: lagging} if lagging > freely else {Bound.SHARED_BY_ALL: freely}


def _lags(fleet: Fleet, needed: Fraction, failures: int, lost: Fraction) -> Iterator[Fraction]:
    """Once the others have used their allowance, they cannot make up for a repair."""
    capacity, most = Fraction(0), max(at.allowance or 0 for at in fleet.cohorts)
    delays = min(failures, max(most - 1, 0)) if fleet.whole else failures
    for cohort in sorted(fleet.cohorts, key=_retires):
        capacity += cohort.units * (cohort.allowance or 0)
        if needed <= capacity < needed + failures * lost:
            yield _retires(cohort) + min(failures * lost - (capacity - needed), delays * lost)


def _retires(cohort: Cohort) -> Fraction:
    return cohort.arrives + (cohort.allowance or 0)


def _survivors(fleet: Fleet, failures: int) -> Iterator[Fleet]:
    """The worst units to lose are those that come first, or those with the most left to give."""
    yield fleet.without(failures)
    if len({cohort.allowance for cohort in fleet.cohorts}) > 1:
        freshest = sorted(fleet.cohorts, key=lambda cohort: -(cohort.allowance or 0))
        left = replace(fleet, cohorts=tuple(freshest)).without(failures)
        yield replace(left, cohorts=tuple(sorted(left.cohorts)))


def _unaided(survivors: Fleet, needed: Fraction, removes: bool) -> Fraction | None:
    run = survivors.reaching(needed)
    if run is None and removes:
        # The trials that failed make up the rest, or else `max_per_unit` is broken.
        freely = survivors.unlimited.reaching(needed) or Fraction(0)
        return max(freely, *map(_retires, survivors.cohorts))
    return run
