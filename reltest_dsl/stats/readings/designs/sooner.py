"""A table that keeps both risks, made to decide sooner wherever their slack allows.

At the very edge of the limits, both risks hang on the last few readings of a table, and a search
that grows tables from the first reading can lose them all. Here those verdicts are kept, and priced
rules only add earlier ones.
"""

import numpy as np

from reltest_dsl.stats.readings.designs.chain import SLACK, Chain, readings_to_follow, up_to
from reltest_dsl.stats.readings.designs.induction import best_rules, usual_prices
from reltest_dsl.stats.readings.tables import from_counts
from reltest_dsl.stats.readings.target import ReadTarget
from reltest_dsl.stats.target import Score

_SIDE = np.linspace(-1, 1, 7)
_GRID = np.stack(np.meshgrid(_SIDE, _SIDE), axis=-1).reshape(-1, 2)
_FIRST_CENTRE = 6.0
_REACHES = (6.0, 2.0, 0.6)
"""Of each grid of prices about the best so far, in logarithms."""


def decided_sooner(target: ReadTarget, table: Score, floor: float) -> Score:
    boundary, readings = table.boundary, target.law.readings
    last = readings.last_by(boundary.length)
    changes = map(readings.last_by, {*boundary.accept, *boundary.reject})
    numbers = up_to(last, [*readings_to_follow(target, last, floor), *changes])
    chain = Chain(target, numbers, boundary.count, floor)
    at = chain.exposures[:, None, None]
    verdicts = at >= np.array(boundary.accept), at <= np.array(boundary.reject)
    centre, least_mean, best = np.log(usual_prices(chain)) + _FIRST_CENTRE, table.mean, None
    for reach in _REACHES:
        logs = centre + reach * _GRID
        rules = best_rules(chain, np.exp(logs), decided=verdicts)
        figures = rules.figures
        means = np.where((figures[:, 1:] <= SLACK * chain.risks).all(axis=1), figures[:, 0], np.inf)
        if means[rule := means.argmin()] < least_mean:
            centre, least_mean = logs[rule], means[rule]
            best = rules.accept_up_to[:, rule].tolist(), rules.reject_from[:, rule].tolist()
    if best is None:
        return table
    score = target.score(from_counts(target.law, chain.exposures, *best))
    return score if score.keeps_both and score.mean < table.mean else table
