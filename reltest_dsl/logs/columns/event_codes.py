"""Whether a column's words say which rows are failures."""

from difflib import get_close_matches

from reltest_dsl.logs.columns import words as known
from reltest_dsl.logs.columns.content import Profile
from reltest_dsl.logs.columns.headings import Heading
from reltest_dsl.model import Meaning, Role

_SURE = (
    *(known.FAILED, known.REPAIRED, known.CENSORED, known.ENDED),
    *(known.STILL_WORKING, known.STARTED, known.STOPPED),
)
_WORKING = known.CENSORED | known.spellings("ok running working survivors")
_TICKED_OFF = known.FAILED | known.CENSORED | (known.STILL_WORKING - {"reading"})
_NO_MODE = known.spellings("removed withdrawn retired lost none unknown intact good")


def heading_fits_event(profile: Profile) -> bool:
    name = profile.heading
    # A word for an event, such as `Ausfall` or `Still running`, heads the ticks for that event.
    is_ticked = name.name in _TICKED_OFF and bool(profile.codes) and profile.codes <= known.FLAGS
    return is_ticked or (name.suggests(Role.EVENT) and not name.is_harmless)


def heads_a_status(name: Heading) -> bool:
    return (name.suggests(Role.EVENT) or name.suggests(Role.RESULT)) and not name.is_harmless


def holds_checks(profile: Profile, given: dict[str, Meaning]) -> bool:
    """Such as `i.O.` and `NOK` under `Status`."""
    codes = profile.codes
    are_known = bool(codes) and all(code in known.STATUSES or code in given for code in codes)
    has_checks = any(
        code in known.RESULTS and code not in known.FAILED | known.MAYBE_FAILED for code in codes
    )
    is_status = heads_a_status(profile.heading)
    return are_known and has_checks and is_status and not codes & known.BOUNDED


def event_rank(profile: Profile, given: dict[str, Meaning], has_bounds: bool) -> int:
    """How surely the column is the event: 0 for not at all, and most for codes of both meanings."""
    codes, vocabulary = profile.codes, known.EVENTS | given
    usual = codes - set(given)
    if not codes or (usual & known.BOUNDED and not has_bounds):
        return 0
    if not codes <= set(vocabulary):
        return 2 if failure_modes(profile) and not profile.heading.mentions(known.NOTES) else 0
    meanings = {vocabulary[code] for code in codes}
    if (Meaning.FAILURE in meanings and len(meanings) > 1) or Meaning.START in meanings:
        return 4 if heading_fits_event(profile) or not profile.heading.is_harmless else 3
    is_sure = all(any(code in group for group in _SURE) for code in codes)
    if profile.heading.mentions(known.NOTES) or not (is_sure or heading_fits_event(profile)):
        return 0
    # Corrective actions are `Repair` or blank too, and say nothing of the other rows.
    return 0 if profile.has_blanks and meanings == {Meaning.FAILURE} else 1


def failure_modes(profile: Profile) -> set[str]:
    """The names of failure modes, in a column that mixes them with `Censored` or the like."""
    if not profile.codes & known.CENSORED or profile.has_blanks:
        return set()
    modes = profile.codes - set(known.EVENTS)
    working = [word for word, meaning in known.EVENTS.items() if meaning is Meaning.READING]
    # A slip in `Censored`, or another word for it, must not become a failure.
    unclear = any(
        mode in _NO_MODE
        or mode in known.BLANKS
        or not _WORKING.isdisjoint(mode.split())
        or get_close_matches(mode, [word for word in working if len(word) > 4], 1, 0.8)
        for mode in modes
    )
    return set() if unclear else modes
