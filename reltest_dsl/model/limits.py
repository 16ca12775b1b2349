"""The `constraints` block. A hard limit is one field of it, declared with `Limit`."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Annotated

from reltest_dsl.core.units import EXPOSURES, Quantity
from reltest_dsl.core.vocabulary import RATIOS, Credit, Measure, OnFailure
from reltest_dsl.model import dimensions as takes
from reltest_dsl.model.context import Context
from reltest_dsl.model.quantities import UnitRange, Units
from reltest_dsl.model.read_points import READ_POINT_KEYS, Batches, Meters, Trials
from reltest_dsl.model.readers import Words
from reltest_dsl.model.section import Key, Section
from reltest_dsl.model.trial_length import TRIAL_LENGTH

DEFAULT_ON_FAILURE = OnFailure.REPAIR
DEFAULT_DOWNTIME = 0
UNITS_AND_USAGE = ("units", "usage")
"""What turns exposure into calendar time."""

_NOT_SURVIVAL = tuple(measure for measure in Measure if measure is not Measure.SURVIVAL)
_ON_METERS = tuple(measure for measure in Measure if measure not in RATIOS)


def _if_run_once(context: Context) -> str | None:
    return "a test in which each unit is run once" if context.runs_once else None


def _if_all_run_alike(context: Context) -> str | None:
    return None if context.all_running else _if_run_once(context)


@dataclass(frozen=True)
class Limit(Key):
    """A ceiling on the worst case of a plan. It must say what it needs, if only nothing."""

    needs: tuple[str, ...] = field(kw_only=True)


class Constraints(Section):
    """The bench, and hard limits on the worst case."""

    word = "constraints"
    same_thing = (("read_every", "read_at"),)

    units: Annotated[
        UnitRange | None,
        Key(
            Units(),
            "Units on test. From a range the solver seeks the cheapest number if `costs` are "
            "given, else the fewest that fit. Anything about duration needs it.",
        ),
    ] = None
    on_failure: Annotated[
        OnFailure | None,
        Key(
            Words(tuple(OnFailure)),
            "What happens to a unit that fails.",
            default=DEFAULT_ON_FAILURE,
            measures=_NOT_SURVIVAL,
        ),
    ] = None
    repair_downtime: Annotated[
        Quantity | None,
        Key(
            takes.DURATION_OR_NONE,
            "The longest that one failure keeps its unit off test.",
            default=DEFAULT_DOWNTIME,
            needs=UNITS_AND_USAGE,
            measures=_NOT_SURVIVAL,
            unless=_if_run_once,
        ),
    ] = None
    usage: Annotated[
        Quantity | None,
        Key(
            takes.USAGE,
            "The exposure that one unit gains per calendar time, such as `8 h/day`, `75 %` or "
            "`50 trials/year`. Default for time: continuous.",
            needs=("units",),
        ),
    ] = None
    max_duration: Annotated[
        Quantity | None,
        Limit(
            takes.DURATION,
            "The longest that the test may take on the calendar.",
            needs=UNITS_AND_USAGE,
        ),
    ] = None
    max_exposure: Annotated[
        Quantity | None,
        Limit(takes.BENCH_EXPOSURE, "The most bench exposure, over all units together.", needs=()),
    ] = None
    max_per_unit: Annotated[
        Quantity | None,
        Limit(
            takes.BENCH_EXPOSURE,
            "The most bench exposure that one unit can take: `1 trial` for one-shot items.",
            needs=("units",),
        ),
    ] = None
    min_per_unit: Annotated[
        Quantity | None,
        Key(
            takes.EXPOSURE_OR_SHARE,
            "No acceptance until every unit still on test has this much bench exposure, or this "
            "share of their average, such as `50 %`.",
            unless=_if_all_run_alike,
        ),
    ] = None
    min_duration: Annotated[
        Quantity | None,
        Key(takes.DURATION_OR_NONE, "No acceptance sooner than this.", needs=UNITS_AND_USAGE),
    ] = None
    max_failures: Annotated[
        Quantity | None,
        Limit(
            takes.COUNT,
            "The most failures that the test may take, the rejecting one included.",
            needs=(),
        ),
    ] = None
    budget: Annotated[
        Quantity | None, Limit(takes.MONEY, "The most that the worst case may cost.", needs=())
    ] = None
    trial_length: Annotated[
        Quantity | None,
        Key(
            TRIAL_LENGTH,
            "How long each unit runs on the bench; it is not replaced. `1.5 lives` is in use "
            "terms, and `usage` converts a time. For wear-out, leave it out and give `units` to "
            "have it solved.",
            measures=_ON_METERS,
        ),
    ] = None
    credit: Annotated[
        Credit | None,
        Key(
            Words(tuple(Credit)),
            "What a unit's running counts for, in a test of wear-out.",
            default=Credit.FULL_TRIALS,
            measures=(Measure.SURVIVAL, Measure.MTTF),
        ),
    ] = None
    read_every: Annotated[
        Quantity | None,
        Key(
            takes.BENCH_EXPOSURE,
            "The bench exposure that each unit gains between two inspections. Failures are found, "
            "and the test is judged, only then.",
            needs=("units",),
            measures=_ON_METERS,
        ),
    ] = None
    read_at: Annotated[
        tuple[Quantity, ...] | None,
        Key(
            Meters(),
            "Each unit's bench meter at each inspection, such as `[168 h, 500 h, 1000 h]`. "
            "The test must have ended by the last.",
            needs=("units",),
            measures=_ON_METERS,
        ),
    ] = None
    batch: Annotated[
        int | tuple[int, ...] | None,
        Key(
            Batches(),
            "The trials between two judgements. A list is also the most that may be run: "
            "`[80, 80]` is double sampling.",
            default=1,
            measures=RATIOS,
        ),
    ] = None
    lot_size: Annotated[
        int | None,
        Key(
            Trials(),
            "Samples are drawn from a lot of so many, and not put back. Default: a large lot.",
            measures=RATIOS,
        ),
    ] = None

    @property
    def is_inspected(self) -> bool:
        """Whether units are read at set meters."""
        return bool(self.read_every or self.read_at)

    @property
    def is_judged_at_intervals(self) -> bool:
        return self.is_inspected or self.batch not in (None, 1)

    @property
    def read_point_key(self) -> str | None:
        """The first key by which failures follow another law than that of a test that is watched
        all the time, on a large lot."""
        for key in READ_POINT_KEYS:
            if getattr(self, key) is not None and (key != "batch" or self.batch != 1):
                return key
        return None

    @property
    def least_share(self) -> Fraction | None:
        """`min_per_unit`, if it is a share of the average."""
        least = self.min_per_unit
        return least.value if least and least.unit.dimension.top not in EXPOSURES else None

    @property
    def least_exposure(self) -> Fraction | None:
        """`min_per_unit`, if it is an exposure."""
        least = self.min_per_unit
        return least.value if least and self.least_share is None else None


LIMIT_KEYS = tuple(name for name, key in Constraints.declared().items() if isinstance(key, Limit))
