"""What several sections have in common."""

from collections.abc import Sequence

import matplotlib.figure
import pandas as pd

from frpexp.analysis.plots.palette import Palette, palette_of
from frpexp.analysis.rendering.cells import common_format
from frpexp.analysis.rendering.elements import Table
from frpexp.analysis.statistics.comparison import Comparison
from frpexp.analysis.statistics.evaluation import Evaluation
from frpexp.analysis.statistics.metrics import Metric
from frpexp.analysis.wording import percent

MOST_ROWS = 60
"""The number of methods that a figure shows; the tables have them all."""


MOST_PANELS = 6


def palette(evaluation: Evaluation) -> Palette:
    """The report's colours."""
    return palette_of(evaluation.results, evaluation.ordered)


def drawn(best_first: Sequence[str]) -> list[str]:
    """The methods that a figure has room for."""
    return list(best_first[:MOST_ROWS])


def drawn_note(methods: Sequence[str]) -> str:
    """The end of a caption, if some methods are not drawn."""
    return f" The best {MOST_ROWS} of {len(methods):,} methods are shown." * (len(methods) > MOST_ROWS)


def scale_note(drawing: matplotlib.figure.Figure) -> str:
    """The end of a caption, if an axis is not what a reader would take it for."""
    scales = {scale for axes in drawing.axes for scale in (axes.get_xscale(), axes.get_yscale())}
    return " The scale is logarithmic, but linear from zero to its first tick." * ("symlog" in scales)


def lines_of(evaluation: Evaluation, methods: Sequence[str]) -> list[str]:
    """Those of `methods` that get a line, in the order of the summary."""
    shown = {*drawn(evaluation.ordered), *palette(evaluation).featured} & set(methods)
    return [method for method in evaluation.ordered if method in shown]


def families(runs: pd.DataFrame, values: pd.Series) -> pd.Series:
    """The panel of each run in a figure against `values`: a line must not join unlike families of instances.

    Families that have one value each, as `small` and `large` may, stay together. One panel has no name.
    """
    if "family" not in runs:
        return pd.Series("", runs.index)
    names = runs["family"].where(
        values.groupby(runs["family"]).transform("nunique") > 1, "the other families"
    )
    return names if 1 < names.nunique() <= MOST_PANELS else pd.Series("", runs.index)


def failure_note(evaluation: Evaluation) -> str:
    """How failed runs enter the report's metric, if there are any."""
    metric = evaluation.metric
    if not evaluation.scores(metric).failed.any():
        return ""
    stand_in = metric.stand_in(evaluation.runs)
    worth = "its time limit" if isinstance(stand_in, pd.Series) else metric.shown(stand_in)
    return f"A run without a result ranks below every run with one, and counts as {worth} in a mean."


def pairs_table(comparison: Comparison, metric: Metric, name: str, folded: bool) -> Table:
    """Each tested pair, with its counts, effect size and interval."""
    pairs = comparison.pairs
    ratio = "ratio" in pairs
    factor = 1.0 if ratio else metric.factor
    size = "A/B" if ratio else metric.heading("A−B")
    statistic = "T" if comparison.test == "wilcoxon" else "z"
    frame = pd.DataFrame(
        {
            "A": pairs["a"],
            "B": pairs["b"],
            **{title.capitalize(): pairs[title] for title in ("wins", "ties", "losses")},
            size: pairs["ratio" if ratio else "difference"] * factor,
            "Low": pairs["low"] * factor,
            "High": pairs["high"] * factor,
            "Effect": pairs["effect"],
            statistic: pairs["statistic"],
            "p": pairs["p"],
            "Adj. p": pairs["p_adjusted"],
            "Sig.": pairs["significant"],
        }
    )
    mean = "the geometric mean ratio of the times" if ratio else "the mean difference"
    caption = (
        f"Pairs compared on {metric.title}: the instances on which A wins, ties and loses; {mean}, with the "
        f"ends of its {percent(1 - comparison.alpha)} bootstrap interval; and the test, with its p "
        "adjusted for the number of pairs and whether that is significant."
    )
    common = common_format(frame[[size, "Low", "High"]].to_numpy().ravel())
    formats = {"Effect": ".2f", "p": "p", "Adj. p": "p", statistic: ",.1f" if statistic == "T" else ".2f"}
    return Table(name, caption, frame, formats | dict.fromkeys((size, "Low", "High"), common), folded=folded)
