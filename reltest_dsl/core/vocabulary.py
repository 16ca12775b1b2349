"""The words of the language, each with its meaning."""

from enum import StrEnum
from typing import Self


class Word(StrEnum):
    meaning: str

    def __new__(cls, value: str, meaning: str = "") -> Self:
        word = str.__new__(cls, value)
        word._value_ = value
        word.meaning = meaning
        return word


class Measure(Word):
    FAILURE_RATE = "failure_rate", "A constant failure rate."
    MTBF = "mtbf", "Mean time between failures, with a constant failure rate."
    MTTF = (
        "mttf",
        "Mean time to failure: the same as `mtbf`, or with a `shape` a Weibull mean life.",
    )
    MTBO = "mtbo", "Mean time between outages; the same as `mtbf`."
    MTBCF = "mtbcf", "Mean time between critical failures; the same as `mtbf`."
    MDBF = "mdbf", "Mean distance between failures; the same as `mtbf`."
    SUCCESS_RATIO = "success_ratio", "The share of independent trials that pass."
    FAILURE_RATIO = "failure_ratio", "The share of independent trials that fail."
    SURVIVAL = "survival", "The share of units that outlive `life`, Weibull with a known shape."
    MISSION_RELIABILITY = (
        "mission_reliability",
        "The chance of completing a `mission`, with a constant failure rate.",
    )

    @property
    def is_mean_life(self) -> bool:
        return self in (Measure.MTBF, Measure.MTTF, Measure.MTBO, Measure.MTBCF, Measure.MDBF)

    @property
    def counts_trials(self) -> bool:
        return self in RATIOS or self is Measure.SURVIVAL

    @property
    def is_share(self) -> bool:
        """Whether its levels are written as fractions."""
        return self.counts_trials or self is Measure.MISSION_RELIABILITY

    @property
    def higher_is_better(self) -> bool:
        return self not in (Measure.FAILURE_RATE, Measure.FAILURE_RATIO)

    @property
    def noun(self) -> str:
        return self.upper() if self.is_mean_life else self.replace("_", " ")


RATIOS = (Measure.SUCCESS_RATIO, Measure.FAILURE_RATIO)


class Kind(Word):
    """In the order that the preference `simple` takes them."""

    TRUNCATED_CENSORED = (
        "truncated_censored",
        "Stops at `accept_at` or at `reject_at`, whichever comes first.",
    )
    FIXED_LENGTH = "fixed_length", "Always runs to `accept_at`, then counts the failures."
    FAILURE_TERMINATED = (
        "failure_terminated",
        "Always runs to `reject_at`, then compares the exposure with `accept_at`.",
    )
    TRUNCATED_SEQUENTIAL = (
        "truncated_sequential",
        "Stops on crossing either of two lines, at `accept_at` or at `reject_at`.",
    )
    SEQUENTIAL = "sequential", "Stops on crossing either of two lines; no end is guaranteed."
    OPTIMAL_SEQUENTIAL = (
        "optimal_sequential",
        "Stops on the curved boundary with the least expected exposure.",
    )
    CUSTOM = "custom", "Stops on a written table."


class Method(Word):
    EXACT = "exact", "True risks at or below the stated ones."
    NEAREST = "nearest", "Rouzet's closest whole-number solution, for the three simple kinds."
    WALD = "wald", "Wald's lines, as in Lieberman, IEC 1123 and Praz's first method."
    OC_SLOPE = "oc_slope", "Praz's second method, for the line kinds with trials."
    MIL_781 = (
        "mil_781",
        "The design rule of MIL-HDBK-781A, not one of its numbered plans. "
        "For `truncated_sequential` with a constant rate.",
    )


class Preference(Word):
    LATE_ACCEPTANCE = (
        "late_acceptance",
        "The most expected exposure given acceptance, at `predicted`. Needs a hard limit.",
    )
    EARLY_ACCEPTANCE = (
        "early_acceptance",
        "The least expected exposure given acceptance, at `predicted`.",
    )
    EARLY_REJECTION = (
        "early_rejection",
        "The least expected exposure given rejection, at `unacceptable`.",
    )
    SHORT_EXPECTED = "short_expected", "The least mean of the expected exposures at the two levels."
    SHORT_WORST_CASE = "short_worst_case", "The least maximum exposure."
    CHEAPEST = "cheapest", "The least expected cost. Needs `costs`."
    SIMPLE = "simple", "The kind that is simplest to run. It is always the last tie-break."


class Credit(Word):
    FULL_TRIALS = "full_trials", "A unit counts once it has failed or has run its whole trial."
    ALL_RUNNING = (
        "all_running",
        "A unit that has run t counts as (t/life)^shape equivalent units (Weibayes).",
    )


class OnFailure(Word):
    REPAIR = "repair", "A failed unit is repaired and goes back on test."
    REPLACE = "replace", "A spare takes the failed unit's place."
    REMOVE = "remove", "A failed unit leaves the test for good."


class Weekday(Word):
    MON = "mon", "Monday."
    TUE = "tue", "Tuesday."
    WED = "wed", "Wednesday."
    THU = "thu", "Thursday."
    FRI = "fri", "Friday."
    SAT = "sat", "Saturday."
    SUN = "sun", "Sunday."
