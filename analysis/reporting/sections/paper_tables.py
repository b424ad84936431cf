"""The tables that journals print: by instance, by class, and the new best known values."""

import math
import re

import numpy as np
import pandas as pd

from frpexp.analysis.reading import columns
from frpexp.analysis.reading.best_known import signs, tied
from frpexp.analysis.rendering.cells import cell_text
from frpexp.analysis.rendering.elements import BETTER, WORSE, Section, Table
from frpexp.analysis.reporting.sections import shared
from frpexp.analysis.reporting.sections.method_columns import MethodColumns
from frpexp.analysis.statistics.classes import classes_of
from frpexp.analysis.statistics.evaluation import Evaluation
from frpexp.analysis.statistics.inference import Floats
from frpexp.analysis.statistics.seed_figures import SeedFigures, seed_figures
from frpexp.analysis.wording import common_format, listed

_CLOSING = "Mean/total"
_DIGITS = 7
"""Significant digits of an objective: one more than it takes to see any difference that is no tie."""


def paper_section(evaluation: Evaluation) -> Section:
    """The results as a paper would print them."""
    title = "Tables for a paper"
    if not evaluation.common.methods:
        return Section(title, [])
    seeds = seed_figures(evaluation)
    tables = [_per_instance(evaluation, seeds), _per_class(evaluation, seeds), _new_best_table(evaluation)]
    return Section(title, [table for table in tables if table is not None])


def _per_instance(evaluation: Evaluation, seeds: SeedFigures) -> Table:
    panel, instances = seeds.panel, seeds.panel.units
    # An instance on which no run has a value has nothing to add to a mean of values.
    common = _compared(evaluation, seeds) & np.isfinite(seeds.figures["best"]).any(axis=1)
    figures = {
        name: np.vstack([each, _summed_up(name, each[common])]) for name, each in seeds.figures.items()
    }
    about = pd.DataFrame({"Instance": [*instances, _CLOSING]})
    texts = {"Instance": [*_short_labels(instances.tolist()), _CLOSING]}
    if (sizes := shared.sizes(evaluation.runs)) is not None:
        about["Size"] = [*sizes.groupby(evaluation.runs["instance"]).max()[instances], np.nan]
        texts["Size"] = [*(cell_text(size, ".10g") for size in about["Size"].tolist()[:-1]), ""]
    shown = figures["best"]
    if "best_known" in panel.runs:
        best = panel.runs.groupby("instance")["best_known"].first()[instances].to_numpy()
        about["Best known"] = best = np.r_[best, _summed_up("best", best[common, None])]
        shown = np.column_stack([shown, best]) if seeds.basis.kind == "objective" else shown
    factor = seeds.basis.factor
    exact, finer = zip(*map(_formats, (shown[:-1] * factor).tolist()), strict=True)
    closing = finer[int(np.argmax(np.nan_to_num(np.abs(shown[:-1])).max(axis=1)))]
    if "Best known" in about:
        specs = [*exact, closing] if seeds.basis.kind == "objective" else [".10g"] * len(about)
        texts["Best known"] = list(map(cell_text, about["Best known"].tolist(), specs))
    # Means of objectives of both senses have no best.
    sign = np.r_[seeds.sign, seeds.sign[0] if len(set(seeds.sign)) == 1 else np.nan]
    block = MethodColumns(evaluation, seeds, figures, sign, factor, [*exact, closing], [*finer, closing])
    reference, marks = _marks_by_instance(evaluation, seeds)
    what = "The objective" if seeds.basis.kind == "objective" else seeds.basis.heading()
    caption = (
        f"{what} by instance. {block.explanation()} The closing row has the means and the total hits over "
        f"the {'instances' if common.all() else 'compared instances that have a result'}."
    )
    return block.table("per_instance", caption, about, texts, marks, reference, _lost_statuses(seeds))


def _per_class(evaluation: Evaluation, seeds: SeedFigures) -> Table | None:
    common = _compared(evaluation, seeds)
    if not common.any():
        return None
    runs, figures = evaluation.runs, dict(seeds.figures)
    facts = runs.groupby("instance")[
        [n for n in (columns.CLASS, columns.PLAIN, "best_known") if n in runs]
    ].first()
    facts, plain = facts.loc[seeds.panel.units], np.zeros(len(common), dtype=bool)
    factor, sign, what = seeds.basis.factor, seeds.sign[0], seeds.basis.heading()
    if seeds.basis.kind == "objective":
        # Objectives of different instances are averaged as deviations, or the largest would drown the others.
        plain, best = facts[columns.PLAIN].to_numpy(), facts["best_known"].to_numpy()[:, None]
        scale = np.where(plain[:, None], 1.0, np.abs(best) / 100)
        figures["std"] = figures["std"] / scale
        for name in ("best", "mean", "median"):
            figures[name] = np.where(
                tied(figures[name], best, 0.0, 0.0), 0.0, np.abs(figures[name] - best) / scale
            )
            figures[name][np.isnan(best) & (figures["runs"] > 0)] = 100.0  # Every run there has failed.
        factor, sign = 1.0, -1.0
        what = (
            "The difference from the best known"
            if plain[common].all()
            else "The deviation from the best known (%)"
        )
    mixed = plain[common].any() and not plain[common].all()
    classes = facts[columns.CLASS].to_numpy(dtype=object)
    names = np.where(plain & mixed, classes + " (differences)", classes)
    rows = [
        np.flatnonzero(common)[at]
        for at in pd.Series(0, names[common]).groupby(level=0, sort=False).indices.values()
    ]
    rows.append(np.flatnonzero(common & ~(plain & mixed)))
    figures = {name: np.array([_summed_up(name, each[at]) for at in rows]) for name, each in figures.items()}
    about = pd.DataFrame(
        {"Class": [*(names[at[0]] for at in rows[:-1]), _CLOSING], "Instances": map(len, rows)}
    )
    if (sizes := shared.sizes(runs)) is not None:
        by_instance = sizes.groupby(runs["instance"]).max()[seeds.panel.units].to_numpy()
        about["Size"] = [by_instance[at].mean() for at in rows[:-1]] + [np.nan]
    texts = (
        {"Size": [cell_text(size, ".0f") for size in about["Size"].tolist()[:-1]] + [""]}
        if "Size" in about
        else {}
    )
    # Plain differences span many powers of ten, so they get significant digits and no common decimals.
    shares = [not plain[at].any() for at in rows]
    common_spec = common_format(figures["mean"][shares].ravel() * factor)
    specs = [common_spec if share else ".3g" for share in shares]
    block = MethodColumns(evaluation, seeds, figures, np.full(len(rows), sign), factor, specs, specs)
    reference, marks = _marks_by_class(evaluation, seeds, about["Class"].tolist()[:-1])
    caption = (
        f"{what} by class, as means over its instances; the hits are totals. {block.explanation()}"
        + " Rows of plain differences are no percentages, and stay out of the closing row." * bool(mixed)
    )
    return block.table("per_class", caption, about, texts, marks, reference, {})


def _compared(evaluation: Evaluation, seeds: SeedFigures) -> np.ndarray:
    """Which rows are of instances that the comparison uses."""
    return np.asarray(seeds.panel.units.isin(evaluation.panel(evaluation.metric).runs["instance"].unique()))


def _summed_up(name: str, rows: Floats) -> Floats:
    """A figure over several instances. It is missing for a method that lacks one, except for a time."""
    if not len(rows):
        return np.full(rows.shape[1], np.nan)
    if name in ("hits", "runs", "failed"):
        return np.asarray(rows.sum(axis=0))
    known = np.isfinite(rows).sum(axis=0)
    means = np.nansum(rows, axis=0) / np.maximum(known, 1)
    return np.where(known >= (1 if name in ("time", "std") else len(rows)), means, np.nan)


def _formats(values: list[float]) -> tuple[str, str]:
    """For one instance: the format that shows its values, and the one for their means."""
    sizes = [abs(value) for value in values if math.isfinite(value) and value]
    if (sizes and not 1e-3 <= max(sizes) < 1e12) or (sizes and min(sizes) < 1e-4 * min(max(sizes), 1)):
        return ".4g", ".4g"
    most = max(0, _DIGITS - 1 - math.floor(math.log10(max(sizes, default=1))))
    needed = next(
        (d for d in range(most) if all(round(size, d) == round(size, most) for size in sizes)), most
    )
    return f".{needed}f", f".{max(min(needed + 1, most), 1)}f"


def _short_labels(labels: list[str]) -> list[str]:
    """`orlib/mknapcb1.txt#3` as `mknapcb1#3`, where that leaves all labels different."""
    short = [
        re.sub(r"^[^/\[]+/(?=.)|\.(txt|dat|yaml|json|mps|lp|tsp|in)(\.gz)?(?=#|\[|$)", "", label)
        for label in labels
    ]
    return short if len(set(short) - {""}) == len(labels) else labels


def _lost_statuses(seeds: SeedFigures) -> dict[tuple[int, int], str]:
    """The status to print where no run of a method has a result."""
    panel = seeds.panel
    lost = (seeds.figures["failed"] == seeds.figures["runs"])[panel.rows, panel.columns]
    return dict(
        zip(zip(panel.rows[lost], panel.columns[lost], strict=True), panel.runs["status"][lost], strict=True)
    )


def _reference(evaluation: Evaluation) -> str:
    """The method that marks of significance refer to: the control, or the best ranked of our own."""
    return evaluation.options.control or next(m for m in evaluation.ordered if m not in evaluation.quoted)


def _marks_by_instance(evaluation: Evaluation, seeds: SeedFigures) -> tuple[str, dict[tuple[int, str], str]]:
    reference, tests = _reference(evaluation), evaluation.seed_tests.tests
    own = tests[tests["significant"] & (tests["a"] == reference)]
    cells = zip(seeds.panel.units.get_indexer(own["instance"]), own["b"], own["a12"], strict=True)
    marks = {(int(row), method): WORSE if a12 > 0.5 else BETTER for row, method, a12 in cells}
    return reference, marks | _overall_marks(evaluation, reference, len(seeds.panel.units))


def _marks_by_class(
    evaluation: Evaluation, seeds: SeedFigures, names: list[str]
) -> tuple[str, dict[tuple[int, str], str]]:
    reference, comparison = _reference(evaluation), evaluation.comparison(evaluation.metric)
    overall = _overall_marks(evaluation, reference, len(names))
    if len(names) == 1:
        return reference, overall | _overall_marks(evaluation, reference, 0)
    better = classes_of(evaluation).against(
        reference, bool(evaluation.plain_instances(evaluation.metric)), comparison.alpha
    )
    # A class that is split into shares and differences is tested as a whole, so neither part gets its mark.
    rows = {name: row for row, name in enumerate(names) if f"{name} (differences)" not in names}
    marks = {
        (rows[name], method): BETTER if won else WORSE
        for (name, method), won in better.items()
        if name in rows
    }
    return reference, marks | overall


def _overall_marks(evaluation: Evaluation, reference: str, row: int) -> dict[tuple[int, str], str]:
    victories = evaluation.comparison(evaluation.metric).victories()
    marks = {(row, loser): WORSE for winner, loser in victories if winner == reference}
    return marks | {(row, winner): BETTER for winner, loser in victories if loser == reference}


def new_best_values(evaluation: Evaluation) -> pd.DataFrame:
    """A row for each instance on which a run of ours beats every published value."""
    runs = evaluation.runs
    if columns.PUBLISHED_BEST not in runs or columns.DEVIATION not in runs:
        return pd.DataFrame()
    sign = signs(runs)
    published = sign * (sign * runs[columns.PUBLISHED_BEST]).groupby(runs["instance"]).transform("max")
    beats = (sign * runs["best_known"] > sign * published) & ~tied(runs["best_known"], published, 0.0, 0.0)
    found = runs.assign(**{columns.PUBLISHED_BEST: published})[beats & (runs[columns.DEVIATION] == 0)]
    groups = found.groupby("instance", sort=False)
    old, new = groups[columns.PUBLISHED_BEST].first(), groups["best_known"].first()
    gain = 100 * (new - old).abs() / old.abs().replace(0, np.nan)
    by = groups["method"].agg(lambda methods: listed(methods.unique(), 3))
    frame = pd.DataFrame({"Published": old, "New": new, "Gain (%)": gain, "Found by": by})
    return frame.rename_axis("Instance").reset_index()


def _new_best_table(evaluation: Evaluation) -> Table | None:
    frame = new_best_values(evaluation)
    caption = (
        "New best known values: runs that beat the published value. Check that it was not merely rounded."
    )
    return (
        Table("new_best_known", caption, frame, dict.fromkeys(("Published", "New"), ".10g"))
        if len(frame)
        else None
    )
