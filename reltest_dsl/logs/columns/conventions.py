"""The roles that the field's usual headings and codes give. They fill only empty roles."""

from collections.abc import Callable
from dataclasses import dataclass

from reltest_dsl.core.diagnostics import InputError, listed, quoted
from reltest_dsl.core.option_gaps import HEADING_GAP
from reltest_dsl.core.units import Base
from reltest_dsl.logs.columns import words as known
from reltest_dsl.logs.columns.content import Profile
from reltest_dsl.logs.columns.event_codes import event_rank, holds_checks
from reltest_dsl.logs.columns.fits import (
    counts_failures,
    counts_passes,
    failed_rows,
    heads_first_meters,
    is_blank_end,
    is_clock,
    is_downtime,
    is_lot,
    is_serial,
    is_stress,
    is_time_of_day,
    is_unit_name,
    may_be_net,
    never_falls,
)
from reltest_dsl.logs.columns.headings import Heading, names_a_meter
from reltest_dsl.logs.columns.layout import MAIN_ROLES, Binding, Layout, Source
from reltest_dsl.logs.columns.named import codes_for
from reltest_dsl.logs.columns.side_times import is_side_time
from reltest_dsl.logs.columns.words import plain
from reltest_dsl.logs.formats.table import Table
from reltest_dsl.logs.options import LogOptions
from reltest_dsl.logs.setup import Setup
from reltest_dsl.model import Role

_BARE_COUNTS = ("n", "number", "num", "size", "ss")
_OF_PIECES = ("", "pcs", "ea", "n", "units", "#", "qty")


def _is_running(name: Heading) -> bool:
    unit = name.exposure
    is_brief = unit is not None and unit.dimension.top is Base.TIME and unit.scale < 1
    says_more = len(name.words) > 1 and not name.suggests(Role.METER)
    return not (name.is_harmless or (is_brief and says_more))


@dataclass
class Conventions:
    table: Table
    layout: Layout
    options: LogOptions
    setup: Setup

    def apply(self) -> None:
        self._result_as_event()
        self._row_numbers()
        self._first(Role.LOT, is_lot)
        self._bounds()
        self._result()
        self._event()
        self._first(Role.FAILURES, self._is_failures)
        self._first(Role.UNIT, lambda each: is_serial(each.heading) and not each.is_empty)
        self._first(Role.UNIT, is_unit_name)
        self._only(Role.COUNT, self._is_count)
        self._meter()
        self._only(Role.OPENING, lambda each: self._is_second_meter(each, Role.OPENING))
        self._only(Role.LAST_GOOD, lambda each: self._is_second_meter(each, Role.LAST_GOOD))
        self._stress()
        self._dates()
        self._count_as_failures()
        if self.layout.has(Role.COUNT) and self.layout.has(Role.FAILURES):
            self.layout.inert += filter(counts_passes, self.layout.unknown)

    @property
    def _has_main(self) -> bool:
        return self.layout.has(*MAIN_ROLES)

    def _bind(self, role: Role, profile: Profile) -> None:
        source = Source.HEADING if profile.heading.role is role else Source.CONVENTION
        self.layout.bindings.append(Binding(role, profile, source))

    def _rebind(self, binding: Binding, role: Role) -> None:
        self.layout.bindings.remove(binding)
        self._bind(role, binding.profile)

    def _fitting(self, role: Role, fits: Callable[[Profile], bool]) -> list[Profile]:
        """A column under the role's own name puts the others out of the question."""
        found = [] if self.layout.has(role) else list(filter(fits, self.layout.unknown))
        return [each for each in found if each.heading.role is role][:1] or found

    def _first(self, role: Role, fits: Callable[[Profile], bool]) -> None:
        if found := self._fitting(role, fits):
            self._bind(role, found[0])

    def _only(self, role: Role, fits: Callable[[Profile], bool]) -> None:
        found = self._fitting(role, fits)
        if any(each.column.cells != found[0].column.cells for each in found):
            raise self._which(role, found)
        if found:
            self._bind(role, found[0])

    def _which(self, role: Role, found: list[Profile]) -> InputError:
        both = listed((quoted(each.heading.text) for each in found), "and")
        mend = self.options.caller.pairs(column={role: HEADING_GAP})
        message = f"the columns {both} could each be `{role}`; say which, as with {mend}"
        if role is Role.RESULT:
            every = self.options.caller.pairs(column={role: [at.heading.text for at in found]})
            message += f". If a trial must pass them all, give {every}"
        if role is Role.METER and len(found) == 2:
            last, first = sorted((each.heading for each in found), key=heads_first_meters)
            is_pair = heads_first_meters(first) and not heads_first_meters(last)
            if is_pair and not may_be_net(last, first):
                pair = self.options.caller.pairs(column={Role.OPENING: first.text, role: last.text})
                message = (
                    f"the columns {both} may be a unit's meter at the start and at its row; if so, "
                    f"give {pair}. If not, name the running time with {mend}"
                )
        if len({each.heading.text for each in found}) == 1:
            message = f"{len(found)} columns are called {quoted(found[0].heading.text)}; rename one"
        return self.table.header_error(message)

    def _result_as_event(self) -> None:
        """In a test that counts no trials, `pass` and `fail` are said of units."""
        result = self.layout.get(Role.RESULT)
        if not result or result.is_named or self.layout.has(Role.EVENT) or self.setup.counts_trials:
            return
        measured = [
            each.heading
            for each in self.layout.unknown
            if names_a_meter(each.heading) and each.holds_numbers
        ]
        if not self.setup.unit:  # With no spec, a `Duration (s)` may be that of each trial.
            measured = [name for name in measured if _is_running(name)]
        if measured or self.layout.has(Role.METER, Role.EXPOSURE, Role.LIFE):
            self._rebind(result, Role.EVENT)

    def _row_numbers(self) -> None:
        for each in self.layout.unknown:
            name = each.heading
            says_more = names_a_meter(name) or is_serial(name) or is_lot(each)
            is_count = name.suggests(Role.COUNT) or (name.name == "n" and len(self.table.rows) < 3)
            # Beside `count`, 1, 2, 3 failures are a row's own. Alone, they number the failures.
            own_failures = name.suggests(Role.FAILURES) and (
                each.whole_numbers[:1] != [1] or len(self.layout.profiles) > 2
            )
            if each.is_row_number and not (says_more or is_count or own_failures):
                self.layout.inert.append(each)

    def _measures(self, profile: Profile) -> bool:
        """Whether a column holds numbers in a unit that the test counts."""
        name, wanted = profile.heading, self.setup.unit
        if not profile.holds_numbers or name.mentions(known.EFFORT, known.NOTES):
            return False
        return name.exposure is None or wanted is None or name.exposure.dimension.top is wanted.base

    def _bounds(self) -> None:
        if self._has_main or self.layout.has(Role.LAST_GOOD):
            return
        numbers = [
            each
            for each in self.layout.unknown
            if (self._measures(each) or each.is_empty) and not each.heading.is_harmless
        ]
        lower = [each for each in numbers if each.heading.suggests(Role.LAST_GOOD)]
        upper = [each for each in numbers if each.heading.mentions(known.UPPER)]
        if len(lower) == len(upper) == 1 and lower != upper:
            self._bind(Role.LAST_GOOD, lower[0])
            self._bind(Role.METER, upper[0])

    def _result(self) -> None:
        vocabulary = set(known.RESULTS) | set(codes_for(Role.RESULT, self.options))

        def is_result(each: Profile) -> bool:
            if not each.codes or not each.codes <= vocabulary:
                return False
            return each.heading.suggests(Role.RESULT) or not each.heading.is_harmless

        unknown = self.setup.unit is None and not any(
            names_a_meter(each.heading) or each.heading.suggests(Role.RESTORED)
            for each in self.layout.unknown
        )
        if (
            not self._has_main
            and not self.layout.has(Role.EVENT)
            and (self.setup.counts_trials or unknown)
        ):
            self._only(Role.RESULT, is_result)

    def _event(self) -> None:
        if self.layout.has(Role.EVENT, Role.RESULT):
            return
        given = codes_for(Role.EVENT, self.options)
        has_bounds = any(each.heading.suggests(Role.LAST_GOOD) for each in self.layout.profiles)
        has_bounds |= self.layout.has(Role.LAST_GOOD)
        ranks = {each: event_rank(each, given, has_bounds) for each in self.layout.unknown}
        found = sorted(filter(ranks.__getitem__, ranks), key=lambda each: -ranks[each])
        if not found:
            if self._has_running_time() and not self._looks_like_outages():
                self._only(Role.EVENT, lambda each: holds_checks(each, given))
            return
        rivals = [each for each in found if ranks[each] > 1 or ranks[found[0]] == 1]
        if len({failed_rows(each, given) for each in rivals[:2]}) > 1:
            raise self._which(Role.EVENT, rivals[:2])
        self._bind(Role.EVENT, found[0])
        self.layout.inert += rivals[1:]

    def _has_running_time(self) -> bool:
        return self._has_main or any(map(self._is_meter, self.layout.unknown))

    def _is_failures(self, profile: Profile) -> bool:
        name = profile.heading
        if name.role is Role.FAILURES and not self.table.rows:
            return True
        if not name.suggests(Role.FAILURES) or not profile.holds_whole_numbers:
            return False
        if name.role is Role.FAILURES:
            return True
        if not counts_failures(name):
            return False
        # Under `failed`, 1 and 0 may be codes that go either way.
        is_flag = name.words in (("failed",), ("fail",)) and profile.codes <= {"0", "1"}
        return (
            not is_flag
            or self.layout.has(Role.COUNT)
            or any(map(self._is_count, self.layout.unknown))
        )

    def _is_count(self, profile: Profile) -> bool:
        name, unit = profile.heading, profile.heading.exposure
        counts = name.suggests(Role.COUNT) or name.name in _BARE_COUNTS
        counts |= name.words[:2] in (("number", "of"), ("no", "of"))
        if unit is not None:
            # `Shots` beside an event is a meter, and beside `failures` the size of a batch.
            is_meter = self.setup.counts_trials and self.layout.has(Role.EVENT)
            counts = unit.dimension.top is Base.TRIAL and (self._has_main or not is_meter)
        other = name.is_harmless or name.suggests(Role.FAILURES) or name.suggests(Role.EXPOSURE)
        plain_count = name.bracket.casefold() in _OF_PIECES or unit is not None
        return counts and plain_count and not other and profile.holds_whole_numbers

    def _meter(self) -> None:
        event = self.layout.get(Role.EVENT)
        is_dated = self.layout.has(Role.TIME) and event and event.profile.codes & known.STARTED
        if self._has_main or is_dated or self._looks_like_outages():
            return
        if self.layout.has(Role.EVENT, Role.UNIT, Role.COUNT):
            found, unit = self._fitting(Role.METER, self._is_meter), self.layout.get(Role.UNIT)
            aside = [
                each
                for each in found
                # With no other sign of them, its blanks may tell survivors from failures.
                if self.layout.has(Role.EVENT, Role.FAILURES) or not each.has_blanks
                if any(is_side_time(each, at, unit, self.setup.unit) for at in found if at != each)
            ]
            likely = [each for each in found if each not in aside] or found
            self._only(Role.METER, likely.__contains__)

    def _looks_like_outages(self) -> bool:
        dates = [each.heading for each in self.layout.unknown if each.holds_dates]
        restored = self.layout.has(Role.RESTORED) or any(at.suggests(Role.RESTORED) for at in dates)
        went_down = any(at.mentions(known.DOWNTIME) for at in dates)
        return went_down and (restored or any(map(is_downtime, self.layout.unknown)))

    def _is_meter(self, profile: Profile) -> bool:
        name = profile.heading
        names_a_unit = name.exposure is not None or name.suggests(Role.METER)
        if not names_a_unit or not self._measures(profile):
            return False
        if any(map(name.suggests, (Role.LIFE, Role.OPENING, Role.LAST_GOOD))):
            return False
        if name.mentions(known.DOWNTIME) and any(at.holds_dates for at in self.layout.profiles):
            return False
        return not (name.suggests(Role.EXPOSURE) and never_falls(profile))

    def _is_second_meter(self, profile: Profile, role: Role) -> bool:
        name, meter = profile.heading, self.layout.get(Role.METER)
        if name.role is role:
            return profile.holds_numbers
        if meter is None or not name.suggests(role) or not self._measures(profile):
            return False
        # `Start` and `End` with no codes could as well be the bounds of a failure.
        if role is Role.OPENING and not self.layout.has(Role.EVENT, Role.FAILURES):
            return False
        return names_a_meter(name) or not (
            name.is_harmless or profile.holds_day_numbers or is_clock(profile)
        )

    def _stress(self) -> None:
        if (scale := self.setup.stress) is not None:
            self._only(Role.STRESS, lambda each: is_stress(each, scale.bench.unit.text))
        elif self.setup.compound_stress:  # It is refused, where a lone temperature is passed over.
            named = known.spellings("stress")
            self._only(Role.STRESS, lambda at: at.holds_numbers and at.heading.mentions(named))

    def _dates(self) -> None:
        def dated(each: Profile) -> bool:
            name = each.heading
            of_outage = (
                not self._has_main
                and not names_a_meter(name)
                and (name.mentions(known.DOWNTIME) or name.suggests(Role.RESTORED))
            )
            is_date = each.holds_dates or (
                each.holds_day_numbers and ("date" in name.words or of_outage)
            )
            is_date |= name.name == "date" and not each.written
            # A `Failure date` is blank on other rows, and does not hold for them.
            of_some_rows = name.mentions(known.FAILED, known.DOWNTIME) and each.has_blanks
            of_some_rows &= self.layout.has(Role.METER, Role.EXPOSURE)
            return is_date and not (name.is_harmless or of_some_rows)

        def ends(each: Profile) -> bool:
            name = each.heading
            return name.suggests(Role.RESTORED) and not name.mentions(known.spellings("down"))

        dates = list(filter(dated, self.layout.unknown))
        starts = [each for each in dates if each.heading.suggests(Role.TIME) and not ends(each)]
        starts.sort(key=lambda each: each.heading.name != "date")
        times = self.layout.all(Role.TIME)
        if not times and starts:
            if not self._has_main and len(starts) > 1:
                starts = [at for at in starts if at.heading.mentions(known.DOWNTIME)] or starts
                if len(starts) > 1 and starts[0].heading.name != "date":
                    raise self._which(Role.TIME, starts)
            self._bind(Role.TIME, starts[0])
        elif (
            len(times) == 1
            and starts
            and not times[0].profile.holds_dates
            and not times[0].profile.holds_day_numbers
        ):
            self._bind(Role.TIME, starts[0])
        self._clock(Role.TIME, lambda each: each.heading.suggests(Role.TIME) and not ends(each))
        if not self._has_main:
            self._only(
                Role.RESTORED, lambda each: ends(each) and (dated(each) or is_blank_end(each))
            )
            self._clock(Role.RESTORED, ends)
            if self.layout.has(Role.TIME):
                self._only(Role.RESTORED, is_downtime)
                self._only(Role.RESTORED, lambda each: ends(each) and is_time_of_day(each))

    def _clock(self, role: Role, suggested: Callable[[Profile], bool]) -> None:
        """The time of day, beside a column that has only the date."""
        bound = self.layout.all(role)
        if len(bound) != 1 or not bound[0].profile.holds_dates:
            return
        if any(":" in at.removesuffix("T00:00:00") for at in bound[0].profile.written):
            return
        if clocks := [
            each for each in self.layout.unknown if suggested(each) and is_time_of_day(each)
        ]:
            self._bind(role, clocks[0])

    def _count_as_failures(self) -> None:
        """No unit stands for none, so a count that is 0 on every reading is of failures."""
        count, event = self.layout.get(Role.COUNT), self.layout.get(Role.EVENT)
        if not count or not event or count.is_named or self.layout.has(Role.FAILURES):
            return
        if self.layout.has(Role.METER) and not self.layout.has(Role.UNIT):
            return
        if "0" not in count.profile.codes:
            return
        failed = failed_rows(event.profile, event.codes | codes_for(Role.EVENT, self.options))
        on_readings = {
            plain(cell) for cell, fails in zip(count.cells, failed, strict=True) if not fails
        }
        if on_readings - {""} == {"0"}:
            self._rebind(count, Role.FAILURES)
