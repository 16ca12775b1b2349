"""GitLab's Code Quality report."""

import hashlib
from collections import Counter
from collections.abc import Sequence
from pathlib import PurePath

from reltest_dsl.core.diagnostics import Severity
from reltest_dsl.core.results import FileResult
from reltest_dsl.render.json_output import dump


def gitlab(results: Sequence[FileResult]) -> str:
    issues, seen = [], Counter[str]()
    for result in results:
        path = PurePath(result.path).as_posix()
        for diagnostic in result.diagnostics:
            # Without the line, so that a fault which only moves is not reported as new.
            identity = ascii((path, diagnostic.code.value, diagnostic.message))
            seen[identity] += 1
            issues.append(
                {
                    "description": diagnostic.full_message,
                    "check_name": diagnostic.code,
                    "fingerprint": hashlib.sha256(
                        f"{identity}{seen[identity]}".encode()
                    ).hexdigest(),
                    "severity": "major" if diagnostic.severity is Severity.ERROR else "minor",
                    "location": {"path": path, "lines": {"begin": diagnostic.range.start.line}},
                }
            )
    return dump(issues)
