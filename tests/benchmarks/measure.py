"""CPU time, which other work on the machine disturbs least, taken fairly for both sides."""

import json
import statistics
import subprocess
import sys
import time
from functools import lru_cache
from operator import truediv
from typing import NamedTuple

# A child's peak memory starts from its parent's, so a small process does the launching.
_LAUNCHER = """
import json, resource, subprocess, sys
status = subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
used = resource.getrusage(resource.RUSAGE_CHILDREN)
megabytes = used.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
print(json.dumps([used.ru_utime + used.ru_stime, megabytes, status.returncode]))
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


@lru_cache(maxsize=1)
def _cache_clearers(_modules_loaded):
    from reltest_dsl.api.solving import forget

    ours = ("reltest_dsl.stats", "reltest_dsl.solver")
    modules = [module for name, module in list(sys.modules.items()) if name.startswith(ours)]
    values = (value for module in modules for value in vars(module).values())
    return {forget, *(value.cache_clear for value in values if hasattr(value, "cache_clear"))}


def cold(work):
    """A function that times `work`, with no earlier result left in any of our caches."""

    def timed():
        for clear in _cache_clearers(len(sys.modules)):
            clear()
        start = time.process_time()
        work()
        return time.process_time() - start

    return timed


def steadily(timer, seconds=0.05):
    """A timer that repeats another for a while, as `timeit` does, and gives its median. Work of
    under a millisecond takes twice as long in its first few runs after any other."""

    def timed():
        times = [timer()]
        while sum(times) < seconds:
            times.append(timer())
        return statistics.median(times)

    return timed


def whole(*command, statuses=(0,)):
    """A function that times a whole process."""
    return lambda: process(*command, statuses=statuses).seconds


def medians(*timers, rounds=7, warm_up=1):
    """The timers take turns, after a round to warm up. A machine's pace drifts, so each time is
    taken as a share of its own round's."""
    times = [[timer() for timer in timers] for _ in range(warm_up + rounds)][warm_up:]
    paces = [statistics.geometric_mean(max(at, 1e-9) for at in each) for each in times]
    shares = (map(truediv, column, paces) for column in zip(*times, strict=True))
    return [statistics.median(column) * statistics.median(paces) for column in shares]


def ms(seconds):
    return f"{seconds * 1000:.{2 if seconds < 0.01 else 1 if seconds < 0.1 else 0}f} ms"


def duration(seconds):
    return ms(seconds) if seconds < 1 else f"{seconds:.1f} s"


def as_fast(work, ours, theirs, least, baseline):
    """The row for work that should be `least` times as fast as the baseline."""
    places = 0 if theirs > 20 * ours else 2
    measured = f"{theirs / ours:.{places}f} × as fast: {duration(ours)} against {duration(theirs)}"
    return Row(work, measured, f"{least:g} × {baseline}", theirs / ours >= least)
