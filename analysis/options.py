"""The choices that shape a report: the flags of `frpexp report`, its keywords in Python, and `report:`."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Literal

from frpexp.core.errors import InputError, shown
from frpexp.core.keys import checked_keys, normal_key
from frpexp.core.parameters import Range, check_parameters, check_value

Positive = Annotated[float, Range(0, strict=True)]


@dataclass(frozen=True)
class Options:
    """Checked options; docs/report.md describes each."""

    metric: str | None = None
    maximize: bool = False
    test: Literal["wilcoxon", "nemenyi"] = "wilcoxon"
    control: str | None = None
    alpha: Annotated[float, Range(0, 1, strict=True)] = 0.05
    target: Annotated[float, Range(0, 1)] = 0.001
    shift: Annotated[float, Range(0)] = 1.0
    penalty: Annotated[float, Range(1)] = 10.0
    time_limit: Positive | None = None
    where: Mapping[str, Any] | None = None
    instance_column: str | None = None
    method_column: str | None = None
    seed_column: str | None = None
    status_column: str | None = None
    time_column: str | None = None
    tolerance: Annotated[float, Range(0)] = 0.0
    aggregate: Literal["mean", "median", "best"] = "mean"
    by: str | list[str] | None = None
    label: Mapping[str, str | int] | None = None
    published: Any = None
    sheet: str | None = None

    @property
    def columns(self) -> dict[str, str]:
        """The user's names for our columns, where they gave any."""
        given = {
            "instance": self.instance_column,
            "method": self.method_column,
            "seed": self.seed_column,
            "status": self.status_column,
            "runtime": self.time_column,
        }
        return {ours: theirs for ours, theirs in given.items() if theirs is not None}

    @property
    def asks_for_objective(self) -> bool:
        """Whether the metric follows from objectives, so that a table's only values must be those."""
        return normal_key(self.metric) in ("deviation", "gap_to_best", "objective")

    @property
    def class_columns(self) -> list[str]:
        """The columns that `by` names."""
        return [self.by] if isinstance(self.by, str) else list(self.by or ())


@dataclass(frozen=True)
class PublishedTable:
    """A file of other people's results.

    `name` is for a table of one method, and `columns` picks the methods of a wide table that has others too.
    """

    file: str
    name: str | None = None
    columns: tuple[str, ...] = ()
    sheet: str | None = None


def checked_options(given: Mapping[str, Any], place: str = "") -> Options:
    """Options from keywords, of which a misspelt or ill-typed one is an InputError."""
    options = Options(**check_parameters(Options, 0, given, place))
    published_tables(options.published)
    return options


def published_tables(given: Any) -> list[PublishedTable]:
    """The tables that `published` names: a path, a list of them, or a mapping from a name for print to one.

    In place of a path can stand a mapping with the fields of `PublishedTable`.
    """
    if not given:
        return []
    if isinstance(given, Mapping) and "file" not in given:
        return [_published_table(entry, str(name)) for name, entry in given.items()]
    return [
        _published_table(entry, None) for entry in (given if isinstance(given, list | tuple) else [given])
    ]


def _published_table(entry: Any, name: str | None) -> PublishedTable:
    place = f"published.{name}" if name else "published"
    if isinstance(entry, str | Path):
        return PublishedTable(str(entry), name)
    if not isinstance(entry, Mapping):
        raise InputError(f"{place}: expected the path of a table, got {shown(entry)}")
    fields = checked_keys(entry, ("file", "name", "columns", "sheet"), place)
    if not isinstance(fields.get("file"), str | Path):
        raise InputError(f"{place}.file: expected the path of a table, got {shown(fields.get('file'))}")
    columns = check_value(fields.get("columns", []), str | list[str], f"{place}.columns")
    return PublishedTable(
        str(fields["file"]),
        check_value(fields.get("name", name), str | None, f"{place}.name"),
        (columns,) if isinstance(columns, str) else tuple(columns),
        check_value(fields.get("sheet"), str | None, f"{place}.sheet"),
    )
