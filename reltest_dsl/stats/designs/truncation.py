"""Where to cut given lines: the least count, then the least length, that keeps both risks."""

from bisect import bisect_left
from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache

import numpy as np

from reltest_dsl.stats.boundary import Boundary, Lines, from_lines
from reltest_dsl.stats.designs.request import DesignRequest
from reltest_dsl.stats.evaluate import Snapshot, endings
from reltest_dsl.stats.process import Process
from reltest_dsl.stats.rounding import LENGTH_DIGITS, Grid, grids
from reltest_dsl.stats.search import least
from reltest_dsl.stats.target import Target

_SEARCH_DIGITS = 7
_SLACK = 1e-13  # The shortcut's own rounding; the exact evaluator has the last word.


class _Cuts:
    """The chance of acceptance for any cut, from one pass over the uncut lines.

    A cut changes nothing before it, and counts only rise, so the pass already holds the answer.
    """

    def __init__(self, process: Process, uncut: Boundary, level: float) -> None:
        self._process, self._uncut, self._level = process, uncut, level
        self._snapshots: list[Snapshot] = []
        accepted = endings(process, uncut, level, snapshots=self._snapshots).accepted
        self._accepted_below = np.concatenate(([0.0], accepted.cumsum()))
        self._starts = [snapshot.exposure for snapshot in self._snapshots]

    def acceptance(self, length: float, count: int) -> float:
        length = min(length, self._uncut.length)
        stage = self._snapshots[bisect_left(self._starts, length) - 1]
        room = min(count, bisect_left(self._uncut.reject, length)) - stage.lowest
        chance = float(self._accepted_below[min(count, stage.lowest)])
        if room <= 0:
            return chance
        span = np.array([length - stage.exposure])
        at_most = self._process.increments(span, self._level, room)[0, :room].cumsum()
        band = stage.chances[:room]
        return chance + float(band @ at_most[::-1][: len(band)])


def truncate(target: Target, lines: Lines, request: DesignRequest, most: int) -> tuple[float, int]:
    """Try counts up to `most`. If none keeps both risks, take the least larger excess."""
    lengths, count = _best_cut(
        target, lines, DesignRequest(request.written, request.floor, stop=request.stop), most
    )
    if len(lengths) > 1 and request.allows(lengths[-1], count):
        return next(length for length in lengths if request.allows(length, count)), count
    return lengths[0], count


@lru_cache(maxsize=256)  # The search for a fix asks again under other caps.
def _best_cut(
    target: Target, lines: Lines, request: DesignRequest, most: int
) -> tuple[list[float], int]:
    """The count, and the length with ever more digits."""
    whole, written = target.process.whole, request.written
    uncut = from_lines(lines, whole, request.floor, count=most)
    # A test house that rounds computed lines may miss a point that lies exactly on one, so each
    # risk must hold with such points read the worse way (IEC 1123 annex A has one).
    apart = 1 + Fraction(whole and written.slope is None, 10**9)
    worse = (
        replace(lines, accept=lines.accept * apart),
        replace(lines, reject=lines.reject * apart),
    )
    good, bad = (
        _Cuts(target.process, from_lines(each, whole, request.floor, count=most), point.level)
        for each, point in zip(worse, (target.good, target.bad), strict=True)
    )
    counts = [written.count] if written.count else range(1, uncut.count + 1)
    grid = Grid(None) if whole else Grid(_SEARCH_DIGITS)
    first = grid.index_above(max(request.floor, 1.0 if whole else uncut.accept[0] * 1e-3))

    def producer_excess(length: float, count: int) -> float:
        return 1 - good.acceptance(length, count) - target.good.risk

    def consumer_excess(length: float, count: int) -> float:
        return bad.acceptance(length, count) - target.bad.risk

    def rungs(holds: Callable[[float, int], bool]) -> Iterator[tuple[int, int]]:
        """For each count, the first length at which `holds`, or else the longest that matters."""
        found = first
        for count in counts:
            request.stop()
            last = grid.index_above(uncut.accept[min(count, uncut.count) - 1])
            guess = grid.index_below(grid.value(found) + float(lines.spacing))
            index = least(lambda i: holds(grid.value(i), count), first, last, guess)  # noqa: B023
            found = last if index is None else index
            yield found, count

    def excess(length: float, count: int) -> float:
        return max(producer_excess(length, count), consumer_excess(length, count))

    def keeps_both(length: float, count: int) -> bool:
        if excess(length, count) > _SLACK:
            return False
        return target.score(from_lines(lines, whole, request.floor, length, count)).keeps_both

    if written.length is not None:
        length = written.length
        kept = next((count for count in counts if keeps_both(length, count)), None)
        return [length], kept or min(counts, key=lambda count: excess(length, count))

    for index, count in rungs(lambda length, count: consumer_excess(length, count) <= _SLACK):
        if keeps_both(grid.value(index), count):
            rounded = [g.up(grid.value(index)) for g in grids(whole, LENGTH_DIGITS)]
            return [length for length in dict.fromkeys(rounded) if keeps_both(length, count)], count

    crossings = rungs(lambda at, count: producer_excess(at, count) >= consumer_excess(at, count))
    coarse = next(grids(whole, LENGTH_DIGITS + 1))
    options = [
        (length, count)
        for index, count in crossings
        for length in (coarse.down(grid.value(max(index - 1, first))), coarse.up(grid.value(index)))
        if length >= request.floor
    ]
    length, count = min(options, key=lambda option: round(excess(*option), 12))
    return [length], count
