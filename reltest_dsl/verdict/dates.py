"""A column of dates and times, as microseconds on one clock."""

import re
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from functools import lru_cache

from dateutil import parser

from reltest_dsl.core.diagnostics import quoted
from reltest_dsl.verdict.log import Log, rows_in_words

HOUR = 3_600_000_000

_MICROSECOND = timedelta(microseconds=1)
_EPOCH = datetime(2000, 1, 1)
_DAY_THEN_CLOCK = re.compile(r"(.{1,40}?)(?:[ T,]+(\d{1,2}:\d\d.{0,30}))?")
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


def read_times(log: Log, first: str | None) -> Times:
    cells = log.columns["time"]
    if "date" in log.columns:
        if blank := log.blank_rows("time"):
            log.suspect(f"{rows_in_words(blank)}: a blank `time` was read as midnight; fill it in")
        pairs = zip(log.columns["date"], cells, strict=True)
        cells = [f"{day.removesuffix('T00:00:00')} {clock}".strip() for day, clock in pairs]
    try:
        moments = list(map(datetime.fromisoformat, cells))
    except ValueError:
        moments = _read_slowly(log, cells, first)
    zone = moments[0].tzinfo if moments else None
    for index, moment in enumerate(moments):
        if (moment.tzinfo is None) != (zone is None):
            message = "some times have an offset from UTC and some have none; give all or none"
            raise log.error(index, message)
        if not 1900 < moment.year < 2200:
            raise log.error(index, f"{quoted(cells[index])} is in the year {moment.year}; mend it")
    epoch = _EPOCH.replace(tzinfo=UTC if zone else None)
    return Times([(moment - epoch) // _MICROSECOND for moment in moments], zone)


def _read_slowly(log: Log, cells: list[str], first: str | None) -> list[datetime]:
    if not first:
        _refuse_year_first(log, cells)
        first = _order(log, cells)
    moments: list[datetime] = []
    for cell in cells:
        try:
            moments.append(_moment(cell, first))
        except (ValueError, OverflowError):
            what = f"{quoted(cell)} is no date and time" if cell else "`time` is blank"
            order = f" with the {first} first" if first and _NUMERIC_DAY.match(cell) else ""
            message = f"{what}{order}; write one such as `2025-03-14 08:30`"
            raise log.error(len(moments), message) from None
    if any(map(_SERIAL.fullmatch, cells)):
        shown = f"{quoted(cells[0])} is {moments[0]:%Y-%m-%d %H:%M}"
        log.notes.append(f"Plain numbers in `time` were read as spreadsheet dates: {shown}.")
    return moments


def _refuse_year_first(log: Log, cells: list[str]) -> None:
    """`25-01-13` and `25-01-14` are more likely a day apart than a year."""
    found = map(_NUMERIC_DAY.match, {cell[:10] for cell in cells})
    short = [
        tuple(map(int, day.group(1, 3, 4))) for day in found if day and len(day[1] + day[4]) == 4
    ]
    firsts, middles, lasts = ({day[part] for day in short} for part in range(3))
    if short and max(middles) <= 12 and max(firsts) - min(firsts) < max(lasts) - min(lasts) <= 30:
        message = f"the year of {quoted(cells[0])} could be its first number; write years in full"
        raise log.error(0, f"{message}, or give `--day-first` or `--month-first`")


def _order(log: Log, cells: list[str]) -> str | None:
    """Whether the day or the month comes first, as the dates themselves show."""
    open_at = None
    for index, cell in enumerate(cells):
        day = _NUMERIC_DAY.match(cell)
        if day and len(day[1]) < 3 and (one := int(day[1])) != (two := int(day[3])):
            if max(one, two) > 12:
                first = "day" if one > 12 else "month"
                log.notes.append(f"Dates have the {first} first, as row {log.rows[index]} shows.")
                return first
            open_at = index if open_at is None else open_at
    if open_at is not None:
        message = f"the day and the month of {quoted(cells[open_at])} could be swapped"
        raise log.error(open_at, f"{message}; give `--day-first` or `--month-first`")
    return None


def _moment(cell: str, first: str | None) -> datetime:
    if _SERIAL.fullmatch(cell):
        days = float(cell.replace(",", "."))
        if not _SERIALS[0] <= days < _SERIALS[1]:
            raise ValueError
        return _EPOCH + timedelta(seconds=round((days - _SERIALS[0]) * 86400))
    if not (parts := _DAY_THEN_CLOCK.fullmatch(cell)):
        raise ValueError
    return datetime.combine(_day(parts[1], first), _clock(parts[2] or "0:00"))


@lru_cache(maxsize=4096)
def _day(text: str, first: str | None) -> date:
    if numeric := _NUMERIC_DAY.fullmatch(text):
        one, two, last = (int(numeric[group]) for group in (1, 3, 4))
        if len(numeric[1]) == 4:
            return date(one, two, last)
        year = last + (2000 if last < 69 else 1900) if len(numeric[4]) == 2 else last
        return date(year, one, two) if first == "month" else date(year, two, one)
    if not re.search("[A-Za-z]{3}", text):
        return date.fromisoformat(text)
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
