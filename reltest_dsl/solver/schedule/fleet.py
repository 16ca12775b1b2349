"""The units on test as they arrive, and the exposure that they gain if none fails.

Time here is *run*: the bench exposure that one unit gains if it is there throughout and never
stops. That is open time, times the usage.
"""

import math
from bisect import bisect_left
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np

from reltest_dsl.stats.process import Floats

ROUNDING = 1e-9
"""What a float may be off by where it stands for a whole number of trials."""


class Cohort(NamedTuple):
    arrives: Fraction
    units: int
    allowance: Fraction | None = None
    """The exposure that each can still take."""


@dataclass(frozen=True)
class Fleet:
    cohorts: tuple[Cohort, ...]
    """In the order of their arrival. All have an allowance, or none has."""
    whole: bool
    """Whether each unit takes one trial a round."""

    @cached_property
    def units(self) -> int:
        return sum(cohort.units for cohort in self.cohorts)

    @property
    def last_arrival(self) -> Fraction:
        return self.cohorts[-1].arrives

    @property
    def is_limited(self) -> bool:
        return bool(self.cohorts) and self.cohorts[0].allowance is not None

    @cached_property
    def unlimited(self) -> "Fleet":
        return self._of(cohort._replace(allowance=None) for cohort in self.cohorts)

    def without(self, count: int) -> "Fleet":
        """Less the units that come first."""
        left = []
        for cohort in self.cohorts:
            if cohort.units > count:
                left.append(cohort._replace(units=cohort.units - count))
            count = max(count - cohort.units, 0)
        return self._of(left)

    def _of(self, cohorts: Iterable[Cohort]) -> "Fleet":
        return Fleet(tuple(cohorts), self.whole)

    def each_gains(self, cohort: Cohort, run: Fraction) -> Fraction:
        own = max(run - cohort.arrives, Fraction(0))
        own = own if cohort.allowance is None else min(own, cohort.allowance)
        return Fraction(math.floor(own)) if self.whole else own

    def gained(self, run: Fraction) -> Fraction:
        return sum((at.units * self.each_gains(at, run) for at in self.cohorts), Fraction(0))

    def reaching(self, exposure: Fraction) -> Fraction | None:
        """The least run that gives so much. None if the units cannot."""
        if exposure <= 0:
            return Fraction(0)
        if len(self.cohorts) == 1 and self.units:  # As nearly always, and every cap asks often.
            (arrives, _, allowance), each = self.cohorts[0], exposure / self.units
            if allowance is None or each <= allowance:
                each = Fraction(math.ceil(each)) if self.whole else each
                return arrives + each if arrives else each
        runs, totals, running = self.steps
        step = bisect_left(totals, exposure) - 1
        if not running[step]:
            return None
        run = runs[step] + (exposure - totals[step]) / running[step]
        if not self.whole:
            return run
        # Within one more round, every cohort has finished the trial that it is in.
        present = (cohort.arrives for cohort in self.cohorts if cohort.arrives < run)
        ends = sorted(arrives + math.ceil(run - arrives) for arrives in present)
        return ends[bisect_left(ends, exposure, hi=len(ends) - 1, key=self.gained)]

    def reaching_each(self, exposures: Floats) -> Floats:
        """`reaching` for many. The last units go on past their allowance where they must."""
        runs, totals, running = (np.array(column, float) for column in self.steps)
        step = np.maximum(totals.searchsorted(exposures) - 1, 0)
        step = np.minimum(step, np.flatnonzero(running)[-1])
        run = runs[step] + (exposures - totals[step]) / np.maximum(running[step], 1)
        if not self.whole:
            return np.asarray(run)
        arrives = np.array([float(at.arrives) for at in self.cohorts])
        units = np.array([float(at.units) for at in self.cohorts])
        most = np.array([float(at.allowance or math.inf) for at in self.cohorts])
        ends = arrives + np.ceil(run[:, None] - arrives - ROUNDING)
        least = ends.max(axis=1)
        for end in ends.T:
            enough = np.clip(np.floor(end[:, None] - arrives + ROUNDING), 0, most) @ units
            least = np.where(enough >= exposures - ROUNDING, np.minimum(least, end), least)
        return np.asarray(least)

    @cached_property
    def steps(self) -> tuple[list[Fraction], list[Fraction], list[int]]:
        """Each run at which the number of units changes, the exposure by then if trials could be
        split, and the units from then on."""
        changes = [(cohort.arrives, cohort.units) for cohort in self.cohorts]
        changes += [
            (cohort.arrives + cohort.allowance, -cohort.units)
            for cohort in self.cohorts
            if cohort.allowance is not None
        ]
        runs, totals, running = [Fraction(0)], [Fraction(0)], [0]
        for run, more in sorted(changes):
            totals.append(totals[-1] + running[-1] * (run - runs[-1]))
            runs.append(run)
            running.append(running[-1] + more)
        return runs, totals, running
