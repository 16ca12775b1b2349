"""IEC 1123 table 1: 240 truncated sequential plans for a success ratio."""

from collections import Counter
from fractions import Fraction
from functools import cache

import pytest

import reltest_dsl
from tests.published.tables import both_risks, each, six_digits, table, to_digits
from tests.stats.oracles import rule_of, true_figures, walds_rule
from tests.support import example, plan_of, spec

KEY = ("acceptable_success", "discrimination", "risk")
ROWS = table("iec61123_sequential")
each_plan = each(ROWS, *KEY)


@cache
def _checked(success, discrimination, risk, cut=""):
    source = spec(
        f"acceptable = {success}; discrimination = {discrimination}",
        both_risks(risk),
        "success_ratio",
        plan=f"truncated_sequential: method = wald; {cut}",
    )
    return reltest_dsl.check(source).tests[0]


def checked(row):
    """Wald's lines, unrounded, with the printed truncation."""
    cut = f"accept_at = {row['printed_trials']} trials; reject_at = {row['printed_reject_at']}"
    return _checked(*(row[column] for column in KEY), cut)


def excess(row):
    plan = checked(row).plan
    return max(plan.producer_risk, plan.consumer_risk) - row.risk


@each_plan
def test_lines_risks_and_expected_trials(row):
    found = checked(row)
    plan, lines = found.plan, found.plan.lines
    assert lines.in_failures
    # The recomputed lines have nine digits.
    assert lines.slope == pytest.approx(row.slope, rel=1e-8)
    assert lines.accept_intercept == pytest.approx(row.intercept, rel=1e-8)
    assert lines.reject_intercept == pytest.approx(row.intercept, rel=1e-8)
    assert plan.producer_risk == six_digits(row.true_producer)
    assert plan.consumer_risk == six_digits(row.true_consumer)
    assert plan.expected_exposure.acceptable == six_digits(row.expected_trials_acceptable)
    assert plan.expected_exposure.unacceptable == six_digits(row.expected_trials_unacceptable)
    worse = max(row.true_producer, row.true_consumer)
    if worse == row.risk:  # Six digits cannot tell.
        good = 1 - row.acceptable_success
        worse = max(true_figures(plan, good, good * row.discrimination, trials=True)[:2])
    assert found.status == ("violated" if worse > row.risk else "ok")


@each_plan
def test_the_table_is_walds_likelihood_ratio_rule(row):
    success, ratio, risk = (Fraction(row[column]) for column in KEY)
    cut = int(row.printed_trials), int(row.printed_reject_at)
    expected = walds_rule(1 - success, ratio * (1 - success), risk, *cut)
    found = rule_of(checked(row).plan)
    rows = len(found.accept)
    assert found == (expected.accept[:rows], expected.reject[:rows])
    assert expected.rejects(rows, expected.accept[rows - 1])  # Any further row is out of reach.


@pytest.mark.parametrize(
    ("key", "failures", "trials"),
    [(("0.99", "3", "0.1"), 2, 2), (("0.98", "2", "0.2"), 2, 2), (("0.8", "2", "0.1"), 4, 6)],
)
def test_a_point_exactly_on_the_rejection_line_rejects(key, failures, trials):
    success, ratio, risk = map(Fraction, key)
    for_a_pass = (1 - ratio * (1 - success)) / success
    assert ratio**failures * for_a_pass ** (trials - failures) == (1 - risk) / risk
    row = next(row for row in ROWS if tuple(row[column] for column in KEY) == key)
    assert checked(row).plan.reject_by[failures] == trials


@each_plan
def test_the_printed_lines_are_right_unless_marked_as_misprints(row):
    lines = checked(row).plan.lines
    # One unit of the last printed digit: five decimals in a slope, four in an intercept.
    assert (abs(lines.slope - row.printed_slope) > 1e-5) == (row["misprint"] == "slope")
    wrong_intercept = abs(lines.accept_intercept - row.printed_intercept) > 1e-4
    assert wrong_intercept == (row["misprint"] == "intercept")


def test_the_table_is_whole_with_36_misprints():
    marks = Counter(row["misprint"] for row in ROWS)
    assert marks == {"": 204, "slope": 28, "intercept": 1, "truncation (suspected)": 7}


def test_seven_truncations_look_misprinted():
    """Each is far from the risks, or else ten times as long as its slope and count call for."""
    suspects = [row for row in ROWS if row["misprint"].startswith("truncation")]
    assert len(suspects) == 7
    for row in suspects:
        assert excess(row) > 0.009 or row.printed_trials * row.slope > 10 * row.printed_reject_at


def test_twenty_plans_exceed_a_risk_by_over_0_55_points():
    assert sum(excess(row) > 0.0055 for row in ROWS) == 20


def test_the_solvers_own_truncation_is_the_printed_one_in_most_rows():
    """The standard does not say how it truncates. The solver takes the least count, then length."""
    plans = [_checked(*(row[column] for column in KEY)).plan for row in ROWS]
    same = [
        (plan.max_exposure, plan.reject_at) == (row.printed_trials, row.printed_reject_at)
        for plan, row in zip(plans, ROWS, strict=True)
    ]
    assert sum(same) >= 2 / 3 * len(ROWS)


def test_annex_a_example_with_the_truncation_left_to_the_solver():
    plan = plan_of(example("iec61123"), 1)
    assert plan.lines.slope == to_digits("0.01824")
    assert plan.lines.accept_intercept == to_digits("1.9635")
    assert (plan.max_exposure, plan.reject_at) == (482, 8)
