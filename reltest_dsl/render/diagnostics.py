"""Diagnostics with their source lines, for a terminal."""

from collections.abc import Iterator, Sequence
from itertools import groupby, zip_longest

from reltest_dsl.core.diagnostics import Diagnostic, Severity
from reltest_dsl.core.spans import Span, split_lines
from reltest_dsl.render.text import Style, visible, width

_WIDEST = 160


def render_diagnostics(
    path: str, source: str, found: Sequence[Diagnostic], style: Style
) -> list[str]:
    """One paragraph each. Neighbours that share their fixes show them once."""
    lines = split_lines(source) if found else []
    return [
        "\n".join(_diagnostic(path, lines, this, style, not after or after.fixes != this.fixes))
        for this, after in zip_longest(found, found[1:])
    ]


def _diagnostic(
    path: str, lines: list[str], diagnostic: Diagnostic, style: Style, with_fixes: bool
) -> Iterator[str]:
    colour = "red" if diagnostic.severity is Severity.ERROR else "yellow"
    marks = [(diagnostic.range, diagnostic.label, "^", colour)]
    marks += [(other.range, other.message, "-", "blue") for other in diagnostic.related]
    marks.sort(key=lambda mark: mark[0])
    margin = " " * len(str(marks[-1][0].start.line))
    bar = style.paint(f"{margin} |", "blue")
    start = diagnostic.range.start

    head = style.paint(f"{diagnostic.severity}[{diagnostic.code}]", colour)
    yield f"{head}: {style.paint(visible(diagnostic.message), 'bold')}"
    yield f"{margin}{style.paint('-->', 'blue')} {visible(path)}:{start.line}:{start.column}"
    if start == diagnostic.range.end and not lines[start.line - 1]:
        return
    yield bar
    for number, on_line in groupby(marks, key=lambda mark: mark[0].start.line):
        together, text = list(on_line), lines[number - 1]
        skipped = max(together[0][0].start.column - _WIDEST // 2, 0) if len(text) > _WIDEST else 0
        excerpt = text[skipped : skipped + _WIDEST]
        gutter = style.paint(f"{number:>{len(margin)}} |", "blue")
        yield f"{gutter} {_shown(excerpt)}{'…' if len(text) > skipped + _WIDEST else ''}".rstrip()
        for span, label, sign, paint in together:
            indent, length = _extent(excerpt, span, skipped)
            underline = style.paint(f"{sign * length} {visible(label)}".rstrip(), paint)
            yield f"{bar} {' ' * indent}{underline}"
    if diagnostic.fixes and with_fixes:
        yield bar
        lead = f"{margin} {style.paint('=', 'blue')} {style.paint('fix', 'green')}"
        for fix in diagnostic.fixes:
            yield f"{lead}: {visible(fix.title)}"


def _shown(text: str) -> str:
    return visible(text.replace("\t", "    "))


def _extent(excerpt: str, span: Span, skipped: int) -> tuple[int, int]:
    start = max(span.start.column - 1 - skipped, 0)
    end = span.end.column - 1 - skipped if span.end.line == span.start.line else len(excerpt)
    return width(_shown(excerpt[:start])), max(width(_shown(excerpt[start:end])), 1)
