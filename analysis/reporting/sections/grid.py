"""What the parameters of a grid do, for the methods and for the instances."""

from itertools import combinations

import numpy as np
import pandas as pd

from frpexp.analysis.plots.parameters import by_instance_parameter, effects, heat_maps
from frpexp.analysis.rendering.cells import common_format
from frpexp.analysis.rendering.elements import Best, Figure, Section, Table
from frpexp.analysis.reporting.sections import shared
from frpexp.analysis.statistics.evaluation import Evaluation
from frpexp.analysis.statistics.inference import Floats, bootstrap_means, interval
from frpexp.analysis.statistics.metrics import GAP
from frpexp.analysis.wording import counted, percent

_MOST_MAPS = 10


def parameter_sections(evaluation: Evaluation) -> list[Section]:
    """A section for each method entry that has a grid."""
    metric = evaluation.metric
    scores = evaluation.scores(metric)
    if not scores.values.size or (scores.failed > 1 - 1e-9).all():
        return []
    values = pd.DataFrame(scores.values * metric.factor, columns=scores.methods)
    sections = []
    variants = evaluation.panel(metric).runs.drop_duplicates("method").set_index("method")
    for entry, own in variants.groupby("method_entry", sort=False):
        levels = {axis: _levels(own[axis]) for axis in evaluation.results.axes["method"]}
        settings = pd.DataFrame({axis: level for axis, level in levels.items() if level.nunique() > 1})
        if len(settings.columns):
            pieces = _parameter_pieces(evaluation, entry, settings, values[settings.index])
            sections.append(Section(f"Parameters of {entry}", pieces))
    return sections


def _parameter_pieces(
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
    pieces: list[str | Figure | Table] = [
        _best_setting(evaluation, list(settings.index)),
        Figure(
            f"effects_{entry}",
            caption,
            effects(levels, metric.heading("Effect on the gap" if metric.name == GAP else "Effect")),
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
        pieces.append(Figure(f"heat_maps_{entry}", caption, heat_maps(maps, label, metric.maximize)))
    frame = pd.concat(levels).reset_index()
    frame.columns = ["Parameter", "Value", label, "Effect", "Low", "High"]
    formats = dict.fromkeys(frame.columns[2:], common_format(frame[label].to_numpy()))
    caption = f"The effect of each parameter of {entry}, with its interval."
    return [*pieces, Table(f"effects_{entry}", caption, frame, formats, folded=True)]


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
    comparison, scores = evaluation.comparison(metric), evaluation.scores(metric)
    best = min(variants, key=comparison.ranks.__getitem__)
    mean = scores.values[:, scores.methods.index(best)].mean()
    text = f"The best of the {len(variants)} settings by mean rank is {best}"
    text += f", with a mean of {metric.shown(mean)}."
    pairs = comparison.pairs
    tested = pairs[(pairs["a"] == best) & pairs["b"].isin(variants)]
    if len(tested) == len(variants) - 1:
        beaten = (tested["significant"] & (comparison.winners()[tested.index] == best)).sum()
        text += f" It is significantly better than {beaten or 'none'} of the {counted(len(tested), 'other')}."
    return (
        f"{text} Caution: it was chosen on these same instances, so its result is optimistic. "
        "Confirm it on new instances before comparing it with other methods."
    )


def instance_parameter_section(evaluation: Evaluation) -> Section:
    """The metric against each parameter that the instances vary in."""
    metric, title = evaluation.metric, "Parameters of the instances"
    panel = evaluation.panel(metric)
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


def _levels(cells: pd.Series) -> pd.Series:
    """A parameter's values as ordered labels: numbers by size, anything else as it comes."""
    names = cells.astype(object).map(_label)
    order = names.unique()
    numbers = pd.to_numeric(pd.Series(order), errors="coerce")
    return names.astype(
        pd.CategoricalDtype(order[np.argsort(numbers.to_numpy(), kind="stable")], ordered=True)
    )


def _label(value: object) -> str:
    if np.ndim(value) == 0 and (pd.isna(value) or value == ""):  # type: ignore[arg-type]
        return "null"
    return (
        f"{value:.12g}"
        if isinstance(value, float)
        else str(value).lower()
        if isinstance(value, bool)
        else str(value)
    )
