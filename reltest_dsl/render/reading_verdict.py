"""A verdict at a reading, or after a batch, in words."""

from collections.abc import Iterator

from reltest_dsl.core.figures import counted
from reltest_dsl.core.terms import Judged
from reltest_dsl.core.verdicts import Decision, Remaining, Verdict
from reltest_dsl.render import phrases
from reltest_dsl.render.log_notes.phrases import failures_in_words


def _where(verdict: Verdict, exposure: float) -> str:
    terms = verdict.terms
    if terms.judged is Judged.IN_BATCHES:
        return phrases.planned(terms, exposure)
    return f"{phrases.meter(terms, verdict.plan, exposure)} on each unit's meter"


def settled(verdict: Verdict) -> str:
    terms, rows, number = verdict.terms, verdict.plan.readings or (), verdict.reading or 0
    row = rows[number - 1] if 0 < number <= len(rows) else None
    noun, when = phrases.reading_noun(terms), f", on {verdict.time}" if verdict.time else ""
    where = _where(verdict, verdict.exposure)
    if terms.judged is Judged.AT_METERS:
        logged = verdict.log.totals.exposure if verdict.log.totals else verdict.exposure
        nominally = "nominally " * (verdict.exposure > logged * 1.001)
        total = nominally + phrases.planned(terms, verdict.exposure)
        where = f"at {noun} {number}, at {where} and {total} in all"
    else:
        where = f"after {noun} {number}, at {where}"
    if verdict.decision is Decision.REJECT:
        count = (row and row.reject_from) or verdict.plan.reject_at
        reason = f"the plan rejects from {count} there" if count else "that is too many this early"
    elif not verdict.finished:
        reason = "too few trials are left to reject"
    elif row and row.accept_up_to is not None:
        reason = f"the plan allows {phrases.failures_allowed(row.accept_up_to + 1)} there"
    else:
        reason = "the exposure is above what the plan asks for"
    failures = failures_in_words(verdict.failures)
    return f"{verdict.decision.capitalize()}ed {where}, with {failures}{when}: {reason}."


def _one_more_reading(verdict: Verdict, remaining: Remaining) -> str:
    assert remaining.next_reading is not None and remaining.accepts_at is not None
    noun = phrases.reading_noun(verdict.terms)
    is_done = remaining.next_reading <= verdict.exposure
    lack = "was not met by then" if is_done else f"cannot be met by the last {noun}"
    where = f", at {_where(verdict, remaining.accepts_at)} or later" * bool(remaining.exposure)
    return (
        f"The minimum for each unit {lack}, so the plan as written cannot accept. "
        f"For that, one more {noun} must be agreed and written into the spec{where}."
    )


def still_needed(verdict: Verdict, remaining: Remaining) -> Iterator[str]:
    terms, noun = verdict.terms, phrases.reading_noun(verdict.terms)
    assert remaining.next_reading is not None and remaining.accepts_at is not None
    if remaining.next_reading <= verdict.exposure:
        yield f"The last {noun} is done."
    else:
        yield f"The test is judged next at {_where(verdict, remaining.next_reading)}."
    if not remaining.failures:
        yield f"The failures so far are enough to reject it then, so finish that {noun}."
        return
    if remaining.needs_another_reading:
        yield _one_more_reading(verdict, remaining)
    elif remaining.exposure:
        least = terms.written("constraints", "min_per_unit")
        provided = ", if each unit then has its minimum" if least else ""
        there = remaining.accepts_at == remaining.next_reading
        where = "then" if there else f"at {_where(verdict, remaining.accepts_at)}"
        yield f"With no more failures it accepts {where}{provided}."
    failures = counted(remaining.failures, "more failure")
    if verdict.plan.reject_at == verdict.failures + remaining.failures:
        yield f"It rejects on {failures}."
    else:
        yield f"It would reject on {failures} now; the decision table says how many later."
    if (wait := remaining.min_duration_hours) is not None:
        yield phrases.wait_for_min_duration(wait)
