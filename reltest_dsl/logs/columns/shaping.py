"""From a table to a sheet: give the columns their roles, and find the shape that they make."""

from dataclasses import replace

from reltest_dsl.core.diagnostics import listed, quoted
from reltest_dsl.core.option_gaps import HEADING_GAP, UNIT_GAP
from reltest_dsl.logs.columns import words as known
from reltest_dsl.logs.columns.conventions import Conventions
from reltest_dsl.logs.columns.fits import counts_passes
from reltest_dsl.logs.columns.headings import Heading, names_a_meter
from reltest_dsl.logs.columns.layout import MAIN_ROLES, Layout, Shape
from reltest_dsl.logs.columns.named import named_layout, with_option_codes
from reltest_dsl.logs.columns.questions import ask_about_codes, ask_about_slips, whose_total
from reltest_dsl.logs.columns.sheet import Sheet
from reltest_dsl.logs.formats.table import Table, error_at
from reltest_dsl.logs.options import LogOptions
from reltest_dsl.logs.setup import Setup
from reltest_dsl.model import Meaning, Role

_SHAPES_IN_WORDS = "`exposure`, `life`, `meter` or `result`, or `time`, `unit` and `event`"
_MOST_RESULTS = 4
# Left unread, these would leave the figures too high.
_NEVER_INERT = (Role.OPENING, Role.LAST_GOOD, Role.STRESS)


def layout_of(table: Table, options: LogOptions, setup: Setup) -> Layout:
    layout = named_layout(table, options, setup)
    Conventions(table, layout, options, setup).apply()
    layout.bindings[:] = [with_option_codes(each, options) for each in layout.bindings]
    return layout


def sheet_of(table: Table, layout: Layout, options: LogOptions, setup: Setup) -> Sheet:
    shape = shape_of(table, layout, options, setup)
    for binding in list(layout.bindings):
        names_trials = (shape, binding.role) == (Shape.RESULT, Role.UNIT) and setup.follows_units
        if binding.role in shape.roles or names_trials:
            continue
        name, text = binding.name, binding.heading.text
        aside = options.caller.option("ignore", text)
        if binding.role is Role.COUNT and binding.profile.codes - {"1"}:
            if binding.heading.role is not Role.COUNT and not binding.is_named:
                layout = replace(layout, bindings=layout.without(binding).bindings)
                continue
            index = next(
                at for at, cell in enumerate(binding.cells) if known.plain(cell) not in ("", "1")
            )
            mend = options.caller.pairs(column={Role.FAILURES: text})
            message = (
                f"{name} goes with `meter` or `result` only; if it counts failures, give {mend}"
            )
            raise error_at(table.name, table.rows[index], f"{message}, and if not, {aside}")
        if binding.role in _NEVER_INERT:
            message = f"a log of the shape `{shape}` cannot use {name} as `{binding.role}`"
            raise table.header_error(f"{message}; log each unit's `meter`, or give {aside}")
        layout = layout.without(binding)
    return Sheet(table, layout, shape, options, setup)


def shape_of(table: Table, layout: Layout, options: LogOptions, setup: Setup) -> Shape:
    shapes = [shape for role, shape in MAIN_ROLES.items() if layout.has(role)]
    starts = _has_starts(layout)
    own_names = all(
        (each := layout.get(role)) is not None and each.heading.role is role
        for role in (Role.TIME, Role.UNIT, Role.EVENT)
    )
    # A meter log may have all three columns of a dated one.
    if own_names and (starts or not table.rows) and Shape.METER not in shapes:
        shapes.append(Shape.DATED)
    if len(shapes) > 1:
        fits = listed(map(_columns_of, shapes), "and")
        raise table.header_error(
            f"this header fits more than one shape of log, {fits}; keep one of them"
        )
    if shapes:
        return shapes[0]
    measured = any(names_a_meter(each.heading) and each.holds_numbers for each in layout.unknown)
    if layout.has(Role.COUNT) and layout.has(Role.FAILURES) and not measured:
        return Shape.RESULT
    if layout.has(Role.COUNT) and (passes := next(filter(counts_passes, layout.unknown), None)):
        message = f"{quoted(passes.heading.text)} counts passes; add a column of `failures`"
        raise table.header_error(message)
    if layout.has(Role.TIME) and starts:
        return Shape.DATED
    # Only a `usage` turns the time between outages into trials.
    only_dates = not measured and (setup.usage is not None or not setup.counts_trials)
    if layout.has(Role.TIME) and (layout.has(Role.RESTORED) or options.since or only_dates):
        return Shape.OUTAGES
    ask_about_slips(table, layout, options, tuple(Role))
    ask_about_codes(table, layout, options, Role.EVENT if measured else Role.RESULT)
    raise table.header_error(_no_shape(layout, options, setup))


def _has_starts(layout: Layout) -> bool:
    if (event := layout.get(Role.EVENT)) is None:
        return False
    meanings = known.DATED_EVENTS | event.codes
    return any(meanings.get(code) is Meaning.START for code in event.profile.codes)


def _columns_of(shape: Shape) -> str:
    return "`time` with `unit` and `event`" if shape is Shape.DATED else f"`{shape}`"


def _no_shape(layout: Layout, options: LogOptions, setup: Setup) -> str:
    def naming(role: Role, text: str) -> str:
        return options.caller.pairs(column={role: text})

    numbers = [
        each.heading
        for each in layout.unknown
        if each.holds_numbers and not any(map(each.heading.suggests, _NEVER_INERT))
        if "%" not in each.heading.text + each.heading.bracket
    ]
    if setup.runs_once:
        mend = naming(Role.METER, _as_exposure(list(filter(names_a_meter, numbers))))
        return f"no column is known to be each unit's own running time; name it, as with {mend}"
    for name in numbers:
        if name.role is Role.TIME and not name.exposure:
            return (
                f"{quoted(name.text)} holds plain numbers and no dates, so it needs a unit, as in "
                f"{naming(Role.METER, _as_exposure([name]))} for each unit's own running time; "
                "name it `exposure` instead if it is the total of all units"
            )
    if summed := next((at for at in numbers if at.suggests(Role.EXPOSURE)), None):
        whose = whose_total(summed.text, options, _as_exposure([summed]))
        return f"this header names no shape of log; {whose}"
    if meters := list(filter(names_a_meter, numbers)):
        which, text = listed((quoted(at.text) for at in meters), "or"), _as_exposure(meters)
        return (
            f"this header names no shape of log, as {which} could be totals, gaps or "
            f"each unit's own; give {naming(Role.EXPOSURE, text)} for the total of all units "
            f"so far, {naming(Role.LIFE, text)} for one run after another, or "
            f"{naming(Role.METER, text)} for units side by side. If it is each period's own, "
            "add it up into a total"
        )
    unknown = [quoted(each.heading.text) for each in layout.unknown if each.heading.text]
    unplaced = f"; no role is known for {listed(unknown[:30], 'or')}" if unknown else ""
    if setup.counts_trials:
        batches = options.caller.pairs(column={Role.COUNT: HEADING_GAP, Role.FAILURES: HEADING_GAP})
        return (
            f"this header names no shape of log{unplaced}. For a row to each trial, give "
            f"{naming(Role.RESULT, _as_result(layout))}; for a row to each batch, {batches}"
        )
    example = naming(Role.METER, _as_exposure([at for at in numbers if not at.is_harmless]))
    return (
        f"this header names no shape of log{unplaced}. It needs {_SHAPES_IN_WORDS}; "
        f"name a column as with {example}"
    )


def _as_exposure(candidates: list[Heading]) -> str:
    """For a suggested option, with a gap for the column or the unit that is not known."""
    if len(candidates) != 1 or not candidates[0].text:
        return HEADING_GAP
    name = candidates[0]
    return name.text if name.exposure else f"{name.text} ({UNIT_GAP})"


def _as_result(layout: Layout) -> str:
    coded = [
        each.heading.text
        for each in layout.unknown
        if each.codes and not (each.holds_numbers or each.holds_dates or each.heading.is_harmless)
        if len(each.codes) <= _MOST_RESULTS
    ]
    return coded[0] if len(coded) == 1 and coded[0] else HEADING_GAP
