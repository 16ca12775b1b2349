"""Helpers that the tests share."""

import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import reltest_dsl
from reltest_dsl.core.edits import apply_edits
from reltest_dsl.stats.target import Point, Target

ROOT = Path(__file__).parent.parent
EXAMPLES = ROOT / "examples"
COMMAND = [sys.executable, "-m", "reltest_dsl"]

ROUZET_LEVELS = "acceptable = 2e-4 /h; unacceptable = 6e-4 /h"
TEN_AND_TEN = "producer = 10 %; consumer = 10 %"


def example(name):
    return (EXAMPLES / f"{name}.relplan").read_text("utf-8")


def spec(levels=ROUZET_LEVELS, risks=TEN_AND_TEN, measure="failure_rate", name="t", **blocks):
    """A one-test spec. `;` parts the lines of a block, and `plan="kind: …"` gives a label."""
    lines = [f'test "{name}" {{']
    for word, body in {"requirement": f"{measure}: {levels}", "risks": risks, **blocks}.items():
        label, _, body = body.rpartition(":")
        statements = [f"    {line.strip()}" for line in body.split(";") if line.strip()]
        lines += [f"  {word.rstrip('_')} {label}".rstrip() + " {", *statements, "  }"]
    return "\n".join([*lines, "}", ""])


def codes(source):
    return [diagnostic.code for diagnostic in reltest_dsl.check(source).diagnostics]


def plan_of(source, test=0, status="ok"):
    result = reltest_dsl.check(source)
    assert result.tests[test].status == status, result.diagnostics
    return result.tests[test].plan


def fixes_of(source):
    """Each fix's title, with the text that it leaves."""
    found = (fix for each in reltest_dsl.check(source).diagnostics for fix in each.fixes)
    return {fix.title: apply_edits(source, fix.edits) for fix in found}


def target(process, good, bad, producer, consumer):
    good, bad, producer, consumer = (Fraction(str(at)) for at in (good, bad, producer, consumer))
    return Target(process, Point(good, producer), Point(bad, consumer))


def run_process(*arguments, **options):
    options = {"capture_output": True, "encoding": "utf-8", "timeout": 120} | options
    return subprocess.run([*COMMAND, *map(str, arguments)], **options)
