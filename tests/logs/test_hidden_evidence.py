"""Evidence in a second column, a heading's bracket or a cell's text must not pass unseen."""

import pandas as pd
import pytest

import reltest_dsl as rt
from tests.verdict.logs import decide, doubts, refusal, timed, trials, warnings

HOT = timed(acceleration="arrhenius: activation_energy = 0.7 eV; use = 55 °C; bench = 125 °C")


def totals(source, log, **flags):
    found = decide(source, log, **flags).log.totals
    return found.failures, pytest.approx(found.exposure)


def doubt(source, log, **flags):
    found = decide(source, log, **flags).warnings
    return " ".join(each.message for each in found if each.code == "doubtful-column")


def test_two_columns_of_failures_are_asked_about_and_can_be_added_up():
    log = "Qty,Major defects,Critical defects / 30,1,2 / 30,0,2"
    both = ["Major defects", "Critical defects"]
    assert '"failures": ["Major defects", "Critical defects"]' in refusal(trials(), log)
    assert totals(trials(), log, columns={"failures": both}) == (5, 60)
    assert totals(trials(), log, ignore="Critical defects") == (1, 60)
    block = 'log {\nfailures = "Major defects"\nfailures = "Critical defects"\n}\n}\n'
    assert totals(trials()[:-2] + block, log) == (5, 60)


def test_a_second_count_under_a_strange_heading_warns():
    assert "`Zz` was not read, but as `failures`" in doubt(
        trials(), "Qty,Failures,Zz / 9,0,2 / 9,1,0"
    )


@pytest.mark.parametrize(("bad", "good"), [("fail", "pass"), ("n.i.O.", "i.O."), ("NG", "OK")])
def test_a_second_result_warns_and_can_be_read(bad, good):
    log = f"Result,Leak test / pass,{bad} / fail,{good} / pass,{good}"
    assert "`Leak test` was not read, but as `result`" in doubt(trials(), log)
    assert totals(trials(), log, columns={"result": ["Result", "Leak test"]}) == (2, 3)


@pytest.mark.parametrize(
    "cells", [("55C", "125C"), ("HTOL 55°C", "HTOL 125°C"), ("55°C/85%RH", "125°C/85%RH")]
)
def test_a_stress_within_the_cells_warns_and_can_be_read(cells):
    log = "Hours,Status,Condition / 100,C,{} / 0,C,{}".format(*cells)
    assert "`Condition` was not read, but as `stress`" in doubt(HOT, log)
    assert totals(HOT, log, columns={"stress": "Condition"}) == (0, 100)


def test_a_steady_stress_that_is_not_the_specs_warns():
    assert "as `stress`" in doubt(HOT, "Hours,Status,Chamber / 100,C,85 / 90,C,85")
    assert not doubt(HOT, "Hours,Status,Chamber / 100,C,125 / 90,C,125")


def test_kelvins_are_not_read_as_degrees():
    assert "write its unit" in refusal(HOT, "Hours,Status,Temp / 100,C,358")
    assert totals(HOT, "Hours,Status,Temp (K) / 100,C,328.15") == (0, 100)


@pytest.mark.parametrize(
    ("heading", "hours"),
    [
        ("運転時間(分)", 60),
        ("运行时间(分钟)", 60),
        ("runtime_s", 1),
        ("uptime_ms", 0.001),
        ("elapsed_min", 60),
        ("Hours (at removal)", 3600),
        ("Hours (ETI)", 3600),
    ],
)
def test_the_unit_that_a_heading_states(heading, hours):
    assert totals(timed(), f"Unit,{heading},Status / A,3600,End") == (0, hours)


@pytest.mark.parametrize(
    ("log", "said"),
    [
        ("Unit,Hours (tenths),Status / A,30,End", "`tenths` in `Hours (tenths)` is no unit"),
        ("Unit,meter,Status,Einheit / A,30,End,min", "`Einheit` holds a unit of measure"),
        ("Run time in minutes / Unit,meter,Status / A,30,End", "row 1 speaks of `minutes`"),
        ("Unit,Hours,Cumulative failures / A,5,1 / A,9,1", "seems to be a running total"),
        ("Unit,Hours,Status,Hours / A,30,End,1", "2 columns are called `Hours`"),
        ("Hours,Censored / 1,no / 2,yes", '{"yes": "MEANING", "no": "MEANING"}'),
        ("Hours,Mode / 1,Seal / 2,Suspended / 3,Still OK", '"Suspended": "reading"'),
        ("Unit,Hours,Action / A,1,Repair / A,2,Oil / A,3,End", '"Oil": "MEANING"'),
        ("Unit,Hours,Failures / A,1,0 / Σ,1,0", "seems to sum up other rows"),
    ],
)
def test_what_is_asked(log, said):
    assert said in refusal(timed(), log)


def test_the_mend_for_a_strange_unit_works():
    log = "Unit,Hours (tenths),Status / A,30,End"
    assert totals(timed(), log, columns={"meter": "Hours (tenths) (min)"}) == (0, 0.5)


def test_a_blocks_scale_must_agree_with_a_unit_that_it_does_not_quote():
    def source(label):
        return timed()[:-2] + f'log {{\nmeter "{label}" {{ scale = 1 h }}\n}}\n}}\n'

    log = "Run (min),Status / 30,End"
    assert "is in `min`, but the spec's `log` block has" in refusal(source("Run"), log)
    assert totals(source("Run (min)"), log) == (0, 30)


def test_counts_of_trials_that_are_no_batches():
    assert '"exposure": "Cumulative trials"' in refusal(
        trials(), "Cumulative trials,Failures / 9,0"
    )
    assert "`Passed` counts passes" in refusal(trials(), "Date,Tested,Passed / 2025-01-01,30,28")


@pytest.mark.parametrize("word", ["Completed", "läuft"])
def test_a_status_that_is_the_same_unknown_word_warns(word):
    assert "`Status` was not read" in doubt(timed(), f"Unit,Hours,Status / A,9,{word} / B,9,{word}")


def test_an_opening_with_a_blank_warns():
    log = "Unit,Hours,Status,Prior / A,4900,End,4000 / B,5650,Fail, / C,4000,End,3100"
    assert "as `opening` the verdict would be CONTINUE, with 1 failure in 7450 h" in doubt(
        timed(), log
    )


def test_an_object_within_an_entry_is_read():
    log = b'{"unit": "B", "hours": 30, "detail": {"failures": 3}}\n'
    assert totals(timed(), log) == (3, 30)


def test_a_frames_index_of_texts_is_a_column():
    frame = pd.DataFrame({"meter": [5, 9, 7], "event": ["failure", "reading", "reading"]})
    assert "doubtful-column" not in warnings(rt.decide(timed(), frame.set_axis([4, 4, 9])))
    assert "doubtful-column" in warnings(rt.decide(timed(), frame.set_axis(["A", "A", "B"])))


@pytest.mark.parametrize(
    "log",
    [
        "Read point (h),Qty,Pass,Fail / 168,77,77,0 / 500,77,74,3",
        "Unit,Hours,Status,Failure no / A,100,F,1 / B,200,F,2 / A,3000,End, / B,3000,End,",
        "Unit,Hours,Status,Bay / A,100,Fail,1 / B,200,Fail,2 / A,2000,End,1 / B,2000,End,2",
        "Unit,Hours,Status,Reviewed / A,100,Fail,yes / B,200,Fail,no / A,2000,End,yes",
    ],
)
def test_what_stays_quiet(log):
    assert not warnings(decide(timed(), log))


@pytest.mark.parametrize(
    ("log", "said"),
    [
        ("Unit,Hours,Status,Failures / A,9000,End,7 / B,9000,End,0", "would be REJECT"),
        ("exposure,event,failures / 18000,reading,7", "would be REJECT"),
        ("Hours,Qty,Status / 168,5,OK / 500,5,OK", "no failure in 2500 h"),
        ("Month,Unit,Hours,Failures / Jan,A,700,1 / Feb,A,710,0", "1 failure in 1410 h"),
        ("Unit,Hours,Status / A,2900,F / A,400,End", "1 failure in 3300 h"),
        (
            "Unit,Hours,Status,Failure mode / A,9,End,Seal / B,9,End,",
            "row 2: `Failure mode` speaks",
        ),
        ("Unit,Hours,Failed at,Status / A,900,100,End / B,900,,End", "row 2: `Failed at` speaks"),
        ("Unit,Hours,Failures / A,15,0 / B,15,0 / Fleet,30,0", "the sum of the rows above"),
        ("Unit,Hours,Status / SN1,700,F / SN-01,900,End", "`SN1` and `SN-01` were read as two"),
    ],
)
def test_what_warns(log, said):
    assert said in doubts(timed(), log)


def test_a_lot_that_is_written_once_for_several_looks_is_asked_for():
    log = "Lot,Hours,Qty,Failures / A,168,30,0 / ,500,30,0"
    assert "row 3: `Lot` is blank" in refusal(timed(), log)


def test_units_that_start_after_the_failures_did_not_run_in_step():
    failures = [f"2025-01-2{at},F{at},{500 + at},F" for at in range(6)]
    late = [f"2025-06-01,N{at},0,Start / 2025-06-30,N{at},400,End" for at in range(40)]
    log = " / ".join(["Date,Unit,Hours,Status", *failures, *late])
    assert "cannot have run in step" in refusal(timed(), log)


@pytest.mark.parametrize(
    "log",
    [
        "Asset,Down,Duration / P1,2025-03-02 22:00,30:00",
        "Asset,Down,Days out / P1,2025-03-02 22:00,1.25",
        "Asset,Date,From,To / P1,2025-03-02,22:00,13:00 / P1,2025-03-05,01:00,16:00",
    ],
)
def test_how_long_a_unit_was_down(log):
    period = {"since": "2025-03-01", "as_of": "2025-03-11"}
    verdict = decide(timed(constraints="units = 2"), log, **period)
    assert verdict.log.totals.exposure == pytest.approx(480 - 30)


def test_a_duration_with_no_unit_is_asked_for():
    log, source = "Asset,Down,Duration / P1,2025-03-02,6", timed(constraints="units = 2")
    assert '"Duration (UNIT)"' in refusal(source, log, since="2025-03-01", as_of="2025-03-11")


def test_the_block_to_paste_settles_no_doubt_and_changes_no_order():
    log = (
        b"Date,Unit,Hours,Status,Prior,Note\n2025-01-13,A,900,F,800,x\n2025-01-09,B,950,End,700,\n"
    )
    assert not rt.inspect(log).log_block
    block = rt.inspect(log, ignore="Prior").log_block
    assert 'ignore = ["Prior", "Note"]' in block and "Date" not in block


@pytest.mark.parametrize(
    ("heading", "usual", "cell", "warns"),
    [
        ("Attempts", "1", "2", True),
        ("Retries", "0", "1", True),
        ("Comment", "", "passed on retest", True),
        ("Comment", "", "OK after rework", True),
        ("Comment", "", "2nd attempt OK", True),
        ("Comment", "", "retest next week", False),
        ("Attempts", "1", "1", False),
    ],
)
def test_a_trial_that_passed_only_at_a_second_try(heading, usual, cell, warns):
    log = f"Result,{heading} / PASS,{usual} / PASS,{usual} / {{}},{usual} / PASS,{cell}"
    assert ("a second try" in doubts(trials(), log.format("PASS"))) == warns
    assert "a second try" not in doubts(trials(), log.format("FAIL"))


def test_first_tries_are_no_failures():
    assert not decide(trials(), "Result,Attempts" + " / PASS,1" * 8).warnings


@pytest.mark.parametrize(
    ("heading", "meters", "warns"),
    [
        ("Operating hours", (504, 504, 504), True),
        ("Hours", (504, 502, 505), True),
        ("Hours", (504, 310, 505), False),
        ("Hours to failure", (504, 504, 504), False),
    ],
)
def test_units_with_no_status_that_all_stand_at_one_meter(heading, meters, warns):
    log = "S/N,{} / A,{} / B,{} / C,{}".format(heading, *meters)
    assert ("about the same meter" in doubts(timed(), log)) == warns
