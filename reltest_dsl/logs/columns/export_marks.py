"""What an export writes round its rows: page numbers, counts of rows, and word of a cut."""

import re
from collections.abc import Iterator

from reltest_dsl.logs.columns.words import one_line, without_accents

_LONGEST = 300
NUMBER = r"\d{1,3}(?:[ ,.']\d{3}){1,3}(?!\d)|\d{1,12}"
OF = r"(?:of|out of|von|sur|de|di|van|из)"
_RECORDS = (
    r"(?:rows?|records?|entry|entries|row\(s\)|record\(s\)|zeilen|datensatzen?|eintragen?|lignes|"
    r"enregistrements|filas|registros|righe)"
)
ROWS = (
    r"(?:rows|records|entries|results|lines|events|zeilen|datensatzen?|eintragen?|lignes|"
    r"enregistrements|resultats|filas|registros|resultados|righe)"
)
SHOWING = r"(?:showing|displaying|shown|displayed|exported|zeige|affichage de|mostrando)"
SHEET = r"(?:page|pg|sheet|seite|blatt|feuille|pagina|hoja|страница)"
_FOUND = rf"(?: (?:{SHOWING}|selected|affected|found|returned|fetched|listed|in set|total))?"
# `Part 12/345` is a part's number, so only a sheet may be counted with a stroke.
_PAGE = re.compile(
    rf"\b(?:{SHEET}|part|file|teil|partie|parte)[.: |]*(\d{{1,5}})[ |]*{OF}[ |]*(\d{{1,5}})\b|"
    rf"\b{SHEET}[.: |]*(\d{{1,3}}) ?/ ?(\d{{1,3}})\b(?![/.]\d)|"
    r"第 ?(\d{1,5}) ?页[ ,/]*共 ?(\d{1,5})|(\d{1,5}) ?/ ?(\d{1,5}) ?(?:ページ|頁|页)"
)
_OF_A_DOCUMENT = re.compile(
    r"\b(?:drawing|dwg|procedure|spec|specification|standard|manual|datasheet|schematic|zeichnung)"
    r"\.?:?(?: no\.?)? [^\s|]*\d[^\s|]*(?: rev\.? \w{1,3},?)? \(?$"
)
_COUNT = re.compile(
    rf"(?:^|[|;(#]|, )\s*(?:(?:total:? )?({NUMBER}) {_RECORDS}{_FOUND}|"
    rf"(?:(?:total|number of|no\. of|anzahl|nombre de) {_RECORDS}|(?:row|record) count|"
    rf"rows|records|entries){_FOUND} ?[:=|][ |]*({NUMBER}))(?=[ .)]*(?:$|[|;]|, ))"
)
GOES_ON = re.compile(
    rf"\b(?:continue[ds]|cont'd) "
    rf"(?:on (?:the )?(?:next|following) {SHEET}|on {SHEET} \d+|overleaf)|"
    r"\bto be continued|\bfortsetzung (?:folgt|auf)\b|\bsuite page suivante"
)
WENT_BEFORE = re.compile(rf"\bcontinued from (?:the )?(?:(?:previous|last) {SHEET}|{SHEET} \d+)")
TRUNCATED = rf"(?:output|export|list|log|data|{ROWS}) (?:(?:is|are|was|were) )?truncated"
_MARK = re.compile(
    rf"{_PAGE.pattern}|(?:page|seite|pagina)[.: |]*\d{{1,5}}|"
    rf"{GOES_ON.pattern}|{WENT_BEFORE.pattern}|{TRUNCATED}|"
    rf"(?:{SHOWING} )?(?:(?:{NUMBER}) ?(?:-|–|to) ?)?(?:{NUMBER}) {OF} (?:{NUMBER}) {ROWS}{_FOUND}|"
    rf"(?:count|anzahl) ?[:=|][ |]*(?:{NUMBER})|"
    rf"partial (?:log|export|list|data|results)|{_COUNT.pattern}"
)


def folded(text: str) -> str:
    """The form in which the patterns here are written."""
    return one_line(without_accents(text[:_LONGEST]).casefold().replace("_", " "))


def number_in(text: str) -> int:
    return int(re.sub(r"\D", "", text))


def is_mark(text: str) -> bool:
    """Whether a line is one such mark, and nothing else."""
    return bool(_MARK.fullmatch(folded(text).strip("()[]-*. ")))


def pages_in(text: str) -> Iterator[tuple[int, int]]:
    """Each page's number with the count of pages, unless it is of a document that is cited."""
    for found in _PAGE.finditer(text):
        page, count = map(int, filter(None, found.groups()))
        if 0 < page <= count and not _OF_A_DOCUMENT.search(text[: found.start()]):
            yield page, count


def row_counts_in(text: str) -> list[int]:
    return [number_in(found[1] or found[2]) for found in _COUNT.finditer(text)]
