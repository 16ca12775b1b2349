"""Lieberman's 27 sequential plans (tables II to V), in multiples of the acceptable mean life."""

import math
from functools import cache

import pytest

from tests.published.tables import each, six_digits, table, to_digits
from tests.support import plan_of, spec

ROWS = {row["plan"]: row for row in table("lieberman_plans")}
each_plan = each(list(ROWS.values()), "plan")


@cache
def solved(name):
    row = ROWS[name]
    levels = f"acceptable = 1 h; discrimination = {row['discrimination']}"
    risks = f"producer = {row['producer']}; consumer = {row['consumer']}"
    return plan_of(spec(levels, risks, "mtbf", plan="sequential: method = wald"), status="violated")


def walds_failures(row):
    """Wald's approximate expected failures, which ignore overshoot, from the product's lines."""
    lines = solved(row["plan"]).lines
    ahead, behind, slope = lines.accept_intercept, lines.reject_intercept, lines.slope

    def at(life, acceptance):
        return (acceptance * ahead - (1 - acceptance) * behind) / (life - slope)

    return {
        "unacceptable": at(1 / row.discrimination, row.consumer),
        "at_slope": ahead * behind / slope**2,
        "acceptable": at(1, 1 - row.producer),
    }


@each_plan
def test_lines(row):
    lines = solved(row["plan"]).lines
    # The table has three decimals.
    assert round(lines.slope, 3) == row.slope
    assert round(lines.accept_intercept, 3) == row.accept_intercept
    assert round(lines.reject_intercept, 3) == row.reject_intercept


@each_plan
def test_true_risks_and_expected_failures(row):
    plan = solved(row["plan"])
    assert plan.producer_risk == six_digits(row.true_producer)
    assert plan.consumer_risk == six_digits(row.true_consumer)
    assert plan.expected_exposure.acceptable == six_digits(row.true_failures_acceptable)
    failures = plan.expected_exposure.unacceptable * row.discrimination
    assert failures == six_digits(row.true_failures_unacceptable)


@each_plan
def test_every_plan_exceeds_the_consumers_risk_slightly(row):
    plan = solved(row["plan"])
    assert plan.producer_risk < row.producer
    assert row.consumer < plan.consumer_risk < 1.04 * row.consumer
    # The acceptance line is met with no overshoot, so Wald's inequality is an equation there.
    odds = plan.consumer_risk / (1 - plan.producer_risk)
    assert math.isclose(odds, row.consumer / (1 - row.producer), rel_tol=1e-9)


@each_plan
def test_the_printed_expected_failures_are_walds_approximation(row):
    for level, failures in walds_failures(row).items():
        assert failures == pytest.approx(getattr(row, f"wald_failures_{level}"), abs=0.005)
        if (row["plan"], level) != ("1G", "unacceptable"):
            # One decimal, worked from rounded lines: he is 0.17 off at worst.
            printed = getattr(row, f"printed_failures_{level}")
            assert failures == pytest.approx(printed, abs=0.18)


def test_misprints():
    assert [name for name, row in ROWS.items() if row["misprint"]] == ["1G", "3I"]
    assert ROWS["1G"].printed_failures_unacceptable == 30.4
    assert walds_failures(ROWS["1G"])["unacceptable"] == to_digits("30.8")
    evidence = 0.99 * math.log(0.99 / 0.1) + 0.01 * math.log(0.01 / 0.9)
    assert evidence / (math.log(1.5) - 1 + 1 / 1.5) == to_digits("30.8")
    assert solved("3I").lines.accept_intercept == to_digits("1.099")  # Printed as 1.009.
    assert math.log(9) / 2 == to_digits("1.099")


def test_table_vi_has_one_wrong_cell():
    """It rounds table V at the unacceptable life. Its rows, headed 1, 3, 4, are plans 1, 2, 3."""
    printed = {
        "1": [63, 58, 53, 58, 37, 33, 31, 28, 24],
        "2": [23, 22, 20, 15, 14, 12, 11, 10, 9],
        "3": [10, 10, 9, 7, 6, 6, 5, 5, 4],
    }
    wrong = {}
    for family, cells in printed.items():
        for letter, cell in zip("ABCDEFGHI", cells, strict=True):
            failures = walds_failures(ROWS[family + letter])["unacceptable"]
            if abs(failures - cell) > 0.5 + 0.18:  # Rounding, on top of table V's own error.
                wrong[family + letter] = (cell, round(failures))
    assert wrong == {"1D": (58, 40)}
