"""Contracts quote these fingerprints, so a change to one is a break, whatever its cause."""

from pathlib import Path

import reltest_dsl

SIGNED = {
    "fixed_length, in time": "0c80f57b9275",
    "failure_terminated, in time": "4a601610db29",
    "truncated_censored, in time": "c674ace43424",
    "sequential, in time": "8a18c9c6a144",
    "truncated_sequential, in time": "76b3db8ae80f",
    "optimal_sequential, in time": "988038a4541d",
    "truncated_censored, in trials": "fb32d653647c",
    "sequential, in trials": "f1412b7092fb",
    "truncated_sequential, in trials": "69d74b2b7adb",
    "optimal_sequential, in trials": "6858e471c35f",
    "miles": "884cbed6b998",
    "accelerated": "2c4be3215310",
    "wear-out": "89ed4debabc3",
    "least duration": "578bee2c10f1",
}


def test_pinned_plans_keep_their_fingerprints():
    source = (Path(__file__).parent / "data" / "signed.relplan").read_text("utf-8")
    tests = reltest_dsl.check(source).tests
    assert all(test.status == "ok" and test.plan.pinned for test in tests)
    assert {test.name: test.plan.fingerprint for test in tests} == SIGNED
