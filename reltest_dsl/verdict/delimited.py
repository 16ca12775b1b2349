"""CSV and TSV, in whatever encoding and with whatever delimiter they were saved."""

import csv
import io
from itertools import islice

from reltest_dsl.core.decoding import decode
from reltest_dsl.verdict.header import likeness
from reltest_dsl.verdict.log import (
    HEADER_WITHIN,
    MAX_ROWS,
    Log,
    Rows,
    error_at,
    gather,
    too_many_rows,
)

# A tab comes first, so that a lone column with decimal commas stays one column.
_DELIMITERS = "\t;,|"
_HEAD = 100_000


def read_delimited(name: str, data: bytes) -> Log:
    if max(data.count(b"\n"), data.count(b"\r")) > 2 * (MAX_ROWS + HEADER_WITHIN):
        raise too_many_rows(name)
    decoded = decode(data)
    if decoded is None:
        raise error_at(name, None, "this is neither text nor a workbook; save it as CSV or XLSX")
    text = decoded.text.rstrip("\x1a")  # Old programs end a file with Ctrl-Z.
    if max(text.count("\n"), text.count("\r")) > MAX_ROWS + HEADER_WITHIN:
        raise too_many_rows(name)
    head = text[:_HEAD]
    delimiter = max(_DELIMITERS, key=lambda each: _best_header(head, each))
    one_column = _best_header(head, delimiter)[-1] == 1
    return gather(name, _rows(name, text.encode(), delimiter), None if one_column else delimiter)


def _best_header(head: str, delimiter: str) -> tuple[bool, int, int]:
    rows = csv.reader(io.StringIO(head, newline=""), delimiter=delimiter, skipinitialspace=True)
    scores = [(*likeness(cells), len(cells)) for cells in islice(rows, HEADER_WITHIN) if cells]
    return max(scores, key=lambda score: score[:2], default=(False, 0, 0))


def _rows(name: str, utf8: bytes, delimiter: str) -> Rows:
    lines = io.TextIOWrapper(io.BytesIO(utf8), encoding="utf-8", newline="")
    # Not being strict would let one stray quote swallow the rows that follow it.
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    done = 0
    try:
        for cells in reader:
            done += 1
            yield cells
    except csv.Error as error:
        cause = "a cell is too long" if "limit" in str(error) else "a quote is not closed properly"
        mend = 'a cell that starts with `"` must end with one, and double any inside it'
        raise error_at(name, done + 1, f"{cause}; {mend}") from None
