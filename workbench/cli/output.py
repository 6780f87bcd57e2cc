"""Printing that all commands share."""

import json
import sys
from typing import Any, NoReturn

from workbench.inputs.plain import plain
from workbench.report.text import printable


def print_json(data: Any) -> None:
    print(json.dumps(plain(data), indent=2, ensure_ascii=False, allow_nan=False))


def warn(text: str) -> None:
    print(f"warning: {printable(text)}", file=sys.stderr)


def fail(text: str, status: int) -> NoReturn:
    print(f"error: {printable(text)}", file=sys.stderr)
    sys.exit(status)
