"""Rules across the keys of `acceleration`, and across its blocks."""

from fractions import Fraction
from itertools import combinations
from math import prod

from reltest_dsl.core.diagnostics import Code, listed, names
from reltest_dsl.core.figures import figure
from reltest_dsl.core.units import Base, Quantity
from reltest_dsl.core.vocabulary import RATIOS
from reltest_dsl.model.acceleration import Acceleration, factor_of, keys_of, scale_of
from reltest_dsl.model.acceleration_models import Agent
from reltest_dsl.model.draft import Draft
from reltest_dsl.model.faults import MergeIntoProfile, Path, Place, Swap
from reltest_dsl.model.stresses import Cycling

MAX_FACTOR = 10**12
_MOST_COMPARED = 100
_HUGE_FACTOR = 10**7


def check(draft: Draft) -> None:
    measure, sound = draft.context.measure, dict[int, Acceleration]()
    factors = []
    for index, block in enumerate(draft.accelerations):
        path = ("acceleration", index)
        if measure in RATIOS:
            message = f"`acceleration` does not apply to a `{measure}` test: a trial is a trial"
            draft.report(Code.NOT_APPLICABLE, message, path)
        elif block is not None and (factor := _checked_factor(draft, block, path)):
            factors.append(factor)
            sound[index] = block
            _check_cycles(draft, block, path)
    _warn_of_shared_stresses(draft, sound)
    if len(factors) < len(draft.accelerations):
        return
    if prod(factors) > MAX_FACTOR:
        message = "together the accelerations make a factor above 1e12; check their numbers"
        draft.report(Code.OUT_OF_RANGE, message, ("acceleration", len(factors) - 1))
    elif prod(factors) < 1:
        _report_slower_ageing(draft, factors)
    else:
        draft.factor = prod(factors, start=Fraction(1))
        if draft.factor > _HUGE_FACTOR:
            message = (
                f"the factor is {float(draft.factor):.1e}, so a second on the bench stands for "
                "months in use; check each constant and stress, and that humidities are in per cent"
            )
            draft.report(Code.HUGE_FACTOR, message, ("acceleration", factors.index(max(factors))))


def _checked_factor(draft: Draft, block: Acceleration, path: Path) -> Fraction | None:
    written = block.written().keys()
    absent = [key for key in keys_of(block.model) if not written & set(block.names_for(key))]
    if absent:
        if Place("acceleration") not in draft.unclear:
            instead = "; a `profile` may stand for `use`" * ("use" in absent)
            message = f"this acceleration needs {names(absent, 'and')}{instead}"
            draft.report(Code.MISSING_KEY, message, path)
        return None
    if not _is_on_one_scale(draft, block, path):
        return None
    factor = factor_of(block)
    if factor > MAX_FACTOR:
        message = "this makes a factor above 1e12; check its numbers"
        draft.report(Code.OUT_OF_RANGE, message, (*path, "factor"))
        return None
    return factor


def _is_on_one_scale(draft: Draft, block: Acceleration, path: Path) -> bool:
    stresses = {
        (*path, "profile", row, 1) if block.profile else (*path, "use"): stress
        for row, (_, stress) in enumerate(block.uses)
    } | ({(*path, "bench"): block.bench} if block.bench else {})
    odd = next((at for at, stress in stresses.items() if not block.measures_like(stress)), None)
    if odd is None:
        return True
    sorts = {at.unit.dimension for at in stresses.values() if isinstance(at, Quantity)}
    if sorts == {(Base.TEMPERATURE, None)}:
        message = (
            "a ratio of degrees depends on where zero is; write both temperatures, or both "
            "swings of temperature, in `K`, or use `acceleration arrhenius` or `coffin_manson`"
        )
        draft.report(Code.WRONG_DIMENSION, message, odd)
    else:
        first, *_, last = stresses
        message = f"`{first[2]}` and `bench` must be in the same unit"
        where = last if odd == first else odd
        draft.report(Code.WRONG_DIMENSION, message, where, related=("the stress in use", first))
    return False


def _check_cycles(draft: Draft, block: Acceleration, path: Path) -> None:
    counted, usage = draft.context.bench, draft.constraints.usage
    if block.model is None or Agent.CYCLING not in block.model.law.agents or counted is None:
        return
    if counted.base in (Base.TIME, Base.DISTANCE):
        message = (
            f"`{block.model}` compares cycle with cycle, and this test counts {counted.base}; the "
            "figures hold only if the bench cycles as often as use does, so state them in `cycles`"
        )
        draft.report(Code.CYCLING_RATE, message, path)
    elif usage and isinstance(block.bench, Cycling) and usage.value > block.bench.frequency.value:
        message = (
            f"the factor is for {block.bench.frequency}, and a faster cycle does less damage; "
            "give `usage` and `bench` the same frequency"
        )
        related = ("the bench's frequency", (*path, "bench"))
        draft.report(Code.CYCLING_RATE, message, ("constraints", "usage"), related=related)


def _warn_of_shared_stresses(draft: Draft, blocks: dict[int, Acceleration]) -> None:
    warned = set()
    for first, second in combinations(list(blocks)[:_MOST_COMPARED], 2):
        if second not in warned and (shared := _shared_stress(blocks[first], blocks[second])):
            warned.add(second)
            message = (
                f"two blocks give credit for {shared}, and their factors multiply; for a life that "
                "is spent at several levels of it, write one block with a `profile`"
            )
            draft.report(
                Code.SAME_STRESS,
                message,
                ("acceleration", second),
                *_merging(blocks, first),
                related=("the other block", ("acceleration", first)),
            )


def _shared_stress(one: Acceleration, other: Acceleration) -> str | None:
    if one.model is None or other.model is None:
        return None
    if one.model.law.agents or other.model.law.agents:
        shared = [agent for agent in one.model.law.agents if agent in other.model.law.agents]
        return listed(shared, "and") if shared else None
    first, second = one.bench, other.bench
    assert isinstance(first, Quantity) and isinstance(second, Quantity)
    # Bare numbers and per cents may be of anything.
    is_named = first.unit.dimension.top not in (Base.NUMBER, Base.FRACTION)
    if scale_of(first) == scale_of(second) and (is_named or first.value == second.value):
        return f"a stress in {first.unit.text}" if is_named else "one stress"
    return None


def _merging(blocks: dict[int, Acceleration], first: int) -> list[MergeIntoProfile]:
    """Of all the blocks that differ from the first in `use` alone."""
    rest = blocks[first].changed("use", None)
    alike = [at for at, block in blocks.items() if block.use and block.changed("use", None) == rest]
    paths = tuple(("acceleration", index) for index in alike)
    return [MergeIntoProfile(paths)] if len(paths) > 1 else []


def _report_slower_ageing(draft: Draft, factors: list[Fraction]) -> None:
    """One term of several may rightly be below 1, so no swap is offered for it."""
    index = factors.index(min(factors))
    block, path = draft.accelerations[index], ("acceleration", index)
    if len(factors) > 1:
        message = (
            f"together the accelerations make a factor of {figure(prod(factors), 4)}, which "
            f"slows ageing; this one is {figure(factors[index], 4)}"
        )
        draft.report(Code.NO_ACCELERATION, message, path)
    elif block and block.profile:
        message = (
            f"the bench is milder than this profile, which slows ageing: the factor is "
            f"{figure(factors[index], 4)}; raise the stress on the bench"
        )
        draft.report(Code.NO_ACCELERATION, message, (*path, "bench"))
    elif block and block.model:
        use, bench = (*path, "use"), (*path, "bench")
        message = "the bench is milder than use, which slows ageing; are the two swapped?"
        other = ("the level in use", use)
        draft.report(Code.NO_ACCELERATION, message, bench, Swap(use, bench), related=other)
    else:
        message = (
            f"a factor below 1 slows ageing; it is use exposure per bench exposure, "
            f"so did you mean {figure(1 / factors[index], 4)}?"
        )
        draft.report(Code.NO_ACCELERATION, message, (*path, "factor"))
