"""A log's header: which column is which, and so which of the five shapes it has."""

import re
from dataclasses import dataclass
from difflib import get_close_matches
from enum import StrEnum
from functools import lru_cache
from typing import NamedTuple

from reltest_dsl.core.diagnostics import listed, names, quoted
from reltest_dsl.core.units import read_unit


class Shape(StrEnum):
    EXPOSURE = "exposure"
    LIFE = "life"
    METER = "meter"
    DATED = "dated"
    RESULT = "result"


class BadHeader(ValueError):
    pass


USED = {
    Shape.EXPOSURE: ("exposure", "event", "relevant"),
    Shape.LIFE: ("life", "event", "relevant"),
    Shape.METER: ("meter", "unit", "event", "count", "time", "relevant"),
    Shape.DATED: ("time", "unit", "event", "relevant"),
    Shape.RESULT: ("result", "count", "relevant"),
}
SHAPES_IN_WORDS = "`exposure`, `life`, `meter` or `result`, or `time`, `unit` and `event`"
_KNOWN = {
    **{name: name for used in USED.values() for name in used},
    "chargeable": "relevant",
    "odometer": "meter",
    **dict.fromkeys(("timestamp", "datetime", "date time", "date and time"), "time"),
}
_NOTES = ("note", "notes", "comment", "comments", "remark", "remarks")
_BRACKETED = re.compile(r"(.*?)\s*[(\[](.*)[)\]]")
_LONGEST_NAME = 80


class Heading(NamedTuple):
    text: str
    name: str
    """The known name, or else the text in plain letters."""
    unit: str = ""


@dataclass(frozen=True)
class Header:
    shape: Shape
    headings: list[Heading]
    places: dict[str, int]
    """The column of each name that is read. `date` goes with `time`."""
    ignored: list[int]


@lru_cache(maxsize=1024)
def heading(text: str) -> Heading:
    text, unit = text.strip(), ""
    name = text[:_LONGEST_NAME].strip("\ufeff#?:* ")
    if bracketed := _BRACKETED.fullmatch(name):
        name, unit = bracketed[1].rstrip("?"), bracketed[2].strip()
    name = " ".join(re.split(r"[\s_/,-]+", name.lower())).strip()
    first, _, last = name.replace(" in ", " ").partition(" ")
    if not unit and first in _KNOWN and last and read_unit(last):
        name, unit = first, last
    return Heading(text, _KNOWN.get(name, name), unit)


def likeness(cells: list[str]) -> tuple[bool, int]:
    """How much a row looks like a header: whether it fits a shape, and its known names."""
    found = {heading(cell).name for cell in cells[:500]}
    return bool(_shapes(found)), len(found & {*_KNOWN, "date"})


def _shapes(found: set[str]) -> list[Shape]:
    shapes: list[Shape] = [shape for shape in Shape if shape is not Shape.DATED and shape in found]
    stamped = "time" in found or ("date" in found and not shapes)
    # A meter log may have all three columns of a dated one.
    if stamped and {"unit", "event"} <= found and Shape.METER not in shapes:
        shapes.append(Shape.DATED)
    return shapes


def read_header(cells: list[str]) -> Header:
    headings = [heading(cell) for cell in cells]
    found = {each.name for each in headings}
    shapes = _shapes(found)
    if len(shapes) > 1:
        fits = listed((_columns_of(shape) for shape in shapes), "and")
        raise BadHeader(f"this header fits more than one shape of log, {fits}; keep one of them")
    missing = set(USED[shapes[0]] if shapes else _KNOWN.values()) - found
    for each in headings:
        if meant := _nearly(each.name, missing):
            raise BadHeader(
                f"the column {quoted(each.text)} is nearly `{meant}`; call it that, "
                "or give it quite another name to have it ignored"
            )
    if not shapes:
        raise BadHeader(_no_shape(headings))
    places = _places(shapes[0], headings)
    read = {place for name, place in places.items() if name in (*USED[shapes[0]], "date")}
    return Header(shapes[0], headings, places, [at for at in range(len(cells)) if at not in read])


def _columns_of(shape: Shape) -> str:
    return "`time` with `unit` and `event`" if shape is Shape.DATED else f"`{shape}`"


def _nearly(name: str, missing: set[str]) -> str | None:
    if name in _KNOWN or name in _NOTES or not name:
        return None
    close = get_close_matches(name, _KNOWN, n=1, cutoff=0.8)
    swapped = [known for known in _KNOWN if sorted(known) == sorted(name) and known[0] == name[0]]
    # Were `failure event` ignored, every row would count as a failure.
    within = [word for word in name.split() if _KNOWN.get(word) in missing - {"time"}]
    return next(iter(close + swapped + within), None)


def _no_shape(headings: list[Heading]) -> str:
    found = {each.name for each in headings}
    if "time" in found:
        lacking = names([name for name in ("unit", "event") if name not in found], "and")
        return (
            f"a dated log also needs {lacking}; if `time` holds running time, not dates, "
            "call it `exposure` (all units together), `life` or `meter`"
        )
    return f"this header names no shape of log; it needs {SHAPES_IN_WORDS}"


def _places(shape: Shape, headings: list[Heading]) -> dict[str, int]:
    # `count` is always looked at, since ignoring one could lose failures.
    wanted = {*USED[shape], "count", *(["date"] if "time" in USED[shape] else [])}
    places: dict[str, int] = {}
    for place, each in enumerate(headings):
        if each.name in _NOTES:
            places.setdefault("note", place)
        elif each.name in wanted and places.setdefault(each.name, place) != place:
            raise BadHeader(f"two columns are both `{each.name}`; rename or remove one")
    if "date" in places and "time" not in places:
        date = places.pop("date")
        if shape is Shape.DATED:
            places["time"] = date
    if "time" in places and (unit := headings[places["time"]].unit) and read_unit(unit):
        raise BadHeader(
            f"`time` holds dates, so it takes no unit such as {quoted(unit)}; "
            "call a running time `exposure`, `life` or `meter`"
        )
    return places
