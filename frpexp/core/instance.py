"""The instance protocol: all that the framework asks of a problem of the user's own."""

import copy
import inspect
import math
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from numbers import Real
from typing import Any, Protocol

import numpy as np

from frpexp.core.errors import InputError, shown


class Instance(Protocol):
    """Any object with a `sense` and an `evaluate`. It need not inherit from this class.

    It may also have a `name`, a published `best_known` value, and `features`, a mapping of names to
    numbers or text that become columns of the results. If its solutions are two-dimensional arrays, it
    can say so with `solution_ndim = 2`.
    """

    sense: str
    """`min` or `max`."""

    def evaluate(self, solution: Any) -> float:
        """The objective of a solution. Raises `frpexp.Infeasible` if the solution is not valid."""
        ...


_SENSES = {
    **dict.fromkeys(("min", "minimize", "minimise"), "min"),
    **dict.fromkeys(("max", "maximize", "maximise"), "max"),
}


def is_instance(candidate: object) -> bool:
    """Whether an object is meant as an `Instance`. `check_instance` says if it is a sound one."""
    return callable(getattr(candidate, "evaluate", None)) and not isinstance(candidate, type)


def check_instance(instance: Any) -> None:
    """Raise InputError unless the object and its optional attributes are as `Instance` describes."""
    if not is_instance(instance):
        raise InputError(
            f"expected a Problem, or an object with a 'sense' and an 'evaluate'; got {shown(instance)}"
        )
    sense_of(instance)
    best_known_of(instance)
    features_of(instance)


def sense_of(instance: Any) -> str:
    """`min` or `max`."""
    sense = getattr(instance, "sense", None)
    if (known := _SENSES.get(str(sense).strip().lower())) is None:
        raise InputError(f"{_class_of(instance)}: 'sense' must be 'min' or 'max', got {shown(sense)}")
    return known


def best_known_of(instance: Any) -> float | None:
    """The published best value, if the instance states one."""
    value = getattr(instance, "best_known", None)
    if value is not None and (not isinstance(value, Real) or isinstance(value, bool)):
        raise InputError(f"{_class_of(instance)}: 'best_known' must be a number, got {shown(value)}")
    return float(value) if value is not None and math.isfinite(value) else None


def features_of(instance: Any) -> dict[str, Any]:
    """The instance's features as plain numbers and text."""
    given = getattr(instance, "features", None)
    if given is None:
        return {}
    if not isinstance(given, Mapping):
        raise InputError(f"{_class_of(instance)}: 'features' must be a mapping, got {shown(given)}")
    features = {str(k): v.item() if isinstance(v, np.generic) else v for k, v in given.items()}
    for name, value in features.items():
        if not isinstance(value, int | float | str | None):
            raise InputError(
                f"{_class_of(instance)}: the feature '{name}' must be a number or text, got {shown(value)}"
            )
    return features


def sizes_of(instance: Any) -> dict[str, float]:
    """What a limit by size can use: the attributes `n` and `m`, and the numeric features."""
    found = {name: getattr(instance, name, None) for name in ("n", "m")} | features_of(instance)
    return {
        name: float(value)
        for name, value in found.items()
        if isinstance(value, Real) and math.isfinite(value)
    }


def independent_copy(instance: Any) -> Any:
    """A copy that shares no data with `instance`, not even the arrays and lists of its class."""
    copied = copy.deepcopy(instance)
    if hasattr(copied, "__dict__"):
        for owner in type(instance).__mro__:
            for name, value in vars(owner).items():
                is_data = isinstance(value, np.ndarray | list | dict | set) and not name.startswith("_")
                if is_data and getattr(copied, name, None) is value:
                    vars(copied)[name] = copy.deepcopy(value)
    return copied


def copier(instance: Any, rebuild: Callable[[], Any] | None = None) -> Callable[[], Any]:
    """A function that gives an independent copy of `instance` at each call.

    An instance that Python cannot copy, such as a handle of a C library, is made again by `rebuild`.
    """

    def fresh() -> Any:
        try:
            return independent_copy(instance)
        except Exception as error:
            if rebuild is not None:
                return rebuild()
            raise InputError(
                f"{_class_of(instance)}: the recheck needs a copy of it, and copying failed: {error}"
            ) from None

    return fresh


def source_place(code: Any) -> str:
    """`FILE, line N` of a user's function or class, or else its name."""
    with suppress(TypeError, OSError):
        code = inspect.unwrap(getattr(code, "py_func", code))
        lines, first = inspect.getsourcelines(code)
        # The source of a decorated function starts with its decorators.
        offset = next((at for at, line in enumerate(lines) if re.match(r"\s*(def|class) ", line)), 0)
        return f"{inspect.getsourcefile(code)}, line {first + offset}"
    return str(getattr(code, "__qualname__", type(code).__name__))


def _class_of(instance: Any) -> str:
    return f"{source_place(type(instance))}: class {type(instance).__name__}"
