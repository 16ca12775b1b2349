"""The two ways in which failures arrive, behind one interface.

A *level* is a failure rate for `POISSON` and a failure probability for `BINOMIAL`.
"""

import math
from abc import ABC, abstractmethod

import numpy as np
from numpy.typing import NDArray
from scipy import special

from reltest_dsl.stats.errors import TooLarge
from reltest_dsl.stats.search import least

Floats = NDArray[np.float64]

MAX_TRIALS = 10**15  # Beyond this a float no longer holds every whole number.


class Process(ABC):
    """How failures accumulate with exposure."""

    whole: bool
    """Whether exposure comes in whole trials."""
    highest_level: float

    @abstractmethod
    def at_least(self, count: int, exposure: float, level: float) -> float:
        """The chance of `count` failures or more."""

    @abstractmethod
    def fewer_than(self, count: int, exposure: float, level: float) -> float:
        """The complement of `at_least`, accurate when small."""

    @abstractmethod
    def shortest(self, count: int, level: float, risk: float) -> float:
        """The least exposure with `fewer_than` at or below `risk`."""

    @abstractmethod
    def longest(self, count: int, level: float, risk: float) -> float:
        """The greatest exposure with `at_least` at or below `risk`."""

    @abstractmethod
    def upper_level(self, count: int, exposure: float, chance: float) -> float:
        """The level at which `fewer_than` equals `chance`."""

    @abstractmethod
    def lower_level(self, count: int, exposure: float, chance: float) -> float:
        """The level at which `at_least` equals `chance`."""

    @abstractmethod
    def hazard(self, level: float) -> float:
        """Minus the logarithm of the chance of no failure in one unit of exposure."""

    @abstractmethod
    def log_odds(self, level: float) -> float:
        """With `hazard`, the weight of a path: exp(failures·log_odds − exposure·hazard)."""

    @abstractmethod
    def level_of(self, log_odds: float) -> float:
        """The inverse of `log_odds`."""

    @abstractmethod
    def _tails(self, count: int, exposures: Floats, level: float) -> Floats:
        """`at_least` for many exposures."""

    def increments(self, exposures: Floats, level: float, width: int) -> Floats:
        """For each exposure, the chances of 0 … width − 1 failures, then of all the rest."""
        counts = np.arange(width - 1, dtype=np.float64)
        room = np.maximum(exposures[:, None] - counts, 0.0) if self.whole else exposures[:, None]
        logs = np.zeros((len(exposures), width + 1))
        logs[:, 0] = -self.hazard(level) * exposures
        with np.errstate(divide="ignore"):
            logs[:, 1:width] = np.log(room / (counts + 1)) + self.log_odds(level)
        chances: Floats = np.exp(logs.cumsum(axis=1))
        chances[:, width] = self._tails(width, exposures, level)
        return chances


class Poisson(Process):
    """A constant failure rate."""

    whole = False
    highest_level = math.inf

    def at_least(self, count: int, exposure: float, level: float) -> float:
        return float(special.gammainc(count, level * exposure)) if count > 0 else 1.0

    def fewer_than(self, count: int, exposure: float, level: float) -> float:
        return float(special.gammaincc(count, level * exposure)) if count > 0 else 0.0

    def shortest(self, count: int, level: float, risk: float) -> float:
        return float(special.gammainccinv(count, risk)) / level

    def longest(self, count: int, level: float, risk: float) -> float:
        return float(special.gammaincinv(count, risk)) / level

    def upper_level(self, count: int, exposure: float, chance: float) -> float:
        return self.shortest(count, exposure, chance) if exposure > 0 else math.inf

    def lower_level(self, count: int, exposure: float, chance: float) -> float:
        if count == 0:
            return 0.0
        return self.longest(count, exposure, chance) if exposure > 0 else math.inf

    def hazard(self, level: float) -> float:
        return level

    def log_odds(self, level: float) -> float:
        return math.log(level)

    def level_of(self, log_odds: float) -> float:
        return math.exp(log_odds)

    def _tails(self, count: int, exposures: Floats, level: float) -> Floats:
        return special.gammainc(count, level * exposures)


class Binomial(Process):
    """Independent trials."""

    whole = True
    highest_level = 1.0

    def at_least(self, count: int, exposure: float, level: float) -> float:
        if not 0 < count <= exposure:
            return float(count <= 0)
        return float(special.betainc(count, exposure - count + 1, level))

    def fewer_than(self, count: int, exposure: float, level: float) -> float:
        if not 0 < count <= exposure:
            return float(count > 0)
        return float(special.betaincc(count, exposure - count + 1, level))

    def shortest(self, count: int, level: float, risk: float) -> float:
        guess = min(POISSON.shortest(count, level, risk), MAX_TRIALS)
        found = least(lambda n: self.fewer_than(count, n, level) <= risk, count, MAX_TRIALS, guess)
        if found is None:
            raise TooLarge("trials", MAX_TRIALS)
        return float(found)

    def longest(self, count: int, level: float, risk: float) -> float:
        guess = min(POISSON.longest(count, level, risk), MAX_TRIALS)
        found = least(lambda n: self.at_least(count, n, level) > risk, count, MAX_TRIALS, guess)
        return float(MAX_TRIALS if found is None else found - 1)

    def upper_level(self, count: int, exposure: float, chance: float) -> float:
        if count > exposure:
            return 1.0
        return float(special.betainccinv(count, exposure - count + 1, chance))

    def lower_level(self, count: int, exposure: float, chance: float) -> float:
        if count == 0:
            return 0.0
        return float(special.betaincinv(count, exposure - count + 1, chance))

    def hazard(self, level: float) -> float:
        return -math.log1p(-level)

    def log_odds(self, level: float) -> float:
        return math.log(level) - math.log1p(-level)

    def level_of(self, log_odds: float) -> float:
        return min(float(special.expit(log_odds)), math.nextafter(1.0, 0.0))

    def _tails(self, count: int, exposures: Floats, level: float) -> Floats:
        tails = special.betainc(count, np.maximum(exposures - count + 1, 1.0), level)
        return np.where(exposures >= count, tails, 0.0)


POISSON = Poisson()
BINOMIAL = Binomial()
