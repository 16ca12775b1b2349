"""The best real table within one horizon, from the prices that its dual gives."""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np

from reltest_dsl.stats.boundary import Boundary
from reltest_dsl.stats.process import Floats
from reltest_dsl.stats.readings.designs.beam import Beam
from reltest_dsl.stats.readings.designs.chain import Chain, chain_of, up_to
from reltest_dsl.stats.readings.designs.horizon import Horizon
from reltest_dsl.stats.readings.designs.induction import Dual, balanced, best_prices
from reltest_dsl.stats.readings.schedule import Readings
from reltest_dsl.stats.readings.tables import from_counts
from reltest_dsl.stats.readings.target import ReadTarget
from reltest_dsl.stats.target import Score

_SHIFTS = (0.03, 0.12, 0.4, 1.2, 4.0)
"""Of the prices, in logarithms."""
_FINE_SHIFTS = (0.01, 0.1)
_FINE_FROM = 20_000  # States. So many make the priced rules nearly right.
_FINEST_SHIFTS = (0.005, 0.02)
_CLOSER_SHIFTS = (0.01, 0.05, 0.2, 0.6, 2.0)
_RETRIED_FROM, _WORTH_A_RETRY = 12, 1.02  # Readings, and times the dual value.
_BALANCED_FROM = 60  # Readings.
_GOOD_ENOUGH, _FAR_OUT = 1.001, 1.005  # Times the dual value.
_FINER, _EITHER_SIDE = 3, 2


@lru_cache(maxsize=256)  # Other limits often leave the same horizons.
def better_table(
    target: ReadTarget,
    horizon: Horizon,
    floor: float,
    dual: Dual,
    to_beat: float,
    any_will_do: bool,
    stop: Callable[[], None],
) -> Score | None:
    """If the chain passes over readings, the search goes on among those near the table's own, and
    then among all, unless the table is by then as good as any can be."""

    best: Score | None = None

    def search(
        chain: Chain, prices: Floats, shifts: tuple[float, ...] = (), wide: bool = False
    ) -> None:
        nonlocal best, to_beat
        if best and any_will_do:
            return
        beam = Beam(chain, prices, shifts or _shifts_on(chain), wide)
        for table in beam.search(to_beat, stop, any_will_do):
            score = target.score(from_counts(target.law, chain.exposures, *table))
            if score.keeps_both and score.mean < to_beat:
                best, to_beat = score, score.mean
                return

    first, prices = chain_of(target, horizon, floor), np.array(dual.prices)
    search(first, prices)
    if first.readings >= _BALANCED_FROM and not target.law.count_is_sufficient:
        # The top of this dual can miss the risks by much.
        search(first, prices := balanced(first, prices, 0.05))
    if any_will_do:
        return best
    if first.readings >= _RETRIED_FROM and to_beat > _WORTH_A_RETRY * dual.value:
        # Under tight limits the rules at the first shifts can all miss a risk.
        search(first, prices, _CLOSER_SHIFTS, wide=True)
    if not first.skips:
        return best
    stride = int(first.strides.max())
    while best and stride > 1:
        stride = math.ceil(stride / _FINER)
        numbers = up_to(horizon.readings, _around(target.law.readings, best.boundary, stride))
        near = Chain(target, numbers, horizon.rows, floor)
        search(near, prices := balanced(near, prices, 0.015), _FINEST_SHIFTS)
    if to_beat > _GOOD_ENOUGH * dual.value:
        every = Chain(target, range(1, horizon.readings + 1), horizon.rows, floor)
        if to_beat > _FAR_OUT * dual.value:
            prices = np.array(best_prices(every, stop).prices)
        search(every, prices)
    return best


def _shifts_on(chain: Chain) -> tuple[float, ...]:
    return _SHIFTS if chain.readings * chain.rows < _FINE_FROM else _FINE_SHIFTS


def _around(readings: Readings, boundary: Boundary, stride: int) -> list[int]:
    """The readings at which a table changes, and some either side of each."""
    changes = filter(None, map(readings.last_by, {*boundary.accept, *boundary.reject}))
    return [at + step * stride for at in changes for step in range(-_EITHER_SIDE, _EITHER_SIDE + 1)]
