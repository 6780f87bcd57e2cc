"""Blocks on standard output. Figures, and tables meant only for files, are left out."""

from collections.abc import Iterable
from typing import Literal

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.table import Table as RichTable
from rich.text import Text

from workbench.report.blocks import Block, Heading, Paragraph, Table
from workbench.report.text import printable
from workbench.report.text_table import Page, TextColumn, lay_out, rows

_REDIRECTED_WIDTH = 240
_MOST_ROWS = 200


def print_blocks(blocks: Iterable[Block]) -> None:
    console = Console(highlight=False)
    if not console.is_terminal:
        console = Console(highlight=False, width=_REDIRECTED_WIDTH)
    for block in blocks:
        if isinstance(block, Heading):
            _print_text(console, block.text, "bold underline")
        elif isinstance(block, Paragraph):
            style = {"answer": "bold", "warning": "yellow"}.get(block.kind, "")
            _print_text(console, block.text, style, wrap=block.kind != "verbatim")
        elif isinstance(block, Table) and block.in_pdf:
            _print_table(console, block)


def _print_text(console: Console, text: str, style: str, wrap: bool = True) -> None:
    console.print(Text(printable(text), style), soft_wrap=not (wrap and console.is_terminal))
    console.print()


def _print_table(console: Console, table: Table) -> None:
    grid = lay_out(table, Page(console.width, _MOST_ROWS, gap=3, narrowest=20, measure=cell_len))
    console.print(Text(grid.caption, "italic"), soft_wrap=not console.is_terminal)
    for part in grid.parts:
        console.print(_rich_table(part))
        console.print()


def _rich_table(part: list[TextColumn]) -> RichTable:
    def cell(text: str, column: TextColumn) -> Text:
        return Text("\n".join(column.lines(text, cell_len)))

    table = RichTable(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for column in part:
        side: Literal["right", "left"] = "right" if column.numeric else "left"
        table.add_column(cell(column.header, column), justify=side, overflow="fold")
    for row in rows(part):
        table.add_row(*map(cell, row, part))
    return table
