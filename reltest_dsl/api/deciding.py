"""The verdict on a test log."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from reltest_dsl.api.findings import diagnostics_of
from reltest_dsl.api.inspecting import inspect_log
from reltest_dsl.api.log_request import LogRequest
from reltest_dsl.api.options import Options
from reltest_dsl.api.quantities import read_argument, read_confidence
from reltest_dsl.api.results import public_plan
from reltest_dsl.api.scope import bearing_on
from reltest_dsl.api.solving import answer_to
from reltest_dsl.api.spec_file import SpecFile
from reltest_dsl.core.diagnostics import InputError, first_error, quoted
from reltest_dsl.core.units import Base, Unit
from reltest_dsl.core.verdicts import Inspection, Verdict
from reltest_dsl.language.binder import BoundTest
from reltest_dsl.logs.reader import LogSource, by_lot, exact_sums, read_log, table_of
from reltest_dsl.logs.record import record_of
from reltest_dsl.logs.setup import Setup, setup_of
from reltest_dsl.logs.shapes.base import ShapedLog
from reltest_dsl.logs.summary import summary_of
from reltest_dsl.model import Context, Test, dimensions
from reltest_dsl.render.log_notes import LogWording
from reltest_dsl.render.verdict import showing_exposure
from reltest_dsl.solver.solved_plan import SolvedPlan
from reltest_dsl.solver.summary import terms_of
from reltest_dsl.verdict.judge import judge, referee_of
from reltest_dsl.verdict.state import Referee


class NoPlan(InputError):
    """The spec has no plan to decide by. Its diagnostics say why."""

    def __init__(self, message: str, test: str | None = None) -> None:
        super().__init__(message)
        self.test = test


def chosen_tests(
    spec_file: SpecFile, name: str | None, every: bool, request: LogRequest
) -> list[BoundTest]:
    """Those asked for. An error outside all tests blocks each; one inside blocks only its own."""
    tests = spec_file.select(name) if spec_file.tests else []
    if len(tests) > 1 and name is None and not every:
        mend = f"name one with {request.caller.option('test')}"
        raise InputError(f"the spec has the tests {spec_file.test_names()}; {mend}")
    if error := first_error(bearing_on(spec_file, tests, spec_file.diagnostics())):
        line = error.range.start.line
        raise NoPlan(f"the spec has an error on line {line}: {error.message}", name)
    return tests


def solved_plan(test: BoundTest, options: Options) -> SolvedPlan:
    solution = answer_to(test, options).solution
    if solution.solved is None:
        why = diagnostics_of(test, solution)[0].message
        raise NoPlan(f"the test {quoted(test.name)} has no plan to decide by: {why}", test.name)
    return solution.solved


def decide_file(
    spec_file: SpecFile,
    source: LogSource,
    request: LogRequest,
    options: Options,
    test: str | None = None,
    every: bool = False,
    lots: bool = False,
    record: bool = False,
) -> list[Verdict]:
    """With `record`, each lists the log's failures and units."""
    tests = chosen_tests(spec_file, test, every, request)
    plans = [(each.name, solved_plan(each, options)) for each in tests]
    verdicts: list[Verdict] = []
    for name, solved in plans:
        try:
            verdicts += verdicts_on(name, solved, source, request, lots, record)
        except InputError as error:
            raise (
                InputError(f"for the test {quoted(name)}, {error}") if len(plans) > 1 else error
            ) from None
    return verdicts


def inspect_for_spec(
    spec_file: SpecFile, source: LogSource, request: LogRequest, options: Options, test: str | None
) -> Inspection:
    solved = solved_plan(chosen_tests(spec_file, test, False, request)[0], options)
    setup = replace(referee_of(solved).setup, equivalent_unit=None)  # It shows the plain running.
    return inspect_log(source, request, setup, solved.test.factor)


def verdicts_on(
    name: str,
    solved: SolvedPlan,
    source: LogSource,
    request: LogRequest,
    lots: bool = False,
    record: bool = False,
) -> Iterator[Verdict]:
    """One, or with `lots` one for each lot."""
    test, options = solved.test, request.options()
    if lots and request.exposure is not None:
        raise InputError(f"`{request.name('exposure')}` is one total, so it does not go with lots")
    confidence = 1 - test.consumer_risk
    if request.confidence is not None:
        confidence = read_confidence(request.name("confidence"), request.confidence)
    referee = referee_of(solved, _last_reading(test, request))
    table, setup = table_of(source, options, referee.setup), referee.setup
    with exact_sums():
        logs = by_lot(table, options, setup) if lots else [(None, read_log(table, options, setup))]
        verdicts = [
            replace(_verdict(name, referee, log, float(confidence), record), lot=lot)
            for lot, log in logs
        ]
    if not verdicts:
        raise InputError(f"{source.name} has no row, and so no lot")
    return iter(verdicts)


def _verdict(
    name: str, referee: Referee, log: ShapedLog, confidence: float, record: bool
) -> Verdict:
    solved, found = referee.solved, judge(referee, log, confidence)
    state, terms, own = found.state, terms_of(solved.test, solved), _own_unit(log.sheet.setup)
    wording = LogWording(log.sheet.options.caller, showing_exposure(terms, own))
    summary = replace(
        summary_of(log),
        notes=wording.notes(found.notes),
        totals=state.totals,
        best_totals=found.best_totals,
        open_rows=found.open_rows,
    )
    return Verdict(
        decision=state.decision,
        finished=state.finished,
        failures=state.failures,
        exposure=int(state.exposure) if solved.boundary.whole else state.exposure,
        bench_exposure=state.bench_exposure,
        estimate=found.estimate,
        confidence=confidence,
        bound=found.limits.bound if found.limits else None,
        interval=found.limits.interval if found.limits else None,
        confidence_met=found.confidence_met,
        posterior=found.posterior,
        row=state.row,
        time=state.time,
        remaining=state.remaining,
        later_rows=state.later_rows,
        later_failures=state.totals.failures - state.failures,
        failed_at=state.failed_at,
        warnings=wording.warnings(found.notes),
        log=summary,
        test=name,
        terms=terms,
        plan=public_plan(solved, terms),
        depends_on=found.depends_on,
        forecast=found.forecast,
        shown_in=own,
        reading=state.reading,
        held_back=state.held_back,
        record=record_of(log, *state.placed(), 1 / solved.test.bench_unit.scale)
        if record
        else None,
    )


def _own_unit(setup: Setup) -> Unit | None:
    """Exposure is held in hours, but a requirement in years is answered in years."""
    unit = setup.bare_units[0]
    is_other_time = unit.dimension.top is Base.TIME and unit.scale != 1
    return unit if is_other_time and not (setup.units_are_trials or setup.equivalent_unit) else None


def _last_reading(test: Test, request: LogRequest) -> Fraction | None:
    if request.exposure is None:
        return None
    text, units = str(request.exposure).strip(), setup_of(test, None).bare_units
    if text[-1:].isdigit() and [unit.scale for unit in units] == [test.bench_unit.scale]:
        text = f"{text} {units[0].text}"
    context = Context(test.measure, test.bench_unit)
    return read_argument(request.name("exposure"), text, dimensions.READING, context).value
