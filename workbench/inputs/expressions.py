"""Arithmetic that users write in a study file. It is interpreted here, and never run as code."""

import ast
import math
import operator
from collections.abc import Callable, Mapping
from typing import Any

from workbench.errors import InputError, suggestion

_LONGEST = 500
# All arithmetic is on doubles, so that no power can grow without end.
_OPERATORS: dict[type, Callable[..., float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.FloorDiv: operator.floordiv,
    ast.Mod: operator.mod,
    ast.Pow: math.pow,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}
_FUNCTIONS: dict[str, Callable[..., float]] = {
    "min": min,
    "max": max,
    "abs": abs,
    "round": round,
    "int": int,
    **{
        name: getattr(math, name)
        for name in ("ceil", "floor", "sqrt", "exp", "log", "log2", "log10")
    },
}


def number_from(text: str, values: Mapping[str, Any]) -> float:
    """The value of an expression such as "5000 * jobs ** 2"."""
    try:
        number = _number(_parsed(text), values)
        if math.isfinite(number):
            return number
        cause = "is too large"
    except OverflowError:
        cause = "is too large"
    except ZeroDivisionError:
        cause = "divides by zero"
    except InputError as error:
        cause = str(error)
    except (TypeError, ValueError):
        cause = "gives a function values that it cannot take"
    raise InputError(f"'{text:.80}' {cause}")


def _parsed(text: str) -> ast.expr:
    if len(text) > _LONGEST:
        raise InputError(f"is longer than the limit of {_LONGEST} characters")
    try:
        return ast.parse(text.strip(), mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        raise InputError('is no arithmetic; write it like "5000 * jobs ** 2"') from None


def _number(node: ast.expr, values: Mapping[str, Any]) -> float:
    match node:
        case ast.Constant(value=int() | float() as number):
            return float(number)
        case ast.Name(id=name) | ast.Attribute(value=ast.Name(id="problem"), attr=name):
            if name not in values:
                raise InputError(f"uses '{name}', which is unknown; {suggestion(name, values)}")
            if not isinstance(values[name], int | float):
                raise InputError(f"uses '{name}', which is {values[name]!r:.40} and no number")
            return float(values[name])
        case ast.BinOp(left, sign, right) if type(sign) in _OPERATORS:
            return _OPERATORS[type(sign)](_number(left, values), _number(right, values))
        case ast.UnaryOp(sign, operand) if type(sign) in _OPERATORS:
            return _OPERATORS[type(sign)](_number(operand, values))
        case ast.Call(ast.Name(id=name), arguments, []) if name in _FUNCTIONS:
            return float(_FUNCTIONS[name](*(_number(one, values) for one in arguments)))
        case ast.BinOp(op=ast.BitXor()):
            raise InputError("uses ^; write a power as **")
    raise InputError(
        f"holds {ast.unparse(node):.40}, but may hold only numbers, names, + - * / // % ** and "
        f"the functions {', '.join(_FUNCTIONS)}"
    )
