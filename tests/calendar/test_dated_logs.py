"""Dated logs and logs of outages, on a calendar with closed days and arrivals."""

import pytest

from tests.calendar.specs import SHUT, START, WEEKDAYS, arrivals, timed
from tests.verdict.logs import decide, outcome, refusal, warnings

PLAN = "truncated_censored: accept_at = 3600 h; reject_at = 7"
WORKING = timed("units = 2; repair_downtime = 30 h", f"{START}; {WEEKDAYS}; {SHUT}", PLAN)
STARTS = "time,unit,event / 2027-03-01,A,start / 2027-03-01,B,start"


@pytest.mark.parametrize(("clock", "hours"), [("calendar", 2 * 20 * 24), ("running", 2 * 30 * 24)])
def test_only_the_calendar_clock_leaves_out_closed_days(clock, hours):
    assert outcome(WORKING, STARTS, as_of="2027-03-31", clock=clock) == ("continue", 0, hours)


def test_usage_applies_to_the_open_days():
    source = timed("units = 2; usage = 8 h/day", f"{START}; {WEEKDAYS}", PLAN)
    assert outcome(source, STARTS, as_of="2027-03-15", clock="calendar")[2] == 2 * 10 * 8


def test_the_clock_is_asked_for_only_if_units_ran_on_a_closed_day():
    assert "closed days; give" in refusal(WORKING, STARTS, as_of="2027-03-08")
    stopped = f"{STARTS} / 2027-03-06,A,stop / 2027-03-06,B,stop / 2027-03-08,A,start"
    assert outcome(WORKING, stopped, as_of="2027-03-09") == ("continue", 0, 2 * 120 + 24)


def test_closed_days_are_those_of_the_logs_own_zone():
    log = "time,unit,event / 2027-03-05T12:00+09:00,A,start / 2027-03-06T08:00+09:00,A,stop"
    assert outcome(WORKING, log, clock="calendar")[2] == 12


def test_an_acceptance_between_two_rows_falls_on_an_open_day():
    source = timed("units = 2", f"{START}; deadline = 2027-06-10; {WEEKDAYS}", PLAN)
    verdict = decide(source, STARTS, as_of="2027-07-01", clock="calendar")
    assert (verdict.decision, verdict.time) == ("accept", "2027-06-12 00:00")  # 15 weeks
    assert "past-deadline" in warnings(verdict)
    in_time = decide(source.replace("06-10", "06-11"), STARTS, as_of="2027-07-01", clock="calendar")
    assert "past-deadline" not in warnings(in_time)


def test_outages_count_from_the_start_and_repairs_wait_for_open_days():
    log = "time,unit / 2027-03-05 12:00,A"
    assert outcome(WORKING, log, as_of="2027-03-08 06:00") == ("continue", 1, 2 * 126 - 18)
    assert outcome(WORKING, log, as_of="2027-03-10") == ("continue", 1, 2 * 168 - 30)
    assert outcome(WORKING, log, since="2027-03-03", as_of="2027-03-10")[2] == 2 * 120 - 30
    assert outcome(WORKING, log, as_of="2027-03-10", clock="running")[2] == 2 * 216 - 30
    message = refusal(WORKING, log)
    assert "say until when" in message and "DATE" in message and "12-31" not in message
    assert "after the start, 2027-03-01" in refusal(WORKING, log, as_of="2027-02-01")


def test_in_a_log_of_outages_units_run_from_their_arrival():
    source = timed("", f"{START}; {WEEKDAYS}; {arrivals(d0=2, d9=3, d40=1)}", PLAN)
    log = "time,unit,restored / 2027-03-02,A,2027-03-03"
    assert outcome(source, log, as_of="2027-03-15")[2] == 24 * (2 * 10 + 3 * 3 - 1)
    three = " / ".join(["time,unit,restored", *(f"2027-03-02,{at},2027-03-03" for at in "ABC")])
    assert "more than the 2 units" in refusal(source, three, as_of="2027-03-15")


def test_a_minimum_is_measured_in_open_time():
    source = timed("units = 2; min_per_unit = 1000 h", f"{START}; {WEEKDAYS}", PLAN)
    log = "time,unit,event / 2027-03-01,A,start / 2027-08-02,B,start"
    verdict = decide(source, log, as_of="2027-12-01", clock="calendar")
    assert (verdict.decision, verdict.time) == ("accept", "2027-09-28 16:00")  # 41.7 open days


def test_undated_meters_of_units_that_came_apart_are_refused_where_the_order_matters():
    source = timed("", f"{START}; {arrivals(d0=1, d60=1)}", "accept_at = 3000 h; reject_at = 1")
    log = "unit,meter,event / A,2800,reading / B,1300,failure"
    assert "cannot have run in step" in refusal(source, log)
    assert outcome(source, "unit,meter,event / A,1600,reading / B,100,failure")[0] == "reject"
