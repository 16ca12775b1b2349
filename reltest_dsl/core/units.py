"""Units with exact scales. Time is held in hours and distance in kilometres."""

import re
from dataclasses import dataclass, replace
from enum import StrEnum
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from reltest_dsl.core.numbers import BadNumber, read_number, write_number


class Base(StrEnum):
    NUMBER = "plain number"
    FRACTION = "fraction"
    TIME = "time"
    CYCLE = "cycles"
    OPERATION = "operations"
    DISTANCE = "distance"
    TRIAL = "trials"
    FAILURE = "failures"
    ITEM = "units"
    MONEY = "money"
    TEMPERATURE = "temperature"
    ENERGY = "energy"
    STRESS = "stress"


EXPOSURES = (Base.TIME, Base.CYCLE, Base.OPERATION, Base.DISTANCE, Base.TRIAL)


class Dimension(NamedTuple):
    top: Base
    per: Base | None = None

    def __str__(self) -> str:
        if self.per is None:
            return str(self.top)
        return f"{self.top} per {self.per.removesuffix('s')}"


@dataclass(frozen=True)
class Unit:
    """A value in base units is (number + offset) × scale."""

    text: str
    dimension: Dimension
    scale: Fraction = Fraction(1)
    offset: Fraction = Fraction(0)
    currency: str | None = None


@dataclass(frozen=True)
class Quantity:
    """A number with the unit in which it was written."""

    number: Fraction
    unit: Unit

    @property
    def value(self) -> Fraction:
        return (self.number + self.unit.offset) * self.unit.scale

    def with_value(self, value: Fraction) -> "Quantity":
        return Quantity(value / self.unit.scale - self.unit.offset, self.unit)

    def __str__(self) -> str:
        name = self.unit.text
        singular = name.lower().removesuffix("s")
        if singular in _NOUNS:
            name = singular if self.number == 1 else f"{singular}s"
        return f"{write_number(self.number)} {name}".strip()


class Exposure(NamedTuple):
    """The unit in which a test counts exposure: `h`, `cycle`, `km`, `mile` and so on."""

    name: str
    base: Base

    @property
    def scale(self) -> Fraction:
        return _NOUNS.get(self.name, (self.base, Fraction(1)))[1]


HOURS = Exposure("h", Base.TIME)
TRIALS = Exposure("trial", Base.TRIAL)
BARE = Unit("", Dimension(Base.NUMBER))

_MILE = Fraction("1.609344")
_NOUNS: dict[str, tuple[Base, Fraction]] = {
    "second": (Base.TIME, Fraction(1, 3600)),
    "minute": (Base.TIME, Fraction(1, 60)),
    "hour": (Base.TIME, Fraction(1)),
    "day": (Base.TIME, Fraction(24)),
    "week": (Base.TIME, Fraction(168)),
    "month": (Base.TIME, Fraction(730)),
    "year": (Base.TIME, Fraction(8760)),
    "cycle": (Base.CYCLE, Fraction(1)),
    "operation": (Base.OPERATION, Fraction(1)),
    "mile": (Base.DISTANCE, _MILE),
    "trial": (Base.TRIAL, Fraction(1)),
    "failure": (Base.FAILURE, Fraction(1)),
    "unit": (Base.ITEM, Fraction(1)),
}
_SIMPLE: dict[str, tuple[Base, Fraction]] = {
    **_NOUNS,
    **{f"{noun}s": meaning for noun, meaning in _NOUNS.items()},
    **dict.fromkeys(("s", "sec", "secs"), _NOUNS["second"]),
    **dict.fromkeys(("min", "mins"), _NOUNS["minute"]),
    **dict.fromkeys(("h", "hr", "hrs"), _NOUNS["hour"]),
    "d": _NOUNS["day"],
    **dict.fromkeys(("km", "kms"), (Base.DISTANCE, Fraction(1))),
    "%": (Base.FRACTION, Fraction(1, 100)),
    "‰": (Base.FRACTION, Fraction(1, 1000)),
    "ppm": (Base.FRACTION, Fraction(1, 10**6)),
    "ev": (Base.ENERGY, Fraction(1)),
}
_RATES = {"fit": Fraction(1, 10**9), "fits": Fraction(1, 10**9), "fpmh": Fraction(1, 10**6)}
_TEMPERATURES = {
    "k": (Fraction(1), Fraction(0)),
    **dict.fromkeys(("°c", "ºc", "℃", "degc"), (Fraction(1), Fraction("273.15"))),
    **dict.fromkeys(("°f", "ºf", "℉", "degf"), (Fraction(5, 9), Fraction("459.67"))),
}
_COMPOUND = re.compile(
    r"(?P<top>[^\s/]*?)\s*(?:/|\bper\b)\s*(?P<count>[\d.][\d\s._]*(?:e[-+]?\d+)?)?\s*(?P<per>\D\S*)"
)
_USUAL = {
    Base.TIME: ("h", "min", "s", "days", "weeks", "months", "years"),
    Base.DISTANCE: ("km", "miles"),
    Base.FRACTION: ("%", "‰", "ppm"),
    Base.MONEY: ("EUR", "USD", "GBP"),
    Base.TEMPERATURE: ("°C", "degC", "K", "°F"),
    Base.ENERGY: ("eV",),
    Base.NUMBER: (),
    Base.STRESS: (),
}


@lru_cache(maxsize=512)
def read_unit(text: str, money: bool = False) -> Unit | None:
    """The unit that `text` spells. With `money`, three unknown letters are a currency."""
    name = " ".join(text.lower().split())
    if not name:
        return BARE
    if name in _RATES:
        return Unit(text, Dimension(Base.FAILURE, Base.TIME), _RATES[name])
    if name.replace(" ", "") in _TEMPERATURES:
        return Unit(text, Dimension(Base.TEMPERATURE), *_TEMPERATURES[name.replace(" ", "")])
    if name in _SIMPLE:
        return Unit(text, Dimension(_SIMPLE[name][0]), _SIMPLE[name][1])
    if money and re.fullmatch("[a-z]{3}", name):
        return Unit(text, Dimension(Base.MONEY), currency=name.upper())
    parts = _COMPOUND.fullmatch(name) if len(name) < 100 else None
    if parts is None or parts["per"] not in _SIMPLE:
        return None
    top = read_unit(parts["top"] or "failure", money)
    try:
        count = read_number((parts["count"] or "1").strip())
    except BadNumber:
        return None
    if top is None or top.dimension.per is not None or top.offset or not count:
        return None
    per, size = _SIMPLE[parts["per"]]
    # "0.5 %/1000 h" is the old way to write a failure rate.
    base = Base.FAILURE if top.dimension.top is Base.FRACTION else top.dimension.top
    return Unit(text, Dimension(base, per), top.scale / (count * size), currency=top.currency)


def exposure_of(unit: Unit) -> Exposure | None:
    """The exposure that a level in this unit implies."""
    base = next((base for base in unit.dimension if base in EXPOSURES), None)
    if base is Base.DISTANCE:
        return Exposure("mile" if "mile" in unit.text.lower() else "km", base)
    if base is None:
        return None
    return HOURS if base is Base.TIME else Exposure(base.removesuffix("s"), base)


def rebased(unit: Unit, exposure: Exposure) -> Unit:
    """The same unit, with values in the test's own exposure unit in place of the base unit."""
    power = (unit.dimension.per is exposure.base) - (unit.dimension.top is exposure.base)
    return replace(unit, scale=unit.scale * exposure.scale**power)


def usual_spellings(dimension: Dimension) -> tuple[str, ...]:
    """Units to suggest for a dimension, the likeliest first."""
    tops = _USUAL.get(dimension.top, (str(dimension.top),))
    if dimension.per is None:
        return tops
    pers = [at.removesuffix("s") for at in _USUAL.get(dimension.per, (dimension.per,)) if at != "s"]
    if dimension == (Base.FAILURE, Base.TIME):
        return "/h", "FIT", "fpmh", "/1000 h", "/year", "failures/h"
    if dimension == (Base.TIME, Base.TIME):
        return "h/day", "h/week", "h/month", "h/year"
    if dimension.top is Base.FAILURE:
        return (*(f"/{per}" for per in pers), f"failures/{pers[0]}")
    return tuple(f"{tops[0]}/{per}" for per in pers)
