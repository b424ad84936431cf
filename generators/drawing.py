"""Instance k of a generator: the same in an experiment, from `frpexp generate` and in Python."""

import json
from collections.abc import Callable, Mapping
from hashlib import blake2b, file_digest
from pathlib import Path
from typing import Annotated, Any, get_args

import numpy as np

from frpexp.core.errors import InputError, located
from frpexp.core.instance import check_instance, is_instance
from frpexp.core.parameters import Range, check_value
from frpexp.core.plugins import Plugin
from frpexp.generators import GENERATORS
from frpexp.problem import Problem


def generate(generator: str | Callable[..., Any], number: int = 0, /, **parameters: Any) -> Any:
    """Draw one instance of a generator: the same one that an experiment draws, on any machine.

    Args:
        generator: A name from `frpexp list generators`, a dotted path, or a function.
        number: Which instance, from 0.
        **parameters: The generator's parameters.

    Returns:
        The instance.

    Raises:
        InputError: If the generator is unknown, or a parameter is unknown or outside its range.

    Example:
        >>> frpexp.generate("binary_knapsack", 0, n=20, m=2)
        Problem(linear, n=20, m=2, objectives=1)
    """
    plugin = GENERATORS.find(generator)
    checked = plugin.check(parameters, plugin.name)
    for name, parameter in plugin.parameters.items():
        if isinstance(checked.get(name), str) and Path in (parameter.kind, *get_args(parameter.kind)):
            checked[name] = Path(checked[name]).expanduser()
    return draw(plugin, checked, check_value(number, Annotated[int, Range(0)], "number"))


def draw(plugin: Plugin, parameters: Mapping[str, Any], number: int) -> Any:
    """Call a generator with checked parameters, on the random stream of instance `number`."""
    with located(plugin.name):
        problem = plugin.function(np.random.default_rng(_seed(plugin, parameters, number)), **parameters)
        if not isinstance(problem, Problem):
            if not is_instance(problem):
                raise InputError(
                    f"it returned a {type(problem).__name__}, not a frpexp.Problem "
                    "or an object with a 'sense' and an 'evaluate'"
                )
            check_instance(problem)
    return problem


def _seed(plugin: Plugin, parameters: Mapping[str, Any], number: int) -> int:
    """Defaults are left out, so that spelling one out, or adding a parameter later, redraws nothing."""
    defaults = {name: parameter.default for name, parameter in plugin.parameters.items()}
    given = {name: _plain(value) for name, value in parameters.items()}
    own = {
        name: value
        for name, value in given.items()
        if name not in defaults or value != _plain(defaults[name])
    }
    # The last word of the name, so that a function draws the same by itself as by its dotted path.
    name = plugin.name.replace(":", ".").rpartition(".")[2]
    text = json.dumps([name, own, number], sort_keys=True)
    return int.from_bytes(blake2b(text.encode(), digest_size=16).digest())


def _plain(value: Any) -> Any:
    """`value` as JSON holds it, with 1.0 as 1 and a file as its bytes, wherever it lies."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, Path):
        return _content(value)
    if isinstance(value, float) and value.is_integer():
        return int(value)
    return value if isinstance(value, str | int | float | None) else getattr(value, "__name__", repr(value))


def _content(path: Path) -> str:
    try:
        with path.open("rb") as file:
            return file_digest(file, blake2b).hexdigest()
    except OSError:
        # Whether it must be a readable file is for the generator to say.
        return path.name
