"""Signs that a log's failures were only found at readings, where its plan takes them to be seen at
once. That flatters the product under any sequential plan."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import compress, pairwise
from typing import NamedTuple

from reltest_dsl.core.log_notes import Note
from reltest_dsl.core.log_notes.verdict import FoundAtReadings
from reltest_dsl.logs.columns.amounts import Exact
from reltest_dsl.logs.columns.dates import HOUR
from reltest_dsl.logs.history import History
from reltest_dsl.logs.shapes.base import ShapedLog
from reltest_dsl.logs.shapes.meters import MeterLog
from reltest_dsl.model import Test
from reltest_dsl.stats.boundary import Boundary

_MOST_POINTS = 5_000
_MOST_STEPS = 500
_BY_CHANCE = 0.01
_COARSE = 0.02
"""Readings matter once the exposure between two is this share of the first acceptance."""


class _Axis(NamedTuple):
    """Where a log's rows lie, on a meter, a total or a clock."""

    failed: Sequence[Exact]
    read: set[Exact]
    shared_is_a_sign: bool
    """With dates and meters, the manual asks for a reading of every unit at each failure."""
    round_steps: Sequence[Fraction] = ()
    units: int = 1
    """Totals of so many units in step are multiples of their number in any case."""


def found_at_readings(
    log: ShapedLog, history: History, test: Test, boundary: Boundary
) -> Iterator[Note]:
    if boundary.is_simple or not any(history.failures) or (history.whole and log.interval_rows):
        return
    has_read_points = isinstance(log, MeterLog) and log.groups
    if has_read_points or any(
        _falls_on_readings(at, history, boundary) for at in _axes(log, history)
    ):
        yield FoundAtReadings(history.whole, _against_readings(test))


def _against_readings(test: Test) -> str | None:
    if test.context.all_running:
        return "credit = all_running"
    return "posterior" if test.risks.posterior else None


def _axis(
    positions: Sequence[Exact], failures: Sequence[int], is_sign: bool, *steps: Fraction
) -> _Axis:
    read = {at for at, held in zip(positions, failures, strict=True) if not held and at > 0}
    return _Axis(list(compress(positions, failures)), read, is_sign, steps)


def _axes(log: ShapedLog, history: History) -> Iterator[_Axis]:
    if isinstance(log, MeterLog):
        meters = log.meters
        if not history.whole:  # A round of trials is a reading of every unit.
            yield _axis(meters.readings, meters.failures, log.dates is None)
    elif history.times is not None and history.start is not None:
        since = [tick - history.start for tick in history.times.ticks]
        yield _axis(since, history.failures, False, Fraction(24 * HOUR), Fraction(HOUR))
    else:
        logged = log.with_every_failure(log.best)
        axis = _axis(logged.totals, logged.failures, not history.whole)
        yield axis._replace(units=log.sheet.setup.units or 1)


def _falls_on_readings(axis: _Axis, history: History, boundary: Boundary) -> bool:
    failed = set(axis.failed)
    if not failed or len(failed) + len(axis.read) > _MOST_POINTS or min(failed) <= 0:
        return False
    points = sorted(map(Fraction, failed | axis.read))
    gap = min(late - early for early, late in pairwise([Fraction(0), *points]))
    if float(gap / points[-1]) * history.logged < _COARSE * boundary.accept[0]:
        return False
    step = Fraction(
        math.gcd(*(at.numerator for at in points)), math.lcm(*(at.denominator for at in points))
    )
    repeated = len(axis.failed) > len(failed)
    if failed <= axis.read and len(points) > 1:
        # The failure that ends a test has every unit read beside it in any case.
        elsewhere = min(failed) < points[-1] or repeated
        regular = points[-1] / step <= 2 * len(points) and len(points) > max(len(failed), 2)
        if repeated or regular or (elsewhere and axis.shared_is_a_sign):
            return True
    if len(points) == 1 or points[-1] / step > _MOST_STEPS:
        return False
    # People write round numbers, so only what the step has beyond that is a sign.
    units = axis.units if step.numerator % axis.units == 0 else 1
    usual = max(_roundness(step), units * _roundness(step / units))
    digits = max((at for at in axis.round_steps if step % at == 0), default=usual)
    chance = float(digits / step) ** (len(points) - 1)
    return chance * (float(digits / points[-1]) if repeated else 1) < _BY_CHANCE


def _roundness(step: Fraction) -> Fraction:
    """The largest of 1, 2.5 and 5 times a power of ten that divides it."""
    top = math.floor(math.log10(step))
    powers = (Fraction(10) ** power for power in range(top, top - 20, -1))
    rounds = (power * times for power in powers for times in (5, Fraction(5, 2), 1))
    return next((each for each in rounds if step % each == 0), step)
