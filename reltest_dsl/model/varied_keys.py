"""Which key of a test a name means, for a sweep. Any key that a block declares can be varied."""

from collections.abc import Iterator
from dataclasses import dataclass

from reltest_dsl.core.diagnostics import InputError, names, quoted
from reltest_dsl.core.figures import stated
from reltest_dsl.model.acceleration import Acceleration
from reltest_dsl.model.blocks import SECTIONS, PlanBlock
from reltest_dsl.model.section import Key, Section
from reltest_dsl.model.spelling import respelt
from reltest_dsl.model.test import Test

PLAN_LABELS = ("plan", "kind", "standard", "plan.kind", "plan.standard")
_IN_PLACE_OF_A_TABLE = {"arrivals": "deadline", "profile": "use"}


@dataclass(frozen=True)
class VariedKey:
    block: str
    key: str
    """Empty for the label of `plan`: a kind, or a standard's name."""
    index: int = 0
    """Which of several `acceleration` blocks."""

    @property
    def declared(self) -> Key | None:
        return SECTIONS[self.block].declared().get(self.key)

    @property
    def twins(self) -> tuple[str, ...]:
        """The key, and those that it stands in place of."""
        return SECTIONS[self.block].names_for(self.key)

    def clashes_with(self, other: "VariedKey") -> bool:
        return (self.block, self.index) == (other.block, other.index) and other.key in self.twins

    def section_in(self, test: Test) -> Section:
        if self.block != Acceleration.word:
            section: Section = getattr(test, self.block)
            return section
        return test.accelerations[self.index] if test.accelerations else Acceleration.empty()


def find_key(test: Test, name: str) -> VariedKey:
    """`name` is `key` or `block.key`. An acceleration block also goes by its model or number."""
    if name in PLAN_LABELS:
        return VariedKey(PlanBlock.word, "")
    block, _, key = name.rpartition(".")
    homes = [home for home in _homes(test, key) if not block or block in _names_of(test, home)]
    if len(homes) > 1 and (written := [at for at in homes if at.section_in(test).get(key)]):
        homes = written if {at.block for at in homes} == {Acceleration.word} else homes
    if homes and (instead := _IN_PLACE_OF_A_TABLE.get(key)):
        raise InputError(f"`{key}` is a table, which a sweep cannot vary; try `{instead}`")
    if len(homes) == 1:
        return homes[0]
    if homes:
        choices = (f"{_clearest_name(test, home)}.{key}" for home in homes)
        raise InputError(f"more than one block has {quoted(key)}; write {names(choices)}")
    raise InputError(_why_unknown(test, name, key))


def _homes(test: Test, key: str) -> Iterator[VariedKey]:
    for word, model in SECTIONS.items():
        if key in model.declared():
            count = len(test.accelerations) if model is Acceleration else 1
            yield from (VariedKey(word, key, index) for index in range(max(count, 1)))


def _names_of(test: Test, home: VariedKey) -> list[str]:
    section = home.section_in(test)
    if not isinstance(section, Acceleration):
        return [home.block]
    return [home.block, *filter(None, [section.model]), f"{home.block}{home.index + 1}"]


def _clearest_name(test: Test, home: VariedKey) -> str:
    rivals = (other for other in _homes(test, home.key) if other != home)
    taken = {name for other in rivals for name in _names_of(test, other)}
    return next(name for name in _names_of(test, home) if name not in taken)


def _why_unknown(test: Test, name: str, key: str) -> str:
    if homes := [f"{_clearest_name(test, home)}.{key}" for home in _homes(test, key)]:
        return f"this test has no {quoted(name)} to vary; write {names(homes)}"
    known = {key: None for model in SECTIONS.values() for key in model.declared()}
    if near := respelt(key, [*known, "plan"]):
        return f"no key is called {quoted(name)}; did you mean `{near}`?"
    usual = [key for section in test.sections() for key in section.written()]
    return f"no key is called {quoted(name)}; this test has {names(dict.fromkeys(usual), 'and')}"


def own_value(test: Test, varied: VariedKey) -> str | None:
    """What the test has for a key, under that name or another or by default, as text."""
    section, key = varied.section_in(test), varied.declared
    if key is None:
        return f'"{test.plan.standard}"' if test.plan.standard else test.plan.kind
    if (value := section.get(varied.key)) is not None:
        text = key.reader.write(value)
        items = (at if isinstance(at, str) else " .. ".join(at) for at in text)
        return text if isinstance(text, str) else f"[{', '.join(items)}]"
    if any(section.get(twin) is not None for twin in varied.twins):
        return _under_another_name(test, varied.key)
    return None if key.default is None else key.default_text


def rescales_prior(own: Test, varied: Test) -> bool:
    """Whether the earlier trials stand for another run than they do in the spec as written."""
    runs = {(at.context.runs_once, at.trial_length, at.life, at.factor) for at in (own, varied)}
    counts_units = varied.context.side_by_side or varied.context.wears
    return counts_units and varied.prior.weighted is not None and len(runs) > 1


def _under_another_name(test: Test, key: str) -> str | None:
    risk = None if test.risks.posterior else test.risks.consumer_risk
    count = test.plan.count
    match key:
        case "consumer" | "confidence" if risk is not None:
            return stated(risk if key == "consumer" else 1 - risk)
        case "reject_at" | "allowed_failures" if count is not None:
            return str(count if key == "reject_at" else count - 1)
        case "unacceptable" | "demonstrate":
            return str(test.requirement.bad_level)
    return None
