"""Bytes as people save them, to text and back."""

import codecs
import re
from dataclasses import dataclass

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_BINARY = re.compile("[\x00-\x06\x0e-\x19]")


@dataclass(frozen=True)
class Decoded:
    """A text, and what is needed to save it as it was found."""

    text: str
    encoding: str
    mark: bytes = b""

    def encode(self, text: str) -> bytes:
        return self.mark + text.encode(self.encoding)


def decode(data: bytes) -> Decoded | None:
    """Read UTF-8, UTF-16, UTF-32 or Windows-1252. None if the bytes are not text."""
    mark, marked = next(((m, name) for m, name in _MARKS if data.startswith(m)), (b"", None))
    for encoding in [marked] if marked else _guesses(data):
        try:
            text = data[len(mark) :].decode(encoding)
        except UnicodeDecodeError:
            continue
        return None if _BINARY.search(text) else Decoded(text, encoding, mark)
    return None


def _guesses(data: bytes) -> list[str]:
    head = data[:4096]
    for start, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if head[start::2].count(0) > len(head) / 4:
            return [encoding]
    return ["utf-8", "cp1252"]
