"""The log is found among a workbook's sheets, and failures on the others are not missed."""

import io

import openpyxl
import pytest

import reltest_dsl
from tests.verdict.logs import doubts, outcome, timed, workbook

HOURS = timed()
HEADER = ["Unit", "Hours", "Status"]
LOG = [HEADER, ["A", 600, "Fail"], ["A", 1500, "OK"], ["B", 1500, "OK"]]
MORE = [["A", 700, "Fail"], ["B", 800, "Fail"]]
CHECKS = ["S/N", "Date", "Result"]


def with_hidden(rows):
    book, saved = openpyxl.load_workbook(io.BytesIO(workbook(Log=LOG, Old=rows))), io.BytesIO()
    book["Old"].sheet_state = "hidden"
    book.save(saved)
    return saved.getvalue()


def test_a_hidden_sheet_holds_other_failures():
    assert "`Old` lists 2 failures" in doubts(HOURS, with_hidden([HEADER, *MORE]))
    assert "`Old` lists 1 failure" in doubts(HOURS, with_hidden([HEADER, MORE[0]]))
    assert not doubts(HOURS, with_hidden(LOG))
    assert not doubts(HOURS, with_hidden([HEADER, *MORE]), sheet="Log")


@pytest.mark.parametrize(
    ("title", "rows"),
    [
        ("Next", MORE),
        ("Next", [*(["B", 1500 + at, "OK"] for at in range(60)), *MORE]),
        ("FRACAS", [["No", "Cause"], ["FR-1", "leak"], ["FR-2", "leak"]]),
        ("Failures", [["No", "Cause"], ["FR-1", "leak"], ["FR-2", "leak"]]),
        *(
            (title, [["S/N", "Description"], ["A", "Seal leak"], ["B", "Noise"]])
            for title in ("Defects", "NCRs", "Repair log", "Incidents")
        ),
        ("Events", [["S/N", "Description"], ["A", "Pump failed"], ["B", "Bearing seized"]]),
        ("Sheet2", [["S/N", "Symptom"], ["A", "leak"], ["B", "leak"]]),
        ("Sheet2", [CHECKS, ["A", "2026-02-01", "Fail"], ["B", "2026-02-05", "Fail"]]),
    ],
)
def test_another_sheet_lists_more(title, rows):
    assert f"`{title}` lists 2 failures" in doubts(HOURS, workbook(Log=LOG, **{title: rows}))


@pytest.mark.parametrize(
    ("title", "rows"),
    [
        ("Calibration", [["Instrument", "Date", "Result"], ["DMM", "2026-01-05", "Fail"]]),
        ("Incoming", [CHECKS, ["A", "2026-01-05", "Pass"], ["Z", "2026-01-05", "Fail"]]),
        ("Chamber", [["Hours", "Temp", "Status"], [0, 25, "OK"], [100, 85, "OK"]]),
        ("Tools", [["Tool", "Range", "Check"], ["DMM", 10, "Fail"]]),
        ("FRACAS", [["S/N", "Symptom"], ["A", "leak"]]),
        ("Events", [["S/N", "Description"], ["A", "Oil changed"], ["B", "Chamber fan failed"]]),
        ("Incidents", [["S/N", "Description"], ["A", "Seal leak"], ["B", "No failure found"]]),
        ("Repairs", [["S/N", "Description"], ["A", "Leak found"], ["A", "Seal replaced"]]),
        ("Repairs", [["S/N", "Description"], ["X", "Seal leak"], ["Y", "Noise"]]),
        ("Units", [["S/N", "Symptom"], ["A", "leak"], ["B", "none"]]),
    ],
)
def test_a_sheet_beside_the_log(title, rows):
    book = workbook(Log=LOG, **{title: rows})
    assert outcome(HOURS, book) == ("continue", 1, 3000) and not doubts(HOURS, book)


def test_a_refusal_names_the_sheet_that_was_passed_over():
    found = reltest_dsl.inspect(workbook(Log=LOG, Checks=[CHECKS, ["A", "2026-01-05", "Maybe"]]))
    assert "If the log is on the sheet `Log`" in found.error
