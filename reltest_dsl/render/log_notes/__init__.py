"""Notes and warnings on a log, in words."""

from collections.abc import Iterable
from typing import assert_never

from reltest_dsl.core.log_notes import Note
from reltest_dsl.core.log_notes.columns import ColumnNote
from reltest_dsl.core.log_notes.file import FileNote
from reltest_dsl.core.log_notes.history import HistoryNote
from reltest_dsl.core.log_notes.verdict import VerdictNote
from reltest_dsl.core.verdicts import Notice
from reltest_dsl.render.log_notes.columns import column_note
from reltest_dsl.render.log_notes.file import file_note
from reltest_dsl.render.log_notes.history import history_note
from reltest_dsl.render.log_notes.phrases import Voice
from reltest_dsl.render.log_notes.verdict import verdict_note


class LogWording(Voice):
    def notes(self, notes: Iterable[Note]) -> tuple[str, ...]:
        return tuple(dict.fromkeys(self.text(note) for note in notes if note.code is None))

    def warnings(self, notes: Iterable[Note]) -> tuple[Notice, ...]:
        return tuple(
            dict.fromkeys(Notice(note.code, self.text(note)) for note in notes if note.code)
        )

    def text(self, note: Note) -> str:
        if isinstance(note, FileNote):
            return file_note(note, self)
        if isinstance(note, ColumnNote):
            return column_note(note, self)
        if isinstance(note, HistoryNote):
            return history_note(note, self)
        if isinstance(note, VerdictNote):
            return verdict_note(note, self)
        assert_never(note)
