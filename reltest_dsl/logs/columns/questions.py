"""Where heading and content both point to a role, and only the user can say what is meant."""

from collections.abc import Mapping
from difflib import get_close_matches

from reltest_dsl.core.diagnostics import InputError, listed, quoted
from reltest_dsl.core.option_gaps import UNKNOWN_MEANING, meanings_to_choose
from reltest_dsl.language.terminals import in_quotes
from reltest_dsl.logs.columns import words as known
from reltest_dsl.logs.columns.codes import relevance_of
from reltest_dsl.logs.columns.content import Profile
from reltest_dsl.logs.columns.event_codes import heading_fits_event
from reltest_dsl.logs.columns.fits import counts_failures, holds_totals
from reltest_dsl.logs.columns.headings import ROLE_NAMES
from reltest_dsl.logs.columns.layout import MAIN_ROLES, Layout, Source
from reltest_dsl.logs.columns.sheet import Sheet
from reltest_dsl.logs.columns.words import one_line, plain
from reltest_dsl.logs.formats.table import SPREADSHEET_ERROR, Table
from reltest_dsl.logs.options import LogOptions
from reltest_dsl.model import Meaning, Role

_MOST_SHOWN = 8
# Misspelt, these would change the count with nothing else to show it.
_SLIPS = (*MAIN_ROLES, Role.EVENT, Role.UNIT, Role.COUNT, Role.RELEVANT, Role.TIME)


def ask_about_unknown_columns(sheet: Sheet) -> None:
    table, layout, options = sheet.table, sheet.layout, sheet.options
    if sheet.setup.block is not None:
        _refuse_unnamed(sheet)
    ask_about_slips(table, layout, options, sheet.shape.roles)
    if Role.EVENT in sheet.shape.roles and not layout.has(Role.FAILURES):
        ask_about_codes(table, layout, options, Role.EVENT)
    _ask_about_more_failures(sheet)
    _ask_about_hours_not_run(sheet)
    for profile in layout.unknown:
        if _decides_relevance(profile):
            meanings = {cell: relevance_of(plain(cell)) for cell in _shown(profile)}
            codes = {cell: meaning for cell, meaning in meanings.items() if meaning}
            doubt = "seems to say which failures count"
            raise _asking(table, options, profile, Role.RELEVANT, codes, doubt)


def _ask_about_more_failures(sheet: Sheet) -> None:
    """Two columns of failures may add up, or one may be a part of the other."""
    bound = sheet.layout.all(Role.FAILURES)
    if not bound or any(each.heading.mentions(known.TOTALS) for each in bound):
        return
    for profile in sheet.layout.unknown:
        if counts_failures(profile.heading) and any(profile.whole_numbers):
            text, options = profile.heading.text, sheet.options
            both = [*(each.heading.text for each in bound), text]
            raise sheet.table.header_error(
                f"the column {quoted(text)} seems to count failures, as {bound[0].name} does. To "
                f"add them up, give {options.caller.pairs(column={Role.FAILURES: both})}. To set "
                f"it aside, give {sheet.option('ignore', text)}",
            )


def _ask_about_hours_not_run(sheet: Sheet) -> None:
    meter = sheet.layout.get(Role.METER)
    if meter is None or meter.source is not Source.CONVENTION:
        return
    # `Duty cycle` is a share, though it names a unit. `Duty cycles` are counted.
    is_share = meter.heading.mentions(known.DUTY) and "cycle" in meter.heading.words
    is_earlier = meter.heading.mentions(known.EARLIER) and not meter.heading.mentions(known.FAILED)
    if is_share or is_earlier or meter.heading.mentions(known.NOT_RUN):
        total = next(filter(holds_totals, sheet.layout.unknown), None)
        otherwise = whose_total(total.heading.text, sheet.options) if total else None
        raise sheet.table.header_error(
            f"the column {meter.name} may not hold what each unit really ran on the bench. If it "
            f"does, give {sheet.naming(Role.METER, meter.heading.text)}; "
            f"{otherwise or 'if not, add one that does'}"
        )


def whose_total(text: str, options: LogOptions, named: str | None = None) -> str:
    """`named` is the column as an option must give it, where that is more than its heading."""
    own, of_all = (
        options.caller.pairs(column={role: named or text}) for role in (Role.METER, Role.EXPOSURE)
    )
    return (
        f"if {quoted(text)} is the total of all units so far, give {of_all}, and if it is each "
        f"unit's own, {own}"
    )


def ask_about_slips(
    table: Table, layout: Layout, options: LogOptions, roles: tuple[Role, ...]
) -> None:
    empty = [name for name, role in ROLE_NAMES.items() if role in _SLIPS and role in roles]
    empty = [name for name in empty if not layout.has(ROLE_NAMES[name])]
    for profile in layout.unknown:
        name = profile.heading.name
        if not name or name in ROLE_NAMES or profile.heading.is_harmless or profile.is_empty:
            continue
        swapped = [each for each in empty if sorted(each) == sorted(name) and each[0] == name[0]]
        for meant in get_close_matches(name, empty, 1, 0.85) + swapped:
            raise _asking(table, options, profile, ROLE_NAMES[meant], {}, f"is nearly `{meant}`")


def ask_about_codes(table: Table, layout: Layout, options: LogOptions, role: Role) -> None:
    """For a column that holds the event or the result, in codes that could go either way."""
    if layout.has(Role.EVENT, Role.RESULT):
        return
    bad, good = (Meaning.FAILURE, Meaning.READING) if role is Role.EVENT else role.meanings[::-1]
    for profile in layout.unknown:
        codes, name = profile.codes, profile.heading
        fitting = heading_fits_event(profile) or (name.suggests(role) and not name.is_harmless)
        working = {code for code in codes if known.EVENTS.get(code) is Meaning.READING}
        if name.suggests(Role.FAILURES) and name.suggests(Role.EXPOSURE) and profile.whole_numbers:
            aside = options.caller.option("ignore", name.text)
            message = (
                f"{quoted(name.text)} seems to be a running total; write each row's own failures "
                f"under `failures`, or give {aside}"
            )
            raise table.header_error(message)
        if fitting and _is_broken(profile):
            raise _asking(table, options, profile, role, {}, "has only cells with no result")
        if fitting and codes and codes <= known.FLAGS and not _all_say_failed(profile):
            cells = sorted(_shown(profile), key=lambda cell: plain(cell) not in known.TICKED)
            doubt = (
                f"holds {listed(map(_cell, cells), 'and')}, and which of them fails is not known"
            )
            gaps = dict.fromkeys(cells, UNKNOWN_MEANING)
            raise _asking(table, options, profile, role, gaps, doubt)
        failed_or_blank = (
            profile.has_blanks and codes and codes <= known.FAILED | known.MAYBE_FAILED
        )
        unlisted = fitting and 0 < len(codes) <= _MOST_SHOWN and codes & (working | known.FAILED)
        if working - {"c", "s", "right"} or failed_or_blank or (unlisted and codes - known.FAILED):
            said = {cell: _meaning(cell, bad, good) for cell in _shown(profile)}
            raise _asking(table, options, profile, role, said, "seems to hold events")


def _meaning(cell: str, bad: Meaning, good: Meaning) -> str:
    meaning = known.sure_status(cell)
    return UNKNOWN_MEANING if meaning is None else bad if meaning is Meaning.FAILURE else good


def _all_say_failed(profile: Profile) -> bool:
    """Then the column agrees with the rule that a row with no event is a failure."""
    censoring = known.spellings("cens censoring")
    reversed_ = profile.heading.mentions(known.CENSORED, known.STILL_WORKING, censoring)
    return not (profile.has_blanks or reversed_) and profile.codes <= known.TICKED


def _is_broken(profile: Profile) -> bool:
    return not profile.written and any(map(SPREADSHEET_ERROR.fullmatch, profile.column.distinct))


def _decides_relevance(profile: Profile) -> bool:
    meanings = {code: relevance_of(code) for code in profile.codes}
    doubted = {
        code for code, meaning in meanings.items() if meaning in (Meaning.NO, Meaning.PENDING)
    }
    if profile.heading.suggests(Role.RELEVANT) and (doubted or _is_broken(profile)):
        return not profile.heading.mentions(known.EXCLUDING)
    # Whatever the heading, `Non-Relevant` is said of nothing else.
    spelt_out = any(word in code for code in doubted for word in known.RELEVANT_WORDS)
    return spelt_out and not profile.is_prose


def _refuse_unnamed(sheet: Sheet) -> None:
    # One with no heading cannot be named, and is doubted as it is without a block.
    written = (each.heading.text for each in sheet.layout.unknown if not each.is_empty)
    unknown = list(filter(None, written))
    if unknown:
        columns = f"column{'s' * (len(unknown) > 1)} {listed(map(quoted, unknown), 'and')}"
        line = f"ignore = [{', '.join(in_quotes(one_line(text)) for text in unknown)}]"
        raise sheet.table.header_error(
            f"the spec's `log` block does not name the {columns}; add a role there, or `{line}`. "
            f"For one run, give {sheet.option('ignore', unknown[0])}",
        )


def _shown(profile: Profile) -> list[str]:
    return profile.column.distinct[:_MOST_SHOWN]


def _cell(cell: str) -> str:
    return quoted(cell) if cell else "blanks"


def _asking(
    table: Table,
    options: LogOptions,
    profile: Profile,
    role: Role,
    codes: Mapping[str, str],
    doubt: str,
) -> InputError:
    text, caller = profile.heading.text, options.caller
    words = {cell: str(at) for cell, at in codes.items()}
    mend = caller.pairs(column={role: text}, code=words) + meanings_to_choose(role, words)
    line = f"{role} = {in_quotes(one_line(text))}"
    message = (
        f"the column {quoted(text)} {doubt}. To read it, give {mend}, or name it in the "
        f"spec's `log` block, as in `{line}`. To set it aside, give {caller.option('ignore', text)}"
    )
    return table.header_error(message)
