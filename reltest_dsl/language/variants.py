"""A test with some keys given other values, read as if its text had been edited.

The entries are replaced in the tree and the test is bound again, so a file's defaults, every rule
of the model and each `# allow:` comment apply as they do in a check.
"""

import re
from collections.abc import Iterable
from dataclasses import replace

from reltest_dsl.core.diagnostics import Diagnostic, InputError, quoted
from reltest_dsl.core.spans import Span
from reltest_dsl.core.sweeps import LEFT_OUT
from reltest_dsl.language.binder import BoundTest, bind
from reltest_dsl.language.lines import read_line
from reltest_dsl.language.terminals import QUOTES, in_quotes
from reltest_dsl.language.tree import Block, Entry, Token, Tree
from reltest_dsl.model import Acceleration
from reltest_dsl.model.varied_keys import VariedKey


def statement_of(varied: VariedKey, text: str, line: int = 1) -> Entry | Block:
    """The entry that gives the key this value, or for a plan's label the header."""
    is_name = not varied.key and not text.startswith(QUOTES) and re.search(r"[\s\d]", text)
    label = in_quotes(text) if is_name else text
    read = read_line(line, f"{varied.key} = {text}" if varied.key else f"{varied.block} {label}")
    is_whole = isinstance(read.node, Entry) or (isinstance(read.node, Block) and "{" not in text)
    if read.error or read.comment or not is_whole or not text.isprintable():
        why = f": {read.error.full_message}" if read.error else ""
        raise InputError(f"{quoted(text)} is no value that a spec can hold{why}")
    assert isinstance(read.node, Entry | Block)
    return read.node


def variant(
    tree: Tree, test: Block, values: Iterable[tuple[VariedKey, str]]
) -> tuple[BoundTest, list[Diagnostic]]:
    """The test with these values, and the diagnostics of its text."""
    defaults = tree.root.block("defaults")
    for varied, text in values:
        # A test's own `acceleration` would replace all those of the defaults.
        is_shared = varied.block == Acceleration.word and not test.block(varied.block)
        if defaults and defaults.block(varied.block) and (is_shared or text == LEFT_OUT):
            if is_shared or varied.block != Acceleration.word:
                defaults = _with_value(defaults, varied, text)
            if is_shared:
                continue
        test = _with_value(test, varied, text)
    root = replace(tree.root, blocks=[defaults, test] if defaults else [test], entries=[], rows=[])
    (bound,), found = bind(replace(tree, root=root, diagnostics=[]))
    return bound, found


def _with_value(parent: Block, varied: VariedKey, text: str) -> Block:
    blocks = list(parent.blocks)
    places = [place for place, block in enumerate(blocks) if block.word.name == varied.block]
    if not places:
        if text == LEFT_OUT:
            return parent
        word = Token(varied.block, parent.word.span)
        places.append(len(blocks))
        blocks.append(Block(word, None, parent.span, parent.first_line, has_body=False))
    place = places[varied.index]
    blocks[place] = _changed(blocks[place], varied, text)
    if text == LEFT_OUT and _is_empty(blocks[place]):
        del blocks[place]
    return replace(parent, blocks=blocks)


def _changed(block: Block, varied: VariedKey, text: str) -> Block:
    kept = [entry for entry in block.entries if entry.key.name not in varied.twins]
    # A key may also be written as a block of rows.
    block = replace(block, blocks=[at for at in block.blocks if at.word.name not in varied.twins])
    if text == LEFT_OUT:
        return replace(block, entries=kept) if varied.key else replace(block, label=None)
    old = next((entry for entry in block.entries if entry.key.name in varied.twins), block)
    span: Span = old.span
    new = statement_of(varied, text, span.start.line)
    if isinstance(new, Block):
        return replace(block, label=new.label)
    return replace(block, entries=[*kept, replace(new, span=span)])


def _is_empty(block: Block) -> bool:
    return not (block.label or block.entries or block.blocks or block.rows)
