"""Whether anything in a file names another unit than the one that a column was read in."""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from pathlib import PurePath

from reltest_dsl.core.diagnostics import quoted
from reltest_dsl.core.log_notes.columns import OtherUnitNamed, UnitAssumed
from reltest_dsl.core.units import Base, Unit, split_multiple
from reltest_dsl.logs.columns import words as known
from reltest_dsl.logs.columns.headings import heading
from reltest_dsl.logs.columns.layout import Binding, Source
from reltest_dsl.logs.columns.sheet import Sheet
from reltest_dsl.logs.columns.unit_mentions import Mention, mentions_in
from reltest_dsl.logs.columns.unit_spellings import usually_spelt
from reltest_dsl.logs.formats.table import Aside
from reltest_dsl.model import Role

_MOST_CELLS = 100
_SHORTEST_NAME = 3  # `d.csv` and `min.csv` name no unit.
_DIVIDED = re.compile(r"[/÷:]|divided|0[.,]\d|ths|half|tick")
_TIMES_TEN = re.compile(r"(?<!\d)10{1,2}$")
_SENTENCE = re.compile(r"^\W|[:=：]|\w+ \w+ \w+")
_TEMPERATURE = re.compile(
    r"(?<![\d.])(?<!\d )(?:[°º] ?|\bdeg(?:rees?)?\.? ?)([CF])\b|\b(fahrenheit|celsius|kelvin)",
    re.IGNORECASE,
)
_WORD = re.compile(r"[^\W\d_]+")


def check_unit(
    sheet: Sheet, binding: Binding, unit: Unit, numbers: Sequence[Decimal | int]
) -> None:
    """It asks where the column has no unit and the file declares one, and otherwise warns."""
    is_answered = binding.unit is not None and binding.source is Source.OPTION
    if is_answered or unit.dimension.top is Base.NUMBER or not numbers:
        return
    is_bare = not (binding.unit or binding.heading.exposure or binding.cells[0][-1:].isalpha())
    doubts = [] if binding.unit else list(_in_its_heading(binding, unit))
    doubts += (
        (aside, mention)
        for aside in _asides(sheet, binding)
        for mention in mentions_in(aside.text)
        if _differs(mention, unit) and _bears_on(mention, aside, unit, is_bare, numbers)
    )
    if is_bare and not any(isinstance(each, UnitAssumed) for each in sheet.notes):
        doubts += _in_the_files_name(sheet, unit)
    for aside, mention in doubts if is_bare else ():
        named = mention.unit
        is_plain = aside.is_near and mention.is_declared and mention.amount is None
        if named and named.dimension == unit.dimension and is_plain and named.text != "m":
            mend = sheet.naming(
                binding.role, f"{binding.heading.text} ({usually_spelt(named).text})"
            )
            said = f"{binding.name} has no unit, and {aside.place} speaks of {quoted(mention.text)}"
            raise sheet.error(None, f"{said}; give its unit, as with {mend}")
    for aside, mention in doubts[:1]:
        text = binding.heading.text
        sheet.notes.append(
            OtherUnitNamed(aside.place, mention.text, text, binding.role, usually_spelt(unit).text)
        )


def check_temperature(sheet: Sheet, binding: Binding, unit: Unit) -> None:
    """For bare temperatures, which are read in the unit of the spec's `bench`."""
    for aside in _asides(sheet, binding):
        for found in _TEMPERATURE.finditer(aside.text[:500]):
            named = heading(Role.STRESS, found[1] or found[2]).temperature
            if named and (named.scale, named.offset) != (unit.scale, unit.offset):
                text = binding.heading.text
                sheet.notes.append(
                    OtherUnitNamed(aside.place, named.text, text, binding.role, unit.text)
                )
                return


def _differs(mention: Mention, unit: Unit) -> bool:
    if mention.unit is not None:
        return (mention.unit.dimension, mention.unit.scale) != (unit.dimension, unit.scale)
    is_scaled = unit.text[:1].isdigit() or split_multiple(unit.text)[0] > 1
    # An hour meter that counts tenths is often headed `Hours x10`.
    goes_either_way = unit.dimension.top is Base.TIME and _TIMES_TEN.search(mention.text)
    return bool(not is_scaled or goes_either_way or _DIVIDED.search(mention.text))


def _bears_on(
    mention: Mention, aside: Aside, unit: Unit, is_bare: bool, numbers: Sequence[Decimal | int]
) -> bool:
    is_alike = mention.unit is None or mention.unit.dimension == unit.dimension
    if mention.amount is not None:
        # `Total: 12000 min` speaks of the column if that is what it comes to.
        return is_bare and mention.amount > 100 and _comes_to(numbers, mention.amount)
    if not is_bare:
        return is_alike and mention.is_declared
    is_short = mention.unit is not None and mention.unit.scale < unit.scale
    return mention.is_declared or (is_alike and (aside.is_near or is_short))


def _comes_to(numbers: Sequence[Decimal | int], amount: Fraction) -> bool:
    return amount in (Fraction(max(numbers)), Fraction(sum(numbers)))


def _in_its_heading(binding: Binding, unit: Unit) -> Iterator[tuple[Aside, Mention]]:
    """Each word of the column's own heading is said of its numbers."""
    column, is_read = binding.profile.column, binding.heading.exposure is not None
    for place, text in (("its heading", column.heading), ("the row of units", column.unit)):
        found = list(mentions_in(text))
        if not is_read or place != "its heading":
            found += (at for word in _WORD.findall(text) for at in mentions_in(f"({word})"))
        for mention in found:
            is_alike = mention.unit is None or mention.unit.dimension == unit.dimension
            is_alike |= mention.text == "m"  # Metres, miles, minutes or months.
            is_part = is_read and mention.unit is not None and place == "its heading"
            if is_alike and mention.amount is None and not is_part and _differs(mention, unit):
                yield Aside(place, [text]), mention


def _in_the_files_name(sheet: Sheet, unit: Unit) -> Iterator[tuple[Aside, Mention]]:
    """A name says so many things that only a unit which would flatter the product is doubted."""
    stem = PurePath(sheet.table.name.partition(", sheet ")[0]).stem
    for mention in mentions_in(stem) if len(stem) > _SHORTEST_NAME else ():
        named = mention.unit if mention.amount is None else None
        if named and named.dimension == unit.dimension and named.scale < unit.scale:
            yield Aside("the file's name", [stem], False), mention


def _asides(sheet: Sheet, binding: Binding) -> Iterator[Aside]:
    table = sheet.table
    for suffix in binding.profile.column.suffixes:
        yield Aside("its number format", [f"({suffix})"])
    yield from table.asides
    for title, rows in table.other_sheets.items():
        place = f"the sheet {quoted(title)}"
        for row, below in zip(rows, [*rows[1:], []], strict=False):
            if not _heads_numbers(row, below):
                yield Aside(place, row, False)
    yield from _unread_columns(sheet)


def _heads_numbers(row: list[str], below: list[str]) -> bool:
    """The headings of another table speak of its own columns. `Time unit | min` is no heading."""
    written = [(cell, under) for cell, under in zip(row, below, strict=False) if cell]
    return any(
        under[:1].isdigit() and (len(written) > 2 or at == 0 or "(" in cell)
        for at, (cell, under) in enumerate(written)
    )


def _unread_columns(sheet: Sheet) -> Iterator[Aside]:
    layout = sheet.layout
    # `Time unit` and `Units` pass for the names of roles.
    named = (*layout.all(Role.TIME), *layout.all(Role.UNIT))
    misread = [at.profile for at in named if len(at.profile.column.distinct) < 3]
    for before, profile in zip((None, *layout.profiles), layout.profiles, strict=False):
        if not (profile in layout.unread or profile in misread) or profile in layout.ignored:
            continue
        name, cells = profile.heading, profile.column.distinct
        is_remark = name.mentions(known.NOTES) or not name.text
        place = f"the column {quoted(name.text)}" if name.text else "a column with no heading"
        # An empty `Cycles` was only not filled in, unless it follows `Units:`.
        if profile.is_empty and before and before.is_empty:
            yield Aside(place, [f"{before.heading.text}: {name.text}"], False)
        if is_remark or (profile.is_empty and _SENTENCE.search(name.text)):
            yield Aside(place, [name.text], False)
        is_figures = len(cells) > 3 and (profile.holds_numbers or profile.holds_dates)
        if is_figures or (name.is_harmless and not is_remark):
            continue
        for cell in filter(None, (*cells[:_MOST_CELLS], *cells[_MOST_CELLS:][-_MOST_CELLS:])):
            if is_remark and len(cell.encode()) > 1:
                yield Aside(place, [cell], False)
            elif not name.exposure:
                yield Aside(place, [f"{name.text}: {cell}"], False)
