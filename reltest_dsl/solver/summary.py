"""The solver's working objects as plain results."""

from collections.abc import Iterator
from fractions import Fraction

from reltest_dsl.core.levels import LevelScale
from reltest_dsl.core.results import Candidate, ExpectedExposure, Plan, PlanLines, Setting, Terms
from reltest_dsl.core.units import Quantity
from reltest_dsl.solver.choice import Ranked
from reltest_dsl.solver.option import Option
from reltest_dsl.solver.pinning import fingerprint, is_pinned
from reltest_dsl.spec.models import Section
from reltest_dsl.spec.spec import Spec
from reltest_dsl.stats.boundary import NEVER


def plan_of(option: Option) -> Plan:
    spec, boundary, lines, good = option.spec, option.boundary, option.design.lines, option.good
    good_level, bad_level = option.levels
    number = int if boundary.whole else float
    return Plan(
        kind=option.kind,
        method=spec.method,
        fingerprint=fingerprint(option),
        pinned=is_pinned(option),
        units=option.bench.units,
        accept_at=tuple(map(number, boundary.accept)),
        reject_by=tuple(None if at == NEVER else number(at) for at in boundary.reject),
        reject_at=option.count,
        lines=PlanLines(
            float(lines.slope), float(lines.accept), float(lines.reject), lines.in_failures
        )
        if lines
        else None,
        producer_risk=good.rejection if good else None,
        consumer_risk=option.bad.acceptance,
        discrimination=float(bad_level / good_level) if good_level else None,
        max_exposure=None if option.length is None else number(option.length),
        max_duration_hours=_float(option.worst["max_duration"]),
        max_cost=_float(option.worst["budget"]),
        expected_exposure=ExpectedExposure(
            good.exposure if good else None, option.bad.exposure, option.predicted.exposure
        ),
        expected_duration_hours=option.expected_duration,
        expected_cost=option.expected_cost,
        trial_length=_float(option.bench.trial_length),
        lower_bound=option.design.lower_bound,
    )


def candidate_of(ranked: Ranked) -> Candidate:
    plan = plan_of(ranked.option) if ranked.option else None
    return Candidate(ranked.kind, ranked.fits, ranked.reason, plan)


def scale_of(spec: Spec) -> LevelScale:
    requirement = spec.requirement
    written: Quantity = requirement.acceptable or requirement.get(requirement.bad_key)
    return LevelScale(spec.measure, written.unit)


def terms_of(spec: Spec, option: Option | None) -> Terms:
    good, bad = option.levels if option else spec.levels
    sections = (
        spec.requirement,
        spec.risks,
        spec.constraints,
        spec.costs,
        *spec.accelerations,
        spec.prior,
        spec.choose,
    )
    return Terms(
        scale=scale_of(spec),
        good=_float(good),
        bad=_float(bad),
        predicted=_float(spec.predicted),
        producer=_float(spec.risks.value("producer")),
        consumer=float(spec.consumer_risk),
        tolerance=float(spec.tolerance),
        exposure_unit=spec.unit.name,
        bench_unit=spec.bench_unit.name,
        factor=float(spec.factor),
        currency=spec.currency,
        settings=tuple(setting for section in sections for setting in _settings(spec, section)),
    )


def _settings(spec: Spec, section: Section) -> Iterator[Setting]:
    for key in section.declared():
        value = section.get(key)
        if isinstance(value, Quantity):
            top, per = value.unit.dimension
            power = (top is spec.bench_unit.base) - (per is spec.bench_unit.base)
            meaning = (value.value * spec.bench_unit.scale**power, value.unit.currency)
            yield Setting(section.word, key, str(value), meaning)
        elif value is not None:
            text = f"[{', '.join(value)}]" if isinstance(value, tuple) else str(value)
            yield Setting(section.word, key, text, frozenset(value) if key == "from" else value)


def _float(value: Fraction | None) -> float | None:
    return None if value is None else float(value)
