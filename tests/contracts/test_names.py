"""What a plan's name brings, and how written numbers stand to it."""

import pytest

from reltest_dsl.api.spec_file import read
from reltest_dsl.core.edits import apply_edits
from reltest_dsl.language.serialise import dumps, loads
from reltest_dsl.model import Change, Place, Test, revised
from reltest_dsl.model.standards.names import names_holding
from tests.contracts.specs import IV_D, MTBF, XVII_D, block, iec, named, one, text_codes
from tests.language.promises import assert_reads_and_formats
from tests.support import fixes_of

AS_PRINTED = ("scale = unacceptable", "accept_at = 4.3", "reject_at = 3")
RISKS = block("risks", "producer = 20 %", "consumer = 20 %")
LEVELS = block("requirement mtbf", "unacceptable = 1200 h", "discrimination = 3")
RATIO = "requirement success_ratio { demonstrate = 90 % }"


@pytest.mark.parametrize(
    "text", ["mil-hdbk-781a iv-d", "MIL-HDBK-781A, test plan IV-D", " MIL HDBK 781 A  IV–D "]
)
def test_letter_case_and_spaces_are_free(text):
    assert loads(named(text)) == loads(named(IV_D))


@pytest.mark.parametrize(
    "level", ["unacceptable = 1200 h", "demonstrate = 50 days", "acceptable = 2400 h"]
)
def test_either_level_is_enough(level):
    (test,) = loads(named(IV_D, requirement=f"requirement mtbf {{ {level} }}"))
    assert [1 / at for at in test.levels] == [2400, 1200]
    assert (test.plan.table.accept[0], test.plan.table.accept[-1]) == (3360, 11688)


@pytest.mark.parametrize(
    ("source", "code", "says"),
    [
        (named("MIL-HDBK-781 IV-D"), "unknown-word", f'has that plan as `"{IV_D}"`'),
        (named("IV-D"), "unknown-word", f'has that plan as `"{IV_D}"`'),
        (named("MIL-STD-781C IVC"), "unknown-word", "the nearest are"),
        (named("MIL-HDBK-781A I-D"), "unknown-word", "two tables circulate"),
        (named("GJB 899A 1-1"), "unknown-word", "no plan"),
        (named(" "), "wrong-value", "is blank"),
        (named(IV_D, requirement=""), "missing-block", "no `requirement`"),
        (named(XVII_D, requirement=""), "missing-block", "no `requirement`"),
        (named("ACME 7", numbers=["reject_at = 3"]), "missing-key", "all its numbers"),
        (named(IV_D, numbers=["reject_at = 3"]), "conflicting-keys", "write a whole plan"),
        (named(IV_D, requirement=LEVELS), "conflicting-keys", "a discrimination of 2,"),
        (named(IV_D, requirement=RATIO), "not-applicable", "constant failure rate"),
        (named("IEC 1123 table 1"), "not-applicable", "`success_ratio`"),
        (named("IEC 1123 table 1", requirement=RATIO), "missing-key", "takes its row"),
        (iec(2, 0.975, 3, 0.1), "out-of-range", "ratio of 97.5 %, only for 80 %"),
        (iec(2, 0.99, 2.5, 0.1), "out-of-range", "only for 1.5, 1.75, 2 or 3"),
        (named(XVII_D, numbers=[*AS_PRINTED, "method = wald"]), "not-applicable", "named plan"),
        (named(XVII_D, numbers=AS_PRINTED[1:]), "missing-unit", "needs a unit"),
        (one(MTBF, f"plan {IV_D}"), "syntax-error", "needs quotes"),
    ],
)
def test_one_clear_error(source, code, says):
    errors = [at for at in read(source).diagnostics() if at.severity == "error"]
    assert errors[0].code == code and says in errors[0].message
    assert len(errors) == 1 or code == "syntax-error"
    assert_reads_and_formats(source)


def test_a_near_name_is_never_a_fix():
    assert read(named("MIL-HDBK-781A I-D")).diagnostics()[0].fixes == ()


@pytest.mark.parametrize(
    ("numbers", "expected"),
    [
        ((), ["second-hand-plan"]),
        (["reject_at = 3"], ["second-hand-plan"]),
        (AS_PRINTED, []),
        (["accept_at = 215 days", "allowed_failures = 2"], []),
        (["accept_at = 5170 h", "reject_at = 3"], ["differs-from-standard"]),
        (["accept_at = 5160 h", "reject_at = 4"], ["differs-from-standard"]),
        ([block("table", "0 | - | 5160 h", "1 | 5160 h | -")], ["differs-from-standard"]),
    ],
)
def test_written_numbers_end_the_warning_unless_they_differ(numbers, expected):
    assert text_codes(named(XVII_D, numbers=numbers)) == expected


def test_one_wrong_cell_is_named():
    rows = ("0 | - | 2.67", "1 | - | 4.23", "2 | 0.36 | 4.5", "3 | 4.5 | -")
    source = named("GJB 899A 6", numbers=["scale = unacceptable", block("table", *rows)])
    (warning,) = read(source).diagnostics()
    assert "row 1 accepts at 4.23, and ours at 4.32" in warning.message


def test_liebermans_printed_lines_are_his_plan_and_his_misprint_is_not():
    def lines(accept):
        return ["scale = acceptable", "slope = 0.549", accept, "reject_intercept = 1.099"]

    assert text_codes(named("Lieberman 3I", numbers=lines("accept_intercept = 1.099"))) == []
    differing = named("Lieberman 3I", numbers=lines("accept_intercept = 1.009"))
    assert text_codes(differing) == ["differs-from-standard"]


def test_a_citation_brings_nothing():
    (test,) = loads(named("IEC 61124 B.8", RISKS, requirement=LEVELS, numbers=AS_PRINTED))
    assert (test.plan.kind, test.plan.accept_at.value) == ("truncated_censored", 5160)
    assert text_codes(named("IEC 61124 B.8", numbers=AS_PRINTED)) == ["missing-block"]


def test_a_scale_serves_every_kind():
    numbers = ("slope = 0.5", "accept_intercept = 2", "reject_intercept = 3", "accept_at = 9")
    (test,) = loads(one(LEVELS, RISKS, block("plan", "scale = acceptable", *numbers)))
    assert [test.plan.get(key).value for key in test.plan.numbers] == [1800, 7200, 10800, 32400]


@pytest.mark.parametrize(
    ("requirement", "numbers", "code"),
    [
        (MTBF, ["scale = acceptable", "accept_at = 3"], "missing-key"),
        (RATIO, ["scale = unacceptable", "accept_at = 3"], "not-applicable"),
        (MTBF, ["scale = unacceptable", "accept_at = 3 h"], "not-applicable"),
        (MTBF, ["scale = theta", "accept_at = 3"], "unknown-word"),
    ],
)
def test_a_scale_that_means_nothing(requirement, numbers, code):
    source = one(requirement, "risks { consumer = 10 % }", block("plan fixed_length", *numbers))
    assert text_codes(source) == [code]


@pytest.mark.parametrize(
    "source",
    [
        named(IV_D),
        named("Lieberman 2F", "risks { consumer = 11 % }"),
        named(XVII_D, numbers=AS_PRINTED),
        named(r"A \"cited\" plan", RISKS, requirement=LEVELS, numbers=AS_PRINTED),
        iec(1, 0.99, 3, 0.1),
    ],
)
def test_python_and_text_give_each_other_back(source):
    (test,) = loads(source)
    assert loads(dumps(test)) == [test]
    assert Test.model_validate(test.model_dump()) == test == Test.model_validate(dict(test))
    assert Test.model_validate_json(test.model_dump_json()) == test
    assert_reads_and_formats(source)


def test_a_changed_level_scales_the_plan_anew():
    requirement = {"measure": "mtbf", "unacceptable": "1000 h"}
    test = Test.model_validate({"requirement": requirement, "plan": XVII_D})
    other = revised(test, (Change(Place("requirement", "unacceptable"), "2000 h"),))
    assert (test.plan.accept_at.value, other.plan.accept_at.value) == (4300, 8600)
    assert other.risks.is_nominal("consumer") and "risks" not in dumps(other)


def test_a_name_without_quotes_gets_them():
    source = one(MTBF, f"plan {IV_D}")
    fix = next(fix for found in read(source).diagnostics() for fix in found.fixes)
    assert text_codes(apply_edits(source, fix.edits)) == ["second-hand-plan"]


@pytest.mark.parametrize(
    ("text", "is_sure"),
    [
        *((text, True) for text in ("MIL-STD-781D Test Plan IVD", "MIL-HDBK-781 IV-D", "IV-D")),
        ("MIL-HDBK-781A 4-D", True),
        *((text, False) for text in ("MIL-STD-781C IVC", "MIL-STD-781B IV", "MIL-STD-781A IV-D")),
        ("MIL-STD-781D ID", False),
    ],
)
def test_a_fix_is_offered_only_for_the_very_same_plan(text, is_sure):
    assert list(fixes_of(named(text)).values()) == [named(IV_D)] * is_sure


def test_a_whole_number_finds_its_own_plan():
    assert names_holding("III-D") == names_holding("iiid") == ["MIL-HDBK-781A III-D"]
    assert names_holding("1A") == ["Lieberman 1A"]
    assert len(names_holding("781A")) > 10


@pytest.mark.parametrize(
    ("number", "code"),
    [("accept_at = 32208 trials", "differs-from-standard"), ("reject_at = 22", "misprinted-plan")],
)
def test_a_misprint_is_warned_of_only_while_the_name_brings_that_number(number, code):
    source = iec(2, "99.95 %", 1.75, "10 %").replace('table 2" {', f'table 2" {{\n{number}')
    assert text_codes(source) == [code]
