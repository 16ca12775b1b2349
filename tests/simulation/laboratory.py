"""Real units on a calendar, run by a plan's table. Nothing here comes from the product."""

import heapq
import math
import random
from dataclasses import dataclass
from statistics import fmean, stdev
from typing import NamedTuple

STANDARD_ERRORS = 4
"""A right figure lies further than this from its simulation once in 16,000 seeds."""


class Run(NamedTuple):
    accepted: bool
    failures: int
    exposure: float
    hours: float


@dataclass(frozen=True)
class Laboratory:
    """`pace` is the exposure that a running unit gains in an hour, any acceleration included."""

    units: int = 1
    pace: float = 1
    downtime: float = 0
    remove: bool = False
    allowance: float = math.inf

    def run_over_time(self, rule, next_life):
        """Each unit runs until its life is spent, and gets a new one with its repair."""
        lives = [next_life() for _ in range(self.units)]
        repairs, failures, exposure, now = [], 0, 0.0, 0.0
        while True:
            to_failure = min(lives, default=math.inf) / self.pace
            to_return = repairs[0] - now if repairs else math.inf
            to_accept = math.inf
            if lives:
                to_accept = (rule.accept[failures] - exposure) / (self.pace * len(lives))
            hours = min(to_failure, to_return, to_accept)
            assert hours < math.inf, "no unit is left"
            now, exposure = now + hours, exposure + hours * self.pace * len(lives)
            lives = sorted(life - hours * self.pace for life in lives)
            if hours == to_failure:
                failures += 1
                if rule.rejects(failures, exposure):
                    return Run(False, failures, exposure, now)
                lives.pop(0)
                if not self.remove:
                    repairs.append(now + self.downtime)
            elif hours == to_accept:
                return Run(True, failures, rule.accept[failures], now)
            else:
                repairs.pop(0)
                lives.append(next_life())

    def run_on_trials(self, rule, fails):
        """Each unit takes one trial after another. Results count in the order that they come."""
        ending = [(1 / self.pace, unit, 1) for unit in range(self.units)]
        failures = trials = 0
        while True:
            assert ending, "no unit is left"
            now, unit, taken = heapq.heappop(ending)
            failed = fails()
            trials, failures = trials + 1, failures + failed
            if failed and rule.rejects(failures, trials):
                return Run(False, failures, trials, now)
            if trials >= rule.accept[failures]:
                return Run(True, failures, trials, now)
            if taken < self.allowance and not (failed and self.remove):
                following = now + failed * self.downtime + 1 / self.pace
                heapq.heappush(ending, (following, unit, taken + 1))

    def simulate(self, rule, level, trials, runs):
        draw = random.Random(f"{level} {runs}")
        if trials:
            return [self.run_on_trials(rule, lambda: draw.random() < level) for _ in range(runs)]
        return [self.run_over_time(rule, lambda: draw.expovariate(level)) for _ in range(runs)]


def share_error(chance, runs):
    return STANDARD_ERRORS * math.sqrt(chance * (1 - chance) / runs)


def mean_error(values):
    return STANDARD_ERRORS * stdev(values) / math.sqrt(len(values))


def assert_share(outcomes, chance):
    assert abs(fmean(outcomes) - chance) <= share_error(chance, len(outcomes))


def assert_mean(values, expected):
    assert abs(fmean(values) - expected) <= mean_error(values)
