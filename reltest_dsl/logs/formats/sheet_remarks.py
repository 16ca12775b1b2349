"""What a workbook shows beside its values: comments on cells, and words in number formats."""

import io
import posixpath
import re
import zipfile
from dataclasses import dataclass, field
from html import unescape
from xml.etree import ElementTree

import xlrd

from reltest_dsl.logs.formats.sheet_marks import (
    column_number,
    ods_cells,
    ods_rows,
    open_xls,
    xlsx_part,
)

# A column keeps its format, so the first rows are enough.
_FIRST_ROWS = 500
_FIRST_BYTES = 2**20
_LITERAL = re.compile(r'"([^"]*)"|((?:\\.)+)')
_STYLED_CELL = re.compile(
    r"""<(?:\w+:)?c\s(?=[^>]*\br=["']([A-Z]{1,3})(\d{1,7})["'])[^>]*\bs=["'](\d{1,9})["']"""
)
_COMMENTS_PART = re.compile(r"""Target=["']([^"']*[cC]omments?[^"'/]*\.xml)["']""")
_COMMENT = re.compile(
    r"""\bref=["'][A-Z]{1,3}(\d{1,7})[^>]*>\s*<(?:\w+:)?text>(.*?)</(?:\w+:)?text>""", re.DOTALL
)
_TAG = re.compile(r"<[^>]*>")
_SHOWN_SUFFIX = re.compile(r"[-\d\s.,']+([^\W\d].*)")
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"


@dataclass
class Remarks:
    comments: list[tuple[int, str]] = field(default_factory=list)
    """After their row, which counts from 0."""
    suffixes: list[tuple[int, int, str]] = field(default_factory=list)
    """After their row and column, which count from 0."""


def remarks_of(data: bytes, title: str) -> Remarks:
    if not data.startswith(b"PK"):
        return _in_xls(data, title)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "xl/workbook.xml" in archive.namelist():
            return _in_xlsx(archive, title)
        return _in_ods(archive, title) if "content.xml" in archive.namelist() else Remarks()


def _words_in(number_format: str) -> str:
    literals = (quoted or escaped[1::2] for quoted, escaped in _LITERAL.findall(number_format))
    return " ".join(literals).strip()


def _start_of(archive: zipfile.ZipFile, name: str) -> str:
    if name not in archive.namelist():
        return ""
    with archive.open(name) as part:
        return part.read(_FIRST_BYTES).decode(errors="replace")


def _in_xlsx(archive: zipfile.ZipFile, title: str) -> Remarks:
    remarks, part = Remarks(), xlsx_part(archive, title)
    folder, name = posixpath.split(part)
    for target in _COMMENTS_PART.findall(_start_of(archive, f"{folder}/_rels/{name}.rels")):
        path = posixpath.normpath(posixpath.join(folder, target)).lstrip("/")
        texts = _COMMENT.findall(_start_of(archive, path))
        remarks.comments += (
            (int(row) - 1, unescape(_TAG.sub("", text))) for row, text in texts[:_FIRST_ROWS]
        )
    if by_style := _xlsx_suffixes(archive):
        for letters, row, style in _STYLED_CELL.findall(_start_of(archive, part)):
            if suffix := by_style.get(int(style)):
                remarks.suffixes.append((int(row) - 1, column_number(letters.encode()) - 1, suffix))
    return remarks


def _xlsx_suffixes(archive: zipfile.ZipFile) -> dict[int, str]:
    if "formatCode" not in _start_of(archive, "xl/styles.xml"):
        return {}
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    words = {
        each.get("numFmtId"): _words_in(each.get("formatCode", ""))
        for each in styles.iterfind("{*}numFmts/*")
    }
    formats = (each.get("numFmtId") for each in styles.iterfind("{*}cellXfs/*"))
    return {style: words[key] for style, key in enumerate(formats) if words.get(key)}


def _in_xls(data: bytes, title: str) -> Remarks:
    book = open_xls(data)
    sheet = book.sheet_by_name(title)
    remarks = Remarks(
        [(row, note.text) for (row, _), note in sheet.cell_note_map.items()][:_FIRST_ROWS]
    )
    words = {key: _words_in(each.format_str or "") for key, each in book.format_map.items()}
    for row in range(min(sheet.nrows, _FIRST_ROWS)):
        for column, cell in enumerate(sheet.row(row)):
            is_number = cell.ctype == xlrd.XL_CELL_NUMBER
            if is_number and (suffix := words.get(book.xf_list[cell.xf_index].format_key)):
                remarks.suffixes.append((row, column, suffix))
    return remarks


def _in_ods(archive: zipfile.ZipFile, title: str) -> Remarks:
    remarks = Remarks()
    with archive.open("content.xml") as part:
        for rows, node in ods_rows(part, title):
            _note_ods_row(remarks, node, rows.start)
            if rows.stop > _FIRST_ROWS:
                break
    return remarks


def _note_ods_row(remarks: Remarks, node: ElementTree.Element, row: int) -> None:
    for column, cell in ods_cells(node):
        remarks.comments += (
            (row, "".join(line.itertext())) for line in cell.iterfind(f"{_OFFICE}annotation/{{*}}p")
        )
        if cell.get(f"{_OFFICE}value-type") == "float":
            shown = "".join(text for line in cell.iterfind("{*}p") for text in line.itertext())
            if suffix := _SHOWN_SUFFIX.fullmatch(shown[:100]):
                remarks.suffixes.append((row, column, suffix[1]))
