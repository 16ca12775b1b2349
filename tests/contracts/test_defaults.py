"""A test with defaults is the test that writes them out."""

import pytest

from reltest_dsl.api.spec_file import read
from reltest_dsl.core.edits import apply_edits
from reltest_dsl.language.serialise import dumps, loads
from tests.contracts.specs import (
    CONFIDENCE,
    DEMONSTRATION,
    IV_D,
    MTBF,
    XVII_D,
    block,
    one,
    text_codes,
)
from tests.language.promises import assert_reads_and_formats

BASE = [DEMONSTRATION, CONFIDENCE]
RISKS = block("risks", "producer = 10 %", "consumer = 10 %")
LEVELS = block("requirement mtbf", "acceptable = 900 h", "unacceptable = 300 h")
TRIALS = "requirement success_ratio { demonstrate = 90 % }"
POWER = block("acceleration power", "use = 5 V", "bench = 7 V", "exponent = 2")


def clause(heading, text):
    return f'clause "{heading}" {{ text = "{text}" }}'


def relevant(heading):
    return f'relevant "{heading}" {{ yes = ["y"] }}'


CASES = {
    "whole blocks": (BASE, [], BASE),
    "a label": (
        BASE,
        ["requirement { unacceptable = 5 h }"],
        [MTBF.replace("1200", "5"), CONFIDENCE],
    ),
    "key by key": (
        [RISKS],
        [LEVELS, "risks { confidence = 80 % }"],
        [LEVELS, block("risks", "producer = 10 %", "confidence = 80 %")],
    ),
    "twins": (
        ["plan fixed_length { reject_at = 3 }"],
        [*BASE, "plan { allowed_failures = 1 }"],
        [*BASE, "plan fixed_length { allowed_failures = 1 }"],
    ),
    "another label": (
        ["plan fixed_length { reject_at = 3 }"],
        [*BASE, "plan truncated_censored"],
        [*BASE, "plan truncated_censored"],
    ),
    "accelerations": ([POWER], [*BASE, "acceleration { factor = 2 }"], None),
    "inherited accelerations": ([POWER, POWER], BASE, [*BASE, POWER, POWER]),
    "a name": ([f'plan "{IV_D}"'], [MTBF], [MTBF, f'plan "{IV_D}"']),
    "another name": ([f'plan "{IV_D}"'], [MTBF, f'plan "{XVII_D}"'], None),
    "a name over what it brings": (
        [
            "plan { reject_at = 9 }",
            "requirement { discrimination = 2 }",
            "choose { from = [sequential] }",
        ],
        [MTBF, f'plan "{XVII_D}"'],
        None,
    ),
    "two levels over a discrimination": (
        ["requirement { discrimination = 2 }"],
        [LEVELS, RISKS],
        None,
    ),
    "no good level": ([RISKS], [DEMONSTRATION], [DEMONSTRATION, "risks { consumer = 10 % }"]),
    "another measure": (
        [POWER, f'plan "{IV_D}"', "constraints { max_exposure = 500 h }"],
        [TRIALS, CONFIDENCE],
        None,
    ),
    "document": (
        [block("document", 'buyer = "B"', 'item = "all"', clause("A", "1"), clause("B", "2"))],
        [*BASE, block("document", 'item = "one"', clause("b", "3"))],
        [
            *BASE,
            block("document", 'buyer = "B"', 'item = "one"', clause("A", "1"), clause("b", "3")),
        ],
    ),
    "log": (
        [
            block(
                "log", 'unit = "U"', 'meter = "M"', relevant("Class"), 'ignore = ["Severity", "N"]'
            )
        ],
        [*BASE, block("log", 'unit = "S/N"', relevant("Severity"))],
        [
            *BASE,
            block(
                "log",
                *('unit = "S/N"', relevant("Severity"), 'meter = "M"', relevant("Class")),
                'ignore = ["N"]',
            ),
        ],
    ),
}


@pytest.mark.parametrize(("shared", "own", "whole"), CASES.values(), ids=CASES)
def test_the_merged_test(shared, own, whole):
    expected = loads(one(*(whole or own)))
    for source in (block("defaults", *shared) + one(*own), one(*own) + block("defaults", *shared)):
        assert loads(source) == expected == loads(dumps(expected))
        assert_reads_and_formats(source)


def test_only_what_no_test_takes_warns():
    shared = block("constraints", "units = 4", "on_failure = replace", "credit = all_running")
    source = block("defaults", shared) + one(*BASE, "constraints { units = 2 }")
    source += one(*BASE, name="u")
    (warning,) = read(source).diagnostics()
    assert (warning.code, warning.range.start.line) == ("unused-default", 5)
    assert text_codes(apply_edits(source, warning.fixes[0].edits)) == []


@pytest.mark.parametrize(
    ("shared", "code"),
    [
        ("risks { confidense = 90 % }", "unknown-key"),
        ("risks { confidence = 90 }", "out-of-range"),
        ("constraints { max_exposure = 4 weks }", "unknown-unit"),
        ("constrants { units = 4 }", "unknown-block"),
        ('log { metre = "M" }', "unknown-key"),
        ("risks { confidence: 90 % }", "syntax-error"),
    ],
)
def test_a_mistake_in_the_defaults_is_said_once_and_blocks_every_test(shared, code):
    source = block("defaults", shared) + one(*BASE) + one(*BASE, name="u")
    (error,) = read(source).diagnostics()
    assert (error.code, error.range.start.line) == (code, 2)
    assert [test.spec for test in read(source).tests] == [None, None]
    assert set(text_codes(apply_edits(source, error.fixes[0].edits))) <= {"unused-default"}


def test_a_default_that_is_wrong_in_one_test_is_reported_there():
    source = block("defaults", "constraints { max_duration = 9 days }") + one(*BASE)
    source += one(*BASE, "constraints { units = 4 }", name="u")
    (error,) = read(source).diagnostics()
    assert (error.code, error.range.start.line) == ("missing-key", 4)
    assert error.related[0].range.start.line == 2
    assert [bool(test.spec) for test in read(source).tests] == [False, True]


def test_a_warning_on_a_default_can_be_allowed_there():
    shared = block("risks", "producer = 10 %", "# allow: high-consumer-risk", "consumer = 40 %")
    assert text_codes(block("defaults", shared) + one(LEVELS)) == []


@pytest.mark.parametrize(
    ("source", "code"),
    [
        (block("defaults", CONFIDENCE) * 2 + one(DEMONSTRATION), "duplicate"),
        (block("default", CONFIDENCE) + one(*BASE), "unknown-block"),
        (block("defaults", CONFIDENCE)[:-2] + one(DEMONSTRATION), "unbalanced-brace"),
        (one(DEMONSTRATION)[:-2] + block("defaults", CONFIDENCE), "unbalanced-brace"),
        (block("defaults", CONFIDENCE), "no-tests"),
        (one(*BASE, block("document", 'clause "A"')), "missing-key"),
        (one(*BASE, block("document", 'clause "A" { txt = "x" }')), "unknown-key"),
        (one(*BASE, block("document", clause("A", "1"), clause("a", "2"))), "duplicate"),
        (one(*BASE, 'document { buyer = " " }'), "wrong-value"),
        (one(*BASE, 'document { buyer = ["a"] }'), "wrong-value"),
        (one(*BASE, "constraints { min_per_unit = 50 }"), "missing-unit"),
        (one(*BASE, "constraints { min_per_unit = 120 % }"), "out-of-range"),
        (one(*BASE, "constraints { min_per_unit = 5 km }"), "wrong-dimension"),
        (
            one(
                *BASE, block("constraints", "units = 2", "min_per_unit = 9 h", "max_per_unit = 8 h")
            ),
            "conflicting-keys",
        ),
    ],
)
def test_one_mistake_gives_one_error(source, code):
    assert text_codes(source) == [code]
    assert_reads_and_formats(source)


def test_a_bare_word_in_a_document_keeps_its_capitals():
    source = one(*BASE, block("document", "revision = B", "contract = 4711"))
    assert_reads_and_formats(source)
    assert loads(source)[0].document.written() == {"contract": "4711", "revision": "B"}


@pytest.mark.parametrize(
    ("default", "own", "code"),
    [
        ("calendar { start = 2027-03-01 }", "calendar { deadline = 2026-06-01 }", "out-of-range"),
        ("calendar { deadline = 2026-06-01 }", "calendar { start = 2027-03-01 }", "out-of-range"),
        ("plan failure_terminated", "plan { reject_at = 3 }", "conflicting-keys"),
    ],
)
def test_no_fix_rewrites_a_value_or_a_label_that_a_default_gives(default, own, code):
    bench = block("constraints", "units = 5", "read_every = 24 h")
    (found,) = read(block("defaults", default) + one(*BASE, bench, own)).diagnostics()
    assert (found.code, found.fixes) == (code, ())
