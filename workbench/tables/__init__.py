"""Users' spreadsheets in, and our own tables out."""

from workbench.tables.options import ReadOptions
from workbench.tables.read import read_table
from workbench.tables.write import write_csv, write_workbook

__all__ = ["ReadOptions", "read_table", "write_csv", "write_workbook"]
