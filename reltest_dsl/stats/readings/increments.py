"""The chances of 0 … width − 1 failures and then of all the rest, along a last axis."""

import math

import numpy as np
from scipy import special

from reltest_dsl.stats.process import Floats

_CERTAIN = 700.0  # A hazard past which no float tells failure from certainty.
_NO_OVERFLOW = 100.0  # Failures to expect.


def binomial(trials: Floats, hazards: Floats, width: int) -> Floats:
    """Each of so many trials fails with the chance 1 − exp(−hazard)."""
    hazards = np.minimum(np.maximum(hazards, 1e-300), _CERTAIN)
    fails, counts = -np.expm1(-hazards), np.arange(width - 1.0)
    logs = np.zeros((*np.broadcast(trials, hazards).shape, width + 1))
    logs[..., 0] = -hazards * trials
    with np.errstate(divide="ignore"):
        ways = np.log(np.maximum(trials[..., None] - counts, 0.0) / (counts + 1))
    logs[..., 1:width] = ways + (np.log(fails) + hazards)[..., None]
    chances: Floats = np.exp(logs.cumsum(axis=-1))
    rest = special.betainc(width, np.maximum(trials - width + 1, 1.0), fails)
    chances[..., width] = np.where(trials >= width, rest, 0.0)
    return chances


def hypergeometric(items: Floats, bad: Floats, drawn: Floats, width: int) -> Floats:
    """Terms come from their ratios and are scaled to a sum of 1, which stays accurate in a lot too
    large for differences of log-gamma."""
    bad = np.minimum(np.maximum(bad, 0.0), items)
    mean, fewest = drawn * bad / items, drawn - (items - bad)
    if (likely := float(mean.max())) > _NO_OVERFLOW or (fewest > -drawn).any():
        return _in_logarithms(items, bad, drawn, width)
    counts = _counts_in_reach(likely, np.minimum(drawn, bad), width)[:-1].reshape(
        -1, *[1] * mean.ndim
    )
    terms = np.ones((len(counts) + 1, *mean.shape))
    gained = np.maximum(bad - counts, 0.0) * (np.maximum(drawn - counts, 0.0) / (counts + 1))
    np.divide(gained, counts + 1 - fewest, out=terms[1:])
    np.multiply.accumulate(terms, out=terms)
    return lumped(np.moveaxis(terms / terms.sum(axis=0), 0, -1), width)


def _counts_in_reach(likely: float, most: Floats, width: int) -> Floats:
    top = min(max(likely, width) + float(_spread(np.array(likely))), float(most.max()))
    return np.arange(math.ceil(top) + 1.0)


def _in_logarithms(items: Floats, bad: Floats, drawn: Floats, width: int) -> Floats:
    """Where many failures are likely, or the good items may run out."""
    items, bad, drawn = (at[..., None] for at in np.broadcast_arrays(items, bad, drawn))
    mean = drawn * bad / items
    out_of_reach = mean - _spread(mean) > width
    likely = float(np.where(out_of_reach, 0.0, mean).max())
    counts = _counts_in_reach(likely, np.minimum(drawn, bad), width)
    fewest = np.where(out_of_reach, 0.0, drawn - (items - bad))
    gained = np.maximum(bad - counts, 0.0) * np.maximum(drawn - counts, 0.0)
    lost = (counts + 1) * np.maximum(counts + 1 - fewest, 1.0)
    with np.errstate(divide="ignore"):
        steps = np.where(counts >= fewest, np.log(gained / lost), 0.0)
    logs = np.concatenate((np.zeros_like(mean), steps[..., :-1].cumsum(axis=-1)), axis=-1)
    logs = np.where(counts >= fewest, logs, -np.inf)
    terms = np.exp(logs - logs.max(axis=-1, keepdims=True))
    terms = np.where(out_of_reach, 0.0, terms / terms.sum(axis=-1, keepdims=True))
    chances = lumped(terms, width)
    chances[..., width] += out_of_reach[..., 0]
    return chances


def _spread(mean: Floats) -> Floats:
    """A count further than this from its mean has a chance below 1e-40."""
    return np.asarray(14 * np.sqrt(mean) + 40)


def lumped(terms: Floats, width: int) -> Floats:
    chances = np.zeros((*terms.shape[:-1], width + 1))
    chances[..., : min(width, terms.shape[-1])] = terms[..., :width]
    chances[..., width] = terms[..., width:].sum(axis=-1)
    return chances


def shifted(rows: Floats) -> Floats:
    """Row i of the last two axes moved i places right: from further failures to the new count."""
    *rest, count, width = rows.shape
    padded = np.zeros((*rest, count, width + count))
    padded[..., :width] = rows
    flat = padded.reshape(*rest, -1)[..., : count * (width + count - 1)]
    return flat.reshape(*rest, count, width + count - 1)
