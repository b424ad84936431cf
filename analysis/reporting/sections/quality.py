"""The report's metric: its distribution, and the tests between the methods."""

import math
from itertools import combinations

import numpy as np
import pandas as pd

from frpexp.analysis.plots.ranks import MOST_NUMBERS, critical_difference, pairwise_matrix
from frpexp.analysis.plots.rows import MOST_POINTS, boxes
from frpexp.analysis.rendering.elements import Best, Figure, Section, Table
from frpexp.analysis.reporting.sections import shared
from frpexp.analysis.reporting.sections.profiles import profile_figure
from frpexp.analysis.statistics.comparison import Comparison
from frpexp.analysis.statistics.evaluation import Evaluation
from frpexp.analysis.statistics.inference import bootstrap_means, interval, shifted_geometric_mean
from frpexp.analysis.wording import common_format, counted, number, p_value, percent


def distribution_section(evaluation: Evaluation) -> Section:
    """How the metric varies over the instances."""
    metric = evaluation.metric
    scores, title = evaluation.measured, "Solution quality" if metric.is_distance else "Distribution"
    if not scores.values.size or scores.lost.all():
        return Section(title, [])
    methods = list(evaluation.comparison(metric).ranks)
    order = [scores.methods.index(method) for method in methods]
    values, failed = scores.values[:, order] * metric.factor, scores.failed[:, order]
    shown = shared.drawn(methods)
    drawing = boxes(
        shown, values[:, : len(shown)], failed[:, : len(shown)], metric.heading(), shared.palette(evaluation)
    )
    caption = (
        f"The {metric.title} over {counted(len(values), 'instance')}, {shared.joined(evaluation)}. A box "
        "spans the quartiles, the black line is the median and the whiskers reach the "
        f"extremes{'; each point is an instance' * (len(values) <= MOST_POINTS)}. "
        f"{shared.failure_note(evaluation)}"
    )
    caption = caption.strip() + shared.drawn_note(methods) + shared.scale_note(drawing)
    elements: list[Figure | Table] = [
        Figure("distribution", caption, drawing),
        _spread_table(evaluation, methods, values),
    ]
    costs = (
        not metric.is_distance and not metric.maximize and (metric.values(evaluation.runs).dropna() > 0).all()
    )
    if metric.kind == "objective":
        costs = costs and not (evaluation.runs["sense"] == "max").any()
    if costs and len(methods) > 1 and metric not in evaluation.times:
        elements.append(profile_figure(evaluation, metric, "profile"))
    return Section(title, elements)


def _spread_table(evaluation: Evaluation, methods: list[str], values: np.ndarray) -> Table:
    metric, options = evaluation.metric, evaluation.options
    low, high = interval(bootstrap_means(values), options.alpha) if len(values) > 1 else (np.nan, np.nan)
    columns = {"Mean": values.mean(axis=0), "Low": low, "High": high, "Median": np.median(values, axis=0)}
    columns["Worst"] = values.min(axis=0) if metric.maximize else values.max(axis=0)
    caption = (
        f"{metric.heading()} over the instances. Low and High are the ends of a "
        f"{percent(1 - options.alpha)} bootstrap interval of the mean."
    )
    if metric.is_time:
        columns["SGM"] = shifted_geometric_mean(values, options.shift)
        caption += f" SGM is the geometric mean with a shift of {options.shift:g} s."
    frame = pd.DataFrame({"Method": methods, **columns})
    side: Best = "max" if metric.maximize else "min"
    best = {name: side for name in columns if name not in ("Low", "High")}
    formats = dict.fromkeys(columns, common_format(columns["Mean"]))
    return Table("distribution", caption, frame, formats, best, folded=len(methods) > 12)


def tests_section(evaluation: Evaluation) -> Section:
    """The tests, the critical-difference diagram and the pairwise matrix."""
    metric = evaluation.metric
    comparison = evaluation.comparison(metric)
    if comparison.pairs.empty:
        return Section("Tests", [])
    methods = list(comparison.ranks)
    shown, note = shared.drawn(methods), shared.drawn_note(methods)
    elements: list[str | Figure | Table] = [
        _procedure(comparison, metric.title, evaluation.options.tolerance),
        _effect_text(comparison),
    ]
    if (comparison.pairs["wins"] + comparison.pairs["losses"]).any():
        drawing = critical_difference(comparison, shown, shared.palette(evaluation))
        elements.append(Figure("critical_difference", _diagram_caption(comparison) + note, drawing))
        if len(methods) > 2 and comparison.control is None:
            mark = "An asterisk" if len(shown) <= MOST_NUMBERS else "A dot"
            caption = (
                f"The effect size of each pair of methods on {metric.title}, in the order of "
                f"their mean ranks. {mark} marks a significant difference.{note}"
            )
            elements.append(Figure("pairwise", caption, pairwise_matrix(comparison.pairs, shown)))
    elements.append(shared.pairs_table(comparison, metric, "pairs", folded=len(comparison.pairs) > 15))
    return Section("Tests", [*elements, *_seed_elements(evaluation)])


def _seed_elements(evaluation: Evaluation) -> list[str | Table]:
    seeds = evaluation.seed_tests
    tests = seeds.tests
    if tests.empty:
        return []
    text = (
        "Pairs are also tested on each instance, over their seeds: by the Mann–Whitney test"
        + ", or by the sign test against the one value of a method that takes no seed"
        * bool((tests["test"] == "sign").any())
        + f". Holm's correction runs over all {seeds.family:,} of these tests. A12 is Vargha and Delaney's "
        "probability that a run of A beats a run of B, a tie counting as half. comparison.json has each test."
        + " There are so many that only those of the best ranked method are listed."
        * (len(tests) < seeds.family)
    )
    better, worse = (tests["significant"] & side for side in (tests["a12"] > 0.5, tests["a12"] < 0.5))
    counts = pd.DataFrame(
        {"A better": better, "No difference shown": ~tests["significant"], "A worse": worse}
    )
    pairs = [tests["a"].rename("A"), tests["b"].rename("B")]
    frame = counts.groupby(pairs, sort=False).sum().assign(**{"Mean A12": tests["a12"].groupby(pairs).mean()})
    caption = "The number of instances on which A is significantly better or worse than B."
    return [
        text,
        Table(
            "seed_tests",
            caption,
            frame.reset_index(),
            {"Mean A12": ".2f"},
            folded=len(frame) > 15,
            key_columns=2,
        ),
    ]


def _test_name(comparison: Comparison) -> str:
    """The pairwise test that was run, for a sentence."""
    holm = " with Holm's correction" * (len(comparison.pairs) > 1)
    if comparison.test == "wilcoxon":
        return f"the two-sided Wilcoxon signed-rank test{holm}"
    if comparison.test == "sign":
        return f"the two-sided sign test{holm}"
    return "Nemenyi's test" if comparison.critical_difference else f"the z-test of mean ranks{holm}"


def _procedure(comparison: Comparison, title: str, tolerance: float) -> str:
    ties = (
        f"Values within {percent(tolerance)} of each other are ties."
        if tolerance
        else "Values within a millionth of the larger are ties, and whole numbers only when they are equal."
    )
    n, k, result = comparison.instances, len(comparison.ranks), comparison.friedman
    text = (
        f"The tests are on {title}, paired by instance ({counted(n, 'instance')}), at the level "
        f"{comparison.alpha:g}. {ties} "
    )
    if k > 2 and result:
        text += f"Friedman's test gives χ²({k - 1}) = {result.statistic:.2f}, corrected for ties"
        if n > 1 and math.isfinite(result.iman_davenport_corrected):
            degrees = f"{k - 1}, {(k - 1) * (n - 1)}"
            text += (
                f", and from it Iman and Davenport's F({degrees}) = {number(result.iman_davenport_corrected)}"
            )
        differ = result.iman_davenport_corrected_p <= comparison.alpha
        text += f" ({p_value(result.iman_davenport_corrected_p)}): " + (
            "the methods are not all alike. "
            if differ
            else "no difference is shown, so no pair is declared one. "
        )
    who = f"Each method is compared with {comparison.control}" if comparison.control else "Pairs are compared"
    zeros = ", the ranks of ties being split between the two sides" * (comparison.test == "wilcoxon")
    return f"{text}{who if k > 2 else 'The two are compared'} by {_test_name(comparison)}{zeros}."


def _diagram_caption(comparison: Comparison) -> str:
    test = f"{_test_name(comparison)}, at the level {comparison.alpha:g}"
    if comparison.control is not None:
        return f"Mean ranks. Squares join {comparison.control} to those that do not differ from it by {test}."
    covered = {frozenset(pair) for group in comparison.groups() for pair in combinations(group, 2)}
    hidden = len(comparison.pairs) - len(comparison.differing()) - len(covered)
    caption = (
        f"Critical-difference diagram. A bar joins methods of which no two differ significantly by {test}."
    )
    if not covered:
        caption += " There is no such group here."
    if hidden:
        caption += f" No bar can show {counted(hidden, 'further pair')} without a difference; see the matrix."
    return caption


def _effect_text(comparison: Comparison) -> str:
    effect = (
        "the share of wins less that of losses"
        if comparison.test == "sign"
        else "the rank-biserial correlation"
    )
    return (
        f"The effect size is {effect}: 1 if A wins on every instance, −1 if it loses on "
        "every one, and 0 if wins and losses weigh the same. Intervals resample the instances, and are not "
        "corrected for the number of pairs. A difference that is not significant may still exist."
    )
