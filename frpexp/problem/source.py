"""A problem's own mapping: copied in with its side files, changed by dotted paths, written out."""

import re
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from scipy import sparse

from frpexp.core.arrays import Array
from frpexp.core.errors import InputError, located, shown, suggestion
from frpexp.core.keys import inside, normal_key
from frpexp.problem import shorthands
from frpexp.problem.numbers import is_list

Loader = Callable[[str, str], Array]
"""The numbers in a file, given its name and the place that names it."""

_NUMERIC = {
    *("coefficients", "center", "std", "covariance", "left", "right", "rhs", "lower", "upper"),
    *("tolerance", *shorthands.STANDS_FOR),
}
"""The keys that hold numbers, for which the name of a file may stand."""


def copied(value: Any, load: Loader | None, key: str = "", place: str = "") -> Any:
    """A deep copy with keys in their normal spelling, and with the numbers of each file that it names."""
    if key in _NUMERIC and load is not None and (file := _file_name(value)) is not None:
        with located(place):
            return load(file, place)
    if isinstance(value, Mapping):
        result = {}
        for name, item in value.items():
            normal = normal_key(name)
            if normal in result:
                raise InputError(f"{inside(place, normal)}: the key is given twice, once as '{name}'")
            result[normal] = copied(item, load, normal, inside(place, normal))
        return result
    if isinstance(value, list | tuple | range):
        if set(map(type, value)) <= {int, float, str}:
            return list(value)
        return [copied(item, load, "", f"{place}[{j}]") for j, item in enumerate(value)]
    if sparse.issparse(value):
        return value.copy()
    return np.array(value) if hasattr(value, "__array__") and np.ndim(value) else value


def _file_name(value: Any) -> str | None:
    if isinstance(value, Mapping) and [normal_key(key) for key in value] == ["file"]:
        return str(next(iter(value.values())))
    if isinstance(value, str) and re.search(r"\.[A-Za-z][A-Za-z0-9]+(#.+)?$", value):
        return value
    return None


def plain(value: Any) -> Any:
    """`value` in lists, dicts and Python numbers, as JSON or YAML can hold it."""
    if sparse.issparse(value):
        entries = sparse.coo_array(value, copy=True)
        entries.sum_duplicates()
        value = {"rows": entries.row, "columns": entries.col, "values": entries.data}
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items() if item is not None}
    if isinstance(value, np.ndarray) and value.dtype.kind == "f":
        whole = np.all(np.abs(value) < 2**53) and np.all(value % 1 == 0)
        return (value.astype(np.int64) if whole else value).tolist()
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    return [plain(item) for item in value] if isinstance(value, list) else value


def changed(source: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """`source` with each path set. A step is a key, an index from 0, a name, or `*` for all; null removes."""
    result = dict(source)
    for path, value in changes.items():
        steps = [step for step in re.split(r"[.\[\]]", str(path)) if step]
        if not steps:
            raise InputError(f"cannot set {shown(path)}: expected a path such as objectives.0.level")
        keys = [normal_key(step) for step in steps[:2]]
        # The two kinds of decision exclude each other, so setting one removes the other.
        rival = {"decision.reference": "min_satisfaction", "decision.min_satisfaction": "reference"}.get(
            ".".join(keys)
        )
        with located(f"cannot set '{path}'"):
            if rival is not None and value is not None:
                result = _set(result, ["decision", rival], None)
            if keys == ["decision", "reference"] and len(steps) > 2:
                result["decision"].setdefault("reference", [1] * len(result["objectives"]))
            result = _set(result, steps, value)
    return result


def _set(node: Any, steps: list[str], value: Any) -> Any:
    if not steps:
        return value
    step, rest = steps[0], steps[1:]
    key = normal_key(step)
    if is_list(node) and key not in _NUMERIC:
        items = list(node)
        for index in _selected(items, step):
            items[index] = _set(items[index], rest, value)
        return items
    # Plain numbers are the centre of a quantity that is about to get another part.
    entries = dict(node) if isinstance(node, Mapping) else {} if node is None else {"center": node}
    if key in shorthands.STANDS_FOR and value is not None:
        # A new way to write the number takes the place of the old one.
        entries = {name: item for name, item in entries.items() if name not in shorthands.replaced_by(key)}
    entries[key] = _set(entries.get(key), rest, value)
    return {name: item for name, item in entries.items() if name != key or item is not None}


def _selected(items: list[Any], step: str) -> list[int]:
    if step == "*":
        return list(range(len(items)))
    if step.isdecimal():
        if int(step) >= len(items):
            raise InputError(f"there is no item {step}; the {len(items)} items are counted from 0")
        return [int(step)]
    names = {
        str(item["name"]): j for j, item in enumerate(items) if isinstance(item, Mapping) and "name" in item
    }
    if step not in names:
        raise InputError(f"no item is named '{step}'; {suggestion(step, [*names, '0', '*'])}")
    return [names[step]]
