"""A plan that is given by name: what the name brings, and how written numbers stand to it."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from fractions import Fraction
from typing import Any

from reltest_dsl.core.diagnostics import Code, listed, names, quoted
from reltest_dsl.core.figures import counted, figure, stated
from reltest_dsl.core.numbers import write_number
from reltest_dsl.core.standards import Citation, Flaw, Misprint, Provenance
from reltest_dsl.core.units import Base, Quantity
from reltest_dsl.core.vocabulary import RATIOS, Kind
from reltest_dsl.model import dimensions
from reltest_dsl.model.blocks import PlanBlock
from reltest_dsl.model.context import Context
from reltest_dsl.model.draft import Draft, GivenBlock
from reltest_dsl.model.faults import Part, Place, Relabel, Remove, Rewrite
from reltest_dsl.model.kinds import NUMBER_KEYS, definition_of
from reltest_dsl.model.scale import Level
from reltest_dsl.model.standards.catalogue import IEC_TABLES, StandardPlan, plans_named
from reltest_dsl.model.standards.names import (
    all_but_the_same,
    catalogue_name,
    not_in_catalogue,
    surely_meant,
)

ReadPlan = Callable[[Draft, GivenBlock], None]

_PLAN = ("plan",)
# 2000 h and 1333 h are how a contract writes a discrimination of 1.5.
_ROUNDED_LEVELS = Fraction(1, 200)
# Half a unit of the third decimal, which is the most that a standard prints.
_ROUNDED_NUMBERS = Fraction(51, 100_000)
_SECOND_HAND = {
    Provenance.COPY: "come from a public copy, not from the standard itself",
    Provenance.INFERRED: "come from a public copy of GJB 899A, and a language model recalls "
    "that they are the same",
    Provenance.RECALLED: "were recalled by a language model",
}


def read_named_plan(draft: Draft, block: GivenBlock, text: str, read: ReadPlan) -> None:
    """`read` fills a draft's plan from a block that has a kind. The other blocks come first."""
    name = catalogue_name(text)
    entry = _entry(draft, name) if name else None
    written = {key for key in block.values if key in NUMBER_KEYS}
    written = {"reject_at" if key == "allowed_failures" else key for key in written}
    written |= {"table"} if block.table is not None else set()
    completed = _kind_settled_by(written | entry.keys) if entry else None
    kind = completed or _kind_settled_by(written)
    if entry and entry.scale:
        _bring_requirement(draft, entry)
    if "method" in block.values:
        draft.refuse("plan", "method", "does not apply to a named plan, whose numbers are given")
    if kind is None or (name and not entry):
        if not block.damaged and (entry or not name):
            _refuse_incomplete(draft, text, entry, written)
        # What the name would have brought is not called missing as well.
        draft.unclear |= {Place("plan"), Place("risks"), Place("requirement", "discrimination")}
        return
    values = {key: value for key, value in block.values.items() if key != "method"}
    read(draft, replace(block, label=kind, values=values))
    plan = draft.plan.model_copy(update={"standard": name or " ".join(text.split())})
    plan = plan.implying({"": kind})
    if entry is None:
        draft.plan = plan.citing(Citation(plan.standard or text, written=True))
        if near := all_but_the_same(text):
            message = (
                f"these numbers were compared with nothing, as the catalogue has no "
                f"{quoted(text)}; if {quoted(near)} is meant, write that"
            )
            draft.report(Code.SECOND_HAND_PLAN, message, _PLAN)
        return
    ours = _as_read(draft, entry, read)
    missing = entry.keys - written if completed else set()
    nominal = float(entry.producer), float(entry.consumer)
    differs = _warn_of_differences(draft, plan, ours, entry)
    draft.plan = _completed(draft, plan, ours, missing).citing(
        Citation(entry.name, entry.provenance, nominal, entry.misprints, not missing, differs)
    )
    if missing:
        _warn_of_brought_numbers(draft, entry, missing)


def _kind_settled_by(keys: set[str]) -> Kind | None:
    return next((kind for kind in Kind if keys and keys == {*definition_of(kind).numbers}), None)


def _refuse_incomplete(
    draft: Draft, text: str, entry: StandardPlan | None, written: set[str]
) -> None:
    whole = "a `table`, or `accept_at` and `reject_at`, or `slope` and both intercepts"
    if entry:
        message = (
            f"{quoted(entry.name)} is given by {names(sorted(entry.keys), 'and')}, so "
            f"{names(sorted(written), 'and')} cannot stand here; write a whole plan: {whole}"
        )
        draft.report(Code.CONFLICTING_KEYS, message, _PLAN)
    elif written:
        message = f"{not_in_catalogue(text)}; to cite it, write all its numbers: {whole}"
        draft.report(Code.MISSING_KEY, message, _PLAN)
    else:
        message = f"{not_in_catalogue(text)}; to cite another, write its numbers under the name"
        mends = [Relabel(_PLAN, f'"{meant}"')] if (meant := surely_meant(text)) else []
        draft.report(Code.UNKNOWN_WORD, message, _PLAN, *mends, part=Part.VALUE)


def _entry(draft: Draft, name: str) -> StandardPlan | None:
    measure, is_table = draft.context.measure, name in IEC_TABLES
    if measure is not None and not plans_named(name)[0].suits(measure):
        suits = names(RATIOS) if is_table else "a constant failure rate, such as `mtbf`"
        message = f"{quoted(name)} does not apply to a `{measure}` test; it is for {suits}"
        draft.report(Code.NOT_APPLICABLE, message, _PLAN)
        return None
    if draft.context.wears or draft.context.side_by_side:
        message = (
            f"{quoted(name)} adds up exposure at a constant failure rate, so it does not go with "
            f"{draft.context.test_in_words}"
        )
        draft.report(Code.CONFLICTING_KEYS, message, _PLAN)
        return None
    return _row(draft, name) if is_table else plans_named(name)[0]


def _row(draft: Draft, name: str) -> StandardPlan | None:
    (good, bad), risks = draft.requirement.levels, draft.risks
    if not (good and bad and risks.producer and risks.consumer_risk):
        if not draft.errors and not draft.unclear:
            message = (
                f"{quoted(name)} takes its row from two levels and both risks; write "
                "`acceptable` and `discrimination`, and `producer` and `consumer` in `risks`"
            )
            draft.report(Code.MISSING_KEY, message, _PLAN)
        return None
    rows = plans_named(name)
    both_risks = f"a producer's risk of {stated(risks.producer.value)} and a consumer's risk"
    wanted: list[tuple[str, Fraction, Callable[[StandardPlan], Any], Callable[[Any], str]]] = [
        ("an acceptable success ratio", 1 - good, lambda row: row.success, stated),
        ("a discrimination", bad / good, lambda row: row.discrimination, figure),
        ("a producer's risk", risks.producer.value, lambda row: row.producer, stated),
        (both_risks, risks.consumer_risk, lambda row: row.consumer, stated),
    ]
    for what, value, of_row, shown in wanted:
        offered = sorted(set(map(of_row, rows)))
        rows = tuple(row for row in rows if of_row(row) == value)
        if not rows:
            message = (
                f"{quoted(name)} has no row for {what} of {shown(value)}, only for "
                f"{listed(map(shown, offered))}; use one of those, or drop the name to have a "
                "plan designed"
            )
            draft.report(Code.OUT_OF_RANGE, message, _PLAN)
            return None
    return rows[0]


def _bring_requirement(draft: Draft, entry: StandardPlan) -> None:
    """The discrimination and the nominal risks, as far as they are not written."""
    requirement, (good, bad) = draft.requirement, draft.requirement.levels
    has_both = draft.has("requirement", "acceptable") and draft.has(
        "requirement", "unacceptable", "demonstrate"
    )
    # With no block to bring it into, the whole requirement is still missing.
    if draft.has("requirement") and not (has_both or draft.has("requirement", "discrimination")):
        ratio = dimensions.ABOVE_ONE.read("discrimination", entry.discrimination, Context())
        draft.requirement = requirement.implying({"discrimination": ratio})
        draft.given.append(Place("requirement", "discrimination"))
    elif good and bad and abs(bad / good / entry.discrimination - 1) > _ROUNDED_LEVELS:
        path = ("requirement", "discrimination" if requirement.discrimination else "acceptable")
        message = (
            f"{quoted(entry.name)} is for a discrimination of {figure(entry.discrimination)}, and "
            f"this makes it {figure(bad / good, 4)}; give one level only, or name another plan"
        )
        related = ("the plan", _PLAN)
        draft.report(Code.CONFLICTING_KEYS, message, path, Remove(path), related=related)
    nominal = {"producer": entry.producer, "consumer": entry.consumer}
    brought = {
        key: dimensions.RISK.read(key, f"{write_number(100 * risk)} %", Context())
        for key, risk in nominal.items()
        if not draft.has("risks", *draft.risks.names_for(key))
    }
    draft.risks = draft.risks.implying(brought)
    draft.given += [Place("risks", key) for key in ("", *brought)]


def _as_read(draft: Draft, entry: StandardPlan, read: ReadPlan) -> PlanBlock:
    """The catalogue's numbers in this test's units."""
    values: dict[str, object] = {"scale": entry.scale, **entry.numbers}
    apart = Draft(draft.context, draft.requirement)
    read(apart, GivenBlock(PlanBlock, _PLAN, entry.kind, values, entry.table))
    return apart.plan


def _completed(draft: Draft, plan: PlanBlock, ours: PlanBlock, missing: set[str]) -> PlanBlock:
    if not missing:
        return plan
    if ours.scale and plan.scale not in (None, ours.scale):
        message = (
            f"the numbers that this name brings are multiples of `{ours.scale}`; "
            "use that scale, or write them all"
        )
        mend = Rewrite(str(ours.scale), Part.VALUE)
        draft.report(Code.CONFLICTING_KEYS, message, ("plan", "scale"), mend)
    draft.given += [Place("plan", key) for key in missing]
    scale = {"scale": ours.scale} if ours.scale and not plan.scale else {}
    return plan.implying({key: ours.get(key) for key in missing} | scale)


def _warn_of_brought_numbers(draft: Draft, entry: StandardPlan, brought: set[str]) -> None:
    if entry.provenance.is_second_hand:
        message = (
            f"our numbers for {quoted(entry.name)} {_SECOND_HAND[entry.provenance]}; write them "
            "down with `reltest-dsl plan --pin`, and compare them with the standard"
        )
        draft.report(Code.SECOND_HAND_PLAN, message, _PLAN)
    for misprint in (at for at in entry.misprints if entry.success and at.key in brought):
        message = f"this row of {quoted(entry.name)} {_misprinted(misprint)}"
        draft.report(Code.MISPRINTED_PLAN, f"{message}; agree on the numbers, and pin them", _PLAN)


def _misprinted(misprint: Misprint) -> str:
    printed, used = misprint.printed, figure(Fraction(misprint.used))
    what = misprint.key.removeprefix("accept_")
    return {
        Flaw.CORRECTED: f"is misprinted: its {what} of {printed} should be {used}, which is used",
        Flaw.SUSPECT: f"looks misprinted: its cut at {printed} trials, which is used, does not "
        "suit its risks",
        Flaw.ONE_SHORT: f"is misprinted: its {printed} trials, which are used, are one too few "
        "for the consumer's risk",
    }[misprint.flaw]


def _warn_of_differences(
    draft: Draft, plan: PlanBlock, ours: PlanBlock, entry: StandardPlan
) -> bool:
    good, bad = draft.requirement.levels
    if draft.errors or not (good and bad):
        return False
    unit = {Level.ACCEPTABLE: 1 / good, Level.UNACCEPTABLE: 1 / bad, None: Fraction(1)}[entry.scale]
    if plan.kind is not ours.kind:
        found = [f"these numbers make a `{plan.kind}` plan, and ours a `{ours.kind}` one"]
    else:
        found = [*_other_numbers(plan, ours, unit), *_other_rows(plan, ours, unit)]
    if found:
        more = f", and {len(found) - 1} more" if found[1:] else ""
        message = (
            f"this differs from our {quoted(entry.name)}: {found[0]}{more}; "
            "the written numbers decide, so compare them with the standard"
        )
        draft.report(Code.DIFFERS_FROM_STANDARD, message, _PLAN)
    return bool(found)


def _other_numbers(plan: PlanBlock, ours: PlanBlock, unit: Fraction) -> Iterator[str]:
    if plan.count and plan.count != ours.count:
        yield f"it rejects at {counted(plan.count, 'failure')}, and ours at {ours.count}"
    for key in plan.numbers:
        if key not in ("reject_at", "allowed_failures"):
            mine, theirs = (_in_exposure(each, ours, key) for each in (plan, ours))
            in_failures = ours.get(key).unit.dimension.top is Base.FAILURE
            if abs(mine - theirs) > _ROUNDED_NUMBERS * (theirs if in_failures else unit):
                of = f" × `{ours.scale}`" if ours.scale else ""
                yield f"`{key}` is {plan.get(key)}, and ours {ours.get(key)}{of}"


def _in_exposure(plan: PlanBlock, ours: PlanBlock, key: str) -> Fraction:
    """Lines have two forms, and either may be written."""
    number: Quantity = plan.get(key)
    if number.unit.dimension.top is not Base.FAILURE:
        return number.value
    if key == "slope":
        return 1 / number.value
    return number.value * _in_exposure(plan if plan.slope else ours, ours, "slope")


def _other_rows(plan: PlanBlock, ours: PlanBlock, unit: Fraction) -> Iterable[str]:
    mine, theirs = plan.table, ours.table
    if mine is None or theirs is None:
        return
    if len(mine.accept) != len(theirs.accept):
        failures = counted(len(mine.accept), "failure")
        yield f"it rejects at {failures}, and ours at {len(theirs.accept)}"
        return
    for count, (written, given) in enumerate(zip(mine.written, theirs.written[:-1], strict=False)):
        for column, verb in enumerate(("reject", "accept"), 1):
            one, other = (getattr(table, verb)[count] or 0 for table in (mine, theirs))
            if abs(one - other) > _ROUNDED_NUMBERS * unit:
                of = f" × `{ours.scale}`" * (given[column] != "-")
                yield f"row {count} {verb}s at {written[column]}, and ours at {given[column]}{of}"
