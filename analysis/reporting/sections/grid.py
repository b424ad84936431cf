"""What the parameters of a grid do, for the methods and for the instances."""

from itertools import combinations

import numpy as np
import pandas as pd

from frpexp.analysis.plots.parameters import by_instance_parameter, effects, heat_maps
from frpexp.analysis.reading.naming import value_label
from frpexp.analysis.rendering.elements import Best, Figure, Section, Table
from frpexp.analysis.reporting.sections import shared
from frpexp.analysis.statistics.evaluation import Evaluation
from frpexp.analysis.statistics.inference import Floats, bootstrap_means, interval
from frpexp.analysis.wording import common_format, number, percent

_MOST_MAPS = 10
_MOST_LEVELS, _BINS = 8, 4


def parameter_sections(evaluation: Evaluation) -> list[Section]:
    """A section for each method entry that has a grid."""
    metric = evaluation.metric
    scores = evaluation.measured
    if not scores.values.size or scores.lost.all():
        return []
    values = pd.DataFrame(scores.values * metric.factor, columns=scores.methods)
    sections = []
    variants = evaluation.panel(metric).runs.drop_duplicates("method").set_index("method")
    for entry, own in variants.groupby("method_entry", sort=False):
        levels = {axis: _levels(own[axis]) for axis in evaluation.results.axes["method"]}
        if sum(level.nunique() > 1 for level in levels.values()) > 1:
            levels = {axis: _binned(own[axis]) for axis in levels}
        settings = pd.DataFrame({axis: level for axis, level in levels.items() if level.nunique() > 1})
        if len(settings.columns):
            elements = _parameter_elements(evaluation, entry, settings, values[settings.index])
            sections.append(Section(f"Parameters of {entry}", elements))
    return sections


def _parameter_elements(
    evaluation: Evaluation, entry: str, settings: pd.DataFrame, values: pd.DataFrame
) -> list[str | Figure | Table]:
    metric, alpha = evaluation.metric, evaluation.options.alpha
    label = metric.mean_heading
    levels = {axis: _effect(values.to_numpy(), settings[axis], alpha) for axis in settings}
    caption = (
        f"The effect of each parameter of {entry}: the mean {metric.title} at each of its values, less the "
        f"mean over all of them. {'Higher' if metric.maximize else 'Lower'} is better. Bars are "
        f"{percent(1 - alpha)} bootstrap intervals over the instances."
    )
    elements: list[str | Figure | Table] = [
        _best_setting(evaluation, list(settings.index)),
        Figure(
            f"effects_{entry}",
            caption,
            effects(
                levels,
                metric.heading(f"Effect on the {metric.short_title}" if metric.is_distance else "Effect"),
            ),
        ),
    ]
    strongest = sorted(levels, key=lambda axis: -np.ptp(levels[axis]["mean"]))
    couples = sorted(combinations(levels, 2), key=lambda couple: max(map(strongest.index, couple)))
    if couples:
        means = values.mean()
        maps = [
            means.groupby([settings[b], settings[a]], observed=True).mean().unstack()
            for a, b in couples[:_MOST_MAPS]
        ]
        caption = (
            f"The mean {metric.title} of {entry} for pairs of parameters, averaged over any others. "
            "Lighter is better, and the best mean is outlined."
            + " The pairs among the five strongest parameters are shown."
            * (len(couples) > _MOST_MAPS)
        )
        elements.append(Figure(f"heat_maps_{entry}", caption, heat_maps(maps, label, metric.maximize)))
    frame = pd.concat(levels).reset_index()
    frame.columns = ["Parameter", "Value", label, "Effect", "Low", "High"]
    formats = dict.fromkeys(frame.columns[2:], common_format(frame[label].to_numpy()))
    caption = f"The effect of each parameter of {entry}, with its interval."
    return [*elements, Table(f"effects_{entry}", caption, frame, formats, folded=True, key_columns=2)]


def _effect(values: Floats, levels: pd.Series, alpha: float) -> pd.DataFrame:
    """The mean at each level, and its distance from the mean of all levels, which is paired by instance."""
    names = list(levels.cat.categories)
    means = np.column_stack([values[:, (levels == name).to_numpy()].mean(axis=1) for name in names])
    distances = means - means.mean(axis=1, keepdims=True)
    low, high = interval(bootstrap_means(distances), alpha) if len(values) > 1 else (np.nan, np.nan)
    columns = {"mean": means.mean(axis=0), "effect": distances.mean(axis=0), "low": low, "high": high}
    return pd.DataFrame(columns, names)


def _best_setting(evaluation: Evaluation, variants: list[str]) -> str:
    metric = evaluation.metric
    comparison, scores = evaluation.comparison(metric), evaluation.measured
    best, *others = [method for method in comparison.ranks if method in variants]
    mean = metric.shown(scores.values[:, scores.methods.index(best)].mean())
    which = "The better of the two" if len(others) == 1 else f"The best of the {len(variants)}"
    text = f"{which} settings by mean rank is {best}, with a mean of {mean}."
    pairs = comparison.pairs
    if ((pairs["a"] == best) & pairs["b"].isin(others)).sum() == len(others):
        beaten = len(comparison.victories() & {(best, other) for other in others})
        if len(others) == 1:
            text += f" It is {'not ' * (not beaten)}significantly better than {others[0]}."
        elif beaten:
            some = "all" if beaten == len(others) else beaten
            text += f" It is significantly better than {some} of the other {len(others)}."
        else:
            text += " It is not significantly better than any of the others."
    return (
        f"{text} Caution: it was chosen on these same instances, so its result is optimistic. "
        "Confirm it on new instances before comparing it with other methods."
    )


def instance_parameter_section(evaluation: Evaluation) -> Section:
    """The metric against each parameter that the instances vary in."""
    metric, title = evaluation.metric, "Parameters of the instances"
    panel = evaluation.averaged(evaluation.panel(metric), metric)
    if metric.values(panel.runs).isna().all():
        return Section(title, [])
    tables = {}
    for axis in evaluation.results.axes["instance"]:
        runs = panel.runs.dropna(subset=axis)
        for family, own in runs.groupby(shared.families(runs, runs[axis]), sort=False):
            levels = _levels(own[axis]).reindex(panel.runs.index)
            parts = {level: panel.restricted(levels == level) for level in levels.cat.categories}
            if len(parts) < 2:
                continue
            means = {
                level: evaluation.scores_on(part, metric).values.mean(axis=0) for level, part in parts.items()
            }
            tables[f"{axis} ({family})" if family else axis] = (
                pd.DataFrame(means, panel.methods).T * metric.factor
            )
    if not tables:
        return Section(title, [])
    label = metric.mean_heading
    shown = shared.lines_of(evaluation, panel.methods)
    drawing = by_instance_parameter(
        {a: t[shown] for a, t in tables.items()}, label, shared.palette(evaluation)
    )
    caption = f"The mean {metric.title} by the instances' parameters.{shared.scale_note(drawing)}"
    columns = {f"{axis} = {level}": row for axis, table in tables.items() for level, row in table.iterrows()}
    frame = pd.DataFrame(columns).loc[list(evaluation.comparison(metric).ranks)]
    side: Best = "max" if metric.maximize else "min"
    table = Table(
        "instance_parameters",
        f"{label} at each value of the instances' parameters.",
        frame.rename_axis("Method").reset_index(),
        dict.fromkeys(columns, common_format(frame.to_numpy().ravel())),
        dict.fromkeys(columns, side),
        folded=len(frame) > 12,
    )
    return Section(title, [Figure("instance_parameters", caption, drawing), table])


def _binned(cells: pd.Series) -> pd.Series:
    """The levels of a parameter; or ranges of equal counts where, as in a `sample`, few values repeat."""
    numbers, levels = pd.to_numeric(cells, errors="coerce"), _levels(cells)
    if numbers.isna().any() or levels.nunique() <= max(_MOST_LEVELS, len(cells) // 2):
        return levels
    ranges = numbers.groupby(pd.qcut(numbers, _BINS, labels=False, duplicates="drop"))
    ends = zip(ranges.transform("min"), ranges.transform("max"), strict=True)
    names = pd.Series([f"{number(low)} to {number(high)}" for low, high in ends], cells.index)
    return names.astype(pd.CategoricalDtype(names[numbers.sort_values().index].unique(), ordered=True))


def _levels(cells: pd.Series) -> pd.Series:
    """A parameter's values as ordered labels: numbers by size, anything else as it comes."""
    names = cells.astype(object).map(value_label)
    order = names.unique()
    numbers = pd.to_numeric(pd.Series(order), errors="coerce")
    return names.astype(
        pd.CategoricalDtype(order[np.argsort(numbers.to_numpy(), kind="stable")], ordered=True)
    )
