"""What differs in meaning between two results of one test."""

import math
from collections.abc import Iterator
from fractions import Fraction

from reltest_dsl.core.differences import Difference, Form, Side
from reltest_dsl.core.results import Plan, Setting, Terms, TestResult
from reltest_dsl.core.units import read_unit
from reltest_dsl.core.vocabulary import OnFailure

Value = float | str | None

_DEFAULTS = {"on_failure": OnFailure.REPAIR, "repair_downtime": (0, None)}
_WRITTEN = {
    "requirement": ("levels", ("life", "shape")),
    "constraints": ("constraints", None),
    "costs": ("cost", None),
    "prior": ("prior", None),
}


def base_scale(terms: Terms) -> float:
    """A mile in kilometres, or else 1."""
    unit = read_unit(terms.exposure_unit)
    return float(unit.scale) if unit else 1.0


def counts(terms: Terms) -> str:
    unit = read_unit(terms.bench_unit)
    survival = "survival over " if terms.written("requirement", "life") else ""
    independent = "independent " if terms.measure.counts_trials and not survival else ""
    return f"{survival}{independent}{unit.dimension if unit else ''}"


class _Pair:
    def __init__(self, old: Terms, new: Terms) -> None:
        self.old, self.new = old, new
        self.count_alike = counts(old) == counts(new)
        ratio = base_scale(new) / base_scale(old)
        self._new_to_old = {Form.EXPOSURE: ratio, Form.BENCH: ratio, Form.LEVEL: 1 / ratio}

    def compare(
        self, topic: str, name: str, form: Form, old: Value, new: Value, rise: Side | None = None
    ) -> Iterator[Difference]:
        """`rise` is the side that a higher value favours."""
        if isinstance(old, int | float) and isinstance(new, int | float):
            alike = new * self._new_to_old.get(form, 1.0)
            if not math.isclose(old, alike, rel_tol=1e-9):
                other = Side.BUYER if rise is Side.SUPPLIER else Side.SUPPLIER
                yield Difference(
                    topic, name, form, old, new, rise and (rise if alike > old else other)
                )
        elif old != new:
            yield Difference(topic, name, form, old, new)


def differences(old: TestResult, new: TestResult) -> Iterator[Difference]:
    assert old.terms is not None and new.terms is not None
    pair = _Pair(old.terms, new.terms)
    yield from pair.compare("status", "status", Form.TEXT, old.status.value, new.status.value)
    stated = [*_terms(pair), *_settings(pair, old, new)]
    yield from stated
    if old.plan and new.plan:
        if old.plan.fingerprint != new.plan.fingerprint:
            alike = not any(at.topic == "levels" and at.name != "predicted" for at in stated)
            yield from _boundary(pair, old.plan, new.plan, alike)
        yield from _schedule(pair, old.plan, new.plan)
    else:
        kinds = (test.plan.kind.value if test.plan else None for test in (old, new))
        yield from pair.compare("boundary", "kind", Form.TEXT, next(kinds), next(kinds))


def _terms(pair: _Pair) -> Iterator[Difference]:
    old, new, compare = pair.old, pair.new, pair.compare
    yield from compare("levels", "counts", Form.TEXT, counts(old), counts(new))
    lax = Side.SUPPLIER if pair.count_alike else None
    yield from compare("levels", "acceptable", Form.LEVEL, old.good, new.good, lax)
    yield from compare("levels", "unacceptable", Form.LEVEL, old.bad, new.bad, lax)
    if old.predicted or new.predicted:
        was, now = (at.predicted or at.good or at.bad for at in (old, new))
        yield from compare("levels", "predicted", Form.LEVEL, was, now)
    yield from compare("levels", "acceleration factor", Form.NUMBER, old.factor, new.factor, lax)
    for name, before, after, rise in (
        ("stated producer's risk", old.producer, new.producer, Side.BUYER),
        ("stated consumer's risk", old.consumer, new.consumer, Side.SUPPLIER),
        ("tolerance", old.tolerance, new.tolerance, None),
    ):
        yield from compare("risks", name, Form.STATED, before, after, rise)


def _settings(pair: _Pair, old: TestResult, new: TestResult) -> Iterator[Difference]:
    before, after = (
        {(at.block, at.key): at for at in terms.settings} for terms in (pair.old, pair.new)
    )
    for block, key in before | after:
        topic, keys = _WRITTEN.get(block, ("", ()))
        was, now = before.get((block, key)), after.get((block, key))
        if (keys is None or key in keys) and not _same(key, was, now, old, new):
            name = key if block != "prior" else f"prior {key}"
            texts = [at.text if at else None for at in (was, now)]
            side = _side_of_life(was, now) if key == "life" and pair.count_alike else None
            yield Difference(topic, name, Form.TEXT, texts[0], texts[1], side)


def _side_of_life(was: Setting | None, now: Setting | None) -> Side:
    assert was and now and isinstance(was.meaning, tuple) and isinstance(now.meaning, tuple)
    return Side.BUYER if now.meaning[0] > was.meaning[0] else Side.SUPPLIER


def _same(
    key: str, was: Setting | None, now: Setting | None, old: TestResult, new: TestResult
) -> bool:
    def meaning(setting: Setting | None, test: TestResult) -> object:
        continuous = key == "usage" and test.terms and test.terms.bench_unit == "h"
        default = (Fraction(1), None) if continuous else _DEFAULTS.get(key)
        return setting.meaning if setting else default

    if meaning(was, old) == meaning(now, new):
        return True
    # Pinning writes down the units and the trial length that the solver chose.
    solved = [at is None or ".." in at.text for at in (was, now)]
    pinned = key in ("units", "trial_length") and solved.count(True) == 1
    if not (pinned and old.plan and new.plan):
        return False
    return (old.plan.fingerprint, old.plan.units) == (new.plan.fingerprint, new.plan.units)


def _boundary(pair: _Pair, old: Plan, new: Plan, alike: bool) -> Iterator[Difference]:
    """True risks favour a side only if the levels at which they are taken are `alike`."""
    compare = pair.compare
    for name, was, now, rise in (
        ("true producer's risk", old.producer_risk, new.producer_risk, Side.BUYER),
        ("true consumer's risk", old.consumer_risk, new.consumer_risk, Side.SUPPLIER),
    ):
        yield from compare("risks", name, Form.CHANCE, was, now, rise if alike else None)
    yield from compare("boundary", "kind", Form.TEXT, old.kind.value, new.kind.value)
    yield from compare(
        "boundary", "failures that reject", Form.NUMBER, old.reject_at, new.reject_at
    )
    yield from compare("boundary", "trial length", Form.BENCH, old.trial_length, new.trial_length)
    if all(len(set(plan.accept_at)) == 1 and not any(plan.reject_by) for plan in (old, new)):
        yield from compare(
            "boundary", "accept at", Form.EXPOSURE, old.accept_at[0], new.accept_at[0]
        )
    else:
        yield from _rows(pair, old, new)
        yield from compare(
            "boundary", "most exposure", Form.EXPOSURE, old.max_exposure, new.max_exposure
        )
    yield from compare("boundary", "fingerprint", Form.TEXT, old.fingerprint, new.fingerprint)


def _rows(pair: _Pair, old: Plan, new: Plan) -> Iterator[Difference]:
    for k in range(min(len(old.accept_at), len(new.accept_at))):
        for name, was, now in (
            (f"row {k}, reject by", old.reject_by[k], new.reject_by[k]),
            (f"row {k}, accept at", old.accept_at[k], new.accept_at[k]),
        ):
            yield from pair.compare("boundary", name, Form.EXPOSURE, was, now)


def _schedule(pair: _Pair, old: Plan, new: Plan) -> Iterator[Difference]:
    expected = (old.expected_exposure.predicted, new.expected_exposure.predicted)
    for topic, name, form, was, now in (
        ("duration", "units on test", Form.NUMBER, old.units, new.units),
        ("duration", "expected exposure", Form.EXPOSURE, *expected),
        (
            "duration",
            "longest duration",
            Form.HOURS,
            old.max_duration_hours,
            new.max_duration_hours,
        ),
        (
            "duration",
            "expected duration",
            Form.HOURS,
            old.expected_duration_hours,
            new.expected_duration_hours,
        ),
        ("cost", "expected cost", Form.MONEY, old.expected_cost, new.expected_cost),
        ("cost", "highest cost", Form.MONEY, old.max_cost, new.max_cost),
    ):
        yield from pair.compare(topic, name, form, was, now)
