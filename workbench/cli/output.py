"""Printing that all commands share."""

import json
import sys
from typing import Any

from workbench.inputs.plain import plain


def print_json(data: Any) -> None:
    print(json.dumps(plain(data), indent=2, ensure_ascii=False, allow_nan=False))


def warn(text: str) -> None:
    print(f"warning: {text}", file=sys.stderr)
