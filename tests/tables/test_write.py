import csv

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl import load_workbook

from workbench.tables import read_table, write_csv, write_workbook
from workbench.tables.formulas import guard, unguard

NAMES = ["=A1", "+x", "-y", "@z", "'=q", "GA_$x^", "#let 5% &", "Größe", 'a,"b"', "_x0041_", "../x"]
VALUES = [-(0.1 + 0.2) * 10**power for power in range(-5, len(NAMES) - 5)]
FRAME = pd.DataFrame({"=name": NAMES, "value": VALUES})


@pytest.fixture(params=["table.csv", "table.xlsx"])
def saved(request, tmp_path):
    path = tmp_path / request.param
    if path.suffix == ".csv":
        write_csv(FRAME, path)
    else:
        write_workbook({"runs": FRAME}, path)
    return path


def test_names_and_every_digit_read_back(saved):
    names, values = read_table(saved).columns
    assert names.name == "=name" and names.labels().tolist() == NAMES
    assert values.numbers().tolist() == VALUES


def test_no_name_becomes_a_formula(saved):
    if saved.suffix == ".csv":
        rows = csv.reader(saved.read_text(encoding="utf-8-sig").splitlines())
        assert not any(row[0].startswith(tuple("=+-@")) for row in rows)
    else:
        assert {cell.data_type for cell in load_workbook(saved).active["A"]} == {"s"}


@given(st.text("'=+-@ a1.", max_size=5))
def test_guarding_can_be_undone(text):
    assert unguard(guard(text)) == text


def test_sheet_names_are_made_legal_and_distinct(tmp_path):
    write_workbook(dict.fromkeys(["a/b", "A:b", "x" * 40], FRAME), tmp_path / "book.xlsx")
    assert load_workbook(tmp_path / "book.xlsx").sheetnames == ["a_b", "A_b 2", "x" * 31]
