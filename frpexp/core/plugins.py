"""Finding a method or a generator: built in, from an installed package, or by its dotted path."""

import inspect
import sys
import traceback
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from importlib import import_module
from typing import Any

from frpexp.core.errors import InputError, located, suggestion
from frpexp.core.keys import inside, normal_key
from frpexp.core.parameters import Parameter, check_parameters, parameters_of


@dataclass(frozen=True)
class BuiltIn:
    """One of ours. Raise `revision` when its results change, so that journalled runs are repeated."""

    target: str
    revision: int
    randomised: bool = False
    counts_evaluations: bool = False


@dataclass(frozen=True)
class Plugin:
    """A method or generator, ready to call. `revision` is None for code that is not ours."""

    name: str
    function: Callable[..., Any]
    positional: int
    randomised: bool = True
    revision: int | None = None
    counts_evaluations: bool = True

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
        checked = check_parameters(self.function, self.positional, self.nested(given, place), place)
        if (check_together := self.hook("check_parameters")) is not None:
            with located(place):
                check_together(checked)
        return checked

    def dotted(self, key: str) -> tuple[str, str] | None:
        """For a key such as `options.presolve`: the parameter, which is a mapping, and the key inside it."""
        head, dot, rest = str(key).partition(".")
        owner = (
            next((name for name in self.parameters if normal_key(name) == normal_key(head)), None)
            if dot
            else None
        )
        return None if owner is None else (owner, rest)

    def nested(self, given: Mapping[str, Any], place: str) -> dict[str, Any]:
        """`given`, with each dotted key moved into its parameter."""
        values = dict(given)
        for key in given:
            if (path := self.dotted(key)) is not None:
                owner, inner = path
                mapping = values.get(owner) or {}
                if not isinstance(mapping, Mapping) or inner in mapping:
                    raise InputError(f"{inside(place, key)}: `{owner}` already has a value for it; keep one")
                values[owner] = {**mapping, inner: values.pop(key)}
        return values

    def hook(self, name: str) -> Callable[..., Any] | None:
        """The function of this name in a built-in's module: `warm_up`, or `check_parameters`."""
        module = sys.modules.get(self.function.__module__) if self.revision is not None else None
        function: Callable[..., Any] | None = getattr(module, name, None)
        return function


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
            function, positional = _load(ours.target), len(self.arguments)
            return Plugin(name, function, positional, ours.randomised, ours.revision, ours.counts_evaluations)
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
