"""The unit of exposure that a heading or a word names, in any language and with its multiple."""

import re
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache

from reltest_dsl.core.units import (
    EXPOSURES,
    Base,
    Dimension,
    Unit,
    known_unit,
    read_unit,
    usual_spellings,
)
from reltest_dsl.logs.columns.words import (
    CAMEL,
    COMPOUND_FROM,
    WORD,
    is_unparted,
    mentions,
    spellings,
    without_accents,
)

_OTHER_SPELLINGS = {
    **dict.fromkeys(spellings("stunden std heures horas ore uren timmar godziny часы часов"), "h"),
    **dict.fromkeys(spellings("時間 小时 小時 시간"), "h"),
    **dict.fromkeys(spellings("minuten minutos minuti 分钟 分鐘 分間 минуты"), "min"),
    **dict.fromkeys(spellings("minuter minuty minut minutach минут минутах мин mn"), "min"),
    **dict.fromkeys(spellings("sekunden secondes segundos secondi seconden sekunder 秒数"), "s"),
    **dict.fromkeys(spellings("sekundy sekund sekundach секунды секунд секундах сек sek seg"), "s"),
    **dict.fromkeys(spellings("milliseconds millisecond millis msec msecs ms 毫秒 ミリ秒"), "ms"),
    **dict.fromkeys(spellings("millisekunden millisecondes milisegundos millisecondi мс"), "ms"),
    **dict.fromkeys(spellings("часах godzinach"), "h"),
    **dict.fromkeys(spellings("днях дней сутках dniach dagar"), "days"),
    **dict.fromkeys(spellings("kilometern км километрах"), "km"),
    **dict.fromkeys(spellings("tage jours dias giorni dagen дни 日数 天数"), "days"),
    # As an ending, `tage` would be found in `Montage` and `Voltage`.
    **dict.fromkeys(spellings("einsatztage betriebstage lauftage testtage pruftage"), "days"),
    **dict.fromkeys(spellings("wochen semaines semanas settimane"), "weeks"),
    **dict.fromkeys(spellings("monate meses mesi"), "months"),
    **dict.fromkeys(spellings("jahre ans annees anos anni yrs"), "years"),
    **dict.fromkeys(spellings("zyklen lastwechsel ciclos cicli циклы サイクル 循环"), "cycles"),
    **dict.fromkeys(spellings("kilometros chilometri 公里"), "km"),
    **dict.fromkeys(spellings("kilometrage kilometraje chilometraggio kilometerstand"), "km"),
    **dict.fromkeys(spellings("meilen millas"), "miles"),
}
# These are parts of many other words, so they count only when they stand alone.
_ONE_CHARACTER = {
    "分": "min",
    "秒": "s",
    "日": "days",
    "天": "days",
    "時": "h",
    "분": "min",
    "초": "s",
}
UNIT_SPELLINGS = _OTHER_SPELLINGS | _ONE_CHARACTER
MILLISECOND = Unit("ms", Dimension(Base.TIME), Fraction(1, 3_600_000))
_MULTIPLES = {
    **dict.fromkeys(spellings("tens dizaines decenas decine dezenas"), 10),
    **dict.fromkeys(spellings("hundred hundreds hundert hunderte centaines"), 100),
    **dict.fromkeys(spellings("cientos centenas centinaia"), 100),
    **dict.fromkeys(spellings("k kilo thousand thousands tausend tsd milliers mil"), 1000),
    **dict.fromkeys(spellings("tausende tausenden millier mille migliaia mila millares"), 1000),
    **dict.fromkeys(spellings("milhares duizend duizenden tusen tys тыс тысяч тысячи"), 1000),
    **dict.fromkeys(spellings("millon milione milioni milhao milhoes miljoen mln млн"), 10**6),
    **dict.fromkeys(spellings("milliard milliards milliarden mrd miliardi"), 10**9),
    **dict.fromkeys(spellings("mega million millions millionen mio millones"), 10**6),
    **dict.fromkeys(spellings("billion billions"), 10**9),
}
_JOINED_MULTIPLES = _MULTIPLES | {"百": 100, "千": 1000, "万": 10**4, "萬": 10**4, "百万": 10**6}
# As in `Kilozyklen` and `万公里`.
_JOINED = re.compile(
    "({})(?:{})".format(
        "|".join(at for at in _JOINED_MULTIPLES if len(at) > 3 or is_unparted(at)),
        "|".join(at for at in _OTHER_SPELLINGS if len(at) >= COMPOUND_FROM or is_unparted(at)),
    )
)
_SPANISH_THOUSANDS = re.compile(r"\bmiles(?=[ _]de[ _])", re.IGNORECASE)
_POWER_OF_TEN = re.compile(
    r"(?:10\s*(?:\^|\*\*)\s*|1e\+?)(?P<power>\d)\b|(?<![\d.])(?:1,?|')(?P<zeros>0(?:,?0)*)(?:'?s)?\b"
)
_LIMITS = spellings("at to of after until max limit target bei bis nach von a apres sur de")
_STRESS_IN_NAME = re.compile(r"\d+\s*°?\s*[CFKV]\b")
# Alone in a heading these are labels, as in `Week` or `Run`, and measure nothing.
_LABELS = spellings(
    "s d min second minute day week month year operation round demand landing page revolution "
    "trial sample shot run bit ms mn seg sek millisecond"
)


def multiples_in(text: str) -> list[int]:
    found = [_MULTIPLES[at] for at in WORD.findall(text.casefold()) if at in _MULTIPLES]
    found += (_JOINED_MULTIPLES[at] for at in _JOINED.findall(text.casefold()))
    for power in _POWER_OF_TEN.finditer(text.casefold()):
        found.append(10 ** int(power["power"] or power["zeros"].count("0")))
    return found + [10**6] * ("M" in WORD.findall(text))


def exposure_in(text: str, in_brackets: bool) -> Unit | None:
    text = _STRESS_IN_NAME.sub(" ", without_accents(text.replace("³", "^3").replace("⁶", "^6")))
    text = _SPANISH_THOUSANDS.sub("thousands", text)
    whole = read_unit(text) if in_brackets else None
    if whole is not None and _is_exposure(whole):
        return whole
    tokens = WORD.findall(CAMEL.sub(" ", _POWER_OF_TEN.sub(" ", text)))
    units = [
        unit
        for token in tokens
        if (in_brackets or token.casefold() not in _LABELS) and (unit := unit_spelt(token))
    ]
    multiples = multiples_in(text)
    unexplained = any(token[0].isdigit() for token in tokens) or "per" in map(str.lower, tokens)
    unexplained |= not all(map(_is_a_multiple, _POWER_OF_TEN.finditer(text.casefold())))
    if len({(at.dimension, at.scale) for at in units}) != 1 or len(multiples) > 1 or unexplained:
        return None
    if not multiples:
        return units[0]
    return replace(
        units[0], text=f"{multiples[0]} {units[0].text}", scale=units[0].scale * multiples[0]
    )


def _is_a_multiple(power: re.Match[str]) -> bool:
    """As in `Cycles x1000` or `1000s of km`, and not `Hours at 100 % load` or `1/10 h`."""
    before, after = power.string[: power.start()].rstrip(), power.string[power.end() :]
    leads, follows = WORD.findall(before)[-1:], [at for at in WORD.findall(after) if at != "of"]
    if before.endswith(("/", "÷", "@", "#", "-")) or "%" in after:
        return False
    if before.endswith(("x", "×", "*")) or not power[0].isdigit():
        return True
    is_led = all(at in ("in", "en") or unit_spelt(at) for at in leads) or before[-1] in "([,"
    is_scale = len(follows) == 1 and unit_spelt(follows[0])
    return bool((is_led and not follows) or (is_scale and not _LIMITS.intersection(leads)))


@lru_cache(maxsize=4096)
def unit_spelt(token: str) -> Unit | None:
    folded = token.casefold()
    spelt = UNIT_SPELLINGS.get(folded) or next(
        (unit for word, unit in _OTHER_SPELLINGS.items() if mentions((folded,), frozenset([word]))),
        token,
    )
    unit = MILLISECOND if spelt == "ms" else read_unit(spelt)
    return unit if unit is not None and _is_exposure(unit) else None


def usually_spelt(unit: Unit) -> Unit:
    """`Hours` is `h`, and `1000 Kilometres` is `1000 km`."""
    multiple, _, name = unit.text.rpartition(" ")
    own = read_unit(name)
    if own is None or not _is_exposure(own) or (multiple and not multiple[-1].isdigit()):
        return unit
    usual = (at for at in usual_spellings(own.dimension) if known_unit(at).scale == own.scale)
    return replace(unit, text=f"{multiple} {next(usual, name)}".strip())


def _is_exposure(unit: Unit) -> bool:
    return unit.dimension.per is None and unit.dimension.top in EXPOSURES
