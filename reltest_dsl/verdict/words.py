"""The words that labs write in a log's cells."""

import re
from enum import Enum

UNCOMPUTED = "#FORMULA!"
"""Stands for a workbook's formula that was saved without its result."""
SPREADSHEET_ERROR = re.compile(r"###+|#[A-Z/0_]+[!?]|#N/A|#NV|Err:\d{3}")


class Event(Enum):
    FAILURE = "failure"
    READING = "reading"
    START = "start"
    STOP = "stop"


def _spellings(words: str) -> list[str]:
    return [word.replace("_", " ") for word in words.split()]


_FAILURES = dict.fromkeys(_spellings("failure fail failed fault outage"), Event.FAILURE)
EVENTS = {
    **_FAILURES,
    **dict.fromkeys(
        _spellings("reading ok running working survived suspended suspension censored pass passed"),
        Event.READING,
    ),
}
DATED_EVENTS = {
    **_FAILURES,
    # Whether a suspended unit runs on is not clear from the word.
    **dict.fromkeys(_spellings("reading ok running working"), Event.READING),
    **dict.fromkeys(_spellings("start started restart restarted resume resumed"), Event.START),
    **dict.fromkeys(_spellings("stop stopped pause paused"), Event.STOP),
}
RESULTS = {
    **dict.fromkeys(
        _spellings("pass passed p ok success successful good go conforming ✓ ✔"), Event.READING
    ),
    **dict.fromkeys(
        _spellings("fail failed failure f nok not_ok ko ng bad no_go nogo defective ✗ ✘"),
        Event.FAILURE,
    ),
}
RELEVANCE = {
    **dict.fromkeys(_spellings("yes y true 1 relevant chargeable oui ja"), True),
    **dict.fromkeys(
        _spellings(
            "no n false 0 irrelevant non_relevant not_relevant non_chargeable not_chargeable "
            "non nein"
        ),
        False,
    ),
}
FLAGS = {
    **dict.fromkeys(_spellings("yes y true 1 x f"), True),
    **dict.fromkeys(_spellings("no n false 0 s c"), False),
}
TOTALS = _spellings("total totals subtotal grand_total sum summe gesamt somme average mean")
FAILURE_HEADINGS = _spellings(
    "failure failures fail fails failed fault faults defects defective number_of_failures "
    "censor censored censoring suspended suspension state status"
)
QUANTITY_HEADINGS = _spellings("qty quantity freq frequency trials number_in_state")
SERIAL_HEADINGS = _spellings(
    "s_n sn serial serial_no serial_no. serial_number id item sample specimen device dut "
    "vehicle machine asset equipment"
)


def plain(cell: str) -> str:
    """A word without its letter case, hyphens and spacing."""
    return " ".join(cell.lower().replace("-", " ").split())
