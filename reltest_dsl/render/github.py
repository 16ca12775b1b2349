"""GitHub Actions workflow commands, which annotate a pull request."""

import re
from collections.abc import Sequence
from pathlib import PurePath

from reltest_dsl.core.diagnostics import Diagnostic
from reltest_dsl.core.results import FileResult
from reltest_dsl.render.text import visible


def github(results: Sequence[FileResult]) -> str:
    return "\n".join(
        _command(result.path, each) for result in results for each in result.diagnostics
    )


def _command(path: str, diagnostic: Diagnostic) -> str:
    start, end = diagnostic.range
    properties = {"file": PurePath(path).as_posix(), "line": start.line, "endLine": end.line}
    if start.line == end.line:  # GitHub refuses columns on a range of several lines.
        properties |= {"col": start.column, "endColumn": end.column}
    properties["title"] = diagnostic.code
    listed = ",".join(f"{name}={_escape(str(value), ':,')}" for name, value in properties.items())
    message = "\n".join(
        [diagnostic.full_message, *(f"fix: {fix.title}" for fix in diagnostic.fixes)]
    )
    return f"::{diagnostic.severity} {listed}::{_escape(message)}"


def _escape(text: str, also: str = "") -> str:
    return visible(re.sub(f"[%\r\n{also}]", lambda found: f"%{ord(found[0]):02X}", text))
