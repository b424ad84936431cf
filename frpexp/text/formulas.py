"""Arithmetic in named sizes, such as `0.05 * n`. It is parsed and computed here, and never run as Python."""

import ast
import math
import operator
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any

from frpexp.core.errors import InputError, shown, suggestion

_LONGEST = 200
_OPERATORS: dict[type[ast.AST], Callable[..., Any]] = {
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
_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "min": min,
    "max": max,
    **{name: getattr(math, name) for name in ("sqrt", "log", "log2", "log10", "ceil", "floor")},
}
_GRAMMAR = f"numbers, names, + - * / ** and brackets, and the functions {', '.join(_FUNCTIONS)}"


def normal_formula(text: str) -> str:
    """The formula in one spelling, whatever its spaces. Raises InputError if it is not arithmetic."""
    return ast.unparse(_parse(text))


def names_in(formula: str) -> set[str]:
    """The sizes that a formula uses."""
    nodes = list(ast.walk(_parse(formula)))
    called = [node.func for node in nodes if isinstance(node, ast.Call)]
    return {node.id for node in nodes if isinstance(node, ast.Name) and node not in called}


def value_of(formula: str, sizes: Mapping[str, float]) -> float:
    """The value of a formula. Raises InputError for a name that is not in `sizes`, or if it has no value."""
    try:
        return _compute(_parse(formula), sizes)
    except (ArithmeticError, TypeError, ValueError) as error:
        raise InputError(f"{shown(formula)}: {error}") from None


@lru_cache(maxsize=64)
def _parse(text: str) -> ast.expr:
    if len(text) > _LONGEST:
        raise InputError(f"a formula has at most {_LONGEST} characters, got {shown(text)}")
    try:
        # Nobody means exclusive or by n^2.
        tree = ast.parse(text.strip().replace("^", "**").replace("×", "*"), mode="eval").body
    except (SyntaxError, ValueError):
        tree = None
    if tree is None or not _is_arithmetic(tree):
        raise InputError(f"cannot read the formula {shown(text)}; it can hold {_GRAMMAR}")
    return tree


def _is_arithmetic(node: ast.expr) -> bool:
    match node:
        case ast.Constant(value):
            return type(value) in (int, float)
        case ast.BinOp(left, operation, right):
            return type(operation) in _OPERATORS and _is_arithmetic(left) and _is_arithmetic(right)
        case ast.UnaryOp(operation, operand):
            return type(operation) in _OPERATORS and _is_arithmetic(operand)
        case ast.Call(ast.Name(name), arguments, []):
            return name in _FUNCTIONS and all(map(_is_arithmetic, arguments))
    return isinstance(node, ast.Name)


def _compute(node: ast.expr, sizes: Mapping[str, float]) -> float:
    """All in floats, so that a power overflows at once where whole numbers would grow without end."""
    match node:
        case ast.Constant(int(value) | float(value)):
            return float(value)
        case ast.Name(name) if name in sizes:
            return float(sizes[name])
        case ast.BinOp(left, operation, right):
            return float(_OPERATORS[type(operation)](_compute(left, sizes), _compute(right, sizes)))
        case ast.UnaryOp(operation, operand):
            return float(_OPERATORS[type(operation)](_compute(operand, sizes)))
        case ast.Call(ast.Name(name), arguments):
            return float(_FUNCTIONS[name](*(_compute(argument, sizes) for argument in arguments)))
    name = ast.unparse(node)
    hint = suggestion(name, sizes) if sizes else "give its class `features`, such as {'n': 50}"
    raise ValueError(f"the instance has no size '{name}'; {hint}")
