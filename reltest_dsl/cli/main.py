"""The entry point: parse the arguments, run a command, and turn any failure into a message."""

import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from reltest_dsl.cli.arguments import build_parser
from reltest_dsl.cli.console import UNABLE, complain
from reltest_dsl.core.diagnostics import InputError

_INTERRUPTED = 130
_BROKEN_PIPE = 141


def main(argv: Sequence[str] | None = None) -> int:
    # The arrays are small, so BLAS threads would only slow the start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        arguments = build_parser().parse_args(argv)
        # Each command loads only what it needs.
        status: int = import_module(f"reltest_dsl.cli.{arguments.command}").run(arguments)
        return status
    except InputError as error:
        complain(str(error))
    except KeyboardInterrupt:
        return _INTERRUPTED
    except BrokenPipeError:
        _abandon_output()
        return _BROKEN_PIPE
    except MemoryError:
        complain("out of memory; no file was changed")
    except OSError as error:
        _abandon_output()
        complain(f"cannot write the output: {error.strerror or error}")
    except Exception as error:
        if os.environ.get("RELTEST_DEBUG"):
            raise
        complain(f"internal error ({error!r}); please report it, with RELTEST_DEBUG=1 set")
    return UNABLE


def _abandon_output() -> None:
    """Python flushes standard output on exit, which would fail a second time."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
