"""An estimate with its confidence limits, in words."""

import math
from collections.abc import Iterator
from dataclasses import replace

from reltest_dsl.core.figures import figure, stated
from reltest_dsl.core.levels import LevelScale
from reltest_dsl.core.units import read_unit
from reltest_dsl.core.verdicts import Estimate, Limits
from reltest_dsl.core.vocabulary import Measure
from reltest_dsl.render import phrases
from reltest_dsl.render.document import (
    Facts,
    Heading,
    Paragraph,
    Part,
    Title,
)
from reltest_dsl.render.log_notes.phrases import failures_in_words
from reltest_dsl.render.log_summary import (
    log_sections,
    showing,
)

_MOST_IN_FIT = 1e-5  # per hour


def estimate_document(estimate: Estimate) -> Iterator[Part]:
    unit = estimate.exposure_unit
    exposure = showing(unit, estimate.shown_in)(estimate.exposure)
    if estimate.exposure != estimate.bench_exposure:
        exposure += f" in use ({phrases.amount(estimate.bench_exposure, unit, 6)} on the bench)"
    yield Title(f"{failures_in_words(estimate.failures).capitalize()} in {exposure}")
    for name, limits in _named_limits(estimate):
        scale = limits.scale
        yield Heading(name)
        rows = limit_facts(scale, estimate.confidence, limits.bound, limits.interval)
        yield Facts([("estimate", estimate_text(scale, limits.estimate)), *rows])
    model = "independent trials" if unit == "trial" else "a constant failure rate"
    if estimate.shape is not None:
        model = f"new units whose Weibull shape is known to be {figure(estimate.shape, 15)}"
    stop = "failure" if estimate.stopped_by_failure else "exposure"
    yield Paragraph(
        f"This assumes {model}, and a test that stopped at a set {stop}. After a sequential "
        "stop these limits do not hold; `reltest-dsl decide` gives those that do."
    )
    if estimate.log:
        shows = showing(unit, estimate.shown_in)
        yield from log_sections(estimate.log, estimate.warnings, shows, unit == "trial")


def _named_limits(estimate: Estimate) -> Iterator[tuple[str, Limits]]:
    for limits in estimate.limits:
        noun = limits.scale.measure.noun
        noun += f" to {estimate.life}" * (limits.scale.measure is Measure.SURVIVAL)
        yield noun[0].upper() + noun[1:], limits
    rate, fit = estimate.limits[1], read_unit("FIT")
    if fit and estimate.exposure_unit == "h" and (rate.estimate or rate.bound) <= _MOST_IN_FIT:
        yield "Failure rate in FIT", replace(rate, scale=LevelScale(rate.scale.measure, fit))


def estimate_text(scale: LevelScale, value: float) -> str:
    return "no bound, with no failure" if value == math.inf else scale.show_value(value)


def limit_facts(
    scale: LevelScale, confidence: float, bound: float, interval: tuple[float, float]
) -> Iterator[tuple[str, str]]:
    side = phrases.or_better(scale.measure)
    low, high = map(scale.show_value, interval)
    yield f"one-sided, {stated(confidence)}", f"{side} {scale.show_value(bound)}"
    both = f"{low} or more" if interval[1] == math.inf else f"{low} to {high}"
    yield f"two-sided, {stated(confidence)}", both
