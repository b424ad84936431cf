"""The right-hand part of a journal's table: for each method its best, mean, deviation, hits and time."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from frpexp.analysis.reading.best_known import tied
from frpexp.analysis.rendering.cells import MISSING, cell_text
from frpexp.analysis.rendering.elements import BETTER, FAILED_RUNS, WORSE, Table
from frpexp.analysis.statistics.evaluation import Evaluation
from frpexp.analysis.statistics.inference import Floats
from frpexp.analysis.statistics.seed_figures import SeedFigures
from frpexp.analysis.wording import common_format

_HEADINGS = {"best": "Best", "mean": "Mean", "median": "Median", "std": "SD", "hits": "Hits", "time": "Time"}
_COMPETING = ("best", "mean", "median")


@dataclass(frozen=True)
class MethodColumns:
    """`figures` has the matrices of `SeedFigures` for the rows of one table, the last of which closes it.

    For each row, `sign` is +1 where larger is better, `exact` is the format of a single value, and `finer`
    that of a mean. `factor` takes a value to the unit that is shown.
    """

    evaluation: Evaluation
    seeds: SeedFigures
    figures: Mapping[str, Floats]
    sign: Floats
    factor: float
    exact: Sequence[str]
    finer: Sequence[str]

    def explanation(self) -> str:
        """What the columns are, for the caption."""
        several = "The best, mean and standard deviation (SD) are over a method's runs. " * (
            not all(self._single)
        )
        time = "the mean time to a run's best point" if self.seeds.time_to_best else "the mean runtime"
        timed = f" Time is {time}, in seconds." * bool(np.isfinite(self.figures["time"]).any())
        best = "best known value" if self.seeds.basis.is_quality else "best value of any run"
        return f"{several}Hits are the runs that reach the {best}.{timed} The best of a row is in bold."

    def table(
        self,
        name: str,
        caption: str,
        about: pd.DataFrame,
        texts: Mapping[str, Sequence[str]],
        marks: Mapping[tuple[int, str], str],
        reference: str,
        lost: Mapping[tuple[int, int], str],
    ) -> Table:
        """The columns `about`, then those of each method.

        `marks` has the mark of significance by row and method, and `lost` a status by row and column.
        """
        numbers, groups, printed, bold, hidden = {}, {}, dict(texts), {}, []
        for at, method in enumerate(self.seeds.panel.methods):
            for figure in self._names:
                column = (
                    f"{method} {'time to best' if figure == 'time' and self.seeds.time_to_best else figure}"
                )
                values = self.figures[figure][:, at] * (self.factor if figure in (*_COMPETING, "std") else 1)
                failed = [row for row, own in lost if own == at] if figure == "best" and lost else []
                numbers[column] = np.where(np.isin(np.arange(len(values)), failed), np.nan, values)
                if (np.isnan(values).all() and figure != "best") or (
                    self._single[at] and figure in ("mean", "median", "std")
                ):
                    hidden.append(column)
                    continue
                groups[column] = (
                    method,
                    "Value" if self._single[at] and figure == "best" else _HEADINGS[figure],
                )
                cells = printed[column] = self._texts(figure, at, values)
                if figure == ("best" if self._single[at] else "mean"):
                    for row in np.flatnonzero(self.figures["failed"][:, at] > 0).tolist():
                        cells[row] += FAILED_RUNS * (cells[row] != MISSING)
                    for (row, marked), mark in marks.items():
                        if marked == method:
                            cells[row] += mark
                for row in failed:
                    cells[row] = lost[row, at]
                if figure in self._bold:
                    bold[column] = self._bold[figure][:, at].tolist()
        frame = pd.concat([about, pd.DataFrame(numbers)], axis=1)
        legend = self._legend(set(marks.values()), reference)
        return Table(
            name,
            caption,
            frame,
            groups=groups,
            texts=printed,
            bold=bold,
            hidden=hidden,
            closing_rows=1,
            legend=legend,
        )

    @cached_property
    def _names(self) -> list[str]:
        median = self.evaluation.options.aggregate == "median"
        timed = np.isfinite(self.figures["time"]).any()
        return [name for name in _HEADINGS if (name != "median" or median) and (name != "time" or timed)]

    @cached_property
    def _single(self) -> list[bool]:
        """Whether each method has one value an instance, so that its best and its mean are the same."""
        own = self.seeds.figures
        differing = np.nan_to_num(np.abs(own["best"] - own["mean"])) > 0
        return [not column.any() for column in ((own["runs"] > 1) | differing | np.isfinite(own["std"])).T]

    @cached_property
    def _bold(self) -> dict[str, np.ndarray]:
        lost = self.figures["failed"] == self.figures["runs"]
        bold = {}
        for name in _COMPETING:
            scores = np.where(lost, np.nan, self.figures[name] * self.sign[:, None])
            top = np.fmax.reduce(scores, axis=1, keepdims=True)
            # Where the runs have whole values, means that differ at all are no tie.
            whole = (np.nan_to_num(self.figures["best"]) % 1 == 0).all(axis=1, keepdims=True)
            tolerance = self.evaluation.options.tolerance
            close = np.isclose(scores, top, max(tolerance, 1e-14), 0.0)
            bold[name] = np.where(whole, close, tied(scores, top, 0.0, tolerance)) & (scores.shape[1] > 1)
        return bold

    def _texts(self, figure: str, at: int, values: Floats) -> list[str]:
        if figure == "hits":
            runs = self.figures["runs"][:, at]
            total = ["" if self._single[at] or np.isnan(count) else f"/{count:.0f}" for count in runs]
            total[-1] = ""  # The closing row's total would make the column half as wide again.
            return [
                MISSING if np.isnan(hits) else f"{hits:.0f}{end}"
                for hits, end in zip(values, total, strict=True)
            ]
        if figure == "time":
            spec = common_format(np.maximum(self.figures["time"], 0.1).ravel()).removeprefix(",")
            return [cell_text(value, spec) for value in values.tolist()]
        return list(map(cell_text, values.tolist(), self.exact if figure == "best" else self.finer))

    def _legend(self, marks: set[str], reference: str) -> str:
        level = f"at the level {self.evaluation.options.alpha:g}, with Holm's correction"
        parts = [
            f"{mark}Significantly {word} than {reference}, {level}."
            for mark, word in ((BETTER, "better"), (WORSE, "worse"))
            if mark in marks
        ]
        if np.nansum(self.figures["failed"]):
            worth = (
                "the time limit"
                if self.seeds.basis.is_time
                else "the worst valid run, and at least 100% from the best"
            )
            parts.append(f"{FAILED_RUNS}Includes runs without a result, each counted as {worth}.")
        if self.evaluation.quoted:
            parts.append("Quoted results were not run here, and any times with them are from other machines.")
        return " ".join(parts)
