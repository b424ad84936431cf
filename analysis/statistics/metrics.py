"""The measure that a report compares: which column it is, and what a failed run counts as in it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from frpexp.analysis.options import Options
from frpexp.analysis.reading.runs import column_named, numeric
from frpexp.analysis.reading.statuses import FAILED, PROVED
from frpexp.analysis.reading.table_files import HEADERS
from frpexp.analysis.reading.wide_tables import WIDE_METRIC
from frpexp.analysis.wording import listed, number, percent, warn
from frpexp.core.errors import InputError
from frpexp.core.keys import normal_key

GAP = "gap_to_best"
PROOF, TARGET, INTEGRAL = "time_to_proof", "time_to_target", "primal_integral"
RAW_TIMES = ("runtime", "cpu_time")

_TITLES = {
    GAP: "gap to the best known",
    PROOF: "time to a proof",
    TARGET: "time to the target",
    INTEGRAL: "primal integral",
    "cpu_time": "CPU time",
}
_UNITS = {GAP: "%", **dict.fromkeys((PROOF, TARGET, INTEGRAL, *RAW_TIMES), "s")}
_NOT_MEASURES = ("line", "seed", "time_limit", "variables", "constraints")


@dataclass(frozen=True)
class Metric:
    """A column of the runs, with how it is judged and shown."""

    name: str
    maximize: bool = False

    @property
    def title(self) -> str:
        """Its name in a sentence."""
        return _TITLES.get(self.name, self.name)

    @property
    def is_time(self) -> bool:
        """Whether it is a duration, which a run that fails spends up to its limit."""
        return self.name in (PROOF, TARGET, *RAW_TIMES)

    @property
    def factor(self) -> float:
        """From its stored values to those shown: gaps are stored as fractions."""
        return 100.0 if _UNITS.get(self.name) == "%" else 1.0

    def heading(self, text: str | None = None) -> str:
        """`text`, or its own title, with its unit: for an axis or a column."""
        text = text or (self.title[0].upper() + self.title[1:] if self.name in _UNITS else self.title)
        return f"{text} ({_UNITS[self.name]})" if self.name in _UNITS else text

    @property
    def mean_heading(self) -> str:
        """The heading of its means."""
        return self.heading("Mean gap" if self.name == GAP else f"Mean {self.title}")

    def shown(self, value: float) -> str:
        """A value in a sentence."""
        unit = _UNITS.get(self.name)
        return percent(value) if unit == "%" else number(value) + (f" {unit}" if unit else "")

    def values(self, runs: pd.DataFrame) -> pd.Series:
        """The value of each run, NaN where it failed."""
        values = numeric(runs, self.name)
        status = runs["status"]
        failed = ~np.isfinite(values) | status.isin(["no_solution", "unsupported"])
        if "objective" in runs and self.name not in (PROOF, INTEGRAL):
            failed |= ~np.isfinite(runs["objective"]) & ~status.isin(PROVED)
        if self.name in RAW_TIMES:
            failed |= status.isin(FAILED)
        return values.mask(failed)

    def stand_in(self, runs: pd.DataFrame) -> pd.Series | float:
        """What a failed run counts as in a mean: the time limit, a gap of 100%, or the worst value seen."""
        if self.is_time and "limit" in runs:
            return runs["limit"]
        values = self.values(runs)
        worst = float(np.nan_to_num(values.min() if self.maximize else values.max()))
        return max(worst, 1.0) if self.name == GAP and not self.maximize else worst


def chosen_metric(runs: pd.DataFrame, options: Options, place: str) -> Metric:
    """The metric that `options` name, else the gap to the best known value, else the only one there is."""
    derived = (PROOF, TARGET, INTEGRAL)[: 0 if "runtime" not in runs else 3 if GAP in runs else 1]
    if options.metric is None and GAP in runs:
        # Beside an objective, --maximize gives its sense; a larger gap is never the better one.
        return Metric(GAP, options.maximize and "objective" not in runs)
    if options.metric is None:
        return Metric(_only_measure(runs, place), options.maximize)
    # The column of times has been renamed, whatever the table called it.
    times = (*HEADERS["runtime"], normal_key(options.time_column or "runtime"))
    renamed = normal_key(options.metric) in times and normal_key(options.metric) not in map(normal_key, runs)
    name = column_named(runs, "runtime" if renamed and "runtime" in runs else options.metric, place, derived)
    senses = set(runs["sense"].dropna()) if "sense" in runs and name == "objective" else set()
    if senses - {"max" if options.maximize else "min"}:
        taken = "larger" if options.maximize else "smaller"
        warn(f"{taken} objectives count as better, against the sense of some instances; see --maximize")
    return Metric(name, options.maximize)


def _only_measure(runs: pd.DataFrame, place: str) -> str:
    if WIDE_METRIC in runs:
        return WIDE_METRIC
    measures = [str(name) for name in runs.select_dtypes("number") if name not in _NOT_MEASURES]
    likely = [name for name in measures if name not in RAW_TIMES] or measures
    if len(likely) != 1:
        choice = f"name the one to compare with --metric, from {listed(measures, 30)}"
        advice = choice if measures else "nor is there another column of numbers to compare"
        raise InputError(f"{place}: there is no column '{GAP}' or 'objective'; {advice}")
    return likely[0]
