"""What a spec says of the bench, as far as the reading of a log depends on it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from reltest_dsl.core.open_days import OpenDays
from reltest_dsl.core.units import (
    Base,
    Exposure,
    Quantity,
    Unit,
    exposure_of,
    read_unit,
    split_multiple,
)
from reltest_dsl.core.vocabulary import OnFailure
from reltest_dsl.model import Arrival, LogBlock, Test, factor_of


@dataclass(frozen=True)
class StressScale:
    bench: Quantity
    weight: Callable[[Quantity], Fraction]
    """How much faster a unit ages at a stress than at `bench`."""


class EquivalentUnit(NamedTuple):
    """A unit of age t has gained (t/life)^shape. `life` is in base units, on the bench."""

    life: Fraction
    shape: Fraction


@dataclass(frozen=True)
class Setup:
    """The default is that of a log with no spec."""

    has_spec: bool = False
    unit: Exposure | None = None
    bare_units: tuple[Unit, ...] = ()
    """What a number with no unit may be in. With more than one, the log must say."""
    units: int | None = None
    units_are_trials: bool = False
    on_failure: OnFailure = OnFailure.REPAIR
    repair_downtime: Fraction = Fraction(0)
    usage: Quantity | None = None
    max_per_unit: Quantity | None = None
    stress: StressScale | None = None
    accelerated: bool = False
    factor: Fraction = Fraction(1)
    block: LogBlock | None = None
    open_days: OpenDays | None = None
    late_arrivals: tuple[Arrival, ...] = ()
    """The rest of `units` are there from the start."""
    follows_units: bool = False
    """Whether the verdict depends on each unit's own exposure."""
    wears: bool = False
    """Whether a unit's age matters, so that it must be new."""
    equivalent_unit: EquivalentUnit | None = None
    """If all running time has credit, what exposure is counted in."""
    compound_stress: str | None = None
    """An acceleration model whose `bench` is more than one level of a stress."""

    @property
    def counts_trials(self) -> bool:
        return self.unit is not None and self.unit.base is Base.TRIAL

    @property
    def runs_once(self) -> bool:
        """Whether each unit is judged by its own age, so that no total will do."""
        return self.wears or self.units_are_trials


def setup_of(test: Test, units: int | None, units_are_trials: bool = False) -> Setup:
    constraints = test.constraints
    return Setup(
        has_spec=True,
        unit=test.bench_unit,
        bare_units=_bare_units(test),
        units=units,
        units_are_trials=units_are_trials,
        on_failure=test.on_failure,
        repair_downtime=test.repair_downtime,
        usage=constraints.usage,
        max_per_unit=constraints.max_per_unit,
        stress=_stress_scale(test),
        accelerated=bool(test.accelerations),
        factor=test.factor,
        block=test.log,
        open_days=test.open_days,
        late_arrivals=test.calendar.late_arrivals,
        follows_units=constraints.min_per_unit is not None,
        wears=test.context.wears,
        compound_stress=next(
            (at.model for at in test.accelerations if not isinstance(at.bench, Quantity | None)),
            None,
        ),
    )


def setup_for_lives(life: Quantity, shape: Fraction, factor: Fraction) -> Setup:
    """With no spec. `life` is in use, and in base units."""
    unit = exposure_of(life.unit)
    assert unit is not None
    return Setup(
        unit=unit,
        bare_units=tuple(_exposures_in(life.unit.text, unit.base))[:1] or _own_unit(unit),
        on_failure=OnFailure.REMOVE,
        wears=True,
        equivalent_unit=EquivalentUnit(life.value / factor, shape),
    )


def _stress_scale(test: Test) -> StressScale | None:
    if len(test.accelerations) != 1 or not isinstance(
        bench := test.accelerations[0].bench, Quantity
    ):
        return None
    block = test.accelerations[0]
    return StressScale(bench, lambda stress: block.factor_at(stress) / factor_of(block))


def _bare_units(test: Test) -> tuple[Unit, ...]:
    base, written = test.bench_unit.base, test.requirement
    quantities = [
        written.life,
        written.mission,
        written.acceptable,
        written.unacceptable,
        written.demonstrate,
    ]
    if base is Base.DISTANCE:  # Weeks beside hours are usual, but km beside miles leave a doubt.
        blocks = (written, test.constraints, test.plan, test.prior)
        quantities += [at for block in blocks for _, at in block if isinstance(at, Quantity)]
    found = [unit for at in quantities if at for unit in _exposures_in(at.unit.text, base)]
    distinct = tuple({unit.scale: unit for unit in reversed(found)}.values())[::-1]
    return distinct or _own_unit(test.bench_unit)


def _own_unit(exposure: Exposure) -> tuple[Unit]:
    own = read_unit(exposure.name)
    assert own is not None
    return (own,)


def _exposures_in(text: str, base: Base) -> Iterator[Unit]:
    """`100k cycles` says nothing of how a counter reads, so a multiple is left out."""
    for word in text.replace("/", " ").split():
        word = word.lstrip("0123456789._")
        unit = read_unit(split_multiple(word)[1]) or read_unit(word)
        if unit is not None and unit.dimension != (base, None):
            unit = read_unit(word)
        if unit is not None and unit.dimension == (base, None):
            yield unit
