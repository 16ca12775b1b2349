"""Remedies as fixes. One is offered only if the edited text reads and has a plan that fits."""

from reltest_dsl.core.edits import Edit, Fix, apply_edits
from reltest_dsl.core.spans import Position, Span
from reltest_dsl.language.binder import BoundTest, bind
from reltest_dsl.language.parser import parse
from reltest_dsl.language.rewrite import edits_for
from reltest_dsl.language.tree import Block, Tree
from reltest_dsl.model import Change, Changes, Place, Test
from reltest_dsl.render.remedies import remedy_title
from reltest_dsl.solver.attempt import has_plan_that_can_reject
from reltest_dsl.solver.problem import Problem


def verified_fixes(
    problem: Problem, tree: Tree, bound: BoundTest, remedies: list[Changes]
) -> tuple[Fix, ...]:
    fixes = []
    for changes in dict.fromkeys(remedies):
        dropped = [change.place for change in changes if change.value is None]
        # What the test does not write, as when it is a default, cannot be taken out of it.
        own = tuple(at for at in changes if at.value is not None or _writes(bound.node, at.place))
        edits = edits_for(tree, bound.node, own, problem.test.unit.name, bound.inherited)
        edited = edited_test(tree, bound.node, edits)
        if edited is None or any(getattr(edited, at.block).get(at.key) for at in dropped):
            continue
        if has_plan_that_can_reject(problem.probing(edited)):
            title = remedy_title(problem.test, (*changes, *_lost(problem.test, edited, dropped)))
            fixes.append(Fix(title, edits))
    return tuple(fixes)


def _lost(test: Test, edited: Test, dropped: list[Place]) -> Changes:
    """A test that is given a kind of its own no longer takes any number of the default's plan."""
    gone = (Place("plan", key) for key in test.plan.numbers if key not in edited.plan.numbers)
    return tuple(Change(place, None) for place in gone if place not in dropped)


def _writes(test: Block, place: Place) -> bool:
    block = test.block(place.block)
    return bool(block and (block.entry(place.key) or block.block(place.key)))


def edited_test(tree: Tree, block: Block, edits: tuple[Edit, ...]) -> Test | None:
    """The test as it reads after the edits, without reading the other tests again."""
    above = block.first_line - 1
    blocks = filter(None, (block, tree.root.block("defaults")))
    lines = (line for at in blocks for line in tree.lines[at.first_line - 1 : at.last_line])
    text = "".join(line.text + "\n" for line in lines)
    moved = [
        Edit(Span(*(Position(at.line - above, at.column) for at in edit.range)), edit.text)
        for edit in edits
    ]
    tests, _ = bind(parse(apply_edits(text, moved)))
    return tests[0].spec if len(tests) == 1 else None
