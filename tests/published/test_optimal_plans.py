"""Optimal plans against bounds that a separate program computed. No paper prints these."""

import pytest

from tests.published.tables import each, table
from tests.stats.oracles import true_figures
from tests.support import plan_of, spec


@each(table("optimal_plans"), "exposure", "unacceptable_rate", "producer", "max_exposure")
def test_the_mean_expected_exposure_is_close_to_the_bound(row):
    trials = row["exposure"] == "trials"
    per, unit = ("", "trials") if trials else ("/h", "h")
    good, bad = row.acceptable_rate, row.unacceptable_rate
    plan = plan_of(
        spec(
            f"acceptable = {good} {per}; unacceptable = {bad} {per}",
            f"producer = {row['producer']}; consumer = {row['consumer']}",
            "failure_ratio" if trials else "failure_rate",
            constraints=f"max_exposure = {row['max_exposure']} {unit}",
            plan="optimal_sequential:",
        )
    )
    producer, consumer, mean = true_figures(plan, good, bad, trials)
    assert producer <= row.producer
    assert consumer <= row.consumer
    assert max(plan.accept_at) <= row.max_exposure
    assert mean < row.truncated_censored_mean
    # For trials the bound may need a coin, which no plan tosses. For time the tabled bound
    # allows stops on a grid only, which puts it a little high: a verified plan gets 0.11 % below.
    assert mean <= row.lower_bound * (1.015 if trials else 1.005)
    assert mean >= row.lower_bound * 0.998
    assert plan.lower_bound <= mean
    assert plan.lower_bound == pytest.approx(row.lower_bound, rel=0.005)
