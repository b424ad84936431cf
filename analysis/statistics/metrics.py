"""The measure that a report compares: which column it is, how it is judged, and how it is shown."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from frpexp.analysis.options import Options
from frpexp.analysis.reading import columns
from frpexp.analysis.reading.headers import ROLES, measure_kind
from frpexp.analysis.reading.runs import RAW_TIMES, column_named, measures_in, numeric
from frpexp.analysis.reading.statuses import WITHOUT_POINT
from frpexp.analysis.reading.wide_tables import WIDE_METRIC
from frpexp.analysis.wording import listed, number, percent
from frpexp.core import statuses
from frpexp.core.columns import DEVIATION as DEVIATION_NAME
from frpexp.core.errors import InputError
from frpexp.core.keys import normal_key

Kind = Literal["deviation", "difference", "gap", "objective", "goal", "duration", "integral", "other"]
"""`difference` is the deviation where no instance has a share; `goal` is a time to a proof or a target."""

_TITLES = {
    "gap_to_best": "gap to the best known",
    "time_to_proof": "time to a proof",
    "time_to_target": "time to the target",
    "primal_integral": "primal integral",
    "cpu_time": "CPU time",
}
_UNITS = {"deviation": "%", "gap": "%", "goal": "s", "duration": "s", "integral": "s"}


@dataclass(frozen=True)
class Metric:
    """A measure of the runs.

    An `objective` follows each instance's sense; `maximize` says that all are max.
    """

    name: str
    kind: Kind = "other"
    maximize: bool = False

    @property
    def column(self) -> str:
        """Its column in the runs. Those that the analysis computes never replace a user's."""
        computed = self.kind in ("deviation", "difference", "goal", "integral")
        return f"run.{self.name}" if computed else self.name

    @property
    def title(self) -> str:
        """Its name in a sentence."""
        if self.kind in ("deviation", "difference"):
            return f"{self.kind} from the best known"
        if self.kind == "duration" and self.name == WIDE_METRIC:
            return "time"
        return self.name if self.kind == "other" else _TITLES.get(self.name, self.name)

    @property
    def short_title(self) -> str:
        """Its name in a heading."""
        return self.kind if self.is_distance else self.title

    @property
    def is_time(self) -> bool:
        """Whether it is a duration, which a run that fails spends up to its limit."""
        return self.kind in ("goal", "duration")

    @property
    def is_distance(self) -> bool:
        """Whether it is a distance from the best known value."""
        return self.kind in ("deviation", "difference", "gap")

    @property
    def is_quality(self) -> bool:
        """Whether it follows from the objective alone."""
        return self.is_distance or self.kind == "objective"

    @property
    def factor(self) -> float:
        """From its stored values to those shown: shares are stored as fractions."""
        return 100.0 if _UNITS.get(self.kind) == "%" else 1.0

    def heading(self, text: str | None = None) -> str:
        """`text`, or its own title, with its unit: for an axis or a column."""
        text = text or (self.title if self.kind == "other" else self.title[0].upper() + self.title[1:])
        return f"{text} ({_UNITS[self.kind]})" if self.kind in _UNITS else text

    @property
    def mean_heading(self) -> str:
        """The heading of its means."""
        return self.heading(f"Mean {self.short_title}")

    def shown(self, value: float) -> str:
        """A value in a sentence."""
        unit = _UNITS.get(self.kind)
        return percent(value) if unit == "%" else number(value) + (f" {unit}" if unit else "")

    def values(self, runs: pd.DataFrame) -> pd.Series:
        """The value of each run, NaN where it failed."""
        values, status = numeric(runs, self.column), runs["status"]
        failed = ~np.isfinite(values)
        if self.kind == "integral" or self == PROOF:
            return values.mask(failed)
        proved = status.isin(statuses.PROVED)
        # A proof that there is no optimum has a time and a count of nodes, but no quality.
        failed |= status.isin(WITHOUT_POINT) & (self.is_quality | ~proved) & (status != statuses.RELAXED)
        if "objective" in runs:
            failed |= ~np.isfinite(runs["objective"]) & ~proved
        else:
            failed |= status == statuses.INVALID
        if self.kind == "duration":
            failed |= status.isin(statuses.FAILED)
        return values.mask(failed)


DEVIATION = Metric(DEVIATION_NAME, "deviation")
DIFFERENCE = Metric(DEVIATION_NAME, "difference")
GAP = Metric("gap_to_best", "gap")
PROOF = Metric("time_to_proof", "goal")
TARGET = Metric("time_to_target", "goal")
INTEGRAL = Metric("primal_integral", "integral")


def distance_metric(runs: pd.DataFrame) -> Metric | None:
    """The measure of the distance from the best known values that `runs` allow, if any."""
    if columns.DEVIATION not in runs:
        return GAP if GAP.name in runs else None
    plain = runs[columns.PLAIN][runs["best_known"].notna()]
    return DIFFERENCE if len(plain) and plain.all() else DEVIATION


def chosen_metric(runs: pd.DataFrame, options: Options, place: str) -> Metric:
    """The metric that `options` name, else the distance from the best known, else the only measure."""
    distance, wanted = distance_metric(runs), options.metric
    if wanted and columns.WIDE_MEASURE in runs and wanted not in runs:
        chosen = set(runs[columns.WIDE_MEASURE].dropna())
        # It named one of each method's columns, and the reader has taken that one.
        wanted = None if chosen == {measure_kind(wanted)} else wanted
    if wanted is None and distance is None:
        return _of_column(_only_measure(runs, options, place), runs, options)
    if wanted is None and distance is not None:
        # Beside an objective, --maximize gives its sense; a larger gap is never the better one.
        return Metric(distance.name, distance.kind, options.maximize and "objective" not in runs)
    computed = [distance] if distance in (DEVIATION, DIFFERENCE) else []
    if "runtime" in runs:
        computed += [PROOF, TARGET, INTEGRAL] if distance else [PROOF]
    by_name = {metric.name: metric for metric in computed if metric and metric.name not in runs}
    # The column of times has been renamed, whatever the table called it.
    key, times = normal_key(wanted), (*ROLES["runtime"], normal_key(options.time_column or "runtime"))
    renamed = key in times and key not in map(normal_key, runs) and "runtime" in runs
    name = column_named(runs, "runtime" if renamed else str(wanted), place, tuple(by_name))
    return by_name.get(name) or _of_column(name, runs, options)


def _of_column(name: str, runs: pd.DataFrame, options: Options) -> Metric:
    if name == GAP.name:
        return Metric(name, "gap", options.maximize and "objective" not in runs)
    if columns.DEVIATION in runs and _is_objective(runs, name):
        return Metric(name, "objective", bool((runs["sense"].dropna() == "max").all()))
    timed = name == WIDE_METRIC and columns.WIDE_KIND in runs and (runs[columns.WIDE_KIND] == "time").all()
    return Metric(name, "duration" if timed or name in RAW_TIMES else "other", options.maximize)


def _is_objective(runs: pd.DataFrame, name: str) -> bool:
    """Whether a column is the objective, under that name or another."""
    if name == "objective" or not pd.api.types.is_numeric_dtype(runs[name]):
        return name == "objective"
    own = runs[runs["objective"].notna() & ~runs[columns.QUOTED]]
    return (
        len(own) > 0 and name not in RAW_TIMES and bool((own[name].astype(float) == own["objective"]).all())
    )


def _only_measure(runs: pd.DataFrame, options: Options, place: str) -> str:
    measures = [WIDE_METRIC] if WIDE_METRIC in runs else measures_in(runs, options)
    if len(measures) != 1:
        choice = f"name the one to compare with --metric, from {listed(measures, 30)}"
        advice = choice if measures else "nor is there another column of numbers to compare"
        raise InputError(f"{place}: there is no column '{GAP.name}' or 'objective'; {advice}")
    return measures[0]
