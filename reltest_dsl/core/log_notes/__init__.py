"""What is worth saying about a log or its verdict, as facts. `render` words them.

A note whose `code` is not None is a warning. Rows are the file's own numbers.
"""

from reltest_dsl.core.log_notes.columns import ColumnNote
from reltest_dsl.core.log_notes.file import FileNote
from reltest_dsl.core.log_notes.history import HistoryNote
from reltest_dsl.core.log_notes.verdict import VerdictNote

Note = FileNote | ColumnNote | HistoryNote | VerdictNote
