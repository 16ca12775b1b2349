"""A column of dates and times, as microseconds on one clock."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from functools import lru_cache

from dateutil import parser

from reltest_dsl.core.diagnostics import InputError, quoted
from reltest_dsl.core.log_notes import Note
from reltest_dsl.core.log_notes.file import DateForm, DateOrder
from reltest_dsl.core.log_notes.history import RowsFault, SuspectRows
from reltest_dsl.logs.columns.amounts import half_width
from reltest_dsl.logs.columns.clocks import with_colons
from reltest_dsl.logs.columns.layout import Binding
from reltest_dsl.logs.columns.sheet import Sheet
from reltest_dsl.logs.columns.words import without_accents
from reltest_dsl.logs.formats.table import error_at
from reltest_dsl.model import Role

HOUR = 3_600_000_000

_MICROSECOND = timedelta(microseconds=1)
_EPOCH = datetime(2000, 1, 1)
_DAY_THEN_CLOCK = re.compile(r"(.{1,40}?)(?:[ T,]+(\d{1,2}:\d\d.{0,30}))?")
# `fromisoformat` takes more, such as `08.45` for 0.45 s past eight, so it gets only these.
_ISO = re.compile(
    r"(?:0000-?00-?00|0000-?W00-?0)(?:[ T]00(?::?00(?::?00(?:[.,]0+)?)?(?:Z|[+-]00(?::?00)?)?|Z)?)?"
)
_DIGITS_TO_0 = str.maketrans("123456789", "0" * 9)
_ODD_CLOCK = re.compile(
    r"(.*\d{4}.*?|\d\d?[./-]\d\d?[./-]\d\d)[ T]+(\d\d?(?:[.,]\d| ?h)[^:/-]{0,20})", re.I
)
_EASTERN_DAY = re.compile(r"(\d{4}) ?[年년] ?(\d\d?) ?[月월] ?(\d\d?) ?[日일] ?")
_MONTHS = (
    "januar janvier janv enero ene gennaio gen janeiro",
    "februar fevrier fevr fev febrero febbraio fevereiro",
    "marz mrz mars marzo marco",
    "avril avr abril abr aprile",
    "mai mayo maggio mag maio mei",
    "juni juin junio giugno giu junho",
    "juli juillet juil julio luglio lug julho",
    "aout agosto ago",
    "septembre septiembre settembre set setembro",
    "oktober okt octobre octubre ottobre ott outubro out",
    "novembre noviembre novembro",
    "dezember dez decembre diciembre dic dicembre dezembro",
)
_IN_ENGLISH = {
    name: english
    for names, (english, *_) in zip(_MONTHS, parser.parserinfo.MONTHS, strict=True)
    for name in names.split()
}
_NUMERIC_DAY = re.compile(r"(\d{1,4})([./-]) ?(\d{1,2})\2 ?(\d{1,4})\.?", re.ASCII)
_CLOCK = re.compile(
    r"(\d{1,2})(:\d\d(?::\d\d(?:[.,]\d+)?)?)\s*(?:([ap])\.?m\.?)?\s*"
    r"(z|utc|gmt)?\s*([+-]\d\d(?::?\d\d)?)?",
    re.ASCII | re.IGNORECASE,
)
# A spreadsheet's day numbers for the years 2000 to 2099.
_SERIAL, _SERIALS = re.compile(r"\d{5}([.,]\d{1,20})?", re.ASCII), (36526, 73051)


@dataclass(frozen=True)
class Times:
    ticks: list[int]
    zone: tzinfo | None

    def show(self, tick: int) -> str:
        moment = _EPOCH + timedelta(seconds=round(tick / 1e6))
        if self.zone:
            moment = moment.replace(tzinfo=UTC).astimezone(self.zone)
        return moment.isoformat(" ", "seconds" if moment.second else "minutes")


def times_of(moments: list[datetime]) -> Times:
    zone = moments[0].tzinfo if moments else None
    epoch = _EPOCH.replace(tzinfo=UTC if zone else None)
    return Times([(moment - epoch) // _MICROSECOND for moment in moments], zone)


def read_times(sheet: Sheet) -> Times:
    return times_of(read_moments(sheet))


def read_moments(sheet: Sheet) -> list[datetime]:
    reader = DateReader(sheet, sheet[Role.TIME].name, sheet.rows, sheet.options.first)
    moments = reader.moments(moments_as_text(sheet, sheet.layout.all(Role.TIME)))
    sheet.notes.extend(reader.notes)
    return moments


def moments_as_text(sheet: Sheet, bindings: list[Binding]) -> list[str]:
    """One column's cells, or a date's and a clock's together."""
    if len(bindings) == 1:
        return half_width(bindings[0].cells)
    day, clock = sorted(
        bindings, key=lambda each: each.profile.holds_clocks or each.profile.is_empty
    )
    days, clocks = half_width(day.cells), half_width(clock.cells)
    if blank := [
        row for row, on, at in zip(sheet.rows, days, clocks, strict=True) if on and not at
    ]:
        sheet.notes.append(SuspectRows(RowsFault.BLANK_CLOCK, blank))
    usual = with_colons(clocks, sheet.error)
    for cell in list(usual)[:1]:
        sheet.notes.append(
            DateForm(
                clock.heading.text,
                cell,
                usual[cell].removesuffix(":00") if usual[cell].count(":") > 1 else usual[cell],
            )
        )
    return [
        f"{on.removesuffix('T00:00:00')} {usual.get(at, at)}".strip()
        for on, at in zip(days, clocks, strict=True)
    ]


def read_moment(sheet: Sheet, name: str, text: str, zone: tzinfo | None) -> int:
    """An option's date. With no offset of its own, it is on the log's clock."""
    try:
        moment = (
            datetime.fromisoformat(text) if _are_iso([text]) else _moment(text, sheet.options.first)
        )
        day = _NUMERIC_DAY.match(text)
        is_open = day and len(day[1]) < 3 and day[1] != day[3] and not sheet.options.first
        if (is_open and day and int(day[1]) < 13) or not 1900 < moment.year < 2200:
            raise ValueError
    except (ValueError, OverflowError):
        example = sheet.option(name, "2025-03-14")
        raise InputError(f"{quoted(text)} is no clear date; write one as in {example}") from None
    if moment.tzinfo and not zone and sheet.rows:
        raise InputError(
            f"{sheet.option(name)} has an offset from UTC, and the log's times have none"
        )
    return tick_of(moment.replace(tzinfo=moment.tzinfo or zone))


def tick_of(moment: datetime) -> int:
    return (moment - _EPOCH.replace(tzinfo=moment.tzinfo and UTC)) // _MICROSECOND


def _are_iso(cells: list[str]) -> bool:
    forms = set("\n".join(cells).translate(_DIGITS_TO_0).split("\n"))
    return all(map(_ISO.fullmatch, forms))


@dataclass
class DateReader:
    sheet: Sheet
    column: str
    rows: Sequence[int]
    first: str | None
    notes: list[Note] = field(default_factory=list)

    def read(self, cells: list[str]) -> Times:
        return times_of(self.moments(cells))

    def moments(self, cells: list[str]) -> list[datetime]:
        try:
            if not _are_iso(cells):
                raise ValueError
            moments = list(map(datetime.fromisoformat, cells))
        except ValueError:
            moments = self._read_slowly(cells)
        zone = moments[0].tzinfo if moments else None
        for index, moment in enumerate(moments):
            if (moment.tzinfo is None) != (zone is None):
                message = "some times have an offset from UTC and some have none; give all or none"
                raise self._error(index, message)
            if not 1900 < moment.year < 2200:
                message = f"{quoted(cells[index])} is in the year {moment.year}; mend it"
                raise self._error(index, message)
        return moments

    def _error(self, index: int, message: str) -> InputError:
        return error_at(self.sheet.table.name, self.rows[index], message)

    def _read_slowly(self, written: list[str]) -> list[datetime]:
        cells, first = self._in_usual_form(written), self.first
        if not first:
            self._refuse_year_first(cells)
            first = self._order(cells)
        moments: list[datetime] = []
        for cell, as_written in zip(cells, written, strict=True):
            try:
                moments.append(_moment(cell, first))
            except (ValueError, OverflowError):
                what = (
                    f"{quoted(as_written)} is no date and time"
                    if cell
                    else f"{self.column} is blank"
                )
                order = f" with the {first} first" if first and _NUMERIC_DAY.match(cell) else ""
                message = f"{what}{order}; write one such as `2025-03-14 08:30`"
                raise self._error(len(moments), message) from None
        for index, cell in enumerate(cells):
            if _SERIAL.fullmatch(cell) or cell != written[index]:
                shown = f"{moments[index]:%Y-%m-%d %H:%M}"
                self.notes.append(DateForm(self.column.strip("`"), written[index], shown))
                break
        return moments

    def _in_usual_form(self, cells: list[str]) -> list[str]:
        if not "".join(cells).isascii():
            cells = [_EASTERN_DAY.sub(r"\1-\2-\3 ", cell).strip() for cell in cells]
        parts = [None if ":" in cell else _ODD_CLOCK.fullmatch(cell) for cell in cells]
        usual = with_colons([part[2] if part else "" for part in parts], self._error)
        return [
            f"{part[1]} {usual[part[2]]}" if part and part[2] in usual else cell
            for cell, part in zip(cells, parts, strict=True)
        ]

    @property
    def _either_order(self) -> str:
        return f"{self.sheet.option('first', 'day')} or {self.sheet.option('first', 'month')}"

    def _refuse_year_first(self, cells: list[str]) -> None:
        """`25-01-13` and `25-01-14` are more likely a day apart than a year."""
        found = map(_NUMERIC_DAY.match, {cell[:10] for cell in cells})
        short = [
            tuple(map(int, day.group(1, 3, 4)))
            for day in found
            if day and len(day[1] + day[4]) == 4
        ]
        firsts, middles, lasts = ({day[part] for day in short} for part in range(3))
        if (
            short
            and max(middles) <= 12
            and max(firsts) - min(firsts) < max(lasts) - min(lasts) <= 30
        ):
            message = (
                f"the year of {quoted(cells[0])} could be its first number; write years in full"
            )
            raise self._error(0, f"{message}, or give {self._either_order}")

    def _order(self, cells: list[str]) -> str | None:
        """Whether the day or the month comes first, as the dates themselves show."""
        open_at = None
        for index, cell in enumerate(cells):
            day = _NUMERIC_DAY.match(cell)
            if day and len(day[1]) < 3 and (one := int(day[1])) != (two := int(day[3])):
                if max(one, two) > 12:
                    first = "day" if one > 12 else "month"
                    self.notes.append(DateOrder(first, self.rows[index]))
                    return first
                open_at = index if open_at is None else open_at
        if open_at is not None:
            message = f"the day and the month of {quoted(cells[open_at])} could be swapped"
            raise self._error(open_at, f"{message}; give {self._either_order}")
        return None


def _moment(cell: str, first: str | None) -> datetime:
    if _SERIAL.fullmatch(cell):
        days = float(cell.replace(",", "."))
        if not _SERIALS[0] <= days < _SERIALS[1]:
            raise ValueError
        return _EPOCH + timedelta(seconds=round((days - _SERIALS[0]) * 86400))
    if not (parts := _DAY_THEN_CLOCK.fullmatch(cell)):
        raise ValueError
    if parts[2] in ("24:00", "24:00:00"):
        return datetime.combine(_day(parts[1], first) + timedelta(days=1), time())
    return datetime.combine(_day(parts[1], first), _clock(parts[2] or "0:00"))


@lru_cache(maxsize=4096)
def _day(text: str, first: str | None) -> date:
    if numeric := _NUMERIC_DAY.fullmatch(text):
        one, two, last = (int(numeric[group]) for group in (1, 3, 4))
        if len(numeric[1]) == 4:
            return date(one, two, last)
        year = last + (2000 if last < 69 else 1900) if len(numeric[4]) == 2 else last
        return date(year, one, two) if first == "month" else date(year, two, one)
    text = re.sub(
        r"[a-z]+",
        lambda word: _IN_ENGLISH.get(word[0], word[0]),
        without_accents(text).lower().replace(" de ", " "),
    )
    if not re.search("[A-Za-z]{3}", text):
        return date.fromisoformat(text.upper())
    # dateutil fills in whatever is missing, which two defaults bring to light.
    defaults = (datetime(2000, 1, 1), datetime(2004, 3, 9))
    read = {parser.parse(text, default=each, ignoretz=True) for each in defaults}
    moment = read.pop()
    if read or moment.time() != time():
        raise ValueError
    return moment.date()


@lru_cache(maxsize=4096)
def _clock(text: str) -> time:
    if not (parts := _CLOCK.fullmatch(text)):
        raise ValueError
    hour, half = int(parts[1]), (parts[3] or "").lower()
    if half and not 1 <= hour <= 12:
        raise ValueError
    hour = hour % 12 + 12 * (half == "p") if half else hour
    return time.fromisoformat(f"{hour:02}{parts[2]}{parts[5] or ('Z' if parts[4] else '')}")
