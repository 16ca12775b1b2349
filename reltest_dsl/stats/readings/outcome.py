"""What a plan does at one true level when it is judged only at readings.

The evaluator crosses in one stage all the readings that share a row of the table. Within a stage
counts only rise, so the chances at each of its readings follow from those at its start.
"""

from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from reltest_dsl.stats import outcome as watched
from reltest_dsl.stats.boundary import Boundary, Stop
from reltest_dsl.stats.evaluate import Endings, Snapshot, endings
from reltest_dsl.stats.outcome import Outcome, Verdicts
from reltest_dsl.stats.process import NOT_BEGUN, Floats, State
from reltest_dsl.stats.readings.laws import Law, Lot, ReadLaw, Repaired

_NEGLIGIBLE = 1e-15
_CELLS_AT_ONCE = 2_000_000


class Intervals(NamedTuple):
    """For each interval between two readings that the test may still begin."""

    starts: Floats
    ends: Floats
    begun: Floats
    """The chance that it is begun."""
    failures: Floats
    """Those to expect by its start, if it is."""
    held_up: Floats
    """The chance that it finds a unit to repair, and that the test goes on."""

    @property
    def last(self) -> Floats:
        """The chance that the test ends with it."""
        return np.asarray(np.maximum(self.begun - np.append(self.begun[1:], 0.0), 0.0))


def outcome_under(law: Law, boundary: Boundary, level: float, start: State = NOT_BEGUN) -> Outcome:
    """What is still to come from `start`. That is a reading of units, or any trial at which the
    failures so far do not already reject at the next judgement."""
    if isinstance(law, ReadLaw):
        return _outcome(law, boundary, level, start)
    return watched.outcome(law, boundary, level, start)


@lru_cache(maxsize=1024)  # The search for a fix meets the same plans under other limits.
def verdicts_under(law: ReadLaw, boundary: Boundary, level: float, start: State) -> Verdicts:
    """On many readings they cost far less than the whole outcome."""
    found = _evaluated(law, boundary, level, start)[0]
    rejects = min(float(found.rejected.sum()), 1.0)
    return Verdicts(min(float(found.accepted.sum()), 1.0) if rejects else 1.0, rejects)


@lru_cache(maxsize=32)
def _outcome(law: ReadLaw, boundary: Boundary, level: float, start: State) -> Outcome:
    """Exposure counts every interval begun, for the units then running. Given a verdict it is
    nominal. `repairs` are the readings that hold the test up."""
    found = _evaluated(law, boundary, level, start)[0]
    verdicts = verdicts_under(law, boundary, level, start)
    accepts, rejects = verdicts.acceptance, verdicts.rejection
    further = np.subtract(boundary.first(len(found.accepted)).accept, start.exposure)
    spent_accepting = float(found.accepted @ further)
    if isinstance(law, Lot) and law.readings.every == 1 and boundary.stop is Stop.FIRST:
        nominal = exposure = _items_drawn(law, boundary, level, start)
        failures, repairs = _failures_at_the_end(found) - start.failures, 0.0
    else:
        starts, ends, begun, so_far, held_up = intervals(law, boundary, level, start)
        nominal, exposure = (
            float(begun @ ((ends - starts) * by)) for by in (1, law.running(so_far))
        )
        failures = float(begun @ law.mean_increment(level, starts, ends, so_far))
        repairs = float(held_up.sum())
    return Outcome(
        acceptance=accepts,
        rejection=rejects,
        exposure=exposure,
        exposure_if_accepted=spent_accepting / accepts if accepts else further[start.failures],
        exposure_if_rejected=max(nominal - spent_accepting, 0.0) / rejects if rejects else 0.0,
        failures=failures,
        repairs=repairs,
    )


def _items_drawn(lot: Lot, boundary: Boundary, level: float, start: State) -> float:
    """Wald's identity for items drawn one by one, however many: with one more bad item in the lot,
    the failures to expect over their share of what is left."""
    size, bad = lot.size + 1, lot.bad_items(level) + 1
    found = endings(replace(lot, size=size), boundary, bad / size, start)
    share = max(bad - start.failures, 1) / (size - start.exposure)
    return (_failures_at_the_end(found) - start.failures) / share


def _failures_at_the_end(found: Endings) -> float:
    counts = np.arange(len(found.rejected))
    return float(found.accepted @ counts[:-1] + found.rejected @ counts)


@lru_cache(maxsize=4)
def _evaluated(
    law: ReadLaw, boundary: Boundary, level: float, start: State
) -> tuple[Endings, list[Snapshot]]:
    law.require_known(start.exposure)
    stages: list[Snapshot] = []
    return endings(law, boundary, level, start, snapshots=stages), stages


@lru_cache(maxsize=16)
def intervals(
    law: ReadLaw, boundary: Boundary, level: float, start: State = NOT_BEGUN
) -> Intervals:
    if boundary.stop is Stop.LENGTH:
        return _to_the_end(law, boundary.length, level, start)
    found, stages = _evaluated(law, boundary, level, start)
    following: list[Snapshot | None] = [*stages[1:], None]
    length = boundary.first(len(found.accepted)).length
    parts = [
        _within_stage(law, level, stage, after, length)
        for stage, after in zip(stages, following, strict=True)
        if stage.chances.sum() > _NEGLIGIBLE and (after or not boundary.open_lines)
    ]
    return Intervals(*map(np.concatenate, zip(*parts, strict=True)))


def _within_stage(
    law: ReadLaw, level: float, stage: Snapshot, after: Snapshot | None, length: float
) -> Intervals:
    width = stage.rejecting - stage.lowest
    ends = (stage.exposure, after.exposure if after else length)
    marks = _marks(law, *ends)
    running = np.zeros((len(marks) - 1, width))
    running[0, : len(stage.chances)] = stage.chances
    at_once = max(_CELLS_AT_ONCE // (len(stage.chances) * width), 1)
    for first in range(1, len(running), at_once):
        part = slice(first, min(first + at_once, len(running)))
        spread = law.spread(level, stage.exposure, marks[part], stage.lowest, stage.chances, width)
        running[part] = spread[:, :width]
    begun = running.sum(axis=1)
    failures = stage.lowest + running @ np.arange(width) / np.maximum(begun, 1e-300)
    going_on = np.append(begun[1:], after.chances.sum() if after else 0.0)
    # With no new failure the test goes on, unless the stage's last reading accepts the count.
    kept = np.append(begun[:-1], running[-1, after.lowest - stage.lowest :].sum() if after else 0.0)
    held_up = (going_on - kept * _nothing_fails(law, level, marks)) * isinstance(law, Repaired)
    return Intervals(marks[:-1], marks[1:], begun, failures, np.maximum(held_up, 0.0))


def _to_the_end(law: ReadLaw, length: float, level: float, start: State) -> Intervals:
    marks = _marks(law, start.exposure, length)
    starts, ends = marks[:-1], marks[1:]
    failures = law.mean_failures(level, marks, start.failures)[:-1]
    held_up = np.append(1 - _nothing_fails(law, level, marks)[:-1], 0.0)
    return Intervals(starts, ends, np.ones(len(starts)), np.array(failures, float), held_up)


def _marks(law: ReadLaw, since: float, until: float) -> Floats:
    """The start, which on trials may lie within a batch, and the readings after it."""
    marks = law.readings.between(*map(law.readings.last_by, (since, until)))
    marks[0] = since
    return marks


def _nothing_fails(law: ReadLaw, level: float, marks: Floats) -> Floats:
    """The chance that an interval leaves nothing to repair."""
    if not isinstance(law, Repaired):
        return np.ones(len(marks) - 1)
    return np.exp(-law.units * law.hazards(level, marks[:-1], marks[1:]))
