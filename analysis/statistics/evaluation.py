"""Everything that is computed from the runs, each part when it is first needed."""

from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from frpexp.analysis.options import Options, checked_options
from frpexp.analysis.reading.results import trace_points
from frpexp.analysis.reading.runs import numeric
from frpexp.analysis.reading.sources import Sources, gather
from frpexp.analysis.reading.statuses import FAILED, PROVED
from frpexp.analysis.statistics.comparison import Comparison, compare_scores
from frpexp.analysis.statistics.metrics import GAP, INTEGRAL, PROOF, TARGET, Metric, chosen_metric
from frpexp.analysis.statistics.panel import Panel, common_panel, unranked_methods
from frpexp.analysis.statistics.progress import Progress, progress_of
from frpexp.analysis.statistics.scores import Scores, scores_of
from frpexp.core.errors import InputError, located, suggestion

_EMPTY = ("infeasible", "unbounded")


class Evaluation:
    """The runs of some sources, judged as the options say."""

    def __init__(self, sources: Sources, options: Options) -> None:
        self.options = options
        self.results, self.notes = gather(sources, options)
        place = ", ".join(self.results.results["source"].unique())
        self.metric = chosen_metric(self.results.results, options, place)
        self.runs = self._timed(self.results.results)
        with located(place):
            self.runs = self._judged(self.runs)
        self.methods = list(self.runs["method"].unique())
        self.unranked = unranked_methods(self.runs)
        self.common, self.left_out = common_panel(self.runs)
        self._panels: dict[str, Panel] = {}
        self._scores: dict[str, Scores] = {}
        self._comparisons: dict[str, Comparison] = {}
        control = options.control
        if control is not None and control not in self.common.methods:
            cause = self.unranked.get(control) or f"is no method; {suggestion(control, self.common.methods)}"
            raise InputError(f"--control: '{control}' {cause}")

    def panel(self, metric: Metric) -> Panel:
        """The common instances, without those that have no value of `metric` because they have no optimum."""
        if metric.name not in self._panels:
            runs = self.common.runs
            empty = self.without_optimum(metric)
            self._panels[metric.name] = self.common.restricted(~runs["instance"].isin(empty))
        return self._panels[metric.name]

    def without_optimum(self, metric: Metric) -> list[str]:
        """The instances proved infeasible or unbounded, where such a proof has no value of `metric`."""
        runs = self.runs[self.runs["instance"].isin(self._claimed_empty)]
        missing = metric.values(runs).isna() | (metric.name == INTEGRAL)
        # A point refutes `infeasible`, in a table that has no objective to recheck it by too.
        doubted = runs["instance"].isin(runs["instance"][~missing]) & (runs["status"] == "infeasible")
        return list(runs["instance"][runs["status"].isin(_EMPTY) & missing & ~doubted].unique())

    def reasons_left_out(self) -> dict[str, str]:
        """Each instance that takes no part in the comparison of the report's metric, with the reason."""
        return self.left_out | dict.fromkeys(self.without_optimum(self.metric), "infeasible or unbounded")

    def scores(self, metric: Metric) -> Scores:
        """The scores in `metric` on the common instances."""
        if metric.name not in self._scores:
            self._scores[metric.name] = self.scores_on(self.panel(metric), metric)
        return self._scores[metric.name]

    def scores_on(self, panel: Panel, metric: Metric) -> Scores:
        """The scores in `metric` of any panel of the runs."""
        runs, stand_in = panel.runs, metric.stand_in(self.runs)
        floor: Any = 1.0
        if metric.name == GAP and "best_known" in runs and len(runs):
            # Objectives below 1 are tied within an absolute tolerance, which is more than that of their gaps.
            size = runs["best_known"].abs().replace(0, 1).fillna(1).clip(1e-3, 1).groupby(panel.rows).max()
            floor = 1 / size.to_numpy()[:, None]
        return scores_of(
            panel,
            metric.values(runs),
            stand_in[runs.index] if isinstance(stand_in, pd.Series) else stand_in,
            maximize=metric.maximize,
            logarithmic=metric.name in (PROOF, TARGET),
            floor=floor,
        )

    def comparison(self, metric: Metric) -> Comparison:
        """The tests in `metric`."""
        if metric.name not in self._comparisons:
            self._comparisons[metric.name] = compare_scores(metric.name, self.scores(metric), self.options)
        return self._comparisons[metric.name]

    @cached_property
    def _claimed_empty(self) -> set[str]:
        return set(self.runs["instance"][self.runs["status"].isin(_EMPTY)])

    @cached_property
    def times(self) -> list[Metric]:
        """The measures of time that some compared run achieved."""
        metrics = [Metric(name) for name in (PROOF, TARGET) if name in self.runs]
        return [metric for metric in metrics if metric.values(self.panel(metric).runs).notna().any()]

    @cached_property
    def ordered(self) -> list[str]:
        """All the methods: the ranked ones from the best to the worst, then the others."""
        scores = self.scores(self.metric)
        return [*(scores.methods[column] for column in scores.order), *self.unranked]

    @cached_property
    def progress(self) -> Progress:
        """The points that the runs found on their way."""
        return progress_of(self.results.results, trace_points(self.results))

    def to_dict(self) -> dict[str, Any]:
        """The content of comparison.json."""
        return {
            "format": 1,
            **self.comparison(self.metric).to_dict(),
            "left_out": {"instances": self.reasons_left_out(), "methods": self.unranked},
            **{metric.name: self.comparison(metric).to_dict() for metric in self.times},
        }

    def _timed(self, runs: pd.DataFrame) -> pd.DataFrame:
        """`runs` with each one's `limit`, and the measures of time that its columns allow."""
        if "runtime" not in runs:
            return runs
        runtime = runs["runtime"].replace(np.inf, np.nan)
        limit = self.options.time_limit or runs.get("time_limit", np.nan)
        runs = runs.assign(limit=limit)
        runs["limit"] = runs["limit"].replace(np.inf, np.nan).fillna(runtime.max()).fillna(0.0)
        runs[PROOF] = runtime.where(runs["status"].isin(PROVED))
        if GAP in runs:
            reached = self.progress.time_to(self.options.target)
            # A run that failed is credited only with what its trace shows before its limit and its end.
            late = runs["status"].isin(FAILED) & (reached >= np.fmin(runs["limit"], runtime))
            runs[TARGET] = np.where(late, np.nan, reached)
            # One horizon an instance, or a method with a shorter limit would gain by it.
            horizon = runs.groupby("instance")["limit"].transform("max").to_numpy()
            runs[INTEGRAL] = self.progress.primal_integral(horizon)
        return runs

    def _judged(self, runs: pd.DataFrame) -> pd.DataFrame:
        """`runs`, in which one that only claims to be feasible but has no result is `no_solution`."""
        witness = "objective" if "objective" in runs else GAP if GAP in runs else self.metric.name
        self.metric.values(runs)  # Refuses a metric that is not numeric.
        if witness in (PROOF, TARGET):
            return runs
        empty = (runs["status"] == "feasible") & ~np.isfinite(numeric(runs, witness))
        return runs.assign(status=runs["status"].mask(empty, "no_solution"))


def compare(sources: Sources, **options: Any) -> Comparison:
    """The tests that `report` would run on its metric, with the same arguments."""
    evaluation = Evaluation(sources, checked_options(options))
    return evaluation.comparison(evaluation.metric)
