"""Searches that pass over readings, against the same searches on every reading."""

import math
from fractions import Fraction

import mpmath
import pytest
from scipy import stats

from reltest_dsl.stats.boundary import Lines
from reltest_dsl.stats.designs.request import DesignRequest, Written, keep_going
from reltest_dsl.stats.readings.designs import optimal
from reltest_dsl.stats.readings.designs.chain import Chain, chain_of
from reltest_dsl.stats.readings.designs.coin import coin_within_limits
from reltest_dsl.stats.readings.designs.cuts import Cuts
from reltest_dsl.stats.readings.designs.horizon import widest_horizon
from reltest_dsl.stats.readings.designs.induction import best_prices
from reltest_dsl.stats.readings.laws import Batches, Lot, Removed, Repaired
from reltest_dsl.stats.readings.schedule import Readings
from reltest_dsl.stats.readings.tables import lines_on_readings
from tests.readings.test_designs import target_of
from tests.support import plan_of, spec

LAWS = {
    "lot": Lot(Readings(Fraction(1), Fraction(1500)), 1500, 0.015),
    "batches": Batches(Readings(Fraction(2))),
    "repaired": Repaired(Readings(Fraction(2)), 20),
    "removed": Removed(Readings(Fraction(2)), 20),
}
FEW_FAILURES = {"free": lambda _: 1e9, "capped": lambda count: 1e9 if count <= 7 else 0.0}


def task(law, cap="free", floor=0.0):
    target = target_of(LAWS[law], 0.005, 0.015, 0.1, 0.1)
    request = DesignRequest(Written(in_failures=True), floor, FEW_FAILURES[cap])
    horizon = widest_horizon(target, request)
    horizon = horizon._replace(rows=7) if cap == "capped" else horizon
    assert chain_of(target, horizon, floor).skips
    return target, request, horizon


@pytest.mark.parametrize("law", ["lot", "batches", "repaired"])
@pytest.mark.parametrize(("cap", "floor"), [("free", 0.0), ("capped", 0.0), ("free", 333.0)])
def test_the_table_and_its_bound_meet_the_dual_on_every_reading(law, cap, floor):
    target, request, horizon = task(law, cap, floor)
    every = Chain(target, range(1, horizon.readings + 1), horizon.rows, floor)
    dual = best_prices(every, keep_going).value
    design = optimal.design_optimal(target, request)
    score = target.score(design.boundary)
    assert score.keeps_both and design.boundary.accept[0] >= floor
    assert 0.999 * dual < design.lower_bound < dual * (1 + 1e-5)
    assert dual <= score.mean < 1.002 * dual


def test_a_bound_allows_no_verdict_before_the_first_item():
    lot = Lot(Readings(Fraction(1), Fraction(496)), 496, 0.0133)
    target = target_of(lot, 0.0133 / 4, 0.0133, 0.2, 0.1)
    request = DesignRequest(Written(in_failures=True), cap=lambda count: 287.0 * (count <= 2))
    every = Chain(target, range(1, 288), 2, 0.0)
    bound = optimal.design_optimal(target, request).lower_bound
    assert bound == pytest.approx(best_prices(every, keep_going).value, rel=1e-3)


def test_where_units_leave_under_a_tight_limit_the_table_is_far_shorter_than_a_coin_test():
    target = target_of(Removed(Readings(Fraction("8.507")), 47), 0.0004, 0.001, 0.1, 0.05)
    request = DesignRequest(cap=lambda _: 18829.0)
    coin, best = (
        target.score(design(target, request).boundary)
        for design in (coin_within_limits, optimal.design_optimal)
    )
    assert coin.keeps_both and best.keeps_both and best.mean < 0.8 * coin.mean


def test_a_plan_may_reject_at_more_failures_than_there_are_listed_readings():
    meters = ", ".join(f"{at} h" for at in (100, 200, 300, 400, 500, 600, 700, 900))
    limits = f"units = 80; read_at = [{meters}]; repair_downtime = 5 h; max_duration = 800 h"
    for kind in ("truncated_censored:", "optimal_sequential:"):
        source = spec(
            "acceptable = 4000 h; unacceptable = 2000 h",
            measure="mtbf",
            constraints=limits,
            plan=kind,
        )
        plan = plan_of(source)
        assert plan.reject_at > 8 and plan.max_duration_hours <= 800


@pytest.mark.parametrize("law", LAWS)
def test_cuts_have_the_true_risks_and_nearly_the_true_mean(law):
    target, request, horizon = task(law, floor=101.0)
    slope = Fraction("0.0091")
    cuts = Cuts(target, request, horizon, float(1 / slope)).shortest(
        [1.3, 2.1, 3.5], [1.2, 2.4, 3.5], None
    )
    assert {cut.miss > 0 for cut in cuts} == {True, False}
    for cut in cuts[:: len(cuts) // 8]:
        drawn = Lines(slope, Fraction(str(cut.accept)), Fraction(str(cut.reject)), True)
        length = target.law.readings.at(cut.reading)
        score = target.score(lines_on_readings(target.law, drawn, 101.0, length, cut.rejecting))
        excess = max(score.producer - 0.1, score.consumer - 0.1, 0)
        assert cut.miss == pytest.approx(excess, abs=1e-9)
        assert cut.mean == pytest.approx(score.mean, rel=5e-4)


@pytest.mark.parametrize("count", [1, 5, 63, 64, 65, 130])
def test_uneven_totals_are_a_convolution_whatever_table_they_come_from(count):
    law = Repaired(Readings(listed=(Fraction(1000), Fraction(3000))), 100)
    first, second = (stats.binom(100, stats.expon.cdf(at)) for at in (0.3, 0.6))
    chance = sum(first.pmf(k) * second.sf(count - k - 1) for k in range(101))
    assert law.at_least(count, 3000.0, 0.03) == pytest.approx(chance, rel=1e-10)


@pytest.mark.parametrize("hazard", [7.9, 8.1, 30.0, 800.0])
@pytest.mark.parametrize("count", [0, 1, 10, 12, 13])
def test_tails_keep_their_digits_where_nearly_every_unit_fails(hazard, count):
    law = Removed(Readings(Fraction(12)), 12)
    with mpmath.workdps(500):
        lasts = mpmath.exp(-mpmath.mpf(hazard))
        terms = [math.comb(12, k) * (1 - lasts) ** k * lasts ** (12 - k) for k in range(13)]
        expected = float(sum(terms[:count])), float(sum(terms[count:]))
    found = law.fewer_than(count, 12.0, hazard), law.at_least(count, 12.0, hazard)
    assert found == pytest.approx(expected, rel=1e-10, abs=1e-300)


def test_a_last_rejection_just_before_the_end_is_not_passed_over():
    lot = Lot(Readings(Fraction(1), Fraction(5944)), 5944, 0.00868)
    target = target_of(lot, 0.00868 / 1.5, 0.00868, 0.2, 0.1)
    request = DesignRequest(Written(in_failures=True), floor=78.0, cap=lambda _: 2301.0)
    design = optimal.design_optimal(target, request)
    score = target.score(design.boundary)
    assert score.keeps_both and score.mean < 1.001 * design.lower_bound
