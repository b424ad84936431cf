"""The runs that can be compared in pairs: the ranked methods on the instances that they all ran."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from frpexp.analysis.reading.columns import DETERMINISTIC, QUOTED
from frpexp.analysis.statistics.inference import Floats
from frpexp.analysis.wording import listed
from frpexp.core.statuses import RELAXED, UNSUPPORTED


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
    def cells(self) -> np.ndarray:
        """A number for each run, which it shares with the other seeds of its method on its instance."""
        return np.asarray(pd.factorize(self.runs["instance"])[0] * len(self.methods) + self.columns)

    @cached_property
    def run_counts(self) -> np.ndarray:
        """The number of runs, with a row an instance (each variant apart) and a column a method."""
        k = max(len(self.methods), 1)
        return np.bincount(self.cells, minlength=(self.cells.max(initial=-1) // k + 1) * k).reshape(-1, k)

    @cached_property
    def deterministic(self) -> np.ndarray:
        """Which methods take no seed.

        Where no folder says so, they are those that never have a second run.
        """
        once = self.run_counts.max(axis=0, initial=0) <= 1
        if DETERMINISTIC in self.runs:
            known = self.runs[DETERMINISTIC].notna().to_numpy()
            once[self.columns[known]] = self.runs[DETERMINISTIC].to_numpy()[known]
        return np.asarray(once)

    @cached_property
    def weights(self) -> Floats:
        """Each run's share of its method's result on its unit: variants count alike, as do their seeds."""
        shares = 1 / np.bincount(self.cells)[self.cells]
        return np.asarray(shares / self._sum(shares)[self.rows, self.columns])

    def mean(self, values: ArrayLike) -> Floats:
        """A value of each run, averaged into a row a unit and a column a method; NaN where none ran."""
        total = self._sum(self.weights)
        weighted = self._sum(self.weights * np.asarray(values, dtype=float))
        return np.asarray(weighted / np.where(total > 0, total, np.nan))

    def restricted(self, keep: ArrayLike) -> "Panel":
        """The panel of the runs marked in `keep`."""
        marks = np.asarray(keep, dtype=bool)
        return self if marks.all() else Panel(self.runs[marks], self.methods, self.unit)

    def without(self, methods: Collection[str]) -> "Panel":
        """The panel of the other methods."""
        if not methods:
            return self
        kept = [method for method in self.methods if method not in methods]
        return Panel(self.runs[self.runs["method"].isin(kept)], kept, self.unit)

    def _sum(self, values: Floats) -> Floats:
        shape = len(self.units), len(self.methods)
        cells = self.rows * shape[1] + self.columns
        return np.bincount(cells, values, shape[0] * shape[1]).reshape(shape).astype(float)


def _unranked_methods(runs: pd.DataFrame) -> dict[str, str]:
    """The methods that take no part in comparisons, each with the reason."""
    relaxed = set(runs["method"][runs["status"] == RELAXED])
    supported = set(runs["method"][runs["status"] != UNSUPPORTED])
    return {
        method: "gives bounds, not solutions" if method in relaxed else "is unsupported on every instance"
        for method in runs["method"].unique()
        if method in relaxed or method not in supported
    }


def common_panel(runs: pd.DataFrame, rank_quoted: bool) -> tuple[Panel, dict[str, str], dict[str, str]]:
    """The panel of the common instances; and the instances and the methods left out, each with the reason.

    Quoted results never cost our methods an instance: they are ranked only if they cover all the common ones.
    """
    own, quoted = runs[~runs[QUOTED]], runs[runs[QUOTED]]
    unranked = _unranked_methods(own)
    panel, left_out = _common_instances(own, unranked)
    instances = panel.runs["instance"].unique()
    for method, its in quoted.groupby("method", sort=False):
        its = its[its["instance"].isin(instances)]
        if not rank_quoted:
            unranked[method] = "is quoted for its objective values only"
        elif its.empty or its["instance"].nunique() < len(instances):
            unranked[method] = "is quoted for only some of the instances"
        else:
            panel = Panel(pd.concat([panel.runs, its]), [*panel.methods, method])
    return panel, left_out, unranked


def _common_instances(runs: pd.DataFrame, unranked: Collection[str]) -> tuple[Panel, dict[str, str]]:
    methods = [method for method in runs["method"].unique() if method not in unranked]
    if not methods:
        return Panel(runs[:0], methods), {}
    ranked = runs[runs["method"].isin(methods)]
    instances, names = pd.Index(runs["instance"].unique()), np.array(methods)
    cells = instances.get_indexer(ranked["instance"]), pd.Index(methods).get_indexer(ranked["method"])
    ran, refused = np.zeros((2, len(instances), len(methods)), dtype=bool)
    ran[cells] = True
    np.logical_or.at(refused, cells, (ranked["status"] == UNSUPPORTED).to_numpy())
    left_out = {}
    for row in np.flatnonzero((refused | ~ran).any(axis=1)):
        causes = {"unsupported by": names[refused[row]], "not run by": names[~ran[row]]}
        left_out[instances[row]] = "; ".join(
            f"{cause} {listed(who, 3)}" for cause, who in causes.items() if len(who)
        )
    return Panel(ranked[~ranked["instance"].isin(left_out)], methods), left_out
