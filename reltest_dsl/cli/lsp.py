"""`reltest-dsl lsp`."""

from argparse import Namespace

from reltest_lsp.server import serve


def run(_arguments: Namespace) -> int:
    return serve()
