"""The search for the best real table near the priced ones.

Tables are coarse, so the priced rules miss the risks by much. Tables are grown here reading by
reading. The dual at many prices says how good each beginning can still become, only the most
promising are kept, and each is also finished by every priced rule.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from reltest_dsl.stats.process import Floats
from reltest_dsl.stats.readings.designs.chain import SLACK, Chain
from reltest_dsl.stats.readings.designs.induction import COMPASS, Counts, best_rules, usual_prices

Table = tuple[list[int], list[int]]
"""The counts that accept and that reject at each reading."""

_WIDEST, _NARROWEST, _WORK = 400, 12, 400_000
_WIDER = 12
_MOVES = range(-2, 3)
_ALIKE = 1e-4
"""Beginnings whose risks differ by less than this share count as one."""


@dataclass(frozen=True)
class _Beginnings:
    """Tables up to some reading. The first axis of `running` and `wrong` is the level."""

    running: Floats
    spent: Floats
    wrong: Floats
    parents: Counts
    accept_up_to: Counts
    reject_from: Counts

    def only(self, kept: Counts) -> "_Beginnings":
        return _Beginnings(
            self.running[:, kept],
            self.spent[kept],
            self.wrong[:, kept],
            self.parents[kept],
            self.accept_up_to[kept],
            self.reject_from[kept],
        )


def _lowest(values: Floats, count: int) -> Counts:
    """The places of so many values, the least first, and equal ones in their own order."""
    if len(values) <= count:
        return np.argsort(values, kind="stable")
    places = np.flatnonzero(values <= np.partition(values, count)[count])
    return places[np.argsort(values[places], kind="stable")[:count]]


def _near(by_rule: list[int], low: int, high: int) -> list[int]:
    return sorted({min(max(at, low), high) for at in {*by_rule, *(by_rule[0] + m for m in _MOVES)}})


class Beam:
    def __init__(self, chain: Chain, prices: Floats, shifts: tuple[float, ...], wide: bool) -> None:
        """Its priced rules are at these `shifts` of the prices, in logarithms."""
        self.chain, states = chain, chain.readings * chain.rows
        logs = np.vstack(([0, 0], *(shift * COMPASS for shift in shifts)))
        # A risk that the priced rule keeps for nothing has no price to multiply.
        self.prices = prices * np.exp(logs) + usual_prices(chain) * np.maximum(logs, 0) ** 2 / 20
        self.rules = best_rules(chain, self.prices, keep=True)
        # With more readings each step is finer, and fewer beginnings are enough.
        self.width = min(max(_WORK // (states * chain.readings), _NARROWEST), _WIDEST)
        self.width = min(self.width * _WIDER, _WIDEST) if wide else self.width
        self.choices: list[tuple[Counts, Counts, Counts]] = []

    def search(self, to_beat: float, stop: Callable[[], None], any_will_do: bool) -> list[Table]:
        """Tables that seem to keep both risks with a mean below `to_beat`, the best first."""
        chain, found = self.chain, []
        running, none = np.zeros((2, 1, chain.rows)), np.zeros(1, np.int64)
        running[..., 0] = 1.0
        kept = _Beginnings(running, np.zeros(1), np.zeros((2, 1)), none, none, none)
        for reading in range(chain.readings):
            stop()
            grown = self._grow(kept, reading)
            means, wrong = self._finished(grown, reading)
            fitting = np.where((wrong <= SLACK * chain.risks[:, None, None]).all(0), means, np.inf)
            for best in np.argsort(fitting.min(axis=1))[2::-1]:
                if (mean := float(fitting[best].min())) < to_beat:
                    found.append((mean, reading, grown.only(best[None]), fitting[best].argmin()))
            to_beat = min(to_beat, float(fitting.min()) * (1 - 1e-12))
            bounds = self._priced(means, wrong).max(axis=1)
            bounds[grown.running.sum(axis=(0, 2)) == 0] = np.inf
            order = np.argsort(bounds, kind="stable")[: self.width]
            kept = grown.only(order[bounds[order] < to_beat])
            self.choices.append((kept.parents, kept.accept_up_to, kept.reject_from))
            if len(kept.spent) == 0 or (found and any_will_do):
                break
        found.sort(key=lambda each: each[0])
        return [self._table(reading, last, int(rule)) for _, reading, last, rule in found[:12]]

    def _grow(self, kept: _Beginnings, reading: int) -> _Beginnings:
        """Each beginning with each choice at this reading; of those, the best that differ."""
        chain = self.chain
        accepts, rejects = self._choices(reading)
        arriving = kept.running @ chain.steps[reading]
        counts = np.arange(chain.rows + 1)[:, None]
        goes_on = ((counts > accepts) & (counts < rejects))[:-1]
        wrong = kept.wrong[..., None] + arriving @ np.array([counts >= rejects, counts <= accepts])
        spent = kept.spent + (kept.running @ chain.costs[reading]).mean(axis=0)
        late = chain.late_costs[reading, :, None] * (counts < rejects)[:-1]
        spent = spent[:, None] + (arriving[0, :, :-1] + arriving[1, :, :-1]) @ late / 2
        ahead = self._ahead(reading)[:, :: len(self.prices), :, None] * goes_on
        exposures, risks = (arriving[..., :-1] @ ahead[:, part] for part in (0, 1))
        means, risks = spent + exposures.mean(axis=0), (wrong + risks).reshape(2, -1)
        order = _lowest(means.ravel() + self.prices[0] @ risks, 12 * self.width)
        cells = np.round(risks[:, order] / (_ALIKE * chain.risks[:, None]))
        firsts = np.unique(cells[0] + 1j * cells[1], return_index=True)[1]
        parents, choices = np.divmod(order[np.sort(firsts)[: 4 * self.width]], len(accepts))
        return _Beginnings(
            arriving[:, parents, :-1] * goes_on.T[choices],
            spent[parents, choices],
            wrong[:, parents, choices],
            parents,
            accepts[choices],
            rejects[choices],
        )

    def _choices(self, reading: int) -> tuple[Counts, Counts]:
        """Those of every priced rule, and those within two counts of the best one's."""
        chain = self.chain
        accepts = _near(self.rules.accept_up_to[reading].tolist(), -1, chain.rows - 1)
        rejects = _near(self.rules.reject_from[reading].tolist(), 0, chain.rows)
        if reading < chain.first_accepting:
            accepts = [-1]
        if reading == chain.readings - 1:
            pairs = [(reject - 1, reject) for reject in rejects if reject]
        else:
            pairs = [(at, reject) for reject in rejects for at in accepts if reject > max(at, 0)]
        accept, reject = np.array(pairs, np.int64).reshape(-1, 2).T
        return accept, reject

    def _ahead(self, reading: int) -> Floats:
        ahead = self.rules.ahead
        return ahead[reading + 1] if reading + 1 < len(ahead) else np.zeros_like(ahead[0])

    def _finished(self, grown: _Beginnings, reading: int) -> tuple[Floats, Floats]:
        """The mean and the two risks of each beginning, if each priced rule finishes it."""
        pairs, ahead = len(self.prices), grown.running @ self._ahead(reading).swapaxes(1, 2)
        means = grown.spent[:, None] + (ahead[0, :, :pairs] + ahead[1, :, :pairs]) / 2
        return means, grown.wrong[..., None] + ahead[..., pairs:]

    def _priced(self, means: Floats, wrong: Floats) -> Floats:
        excesses = wrong - self.chain.risks[:, None, None]
        return np.asarray(means + excesses[0] * self.prices[:, 0] + excesses[1] * self.prices[:, 1])

    def _table(self, reading: int, last: _Beginnings, rule: int) -> Table:
        accepts = self.rules.accept_up_to[:, rule].tolist()
        rejects = self.rules.reject_from[:, rule].tolist()
        steps = [*self.choices[:reading], (last.parents, last.accept_up_to, last.reject_from)]
        place = 0
        for earlier, (parents, accept_up_to, reject_from) in reversed(list(enumerate(steps))):
            accepts[earlier], rejects[earlier] = int(accept_up_to[place]), int(reject_from[place])
            place = parents[place]
        return accepts, rejects
