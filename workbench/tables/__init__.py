"""Users' spreadsheets in, and our own tables out."""

from workbench.tables.write import write_csv, write_workbook

__all__ = ["write_csv", "write_workbook"]
