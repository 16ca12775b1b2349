"""A plan and a log to their verdict."""

import decimal

from reltest_dsl.core.diagnostics import Code, listed
from reltest_dsl.core.verdicts import LogSummary, Notice, Verdict
from reltest_dsl.solver.option import Option
from reltest_dsl.solver.summary import plan_of, terms_of
from reltest_dsl.stats.confidence import posterior_better_than
from reltest_dsl.verdict.entries import read_entries
from reltest_dsl.verdict.files import read_log
from reltest_dsl.verdict.limits import limits_of
from reltest_dsl.verdict.log import Log
from reltest_dsl.verdict.options import LogOptions
from reltest_dsl.verdict.pooled import pooled_standing
from reltest_dsl.verdict.standing import Standing
from reltest_dsl.verdict.survival import survival_standing

# Wide enough that no sum of a log's numbers is ever rounded.
_EXACT = decimal.Context(prec=200)


def judge(
    test: str, option: Option, name: str, data: bytes, options: LogOptions, confidence: float
) -> Verdict:
    log, terms, plan = (
        read_log(name, data, options.sheet),
        terms_of(option.spec, option),
        plan_of(option),
    )
    with decimal.localcontext(_EXACT):
        entries = read_entries(log, options)
        standing = (survival_standing if option.spec.is_survival else pooled_standing)(
            entries, option
        )
    bound = interval = met = None
    if evidence := standing.evidence:
        bound, interval = limits_of(
            evidence.ending, confidence, terms.scale, evidence.in_requirement
        )
        met = evidence.ending.confidence_better_than(evidence.bad_level)
    posterior = _posterior(option, standing, log)
    headings = log.header.headings
    ignored = [headings[place].text for place in log.header.ignored]
    if option.spec.is_survival and "time" in log.header.places:
        ignored.append(headings[log.header.places["time"]].text)
    return Verdict(
        decision=standing.decision,
        finished=standing.finished,
        failures=standing.failures,
        exposure=int(standing.exposure) if option.boundary.whole else standing.exposure,
        bench_exposure=standing.bench_exposure,
        estimate=None if standing.level is None else terms.scale.value(standing.level),
        confidence=confidence,
        bound=bound,
        interval=interval,
        confidence_met=met,
        posterior=posterior,
        row=standing.row,
        time=standing.time,
        remaining=standing.remaining,
        later_rows=standing.later_rows,
        later_failures=standing.later_failures,
        failed_at=standing.failed_at,
        warnings=(*_plan_warnings(option, plan.pinned), *log.warnings),
        log=LogSummary(
            log.name,
            log.header.shape.value,
            len(log.rows),
            entries.irrelevant(),
            tuple(filter(None, ignored)),
            tuple(log.notes),
        ),
        test=test,
        terms=terms,
        plan=plan,
    )


def _posterior(option: Option, standing: Standing, log: Log) -> float | None:
    failures, exposure = (option.spec.prior.value(key) for key in ("failures", "exposure"))
    if failures is None or exposure is None:
        return None
    if option.spec.is_survival and not (
        standing.evidence and standing.evidence.bad_level == option.goal.bad.level
    ):
        log.notes.append("The `prior` is not used: it counts whole trials, and these are not.")
        return None
    pooled = int(failures) + standing.failures, float(exposure) + standing.exposure
    return posterior_better_than(option.goal.process, *pooled, option.goal.bad.level)


def _plan_warnings(option: Option, pinned: bool) -> list[Notice]:
    warnings = []
    if not option.fits:
        broken = [f"the {side}'s risk" for side in option.excesses]
        broken += [f"`{key}`" for key in option.breaches]
        message = f"this plan breaks {listed(broken, 'and')}; `reltest-dsl check` shows by how much"
        warnings.append(Notice(Code.VIOLATED_PLAN, message))
    if not pinned:
        message = (
            "the plan is not pinned; check its fingerprint against the signed one, "
            "and run `reltest-dsl plan --pin`"
        )
        warnings.append(Notice(Code.UNPINNED_VERDICT, message))
    return warnings
