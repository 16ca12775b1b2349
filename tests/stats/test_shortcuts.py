"""Each fast path against the plain computation that it stands in for."""

import math
import random
from fractions import Fraction

import numpy as np
import pytest
from scipy import optimize, stats

from reltest_dsl.stats import narrow, precise
from reltest_dsl.stats.boundary import NEVER, Lines, from_lines, from_rows, simple
from reltest_dsl.stats.designs.simple import window
from reltest_dsl.stats.estimate import estimate
from reltest_dsl.stats.evaluate import endings
from reltest_dsl.stats.outcome import outcome
from reltest_dsl.stats.process import BINOMIAL, NOT_BEGUN, POISSON, State
from reltest_dsl.stats.repeats import recurring_runs
from reltest_dsl.stats.search import brent
from tests.support import target

PROCESSES = pytest.mark.parametrize("process", [POISSON, BINOMIAL], ids=["rate", "trials"])


def stage_by_stage(process, boundary, level, start=NOT_BEGUN, until=math.inf):
    return endings(process, boundary, level, start, until, snapshots=[])


def sums(found, start=NOT_BEGUN):
    counts = np.arange(len(found.rejected)) - start.failures
    failures = found.accepted @ counts[:-1] + found.rejected @ counts
    return found.accepted.sum(), found.rejected.sum(), failures


def close(expected, rel=1e-11):
    return pytest.approx(expected, rel=rel, abs=1e-35)


def random_tables(process):
    draw = random.Random(1)
    for _ in range(150):
        rows = draw.randint(1, 20)
        accept = sorted(float(draw.randint(1, 120)) for _ in range(rows))
        reject = [NEVER, *sorted(float(draw.randint(-60, 90)) for _ in range(rows - 1))]
        levels = [10 ** draw.uniform(-4, -0.01) for _ in range(2)]
        yield from_rows(accept, reject, process.whole), levels


def random_lines(process):
    """Floors and early cuts give flat stretches, on which alternating sums lose most."""
    draw = random.Random(2)
    for _ in range(150):
        rows, ahead, behind = draw.randint(5, 150), draw.randint(20, 500), draw.randint(20, 500)
        lines = Lines(Fraction(40), Fraction(ahead), Fraction(behind), in_failures=False)
        floor, length = draw.choice([0.0, 0.0, 400.0]), float(40 * rows + draw.randint(210, 500))
        levels = [draw.uniform(0.6, 1) / 40, draw.uniform(1, 1.6) / 40]
        yield from_lines(lines, process.whole, floor, length, rows), levels


@PROCESSES
def test_narrow_totals_on_random_tables(process):
    for boundary, levels in random_tables(process):
        together = narrow.totals(process, boundary, levels)
        for level, found in zip(levels, together, strict=True):
            plain = stage_by_stage(process, boundary, level)
            assert found == close((*sums(plain), plain.accepted @ boundary.accept))
            assert narrow.totals(process, boundary, [level]) == [found]


@PROCESSES
@pytest.mark.parametrize("cases", [random_tables, random_lines])
def test_an_estimate_is_within_its_own_error(process, cases):
    errors = []
    for boundary, levels in cases(process):
        if found := estimate(process, boundary, levels):
            plain = [stage_by_stage(process, boundary, at).accepted.sum() for at in levels]
            assert found.acceptances == pytest.approx(plain, rel=0, abs=found.error)
            errors.append(found.error)
    assert sum(error < 1e-8 for error in errors) > 40


@PROCESSES
def test_a_close_call_is_not_left_to_the_estimate(process):
    lines = Lines(Fraction(40), Fraction(150), Fraction(130), in_failures=False)
    boundary, levels = from_lines(lines, process.whole, 0.0, 900.0, 24), ("0.02", "0.032")
    true = 1 - precise.acceptance(process, boundary, Fraction(levels[0]))
    for shift, keeps in ((Fraction(1, 10**20), True), (-Fraction(1, 10**20), False)):
        asked = target(process, *levels, true + shift, "0.4")
        assert asked.risks(boundary).keeps_producer is keeps


@PROCESSES
@pytest.mark.parametrize("in_failures", [False, True])
@pytest.mark.parametrize(
    ("floor", "start", "until"),
    [(0.0, NOT_BEGUN, math.inf), (700.0, NOT_BEGUN, math.inf), (0.0, State(400.0, 30), 9000.0)],
)
def test_leaps_over_recurring_runs(process, in_failures, floor, start, until):
    numbers = ("0.07301", "8.25", "11.5") if in_failures else ("13.697", "113.1", "157.3")
    lines = Lines(*map(Fraction, numbers), in_failures)
    boundary = from_lines(lines, process.whole, floor, 11_900.0, 900)
    assert recurring_runs(boundary, start.exposure, until)
    for level in (0.04, 0.073, 0.11):
        fast = endings(process, boundary, level, start, until)
        plain = stage_by_stage(process, boundary, level, start, until)
        assert fast.accepted == close(plain.accepted, 1e-10)
        assert fast.rejected == close(plain.rejected, 1e-10)


@PROCESSES
def test_leaps_agree_with_the_second_evaluator(process):
    lines = Lines(Fraction("13.697"), Fraction("113.1"), Fraction("157.3"), in_failures=False)
    boundary = from_lines(lines, process.whole, 0.0, 5400.0, 400)
    assert recurring_runs(boundary, 0.0, math.inf)
    second = precise.acceptance(process, boundary, Fraction("0.075"))
    assert outcome(process, boundary, 0.075).acceptance == close(float(second))


def test_one_row_a_little_off_the_line_is_not_taken_for_the_others():
    accept = [10.0 * (k + 12) for k in range(600)]
    accept[40] += 1e-5
    accept[-1] = 1e13
    boundary = from_rows(accept, [10.0 * k - 95 for k in range(600)], whole=False)
    plain = stage_by_stage(POISSON, boundary, 0.1)
    assert endings(POISSON, boundary, 0.1).accepted == close(plain.accepted)


@PROCESSES
@pytest.mark.parametrize("start", [NOT_BEGUN, State(7.0, 1)])
def test_a_simple_plan_in_closed_form(process, start):
    for length, count, level in [
        (8.0, 2, 0.3),
        (300.0, 40, 0.12),
        (300.0, 4, 1e-7),
        (9.0, 12, 0.9),
    ]:
        boundary = simple(length, count, process.whole)
        found = outcome(process, boundary, level, start)
        expected = sums(stage_by_stage(process, boundary, level, start), start)
        assert (found.acceptance, found.rejection, found.failures) == close(expected)


@pytest.mark.parametrize("whole", [False, True])
@pytest.mark.parametrize("slope", ["12.5", "7.123456789012345678"])
def test_many_rows_are_as_exact_as_few(whole, slope):
    lines = Lines(Fraction(slope), Fraction("37.5"), Fraction("25"), in_failures=False)
    up, down = (math.ceil, math.floor) if whole else (float, float)
    assert lines.rows(range(500), whole) == (
        [up(lines.accept + k * lines.slope) for k in range(500)],
        [down(k * lines.slope - lines.reject) for k in range(500)],
    )


@pytest.mark.parametrize(
    ("good", "bad", "floor"),
    [(0.9, 0.99, 0), (0.97, 0.995, 0), (0.5, 0.7, 0), (0.05, 0.15, 0), (0.8, 0.95, 300)],
)
def test_the_least_count_on_trials_is_never_passed_over(good, bad, floor):
    trials = np.arange(max(floor, 1), 2000)
    for count in range(1, 2000):
        length = trials[np.argmax(stats.binom.cdf(count - 1, trials, bad) <= 0.05)]
        if stats.binom.sf(count - 1, length, good) <= 0.1:
            break
    assert window(target(BINOMIAL, good, bad, 0.1, 0.05), floor) == (count, length)


@pytest.mark.parametrize(
    "function",
    [lambda x: x**3 - 2, lambda x: math.expm1(5 * x - 1), lambda x: math.floor(7 * x) - 3.5],
)
@pytest.mark.parametrize("tolerance", [1e-2, 1e-12])
def test_brent_finds_what_scipy_finds(function, tolerance):
    for ends in ((-1.0, 3.0), (2.5, 0.0)):
        expected = optimize.brentq(function, *ends, xtol=tolerance)
        assert brent(function, *ends, tolerance) == pytest.approx(expected, rel=1e-14)
