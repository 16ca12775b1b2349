"""The published plans, from the tables in `data`. Their true risks are computed, never stored."""

import csv
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Context as Precision
from decimal import Decimal
from fractions import Fraction
from functools import cache
from importlib.resources import files

from reltest_dsl.core.numbers import to_decimal, write_number
from reltest_dsl.core.standards import Flaw, Misprint, Provenance
from reltest_dsl.core.vocabulary import RATIOS, Kind, Measure
from reltest_dsl.model.scale import Level
from reltest_dsl.model.table import Row

IEC_SEQUENTIAL, IEC_FIXED = IEC_TABLES = ("IEC 1123 table 1", "IEC 1123 table 2")

# Decimal arithmetic gives the same digits on every machine, which a fingerprint needs.
_FINE, _KEPT = Precision(prec=40), Precision(prec=12)
# A trial can end exactly on a line, and must still count as on it after the rounding.
_INWARDS = Decimal("0.9999999999")


@dataclass(frozen=True)
class StandardPlan:
    name: str
    kind: Kind
    discrimination: Fraction
    producer: Fraction
    consumer: Fraction
    provenance: Provenance
    numbers: Mapping[str, str]
    """Keys of `plan`, as a spec writes them."""
    table: tuple[Row, ...] | None = None
    scale: Level | None = None
    """The mean life of which its lengths are multiples, for a constant failure rate."""
    success: Fraction | None = None
    """The acceptable success ratio, for trials."""
    misprints: tuple[Misprint, ...] = ()

    @property
    def keys(self) -> set[str]:
        return {"table"} if self.table else set(self.numbers)

    def suits(self, measure: Measure) -> bool:
        return measure in RATIOS if self.success else not measure.counts_trials


@cache
def plan_names() -> tuple[str, ...]:
    return *_single_plans(), *IEC_TABLES


@cache
def plans_named(name: str) -> tuple[StandardPlan, ...]:
    """One plan, or the rows of a table of plans."""
    if name in IEC_TABLES:
        return tuple(_iec_sequential() if name == IEC_SEQUENTIAL else _iec_fixed())
    return (_single_plans()[name],)


@cache
def _single_plans() -> dict[str, StandardPlan]:
    return {plan.name: plan for plan in (*_numbered(), *_lieberman())}


@cache
def _data(name: str) -> list[dict[str, str]]:
    text = files(__package__).joinpath("data", f"{name}.csv").read_text("utf-8")
    return list(csv.DictReader(text.splitlines()))


def _nominal(row: Mapping[str, str]) -> tuple[Fraction, Fraction, Fraction]:
    """The discrimination, and the producer's and the consumer's risk."""
    producer, consumer = (row.get(key) or row["risk"] for key in ("producer", "consumer"))
    return Fraction(row["discrimination"]), Fraction(producer), Fraction(consumer)


def _numbered() -> Iterator[StandardPlan]:
    for plan in _data("numbered"):
        rows = [row for row in _data("tables") if row["table"] == plan["table"]]
        table = tuple((at["failures"], at["reject"] or "-", at["accept"] or "-") for at in rows)
        misprints = tuple(
            Misprint(column, Flaw.CORRECTED, printed, row[column], int(row["failures"]))
            for row in rows
            for column in ("reject", "accept")
            if (printed := row[f"misprinted_{column}"])
        )
        yield StandardPlan(
            plan["name"],
            Kind.CUSTOM if table else Kind.TRUNCATED_CENSORED,
            *_nominal(plan),
            Provenance(plan["provenance"]),
            {} if table else {"accept_at": plan["length"], "reject_at": plan["reject_at"]},
            table or None,
            Level.UNACCEPTABLE,
            misprints=misprints,
        )


def _lieberman() -> Iterator[StandardPlan]:
    """Wald's lines. He prints them to three decimals, which is not what his risks are for."""
    for row in _data("lieberman"):
        ratio, producer, consumer = _nominal(row)
        odds = {
            "slope": ratio,
            "accept_intercept": (1 - producer) / consumer,
            "reject_intercept": (1 - consumer) / producer,
        }
        lines = {key: _quotient(_log(at), to_decimal(ratio - 1)) for key, at in odds.items()}
        printed, key = row["misprinted_accept_intercept"], "accept_intercept"
        yield StandardPlan(
            f"Lieberman {row['plan']}",
            Kind.SEQUENTIAL,
            *_nominal(row),
            Provenance.SOURCE,
            lines,
            scale=Level.ACCEPTABLE,
            misprints=(Misprint(key, Flaw.CORRECTED, printed, lines[key]),) if printed else (),
        )


def _iec_sequential() -> Iterator[StandardPlan]:
    """Wald's lines, unrounded, with the printed truncation."""
    for row in _data("iec1123_table1"):
        ratio, risk, _ = _nominal(row)
        success = Fraction(row["success"])
        for_a_pass = success / (1 - ratio * (1 - success))
        evidence = _log(ratio * for_a_pass)
        slope = _quotient(_log(for_a_pass), evidence)
        intercept = _quotient(_FINE.multiply(_log((1 - risk) / risk), _INWARDS), evidence)
        numbers = {
            "slope": f"{slope} failures/trial",
            "accept_intercept": f"{intercept} failures",
            "reject_intercept": f"{intercept} failures",
        } | _cut(row)
        key, printed = row["misprint"], row["printed"]
        right = {"slope": slope, "accept_intercept": intercept}.get(key)
        misprint = Misprint(
            key, Flaw.CORRECTED if right else Flaw.SUSPECT, printed, right or printed
        )
        yield _iec(IEC_SEQUENTIAL, Kind.TRUNCATED_SEQUENTIAL, row, numbers, (misprint,) * bool(key))


def _iec_fixed() -> Iterator[StandardPlan]:
    for row in _data("iec1123_table2"):
        short = (Misprint("accept_at", Flaw.ONE_SHORT, row["trials"], row["trials"]),)
        yield _iec(
            IEC_FIXED, Kind.TRUNCATED_CENSORED, row, _cut(row), short * bool(row["one_short"])
        )


def _cut(row: Mapping[str, str]) -> dict[str, str]:
    return {"accept_at": f"{row['trials']} trials", "reject_at": row["reject_at"]}


def _iec(
    name: str,
    kind: Kind,
    row: Mapping[str, str],
    numbers: Mapping[str, str],
    misprints: tuple[Misprint, ...],
) -> StandardPlan:
    success = Fraction(row["success"])
    return StandardPlan(
        name, kind, *_nominal(row), Provenance.SOURCE, numbers, success=success, misprints=misprints
    )


def _log(value: Fraction) -> Decimal:
    return _FINE.ln(to_decimal(value))


def _quotient(top: Decimal, bottom: Decimal) -> str:
    return write_number(Fraction(_KEPT.divide(top, bottom)))
