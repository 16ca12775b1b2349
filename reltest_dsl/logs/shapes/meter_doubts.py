"""Other histories that a meter log may stand for: openings above 0, gaps, looks, spares."""

from bisect import bisect_left, insort
from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from itertools import accumulate, compress, count
from typing import NamedTuple

from reltest_dsl.core.numbers import to_decimal
from reltest_dsl.logs.columns import words as known
from reltest_dsl.logs.columns.amounts import Exact
from reltest_dsl.logs.columns.layout import Source
from reltest_dsl.logs.columns.sheet import Sheet
from reltest_dsl.logs.history import NO_ROW, History
from reltest_dsl.logs.setup import Setup
from reltest_dsl.logs.shapes.meter_rows import MeterRows
from reltest_dsl.logs.shapes.read_points import group_keys
from reltest_dsl.model import Role

_ALIKE = 0.1
_MOST_PLACED = 100_000
_OF_ONE_UNIT = known.LAST_WORDS - known.ENDED


class Opened(NamedTuple):
    meters: MeterRows
    is_likely: bool


def if_opened(meters: MeterRows, dates: Sequence[int] | None) -> Opened | None:
    """The rows counted from each unit's first reading, where that could be its opening meter."""
    readings, owners = meters.readings, meters.owners
    if len(meters.sizes) == len(owners):
        return None
    first = {owners[index]: index for index in reversed(meters.order)}
    last = {owners[index]: index for index in meters.order}
    if dates is not None:
        start = min(dates)
        first = {owner: index for owner, index in first.items() if dates[index] == start}
    read_again = [
        owner for owner, index in first.items() if readings[last[owner]] > readings[index]
    ]
    if not read_again or any(meters.failures[at] or not readings[at] for at in first.values()):
        return None
    firsts = [float(readings[index]) for index in first.values()]
    gains = [
        float(readings[last[at]] - readings[first[at]])
        for at in read_again
        if not meters.failures[last[at]]
    ]
    # Units that began together from 0 would read alike, and not gain alike from different meters.
    uneven = max(firsts) - min(firsts) > _ALIKE * max(firsts)
    gain_alike = len(gains) > 1 and max(gains) - min(gains) < (max(firsts) - min(firsts)) / 2
    if dates is None and not (uneven and gain_alike and len(read_again) == len(meters.sizes)):
        return None
    is_likely = uneven or min(firsts) > 2 * max(gains, default=float("inf"))
    openings = {owner: readings[index] for owner, index in first.items()}
    run = [max(at - openings.get(owner, 0), 0) for owner, at in zip(owners, readings, strict=True)]
    return Opened(replace(meters, readings=run, last_good={}), is_likely)


def if_gaps(sheet: Sheet, meters: MeterRows) -> MeterRows | None:
    """The rows added up unit by unit, where they look more like spells than like one meter."""
    if sheet[Role.METER].source is not Source.CONVENTION or meters.ticks or meters.last_good:
        return None
    own: dict[Hashable, list[Exact]] = {}
    for owner, reading in zip(meters.owners, meters.readings, strict=True):
        own.setdefault(owner, []).append(reading)
    several = [values for values in own.values() if len(values) > 1]
    by_period = any(each.heading.mentions(known.PERIODS) for each in sheet.layout.unread)
    alike = bool(several) and all(2 * min(values) > max(values) for values in several)
    if not ((by_period and alike) or _passes_its_end(sheet, meters)):
        return None
    sums = {owner: accumulate(values) for owner, values in own.items()}
    return replace(meters, readings=[next(sums[owner]) for owner in meters.owners])


def _passes_its_end(sheet: Sheet, meters: MeterRows) -> bool:
    """Whether a unit has a reading above the one at which the log says that it left the test."""
    event = sheet.layout.get(Role.EVENT)
    if event is None:
        return False
    ends = {cell for cell in event.profile.column.distinct if known.plain(cell) in known.ENDED}
    highest = {meters.owners[at]: meters.readings[at] for at in meters.order} if ends else {}
    rows = zip(event.cells, meters.owners, meters.readings, strict=True) if ends else ()
    return any(cell in ends and reading < highest[owner] for cell, owner, reading in rows)


def ends_as_totals_do(sheet: Sheet, meters: MeterRows) -> bool:
    """Whether rising figures close with one row for the end of the test, and no word says lives."""
    readings, event = meters.readings, sheet.layout.get(Role.EVENT)
    if len(readings) < 2 or meters.failures[-1] or sheet[Role.METER].heading.mentions(known.AGES):
        return False
    if event and event.profile.codes & _OF_ONE_UNIT:
        return False
    # Survivors share the last reading, where a total has it once.
    ties = range(bisect_left(readings, readings[-1]), len(readings) - 1)
    return all(meters.failures[at] for at in ties)


def if_looks(sheet: Sheet, meters: MeterRows) -> MeterRows | None:
    """Working groups of one size, at rising meters, as one group that was looked at each time."""
    if sheet.layout.has(Role.UNIT) or not sheet.layout.has(Role.COUNT) or meters.last_good:
        return None
    keys, owners = group_keys(sheet, meters), list(meters.owners)
    working: dict[Hashable, list[int]] = {}
    for index in meters.order:
        if not meters.failures[index]:
            working.setdefault(keys[index], []).append(index)
    for looks in working.values():
        sizes, readings = (
            {values[at] for at in looks} for values in (meters.counts, meters.readings)
        )
        if len(sizes) == 1 and min(sizes) > 1 and len(readings) == len(looks):
            for index in looks:
                owners[index] = meters.owners[looks[0]]
    same = replace(meters, owners=owners)
    is_planned = sum(meters.sizes.values()) == sheet.setup.units
    return same if len(same.sizes) < len(meters.sizes) and not is_planned else None


def starts_after_a_failure(meters: MeterRows, dates: Sequence[int]) -> bool:
    """Whether a meter stands at 0 on a day after the first failure."""
    first = min(compress(dates, meters.failures), default=None)
    rows = zip(meters.readings, dates, strict=True)
    return first is not None and any(not reading and day > first for reading, day in rows)


class Stagger(NamedTuple):
    """On the meters, how far the other units together are behind one that came first, and ahead
    of one that came last."""

    behind: Decimal
    ahead: Decimal


def stagger_of(setup: Setup, hourly: Fraction) -> Stagger:
    """`hourly` is what a meter gains in an open hour."""
    days, units = setup.open_days, setup.units or 0
    lags = [
        (days.open_hours(Fraction(days.hours_to(day))) * hourly, count)
        for day, count in setup.late_arrivals
        if days
    ]
    lags += [(Fraction(0), rest)] if (rest := units - sum(n for _, n in lags)) or not lags else []
    first, last, total = min(lags)[0], max(lags)[0], sum(lag * n for lag, n in lags)
    return Stagger(to_decimal(total - first * units), to_decimal(last * units - total))


def out_of_step(
    meters: MeterRows, history: History, places: int, downtime: Decimal, stagger: Stagger
) -> tuple[History, History] | None:
    """The histories with each failure at its earliest and its latest, on a bench of so many
    `places` at which a failure costs up to `downtime` on the meter. None if the units can have run
    in step."""
    order, owners, readings = meters.order, meters.owners, meters.readings
    last = {owners[index]: readings[index] for index in order}
    spares = sum(meters.sizes.values()) > places
    points = list(compress(count(), (meters.failures[index] for index in order)))
    delays = [readings[order[at]] < last[owners[order[at]]] or spares for at in points]
    if not points or not (spares or any(stagger) or (downtime and any(delays))):
        return None
    total, totals = history.totals[-1], history.totals
    pace = Decimal(total) / (history.unweighted or totals)[-1] if total else 1
    capped = _capped(meters, places) if spares else totals
    early, late = [], []
    own: Counter[Hashable] = Counter()
    before = 0
    # A spare starts only when another unit has failed, at the latest after all the longest lives.
    chains = _chains(meters, points, downtime)
    for point, delayed, chain in zip(points, delays, chains, strict=True):
        index = order[point]
        owner, others = owners[index], before - own[owners[index]]
        soonest = capped[point] * (pace if spares else 1) - downtime * others * pace
        latest = (
            chain * places * pace
            if spares
            else totals[point] + downtime * own[owner] * (places - 1) * pace
        )
        early.append(max(soonest - stagger.behind * pace, readings[index] * pace))
        late.append(min(max(latest, totals[point]) + stagger.ahead * pace, total))
        own[owner] += delayed * meters.failures[index]
        before += delayed * meters.failures[index]
    return with_failures_at(history, points, early), with_failures_at(history, points, late)


def _capped(meters: MeterRows, places: int) -> list[Exact]:
    """The totals if no more than so many units run at once."""
    leaves = set({meters.owners[index]: index for index in meters.order}.values())
    running, totals = sum(meters.sizes.values()), list[Exact]()
    total: Exact = 0
    reached: Exact = 0
    for index in meters.order:
        total += min(running, places) * (meters.readings[index] - reached)
        reached = meters.readings[index]
        running -= meters.counts[index] if index in leaves else 0
        totals.append(total)
    return totals


def _chains(meters: MeterRows, points: list[int], downtime: Decimal) -> list[Exact]:
    """For each failure in turn, the most running time that one place can have had by then."""
    indices = [meters.order[point] for point in points]
    longest: list[Exact] = []
    for index in indices:
        for _ in range(min(meters.failures[index], _MOST_PLACED - len(longest))):
            insort(longest, meters.readings[index] + downtime)
    sums = list(accumulate(reversed(longest)))
    return [
        sums[min(seen, len(sums)) - 1] for seen in accumulate(meters.failures[at] for at in indices)
    ]


def with_failures_at(history: History, points: list[int], totals: list[Exact]) -> History:
    placed = sorted(zip(totals, points, strict=True))
    return replace(
        history,
        rows=[*(history.rows[point] for _, point in placed), NO_ROW],
        totals=[*(int(at) if history.whole else at for at, _ in placed), history.totals[-1]],
        failures=[*(history.failures[point] for _, point in placed), 0],
        unweighted=None,
    )
