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
Links = Mapping[str, str]
"""For each axis that moves together with others, by its normal spelling: `zip` or `sample`."""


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


def read_axes(grid: object, place: str, *, may_repeat: bool = False) -> Axes:
    """Each axis with its values. `set: {a: […]}` is the axis `set.a`."""
    if not isinstance(grid, Mapping | None):
        raise InputError(f"{place}: expected a mapping of keys to lists of values, got {shown(grid)}")
    axes: Axes = {}
    for name, values in flattened(grid or {}):
        if isinstance(values, str) and values.startswith("range("):
            values = parse_value(values, f"{place}.{name}")
        if not isinstance(values, list) or not values:
            raise InputError(f"{place}.{name}: expected a list of values, got {shown(values)}")
        if name in axes:
            raise InputError(f"{place}.{name}: the key is given twice")
        seen = set()
        for value in () if may_repeat else values:
            if (text := value_text(value)) in seen:
                raise InputError(f"{place}.{name}: {text} is listed twice")
            seen.add(text)
        axes[name] = list(values)
    return axes


def point_count(axes: Axes, links: Links) -> int:
    return math.prod(len(axes[group[0]]) for group in _groups(axes, links))


def points(axes: Axes, links: Links) -> Iterator[dict[str, Any]]:
    """Every combination of values, in which linked axes move together; the one empty point without axes."""
    groups = _groups(axes, links)
    names = [name for group in groups for name in group]
    for rows in itertools.product(*(zip(*(axes[name] for name in group), strict=True) for group in groups)):
        point = dict(zip(names, itertools.chain(*rows), strict=True))
        yield {name: point[name] for name in axes}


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


def flattened(mapping: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    """The leaves of nested mappings, under dotted names."""
    for name, value in mapping.items():
        if isinstance(value, Mapping):
            yield from ((f"{name}.{inner}", leaf) for inner, leaf in flattened(value))
        else:
            yield name, value


def _groups(axes: Axes, links: Links) -> list[list[str]]:
    groups: dict[tuple[str, ...], list[str]] = {}
    for name in axes:
        link = links.get(normal_key(name))
        groups.setdefault((link,) if link else ("grid", name), []).append(name)
    return list(groups.values())
