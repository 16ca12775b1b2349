"""What every bench shares whose test is judged at readings."""

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from reltest_dsl.core.terms import Layout
from reltest_dsl.model import Change, Place, quantity
from reltest_dsl.solver.regimes.bench import Bench, within_length
from reltest_dsl.solver.schedule.progress import Progress
from reltest_dsl.stats.boundary import NEVER, Boundary
from reltest_dsl.stats.designs.request import Design
from reltest_dsl.stats.outcome import Outcome, Verdicts
from reltest_dsl.stats.process import NOT_BEGUN, State
from reltest_dsl.stats.readings.laws import ReadLaw
from reltest_dsl.stats.readings.outcome import outcome_under, verdicts_under
from reltest_dsl.stats.readings.schedule import Readings
from reltest_dsl.stats.rounding import exact
from reltest_dsl.stats.search import least

_READINGS_OF_OPEN_LINES = 3
_FEW_READINGS = 8


class ReadBench(Bench):
    law: ReadLaw
    _too_far: int | None = None

    @property
    def layout(self) -> Layout:
        return Layout.AT_READINGS

    @property
    def readings(self) -> Readings:
        return self.law.readings

    def outcomes(self, boundary: Boundary, levels: Sequence[float], start: State) -> list[Outcome]:
        found = (outcome_under(self.law, boundary, level, start) for level in levels)
        return [within_length(each, boundary, start) for each in found]

    def verdicts(self, boundary: Boundary, levels: Sequence[float]) -> Sequence[Verdicts]:
        return [verdicts_under(self.law, boundary, level, NOT_BEGUN) for level in levels]

    def lifted(self, boundary: Boundary, floor: float) -> Boundary | None:
        number = self.readings.first_from(floor)
        if number > self.readings.count:
            return None
        return super().lifted(boundary, self.readings.at(number))

    def _cap(self, count: int) -> float:
        readings = self.readings

        def breaks(number: int) -> bool:
            return bool(self.breaches(readings.exactly(number), count))

        if self._too_far is None and not breaks(readings.count):
            return math.inf
        # Designs ask for one count after another, and each answer is near the last.
        guess = self._too_far or self._rough_reading(count)
        self._too_far = least(breaks, 1, readings.count, guess)
        return math.inf if self._too_far is None else readings.at(self._too_far - 1)

    def _rough_reading(self, count: int) -> int:
        if self.readings.last is not None and self.readings.count < _FEW_READINGS:
            return self.readings.count
        near = self.readings.at(min(count, self.readings.count))
        return self.readings.last_by(self._rough_cap(count, near)) + 1

    def _next_reading(self, exposure: float) -> float:
        """After the last one, only time is left to pass."""
        number = self.readings.first_from(exposure * (1 - 1e-12))
        return self.readings.at(min(number, self.readings.count)) if exposure else 0.0

    def _due(self, progress: Progress, length: Fraction) -> Fraction:
        """The reading at which an acceptance comes, if it may be held back."""
        released = self.exposure_when_released(progress)
        return exact(released) if released and released > length else length

    def as_written(self, boundary: Boundary) -> Boundary:
        written = self.readings.written
        reject = (NEVER if at == NEVER else written(at, up=True) for at in boundary.reject)
        return replace(boundary, accept=tuple(map(written, boundary.accept)), reject=tuple(reject))

    def length_to_pin(self, design: Design) -> Change | None:
        if design.length is None or self.test.plan.accept_at:
            return None
        length = exact(self.readings.written(design.boundary.length))
        return Change(Place("plan", "accept_at"), quantity(self.test, length, self.test.unit.name))

    def _readings_used(self, boundary: Boundary) -> tuple[Fraction, ...]:
        """Readings past the plan's end change nothing, and nor does the way they are written."""
        readings = self.readings
        last = _READINGS_OF_OPEN_LINES if boundary.open_lines else readings.last_by(boundary.length)
        return tuple(map(readings.exactly, range(1, last + 1)))
