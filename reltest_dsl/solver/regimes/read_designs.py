"""Which design serves each kind and method when a test is judged at readings."""

from dataclasses import replace
from fractions import Fraction
from typing import assert_never

from reltest_dsl.core.findings import NeedsExposure, NeedsLaterReading, Proof
from reltest_dsl.core.reasons import LeftUndecided, NoBoundary, NoUsableLines
from reltest_dsl.core.vocabulary import Kind, Method
from reltest_dsl.model import Table, Test
from reltest_dsl.solver import designers
from reltest_dsl.solver.ageing import wear_of
from reltest_dsl.solver.limits import or_zero
from reltest_dsl.solver.tested_levels import (
    FOUND_LEVEL,
    NoDesign,
    TestedLevels,
    loosest_points,
    tested_levels,
)
from reltest_dsl.stats.boundary import NEVER, Stop
from reltest_dsl.stats.designs import textbook
from reltest_dsl.stats.designs.request import Design, DesignRequest
from reltest_dsl.stats.readings.designs import lines, optimal, simple
from reltest_dsl.stats.readings.laws import Lot, ReadLaw, WearingOut
from reltest_dsl.stats.readings.proof import least_if_watched, least_reading
from reltest_dsl.stats.readings.tables import Undecided, on_readings
from reltest_dsl.stats.readings.target import ReadTarget, require_size
from reltest_dsl.stats.rounding import exact
from reltest_dsl.stats.target import Point, Target


def levels_under(test: Test, law: ReadLaw) -> TestedLevels:
    good, bad = test.levels
    if bad is None and good is not None:
        try:
            bad = _level_bought(test, law, Point(good, or_zero(test.risks.producer)))
        except Undecided as undecided:
            raise _refusal(law, undecided) from None
    if isinstance(law, Lot) and bad is not None:
        law = replace(law, bad_level=float(bad))
    # The law's level is the chance of failing by its own `life`, and a mean life is no such level.
    wear = wear_of(test)
    ageing = wear.ageing(law.life) if isinstance(law, WearingOut) and wear.life is None else None
    return replace(tested_levels(test, law.watched, ageing, found=bad), process=law)


def _level_bought(test: Test, law: ReadLaw, good: Point) -> Fraction:
    """The bad level that the written exposure can tell from the good one."""
    length = simple.reached(law, float(or_zero(test.plan.accept_at)))
    count = test.plan.count or simple.least_count(law, good, length)
    require_size(law, length, count)
    level = simple.level_shown(law, length, count, float(test.consumer_risk), good.level)
    if level >= law.highest_level:
        raise NoDesign(NoBoundary.TOO_FEW_TRIALS)
    if level <= good.level:
        raise NoDesign(NoBoundary.REJECTS_THE_GOOD_LEVEL)
    if isinstance(law, Lot):
        return Fraction(law.bad_items(level), law.size)
    return exact(FOUND_LEVEL.up(level))


def design(test: Test, kind: Kind, tested: TestedLevels, request: DesignRequest) -> Design:
    law = tested.process
    assert isinstance(law, ReadLaw)
    try:
        if test.plan.table is not None:
            found: Design | None = _from_table(law, test.plan.table)
        elif tested.good is None:
            found = simple.demonstrate(law, tested.bad, request)
        else:
            found = _for_two_levels(test, kind, ReadTarget(law, tested.good, tested.bad), request)
    except Undecided as undecided:
        raise _refusal(law, undecided) from None
    if found is None:
        by_recipe = test.method is not Method.EXACT
        raise NoDesign(NoUsableLines(test.method) if by_recipe else NoBoundary.NONE_AT_READINGS)
    if kind is Kind.FIXED_LENGTH:
        return replace(found, boundary=replace(found.boundary, stop=Stop.LENGTH))
    return found


def _refusal(law: ReadLaw, undecided: Undecided) -> NoDesign:
    last = law.readings.at(law.readings.count)
    return NoDesign(LeftUndecided(last, undecided.counts))


def _from_table(law: ReadLaw, table: Table) -> Design:
    require_size(law, 0.0, len(table.accept))
    reject = [NEVER if at is None else float(at) for at in table.reject]
    boundary = on_readings(law, [float(at) for at in table.accept], reject)
    require_size(law, boundary.length, boundary.count)
    return Design(boundary)


def _for_two_levels(
    test: Test, kind: Kind, target: ReadTarget, request: DesignRequest
) -> Design | None:
    """A textbook proposes its numbers for a test that is watched. They are then read as written."""
    law = target.law
    watched = Target(law.watched, target.good, target.bad)
    match method := test.method:
        case Method.EXACT:
            return _exactly(kind, target, request)
        case Method.NEAREST | Method.MIL_781:
            tested = TestedLevels(law.watched, target.good, target.bad, target.bad.level)
            proposed = designers.design(test, kind, tested, request)
            if proposed is None or proposed.length is None or proposed.count is None:
                return None
            if proposed.lines is None:
                return simple.simple_design(law, proposed.length, proposed.count)
            cut = (proposed.length, proposed.count)
            return lines.cut_design(law, proposed.lines, request.floor, *cut)
        case Method.WALD | Method.OC_SLOPE:
            recipe = textbook.wald if method is Method.WALD else textbook.oc_slope
            if (drawn := textbook.complete_lines(watched, recipe, request.written)) is None:
                return None
            if kind is Kind.SEQUENTIAL:
                return lines.open_design(law, drawn, request.floor)
            return lines.truncate(target, drawn, request)
        case _:
            assert_never(method)


def _exactly(kind: Kind, target: ReadTarget, request: DesignRequest) -> Design | None:
    match kind:
        case Kind.TRUNCATED_CENSORED | Kind.FIXED_LENGTH:
            return simple.design_exact(target, request)
        case Kind.TRUNCATED_SEQUENTIAL:
            return lines.design_truncated(target, request)
        case Kind.OPTIMAL_SEQUENTIAL:
            return optimal.design_optimal(target, request)
        case Kind.SEQUENTIAL:
            written = lines.written_lines(request.written)
            return lines.open_design(target.law, written, request.floor) if written else None
        case Kind.FAILURE_TERMINATED | Kind.CUSTOM:
            raise ValueError(f"a `{kind}` plan is never designed for readings")
        case _:
            assert_never(kind)


def simple_mean(tested: TestedLevels, request: DesignRequest) -> float | None:
    assert isinstance(tested.process, ReadLaw) and tested.good is not None
    target = ReadTarget(tested.process, tested.good, tested.bad)
    found = simple.design_exact(target, request)
    return target.score(found.boundary).mean if found else None


def prove_too_short(test: Test, tested: TestedLevels, cap: float) -> Proof | None:
    """That no test keeps the risks by the last reading within `cap`, under the test's own law."""
    assert isinstance(tested.process, ReadLaw)
    if (points := loosest_points(test, tested)) is None:
        return None
    law, (good, bad), readings = tested.process, points, tested.process.readings
    risks, usable = tuple(at.exact_risk for at in points if at), readings.last_by(cap)
    most, fewest = readings.at(usable), least_reading(law, good, bad)
    if fewest is not None and fewest <= readings.count:
        return NeedsExposure(risks, readings.at(fewest), most) if fewest > usable else None
    # Whoever watches all the time can choose to look only at the readings.
    if good is not None and not isinstance(law, Lot | WearingOut):
        least = least_if_watched(law, good, bad)
        if most < least * (1 - 2e-9):
            return NeedsExposure(risks, least, most)
    return None if fewest is None else NeedsLaterReading(risks, most)
