"""What stands beside a meter log's rows: it warns if it may hide a failure, and only then."""

import io

import openpyxl
import pytest
from openpyxl.comments import Comment

from tests.verdict.logs import decide, doubts, messages, outcome, refusal, timed, warnings, workbook

HOURS = timed()
ONE_FAILED = ("A,600,Fail", "A,1400,OK", "B,1400,OK", "C,1400,OK")
PLAIN = " / ".join(["Unit,Hours,Status", *ONE_FAILED])
SHEET = [row.split(",") for row in PLAIN.split(" / ")]


def beside(heading, *cells):
    rows = (f'{row},"{cell}"' for row, cell in zip(ONE_FAILED, cells, strict=True))
    return " / ".join([f"Unit,Hours,Status,{heading}", *rows])


def remarks(text):
    """On a unit that has not failed, in a log with a failure and in one without."""
    log = beside("Remark", "", "", text, "")
    return log, log.replace("600,Fail", "600,OK")


def is_clean(log, **flags):
    verdict = decide(HOURS, log, **flags)
    return (verdict.failures, verdict.exposure, warnings(verdict)) == (1, 4200, [])


def commented(cell, text):
    book, saved = openpyxl.load_workbook(io.BytesIO(workbook(Log=SHEET))), io.BytesIO()
    book["Log"][cell].comment = Comment(text, "JS")
    book.save(saved)
    return saved.getvalue()


@pytest.mark.parametrize(
    "name", ["N° de série", "N° série", "Nº de serie", "n°série", "N° échantillon"]
)
def test_a_numero_sign_is_no_degree(name):
    log = f"{name};Heures;État / P1;1000;OK / P1;2000;OK / P1;2500;OK"
    assert outcome(HOURS, log) == ("continue", 0, 2500)


@pytest.mark.parametrize("name", ["Part no", "Module", "Ref", "Component ID", "Module S/N"])
def test_paperwork_that_may_name_the_unit(name):
    assert "as `unit`" in messages(f"{name},Hours,Status / P1,1000,OK / P1,2000,OK")
    assert not messages(f"{name},Hours,Status / P1,1000,Fail / P1,2000,Fail / P2,2500,OK")


def test_people_name_no_unit():
    assert not messages("Technician ID,Hours,Status / 17,1000,OK / 17,2000,OK")


@pytest.mark.parametrize("heading", ["Status", "Zustand", "Ergebnis"])
@pytest.mark.parametrize(
    ("bad", "good"),
    [("n.i.O.", "i.O."), ("NIO", "iO"), ("NOK", "OK"), ("HS", "bon"), ("Ausfall", "i. O.")],
)
def test_the_words_of_a_check_as_a_status(heading, bad, good):
    log = PLAIN.replace("Status", heading).replace("OK", good)
    assert is_clean(log.replace("Fail", bad))
    assert outcome(HOURS, log.replace("Fail", good)) == ("continue", 0, 4200)


def test_unknown_codes_are_never_given_a_meaning():
    log = PLAIN.replace("Fail", "rot")
    assert '{"rot": "MEANING", "grün": "MEANING"}' in messages(log.replace("OK", "grün"))
    assert '{"rot": "MEANING", "OK": "reading"}' in refusal(HOURS, log)
    assert '{"rot": "MEANING"}' in refusal(HOURS, log.replace("Status", "event"))
    assert "did you mean" not in refusal(HOURS, log, codes={"rot": "MEANING"})


def test_an_unread_status_warns_though_the_verdict_stands():
    log = "Unit,Hours,Status / A,9000,grün / B,9000,grün"
    assert "`Status` was not read, so every row is a failure" in messages(log)


@pytest.mark.parametrize(
    "text",
    [
        *("pump failed at 900 h", "failure at 900 h", "failed; repaired", "bearing seized"),
        *("Ausfall bei 900 h", "panne à 900 h", "failed in chamber at 900 h", "Lagerschaden"),
        *("A bearing failed", "no warning before it failed", "power supply failed"),
        *("sent for failure analysis", "chamber opened and seal found broken", "B failed like A"),
        *("failed like A", "not running since 900 h"),
    ],
)
def test_a_remark_on_a_failure_that_has_no_row(text):
    assert all("speaks of a failure" in doubts(HOURS, log) for log in remarks(text))


@pytest.mark.parametrize(
    "text",
    [
        *("passed failure analysis", "thermocouple broken and replaced", "panne de courant 2 h"),
        *("Ausfall der Klimakammer", "same lot as failed unit A", "Stromausfall", "did not fail"),
        *("chamber fan failed", "failure of the test rig", "failures: none", "Testabbruch"),
    ],
)
def test_a_remark_on_no_failure_of_the_product(text):
    assert not any(doubts(HOURS, log) for log in remarks(text))


@pytest.mark.parametrize(
    "log",
    [
        *(beside("Note", "", text, "", "") for text in ("failed again", "failed at 900 h")),
        *(f"{PLAIN} / {text}" for text in ("# B failed at 600 h", "# seal failed at 900 h")),
        f"{PLAIN} /  / Note: B failed at 300 h",
        "exposure,event / 500,failure / #11000,failure / 16000,reading",
        "exposure / 500 / #11000",
        commented("B4", "seal failed"),
        workbook(Log=SHEET, Summary=[["Total hours", 4200], ["Failures", 2]]),
        workbook(Log=SHEET, Summary=[["Failures: 2"]]),
        workbook(Log=SHEET, Summary=[["Tested", "Failures"], [3, 2]]),
        workbook(Log=SHEET, Diary=[["Monday", "B failed at 300 h"]]),
        workbook(Log=SHEET, Failures=[["FR", "Cause"], [1, "Seal"], [2, "Shaft"]]),
        workbook(Log=SHEET, Failures=[["Unit", "Cause"], ["B", "Seal"]]),
    ],
    ids=lambda log: "workbook" if isinstance(log, bytes) else None,
)
def test_a_second_failure_that_no_row_counts(log):
    assert "give each failure a row" in doubts(HOURS, log)


@pytest.mark.parametrize(
    "log",
    [
        beside("Note", "seal failed", "failed at 600 h, repaired", "read when A failed", ""),
        beside("Note", "", "", "read at the failure", "paused after failure of A"),
        beside("Failure mode", "Seal", "not applicable", "did not fail", "still running"),
        beside("Downtime (h)", 400, "", "", ""),
        beside("Soak (min)", 30, 30, 30, 30),
        beside("Spülzeit (s)", 10, 10, 10, 10),
        beside("Inspection time (min)", 30, 30, 25, 30),
        beside("Time to failure (h)", 600, "", "", ""),
        beside("Drift (%)", 4.1, 0.2, 0.3, 0.1),
        beside("Response time (ms)", 90, 12, 13, 12),
        beside("Failure date", "2025-03-04", "", "", ""),
        f"{PLAIN} / # A failed at 600 h",
        f"{PLAIN} /  / Checked by: J. Smith / Date:,2025-03-04 /  / End of report",
        f"Operator: J. Miles / {PLAIN.replace('Hours', 'Run time')}",
        commented("B2", "seal failed"),
        workbook(Log=SHEET, Summary=[["Failures", 1], ["Failures allowed", 2]]),
        workbook(Log=SHEET, Failures=[["FR", "Unit", "Cause"], [1, "A", "Seal"]]),
        workbook(Profile=[["Step", "Time (min)", "Temp (°C)"], [1, 0, 25]], Log=SHEET),
        workbook(Log=[["Unit", "Run time", "Status"], *SHEET[1:]], M=[["Minutes of test review"]]),
    ],
    ids=lambda log: "workbook" if isinstance(log, bytes) else None,
)
def test_what_changes_nothing_is_passed_over(log):
    assert is_clean(log)


@pytest.mark.parametrize(
    "log",
    [
        beside("Powered hours", 500, 1200, 1100, 1200),
        beside("Motor on (min)", 600, 1400, 1300, 1400),
        beside("Soak (h)", 500, 1000, 1000, 1000),
        beside("Time to failure (h)", 550, "", "", ""),
        "Unit,Hours,Time to failure (h) / A,600,600 / B,1400,",
    ],
)
def test_two_times_that_could_each_be_the_meter(log):
    assert "could each be `meter`" in refusal(HOURS, log)


@pytest.mark.parametrize("end", ["D,,Fail", "D", "Total: 4200", "Phase 2: hot / D,900,OK"])
def test_a_row_after_a_gap_that_may_be_an_entry_is_no_footer(end):
    assert "row 7: " in refusal(HOURS, f"{PLAIN} /  / {end}")
