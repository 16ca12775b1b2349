"""Time that a log shows was not run on test is never counted in silence."""

import pytest

import reltest_dsl
from tests.support import spec
from tests.verdict.logs import messages, outcome, refusal, timed, workbook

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
        ("Hours in chamber", "Downtime (h)", "400"),
        ("Calendar hours", "Duty cycle", "8 h on/16 h off"),
        ("Hours", "Duty", "8 h/day"),
        ("Calendar hours", "Availability (%)", "80"),
        ("Hours", "On time %", "50"),
        ("Hours", "Uptime (%)", "80"),
        ("Hours", "Downtime (%)", "20"),
        ("Days on test", "Hours per day", "8"),
        ("Calendar hours", "h/day", "16"),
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
        ("Hours", "Duty", "24 h/day"),
        ("Hours", "Duty cycle", "24 h on/0 h off"),
        ("Hours", "Uptime (%)", "100"),
        ("Hours", "Operating load (%)", "80"),
        ("Days on test", "Hours per day", "24"),
        ("Hours", "Hours per day", "8"),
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


@pytest.mark.parametrize(
    ("title", "warns"),
    [
        ("Duty cycle: 50 %", True),
        ("Duty cycle,0.5", True),
        ("Rig 4; duty cycle 8 h on/16 h off", True),
        ("Power cycling: 8 h on/16 h off", True),
        ("Profile: 45 min ON and 15 min OFF", True),
        ("45 min on/15 min off; hours are on-time only", False),
        ("PWM drive at 20 kHz; duty cycle 50 %", False),
        ("Heater: 45 min on/15 min off", False),
        ("Duty cycle: 100 %", False),
        ("Duty cycle 3", False),
        ("PWM duty: 50 %", False),
        ("Required availability: 95 %", False),
    ],
)
def test_a_title_gives_a_duty_cycle(title, warns):
    log = f"{title} / Unit,Calendar hours,Status / A,9000,OK / B,9000,OK"
    assert ("really ran" in messages(log)) == warns
    assert not messages(log.replace("Calendar", "Operating"))


def test_a_percentage_is_no_meter():
    log = "Unit,Hours,Status,Uptime (%) / A,9000,OK,80"
    assert outcome(HOURS, log) == ("continue", 0, 9000) and LESS in messages(log)


@pytest.mark.parametrize("meter", ["Hours", "Run hours", "Calendar hours"])
def test_no_downtime_is_no_doubt(meter):
    assert not messages(f"Unit,{meter},Status,Downtime (h) / A,600,Fail,0 / A,900,OK,0")


@pytest.mark.parametrize("meter", ["Hours run", "Test hours", "Hours on test"])
def test_a_meter_may_be_net_of_its_opening(meter):
    log = f"Unit,Start hours,{meter},Status / A,500,8000,OK / B,500,8000,OK"
    assert outcome(HOURS, log) == ("continue", 0, 15000)
    assert "would be ACCEPT, with no failure in 15 500 h" in messages(log).replace("\u202f", " ")
    assert not messages(log, columns={"opening": "Start hours"})
    assert not messages(log, ignore=["Start hours"])
    assert not messages(log.replace(",500,", ",0,"))
    assert not reltest_dsl.inspect(log.replace(" / ", "\n").encode()).log_block
    assert "holds only what was run on test" in refusal(HOURS, log.replace(",500,", ",9000,"))


@pytest.mark.parametrize("pair", ["Start hours,End hours", "Test start hours,Test end hours"])
def test_two_readings_of_one_meter(pair):
    assert not messages(f"Unit,{pair},Status / A,500,8000,OK / B,500,8000,OK")


def test_hours_in_and_out_are_offered_as_a_pair():
    asked = refusal(HOURS, "Unit,Hours in,Hours out,Status / A,200,1500,OK")
    assert all(word in asked for word in ("opening", "meter", "at the start"))


@pytest.mark.parametrize(
    ("rows", "warns"),
    [
        ("02-01,A,stop,300", True),
        ("02-01,A,reading,300 / 03-01,A,stop,", True),
        ("02-01,A,stop,300 / 02-02,A,start, / 03-01,A,stop,", True),
        ("02-01,A,stop,0", False),
        ("02-01,A,failure,300", False),
        ("02-01,A,stop,48 / 03-01,A,stop,", False),
        ("02-01,A,failure,48 / 02-03,A,start, / 03-01,A,stop,", False),
        ("02-01,A,stop, / 02-03,A,start,48 / 03-01,A,stop,", False),
    ],
)
def test_a_downtime_that_takes_nothing_away(rows, warns):
    log = f"Date,Unit,Event,Downtime (h) / 01-01,A,start, / {rows}".replace(" / ", " / 2026-")
    assert ("was not taken" in messages(log)) == warns


@pytest.mark.parametrize(
    ("text", "meter", "warns"),
    [
        ("Downtime: 120 h", "Calendar hours", True),
        ("Downtime (h): 120", "Hours in chamber", True),
        ("off test for 300 h (fixture repair)", "Calendar hours", True),
        ("Rig down for 2 days", "Elapsed hours", True),
        ("Hours include 120 h of rig downtime", "Test hours", True),
        ("Paused for 900 h; clock kept running", "Hours", True),
        ("Allowed downtime: 24 h max", "Hours in chamber", False),
        ("Downtime: 120 h without power or for a chamber reset", "Calendar hours", True),
        ("Hours less 120 h of downtime", "Calendar hours", False),
        ("Downtime: 0 h", "Calendar hours", False),
        ("Downtime in minutes", "Calendar hours", False),
        ("Paused at 300 h", "Calendar hours", False),
        ("Hours exclude 120 h of downtime", "Calendar hours", False),
        ("120 h of downtime not included", "Hours", False),
        ("Downtime: 120 h", "Hours", False),
        ("Downtime: 120 h", "Operating hours", False),
    ],
)
def test_a_text_tells_of_a_standstill(text, meter, warns):
    table = f"Unit,{meter},Status,Remarks / A,9000,OK, / B,9000,OK,"
    for log in (f"{text} / {table}", f"{table} /  / Note: {text}", f"{table}{text}"):
        assert ("really ran" in messages(log)) == warns, log


def test_a_sheet_of_downtimes():
    down = [["Reason", "Lost (h)"], ["Power cut", 120]]
    for meter, warns in (("Calendar hours", True), ("Operating hours", False)):
        book = workbook(Log=[["Unit", meter, "Status"], ["A", 9000, "OK"]], Downtime=down)
        assert ("the sheet `Downtime`" in messages(book, sheet="Log")) == warns


@pytest.mark.parametrize(
    ("title", "warns"),
    [
        ("Hour meters read 400 h at start of test", True),
        ("Initial meter reading: 400", True),
        ("Hours at start: 400", True),
        ("Meters started at 400 h", True),
        ("Meter showed 900 h when installed", True),
        ("Meters read 400 h at start and were reset to zero", False),
        ("Meters started at 0 h", False),
        ("Readings start at 08:00", False),
        ("Start date: 2026-01-05", False),
    ],
)
def test_a_title_gives_an_opening(title, warns):
    log = f"{title} / Unit,Hour meter,Status / A,9000,OK / B,9000,OK"
    assert ("was counted from 0" in messages(log)) == warns
    remarked = f"Unit,Hour meter,Status,Remarks / A,9000,OK,{title} / B,9000,OK,"
    assert ("was counted from 0" in messages(remarked)) == warns
    assert not messages(f"{title} / Unit,Hour meter,opening,Status / A,9000,400,OK")
