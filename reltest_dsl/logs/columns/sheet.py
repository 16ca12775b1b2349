"""A table whose columns have their roles."""

from dataclasses import dataclass, field, replace
from itertools import pairwise

from reltest_dsl.core.diagnostics import InputError
from reltest_dsl.core.log_notes import Note
from reltest_dsl.logs.columns.layout import Binding, Layout, Shape
from reltest_dsl.logs.formats.table import Aside, Table, error_at
from reltest_dsl.logs.options import LogOptions
from reltest_dsl.logs.setup import Setup
from reltest_dsl.model import Role


@dataclass(frozen=True)
class Sheet:
    table: Table
    layout: Layout
    shape: Shape
    options: LogOptions
    setup: Setup
    notes: list[Note] = field(default_factory=list)

    @property
    def rows(self) -> list[int]:
        return self.table.rows

    @property
    def main(self) -> Binding | None:
        """The column that makes a row an entry. Counts of trials need none."""
        return self.layout.get(self.shape.roles[0])

    @property
    def beside_the_header(self) -> list[Aside]:
        """A title in the header's own row heads columns with nothing in them."""
        headings = [each.heading.text for each in self.layout.unknown if each.is_empty]
        return [
            Aside("the header", [text, following] if text.endswith(":") else [text])
            for text, following in pairwise([*filter(None, headings), ""])
        ]

    def __getitem__(self, role: Role) -> Binding:
        binding = self.layout.get(role)
        assert binding is not None
        return binding

    def scratch(self) -> "Sheet":
        """For trying out a reading, whose notes are not to be kept."""
        return replace(self, notes=[])

    def error(self, index: int | None, message: str) -> InputError:
        return error_at(self.table.name, None if index is None else self.rows[index], message)

    def option(self, name: str, value: str | None = None) -> str:
        return self.options.caller.option(name, value)

    @property
    def unit_source(self) -> str:
        """What says in which unit exposure is counted, for a message."""
        return "the requirement" if self.setup.has_spec else self.option("life")

    def naming(self, role: Role, heading: str) -> str:
        """The option that gives a column a role."""
        return self.options.caller.pairs(column={role: heading})

    def blank_rows(self, binding: Binding) -> list[int]:
        if "" not in binding.cells:
            return []
        return [row for row, cell in zip(self.rows, binding.cells, strict=True) if not cell]

    def refuse_blanks(self, binding: Binding) -> None:
        if "" in binding.cells:
            message = f"{binding.name} is blank; name it on every row"
            raise self.error(binding.cells.index(""), message)
