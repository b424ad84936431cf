"""The runs that can be compared in pairs: the ranked methods on the instances that they all ran."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from frpexp.analysis.statistics.inference import Floats
from frpexp.analysis.wording import listed


@dataclass(frozen=True)
class Panel:
    """Runs arranged by method and `unit`, the independent instance of which others may be variants."""

    runs: pd.DataFrame
    methods: list[str]
    unit: str = "base_instance"

    @cached_property
    def units(self) -> pd.Index:
        """The names of the units, in the order of the matrices' rows."""
        return pd.Index(self.runs[self.unit].unique())

    @cached_property
    def rows(self) -> np.ndarray:
        """Each run's unit, by position."""
        return np.asarray(self.units.get_indexer(self.runs[self.unit]))

    @cached_property
    def columns(self) -> np.ndarray:
        """Each run's method, by position."""
        return np.asarray(pd.Index(self.methods).get_indexer(self.runs["method"]))

    @cached_property
    def weights(self) -> Floats:
        """Each run's share of its method's result on its unit: variants count alike, as do their seeds."""
        seeds = self.runs.groupby(["instance", "method"])["method"].transform("size").to_numpy()
        shares = 1 / seeds
        return np.asarray(shares / self._sum(shares)[self.rows, self.columns])

    def mean(self, values: ArrayLike) -> Floats:
        """A value of each run, averaged into a row a unit and a column a method; NaN where none ran."""
        total = self._sum(self.weights)
        weighted = self._sum(self.weights * np.asarray(values, dtype=float))
        return np.asarray(weighted / np.where(total > 0, total, np.nan))

    def restricted(self, keep: ArrayLike) -> "Panel":
        """The panel of the runs marked in `keep`."""
        return Panel(self.runs[np.asarray(keep, dtype=bool)], self.methods, self.unit)

    def _sum(self, values: Floats) -> Floats:
        shape = len(self.units), len(self.methods)
        cells = self.rows * shape[1] + self.columns
        return np.bincount(cells, values, shape[0] * shape[1]).reshape(shape).astype(float)


def unranked_methods(runs: pd.DataFrame) -> dict[str, str]:
    """The methods that take no part in comparisons, each with the reason."""
    relaxed = set(runs["method"][runs["status"] == "relaxed"])
    supported = set(runs["method"][runs["status"] != "unsupported"])
    return {
        method: "gives bounds, not solutions" if method in relaxed else "is unsupported on every instance"
        for method in runs["method"].unique()
        if method in relaxed or method not in supported
    }


def common_panel(runs: pd.DataFrame) -> tuple[Panel, dict[str, str]]:
    """The panel of the common instances, and each instance that is left out with the reason."""
    unranked = unranked_methods(runs)
    methods = [method for method in runs["method"].unique() if method not in unranked]
    if not methods:
        return Panel(runs[:0], methods), {}
    ranked = runs[runs["method"].isin(methods)]
    instances, names = pd.Index(runs["instance"].unique()), np.array(methods)
    cells = instances.get_indexer(ranked["instance"]), pd.Index(methods).get_indexer(ranked["method"])
    ran, refused = np.zeros((2, len(instances), len(methods)), dtype=bool)
    ran[cells] = True
    np.logical_or.at(refused, cells, (ranked["status"] == "unsupported").to_numpy())
    left_out = {}
    for row in np.flatnonzero((refused | ~ran).any(axis=1)):
        causes = {"unsupported by": names[refused[row]], "not run by": names[~ran[row]]}
        left_out[instances[row]] = "; ".join(
            f"{cause} {listed(who, 3)}" for cause, who in causes.items() if len(who)
        )
    return Panel(ranked[~ranked["instance"].isin(left_out)], methods), left_out
