"""What is said of a spec that does not work, and how it is mended."""

import pytest

import reltest_dsl
from tests.solver.claims import solved
from tests.stats.oracles import neyman_pearson_limit
from tests.support import TEN_AND_TEN, codes, example, fixes_of, plan_of, spec

WALD = "truncated_sequential: method = mil_781"


def conflict(source):
    """The one error, and the first word of each line that it marks."""
    result = solved(source)
    (error,) = result.diagnostics
    assert (result.tests[0].status, result.tests[0].plan) == ("infeasible", None)
    lines = source.splitlines()
    return error, [lines[at.range.start.line - 1].split()[0] for at in (error, *error.related)]


def test_no_test_can_exist():
    limits = "units = 25; repair_downtime = 10 h; max_failures = 20; max_duration = 3 weeks"
    error, marked = conflict(spec(constraints=limits))
    assert error.code == "impossible-requirement"
    assert "15 295 h" in error.full_message
    assert marked == ["max_duration", "units"]


def test_too_few_failures_are_impossible_too():
    error, marked = conflict(spec(constraints="max_exposure = 1e6 h; max_failures = 5"))
    assert (error.code, marked) == ("impossible-requirement", ["max_failures"])
    assert "6 failures" in error.full_message


def test_the_allowed_kinds_do_not_fit_but_another_would():
    source = spec(constraints="max_exposure = 15400 h", choose="from = [truncated_censored]")
    error, marked = conflict(source)
    assert (error.code, marked) == ("no-plan-fits", ["max_exposure", "from"])
    assert error.message.endswith("but `truncated_sequential` would")
    mended = fixes_of(source)["add `truncated_sequential` to the candidates"]
    assert plan_of(mended).max_exposure <= 15400


def test_with_no_proof_it_says_only_that_none_was_found():
    limits = "units = 25; min_duration = 5 weeks; max_duration = 4 weeks; max_failures = 99"
    error, marked = conflict(spec(constraints=limits))
    assert (error.code, marked) == ("no-plan-fits", ["max_duration", "min_duration", "units"])
    assert error.message.startswith("no plan was found")


@pytest.mark.parametrize(
    ("ratio", "producer", "consumer"),
    [(3, 0.1, 0.1), (2, 0.05, 0.2), (5, 0.2, 0.05), (9, 0.1, 0.1)],
)
def test_the_proof_starts_where_plans_end(ratio, producer, consumer):
    limit = neyman_pearson_limit(1e-3, ratio * 1e-3, producer, consumer)

    def within(share):
        return spec(
            f"acceptable = 1e-3 /h; discrimination = {ratio}",
            f"producer = {producer}; consumer = {consumer}",
            constraints=f"max_exposure = {limit * share:.3f} h",
        )

    plan = plan_of(within(1.002))
    assert plan.producer_risk <= producer and plan.consumer_risk <= consumer
    assert plan.max_exposure <= limit * 1.002 + 1e-3
    assert conflict(within(0.998))[0].code == "impossible-requirement"


def test_a_fix_is_the_least_round_value_in_the_users_own_unit():
    fixes = fixes_of(example("rouzet-three-weeks"))
    for title, enough, less in [
        ("allow 26 days", "= 26 days", "= 25 days"),
        ("test 31 units", "= 31", "= 30"),
    ]:
        assert solved(fixes[title]).ok
        assert not solved(fixes[title].replace(enough, less)).ok


def test_where_no_single_edit_is_enough_the_fix_combines_them():
    limits = "max_exposure = 100 h; units = 1; max_duration = 100 h; max_failures = 1"
    source = spec(risks="producer = 1e-9; consumer = 1e-9", constraints=limits)
    ((title, mended),) = fixes_of(source).items()
    assert title.count("allow") == 3
    assert codes(mended) == []


def test_an_exceeded_risk_has_two_fixes():
    source = spec(plan=WALD)
    textbook = plan_of(source, status="violated")
    assert set(codes(source)) == {"risk-exceeded"}
    (redesign, redesigned), (tolerate, tolerant) = fixes_of(source).items()
    assert redesign == "redesign exactly"
    assert max(plan_of(redesigned).producer_risk, plan_of(redesigned).consumer_risk) <= 0.1
    assert tolerate.startswith("write down a tolerance")
    assert plan_of(tolerant) == textbook


@pytest.mark.parametrize(("points", "left"), [("0.9", 2), ("1", 1), ("1.2", 0)])
def test_tolerance_is_in_percentage_points(points, left):
    # The true risks are 11.11 % and 10.94 %.
    source = example("rouzet-standard-plan").replace("4 weeks", "5 weeks")
    source = source.replace("risks {", f"risks {{\ntolerance = {points} %")
    assert codes(source) == ["risk-exceeded"] * left


@pytest.mark.parametrize("kind", ["truncated_censored", "sequential", "optimal_sequential"])
def test_tolerance_never_changes_a_design(kind):
    tolerant = spec(risks=f"{TEN_AND_TEN}; tolerance = 5 %", plan=f"{kind}:")
    assert plan_of(tolerant) == plan_of(spec(plan=f"{kind}:"))


def test_tolerance_does_not_rescue_an_impossible_design():
    source = spec(risks=f"{TEN_AND_TEN}; tolerance = 5 %", constraints="max_exposure = 15000 h")
    assert conflict(source)[0].code == "impossible-requirement"


def test_a_risk_exactly_at_its_limit_passes():
    def one_trial(producer):
        return spec(
            "acceptable = 0.95; unacceptable = 0.1",
            f"producer = {producer} %; consumer = 10 %",
            "success_ratio",
            plan="truncated_censored: accept_at = 1 trial; reject_at = 1",
        )

    assert codes(one_trial("5")) == []
    assert "risk-exceeded" in codes(one_trial("4.99999999999999999"))


@pytest.mark.parametrize(
    ("limit", "kept", "broken"),
    [("max_duration", "622 h", "621.9 h"), ("min_duration", "620 h", "620.1 h")],
)
def test_written_numbers_are_kept_and_checked_against_the_calendar(limit, kept, broken):
    def written(value):
        return spec(
            constraints=f"units = 25; repair_downtime = 10 h; {limit} = {value}",
            plan="truncated_censored: accept_at = 15500 h; reject_at = 6",
        )

    assert codes(written(broken)) == ["constraint-violated"]
    assert plan_of(written(broken), status="violated") == plan_of(written(kept))


def test_a_repair_that_outlasts_the_test_costs_no_more_than_removal():
    repaired = plan_of(spec(constraints="units = 100; repair_downtime = 3 months"))
    removed = plan_of(spec(constraints="units = 100; on_failure = remove"))
    assert repaired.expected_duration_hours == removed.expected_duration_hours
    assert repaired.expected_duration_hours < repaired.max_duration_hours


def test_a_limit_far_from_binding_does_not_upset_the_search_for_fixes():
    source = spec(constraints="max_exposure = 15000 h; max_failures = 999999999999")
    assert "allow an exposure of 15300 h" in fixes_of(source)


def test_a_plan_too_long_to_write_down_is_still_reported_as_unpinned():
    source = spec("demonstrate = 1e30 h", "confidence = 90 %", "mtbf")
    (error,) = reltest_dsl.check(source, require_pinned=True).diagnostics
    assert (error.code, error.fixes) == ("unpinned-plan", ())


@pytest.mark.parametrize(
    ("prefer", "kind"),
    [
        ("simple", "truncated_censored"),
        ("late_acceptance, early_rejection", "truncated_censored"),
        ("short_expected", "optimal_sequential"),
        ("short_worst_case, short_expected", "truncated_censored"),
    ],
)
def test_preferences_rank_designs_and_never_change_them(prefer, kind):
    limit = "max_exposure = 20000 h"
    chosen = plan_of(spec(constraints=limit, choose=f"prefer = [{prefer}]"))
    assert chosen == plan_of(spec(constraints=limit, plan=f"{kind}:"))


@pytest.mark.parametrize(
    "change",
    [
        {"levels": "acceptable = 2e-4 /h; unacceptable = 6.1e-4 /h"},
        {"acceleration": "factor = 2"},
        {"plan": "fixed_length: accept_at = 15500 h; reject_at = 6"},
        {"plan": "truncated_censored: accept_at = 15501 h; reject_at = 6"},
    ],
    ids=["level", "acceleration", "stop rule", "boundary"],
)
def test_the_fingerprint_changes_with_what_was_signed(change):
    signed = {"plan": "truncated_censored: accept_at = 15500 h; reject_at = 6"}
    assert plan_of(spec(**signed | change)).fingerprint != plan_of(spec(**signed)).fingerprint
