"""What a worker needs to build an instance and to call a method."""

from pathlib import Path
from typing import Any, NamedTuple

from frpexp.runners.plan.assets import Asset, shipped_files

PARSED = "problem.pickle"
WINDOW = 16
"""Runs are shuffled among this many instances at a time, which a worker can keep built."""


class Call(NamedTuple):
    """A method or generator with its parameters. `stream` is `key` without the code: it seeds the call."""

    key: str
    stream: str
    target: str
    parameters: dict[str, Any]
    modules: Asset | None
    files: tuple[Asset, ...]
    threads: int | None = None
    counts_evaluations: bool = True

    @property
    def assets(self) -> tuple[Asset, ...]:
        return (self.modules, *self.files) if self.modules else self.files


class Recipe(NamedTuple):
    """Problem `number` of a generator or a file, whose key is `source`, and then the `changes` of `set`.

    `reader` is the user's own reader of the file, and `format` names one of ours.
    """

    source: str
    origin: Call | Path
    number: int
    changes: dict[str, Any]
    reader: Call | None = None
    format: str | None = None

    @property
    def calls(self) -> tuple[Call, ...]:
        """Its generator or its reader, if it has one."""
        return tuple(each for each in (self.origin, self.reader) if isinstance(each, Call))

    @property
    def changed_files(self) -> tuple[Asset, ...]:
        """The files of numbers that its changes name."""
        return tuple(file.asset for file in shipped_files(self.changes.values()))

    @property
    def sizes(self) -> dict[str, float]:
        """The generator's numeric parameters, which a limit by size can use where the instance is silent."""
        given = self.origin.parameters if isinstance(self.origin, Call) else {}
        return {name: value for name, value in given.items() if type(value) in (int, float)}

    @property
    def assets(self) -> tuple[Asset, ...]:
        """A file's problem is parsed once, by the driver, and travels as a pickle."""
        if isinstance(self.origin, Call):
            return (*self.origin.assets, *self.changed_files)
        parsed = Asset(self.source, Path(), (PARSED,))
        return (parsed, *(self.reader.assets if self.reader else ()), *self.changed_files)
