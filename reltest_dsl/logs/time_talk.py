"""What a free text says of time that was not run on test. It is in the form that `folded` gives."""

import re

_AMOUNT = r"(?<![\w.,:])(?=[\d.,]{0,9}[1-9])\d[\d.,]{0,9}"
_UNIT = r"(?:s|secs?|seconds|min|mins|minutes|h|hrs?|hours?|std|stunden|heures|horas|d|days?|tage)"
_TIME = rf"{_AMOUNT} ?{_UNIT}\b"
_FEW_WORDS = r"[ :=|,(]*(?:[^\W\d]+[ :=|,)]+){0,3}"
_IDLE = (
    r"(?:down ?time|idle|standby|outages?|shut ?downs?|stoppages?|off test|out of service|"
    r"(?:switched|powered|turned) off|unpowered|paused|stillstand\w*|ausfallzeit\w*)\b"
)
_STANDSTILL = re.compile(
    rf"\b(?:{_IDLE}|(?:down|stopped|off) for\b){_FEW_WORDS}(?<!at )(?<!after )(?<!every ){_TIME}|"
    rf"(?<!at )(?<!after ){_TIME} (?:[^\W\d]+ ){{0,2}}{_IDLE}|\b{_IDLE} \({_UNIT}\)[ :=|]+{_AMOUNT}"
)
_LEFT_OUT = re.compile(
    r"\b(?:exclu\w+|excl|not (?:includ|count)\w+|net of|deduct\w+|subtract\w+|abgezogen|abzuglich|"
    rf"(?:less|without|ohne)(?= (?:the )?(?:\d|{_IDLE}))|(?:on|running|operating).time only)\b"
)
_ZEROED = re.compile(r"\b(?:reset|zeroed)\b")
_LEFT_IN = re.compile(
    r"\b(?:includ\w+|incl|inklusive|inkl|einschliesslich|compris|"
    r"(?:clock|meter|timer)s? (?:kept|left|still) running)\b"
)
_A_LIMIT = re.compile(r"\b(?:allowed|permitted|max|maximum|limit)\b")
_ON_AND_OFF = re.compile(rf"{_TIME} (?:on|ein)\b\W{{0,4}}(?:and )?{_TIME} (?:off|aus)\b")
_METER = r"(?:(?:hour ?)?meters?|odometers?|hours|mileage|readings?|zahlerstand)"
_OPENING = re.compile(
    rf"\b(?:start|starting|initial|opening) {_METER}(?: readings?)?(?: \(\w+\))?[ :=|]+{_AMOUNT}|"
    rf"\b{_METER} at (?:the |test )?start(?: of (?:the )?test)?[ :=|]+{_AMOUNT}|"
    rf"\b{_METER} (?:read|showed|stood at|were at|was at) {_AMOUNT}(?: ?\w+)? "
    r"(?:at (?:the |test )?start|before (?:the )?test|on arrival|when (?:installed|received))\b|"
    rf"\b{_METER} (?:start|started|began|begin) (?:at|from) {_AMOUNT}(?![\d:])"
)


def tells_of_a_standstill(text: str) -> bool:
    """One with a length, which is not said to have been taken off."""
    return bool(_STANDSTILL.search(text)) and not (_LEFT_OUT.search(text) or _A_LIMIT.search(text))


def says_it_is_included(text: str) -> bool:
    return bool(_LEFT_IN.search(text))


def tells_of_on_and_off(text: str) -> bool:
    return bool(_ON_AND_OFF.search(text)) and not _LEFT_OUT.search(text)


def tells_of_an_opening(text: str) -> bool:
    return bool(_OPENING.search(text)) and not (_LEFT_OUT.search(text) or _ZEROED.search(text))
