"""What a run of an experiment would do, as `--dry-run` shows it."""

from dataclasses import dataclass, field
from pathlib import Path


@dataclass(frozen=True)
class Preview:
    """What a run would do: the instances of each entry, the seeds of each method, and the worst case.

    `core_seconds` is the sum of the time limits of the `missing` runs, each times its threads, and
    `cores` share it. `untimed` of those runs have a budget of evaluations alone, and are not in that sum.
    """

    name: str
    folder: Path
    instances: dict[str, list[str]] = field(repr=False)
    methods: dict[str, int]
    total: int
    missing: int
    core_seconds: float
    cores: int
    longest_limit: float
    untimed: int = 0

    @property
    def worst_case(self) -> float:
        """Seconds, if every run takes its whole time limit."""
        return max(self.core_seconds / self.cores, self.longest_limit if self.missing else 0.0)
