"""The options that settle how a table's file is read."""

from typing import Annotated

import typer

_PANEL = "Reading the file (worked out where not given)"


def _option(flag: str, metavar: str, help: str) -> typer.models.OptionInfo:
    return typer.Option(flag, metavar=metavar, help=help, rich_help_panel=_PANEL)


SheetName = Annotated[str | None, _option("--sheet", "NAME", "The workbook's sheet.")]
SheetNames = Annotated[
    list[str] | None, _option("--sheet", "NAME", "The workbook's sheet; several count as files.")
]
HeaderLine = Annotated[int | None, _option("--header", "LINE", "The header's line; 0 for none.")]
Decimal = Annotated[str | None, _option("--decimal", ".|,", "The decimal mark.")]
Delimiter = Annotated[
    str | None, _option("--delimiter", "NAME", "comma, semicolon, tab, bar or space.")
]
Encoding = Annotated[str | None, _option("--encoding", "NAME", "Such as cp1251 or gbk.")]
Range = Annotated[
    str | None, _option("--range", "B6:H15", "Only these cells, or lines as in 6:15.")
]
Hidden = Annotated[
    str | None, _option("--hidden", "skip|keep", "A sheet's hidden rows and columns.")
]
DryRun = Annotated[
    bool,
    typer.Option(
        "--dry-run", help="Show how the cells are read, and stop.", rich_help_panel=_PANEL
    ),
]
