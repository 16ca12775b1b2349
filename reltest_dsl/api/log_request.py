"""What a user may say about a log, from the command line or from Python, checked and typed."""

import io
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields
from datetime import date
from typing import IO, Any, Literal, TypeVar

from reltest_dsl.core.caller import Caller
from reltest_dsl.core.diagnostics import InputError, cannot, did_you_mean, names, quoted
from reltest_dsl.core.option_gaps import UNKNOWN_MEANING
from reltest_dsl.core.vocabulary import Word
from reltest_dsl.logs.formats.table import MAX_BYTES
from reltest_dsl.logs.options import LogOptions
from reltest_dsl.logs.reader import LogSource as LogSource
from reltest_dsl.model import Meaning, Role

W = TypeVar("W", bound=Word)
Log = str | os.PathLike[str] | bytes | IO[bytes] | IO[str] | Iterable[Any]
"""A path, a file's bytes, an open file, a DataFrame, or rows."""
_CHOICES = {
    "clock": ("running", "calendar"),
    "first": ("day", "month"),
    "decimal": ("point", "comma"),
}


@dataclass(frozen=True)
class LogRequest:
    """As it was typed."""

    caller: Caller = Caller.COMMAND
    confidence: str | float | None = None
    exposure: str | float | None = None
    clock: Literal["running", "calendar"] | None = None
    sheet: str | None = None
    encoding: str | None = None
    first: Literal["day", "month"] | None = None
    decimal: Literal["point", "comma"] | None = None
    since: str | date | None = None
    as_of: str | date | None = None
    columns: Sequence[tuple[str, str]] = ()
    codes: Sequence[tuple[str, str]] = ()
    ignore: Sequence[str] = ()

    def name(self, option: str) -> str:
        """An option's name as its user knows it."""
        return self.caller.option(option).strip("`")

    def refuse_without_log(self, mend: str, apart: tuple[str, ...] = ()) -> None:
        for name in (each.name for each in fields(self)):
            if name not in ("caller", *apart) and (value := getattr(self, name)):
                flag = self.caller is Caller.COMMAND and name in ("columns", "codes")
                option = self.caller.option(name[:-1] if flag else name)
                option = self.caller.option(name, value) if name == "first" else option
                raise InputError(f"{option} is about a log; {mend}, or leave it out")

    def options(self) -> LogOptions:
        for name, allowed in _CHOICES.items():
            if (word := getattr(self, name)) not in (None, *allowed):
                raise InputError(f"`{name}` is {quoted(str(word))}; it takes {names(allowed)}")
        since, as_of = (
            at.isoformat() if isinstance(at, date) else at for at in (self.since, self.as_of)
        )
        return LogOptions(
            self.caller,
            self.clock,
            self.sheet,
            self.encoding,
            self.first,
            self.decimal,
            since,
            as_of,
            tuple((_word(Role, role, "role"), heading.strip()) for role, heading in self.columns),
            tuple((value, _word(Meaning, meaning, "meaning")) for value, meaning in self.codes),
            tuple(self.ignore),
        )


def _word(words: type[W], text: str, what: str) -> W:
    known = {word.value: word for word in words}
    if (word := known.get(text.strip().lower().replace("-", "_"))) is not None:
        return word
    near = None if text == UNKNOWN_MEANING else did_you_mean(text, known)
    mend = f"did you mean `{near}`?" if near else f"write {names(known)}"
    raise InputError(f"no {what} is called {quoted(text)}; {mend}")


def source_of(log: Log, name: str | None = None) -> LogSource:
    if isinstance(log, str | os.PathLike):
        path = os.fspath(log)
        try:
            with open(path, "rb") as file:
                return LogSource(name or path, _read_up_to_limit(file))
        except OSError as error:
            raise InputError(cannot("read", path, error)) from None
        except ValueError:
            raise InputError(
                f"{quoted(path)} is no path; pass a log's own text as an open file"
            ) from None
    if isinstance(log, bytes | bytearray):
        return LogSource(name or "<log>", bytes(log))
    if isinstance(log, io.IOBase) or hasattr(log, "readline"):
        return LogSource(name or str(getattr(log, "name", "<log>")), _read_up_to_limit(log))
    if isinstance(log, Mapping):
        return LogSource(name or "<log>", [list(log), *zip(*log.values(), strict=False)])
    if not isinstance(log, Iterable):
        raise InputError("`log` takes a path, bytes, an open file, a DataFrame or rows")
    return LogSource(name or "<log>", log if hasattr(log, "columns") else list(log))


def _read_up_to_limit(file: Any) -> bytes:
    """One byte past the limit is enough for the refusal."""
    data = bytearray()
    try:
        while len(data) <= MAX_BYTES and (block := file.read(2**20)):
            data += block.encode(errors="replace") if isinstance(block, str) else block
    except UnicodeDecodeError:
        raise InputError(
            "the log is not in the encoding that it was opened in; open it with `rb`"
        ) from None
    return bytes(data)
