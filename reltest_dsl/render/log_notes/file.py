"""Notes on a log's file, in words."""

from typing import assert_never

from reltest_dsl.core.diagnostics import listed, quoted
from reltest_dsl.core.log_notes import file as said
from reltest_dsl.render.log_notes.phrases import Voice, failures_in_words, where_counted


def file_note(note: said.FileNote, voice: Voice) -> str:
    option = voice.caller.option
    match note:
        case said.Encoded(encoding):
            return (
                f"The text's encoding seems to be {encoding}; {option('encoding')} names another."
            )
        case said.OtherSheets(titles):
            return f"Other sheets, not read: {listed(map(quoted, titles), 'and')}."
        case said.DateOrder(first, row):
            return f"Dates have the {first} first, as row {row} shows."
        case said.DateForm(heading, cell, read_as):
            return f"Under {quoted(heading)}, {quoted(cell)} was read as {read_as}, and so on."
        case said.DayOrMonth(heading):
            return (
                f"the day and the month under {quoted(heading)} could be swapped, so the dates "
                f"were not set against the calendar; give {option('first', 'day')} or "
                f"{option('first', 'month')}"
            )
        case said.DecimalAssumed(row, cell):
            return (
                f"row {row}: the mark in {quoted(cell)} may part thousands or decimals, and "
                f"was read as decimals; say which with {option('decimal', 'point')} or "
                f"{option('decimal', 'comma')}"
            )
        case said.SpiltNumber(row, text):
            return (
                f"row {row}: {quoted(text)} was read as a number and a note; quote it if it is one"
            )
        case said.FailuresNamed(place, text, held, of_a_lot):
            rows = "that lot's rows" if of_a_lot else "the rows that were read"
            return (
                f"{place} says {quoted(text)}, but {rows} hold "
                f"{failures_in_words(held)}; give each failure a row, or remove that text"
            )
        case said.FailuresListed(place, count, example, held):
            read = f"hold {failures_in_words(held)}" if count > held else "do not hold them all"
            read = "do not hold it" if count == 1 <= held else read
            return (
                f"{place} lists {failures_in_words(count)}, such as {quoted(example)}, but the "
                f"rows that were read {read}; give each failure a row in the log, or remove that "
                "list if it is of another test"
            )
        case said.RowsMiscounted(place, text, held):
            return (
                f"{place} says {quoted(text)}, but {held} were read; remove any row that is "
                "there twice, or mend that text"
            )
        case said.PartOfALog(place, text):
            return (
                f"{place} says {quoted(text)}, so this may be only part of the log, and failures "
                "may be missing; export every row, or remove that text if all are here"
            )
        case said.DutyNamed(place, text, counted):
            return (
                f"all the time {where_counted(counted)} was counted, but {place} says "
                f"{quoted(text)}; log the time that units really ran, under a heading such as "
                "`Operating hours`"
            )
        case said.OpeningNamed(place, text, counted):
            return (
                f"{quoted(counted)} was counted from 0, but {place} says {quoted(text)}; give "
                "each unit's meter at the start, even if it is 0, in a column `opening`"
            )
        case _:
            assert_never(note)
