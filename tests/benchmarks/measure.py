"""Timing that is fair to both sides of a comparison."""

import json
import statistics
import subprocess
import sys
import time
from typing import NamedTuple

# A child's peak memory starts from its parent's, so a small process does the launching.
_LAUNCHER = """
import json, resource, subprocess, sys, time
start = time.perf_counter()
status = subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
megabytes = peak / (2**20 if sys.platform == "darwin" else 2**10)
print(json.dumps([time.perf_counter() - start, megabytes, status.returncode]))
"""


class Row(NamedTuple):
    work: str
    measured: str
    target: str
    met: bool | None
    """None if there is no target, or nothing to compare with."""


class Run(NamedTuple):
    seconds: float
    megabytes: float


def process(*command, statuses=(0,)):
    launch = [sys.executable, "-S", "-c", _LAUNCHER, *map(str, command)]
    seconds, megabytes, status = json.loads(subprocess.check_output(launch))
    assert status in statuses, command
    return Run(seconds, megabytes)


def cold(work):
    """A function that times `work`, with no earlier result left in any of our caches."""

    def timed():
        from reltest_dsl.api.solving import forget

        forget()
        for name, module in list(sys.modules.items()):
            if name.startswith(("reltest_dsl.stats", "reltest_dsl.solver")):
                for value in vars(module).values():
                    getattr(value, "cache_clear", tuple)()
        start = time.perf_counter()
        work()
        return time.perf_counter() - start

    return timed


def medians(*timers, rounds=7):
    """The timers take turns, after one round to warm up, so that drift hits all alike."""
    times = [[timer() for timer in timers] for _ in range(rounds + 1)]
    return [statistics.median(column) for column in zip(*times[1:], strict=True)]


def ms(seconds):
    return f"{seconds * 1000:.{1 if seconds < 0.1 else 0}f} ms"
