"""What the solver designs, judged by the independent evaluators and never by its own figures."""

import itertools
import math
from fractions import Fraction

import pytest
from scipy import stats

import reltest_dsl
from tests.stats.oracles import (
    Rule,
    least_mean_exposure,
    neyman_pearson_limit,
    over_time,
    over_trials,
    true_figures,
)
from tests.stats.rules import custom_plan
from tests.support import codes, example, plan_of, spec

RATIOS = (1.5, 2, 3, 5)
RISKS = (0.05, 0.1, 0.2, 0.3)
GRID = list(itertools.product(RATIOS, RISKS, RISKS))
NOISE = 1e-12  # Of the oracle in floats. A risk may equal its limit.


def source_of(good, bad, producer, consumer, trials, **blocks):
    per, measure = ("", "failure_ratio") if trials else ("/h", "failure_rate")
    levels = f"acceptable = {good:.10g} {per}; unacceptable = {bad:.10g} {per}"
    return spec(levels, f"producer = {producer}; consumer = {consumer}", measure, **blocks)


def verified_mean(plan, good, bad, producer, consumer, trials):
    """The mean expected exposure of a plan that keeps both risks and reports them truly."""
    rejects_good, accepts_bad, mean = true_figures(plan, good, bad, trials)
    assert rejects_good <= producer + NOISE
    assert accepts_bad <= consumer + NOISE
    assert plan.producer_risk == pytest.approx(rejects_good, abs=1e-10)
    assert plan.consumer_risk == pytest.approx(accepts_bad, abs=1e-10)
    return mean


def designed(kind, case, constraints=""):
    plan = plan_of(source_of(*case, constraints=constraints, plan=f"{kind}:"))
    return plan, verified_mean(plan, *case)


@pytest.mark.parametrize("trials", [False, True])
@pytest.mark.parametrize(("ratio", "producer", "consumer"), GRID)
def test_exact_truncated_lines_keep_both_risks(ratio, producer, consumer, trials):
    good = 0.05 if trials else 1
    case = (good, good * ratio, producer, consumer, trials)
    plan, mean = designed("truncated_sequential", case)
    simple, simple_mean = designed("truncated_censored", case)
    assert plan.max_exposure <= 1.5 * simple.max_exposure
    assert mean <= simple_mean * (1 + NOISE)


@pytest.mark.parametrize("trials", [False, True])
@pytest.mark.parametrize(
    ("ratio", "producer", "consumer"),
    [(2, 0.2, 0.3), (3, 0.05, 0.1), (3, 0.3, 0.05), (5, 0.1, 0.1)],
)
def test_exact_open_lines_keep_both_risks(ratio, producer, consumer, trials):
    """The printed lines, followed for 150 failures: under 1e-13 is then undecided."""
    good = 0.05 if trials else 1
    plan = plan_of(source_of(good, good * ratio, producer, consumer, trials, plan="sequential:"))
    lines = plan.lines
    slope, ahead, behind = (
        Fraction(str(at)) for at in (lines.slope, lines.accept_intercept, lines.reject_intercept)
    )
    assert lines.in_failures == trials
    if trials:
        rows = [(math.ceil((k + ahead) / slope), (k - behind) // slope) for k in range(150)]
    else:
        rows = [(float(slope * k + ahead), float(slope * k - behind)) for k in range(150)]
    rule, evaluate = Rule(*zip(*rows, strict=True)), over_trials if trials else over_time
    rejects_good, accepts_bad = evaluate(rule, good)[1], evaluate(rule, good * ratio)[0]
    assert plan.producer_risk == pytest.approx(rejects_good, abs=1e-10)
    assert plan.consumer_risk == pytest.approx(accepts_bad, abs=1e-10)
    assert rejects_good <= producer + NOISE
    assert accepts_bad <= consumer + NOISE


@pytest.mark.parametrize(("ratio", "producer", "consumer"), GRID)
def test_the_simple_design_on_trials_has_the_fewest(ratio, producer, consumer):
    good, bad = 0.05, 0.05 * ratio
    plan = plan_of(source_of(good, bad, producer, consumer, True, plan="truncated_censored:"))
    sizes = range(1, plan.max_exposure + 1)
    allowed = stats.binom.isf(producer + NOISE, sizes, good)
    works = stats.binom.cdf(allowed, sizes, bad) <= consumer + NOISE
    assert works.nonzero()[0].tolist() == [plan.max_exposure - 1]
    assert plan.reject_at == allowed[-1] + 1


ROUZET = (2e-4, 6e-4, 0.1, 0.1, False)


def test_straight_lines_on_rouzets_example():
    """A separate search over lines and cuts reached 9,911 h."""
    source = example("rouzet").replace("  choose {", "  plan truncated_sequential\n  choose {")
    plan = plan_of(source)
    assert verified_mean(plan, *ROUZET) <= 9_950
    assert plan.max_duration_hours <= 672


def test_the_shortest_expected_test_on_rouzets_example():
    """A separate induction reached 9,593 h, and 9,640 h is 0.5 % more."""
    plan = plan_of(example("rouzet").replace("late_acceptance, early_rejection", "short_expected"))
    assert plan.kind == "optimal_sequential"
    assert verified_mean(plan, *ROUZET) <= 9_640
    assert (plan.max_exposure + 10 * (plan.reject_at - 1)) / 25 <= 672


@pytest.mark.parametrize(
    ("case", "limit"),
    [
        ((1, 1.75, 0.2, 0.05, False), 18),
        ((1, 2.5, 0.02, 0.2, False), 8.2),
        ((1, 4, 0.01, 0.01, False), 6.1),
        ((1, 2, 0.3, 0.3, False), 2.2),
        ((1, 10, 0.05, 0.05, False), 0.66),
        ((3e-6, 9e-6, 0.15, 0.07, False), 1_200_000),
        ((0.02, 0.05, 0.1, 0.05, True), 400),
        ((0.03, 0.12, 0.05, 0.05, True), 110),
        ((0.1, 0.16, 0.2, 0.1, True), 160),
        ((0.005, 0.02, 0.2, 0.2, True), 220),
        ((0.2, 0.35, 0.05, 0.1, True), 95),
    ],
)
def test_optimal_plans_are_close_to_an_independent_bound(case, limit):
    """Each limit is below 1.5 times the simple plan's length, past which no design goes."""
    good, bad, producer, consumer, trials = case
    unit = "trials" if trials else "h"
    plan, mean = designed("optimal_sequential", case, f"max_exposure = {limit} {unit}")
    bound = least_mean_exposure(good, bad, producer, consumer, limit, trials)
    assert plan.max_exposure <= limit
    # The promise is 0.5 % for time and 1.5 % for trials. Either bound is good to 0.1 %.
    assert bound * 0.999 <= mean <= bound * (1.015 if trials else 1.005)
    assert plan.lower_bound == pytest.approx(bound, rel=0.002)


@pytest.mark.parametrize(
    ("case", "limit", "accept", "last_rejections"),
    [
        ((0.1, 0.5, 0.01, 0.3), 9, [3, 6, 8, 9], [4]),
        ((0.05, 0.25, 0.1, 0.1), 21, [11, 18, 20], [8]),
        ((0.02, 0.16, 0.1, 0.1), 24, [18, 23], [2]),
        ((0.05, 0.4, 0.01, 0.2), 17, [4, 8, 12, 17], [2, 8]),
        ((0.05, 0.4, 0.1, 0.3), 6, [3, 5, 6], [2, 4]),
        ((0.1, 0.4, 0.2, 0.3), 7, [3, 5, 6], [2, 4]),
        ((0.15, 0.6, 0.2, 0.025), 13, [5, 8, 11, 12, 13], [1, 3, 5, 10]),
        ((0.1, 0.3, 0.1, 0.025), 42, [21, 25, 30, 34, 37, 40, 41, 42], [9, 16, 23, 39]),
    ],
)
def test_few_trials_against_the_best_table(case, limit, accept, last_rejections):
    """Here the bound needs a coin and no table comes near it. Integer programming found these."""
    case = (*case, True)
    rule = Rule(accept, [-math.inf] * (len(accept) - len(last_rejections)) + last_rejections)
    limits = f"max_exposure = {limit} trials"
    rival = plan_of(source_of(*case, constraints=limits, plan=custom_plan(rule, "trials")))
    assert designed("optimal_sequential", case, limits)[1] <= 1.015 * verified_mean(rival, *case)


@pytest.mark.parametrize(
    ("case", "limits"),
    [
        ((1, 1.5, 0.2, 0.3, False), ""),
        ((1, 2, 0.1, 0.1, False), "max_failures = 15"),
        ((1, 2, 0.05, 0.2, False), "max_exposure = 10.6 h"),
        ((1, 3, 0.1, 0.1, False), "units = 1; min_duration = 2.5 h"),
        ((1, 3, 0.1, 0.1, False), "units = 7; on_failure = remove; max_duration = 3.2 h"),
        ((1, 3, 0.05, 0.1, False), "units = 2; repair_downtime = 0.2 h; max_duration = 3 h"),
        ((1, 5, 0.3, 0.3, False), ""),
        ((1, 20, 0.1, 0.2, False), ""),
        ((0.01, 0.05, 0.1, 0.1, True), "max_exposure = 110 trials"),
        ((0.05, 0.15, 0.2, 0.1, True), "max_failures = 4"),
        ((0.1, 0.3, 0.1, 0.1, True), "units = 30; max_per_unit = 1 trial"),
        ((0.15, 0.45, 0.3, 0.3, True), ""),
        ((0.2, 0.8, 0.05, 0.05, True), ""),
        ((0.4, 0.6, 0.1, 0.2, True), "units = 1; usage = 1 trial/h; min_duration = 15 h"),
    ],
)
def test_no_other_bounded_kind_beats_the_optimal_plan(case, limits):
    _, best = designed("optimal_sequential", case, limits)
    for kind in ("truncated_sequential", "truncated_censored"):
        assert best <= designed(kind, case, limits)[1] * (1 + NOISE), kind


@pytest.mark.parametrize(
    ("ratio", "producer", "consumer"),
    [
        (1.5, 0.1, 0.1),
        (1.5, 0.3, 0.2),
        (2, 0.05, 0.05),
        (2, 0.2, 0.1),
        (2, 0.3, 0.3),
        (3, 0.1, 0.1),
        (3, 0.01, 0.3),
        (3, 0.3, 0.05),
        (5, 0.05, 0.1),
        (5, 0.2, 0.2),
        (10, 0.1, 0.1),
        (30, 0.01, 0.01),
    ],
)
def test_either_side_of_the_neyman_pearson_limit(ratio, producer, consumer):
    case = (1, ratio, producer, consumer, False)
    assert designed("truncated_censored", case)[0].reject_at >= 2
    limit = neyman_pearson_limit(*case[:4])

    def within(share):
        return source_of(*case, constraints=f"max_exposure = {share * limit:.9g} h")

    plan = plan_of(within(1.002))
    verified_mean(plan, *case)
    assert limit <= plan.max_exposure <= 1.002 * limit * (1 + 1e-8)  # Written to nine digits.
    assert codes(within(0.998)) == ["impossible-requirement"]
    assert reltest_dsl.check(within(0.998)).tests[0].status == "infeasible"
