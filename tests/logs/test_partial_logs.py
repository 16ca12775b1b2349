"""A file that says it is only part of a log warns, and one that is whole does not."""

import pytest

import reltest_dsl
from tests.verdict.logs import doubts, outcome, timed, warnings, workbook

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
        "Total rows: 12",
        "12 records",
        "Only passing units shown",
        "Failed units are listed separately",
        "Continued from previous page",
        "Report 12 page 1 of 3",
        "Procedure TP-12,Page 1 of 3",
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
        "Total rows: 2",
        "Header rows: 3",
        "50 records per page",
        "Drawing 4411 sheet 1 of 2",
        "Procedure TP-12 page 3 of 14",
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
    assert "the sheet `Feb` lists 1 failure, such as `C | 10 | Fail`" in doubts(HOURS, failing)
    assert not doubts(HOURS, failing, sheet="Jan")
    assert not doubts(HOURS, workbook(Jan=first, Feb=[ROWS[0], ["C", 10, "OK"]]))


@pytest.mark.parametrize("gap", [" / ", " /  / "])
@pytest.mark.parametrize(
    ("footer", "said"),
    [
        ("2 records", ""),
        ("2 rows selected.", ""),
        ("(2 rows affected)", ""),
        ("(2 row(s) affected),,", ""),
        ("3 records", PART),
        ("1 record", "but 2 were read"),
        ("2 of 12 records", PART),
        ("Export truncated", PART),
        ("Continued on next page", PART),
    ],
)
def test_a_footer_is_skipped_and_checked(gap, footer, said):
    found = doubts(HOURS, f"{LOG}{gap}{footer}")
    assert said in found and bool(said) == bool(found)


@pytest.mark.parametrize(
    "paged",
    [
        "Page 1 of {n} / {head} / A,9000,OK /  / Page 2 of {n} / {head} / B,5000,OK",
        "{head} / A,9000,OK / Page 1 of {n} / {head} / B,5000,OK / Page 2 of {n}",
        "{head},Page / A,9000,OK,1 of {n} / B,5000,OK,2 of {n}",
    ],
)
def test_a_paged_export(paged):
    whole, part = (paged.format(n=n, head="Unit,Hours,Status") for n in (2, 3))
    assert outcome(HOURS, whole) == ("continue", 0, 14000)
    assert not doubts(HOURS, whole) and PART in doubts(HOURS, part)


def test_a_page_on_another_sheet_counts_unless_it_has_entries():
    first, second = [["Page 1 of 2"], *ROWS], ["Page 2 of 2"]
    assert not doubts(HOURS, workbook(Log=first, End=[second, ["Approved by", "J Smith"]]))
    assert PART in doubts(HOURS, workbook(Log=first, End=[second, ["C", 10, "OK"]]))


@pytest.mark.parametrize(
    ("title", "warned"),
    [
        ("Failures: 3", []),
        ("# B failed at 300 h", []),
        ("Total rows: 5", []),
        ("L1 failures: 1; L2 failures: 2", []),
        ("Failures: 4", ["L1", "L2"]),
        ("Lot L1 failures: 3", ["L1"]),
        ("Lot L1: 2 failures", ["L1"]),
    ],
)
def test_text_is_of_the_whole_file_unless_it_names_a_lot(title, warned):
    rows = ["L1,A,600,Fail", "L1,A,900,OK", "L2,B,300,Fail", "L2,C,400,Fail", "L2,B,900,OK"]
    log = "\n".join([title, "Lot,Unit,Hours,Status", *rows]).encode()
    verdicts = reltest_dsl.decide_all(HOURS, log, by="lot")
    assert [at.lot for at in verdicts if "suspect-log" in warnings(at)] == warned


@pytest.mark.parametrize(
    "log",
    [
        f"{LOG} /  / Rows,2",
        f"{LOG} /  / Count,2",
        f"{LOG} / Records,2,",
        f"{LOG} /  / Printed 2027-04-14,,Page 1 of 1",
        "Life test,,Page 1 of 2 / {0} / {1} /  / Life test,,Page 2 of 2 / {0} / {2}",
        "Life test / {0} / {1} / Page 1 of 2 /  / Life test / {0} / {2} / Page 2 of 2",
        "Life test / {0} / {1} /  / Life test (continued) / {0} / {2}",
        "unit|hours|status / ----+-----+------ / A|9000|OK / B|9000|OK / (2 rows)",
    ],
)
def test_what_an_export_writes_round_its_rows(log):
    log = log.format(*LOG.split(" / "))
    assert outcome(HOURS, log) == outcome(HOURS, LOG) and not doubts(HOURS, log)


def test_a_count_of_rows_in_two_cells_is_checked():
    assert PART in doubts(HOURS, f"{LOG} /  / Rows,3")


def test_an_entry_that_cites_a_page_is_still_an_entry():
    log = "Unit,Hours,Notes / Pump A,900, /  / Pump B,400,Page 1 of 1"
    assert outcome(HOURS, log) == ("continue", 2, 1300)
