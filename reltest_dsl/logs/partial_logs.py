"""Titles and footers which say that a file is only part of a log."""

import re
from collections.abc import Iterator

from reltest_dsl.core.log_notes.file import PartOfALog
from reltest_dsl.logs.columns.sheet import Sheet
from reltest_dsl.logs.columns.words import one_line, plain, without_accents
from reltest_dsl.logs.formats.table import Aside

_LONGEST = 300
_NUMBER = r"\d{1,3}(?:[ ,.']\d{3}){1,3}(?!\d)|\d{1,12}"
_OF = r"(?:of|out of|von|sur|de|di|van|из)"
_ROWS = (
    r"(?:rows|records|entries|results|lines|events|zeilen|datensatzen?|eintragen?|lignes|"
    r"enregistrements|resultats|filas|registros|resultados|righe)"
)
_SHOWING = r"(?:showing|displaying|shown|displayed|exported|zeige|affichage de|mostrando)"
_SHEET = r"(?:page|pg|sheet|seite|blatt|feuille|pagina|hoja|страница)"
# `Part 12/345` is a part's number, so only a sheet may be counted with a stroke.
_PAGE = re.compile(
    rf"\b(?:{_SHEET}|part|file|teil|partie|parte)[.: |]*(\d{{1,5}})[ |]*{_OF}[ |]*(\d{{1,5}})\b|"
    rf"\b{_SHEET}[.: |]*(\d{{1,3}}) ?/ ?(\d{{1,3}})\b(?![/.]\d)|"
    r"第 ?(\d{1,5}) ?页[ ,/]*共 ?(\d{1,5})|(\d{1,5}) ?/ ?(\d{1,5}) ?(?:ページ|頁|页)"
)
_SOME_OF = re.compile(
    rf"(?P<lead>\b(?:{_SHOWING}|{_ROWS})[: |]+(?:first |last |top )?)?"
    rf"(?<![\w.])(?:(?P<first>{_NUMBER}) ?(?:-|–|to|bis|a) ?)?(?P<last>{_NUMBER})"
    rf"(?P<noun> {_ROWS})? {_OF} (?P<all>{_NUMBER})(?P<tail> (?:total )?(?:{_ROWS}|{_SHOWING})\b)?"
    r"(?! ?(?:\d|pass|ok\b|fail|units?\b))"
)
_ONE_END = re.compile(
    r"\b(?:top|first|last|latest|newest|most recent|ersten?|letzten?|primer[ao]s|ultim[ao]s) "
    rf"(?:{_NUMBER}) {_ROWS}\b(?! (?:are|were|hold|sind)\b(?! {_SHOWING}))"
)
_LIMIT = re.compile(rf"\blimited to ({_NUMBER}) {_ROWS}|\b(?:row|record) limit[:= |]+({_NUMBER})")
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
_CUT = re.compile(
    r"(?<!not )(?<!nicht )\b(?:filtered (?:by|on|for|view|list|export|data|rows|results)|"
    r"gefiltert|filtre par|filtrad[ao]s? por|filtrat[ao] per|excerpt|auszug|extrait|extracto|"
    r"partial (?:log|export|list|data|results)|"
    rf"(?:output|export|list|log|data|{_ROWS}) (?:(?:is|are|was|were) )?truncated|"
    rf"(?:{_ROWS}|failures) (?:(?:are|were) )?(?:omitted|not shown)|more {_ROWS} (?:not|available))"
    r"\b|\((?:filtered|truncated)\)"
)


def signs_of_a_part(sheet: Sheet) -> Iterator[PartOfALog]:
    asides = [*sheet.table.asides, *sheet.beside_the_header]
    texts = [(aside, _folded(aside)) for aside in asides]
    pages = {page for _, text in texts for page in _pages(text)}
    # An export of every page keeps the footer of each.
    complete = {count for _, count in pages if _has_every_page(pages, count)}
    for aside, text in texts:
        lacks_pages = any(count not in complete for _, count in _pages(text))
        if lacks_pages or _lacks_rows(text, len(sheet.rows)) or _is_a_selection(text):
            yield PartOfALog(aside.place, one_line(aside.text)[:80])


def _folded(aside: Aside) -> str:
    return one_line(without_accents(aside.text[:_LONGEST]).casefold().replace("_", " "))


def _pages(text: str) -> Iterator[tuple[int, int]]:
    for found in _PAGE.finditer(text):
        page, count = map(int, filter(None, found.groups()))
        if 0 < page <= count:
            yield page, count


def _has_every_page(pages: set[tuple[int, int]], count: int) -> bool:
    return all((page, count) in pages for page in range(1, count + 1))


def _number(text: str) -> int:
    return int(re.sub(r"\D", "", text))


def _lacks_rows(text: str, rows: int) -> bool:
    """Whether it counts more rows than the file holds, or sets a limit that the file reaches."""
    totals = (
        _number(found["all"])
        for found in _SOME_OF.finditer(text)
        if found["lead"] or found["noun"] or found["tail"]
        if _number(found["last"]) - _number(found["first"] or "1") + 1 < _number(found["all"])
    )
    limits = (_number(found[1] or found[2]) for found in _LIMIT.finditer(text))
    # A limit may count the header too.
    return any(total > rows for total in totals) or any(limit <= rows + 1 for limit in limits)


def _is_a_selection(text: str) -> bool:
    values = (plain(found[1]) for found in _FILTER.finditer(text))
    is_filtered = any(not (_NO_FILTER.fullmatch(at) or _OF_THE_BENCH.search(at)) for at in values)
    return is_filtered or bool(_CUT.search(text) or _ONE_END.search(text))
