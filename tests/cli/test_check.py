"""`check`: its exit status, its JSON and its flags."""

import os
import re
import subprocess
import sys

import pytest

from tests.support import example, run_process, spec

WARNED = spec(risks="producer = 10 %; consumer = 40 %")
BROKEN = spec().replace("producer =", "producer:")
FORMATS = ["text", "json", "github", "gitlab", "sarif", "junit"]


@pytest.mark.parametrize("form", FORMATS)
@pytest.mark.parametrize(
    ("source", "plain", "strict"),
    [
        (spec(), 0, 0),
        ("# allow: high-consumer-risk\n" + WARNED, 0, 0),
        (WARNED, 0, 1),
        (BROKEN, 1, 1),
        (spec(constraints="max_failures = 2"), 1, 1),
        (spec(plan="fixed_length: reject_at = 2"), 1, 1),
        ("", 1, 1),
    ],
    ids=["clean", "allowed", "warning", "invalid", "infeasible", "violated", "empty"],
)
def test_exit_status(run, write, form, source, plain, strict):
    write(source)
    assert run("check", "--format", form).status == plain
    assert run("check", "--format", form, "--strict").status == strict


@pytest.mark.parametrize(
    ("arguments", "says"),
    [
        ("", "COMMAND"),
        ("check --format yaml", "invalid choice"),
        ("check", "no .relplan file"),
        ("check gone.relplan", "cannot read gone.relplan"),
        ("fmt gone.relplan", "cannot read gone.relplan"),
        ("plan gone.relplan", "cannot read gone.relplan"),
        ("plan .", "name a file"),
        ("explain risk-exceded", "did you mean `risk-exceeded`"),
        ("init weibull", "`survival`"),
    ],
)
def test_status_2_when_the_command_cannot_do_its_job(run, arguments, says):
    done = run(*arguments.split())
    assert (done.status, done.out) == (2, "")
    assert says in done.err


def test_the_json_of_a_plan(run, write):
    report = run("check", write(example("rouzet")), "--format", "json").json
    (file,) = report["files"]
    (test,) = file["tests"]
    assert (report["version"], file["path"], file["diagnostics"]) == (1, "lot.relplan", [])
    assert (test["name"], test["status"], test["exposure_unit"]) == ("Actuator lot", "ok", "h")
    expected = {
        "kind": "truncated_censored",
        "units": 25,
        "accept_at": [15500] * 6,
        "reject_by": [None] * 6,
        "producer_risk": pytest.approx(0.0943, abs=5e-5),
        "consumer_risk": pytest.approx(0.0986, abs=5e-5),
        "discrimination": 3,
        "max_exposure": 15500,
        "max_duration_hours": 622,
        "expected_cost": None,
        "expected_exposure": pytest.approx(
            {"acceptable": 15202, "unacceptable": 9721, "predicted": 15304}, abs=0.5
        ),
    }
    assert {key: test["plan"][key] for key in expected} == expected
    assert test["plan"]["producer_risk"] != round(test["plan"]["producer_risk"], 9)
    unfit = {each["kind"] for each in test["candidates"] if not each["fits"] and each["reason"]}
    assert unfit == {"sequential", "failure_terminated"}


def test_the_json_of_a_diagnostic_is_enough_to_apply_its_fix(run, write):
    source = example("rouzet-three-weeks")
    (file,) = run("check", write(source), "--format", "json").json["files"]
    (error,) = file["diagnostics"]
    assert [(test["status"], test["plan"]) for test in file["tests"]] == [("infeasible", None)]
    assert set(error) == {"code", "severity", "message", "range", "related", "fixes"}
    assert (error["code"], error["severity"]) == ("impossible-requirement", "error")
    assert error["range"] == {"start": {"line": 15, "column": 5}, "end": {"line": 15, "column": 30}}
    assert [set(other) for other in error["related"]] == [{"message", "range"}]

    (edit,) = error["fixes"][0]["edits"]
    lines, start, end = source.split("\n"), edit["range"]["start"], edit["range"]["end"]
    line = lines[start["line"] - 1]
    lines[start["line"] - 1] = (
        line[: start["column"] - 1] + edit["text"] + line[end["column"] - 1 :]
    )
    assert run("check", "-", stdin="\n".join(lines)).status == 0


def plans(run, source):
    (file,) = run("check", "-", "--format", "json", stdin=source).json["files"]
    return [test["plan"] for test in file["tests"]]


def test_what_is_unbounded_or_unknown_is_null(run):
    (plan,) = plans(run, spec(constraints="units = 5", plan="sequential:"))
    assert len(plan["accept_at"]) == len(plan["reject_by"]) == 50
    assert plan["max_exposure"] is plan["max_duration_hours"] is None
    (plan,) = plans(run, spec("demonstrate = 1 year", "confidence = 90 %", "mtbf"))
    assert plan["producer_risk"] is plan["discrimination"] is plan["units"] is None
    assert plan["max_exposure"] == 20200  # Hours: 8760 · ln 10, rounded up.


def test_a_trial_length_is_in_bench_terms(run):
    def survival(factor):
        levels = "life = 1000 h; shape = 1; demonstrate = 90 %"
        blocks = {"constraints": "units = 22", "acceleration": f"factor = {factor}"}
        return spec(levels, "confidence = 90 %", "survival", name=factor, **blocks)

    assert [plan["trial_length"] for plan in plans(run, survival(1) + survival(10))] == [994, 99.4]


def test_text_gives_a_line_for_each_test_and_then_the_diagnostics(run, write):
    write(spec(name="first") + BROKEN)
    first, rest = run("check").out.split("\n", 1)
    assert first.startswith('ok lot.relplan "first": truncated_censored, accept at 15 500 h')
    assert (
        rest
        == """\
invalid lot.relplan "t"

error[syntax-error]: a key takes its value after `=`
  --> lot.relplan:17:13
   |
17 |     producer: 10 %
   |             ^
   |
   = fix: write `=`

2 tests in 1 file: 1 error, 0 warnings
"""
    )


def test_folders_are_searched_in_a_stable_order_and_each_file_is_checked_once(run, write):
    for name in ("z", "b/y", "a", "b/c/x", ".git/old", "node_modules/m", ".#a"):
        write(spec(), f"{name}.relplan")
    write("notes", "b/notes.txt")
    files = run("check", "z.relplan", ".", "b", "--format", "json").json["files"]
    assert [file["path"].removesuffix(".relplan") for file in files] == ["z", "a", "b/y", "b/c/x"]


@pytest.mark.parametrize(
    ("blocks", "pinned"),
    [
        ({}, False),
        ({"plan": "fixed_length: reject_at = 6"}, False),
        ({"plan": "fixed_length: accept_at = 15500 h; allowed_failures = 5"}, True),
        (
            {
                "plan": "fixed_length: accept_at = 15500 h; reject_at = 6",
                "constraints": "units = 5 .. 9",
            },
            False,
        ),
    ],
)
def test_require_pinned_fails_where_a_number_is_left_to_the_solver(run, write, blocks, pinned):
    path = write(spec(**blocks))
    done = run("check", "--require-pinned")
    assert (done.status, "unpinned-plan" in done.out) == (0 if pinned else 1, not pinned)
    run("plan", path, "--pin")
    assert run("check", "--require-pinned").status == 0


@pytest.mark.parametrize("command", [["check"], ["plan", "lot.relplan"], ["explain", "duplicate"]])
@pytest.mark.parametrize(
    ("terminal", "environment", "coloured"),
    [
        (True, {}, True),
        (True, {"NO_COLOR": ""}, True),
        (True, {"NO_COLOR": "1"}, False),
        (True, {"TERM": "dumb"}, False),
        (False, {}, False),
        (False, {"FORCE_COLOR": "1"}, True),
    ],
)
def test_colour_follows_the_terminal(
    run, write, monkeypatch, command, terminal, environment, coloured
):
    write(WARNED)
    monkeypatch.setenv("COLUMNS", "100")
    plain = run(*command).out
    monkeypatch.setattr(sys.stdout, "isatty", lambda: terminal)
    for name, value in ({"TERM": "xterm"} | environment).items():
        monkeypatch.setenv(name, value)
    shown = run(*command).out
    assert (shown != plain) == coloured
    assert re.sub(r"\x1b\[[\d;]+m", "", shown) == plain


@pytest.mark.parametrize(
    ("arguments", "source", "loaded"),
    [
        ("--version", "", set()),
        ("fmt", spec(), set()),
        ("check", BROKEN, set()),
        ("plan lot.relplan", BROKEN, set()),
        ("check", spec(), {"scipy", "numpy"}),
    ],
    ids=["version", "fmt", "syntax error", "plan of a syntax error", "a plan"],
)
def test_only_solving_loads_scipy(write, arguments, source, loaded):
    write(source)
    command = [sys.executable, "-X", "importtime", "-m", "reltest_dsl", *arguments.split()]
    imports = subprocess.run(command, capture_output=True, text=True, timeout=120).stderr
    packages = set(re.findall(r"\| +(\w+)", imports))
    assert packages & {"reltest_dsl", "scipy", "numpy", "matplotlib"} == {"reltest_dsl", *loaded}


def test_a_terminal_that_takes_only_ascii_gets_escapes(write):
    write(BROKEN.replace('"t"', '"Pompe à eau"'))
    done = run_process("check", env=os.environ | {"PYTHONIOENCODING": "ascii"})
    assert (done.returncode, done.stderr) == (1, "")
    assert r"Pompe \xe0 eau" in done.stdout
