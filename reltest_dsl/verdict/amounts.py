"""A column of numbers as exact decimals, whichever country's marks they were saved with."""

import re
from decimal import Decimal
from fractions import Fraction

from reltest_dsl.core.diagnostics import quoted
from reltest_dsl.core.units import Base, Unit, read_unit, usual_spellings
from reltest_dsl.verdict.log import Log

Amount = Decimal | int


class Numeric(str):
    """A workbook's number, whose point is a decimal point in every country."""

    __slots__ = ()

    def strip(self, chars: str | None = None, /) -> "Numeric":
        return self


_MARKS = {"point": ".", "comma": ","}
_WHOLE = re.compile(r"\d{1,30}", re.ASCII)
_PLAIN = {mark: re.compile(rf"\d{{1,30}}(?:[{mark}]\d{{1,40}})?", re.ASCII) for mark in ".,"}
_LETTER = re.compile(r"[^\W\d]")
_EITHER_WAY = re.compile(r"\+?[1-9]\d{0,2}[.,]\d{3}")
_WITH_UNIT = re.compile(r"(.{0,60}?\d)\s*([^\W\d]{1,12})")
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


def read_exposures(
    log: Log, column: str, default: Unit, decimal: str | None
) -> tuple[list[Amount], Fraction, bool]:
    """The numbers, what one of them is in base units, and whether the log itself says so."""
    cells, written = log.columns[column], log.heading_of(column).unit
    unit = _unit(log, None, written, default) if written else None
    every = "".join(cells)
    if _LETTER.search(every):
        cells, unit = _without_units(log, cells, unit, default)
    if default.dimension.top is Base.TIME and ":" in every:
        return _seconds(log, column, cells, unit, decimal), Fraction(1, 3600), True
    return read_numbers(log, column, cells, decimal), (unit or default).scale, unit is not None


def _unit(log: Log, index: int | None, text: str, default: Unit) -> Unit:
    unit = read_unit("h" if text.lower() in ("h:mm", "hh:mm", "h:mm:ss", "hh:mm:ss") else text)
    if unit is None or unit.dimension != default.dimension:
        usual = usual_spellings(default.dimension)[0]
        message = f"{quoted(text)} is no unit of {default.dimension}, which the requirement counts"
        raise log.error(index, f"{message}; write one such as `{usual}`")
    return unit


def _without_units(
    log: Log, cells: list[str], unit: Unit | None, default: Unit
) -> tuple[list[str], Unit | None]:
    numbers, bare = list(cells), None
    for index, cell in enumerate(cells):
        if not (parts := _WITH_UNIT.fullmatch(cell)):
            bare = index
            continue
        numbers[index], own = parts[1], _unit(log, index, parts[2], default)
        if (unit := unit or own).scale != own.scale:
            message = f"{quoted(cell)} is not in {quoted(unit.text)}; keep the column in one unit"
            raise log.error(index, message)
    if unit and bare is not None and cells[bare][-1:].isdigit() and unit.scale != default.scale:
        raise log.error(bare, f"{quoted(cells[bare])} has no unit; put the unit in the header only")
    return numbers, unit


def _seconds(
    log: Log, column: str, cells: list[str], unit: Unit | None, decimal: str | None
) -> list[Amount]:
    clocks = [_CLOCK.fullmatch(cell) for cell in cells]
    if unit and unit.scale != 1:
        message = f"`{column}` holds hours and minutes, but its unit is {quoted(unit.text)}"
        raise log.error(None, f"{message}; write plain numbers, or the unit `h`")
    others = ["0" if clock else cell for cell, clock in zip(cells, clocks, strict=True)]
    return [
        int(clock[1]) * 3600 + int(clock[2]) * 60 + int(clock[3] or 0) if clock else hours * 3600
        for clock, hours in zip(clocks, read_numbers(log, column, others, decimal), strict=True)
    ]


def read_numbers(log: Log, column: str, cells: list[str], decimal: str | None) -> list[Amount]:
    if all(map(_WHOLE.fullmatch, cells)):
        return list(map(int, cells))
    plain = next((at for at, form in _PLAIN.items() if all(map(form.fullmatch, cells))), None)
    mark = _MARKS[decimal] if decimal else _decimal_mark(log, cells, one_sort=plain is not None)
    if mark == plain:
        return [Decimal(cell.replace(",", ".")) for cell in cells]
    numbers: list[Amount] = []
    for cell in cells:
        own = "." if isinstance(cell, Numeric) else mark
        if not _FORMS[own].fullmatch(cell):
            raise log.error(len(numbers), _not_a_number(column, cell, own))
        numbers.append(Decimal(cell.translate(_TO_PLAIN[own])))
    return numbers


def _not_a_number(column: str, cell: str, mark: str) -> str:
    if not cell:
        return f"`{column}` is blank; fill it in, or remove the row"
    if cell[0] in "-−" and _FORMS[mark].fullmatch(cell[1:]):
        return f"`{column}` is negative, {quoted(cell)}; it counts up from 0"
    return f"`{column}` is {quoted(cell)}; write a number such as `1250{mark}5`, below 1e30"


def _decimal_mark(log: Log, cells: list[str], one_sort: bool) -> str:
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
        raise log.error(late, f"{message} in row {log.rows[early]}; use one throughout")
    if shown or open_at is None:
        return next(iter(shown), ".")
    cell, mend = cells[open_at], "say which with `--decimal point` or `--decimal comma`"
    doubt = f"the mark in {quoted(cell)} may part thousands or decimals"
    if "," in cell or log.delimiter == ";":
        raise log.error(open_at, f"{doubt}; {mend}")
    if log.delimiter == "\t":
        log.suspect(f"row {log.rows[open_at]}: {doubt}, and was read as decimals; {mend}")
    return "."
