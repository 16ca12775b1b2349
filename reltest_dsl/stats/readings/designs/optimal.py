"""The table with the least mean expected exposure, and a bound that no test can beat."""

from functools import partial

from reltest_dsl.stats.designs.request import Design, DesignRequest, Stopping
from reltest_dsl.stats.readings.designs import lines
from reltest_dsl.stats.readings.designs.best_table import better_table
from reltest_dsl.stats.readings.designs.bound import lower_bound
from reltest_dsl.stats.readings.designs.coin import coin_within_limits
from reltest_dsl.stats.readings.designs.priced import priced_horizons
from reltest_dsl.stats.readings.designs.simple import simple_within_limits
from reltest_dsl.stats.readings.designs.sooner import decided_sooner
from reltest_dsl.stats.readings.laws import Removed
from reltest_dsl.stats.readings.target import ReadTarget

_MOST_SEARCHED = 3
_POOR = 1.02  # Times the dual value.


def design_optimal(target: ReadTarget, request: DesignRequest) -> Design | None:
    seed = simple_within_limits(target, request) or coin_within_limits(target, request)
    floor = request.floor
    if seed and request.any_will_do:
        return Design(seed.boundary)
    duals = priced_horizons(target, request, seed.boundary.count if seed else 0)
    best = plain = target.score(seed.boundary) if seed else None
    for horizon in sorted(duals, key=lambda at: duals[at].value)[:_MOST_SEARCHED]:
        to_beat = best.mean if best else target.law.readings.at(horizon.readings) * (1 + 1e-9)
        if duals[horizon].value < to_beat and not (best and request.any_will_do):
            task = (target, horizon, floor, duals[horizon], to_beat, request.any_will_do)
            best = better_table(*task, Stopping(request.stop)) or best
    # Where the limits leave almost no room, the beam can lose every table that lines still find.
    least = min((dual.value for dual in duals.values()), default=0.0)
    is_poor = best is plain or (best and not request.any_will_do and best.mean > _POOR * least)
    if is_poor and (straight := lines.design_truncated(target, request)):
        score = target.score(straight.boundary)
        best = score if score.keeps_both and (not best or score.mean < best.mean) else best
    if best is None:
        return None
    if not request.any_will_do and best.mean > _POOR * least:
        best = decided_sooner(target, best, floor)
    if isinstance(target.law, Removed) or request.any_will_do:
        return Design(best.boundary)
    return Design(best.boundary, bound=partial(lower_bound, target, floor, duals, best.mean))
