"""Designs at readings against the best tables known, and against trying everything."""

import math
import random
from fractions import Fraction
from itertools import accumulate, product

import numpy as np
import pytest
from scipy import stats

from reltest_dsl.stats.boundary import Lines
from reltest_dsl.stats.designs.request import DesignRequest, Written
from reltest_dsl.stats.process import POISSON
from reltest_dsl.stats.readings.designs import lines, optimal, simple
from reltest_dsl.stats.readings.designs.coin import coin_within_limits
from reltest_dsl.stats.readings.laws import Batches, Lot, Removed, Repaired
from reltest_dsl.stats.readings.outcome import outcome_under
from reltest_dsl.stats.readings.proof import least_reading
from reltest_dsl.stats.readings.schedule import Readings
from reltest_dsl.stats.readings.tables import lines_on_readings, rows_of
from reltest_dsl.stats.readings.target import ReadTarget
from reltest_dsl.stats.target import Point, Target
from tests.readings.enumeration import best_table

ON_TRIALS = DesignRequest(Written(in_failures=True))


def target_of(law, good, bad, producer, consumer):
    good, bad, producer, consumer = (Fraction(str(at)) for at in (good, bad, producer, consumer))
    return ReadTarget(law, Point(good, producer), Point(bad, consumer))


def batches(sizes):
    return Batches(Readings(listed=tuple(map(Fraction, accumulate(sizes)))))


@pytest.mark.parametrize(
    ("sizes", "numbers", "best_known", "bound"),
    [
        ([50] * 11, (0.01, 0.03, 0.05, 0.1), 222.988, 221.319),
        ([80] * 2, (0.01, 0.06, 0.05, 0.1), 89.419, 84.069),
        ([20] * 5, (0.05, 0.15, 0.05, 0.1), 43.335, 42.966),
        ([100] * 4, (0.02, 0.05, 0.05, 0.1), 195.143, 189.650),
        ([10] * 9, (0.1, 0.25, 0.05, 0.05), 37.090, 36.635),
    ],
)
def test_optimal_tables_are_as_short_as_the_best_known(sizes, numbers, best_known, bound):
    target = target_of(batches(sizes), *numbers)
    design = optimal.design_optimal(target, DesignRequest())
    score = target.score(design.boundary)
    assert score.keeps_both
    assert score.mean < best_known + 5e-4
    assert design.lower_bound == pytest.approx(bound, abs=1e-3)


def small_case(seed):
    draw = random.Random(seed)
    sizes = [draw.randint(2, 6) for _ in range(draw.randint(2, 3))]
    good = draw.choice([0.05, 0.1, 0.2])
    risks = draw.choice([0.1, 0.15, 0.25]), draw.choice([0.1, 0.15, 0.25])
    return sizes, (good, round(good + draw.choice([0.3, 0.4, 0.5]), 2), *risks)


@pytest.mark.parametrize("seed", range(30))
def test_on_few_trials_the_design_is_the_best_of_all_tables(seed):
    sizes, numbers = small_case(seed)
    target = target_of(batches(sizes), *numbers)
    design = optimal.design_optimal(target, DesignRequest())
    if design is None:
        assert best_table(sizes, *numbers) is None
        return
    used = len(list(rows_of(target.law.readings, design.boundary)))
    score = target.score(design.boundary)
    assert score.keeps_both
    assert score.mean == pytest.approx(best_table(sizes[:used], *numbers))
    assert design.lower_bound <= score.mean


@pytest.mark.parametrize("seed", range(30))
def test_no_table_ends_before_the_reading_that_the_proof_gives(seed):
    sizes, numbers = small_case(seed)
    target = target_of(batches(sizes), *numbers)
    fewest = least_reading(target.law, target.good, target.bad)
    assert best_table(sizes[: fewest - 1], *numbers) is None


def test_the_proof_for_a_lot_needs_fewer_trials_than_the_binomial_one():
    bad = Point(Fraction(1, 100), Fraction(1, 20))
    assert least_reading(Lot(Readings(Fraction(1), Fraction(200)), 200, 0.01), None, bad) == 155
    assert least_reading(Batches(Readings(Fraction(1))), None, bad) == 299


@pytest.mark.parametrize(("size", "batch"), [(120, 1), (400, 7), (1000, 50)])
def test_the_simple_design_on_a_lot_is_the_first_that_keeps_both_risks(size, batch):
    law = Lot(Readings(Fraction(batch), Fraction(size)), size, 0.08)
    design = simple.design_exact(target_of(law, 0.02, 0.08, 0.05, 0.1), DesignRequest())
    good, bad = size * 2 // 100, -(-size * 8 // 100)
    assert (design.length, design.count) == next(
        (drawn, count)
        for drawn, count in product(range(batch, size, batch), range(1, 7))
        if stats.hypergeom.sf(count - 1, size, good, drawn) <= 0.05
        and stats.hypergeom.cdf(count - 1, size, bad, drawn) <= 0.1
    )


def test_a_risk_that_is_met_exactly_is_kept():
    lot = Lot(Readings(Fraction(1), Fraction(100)), 100, 0.01)
    bad = Point(Fraction(1, 100), Fraction(1, 20))
    assert simple.demonstrate(lot, bad, DesignRequest()).length == 95


def test_no_other_lines_at_that_slope_are_shorter():
    target = target_of(batches([20] * 5), 0.05, 0.15, 0.05, 0.1)
    design = lines.design_truncated(target, ON_TRIALS)
    quarters = [Fraction(at, 4) for at in range(4, 14)]
    others = {
        lines_on_readings(target.law, Lines(design.lines.slope, *pair, True), 0, length, count)
        for pair in product(quarters, quarters)
        for length, count in product((80, 100), (8, 9, 10))
    }
    best = min(score.mean for score in map(target.score, others) if score.keeps_both)
    found = target.score(design.boundary)
    assert found.keeps_both and found.mean <= best + 1e-9


@pytest.mark.parametrize(
    "law",
    [
        Repaired(Readings(Fraction(5040)), 30),
        Repaired(
            Readings(listed=tuple(Fraction(30 * at) for at in (48, 168, 500, 1000, 1500))), 30
        ),
        Removed(Readings(Fraction(5040)), 30),
    ],
)
def test_each_kind_keeps_the_risks_and_the_limits_and_beats_the_simpler_one(law):
    target = target_of(law, 0.0002, 0.0005, 0.1, 0.1)
    request = DesignRequest(floor=6000.0, cap=lambda count: 45360.0 if count <= 14 else 0.0)
    designers = (simple.design_exact, lines.design_truncated, optimal.design_optimal)
    designs = [designer(target, request) for designer in designers]
    scores = [target.score(design.boundary) for design in designs]
    assert all(score.keeps_both for score in scores)
    assert scores[0].mean > scores[1].mean >= scores[2].mean
    for boundary in (design.boundary for design in designs):
        assert 6000 <= boundary.accept[0] <= boundary.length <= 45360 and boundary.count <= 14
    bound = designs[-1].lower_bound
    assert bound is None if isinstance(law, Removed) else 0.9 < bound / scores[2].mean <= 1


def test_the_bound_on_the_likelihood_ratio_meets_that_on_the_count_where_both_hold():
    def bound(last):
        law = Repaired(Readings(listed=tuple(map(Fraction, (5040, 10080, 15120, 20160, last)))), 30)
        target = target_of(law, 0.0002, 0.0006, 0.1, 0.1)
        return optimal.design_optimal(target, DesignRequest()).lower_bound

    assert math.isclose(bound(25200), bound("25200.001"), rel_tol=1e-3)


def test_one_early_rejection_ends_a_lot_sooner_than_the_simple_design():
    law = Lot(Readings(Fraction(1), Fraction(2000)), 2000, 0.04)
    target = target_of(law, 0.02, 0.04, 0.1, 0.05)
    plain = simple.design_exact(target, ON_TRIALS).boundary
    request = DesignRequest(Written(in_failures=True), cap=lambda _: plain.length - 1)
    found = coin_within_limits(target, request).boundary
    drawn, early, critical = int(found.length), int(found.reject[-1]), found.count - 1

    def acceptance(bad):
        at_critical = stats.hypergeom.pmf(critical, 2000, bad, drawn)
        came_early = math.comb(early, critical) / math.comb(drawn, critical)
        return stats.hypergeom.cdf(critical, 2000, bad, drawn) - at_critical * came_early

    assert drawn == plain.length - 1 and acceptance(40) >= 0.9 and acceptance(80) <= 0.05


def test_where_the_limits_leave_little_room_the_optimal_design_still_finds_a_table():
    law = Batches(Readings(Fraction(94)))
    target = target_of(law, Fraction("0.0431") / Fraction("1.5"), 0.0431, 0.092, 0.092)
    request = DesignRequest(Written(in_failures=True), cap=lambda _: 1232.0)
    assert simple.simple_within_limits(target, request) is None
    straight, best = (
        target.score(design(target, request).boundary)
        for design in (lines.design_truncated, optimal.design_optimal)
    )
    assert best.keeps_both and best.boundary.length <= 1232 and best.mean <= straight.mean


@pytest.mark.parametrize("most", [330.0, 335.0, 340.0])
def test_a_looser_limit_does_not_give_a_far_longer_table(most):
    target = target_of(Batches(Readings(Fraction(5))), 0.04, 0.08, 0.05, 0.1)
    request = DesignRequest(Written(in_failures=True), cap=lambda count: most * (count <= 20))
    design = optimal.design_optimal(target, request)
    score = target.score(design.boundary)
    assert score.keeps_both and score.mean < 1.01 * design.lower_bound


def test_lines_under_a_tight_limit_are_as_short_as_known_ones():
    target = target_of(Batches(Readings(Fraction(3))), 0.01, 0.02, 0.1, 0.05)
    request = DesignRequest(Written(in_failures=True), cap=lambda _: 1267.0)
    design = lines.design_truncated(target, request)
    known = Lines(design.lines.slope, Fraction("7.217"), Fraction("4.085"), True)
    theirs = target.score(lines_on_readings(target.law, known, 0, 1266, 18))
    ours = target.score(design.boundary)
    assert theirs.keeps_both and ours.keeps_both and ours.mean < 1.001 * theirs.mean


def test_a_table_at_the_very_edge_of_its_limits_still_decides_early():
    law = Repaired(Readings(Fraction(58 * 24)), 58)
    target = target_of(law, Fraction(1, 1500), Fraction(1, 969), 0.1, 0.1)
    design = optimal.design_optimal(target, DesignRequest(cap=lambda count: 41760 * (count <= 35)))
    rows = list(rows_of(law.readings, design.boundary))

    def followed(mtbf):
        """The chance of acceptance and the expected exposure, from SciPy's binomial alone."""
        found = stats.binom.pmf(range(59), 58, -math.expm1(-24 / mtbf))
        going, accepted, exposure = np.ones(1), 0.0, 0.0
        for row in rows:
            exposure += 58 * 24 * going.sum()
            going = np.convolve(going, found)[: row.reject_from]
            accepting = 0 if row.accept_up_to is None else row.accept_up_to + 1
            accepted += going[:accepting].sum()
            going[:accepting] = 0
        return accepted, exposure

    good, bad = followed(1500), followed(969)
    assert len(rows) == 30 and design.boundary.count == 35
    assert 1 - good[0] <= 0.1 and bad[0] <= 0.1
    assert (good[1] + bad[1]) / 2 < 1.03 * design.lower_bound


def test_no_table_is_shorter_than_walds_inequality_allows():
    target = target_of(Repaired(Readings(Fraction(600)), 100), 0.0005, 0.001, 0.05, 0.1)
    floor = Target(POISSON, target.good, target.bad).least_expected_exposure
    evidence = stats.entropy([0.95, 0.05], [0.1, 0.9])
    an_hour = stats.entropy(*(stats.poisson.pmf(range(30), rate) for rate in (0.0005, 0.001)))
    assert floor == pytest.approx(evidence / an_hour, rel=1e-9)
    table = optimal.design_optimal(target, DesignRequest()).boundary
    assert floor < outcome_under(target.law, table, 0.0005).exposure < 1.3 * floor
