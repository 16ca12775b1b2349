"""The totals of a narrow boundary at several levels at once.

On a narrow band the arithmetic of a stage costs less than a call into NumPy. So each stage is
written as a matrix on the undecided counts and the running totals, all of them at once, and then
takes one call. As in `evaluate`, only sums of positive terms occur.
"""

import math
from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np

from reltest_dsl.stats.boundary import Boundary, Stop
from reltest_dsl.stats.process import Floats, Process
from reltest_dsl.stats.stages import Stages, stages_of

WIDEST = 22
MOST_ROWS = 300


class Sums(NamedTuple):
    """Chances and expectations of a test that stops as the boundary is crossed."""

    acceptance: float
    rejection: float
    failures: float
    spent_accepting: float
    """The part of the expected exposure that comes from accepted tests."""


_TOTALS = len(Sums._fields)
_KEEP_THE_TOTALS = np.eye(WIDEST + _TOTALS, _TOTALS, -WIDEST)
_EXACTLY, _AT_MOST, _SPENT, _MORE, _COUNTED = 1, 3, 5, 6, 7
"""A stage's lists, by place. The others are zeros, for a stretch that begins early or ends late."""
_OF_TOTALS = np.array([_AT_MOST, _MORE, _COUNTED, _SPENT])
_FROM_ACCEPTED = np.array([1, 0, 0, 1])


def _shares_in_lists() -> Floats:
    """What the chance of so many failures adds to each list at each place."""
    failures, place = np.ogrid[: WIDEST + 1, :WIDEST]
    shares = np.zeros((WIDEST + 1, 9 + _TOTALS, WIDEST))
    shares[:, _EXACTLY] = failures == place
    shares[:, _AT_MOST] = shares[:, _SPENT] = failures <= place
    shares[:, _MORE] = failures > place
    shares[:, _COUNTED] = np.minimum(failures, place + 1)
    return shares


_LISTS = _shares_in_lists()


def totals(process: Process, boundary: Boundary, levels: Sequence[float]) -> list[Sums] | None:
    """For a test not yet begun, at each level. None if the boundary does not suit the method."""
    if boundary.count > MOST_ROWS or boundary.open_lines or boundary.stop is not Stop.FIRST:
        return None
    stages = stages_of(boundary, 0.0, math.inf)
    width = max((stages.rejecting - stages.lowest).tolist())
    if width > WIDEST:
        return None
    matrices = _matrices(stages, process.increments_at(stages.spans, levels, width))
    first = stages.rejecting.item(0) - 1
    ends = (reduce(np.ndarray.dot, each[1:], each[0, first]) for each in matrices)
    return [Sums(*state[width:].tolist()) for state in ends]


def _matrices(stages: Stages, chances: Floats) -> Floats:
    """By level and stage. Place i is the count at which i more failures do not yet reject, and the
    totals come last.

    Every column of a matrix is a stretch of the stage's lists, so all are copied out at once.
    """
    levels, count, width = chances[..., 1:].shape
    lists = chances @ _LISTS[: width + 1, : 9 + _TOTALS // width, :width].reshape(width + 1, -1)
    lists[..., _SPENT * width : (_SPENT + 1) * width] *= (stages.starts + stages.spans)[:, None]

    # The first `kept` places survive the stage, and then the rejecting count goes up.
    high, size = stages.rejecting, width + _TOTALS
    kept = (high - stages.surviving)[:, None]
    was_at = np.arange(size) - (np.concatenate((high[1:], high[-1:])) - high)[:, None]
    starts = (_EXACTLY * width - was_at) * ((was_at >= 0) & (was_at < kept))
    starts[:, width:] = width * _OF_TOTALS - kept * _FROM_ACCEPTED
    starts = starts + np.arange(0, lists.size, lists.shape[2]).reshape(levels, count, 1)

    # A stretch as one item is copied much faster than as so many floats.
    stretch = f"V{size * lists.itemsize}"
    stretches = np.ndarray(lists.size - size + 1, stretch, lists, strides=lists.itemsize)
    columns: Floats = stretches[starts].view(float).reshape(levels, count, size, size)
    columns[..., width:] = _KEEP_THE_TOTALS[-size:]
    return columns.swapaxes(2, 3)
