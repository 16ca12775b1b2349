"""Units with exact scales. Time is held in hours and distance in kilometres."""

import re
from dataclasses import dataclass, replace
from enum import StrEnum
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import NamedTuple

from reltest_dsl.core.numbers import BadNumber, read_number, write_number


class Base(StrEnum):
    NUMBER = "plain number"
    FRACTION = "fraction"
    TIME = "time"
    CYCLE = "cycles"
    OPERATION = "operations"
    ROUND = "rounds"
    DEMAND = "demands"
    REVOLUTION = "revolutions"
    LANDING = "landings"
    PAGE = "pages"
    DISTANCE = "distance"
    TRIAL = "trials"
    EQUIVALENT_UNIT = "equivalent units"
    LIFE = "lives"
    FAILURE = "failures"
    ITEM = "units"
    MONEY = "money"
    TEMPERATURE = "temperature"
    ENERGY = "energy"
    STRESS = "stress"


_COUNTED = (
    Base.CYCLE,
    Base.OPERATION,
    Base.ROUND,
    Base.DEMAND,
    Base.REVOLUTION,
    Base.LANDING,
    Base.PAGE,
)
EXPOSURES = (Base.TIME, *_COUNTED[:2], Base.DISTANCE, Base.TRIAL, *_COUNTED[2:])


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

    def __hash__(self) -> int:
        return hash(self.number.as_integer_ratio())  # A fraction is slow to hash.

    @cached_property
    def value(self) -> Fraction:
        return (self.number + self.unit.offset) * self.unit.scale

    def with_value(self, value: Fraction) -> "Quantity":
        return Quantity(value / self.unit.scale - self.unit.offset, self.unit)

    def __str__(self) -> str:
        name = self.unit.text
        singular = name.lower().removesuffix("s")
        if singular in NOUNS:
            name = singular if self.number == 1 else f"{singular}s"
        elif self.unit.dimension.top is Base.LIFE and self.number == 1:
            name = "life"
        return f"{write_number(self.number)} {name}".strip()

    def __repr__(self) -> str:
        return f"<Quantity {self}>"


class Exposure(NamedTuple):
    """The unit in which a test counts exposure: `h`, `cycle`, `km`, `mile` and so on."""

    name: str
    base: Base

    @property
    def scale(self) -> Fraction:
        return NOUNS.get(self.name, (self.base, Fraction(1)))[1]


HOURS = Exposure("h", Base.TIME)
TRIALS = Exposure("trial", Base.TRIAL)
EQUIVALENT_UNITS = Exposure("equivalent unit", Base.EQUIVALENT_UNIT)
BARE = Unit("", Dimension(Base.NUMBER))

_MILE = Fraction("1.609344")
NOUNS: dict[str, tuple[Base, Fraction]] = {
    "second": (Base.TIME, Fraction(1, 3600)),
    "minute": (Base.TIME, Fraction(1, 60)),
    "hour": (Base.TIME, Fraction(1)),
    "day": (Base.TIME, Fraction(24)),
    "week": (Base.TIME, Fraction(168)),
    "month": (Base.TIME, Fraction(730)),
    "year": (Base.TIME, Fraction(8760)),
    **{base.removesuffix("s"): (base, Fraction(1)) for base in _COUNTED},
    **dict.fromkeys(("kilometer", "kilometre"), (Base.DISTANCE, Fraction(1))),
    "mile": (Base.DISTANCE, _MILE),
    **dict.fromkeys(("trial", "sample", "shot", "run", "bit"), (Base.TRIAL, Fraction(1))),
    EQUIVALENT_UNITS.name: (Base.EQUIVALENT_UNIT, Fraction(1)),
    "failure": (Base.FAILURE, Fraction(1)),
    "unit": (Base.ITEM, Fraction(1)),
}
_SIMPLE: dict[str, tuple[Base, Fraction]] = {
    **NOUNS,
    **{f"{noun}s": meaning for noun, meaning in NOUNS.items()},
    **dict.fromkeys(("s", "sec", "secs"), NOUNS["second"]),
    **dict.fromkeys(("min", "mins"), NOUNS["minute"]),
    **dict.fromkeys(("h", "hr", "hrs", "fh"), NOUNS["hour"]),
    **{
        f"{whose}{joint}{hours}": NOUNS["hour"]
        for whose in ("device", "unit", "flight")
        for joint in "- "
        for hours in ("hour", "hours")
    },
    "mi": NOUNS["mile"],
    "d": NOUNS["day"],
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
_NOT_CURRENCIES = ("sec", "min", "hrs", "day", "kms", "ppm")
_NEVER_SCALED = ("s", "sec", "secs", "d")  # `MS` in a file of capitals means milliseconds.
_MULTIPLE = re.compile(
    r"(?:(?P<thousand>(?i:thousands?(?: of)? |k))|(?i:millions?(?: of)? )|M) ?",
)
_COMPOUND = re.compile(
    r"(?P<top>[^/]*?)\s*(?:/|\bper\b)\s*(?P<count>[\d.][\d\s._]*(?:e[-+]?\d+)?)?\s*(?P<per>\D.*)",
    re.IGNORECASE,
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
    """The unit that `text` spells. With `money`, three letters are a currency."""
    spelt = " ".join(text.split())
    if not spelt:
        return BARE
    if len(spelt) >= 100:
        return None
    unit = _named(spelt, money) or _compound(spelt, money) or _scaled(spelt, money)
    return unit and replace(unit, text=text)


def known_unit(text: str) -> Unit:
    """For a spelling of our own, which cannot be wrong."""
    unit = read_unit(text)
    assert unit is not None, text
    return unit


def split_multiple(text: str) -> tuple[int, str]:
    """The `k`, `M`, `thousand` or `million` that a unit may start with, and the rest of it."""
    found = _MULTIPLE.match(text)
    if found is None:
        return 1, text
    return 1000 if found["thousand"] else 10**6, text[found.end() :]


def _named(text: str, money: bool) -> Unit | None:
    name = text.lower()
    if name in _RATES:
        return Unit(text, Dimension(Base.FAILURE, Base.TIME), _RATES[name])
    if name.replace(" ", "") in _TEMPERATURES:
        return Unit(text, Dimension(Base.TEMPERATURE), *_TEMPERATURES[name.replace(" ", "")])
    if money and re.fullmatch("[a-z]{3}", name) and name not in _NOT_CURRENCIES:
        return Unit(text, Dimension(Base.MONEY), currency=name.upper())
    if name in _SIMPLE:
        return Unit(text, Dimension(_SIMPLE[name][0]), _SIMPLE[name][1])
    return None


def _scaled(text: str, money: bool) -> Unit | None:
    multiple, rest = split_multiple(text)
    unit = _named(rest, money) if multiple > 1 and rest.lower() not in _NEVER_SCALED else None
    if unit is None or unit.dimension.top in (Base.TEMPERATURE, Base.ENERGY):
        return None
    return replace(unit, scale=unit.scale * multiple)


def _compound(text: str, money: bool) -> Unit | None:
    parts = _COMPOUND.fullmatch(text)
    if parts is None:
        return None
    top = _named(parts["top"] or "failure", money) or _scaled(parts["top"], money)
    per = _named(parts["per"], False) or _scaled(parts["per"], False)
    try:
        count = read_number((parts["count"] or "1").strip())
    except BadNumber:
        return None
    if top is None or per is None or top.dimension.per or per.dimension.per:
        return None
    if top.offset or per.dimension.top is Base.TEMPERATURE or not count:
        return None
    # "0.5 %/1000 h" is the old way to write a failure rate.
    base = Base.FAILURE if top.dimension.top is Base.FRACTION else top.dimension.top
    scale = top.scale / (count * per.scale)
    return Unit(text, Dimension(base, per.dimension.top), scale, currency=top.currency)


def period_of(unit: Unit) -> Fraction:
    """The hours that a usage is written for: 168 in `h/week`, and 0 for a share."""
    parts = _COMPOUND.fullmatch(" ".join(unit.text.split()))
    each = parts and _compound(f"failure/{parts['count'] or ''} {parts['per']}", False)
    return 1 / each.scale if each else Fraction(0)


def exposure_of(unit: Unit) -> Exposure | None:
    """The exposure that a level in this unit implies."""
    base = next((base for base in unit.dimension if base in EXPOSURES), None)
    if base is Base.DISTANCE:
        return Exposure("mile" if re.search(r"mile|mi\b", unit.text.lower()) else "km", base)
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
