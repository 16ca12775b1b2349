"""Which rows are about the same unit, by the names that they give it."""

import re
import unicodedata

from reltest_dsl.core.log_notes.history import HistorySuspicion, LikeNames
from reltest_dsl.logs.columns.sheet import Sheet
from reltest_dsl.model import Role

_NAME_PART = re.compile(r"\d+|[^\W\d_]+|[+'*]")
_MOST_COMPARED = 10_000


def folded_names(sheet: Sheet) -> list[str]:
    """Each row's unit, whatever its letter case. Two lots may use the same names."""
    binding, lot = sheet[Role.UNIT], sheet.layout.get(Role.LOT)
    folded = {
        name: unicodedata.normalize("NFKC", name).casefold()
        for name in binding.profile.column.distinct
    }
    _warn_of_like_names(sheet, folded)
    names = list(map(folded.__getitem__, binding.cells))
    if lot is None or lot.profile.has_blanks:
        return names
    in_lots = [
        name and f"{name}\n{at.casefold()}" for name, at in zip(names, lot.cells, strict=True)
    ]
    if len(set(in_lots)) > len(set(names)) and not lot.is_named:
        sheet.notes.append(HistorySuspicion.NAMES_REPEAT_ACROSS_LOTS)
    return in_lots


def _warn_of_like_names(sheet: Sheet, folded: dict[str, str]) -> None:
    """`SN1` and `SN-01` are read as two units, but `1-11` and `11-1` are not even alike."""
    seen: dict[tuple[str, ...], str] = {}
    for name in list(folded)[:_MOST_COMPARED]:
        parts = tuple(part.lstrip("0") for part in _NAME_PART.findall(folded[name]))
        if parts and folded[other := seen.setdefault(parts, name)] != folded[name]:
            sheet.notes.append(LikeNames(other, name))
            return
