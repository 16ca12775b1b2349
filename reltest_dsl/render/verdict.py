"""A verdict, and limits from totals, in words."""

import math
from collections.abc import Iterator

from reltest_dsl.core.diagnostics import listed
from reltest_dsl.core.figures import counted, figure, ordinal, percent
from reltest_dsl.core.terms import Judged, Layout, Terms
from reltest_dsl.core.units import Unit
from reltest_dsl.core.verdicts import Decision, Remaining, Verdict
from reltest_dsl.core.vocabulary import Kind
from reltest_dsl.render import phrases, reading_verdict
from reltest_dsl.render.document import (
    Facts,
    Heading,
    Paragraph,
    Part,
    Title,
    Verbatim,
)
from reltest_dsl.render.estimate import estimate_text, limit_facts
from reltest_dsl.render.forecast import forecast_sections
from reltest_dsl.render.held_back import hold_in_words, short_units
from reltest_dsl.render.log_notes.phrases import failures_in_words, rows_in_words
from reltest_dsl.render.log_summary import (
    Shows,
    in_own_unit,
    log_sections,
    showing,
)
from reltest_dsl.render.one_line import credit_in_brief
from reltest_dsl.render.phrases import Round
from reltest_dsl.render.plan import fingerprints


def verdict_document(verdict: Verdict) -> Iterator[Part]:
    yield Title(Verbatim(f"{verdict.test}: {outcome(verdict)}"))
    yield from account_of(verdict)
    shows = showing_log(verdict)
    in_trials = verdict.terms.counts_trials and shows is not None
    yield from log_sections(verdict.log, verdict.warnings, shows, in_trials)
    name = Verbatim(verdict.plan.standard.name) if verdict.plan.standard else verdict.plan.kind
    yield Facts([("plan", name), *fingerprints(verdict.plan)])


def outcome(verdict: Verdict) -> str:
    early = verdict.decision is not Decision.CONTINUE and not verdict.finished
    return verdict.decision.upper() + (" (unfinished)" if early else "")


def account_of(verdict: Verdict) -> Iterator[Part]:
    yield Paragraph(" ".join(_story(verdict)))
    yield from short_units(verdict)
    if shown := list(_what_it_shows(verdict)):
        yield Heading("What the test shows" if verdict.finished else "So far")
        yield Facts(shown)
    yield from forecast_sections(verdict)


def showing_log(verdict: Verdict) -> Shows | None:
    """None where each unit is a trial, so that the log has no total."""
    each_is_a_trial = phrases.counts_units(verdict.terms)
    return None if each_is_a_trial else showing_exposure(verdict.terms, verdict.shown_in)


def showing_exposure(terms: Terms, own: Unit | None) -> Shows:
    in_use = phrases.in_use(terms)
    shows = showing(phrases.noun(terms), own)
    return lambda amount: shows(amount) + in_use


def exposure_text(verdict: Verdict, amount: float, way: Round = Round.NEAR) -> str:
    terms, bench, up = verdict.terms, verdict.bench_exposure, way is Round.UP
    if amount == verdict.exposure and bench and not math.isclose(bench * terms.factor, amount):
        # Rows had stresses of their own, so no one factor leads to the bench.
        on_bench = phrases.amount(bench, terms.bench_unit, 6)
        return f"{phrases.amount(amount, terms.exposure_unit, 6)} in use ({on_bench} on the bench)"
    if verdict.decision is Decision.ACCEPT and amount in verdict.plan.accept_at:
        usual = phrases.planned(terms, amount)
    else:
        usual = phrases.exposure(terms, amount, 5 if up else 6, way)
    if verdict.shown_in is None:
        return usual
    own = in_own_unit(amount, verdict.shown_in, up)
    return f"{own}, or {usual}" if "(" in usual else f"{own} ({usual})"


def open_question(verdict: Verdict) -> Iterator[str]:
    if question := verdict.depends_on:
        best, worst = question.best.upper(), question.worst.upper()
        yield f"It depends on {rows_in_words(question.rows, 10)}: at best {best}, at worst {worst}."


def _story(verdict: Verdict) -> Iterator[str]:
    exposure, failures = (
        exposure_text(verdict, verdict.exposure),
        failures_in_words(verdict.failures),
    )
    each_is_a_trial = phrases.counts_units(verdict.terms)
    at_readings = verdict.terms.judged is not Judged.AT_ONCE
    if verdict.decision is Decision.CONTINUE:
        ended = " whose trial has ended" if each_is_a_trial else ""
        worst = " at worst" if verdict.log.open_rows else ""
        yield f"No verdict yet, with {failures} in {exposure}{ended}{worst}."
        yield from open_question(verdict)
        yield from hold_in_words(verdict)
        if verdict.remaining and at_readings:
            yield from reading_verdict.still_needed(verdict, verdict.remaining)
        elif verdict.remaining:
            yield from _still_needed(verdict, verdict.remaining)
        if verdict.later_failures:
            after = "their trials" if each_is_a_trial and verdict.remaining else "that"
            yield f"The log holds {counted(verdict.later_failures, 'more failure')} after {after}."
        return
    when = f", on {verdict.time}" if verdict.time else ""
    if at_readings:
        yield reading_verdict.settled(verdict)
    elif each_is_a_trial:
        word = f"{verdict.decision.capitalize()}ed"
        among = f" among {exposure}" if verdict.exposure > verdict.failures else ""
        yield f"{word} with {failures}{among}: {_side_by_side_reason(verdict)}."
    elif verdict.decision is Decision.ACCEPT:
        yield f"Accepted at {exposure} with {failures}{when}: {_accept_reason(verdict)}."
    else:
        yield f"Rejected at {exposure} with {failures}{when}: {_reject_reason(verdict)}."
    yield from hold_in_words(verdict)
    if verdict.row:
        yield f"Row {verdict.row} of the log settles it."
    if not verdict.finished:
        yield "The verdict is certain, but confidence limits need the test to run to its own end."
    later = [counted(verdict.later_rows, "row")] * bool(verdict.later_rows)
    later += [counted(verdict.later_failures, "failure")] * bool(verdict.later_failures)
    if later:
        yield f"What the log holds after the verdict changes nothing: {listed(later, 'and')}."


def _side_by_side_reason(verdict: Verdict) -> str:
    plan = verdict.plan
    assert plan.trial_length is not None and plan.reject_at is not None
    each = phrases.trial_length(verdict.terms, plan.trial_length)
    return f"the plan allows {phrases.failures_allowed(plan.reject_at)} within {each}"


def _accept_reason(verdict: Verdict) -> str:
    plan = verdict.plan
    if plan.kind is Kind.FAILURE_TERMINATED and verdict.finished:
        return f"the last failure came after {exposure_text(verdict, plan.accept_at[0])}"
    if verdict.failures < len(plan.accept_at):
        planned = plan.accept_at[verdict.failures]
        if verdict.exposure < planned:
            return "too few trials are left to reject"
        if verdict.held_back:
            return "the exposure is enough, and every unit now has its minimum"
        if verdict.exposure > planned:
            return "`min_duration` has passed, and the exposure is above what the plan asks for"
    return f"that is the exposure that the plan asks for with {failures_in_words(verdict.failures)}"


def _reject_reason(verdict: Verdict) -> str:
    plan, count = verdict.plan, verdict.failures
    if plan.reject_at and count >= plan.reject_at:
        return f"the plan allows {phrases.failures_allowed(plan.reject_at)}"
    limit = plan.reject_by[count] if count < len(plan.reject_by) else None
    where = "this early"
    if limit is not None:
        where = f"at or before {exposure_text(verdict, limit, Round.DOWN)}"
    return f"the {ordinal(count)} failure rejects {where}"


def _still_needed(verdict: Verdict, remaining: Remaining) -> Iterator[str]:
    terms, plan, bench = verdict.terms, verdict.plan, remaining.bench_exposure
    if phrases.counts_units(terms) and plan.trial_length is not None:
        each = phrases.trial_length(terms, plan.trial_length)
        yield f"To accept, {figure(remaining.exposure)} more must reach {each}."
        yield f"That takes {phrases.run_of(terms, bench or 0, 5)} more on the bench in all."
    elif remaining.exposure:
        more = exposure_text(verdict, remaining.exposure, Round.UP)
        least = terms.written("constraints", "min_per_unit")
        provided = ", if the log then shows that each unit has its minimum" if least else ""
        more += " of running" * (terms.exposure_unit == "h")
        yield f"It accepts after another {more} with no more failures{provided}."
        if terms.layout is Layout.ALL_RUNNING:
            yield from _survivors_must_run(terms, remaining)
        elif remaining.each_unit and (units := remaining.running_units or 0) > 1:
            each = phrases.run_of(terms, remaining.each_unit, 4)
            yield f"That is {each} for each of the {units} units still running."
    if (wait := remaining.min_duration_hours) is not None:
        yield phrases.wait_for_min_duration(wait)
    failures = counted(remaining.failures, "more failure")
    if plan.reject_at == verdict.failures + remaining.failures:
        yield f"It rejects after {failures}."
    else:
        yield f"It would reject on {failures} now; the decision table says how many later."


def _what_it_shows(verdict: Verdict) -> Iterator[tuple[str, str]]:
    terms, scale = verdict.terms, verdict.terms.scale
    what = phrases.measure_of(terms)
    if verdict.estimate is not None:
        yield f"estimated {what}", estimate_text(scale, verdict.estimate)
    if verdict.bound is not None and verdict.interval is not None:
        yield from limit_facts(scale, verdict.confidence, verdict.bound, verdict.interval)
    better = f"that the {what} is better than {scale.show(terms.bad or 0, 6)}"
    if verdict.confidence_met is not None:
        yield "confidence", f"{percent(verdict.confidence_met)} {better}"
    if verdict.posterior is not None:
        when = ", at the verdict" * verdict.finished
        when += " and without the later rows" * bool(verdict.finished and verdict.later_rows)
        yield "with the prior", f"a probability of {percent(verdict.posterior)} {better}{when}"
    if terms.prior:
        brief = credit_in_brief(terms, verdict.plan)
        yield "before the test", f"{phrases.true_risks(verdict.plan)}{brief}"


def _survivors_must_run(terms: Terms, remaining: Remaining) -> Iterator[str]:
    if not remaining.each_unit or not (units := remaining.running_units):
        yield "The log shows no unit that is still running, so that needs more units."
        return
    who = "the survivor" if units == 1 else f"each of the {counted(units, 'survivor')}"
    more = phrases.run_of(terms, remaining.each_unit)
    if remaining.meter is None:
        yield f"For that, {who} must run another {more}."
    else:
        yield f"For that, {who} must reach {phrases.run_of(terms, remaining.meter)}, {more} more."
