"""What the relaxation's guidance is worth to the genetic algorithm, and how the papers' setting fares."""

import numpy as np
import pandas as pd

from frpexp.analysis.plots.canvas import shortened, value_axis
from frpexp.analysis.plots.palette import Palette
from frpexp.analysis.reading.results import Results
from frpexp.analysis.rendering.elements import Figure, Section, Table
from frpexp.analysis.statistics.inference import signed_rank
from frpexp.analysis.studies.outcomes import common_legend, family_panels, outcomes, reference_note
from frpexp.analysis.wording import counted, percent

_TITLE = "The guidance of the genetic algorithm"
_CLAIM = (
    "Kato and Sakawa start and mutate their genetic algorithm near the relaxation's solution, but show no "
    "run without that guidance, and use one setting of the other parameters."
)
_PAPER = {"population": 100, "mutation": 0.05, "crossover": 0.9, "inversion": 0.05, "generation_gap": 0.9}


def section(results: Results) -> Section:
    runs = outcomes(results)
    ga = runs[runs["method_entry"] == "ga"]
    if ga.empty:
        return Section(_TITLE, ["No run of ga is on an instance with a point."])
    # The table holds the values of an axis as text, unless they are numbers.
    guidance = ga["guidance"].astype(str).str.lower() if "guidance" in ga else pd.Series("true", ga.index)
    ga = ga.assign(guided=guidance == "true")
    axes = [axis for axis in results.axes["method"] if axis in ga and ga[axis].notna().any()]
    elements: list[str | Figure | Table] = [_CLAIM, _settings(ga, axes) + reference_note(runs)]
    pairs = (
        ga.groupby(["family", "base_instance", "guided"], sort=False)["shortfall"].mean().unstack(sort=False)
    )
    if len(pairs.columns) == 2 and len(pairs := pairs.dropna()):
        elements += [_guidance(pairs), _guidance_table(pairs), _guidance_figure(ga, axes)]
    return Section(_TITLE, elements)


def _settings(ga: pd.DataFrame, axes: list[str]) -> str:
    means = ga.groupby("method")["shortfall"].mean().sort_values(kind="stable")
    best, least = means.index[0], percent(means.iloc[0])
    text = f"Of {counted(len(means), 'setting')}, {best} has the least mean gap, {least}. "
    as_printed = ga["guided"] & all(axis in (*_PAPER, "guidance") for axis in axes)
    for axis in set(axes) & set(_PAPER):
        as_printed &= ga[axis] == _PAPER[axis]
    for method in ga["method"][as_printed].unique()[:1]:
        place = int((means < means[method]).sum()) + 1
        text += f"The one with the papers' values is in place {place}, with {percent(means[method])}. "
    return text


def _guidance(pairs: pd.DataFrame) -> str:
    better = int((pairs[True] < pairs[False]).sum())
    return (
        f"Over all settings, the mean gap is {percent(pairs[True].mean())} with guidance and "
        f"{percent(pairs[False].mean())} without, and guidance is better on {better:,} of "
        f"{counted(len(pairs), 'instance')}."
    )


def _guidance_table(pairs: pd.DataFrame) -> Table:
    rows = [
        {
            "Instances": family,
            "Count": len(own),
            "Guided (%)": 100 * own[True].mean(),
            "Unguided (%)": 100 * own[False].mean(),
            "Better": int((own[True] < own[False]).sum()),
            "Worse": int((own[True] > own[False]).sum()),
            "p": signed_rank(np.asarray(own[True] - own[False], dtype=float)).p,
        }
        for family, own in [*pairs.groupby("family", sort=False), ("all", pairs)]
    ]
    caption = (
        "The mean gap with and without guidance, over all seeds and other parameters; the instances on which "
        "guidance is better and worse; and Wilcoxon's test over the instances, not adjusted for the rows."
    )
    formats = {"Guided (%)": ".3f", "Unguided (%)": ".3f", "p": "p"}
    return Table("ga_guidance", caption, pd.DataFrame(rows), formats)


def _guidance_figure(ga: pd.DataFrame, parameters: list[str]) -> Figure:
    """A mutation is where the guidance acts, so its rate is the parameter to show it against."""
    others = [name for name in parameters if name != "guidance"]
    across = "mutation" if "mutation" in others else next(iter(others), "method_entry")
    drawing, panels = family_panels(ga)
    palette, shown = Palette(["guided", "unguided"]), []
    for axes, own in panels:
        means = 100 * own.groupby([across, "guided"])["shortfall"].mean().unstack()
        for guided, gaps in means.items():
            axes.plot(range(len(means)), gaps, **palette.line("guided" if guided else "unguided"))
            shown += list(gaps)
        axes.set_xticks(range(len(means)), [shortened(str(value), 8) for value in means.index])
        axes.set_xlabel(across if others else "")
    value_axis(panels[0][0].yaxis, shown)
    panels[0][0].set_ylabel("Mean gap (%)")
    common_legend(drawing, [axes for axes, _ in panels])
    return Figure("ga_guidance", "The mean gap with and without the relaxation's guidance.", drawing)
