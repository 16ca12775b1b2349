"""What a column's cells look like, whatever its heading says."""

import re
from functools import cached_property

from reltest_dsl.core.units import Base, Unit
from reltest_dsl.logs.columns.headings import heading
from reltest_dsl.logs.columns.words import BLANKS, FULL_WIDTH, plain
from reltest_dsl.logs.formats.table import SPREADSHEET_ERROR, Column

_SAMPLE = 500
_MOST_CODES = 200
_NUMBERINGS = (("no",), ("nr",), ("lfd", "nr"), ("row",), ("index",))
_NUMBER = re.compile(
    r"[-+]?[.,]?\d[\d\s.,'’_]*(?:e[-+]?\d+)?(?:\s*[^\W\d]{1,12})?|\d+(?::\d\d){1,2}", re.I
)
_BARE_NUMBER = re.compile(r"[-+]?[.,]?\d[\d\s.,'’_]*(?:e[-+]?\d+)?|\d+(?::\d\d){1,2}", re.I)
_WHOLE = re.compile(r"\d{1,15}(?:[.,]0+)?|\d{1,3}(?:[ ,.'’\u00a0\u202f]\d{3})+", re.ASCII)
_DATE = re.compile(
    r"\d{1,4}([./-]) ?\d{1,2}\1 ?\d{1,4}(?!\d)|\d{4}年|\d{1,2}\.?[ -]?[^\W\d]{3,9}\.?[ -]?\d{2}|"
    r"[^\W\d]{3,9}\.?,? (?:[^\W\d]{3,9} )?\d{1,2}(?:st|nd|rd|th)?,? (?:[^\W\d]{3,9} )?\d{4}|"
    r"20\d\d[01]\d[0-3]\d(?:T|$)"
)
_SERIAL = re.compile(r"[3-7]\d{4}(?:[.,]\d+)?", re.ASCII)
_CLOCK = re.compile(r"\d{1,2}[:.,h]\d.*|\d{1,4}h?", re.ASCII | re.IGNORECASE)


def stress_within(cell: str, unit: Unit) -> str | None:
    """The one quantity like the bench's stress in a cell such as `HTOL 125°C/85%RH`."""
    is_temperature = unit.dimension.top is Base.TEMPERATURE
    name = r"(?:°|º|deg)?\s?[CFK]|℃" if is_temperature else re.escape(unit.text)
    found = re.findall(rf"(?<![\w.,])[-−]?\d+(?:[.,]\d+)?\s?(?:{name})(?!\w)", cell[:80])
    return found[0].replace("℃", "°C") if unit.text and len(found) == 1 else None


class Profile:
    """A column with what can be said of it. Most cells fitting is enough, so that a column with a
    slip in it is read in its role, where the slip is an error that names its row."""

    def __init__(self, column: Column) -> None:
        self.column = column
        self.heading = heading(column.heading, column.unit)

    @cached_property
    def written(self) -> list[str]:
        """A sample of the different texts, without blanks and broken cells."""
        distinct = self.column.distinct
        sample = distinct[:: len(distinct) // _SAMPLE + 1]
        return [
            cell.translate(FULL_WIDTH)
            for cell in sample
            if plain(cell[:20]) not in BLANKS and not SPREADSHEET_ERROR.fullmatch(cell)
        ]

    @cached_property
    def is_empty(self) -> bool:
        return not any(self.column.distinct)

    @cached_property
    def has_blanks(self) -> bool:
        return "" in self.column.distinct

    @cached_property
    def codes(self) -> set[str]:
        """Every text in plain form, if there are few enough of them to be codes."""
        distinct = self.column.distinct
        if len(distinct) > _MOST_CODES:
            return set()
        return {plain(cell) for cell in distinct if not SPREADSHEET_ERROR.fullmatch(cell)} - {""}

    def _mostly(self, form: re.Pattern[str]) -> bool:
        if not self.written:  # Only broken cells, which must not pass for an empty column.
            return any(map(SPREADSHEET_ERROR.fullmatch, self.column.distinct))
        return 2 * sum(bool(form.fullmatch(cell)) for cell in self.written) >= len(self.written)

    @cached_property
    def holds_numbers(self) -> bool:
        return self._mostly(_NUMBER) and not self.holds_dates

    @cached_property
    def holds_bare_numbers(self) -> bool:
        return self.holds_numbers and all(map(_BARE_NUMBER.fullmatch, self.written))

    @cached_property
    def holds_whole_numbers(self) -> bool:
        fractions = any(
            _BARE_NUMBER.fullmatch(at) and not _WHOLE.fullmatch(at) for at in self.written
        )
        return self._mostly(_WHOLE) and not fractions

    @cached_property
    def whole_numbers(self) -> list[int]:
        """The sample as numbers, if each is plain digits."""
        digits = [plain(cell) for cell in self.written]
        fit = all(cell.isascii() and cell.isdigit() and len(cell) < 16 for cell in digits)
        return list(map(int, digits)) if fit else []

    @property
    def holds_only_zeros(self) -> bool:
        return not any(cell.strip("0.,:") for cell in self.column.distinct)

    @cached_property
    def holds_dates(self) -> bool:
        return 2 * sum(bool(_DATE.match(cell)) for cell in self.written) >= len(self.written) > 0

    @cached_property
    def holds_day_numbers(self) -> bool:
        """Whether these could be a spreadsheet's dates that have lost their format."""
        return bool(self.written) and all(map(_SERIAL.fullmatch, self.written))

    @cached_property
    def holds_clocks(self) -> bool:
        return not self.holds_dates and bool(self.written) and self._mostly(_CLOCK)

    @cached_property
    def is_prose(self) -> bool:
        return any(len(cell.split()) > 3 or len(cell) > 40 for cell in self.written)

    @property
    def _heads_a_numbering(self) -> bool:
        return self.heading.text == "#" or self.heading.words in _NUMBERINGS

    @cached_property
    def is_row_number(self) -> bool:
        numbers, cells = self.whole_numbers, self.column.filled
        blank = self.has_blanks and self._heads_a_numbering
        if blank:  # The row that ends the test often has no number.
            cells = list(filter(None, cells))
            if cells == ["1"]:
                return True
        if len(cells) < 2 or len(self.column.distinct) - blank != len(cells) or not numbers:
            return False
        # Two rows show too little, unless they are the very first two.
        first = numbers[0]
        if len(cells) == 2 and first != 1:
            return False
        return all(
            cell == str(at) or plain(cell) == str(at) for at, cell in enumerate(cells, first)
        )
