"""A log's bytes to its columns. The content says what sort of file it is, never the name."""

from reltest_dsl.verdict.delimited import read_delimited
from reltest_dsl.verdict.log import MAX_BYTES, Log, error_at, too_many_rows
from reltest_dsl.verdict.workbook import read_workbook

_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def read_log(name: str, data: bytes, sheet: str | None) -> Log:
    if len(data) > MAX_BYTES:
        raise too_many_rows(name)
    if data.startswith(_WORKBOOK_MARKS):
        return read_workbook(name, data, sheet)
    if sheet is not None:
        raise error_at(name, None, "this is no workbook, so `--sheet` does not apply")
    return read_delimited(name, data)
