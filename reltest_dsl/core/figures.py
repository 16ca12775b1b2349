"""Figures for people to read."""

from decimal import ROUND_CEILING, ROUND_HALF_EVEN, Context
from fractions import Fraction

from reltest_dsl.core.numbers import to_decimal, write_number

Number = Fraction | float


def bench_equivalent(in_use: float, factor: float) -> float:
    """Without the division's noise, which would push a round number up to the next."""
    return float(f"{in_use / factor:.14e}")


def figure(value: Number, digits: int = 5, up: bool = False) -> str:
    """Round to so many significant digits, keep every whole digit, and group the thousands."""
    decimal = to_decimal(value)
    if not decimal.is_finite():
        return "∞"
    whole_digits = decimal.adjusted() + 1 if decimal.adjusted() < 15 else 0
    rounding = ROUND_CEILING if up else ROUND_HALF_EVEN
    rounded = Context(max(digits, whole_digits), rounding).create_decimal(decimal)
    if rounded and not -4 < rounded.adjusted() < 15:
        return f"{rounded.normalize():e}".replace("e+", "e")
    text = write_number(Fraction(rounded))
    whole, point, rest = text.partition(".")
    if abs(rounded) >= 10_000:
        whole = f"{int(whole):,}".replace(",", " ")
    return whole + point + rest


def precisely(value: Number, up: bool = False) -> str:
    """A plan's own number: all its digits if they are few, else seven."""
    digits = len(to_decimal(value).normalize().as_tuple().digits)
    return figure(value, digits if digits <= 10 else 7, up)


def percent(chance: Number) -> str:
    """A computed chance, with enough digits that it never rounds to nothing or to certainty."""
    value = float(chance) * 100
    if 0 < value < 0.1:
        return f"{figure(value, 3)} %"
    places = next((n for n in range(2, 7) if float(f"{value:.{n}f}") < 100), None)
    return f"{value:.{places}f} %" if places else "100 %" if value == 100 else "> 99.999999 %"


def percent_against(chance: float, limit: Fraction) -> str:
    """A true risk, with enough digits to show which side of its limit it is on."""
    text = percent(chance)
    if chance <= limit or Fraction(text.strip("> %")) > limit * 100:
        return text
    shown = (figure(chance * 100, digits) for digits in range(4, 18))
    return next((f"{at} %" for at in shown if Fraction(at) > limit * 100), f"just over {text}")


def stated(share: Number) -> str:
    """A fraction that the user gave."""
    return f"{figure(share * 100, 10)} %"


def plural(noun: str, count: Number) -> str:
    return noun if count == 1 or noun in ("h", "km") else f"{noun}s"


def counted(count: Number, noun: str, digits: int = 5, up: bool = False) -> str:
    return f"{figure(count, digits, up)} {plural(noun, count)}"


def exactly(count: Number, noun: str, up: bool = False) -> str:
    """With `up`, whoever runs to the printed exposure has reached the true one."""
    return f"{precisely(count, up)} {plural(noun, count)}"


def duration(hours: Number) -> str:
    """Hours, and beside them a longer unit once that is easier to picture."""
    if hours >= 8760:
        return f"{counted(hours, 'h')} ({counted(hours / 8760, 'year', 3)})"
    if hours >= 72:
        return f"{counted(hours, 'h', 4)} ({counted(hours / 24, 'day', 3)})"
    return counted(hours, "h", 4)


def ordinal(count: int) -> str:
    ending = "th" if count % 100 in (11, 12, 13) else {1: "st", 2: "nd", 3: "rd"}.get(count % 10)
    return f"{count}{ending or 'th'}"
