"""A quick estimate of a narrow boundary's chances of acceptance, to steer a search.

It is the recurrence of `precise` in floats, so one pass serves every level. Its terms alternate in
sign, and so it comes with an allowance for what they may have lost. No result reports it.
"""

import math
import sys
from collections.abc import Sequence
from typing import NamedTuple

from reltest_dsl.stats.boundary import Boundary, Stop
from reltest_dsl.stats.narrow import MOST_ROWS, WIDEST
from reltest_dsl.stats.process import Process

_MOST_TRIALS = 1e9
_LARGEST_EXPONENT = 600.0
_OVER_FACTORIAL = [1 / math.factorial(count) for count in range(WIDEST + 1)]


class Estimate(NamedTuple):
    acceptances: list[float]
    error: float


def estimate(process: Process, boundary: Boundary, levels: Sequence[float]) -> Estimate | None:
    """For a test not yet begun, at each level. None if the boundary does not suit the method."""
    accept, rows = boundary.accept, boundary.count
    if rows > MOST_ROWS or boundary.open_lines or boundary.stop is not Stop.FIRST:
        return None
    scale = process.log_odds(levels[0])
    odds = math.exp(scale)
    if odds * accept[-1] > _LARGEST_EXPONENT or boundary.whole * accept[-1] > _MOST_TRIALS:
        return None
    if (found := _volumes(boundary, odds)) is None:
        return None
    volumes, cancelled = found
    acceptances = []
    for level in levels:
        gain, hazard, total = process.log_odds(level) - scale, process.hazard(level), 0.0
        for failures, volume in enumerate(volumes):
            total += volume * math.exp(failures * gain - hazard * accept[failures])
        acceptances.append(total)
    # A row loses digits to its own terms, and later rows can magnify that as much again.
    return Estimate(acceptances, 50 * rows * cancelled**2 * sys.float_info.epsilon)


def _volumes(boundary: Boundary, odds: float) -> tuple[list[float], float] | None:
    """Each V(k) times oddsᵏ, and the most that the terms of any exceed their sum by."""
    accept, reject, whole = boundary.accept, boundary.reject, boundary.whole
    volumes, cancelled, first = [1.0], 1.0, 0
    for count in range(1, len(accept)):
        earliest = reject[count] if reject[count] > 0 else 0.0
        while first < count and accept[first] <= earliest:
            first += 1
        if (run := count - first) > WIDEST:
            return None
        added = taken = 0.0
        for row in range(first, count):
            room = accept[row] - earliest
            if whole:
                ways = math.comb(int(room) + run - 1, run) * odds**run
            else:
                ways = (room * odds) ** run * _OVER_FACTORIAL[run]
            added, taken, run = taken + volumes[row] * ways, added, run - 1
        if not added > taken:
            return None
        volumes.append(added - taken)
        if added + taken > cancelled * (added - taken):
            cancelled = (added + taken) / (added - taken)
    return volumes, cancelled
