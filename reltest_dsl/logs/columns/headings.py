"""What a heading says: a role's own name, words that suggest one, and a unit."""

import re
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache

from reltest_dsl.core.units import (
    Base,
    Unit,
    read_unit,
)
from reltest_dsl.logs.columns import words as known
from reltest_dsl.logs.columns.unit_spellings import MILLISECOND, exposure_in, multiples_in
from reltest_dsl.logs.columns.words import (
    CAMEL,
    WORD,
    mentions,
    spellings,
    without_accents,
)
from reltest_dsl.model import Role

ROLE_NAMES: dict[str, Role] = {
    **{role.replace("_", " "): role for role in Role},
    "chargeable": Role.RELEVANT,
    "odometer": Role.METER,
    **dict.fromkeys(("timestamp", "datetime", "date time", "date and time"), Role.TIME),
}
RULING = "-–+=:"
"""What a line under a header is drawn with."""
_LONGEST = 80
_BRACKETED = re.compile(r"(.*?)\s*[(\[](.*)[)\]]")
_NUMERO = re.compile(r"\b[Nn](?:um|r)?\.? ?°(?![CF]\b)")
_FRACTIONS = spellings("tenth tenths hundredth hundredths thousandths zehntel 1_10 1_100 0_1")
_REMARKS = spellings("actual approx measured logged indicated net final end ist")


@dataclass(frozen=True)
class Heading:
    text: str
    name: str
    """In plain letters, without the unit."""
    bracket: str
    """The unit as it is written after a role's name or in brackets, or whatever else is there."""

    @cached_property
    def role(self) -> Role | None:
        """The role whose own name this is."""
        return ROLE_NAMES.get(self.name)

    @cached_property
    def words(self) -> tuple[str, ...]:
        text = CAMEL.sub(" ", without_accents(self.text[:_LONGEST]))
        text = _NUMERO.sub("no ", text)
        text = re.sub(r"#\s*$", " no", re.sub("[$€£¥]", " cost ", text))
        return tuple(WORD.findall(text.casefold()))

    def mentions(self, *groups: frozenset[str]) -> bool:
        return any(mentions(self.words, group) for group in groups)

    def suggests(self, role: Role) -> bool:
        return self.role is role or self.mentions(cues(role))

    @property
    def is_harmless(self) -> bool:
        """Whether it speaks of people, paperwork, money or a measurement."""
        return self.has_degrees or self.mentions(known.LABELS, known.EFFORT, known.MEASUREMENTS)

    @cached_property
    def has_degrees(self) -> bool:
        """The sign in `N° de série` is none."""
        return "°" in _NUMERO.sub("", self.text)

    @cached_property
    def exposure(self) -> Unit | None:
        """The unit of exposure that it names, as in `Test Miles` or `Cycles (x1000)`."""
        outside = "" if self.role else _BRACKETED.sub(r"\1", self.text[:_LONGEST])
        inside = exposure_in(self.bracket, in_brackets=True)
        if not inside or (not self.role and multiples_in(outside)):
            inside = exposure_in(f"{outside} {self.bracket}", in_brackets=False)
        # Milliseconds are nearly always a measurement, as in `Response (ms)`.
        is_a_meter = self.role or self.suggests(Role.METER) or self.suggests(Role.EXPOSURE)
        return None if inside is MILLISECOND and not is_a_meter else inside

    @property
    def has_strange_bracket(self) -> bool:
        """Whether one word in brackets may be a unit or a scale that we do not know."""
        words = tuple(WORD.findall(self.bracket.casefold()))
        if not words or exposure_in(self.bracket, in_brackets=True) or multiples_in(self.bracket):
            return False
        is_remark = len(words) > 1 or any(
            mentions(words, group) for group in (_REMARKS, *map(cues, Role), known.UPPER)
        )
        return mentions(words, _FRACTIONS) or not is_remark

    @cached_property
    def temperature(self) -> Unit | None:
        words = set(self.words) | {self.bracket.casefold().strip("°º ")}
        for name, spelt in (
            ("°C", "c celsius degc"),
            ("°F", "f fahrenheit degf"),
            ("K", "k kelvin"),
        ):
            if words & spellings(spelt):
                return read_unit(name)
        return None


@cache
def cues(role: Role) -> frozenset[str]:
    return spellings(role.cues)


@lru_cache(maxsize=4096)
def heading(text: str, unit_below: str = "") -> Heading:
    text, bracket = text.strip(), unit_below
    name = without_accents(text[:_LONGEST]).strip("\ufeff#?:* ")
    if bracketed := _BRACKETED.fullmatch(name):
        name, bracket = bracketed[1].rstrip("?"), bracketed[2].strip()
    parts = re.split(r"[\s_/,-]+", name.strip())
    for length in (1, 2):
        first, rest = " ".join(parts[:length]).casefold(), parts[length:]
        unit = " ".join(rest[1:] if rest[:1] == ["in"] else rest)
        if not bracket and first in ROLE_NAMES and unit and read_unit(unit):
            return Heading(text, first, unit)
    return Heading(text, " ".join(parts).casefold().strip(), bracket.strip(RULING))


def names_a_meter(name: Heading) -> bool:
    """Whether it could head a running time or the like, as opposed to a count of trials."""
    unit = name.exposure
    measures = unit is not None and unit.dimension.top is not Base.TRIAL
    return (measures or name.suggests(Role.METER)) and not name.mentions(known.EFFORT, known.NOTES)
