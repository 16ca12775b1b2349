"""Between the library's code-point positions and the client's encoding.

pygls splits lines on U+2028 and form feed, which editors do not, so it is not asked.
"""

from lsprotocol import types

from reltest_dsl.core.edits import Edit
from reltest_dsl.core.spans import Position, Span, split_lines

_CODECS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}


class Positions:
    def __init__(self, text: str, encoding: str) -> None:
        self.lines = split_lines(text)
        self._codec, self._unit = _CODECS[encoding]

    def _length(self, text: str) -> int:
        return len(text.encode(self._codec, "surrogatepass")) // self._unit

    def to_client(self, position: Position) -> types.Position:
        if position.line > len(self.lines):
            return types.Position(len(self.lines) - 1, self._length(self.lines[-1]))
        before = self.lines[position.line - 1][: position.column - 1]
        return types.Position(position.line - 1, self._length(before))

    def from_client(self, position: types.Position) -> Position:
        line = min(position.line, len(self.lines) - 1)
        data = self.lines[line].encode(self._codec, "replace")[: position.character * self._unit]
        return Position(line + 1, len(data.decode(self._codec, "ignore")) + 1)

    def range(self, span: Span) -> types.Range:
        return types.Range(self.to_client(span.start), self.to_client(span.end))

    def edit(self, edit: Edit) -> types.TextEdit:
        return types.TextEdit(self.range(edit.range), edit.text)
