"""A test while it is being read: what could be made of its blocks, and its faults."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from reltest_dsl.core.diagnostics import Code, Severity
from reltest_dsl.model.acceleration import Acceleration
from reltest_dsl.model.blocks import Choose, Costs, PlanBlock, Prior, Requirement, Risks
from reltest_dsl.model.calendar import Calendar
from reltest_dsl.model.context import Context
from reltest_dsl.model.document import Document
from reltest_dsl.model.faults import Fault, Mend, Part, Path, Place, Remove
from reltest_dsl.model.limits import Constraints
from reltest_dsl.model.log_block import LogBlock
from reltest_dsl.model.section import Section
from reltest_dsl.model.trial_length import on_the_bench

WHOLE_TEST = Place("test")


@dataclass
class GivenBlock:
    """A block before it is read."""

    model: type[Section]
    path: Path
    label: object = None
    values: dict[str, object] = field(default_factory=dict)
    """None for a key whose value a syntax error hides."""
    table: object = None
    damaged: bool = False
    """Whether a mistake that is already reported may hide part of it."""
    name: object = None
    """A plan's name in a standard, in place of its label."""
    clauses: list[Any] = field(default_factory=list)
    leading_clauses: int = 0
    """How many of the last clauses are to stand first, being those of the whole contract."""


@dataclass
class Draft:
    """A value that could not be read is None here, so the rules can still judge the rest."""

    context: Context = field(default_factory=Context)
    requirement: Requirement = field(default_factory=Requirement.empty)
    risks: Risks = field(default_factory=Risks.empty)
    constraints: Constraints = field(default_factory=Constraints.empty)
    calendar: Calendar = field(default_factory=Calendar.empty)
    costs: Costs = field(default_factory=Costs.empty)
    plan: PlanBlock = field(default_factory=PlanBlock.empty)
    choose: Choose = field(default_factory=Choose.empty)
    prior: Prior = field(default_factory=Prior.empty)
    document: Document = field(default_factory=Document.empty)
    accelerations: list[Acceleration | None] = field(default_factory=list)
    """None for a block with a mistake in it."""
    factor: Fraction | None = None
    """Of all accelerations together, once they are known to be sound."""
    log: LogBlock | None = None
    given: list[Place] = field(default_factory=list)
    """The blocks and keys that are written, well or badly, in their order."""
    unclear: set[Place] = field(default_factory=set)
    """Keys and whole blocks that a reported mistake may hide, so they are not called missing."""
    faults: list[Fault] = field(default_factory=list)

    @property
    def errors(self) -> list[Fault]:
        return [fault for fault in self.faults if fault.code.severity is Severity.ERROR]

    @property
    def trial_length(self) -> Fraction | None:
        """On the bench."""
        written, bench = self.constraints.trial_length, self.context.bench
        if written is None or bench is None:
            return None
        return on_the_bench(
            written, bench, self.requirement.life, self.constraints.usage, self.factor
        )

    def fields(self) -> dict[str, Any]:
        """Those of a `Test`, but for its name."""
        return {
            "requirement": self.requirement,
            "risks": self.risks,
            "constraints": self.constraints,
            "calendar": self.calendar,
            "costs": self.costs,
            "plan": self.plan,
            "choose": self.choose,
            "prior": self.prior,
            "accelerations": tuple(self.accelerations),
            "log": self.log,
            "document": self.document,
        }

    def has(self, block: str, *keys: str) -> bool:
        """Whether any of the keys is written, or with no keys the block."""
        return any(Place(block, key) in self.given for key in keys or ("",))

    def lacks(self, block: str, *keys: str) -> bool:
        """Whether all the keys are surely absent."""
        hidden = {WHOLE_TEST, Place(block), *(Place(block, key) for key in keys)} & self.unclear
        return not hidden and not self.has(block, *keys)

    def report(
        self,
        code: Code,
        message: str,
        path: Path,
        *mends: Mend,
        part: Part = Part.WHOLE,
        related: tuple[str, Path] | None = None,
    ) -> None:
        self.faults.append(Fault(code, message, path, mends, part, related=related))

    def refuse(self, block: str, key: str, reason: str, code: Code = Code.NOT_APPLICABLE) -> None:
        """Report a key that has no place here, with a fix that removes it."""
        self.report(code, f"`{key}` {reason}", (block, key), Remove((block, key)))
