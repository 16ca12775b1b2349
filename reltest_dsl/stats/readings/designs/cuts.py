"""The best place to cut straight lines, for many pairs of intercepts at once.

A cut changes nothing before it, and counts only rise, so one pass over uncut lines gives the
figures of every cut. Their risks are exact on a chain of the readings at which a verdict changes.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reltest_dsl.stats.designs.request import DesignRequest
from reltest_dsl.stats.process import Floats
from reltest_dsl.stats.readings.designs.chain import (
    SLACK,
    Chain,
    chain_on,
    readings_to_follow,
    up_to,
)
from reltest_dsl.stats.readings.designs.horizon import Horizon, last_readings
from reltest_dsl.stats.readings.proof import least_reading
from reltest_dsl.stats.readings.target import ReadTarget
from reltest_dsl.stats.stages import Counts

Flags = NDArray[np.bool_]

_MOST_ENDS = 200
_ON_THE_LINE = 1e-11  # In failures.
_CELLS_AT_ONCE, _MOST_STEPS = 8_000, 64


class Cut(NamedTuple):
    """In the order of merit: first how far it is from keeping the risks."""

    miss: float
    mean: float
    reading: int
    rejecting: int
    accept: float
    reject: float


class Cuts:
    """Those within the horizon and the request's limits, of lines that are `spacing` apart from one
    count to the next. Intercepts are in the form in which they are written."""

    def __init__(
        self, target: ReadTarget, request: DesignRequest, horizon: Horizon, spacing: float
    ) -> None:
        self._target, self._request, self._horizon = target, request, horizon
        written, readings = request.written, target.law.readings
        self.per_failure = 1.0 if written.in_failures else spacing
        self.in_failures = readings.between(1, horizon.readings) / spacing
        """The exposure at each reading."""
        self._up_to = np.tri(horizon.rows).T.copy()
        """Multiplying by this sums up to each count, and sooner than `cumsum` does."""
        self._last_by_count = last_readings(readings, request, horizon)
        if written.count:
            self._last_by_count[:-1] = [0] * (horizon.rows - 1)
        first = 1 if written.any else least_reading(target.law, target.good, target.bad) or 1
        self._accepting = readings.first_from(request.floor)
        self._first = horizon.readings if written.length else max(first, self._accepting)

    def shortest(self, accepts: list[float], rejects: list[float], near: Cut | None) -> list[Cut]:
        """Over all pairs, the best for each of some last readings, which are denser `near` one."""
        accepts, accept_from = _distinct(accepts, self._accept_from(accepts))
        rejects, reject_by = _distinct(rejects, self._reject_by(rejects))
        last = self._horizon.readings
        numbers = readings_to_follow(self._target, last, self._request.floor)
        if len(numbers) < last:
            ends = [*numbers, *self._last_by_count]
            ends += range(last, self._first - 1, -1 - (last - self._first) // _MOST_ENDS)
            steps = 2 ** np.arange((last // len(numbers)).bit_length())
            ends += (near.reading + np.r_[0, steps, -steps]).tolist() if near else []
            numbers = up_to(last, [*ends, *np.append(accept_from, reject_by).tolist()])
        return self._best(numbers, (accepts, rejects), (accept_from, reject_by), by_count=False)

    def fewest(self, accept: float, reject: float) -> list[Cut]:
        """For every last reading, the best with the least count."""
        verdicts = self._accept_from([accept]), self._reject_by([reject])
        numbers = range(1, self._horizon.readings + 1)
        return self._best(numbers, ([accept], [reject]), verdicts, by_count=True)

    def _accept_from(self, intercepts: list[float]) -> Counts:
        """The first reading that accepts each count."""
        line = np.arange(self._horizon.rows) + np.array(intercepts)[:, None] / self.per_failure
        met: Counts = self.in_failures.searchsorted(line - _ON_THE_LINE) + 1
        return np.maximum(met, self._accepting)

    def _reject_by(self, intercepts: list[float]) -> Counts:
        """The last reading that rejects each count."""
        line = np.arange(self._horizon.rows) - np.array(intercepts)[:, None] / self.per_failure
        return np.asarray(self.in_failures.searchsorted(line + _ON_THE_LINE, "right"))

    def _best(
        self,
        numbers: Sequence[int],
        intercepts: tuple[list[float], list[float]],
        verdicts: tuple[Counts, Counts],
        by_count: bool,
    ) -> list[Cut]:
        chain = chain_on(self._target, numbers, self._horizon.rows, self._request.floor)
        (accepts, rejects), limits = intercepts, SLACK * chain.risks
        too_late = np.where(chain.numbers[:, None, None] > self._last_by_count, np.inf, 0.0)
        found: list[Cut] = []
        for part, accepted, means in self._pass(chain, *verdicts):
            misses = np.maximum(1 - accepted[:, 0] - limits[0], accepted[:, 1] - limits[1])
            misses = np.maximum(misses, too_late[part])
            is_least = misses == misses.min(axis=(1, 2), keepdims=True)
            merits = np.where(is_least, chain.counts if by_count else means, np.inf)
            pairs, rows = np.divmod(merits.reshape(len(merits), -1).argmin(axis=1), chain.rows)
            best, (up, down) = (np.arange(len(rows)), pairs, rows), np.divmod(pairs, len(rejects))
            columns = [misses[best], means[best], chain.numbers[part], rows + 1]
            columns += [np.take(accepts, up), np.take(rejects, down)]
            found += map(Cut, *(column.tolist() for column in columns))
        return [cut for cut in found if cut.miss < np.inf]

    def _pass(
        self, chain: Chain, accept_from: Counts, reject_by: Counts
    ) -> Iterator[tuple[slice, Floats, Floats]]:
        """For some last readings, each pair and each highest count that accepts: the chance of
        acceptance at each level, and the mean expected exposure."""
        pairs, numbers = len(accept_from) * len(reject_by), chain.numbers
        stays = numbers[:, None, None, None] > reject_by
        waits = numbers[:, None, None, None] < accept_from[:, None]
        # Only the counts from `lows` up to `highs` can be running in a step.
        lows = np.append(0, (~waits.any(axis=(1, 2))).sum(axis=1)).tolist()
        highs = stays.any(axis=(1, 2)).sum(axis=1).tolist()
        running, accepted = np.zeros((2, 2, pairs, chain.rows))
        running[..., 0], spent = 1.0, np.zeros((pairs, chain.rows))
        first = int(numbers.searchsorted(self._first))
        for part in _parts(
            first, chain.readings, min(max(_CELLS_AT_ONCE // spent.size, 1), _MOST_STEPS)
        ):
            self._request.stop()
            band = slice(lows[part.start], max(highs[part.stop - 1], lows[part.start]))
            steps = [step[:, band, band] for step in chain.steps[part]]
            passing, states = _carried(
                running[..., band], steps, stays[part, ..., band], waits[part, ..., band]
            )
            running[..., band] = states[-1]
            costs = (states[:-1, 0] + states[:-1, 1]) * (chain.costs[part, None, band] / 2)
            if chain.skips:
                kept = (passing + states[1:]).sum(axis=1)
                costs += kept * (chain.late_costs[part, None, band] / 2)
            if part.start < first:
                accepted[..., band] += passing.sum(axis=0)
                spent[..., band] += costs.sum(axis=0)
                continue
            accepted_by, spent_by = _totals(accepted, passing, band), _totals(spent, costs, band)
            accepted_by[..., band] += states[1:]
            yield part, accepted_by @ self._up_to, spent_by @ self._up_to


def _parts(first: int, end: int, size: int) -> Iterator[slice]:
    for low, high in ((0, first), (first, end)):
        yield from (slice(at, min(at + size, high)) for at in range(low, high, size))


def _carried(
    running: Floats, steps: list[Floats], stays: Flags, waits: Flags
) -> tuple[Floats, Floats]:
    """The chances of the counts that each step accepts, and of those that run before and after."""
    shape = (len(steps), 1, *running.shape[1:])
    goes_on = (stays & waits).reshape(shape).astype(float)
    states, arrived = np.empty((2, len(steps) + 1, *running.shape))
    states[0] = running
    for step, share, before, after, at in zip(
        steps, goes_on, states, states[1:], arrived, strict=False
    ):
        np.multiply(np.matmul(before, step, at), share, after)
    arrived = arrived[:-1]
    arrived *= (stays & ~waits).reshape(shape)
    return arrived, states


def _totals(total: Floats, gains: Floats, band: slice) -> Floats:
    """Adds the gains of some steps to a total, and gives it after each."""
    after = total[None].repeat(len(gains), axis=0)
    after[..., band] += (np.tri(len(gains)) @ gains.reshape(len(gains), -1)).reshape(gains.shape)
    total[:] = after[-1]
    return after


def _distinct(intercepts: list[float], readings: Counts) -> tuple[list[float], Counts]:
    """Of rising intercepts that give each verdict at the same readings, the first."""
    (kept,) = np.append(True, (readings[1:] != readings[:-1]).any(axis=1)).nonzero()
    return [intercepts[at] for at in kept], readings[kept]
