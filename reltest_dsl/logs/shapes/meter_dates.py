"""What dates add to a meter log: the order of its rows, and a check on its meters."""

from bisect import bisect_left, bisect_right
from collections.abc import Hashable, Set
from dataclasses import replace
from fractions import Fraction

import numpy as np

from reltest_dsl.core.log_notes.history import HistoryRemark, OutrunsClock
from reltest_dsl.logs.columns.dates import HOUR, Times, read_times
from reltest_dsl.logs.columns.sheet import Sheet
from reltest_dsl.logs.formats.table import error_at
from reltest_dsl.logs.shapes.date_order import possible_times
from reltest_dsl.logs.shapes.meter_rows import MeterRows
from reltest_dsl.model import Role


def with_dates(sheet: Sheet, meters: MeterRows) -> tuple[MeterRows, Times | None, list[int] | None]:
    """The rows, ordered by their dates if those can be trusted to; the calendar if it is known;
    and the dates in any case."""
    bindings = sheet.layout.all(Role.TIME)
    if not bindings:
        return meters, None, None
    if any(each.is_named or each.heading.role is Role.TIME for each in bindings):
        times = read_times(sheet)
        return replace(meters, ticks=times.ticks), times, times.ticks
    possible = possible_times(sheet)
    dated = [replace(meters, ticks=times.ticks) for times in possible]
    usable = [each for each in dated if _reads_all_at_each_failure(each)]
    if not usable:
        if possible:
            sheet.notes.append(HistoryRemark.DATES_NOT_USED)
        return meters, None, possible[0].ticks if possible else None
    if usable[0].order != usable[-1].order:
        read_times(sheet)  # It asks whether the day or the month comes first.
    times = possible[dated.index(usable[0])]
    return usable[0], times if len(possible) == 1 else None, times.ticks


def _reads_all_at_each_failure(meters: MeterRows) -> bool:
    """Whether no meter falls, and none gains across a failure without being read at it."""
    assert meters.ticks is not None
    ticks, readings = meters.ticks, meters.readings
    failed = sorted(
        {tick for tick, failures in zip(ticks, meters.failures, strict=True) if failures}
    )
    for index, earlier in meters.with_earlier_rows():
        gain = readings[index] - (0 if earlier is None else readings[earlier])
        passed = 0 if earlier is None else bisect_right(failed, ticks[earlier])
        if gain < 0 or (gain and bisect_left(failed, ticks[index]) > passed):
            return False
    return True


def check_against_dates(sheet: Sheet, meters: MeterRows, hours_each: Fraction | None) -> int | None:
    """No meter falls or outruns the clock. Returns the latest moment at which the test began."""
    if not meters.ticks:
        return None
    earlier, latest = list(range(len(meters.rows))), dict[Hashable, int]()
    owners, readings = meters.owners, meters.readings
    for index in meters.order:
        before = earlier[index] = latest.get(owners[index], index)
        if readings[index] < readings[before]:
            raise error_at(
                sheet.table.name,
                meters.rows[index],
                "this unit's meter is lower than it was earlier; mend the reading or its "
                "time, or give a replacement a name of its own",
            )
        latest[owners[index]] = index
    if hours_each is None:
        return min(meters.ticks)
    ticks, before_each = np.array(meters.ticks), np.array(earlier)
    hours = np.fromiter(map(float, readings), float) * float(hours_each)
    gains, passed = hours - hours[before_each], (ticks - ticks[before_each]) / HOUR
    # Dates alone hide up to a day, and a local clock an hour.
    slack = 1.5 if (ticks % (24 * HOUR)).any() else 24
    for index in np.flatnonzero(gains > passed * 1.01 + slack)[:1]:
        rows = meters.rows[index], meters.rows[earlier[index]]
        sheet.notes.append(OutrunsClock(*rows, float(gains[index]), float(passed[index])))
    first = int(np.argmin(ticks - hours * HOUR))
    return meters.ticks[first] - round(float(hours[first]) * HOUR)


def unread_at(meters: MeterRows, gone: Set[Hashable], point: int) -> int:
    """The units that run at a point's moment and have no row at it."""
    assert meters.ticks is not None
    moment = meters.ticks[meters.order[point]]
    last = {meters.owners[index]: meters.ticks[index] for index in meters.order}
    read = {
        owner for owner, tick in zip(meters.owners, meters.ticks, strict=True) if tick == moment
    }
    running = (owner for owner, tick in last.items() if tick > moment or owner not in gone)
    return sum(meters.sizes[owner] for owner in running if owner not in read)
