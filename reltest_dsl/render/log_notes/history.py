"""Notes on a log's rows and units, in words."""

from typing import assert_never

from reltest_dsl.core.diagnostics import quoted
from reltest_dsl.core.figures import counted
from reltest_dsl.core.log_notes import history as said
from reltest_dsl.core.log_notes.history import (
    Assumption,
    HistoryRemark,
    HistorySuspicion,
    RowsFault,
    RowsTopic,
)
from reltest_dsl.render.log_notes.phrases import Voice, rows_in_words

_PLAIN: dict[HistoryRemark | HistorySuspicion, str] = {
    HistoryRemark.ALL_ARE_FAILURES: "With no `event` column, every row is a failure.",
    HistoryRemark.SORTED_BY_DATE: "The rows were put in the order of their dates.",
    HistoryRemark.DATES_NOT_USED: (
        "The dates were not used, as not every running unit is read at each failure; the units are "
        "taken to have run in step."
    ),
    HistoryRemark.READ_POINTS: "Rows at rising meters were read as looks at the same units.",
    HistoryRemark.ONLY_OPEN_DAYS: "Units gain nothing on the calendar's closed days.",
    HistoryRemark.FROM_THE_CALENDAR: (
        "The units ran from the calendar's start, or from their arrival."
    ),
    HistorySuspicion.DATES_UNREADABLE: (
        "some dates cannot be read, so none was used to order the rows; write them as in "
        "`2025-03-14`"
    ),
    HistorySuspicion.NAMES_REPEAT_ACROSS_LOTS: (
        "a unit's name occurs in several lots, and was read as another unit in each; if it is one "
        "unit, leave the lots out"
    ),
    HistorySuspicion.ALL_FAIL_TOGETHER: (
        "every row was counted as a failure, but all have about the same meter, as readings of "
        "working units do; add a column `event`, with `failure` or `reading` on each row"
    ),
}
_ROWS = {
    RowsTopic.ABOVE_HEADER: "Skipped above the header",
    RowsTopic.SKIPPED: "Skipped as comments or repeated headers",
    RowsTopic.FOOTER: "Skipped as a footer",
    RowsTopic.UNITS_ROW: "Read as the columns' units",
    RowsTopic.HIDDEN: "Hidden in the workbook, and counted",
    RowsTopic.BLANK_EVENT: "A blank `event` is a failure",
    RowsTopic.BLANK_COUNT: "A blank `count` is 1",
    RowsTopic.BLANK_FAILURES: "A blank under `failures` is 0, unless the row says it is a failure",
    RowsTopic.OUTSIDE_PERIOD: "Outside the period, and not counted",
    RowsTopic.STILL_DOWN: "Not restored, and so down to the end",
    RowsTopic.USUAL_DOWNTIME: "With no time restored, down for `repair_downtime`",
}
_FAULTS = {
    RowsFault.BLANK_EVENT: "a blank `event` is a failure; fill it in",
    RowsFault.BLANK_CLOCK: "a blank `time` was read as midnight; fill it in",
    RowsFault.STOPPED_UNIT: "a reading or a stop of a stopped unit, which gains no exposure; add "
    "its `start` if it ran",
    RowsFault.REPEATED_FAILURE: "a unit fails twice at one reading, and both were counted; remove "
    "a row entered twice",
    RowsFault.SUM_OF_ROWS: "this is the sum of the rows above, and was read as an entry; remove it "
    "if it is a total",
    RowsFault.NO_UNIT: "this was read as a unit on test, but its name is that of an example or a "
    "figure; remove it if it is no unit",
    RowsFault.TWICE_BETWEEN_READINGS: "a unit fails more than once between two readings, and each "
    "was counted, but the risks are for a lab that finds it failed once; keep one row",
    RowsFault.FOUND_AFTER_THE_TRIAL: "a failure after the trial's end was not counted, but it has "
    "the survivors' meter, so it may only have been found then; add a `last_good` column",
    RowsFault.FAILS_WHILE_DOWN: "a unit fails while it is down, and both were counted; remove a "
    "row entered twice",
}
_ASSUMED = {
    Assumption.METERS_FROM_ZERO: (
        "meters count from 0, but if the first readings under {} are the opening meters",
        "make those rows a `start`, or add a `start` at 0 for each unit",
    ),
    Assumption.METERS_NOT_TOTALS: (
        "{} was read as each unit's own meter, but if it is the total of all units",
        "name the column as `meter` or as `exposure`",
    ),
    Assumption.AGES_NOT_TOTALS: (
        "{} was read as each unit's own meter, but if it is the total of all units",
        "log each unit's own, and name the column as `meter`",
    ),
    Assumption.METERS_NOT_GAPS: (
        "{} was read as each unit's running meter, but if each row is a spell of its own",
        "add the spells up, or give each unit its own name, and name the column as `meter`",
    ),
    Assumption.SEPARATE_GROUPS: (
        "the rows of {} were read as separate groups, but if they are looks at the same units",
        "give each group a name under `unit`",
    ),
    Assumption.UNITS_IN_STEP: (
        "with spares, repairs or late starts the meters under {} did not run in step, "
        "and in the true order",
        "add a `time` column, and read every unit at each failure",
    ),
    Assumption.FAILURES_AT_THEIR_ROW: (
        "the failures under {} were placed at their rows, but if they came just after "
        "the row before",
        "give each failure a row, or add a `last_good` column",
    ),
    Assumption.FAILURES_NOT_SUMMED: (
        "{} was read as each row's own failures, but if it is a running total",
        "write each row's own, and name the column as `failures`",
    ),
    Assumption.READ_POINTS: (
        "the rows of {} were read as looks at the same units, but if they are separate groups",
        "give each group a name under `unit`",
    ),
}
assert set(_PLAIN) == {*HistoryRemark, *HistorySuspicion} and set(_ASSUMED) == set(Assumption)
assert set(_ROWS) == set(RowsTopic) and set(_FAULTS) == set(RowsFault)


def history_note(note: said.HistoryNote, voice: Voice) -> str:
    match note:
        case HistoryRemark() | HistorySuspicion():
            return _PLAIN[note]
        case said.RowsNote(topic, rows):
            return f"{_ROWS[topic]}: {rows_in_words(rows)}."
        case said.SuspectRows(fault, rows):
            return f"{rows_in_words(rows)}: {_FAULTS[fault]}"
        case said.UnitsShown(found, planned):
            of = f", of {planned}" if found < (planned or 0) else ""
            return f"The log shows {counted(found, 'unit')} side by side{of}."
        case said.RanOn(units, until):
            return f"With no `stop`, {counted(units, 'unit')} ran on to the end, {until}."
        case said.LikeNames(one, other):
            return (
                f"{quoted(one)} and {quoted(other)} were read as two units; if they are one, "
                "spell its name one way"
            )
        case said.TooManyUnits(found, planned, named, counts_under):
            mend = "check the names" if named else "if rows share a unit, add a `unit` column"
            mend += f", and check that {quoted(counts_under)} counts units" if counts_under else ""
            return f"the log shows {found} units side by side, but the spec has {planned}; {mend}"
        case said.OnlyFailedUnitsKnown(found):
            return (
                f"the exposure is that of the {counted(found, 'unit')} that the log names; if "
                "others ran without an outage, give the whole number with "
                f"{voice.caller.option('units')}"
            )
        case said.OutrunsClock(row, earlier, gained, passed):
            return (
                f"row {row}: the meter gains {counted(gained, 'h')} in the "
                f"{counted(passed, 'h')} since row {earlier}; check the readings and dates"
            )
        case said.OutrunsDates(row, gained, passed, units):
            return (
                f"row {row}: {counted(units, 'unit')} cannot run {counted(gained, 'h')} in the "
                f"{counted(passed, 'h')} between the log's dates; check the dates, and the "
                "unit of the readings"
            )
        case said.RunsOnAfterRemoval(row, failure, is_counted=False):
            return (
                f"row {row}: this unit runs on after its failure in row {failure}, and is no "
                "longer new, so nothing after that was counted; give a spare its own name"
            )
        case said.RunsOnAfterRemoval(row, failure):
            return (
                f"row {row}: this unit runs on after its failure in row {failure}, and that "
                "was counted, but the spec has `on_failure = remove`; check the name and "
                "the readings"
            )
        case said.PastAllowance(row, written):
            return (
                f"row {row}: this unit runs past `max_per_unit = {written}`, and that was "
                "counted; check the readings, and give each spare a name of its own"
            )
        case said.Assumed(assumption, heading, otherwise):
            doubt, mend = _ASSUMED[assumption]
            return f"{doubt.format(quoted(heading))}, {voice.outcome(otherwise)}; {mend}"
        case _:
            assert_never(note)
