"""A column of codes as their meanings."""

import re
from collections.abc import Callable

from reltest_dsl.core.diagnostics import InputError, did_you_mean, names, quoted
from reltest_dsl.core.option_gaps import UNKNOWN_MEANING
from reltest_dsl.logs.columns import words as known
from reltest_dsl.logs.columns.layout import Binding
from reltest_dsl.logs.columns.sheet import Sheet
from reltest_dsl.logs.columns.words import one_line, plain
from reltest_dsl.model import Content, Meaning

_RELEVANCE = re.compile(
    "|".join(map(re.escape, sorted(known.RELEVANCE, key=len, reverse=True))).join(
        (r"\b(?:", r")\b")
    )
)


def relevance_of(code: str) -> Meaning | None:
    """Also of several words, as in `Relevant - Non-Chargeable`, where each must say yes."""
    if code in known.RELEVANCE:
        return known.RELEVANCE[code]
    parts = _RELEVANCE.findall(code)
    if not parts or _RELEVANCE.sub("", code).strip(" ,/&()") or known.FLAGS.intersection(parts):
        return None
    said = {known.RELEVANCE[part] for part in parts}
    return next(each for each in (Meaning.PENDING, Meaning.NO, Meaning.YES) if each in said)


def meanings_of(
    sheet: Sheet,
    binding: Binding,
    usual: Callable[[str], Meaning | None],
    may_be_blank: bool = False,
) -> dict[str, Meaning | None]:
    """Of each text in the column. Only a blank can have none."""
    meanings: dict[str, Meaning | None] = {}
    for cell in binding.profile.column.distinct:
        code = plain(cell)
        meanings[cell] = binding.codes.get(code)
        if meanings[cell] is None and not binding.only_these_codes:
            meanings[cell] = usual(code)
        if meanings[cell] is None and not (may_be_blank and code in known.BLANKS):
            index = binding.cells.index(cell)
            refuse_row_of_remarks(sheet, binding, index)
            raise _unknown_code(sheet, binding, index)
    return meanings


def refuse_row_of_remarks(sheet: Sheet, binding: Binding, index: int) -> None:
    """For a row with a bad cell in this column. If it is no entry, that cell is not the cause."""
    main = sheet.main
    if main and main.role.content is not Content.CODE:
        entry = main.cells[index]
        if not any(map(str.isdigit, entry)) and (entry or not binding.cells[index]):
            what = quoted(entry) if entry else "blank"
            message = f"{main.name} is {what}; fill it in, or remove the row if it is no entry"
            raise sheet.error(index, message)


def _unknown_code(sheet: Sheet, binding: Binding, index: int) -> InputError:
    cell, meanings = one_line(binding.cells[index]), binding.role.meanings
    what = quoted(cell) if cell else "blank"
    if known.is_total(cell):
        return sheet.error(index, f"{what} seems to sum up other rows; remove it")
    if binding.only_these_codes:
        mend = f"add it to {names(meanings)} there, or mend the cell"
        message = f"{binding.name} is {what}, which the spec's `log` block does not list; {mend}"
        return sheet.error(index, message)
    if plain(cell) in known.FLAGS:
        what += ", which could mean either"
    giving = sheet.options.caller.pairs(code={cell: UNKNOWN_MEANING})
    near = did_you_mean(cell, meanings)
    mend = f"write {names(meanings)}, or say which it is, as with {giving}"
    return sheet.error(
        index, f"{binding.name} is {what}; {f'did you mean `{near}`?' if near else mend}"
    )
