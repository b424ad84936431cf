"""What the benchmarks share."""

import os
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Line:
    """One line of the table: our figure beside a peer's or a limit, from the same run."""

    work: str
    ours: str
    peer: str
    outcome: str


class Skipped(Exception):
    """A benchmark cannot run here, and why."""


def data_folder() -> Path:
    """The folder of public benchmark files, which are not ours to ship."""
    folder = Path(os.environ.get("FRPEXP_DATA", Path(__file__).parents[2] / "shared" / "data"))
    if not folder.is_dir():
        raise Skipped("the public benchmark files are absent; set FRPEXP_DATA to their folder")
    return folder
