"""Survival plans against Weibull lives, drawn unit by unit."""

import math
import random

import pytest

from tests.simulation.laboratory import assert_share
from tests.support import example, plan_of, spec

RUNS = 4000


def accepts(plan, life, survival, shape, factor=1):
    """Whether each lot passes, if a share `survival` of units outlive `life` in use."""
    draw = random.Random(f"{life} {survival} {shape}")
    scale = life / (-math.log(survival)) ** (1 / shape) / factor
    return [
        sum(draw.weibullvariate(scale, shape) <= plan.trial_length for _ in range(plan.units))
        < plan.reject_at
        for _ in range(RUNS)
    ]


@pytest.mark.parametrize(
    ("test", "life", "survival", "shape"), [(0, 100, 0.9, 1.5), (1, 100_000, 0.95, 1.7)]
)
def test_the_examples(test, life, survival, shape):
    plan = plan_of(example("wear-out"), test)
    assert_share(accepts(plan, life, survival, shape), plan.consumer_risk)


@pytest.mark.parametrize(
    ("shape", "constraints", "factor"),
    [
        (2.5, "trial_length = 1500 h", 1),
        (0.7, "units = 30", 1),
        (1.8, "units = 12", 6),
        (3, "trial_length = 400 h", 3),
    ],
)
def test_two_levels(shape, constraints, factor):
    levels = f"life = 1000 h; shape = {shape}; acceptable = 97 %; unacceptable = 88 %"
    blocks = {"acceleration": f"factor = {factor}"} if factor > 1 else {}
    plan = plan_of(spec(levels, measure="survival", constraints=constraints, **blocks))
    assert max(plan.producer_risk, plan.consumer_risk) <= 0.1
    assert_share(accepts(plan, 1000, 0.97, shape, factor), 1 - plan.producer_risk)
    assert_share(accepts(plan, 1000, 0.88, shape, factor), plan.consumer_risk)


def one_level(shape, constraints, **blocks):
    levels = f"life = 1000 h; shape = {shape}; demonstrate = 90 %"
    return spec(levels, "confidence = 90 %", "survival", constraints=constraints, **blocks)


@pytest.mark.parametrize("units", [1, 8, 50])
def test_a_shape_of_1_is_a_constant_rate(units):
    rate = -math.log(0.9) / 1000
    plan = plan_of(one_level(1, f"units = {units}"))
    exposure = units * plan.trial_length
    assert plan.consumer_risk == pytest.approx(math.exp(-rate * exposure), rel=1e-10)
    # The length is rounded up to three digits, which adds 1 % at most.
    assert 1 <= exposure / (math.log(10) / rate) <= 1.01

    written = f"truncated_censored: accept_at = {exposure} h; reject_at = 1"
    constant = plan_of(spec(f"demonstrate = {rate:.12g} /h", "confidence = 90 %", plan=written))
    assert plan.consumer_risk == pytest.approx(constant.consumer_risk, rel=1e-10)
