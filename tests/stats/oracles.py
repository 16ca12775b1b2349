"""Evaluators written from the definition of a plan. They use nothing from the product.

A rule is two lists. With k failures it accepts at `accept[k]`; the k-th failure rejects at or
before `reject[k]`; failure number `len(accept)` always rejects. Expected exposure is summed over
the endings, where the product derives it from the expected failures.
"""

import math
from collections import defaultdict
from typing import Any, NamedTuple

import mpmath
import numpy as np
from scipy import optimize, special, stats

PRECISE = mpmath.mp.clone()
PRECISE.dps = 50


class Rule(NamedTuple):
    accept: list
    reject: list

    def rejects(self, failures, exposure):
        return failures >= len(self.accept) or exposure <= self.reject[failures]


class Figures(NamedTuple):
    acceptance: Any
    rejection: Any
    exposure: Any
    exposure_if_accepted: Any
    exposure_if_rejected: Any
    failures: Any


def rule_of(plan):
    return Rule(list(plan.accept_at), [-math.inf if at is None else at for at in plan.reject_by])


def figures_of(endings):
    """From (accepted, failures, chance, chance × exposure) for each way of ending."""
    chance, spent, failures = [0, 0], [0, 0], 0
    for accepted, count, weight, moment in endings:
        chance[accepted] += weight
        spent[accepted] += moment
        failures += count * weight
    given = [total / weight if weight else 0 for total, weight in zip(spent, chance, strict=True)]
    return Figures(chance[True], chance[False], sum(spent), given[True], given[False], failures)


def over_time(rule, rate, numbers=mpmath.fp):
    """A Poisson process, from each exposure in the rule to the next, in floats or `PRECISE`."""
    rate, endings = numbers.mpf(rate), []
    running, start = {0: numbers.one}, numbers.zero
    for end in sorted({at for at in (*rule.accept, *rule.reject) if at > 0}):
        if not running:
            break
        fatal = next(k for k in range(1, len(rule.accept) + 1) if rule.rejects(k, end))
        mean = rate * (numbers.mpf(end) - start)
        exactly, at_least = [numbers.exp(-mean)], [numbers.one]
        for more in range(fatal - min(running) + 1):
            at_least.append(at_least[-1] - exactly[-1])
            exactly.append(exactly[-1] * mean / (more + 1))
        following = defaultdict(int)
        for count, weight in running.items():
            gap = fatal - count
            # The wait for `gap` failures is Erlang, with partial mean gap/λ · P(gap + 1, λt).
            moment = start * at_least[gap] + gap / rate * at_least[gap + 1]
            endings.append((False, fatal, weight * at_least[gap], weight * moment))
            for more in range(gap):
                following[count + more] += weight * exactly[more]
        running, start = {}, numbers.mpf(end)
        for count, weight in following.items():
            if end >= rule.accept[count]:
                endings.append((True, count, weight, weight * start))
            else:
                running[count] = weight
    return figures_of(endings)


def over_trials(rule, ratio):
    """One trial at a time, in the arithmetic of `ratio`."""
    running, trial, endings = {0: 1}, 0, []
    while running:
        trial += 1
        following = defaultdict(int)
        for count, weight in running.items():
            following[count] += weight * (1 - ratio)
            following[count + 1] += weight * ratio
        running = {}
        for count, weight in following.items():
            rejected = rule.rejects(count, trial)
            if rejected or trial >= rule.accept[count]:
                endings.append((not rejected, count, weight, weight * trial))
            else:
                running[count] = weight
    return figures_of(endings)


def every_path(rule, results=()):
    """Each series of trials that ends the test, as (accepted, results) with 1 for a failure."""
    trials, failures = len(results), sum(results)
    if results and results[-1] and rule.rejects(failures, trials):
        yield False, results
    elif trials >= rule.accept[failures]:
        yield True, results
    else:
        yield from every_path(rule, (*results, 0))
        yield from every_path(rule, (*results, 1))


def by_enumeration(rule, ratio):
    endings = []
    for accepted, results in every_path(rule):
        failures = sum(results)
        weight = ratio**failures * (1 - ratio) ** (len(results) - failures)
        endings.append((accepted, failures, weight, weight * len(results)))
    return figures_of(endings)


def true_figures(plan, good, bad, trials=False):
    """A closed plan's producer's risk, consumer's risk and mean expected exposure."""
    evaluate = over_trials if trials else over_time
    at_good, at_bad = (evaluate(rule_of(plan), level) for level in (good, bad))
    return at_good.rejection, at_bad.acceptance, (at_good.exposure + at_bad.exposure) / 2


def walds_rule(good, bad, risk, length, count):
    """Wald's test on trials with equal risks, from fractions. A ratio on a threshold decides."""
    for_a_failure, for_a_pass, odds = bad / good, (1 - bad) / (1 - good), (1 - risk) / risk

    def passes_to(threshold, failures):
        left = threshold / for_a_failure**failures
        passes = math.log(left) / math.log(for_a_pass)
        close = abs(passes - round(passes)) < 1e-7
        return round(passes) if close and for_a_pass ** round(passes) == left else passes

    accept = [min(k + math.ceil(passes_to(1 / odds, k)), length) for k in range(count)]
    reject = [k + math.floor(passes_to(odds, k)) for k in range(count)]
    return Rule(accept, [at if at >= k else -math.inf for k, at in enumerate(reject)])


def neyman_pearson_limit(good, bad, producer, consumer):
    """The least exposure at which the randomised fixed test keeps both risks."""

    def excess(length):
        count = stats.poisson.isf(producer, good * length)  # More reject; so many toss a coin.
        beyond = stats.poisson.sf(count, good * length)
        coin = (producer - beyond) / stats.poisson.pmf(count, good * length)
        passes = stats.poisson.cdf(count, bad * length)
        return passes - coin * stats.poisson.pmf(count, bad * length) - consumer

    return optimize.brentq(excess, 1e-3 / good, 1e3 / good, rtol=1e-12)


def least_mean_exposure(good, bad, producer, consumer, limit, trials, steps=600):
    """No test that ends by `limit` and keeps both risks has a lower mean expected exposure.

    Any prices on the two risks give such a bound, by backward induction over exposure. For trials
    it is rigorous. For time the test may stop only `steps` times, and each rejection is credited
    with the half step that it overshoots, which leaves an error far below 0.1 %.
    """
    steps, step = (limit, 1) if trials else (steps, limit / steps)
    counts = np.arange(int(bad * limit + 5 * math.sqrt(bad * limit) + 10))
    ends = step * np.arange(steps + 1)[:, None]
    if trials:
        evidence = counts * math.log(bad / good) + (ends - counts) * math.log(
            (1 - bad) / (1 - good)
        )
        moves = [stats.binom.pmf(counts - counts[:, None], 1, at) for at in (good, bad)]
    else:
        evidence = counts * math.log(bad / good) - ends * (bad - good)
        moves = [stats.poisson.pmf(counts - counts[:, None], at * step) for at in (good, bad)]
    is_bad = special.expit(evidence)  # From even odds. Past the last count, going on is free.

    def bound(log_prices):
        for_rejecting, for_accepting = np.exp(log_prices)
        rejecting = 2 * for_rejecting * (1 - is_bad) - (0 if trials else step / 2)
        stopping = np.minimum(rejecting, 2 * for_accepting * is_bad)
        cost = stopping[-1]
        for doubt, stop in zip(is_bad[-2::-1], stopping[-2::-1], strict=True):
            going_on = step + (1 - doubt) * (moves[0] @ cost) + doubt * (moves[1] @ cost)
            cost = np.minimum(stop, going_on)
        return cost[0] - for_rejecting * producer - for_accepting * consumer

    start = np.log([limit / (8 * producer), limit / (8 * consumer)])
    corners = start + np.array([[0, 0], [0.5, 0], [0, 0.5]])
    options = {"initial_simplex": corners, "xatol": 0.01, "fatol": 1e-4 * limit}
    return -optimize.minimize(
        lambda at: -bound(at), start, method="Nelder-Mead", options=options
    ).fun
