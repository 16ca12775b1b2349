"""Whether one column, by its heading and its cells, fits a role."""

from itertools import pairwise

from reltest_dsl.core.units import Base
from reltest_dsl.logs.columns import words as known
from reltest_dsl.logs.columns.content import Profile
from reltest_dsl.logs.columns.event_codes import failure_modes
from reltest_dsl.logs.columns.headings import Heading, cues, names_a_meter
from reltest_dsl.logs.columns.words import plain
from reltest_dsl.model import Meaning, Role

_PASSES = known.spellings(
    "pass passed passes good successes survivors bestanden i_o io conformes conformi aceptadas "
    "aceptados 合格数"
)
_GOING_IN = known.spellings("in from ein von entree entrada ingresso")
_NET = known.spellings(
    "run ran running runtime test tested testing net elapsed duration gained added accrued "
    "accumulated logged completed driven travelled traveled flown laufzeit gelaufen* gefahren* "
    "pruf* testdauer teststunden testzeit dauer essai duree parcouru* effectue* ensayo prueba "
    "recorrid* prova 試験 试验"
)
_CLOSING = known.spellings(
    "end ending final finish stop out closing current meter odometer reading ende endstand fin"
)
_NO_COUNT = known.spellings("at after time date code id no nr")
_NO_DURATION = known.spellings("cost costs kosten cout coste no number id code planned")


def is_serial(name: Heading) -> bool:
    """Whether a heading can mean nothing but the unit's name."""
    return (
        name.suggests(Role.UNIT)
        and not name.is_harmless
        and name.exposure is None
        and all(
            word in known.IDENTIFIERS | known.THINGS or word in ("s", "n", "de")
            for word in name.words
            if word not in cues(Role.UNIT) and word.isascii()
        )
    )


def counts_failures(name: Heading) -> bool:
    """`Failed at` and `Failure no` speak of failures, and count none."""
    is_other = name.exposure or name.is_harmless or name.suggests(Role.EXPOSURE) or "%" in name.text
    return name.suggests(Role.FAILURES) and not is_other and name.words[-1] not in _NO_COUNT


def counts_passes(profile: Profile) -> bool:
    name = profile.heading
    is_negated = name.mentions(known.NEGATIONS) and name.suggests(Role.FAILURES)
    is_negated |= name.words[:3] == ("n", "i", "o")
    return name.mentions(_PASSES) and not is_negated and profile.holds_whole_numbers


def is_stress(profile: Profile, bench_unit: str) -> bool:
    name = profile.heading
    if not profile.holds_numbers or name.exposure or name.mentions(known.AMBIENT):
        return False
    if name.suggests(Role.STRESS) and (len(name.words) == 1 or name.role or not name.is_harmless):
        return True
    bench = plain(bench_unit)
    if bench.strip("°º") in ("c", "f", "k", "degc", "degf"):
        return name.mentions(known.TEMPERATURE) or name.has_degrees or "°" in name.bracket
    in_volts = bench == "v" and name.mentions(known.spellings("volts volt voltage"))
    return in_volts or (
        bool(bench) and bench in (plain(name.bracket), name.words[-1:] and name.words[-1])
    )


def failed_rows(profile: Profile, given: dict[str, Meaning]) -> tuple[bool, ...]:
    meanings = known.STATUSES | dict.fromkeys(failure_modes(profile), Meaning.FAILURE) | given
    fails = {
        cell: meanings.get(plain(cell), Meaning.FAILURE) is Meaning.FAILURE
        for cell in profile.column.distinct
    }
    return tuple(map(fails.__getitem__, profile.column.filled))


def is_lot(profile: Profile) -> bool:
    name = profile.heading
    rest = [word for word in name.words if word not in known.IDENTIFIERS and word != "de"]
    return name.suggests(Role.LOT) and len(rest) == 1 and not profile.is_empty


def is_unit_name(profile: Profile) -> bool:
    name = profile.heading
    if not name.words or profile.is_empty or profile.holds_dates or name.exposure:
        return False
    if name.is_harmless or name.mentions(known.RECORDS - {"test"}) or name.suggests(Role.LOT):
        return False
    if profile.codes and profile.codes <= known.YES | known.NO:
        return False
    thing = [word for word in name.words if word not in known.IDENTIFIERS and word != "test"]
    if name.name == "id" or (len(thing) == 1 and thing[0] in known.THINGS):
        return True
    compound = not name.words[-1].isascii() or name.words[-1].endswith("nummer")
    identifies = name.words[-1] in known.IDENTIFIERS or (
        compound and name.mentions(known.IDENTIFIERS)
    )
    return bool(thing) and identifies


def may_identify_hardware(name: Heading) -> bool:
    """`Part no` and `Module` are paperwork in most logs, and name the unit in some."""
    if name.has_degrees or name.mentions(known.PEOPLE, known.NOTES, known.EFFORT):
        return False
    is_piece = bool(name.words) and name.words[-1] in known.HARDWARE | known.THINGS
    return is_piece or name.mentions(known.IDENTIFIERS) or name.suggests(Role.UNIT)


def heads_first_meters(name: Heading) -> bool:
    """As `Hours in` and `Start km` do, which say nothing of when a unit last worked."""
    last = name.name.rpartition(" ")[2]
    begins = name.suggests(Role.OPENING) or last in _GOING_IN
    return begins and names_a_meter(name) and not name.suggests(Role.LAST_GOOD)


def may_be_net(meter: Heading, opening: Heading) -> bool:
    """As `Hours run` may be. `Test end hours` and `Test start hours` are two readings."""
    own = tuple(word for word in meter.words if word not in opening.words)
    return known.mentions(own, _NET) and not meter.mentions(_CLOSING)


def is_clock(profile: Profile) -> bool:
    return any(":" in cell for cell in profile.written) and "time" in profile.heading.words


def is_time_of_day(profile: Profile) -> bool:
    name = profile.heading
    is_other = name.exposure or name.is_harmless or is_downtime(profile)
    is_clock = name.mentions(known.TIME_WORDS) or all(":" in cell for cell in profile.written)
    return is_clock and profile.holds_clocks and not is_other


def is_blank_end(profile: Profile) -> bool:
    return profile.heading.role is Role.RESTORED and (profile.is_empty or profile.holds_day_numbers)


def is_downtime(profile: Profile) -> bool:
    name, unit = profile.heading, profile.heading.exposure
    in_time = unit is None or unit.dimension.top is Base.TIME
    is_other = profile.holds_day_numbers or name.mentions(_NO_DURATION)
    return in_time and profile.holds_numbers and name.mentions(known.DOWNTIME) and not is_other


def holds_totals(profile: Profile) -> bool:
    """Of running time, be it each unit's own or that of all."""
    name = profile.heading
    is_other = name.is_harmless or name.mentions(known.NOT_RUN, known.SIDE_TIMES)
    is_total = name.suggests(Role.EXPOSURE) and names_a_meter(name)
    return is_total and profile.holds_numbers and not is_other


def never_falls(profile: Profile) -> bool:
    """Whether a column could be one total that runs down the log."""
    try:
        numbers = [float(cell.replace(",", "").replace(" ", "")) for cell in profile.column.cells]
    except ValueError:
        return True
    return all(early <= late for early, late in pairwise(numbers))
