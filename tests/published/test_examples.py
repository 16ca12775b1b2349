"""The results that the comments in examples/ promise, with the arithmetic where it is short."""

import math
from fractions import Fraction

import pytest
from scipy import stats

import reltest_dsl
from tests.published.tables import to_digits
from tests.support import EXAMPLES, codes, example, fixes_of, plan_of, run_process


def has_risks(plan, producer, consumer):
    found = (100 * plan.producer_risk, 100 * plan.consumer_risk)
    return found == (to_digits(producer), to_digits(consumer))


def test_rouzet_candidates():
    found = {each.kind: each for each in reltest_dsl.check(example("rouzet")).tests[0].candidates}
    assert {kind for kind, each in found.items() if not each.fits} == {
        "failure_terminated",
        "sequential",
    }
    assert "early_rejection" in found["fixed_length"].reason
    assert "late_acceptance" in found["truncated_sequential"].reason
    assert "late_acceptance" in found["optimal_sequential"].reason


def test_rouzet_standard_plan():
    source = example("rouzet-standard-plan")
    plan = plan_of(source, status="violated")
    assert has_risks(plan, "11.11", "10.94")
    assert plan.max_duration_hours == (17_250 + 6 * 10) / 25 == 692.4
    assert set(codes(source)) == {"risk-exceeded", "constraint-violated"}


def test_rouzet_three_weeks():
    source = example("rouzet-three-weeks")
    assert plan_of(source, status="infeasible") is None
    [error] = reltest_dsl.check(source).diagnostics
    assert error.code == "impossible-requirement"
    shown = run_process("check", EXAMPLES / "rouzet-three-weeks.relplan").stdout
    assert "12 600 h" in shown
    assert "15 295 h" in shown
    for offer in ("26 days", "31 units"):
        [mended] = [text for title, text in fixes_of(source).items() if offer in title]
        assert plan_of(mended).max_exposure >= 15_295


def test_mtbf_demonstration():
    source = example("demonstrations")
    plan = plan_of(source, 0)
    assert 5000 * math.log(10) == to_digits("11512.9")
    assert (plan.max_exposure, plan.reject_at) == (11_600, 1)
    [warning] = reltest_dsl.check(source).diagnostics
    assert warning.severity == "warning"
    assert 100 * math.exp(-11_600 / 8000) == to_digits("23")
    assert "23" in warning.message


def test_success_run():
    plan = plan_of(example("demonstrations"), 1)
    assert (plan.max_exposure, plan.reject_at) == (299, 1)
    assert to_digits("94.996") == 100 * (1 - 0.99**298)


def test_font_ils():
    plan = plan_of(example("font-ils"))
    assert plan.accept_at[0] == 8760
    assert has_risks(plan, "11.98", "36.10")
    assert plan.accept_at[4] == to_digits("28668")


def test_iec61123_annex_b():
    source = example("iec61123")
    given, repairs = plan_of(source, 2), plan_of(source, 3)
    assert (given.reject_at, given.discrimination) == (6, to_digits("2.015"))
    assert (repairs.max_exposure, repairs.reject_at) == (40, 7)
    assert repairs.max_duration_hours == 8760 * Fraction(40, 50)
    assert plan_of(source.replace("= 1 year", "= 0.5 years"), 3, "infeasible") is None


def test_lieberman_tubes():
    plan = plan_of(example("lieberman-tubes"))
    assert plan.lines.accept_intercept == to_digits("2251.3")
    assert plan.lines.slope == to_digits("693.1")
    assert has_risks(plan, "3.97", "10.11")
    assert plan.accept_at[11] == to_digits("9875.9")


def test_praz_lines():
    lines = plan_of(example("praz"), 0).lines
    assert lines.slope == to_digits("0.003916")
    assert lines.accept_intercept == lines.reject_intercept == to_digits("4.284")


def test_praz_costs():
    rate, length, count = 1.8e-4, 15_500, 6
    # A (k + 1)-th failure comes with chance sf(k). The rejecting one is paid for but not repaired.
    comes = stats.poisson.sf(range(count), rate * length)
    failures, repairs = comes.sum(), comes[:-1].sum()

    def cost(units):
        duration = (failures / rate + 10 * repairs) / units
        return 4000 * units + 120 * duration + 0.5 * failures / rate + 900 * failures

    plan = plan_of(example("praz"), 1)
    assert plan.units == min(range(5, 41), key=cost) == 21
    assert plan.expected_cost == pytest.approx(cost(21), rel=1e-10)
    assert plan.expected_cost == to_digits("181739")


def test_wear_out_units():
    plan = plan_of(example("wear-out"), 0)
    assert plan.units == math.ceil(math.log(0.05) / (0.48**1.5 * math.log(0.9))) == 86


def test_wear_out_trial_length():
    assert 100_000 * (math.log(0.1) / (20 * math.log(0.95))) ** (1 / 1.7) == to_digits("160895.6")
    assert plan_of(example("wear-out"), 1).trial_length == 161_000


def test_hot_chamber():
    found = reltest_dsl.check(example("wear-out")).tests[2]
    factor = math.exp(0.6 / 8.617333262e-5 * (1 / 298.15 - 1 / 333.15))
    assert found.status == "ok"
    assert found.terms.factor == pytest.approx(factor, rel=1e-10)
    assert factor == to_digits("11.628")
    assert has_risks(found.plan, "10.87", "21.33")
    assert found.plan.max_duration_hours == pytest.approx(54_000 / factor / (10 - 3), rel=1e-10)
    assert found.plan.max_duration_hours == to_digits("663.4")


def test_burn_in():
    plan = plan_of(example("burn-in"))
    assert -math.log(0.4) / 100e-9 == to_digits("9162907")
    assert (plan.max_exposure, plan.reject_at) == (9_170_000, 1)
    assert 231 * 168 == 38_808 < plan.max_exposure / 78  # So the logged failure rejects.
