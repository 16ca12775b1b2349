"""The catalogue of diagnostics and the grammar stay true."""

import lark
import pytest

from reltest_dsl.api.starters import STARTERS, starter
from reltest_dsl.cli.main import main
from reltest_dsl.core.catalogue import explanation
from reltest_dsl.core.diagnostics import Code
from tests.support import EXAMPLES, ROOT, codes, spec

GRAMMAR = (ROOT / "grammar" / "relplan.lark").read_text("utf-8")
BY_COMMAND = [code for code in Code if explanation(code).is_command]


@pytest.mark.parametrize("code", [code for code in Code if code not in BY_COMMAND])
def test_each_example_gives_its_code_and_no_other(code):
    assert codes(explanation(code).example) == [code]


# The warnings of `decide` depend on a log, which an example does not show; see tests/verdict.
@pytest.mark.parametrize("code", [at for at in BY_COMMAND if " check " in explanation(at).example])
def test_each_example_command_gives_its_code(code, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("RELTEST_DEBUG", raising=False)
    (tmp_path / "lot.relplan").write_text(spec())
    (tmp_path / "photo.jpg").write_bytes(b"\xff\xd8\xff\xe0\x00\x10JFIF\x00\x01")
    if code is Code.INTERNAL_ERROR:
        monkeypatch.setattr("reltest_dsl.cli.batch.read", lambda _: 1 / 0)
    arguments = explanation(code).example.partition("reltest-dsl ")[2].split()
    assert main([*arguments, "--format", "json"]) > 0
    assert f'"code": "{code}"' in capsys.readouterr().out


@pytest.mark.parametrize("code", Code)
def test_explain_gives_the_cause_an_example_and_the_mend(code, capsys):
    assert main(["explain", code]) == 0
    shown, entry = "".join(capsys.readouterr().out.split()), explanation(code)
    for part in (f"{code.severity}[{code}]", entry.cause, entry.example, entry.mend):
        assert part and "".join(part.split()) in shown


def test_explain_alone_lists_every_code(capsys):
    assert main(["explain"]) == 0
    assert set(Code) <= set(capsys.readouterr().out.split())


def test_the_grammar_has_no_conflict_and_accepts_every_example():
    parser = lark.Lark(GRAMMAR, start="line", parser="lalr", strict=True)
    texts = [path.read_text("utf-8") for path in EXAMPLES.glob("*.relplan")]
    lines = {line for text in [*texts, *map(starter, STARTERS)] for line in text.splitlines()}
    used = {node.data for line in lines for node in parser.parse(line).iter_subtrees()}
    assert used >= {"open", "empty", "close", "entry", "row", "range", "list", "word", "unit"}
    with pytest.raises(lark.UnexpectedInput):
        parser.parse("units = 5 = 6")
