"""Seeded rules of awkward shapes: flat runs, shared exposures, rows that no test reaches."""

import math
import random

from reltest_dsl.stats.boundary import Boundary
from tests.stats.oracles import Rule


def random_rule(seed, most_rows, longest, trials):
    """Any table that the language allows. Exposures are whole, or else in eighths."""
    draw, unit = random.Random(seed), 1 if trials else 8
    rows = draw.randint(1, most_rows)
    accept = sorted(draw.randint(1, longest * unit) / unit for _ in range(rows))
    early = sorted(draw.randint(-longest * unit // 2, longest * unit) / unit for _ in accept[1:])
    reject = [min(at, limit - 1 / unit) for at, limit in zip(early, accept, strict=False)]
    if trials:
        accept, reject = list(map(int, accept)), list(map(int, reject))
    return Rule(accept, [-math.inf, *(at if at > 0 else -math.inf for at in reject)])


def boundary_of(rule, trials):
    return Boundary(tuple(map(float, rule.accept)), tuple(map(float, rule.reject)), trials)


def custom_plan(rule, unit):
    """The rule as a `plan` block, for `spec`'s `plan=`."""

    def cell(at):
        return f"{at} {unit}" if at > 0 else "-"

    rows = zip([*rule.reject, rule.accept[-1]], [*rule.accept, 0], strict=True)
    table = "; ".join(f"{k} | {cell(early)} | {cell(late)}" for k, (early, late) in enumerate(rows))
    return f"custom: table {{; {table}; }}"
