"""A file that says it is only part of a log warns, and one that is whole does not."""

import pytest

from tests.verdict.logs import doubts, timed, workbook

HOURS = timed()
LOG = "Unit,Hours,Status / A,9000,OK / B,9000,OK"
ROWS = [row.split(",") for row in LOG.split(" / ")]
PART = "only part of the log"


@pytest.mark.parametrize(
    "text",
    [
        "Page 1 of 3",
        "Page 3 of 3",
        "Printed 2025-03-01 - page 1/3",
        "Seite 1 von 2",
        "Página 2 de 4",
        "第1页 共3页",
        "Part 1 of 2",
        "Filter: Status = OK",
        "Filter:,Status is not Fail",
        "Applied filters: Lot is 7",
        "Filtered by status",
        "Top 100 rows",
        "Only the first 500 records are shown",
        "showing 50 of 200",
        "Showing 1 to 2 of 1 200 entries",
        "Rows 1-2 of 57",
        "2 of 57 records",
        "Row limit: 2",
        "Output truncated",
    ],
)
def test_a_title_says_so(text):
    assert PART in doubts(HOURS, f"{text} / {LOG}")


@pytest.mark.parametrize(
    "text",
    [
        "Page 1 of 1",
        "Filter: none",
        "Filter: Status = (All)",
        "Filters:",
        "Filter: 10 µm",
        "Oil filter: new",
        "Filter endurance test",
        "Not filtered by status",
        "Truncated sequential test",
        "Showing 2 of 2",
        "Showing 1 to 200 of 200 entries",
        "Results: 9 of 10 passed",
        "Day 5 of 30",
        "Part 12/345",
        "Sheet 3/2025",
        "Row limit: 10000",
        "The first 2 rows are titles",
    ],
)
def test_a_title_says_nothing_of_the_sort(text):
    assert not doubts(HOURS, f"{text} / {LOG}")


def test_it_may_stand_anywhere_round_the_table():
    assert "row 5 says `Page 1 of 3`" in doubts(HOURS, f"{LOG} /  / Page 1 of 3")
    assert "the header says" in doubts(HOURS, LOG.replace("Status", "Status,Page 1 of 3"))
    assert PART in doubts(HOURS, workbook(**{"Page 1 of 3": ROWS}))
    assert PART in doubts(HOURS, LOG.replace("Status", "Status,Filter:,Lot is A"))
    assert not doubts(HOURS, LOG.replace("Status", "Status,Filter,Notes"))


def test_every_page_is_the_whole():
    paged = "# Page 1 of {0} / Unit,Hours,Status / A,9000,OK / # Page 2 of {0} / B,9000,OK"
    assert not doubts(HOURS, paged.format(2))
    assert PART in doubts(HOURS, paged.format(3))


def test_failures_are_tallied_in_the_headers_row():
    assert "the header says" in doubts(HOURS, LOG.replace("Status", "Status,Failures: 2"))
    assert not doubts(HOURS, LOG.replace("Status", "Status,Failures: 0"))


def test_a_second_log_with_other_headings_holds_failures():
    first = [["unit", "meter", "event"], ["A", 9000, "reading"], ["B", 9000, "reading"]]
    failing = workbook(Jan=first, Feb=[ROWS[0], ["C", 10, "Fail"]])
    assert "the sheet `Feb` says `C | 10 | Fail`" in doubts(HOURS, failing)
    assert not doubts(HOURS, failing, sheet="Jan")
    assert not doubts(HOURS, workbook(Jan=first, Feb=[ROWS[0], ["C", 10, "OK"]]))
