"""Everything that is computed from the runs, each part when it is first needed."""

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from frpexp.analysis.options import Options
from frpexp.analysis.reading import columns
from frpexp.analysis.reading.results import trace_points
from frpexp.analysis.reading.runs import numeric
from frpexp.analysis.reading.sources import Sources, gather, options_for
from frpexp.analysis.statistics.comparison import Comparison, compare_scores
from frpexp.analysis.statistics.judging import judged
from frpexp.analysis.statistics.metrics import INTEGRAL, PROOF, TARGET, Metric, chosen_metric, distance_metric
from frpexp.analysis.statistics.panel import Panel, common_panel
from frpexp.analysis.statistics.progress import Progress, progress_of
from frpexp.analysis.statistics.scores import Scores, scores_of
from frpexp.analysis.statistics.seed_tests import SeedTests, seed_tests
from frpexp.core import statuses
from frpexp.core.errors import InputError, located, suggestion

_WITHOUT_OPTIMUM = (statuses.INFEASIBLE, statuses.UNBOUNDED)


class Evaluation:
    """The runs of some sources, judged as the options say.

    `metric` is what the report compares, and `distance` the measure of the distance from the best known
    values, if the runs have one. `common` has the ranked methods on the instances that they all ran.
    """

    def __init__(self, sources: Sources, options: Options) -> None:
        self.results, self.notes, self.labels = gather(sources, options)
        self.options = replace(options, control=self.labels.get(options.control or "", options.control))
        runs = self.results.results
        place = ", ".join(runs["source"].unique())
        self.metric = chosen_metric(runs, options, place)
        self.distance = distance_metric(runs)
        with located(place):
            self.runs = self._without_empty_claims(self._timed(runs))
        self.methods = list(self.runs["method"].unique())
        self.quoted = list(self.runs["method"][self.runs[columns.QUOTED]].unique())
        self.common, self.left_out, self.unranked = common_panel(self.runs, self.metric.is_quality)
        self._panels: dict[Metric, Panel] = {}
        self._judged: dict[Metric, pd.DataFrame] = {}
        self._scores: dict[Metric, Scores] = {}
        self._comparisons: dict[Metric, Comparison] = {}
        control = self.options.control
        if control is not None and control not in self.common.methods:
            cause = self.unranked.get(control) or f"is no method; {suggestion(control, self.common.methods)}"
            raise InputError(f"--control: '{control}' {cause}")

    def panel(self, metric: Metric) -> Panel:
        """The common instances that can have a value of `metric`. Quoted results enter only for quality."""
        if metric not in self._panels:
            panel = self.common.restricted(~self.common.runs["instance"].isin(self.without_optimum(metric)))
            self._panels[metric] = panel if metric.is_quality else panel.without(self.quoted)
        return self._panels[metric]

    def averaged(self, panel: Panel, metric: Metric) -> Panel:
        """The part of `panel` that enters means: a plain difference is never averaged with shares."""
        return panel.restricted(~panel.runs[columns.PLAIN]) if metric.kind == "deviation" else panel

    def plain_instances(self, metric: Metric) -> list[str]:
        """The compared instances on which `metric` is a plain difference, and no share."""
        runs = self.panel(metric).runs
        if metric.kind not in ("deviation", "difference"):
            return []
        return list(runs["instance"][runs[columns.PLAIN]].unique())

    def without_optimum(self, metric: Metric) -> list[str]:
        """The instances proved infeasible or unbounded, where such a proof has no value of `metric`."""
        runs = self.runs[self.runs["instance"].isin(self._claimed_without_optimum)]
        missing = metric.values(runs).isna() | (metric == INTEGRAL)
        # A point refutes `infeasible`, in a table that has no objective to recheck it by too.
        doubted = runs["instance"].isin(runs["instance"][~missing]) & (runs["status"] == statuses.INFEASIBLE)
        return list(runs["instance"][runs["status"].isin(_WITHOUT_OPTIMUM) & missing & ~doubted].unique())

    def reasons_left_out(self) -> dict[str, str]:
        """Each instance that takes no part in the comparison of the report's metric, with the reason."""
        return self.left_out | dict.fromkeys(self.without_optimum(self.metric), "infeasible or unbounded")

    def judged(self, metric: Metric) -> pd.DataFrame:
        """Each run's result in `metric`, as `judging.judged` has it."""
        if metric not in self._judged:
            self._judged[metric] = judged(self.runs, metric, self.options.tolerance)
        return self._judged[metric]

    def scores(self, metric: Metric) -> Scores:
        """The scores in `metric` on the common instances."""
        if metric not in self._scores:
            self._scores[metric] = self.scores_on(self.panel(metric), metric)
        return self._scores[metric]

    def scores_on(self, panel: Panel, metric: Metric) -> Scores:
        """The scores in `metric` of any panel of the runs."""
        aggregate = self.options.aggregate if metric == self.metric else "mean"
        return scores_of(panel, self.judged(metric), aggregate, logarithmic=metric.kind == "goal")

    @cached_property
    def measured(self) -> Scores:
        """The scores in the report's metric on the instances that enter its means."""
        panel = self.panel(self.metric)
        part = self.averaged(panel, self.metric)
        return (
            self.scores(self.metric)
            if len(part.runs) == len(panel.runs)
            else self.scores_on(part, self.metric)
        )

    def comparison(self, metric: Metric) -> Comparison:
        """The tests in `metric` across the instances."""
        if metric not in self._comparisons:
            scores = self.scores(metric)
            measured = self.measured if metric == self.metric else scores
            self._comparisons[metric] = self.tested(metric, scores, measured)
        return self._comparisons[metric]

    def tested(self, metric: Metric, scores: Scores, measured: Scores | None = None) -> Comparison:
        """The tests of any `scores` in `metric`, with the sizes of the differences if `measured` is given."""
        control = self.options.control if self.options.control in scores.methods else None
        by_sign = bool(self.plain_instances(metric))
        return compare_scores(metric, scores, replace(self.options, control=control), measured, by_sign)

    @cached_property
    def seed_tests(self) -> SeedTests:
        """The tests in the report's metric on each instance."""
        metric, options = self.metric, self.options
        order = list(self.comparison(metric).ranks)
        return seed_tests(self.panel(metric), self.judged(metric), order, options.control, options.alpha)

    @cached_property
    def full_comparison(self) -> Comparison:
        """The tests in the report's metric, across the instances and on each."""
        return replace(self.comparison(self.metric), per_instance=self.seed_tests.tests)

    @cached_property
    def without_failures(self) -> Comparison | None:
        """The tests as they would be if runs without a result were left out; None if there is no such run."""
        panel = self.panel(self.metric)
        failed = self.judged(self.metric)["failed"][panel.runs.index]
        if self.metric.is_time or not failed.any():
            return None
        # A method that has no result anywhere drops out, and so does an instance where another has none.
        panel = panel.restricted(~failed)
        panel = panel.without(set(panel.methods) - set(panel.runs["method"].unique()))
        complete = panel.runs.groupby("instance")["method"].transform("nunique") == len(panel.methods)
        return self.tested(self.metric, self.scores_on(panel.restricted(complete), self.metric))

    @cached_property
    def times(self) -> list[Metric]:
        """The measures of time that some compared run achieved."""
        metrics = [metric for metric in (PROOF, TARGET) if metric.column in self.runs]
        return [metric for metric in metrics if metric.values(self.panel(metric).runs).notna().any()]

    @cached_property
    def ordered(self) -> list[str]:
        """All the methods: the ranked ones from the best to the worst, then the others."""
        scores = self.scores(self.metric)
        return [*(scores.methods[column] for column in scores.order), *self.unranked]

    @cached_property
    def progress(self) -> Progress:
        """The points that the runs found on their way, over time."""
        return progress_of(self.results.results, trace_points(self.results))

    def to_dict(self) -> dict[str, Any]:
        """The content of comparison.json."""
        return {
            "format": 1,
            **self.full_comparison.to_dict(),
            "aggregate": self.options.aggregate,
            "left_out": {"instances": self.reasons_left_out(), "methods": self.unranked},
            "plain_differences": self.plain_instances(self.metric),
            "quoted": self.quoted,
            "labels": self.labels,
            **{metric.name: self.comparison(metric).to_dict() for metric in self.times},
        }

    @cached_property
    def _claimed_without_optimum(self) -> set[str]:
        return set(self.runs["instance"][self.runs["status"].isin(_WITHOUT_OPTIMUM)])

    def _timed(self, runs: pd.DataFrame) -> pd.DataFrame:
        """`runs` with each instance's limit, and the measures of time that their columns allow."""
        if "runtime" not in runs:
            return runs
        runtime = runs["runtime"].replace(np.inf, np.nan)
        own = pd.Series(self.options.time_limit or runs.get("time_limit", np.nan), runs.index)
        own = own.replace(np.inf, np.nan)
        # One limit for an instance, or a method that solves nothing would gain by its shorter limit.
        longest = float(np.nan_to_num(runtime.max()))
        unlimited = runtime.where(own.isna()).groupby(runs["instance"]).transform("max")
        stated = own.groupby(runs["instance"]).transform("max")
        limit = np.maximum(stated, unlimited.fillna(0.0)).fillna(longest)
        runs = runs.assign(
            **{columns.LIMIT: limit, PROOF.column: runtime.where(runs["status"].isin(statuses.PROVED))}
        )
        if self.distance:
            reached = self.progress.effort_to(self.options.target)
            # A run that failed is credited only with what its trace shows before its limit and its end.
            late = runs["status"].isin(statuses.FAILED) & (reached >= np.fmin(own.fillna(limit), runtime))
            runs[TARGET.column] = np.where(late, np.nan, reached)
            runs[INTEGRAL.column] = self.progress.primal_integral(limit.to_numpy())
        return runs

    def _without_empty_claims(self, runs: pd.DataFrame) -> pd.DataFrame:
        """`runs`, in which one that only claims to be feasible but has no result is `no_solution`."""
        self.metric.values(runs)  # Refuses a metric that is not numeric.
        witness = "objective" if "objective" in runs else (self.distance or self.metric).column
        if witness in (PROOF.column, TARGET.column):
            return runs
        empty = (runs["status"] == statuses.FEASIBLE) & ~np.isfinite(numeric(runs, witness))
        return runs.assign(status=runs["status"].mask(empty, statuses.NO_SOLUTION))


def evaluate(sources: Sources, options: dict[str, Any]) -> Evaluation:
    """The evaluation of `sources` with the options of a caller, over those that a result folder holds."""
    return Evaluation(sources, options_for(sources, options))


def compare(sources: Sources, **options: Any) -> Comparison:
    """Rank the methods and test them against each other, as `report` does. Nothing is written.

    Args:
        sources: A result folder, a CSV or .xlsx file, a DataFrame (long or wide), or a list of these.
        **options: The flags of `frpexp report`, such as `metric`, `maximize` or `control`.

    Returns:
        The mean ranks, the tests across the instances, and the tests on each instance.

    Raises:
        InputError: If a source cannot be read, or an option is unknown or out of range.

    Example:
        >>> costs = pd.DataFrame({"tabu": [754, 1182, 611], "greedy": [898, 1357, 757]})
        >>> compare(costs).ranks
        {'tabu': 1.0, 'greedy': 2.0}
    """
    return evaluate(sources, options).full_comparison
