"""Properties of the solver, over specs of every measure and kind with limits that bind."""

import json
import os

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.solver import claims
from tests.solver.cases import KINDS, generate
from tests.support import run_process

SEEDED = settings(derandomize=True, database=None, deadline=None)
SEEDS = st.sampled_from(range(400))
DESIGNED = SEEDS.map(generate)
ANY = st.builds(generate, SEEDS, st.booleans())


def test_the_cases_cover_every_measure_kind_and_answer():
    cases = [generate(seed, written) for seed in range(40) for written in (False, True)]
    assert {case.unit for case in cases} == {"h", "mile", "trial", "cycle"}
    assert {case.kind for case in cases} == {*KINDS, "custom", None}
    assert any(case.shape and case.factor != 1 for case in cases)
    assert set(map(claims.status_of, cases[:20])) == {"ok", "infeasible", "violated"}


@settings(SEEDED, max_examples=80)
@given(ANY)
def test_a_plan_passes_exactly_if_it_keeps_both_risks_and_every_limit(case):
    claims.assert_figures_are_true(case)


@settings(SEEDED, max_examples=40)
@given(ANY)
def test_a_change_of_unit_changes_nothing(case):
    claims.assert_units_change_nothing(case)


@settings(SEEDED, max_examples=24)
@given(ANY)
def test_a_failing_spec_has_fixes_and_each_makes_it_pass(case):
    claims.assert_fixes_work(case)


@settings(SEEDED, max_examples=40)
@given(DESIGNED)
def test_loosening_a_constraint_never_loses_the_plan(case):
    claims.assert_loosening_keeps_a_plan(case)


@settings(SEEDED, max_examples=40)
@given(ANY)
def test_pinning_keeps_comments_line_ends_boundary_and_fingerprint(case):
    claims.assert_pinning_changes_nothing(case)


@settings(SEEDED, max_examples=60)
@given(DESIGNED)
def test_the_marked_lines_conflict_and_none_is_spare(case):
    claims.assert_conflict_is_minimal(case)


@settings(SEEDED, max_examples=20)
@given(ANY)
def test_plan_and_check_give_the_same_answer(case):
    claims.assert_plan_agrees_with_check(case)


def has_a_range(case):
    return case.kind and case.units[0] < case.units[1] <= 24


@settings(SEEDED, max_examples=12)
@given(st.sampled_from(list(filter(has_a_range, map(generate, range(400))))))
def test_a_range_gives_the_fewest_units_or_the_cheapest(case):
    claims.assert_best_of_the_range(case)


@pytest.mark.parametrize(
    ("claim", "seed", "written"),
    [
        pytest.param(claims.assert_plan_agrees_with_check, 87, False, id="open lines that end"),
        pytest.param(claims.assert_loosening_keeps_a_plan, 568, False, id="more units, more wear"),
        pytest.param(claims.assert_fixes_work, 188, True, id="only a redesign and more can mend"),
    ],
)
def test_a_rare_case(claim, seed, written):
    claim(generate(seed, written))


def test_the_same_text_gives_the_same_plan_in_any_process_and_order(tmp_path):
    cases = (case for case in map(generate, range(40)) if claims.status_of(case) == "ok")
    paths = []
    for number, case in enumerate(cases):
        paths.append(tmp_path / f"{number}.relplan")
        paths[-1].write_text(case.text(), "utf-8")

    def results(paths, hash_seed):
        environment = os.environ | {"PYTHONHASHSEED": hash_seed}
        done = run_process("check", "--format", "json", *paths, env=environment)
        return json.loads(done.stdout)["files"]

    assert len(paths) > 10
    assert results(paths, "1") == results(paths[::-1], "2")[::-1]
