"""Write a solved plan's numbers into its text."""

from reltest_dsl.api.fixes import edited_spec
from reltest_dsl.api.rewrite import edits_for
from reltest_dsl.core.diagnostics import InputError
from reltest_dsl.core.edits import Fix
from reltest_dsl.solver.attempt import Effort, Job
from reltest_dsl.solver.choice import choose
from reltest_dsl.solver.option import Option
from reltest_dsl.solver.pinning import fingerprint, solved_numbers
from reltest_dsl.syntax.tree import Block, Tree


def pin_fix(tree: Tree, test: Block, option: Option) -> Fix:
    """The edits that pin the plan, once the edited text is seen to give the same one."""
    edits = edits_for(tree, test, solved_numbers(option), option.spec.unit.name)
    spec = edited_spec(tree, test, edits)
    pinned = choose(Job(spec, Effort.CHECK))[0] if spec else None
    if pinned is None or fingerprint(pinned) != fingerprint(option):
        line = test.first_line
        raise InputError(f"the plan of the test on line {line} cannot be written down unchanged")
    return Fix("pin the plan", edits)
