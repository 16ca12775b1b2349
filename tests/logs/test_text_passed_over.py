"""Text that is no entry may name another unit, or a failure, and must not then pass unseen."""

import io
import zipfile

import openpyxl
import pytest
from openpyxl.comments import Comment

import reltest_dsl as rt
from tests.support import spec
from tests.verdict.logs import decide, doubts, refusal, timed, warnings, workbook

TOTALS = "exposure,event / 16000,reading"
ROWS = [["exposure", "event"], [16000, "reading"]]
HOURS = timed()
THREE = timed(constraints="units = 3")


def demonstration(level):
    return spec(f"demonstrate = {level}", "confidence = 90 %", "mtbf")


def said(source, log, **flags):
    """The question, or else the doubts."""
    try:
        return doubts(source, log, **flags)
    except rt.InputError as error:
        return str(error)


def meters(heading, *cells):
    rows = zip("ABC", (*cells, "", "", ""), strict=False)
    return " / ".join([f"Unit,Hours,Status,{heading}", *(f"{a},6000,OK,{b}" for a, b in rows)])


@pytest.mark.parametrize(
    "text",
    [
        *("Units: minutes", "Endurance log (in minutes)", "Endurance log [min]", "Unit,min"),
        *("Time unit,s", "Units = sec", "TIME (S)", "Time/min", "time_unit=ms", "ms", "Minutes"),
        *("All values are seconds", "Minutes of operation", "Logged to the nearest minute"),
        *("Unit of measure: minute", "Vibration test (minutes)", "Minutes since start 2027"),
        *("Time base: 1 min", "1 count = 6 min", "Scale: 0.1 h", "Counter in 0.1 h", "Scale: 0.1"),
        *("Counter in tenths of an hour", "Readings x 0.1", "Hours/10", "Times are mm:ss"),
        *("Total: 16000 min", "Total minutes,16000", "Units: days", "Days on test", "(x1000)"),
        *("Exposure in cycles", "Values in km", "Downtime in hours; run time in minutes"),
        *("Zeit in Minuten", "Einheit: Min.", "Betriebsminuten", "Alle Angaben in Sek."),
        *("Angaben in Tagen", "Zehntelstunden", "Unité : secondes", "Durées exprimées en mn"),
        *("Tiempo (minutos)", "Unidad: seg", "Tempo em minutos", "Valori espressi in minuti"),
        *("Tijd in seconden", "Tid i minuter", "Czas w minutach", "Время в минутах"),
        *("Наработка, мин", "単位：分", "運転時間（分）", "時間は分単位", "单位:秒", "以分钟计"),
        *("時間は分で記録", "단위: 분", "Units: 3, times: min", "Time in minutes per unit"),
        *("Minutenzähler", "minute counter", "Test 7 - minutes", "Lab 2: min", "Counter ×10"),
        *("in 6-minute units", "6 min per count", "one count is six minutes", "Units: thousands"),
        *("Units: minutes,2027-01-04", "Run time is in min not hours", "Thermal soak log, minutes"),
    ],
)
def test_a_title_or_a_comment_that_names_another_unit(text):
    assert "row 1 speaks of" in said(HOURS, f"{text} / {TOTALS}")
    assert "row 3 speaks of" in said(HOURS, f'{TOTALS} / "# {text}"')


@pytest.mark.parametrize(
    "text",
    [
        *("Endurance log", "Times in hours", "Units: h", "Units: 3", "Unit: D", "Unit S"),
        *("Second run", "Day shift", "Week 12", "Weeks 1-4", "Year 2027", "Page 1 of 1"),
        *("Operator: Miles Davis", "Operator,Miles", "Operations department", "Sample(s): 3"),
        *("Rev (D)", "Pump S/N 12", "Min,Max", "Temp min 20 max 25", "Units in operation"),
        *("Read every 30 minutes", "30-minute soak", "Dwell,30,min", "Dwell time (min): 30"),
        *("Test duration: 90 days", "HTOL (1000 h)", "5 years warranty", "Speed 50 km/h"),
        *("Thermal cycles test", "Cycles: 500", "Speed in km/h", "Ramp 5 K/min", "Rig 2 x 10"),
        *("Downtime in minutes", "Run time in hours; repair time in minutes", "Last two weeks"),
        *("Time (hh:mm)", "Hours and minutes", "Meeting minutes", "Minutes of the meeting"),
        *("Dauerlauf über 30 Tage", "Prüfstand 3, Halle S", "Essai de 3 mois", "Made in M"),
        *("耐久試験 2027年3月1日", "部分試験の記録", "30分ごとに記録", "運転時間", "可靠性分析"),
        *("Failure log", "Time to failure data", "Failures: 0", "Allowed failures: 2"),
        *("No unit failed in 2027", "F = failed, S = suspended", "Accept with 2 failures"),
        *("Scale 1:10", "Resolution: 0.1 h", "Test run", "Round 2", "Exported by Tage Olsson"),
        *("Cycle time in seconds: 30", "Ambient: 23 °C (min)", "Sec. 4.2", "Full scale: 10"),
        *("Plan: 20000 h and 2 failures", "Failed units are repaired within 24 h", "Serial (s)"),
        *("Time: 10:30", "Lab's log", "Hour meters", "Duty 20 h per day", "Tested in May"),
    ],
)
def test_a_harmless_title_stays_silent(text):
    assert not said(HOURS, f"{text} / {TOTALS}")


@pytest.mark.parametrize(
    ("level", "text"),
    [
        *(("5000 miles", text) for text in ("Units: km", "Odometer: kilometres", "単位:km")),
        *(("5000 km", text) for text in ("Distance (m)", "All in metres", "Tenths of a km")),
        *(("5000 cycles", text) for text in ("Half cycles", "Counts reversals", "Units: hours")),
    ],
)
def test_units_of_other_exposures(level, text):
    assert "row 1 speaks of" in said(demonstration(level), f"{text} / {TOTALS}")


def test_the_question_has_an_answer_either_way():
    log = f"Units: minutes / {TOTALS}"
    assert '{"exposure": "exposure (min)"}' in refusal(HOURS, log)
    for unit, hours in (("min", 16000 / 60), ("h", 16000)):
        verdict = decide(HOURS, log, columns={"exposure": f"exposure ({unit})"})
        assert verdict.log.totals.exposure == pytest.approx(hours) and not warnings(verdict)


def test_a_title_against_a_heading_or_a_block_warns():
    block = HOURS[:-2] + 'log {\nexposure "exposure" { scale = 1 h }\n}\n}\n'
    assert "read in `h`, but row 1" in doubts(block, f"Units: minutes / {TOTALS}")
    assert "read in `h`, but row 1" in doubts(HOURS, f"Units: minutes / {meters('Note')}")
    assert not said(HOURS, "Units: minutes / exposure (min),event / 5,reading")
    assert not said(HOURS, "In thousands / exposure (1000 h),event / 5,reading")


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        *(("note", "minutes"), ("Remark", "meter reads in minutes"), ("(all in minutes)", "")),
        *(("UoM", "cycles"), ("Time unit", "min."), ("time_unit", "s"), ("Scale", "0.1")),
        *(("Einheit", "Min"), (",Units:,minutes", ",,"), ("Note (times in s)", "")),
    ],
)
def test_a_unit_in_a_column_that_is_not_read(heading, cell):
    log = f"exposure,event,{heading} / 16000,reading,{cell}"
    assert "speaks of" in said(HOURS, log) or "unit of measure" in said(HOURS, log)


@pytest.mark.parametrize(
    "heading",
    [
        *("Run time (mm:ss)", "Hours/10", "Hours (x10)", "Hours in tenths", "Runtime tenths"),
        *("Runtime (1/10 h)", "Runtime m", "Runtime ticks", "Runtime min rig 2", "Runtime (0.1h)"),
        *("Required hours", "Hours to go", "Sollstunden", "Idle hours", "Heures prévues"),
        *("Runtime millis", "runtime_msec", "Laufzeit Sek", "Compteur mn", "Contador seg"),
        *("Hours at 100% load", "Hours (1000 h test)", "Run time to 1000 h", "Hours rig 10"),
    ],
)
def test_a_heading_is_never_silently_read_as_more_hours_than_it_says(heading):
    log = f"Unit,{heading},Status / A,3600,OK"
    most = 3600 if "00" in heading or "rig 10" in heading else 360
    assert said(HOURS, log) or decide(HOURS, log).log.totals.exposure <= most


def test_milliseconds_of_something_else_are_no_meter():
    assert not said(HOURS, meters("Response (ms)", "0.5", "0.7", "0.6"))


def styled(**attributes):
    book, saved = openpyxl.load_workbook(io.BytesIO(workbook(Log=ROWS))), io.BytesIO()
    for name, value in attributes.items():
        setattr(book["Log"]["A2"], name, value)
    book.save(saved)
    return saved.getvalue()


def test_what_a_workbook_shows_beside_its_cells():
    assert "the sheet's name speaks of `min`" in said(HOURS, workbook(**{"Log (min)": ROWS}))
    assert "the sheet `Info`" in said(HOURS, workbook(Log=ROWS, Info=[["Time unit", "minutes"]]))
    assert "its number format" in said(HOURS, styled(number_format='0 "min"'))
    assert "its number format" in said(HOURS, styled(number_format=r"0\ \s"))
    assert "a cell's comment" in said(HOURS, styled(comment=Comment("in minutes", "A")))
    assert not said(HOURS, styled(number_format='#,##0 "h"', comment=Comment("Checked", "A")))
    assert not said(HOURS, workbook(**{"Week 3": ROWS}, Oven=[["Time (s)", "Temp"], [1, 20]]))


def test_the_unit_that_an_ods_cell_shows():
    def cell(text, kind="string"):
        value = f'office:value-type="{kind}"' + ' office:value="16000"' * (kind == "float")
        return f"<table:table-cell {value}><text:p>{text}</text:p></table:table-cell>"

    rows = (cell("exposure") + cell("event"), cell("16000 min", "float") + cell("reading"))
    names = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    saved = io.BytesIO()
    with zipfile.ZipFile(saved, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f'<office:document-content {names}><table:table table:name="Log">'
            + "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
            + "</table:table></office:document-content>",
        )
    assert "its number format speaks of `min`" in said(HOURS, saved.getvalue())


def test_the_files_name(tmp_path):
    for name in ("log_minutes.csv", "soak_30min.csv", "d.csv"):
        is_doubted = "minutes" in name
        (tmp_path / name).write_text(TOTALS.replace(" / ", "\n"))
        assert ("suspect-log" in warnings(rt.decide(HOURS, tmp_path / name))) is is_doubted


def test_a_scale_of_temperature():
    hot = timed(acceleration="arrhenius: activation_energy = 0.7 eV; use = 55 °C; bench = 125 °C")
    log = "Hours,Status,Temp / 100,C,160"
    assert "row 1 speaks of `°F`" in doubts(hot, f"Temperatures in °F / {log}")
    assert not doubts(hot, f"Temperatures in °C, room at 70 °F / {log}")


@pytest.mark.parametrize(
    "log",
    [
        *(f"{title} / {TOTALS}" for title in ("Failures: 2", "Anzahl Ausfälle,2", "故障件数:2")),
        f"2 units failed before this export / {TOTALS}",
        f"{TOTALS} / # unit B failed at 300 h",
        f"Failures / Unit,Date,Cause / A,2027-01-02,Seal /  / {meters('Note')}",
        workbook(Log=ROWS, Failures=[["Date", "Unit", "Cause"], ["2027-01-02", "A", "Seal"]]),
        *(meters("Remark", text) for text in ("FAILED at 300 h", "Ausfall bei 300 h", "故障")),
        *(meters(name, "X12") for name in ("Error code", "Root cause", "Replaced part", "NCR")),
        meters("Failure date", "2027-01-03"),
        meters("Final test", "NOK", "OK", "OK"),
    ],
    ids=lambda log: "workbook" if isinstance(log, bytes) else None,
)
def test_a_failure_that_no_row_counts(log):
    assert "give each failure a row" in said(HOURS, log)


@pytest.mark.parametrize(
    "log",
    [
        *(meters("Remark", text) for text in ("no failure", "failure-free", "kein Ausfall")),
        *(meters("Remark", text) for text in ("power failure", "chamber fault", "故障なし")),
        meters("Initials", "NG", "AB"),
        f"Failures: 1 / {TOTALS} / 16500,failure",
        "Unit,Hours,Status,Note / A,9,Fail,broke / B,9,OK,read when A failed / A,20,OK,repaired",
        "exposure,event,note / 9,failure,broke / 20,reading,repaired since the failure",
    ],
)
def test_talk_of_failures_that_hides_none(log):
    assert not said(HOURS, log)


@pytest.mark.parametrize("name", ["Total hours", "TOTAL (2 units)", "Gesamtsumme", "Target", "Max"])
def test_a_row_that_is_no_unit(name):
    assert "row 4: " in doubts(THREE, f"Unit,Hours,Failures / A,30,0 / B,40,0 / {name},70,0")


def test_hours_that_the_dates_have_no_room_for():
    totals = "date,exposure,event / 2027-01-01,0,reading / 2027-01-11,{},reading"
    assert "3 units cannot run 16 000 h in the 240 h" in doubts(THREE, totals.format(16000))
    spans = "Unit,Start date,End date,Hours,Status / A,2027-01-01,2027-01-11,{},OK"
    assert "1 unit cannot run 16 000 h in the 240 h" in doubts(THREE, spans.format(16000))
    assert not doubts(THREE, totals.format(780)) and not doubts(THREE, spans.format(260))
