"""The `grid` of one entry, and the names of its points."""

import itertools
import json
import math
from collections.abc import Iterator, Mapping
from typing import Any

from frpexp.core.errors import InputError, shown
from frpexp.core.keys import normal_key
from frpexp.core.redaction import without_secrets
from frpexp.runners.config.overrides import parse_value
from frpexp.runners.plan.assets import ShippedFile

Axes = dict[str, list[Any]]


def split_entry(entry: object, ours: tuple[str, ...], place: str) -> tuple[dict[str, Any], dict[str, Any]]:
    """The keys of an entry that are `ours`, and the rest, which are parameters."""
    if not isinstance(entry, Mapping | None):
        raise InputError(f"{place}: expected a mapping of keys to values, or {{}}, got {shown(entry)}")
    known: dict[str, Any] = {}
    rest = {}
    for key, value in (entry or {}).items():
        if (name := normal_key(key)) not in ours:
            rest[key] = value
        elif name in known:
            raise InputError(f"{place}.{name}: the key is given twice, once as '{key}'")
        else:
            known[name] = value
    return known, rest


def read_axes(grid: object, place: str) -> Axes:
    """Each axis with its values. `set: {a: […]}` is the axis `set.a`."""
    if not isinstance(grid, Mapping | None):
        raise InputError(f"{place}: expected a mapping of keys to lists of values, got {shown(grid)}")
    axes: Axes = {}
    for name, values in _flattened(grid or {}):
        if isinstance(values, str) and values.startswith("range("):
            values = parse_value(values, f"{place}.{name}")
        if not isinstance(values, list) or not values:
            raise InputError(f"{place}.{name}: expected a list of values, got {shown(values)}")
        if name in axes:
            raise InputError(f"{place}.{name}: the key is given twice")
        seen = set()
        for value in values:
            if (text := value_text(value)) in seen:
                raise InputError(f"{place}.{name}: {text} is listed twice")
            seen.add(text)
        axes[name] = list(values)
    return axes


def point_count(axes: Axes) -> int:
    return math.prod(map(len, axes.values()))


def points(axes: Axes) -> Iterator[dict[str, Any]]:
    """Every combination of values; the one empty point where there is no axis."""
    return (dict(zip(axes, values, strict=True)) for values in itertools.product(*axes.values()))


def as_shown(parameters: Mapping[str, Any]) -> dict[str, Any]:
    """Checked parameters as labels and tables show them: a file as the user wrote it."""
    return {name: _named(value) for name, value in parameters.items()}


def point_label(label: str, point: Mapping[str, Any]) -> str:
    """`ga[population=50]`."""
    if not point:
        return label
    return f"{label}[{','.join(f'{name}={value_text(value)}' for name, value in point.items())}]"


def _named(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return [_named(item) for item in value]
    if isinstance(value, str):
        return without_secrets(value)
    return value.written if isinstance(value, ShippedFile) else value


def value_text(value: Any) -> str:
    """A value as a label spells it."""
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    if isinstance(value, list | tuple):
        return f"[{','.join(map(value_text, value))}]"
    if isinstance(value, dict):
        return "{" + ",".join(f"{key}:{value_text(item)}" for key, item in value.items()) + "}"
    return json.dumps(value) if isinstance(value, bool | None) else str(value)


def _flattened(grid: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    for name, values in grid.items():
        if isinstance(values, Mapping):
            yield from ((f"{name}.{inner}", items) for inner, items in _flattened(values))
        else:
            yield name, values
