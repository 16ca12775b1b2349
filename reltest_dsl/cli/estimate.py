"""`reltest-dsl estimate`."""

from argparse import Namespace

from reltest_dsl.api.estimating import estimate_from
from reltest_dsl.cli.console import DONE, say, style
from reltest_dsl.render.json_output import estimate_json
from reltest_dsl.render.terminal import to_terminal
from reltest_dsl.render.verdict import estimate_document


def run(arguments: Namespace) -> int:
    estimate = estimate_from(
        arguments.exposure,
        arguments.failures,
        arguments.confidence,
        arguments.stopped_by == "failure",
        arguments.acceleration,
    )
    as_json = arguments.format == "json"
    say(estimate_json(estimate) if as_json else to_terminal(estimate_document(estimate), style()))
    return DONE
