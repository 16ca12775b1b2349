"""Time that a log shows was not run on test is never counted in silence."""

import pytest

import reltest_dsl
from tests.support import spec
from tests.verdict.logs import decide, outcome, refusal, timed

HOURS, ONE = timed(), timed(constraints="units = 1")
PERIOD = {"since": "2025-01-01", "as_of": "2025-01-11"}
CYCLES = spec(
    "acceptable = 2e-4 /cycle; unacceptable = 6e-4 /cycle",
    plan="truncated_censored: accept_at = 15500 cycles; reject_at = 6",
)
SURVIVAL = spec(
    "life = 100 h; shape = 1.5; demonstrate = 50 %",
    "confidence = 50 %",
    "survival",
    constraints="trial_length = 100 h; units = 2",
    plan="truncated_censored: reject_at = 1",
)
LESS, ELSEWHERE = "units ran for less", "rows begin elsewhere"


def messages(log, source=HOURS, **flags):
    return " ".join(each.message for each in decide(source, log, **flags).warnings)


def beside(meter, other, cell, source=HOURS, **flags):
    log = f"Unit,{meter},{other},Status / A,9000,{cell},OK / B,9000,{cell},OK"
    return messages(log, source, columns={"meter": meter}, **flags)


@pytest.mark.parametrize(
    ("meter", "other", "cell"),
    [
        ("Calendar hours", "Operating hours", "4000"),
        ("Calendar hours", "Hours", "4000"),
        ("Calendar hours", "Downtime (h)", "50"),
        ("Elapsed", "Power-on hours", "4000"),
        ("Elapsed", "On time", "4000:30"),
        ("Kalenderstunden", "Betriebsstunden", "4000"),
        ("Elapsed", "Duty cycle", "50"),
        ("Hours", "Duty cycle (%)", "50"),
        ("Hours", "Utilisation", "0.4"),
        ("meter", "Duty", "25 %"),
    ],
)
def test_a_column_shows_less_running(meter, other, cell):
    assert LESS in beside(meter, other, cell)
    assert not beside(meter, other, cell, ignore=[other])


@pytest.mark.parametrize(
    ("meter", "other", "cell"),
    [
        ("Operating hours", "Calendar hours", "12000"),
        ("Operating hours", "Duty cycle (%)", "50"),
        ("Calendar hours", "Operating hours", "9000"),
        ("Calendar hours", "Downtime (h)", "0"),
        ("Calendar hours", "Operating temperature", "85"),
        ("Elapsed (h)", "Elapsed (years)", "1"),
        ("Elapsed", "Soak (min)", "30"),
        ("Hours", "Downtime (h)", "50"),
        ("Hours", "Duty cycle (%)", "100"),
        ("Hours", "Duty cycle", "1"),
        ("Hours", "PWM duty (%)", "50"),
        ("Hours", "Duty officer", "17"),
    ],
)
def test_a_column_shows_nothing_of_the_sort(meter, other, cell):
    assert LESS not in beside(meter, other, cell)


def test_a_duty_cycle_bears_on_time_alone():
    assert not beside("Cycles", "Duty (%)", "50", CYCLES)
    dated = "time,unit,event,Duty (%) / 2025-01-01,A,start,50 / 2025-02-01,A,stop,50"
    assert "between the dates" in messages(dated)


def test_a_duty_cycle_is_no_count_of_cycles():
    assert "really ran" in refusal(CYCLES, "Unit,Duty cycle,Status / A,80,OK")
    assert outcome(CYCLES, "Unit,Duty cycles,Status / A,80,OK") == ("continue", 0, 80)


def in_and_out(rows, source=HOURS):
    log = f"Unit,Hours in,Hours out,Status / {rows}"
    return messages(log, source, columns={"meter": "Hours out"})


def test_hours_in_are_no_last_good_reading():
    assert not in_and_out("A,0,9000,Fail / B,0,9000,OK")
    assert not in_and_out("A,0,5000,OK / A,5000,9000,Fail / B,0,9000,OK")
    assert "as `opening`" in in_and_out("A,4000,9000,Fail / B,4000,9000,OK")


def test_hours_in_that_cannot_be_openings():
    assert ELSEWHERE in in_and_out("A,0,5000,OK / A,8100,9000,OK / B,0,9000,OK")
    assert ELSEWHERE in in_and_out("A,5000,5010,OK / B,7000,7010,OK", SURVIVAL)


def test_units_that_are_trials_may_open_above_0():
    log = "Unit,Hours,Status / A,{},OK / B,{},OK / A,{},OK / B,{},OK"
    assert "opening meters" in messages(log.format(5000, 7000, 5010, 7010), SURVIVAL)
    assert not messages(log.format(50, 50, 100, 100), SURVIVAL)


@pytest.mark.parametrize("offset", ["", "+09:00", "-05:00"])
def test_a_time_restored_is_on_the_clock_of_its_row(offset):
    log = f"Asset,Down,Restored / A,2025-01-05 08:00{offset},07:00"
    assert outcome(ONE, log, **PERIOD) == ("continue", 1, 240 - 23)


def test_each_row_has_its_own_offset():
    rows = "A,2025-01-03 08:00+02:00,09:00 / A,2025-01-05 08:00+01:00,08:30"
    assert outcome(ONE, f"Asset,Down,Restored / {rows}", **PERIOD)[2] == 240 - 1.5


def test_the_unit_of_a_downtime_is_a_gap():
    assert "Downtime (UNIT)" in refusal(ONE, "Asset,Down,Downtime / A,2025-01-05,7", **PERIOD)


@pytest.mark.parametrize(
    "log",
    [b"Unit,Hours,Status,Duty (%)\nA,9,OK,50\n", b"Unit,Hours,Status\nA,1,Weg\nB,2,Da\nC,3,Zu\n"],
)
def test_no_block_sets_a_doubtful_column_aside(log):
    found = reltest_dsl.inspect(log)
    assert found.warnings and not found.log_block
