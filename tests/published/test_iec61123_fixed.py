"""IEC 1123's plans with a fixed number of trials: table 2, tables 3 to 5, and annex B."""

from scipy import stats

from tests.published.tables import both_risks, each, table, to_digits
from tests.support import codes, example, plan_of, spec

KEY = ("acceptable_success", "discrimination", "risk")
ROWS = table("iec61123_fixed")
ONE_SHORT = [row for row in ROWS if row.printed_trials != row.exact_trials]


def row_spec(row, numbers=""):
    levels = f"acceptable = {row['acceptable_success']}; discrimination = {row['discrimination']}"
    plan = f"truncated_censored: {numbers}"
    return spec(levels, both_risks(row["risk"]), "success_ratio", plan=plan)


def given_trials(ratio, trials, risks):
    plan = f"truncated_censored: accept_at = {trials} trials"
    return plan_of(spec(f"acceptable = {ratio}", risks, "failure_ratio", plan=plan))


@each(ROWS, *KEY)
def test_table_2(row):
    plan = plan_of(row_spec(row))
    assert plan.max_exposure == row.exact_trials
    assert plan.reject_at - 1 == row.exact_failures_allowed == row.printed_failures_allowed


def test_235_of_the_240_printed_plans_are_the_exact_design():
    assert (len(ROWS), len(ONE_SHORT)) == (240, 5)


@each(ONE_SHORT, *KEY)
def test_the_other_five_are_one_trial_short(row):
    assert row.printed_trials == row.exact_trials - 1
    trials, allowed = row["printed_trials"], row["printed_failures_allowed"]
    source = row_spec(row, f"accept_at = {trials} trials; allowed_failures = {allowed}")
    assert codes(source) == ["risk-exceeded"]
    bad = (1 - row.acceptable_success) * row.discrimination
    assert row.risk < stats.binom.cdf(int(allowed), int(trials), bad) < row.risk + 2e-5


@each(table("iec61123_given_trials"), "acceptable_failure_ratio", "trials", "producer")
def test_tables_3_to_5(row):
    # The failures allowed do not depend on the consumer's risk.
    risks = f"producer = {row['producer']}; consumer = 10 %"
    plan = given_trials(row["acceptable_failure_ratio"], row["trials"], risks)
    assert plan.reject_at - 1 == row.failures_allowed


def test_clause_9_example():
    plan = plan_of(example("iec61123"), 0)
    assert (plan.max_exposure, plan.reject_at) == (308, 6)


def test_annex_b_77_trials():
    plan = given_trials("5 %", 77, both_risks("20 %"))
    assert plan.reject_at - 1 == 5
    assert plan.discrimination == to_digits("2.015")


def test_annex_b_25_trials():
    assert given_trials("10 %", 25, both_risks("10 %")).discrimination == to_digits("2.947")


def test_annex_b_a_discrimination_of_2_5_needs_40_trials():
    plan = plan_of(spec("acceptable = 10 %; discrimination = 2.5", measure="failure_ratio"))
    assert (plan.max_exposure, plan.reject_at - 1) == (40, 6)
