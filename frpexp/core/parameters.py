"""The keyword parameters of a method or generator, checked against their declarations.

A parameter is declared by its annotation: `Annotated[int, Range(1)]`, `Literal["a", "b"]`,
`float | None`, `tuple[int, int]`, `list[str]`. Without one, the type of its default stands in.
"""

import inspect
import math
import types
import typing
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from numbers import Real
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from frpexp.core.errors import InputError, shown
from frpexp.core.keys import checked_keys, inside, keyword

REQUIRED: Any = inspect.Parameter.empty
_WORDS = {
    int: "a whole number",
    float: "a number",
    bool: "true or false",
    str: "text",
    type(None): "null",
    Any: "any value",
}


@dataclass(frozen=True)
class Range:
    """The allowed values of a numeric parameter, for use inside `typing.Annotated`.

    Args:
        low: The least value.
        high: The greatest value.
        strict: Whether `low` and `high` themselves are left out.

    Example:
        >>> from typing import Annotated
        >>> def anneal(program, run, *, cooling: Annotated[float, frpexp.Range(0, 1, strict=True)] = 0.99):
        ...     run.offer(program.lower)
        >>> 1 in frpexp.Range(0, 1, strict=True)
        False
    """

    low: float = -math.inf
    high: float = math.inf
    strict: bool = False

    def __contains__(self, value: float) -> bool:
        return self.low < value < self.high if self.strict else self.low <= value <= self.high

    def __str__(self) -> str:
        if self.high == math.inf:
            return f"{'>' if self.strict else '>='} {self.low:g}"
        return f"in ({self.low:g}, {self.high:g})" if self.strict else f"in [{self.low:g}, {self.high:g}]"


@dataclass(frozen=True)
class OneOf:
    """The allowed values of a text: the `usual` ones, and `others` that are costly to list."""

    usual: tuple[str, ...]
    others: Callable[[], list[str]]

    def __str__(self) -> str:
        return f"such as {', '.join(self.usual)}"


Count = Annotated[int, Range(1)]
Share = Annotated[float, Range(0, 1)]


@dataclass(frozen=True)
class Parameter:
    """One declared parameter; `default` is REQUIRED where it has none."""

    name: str
    kind: Any
    default: Any

    @property
    def allowed(self) -> str:
        """The allowed values, in words."""
        return _describe(self.kind)


@cache
def parameters_of(function: Callable[..., Any], positional: int) -> dict[str, Parameter]:
    """The parameters of `function` after the first `positional`, which the framework passes."""
    try:
        hints = typing.get_type_hints(function, include_extras=True)
    except (NameError, TypeError):
        hints = {}
    found = {}
    for item in list(inspect.signature(function).parameters.values())[positional:]:
        if item.kind not in (item.VAR_KEYWORD, item.VAR_POSITIONAL):
            # `temperature=1` says that it is a number, not that it is a whole one.
            guess = {int: Real, float: float, bool: bool, str: str}.get(type(item.default), Any)
            found[item.name] = Parameter(item.name, hints.get(item.name, guess), item.default)
    return found


def check_parameters(
    function: Callable[..., Any], positional: int, given: Mapping[str, Any], place: str
) -> dict[str, Any]:
    """`given`, with each value checked and converted to its declared type."""
    declared = parameters_of(function, positional)
    extra = {}
    if any(item.kind == item.VAR_KEYWORD for item in inspect.signature(function).parameters.values()):
        extra = {key: value for key, value in given.items() if key not in declared}
    values = checked_keys({key: value for key, value in given.items() if key not in extra}, declared, place)
    for name, parameter in declared.items():
        if name in values:
            if not (values[name] is None and parameter.default is None):
                values[name] = check_value(values[name], parameter.kind, inside(place, name))
        elif parameter.default is REQUIRED:
            raise InputError(f"{inside(place, name)}: missing; expected {parameter.allowed}")
    return values | extra


def check_value(value: Any, kind: Any, place: str) -> Any:
    """`value` as the annotation `kind` declares it."""
    try:
        return _convert(value, kind, place)
    except (ValueError, OverflowError) as error:
        hint = "".join(str(error).rpartition("; did you mean")[1:]) if "; did you mean" in str(error) else ""
        raise InputError(f"{place}: expected {_describe(kind)}, got {shown(value)}{hint}") from None


def _convert(value: Any, kind: Any, place: str) -> Any:
    origin, arguments = get_origin(kind), get_args(kind)
    if origin is Annotated:
        value = _convert(value, arguments[0], place)
        _require(value is None or all(value in rule for rule in arguments[1:] if isinstance(rule, Range)))
        for rule in arguments[1:]:
            if isinstance(rule, OneOf) and value not in rule.usual:
                return keyword(value, [*rule.usual, *rule.others()], place)
    elif origin is Literal:
        if value not in arguments:
            return keyword(value, [option for option in arguments if isinstance(option, str)], place)
    elif origin in (Union, types.UnionType):
        for option in arguments:
            try:
                return _convert(value, option, place)
            except ValueError:
                continue
        raise ValueError
    elif origin in (list, tuple, Sequence) and arguments:
        _require(isinstance(value, Sequence) and not isinstance(value, str))
        kinds = arguments if origin is tuple and ... not in arguments else [arguments[0]] * len(value)
        items = [_convert(item, each, place) for item, each in zip(value, kinds, strict=True)]
        return tuple(items) if origin is tuple else items
    elif origin in (dict, Mapping) and arguments:
        _require(isinstance(value, Mapping))
        return {key: _convert(item, arguments[1], place) for key, item in value.items()}
    elif kind in (int, float, Real):
        _require(isinstance(value, Real) and not isinstance(value, bool) and not math.isnan(value))
        _require(kind is not int or value == int(value))
        return value if kind is Real else kind(value)
    elif kind in (bool, str, type(None)):
        _require(isinstance(value, kind))
    return value


def _require(condition: bool) -> None:
    if not condition:
        raise ValueError


def _describe(kind: Any) -> str:
    origin, arguments = get_origin(kind), get_args(kind)
    if origin is Annotated:
        return " ".join(
            [_describe(arguments[0]), *(str(r) for r in arguments[1:] if isinstance(r, Range | OneOf))]
        )
    if origin is Literal:
        return "one of " + ", ".join(map(str, arguments))
    if origin in (Union, types.UnionType):
        return " or ".join(map(_describe, arguments))
    if origin is tuple and arguments and ... not in arguments:
        return "[" + ", ".join(map(_describe, arguments)) + "]"
    if origin in (list, tuple, Sequence) and arguments:
        return f"a list, each item {_describe(arguments[0])}"
    if origin in (dict, Mapping) and arguments:
        return f"a mapping, each value {_describe(arguments[1])}"
    return _WORDS.get(float if kind is Real else kind, getattr(kind, "__name__", str(kind)))
