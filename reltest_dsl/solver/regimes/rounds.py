"""The expected length of a pooled test on trials, in rounds: each running unit takes one trial a
round, so a last round takes its full time however few trials it holds."""

import math

import numpy as np

from reltest_dsl.stats.boundary import Boundary, Stop
from reltest_dsl.stats.end_points import end_points
from reltest_dsl.stats.process import Process

_MOST_TRIALS_FOLLOWED = 500
_MOST_STATES_FOLLOWED = 2_000_000


def with_repairs(
    process: Process, boundary: Boundary, level: float, units: int, lost: float
) -> float:
    """Each repair takes `lost` rounds. Exact if that is 0; otherwise repairs count in full."""
    trials, repairs, _, chances = end_points(process, boundary, level)
    # The last trial ends either with the units that never failed, or out of step with them.
    in_step = np.ceil((trials + repairs * math.ceil(lost)) / units)
    out_of_step = np.ceil((trials + repairs * math.floor(lost)) / units) + lost % 1
    rounds = np.maximum(np.minimum(in_step, out_of_step), (trials + repairs * lost) / units)
    return float(rounds @ chances / chances.sum())


def with_removals(
    process: Process, boundary: Boundary, level: float, units: int, unrounded: float
) -> float:
    """Exact for a short test. A long one adds an estimate of the rounding to `unrounded`, the
    expectation if time went by the trial."""
    trials, repairs, _, chances = end_points(process, boundary, level)
    likely = chances > 1e-12
    horizon, counts = int(trials[likely].max()), min(int(repairs[likely].max()) + 1, units)
    if horizon <= units:
        return 1.0
    if horizon <= _MOST_TRIALS_FOLLOWED and horizon * counts * units <= _MOST_STATES_FOLLOWED:
        return _trial_by_trial(boundary, level, units, horizon, counts)
    counts = min(counts, 2 * boundary.count + 1000)
    # The time that a trial takes on average, if so many failures are spread evenly.
    mean_pace = np.cumsum(1 / (units - np.arange(counts))) / np.arange(1, counts + 1)
    pace = mean_pace[np.minimum(repairs, counts - 1).astype(int)]
    rounds = 1 + np.ceil(np.maximum(trials - units, 0) * pace * (1 - 1e-14))
    return max(unrounded + float((rounds - trials * pace) @ chances), 1.0)


def _trial_by_trial(
    boundary: Boundary, level: float, units: int, horizon: int, counts: int
) -> float:
    rows = boundary.first(counts)
    accept, reject = np.array(rows.accept[:counts]), np.array(rows.reject[:counts])
    # The chance of running with so many failures, in a round that ends at such a trial.
    running = np.zeros((counts, horizon + units + 1))
    running[0, 0] = 1.0
    trials = np.arange(horizon + 1)[:, None, None]
    goes_on = ((accept[:, None] > trials) & (reject[:, None] < trials)).astype(float)
    # A round that begins with k failures ends `units` − k trials on.
    cells, stride = running.reshape(-1), running.shape[1] - 1
    for trial in range(1, horizon + 1):
        cells[trial - 1 + units :: stride][:counts] += running[:, trial - 1]
        under_way = running[:, trial : trial + units]
        failing = under_way * level
        under_way -= failing
        under_way[1:] += failing[:-1]
        if boundary.stop is Stop.FIRST:
            under_way *= goes_on[trial]
    return float(running[:, :horizon].sum())
