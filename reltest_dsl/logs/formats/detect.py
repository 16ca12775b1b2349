"""A log's bytes to its table. The content says what sort of file it is, never the name."""

import re

from reltest_dsl.core.diagnostics import quoted
from reltest_dsl.core.log_notes.file import Encoded
from reltest_dsl.logs.formats.delimited import read_delimited
from reltest_dsl.logs.formats.encodings import damaged_line, decode_log
from reltest_dsl.logs.formats.records import read_json
from reltest_dsl.logs.formats.table import (
    HEADER_WITHIN,
    MAX_BYTES,
    MAX_ROWS,
    HeaderSense,
    Table,
    error_at,
    too_many_rows,
)
from reltest_dsl.logs.options import LogOptions

_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_JSON = re.compile(r'\s*(?:\[\s*)?\{\s*"')
_OTHER_FORMATS = {
    re.compile(r"%PDF-"): "a PDF document; export the log from the program that made it,",
    re.compile(r"\s*(?:<\?xml[^>]*>\s*)?(?:<!doctype html|<html|<table|<meta|<head)", re.I): (
        "an HTML page, whatever its name says; open it in a spreadsheet and save it"
    ),
    re.compile(r"MIME-Version:"): "an HTML archive; open it in a spreadsheet and save it",
    re.compile(r"\s*<\?xml"): "XML, whatever its name says; open it in a spreadsheet and save it",
}


def read_table(name: str, data: bytes, options: LogOptions, sense: HeaderSense) -> Table:
    if len(data) > MAX_BYTES:
        raise too_many_rows(name)
    if data.startswith(_WORKBOOK_MARKS):
        from reltest_dsl.logs.formats.workbook import read_workbook  # Slow to load.

        return read_workbook(name, data, options, sense)
    if max(data.count(b"\n"), data.count(b"\r")) > 2 * (MAX_ROWS + HEADER_WITHIN):
        raise too_many_rows(name)
    text, guessed = _text(name, data, options, sense)
    for mark, what in _OTHER_FORMATS.items():
        if mark.match(text):
            raise error_at(name, None, f"this is {what} as CSV or XLSX")
    if options.sheet is not None:
        message = f"this is no workbook, so {options.caller.option('sheet')} does not apply"
        raise error_at(name, None, message)
    if max(text.count("\n"), text.count("\r")) > MAX_ROWS + HEADER_WITHIN:
        raise too_many_rows(name)
    table = read_json(name, text) if _JSON.match(text) else read_delimited(name, text, sense)
    if guessed:
        table.notes.append(Encoded(guessed))
    return table


def _text(
    name: str, data: bytes, options: LogOptions, sense: HeaderSense
) -> tuple[str, str | None]:
    """The text, and its encoding if that is an unusual one that nothing declared."""
    guessed = None
    if options.encoding:
        try:
            text = data.decode(options.encoding).removeprefix("\ufeff")
        except (LookupError, ValueError):
            message = f"this cannot be read as {quoted(options.encoding)}; name an encoding such as"
            raise error_at(name, None, f"{message} `cp1250` or `shift_jis`") from None
    elif decoded := decode_log(data, sense):
        text = decoded.text
        guessed = None if decoded.encoding.startswith(("utf", "cp1252")) else decoded.encoding
    elif data.startswith(b"%PDF-"):
        text = "%PDF-"
    elif line := damaged_line(data):
        message = f"line {line} holds a NUL or another control byte, so the file may be damaged"
        raise error_at(name, None, f"{message}; mend that line, or save the log again as CSV")
    else:
        raise error_at(name, None, "this is neither text nor a workbook; save it as CSV or XLSX")
    return text.rstrip("\x1a"), guessed  # Old programs end a file with Ctrl-Z.
