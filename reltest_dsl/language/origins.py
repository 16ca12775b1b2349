"""Where each value of a test was written, and so the model's faults as diagnostics with fixes."""

from dataclasses import dataclass, field
from typing import assert_never

from reltest_dsl.core.diagnostics import Code, Diagnostic, Related
from reltest_dsl.core.edits import Edit, Fix, replacing, whole_lines
from reltest_dsl.core.spans import Span
from reltest_dsl.language.profiles import merged_into_profile
from reltest_dsl.language.rewrite import edits_for, joined, removal
from reltest_dsl.language.tree import Block, Entry, Listing, Row, Tree, Value
from reltest_dsl.model import Change, Place
from reltest_dsl.model.faults import (
    Add,
    Fault,
    Mend,
    MergeIntoProfile,
    Move,
    Part,
    Path,
    Relabel,
    Remove,
    Rewrite,
    Swap,
)

Node = Block | Entry | Row | Value

FROM_DEFAULTS = "it comes from this default"


def span_of(test: Block, place: Place) -> Span:
    """Where a key is written; failing that its block, and failing that the test."""
    block = test.block(place.block) or test
    return (block.entry(place.key) or block.block(place.key) or block).span


@dataclass
class Origins:
    tree: Tree
    test: Block
    parses: bool
    """Whether the test is free of syntax errors, so that a fix can add lines to it."""
    nodes: dict[Path, Node] = field(default_factory=dict)
    diagnostics: list[Diagnostic] = field(default_factory=list)
    """Of mistakes that only a text can hold, such as a key that is given twice."""

    def note_entry(self, path: Path, entry: Entry) -> None:
        self.nodes[path] = entry
        if isinstance(entry.value, Listing):
            self.nodes |= {(*path, index): at for index, at in enumerate(entry.value.items)}

    def error(
        self, code: Code, message: str, span: Span, *fixes: Fix, related: Related | None = None
    ) -> None:
        others = (related,) if related else ()
        self.diagnostics.append(Diagnostic(code, message, span, related=others, fixes=fixes))

    def repeated(self, entry: Entry, first: Entry, block: Block) -> None:
        name, other = entry.key.name, Related("first given here", first.span)
        fix = Fix(f"remove `{name}`", (removal(entry, block),))
        self.error(Code.DUPLICATE, f"`{name}` is given twice", entry.span, fix, related=other)

    def diagnostic(self, fault: Fault) -> Diagnostic:
        span = self.span(fault.path, fault.part)
        if fault.characters and fault.path in self.nodes:
            line, column = span.start
            span = Span.on(line, column + fault.characters[0], column + fault.characters[1])
        related = (Related(fault.related[0], self.span(fault.related[1])),) if fault.related else ()
        fixes = tuple(filter(None, (self._fix(fault, span, mend) for mend in fault.mends)))
        return Diagnostic(fault.code, fault.message, span, related=related, fixes=fixes)

    def span(self, path: Path, part: Part = Part.WHOLE) -> Span:
        """Of the nearest thing that is written."""
        node = self.nodes.get(path)
        if node is None:
            return self.span(path[:-1]) if path else self.test.span
        if isinstance(node, Block | Entry) and part is not Part.WHOLE:
            name, value = (
                (node.word, node.label) if isinstance(node, Block) else (node.key, node.value)
            )
            return (name if part is Part.NAME else value or node).span
        return node.span

    def _fix(self, fault: Fault, span: Span, mend: Mend) -> Fix | None:
        match mend:
            case Rewrite(text, Part.VALUE) if isinstance(self.nodes.get(fault.path), Block):
                return self._relabelling(fault.path, text)
            case Rewrite(text, part):
                return replacing(self.span(fault.path, part) if part else span, text)
            case Relabel(path, label):
                return self._relabelling(path, label)
            case Remove(path):
                return self._removing(path) if path in self.nodes else None
            case Swap(first, second):
                if first not in self.nodes or second not in self.nodes:
                    return None  # It is a default, which other tests share.
                (one, left), (other, right) = self._entry(first), self._entry(second)
                edits = (Edit(left.span, right.text), Edit(right.span, left.text))
                return Fix(f"swap `{one.key.name}` and `{other.key.name}`", edits)
            case Add(title, values):
                edits_ = self._adding(*values)
                return Fix(title, edits_) if edits_ else None
            case Move(place):
                entry, value = self._entry(fault.path)
                added = self._adding((place, value.text))
                both = joined([removal(entry, self.block_of(entry)), *added])
                renamed = f" as `{place.key}`" if place.key != entry.key.name else ""
                return Fix(f"move it to `{place.block}`{renamed}", both) if added else None
            case MergeIntoProfile(paths):
                blocks = [node for node in map(self.nodes.get, paths) if isinstance(node, Block)]
                return merged_into_profile(self.tree, blocks) if len(blocks) > 1 else None
            case _:
                assert_never(mend)

    def _relabelling(self, path: Path, label: str) -> Fix | None:
        """None where the label is a default's."""
        block = self.nodes.get(path)
        written = block.label if isinstance(block, Block) else None
        return replacing(written.span, label) if written else None

    def _removing(self, path: Path) -> Fix:
        node, last = self.nodes[path], path[-1]
        if isinstance(last, int):
            before = self.nodes[(*path[:-1], last - 1)]
            return replacing(Span(before.span.end, node.span.end), "", "remove it")
        if isinstance(node, Block):
            edit = Edit(whole_lines(node.first_line, node.last_line), "")
            return Fix(f"remove `{node.word.name}`", (edit,))
        assert isinstance(node, Entry)
        return Fix(f"remove `{node.key.name}`", (removal(node, self.block_of(node)),))

    def _adding(self, *values: tuple[Place, str]) -> tuple[Edit, ...]:
        if not (self.parses and self.test.has_body):
            return ()
        return edits_for(self.tree, self.test, tuple(Change(*at) for at in values), "")

    def _entry(self, path: Path) -> tuple[Entry, Value]:
        entry = self.nodes[path]
        assert isinstance(entry, Entry) and entry.value is not None
        return entry, entry.value

    def block_of(self, entry: Entry) -> Block:
        return next(block for block in self.test.walk() if entry in block.entries)
