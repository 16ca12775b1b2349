"""A column of bench stresses, as how fast each row's units age beside the spec's `bench`."""

import re
from decimal import Decimal
from fractions import Fraction

from reltest_dsl.core.diagnostics import quoted
from reltest_dsl.core.log_notes.columns import OwnStress, StressNotUsed
from reltest_dsl.core.numbers import to_decimal
from reltest_dsl.core.units import Base, Quantity, Unit
from reltest_dsl.logs.columns.amounts import Exact, half_width, read_numbers
from reltest_dsl.logs.columns.content import stress_within
from reltest_dsl.logs.columns.fits import is_stress
from reltest_dsl.logs.columns.headings import heading
from reltest_dsl.logs.columns.layout import Binding
from reltest_dsl.logs.columns.sheet import Sheet
from reltest_dsl.logs.columns.unit_doubts import check_temperature
from reltest_dsl.logs.formats.table import Numeric
from reltest_dsl.model import Meaning, Role

_PARTS = re.compile(r"([-−]?)(.*?\d)\s*([^\d]*)")
_COLDEST_BENCH = 150  # K. A bare number below it is surely in degrees.
_HOTTER = 100  # K
_MOST_WEIGHT = 10**12


def read_weights(sheet: Sheet, events: list[Meaning]) -> list[Exact] | None:
    """None if the log has no stress of its own."""
    binding, scale = sheet.layout.get(Role.STRESS), sheet.setup.stress
    if binding is None or sheet.setup.unit is None:
        _warn_if_unused(sheet)
        return None
    if model := sheet.setup.compound_stress:
        raise sheet.error(
            None,
            f"{binding.name} holds one level of a stress, which cannot stand for the `bench` of "
            f"`{model}`; if every unit ran at that `bench`, give "
            + sheet.options.caller.option("ignore", binding.heading.text),
        )
    if scale is None:
        message = f"{binding.name} is a stress, which needs one `acceleration` block with a `bench`"
        mend = "in the spec; mend the spec" if sheet.setup.has_spec else "in a spec; use `decide`"
        raise sheet.error(None, f"{message} {mend}, or leave the column out")
    # No time has passed by a `start`, so it needs no stress.
    cells = [
        cell or ("" if event is not Meaning.START else str(scale.bench.number))
        for cell, event in zip(half_width(binding.cells), events, strict=True)
    ]
    found = {cell: stress_within(cell, scale.bench.unit) or cell for cell in set(cells)}
    cells = [cell if isinstance(cell, Numeric) else found[cell] for cell in cells]
    parts = [_PARTS.fullmatch(cell) for cell in cells]
    digits = [
        cell if not part else Numeric(part[2]) if isinstance(cell, Numeric) else part[2]
        for cell, part in zip(cells, parts, strict=True)
    ]
    weights: dict[str, Decimal] = {}
    unit = scale.bench.unit
    for index, number in enumerate(read_numbers(sheet, binding, digits)):
        if cells[index] not in weights and (part := parts[index]):
            unit = _unit(sheet, binding, index, part[3])
            stress = Quantity(Fraction(-number if part[1] else number), unit)
            coldest = _COLDEST_BENCH if unit.text == "K" and not binding.heading.temperature else 0
            # A bare 358 is in kelvins, and a bare 257 in °F, whatever the spec's `bench` is in.
            is_bare = not (part[3] or binding.unit or binding.heading.temperature)
            too_hot = is_bare and bool(unit.offset) and stress.value > scale.bench.value + _HOTTER
            if (
                stress.value <= coldest
                or too_hot
                or (weight := scale.weight(stress)) > _MOST_WEIGHT
            ):
                message = f"{binding.name} is {quoted(str(stress))}, which is no bench's stress"
                raise sheet.error(index, f"{message}; mend it, or write its unit in the header")
            weights[cells[index]] = to_decimal(weight)
    in_cells = any(part and part[3] for part in parts)
    is_stated = in_cells or binding.unit or binding.heading.temperature
    if unit.dimension.top is Base.TEMPERATURE and not is_stated:
        check_temperature(sheet, binding, unit)
    sheet.notes.append(OwnStress(binding.heading.text, unit.text))
    return [weights[cell] for cell in cells]


def _unit(sheet: Sheet, binding: Binding, index: int, in_cell: str) -> Unit:
    assert sheet.setup.stress is not None
    bench, name = sheet.setup.stress.bench.unit, binding.heading
    if bench.dimension.top is Base.TEMPERATURE:
        own = heading(Role.STRESS, in_cell).temperature if in_cell else binding.unit
        if own is None and not in_cell:
            own = name.temperature or bench
        if own is not None and own.dimension.top is Base.TEMPERATURE:
            return own
    written = in_cell or (binding.unit.text if binding.unit else name.bracket)
    # mV and MV differ, so only the later letters are free in their case.
    same = written.lower() == bench.text.lower() and (
        written[:1] == bench.text[:1] or len(written) == 1
    )
    if written and not same:
        message = (
            f"{binding.name} is in {quoted(written)}, and the spec's `bench` in "
            f"{quoted(bench.text)}"
        )
        raise sheet.error(index if in_cell else None, f"{message}; write both in one unit")
    return bench


def _warn_if_unused(sheet: Sheet) -> None:
    """A bare factor, or several models, cannot say what another stress would do."""
    if sheet.setup.accelerated and sheet.setup.stress is None:
        for profile in sheet.layout.unknown:
            in_degrees = all("°" in cell for cell in profile.written) and not profile.is_prose
            if (is_stress(profile, "°C") or in_degrees) and len(profile.written) > 1:
                sheet.notes.append(StressNotUsed(profile.heading.text))
