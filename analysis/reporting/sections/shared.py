"""What several sections have in common."""

from collections.abc import Sequence

import matplotlib.figure
import pandas as pd

from frpexp.analysis.plots.palette import Palette, palette_of
from frpexp.analysis.reading import columns
from frpexp.analysis.reading.headers import SIZES
from frpexp.analysis.rendering.elements import Table
from frpexp.analysis.statistics.comparison import Comparison
from frpexp.analysis.statistics.evaluation import Evaluation
from frpexp.analysis.statistics.metrics import Metric
from frpexp.analysis.wording import common_format, percent
from frpexp.core.keys import normal_key

MOST_ROWS = 60
"""The number of methods that a figure shows; the tables have them all."""


MOST_PANELS = 6
"""The families of instances that a figure shows apart."""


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
    worth = "the worst valid run on its instance, and at least 100% from the best"
    if metric.is_time:
        worth = "the time limit of its instance"
    return (
        f"A run without a result counts as {worth}; a method with no result on an instance ranks last there."
    )


def joined(evaluation: Evaluation) -> str:
    """How a method's seeds become one value, for a caption."""
    words = {
        "mean": "seeds averaged",
        "median": "by the median of the seeds",
        "best": "by the best of the seeds",
    }
    return words[evaluation.options.aggregate]


def target_words(evaluation: Evaluation) -> str:
    """Such as `within 0.1% of the best known`."""
    target, runs = evaluation.options.target, evaluation.runs
    plain = runs[columns.PLAIN][runs["best_known"].notna()] if columns.PLAIN in runs else pd.Series([False])
    if plain.any() and plain.all():
        return f"within {target:g} of the best known"
    return f"within {percent(target)} of the best known" + f" (within {target:g} where that is 0)" * bool(
        plain.any()
    )


def size_columns(runs: pd.DataFrame) -> dict[str, pd.Series]:
    """The columns that give an instance's size, the likeliest first, each filled in for all its runs."""
    found = {}
    for name in (name for heading in SIZES for name in runs.columns if normal_key(name) == heading):
        values = pd.to_numeric(runs[name], errors="coerce").astype(float)
        groups = values.where(values > 0).groupby(runs["instance"])
        # A run that failed may not have learnt the size of its instance. A method's parameter is no size.
        if groups.nunique().max() == 1:
            found[name] = groups.transform("max")
    return found


def sizes(runs: pd.DataFrame) -> pd.Series | None:
    """The size of each run's instance, if the runs have any."""
    found = list(size_columns(runs).values())
    return pd.concat(found, axis=1).bfill(axis=1).iloc[:, 0] if found else None


def pairs_table(comparison: Comparison, metric: Metric, name: str, folded: bool) -> Table:
    """Each tested pair, with its counts, effect size and interval."""
    pairs = comparison.pairs
    ratio = "ratio" in pairs
    factor = 1.0 if ratio else metric.factor
    size = "A/B" if ratio else metric.heading("A−B")
    statistic = {"wilcoxon": "T", "sign": "S", "nemenyi": "z"}[comparison.test]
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
    formats = {"Effect": ".2f", "p": "p", "Adj. p": "p", statistic: ".2f" if statistic == "z" else ",.1f"}
    return Table(
        name,
        caption,
        frame,
        formats | dict.fromkeys((size, "Low", "High"), common),
        folded=folded,
        key_columns=2,
    )
