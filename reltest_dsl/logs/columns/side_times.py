"""Numbers beside a meter that are no reading of it: a downtime, a dwell, a percentage."""

from itertools import pairwise

from reltest_dsl.core.units import Exposure
from reltest_dsl.logs.columns import words as known
from reltest_dsl.logs.columns.content import Profile
from reltest_dsl.logs.columns.headings import heading
from reltest_dsl.logs.columns.layout import Binding
from reltest_dsl.logs.columns.unit_spellings import MILLISECOND, unit_spelt
from reltest_dsl.model import Role

_SAMPLE = 500
_SMALL = 0.1
_OF_ANY_METER = known.spellings("time test total in of on")


def is_measurement(profile: Profile) -> bool:
    """In a unit that no exposure, count or code has."""
    name = profile.heading
    if name.exposure or not profile.holds_bare_numbers:
        return False
    in_brackets = heading(Role.METER, name.bracket).exposure
    return "%" in name.text + name.bracket or in_brackets is MILLISECOND


def is_side_time(
    profile: Profile, meter: Profile, unit: Binding | None, bare: Exposure | None
) -> bool:
    """Whether, of two columns in units of exposure, it is plain that the first is not the meter."""
    name = profile.heading
    if _repeats_a_part_of(profile, meter) or (
        is_measurement(profile) and not is_measurement(meter)
    ):
        return True
    if meter.heading.mentions(known.NOT_RUN, known.SIDE_TIMES) or not _says_more(profile):
        return False
    if name.mentions(known.NOT_RUN):
        return True
    own, read = sampled_numbers(profile, bare), sampled_numbers(meter, bare)
    if not own or not read or max(own.values()) > _SMALL * max(read.values()):
        return False
    if name.mentions(known.SIDE_TIMES) or len(own) < len(read):
        return True
    return not name.suggests(Role.METER) and _lags(own, read, unit)


def is_no_reading_of(meter: Binding, profile: Profile, bare: Exposure | None) -> bool:
    """An opening, or a last good reading, is taken from the same meter and so has its unit."""
    name = profile.heading
    if name.suggests(Role.OPENING) or name.suggests(Role.LAST_GOOD):
        return False
    own, read = name.exposure, meter.unit or meter.heading.exposure
    in_bare = (bare.base, bare.scale) if bare else None
    measure = (read.dimension.top, read.scale) if read else in_bare
    if own and measure and (own.dimension.top, own.scale) != measure:
        return True
    is_other = name.mentions(known.NOT_RUN, known.SIDE_TIMES - known.spellings("inspection check"))
    is_a_copy = name.suggests(Role.EXPOSURE) and profile.column.cells == meter.cells
    return is_other or is_a_copy or _repeats_a_part_of(profile, meter.profile)


def _says_more(profile: Profile) -> bool:
    return any(not (at in _OF_ANY_METER or unit_spelt(at)) for at in profile.heading.words)


def _repeats_a_part_of(profile: Profile, meter: Profile) -> bool:
    if not profile.has_blanks or profile.heading.exposure is None:
        return False
    units = {at.scale for at in (profile.heading.exposure, meter.heading.exposure) if at}
    pairs = zip(profile.column.cells, meter.column.cells, strict=True)
    is_part = not meter.has_blanks and len(units) == 1
    return is_part and all(own == read for own, read in pairs if own)


def sampled_numbers(profile: Profile, bare: Exposure | None) -> dict[int, float]:
    """Those of a sample of rows, in base units. Empty if any could be misread."""
    cells, unit = profile.column.cells, profile.heading.exposure or bare
    scale = float(unit.scale) if unit else 1
    rows = range(0, len(cells), len(cells) // _SAMPLE + 1)
    written = {at: cells[at] for at in rows if known.plain(cells[at]) not in known.BLANKS}
    if any(cell[-4:-3] in (",", ".") for cell in written.values()):
        return {}
    try:
        return {at: float(cell.replace(",", ".")) * scale for at, cell in written.items()}
    except ValueError:
        return {}


def _lags(own: dict[int, float], read: dict[int, float], unit: Binding | None) -> bool:
    """Whether it falls, or never rises, while a unit's meter goes on."""
    if len(set(own.values())) == 1:
        return len(set(read.values())) > 1
    if unit is None:
        return False
    rows = sorted((unit.cells[at], read[at], own[at]) for at in own.keys() & read.keys())
    gains = [b[2] - a[2] for a, b in pairwise(rows) if a[0] == b[0] and a[1] < b[1]]
    return bool(gains) and (min(gains) < 0 or max(gains) == 0)
