"""Printing that all commands share."""

import json
import sys
from typing import Annotated, Any, NoReturn

import typer

from workbench.inputs.plain import plain
from workbench.report.text import printable

AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]


def print_json(data: Any) -> None:
    print(json.dumps(plain(data), indent=2, ensure_ascii=False, allow_nan=False))


def tell(*lines: str) -> None:
    for line in lines:
        print(printable(line), file=sys.stderr)


def warn(text: str) -> None:
    tell(f"warning: {text}")


def fail(text: str, status: int) -> NoReturn:
    tell(f"error: {text}")
    sys.exit(status)
