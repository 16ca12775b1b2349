"""A verdict, and limits from totals, in words."""

import math
from collections.abc import Iterator

from reltest_dsl.core.diagnostics import listed, quoted
from reltest_dsl.core.figures import counted, duration, figure, ordinal, percent, stated
from reltest_dsl.core.levels import LevelScale
from reltest_dsl.core.verdicts import Decision, Estimate, Remaining, Verdict
from reltest_dsl.core.vocabulary import Kind
from reltest_dsl.render import phrases
from reltest_dsl.render.document import Bullets, Facts, Heading, Paragraph, Part, Title, Verbatim
from reltest_dsl.render.plan import fingerprint

_MOST_LISTED = 10
_SHAPES = {
    "exposure": "total exposure",
    "life": "lives, one unit after another",
    "meter": "meters",
    "dated": "dated events",
    "result": "trial results",
}


def verdict_document(verdict: Verdict) -> Iterator[Part]:
    yield Title(Verbatim(f"{verdict.test}: {outcome(verdict)}"))
    yield from verdict_sections(verdict)
    yield Facts([("plan", verdict.plan.kind), ("fingerprint", fingerprint(verdict.plan))])


def outcome(verdict: Verdict) -> str:
    early = verdict.decision is not Decision.CONTINUE and not verdict.finished
    return verdict.decision.upper() + (" (unfinished)" if early else "")


def verdict_sections(verdict: Verdict) -> Iterator[Part]:
    yield Paragraph(" ".join(_story(verdict)))
    if shown := list(_shows(verdict)):
        yield Heading("What the test shows" if verdict.finished else "So far")
        yield Facts(shown)
    yield Heading("How the log was read")
    yield Bullets([Verbatim(line) for line in _log_lines(verdict)])
    if verdict.warnings:
        yield Heading("Warnings")
        yield Bullets([Verbatim(f"{each.code}: {each.message}") for each in verdict.warnings])


def _failures(count: int) -> str:
    return counted(count, "failure") if count else "no failure"


def _exposure(verdict: Verdict, amount: float) -> str:
    if verdict.decision is Decision.ACCEPT and amount in verdict.plan.accept_at:
        return phrases.planned(verdict.terms, amount)
    return phrases.exposure(verdict.terms, amount, digits=6)


def _story(verdict: Verdict) -> Iterator[str]:
    exposure, failures = _exposure(verdict, verdict.exposure), _failures(verdict.failures)
    if verdict.remaining:
        ended = " whose trial has ended" if phrases.is_survival(verdict.terms) else ""
        yield f"No verdict yet, with {failures} in {exposure}{ended}."
        yield from _still_needed(verdict, verdict.remaining)
        return
    when = f", on {verdict.time}" if verdict.time else ""
    if phrases.is_survival(verdict.terms):
        word = f"{verdict.decision.capitalize()}ed"
        among = f" among {exposure}" if verdict.exposure > verdict.failures else ""
        yield f"{word} with {failures}{among}: {_survival_reason(verdict)}."
    elif verdict.decision is Decision.ACCEPT:
        yield f"Accepted at {exposure} with {failures}{when}: {_accept_reason(verdict)}."
    else:
        yield f"Rejected at {exposure} with {failures}{when}: {_reject_reason(verdict)}."
    if verdict.row:
        yield f"Row {verdict.row} of the log settles it."
    if not verdict.finished:
        yield "The verdict is certain, but confidence limits need the test to run to its own end."
    later = [counted(verdict.later_rows, "row")] * bool(verdict.later_rows)
    later += [counted(verdict.later_failures, "failure")] * bool(verdict.later_failures)
    if later:
        yield f"What the log holds after the verdict changes nothing: {listed(later, 'and')}."


def _survival_reason(verdict: Verdict) -> str:
    plan = verdict.plan
    assert plan.trial_length is not None and plan.reject_at is not None
    each = phrases.trial_length(verdict.terms, plan.trial_length)
    return f"the plan allows {phrases.allowed(plan.reject_at)} within {each}"


def _accept_reason(verdict: Verdict) -> str:
    plan = verdict.plan
    if plan.kind is Kind.FAILURE_TERMINATED and verdict.finished:
        return f"the last failure came after {_exposure(verdict, plan.accept_at[0])}"
    if verdict.failures < len(plan.accept_at):
        planned = plan.accept_at[verdict.failures]
        if verdict.exposure < planned:
            return "too few trials are left to reject"
        if verdict.exposure > planned:
            return "`min_duration` has passed, and the exposure is above what the plan asks for"
    return f"that is the exposure that the plan asks for with {_failures(verdict.failures)}"


def _reject_reason(verdict: Verdict) -> str:
    plan, count = verdict.plan, verdict.failures
    if plan.reject_at and count >= plan.reject_at:
        return f"the plan allows {phrases.allowed(plan.reject_at)}"
    limit = plan.reject_by[count] if count < len(plan.reject_by) else None
    where = f"at or before {_exposure(verdict, limit)}" if limit is not None else "this early"
    return f"the {ordinal(count)} failure rejects {where}"


def _still_needed(verdict: Verdict, remaining: Remaining) -> Iterator[str]:
    terms, plan, bench = verdict.terms, verdict.plan, remaining.bench_exposure
    if plan.trial_length is not None:
        each = phrases.trial_length(terms, plan.trial_length)
        yield f"To accept, {figure(remaining.exposure)} more must reach {each}."
        yield f"That takes {counted(bench or 0, terms.bench_unit)} more on the bench in all."
    elif remaining.exposure:
        more = phrases.exposure(terms, remaining.exposure, up=True)
        yield f"It accepts after another {more} with no more failures."
        if bench and (units := remaining.running_units or 0) > 1:
            share = math.ceil(bench / units) if terms.measure.counts_trials else bench / units
            each = counted(share, terms.bench_unit, 4, up=True)
            yield f"That is {each} for each of the {units} units still running."
    if remaining.hours is not None:
        yield f"It cannot accept for another {duration(remaining.hours)}, under `min_duration`."
    failures = counted(remaining.failures, "more failure")
    if plan.reject_at == verdict.failures + remaining.failures:
        yield f"It rejects after {failures}."
    else:
        yield f"It would reject on {failures} now; the decision table says how many later."


def _shows(verdict: Verdict) -> Iterator[tuple[str, str]]:
    terms, scale = verdict.terms, verdict.terms.scale
    what = phrases.measure_of(terms)
    if verdict.estimate is not None:
        yield f"estimated {what}", _estimate(scale, verdict.estimate)
    if verdict.bound is not None and verdict.interval is not None:
        yield from _limits(scale, verdict.confidence, verdict.bound, verdict.interval)
    better = f"that the {what} is better than {scale.show(terms.bad or 0, 6)}"
    if verdict.confidence_met is not None:
        yield "confidence", f"{percent(verdict.confidence_met)} {better}"
    if verdict.posterior is not None:
        yield "with the prior", f"a probability of {percent(verdict.posterior)} {better}"


def _estimate(scale: LevelScale, value: float) -> str:
    return "no bound, with no failure" if value == math.inf else scale.show_value(value)


def _limits(
    scale: LevelScale, confidence: float, bound: float, interval: tuple[float, float]
) -> Iterator[tuple[str, str]]:
    side = "at least" if scale.measure.higher_is_better else "at most"
    low, high = map(scale.show_value, interval)
    yield f"one-sided, {stated(confidence)}", f"{side} {scale.show_value(bound)}"
    both = f"{low} or more" if interval[1] == math.inf else f"{low} to {high}"
    yield f"two-sided, {stated(confidence)}", both


def _log_lines(verdict: Verdict) -> Iterator[str]:
    log = verdict.log
    yield f"{log.name}: {counted(log.rows, 'row')} of {_SHAPES[log.shape]}."
    yield from log.notes
    void = verdict.terms.measure.counts_trials and not phrases.is_survival(verdict.terms)
    for each in log.irrelevant[:_MOST_LISTED]:
        note = f" ({each.note[:200]})" if each.note else ""
        what = counted(each.count, "irrelevant trial" if void else "irrelevant failure")
        yield f"Not counted: {what} in row {each.row}{note}."
    if rest := log.irrelevant[_MOST_LISTED:]:
        yield f"Not counted either: {counted(len(rest), 'more irrelevant row')}."
    if log.ignored_columns:
        yield f"Ignored columns: {', '.join(map(quoted, log.ignored_columns))}."


def estimate_document(estimate: Estimate) -> Iterator[Part]:
    unit = estimate.exposure_unit
    exposure = counted(estimate.exposure, unit, 6)
    if estimate.exposure != estimate.bench_exposure:
        exposure += f" in use ({counted(estimate.bench_exposure, unit, 6)} on the bench)"
    yield Title(f"{_failures(estimate.failures).capitalize()} in {exposure}")
    for limits in estimate.limits:
        scale = limits.scale
        yield Heading(scale.measure.noun[0].upper() + scale.measure.noun[1:])
        rows = _limits(scale, estimate.confidence, limits.bound, limits.interval)
        yield Facts([("estimate", _estimate(scale, limits.estimate)), *rows])
    model = "independent trials" if unit == "trial" else "a constant failure rate"
    stop = "failure" if estimate.stopped_by_failure else "exposure"
    yield Paragraph(
        f"This assumes {model}, and a test that stopped at a set {stop}. After a sequential "
        "stop these limits do not hold; `reltest-dsl decide` gives those that do."
    )
