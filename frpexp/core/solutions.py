"""Storing a solution of a user's own problem as JSON, and restoring it with its types.

JSON has lists where the user had arrays or tuples, and only text for keys. But `evaluate` may rely on
those types when it checks a stored solution again. So the JSON *value*, which is what the tables show,
comes with a *form* that says where the types differed. The form of plain JSON is None.
"""

from typing import Any, NamedTuple

import numpy as np

from frpexp.core import limits

_SCALARS = frozenset({int, float, bool, str, type(None)})


class Stored(NamedTuple):
    """A solution as two values that JSON can hold."""

    value: Any
    form: Any = None


class NotStorable(TypeError):
    """A solution holds something that JSON cannot."""


def store(solution: Any, depth: int = 0) -> Stored:
    """A copy of `solution` in JSON's types. Raises `NotStorable` if there is none."""
    if type(solution) in _SCALARS:
        return Stored(solution)
    if depth > limits.NESTING:
        raise NotStorable(f"it is nested more than {limits.NESTING} deep, or holds itself")
    if isinstance(solution, np.ndarray | np.generic):
        if solution.dtype.kind == "O":
            items = store(solution.ravel().tolist(), depth + 1)
            return Stored(items.value, {"objects": items.form, "shape": list(solution.shape)})
        if solution.dtype.kind not in "biufU" or solution.dtype == np.longdouble:
            raise NotStorable(f"it holds NumPy values of the type {solution.dtype}")
        if isinstance(solution, np.generic):
            return Stored(solution.item())
        return Stored(solution.tolist(), {"array": solution.dtype.str, "shape": list(solution.shape)})
    if isinstance(solution, list | tuple | range):
        if _SCALARS.issuperset(map(type, solution)):
            values, forms = list(solution), None
        else:
            parts = [store(item, depth + 1) for item in solution]
            values = [part.value for part in parts]
            forms = [part.form for part in parts] if any(part.form for part in parts) else None
        if isinstance(solution, tuple):
            return Stored(values, {"tuple": forms})
        return Stored(values, forms and {"list": forms})
    if isinstance(solution, dict):
        keys, items = store(list(solution), depth + 1), store(list(solution.values()), depth + 1)
        value = dict(zip(map(str, keys.value), items.value, strict=True))
        if len(value) < len(solution):
            raise NotStorable("two of its keys are the same as text")
        if items.form is None and all(type(key) is str for key in keys.value):
            return Stored(value)
        return Stored(value, {"dict": items.form, "keys": list(keys)})
    for kind in (int, float, str):
        if isinstance(solution, kind):
            return Stored(kind(solution))
    raise NotStorable(f"it holds a {type(solution).__name__}")


def restore(value: Any, form: Any = None) -> Any:
    """A new copy of the solution that was stored as `value` and `form`."""
    if form is None:
        if isinstance(value, list):
            return list(value) if _SCALARS.issuperset(map(type, value)) else [restore(v) for v in value]
        return {key: restore(item) for key, item in value.items()} if isinstance(value, dict) else value
    if "array" in form:
        return np.array(value, dtype=form["array"]).reshape(form["shape"])
    if "objects" in form:
        return np.fromiter(restore(value, form["objects"]), dtype=object).reshape(form["shape"])
    if "dict" in form:
        return dict(zip(restore(*form["keys"]), restore(list(value.values()), form["dict"]), strict=True))
    kind = tuple if "tuple" in form else list
    forms = form[kind.__name__] or [None] * len(value)
    return kind(restore(item, each) for item, each in zip(value, forms, strict=True))
