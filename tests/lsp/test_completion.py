import pytest

from reltest_dsl.core.spans import Position
from reltest_lsp.completion import complete
from reltest_lsp.document import Document
from tests.support import plan_of, spec

OPEN = 'test "a" {\n  requirement mtbf {\n'


def items(marked):
    lines = marked[: marked.index("‸")].split("\n")
    document = Document("file:///a", 1, marked.replace("‸", ""), "utf-16")
    return complete(document, Position(len(lines), len(lines[-1]) + 1), snippets=False)


@pytest.mark.parametrize(
    ("marked", "offered", "withheld"),
    [
        ("‸", "test", "risks"),
        (OPEN + "  }\n  ‸\n}", "risks", "requirement"),
        ('test "a" {\n  requirement ‸', "success_ratio", "sequential"),
        (OPEN + "    ‸", "acceptable", "life"),
        (OPEN + "    acc‸", "acceptable", "producer"),
        (
            OPEN + "    oops = = 3\n    demonstrate = 5 h\n    ‸\n  }\n}",
            "predicted",
            "unacceptable",
        ),
        (OPEN + "    acceptable = 5000 ‸", "h", "/h"),
        (spec("acceptable = 2e-4‸"), "FIT", "h"),
        (spec(constraints="max_exposure = 15 500 ‸"), "h", "cycles"),
        (
            spec("demonstrate = 9 cycles", measure="mtbf", constraints="usage = 3 ‸"),
            "cycles/h",
            "h/day",
        ),
        (spec(constraints="on_failure = ‸"), "remove", "wald"),
        (spec(choose="prefer = [simple, ‸"), "cheapest", "simple"),
        (spec(plan="sequential: ‸"), "slope", "accept_at"),
        (spec(plan="sequential: method = ‸"), "wald", "oc_slope"),
        (spec(plan="custom: ‸"), "table", "slope"),
        (spec(acceleration="arrhenius: use = 25 ‸"), "°C", "h"),
        (spec(acceleration="power: ‸"), "exponent", "activation_energy"),
        (spec("", measure="survival", constraints="‸"), "trial_length", "repair_downtime"),
        ("# allow: ‸", "may-overrun", "risk-exceeded"),
        ("# allow: ‸", "may-overrun", "suspect-log"),
    ],
)
def test_what_fits_the_place(marked, offered, withheld):
    labels = [item.label for item in items(marked)]
    assert offered in labels
    assert withheld not in labels


def test_nothing_in_a_comment():
    assert not items(OPEN + "    # acc‸")


def test_every_whole_test_snippet_has_a_plan():
    for item in items("‸"):
        assert plan_of(item.text_edit.new_text).consumer_risk <= 0.1
