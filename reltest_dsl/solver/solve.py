"""A spec to its solution."""

from dataclasses import dataclass

from reltest_dsl.core.diagnostics import Code
from reltest_dsl.core.results import Status
from reltest_dsl.solver import conflicts, findings, remedies
from reltest_dsl.solver.attempt import Job
from reltest_dsl.solver.changes import Changes
from reltest_dsl.solver.choice import Ranked, choose
from reltest_dsl.solver.findings import Finding
from reltest_dsl.solver.option import Option


@dataclass(frozen=True)
class Solution:
    status: Status
    option: Option | None
    candidates: list[Ranked]
    findings: list[Finding]


def solve(job: Job) -> Solution:
    option, candidates, dropped = choose(job)
    if option is None:
        conflict = conflicts.explain_infeasible(job, dropped)
        return Solution(Status.INFEASIBLE, None, candidates, [conflict])
    found = findings.warnings(option)
    if option.fits:
        return Solution(Status.OK, option, candidates, found)
    proven = conflicts.impossibility(job.spec)
    found += findings.violations(option) + ([proven] if proven else [])
    return Solution(Status.VIOLATED, option, candidates, found)


def remedies_for(job: Job, solution: Solution) -> list[Changes]:
    """Changes that each give the spec a plan that fits."""
    if solution.status is Status.OK or solution.findings[0].code is Code.TOO_LARGE:
        return []
    if solution.option is None:
        return remedies.for_infeasible(job)
    return remedies.for_violated(job, solution.option)
