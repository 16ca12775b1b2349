"""A column of totals that was passed over, because another was taken for the meter."""

from collections.abc import Callable, Iterator
from contextlib import suppress

from reltest_dsl.core.diagnostics import InputError
from reltest_dsl.core.log_notes.base import Figures
from reltest_dsl.core.log_notes.columns import TotalNotRead
from reltest_dsl.logs.columns.fits import holds_totals
from reltest_dsl.logs.columns.layout import Binding, Source
from reltest_dsl.logs.columns.shaping import sheet_of
from reltest_dsl.logs.columns.sheet import Sheet
from reltest_dsl.logs.reader import shaped
from reltest_dsl.logs.shapes.base import ShapedLog
from reltest_dsl.model import Role

_ROUNDING = 0.01


def totals_that_disagree(
    sheet: Sheet, found: Figures, figures_of: Callable[[ShapedLog], Figures]
) -> Iterator[TotalNotRead]:
    """Those that bear the meter out neither as each unit's own, nor as the sum over all units."""
    meter = sheet.layout.get(Role.METER)
    if meter is None or meter.source is not Source.CONVENTION:
        return
    for profile in filter(holds_totals, sheet.layout.unknown):
        # A total of all units rises down the log, so one figure on every row is each unit's own.
        rises = len(profile.column.distinct) > 1 or len(sheet.rows) == 1
        differences = []
        for role in (Role.METER, Role.EXPOSURE) if rises else (Role.METER,):
            layout = sheet.layout.without(meter).adding(Binding(role, profile, Source.OPTION))
            with suppress(InputError):
                other = shaped(sheet_of(sheet.table, layout, sheet.options, sheet.setup))
                differences.append(figures_of(other).differs_from(found, _ROUNDING))
        if differences and all(differences):
            yield TotalNotRead(profile.heading.text, meter.heading.text)
