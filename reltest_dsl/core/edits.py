"""Changes to a text that a machine can apply."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import accumulate

from reltest_dsl.core.spans import Position, Span, line_ends, split_lines


@dataclass(frozen=True)
class Edit:
    range: Span
    text: str


@dataclass(frozen=True)
class Fix:
    """An imperative title, and edits that do not overlap."""

    title: str
    edits: tuple[Edit, ...]


def replacing(span: Span, text: str, title: str | None = None) -> Fix:
    return Fix(title or f"write `{text}`", (Edit(span, text),))


def whole_lines(first: int, last: int) -> Span:
    return Span(Position(first, 1), Position(last + 1, 1))


def apply_edits(text: str, edits: Iterable[Edit]) -> str:
    sizes = (len(a) + len(b) for a, b in zip(split_lines(text), line_ends(text), strict=False))
    starts = [0, *accumulate(sizes), len(text)]
    pieces, done = [], 0
    for edit in sorted(edits, key=lambda edit: edit.range):
        start, end = (starts[at.line - 1] + at.column - 1 for at in edit.range)
        pieces += [text[done:start], edit.text]
        done = end
    return "".join([*pieces, text[done:]])
