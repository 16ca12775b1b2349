"""A sweep's rows are checks, whatever is varied and however it is asked for."""

import csv
import io
import json
import os
import pickle
import sys
import time
from datetime import date
from fractions import Fraction
from itertools import count, product
from pathlib import Path

import numpy
import pandas
import pytest

import reltest_dsl as rt
from reltest_dsl.api import parallel, sweeping
from reltest_dsl.language.value_lists import read_values, scale_of
from reltest_dsl.model import SECTIONS
from reltest_dsl.model.varied_keys import find_key, own_value
from reltest_dsl.render.sweep_records import _for_a_spreadsheet
from tests.support import EXAMPLES, spec

BENCH = "units = {units}; repair_downtime = 10 h; max_duration = 4 weeks"
COSTS = "per_unit = 800 EUR; per_duration = 600 EUR/day"


def lot(units=25, consumer="10 %"):
    risks = f"producer = 10 %; consumer = {consumer}"
    return spec(risks=risks, constraints=BENCH.format(units=units), costs=COSTS)


def messages(result):
    return sorted((each.code, each.full_message) for each in result.diagnostics)


def assert_rows_are_checks(rows, texts):
    assert len(rows) == len(texts)
    for found, text in zip(rows.results, texts, strict=True):
        (checked,) = rt.check(text).tests
        assert (found.status, found.plan) == (checked.status, checked.plan)
        assert (found.candidates, messages(found)) == (checked.candidates, messages(checked))
        assert not found.plan or found.plan.terms_fingerprint == checked.plan.terms_fingerprint


def test_json_rows_equal_the_checks_with_the_last_key_fastest(run, write):
    vary = ["--vary", "units = 0 .. 40 by 20", "--vary", "Consumer=5 %, 10 %,45 %"]
    done = run("sweep", write(lot()), *vary, "--format", "json")
    assert (done.status, done.err, done.json["version"]) == (0, "", 1)
    combinations = list(product(("0", "20", "40"), ("5 %", "10 %", "45 %")))
    assert [tuple(row["values"].values()) for row in done.json["rows"]] == combinations
    assert {row["status"] for row in done.json["rows"]} == {"ok", "invalid", "infeasible"}
    for row in done.json["rows"]:
        (file,) = run("check", write(lot(**row["values"])), "--format", "json").json["files"]
        assert (row["status"], row["plan"]) == (
            file["tests"][0]["status"],
            file["tests"][0]["plan"],
        )
        assert [at["message"] for at in row["diagnostics"]] == [
            at["message"] for at in file["diagnostics"]
        ]
        assert (row["reason"] is None) == (row["status"] == "ok")


def test_a_key_takes_the_place_of_its_other_name_and_can_be_left_out():
    def text(risk, limit):
        bench = f"units = 3; max_duration = {limit}" if limit else "units = 3"
        return spec("demonstrate = 500 h", risk, "mtbf", constraints=bench)

    rows = rt.sweep(
        text("confidence = 90 %", "9 days"), consumer=[0.1, 0.4], max_duration=[None, "1 week"]
    )
    wanted = product(("consumer = 0.1", "consumer = 0.4"), (None, "1 week"))
    assert_rows_are_checks(rows, [text(*each) for each in wanted])


def test_defaults_that_a_varied_key_brings_into_force_apply():
    def text(factor, good=""):
        shared = (
            f"defaults {{\n risks {{ producer = 5 % }}\n acceleration {{ factor = {factor} }}\n}}\n"
        )
        return shared + spec(f"demonstrate = 500 h; {good}", "confidence = 90 %", "mtbf")

    rows = rt.sweep(text(2), factor=[1, 4], acceptable=["2000 h"])
    assert_rows_are_checks(rows, [text(factor, "acceptable = 2000 h") for factor in (1, 4)])
    assert rows[0]["producer_risk"] < 0.05


def test_an_allowed_warning_stays_silent():
    text = lot(40).replace("    consumer", "    # allow: high-consumer-risk\n    consumer")
    assert rt.sweep(text, consumer=["45 %"])[0]["warnings"] is None
    assert rt.sweep(lot(40), consumer=["45 %"])[0]["warnings"] == "high-consumer-risk"


def test_kinds_and_named_plans_are_values_of_plan():
    def text(plan):
        return (
            spec("unacceptable = 1000 h; discrimination = 2", measure="mtbf")[:-2] + f"{plan}}}\n"
        )

    rows = rt.sweep(text(""), plan='fixed_length, MIL-HDBK-781A IV-D, "Lieberman 2F", -')
    plans = ("plan fixed_length\n", 'plan "MIL-HDBK-781A IV-D"\n', 'plan "Lieberman 2F"\n', "")
    assert_rows_are_checks(rows, list(map(text, plans)))


def test_a_key_of_two_blocks_needs_its_block():
    def text(volts):
        heat = "arrhenius: activation_energy = 0.7 eV; use = 40 °C; bench = 85 °C"
        power = f"power: exponent = 2; use = 5 V; bench = {volts} V"
        return spec(acceleration=heat, acceleration_=power)

    with pytest.raises(rt.InputError, match=r"write `arrhenius.bench` or `power.bench`"):
        rt.sweep(text(6), bench=["7 V"])
    for name in ("power.bench", "acceleration2.bench"):
        assert_rows_are_checks(rt.sweep(text(6), {name: "6 V .. 7 V by 1 V"}), [text(6), text(7)])
    assert [row["status"] for row in rt.sweep(text(6), exponent=[3])] == ["ok"]


def test_each_key_of_each_example_at_its_own_value_gives_the_same_test():
    """So a key that the language gains is swept with no change here."""
    tried = set()
    for path in sorted(EXAMPLES.glob("*.relplan")):
        spec_file = sweeping.read(path.read_text("utf-8"))
        for test in spec_file.tests:
            for word, model in SECTIONS.items():
                blocks = [at for at in test.spec.sections() if isinstance(at, model)]
                for number, block in enumerate(blocks, 1):
                    node = test.node.block(word)
                    prefix = f"{word}{number}" if word == "acceleration" else word
                    for key in (at for at in block.written() if node and node.entry(at)):
                        varied = find_key(test.spec, f"{prefix}.{key}")
                        change = [(varied, own_value(test.spec, varied))]
                        assert (
                            sweeping.variant(spec_file.tree, test.node, change)[0].spec == test.spec
                        )
                        tried.add(key)
    assert len(tried) > 30


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("10 .. 40 by 15", "10|25|40"),
        ("10..12, 20", "10|11|12|20"),
        ("1 .. 2 by 0.4", "1|1.4|1.8"),
        ("0.1 .. 0.3 step 0.1", "0.1|0.2|0.3"),
        ("5 .. 15 % by 5", "5 %|10 %|15 %"),
        ("1 week .. 3 weeks by 1 week", "1 week|2 weeks|3 weeks"),
        ("2 weeks .. 17 days by 2 days", "14 days|16 days"),
        ("-40 °C .. 0 °C by 20 K", "-40 °C|-20 °C|0 °C"),
        ("328k .. 348k by 10k", "328k|338k|348k"),
        ("500k cycles .. 1M cycles by 250k cycles", "500000 cycles|750000 cycles|1000000 cycles"),
        ("2e-4 /h .. 4e-4 /h by 2e-4 /h", "0.0002 /h|0.0004 /h"),
        ("2027-02-26 .. 2027-03-12 by 1 week", "2027-02-26|2027-03-05|2027-03-12"),
        ("2027-02-28 .. 2027-03-01", "2027-02-28|2027-03-01"),
        ('[80, 80], [50, 50,50], "a, b", N/A', '[80, 80]|[50, 50,50]|"a, b"|-'),
        ("15 500 h", "15 500 h"),
    ],
)
def test_lists_and_steps(text, values):
    assert list(read_values(text, lambda _: False)) == values.split("|")


def test_values_lie_on_one_scale_only_if_they_measure_one_thing():
    assert scale_of(["1 week", "21 days"]) == ((1, 3), "weeks", False)
    assert scale_of(["0.05", "10 %"]) == ((5, 10), "%", False)
    assert scale_of(["2027-03-01"]).positions == (date(2027, 3, 1).toordinal(),)
    assert scale_of(["75 %", "8 h/day"]) is scale_of(["5 V", "5 A"]) is scale_of(["1", "-"]) is None


@pytest.mark.parametrize(
    ("vary", "said"),
    [
        (["units"], "takes a key and its values"),
        (["unit = 5"], "did you mean `units`?"),
        (["colour = red"], "this test has `acceptable`"),
        (["risks.units = 5"], "write `constraints.units`"),
        (["units ="], "a value is missing"),
        (["units = 5,,6"], "a value is missing"),
        (["units = 1,000"], "leave the comma out"),
        (["units = 1,200"], "as in `1200`, or put a space after it, as in `1, 200`"),
        (["max_duration = 900 h, 1,200 h"], "one number or several"),
        (["units = 1 .. 1e29"], "10 000 rows"),
        (["units = many"], "takes a whole number"),
        (["units = 40 .. 10 by 5"], "from low to high"),
        (["units = 10 .. 40 by 0"], "above 0"),
        (["units = 10 .. 40 by"], "cannot vary `units`"),
        (["units = 1 .. 1e30 by 1"], "10 000 rows"),
        (["units = 1 .. 101", "producer = 1 % .. 10.9 % by 0.1 %"], "this one has 10 100"),
        (["units = 5", "units = 6"], "varied twice"),
        (["consumer = 5 %", "confidence = 90 %"], "vary one of them"),
        (["consumer = 5, 10, 20 %"], "write `5 %`"),
        (["consumer = 5 % .. 20 %"], "needs a step"),
        (["max_duration = 2, 3 weeks"], "needs a unit"),
        (["max_duration = 1 week .. 500 km by 1 day"], "measure one thing"),
        (["max_duration = 2027-02-30 .. 2027-03-09"], "`2027-02-30` is no date"),
        (["units = 5 }"], "no value that a spec can hold"),
        (["units = 5 # six"], "no value that a spec can hold"),
        (["plan = quick"], "no row is a valid spec"),
        (["shape = 2, 3"], "does not apply"),
    ],
)
def test_a_bad_request_is_refused_before_any_output(run, write, vary, said):
    done = run("sweep", write(lot()), *(f"--vary={each}" for each in vary), "-o", "out.csv")
    assert (done.status, done.out, os.listdir()) == (2, "", ["lot.relplan"])
    assert said in done.err and "internal" not in done.err


def test_the_spec_must_be_one_sound_test(run, write):
    both = write(spec(name="a") + spec(name="b") + spec(name="c", risks="producer = 1"))
    assert "mend it first" in run("sweep", both, "--vary", "units = 5").err
    assert run("sweep", both, "--vary", "units = 5", "--test", "b").out.startswith("b\n")
    with pytest.raises(rt.InputError, match="choose one of `a` and `b` with `test`"):
        rt.sweep(spec(name="a") + spec(name="b"), units=[5])
    for name, said in ((both, "its own spec"), ("out.xlsx", "no `.xlsx` file")):
        assert said in run("sweep", both, "--vary", "units = 5", "-o", name).err


def test_the_table_gives_each_plan_or_why_there_is_none(run):
    done = run("sweep", "-", "--vary", "units = 20, 25, 30", stdin=lot())
    assert done.status == 0 and max(map(len, done.out.splitlines())) <= 100
    words = " ".join(done.out.split())
    assert "20 infeasible: no test can keep these risks in 4 weeks" in words
    assert "* 25 15 500 h 6 9.43 % 9.86 % 622 h" in words
    assert "shortest units = 30" in words and "cheapest units = 25" in words


def test_a_written_plan_is_verified_and_the_output_says_so(run, write):
    pinned = spec(plan="truncated_censored: accept_at = 15500 h; reject_at = 6")
    out = run("sweep", write(pinned), "--vary", "consumer = 5 %, 10 %").out
    assert "violated: the true consumer's risk is 9.86 %" in out and "designs no other" in out


def test_csv_cells_stay_text_in_a_spreadsheet(run, write):
    cold = spec(acceleration="arrhenius: activation_energy = 0.7 eV; use = 5 °C; bench = 85 °C")
    vary = ["--vary", "use = -40 °C, 0 °C", "--vary", "reject_at = 6"]
    assert run("sweep", write(cold), *vary, "-o", "out.csv").err == "wrote out.csv\n"
    saved = Path("out.csv").read_bytes()
    assert saved.decode("utf-8-sig") == run("sweep", "lot.relplan", *vary, "--format", "csv").out
    first, second = csv.DictReader(io.StringIO(saved.decode("utf-8-sig")))
    assert saved.startswith(b"\xef\xbb\xbf") and (first["use"], second["use"]) == (
        "'-40 °C",
        "0 °C",
    )
    assert (first["reject_at"], first["plan_reject_at"], first["max_cost"]) == ("6", "6", "")
    assert float(first["consumer_risk"]) == pytest.approx(0.0986, abs=1e-4)
    for cell in ("=1+1", " @SUM(A1)", "+A1", "123456789012", "12345e678901"):
        assert _for_a_spreadsheet(cell, may_be_a_number=False) == f"'{cell}"


def test_python_gives_rows_for_pandas():
    (test,) = rt.loads(lot())
    rows = rt.sweep(test, units=numpy.arange(24, 27), consumer=[Fraction(1, 10), "20 %"])
    frame = pandas.DataFrame(rows)
    assert list(frame.columns[:3]) == ["units", "consumer", "status"]
    assert frame["units"].tolist() == [24, 24, 25, 25, 26, 26]
    assert frame["max_duration_hours"][2] == 622 and rows.results[2].plan == rt.design(test).plan
    assert json.dumps(rt.sweep(test, units=25)) and pickle.loads(pickle.dumps(rows)) == rows
    assert (
        rt.sweep(test, units=[range(5, 41)])[0]["plan_units"]
        == rt.check(lot("5 .. 40")).tests[0].plan.units
    )
    assert "&lt;svg" in rows._repr_html_()


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ({}, "name a key"),
        ({"units": []}, "no values"),
        ({"units": count(1)}, "10 000 rows"),
        ({"units": [object()]}, "no value that a spec can hold"),
        ({"consumer": [float("nan")]}, "no value that a spec can hold"),
        ({"units": [5], "workers": 0}, "`workers`"),
    ],
)
def test_python_refuses_what_it_cannot_read(keys, said):
    with pytest.raises(rt.InputError, match=said):
        rt.sweep(lot(), **keys)


def test_a_failure_in_one_row_keeps_the_others(run, write, monkeypatch):
    def check_test(spec_file, test, options, real=sweeping.check_test):
        return 1 / 0 if test.spec.constraints.units.low == 30 else real(spec_file, test, options)

    monkeypatch.setattr(sweeping, "check_test", check_test)
    done = run("sweep", write(lot()), "--vary", "units = 25, 30", "--format", "json")
    assert (done.status, [row["status"] for row in done.json["rows"]]) == (2, ["ok", "invalid"])
    assert "please report it" in done.err


def _process_of(item, _tick):
    time.sleep(0.02)
    return item, os.getpid()


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_long_work_is_shared_out_and_gives_the_same_rows_in_order(monkeypatch):
    alone = rt.sweep(lot(), units=range(19, 31), workers=1)
    if sys.platform == "linux":  # The test runner's own threads would rule a fork out.
        monkeypatch.setattr(parallel, "_start_method", lambda: "fork")
    monkeypatch.setattr(parallel, "_WORTH_A_POOL", {"fork": 0, "spawn": 0})
    together = rt.sweep(lot(), units=range(19, 31), workers=2)
    assert together == alone and together.results == alone.results
    items, processes = zip(*parallel.in_order(_process_of, range(40), lambda: None, 2), strict=True)
    assert items == tuple(range(40)) and len(set(processes)) > 1


def test_the_work_can_travel_to_a_process_that_is_not_forked():
    spec_file = sweeping.read(lot())
    (test,) = spec_file.tests
    checker = sweeping._Checker(spec_file, test, (find_key(test.spec, "units"),))
    assert pickle.loads(pickle.dumps(checker))(("30",), lambda: None) == checker(
        ("30",), lambda: None
    )


def swept(run, write, text, vary):
    return " ".join(run("sweep", write(text), "--vary", vary).out.split())


def test_a_level_that_is_not_written_is_shown(run, write):
    prior, risks = "failures = 2; exposure = 20000 h", "producer = 10 %; posterior = 90 %"
    bought = spec("acceptable = 15000 h", risks, "mtbf", prior=prior, plan="accept_at = 30000 h")
    text = swept(run, write, bought, "weight = 0 %, 100 %")
    assert "a pass shows" in text and "3753 h" in text and "4747 h" in text
    rows = rt.sweep(bought, weight=[0, 1])
    assert [round(row["bad_level"]) for row in rows] == [3753, 4747]
    assert ">Level (h)<" in rows.to_html()
    ratio = spec("acceptable = 6000 h; discrimination = 2", measure="mtbf")
    assert "bad level" in swept(run, write, ratio, "discrimination = 2, 3")
    assert "bad level" not in swept(run, write, ratio, "units = 2, 3")
    assert "`confidence` or `posterior`" in swept(run, write, bought, "posterior = 90 %, -")


def test_a_named_plan_goes_by_its_name(run, write):
    named = 'test "t" {\n requirement mtbf { unacceptable = 800 h }\n plan "MIL-HDBK-781A III-D"\n}'
    text = swept(run, write, named, "units = 3, 4")
    assert "each MIL-HDBK-781A III-D" in text and "custom" not in text
    assert rt.sweep(named, units=[3])[0]["standard"] == "MIL-HDBK-781A III-D"


@pytest.mark.parametrize(
    ("keys", "warned"),
    [
        ({"trial_length": ["1000 h", "1100 h"]}, [False, True]),
        ({"life": ["900 h", "1000 h"]}, [True, False]),
        ({"factor": [None, 1.1]}, [False, True]),
        ({"weight": [0.5, 1]}, [False, False]),
    ],
)
def test_a_row_that_changes_what_an_earlier_trial_is_warns(keys, warned):
    text = spec(
        "demonstrate = 95 %; life = 1000 h; shape = 2",
        "posterior = 90 %",
        "survival",
        prior="failures = 0; exposure = 5 trials",
        constraints="trial_length = 1000 h",
    )
    assert [row["warnings"] == "prior-rescaled" for row in rt.sweep(text, **keys)] == warned


def test_commas_that_cannot_be_within_one_number_part_values():
    for text, parts in (("5,10,100", 3), ("100, 200", 2), ("[1,200], 3", 2), ("0.5,100", 2)):
        assert len(list(read_values(text, lambda _: False))) == parts


def test_a_key_that_is_written_as_rows_is_replaced_or_left_out():
    def text(closed):
        return spec(constraints="units = 25", calendar=f"start = 2027-03-01; {closed}")

    rows = rt.sweep(text("closed {; 2027-03-05 | 2027-04-29; }"), closed="-, [2027-03-02]")
    assert_rows_are_checks(rows, [text(""), text("closed = [2027-03-02]")])


def test_a_profile_is_not_varied_but_gives_way_to_use():
    def text(use):
        constants = "activation_energy = 0.7 eV; exponent = 2; bench = [85 °C, 85 %]"
        return spec(acceleration=f"peck: {constants}; {use}")

    source = text("profile {; 50 % | [40 °C, 60 %]; 50 % | [50 °C, 60 %]; }")
    with pytest.raises(rt.InputError, match=r"`profile` is a table.*try `use`"):
        rt.sweep(source, profile="-")
    assert_rows_are_checks(rt.sweep(source, use="[45 °C, 60 %]"), [text("use = [45 °C, 60 %]")])
