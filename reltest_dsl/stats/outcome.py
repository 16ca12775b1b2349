"""What a plan does at one true level: its verdict, exposure and failures."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from reltest_dsl.stats.boundary import Boundary, Stop
from reltest_dsl.stats.evaluate import closed_at, endings, require_undecided
from reltest_dsl.stats.narrow import Sums, totals
from reltest_dsl.stats.process import NOT_BEGUN, Floats, Process, State, far_above


@dataclass(frozen=True)
class Verdicts:
    """The chance of each."""

    acceptance: float
    rejection: float


@dataclass(frozen=True)
class Outcome(Verdicts):
    """Chances and expectations under the plan's own stop rule, of what is still to come."""

    exposure: float
    exposure_if_accepted: float
    exposure_if_rejected: float
    failures: float
    repairs: float
    """Failures after which the test goes on."""


def outcome(
    process: Process, boundary: Boundary, level: float, start: State = NOT_BEGUN
) -> Outcome:
    return outcomes(process, boundary, (level,), start)[0]


def outcomes(
    process: Process, boundary: Boundary, levels: Sequence[float], start: State = NOT_BEGUN
) -> list[Outcome]:
    """Several levels together cost less than each alone."""
    known = _known_outcomes(process, boundary, start)
    if new := [level for level in levels if level not in known]:
        for level, sums in zip(new, _sums(process, boundary, new, start), strict=True):
            known[level] = _from_sums(process, boundary, level, start, sums)
    return [known[level] for level in levels]


@lru_cache(maxsize=16)
def _known_outcomes(process: Process, boundary: Boundary, start: State) -> dict[float, Outcome]:
    require_undecided(process, boundary, start)
    return {}


def _sums(process: Process, boundary: Boundary, levels: list[float], start: State) -> list[Sums]:
    if boundary.is_simple:
        return [_simple_sums(process, boundary, level, start) for level in levels]
    narrow = totals(process, boundary, levels) if start == NOT_BEGUN else None
    return narrow or [_carried_sums(process, boundary, level, start) for level in levels]


def _from_sums(
    process: Process, boundary: Boundary, level: float, start: State, sums: Sums
) -> Outcome:
    """Wald's identity gives the expected exposure: expected failures over the level."""
    accepts, rejects, failures, spent_accepting = sums
    rejects = min(rejects, 1.0)
    accepts = min(accepts, 1.0) if rejects else 1.0
    length, repairs = boundary.length - start.exposure, failures - rejects
    if boundary.stop is Stop.LENGTH:
        return Outcome(accepts, rejects, length, length, length, length * level, length * level)
    if boundary.stop is Stop.COUNT:
        to_come = boundary.count - start.failures
        failures, repairs = float(to_come), to_come - 1.0
        late = process.fewer_than(to_come + 1, length + boundary.whole, level)
        spent_accepting = to_come / level * late
    if accepts:
        if_accepted = spent_accepting / accepts
    else:
        if_accepted = boundary.first(start.failures + 1).accept[start.failures] - start.exposure
    exposure = failures / level
    return Outcome(
        acceptance=accepts,
        rejection=rejects,
        exposure=exposure,
        exposure_if_accepted=if_accepted,
        exposure_if_rejected=max(exposure - spent_accepting, 0.0) / rejects if rejects else 0.0,
        failures=failures,
        repairs=repairs,
    )


def _simple_sums(process: Process, boundary: Boundary, level: float, start: State) -> Sums:
    count, length = boundary.count - start.failures, boundary.length - start.exposure
    accepts, rejects = (at(count, length, level) for at in (process.fewer_than, process.at_least))
    if_accepted = process.fewer_than(count - 1, length - boundary.whole, level) * length * level
    return Sums(accepts, rejects, if_accepted + count * rejects, accepts * length)


def _carried_sums(process: Process, boundary: Boundary, level: float, start: State) -> Sums:
    found = endings(process, boundary, level, start)
    rows = len(found.accepted)
    counts = np.arange(rows + 1.0) - start.failures
    reached = int(found.accepted.nonzero()[0].max(initial=0)) + 1
    further = np.subtract(closed_at(boundary, rows).accept[:reached], start.exposure)
    return Sums(
        float(found.accepted.sum()),
        float(found.rejected.sum()),
        float(found.accepted @ counts[:-1] + found.rejected @ counts),
        float(found.accepted[:reached] @ further),
    )


def exposure_by_count(process: Process, boundary: Boundary, level: float, counts: int) -> Floats:
    """The expected exposure spent with k failures, for k below `counts`, while it is not nil."""
    if boundary.stop is Stop.COUNT:
        return np.full(min(counts, boundary.count), 1 / level)
    if boundary.stop is Stop.LENGTH:
        mean = level * boundary.length
        reach = min(counts, int(far_above(mean)), 2 * boundary.count + 1000)
        leaves = np.array([process.at_least(k + 1, boundary.length, level) for k in range(reach)])
        return np.asarray(leaves / level)
    found = endings(process, boundary, level)
    ending_at = np.append(found.accepted, 0.0) + found.rejected
    spent: Floats = ending_at[::-1].cumsum()[::-1][1 : counts + 1] / level
    return spent
