"""Rouzet's table of truncated-censored plans, and the worked example of his §7.

The table is in multiples of 1/λ0, so the specs take λ0 = 1 /h.
"""

import pytest
from scipy import stats

import reltest_dsl
from tests.published.tables import both_risks, each, six_digits, table, to_digits
from tests.stats.oracles import neyman_pearson_limit
from tests.support import codes, example, plan_of, spec

ROWS = table("rouzet_table")
each_plan = each(ROWS, "discrimination", "risk")


def row_spec(row, **blocks):
    levels = f"acceptable = 1 /h; discrimination = {row['discrimination']}"
    return spec(levels, both_risks(row["risk"]), **blocks)


def checked(row, **blocks):
    return reltest_dsl.check(row_spec(row, **blocks)).tests[0]


def as_printed(row):
    numbers = f"accept_at = {row['printed_length']} h; reject_at = {row['printed_reject_at']}"
    return checked(row, plan=f"truncated_censored: {numbers}")


@each_plan
def test_nearest_gives_the_printed_plan(row):
    plan = checked(row, plan="truncated_censored: method = nearest").plan
    assert plan.reject_at == row.printed_reject_at
    assert plan.max_exposure == six_digits(row.nearest_length)
    # He prints one decimal, and mostly cuts the rest off.
    assert plan.max_exposure == pytest.approx(row.printed_length, abs=0.08)


@each_plan
def test_exact_gives_the_shortest_length_rounded_up(row):
    plan = plan_of(row_spec(row, plan="truncated_censored:"))
    assert plan.reject_at == row.exact_reject_at
    # Rounding up to three digits adds 1 % at most.
    assert row.exact_shortest <= plan.max_exposure
    assert plan.max_exposure <= min(row.exact_longest, 1.01 * row.exact_shortest)


@each_plan
def test_true_risks_of_the_printed_plan(row):
    found = as_printed(row)
    assert found.plan.producer_risk == six_digits(row.true_producer)
    assert found.plan.consumer_risk == six_digits(row.true_consumer)
    allowed, length = row.printed_reject_at - 1, row.printed_length
    assert stats.poisson.sf(allowed, length) == six_digits(row.true_producer)
    assert stats.poisson.cdf(allowed, row.discrimination * length) == six_digits(row.true_consumer)
    exceeds = max(row.true_producer, row.true_consumer) > row.risk
    assert found.status == ("violated" if exceeds else "ok")


def test_six_of_the_ten_printed_plans_exceed_a_risk():
    assert [as_printed(row).status for row in ROWS].count("violated") == 6


@each_plan
def test_nothing_is_possible_below_the_neyman_pearson_limit(row):
    limit = neyman_pearson_limit(1, row.discrimination, row.risk, row.risk)
    assert limit == six_digits(row.least_possible)

    def within(share):
        limits = f"max_exposure = {share * row.least_possible} h"
        return codes(row_spec(row, constraints=limits, plan="truncated_censored:"))

    # 1e-5 clears the table's rounding. Above the limit, it is only this kind that does not fit.
    assert within(1 - 1e-5) == ["impossible-requirement"]
    assert within(1 + 1e-5) == ["no-plan-fits"]


def test_worked_example():
    plan = plan_of(example("rouzet"))
    assert (plan.kind, plan.max_exposure, plan.reject_at) == ("truncated_censored", 15_500, 6)
    assert 100 * plan.producer_risk == to_digits("9.433")
    assert 100 * plan.consumer_risk == to_digits("9.865")
    assert plan.max_duration_hours == (15_500 + 5 * 10) / 25 == 622


@pytest.mark.parametrize(
    ("rate", "exact", "printed"),
    [
        ("1.8e-4", "15304", None),
        ("2e-4", "15202", 15_200),
        ("6e-4", "9721", 9_700),
        ("2e-3", "3000", 3_000),
    ],
)
def test_worked_example_expected_exposure(rate, exact, printed):
    plan = plan_of(
        spec(
            f"acceptable = 2e-4 /h; unacceptable = 6e-4 /h; predicted = {rate} /h",
            plan="truncated_censored:",
        )
    )
    assert plan.expected_exposure.predicted == to_digits(exact)
    assert printed in (None, round(plan.expected_exposure.predicted, -2))


def test_the_printed_23_days_is_a_misprint():
    days = plan_of(example("rouzet")).expected_exposure.acceptable / 25 / 24
    assert days == to_digits("25.3")
