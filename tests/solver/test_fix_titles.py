"""A fix's title names all that it changes."""

import pytest

from tests.contracts.specs import XVII_D, block, named
from tests.support import codes, fixes_of, spec

TABLE = "table {; 0 | - | 1; 1 | 1 | -; }"


def demonstration(**blocks):
    return spec("demonstrate = 1000 h", "confidence = 90 %", "mtbf", **blocks)


CASES = {
    "redesign exactly (drops `allowed_failures`)": spec(plan="fixed_length: allowed_failures = 1"),
    "redesign exactly (drops `accept_at` and `reject_at`)": spec(
        plan="accept_at = 5000 h; reject_at = 2"
    ),
    "redesign exactly (drops `accept_at`)": demonstration(
        plan="accept_at = 1000 h; allowed_failures = 1"
    ),
    "redesign exactly (drops `reject_at`)": spec(
        "acceptable = 500 h",
        measure="mtbf",
        plan="scale = acceptable; accept_at = 5; reject_at = 3",
    ),
    "redesign exactly as `truncated_censored` (drops `scale` and `table`)": demonstration(
        plan=f"custom: scale = 500 h; {TABLE}"
    ),
    "use `truncated_sequential` and add it to the candidates": spec(
        constraints="max_exposure = 15400 h",
        plan="truncated_censored:",
        choose="from = [truncated_censored]",
    ),
    "drop the name and design exactly as `truncated_censored` (drops `reject_at`; "
    "writes `discrimination = 3` and `consumer = 20 %`)": named(
        XVII_D, "risks { producer = 5 % }", numbers=["reject_at = 3"]
    ),
    # The test's own kind shuts out the default's count as well.
    "drop the name and design exactly as `truncated_censored` "
    "(drops `accept_at` and `reject_at`)": demonstration()
    + block("defaults", block('plan "House plan 1"', "accept_at = 1000 h", "reject_at = 2")),
}


@pytest.mark.parametrize(("title", "source"), CASES.items(), ids=range(len(CASES)))
def test_a_title_names_each_key_that_goes_or_comes(title, source):
    fixes = fixes_of(source)
    assert title in fixes
    assert set(codes(fixes[title])) <= {"unused-default"}
