"""A test as a chain on (reading, failures), in the matrices that a search needs."""

from collections.abc import Iterable, Sequence
from functools import cached_property, lru_cache

import numpy as np

from reltest_dsl.stats.errors import TooLarge
from reltest_dsl.stats.process import Floats
from reltest_dsl.stats.readings import increments
from reltest_dsl.stats.readings.designs.horizon import Horizon, counts_that_matter
from reltest_dsl.stats.readings.target import ReadTarget
from reltest_dsl.stats.stages import Counts

MAX_CELLS = 20_000_000
"""Readings times the square of the counts that a design follows."""
SLACK = 1 + 1e-9
"""A search's own rounding. The exact evaluator has the last word."""
_CELLS_AT_ONCE = 50_000
_NEAR_THE_END = 16
_FOLLOWED_PER_COUNT, _FEWEST_FOLLOWED = 3, 100


def readings_to_follow(target: ReadTarget, last: int, floor: float) -> Sequence[int]:
    """Where scores of readings pass between two failures, a search begins on only some of them."""
    wanted = _FEWEST_FOLLOWED
    if last >= 2 * wanted:
        wanted = max(wanted, _FOLLOWED_PER_COUNT * counts_that_matter(target, last))
    if last < 2 * wanted:
        return range(1, last + 1)
    # Under tight limits the last early rejection comes just before the end, and much hangs on it.
    stride = last // wanted
    near_the_end = last - np.geomspace(1, 4 * stride, _NEAR_THE_END).astype(int)
    accepting = target.law.readings.first_from(floor)
    return up_to(last, [*range(last, 0, -stride), *near_the_end.tolist(), accepting])


def up_to(last: int, numbers: Iterable[int]) -> tuple[int, ...]:
    """Readings for a chain that ends with `last`."""
    return (*sorted({number for number in numbers if 0 < number < last}), last)


class Chain:
    """It follows the readings with these `numbers`, which count from 0 here. The first axis of each
    array is the level, good and then bad. Count `rows` stands for all higher ones, and rejects."""

    def __init__(self, target: ReadTarget, numbers: Sequence[int], rows: int, floor: float) -> None:
        if numbers[-1] * rows**2 > MAX_CELLS:
            raise TooLarge("readings times failures squared", MAX_CELLS)
        law, self.target, self.numbers = target.law, target, np.array(numbers)
        self.readings, self.rows = len(numbers), rows
        self.risks = np.array([target.good.risk, target.bad.risk])
        self.counts = np.arange(self.rows)
        self.first_accepting = int(self.numbers.searchsorted(law.readings.first_from(floor)))
        self.exposures = law.readings.between(0, numbers[-1])[self.numbers]
        self._starts = np.append(0.0, self.exposures[:-1])
        self.strides = np.diff(self.numbers, prepend=0)
        spans, running = self.exposures - self._starts, law.running(self.counts.astype(float))
        # A rejection comes at its own reading, which on average is half way through a stride.
        late = (spans - spans / self.strides) / 2
        self.costs = (spans - late)[:, None] * running
        """The exposure of each interval, by the count at its start."""
        self.late_costs = late[:, None] * running
        """And by the count at its end, unless that rejects."""
        self.skips = bool(late.any())

    @cached_property
    def steps(self) -> list[Floats]:
        """From the count before each interval to the count at its reading."""
        if self.target.law.steps_are_alike:
            _, firsts, alike = np.unique(self.strides, return_index=True, return_inverse=True)
            return list(map(self._steps(firsts).__getitem__, alike.tolist()))
        at_once = max(_CELLS_AT_ONCE // self.rows**2, 1)
        parts = (slice(at, at + at_once) for at in range(0, self.readings, at_once))
        return [step for part in parts for step in self._steps(part)]

    def _steps(self, part: slice | Counts) -> list[Floats]:
        found = further(self.target, self._starts[part], self.exposures[part], self.rows, self.rows)
        return list(increments.lumped(increments.shifted(found), self.rows))

    @cached_property
    def past_the_rows(self) -> Floats:
        """For each interval and count, the good level's chance of reaching count `rows`."""
        return np.array([step[0, :, -1] for step in self.steps])

    @cached_property
    def suspicion(self) -> Floats:
        """For each reading and count, the chance of the bad level from even odds. Where the count
        is not sufficient, it is that over all the ways to the count."""
        chances = np.zeros((self.readings + 1, 2, 1, self.rows + 1))
        chances[0, ..., 0] = 1.0
        for step, before, after in zip(self.steps, chances[..., :-1], chances[1:], strict=False):
            np.matmul(before, step, out=after)
        return suspicion_from(chances[1:, 0, 0, :-1], chances[1:, 1, 0, :-1])


def further(target: ReadTarget, starts: Floats, ends: Floats, rows: int, width: int) -> Floats:
    """By interval, level, count and further failures."""
    law, failures = target.law, np.arange(float(rows))
    levels = (target.good.level, target.bad.level)
    found = np.stack([law.increments(at, starts, ends, failures, width) for at in levels], axis=1)
    # Far smaller chances only slow the arithmetic down.
    return np.broadcast_to(found * (found > 1e-100), (len(found), 2, rows, width + 1))


def suspicion_from(good: Floats, bad: Floats) -> Floats:
    """From the chances of the counts at each reading. A count that neither level reaches is judged
    by the side on which it lies."""
    unreached, both = np.arange(good.shape[1]) > good.argmax(axis=1)[:, None], good + bad
    return np.where(both > 1e-90, bad / np.maximum(both, 1e-90), unreached)


chain_on = lru_cache(maxsize=2)(Chain)  # The kinds share one, and it can be large.


def chain_of(target: ReadTarget, horizon: Horizon, floor: float) -> Chain:
    return chain_on(
        target, readings_to_follow(target, horizon.readings, floor), horizon.rows, floor
    )
