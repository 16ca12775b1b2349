"""The columns that the user names: in options, in the spec's `log` block, or in the header."""

from dataclasses import replace

from reltest_dsl.core.diagnostics import did_you_mean, listed, quoted
from reltest_dsl.core.option_gaps import UNIT_GAP
from reltest_dsl.core.units import Base, Dimension, Unit, read_unit
from reltest_dsl.logs.columns.content import Profile
from reltest_dsl.logs.columns.headings import heading
from reltest_dsl.logs.columns.layout import MAIN_ROLES, Binding, Layout, Source
from reltest_dsl.logs.columns.words import plain
from reltest_dsl.logs.formats.table import Table
from reltest_dsl.logs.options import LogOptions
from reltest_dsl.logs.setup import Setup
from reltest_dsl.model import Content, LogColumn, Meaning, Role

_SAME_MEANING = {
    Meaning.FAIL: Meaning.FAILURE,
    Meaning.FAILURE: Meaning.FAIL,
    Meaning.PASS: Meaning.READING,
    Meaning.READING: Meaning.PASS,
}
# A log may use these words for other things, so its cells must agree.
_BY_CONTENT_TOO = (Role.OPENING, Role.LAST_GOOD, Role.FAILURES, Role.RESTORED, Role.STRESS)


def named_layout(table: Table, options: LogOptions, setup: Setup) -> Layout:
    layout = Layout([Profile(column) for column in table.columns])
    layout.ignored += (each for text in options.ignore for each in _matching(layout, text))
    for role, text in options.columns:
        layout.bindings.append(_from_option(table, layout, role, text))
    overridden: set[Role] = {role for role, _ in options.columns if role is not Role.RELEVANT}
    if overridden & set(MAIN_ROLES):
        overridden |= set(MAIN_ROLES)
    for column in setup.block.columns if setup.block else ():
        if column.role not in overridden:
            profile = _one(table, layout, column.heading, column.role)
            if profile in layout.unknown:
                layout.bindings.append(_from_block(column, profile))
                _check_scale(table, column, layout.bindings[-1])
    for text in setup.block.ignore if setup.block else ():
        # A block holds a heading only once, whatever its letter case.
        alike = [each for each in layout.profiles if plain(each.heading.text) == plain(text)]
        layout.ignored += (at for at in alike or _matching(layout, text) if at in layout.unknown)
    _bind_role_names(table, layout, options, setup)
    return layout


def codes_for(role: Role, options: LogOptions) -> dict[str, Meaning]:
    """Those of the options' codes that a column in this role can have."""
    return {
        plain(value): each
        for value, meaning in options.codes
        for each in (meaning, _SAME_MEANING.get(meaning))
        if each in role.meanings and each is not None
    }


def with_option_codes(binding: Binding, options: LogOptions) -> Binding:
    return replace(binding, codes=binding.codes | codes_for(binding.role, options))


def _matching(layout: Layout, text: str) -> list[Profile]:
    """The columns with this heading; failing that, with this heading before their unit."""
    wanted = heading(text)
    for same in (
        lambda each: each.heading.text == text.strip(),
        lambda each: plain(each.heading.text) == plain(text),
        lambda each: each.heading.name == wanted.name and not wanted.bracket,
    ):
        if found := list(filter(same, layout.profiles)):
            return found
    return []


def _one(table: Table, layout: Layout, text: str, role: Role) -> Profile:
    found = _matching(layout, text)
    if len(found) == 1:
        return found[0]
    if found:
        raise table.header_error(
            f"{len(found)} columns are called {quoted(text)}; rename all but one"
        )
    headings = [each.heading.text for each in layout.profiles if each.heading.text]
    near = did_you_mean(text, headings)
    has = f"it has {listed(map(quoted, headings[:30]), 'and')}" if headings else "it has none"
    mend = f"did you mean {quoted(near)}?" if near else has
    raise table.header_error(f"the log has no column {quoted(text)} to read as `{role}`; {mend}")


def _from_option(table: Table, layout: Layout, role: Role, text: str) -> Binding:
    unit, wanted = None, heading(text)
    if wanted.bracket and text[-1] in ")]" and not _matching(layout, text):
        last = max(text.rfind("("), text.rfind("["))
        unit, text = _unit_for(table, role, text[last + 1 : -1].strip()), text[:last]
    profile = _one(table, layout, text, role)
    if profile not in layout.unknown:
        raise table.header_error(f"the column {quoted(text)} is named twice; give it one role")
    if len(layout.all(role)) == role.most_columns:
        raise table.header_error(f"too many columns are named as `{role}`; keep one")
    return Binding(role, profile, Source.OPTION, unit)


def _unit_for(table: Table, role: Role, text: str) -> Unit:
    if text == UNIT_GAP:
        raise table.header_error(
            f"`{UNIT_GAP}` is a gap to fill; write the unit that the column's numbers are in, "
            "such as `h`, `days` or `1000 cycles`"
        )
    name = heading(role, text)
    if role.content is Content.STRESS:
        return name.temperature or read_unit(text) or Unit(text, Dimension(Base.STRESS))
    if name.exposure is None or not (role.content is Content.EXPOSURE or role is Role.RESTORED):
        raise table.header_error(f"{quoted(text)} is no unit that a column of `{role}` can have")
    return name.exposure


def _from_block(column: LogColumn, profile: Profile) -> Binding:
    unit = None
    if scale := column.scale:
        # The spec holds its quantities in the test's own unit, and a log is read in base units.
        unit = read_unit(scale.unit.text) or scale.unit
        if scale.number != 1:
            unit = replace(unit, text=str(scale), scale=unit.scale * scale.number)
    codes = {plain(value): meaning for value, meaning in column.codes}
    return Binding(column.role, profile, Source.SPEC, unit, codes, only_these_codes=bool(codes))


def _check_scale(table: Table, column: LogColumn, binding: Binding) -> None:
    """A unit in the header that the block's author did not see must agree with the block."""
    name, given = binding.heading, binding.unit
    if not given or not name.bracket or heading(column.heading).bracket or not name.exposure:
        return
    if (name.exposure.dimension, name.exposure.scale) != (given.dimension, given.scale):
        message = f"{binding.name} is in {quoted(name.bracket)}, but the spec's `log` block has"
        raise table.header_error(f"{message} `scale = {column.scale}`; mend one of the two")


def _bind_role_names(table: Table, layout: Layout, options: LogOptions, setup: Setup) -> None:
    taken = {each.role for each in layout.bindings} - {Role.RELEVANT}
    if taken & set(MAIN_ROLES):
        taken |= set(MAIN_ROLES)
    for profile in layout.unknown:
        role = profile.heading.role
        if role is None or role in taken or role in _BY_CONTENT_TOO:
            continue
        if role is Role.TIME and _is_running_time(profile, layout):
            continue
        others = layout.all(role)
        if others and role is not Role.RELEVANT and role is not Role.LOT:
            if role is Role.TIME and layout.has(Role.EXPOSURE, Role.LIFE, Role.RESULT):
                continue
            aside = options.caller.option("ignore", profile.heading.text)
            same = plain(others[0].heading.text) == plain(profile.heading.text)
            mend = "rename or remove one" if same else f"set one aside, as with {aside}"
            raise table.header_error(f"two columns are both `{role}`; {mend}")
        if len(others) < role.most_columns:
            layout.bindings.append(Binding(role, profile, Source.HEADING))


def _is_running_time(profile: Profile, layout: Layout) -> bool:
    """Plain numbers under `time` are no dates, unless they are a spreadsheet's, or a clock's."""
    if profile.heading.exposure:
        return True
    beside_dates = any(each.holds_dates for each in layout.profiles if each is not profile)
    clock = profile.holds_clocks and (
        beside_dates or any(each.heading.name == "date" for each in layout.profiles)
    )
    return profile.holds_bare_numbers and not (clock or profile.holds_day_numbers)
