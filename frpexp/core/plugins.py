"""Finding a method or a generator: built in, from an installed package, or by its dotted path."""

import inspect
import traceback
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from importlib import import_module
from typing import Any

from frpexp.core.errors import InputError, suggestion
from frpexp.core.keys import normal_key
from frpexp.core.parameters import Parameter, check_parameters, parameters_of


@dataclass(frozen=True)
class BuiltIn:
    """One of ours. Raise `revision` when its results change, so that journalled runs are repeated."""

    target: str
    revision: int
    randomised: bool = False


@dataclass(frozen=True)
class Plugin:
    """A method or generator, ready to call. `revision` is None for code that is not ours."""

    name: str
    function: Callable[..., Any]
    positional: int
    randomised: bool = True
    revision: int | None = None

    @property
    def summary(self) -> str:
        """The first line of its docstring."""
        return (inspect.getdoc(self.function) or "").partition("\n")[0]

    @property
    def parameters(self) -> dict[str, Parameter]:
        return parameters_of(self.function, self.positional)

    def accepts(self, name: str) -> bool:
        """Whether it has a parameter of this name, or takes any name by `**keywords`."""
        declared = inspect.signature(self.function).parameters.values()
        return name in map(normal_key, self.parameters) or any(p.kind == p.VAR_KEYWORD for p in declared)

    def check(self, given: Mapping[str, Any], place: str) -> dict[str, Any]:
        """`given`, checked against the declared parameters. Defaults are not filled in."""
        return check_parameters(self.function, self.positional, given, place)


@dataclass(frozen=True)
class Registry:
    """The plug-ins of one kind; installed packages add to it under the entry point group `frpexp.KINDs`."""

    kind: str
    arguments: tuple[str, ...]
    built_in: Mapping[str, BuiltIn]

    def names(self) -> list[str]:
        return [*self.built_in, *(name for name in self._installed() if name not in self.built_in)]

    def find(self, wanted: str | Callable[..., Any]) -> Plugin:
        """The plug-in for a name, a path such as `my_methods.annealing`, or a function."""
        if callable(wanted):
            return self._foreign(getattr(wanted, "__name__", self.kind), wanted)
        if (name := normal_key(wanted)) in self.built_in:
            ours = self.built_in[name]
            return Plugin(name, _load(ours.target), len(self.arguments), ours.randomised, ours.revision)
        target = self._installed().get(wanted, wanted)
        if "." not in target and ":" not in target:
            raise InputError(f"unknown {self.kind} '{wanted}'; {suggestion(wanted, self.names())}")
        return self._foreign(wanted, _load(target))

    def _installed(self) -> dict[str, str]:
        from importlib.metadata import entry_points

        return {entry.name: entry.value for entry in entry_points(group=f"frpexp.{self.kind}s")}

    def _foreign(self, name: str, function: Callable[..., Any]) -> Plugin:
        try:
            inspect.signature(function).bind_partial(*self.arguments)
        except (TypeError, ValueError):
            form = ", ".join(self.arguments)
            raise InputError(f"'{name}' is not a {self.kind}: it must take ({form}, *, parameters)") from None
        return Plugin(name, function, len(self.arguments))


def _load(target: str) -> Callable[..., Any]:
    module_name, _, attribute = target.rpartition(":" if ":" in target else ".")
    try:
        module = import_module(module_name)
    except Exception as error:
        if isinstance(error, ModuleNotFoundError) and f"{module_name}.".startswith(f"{error.name}."):
            raise InputError(f"cannot import '{target}': there is no module '{module_name}'") from None
        frames = traceback.extract_tb(error.__traceback__)[1:]
        theirs = traceback.format_list([frame for frame in frames if "importlib" not in frame.filename])
        details = "".join([*theirs, *traceback.format_exception_only(error)]).rstrip()
        raise InputError(f"importing '{module_name}' failed:\n{details}") from None
    function: Callable[..., Any] | None = getattr(module, attribute, None)
    if not callable(function):
        functions = [name for name, _ in inspect.getmembers(module, inspect.isfunction)]
        raise InputError(f"'{module_name}' has no function '{attribute}'; {suggestion(attribute, functions)}")
    return function
