"""Reads the tables in data/. `printed_*` columns are a source's; the rest were recomputed."""

import csv
from pathlib import Path

import pytest


class Row(dict):
    """`row["risk"]` is the cell's text, to go into a spec, and `row.risk` is its number."""

    def __getattr__(self, column):
        if column not in self:
            raise AttributeError(column)
        return float(self[column])


def table(name):
    with (Path(__file__).parent / "data" / f"{name}.csv").open(encoding="utf-8") as file:
        return [Row(row) for row in csv.DictReader(file)]


def each(rows, *columns):
    """Runs a test once for each row, named by `columns`."""
    names = ["-".join(row[column] for column in columns) for row in rows]
    return pytest.mark.parametrize("row", rows, ids=names)


def six_digits(value):
    """Recomputed figures are rounded to six significant digits, so 5e-6 at worst."""
    return pytest.approx(value, rel=6e-6, abs=0)


def to_digits(text):
    """What rounds to `text`: within half a unit of its last decimal."""
    return pytest.approx(float(text), rel=0, abs=0.5000001 * 10 ** -len(text.partition(".")[2]))


def both_risks(risk):
    return f"producer = {risk}; consumer = {risk}"
