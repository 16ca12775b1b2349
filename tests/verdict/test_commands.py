"""`decide` and `estimate` on the command line."""

import json

import pytest
from scipy import stats

from reltest_dsl.cli.main import main
from tests.support import EXAMPLES, run_process
from tests.verdict.logs import timed


def run(capsys, *arguments):
    status = main(list(map(str, arguments)))
    return status, *capsys.readouterr()


def test_the_json_of_a_verdict(capsys):
    files = EXAMPLES / "font-ils.relplan", EXAMPLES / "font-ils.csv"
    status, out, _ = run(capsys, "decide", *files, "--format", "json")
    found = json.loads(out)
    assert (status, found["version"], found["decision"], found["failures"]) == (0, 1, "accept", 4)
    numbers = [found[key] for key in ("exposure", "estimate", "confidence", "bound")]
    assert [*numbers, *found["interval"]] == pytest.approx(
        [28668, 7167, 0.6, 4432, 3329, 8633], rel=2e-4
    )
    assert found["fingerprint"] in run(capsys, "plan", files[0])[1]


@pytest.mark.parametrize(
    ("log", "status", "said"),
    [
        ("exposure,event\n15500,reading", 0, "Accepted at 15 500 h with no failure"),
        ("exposure\n1\n2\n3\n4\n5\n6", 1, "Rejected at 6 h with 6 failures"),
        ("exposure\n500", 3, "accepts after another 15 000 h"),
        ("exposure\nsoon", 2, "row 2: "),
    ],
)
def test_exit_statuses(capsys, tmp_path, log, status, said):
    (tmp_path / "lot.relplan").write_text(timed())
    (tmp_path / "log.csv").write_text(log)
    found, out, err = run(capsys, "decide", tmp_path / "lot.relplan", tmp_path / "log.csv")
    assert found == status
    assert said in " ".join((out + err).split())


def test_a_spec_with_no_plan_shows_why(capsys):
    spec = EXAMPLES / "rouzet-three-weeks.relplan"
    status, out, err = run(capsys, "decide", spec, EXAMPLES / "font-ils.csv")
    assert (status, out) == (2, "")
    assert "max_duration" in err


def test_a_log_on_standard_input():
    done = run_process("decide", EXAMPLES / "rouzet.relplan", "-", input="exposure\n500\n")
    assert (done.returncode, done.stderr) == (3, "")


def estimate(capsys, *arguments):
    status, out, _ = run(capsys, "estimate", *arguments, "--format", "json")
    assert status == 0
    return json.loads(out)


@pytest.mark.parametrize(("stop", "freedom"), [("time", 8), ("failure", 6)])
def test_an_estimate_from_totals(capsys, stop, freedom):
    found = estimate(capsys, "--exposure", "12000 h", "--failures", 3, "--stopped-by", stop)
    assert found["estimate"] == 4000
    assert found["bound"] == pytest.approx(24000 / stats.chi2.ppf(0.9, freedom))
    assert found["interval"][1] == pytest.approx(24000 / stats.chi2.ppf(0.05, 6))
    assert found["failure_rate"]["bound"] == pytest.approx(1 / found["bound"])


def test_an_estimate_for_trials_miles_and_acceleration(capsys):
    found = estimate(capsys, "--exposure", "59 trials", "--failures", 0, "--confidence", "95%")
    assert found["bound"] == pytest.approx(0.05 ** (1 / 59))
    found = estimate(capsys, "--exposure", "100 miles", "--failures", 0, "--acceleration", 5)
    assert (found["exposure"], found["exposure_unit"], found["estimate"]) == (500, "mile", None)


@pytest.mark.parametrize(
    ("exposure", "failures", "more"),
    [
        ("12000", "3", []),
        ("12,000 h", "3", []),
        ("0 h", "0", []),
        ("5 h", "1.5", []),
        ("5 trials", "6", []),
        ("5 h", "0", ["--stopped-by", "failure"]),
        ("5 h", "1", ["--confidence", "90"]),
        ("5 h", "1", ["--acceleration", "0.5"]),
    ],
)
def test_bad_totals(capsys, exposure, failures, more):
    status, out, err = run(
        capsys, "estimate", "--exposure", exposure, "--failures", failures, *more
    )
    assert (status, out) == (2, "")
    assert "internal" not in err
