"""The 270 multidimensional knapsacks of Chu and Beasley (1998), with their best known values."""

import csv
from typing import NamedTuple

import frpexp
from benchmarks.common import data_folder


class Instance(NamedTuple):
    """`published` is what the genetic algorithm of Chu and Beasley found."""

    problem: frpexp.Problem
    number: int
    best_known: float
    published: float

    def gap(self, objective: float | None) -> float:
        """To the best known value; no point counts as the empty knapsack."""
        return 1 - (objective or 0.0) / self.best_known


def chu_beasley(number: int) -> list[Instance]:
    """The 30 instances of the file mknapcb1 to mknapcb9."""
    folder, name = data_folder() / "orlib", f"mknapcb{number}.txt"
    with (folder / "best_known.csv").open(newline="") as table:
        rows = {int(row["index"]): row for row in csv.DictReader(table) if row["file"] == name}
    return [
        Instance(problem, k, float(rows[k]["value"]), float(rows[k]["chu_beasley_1998"]))
        for k, problem in enumerate(frpexp.read_problems(folder / name))
    ]
