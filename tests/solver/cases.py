"""Generated specs, held as numbers so that a test can judge the answer without reading the text.

Limits are drawn near what the simple plan needs, so that they often bind and often conflict.
"""

import math
from dataclasses import dataclass, replace
from decimal import Decimal
from random import Random

from scipy import special

from tests.support import spec

SIMPLE = ["truncated_censored", "fixed_length", "failure_terminated"]
KINDS = [*SIMPLE, "truncated_sequential", "sequential", "optimal_sequential"]
LIMITS = ["max_duration", "max_exposure", "max_per_unit", "max_failures", "budget"]
PREFERENCES = ["early_acceptance", "early_rejection", "short_expected", "short_worst_case"]

# For each key, its unit and another with the factor between them. {} is the unit of exposure.
_SPELLINGS = {
    **dict.fromkeys(["max_duration", "min_duration", "repair_downtime"], ("h", "s", 3600)),
    **dict.fromkeys(["max_exposure", "max_per_unit", "trial_length"], ("{}", "{}", 1)),
    "usage": ("{}/h", "{}/week", 168),
    "max_failures": ("", "failures", 1),
    "budget": ("EUR", "eur", 1),
    "per_unit": ("EUR", "EUR/unit", 1),
    "per_duration": ("EUR/h", "EUR/year", 8760),
    "per_exposure": ("EUR/{}", "EUR/1000 {}", 1000),
    "per_failure": ("EUR", "EUR/failure", 1),
}
_OTHER_EXPOSURE = {"h": ("min", 60), "mile": ("km", Decimal("1.609344"))}
LIFE = 1000


@dataclass(frozen=True)
class Case:
    """Levels are failure rates or ratios; with a `shape`, ratios by `LIFE`."""

    unit: str
    shape: Decimal | None
    bad: Decimal
    discrimination: Decimal | None
    producer: Decimal | None
    consumer: Decimal
    factor: Decimal
    units: tuple[int, int] | None
    on_failure: str | None
    numbers: dict[str, Decimal]
    """The keys of `constraints` and `costs`, in hours and the unit of exposure."""
    kind: str | None
    written: str
    choose: str

    @property
    def trials(self):
        return self.unit == "trial" or self.shape is not None

    @property
    def good(self):
        return float(self.bad) / float(self.discrimination) if self.discrimination else None

    def with_numbers(self, **changed):
        numbers = {key: at for key, at in (self.numbers | changed).items() if at is not None}
        return replace(self, numbers=numbers)

    def text(self, respelt=False):
        lines = {key: self._line(key, respelt) for key in self.numbers}
        costs = [lines.pop(key) for key in self.numbers if key.startswith("per_")]
        blocks = {
            "constraints": "; ".join(
                [
                    "units = {} .. {}".format(*self.units) if self.units else "",
                    f"on_failure = {self.on_failure}" if self.on_failure else "",
                    *lines.values(),
                ]
            ),
            "costs": "; ".join(costs),
            "acceleration": f"factor = {self.factor}" if self.factor != 1 else "",
            "plan": f"{self.kind}: {self.written}" if self.kind else "",
            "choose": self.choose,
        }
        measure, levels = self._requirement(respelt)
        risks = f"confidence = {1 - self.consumer}" if respelt else f"consumer = {self.consumer}"
        if self.discrimination:
            levels += f"; discrimination = {self.discrimination}"
            risks += f"; producer = {self.producer * 100} %"
        return spec(levels, risks, measure, **{at: body for at, body in blocks.items() if body})

    def _requirement(self, respelt):
        if self.shape:
            life = f"life = {LIFE} {self.unit}; shape = {self.shape}"
            level = f"{(1 - self.bad) * 1000} ‰" if respelt else 1 - self.bad
            return "survival", f"{life}; unacceptable = {level}"
        if self.trials and respelt:
            return "success_ratio", f"demonstrate = {(1 - self.bad) * 100} %"
        if self.trials:
            return "failure_ratio", f"unacceptable = {self.bad}"
        if respelt:
            life = f"{60 / self.bad} min" if self.unit == "h" else f"{1 / self.bad} {self.unit}"
            return "mtbf", f"demonstrate = {life}"
        return "failure_rate", f"unacceptable = {self.bad} /{self.unit}"

    def _line(self, key, respelt):
        value, (plain, other, times), unit = self.numbers[key], _SPELLINGS[key], self.unit
        if not respelt:
            return f"{key} = {value} {plain.format(unit)}"
        if other.startswith("{}"):
            unit, more = _OTHER_EXPOSURE.get(unit, (unit, 1))
            times *= more
        return f"{key} = {value * times} {other.format(unit)}"


def generate(seed, written=False):
    """A valid spec. With `written` its plan has numbers or a textbook method."""
    random = Random(seed)

    def one_of(values):
        return Decimal(random.choice(values.split()))

    unit, shape = random.choice(["h", "h", "h", "mile", "trial", "trial"]), None
    if random.random() < 0.2:
        unit, shape = random.choice(["h", "cycle"]), one_of("0.8 1 1.5 3")
    trials = unit == "trial" or shape is not None
    bad = one_of("0.05 0.1 0.2 0.35" if trials else "5e-4 1.25e-3 0.04 2e-6 2.5")
    discrimination = one_of("2.5 3 3.5 4 5 8 20") if random.random() < 0.85 else None
    producer, consumer = one_of("0.05 0.1 0.2 0.3"), one_of("0.05 0.1 0.15 0.3")
    factor = one_of("1 1 1 7 2.5") if unit != "trial" else Decimal(1)
    count, length = _simple_plan(*map(float, (bad, discrimination or "inf", producer, consumer)))

    units = random.choice([1, 2, 3, 5, 12, 25])
    numbers = _limits(random, unit, shape, length, count, units, float(factor))
    if shape:
        units = max(1, round(length * random.choice([0.3, 1, 1, 2])))
    span = (units, units) if random.random() < 0.75 else (max(1, units // 3), 2 * units)
    removes = not shape and "repair_downtime" not in numbers and random.random() < 0.3

    kinds = KINDS if discrimination and not shape else SIMPLE
    kind = random.choice(kinds) if written or random.random() < 0.5 else None
    choose = random.choice(
        ["", f"prefer = [{random.choice(PREFERENCES)}]", f"from = [{random.choice(kinds)}]"]
    )
    case = Case(
        *(unit, shape, bad, discrimination, producer if discrimination else None, consumer),
        *(factor, span, "remove" if removes else None, numbers, kind, "", "" if kind else choose),
    )
    return _with_written_numbers(random, case, count, length) if written else case


def _simple_plan(bad, discrimination, producer, consumer):
    for count in range(1, 1000):
        length = special.gammainccinv(count, consumer) / bad
        if length <= special.gammaincinv(count, producer) * discrimination / bad:
            return count, float(length)
    raise AssertionError("the levels are too close")


def _rounded(value, whole=False):
    return Decimal(math.ceil(value)) if whole else Decimal(f"{value:.3g}")


def _limits(random, unit, shape, length, count, units, factor):
    numbers = {}

    def near(key, value, chance, whole=False):
        if random.random() < chance:
            share = random.choice([0.6, 0.9, 0.97, 1, 1.02, 1.1, 1.3, 1.3, 2, 2])
            numbers[key] = _rounded(value * share, whole)

    usage = 1.0
    if unit != "h" or random.random() < 0.3:
        numbers["usage"] = Decimal(random.choice(["0.25", "0.7"] + ["3", "40"] * (unit != "h")))
        usage = float(numbers["usage"])
    exposure = length * (LIFE if shape else 1) / factor
    each = LIFE / factor if shape else exposure / units
    if shape:
        near("trial_length", each, 0.5)
    else:
        near("repair_downtime", each / usage / 15, 0.4)
    near("max_duration", each / usage, 0.45)
    near("min_duration", 0.6 * each / usage, 0.2)
    near("max_exposure", exposure, 0.2, unit == "trial")
    near("max_per_unit", each, 0.15, unit == "trial")
    near("max_failures", count, 0.15, True)
    if random.random() < 0.3:
        numbers["per_unit"] = _rounded(1000 / (length if shape else units))
        near("per_duration", 1000 * usage / each, 0.7)
        near("per_exposure", 500 / exposure, 0.5)
        near("per_failure", 500 / count, 0.5)
        near("budget", 2700, 0.6)
    return numbers


def _with_written_numbers(random, case, count, length):
    unit = "trial" if case.trials else case.unit
    count = max(1, count + random.randint(-1, 2))
    length = _rounded(max(length * random.uniform(0.8, 1.3), count * case.trials), case.trials)
    cut = [f"accept_at = {length} {unit}", f"reject_at = {count}"]
    if case.shape:
        return replace(case, written=cut[1], units=(max(count, case.units[1]),) * 2)
    if case.kind in SIMPLE:
        method = ["method = nearest"] * bool(case.discrimination)
        return replace(case, written=random.choice([*cut, "; ".join(cut), *method]))
    if case.kind == "optimal_sequential":
        step = length // 3 if case.trials else length / 4
        rows = [f"0 | - | {length - step} {unit}", f"1 | - | {length} {unit}"]
        rows += [f"2 | {step} {unit} | {length} {unit}", f"3 | {length} {unit} | -"]
        return replace(case, kind="custom", written="; ".join(["table {", *rows, "}"]))
    options = ["method = wald", "accept_intercept = 2 failures", "reject_intercept = 1.5 failures"]
    options += ["method = oc_slope"] * case.trials
    if case.kind == "truncated_sequential":
        options += [*cut, f"method = wald; {cut[0]}", *["method = mil_781"] * (not case.trials)]
    return replace(case, written=random.choice(options))
