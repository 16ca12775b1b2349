"""A boundary as it is met at readings: for each, the counts that accept and that reject."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from reltest_dsl.stats.boundary import NEVER, OPEN_ROWS, Boundary, Lines, Stop, from_rows
from reltest_dsl.stats.process import Floats
from reltest_dsl.stats.readings.laws import ReadLaw
from reltest_dsl.stats.readings.schedule import MAX_READINGS, Readings


class Undecided(Exception):
    """The last reading leaves these counts with no verdict. None are known if the rest of the plan
    was still to be designed."""

    def __init__(self, counts: range = range(0)) -> None:
        super().__init__(counts)
        self.counts = counts


class Row(NamedTuple):
    """None where the reading has no such verdict."""

    exposure: float
    accept_up_to: int | None
    reject_from: int | None


@dataclass(frozen=True)
class _OpenBoundary(Boundary):
    """Lines with no end, whose further rows fall on readings too."""

    law: ReadLaw | None = None

    def first(self, count: int) -> Boundary:
        assert self.law is not None and self.open_lines is not None
        return _closed(self.law, self.open_lines, self.accept[0], count)


@lru_cache(maxsize=8)
def _closed(law: ReadLaw, lines: Lines, floor: float, count: int) -> Boundary:
    return lines_on_readings(law, lines, floor, count=count)


def on_readings(law: ReadLaw, accept: Sequence[float], reject: Sequence[float]) -> Boundary:
    """Each acceptance put off to the next reading, and each rejection drawn back to the last.

    It takes the rows as written: a reading can find a count that a watched test would never reach.
    """
    readings = law.readings

    def at_next(exposure: float) -> float:
        number = readings.first_from(exposure)
        return readings.at(number) if number <= readings.count else math.inf

    def at_last(exposure: float) -> float:
        number = readings.last_by(exposure)
        return readings.at(number) if number else NEVER

    later, earlier = {at: at_next(at) for at in set(accept)}, {at: at_last(at) for at in {*reject}}
    rejects = [earlier[at] for at in reject]
    # Where both apply, rejection comes first.
    rows = next((k for k, at in enumerate(accept) if rejects[k] >= later[at]), len(accept))
    boundary = from_rows([later[at] for at in accept[:rows]], rejects[:rows], law.whole)
    if boundary.length < math.inf:
        return boundary
    lowest = boundary.accept.index(math.inf)
    rejecting = bisect_left(boundary.reject, readings.at(readings.count))
    if lowest < rejecting:
        raise Undecided(range(lowest, rejecting))
    return from_rows(boundary.accept[:lowest], boundary.reject[:lowest], law.whole)


def lines_on_readings(
    law: ReadLaw, lines: Lines, floor: float, length: float = math.inf, count: int | None = None
) -> Boundary:
    """Lines lifted to `floor` and cut at `length` and `count`. With no count they stay open."""
    accept, reject = lines.rows(range(count or _open_rows(law.readings, lines)), law.whole)
    rows = on_readings(law, [min(max(at, floor), length) for at in accept], reject)
    if count is None and rows.count == len(accept):
        return _OpenBoundary(rows.accept, rows.reject, law.whole, open_lines=lines, law=law)
    return rows


def _open_rows(readings: Readings, lines: Lines) -> int:
    """Past the last reading if there is one, and otherwise enough for the first few."""
    reach = readings.last or readings.exactly(3)
    return OPEN_ROWS + math.ceil(reach / lines.spacing + lines.width)


def simple_on_readings(law: ReadLaw, length: float, count: int) -> Boundary:
    return on_readings(law, [length] * count, [NEVER] * count)


def from_counts(
    law: ReadLaw, exposures: Floats, accept_up_to: Sequence[int], reject_from: Sequence[int]
) -> Boundary:
    """From a table whose last reading decides, with −1 for no acceptance. Counts that a later
    reading is sure to reject are rejected at once."""
    accepts = np.maximum.accumulate(accept_up_to)
    rejects = np.maximum(reject_from, np.append(0, accepts[:-1] + 1))
    last = int(np.argmax(rejects <= accepts + 1))
    rejects = np.minimum.accumulate(rejects[last::-1])[::-1]
    counts = np.arange(rejects[-1])
    exposures = np.append(NEVER, exposures)
    accept = exposures[accepts.searchsorted(counts) + 1]
    reject = exposures[rejects.searchsorted(counts, "right")]
    return from_rows(accept.tolist(), reject.tolist(), law.whole)


def row_at(boundary: Boundary, exposure: float) -> Row:
    """The verdicts that a reading allows, whether or not the test stops for them."""
    while boundary.open_lines and boundary.reject[-1] < exposure:
        more = boundary.first(2 * boundary.count)
        if more.count < 2 * boundary.count:
            return row_at(more, exposure)
        boundary = replace(boundary, accept=more.accept, reject=more.reject)
    accepted = bisect_right(boundary.accept, exposure)
    return Row(exposure, accepted - 1 if accepted else None, bisect_left(boundary.reject, exposure))


def rows_of(readings: Readings, boundary: Boundary) -> Iterator[Row]:
    """One for each reading. Of an open boundary, for those that its first rows cover. Single trials
    may be more than the limit, and then have none."""
    reach = max(boundary.reject[-1], boundary.accept[0]) if boundary.open_lines else boundary.length
    last = min(readings.first_from(reach), readings.count)
    if last > MAX_READINGS and boundary.open_lines is None:
        return
    for exposure in readings.between(1, min(last, MAX_READINGS)).tolist():
        runs_on = boundary.stop is Stop.LENGTH and exposure < boundary.length
        yield Row(exposure, None, None) if runs_on else row_at(boundary, exposure)
