"""`plan`, `fmt` and `init`."""

import codecs
import math
import re
from pathlib import Path

import pytest

from reltest_dsl import __version__
from reltest_dsl.api.starters import STARTERS
from tests.support import example, plan_of, spec

DEMONSTRATION = spec("demonstrate = 5000 h", "confidence = 90 %", "mtbf")
TIDY = example("wear-out")
UNTIDY = TIDY.replace(" = ", "=")


def words(text):
    return " ".join(text.split())


def test_version(run):
    assert run("--version") == (0, f"reltest-dsl {__version__}\n", "")


def test_plan_shows_the_candidates_the_rule_and_what_it_relied_on(run, write):
    source = spec(constraints="units = 25; repair_downtime = 10 h; max_duration = 4 weeks")
    done = run("plan", write(source))
    assert done.status == 0
    for part in (
        "chosen: the simplest kind that fits",
        "breaks `max_duration`: it has no end that is certain",
        "optimal_sequential",
        "9.43 %",
        "9.86 %",
        "(15 500 h + 5 × 10 h) / 25 units = 622 h",
        "`on_failure` is `repair`",
        "`usage` is continuous",
        "`predicted` is `acceptable`",
        plan_of(source).fingerprint,
    ):
        assert part in words(done.out)


def test_plan_adds_a_level_and_says_what_passes_nine_times_in_ten(run, write):
    done = run("plan", write(DEMONSTRATION), "--at", "2 years", "--format", "json")
    (test,) = done.json["files"][0]["tests"]
    (row,) = (row for row in test["levels"] if row["name"] == "--at")
    assert row["level"] == pytest.approx(17520)
    assert row["acceptance"] == pytest.approx(math.exp(-11600 / 17520))
    assert test["nine_in_ten"] == pytest.approx(-11600 / math.log(0.9))


@pytest.mark.parametrize(
    ("flags", "says"),
    [
        (["--at", "9000"], "needs a unit"),
        (["--at", "9,000 h"], "comma"),
        (["--at", "5 km"], "measures distance"),
        (["--at", "0 h"], "above 0"),
        (["--test", "u"], "it has `t`"),
    ],
)
def test_plan_refuses_a_bad_flag(run, write, flags, says):
    done = run("plan", write(DEMONSTRATION), *flags)
    assert (done.status, done.out) == (2, "")
    assert says in done.err


def test_plan_fails_as_check_does(run, write):
    done = run("plan", write(example("rouzet-three-weeks")))
    assert done.status == 1
    assert "fix: allow 26 days" in done.out


def test_pin_writes_an_optimal_plan_as_a_table_and_only_once(run, write):
    source = run("fmt", "-", stdin=spec(plan="optimal_sequential:")).out
    path = write(source)
    assert run("plan", path, "--pin").err == "pinned 1 test in lot.relplan\n"
    pinned = path.read_text()
    assert plan_of(pinned).kind == "custom"
    assert plan_of(pinned).fingerprint == plan_of(source).fingerprint
    assert run("fmt", "--check").status == 0
    assert run("plan", path, "--pin").err == "nothing to pin in lot.relplan\n"
    assert path.read_text() == pinned


def test_pin_touches_only_the_test_named(run, write):
    other = DEMONSTRATION.replace('"t"', '"u"')
    path = write(DEMONSTRATION + other)
    run("plan", path, "--pin", "--test", "t")
    assert path.read_text() == run("plan", "-", "--pin", stdin=DEMONSTRATION).out + other
    assert "accept_at = 11600 h" in path.read_text()


def test_pin_leaves_a_file_with_a_syntax_error(run, write):
    path = write(DEMONSTRATION + "}\n")
    assert run("plan", path, "--pin").status == 1
    assert path.read_text() == DEMONSTRATION + "}\n"


@pytest.mark.parametrize("command", [["fmt"], ["plan", "--pin"]])
@pytest.mark.parametrize(
    ("mark", "encoding"),
    [(codecs.BOM_UTF8, "utf-8"), (codecs.BOM_UTF16_LE, "utf-16-le"), (b"", "cp1252")],
)
def test_a_rewritten_file_keeps_its_encoding_line_ends_mode_and_link(
    run, write, command, mark, encoding
):
    def saved(text):
        return mark + text.replace("\n", "\r\n").encode(encoding)

    path, link = write(saved(UNTIDY)), Path("link.relplan")
    path.chmod(0o640)
    link.symlink_to(path)
    assert run(*command, link).status == 0
    assert path.read_bytes() == saved(run(*command, "-", stdin=UNTIDY).out) != saved(UNTIDY)
    assert (link.is_symlink(), path.stat().st_mode & 0o777) == (True, 0o640)


def test_fmt_check_names_the_files_and_changes_none(run, write):
    path, _ = write(UNTIDY), write(TIDY, "tidy.relplan")
    assert run("fmt", "--check") == (1, "would format lot.relplan\n", "")
    assert path.read_text("utf-8") == UNTIDY
    assert run("fmt") == (0, "formatted lot.relplan\n", "")
    assert path.read_text("utf-8") == TIDY
    assert run("fmt", "--check") == (0, "", "")


def test_fmt_leaves_a_file_with_a_syntax_error_and_goes_on(run, write):
    broken, other = write("units: 5\n" + UNTIDY, "a.relplan"), write(UNTIDY, "b.relplan")
    done = run("fmt")
    assert done.status == 2
    assert "a.relplan:1:6: " in done.err
    assert (broken.read_text("utf-8"), other.read_text("utf-8")) == ("units: 5\n" + UNTIDY, TIDY)


def test_fmt_as_a_filter_never_loses_the_text(run):
    assert run("fmt", "-", stdin=UNTIDY) == (0, TIDY, "")
    assert run("fmt", "-", stdin=UNTIDY + "}")[:2] == (2, UNTIDY + "}")


@pytest.mark.parametrize("template", STARTERS)
def test_each_starter_is_commented_formatted_and_clean(run, template):
    assert run("init", template).status == 0
    assert re.search(r"# \w", Path(f"{template}.relplan").read_text("utf-8"))
    assert run("fmt", "--check").status == run("check", "--strict").status == 0


def test_init_never_overwrites(run, write):
    path = write("mine", "mtbf.relplan")
    assert run("init").status == 2
    assert path.read_text() == "mine"
    assert run("init", "-o", "new.relplan").status == 0
    assert run("init", "-o", "-").out == Path("new.relplan").read_text("utf-8")
