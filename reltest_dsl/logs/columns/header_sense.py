"""How the formats tell a header from titles and entries."""

import re

from reltest_dsl.core.units import read_unit
from reltest_dsl.logs.columns import words as known
from reltest_dsl.logs.columns.export_marks import is_mark
from reltest_dsl.logs.columns.headings import RULING, Heading, heading, names_a_meter
from reltest_dsl.logs.columns.layout import MAIN_ROLES
from reltest_dsl.logs.columns.words import EVENTS, RESULTS, plain
from reltest_dsl.logs.formats.table import Aside, Likeness
from reltest_dsl.model import Meaning, Role

_WIDEST = 500
_FIGURE = re.compile(r"[-+]?\d[\d\s.,:/TZ+-]*")
_FORM = re.compile(r"[(\[].*[)\]]|[-–]+|pcs|ea|#|[YMDHS ./:-]{5,}|\w+/\w+", re.IGNORECASE)
_SEPARATOR = re.compile(r'[\r\n\t;,|"]+')
_AMOUNT = re.compile(r"[-+]?\d[\d ']*(?:[.,]\d+)?")
_NAME = re.compile(r"\s*\S*\d\S*\s*")
_SIGNING = known.PEOPLE | known.spellings(
    "date name prepared tested recorded witnessed released printed exported sign off qa test on "
    "datum gepruft erstellt freigegeben unterschrift von am verifie approuve redige par visa "
    "fecha firma revisado aprobado por 承認 確認 审核 批准"
)
_OF_THE_BENCH = known.spellings("chamber oven profile temperature environment kammer ofen")
_OF_UNITS = (Role.EVENT, Role.RESULT, Role.UNIT, Role.FAILURES, Role.COUNT)


class Sense:
    def __init__(self, expected: list[str], codes: list[str], takes_results: bool = True) -> None:
        """`expected` are the headings that the user has named."""
        self._expected = {heading(text).name for text in expected}
        self._codes, self._takes_results = set(map(plain, codes)), takes_results

    def likeness(self, cells: list[str]) -> Likeness:
        written = [cell for cell in cells[:_WIDEST] if cell.strip()]
        if all(_FIGURE.fullmatch(cell) for cell in written):
            return 0, 0, 0, 0, 0, 0
        names = [heading(cell) for cell in written]
        roles = {name.role for name in names if name.role}
        has_date = Role.TIME in roles or any(name.name == "date" for name in names)
        named = self._expected & {name.name for name in names}
        suggested = sum(map(_is_suggestive, names))
        only_words = not any(_FIGURE.fullmatch(cell) for cell in written)
        if self._expected and named == self._expected:
            rank = 3
        elif roles & MAIN_ROLES.keys() or (has_date and roles >= {Role.UNIT, Role.EVENT}):
            rank = 2
        else:
            measured = any(names_a_meter(name) or name.suggests(Role.RESTORED) for name in names)
            rank = int(only_words and measured and suggested > 1)
        suggested -= _results_of_an_entry(written)
        sure = len(named) + len(roles) + (has_date and Role.TIME not in roles)
        return rank, sure * (rank > 1), only_words, len(written) > 1, suggested, len(written)

    def is_row_of_units(self, cells: list[str], following: list[str]) -> bool:
        pairs = [(cell.strip(), below) for cell, below in zip(cells, following, strict=False)]
        units = [(cell, below) for cell, below in pairs if cell and _is_unit(cell)]
        others = [cell for cell, _ in pairs if cell and not _is_unit(cell)]
        heads_numbers = any(below.strip()[:1].isdigit() for _, below in units)
        only_dashes = not units and not "".join(others).strip(RULING)
        return only_dashes or (heads_numbers and all(map(_FORM.fullmatch, others)))

    def is_footer(self, cells: list[str], width: int) -> bool:
        """A sign-off, or a lone sentence where an entry would need several cells."""
        first, *others = filter(None, map(str.strip, cells))
        if not first[0].isalpha() or any(map(_AMOUNT.fullmatch, others)):
            return False
        label = re.split("[:：]", first)[0]
        codes = map(plain, (label, *others))
        if known.is_total(label) or any(at in known.STATUSES or at in self._codes for at in codes):
            return False
        words = heading(label).words
        is_signed = bool(words) and _SIGNING.issuperset(words)
        return is_signed or (width > 1 and not others and (label != first or len(words) > 2))

    def is_mark(self, cells: list[str]) -> bool:
        """A page number or a count of rows, which no entry looks like."""
        first, *others = filter(None, map(str.strip, cells))
        is_labelled = len(others) == 1 and (first.endswith(":") or others[0].isdigit())
        if (not others or is_labelled) and is_mark(Aside("", cells).text):
            return True
        # As in `Printed 2027-04-14 | Page 1 of 2`. An entry has a figure or a code.
        beside = [cell for cell in (first, *others) if not is_mark(cell)]
        return len(beside) <= len(others) and all(map(self._is_a_phrase, beside))

    def _is_a_phrase(self, cell: str) -> bool:
        is_code = plain(cell) in known.STATUSES or plain(cell) in self._codes
        return cell[0].isalpha() and " " in cell and not is_code

    def is_beside_the_test(self, title: str, rows: list[list[str]]) -> bool:
        """Whether a sheet with a header like a log's is of the bench, or of checks of no use."""
        header = max(rows, key=self.likeness)
        rank = self.likeness(header)[0]
        names = [heading(cell) for cell in header[:_WIDEST] if cell.strip()]
        if rank == 2 and not self._takes_results:
            mains = {name.role for name in names} & MAIN_ROLES.keys()
            return mains == {Role.RESULT} and not any(map(names_a_meter, names))
        if rank != 1:
            return False
        # On a sheet called `Chamber`, a status that never fails is the chamber's own.
        fails = any(known.sure_status(at) is Meaning.FAILURE for row in rows for at in row)
        if heading(title).name in _OF_THE_BENCH and not fails:
            names = [name for name in names if name.name != "status"]
        is_measured = any(at.has_degrees or at.mentions(known.MEASUREMENTS) for at in names)
        return is_measured and not any(
            name.role
            or name.mentions(known.FAILED, known.THINGS)
            or any(map(name.suggests, _OF_UNITS))
            for name in (heading(title), *names)
            if name.role not in (Role.TIME, Role.STRESS)
        )

    def may_hold_names(self, text: str) -> bool:
        name = heading(text)
        return not (
            name.role in (*MAIN_ROLES, Role.TIME) or name.name == "date" or names_a_meter(name)
        )

    def known_words(self, text: str) -> int:
        """How many cells with letters beyond ASCII are headings or codes that we know."""
        cells = {cell for cell in _SEPARATOR.split(text) if not cell.isascii()}
        return sum(
            plain(cell) in EVENTS
            or plain(cell) in RESULTS
            or plain(cell) in self._codes
            or (len(cell) < 30 and heading(cell).name in self._expected)
            for cell in cells
        ) + sum(
            _is_suggestive(heading(cell))
            for cell in _SEPARATOR.split(text.partition("\n")[0])[:_WIDEST]
            if not cell.isascii()
        )


def _is_suggestive(name: Heading) -> bool:
    return name.exposure is not None or name.is_harmless or any(map(name.suggests, Role))


def _results_of_an_entry(cells: list[str]) -> int:
    """`Pass` and `Fail` can be headings, but not twice over, or beside a name such as `S01`."""
    results = [cell for cell in cells if plain(cell) in RESULTS]
    is_entry = len(set(results)) < len(results) or any(map(_NAME.fullmatch, cells))
    return sum(_is_suggestive(heading(cell)) for cell in results) if is_entry else 0


def _is_unit(cell: str) -> bool:
    bare = cell.strip("()[] ")
    if not bare or (bare[0].isdigit() and cell == bare):
        return False
    return read_unit(bare) is not None or heading("meter", bare).exposure is not None
