"""Specs and short logs that the tests of `decide` share."""

import io

import openpyxl
import pytest

import reltest_dsl
from tests.support import spec

TRIAL_LEVELS = "acceptable = 1 %; unacceptable = 3 %"


def timed(kind="truncated_censored", constraints="", **blocks):
    """Rouzet's plan: accept at 15 500 h, reject at 6 failures."""
    plan = f"{kind}: accept_at = 15500 h; reject_at = 6"
    return spec(plan=plan, constraints=constraints, **blocks)


def trials(kind="truncated_censored", constraints="", **blocks):
    """IEC 1123's plan: accept at 308 trials, reject at 6 failures."""
    plan = f"{kind}: accept_at = 308 trials; reject_at = 6"
    return spec(TRIAL_LEVELS, measure="failure_ratio", plan=plan, constraints=constraints, **blocks)


def decide(source, log, **flags):
    """In a log given as text, ` / ` parts the rows."""
    data = log if isinstance(log, bytes) else log.replace(" / ", "\n").encode() + b"\n"
    return reltest_dsl.decide(source, data, **flags)


def outcome(source, log, **flags):
    verdict = decide(source, log, **flags)
    return verdict.decision, verdict.failures, verdict.exposure


def refusal(source, log, **flags):
    with pytest.raises(reltest_dsl.InputError) as caught:
        decide(source, log, **flags)
    return str(caught.value)


def warnings(verdict):
    return [each.code for each in verdict.warnings]


def messages(log, source=None, **flags):
    """Of every warning, under Rouzet's plan unless another is given."""
    return " ".join(each.message for each in decide(source or timed(), log, **flags).warnings)


def doubts(source, log, **flags):
    found = decide(source, log, **flags).warnings
    return " ".join(each.message for each in found if each.code == "suspect-log")


def workbook(**sheets):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(saved)
    return saved.getvalue()
