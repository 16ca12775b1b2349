"""Fuzz the reading and formatting of a spec. From the repository's root:

    pip install -e '.[fuzz]'
    mkdir -p corpus && cp examples/*.relplan corpus
    python -m fuzz.spec corpus -max_total_time=600 -max_len=1500 -timeout=10

Keep each small case that it finds in tests/language/test_any_text.py.
"""

import sys

import atheris

with atheris.instrument_imports(include=["reltest_dsl"]):
    from reltest_dsl.core.decoding import decode
    from tests.language.promises import assert_reads_and_formats


def read_and_format(data: bytes) -> None:
    found = decode(data)
    if found is not None:
        assert found.encode(found.text) == data
        assert_reads_and_formats(found.text)


if __name__ == "__main__":
    atheris.Setup(sys.argv, read_and_format)
    atheris.Fuzz()
