"""The explanation of each diagnostic code."""

import tomllib
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

from reltest_dsl.core.diagnostics import Code


@dataclass(frozen=True)
class Explanation:
    summary: str
    cause: str
    mend: str
    example: str
    """A spec that gives the code, or with `is_command` a command line that does."""
    is_command: bool = False


def explanation(code: Code) -> Explanation:
    return _catalogue()[code]


@cache
def _catalogue() -> dict[Code, Explanation]:
    entries = tomllib.loads(files(__package__).joinpath("catalogue.toml").read_text("utf-8"))
    return {Code(name): Explanation(**entry) for name, entry in entries.items()}
