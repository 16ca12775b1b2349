"""Plans with readings, batches and lots, from their text to every output."""

import json
import math

import pytest
from scipy import stats

import reltest_dsl as rt
from reltest_dsl.cli.main import main
from tests.contracts.specs import IV_D, MTBF, block, named, one, pinned, text_codes
from tests.lsp.test_completion import items
from tests.readings.by_table import by_table
from tests.readings.specs import (
    CUT_LINES,
    LINES,
    WEEKLY,
    bearings,
    double_sampling,
    from_a_lot,
    pumps,
    samples,
    weekly_lines,
)
from tests.support import EXAMPLES, codes, example, fixes_of, plan_of, spec

HOT = "arrhenius: activation_energy = 0.3 eV; use = 40 °C; bench = 60 °C"
UNEVEN = "units = 40; read_at = [48 h, 168 h, 500 h, 1000 h]"


def table(plan):
    return [row.accept_up_to for row in plan.readings], [row.reject_from for row in plan.readings]


def risks(plan):
    return round(100 * plan.producer_risk, 2), round(100 * plan.consumer_risk, 2)


def mean(plan):
    return (plan.expected_exposure.acceptable + plan.expected_exposure.unacceptable) / 2


def reviewed(source):
    return rt.design(rt.loads(source)[0], review=True)


def test_the_weekly_examples_give_what_their_comments_say():
    simple, lines, shortest = (test.plan for test in rt.check(example("readings")).tests)
    assert (len(simple.readings), simple.reject_at, risks(simple)) == (6, 10, (7.69, 7.88))
    assert table(lines) == ([None, 0, 2, 4, 5, 9], [5, 6, 8, 10, 10, 10])
    assert risks(lines) == (7.80, 9.29)
    expected, watched = lines.expected_exposure, reviewed(weekly_lines()).review.watched
    assert (round(expected.acceptable), round(expected.unacceptable)) == (19981, 17986)
    assert (round(watched.acceptable), round(watched.unacceptable)) == (15920, 12252)
    assert mean(shortest) <= 16020 and round(shortest.lower_bound) == 15863


def test_the_sampling_examples_give_what_their_comments_say():
    lot, double = (test.plan for test in rt.check(example("sampling")).tests)
    assert (lot.accept_at, lot.readings) == ((155,), None)
    assert lot.consumer_risk == pytest.approx(45 * 44 / (200 * 199))
    assert reviewed(from_a_lot()).review.watched.max_exposure == 299
    assert table(double) == ([1, 5], [3, 6]) and risks(double) == (4.78, 6.93)
    assert (round(mean(double), 2), round(double.lower_bound, 2)) == (89.42, 84.07)


PLANS = {
    "fixed, removed": pumps(f"{WEEKLY}; on_failure = remove", plan="fixed_length:"),
    "lines, hot": pumps(
        "units = 20; read_every = 1 week", plan="truncated_sequential:", acceleration=HOT
    ),
    "optimal, hot": pumps(UNEVEN, plan="optimal_sequential:", acceleration=HOT),
    "optimal, removed": pumps(f"{UNEVEN}; on_failure = remove", plan="optimal_sequential:"),
    "a range of units": pumps("units = 5 .. 40; read_every = 168 h; max_duration = 6 weeks"),
    "wald": pumps(plan="truncated_sequential: method = wald"),
    "level found": spec(
        "acceptable = 5000 h", measure="mtbf", constraints=WEEKLY, plan="accept_at = 30000 h"
    ),
    "miles": spec(
        "acceptable = 5000 mi; unacceptable = 2000 mi",
        measure="mdbf",
        constraints="units = 9; read_every = 800 km",
    ),
    "wear-out": bearings("units = 20; read_every = 250 h", plan="optimal_sequential:"),
    "wear-out, units found": bearings("trial_length = 1000 h; read_every = 168 h"),
    "batches": samples("batch = 25", plan="truncated_sequential:"),
    "batches of a lot": samples("batch = 20; lot_size = 150", plan="optimal_sequential:"),
}


@pytest.mark.parametrize("source", PLANS.values(), ids=PLANS)
def test_the_printed_table_has_the_printed_figures_and_pins_unchanged(source):
    (test,), plan = rt.loads(source), plan_of(source)
    good, bad = test.levels[0], test.levels[1] or test.levels[0] * plan.discrimination
    expected = plan.expected_exposure
    assert by_table(test, plan, good) == pytest.approx(
        (1 - plan.producer_risk, expected.acceptable)
    )
    assert by_table(test, plan, bad) == pytest.approx((plan.consumer_risk, expected.unacceptable))
    assert plan.acceptance(rt.design(test).terms.scale.value(float(bad))) == pytest.approx(
        plan.consumer_risk
    )
    assert rt.loads(rt.dumps(test)) == [test]
    signed = plan_of(pinned(source))
    assert signed.pinned and signed.readings == plan.readings
    assert (signed.fingerprint, signed.terms_fingerprint) == (
        plan.fingerprint,
        plan.terms_fingerprint,
    )


def test_the_json_has_a_row_for_each_reading(capsys):
    assert main(["check", str(EXAMPLES / "readings.relplan"), "--format", "json"]) == 0
    rows = json.loads(capsys.readouterr().out)["files"][0]["tests"][2]["plan"]["readings"]
    assert rows[0] == {"exposure": 5040, "accept_up_to": None, "reject_from": 4}


@pytest.mark.parametrize("kind", ["truncated_censored", "optimal_sequential"])
def test_a_batch_of_one_is_the_plan_without_it(kind):
    bench = "units = 4; usage = 2 trials/day"
    old, new = (plan_of(samples(at, plan=f"{kind}:")) for at in (bench, f"{bench}; batch = 1"))
    assert len(new.readings) == old.max_exposure and new.terms_fingerprint == old.terms_fingerprint
    assert vars(new) | {"readings": None, "characteristic": 0, "drawn_under": 0} == vars(old) | {
        "characteristic": 0,
        "drawn_under": 0,
    }


def test_frequent_readings_and_a_large_lot_design_nearly_the_watched_plan():
    watched, read = (plan_of(pumps(at)) for at in ("units = 30", "units = 30; read_every = 1 h"))
    assert read.reject_at == watched.reject_at
    assert read.max_exposure == pytest.approx(watched.max_exposure, rel=2e-3)
    assert plan_of(from_a_lot("lot_size = 1e9")).accept_at == (299,)


def test_a_repair_holds_every_unit_up_but_not_at_the_last_reading():
    plan = plan_of(weekly_lines("repair_downtime = 1 day; usage = 50 %"))
    assert plan.max_duration_hours == 2 * 1008 + min(9, 5) * 24
    one_failure = spec(
        "demonstrate = 2000 h",
        "confidence = 90 %",
        "mtbf",
        plan="reject_at = 2",
        constraints=f"{WEEKLY}; repair_downtime = 1 day",
    )
    plan, fails = plan_of(one_failure), -math.expm1(-168 / 2000)
    second, repair = stats.binom.cdf(1, 30, fails), stats.binom.pmf(1, 30, fails)
    assert plan.max_duration_hours == 336 + 24
    assert plan.expected_duration_hours == pytest.approx(168 + 168 * second + 24 * repair)


def test_batches_take_whole_rounds():
    plan = plan_of(double_sampling("units = 30; usage = 1 trial/h"))
    second = stats.binom.pmf(2, 80, 0.01)
    assert plan.expected_duration_hours == pytest.approx(3 + 3 * second)


def test_min_duration_puts_acceptance_off_to_a_reading():
    plan = plan_of(pumps(f"{WEEKLY}; min_duration = 20 days", plan="optimal_sequential:"))
    assert plan.accept_at[0] == 3 * 5040


def test_a_reading_can_find_more_failures_than_reject():
    source = weekly_lines("max_failures = 10", costs="per_failure = 100 EUR")
    assert codes(source) == ["may-overrun"]
    assert plan_of(source).bounded_if_accepted == ("max_cost",)


def test_a_row_that_only_a_reading_reaches_is_no_dead_row():
    rows = "custom: table {;0 | - | 90;1 | 100 | 150;2 | 150 | -;}"
    source = spec("demonstrate = 4 %", "consumer = 10 %", "failure_ratio", plan=rows)
    assert codes(source) == ["unreachable-rows"]
    source = spec(
        "demonstrate = 4 %",
        "consumer = 10 %",
        "failure_ratio",
        plan=rows,
        constraints="batch = 160",
    )
    assert codes(source) == []
    assert plan_of(source).consumer_risk == pytest.approx(stats.binom.cdf(1, 160, 0.04))


def test_lines_with_no_end_are_verified_as_they_are_read():
    plan = rt.check(pumps(plan=f"sequential: {LINES}")).tests[0].plan
    far = rt.check(pumps(plan=f"truncated_sequential: {LINES}; accept_at = 1e6 h; reject_at = 400"))
    assert plan.reject_at is None and plan.readings[:5] == far.tests[0].plan.readings[:5]
    assert plan.consumer_risk == pytest.approx(far.tests[0].plan.consumer_risk, rel=1e-9)


def test_a_named_plan_needs_its_risks_written_and_is_verified_as_run():
    bench = block("constraints", "units = 3", "read_every = 1000 h")
    assert "missing-block" in codes(named(IV_D, bench))
    stated = fixes_of(named(IV_D, bench))["state the nominal risks"]
    result = rt.check(stated).tests[0]
    assert result.status == "violated" and result.plan.consumer_risk > 0.6
    (test,) = rt.loads(stated)
    assert by_table(test, result.plan, test.levels[1])[0] == pytest.approx(
        result.plan.consumer_risk
    )


@pytest.mark.parametrize(
    ("source", "code", "fix"),
    [
        (
            pumps("units = 30; read_every = 168 h; max_duration = 1000 h", plan="fixed_length:"),
            "impossible-requirement",
            "read every 48 h",
        ),
        (samples("batch = 100; max_exposure = 150 trials"), "no-plan-fits", "draw batches of 60"),
        (samples("batch = [30, 30]"), "impossible-requirement", "draw batches of 4 × 30"),
        (
            samples("batch = [30, 30]"),
            "impossible-requirement",
            "draw batches of 25, with no limit on their number",
        ),
        (
            from_a_lot("lot_size = 200; max_exposure = 150 trials"),
            "impossible-requirement",
            "allow an exposure of 155 trials",
        ),
        (
            pumps("units = 30; read_at = [168 h, 504 h, 840 h]", plan=CUT_LINES),
            "cannot-decide",
            "read at 168 h, 504 h, 840 h and 1010 h",
        ),
        (
            from_a_lot(plan="accept_at = 299 trials"),
            "cannot-decide",
            "redesign exactly (drops `accept_at`)",
        ),
        (pumps(plan="failure_terminated:"), "conflicting-keys", "write `truncated_censored`"),
        (pumps(plan="sequential:"), "conflicting-keys", "write `truncated_sequential`"),
        (
            bearings("trial_length = 900 h; read_at = [500 h]"),
            "conflicting-keys",
            "write `[500 h, 900 h]`",
        ),
        (pumps("units = 30; read_at = [500 h, 500 h, 1000 h]"), "out-of-range", "remove it"),
        (samples("batch_size = 50"), "unknown-key", "write `batch`"),
    ],
)
def test_each_fault_has_a_fix_that_works(source, code, fix):
    assert codes(source) == [code]
    assert rt.check(fixes_of(source)[fix]).ok


def test_only_the_counts_that_a_last_reading_leaves_open_are_an_error():
    (found,) = rt.check(pumps("units = 30; read_at = [840 h]", plan=CUT_LINES)).diagnostics
    assert "at 25 200 h, it has no verdict for 6 to 9 failures" in found.full_message
    short = CUT_LINES.replace("reject_at = 10", "reject_at = 6")
    assert rt.check(pumps("units = 30; read_at = [840 h]", plan=short)).tests[0].plan.reject_at == 6


def test_a_proof_uses_the_law_of_the_test():
    (found,) = rt.check(from_a_lot("lot_size = 200; max_exposure = 150 trials")).diagnostics
    assert "needs 155 trials" in found.full_message
    assert rt.check(from_a_lot("lot_size = 200; max_exposure = 160 trials")).ok
    (found,) = rt.check(pumps("units = 30; read_every = 500 h; max_duration = 990 h")).diagnostics
    assert found.code == "impossible-requirement"
    assert "30 units give at most 15 000 h" in [each.message for each in found.related]


@pytest.mark.parametrize(
    ("source", "code"),
    [
        (pumps("read_every = 168 h"), "missing-key"),
        (bearings("read_every = 168 h"), "missing-key"),
        (pumps(f"{WEEKLY}; read_at = [168 h]"), "conflicting-keys"),
        (pumps("units = 3; read_at = []"), "wrong-value"),
        (pumps("units = 3; read_at = [500 h, 168 h]"), "out-of-range"),
        (pumps("units = 3; read_at = [168 h, 500]"), "missing-unit"),
        (pumps("units = 3; read_at = [168 h]; min_per_unit = 200 h"), "conflicting-keys"),
        (pumps("batch = 50"), "not-applicable"),
        (pumps(choose="from = [sequential]"), "conflicting-keys"),
        (samples("units = 3; read_every = 5 trials"), "not-applicable"),
        (samples("batch = 2.5"), "out-of-range"),
        (samples("batch = [80, 80]; lot_size = 100"), "conflicting-keys"),
        (samples("lot_size = 0"), "out-of-range"),
    ],
)
def test_what_cannot_be_meant_is_an_error(source, code):
    assert text_codes(source) == [code]


@pytest.mark.parametrize("plan", ["", "optimal_sequential:", CUT_LINES])
def test_too_many_readings_are_refused_at_the_key(plan):
    source = pumps("units = 30; read_every = 1 min", plan=plan)
    (found,) = rt.check(source).diagnostics
    assert found.code == "too-large" and "5000 readings" in found.message
    assert "read_every" in source.splitlines()[found.range.start.line - 1]


def test_a_tests_own_readings_win_over_the_defaults_and_trials_take_none():
    shared = block(
        "defaults",
        "risks { confidence = 90 % }",
        block("constraints", "units = 30", "read_every = 168 h", "batch = 50"),
    )
    own = one(MTBF, "constraints { read_at = [100 h] }", name="a")
    trials = one("requirement success_ratio { demonstrate = 90 % }", name="b")
    result = rt.check(shared + own + trials + one(MTBF, name="c"))
    assert [test.plan.max_exposure for test in result.tests] == [3000, 50, 5040]


def test_fingerprints_take_in_the_law_and_not_its_spelling():
    def both(constraints):
        plan = plan_of(pumps(constraints, plan="accept_at = 30240 h; reject_at = 10"))
        return plan.fingerprint, plan.terms_fingerprint

    listed = ", ".join(f"{week} weeks" for week in range(1, 9))
    assert both("units = 30; read_every = 1 week") == both(WEEKLY)
    assert both(f"units = 30; read_at = [{listed}]")[0] == both(WEEKLY)[0]
    others = ("units = 30; read_every = 84 h", "units = 60; read_every = 84 h", "units = 30")
    assert len({both(each)[0] for each in (WEEKLY, *others)}) == 4
    lots = [
        plan_of(from_a_lot(f"lot_size = {size}", plan="accept_at = 180 trials"))
        for size in (199, 200)
    ]
    assert lots[0].fingerprint != lots[1].fingerprint


def test_diff_shows_whom_rarer_readings_favour():
    old, new = (weekly_lines().replace("168 h", every) for every in ("168 h", "500 h"))
    (found,) = rt.diff(old, new).tests
    assert ("read_every", "168 h", "500 h") in [
        (at.name, at.old, at.new) for at in found.differences
    ]
    assert found.passing[1].new == pytest.approx(rt.check(new).tests[0].plan.consumer_risk)
    watched, read = (
        bearings(f"units = 25; trial_length = 1000 h; {at}") for at in ("", "read_every = 100 h")
    )
    (found,) = rt.diff(watched, read).tests
    assert not found.passing and "read_every" in [at.name for at in found.differences]


def test_wear_out_keeps_its_sensitivities_when_it_is_read():
    watched, read = (
        reviewed(
            bearings(f"units = 25; trial_length = 600 h; {at}", acceleration="factor = 2")
        ).review
        for at in ("", "read_at = [300 h, 600 h]")
    )
    assert len(read.sensitivities) == 4
    for ours, theirs in zip(read.sensitivities, watched.sensitivities, strict=True):
        assert ours.consumer_risk == pytest.approx(theirs.consumer_risk)


def test_the_annex_states_the_readings_and_confirms_the_risks():
    annex = rt.report(weekly_lines(), format="markdown")
    for words in ("every 168 h", "What the readings cost", "each unit's meter", "Confirmed by"):
        assert words in annex
    assert "a column for each batch" in plan_of(double_sampling())._repr_html_()


def test_python_takes_plain_lists_and_numbers():
    test = rt.loads(samples("batch = [80, 80]; lot_size = 500"))[0]
    given = test.model_dump() | {"constraints": {"batch": [80, 80], "lot_size": 500}}
    assert rt.Test.model_validate(given) == test


@pytest.mark.parametrize(
    ("marked", "offered", "withheld"),
    [
        (pumps("‸"), "read_at", "batch"),
        (samples("‸"), "lot_size", "read_every"),
        (pumps("units = 3; read_at = [168 h, 500 ‸]"), "h", "trials"),
        (pumps(plan="‸:"), "optimal_sequential", "failure_terminated"),
        (bearings("units = 9; read_every = 9 h", plan="accept_at = 9 ‸"), "h", "trials"),
    ],
)
def test_the_editor_offers_what_fits(marked, offered, withheld):
    labels = [item.label for item in items(marked)]
    assert offered in labels and withheld not in labels


def test_few_readings_do_not_hide_the_cheapest_number_of_units():
    def cost(units):
        limits = (
            f"units = {units}; read_at = [24 h, 48 h, 96 h, 168 h, 336 h, 500 h, 750 h, 1000 h]"
        )
        prices = "per_unit = 400 EUR; per_duration = 20 EUR/h; per_failure = 100 EUR"
        levels = "acceptable = 2e-4 /h; unacceptable = 5e-4 /h"
        source = spec(levels, constraints=limits, costs=prices, plan="truncated_sequential:")
        return plan_of(source).expected_cost

    assert cost("10 .. 100") == min(map(cost, range(28, 45)))
