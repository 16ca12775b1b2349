"""A heading means the same in any language, and a suggested option holds no guess."""

import pytest

from tests.verdict.logs import messages, outcome, refusal, timed, trials

HOURS = timed()
LIVES = "A,41,F / B,150,S"


@pytest.mark.parametrize(
    "name", ["Kumulierte Betriebsstunden", "Gesamtlaufzeit (h)", "Ore cumulate", "Horas totales"]
)
def test_totals_are_asked_about_in_any_language(name):
    assert '"exposure": ' in refusal(HOURS, f"{name},Event / 820,Fail / 9000,End")


def test_rising_figures_that_close_with_an_end_may_be_totals():
    three, rows = timed(constraints="units = 3"), "4000,Fail / 5000,Fail / 9000,"
    doubt = "if it is the total of all units"
    assert doubt in messages(f"Hours,Event / {rows}End", three)
    assert doubt in messages("Hours,Event / 4000,Reading / 5000,Fail / 9000,End", three)
    assert not messages(f"Hours,Event / {rows}Suspended", three)
    assert not messages(f"Age (h),Event / {rows}End", three)
    assert not messages("Hours,Event / 4000,Fail / 9000,End / 9000,End", three)


@pytest.mark.parametrize(
    "name", ["Ausfalldauer (h)", "Horas de parada", "Tiempo de reparación (h)", "Ore di fermo"]
)
def test_downtime_is_no_meter(name):
    log = f"Asset,Date,{name} / A,2025-01-05 08:00,24"
    period = {"since": "2025-01-01", "as_of": "2025-01-11"}
    assert outcome(timed(constraints="units = 1"), log, **period) == ("continue", 1, 216)


@pytest.mark.parametrize("name", ["Migliaia di ore", "Miles de horas", "Tausendstunden", "千小时"])
def test_a_heading_keeps_its_scale(name):
    assert outcome(HOURS, f"ID,{name},Status / A,1,F / B,2,S") == ("continue", 1, 3000)


@pytest.mark.parametrize("name", ["Still running", "Censurado", "Censurato", "Ausfall", "Panne"])
def test_ticks_under_an_event_are_asked_about(name):
    message = refusal(HOURS, f"DUT,Hours,{name} / A,41,no / B,150,yes")
    assert '"yes": "MEANING"' in message and "relevant" not in message


def test_yes_and_no_are_relevance_only_if_the_heading_says_so():
    alone = messages("DUT,Hours,Alive / A,41,no / B,150,yes")
    assert "as `event`" in alone and '"yes": "MEANING"' in alone
    beside = messages("DUT,Hours,Status,Waived / A,41,F,no / B,150,S,yes")
    assert "as `relevant`" in beside and '"no": "MEANING"' in beside


@pytest.mark.parametrize("name", ["Durée (j)", "Laufzeit (Tg)", "Kestoviikot"])
def test_an_unknown_unit_is_a_gap(name):
    log = f"ID,{name},Status / {LIVES}"
    assert f"{name} (UNIT)" in refusal(HOURS, log)
    assert "gap to fill" in refusal(HOURS, log, columns={"meter": f"{name} (UNIT)"})
    assert outcome(HOURS, log, columns={"meter": f"{name} (10 h)"})[2] == 1910


@pytest.mark.parametrize("names", ["Hours in,Hours out", "Alpha,Omega"])
def test_one_of_two_columns_is_a_gap(names):
    assert '"meter": "HEADING"' in refusal(HOURS, f"Unit,{names},Failures / A,120,1130,1")


def test_a_row_of_results_is_no_header():
    log = "Serial,Visual,Electrical,Hipot / S0,Pass,Pass,Pass / S1,Pass,Fail,Pass"
    assert '["Visual", "Electrical", "Hipot"]' in refusal(trials(), log)


@pytest.mark.parametrize("names", ["Geprüft,i.O.,n.i.O.", "Testés,Conformes,Non conformes"])
def test_daily_counts(names):
    assert outcome(trials(), f"Date,{names} / 2025-01-13,20,19,1") == ("continue", 1, 20)


def test_hints_for_trials():
    assert '"count": "HEADING"' in refusal(trials(), "Date,Kpl,Hylätyt / 2025-01-13,20,1")
    assert '"result": "Leak"' in refusal(trials(), "S/N,Leak / 1,No / 2,Yes")


@pytest.mark.parametrize("name", ["No", "N°", "Nº", "Nr"])
def test_row_numbers_may_skip_the_last_row(name):
    assert not messages(f"{name},exposure,event / 1,820,fail / 2,2950,fail / ,9000,end")


def test_the_period_of_outages_is_a_gap():
    assert 'since="DATE"' in refusal(timed(constraints="units = 1"), "Asset,Down / A,2025-01-05")


def test_unread_statuses_warn_even_if_the_verdict_stands():
    log = "Unit,Hours,Einstufung / A,400,n.i.O. / B,20000,i.O."
    assert "`Einstufung`" in messages(log)
