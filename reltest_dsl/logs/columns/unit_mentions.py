"""The units and scales of exposure that a free text names, as in a title or a comment."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from reltest_dsl.core.units import Base, Dimension, Unit, known_unit
from reltest_dsl.logs.columns import words as known
from reltest_dsl.logs.columns.headings import cues
from reltest_dsl.logs.columns.unit_spellings import UNIT_SPELLINGS, unit_spelt
from reltest_dsl.logs.columns.words import (
    CAMEL,
    is_unparted,
    spellings,
    without_accents,
)
from reltest_dsl.model import Role


class Mention(NamedTuple):
    text: str
    unit: Unit | None
    """None for a scale, such as `tenths`."""
    is_declared: bool
    """Whether it is put as units are: `in minutes`, `(min)`, `Units: s`."""
    amount: Fraction | None = None
    """In `30 min`, which says nothing of other numbers."""


_LONGEST = 2_000
_UNIT_IS = spellings(
    "unit units uom measure measurement timebase base einheit einheiten zeiteinheit maßeinheit "
    "masseinheit unite unites mesure unidad unidades medida unita misura unidade eenheid enhet "
    "jednostka jednostki единица единицы измерения изм 単位 单位 單位 단위"
)
_SCALE_IS = spellings(
    "scale scaling multiplier divisor massstab skalierung echelle escala scala масштаб 倍率"
)
_STEP_IS = _UNIT_IS | _SCALE_IS | spellings("count tick digit lsb increment increments multiples")
_IN = spellings("in en em im i w в as into als")
_ROUNDED_TO = spellings("nearest whole decimal")
_COUNTED_BY = spellings("で 表 计 計 으")
_ONE_SIGN = spellings("分 분")
_BRIEF = spellings("min мин ms mn seg sek")
_COUNTERS = spellings("counter counters meter meters totals values")
_TESTS = spellings(
    "log test data results run endurance export report versuch dauerlauf protokoll essai ensayo "
    "prova"
)
_LINKS = spellings("of is are the used de di ist sind est sont es son は 为 為 是 equals")
_TIMES = (
    cues(Role.METER)
    | cues(Role.EXPOSURE)
    | spellings(
        "time times timer counter life age duration values readings zeit zeiten dauer temps duree "
        "tiempo duracion tempo tijd tid czas время наработка 時間 时间 시간 distance"
    )
)
_TIME_ITSELF = spellings("time times duration zeit dauer temps duree tiempo 時間 时间")
_OTHER_SUBJECTS = known.MEASUREMENTS | spellings(
    "downtime downtimes down outage outages repair repairs ttr mttr mtbf mttf labor labour dwell "
    "ramp soak interval intervals sampling response delay latency warranty meeting "
    "ausfallzeit stillstand reparaturzeit reparatur haltezeit intervall garantie reparation "
    "intervalle reparacion intervalo 停止 停机 修理"
)
_PEOPLE = spellings("operator technician tester engineer author name by customer supplier shift")
_MEETINGS = spellings("meeting meetings review reviews board call reunion")
_COUNTS = spellings(
    "two three four five six seven eight nine ten twelve fifteen twenty thirty sixty ninety few "
    "several many some last next first final recent coming these those working business open "
    "zwei drei vier funf sechs zehn letzten deux trois quatre cinq dix derniers dos tres cuatro "
    "cinco seis diez ultimos 一 二 三 四 五 六 七 八 九 十 两"
)
_RATES = spellings("per every each pro je jede alle par chaque por cada ogni 毎 每")
_FRACTIONS = re.compile(
    r"\b(?:(?:ten|hundred|thousand)ths|(?:zehntel|hundertstel|industrieminut)\w*|dixiemes?|"
    r"centiemes?|[dc]e(?:nte[sc]|c)im[ao]s|decimi|centesimi|десятых|десятые|deci[- ]?hours?|"
    r"(?:centi|kilo)[- ]?hours?|(?:minuten|sekunden)(?:zahler|wert|angabe)\w*|nautical miles|"
    r"(?:half|quarter)[- ](?:cycles|hours)|halbzyklen|demi[- ]cycles|reversals|ticks|"
    r"(?:tenth|hundredth)[- ](?:of an? )?(?:hour|mile|kilomet)\w*)\b"
)
_MULTIPLES = re.compile(
    r"(?<![\w.] )(?<![\w.])[x×*÷] ?(?:0[.,]0*1|1(?:[ ,]?0)+)(?![\w.,^%])|"
    r"\b(?:hours|hrs|h|cycles|km|miles|values|times|readings|counter|meter) ?"
    r"(?:[x×*/÷]|(?:multiplied|divided) by"
    r"|times) ?(?:0[.,]0*1|1(?:[ ,]?0)+|60)(?![\w.,^%])|\b1/10+ ?(?:h|hr|hours?|km|miles?|std)\b|"
    r"\b(?:in|en|units?:|scale:) "
    r"(?:tens|hundreds|thousands|millions|tausend|tsd|milliers|'?000s?|1,?000s)\b|"
    r"\b(?:tens|hundreds|thousands|millions) of (?:hours|cycles|km|miles)\b|"
    r"千時間|千小时|千回|万回|万次"
)
_CLOCK = re.compile(
    r"\b(?:hh?|hrs?|hours?|std|stunden|heures)\s*(?::|and|und|et|&)\s*m[a-z]*(?::s[a-z]*)?\b"
)
_MINUTES_AND_SECONDS = re.compile(r"\bm(?:m|in)?:s(?:s|ec)?\b")
_UNPARTED = "|".join(
    sorted(
        (
            word
            for word in (*UNIT_SPELLINGS, *_STEP_IS, *_TIMES, *_OTHER_SUBJECTS)
            if is_unparted(word)
        ),
        key=lambda word: (-len(word), word),
    )
)
_TOKEN = re.compile(
    rf"{_UNPARTED}|\d{{1,15}}(?:[.,]\d{{1,15}})?|[^\W\d_\u2e80-\uffff]+|[^\s._'\"“”«»#*]"
)
_CLAUSE = re.compile(r"[;\n。]|(?<!\b[A-Z])\.\s+(?=[A-Z])")
_EDGES = frozenset(("", *"()[]{}【】:=,|-–—/、"))
_METRE = Unit("m", Dimension(Base.DISTANCE), Fraction(1, 1000))
_OTHER_UNITS = {
    **dict.fromkeys(spellings("m metres meters metern metros metri"), _METRE),
    **dict.fromkeys(spellings("sekunde seconde segundo"), known_unit("s")),
    **dict.fromkeys(spellings("minuto minuta"), known_unit("min")),
    "tagen": known_unit("days"),
    "monaten": known_unit("months"),
    "jahren": known_unit("years"),
}
# Each of these is more often something else: a minimum, a shift, the plural's ending.
_AMBIGUOUS = spellings(
    "s d m h min мин mi ms mn seg sek fh std ore ans tage mois meters 分 日 天 時 時間 시간 분"
)
_SINGULARS = spellings(
    "second minute hour day week month year cycle mile operation round demand landing page "
    "revolution trial sample shot run bit seconde segundo"
)
_EVERYDAY = (Base.TRIAL, Base.PAGE, Base.OPERATION, Base.ROUND, Base.DEMAND)


@lru_cache(maxsize=4096)
def mentions_in(text: str) -> tuple[Mention, ...]:
    """Without those that are said of something else, such as a downtime or a speed."""
    clauses = _CLAUSE.split(without_accents(text[:_LONGEST]))
    return tuple(each for clause in clauses for each in _in_clause(clause))


def _in_clause(clause: str) -> Iterator[Mention]:
    folded = _CLOCK.sub(" ", CAMEL.sub(" ", clause).casefold())
    words = _Words(_TOKEN.findall(folded), set(re.findall(r"\b[A-Z]\b|\w\(s\)", clause)))
    for pattern in (_FRACTIONS, _MULTIPLES, _MINUTES_AND_SECONDS):
        for found in pattern.finditer(folded.replace("_", " ")):
            if not words.is_of_another_subject(len(_TOKEN.findall(folded[: found.start()]))):
                yield Mention(found[0].strip(), None, is_declared=True)
    for at in range(len(words.tokens)):
        if (mention := words.mention_at(at)) and not words.is_of_another_subject(at):
            yield mention


def _number(token: str) -> Fraction | None:
    if not (token[:1].isdigit() and token.isascii()):
        return None
    return Fraction(re.sub(r"(?<=[1-9]),(?=\d{3}$)", "", token).replace(",", "."))


@dataclass
class _Words:
    tokens: list[str]
    as_written: set[str]
    """Lone capitals, and plurals such as `unit(s)`."""

    def __getitem__(self, at: int) -> str:
        return self.tokens[at] if 0 <= at < len(self.tokens) else ""

    def _word_before(self, at: int) -> str:
        return next((each for each in self.tokens[:at][::-1] if each not in _EDGES | _LINKS), "")

    def is_of_another_subject(self, at: int) -> bool:
        """The nearest subject before it decides, unless its own words say otherwise."""
        for word in self.tokens[:at][::-1][:5]:
            if word in _OTHER_SUBJECTS:
                return self._is_subject(word, at)
            if word in (",", "all", "and") or word in _TIMES - _TIME_ITSELF:
                break
        following = self.tokens[at : at + 6]
        is_of_a_meeting = "meeting" in following[:5] or (
            self[at + 1] in ("of", "from", "de") and not _MEETINGS.isdisjoint(following)
        )
        return is_of_a_meeting or self._word_before(at) in _PEOPLE or self._is_a_surname(at)

    def _is_a_surname(self, at: int) -> bool:
        """As in `Operator: J. Miles`."""
        for first in range(at - 1, max(at - 3, 0), -1):
            if not self[first].isalpha() or self[first] in _TIMES | _TESTS | _STEP_IS | _IN - {"i"}:
                break
            if self._word_before(first) in known.PEOPLE:
                return True
        return False

    def _is_subject(self, word: str, at: int) -> bool:
        """`Vibration test (minutes)` names a test, and `Vibration (ms)` a measurement."""
        between = self.tokens[at - self.tokens[:at][::-1].index(word) : at]
        passes = _EDGES | _LINKS | _IN | _TIME_ITSELF | _UNIT_IS
        return all(each in passes for each in between) and not (
            word in known.MEASUREMENTS and self[at] not in _AMBIGUOUS
        )

    def mention_at(self, at: int) -> Mention | None:
        word, before = self[at], self._word_before(at)
        if (number := _number(word)) is not None:
            is_scale = before in _SCALE_IS and self[at + 1] in ("", ",", "|", ")") and number != 1
            is_scale &= "full" not in self.tokens
            return Mention(f"{before} {word}", None, True) if is_scale else None
        unit = _OTHER_UNITS.get(word) or (unit_spelt(word) if word.isalpha() else None)
        if unit is None or self[at - 1] in _RATES or self._is_in_a_rate(at):
            return None
        if before in _COUNTS:
            is_step = self._word_before(at - 1) in _STEP_IS - _UNIT_IS
            return Mention(f"{before} {word}", None, True) if is_step else None
        is_joined = self[at - 1] == "|" or (self[at - 1] == "-" and not word.endswith("s"))
        number_at = at - 1 - is_joined
        if (number := _number(self[number_at])) is not None:
            return self._quantity(number_at, number, word, unit)
        return self._alone(at, unit)

    def _is_in_a_rate(self, at: int) -> bool:
        """`km/h` and `S/N` are no units of exposure, but `time/s` is."""
        if self[at - 1] == "/":
            return self[at - 2] not in _TIMES | {"t"}
        is_over = self[at + 1] in _RATES or self[at + 1] == "/"
        return is_over and self[at + 2].isalpha() and self[at + 2] not in known.THINGS | _STEP_IS

    def _quantity(self, at: int, number: Fraction, word: str, unit: Unit) -> Mention:
        text, before = f"{self[at]} {word}", self._word_before(at)
        # `Unit 3 hours` names a unit on test.
        is_step = before in _STEP_IS and self[at - 1] != before and self[at + 1] != "|"
        is_step |= 0 < number < 1 and self[at - 1] in _IN | {"(", "["}
        is_step |= self._ends_in_a_step(self.tokens.index(word, at))
        if is_step and number:
            return Mention(text, Unit(text, unit.dimension, unit.scale * number), True)
        return Mention(text, unit, False, number)

    def _ends_in_a_step(self, at: int) -> bool:
        """As in `6-minute units` and `6 min per count`."""
        if self[at + 1] in _RATES | {"/"}:
            return self[at + 2] in _STEP_IS - _UNIT_IS
        return self[at + 1] in ("units", "increments", "steps") and self[at + 2] in ("", ")", ",")

    def _alone(self, at: int, unit: Unit) -> Mention | None:
        word, before, left, right = self[at], self._word_before(at), self[at - 1], self[at + 1]
        ends = right in _EDGES
        is_weak = word in _AMBIGUOUS | _SINGULARS or unit.dimension.top in _EVERYDAY
        is_label = word.upper() in self.as_written or f"{before[-1:]}({word})" in self.as_written
        if before in _TIMES and ends and word not in _SINGULARS - {"minute", "second"}:
            is_declared = not is_label or before in _TIME_ITSELF | cues(Role.METER)
        elif is_label or (word == "min" and "max" in self.tokens):
            return None
        elif (before in _UNIT_IS and ends) or _UNIT_IS & {right, self[at + 2] * (right in _LINKS)}:
            # In `cycles | Unit | 3`, or `second unit`, a unit on test is meant.
            is_declared = before in _UNIT_IS or not right.isascii()
            if is_declared:
                return Mention(word, unit, True)
        elif (word == "minute" and right in _COUNTERS) or (
            word in _BRIEF and left in (":", "-", "–", "=") and not right
        ):
            return Mention(word, unit, False)
        elif left in _ROUNDED_TO or (word in _ONE_SIGN and right in _COUNTED_BY):
            is_declared = True
        elif left in _IN and word not in _SINGULARS and (ends or not is_weak or word in _BRIEF):
            is_declared = unit.dimension.top not in _EVERYDAY and (right != "-" or not is_weak)
        else:
            in_brackets = left in ("(", "[", "【") and right in (")", "]", "】")
            is_whole = left in ("", "|") and right in ("", "|") and word not in _SINGULARS
            in_brackets &= not (word == "min" and self[at - 3] == "°")
            # A lone letter is a unit only after a word for the test or its time, or by itself.
            if len(word.encode()) == 1 and len(set(self.tokens) - _EDGES) > 1:
                in_brackets &= not (_TIMES | _TESTS).isdisjoint(self.tokens) or before == "t"
                is_whole = False
            is_declared = (in_brackets or is_whole) and unit.dimension.top not in _EVERYDAY
        if is_weak and not is_declared:
            return None
        return Mention(word, unit, is_declared, self._value_after(at, unit))

    def _value_after(self, at: int, unit: Unit) -> Fraction | None:
        """As in `Cycles: 500`, `Time (min) | 30` or `Weeks 1-4`."""
        after = at + 1 + (self[at + 1] in (")", "]"))
        if self[after] in (":", "=", "|"):
            after += 1 + (self[after + 1] == "|")
            return _number(self[after]) if self[after + 1] in ("", ",", "|") else None
        is_short = unit.dimension.top is Base.TIME and unit.scale < 1 and len(self[at]) > 3
        return None if is_short else _number(self[at + 1])
