"""`check`, against the cost of starting Python, against SurPyval and against the release."""

import subprocess
import sys
from fractions import Fraction
from importlib.util import find_spec

from reltest_dsl.api.checking import Options, check_file
from reltest_dsl.api.spec_file import read
from reltest_dsl.stats.designs import optimal, simple, textbook
from reltest_dsl.stats.designs.request import DesignRequest
from reltest_dsl.stats.outcome import outcome
from reltest_dsl.stats.process import POISSON
from tests.benchmarks.measure import Row, as_fast, cold, medians, ms, process, steadily, whole
from tests.benchmarks.release import release_command
from tests.support import COMMAND, EXAMPLES, plan_of, spec, target

ROUZET = EXAMPLES / "rouzet.relplan"
ONE_PLAN = (
    "from surpyval.test_planning import mtbf_demonstration_plan as plan;"
    "plan(1 / 6e-4, 5000, alpha_ci=0.1, producer_risk=0.1)"
)


def _mtbf(ratio, risk, plan, more=""):
    levels = f"unacceptable = 1000 h; discrimination = {ratio}"
    return spec(levels, f"producer = {risk}; consumer = {risk}; {more}", "mtbf", plan=plan)


def start_up(folder):
    commands = [
        [*COMMAND, "check", ROUZET],
        [sys.executable, "-c", "import scipy.special, pydantic, lark"],
    ]
    commands += [[sys.executable, "-c", ONE_PLAN]] if find_spec("surpyval") else []
    ours, imports, *peer = medians(*(whole(*at) for at in commands))
    work = "Whole-process `check` of Rouzet's example"
    yield Row(
        work,
        f"{ms(ours)}, {ours / imports:.2f} × the bare imports",
        "At most 1.3 ×",
        ours <= 1.3 * imports,
    )
    for seconds in peer:
        measured = f"{seconds / ours:.1f} × as fast ({ms(seconds)})"
        yield Row(
            "The same, against a script for one SurPyval plan", measured, "Faster", ours < seconds
        )
    (broken := folder / "broken.relplan").write_text("test {")
    light = (["--version"], ["fmt", "--check", ROUZET], ["check", broken])
    traced = ([sys.executable, "-X", "importtime", *COMMAND[1:], *at] for at in light)
    loaded = any(b"scipy" in subprocess.run(at, capture_output=True).stderr for at in traced)
    yield Row(
        "`--version`, `fmt`, a syntax error",
        "SciPy" if loaded else "No SciPy",
        "No SciPy",
        not loaded,
    )


def against_surpyval(folder):
    if not find_spec("surpyval"):
        yield Row("Designs against SurPyval", "Needs the `bench` extra", "", None)
        return
    from surpyval import test_planning as peer

    def one_plan():
        peer.mtbf_demonstration_plan(
            1000, 1100, alpha_ci=0.05, producer_risk=0.05, max_failures=5000
        )

    def sequential():
        peer.sequential_mtbf_test(1000, 1500, alpha_ci=0.1, producer_risk=0.1)

    def compared(work, source, design, ratio, risk, theirs, least):
        reading = read(source)  # The peer is handed numbers too.

        def numerics():
            asked = target(POISSON, 1 / (1000 * Fraction(ratio)), "0.001", risk, risk)
            boundary = design(asked, DesignRequest()).boundary
            return [outcome(POISSON, boundary, at.level) for at in (asked.good, asked.bad)]

        def check():
            return check_file(reading, "", Options())

        timers = (steadily(cold(at)) for at in (check, numerics, theirs))
        first, ours, bare, peers = medians(cold(check), *timers, rounds=11)
        yield as_fast(work, ours, peers, least, "SurPyval")
        for how, seconds in (("the first run after SurPyval's", first), ("numerics alone", bare)):
            row = as_fast(f"The same, {how}", seconds, peers, least, "SurPyval")
            yield row._replace(target="", met=None)

    large = _mtbf(1.1, 0.05, "truncated_censored:")
    cut = _mtbf(1.5, 0.1, "truncated_sequential: method = mil_781", "tolerance = 5 %")
    best = _mtbf(1.5, 0.1, "optimal_sequential:")
    assert (plan_of(large).reject_at, plan_of(cut).reject_at) == (1192, 41)
    work = "Simple design, D = 1.1, risks 5 %, 1,192 failures"
    yield from compared(work, large, simple.design_exact, "1.1", 0.05, one_plan, 300)
    work = "Exact risks of the 41-failure truncated plan"
    yield from compared(work, cut, textbook.design_mil_781, "1.5", 0.1, sequential, 30)
    work = "Optimal design, D = 1.5, risks 10 %"
    yield from compared(work, best, optimal.design_optimal, "1.5", 0.1, sequential, 1.5)


def large_plans(folder):
    """Every kind is designed for comparison. The annex confirms the one that is named."""
    source, annex = folder / "large.relplan", folder / "large.html"
    levels, risks = "discrimination = 1.077; unacceptable = ", "producer = 5 %; consumer = 5 %"
    sources = {
        "a rate": spec(f"{levels}1000 h", risks, "mtbf"),
        "a rate, optimal": spec(f"{levels}1000 h", risks, "mtbf", plan="optimal_sequential:"),
        "trials": spec(f"{levels}1 %", risks, "failure_ratio"),
    }
    for name, text in sources.items():
        source.write_text(text)
        for verb, *more in (["plan"], ["report", "-o", annex]):
            timers = (whole(*at, verb, source, *more) for at in (COMMAND, release_command(folder)))
            ours, released = medians(*timers, rounds=1, warm_up=0)
            work = f"`{verb}` at 2,000 failures: {name}"
            yield as_fast(work, ours, released, 4, "the release")


def largest_iec_plan(folder):
    source = spec(
        "acceptable = 0.9995; discrimination = 1.5",
        "producer = 5 %; consumer = 5 %; tolerance = 5 %",
        "success_ratio",
        plan="truncated_sequential: method = wald; accept_at = 207850 trials; reject_at = 122",
    )
    timer = cold(lambda: plan_of(source))
    (seconds,) = medians(timer)
    (path := folder / "iec.relplan").write_text(source)
    megabytes = process(*COMMAND, "check", path).megabytes
    measured = f"{ms(seconds)}, {megabytes:.0f} MB a process"
    met = seconds <= 0.1 and megabytes <= 200
    yield Row("Exact risks of IEC's largest plan, 207,850 trials", measured, "100 ms, 200 MB", met)


def batches(folder):
    runs = []
    for count in (100, 1000):
        (files := folder / f"batch{count}").mkdir()
        for number in range(count):
            # No two are alike, so no cache helps.
            text = ROUZET.read_text("utf-8").replace("6e-4", f"{6 + number / 1000:.3f}e-4")
            (files / f"{number}.relplan").write_text(text, "utf-8")
        runs.append(process(*COMMAND, "check", files))
    few, many = runs
    released = process(*release_command(folder), "check", files)
    yield as_fast("1,000 spec files", many.seconds, released.seconds, 2, "the release")
    ratio = many.seconds / few.seconds
    measured = f"{ratio:.1f} × the time ({many.seconds:.1f} s), {many.megabytes:.0f} MB a process"
    yield Row(
        "1,000 spec files against 100",
        measured,
        "10 ×, 300 MB",
        ratio <= 10 and many.megabytes < 300,
    )


def blank_lines(folder):
    """With the example after them, they come to the most characters that a spec may have."""
    (padded := folder / "padded.relplan").write_bytes(ROUZET.read_bytes().rjust(4_000_000, b"\n"))
    ours, released, plain = (
        process(*command, "check", path).megabytes
        for command, path in (
            (COMMAND, padded),
            (release_command(folder), padded),
            (COMMAND, ROUZET),
        )
    )
    measured = f"{ours:.0f} MB, {ours / plain:.1f} × without them; the release {released:.0f} MB"
    yield Row(
        "Memory with four million blank lines", measured, "At most 1.5 ×", ours <= 1.5 * plain
    )
