import pandas as pd
import pytest
from openpyxl import Workbook

from workbench.tables import ReadOptions
from workbench.tables.results import Layout, read_results


@pytest.fixture
def save(tmp_path):
    """Write text, bytes or {sheet: rows} to a file."""

    def write(content, name="table.csv"):
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        if isinstance(content, dict):
            path = path.with_suffix(".xlsx")
            book = Workbook()
            book.remove(book.active)
            for title, rows in content.items():
                sheet = book.create_sheet(title)
                for row in rows:
                    sheet.append(row)
            book.save(path)
        else:
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.fixture
def costs(save):
    """Read results as {algorithm or (instance, algorithm): values}, with None for a failed run."""

    def read(content, sheets=(), options=None, **flags):
        paths = content if isinstance(content, list) else [save(content)]
        results = read_results(paths, Layout(**flags), sheets, ReadOptions(**options or {}))
        read.said = " ".join([*results.readings, *results.runs.notes])
        keys = ["instance", "algorithm"] if "instance" in results.runs.frame else "algorithm"
        return {
            key: [None if pd.isna(value) else value for value in values]
            for key, values in results.runs.frame.groupby(keys, sort=False)["cost"]
        }

    return read
