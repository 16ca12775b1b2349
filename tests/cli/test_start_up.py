"""What a plain check leaves unloaded, since loading is most of its time."""

import re
import subprocess
import sys

from tests.support import EXAMPLES

NOT_NEEDED = """
    reltest_dsl.api.findings reltest_dsl.api.fixes reltest_dsl.api.pinning reltest_dsl.api.public
    reltest_dsl.cli.plan reltest_dsl.compare.differences reltest_dsl.core.annex
    reltest_dsl.core.differences reltest_dsl.core.forecasts reltest_dsl.core.log_notes
    reltest_dsl.core.verdicts reltest_dsl.language.mistakes reltest_dsl.logs
    reltest_dsl.model.log_rules reltest_dsl.model.standards reltest_dsl.render.findings
    reltest_dsl.render.log_notes
    reltest_dsl.render.json_output reltest_dsl.render.remedies reltest_dsl.solver.conflicts
    reltest_dsl.solver.credit reltest_dsl.solver.easings reltest_dsl.solver.regimes.inspected
    reltest_dsl.solver.regimes.side_by_side reltest_dsl.solver.remedies reltest_dsl.stats.credit
    reltest_dsl.verdict reltest_lsp
    jinja2 matplotlib mpmath multiprocessing scipy.optimize scipy.stats
    numpy.f2py.f2py2e numpy.testing._private
"""


def python(*arguments):
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=120, check=True)


def test_a_passing_check_loads_only_what_it_uses():
    done = python("-X", "importtime", "-m", "reltest_dsl", "check", EXAMPLES / "rouzet.relplan")
    loaded = set(re.findall(r"\| +([\w.]+)", done.stderr))
    assert "reltest_dsl.solver.solve" in loaded
    assert not loaded & set(NOT_NEEDED.split())


def test_a_deferred_package_works_when_it_is_used():
    script = """
from reltest_dsl.cli.deferred import defer_unused_packages
defer_unused_packages()
import scipy.special, numpy as np
np.testing.assert_allclose(np.polynomial.legendre.leggauss(3)[1].sum(), 2)
print(np.random.RandomState(0).randint(10), np.ma.masked_equal([1, 2], 2).sum())
"""
    assert python("-c", script, "check").stdout == "5 1\n"
