"""Notes on a verdict, in words."""

from typing import assert_never

from reltest_dsl.core.diagnostics import listed
from reltest_dsl.core.figures import counted, duration, percent
from reltest_dsl.core.log_notes import verdict as said
from reltest_dsl.core.log_notes.verdict import VerdictRemark, VerdictSuspicion
from reltest_dsl.core.reasons import Party
from reltest_dsl.render.log_notes.phrases import Voice, rows_in_words

_PLAIN: dict[VerdictRemark | VerdictSuspicion, str] = {
    VerdictRemark.NO_LIMITS_WITHOUT_READINGS: (
        "There are no limits, since the log does not show every unit running until the rejecting "
        "failure."
    ),
    VerdictRemark.NO_LIMITS_WITHOUT_A_SHAPE: (
        "There are no limits, since with no Weibull shape only whole lives say anything; run every "
        "unit to the end to have them."
    ),
    VerdictRemark.PRIOR_NOT_USED: (
        "The `prior` is not used: it counts whole trials, and these are not."
    ),
    VerdictRemark.MEDIAN_ESTIMATE: (
        "The plain estimate lies outside the limits, so the one shown is the middle of the limits "
        "at 50 %."
    ),
    VerdictRemark.FOUND_AT_THE_NEXT_READING: (
        "A failure that is logged between two readings counts at the later one."
    ),
    VerdictRemark.NOMINAL_TOTALS: (
        "The totals fall on the plan's readings, so they were read as counting removed units too."
    ),
    VerdictSuspicion.TALLY: (
        "the log has one row of passes and one of failures, and was read in that order; this "
        "plan's verdict depends on the order, so list the trials as they were run"
    ),
    VerdictSuspicion.UNEVEN_ALLOWANCES: (
        "the forecast's dates take each unit to have as much of its `max_per_unit` left, but their "
        "meters are uneven, so the end may be later"
    ),
}
assert set(_PLAIN) == {*VerdictRemark, *VerdictSuspicion}


def verdict_note(note: said.VerdictNote, voice: Voice) -> str:
    match note:
        case VerdictRemark() | VerdictSuspicion():
            return _PLAIN[note]
        case said.ViolatedPlan(risks, limits, has_posterior):
            by_key = {Party.CONSUMER: "`posterior`"} if has_posterior else {}
            broken = [
                *(by_key.get(side, f"the {side}'s risk") for side in risks),
                *(f"`{key}`" for key in limits),
            ]
            return (
                f"this plan breaks {listed(broken, 'and')}; `reltest-dsl check` shows by how much"
            )
        case said.Unpinned():
            return (
                "the plan is not pinned; check its fingerprint against the signed one, "
                "and run `reltest-dsl plan --pin`"
            )
        case said.ShortOfTrial(units, wears):
            credit = (
                " A `shape` with `credit = all_running`, and no `trial_length`, counts it too."
                * wears
            )
            return f"No trial yet, short of the trial length: {counted(units, 'unit')}.{credit}"
        case said.ExtraTrials(found, planned):
            return (
                f"the log has {found} units and the plan {planned}; the failures of all count, "
                "which raises the producer's risk, so log only the plan's units"
            )
        case said.UnitsNotShown(lacks_dates=True):
            return (
                "the last readings are uneven, and nothing shows that `min_per_unit` was met "
                "in time; run the short units on, and add a `time` to every reading"
            )
        case said.UnitsNotShown():
            return (
                "the log does not show each unit's own exposure, which `min_per_unit` needs; "
                "log each `unit` by name, with its `meter` or its `result`"
            )
        case said.StaleMeters(units):
            others = counted(units, "other unit")
            return (
                f"at the rejecting failure there is no reading of {others}, so the exposure "
                "then may be too low; add a reading of each at that time"
            )
        case said.NearTie(row):
            return (
                f"row {row}: this failure is within the log's own rounding of an acceptance, "
                "so it could lie on either side; log it with more digits"
            )
        case said.LateReading(number, due, taken):
            return (
                f"reading {number} was due at {voice.exposure(due)} in all, and was taken at "
                f"{voice.exposure(taken)}; its failures count there, but the risks and limits "
                "are for readings on time"
            )
        case said.UnitsMissing(missing, number):
            return (
                f"the log does not show {counted(missing, 'unit')} of the plan at reading "
                f"{number}, so that reading is not credited in full and gives no limits; log "
                "the meter of every unit that still works"
            )
        case said.ReadingNotShown(number, rows, otherwise):
            return (
                f"no row shows reading {number}, which accepts, and if it was skipped or late "
                f"and the failures in {rows_in_words(rows)} came before it, "
                f"{voice.outcome(otherwise)}; add that reading, or a `last_good` column"
            )
        case said.JustAfterReading(rows, otherwise):
            return (
                f"{rows_in_words(rows)}: a failure just after a reading was counted at the "
                f"next, but if that reading found it, {voice.outcome(otherwise)}; log it at "
                "the meter of the reading that found it"
            )
        case said.FoundAtReadings(trials, ruled_out_by):
            keys = "`batch`" if trials else "`read_every` or `read_at`"
            mend = f"write {keys} in `constraints`, or log when each failure came"
            if ruled_out_by:
                mend = f"log when each failure came, as `{ruled_out_by}` needs"
            return (
                "every failure falls on a reading, but this plan's risks and limits hold only "
                f"if each is seen at once, and a bad product may pass far more often; {mend}"
            )
        case said.Trend(score, trials):
            when = "end, as in wear-out" if score > 0 else "start, as with early failures or growth"
            return (
                f"failures crowd towards the {when} (Laplace score {score:+.2f}); "
                f"{_constant(trials)}"
            )
        case said.GapsNotExponential():
            return (
                "the gaps between failures are not exponential (Lilliefors test); "
                f"{_constant(False)}"
            )
        case said.ShapeInDoubt(score):
            stated = "the risks and limits hold only for the shape that is stated"
            return f"{_against_the_shape(score)}; {stated}"
        case said.PriorConflict(too_many, chance):
            count, side = ("many", "worse") if too_many else ("few", "better")
            odds = f"of {percent(chance)}" if chance >= 1e-9 else "below one in a billion"
            return (
                f"the product seems {side} than the `prior` says, which gives so {count} "
                f"failures a chance {odds}, and the posterior rests on that evidence; "
                "check that it applies"
            )
        case said.CheckMinDuration(written):
            return f"No dates were read, so check `min_duration = {written}` too."
        case said.PastMaxDuration(hours, written):
            return f"the test took {duration(hours)}, past `max_duration = {written}`"
        case said.BeforeStart(day, start):
            return f"{day} is before the calendar's `start`, {start}; mend one of the two"
        case said.AcceptedEarly(time, least):
            return (
                f"the row that accepts is of {time}, before `min_duration = {least}` has "
                "passed; run on until it has"
            )
        case said.IdleUnits(units):
            return (
                f"the forecast's dates count on {counted(units, 'unit')} running from now, "
                "which the log shows as down or not started, so the end may be later"
            )
        case said.PastDeadline(time, deadline):
            return f"the verdict came on {time}, after the deadline of {deadline}"
        case said.DeadlineLost(deadline, earliest):
            return (
                f"no acceptance is still possible by {deadline}, as the earliest is on "
                f"{earliest or 'no day before the year 10000'}; agree a later end, or add units"
            )
        case _:
            assert_never(note)


def _constant(trials: bool) -> str:
    return f"the risks and limits hold only for a constant failure {'ratio' if trials else 'rate'}"


def _against_the_shape(score: float | None) -> str:
    if score is None:
        return "the gaps between failures do not suit the Weibull shape (Lilliefors test)"
    side = "higher" if score > 0 else "lower"
    return f"the failures suggest a {side} Weibull shape (Laplace score {score:+.2f})"
