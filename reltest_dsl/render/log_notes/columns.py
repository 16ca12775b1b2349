"""Notes on a log's columns, in words."""

from typing import assert_never

from reltest_dsl.core.diagnostics import quoted
from reltest_dsl.core.log_notes import columns as said
from reltest_dsl.core.option_gaps import UNIT_GAP, meanings_to_choose
from reltest_dsl.render.log_notes.phrases import Voice, rows_in_words, where_counted


def column_note(note: said.ColumnNote, voice: Voice) -> str:
    option = voice.caller.option
    match note:
        case said.OwnStress(heading, unit):
            where = f", in {unit}" if unit else ""
            return f"Each row ages at its own stress, under {quoted(heading)}{where}."
        case said.StressNotUsed(heading):
            return (
                f"the stress under {quoted(heading)} varies, but every row was credited with "
                "the spec's whole acceleration; a row's own stress needs one `acceleration` "
                "block with a `bench` of one stress"
            )
        case said.UnitAssumed(heading, unit, source):
            return (
                f"{quoted(heading)} has no unit, so it was read in that of {source}, "
                f"{quoted(unit)}; write {quoted(f'{heading} (h)')} or "
                f"{quoted(f'{heading} ({unit})')} in the header"
            )
        case said.OtherUnitNamed(place, named, heading, role, unit):
            mend = voice.caller.pairs(column={role: f"{heading} ({UNIT_GAP})"})
            return (
                f"{quoted(heading)} was read in {quoted(unit)}, but {place} speaks of "
                f"{quoted(named)}; give the true unit, as with {mend}"
            )
        case said.UncountedFailures(heading, rows):
            return (
                f"{rows_in_words(rows)}: {quoted(heading)} speaks of a failure, and none was "
                f"counted; give each failure a row, or give {option('ignore', heading)}"
            )
        case said.TriedAgain(heading, rows):
            return (
                f"{rows_in_words(rows)}: {quoted(heading)} speaks of a second try, and no failure "
                f"was counted for the first; give each try a row, or give "
                f"{option('ignore', heading)}"
            )
        case said.DoubtfulColumn(heading, role, codes, otherwise, beside):
            headings = [*beside, heading] if beside else heading
            reading = voice.caller.pairs(column={role: headings}, code=codes)
            choice = meanings_to_choose(role, codes)
            return (
                f"the column {quoted(heading)} was not read, but as `{role}`"
                f"{', in one reading of its codes,' * bool(choice)} "
                f"{voice.outcome(otherwise)}; give {reading}{choice} or "
                f"{option('ignore', heading)}"
            )
        case said.StatusNotRead(heading, codes):
            reading = voice.caller.pairs(column={"event": heading}, code=codes)
            return (
                f"the column {quoted(heading)} was not read, so every row is a failure; give "
                f"{reading}{meanings_to_choose('event', codes)} or "
                f"{option('ignore', heading)}"
            )
        case said.LengthsNotRead(heading):
            return (
                f"the column {quoted(heading)} was not read, and each row is one trial however "
                f"long it ran; if that is meant, give {option('ignore', heading)}"
            )
        case said.RanLess(heading, counted):
            time = where_counted(counted)
            return (
                f"all the time {time} was counted, but the column {quoted(heading)}, which was "
                "not read, suggests that units ran for less; log or name the time that they "
                f"really ran, or give {option('ignore', heading)}"
            )
        case said.StartsNotRead(heading, counted):
            return (
                f"{quoted(counted)} was counted from 0 and with no break, but the column "
                f"{quoted(heading)}, which was not read, suggests that rows begin elsewhere; log "
                f"only what was run on test, or give {option('ignore', heading)}"
            )
        case said.TotalNotRead(heading, counted):
            own, of_all = (voice.caller.pairs(column={at: heading}) for at in ("meter", "exposure"))
            return (
                f"{quoted(counted)} was read as each unit's meter, but the column "
                f"{quoted(heading)}, which was not read, gives other figures; give {own} if that "
                f"is each unit's own time on the bench, {of_all} if it is that of all units, or "
                f"{option('ignore', heading)}"
            )
        case said.OpeningTakenOff(heading, counted, otherwise):
            return (
                f"{quoted(heading)} was subtracted from {quoted(counted)}, but if that holds only "
                f"what was run on test, {voice.outcome(otherwise)}; give "
                f"{voice.caller.pairs(column={'opening': heading})} to subtract it, or "
                f"{option('ignore', heading)}"
            )
        case said.DowntimeNotTaken(heading, rows):
            return (
                f"{rows_in_words(rows)}: the time under {quoted(heading)} was not taken from the "
                "running time, as a unit is down only from a `stop` or a failure to its next "
                f"`start`; give each pause those rows, or give {option('ignore', heading)}"
            )
        case _:
            assert_never(note)
