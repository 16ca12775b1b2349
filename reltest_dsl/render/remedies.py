"""The title of a remedy, from the changes that it makes."""

from collections.abc import Iterator
from itertools import chain, groupby
from typing import assert_never

from reltest_dsl.core.diagnostics import listed, names
from reltest_dsl.core.figures import counted, plural
from reltest_dsl.core.findings import Condition
from reltest_dsl.core.reasons import Constraint
from reltest_dsl.core.units import Quantity
from reltest_dsl.model import Change, Changes, Place, Test, UnitRange

_CONSTRAINTS: dict[str, Constraint | Condition] = {at.value: at for at in Constraint}
_CONSTRAINTS |= {at.value: at for at in Condition}
_TERMS = {
    "producer": "raise the producer's risk to {}",
    "consumer": "raise the consumer's risk to {}",
    "confidence": "lower the confidence to {}",
    "weight": "give the earlier evidence a weight of {}",
    "tolerance": "write down a tolerance of {}",
    "discrimination": "raise the discrimination to {}",
    "unacceptable": "ease `unacceptable` to {}",
    "demonstrate": "demonstrate {}",
}


def remedy_title(test: Test, changes: Changes) -> str:
    return listed(_titles(test, changes), "and")


def _titles(test: Test, changes: Changes) -> Iterator[str]:
    brought = {
        Change(Place(section.word, key), section.get(key))
        for section in (test.requirement, test.risks)
        for key in section.implied
    }
    written_down = [change for change in changes if change in brought]
    changes = tuple(change for change in changes if change not in brought)
    by_place = {change.place: change for change in changes}
    if of_plan := [change for change in changes if change.place.block == "plan"]:
        yield _plan_title(test, of_plan) + _keys_touched(test, of_plan, written_down)
    if (dropped := Change(Place("risks", "posterior"), None)) in changes:
        plain = by_place[Place("risks", "confidence")]
        changes = tuple(change for change in changes if change not in (dropped, plain))
        yield f"take no credit, at a confidence of {plain.value}"
    producer = by_place.get(Place("risks", "producer"))
    both = producer and Place("risks", test.risks.consumer_key) in by_place
    if producer and both:
        yield f"raise both risks to {producer.value}"
    for change in changes:
        if change.place.key == "units" and Place("calendar", "arrivals") in by_place:
            continue
        if change.place.block == "choose" and isinstance(change.value, tuple):
            added = "it" if Place("plan") in by_place else f"`{change.value[-1]}`"
            yield f"add {added} to the candidates"
        elif change.place.block != "plan" and not (both and change.place.block == "risks"):
            yield _title(test, change)


def _plan_title(test: Test, changes: list[Change]) -> str:
    kind = next((change.value for change in changes if not change.place.key), None)
    if kind and test.plan.standard:
        return f"drop the name and design exactly as `{kind}`"
    if any(change.place.key for change in changes):
        return "redesign exactly" + (f" as `{kind}`" if kind else "")
    return f"use `{kind}`"


def _keys_touched(test: Test, of_plan: list[Change], written_down: list[Change]) -> str:
    """What a new design takes out of the spec, and what it puts in for the name that goes."""
    dropped = [at.place.key for at in of_plan if at.value is None]
    items = {
        "drops": [key for key in dropped if key not in test.plan.implied],
        "writes": [f"{at.place.key} = {at.value}" for at in written_down],
    }
    said = [f"{verb} {names(keys, 'and')}" for verb, keys in items.items() if keys]
    return f" ({'; '.join(said)})" if said else ""


def _title(test: Test, change: Change) -> str:
    key = change.place.key
    if change.value is None:
        return f"drop `{key}`"
    if key == "posterior" and isinstance(change.value, Quantity) and test.risks.posterior:
        verb = "raise" if change.value.value > test.risks.posterior.value else "lower"
        return f"{verb} the posterior to {change.value}"
    if change.place.block in ("constraints", "calendar"):
        return _constraint_title(test, _CONSTRAINTS[key], change.value)
    return _TERMS.get(key, f"set `{key}` to {{}}").format(change.value)


def _each(value: object) -> str:
    runs = [
        list(run) for _, run in groupby(map(str, value if isinstance(value, tuple) else [value]))
    ]
    return listed(
        chain(*(run if len(run) < 4 else [f"{len(run)} × {run[0]}"] for run in runs)), "and"
    )


def _constraint_title(test: Test, key: Constraint | Condition, value: object) -> str:
    match key:
        case Constraint.MAX_DURATION:
            return f"allow {value}"
        case Constraint.DEADLINE:
            return f"move the deadline to {value}"
        case Constraint.MAX_EXPOSURE:
            return f"allow an exposure of {value}"
        case Constraint.MAX_PER_UNIT:
            return f"allow {value} for each unit"
        case Constraint.MAX_FAILURES:
            assert isinstance(value, Quantity)
            return f"allow for {counted(value.value, 'failure')}"
        case Constraint.BUDGET:
            return f"raise the budget to {value}"
        case Constraint.MIN_DURATION:
            return f"shorten `min_duration` to {value}"
        case Constraint.UNITS:
            assert isinstance(value, UnitRange)
            span = value.high if value.low == value.high else f"{value.low} to {value.high}"
            return f"test {span} {plural('unit', value.high)}"
        case Constraint.ON_FAILURE:
            return f"{value} failed units"
        case Condition.REPAIR_DOWNTIME:
            return f"cut `repair_downtime` to {value}"
        case Condition.USAGE:
            return f"raise `usage` to {value}"
        case Condition.TRIAL_LENGTH:
            return f"run each unit for {value}"
        case Condition.READ_EVERY:
            return f"read every {value}"
        case Condition.READ_AT:
            return f"read at {_each(value)}"
        case Condition.BATCH:
            frees = isinstance(test.constraints.batch, tuple) and not isinstance(value, tuple)
            return f"draw batches of {_each(value)}" + ", with no limit on their number" * frees
        case Condition.LOT_SIZE:
            return f"draw from a lot of {value}"
        case Condition.MIN_PER_UNIT:
            return f"lower `min_per_unit` to {value}"
        case Condition.START:
            return f"start on {value}"
        case Condition.DAYS:
            assert isinstance(value, tuple)
            added = (day for day in value if day not in (test.calendar.days or ()))
            return f"also run on {listed((day.meaning.replace('.', 's') for day in added), 'and')}"
        case Condition.CLOSED:
            return "open on the closed days"
        case Condition.ARRIVALS:
            assert isinstance(value, tuple)
            more = sum(at.units for at in value) - (test.calendar.units or 0)
            which = f"{counted(more, 'more unit')} arrive on" if more else "every unit there by"
            return f"have {which} {value[-1].day}"
        case _:
            assert_never(key)
