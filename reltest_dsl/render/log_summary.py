"""How a log was read, in words."""

from collections.abc import Callable, Iterable, Iterator

from reltest_dsl.core.diagnostics import quoted
from reltest_dsl.core.figures import counted, figure, plural, time_taken
from reltest_dsl.core.units import Unit
from reltest_dsl.core.verdicts import ColumnUse, Inspection, LogSummary, LogTotals, Notice
from reltest_dsl.render.document import Bullets, Heading, Paragraph, Part, Table, Title, Verbatim
from reltest_dsl.render.log_notes.phrases import failures_in_words, rows_in_words

Shows = Callable[[float], str]
_MOST_LISTED = 10
_MOST_UNITS = 200
_SHAPES = {
    "exposure": "total exposure",
    "life": "lives, one unit after another",
    "meter": "meters",
    "dated": "dated events",
    "outages": "outages",
    "result": "trial results",
}
_SOURCES = {
    "option": "named in an option",
    "spec": "named in the spec",
    "heading": "by its heading",
    "convention": "by convention",
    "ignored": "set aside",
    "inert": "changes nothing",
    "unknown": "not read",
    "doubtful": "not read, but doubtful",
}


def showing(unit: str | None, own: Unit | None = None) -> Shows:
    """An exposure in `unit`, after the same in the user's `own` unit if there is one."""

    def shown(amount: float) -> str:
        usual = counted(amount, unit, 7) if unit else figure(amount, 7)
        if unit == "h" and 0 < amount < 1:
            usual = time_taken(amount, 7)
            if own is None or own.scale < 1:
                return in_own_unit(amount, own) if own else usual
        return f"{in_own_unit(amount, own)} ({usual})" if own else usual

    return shown


def in_own_unit(amount: float, own: Unit, up: bool = False) -> str:
    # Without the division's noise, which would push a round number up to the next.
    number, name = float(f"{amount / float(own.scale):.9e}"), own.text.lower()
    noun = plural(name.removesuffix("s"), number) if len(name) > 3 else name
    return f"{figure(number, 5, up)} {noun}"


def log_sections(
    log: LogSummary, warnings: Iterable[Notice], shows: Shows | None, trials: bool
) -> Iterator[Part]:
    yield Heading("How the log was read")
    yield Bullets(
        [Verbatim(line) for line in (*_opening(log, shows), *_columns(log), *_details(log, trials))]
    )
    yield from _warnings(warnings)


def _warnings(warnings: Iterable[Notice]) -> Iterator[Part]:
    if lines := [Verbatim(f"{each.code}: {each.message}") for each in warnings]:
        yield Heading("Warnings")
        yield Bullets(list(lines))


def _holding(totals: LogTotals, shows: Shows) -> str:
    return f"{failures_in_words(totals.failures)} in {shows(totals.exposure)}"


def _opening(log: LogSummary, shows: Shows | None) -> Iterator[str]:
    holds = f", with {_holding(log.totals, shows)}" if log.totals and shows else ""
    yield f"{log.name}: {counted(log.rows, 'row')} of {_SHAPES[log.shape]}{holds}."
    if log.open_rows:
        best = (
            f" At best it holds {_holding(log.best_totals, shows)}."
            if log.best_totals and shows
            else ""
        )
        rows = rows_in_words(log.open_rows)
        yield (
            f"The failures in {rows} are pending or have no exact place, and are taken at their "
            f"worst.{best}"
        )


def provenance_lines(log: LogSummary, shows: Shows | None) -> Iterator[str]:
    """For a test report: which log, and whatever was said of it outside the contract."""
    yield from _opening(log, shows)
    if log.options:
        given = ", ".join(f"{name} “{value}”" for name, value in log.options)
        yield f"Set for this report, and not by the specification: {given}."
    if log.ignored_columns:
        headings = ", ".join(f"“{heading}”" for heading in log.ignored_columns)
        yield f"Columns with no part in the verdict: {headings}."


def _columns(log: LogSummary) -> Iterator[str]:
    told = [each for each in log.columns if each.role and each.source != "heading"]
    if told:
        yield f"Columns: {', '.join(f'{quoted(each.heading)} is `{each.role}`' for each in told)}."
    if log.options:
        given = (f"{name} {quoted(value)}" for name, value in log.options)
        yield f"Given for this run, and not by the spec: {', '.join(given)}."
    if log.ignored_columns:
        yield f"Ignored columns: {', '.join(map(quoted, log.ignored_columns))}."


def _details(log: LogSummary, trials: bool) -> Iterator[str]:
    yield from log.notes
    for each in log.irrelevant[:_MOST_LISTED]:
        note = f" ({each.note[:200]})" if each.note else ""
        what = counted(each.count, "irrelevant trial" if trials else "irrelevant failure")
        yield f"Not counted: {what} in row {each.row}{note}."
    if rest := log.irrelevant[_MOST_LISTED:]:
        yield f"Not counted either: {counted(len(rest), 'more irrelevant row')}."


def inspection_document(found: Inspection) -> Iterator[Part]:
    log, shows = found.log, showing(found.exposure_unit, found.shown_in)
    yield Title(Verbatim(f"{log.name}: {_holding(log.totals, shows)}" if log.totals else log.name))
    yield Heading("Columns")
    rows = [
        [Verbatim(at.heading), at.role or "-", _SOURCES[at.source], Verbatim(_cells(at))]
        for at in log.columns
    ]
    yield Table(["heading", "role", "why", "cells"], [list(row) for row in rows], "llll")
    if found.error:
        return
    if found.units:
        yield Heading("Units")
        shown = found.units[:_MOST_UNITS]
        names = (
            at.name + f" ({counted(at.units, 'unit')})" * (at.units != 1 or not at.name)
            for at in shown
        )
        cells = zip(names, shown, strict=True)
        totals = [
            [Verbatim(name.strip()), shows(at.exposure), str(at.failures)] for name, at in cells
        ]
        yield Table(["unit", "exposure", "failures"], [list(row) for row in totals], "lrr")
        if rest := len(found.units) - len(shown):
            yield Paragraph(f"There are {rest} more, which `--format json` lists.")
    yield Heading("How the log was read")
    trials = found.exposure_unit == "trial"
    yield Bullets([Verbatim(line) for line in (*_opening(log, shows), *_details(log, trials))])
    yield from _warnings(found.warnings)


def why_no_block(found: Inspection) -> str:
    if found.warnings:
        return "Answer the warnings to get a `log` block that fixes this reading in the contract."
    return "No `log` block can fix this reading; give each column that is read its own heading."


def _cells(column: ColumnUse) -> str:
    if column.unit:
        return f"in {column.unit}"
    text = ", ".join(f"{cell or 'blank'} = {meaning}" for cell, meaning in column.codes)
    return text if len(text) <= 60 else text[:59] + "…"
