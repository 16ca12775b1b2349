"""Confidence limits on survival from a log of lives, under a known Weibull shape (Weibayes)."""

from fractions import Fraction

from reltest_dsl.api.inspecting import totalled
from reltest_dsl.api.log_request import LogRequest
from reltest_dsl.core.diagnostics import InputError
from reltest_dsl.core.figures import plural
from reltest_dsl.core.levels import LevelScale
from reltest_dsl.core.units import (
    EQUIVALENT_UNITS,
    Quantity,
    exposure_of,
    known_unit,
    rebased,
)
from reltest_dsl.core.verdicts import Estimate, Limits
from reltest_dsl.core.vocabulary import Measure
from reltest_dsl.logs.reader import LogSource, exact_sums, read_log, table_of
from reltest_dsl.logs.setup import setup_for_lives
from reltest_dsl.render.log_summary import showing
from reltest_dsl.solver.ageing import Wear
from reltest_dsl.stats.confidence import Totals
from reltest_dsl.stats.process import POISSON
from reltest_dsl.verdict.limits import limits_of


def estimate_lives(
    source: LogSource,
    request: LogRequest,
    life: Quantity,
    shape: Fraction,
    factor: Fraction,
    confidence: float,
    by_failure: bool,
) -> Estimate:
    """`life` is in use, and in base units."""
    options, setup = request.options(), setup_for_lives(life, shape, factor)
    with exact_sums():
        read = read_log(table_of(source, options, setup), options, setup)
        log, _, warnings = totalled(read, factor / life.value, showing(EQUIVALENT_UNITS.name))
    assert log.totals is not None
    failures, exposure = log.totals.failures, log.totals.exposure
    if not exposure:
        raise InputError(f"{log.name}: the log holds no exposure, so nothing can be estimated")
    if by_failure and not failures:
        mend = request.caller.option("stopped_by", "time")
        raise InputError(f"a test with no failure was not stopped by one; use {mend}")
    totals, counted = Totals(POISSON, failures, exposure, by_failure), exposure_of(life.unit)
    assert counted is not None
    in_own_unit = life.value / counted.scale

    def limits(measure: Measure, text: str, wear: Wear) -> Limits:
        ageing = wear.ageing(in_own_unit, as_rate=True)
        scale = LevelScale(measure, rebased(known_unit(text), counted))
        estimate = scale.value(ageing.by_life(failures / exposure))
        return Limits(scale, estimate, *limits_of(totals, confidence, scale, ageing.by_life))

    both = (
        limits(Measure.SURVIVAL, "%", Wear(in_own_unit, shape)),
        limits(Measure.MTTF, plural(counted.name, 2), Wear(None, shape)),
    )
    return Estimate(
        failures,
        exposure,
        exposure,
        EQUIVALENT_UNITS.name,
        confidence,
        by_failure,
        both,
        log,
        warnings,
        life=str(life),
        shape=float(shape),
    )
