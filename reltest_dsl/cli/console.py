"""Standard output and error: colour, progress and messages."""

import os
import shutil
import sys
import time
from types import TracebackType

from reltest_dsl.render.text import Style, visible

DONE, FAILED, UNABLE, UNDECIDED = 0, 1, 2, 3
_QUIET_SECONDS = 1.0


def style() -> Style:
    terminal = sys.stdout.isatty()
    wanted = bool(os.environ.get("FORCE_COLOR")) or (terminal and os.environ.get("TERM") != "dumb")
    columns = min(shutil.get_terminal_size().columns, 100) if terminal else 100
    return Style(wanted and not os.environ.get("NO_COLOR"), columns)


def say(*paragraphs: str) -> None:
    if text := "\n\n".join(filter(None, paragraphs)):
        print(text, flush=True)


def say_bytes(data: bytes) -> None:
    sys.stdout.buffer.write(data)
    sys.stdout.flush()


def note(message: str) -> None:
    print(visible(message), file=sys.stderr)


def complain(message: str) -> None:
    note(f"error: {message}")


class Progress:
    """A line on a terminal's standard error, once work has taken a while."""

    def __init__(self, doing: str) -> None:
        self.doing = doing
        self._start = time.monotonic()
        self._due = self._start + _QUIET_SECONDS if sys.stderr.isatty() else float("inf")
        self._shown = False

    def tick(self) -> None:
        if (now := time.monotonic()) >= self._due:
            text = f"{visible(self.doing)} … {now - self._start:.0f} s"
            room = shutil.get_terminal_size().columns - 1
            print(f"\r{text[-room:]:<{room}}", end="", file=sys.stderr, flush=True)
            self._due, self._shown = now + 0.2, True

    def __enter__(self) -> "Progress":
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, _: TracebackType | None
    ) -> None:
        if self._shown:
            room = shutil.get_terminal_size().columns - 1
            print(f"\r{'':<{room}}\r", end="", file=sys.stderr, flush=True)
