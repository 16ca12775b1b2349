"""Local repair of a boundary for trials, where no prices hit both risks at once.

Each row can move a few trials. The effect of each single move is measured exactly; sums of
effects pick the promising combinations, and the exact evaluator judges those.
"""

from collections.abc import Callable
from dataclasses import replace
from itertools import accumulate

import numpy as np

from reltest_dsl.stats.boundary import Boundary, from_rows
from reltest_dsl.stats.process import Floats
from reltest_dsl.stats.target import Score, Target

Move = tuple[int, int, float]
"""A column (0 accepts, 1 rejects), a row and its new exposure."""

_BEAM = 3000
_VERIFIED = 25
_ROUNDS = 4
_CELL = 0.004  # In a wide search, risks this close, as shares of their limits, count as one.


def polish(
    target: Target,
    start: Boundary,
    prices: Floats,
    bounds: tuple[float, float],
    most_rows: int,
    score: Callable[[Boundary], Score],
    wide: bool,
) -> None:
    """Offer `score` ever better neighbours of `start`, with acceptances kept within `bounds`.

    A `wide` search gives up the finest differences to look at more varied tables.
    """

    def rank(found: Score) -> tuple[float, float]:
        return 0.0 if found.keeps_both else max(target.excesses(found)), found.mean

    current = score(start)
    for _ in range(_ROUNDS):
        table = current.boundary
        if table.count < most_rows:
            table = with_spare_row(table)
        groups = _moves(table, bounds)
        base = _figures(current)
        effects = [
            np.array([_figures(score(_moved(table, [move]))) - base for move in group])
            for group in groups
        ]
        limits = np.array([target.good.risk, target.bad.risk])
        picks = _combinations(effects, base, prices, limits, wide)
        tried = [
            score(_moved(table, [g[i] for g, i in zip(groups, pick, strict=True)]))
            for pick in picks
        ]
        best = min([current, *tried], key=rank)
        if best is current:
            return
        current = best


def with_spare_row(boundary: Boundary) -> Boundary:
    """The same rule, with the count that always rejects written as an early rejection."""
    end = (boundary.length,)
    return replace(boundary, accept=boundary.accept + end, reject=boundary.reject + end)


def _figures(score: Score) -> Floats:
    return np.array([score.mean, score.producer, score.consumer])


def _moves(boundary: Boundary, bounds: tuple[float, float]) -> list[list[Move]]:
    """For each cell of the table, its present value and its neighbours."""
    reach = (0, -1, 1, -2, 2, -3, 3) if boundary.count <= 12 else (0, -1, 1)
    low, high = bounds
    groups = [
        [(0, row, at + step) for step in reach if low <= at + step <= high]
        for row, at in enumerate(boundary.accept)
    ]
    for row, at in enumerate(boundary.reject[1:], start=1):
        now = max(at, row - 1)
        groups.append([(1, row, now + step) for step in reach if now + step >= row - 1])
    return groups


def _moved(boundary: Boundary, moves: list[Move]) -> Boundary:
    columns = [list(boundary.accept), list(boundary.reject)]
    for column, row, value in moves:
        columns[column][row] = value
    accept = list(accumulate(reversed(columns[0]), min))[::-1]
    return from_rows(accept, list(accumulate(columns[1], max)), boundary.whole)


def _combinations(
    effects: list[Floats], base: Floats, prices: Floats, limits: Floats, wide: bool
) -> list[list[int]]:
    """A beam search by priced cost; of what it keeps, the shortest that seem to keep the risks."""
    weights = np.array([1.0, *prices])
    totals, choices = base[None, :], []
    for effect in effects:
        # With each move's sums together, they come in runs that are sorted already.
        sums = (effect[:, None, :] + totals).reshape(-1, 3)
        # Moves that change nothing would crowd out the real candidates.
        kept = np.unique(sums @ weights, return_index=True)[1]
        if wide:
            cells = np.floor(sums[kept, 1:] / (limits * _CELL)) @ np.array([1e7, 1.0])
            kept = kept[np.sort(np.unique(cells, return_index=True)[1])]
        choices.append((kept[:_BEAM], len(totals)))
        totals = sums.take(kept[:_BEAM], axis=0)
    miss = np.maximum((totals[:, 1:] / limits).max(axis=1), 1.0)
    places, picks = np.lexsort((totals[:, 0], miss))[:_VERIFIED], []
    for kept, parents in reversed(choices):
        moves, places = np.divmod(kept[places], parents)
        picks.append(moves)
    best: list[list[int]] = np.column_stack(picks[::-1]).tolist()
    return best
