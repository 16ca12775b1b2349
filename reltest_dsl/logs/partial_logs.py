"""Titles and footers which say that a file is only part of a log."""

import re
from collections.abc import Iterator

from reltest_dsl.core.diagnostics import quoted
from reltest_dsl.core.log_notes.file import PartOfALog, RowsMiscounted
from reltest_dsl.logs.columns.export_marks import (
    GOES_ON,
    NUMBER,
    OF,
    ROWS,
    SHEET,
    SHOWING,
    TRUNCATED,
    WENT_BEFORE,
    folded,
    number_in,
    pages_in,
    row_counts_in,
)
from reltest_dsl.logs.columns.sheet import Sheet
from reltest_dsl.logs.columns.words import one_line, plain, sure_status
from reltest_dsl.logs.formats.table import Aside, Numeric

_SOME_OF = re.compile(
    rf"(?P<lead>\b(?:{SHOWING}|{ROWS})[: |]+(?:first |last |top )?)?"
    rf"(?<![\w.])(?:(?P<first>{NUMBER}) ?(?:-|–|to|bis|a) ?)?(?P<last>{NUMBER})"
    rf"(?P<noun> {ROWS})? {OF} (?P<all>{NUMBER})(?P<tail> (?:total )?(?:{ROWS}|{SHOWING})\b)?"
    r"(?! ?(?:\d|pass|ok\b|fail|units?\b))"
)
_ONE_END = re.compile(
    r"\b(?:top|first|last|latest|newest|most recent|ersten?|letzten?|primer[ao]s|ultim[ao]s) "
    rf"(?:{NUMBER}) {ROWS}\b(?! (?:are|were|hold|sind)\b(?! {SHOWING}))"
)
_LIMIT = re.compile(rf"\blimited to ({NUMBER}) {ROWS}|\b(?:row|record) limit[:= |]+({NUMBER})")
# `Oil filter: new` speaks of a part, so the word must open its clause.
_FILTER = re.compile(
    r"(?:^|[|;,(#]|\b(?:active|applied|report|data|row|view))\s*"
    r"(?:filters?(?: applied)?|filtres?|filtr[oi]s?|фильтр|フィルター?|筛选)"
    r"\s*[:=|][\s|]*([^|;]*)"
)
_NO_FILTER = re.compile(
    r"(?:[^=:]*[=:] ?)?[ (\[<]*(?:none|no|no filters?|off|all|all \w+|any|n/a|\*|keine?r?|alle|aus|"
    r"aucun|tous|ninguno|todos|nessuno|tutti|нет|なし|无|全部|)[ )\]>.]*"
)
_OF_THE_BENCH = re.compile(r"\d ?(?:[μu]m|k?hz)\b|\b(?:microns?|mesh|hepa|(?:low|high|band) ?pass)")
_SOUND = r"(?:pass|passes|passing|passed|ok|good|surviving|survivors|working|running)"
_GIVEN = rf"(?:{SHOWING}|shows?|lists?|listed|included|reported|logged)"
_MOST_PAGES = 2_000
_CUT = re.compile(
    r"(?<!not )(?<!nicht )\b(?:filtered (?:by|on|for|view|list|export|data|rows|results)|"
    r"gefiltert|filtre par|filtrad[ao]s? por|filtrat[ao] per|excerpt|auszug|extrait|extracto|"
    r"partial (?:log|export|list|data|results)|"
    rf"{TRUNCATED}|only {_SOUND}(?: \w+)? (?:are )?{_GIVEN}|{_GIVEN} only {_SOUND}|"
    rf"^{_SOUND}(?: \w+)? only|"
    rf"(?:failures|failed \w+) (?:are )?(?:{_GIVEN} (?:separately|elsewhere)|hidden)|"
    rf"(?:{ROWS}|failures) (?:(?:are|were) )?(?:omitted|not shown)|more {ROWS} (?:not|available))"
    r"\b|\((?:filtered|truncated)\)"
)


def signs_of_a_part(sheet: Sheet) -> Iterator[PartOfALog | RowsMiscounted]:
    asides = [*sheet.table.asides, *sheet.beside_the_header, *_columns_of_pages(sheet)]
    texts, rows = [(aside, folded(aside.text)) for aside in asides], len(sheet.rows)
    pages = {page for _, text in texts for page in pages_in(text)}
    pages.update(_pages_without_entries(sheet) if pages else ())
    # An export of every page keeps the footer of each.
    complete = {count for _, count in pages if _has_every_page(pages, count)}
    counts = [count for _, text in texts for count in row_counts_in(text)]
    for aside, text in texts:
        lacks_pages = any(count not in complete for _, count in pages_in(text))
        lacks_pages |= not complete and _runs_off(text, aside.row, sheet.rows)
        if lacks_pages or _lacks_rows(text, rows) or _is_a_selection(text):
            yield PartOfALog(aside.place, one_line(aside.text)[:80])
        elif row_counts_in(text) and rows not in (*counts, sum(counts)):
            yield RowsMiscounted(aside.place, one_line(aside.text)[:80], rows)


def _columns_of_pages(sheet: Sheet) -> Iterator[Aside]:
    for each in sheet.layout.unknown:
        if re.fullmatch(rf"{SHEET}(?: no\.?| number)?", each.heading.name):
            place, cells = f"the column {quoted(each.heading.text)}", each.column.distinct
            yield from (Aside(place, [f"Page {cell}"]) for cell in cells[:_MOST_PAGES])


def _pages_without_entries(sheet: Sheet) -> Iterator[tuple[int, int]]:
    """A cover or a sign-off is a page too, and nothing is lost with it."""
    for title, rows in sheet.table.other_sheets.items():
        if not any(
            isinstance(at, Numeric) or at.isdigit() or sure_status(at) for row in rows for at in row
        ):
            for row in ([title], *rows):
                yield from pages_in(folded(Aside(title, row).text))


def _runs_off(text: str, row: int | None, rows: list[int]) -> bool:
    """Whether it points to entries beyond the last one, or before the first."""
    if row is None or not rows:
        return False
    is_last = bool(GOES_ON.search(text)) and not rows[0] < row < rows[-1]
    return is_last or (row < rows[0] and bool(WENT_BEFORE.search(text)))


def _has_every_page(pages: set[tuple[int, int]], count: int) -> bool:
    return all((page, count) in pages for page in range(1, count + 1))


def _lacks_rows(text: str, rows: int) -> bool:
    """Whether it counts more rows than the file holds, or sets a limit that the file reaches."""
    totals = (
        number_in(found["all"])
        for found in _SOME_OF.finditer(text)
        if found["lead"] or found["noun"] or found["tail"]
        if number_in(found["last"]) - number_in(found["first"] or "1") + 1 < number_in(found["all"])
    )
    if any(count > rows for count in row_counts_in(text)):
        return True
    limits = (number_in(found[1] or found[2]) for found in _LIMIT.finditer(text))
    # A limit may count the header too.
    return any(total > rows for total in totals) or any(limit <= rows + 1 for limit in limits)


def _is_a_selection(text: str) -> bool:
    values = (plain(found[1]) for found in _FILTER.finditer(text))
    is_filtered = any(not (_NO_FILTER.fullmatch(at) or _OF_THE_BENCH.search(at)) for at in values)
    return is_filtered or bool(_CUT.search(text) or _ONE_END.search(text))
