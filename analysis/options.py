"""The choices that shape a report. They are the flags of `frpexp report`, and keywords in Python."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any, Literal

from frpexp.core.parameters import Range, check_parameters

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


def checked_options(given: Mapping[str, Any]) -> Options:
    """Options from keywords, of which a misspelt or ill-typed one is an InputError."""
    return Options(**check_parameters(Options, 0, given, ""))
