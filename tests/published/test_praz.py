"""Praz's two examples (§2.7), by each of his two methods."""

import math

import pytest

import reltest_dsl
from tests.published.tables import both_risks, to_digits
from tests.support import spec

FIRST = ("acceptable = 3 ‰; unacceptable = 5 ‰", both_risks("10 %"))
SECOND = ("acceptable = 0.5 ‰; unacceptable = 0.9 ‰", both_risks("5 %"))


def lines_of(case, method):
    source = spec(*case, "failure_ratio", plan=f"sequential: method = {method}")
    lines = reltest_dsl.check(source).tests[0].plan.lines
    assert lines.in_failures
    assert lines.accept_intercept == pytest.approx(lines.reject_intercept)  # The risks are equal.
    return lines


@pytest.mark.parametrize(
    ("case", "slopes", "intercepts"),
    [
        (FIRST, ("0.003916", "0.0039"), ("4.284", "4.28")),
        (SECOND, ("0.0006805", "0.00068"), ("5.006", "5")),
    ],
)
def test_first_method_is_as_printed(case, slopes, intercepts):
    """Each pair is the recomputed figure, then the printed one."""
    lines = lines_of(case, "wald")
    assert all(lines.slope == to_digits(slope) for slope in slopes)
    assert all(lines.accept_intercept == to_digits(intercept) for intercept in intercepts)


@pytest.mark.parametrize(
    ("case", "slope", "intercept", "printed"),
    [(FIRST, 0.004, "4.377", 4.07), (SECOND, 0.0007, "5.149", 5.03)],
)
def test_second_method_has_the_printed_slope_but_not_the_intercept(case, slope, intercept, printed):
    lines = lines_of(case, "oc_slope")
    assert lines.slope == pytest.approx(slope, rel=1e-12)
    assert lines.accept_intercept == to_digits(intercept)
    assert lines.accept_intercept > printed + 0.1  # His own formula does not give what he prints.


@pytest.mark.parametrize(
    ("case", "good", "bad", "odds"), [(FIRST, 0.003, 0.005, 9), (SECOND, 0.0005, 0.0009, 19)]
)
def test_second_method_in_closed_form(case, good, bad, odds):
    """With equal risks his curve is a logistic centred between the levels."""
    middle = (good + bad) / 2
    intercept = middle * (1 - middle) * math.log(odds) / (bad - good)
    assert lines_of(case, "oc_slope").accept_intercept == pytest.approx(intercept, rel=1e-10)
