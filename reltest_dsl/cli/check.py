"""`reltest-dsl check`."""

from argparse import Namespace
from collections.abc import Sequence
from dataclasses import replace
from importlib import import_module
from pathlib import Path

from reltest_dsl.cli.batch import check_files
from reltest_dsl.cli.console import DONE, FAILED, UNABLE, complain, say, style
from reltest_dsl.cli.files import find_specs
from reltest_dsl.core.diagnostics import Code
from reltest_dsl.core.results import FileResult
from reltest_dsl.render.check_text import check_text
from reltest_dsl.render.json_output import check_json


def run(arguments: Namespace) -> int:
    checked = check_files(find_specs(arguments.paths), arguments.require_pinned)
    results = [result for result, _ in checked]
    found = [diagnostic for result in results for diagnostic in result.diagnostics]
    if arguments.format == "text":
        say(check_text([pair for pair in checked if not _is_unreadable(pair[0])], style()))
    else:
        say(_for_machines(arguments.format, results, arguments.strict))
    for result in filter(_is_unreadable, results):
        complain(result.diagnostics[0].message)
    if any(each.code in (Code.UNREADABLE_PATH, Code.INTERNAL_ERROR) for each in found):
        return UNABLE
    failed = bool(found) if arguments.strict else not all(result.ok for result in results)
    return FAILED if failed else DONE


def _is_unreadable(result: FileResult) -> bool:
    return any(each.code is Code.UNREADABLE_PATH for each in result.diagnostics[:1])


def _for_machines(name: str, results: Sequence[FileResult], strict: bool) -> str:
    if name == "json":
        return check_json(results)
    results = [replace(result, path=_from_here(result.path)) for result in results]
    render = getattr(import_module(f"reltest_dsl.render.{name}"), name)
    return str(render(results, strict) if name == "junit" else render(results))


def _from_here(path: str) -> str:
    """CI services match a path against the repository, in which the job runs."""
    place, here = Path(path), Path.cwd()
    return str(place.relative_to(here)) if place.is_relative_to(here) else path
