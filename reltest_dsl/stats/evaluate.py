"""Aroian's direct method: carry the distribution of the failure count across a boundary.

Between two neighbouring boundary exposures the band of undecided counts is fixed, so one
convolution crosses the stage, however many hours or trials it spans (Font et al. §4.1, §5.1).
Only sums of positive terms occur, so small risks keep their relative accuracy.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from reltest_dsl.stats.boundary import Boundary
from reltest_dsl.stats.process import BINOMIAL, POISSON, Floats, Process

UNDECIDED = 1e-12
"""An open plan is followed until this share of its rarer verdict is still undecided."""
_STAGES_AT_ONCE = 256
_NEGLIGIBLE = 1e-40


@dataclass(frozen=True)
class Endings:
    """The chance of each way of ending, indexed by the failures at that point."""

    accepted: Floats
    rejected: Floats


@dataclass(frozen=True)
class Snapshot:
    """The chances of the undecided counts, from `lowest` up, as a stage begins."""

    exposure: float
    lowest: int
    chances: Floats


def process_of(boundary: Boundary) -> Process:
    return BINOMIAL if boundary.whole else POISSON


def endings(boundary: Boundary, level: float, until: float = math.inf) -> Endings:
    """How a test ends by exposure `until`, if it stops when the boundary is crossed."""
    if boundary.open_lines is None:
        return carry(boundary, level, until)
    rows = 64 + math.ceil(2 * boundary.open_lines.width**2)
    while True:
        closed = boundary.first(rows)
        found = carry(closed, level, until, follow_to=UNDECIDED)
        cut_short = found.rejected[-1] if closed.count == rows else 0.0
        if cut_short <= _remainder(found, UNDECIDED):
            return found
        rows *= 4


def carry(
    boundary: Boundary,
    level: float,
    until: float = math.inf,
    follow_to: float = 0.0,
    snapshots: list[Snapshot] | None = None,
) -> Endings:
    """One pass over a closed boundary, noting each stage in `snapshots` if given."""
    process = process_of(boundary)
    times, lengths, stages = _stages(boundary, until)
    found = Endings(np.zeros(boundary.count), np.zeros(boundary.count + 1))
    band = np.ones(1)
    for start in range(0, len(stages), _STAGES_AT_ONCE):
        batch = stages[start : start + _STAGES_AT_ONCE]
        spans = lengths[start : start + _STAGES_AT_ONCE]
        # More failures than this in one stage have a chance below 1e-40.
        mean = float(spans.max()) * level
        width = min(max(high - low for low, _, high in batch), int(mean + 14 * mean**0.5 + 40))
        kernels = process.increments(spans, level, width)
        spills = []
        for index, (low, settled, high) in enumerate(batch):
            if snapshots is not None:
                snapshots.append(Snapshot(times[start + index], low, band))
            spread = np.convolve(band, kernels[index]) if len(band) else band
            spills.append(spread[high - low :])
            passing = spread[: settled - low]
            found.accepted[low : low + len(passing)] = passing
            band = spread[settled - low : high - low]
        counts = np.repeat([high for _, _, high in batch], [len(spill) for spill in spills])
        found.rejected[:] += np.bincount(counts, np.concatenate(spills), boundary.count + 1)
        if follow_to and band.sum() <= _remainder(found, follow_to):
            break
    return found


def _remainder(found: Endings, share: float) -> float:
    return max(share * float(min(found.accepted.sum(), found.rejected.sum())), _NEGLIGIBLE)


@lru_cache(maxsize=2)
def _stages(
    boundary: Boundary, until: float
) -> tuple[list[float], Floats, list[tuple[int, int, int]]]:
    """Each stage's start and length, and its lowest, first surviving and rejecting counts."""
    ends = sorted({*boundary.accept, *(at for at in boundary.reject if at > 0)})
    if until < ends[-1]:
        ends = [*(end for end in ends if end < until), until]
    starts = [0.0, *ends[:-1]]
    times, accept = np.array(ends), np.array(boundary.accept)
    stages = zip(
        accept.searchsorted(times, "left").tolist(),
        accept.searchsorted(times, "right").tolist(),
        np.array(boundary.reject).searchsorted(times, "left").tolist(),
        strict=True,
    )
    return starts, times - starts, list(stages)
