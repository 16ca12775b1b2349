"""A column of numbers as exact decimals, whichever country's marks they were saved with."""

import re
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from math import gcd, lcm

from reltest_dsl.core.diagnostics import listed, quoted
from reltest_dsl.core.log_notes.columns import UnitAssumed
from reltest_dsl.core.log_notes.file import DecimalAssumed
from reltest_dsl.core.option_gaps import UNIT_GAP
from reltest_dsl.core.units import EXPOSURES, Base, Dimension, Unit, read_unit, usual_spellings
from reltest_dsl.logs.columns.headings import Heading, heading
from reltest_dsl.logs.columns.layout import Binding
from reltest_dsl.logs.columns.sheet import Sheet
from reltest_dsl.logs.columns.words import FULL_WIDTH
from reltest_dsl.logs.formats.table import Numeric
from reltest_dsl.model import Content

Exact = Decimal | int

UNKNOWN_UNIT = Unit("", Dimension(Base.NUMBER))
"""Of a log that names none, and has no spec."""
IN_HOURS = Unit("h", Dimension(Base.TIME))
_STRESS = re.compile(r"-?\d+\s*°?\s*[CFKV]")
_CLOCK_FORMS = ("h:mm", "hh:mm", "h:mm:ss", "hh:mm:ss")
_ROUNDING_FROM = 2_000
_MARKS = {"point": ".", "comma": ","}
_WHOLE = re.compile(r"\d{1,30}", re.ASCII)
_PLAIN = {mark: re.compile(rf"\d{{1,30}}(?:[{mark}]\d{{1,40}})?", re.ASCII) for mark in ".,"}
_LETTER = re.compile(r"[^\W\d]")
_EITHER_WAY = re.compile(r"\+?[1-9]\d{0,2}[.,]\d{3}")
_WITH_UNIT = re.compile(r"(.{0,60}?\d)\s*([^\W\d]{1,12}(?:[ -][^\W\d]{1,12})?)")
_CLOCK = re.compile(r"(\d{1,12}):([0-5]\d)(?::([0-5]\d))?", re.ASCII)
_GROUPING = " '’_\u00a0\u202f\u2009"


def _form(decimal: str, grouping: str) -> re.Pattern[str]:
    whole = rf"\d{{1,30}}|[1-9]\d{{0,2}}(?:[{grouping}]\d{{3}}){{1,9}}"
    fraction = rf"[{decimal}]\d{{0,40}}"
    return re.compile(
        rf"\+?(?:(?:{whole})(?:{fraction})?|(?=.\d){fraction})(?:[eE][-+]?0?[012]?\d)?", re.ASCII
    )


_FORMS = {".": _form(".", f",{_GROUPING}"), ",": _form(",", f".{_GROUPING}")}
_TO_PLAIN = {
    ".": str.maketrans("", "", f",{_GROUPING}"),
    ",": str.maketrans(",", ".", f".{_GROUPING}"),
}


@dataclass(frozen=True)
class Amounts:
    numbers: list[Exact]
    scale: Fraction
    """What 1 of them is in base units."""
    unit: Unit
    step: Fraction
    """The last digit that the log writes, in base units."""

    def at_scale(self, scale: Fraction) -> "Amounts":
        """The same in a unit that goes a whole number of times into this one."""
        times = int(self.scale / scale)
        numbers = self.numbers if times == 1 else [number * times for number in self.numbers]
        return replace(self, numbers=numbers, scale=scale)


def common_scale(*columns: Amounts) -> Fraction:
    scales = [column.scale for column in columns]
    return Fraction(gcd(*(at.numerator for at in scales)), lcm(*(at.denominator for at in scales)))


def half_width(cells: list[str]) -> list[str]:
    if "".join(cells).isascii():
        return cells
    return [cell if cell.isascii() else cell.translate(FULL_WIDTH).strip() for cell in cells]


def read_exposures(
    sheet: Sheet, binding: Binding, cells: list[str] | None = None, beside: Unit | None = None
) -> Amounts:
    """`beside` is the unit of a neighbouring column, which holds if this one names none."""
    cells = half_width(binding.cells if cells is None else cells)
    base = beside.dimension.top if beside else sheet.setup.unit and sheet.setup.unit.base
    base = None if base is Base.NUMBER else base
    unit, every = _headed_unit(sheet, binding, base), "".join(cells)
    if _LETTER.search(every):
        cells, unit = _without_units(sheet, cells, unit, base)
    if ":" in every and (unit.dimension.top if unit else base) in (Base.TIME, None):
        seconds = _seconds(sheet, binding, cells, unit)
        step = Fraction(1, 3600 if any(at % 60 for at in seconds[:_ROUNDING_FROM]) else 60)
        return Amounts(seconds, Fraction(1, 3600), IN_HOURS, step)
    numbers = read_numbers(sheet, binding, cells)
    unit = unit or beside or _bare_unit(sheet, binding)
    if unit.dimension.top is not Base.TRIAL:
        digits = (
            at.as_tuple().exponent for at in numbers[:_ROUNDING_FROM] if isinstance(at, Decimal)
        )
        return Amounts(
            numbers, unit.scale, unit, unit.scale * Fraction(10) ** int(min(digits, default=0))
        )
    trials = [number * int(unit.scale) for number in numbers] if unit.scale != 1 else numbers
    for index, number in enumerate(trials):
        if number != int(number):
            message = f"{binding.name} is {quoted(cells[index])}; trials come in whole numbers"
            raise sheet.error(index, message)
    return Amounts(trials, Fraction(1), unit, Fraction(0))


def _headed_unit(sheet: Sheet, binding: Binding, base: Base | None) -> Unit | None:
    name = binding.heading
    if name.bracket.lower() in _CLOCK_FORMS:
        return _checked(sheet, None, name.bracket, IN_HOURS, base)
    if name.has_strange_bracket and not (binding.unit or name.role or _is_stress(name.bracket)):
        mend = sheet.naming(binding.role, f"{name.text} ({UNIT_GAP})")
        message = f"{quoted(name.bracket)} in {binding.name} is no unit that is known"
        raise sheet.error(None, f"{message}; give the true one, as with {mend}")
    if unit := binding.unit or name.exposure or _trailing_unit(name):
        return _checked(sheet, None, unit.text, unit, base)
    if name.bracket and (name.role or any(map(str.isdigit, name.bracket))):
        return _checked(sheet, None, name.bracket, None, base)
    return None


def _is_stress(bracket: str) -> bool:
    return bool(_STRESS.fullmatch(bracket))


def _trailing_unit(name: Heading) -> Unit | None:
    """As in `runtime_s`. Such a short word is taken for a unit only in a column of exposure."""
    last = name.words[-1] if len(name.words) > 1 else ""
    return heading("meter", last).exposure


def _checked(
    sheet: Sheet, index: int | None, text: str, unit: Unit | None, base: Base | None
) -> Unit:
    if (
        unit
        and unit.dimension.per is None
        and unit.dimension.top in ((base,) if base else EXPOSURES)
    ):
        return unit
    usual = usual_spellings(Dimension(base or Base.TIME))[0]
    what = str(base or "exposure")
    if sheet.setup.unit and sheet.setup.unit.base is base:
        what += f", which {sheet.unit_source} counts"
    raise sheet.error(index, f"{quoted(text)} is no unit of {what}; write one such as `{usual}`")


def _bare_unit(sheet: Sheet, binding: Binding) -> Unit:
    units, text = sheet.setup.bare_units, binding.heading.text
    if len(units) > 1 and sheet.rows:
        used = listed((quoted(unit.text) for unit in units), "and")
        mend = sheet.naming(binding.role, f"{text} ({UNIT_GAP})")
        message = f"{binding.name} has no unit, and the spec uses both {used}"
        raise sheet.error(
            None, f"{message}; write the unit in the header, or give it as with {mend}"
        )
    if units and units[0].dimension.top is Base.TIME and units[0].scale != 1:
        sheet.notes.append(UnitAssumed(text, units[0].text, sheet.unit_source))
    return units[0] if units else UNKNOWN_UNIT


def _without_units(
    sheet: Sheet, cells: list[str], unit: Unit | None, base: Base | None
) -> tuple[list[str], Unit | None]:
    numbers, bare, headed = list(cells), None, unit is not None
    for index, cell in enumerate(cells):
        if not (parts := _WITH_UNIT.fullmatch(cell)):
            bare = index if cell[-1:].isdigit() and cell != "0" else bare
            continue
        found = read_unit(parts[2]) or heading("meter", parts[2]).exposure
        numbers[index], own = parts[1], _checked(sheet, index, parts[2], found, base)
        unit = unit or own
        if (unit.dimension, unit.scale) != (own.dimension, own.scale):
            message = f"{quoted(cell)} is not in {quoted(unit.text)}; keep the column in one unit"
            raise sheet.error(index, message)
    usual = [each.scale for each in sheet.setup.bare_units]
    if unit and bare is not None and not headed and usual not in ([], [unit.scale]):
        message = f"{quoted(cells[bare])} has no unit; put the unit in the header only"
        raise sheet.error(bare, message)
    return numbers, unit


def _seconds(sheet: Sheet, binding: Binding, cells: list[str], unit: Unit | None) -> list[Exact]:
    clocks = [_CLOCK.fullmatch(cell) for cell in cells]
    if unit and unit.scale != 1:
        message = f"{binding.name} holds hours and minutes, but its unit is {quoted(unit.text)}"
        raise sheet.error(None, f"{message}; write plain numbers, or the unit `h`")
    others = ["0" if clock else cell for cell, clock in zip(cells, clocks, strict=True)]
    return [
        int(clock[1]) * 3600 + int(clock[2]) * 60 + int(clock[3] or 0) if clock else hours * 3600
        for clock, hours in zip(clocks, read_numbers(sheet, binding, others), strict=True)
    ]


def read_numbers(sheet: Sheet, binding: Binding, cells: list[str]) -> list[Exact]:
    if all(map(_WHOLE.fullmatch, cells)):
        return list(map(int, cells))
    cells, decimal = half_width(cells), sheet.options.decimal
    plain = next((at for at, form in _PLAIN.items() if all(map(form.fullmatch, cells))), None)
    mark = _MARKS[decimal] if decimal else _decimal_mark(sheet, cells, one_sort=plain is not None)
    if mark == plain:
        return [Decimal(cell.replace(",", ".")) for cell in cells]
    numbers: list[Exact] = []
    for cell in cells:
        own = "." if isinstance(cell, Numeric) else mark
        if not _FORMS[own].fullmatch(cell):
            raise sheet.error(len(numbers), _not_a_number(binding, cell, own))
        numbers.append(Decimal(cell.translate(_TO_PLAIN[own])))
    return numbers


def _not_a_number(binding: Binding, cell: str, mark: str) -> str:
    column = binding.name
    if not cell:
        return f"{column} is blank; fill it in, or remove the row"
    if cell[0] in "-−" and _FORMS[mark].fullmatch(cell[1:]):
        return f"{column} is negative, {quoted(cell)}; it counts up from 0"
    if binding.role.content is Content.COUNT:
        return f"{column} is {quoted(cell)}; write a whole number below 1e15"
    return f"{column} is {quoted(cell)}; write a number such as `1250{mark}5`, below 1e30"


def _decimal_mark(sheet: Sheet, cells: list[str], one_sort: bool) -> str:
    """`1,500` can be read either way, so the other numbers must settle it."""
    shown: dict[str, int] = {}
    open_at: int | None = None
    for index, cell in enumerate(cells):
        point, comma = cell.rfind("."), cell.rfind(",")
        if point == comma or isinstance(cell, Numeric):
            continue
        last, other = (".", ",") if point > comma else (",", ".")
        mark = other if cell.count(last) > 1 else last
        if _EITHER_WAY.fullmatch(cell):
            open_at = index if open_at is None or last == "," else open_at
        elif mark not in shown and _FORMS[mark].fullmatch(cell):
            shown[mark] = index
            if one_sort:
                break
    if len(shown) == 2:
        early, late = sorted(shown.values())
        message = f"{quoted(cells[late])} has another decimal mark than {quoted(cells[early])}"
        raise sheet.error(late, f"{message} in row {sheet.rows[early]}; use one throughout")
    if shown or open_at is None:
        return next(iter(shown), ".")
    cell = cells[open_at]
    mend = (
        f"say which with {sheet.option('decimal', 'point')} or {sheet.option('decimal', 'comma')}"
    )
    doubt = f"the mark in {quoted(cell)} may part thousands or decimals"
    if "," in cell or sheet.table.delimiter == ";":
        raise sheet.error(open_at, f"{doubt}; {mend}")
    if sheet.table.delimiter == "\t":
        sheet.notes.append(DecimalAssumed(sheet.rows[open_at], cell))
    return "."
