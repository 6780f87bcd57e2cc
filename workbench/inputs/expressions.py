"""Arithmetic and conditions in a study file. They are interpreted here, and never run as code."""

import ast
import contextlib
import math
import operator
from collections.abc import Callable, Iterator, Mapping, Sequence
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
_COMPARISONS: dict[type, Callable[[Any, Any], bool]] = {
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
    ast.In: lambda value, choices: value in choices,
    ast.NotIn: lambda value, choices: value not in choices,
}
_FLAGS = {"true": True, "false": False}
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
    with _explained(text):
        if math.isfinite(number := _number(_parsed(text, "5000 * jobs ** 2"), values)):
            return number
        raise OverflowError


class Condition:
    """A comparison such as "selection == 'tournament' and size > 2".

    Args:
        text: The condition.
        values: For each name that it may use, the values that this can have.
    """

    def __init__(self, text: str, values: Mapping[str, Sequence[Any]]) -> None:
        if not isinstance(text, str):
            raise InputError(
                f'should be a condition in quotes, such as "size > 2", but is {text!r:.60}'
            )
        self.text = text
        with _explained(text):
            self._tree = _parsed(text, "selection == 'tournament' and size > 2")
            nodes = list(ast.walk(self._tree))
            called = {id(node.func) for node in nodes if isinstance(node, ast.Call)}
            used = (n.id for n in nodes if isinstance(n, ast.Name) and id(n) not in called)
            self.names = sorted(set(used) - (_FLAGS.keys() - values.keys()))
            for name in set(self.names) - values.keys():
                hint = f"{suggestion(name, values)} (A level needs quotes, as in '{name}'.)"
                raise InputError(f"uses '{name}', which is no factor or fixed setting; {hint}")
            for node in nodes:
                _check_levels(node, values)
            with contextlib.suppress(ArithmeticError):  # those depend on the values
                _truth(self._tree, {name: values[name][0] for name in self.names}, thorough=True)

    def holds(self, values: Mapping[str, Any]) -> bool:
        """False if a name that it uses has no value."""
        if any(values.get(name) is None for name in self.names):
            return False
        with _explained(self.text):
            return _truth(self._tree, values)


def _check_levels(node: ast.AST, values: Mapping[str, Sequence[Any]]) -> None:
    """A comparison with a misspelt level would silently never hold."""
    if isinstance(node, ast.Compare):
        names = [one.id for one in (node.left, *node.comparators) if isinstance(one, ast.Name)]
        known = [value for name in names for value in values.get(name, ())]
        for text in (one.value for one in ast.walk(node) if isinstance(one, ast.Constant)):
            if isinstance(text, str) and text not in known:
                raise InputError(f"holds '{text}', which is no level; {suggestion(text, known)}")


def _truth(node: ast.expr, values: Mapping[str, Any], thorough: bool = False) -> bool:
    """With `thorough`, every part is evaluated, even if the first settles it."""
    match node:
        case ast.BoolOp(sign, parts):
            truths = (_truth(part, values, thorough) for part in parts)
            return (all if isinstance(sign, ast.And) else any)(list(truths) if thorough else truths)
        case ast.UnaryOp(ast.Not(), part):
            return not _truth(part, values, thorough)
        case ast.Compare(left, signs, rest) if all(type(sign) in _COMPARISONS for sign in signs):
            sides = [_value(side, values) for side in (left, *rest)]
            pairs = zip(signs, sides, sides[1:], strict=False)
            return all(_COMPARISONS[type(sign)](first, second) for sign, first, second in pairs)
        case ast.Name() if isinstance(flag := _value(node, values), bool):
            return flag
    raise InputError(f"holds {ast.unparse(node):.40}, which is no comparison such as size > 2")


def _value(node: ast.expr, values: Mapping[str, Any]) -> Any:
    match node:
        case ast.Constant(value=str() | bool() as value):
            return value
        case ast.Name(id=name):
            return values[name] if name in values else _FLAGS[name]
        case ast.List(parts) | ast.Tuple(parts) | ast.Set(parts):
            return [_value(part, values) for part in parts]
    return _number(node, values)


@contextlib.contextmanager
def _explained(text: str) -> Iterator[None]:
    try:
        yield
        return
    except OverflowError:
        cause = "is too large"
    except ZeroDivisionError:
        cause = "divides by zero"
    except InputError as error:
        cause = str(error)
    except (TypeError, ValueError):
        cause = "gives a function or a comparison values that it cannot take"
    raise InputError(f"'{text:.80}' {cause}")


def _parsed(text: str, example: str) -> ast.expr:
    if len(text) > _LONGEST:
        raise InputError(f"is longer than the limit of {_LONGEST} characters")
    try:
        return ast.parse(text.strip(), mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        raise InputError(f'cannot be read; write it like "{example}"') from None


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
