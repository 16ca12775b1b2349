"""The `reltest-dsl` command as a process."""

import gc
import sys

from reltest_dsl.cli.main import main


def run() -> None:
    # Imports and long logs make many objects that last, which the collector would scan in vain.
    gc.set_threshold(100_000)
    status = main()
    gc.freeze()
    sys.exit(status)


if __name__ == "__main__":
    run()
