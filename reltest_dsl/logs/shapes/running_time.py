"""Hours that the log's own dates have no room for, which is how a wrong unit often shows."""

from contextlib import suppress
from fractions import Fraction

import numpy as np

from reltest_dsl.core.diagnostics import InputError
from reltest_dsl.core.log_notes.history import OutrunsDates
from reltest_dsl.core.units import Base
from reltest_dsl.logs.columns import words as known
from reltest_dsl.logs.columns.amounts import Exact
from reltest_dsl.logs.columns.content import Profile
from reltest_dsl.logs.columns.dates import HOUR, DateReader
from reltest_dsl.logs.columns.sheet import Sheet
from reltest_dsl.logs.shapes.date_order import possible_times
from reltest_dsl.model import Role

_MOST_ROWS = 5_000
_SLACK = 24  # A bare date hides up to a day.
_ENDS = known.ENDED | known.STOPPED | known.spellings("finish finished removed removal 終了 结束")


def check_running_time(sheet: Sheet, role: Role, values: list[Exact], scale: Fraction) -> None:
    """`scale` turns the values into hours."""
    counted = sheet.setup.unit
    if not counted or counted.base is not Base.TIME or not 0 < len(values) <= _MOST_ROWS:
        return
    if role is Role.EXPOSURE:
        _check_totals(sheet, np.array(values, float) * float(scale))
    elif not sheet.layout.has(Role.OPENING):
        _check_spans(sheet, np.array(values, float) * float(scale))


def _check_totals(sheet: Sheet, hours: np.ndarray) -> None:
    units, dates = sheet.setup.units, sheet.layout.get(Role.TIME)
    if not units or not dates or "" in dates.cells or dates.profile.holds_bare_numbers:
        return
    first, last = int(hours.argmin()), int(hours.argmax())
    ticks = [each.ticks for each in possible_times(sheet.scratch())]
    passed = max((abs(each[last] - each[first]) / HOUR for each in ticks), default=0)
    # One date on every row is that of the report.
    if passed and (gained := hours[last] - hours[first]) > units * (passed * 1.01 + _SLACK):
        sheet.notes.append(OutrunsDates(sheet.rows[last], float(gained), passed, units))


def _check_spans(sheet: Sheet, hours: np.ndarray) -> None:
    """Each row has the day that its unit started, and the day that it ended."""
    dated = [at for at in sheet.layout.profiles if at not in sheet.layout.ignored]
    starts = [at for at in dated if at.heading.suggests(Role.OPENING) and at.holds_dates]
    ends = [at for at in dated if at.heading.mentions(_ENDS) and at.holds_dates]
    unit = sheet.layout.get(Role.UNIT)
    has_spells = unit and len(unit.profile.column.distinct) < len(sheet.rows)
    if len(starts) != 1 or len(ends) != 1 or starts == ends or has_spells:
        return
    both = [
        at for at in range(len(hours)) if starts[0].column.cells[at] and ends[0].column.cells[at]
    ]
    if not both or not (spans := _spans(sheet, starts[0], ends[0], both)):
        return
    passed = np.max(spans, axis=0)
    for at in np.flatnonzero((passed >= 0) & (hours[both] > passed * 1.01 + _SLACK))[:1]:
        row, gained = sheet.rows[both[at]], float(hours[both[at]])
        sheet.notes.append(OutrunsDates(row, gained, float(passed[at]), 1))


def _spans(sheet: Sheet, start: Profile, end: Profile, indices: list[int]) -> list[np.ndarray]:
    """The hours between the two, in each way that the dates can be read."""
    cells = [each.column.cells[at] for each in (start, end) for at in indices]
    rows, found = [sheet.rows[at] for at in indices] * 2, []
    for first in [sheet.options.first] if sheet.options.first else ["day", "month"]:
        with suppress(InputError):
            begun, ended = np.reshape(DateReader(sheet, "", rows, first).read(cells).ticks, (2, -1))
            found.append((ended - begun) / HOUR)
    return found
