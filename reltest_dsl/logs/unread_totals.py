"""A column of totals that was passed over, because another was taken for the meter."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress

from reltest_dsl.core.diagnostics import InputError
from reltest_dsl.core.log_notes.base import Figures
from reltest_dsl.core.log_notes.columns import TotalNotRead
from reltest_dsl.logs.columns.content import Profile
from reltest_dsl.logs.columns.fits import holds_totals
from reltest_dsl.logs.columns.layout import Binding, Source
from reltest_dsl.logs.columns.shaping import sheet_of
from reltest_dsl.logs.columns.sheet import Sheet
from reltest_dsl.logs.columns.side_times import sampled_numbers
from reltest_dsl.logs.reader import shaped
from reltest_dsl.logs.shapes.base import ShapedLog
from reltest_dsl.model import Role

_ROUNDING = 0.01


def totals_that_disagree(
    log: ShapedLog, found: Figures, figures_of: Callable[[ShapedLog], Figures]
) -> Iterator[TotalNotRead]:
    """Those that bear the meter out neither as each unit's own, nor as a sum over units."""
    sheet, meter = log.sheet, log.sheet.layout.get(Role.METER)
    if meter is None or meter.source is not Source.CONVENTION:
        return
    for profile in filter(holds_totals, sheet.layout.unknown):
        roles = [Role.METER, *[Role.EXPOSURE] * _may_be_of_all_units(sheet, profile)]
        differences = []
        for role in roles:
            layout = sheet.layout.without(meter).adding(Binding(role, profile, Source.OPTION))
            with suppress(InputError):
                other = shaped(sheet_of(sheet.table, layout, sheet.options, sheet.setup))
                differences.append(figures_of(other).differs_from(found, _ROUNDING))
        if differences and all(differences) and not _follows_from_the_meter(log, profile):
            yield TotalNotRead(profile.heading.text, meter.heading.text)


def _may_be_of_all_units(sheet: Sheet, profile: Profile) -> bool:
    """Such a total rises down the log, and so does a unit's meter when it is read again."""
    unit = sheet.layout.get(Role.UNIT)
    is_read_again = unit is not None and len(unit.profile.column.distinct) < len(sheet.rows)
    if is_read_again and len(sheet[Role.METER].profile.column.distinct) == 1:
        return False
    return len(profile.column.distinct) > 1 or len(sheet.rows) == 1


def _follows_from_the_meter(log: ShapedLog, profile: Profile) -> bool:
    """Whether it is the time in use of all units, or the sum over each row's own."""
    sheet, setup = log.sheet, log.sheet.setup
    totals, meters = (
        sampled_numbers(at, setup.unit) for at in (profile, sheet[Role.METER].profile)
    )
    if not totals:
        return False
    in_use = float(setup.factor) * log.history(log.worst).logged
    if setup.accelerated and math.isclose(max(totals.values()), in_use, rel_tol=_ROUNDING):
        return True
    return sheet.layout.has(Role.COUNT) and all(
        math.isclose(total, meters.get(row, 0) * log.entries.counts[row], rel_tol=_ROUNDING)
        for row, total in totals.items()
    )
