"""Every table on a handful of trials, where one trial is too coarse a step for local repair."""

from collections.abc import Callable
from itertools import accumulate

from reltest_dsl.stats.boundary import NEVER, Boundary, from_rows
from reltest_dsl.stats.target import Target

MOST_TRIALS = 13
_SLACK = 1 + 1e-9  # The exact evaluator has the last word on a close call.

Chances = list[tuple[float, float]]
"""For each undecided count, its chance at the good level and at the bad one."""


def try_every_table(
    target: Target, bounds: tuple[float, float], most_rows: int, offer: Callable[[Boundary], float]
) -> None:
    """Offer each table that may be the best. `offer` answers with the best mean so far."""
    good, bad, (floor, length) = target.good.level, target.bad.level, bounds
    best = float("inf")

    def run(
        trial: int,
        band: Chances,
        accept: tuple[float, ...],
        reject: dict[int, float],
        spent: tuple[float, float, float],
    ) -> None:
        nonlocal best
        mean, producer, consumer = spent
        mean += sum(map(sum, band)) / 2
        over = producer > target.good.risk * _SLACK or consumer > target.bad.risk * _SLACK
        if over or mean >= best or (band and trial > length):
            return
        if not band:
            rows = accumulate((reject.get(k, NEVER) for k in range(len(accept))), max)
            best = offer(from_rows(accept, list(rows), whole=True))
            return
        after = [
            (stay[0] * (1 - good) + rise[0] * good, stay[1] * (1 - bad) + rise[1] * bad)
            for stay, rise in zip([*band, (0.0, 0.0)], [(0.0, 0.0), *band], strict=True)
        ]
        top = len(accept) + len(band)
        choices = [(after[:-1], {**reject, top: float(trial)}, producer + after[-1][0])]
        if top < most_rows:
            choices.append((after, reject, producer))
        for kept, rejecting, risk in choices:
            for passed in reversed(range(len(kept) + 1 if trial >= floor else 1)):
                accepted = consumer + sum(chance for _, chance in kept[:passed])
                accepting = accept + (float(trial),) * passed
                run(trial + 1, kept[passed:], accepting, rejecting, (mean, risk, accepted))

    run(1, [(1.0, 1.0)], (), {}, (0.0, 0.0, 0.0))
