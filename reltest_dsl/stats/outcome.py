"""What a plan does at one true level: its verdict, exposure and failures."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from reltest_dsl.stats.boundary import Boundary, Stop
from reltest_dsl.stats.evaluate import endings, process_of
from reltest_dsl.stats.process import Floats


@dataclass(frozen=True)
class Outcome:
    """Chances and expectations under the plan's own stop rule."""

    acceptance: float
    rejection: float
    exposure: float
    exposure_if_accepted: float
    exposure_if_rejected: float
    failures: float
    repairs: float
    """Failures after which the test goes on."""


@lru_cache(maxsize=32)
def outcome(boundary: Boundary, level: float) -> Outcome:
    """Wald's identity gives the expected exposure: expected failures over the level."""
    found = endings(boundary, level)
    accepts, rejects = min(float(found.accepted.sum()), 1.0), min(float(found.rejected.sum()), 1.0)
    rows = len(found.accepted)
    if boundary.stop is Stop.LENGTH:
        length, failures = boundary.length, boundary.length * level
        return Outcome(accepts, rejects, length, length, length, failures, failures)
    if boundary.stop is Stop.COUNT:
        failures, repairs = float(rows), rows - 1.0
        late = process_of(boundary).fewer_than(rows + 1, boundary.length + boundary.whole, level)
        spent_accepting = rows / level * late
    else:
        counts = np.arange(rows + 1.0)
        failures = float(found.accepted @ counts[:-1] + found.rejected @ counts)
        repairs = failures - rejects
        spent_accepting = float(found.accepted @ boundary.first(rows).accept)
    exposure = failures / level
    return Outcome(
        acceptance=accepts,
        rejection=rejects,
        exposure=exposure,
        exposure_if_accepted=spent_accepting / accepts if accepts else boundary.accept[0],
        exposure_if_rejected=max(exposure - spent_accepting, 0.0) / rejects if rejects else 0.0,
        failures=failures,
        repairs=repairs,
    )


def exposure_by_count(boundary: Boundary, level: float, counts: int) -> Floats:
    """The expected exposure spent with k failures, for k below `counts`, while it is not nil."""
    if boundary.stop is Stop.COUNT:
        return np.full(min(counts, boundary.count), 1 / level)
    if boundary.stop is Stop.LENGTH:
        process = process_of(boundary)
        mean = level * boundary.length
        reach = min(counts, int(mean + 10 * mean**0.5 + 30), 2 * boundary.count + 1000)
        leaves = np.array([process.at_least(k + 1, boundary.length, level) for k in range(reach)])
        return np.asarray(leaves / level)
    found = endings(boundary, level)
    ending_at = np.append(found.accepted, 0.0) + found.rejected
    spent: Floats = ending_at[::-1].cumsum()[::-1][1 : counts + 1] / level
    return spent
