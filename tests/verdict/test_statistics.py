"""Simulated logs: verdict rates, coverage, and the warnings on a rate that is not constant."""

import numpy as np
import pytest
from scipy import stats

from reltest_dsl.stats import constancy
from tests.support import plan_of, spec
from tests.verdict.logs import decide, timed, warnings


@pytest.mark.parametrize(("kind", "rate"), [("truncated_sequential", 2e-4), ("sequential", 6e-4)])
def test_verdict_rates_and_coverage_of_simulated_logs(kind, rate):
    source, draw, runs = spec(plan=f"{kind}:"), np.random.default_rng(6), 300
    wrong = covered = 0
    for _ in range(runs):
        totals = draw.exponential(1 / rate, 60).cumsum()
        verdict = decide(source, "exposure\n" + "\n".join(f"{at:.2f}" for at in totals))
        wrong += verdict.decision == ("reject" if rate == 2e-4 else "accept")
        covered += verdict.interval[0] <= rate <= verdict.interval[1]
    plan = plan_of(source)
    risk = plan.producer_risk if rate == 2e-4 else plan.consumer_risk
    assert stats.binomtest(wrong, runs, risk).pvalue > 0.001
    assert covered >= stats.binom.ppf(0.001, runs, 0.9)


@pytest.mark.parametrize("size", [8, 40])
def test_each_warning_is_a_one_in_a_hundred_false_alarm(size):
    draw, runs = np.random.default_rng(size), 6000
    logs = draw.exponential(size=(runs, size)).cumsum(axis=1).tolist()
    trends = sum(constancy.trend(log, log[-1]) is not None for log in logs)
    gaps = sum(map(constancy.gaps_are_not_exponential, logs))
    assert 0.005 < trends / runs < 0.015
    assert 0.005 < gaps / runs < 0.015


def said(totals):
    verdict = decide(timed(), "exposure\n" + "\n".join(map(str, totals)))
    assert set(warnings(verdict)) <= {"rate-not-constant"}
    return " ".join(each.message for each in verdict.warnings)


def test_wear_out_early_failures_and_even_gaps_warn():
    assert "towards the end" in said(range(9000, 9070, 10))
    assert "towards the start" in said([*range(10, 70, 10), 9000])
    assert "not exponential" in said(range(100, 1300, 100))


def test_too_few_failures_stay_silent():
    assert said(range(9000, 9040, 10)) == ""
