"""A column of totals is not passed over in silence, in whatever order the rows stand."""

from itertools import permutations

import pytest

from tests.verdict.logs import decide, messages, outcome, refusal, timed

HOURS = timed()


@pytest.mark.parametrize("earlier", ["Previous hours", "Prior hours", "Hours before test"])
@pytest.mark.parametrize(
    "rows", [*permutations(["A,5980,6178,OK", "B,6020,6221,OK", "C,6020,6221,OK"])]
)
def test_earlier_hours_are_never_taken_for_the_meter(earlier, rows):
    log = " / ".join([f"S/N,{earlier},Total hours,Status", *rows])
    assert earlier in refusal(HOURS, log) and "Total hours" in refusal(HOURS, log)
    columns = {"opening": earlier, "meter": "Total hours"}
    assert outcome(HOURS, log, columns=columns) == ("continue", 0, 600)


@pytest.mark.parametrize("total", [1008, 336])
def test_a_total_beside_each_periods_hours(total):
    log = f"S/N,Hours this week,Total hours,Status / A,168,{total},OK / B,168,{total},OK"
    assert "`Total hours`, which was not read, gives other figures" in messages(log)
    assert not messages(log, ignore=["Total hours"])
    assert outcome(HOURS, log, columns={"meter": "Total hours"}) == ("continue", 0, 2 * total)


@pytest.mark.parametrize(
    "rows",
    [
        "A,400,800,Fail / A,900,1800,OK / B,900,1800,OK",
        "A,900,900,OK / B,900,1800,OK",
        "A,900,900,OK / B,900,900,OK",
    ],
)
def test_a_total_that_bears_the_meters_out(rows):
    assert not messages(f"S/N,Hours,Total hours,Status / {rows}")


@pytest.mark.parametrize(("other", "cell"), [("Operator", "AB"), ("Downtime (h)", "120")])
def test_a_total_is_offered_in_both_roles(other, cell):
    log = f"S/N,Total hours,{other},Status / A,900,{cell},OK / B,900,{cell},OK"
    asked = refusal(HOURS, log)
    assert "total of all units" in asked and "each unit's own" in asked


@pytest.mark.parametrize("periods", [3, 4, 5])
def test_as_many_periods_as_units_make_no_total_of_all(periods):
    rows = (f"{unit},100,OK,{100 * (at + 1)}" for at in range(periods) for unit in "ABCD")
    assert "gives other figures" in messages(" / ".join(["S/N,Hours,Status,Total hours", *rows]))


def test_a_total_of_each_rows_units():
    assert not messages("Lot,Hours,Qty,Failures,Total hours / L1,500,8,0,4000 / L2,500,8,0,4000")


def test_a_total_of_the_time_in_use():
    source = timed(acceleration="factor = 10")
    log = "Unit,Hours,Status,Total hours / A,100,Fail,2000 / A,400,OK,8000 / B,400,OK,8000"
    assert not decide(source, log).warnings
    assert decide(source, log.replace("8000", "6000")).warnings
