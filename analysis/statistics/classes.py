"""The comparison within each class of instances."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from frpexp.analysis.reading import columns
from frpexp.analysis.statistics import inference
from frpexp.analysis.statistics.evaluation import Evaluation
from frpexp.analysis.statistics.panel import Panel
from frpexp.analysis.statistics.scores import Scores

_UNIT = "run.unit"


@dataclass(frozen=True)
class Classes:
    """Scores with a row for each independent instance in each class, and the `rows` of each class."""

    scores: Scores
    rows: dict[str, np.ndarray]

    @cached_property
    def winners(self) -> dict[str, list[str]]:
        """The methods with the best mean rank in each class."""
        totals = {name: self.scores.ranks[rows].sum(axis=0) for name, rows in self.rows.items()}
        methods = np.array(self.scores.methods, dtype=object)
        return {name: sorted(methods[total == total.min()]) for name, total in totals.items()}

    def record(self, name: str, a: str, b: str) -> np.ndarray:
        """By how much `a` beats `b` on each instance of the class `name`."""
        return np.asarray(self.scores.advantage(*map(self.scores.methods.index, (a, b)))[self.rows[name]])

    def against(self, reference: str, by_sign: bool, alpha: float) -> dict[tuple[str, str], bool]:
        """For each class and method that differs significantly from `reference`, whether it is the better.

        Holm's correction runs over all classes and methods.
        """
        methods, test = self.scores.methods, inference.sign_test if by_sign else inference.signed_rank
        family = len(self.rows) * (len(methods) - 1)
        # A class on which not even a clean sweep would reach the level needs no test.
        large = {name: rows for name, rows in self.rows.items() if 2.0 ** (1 - len(rows)) <= alpha}
        seeds, other = self.scores.seeds, methods.index(reference)
        results: dict[tuple[str, str], tuple[float, bool]] = {}
        for at, method in enumerate(methods):
            leads = self.scores.advantage(at, other)
            for name, rows in large.items() if at != other else ():
                result = test(leads[rows])
                second = seeds.p(at, other, result.effect, rows) if seeds else 0.0
                results[name, method] = max(result.p, second), result.effect > 0
        adjusted = inference.holm(np.array([p for p, _ in results.values()]), family)
        return {key: won for (key, (_, won)), p in zip(results.items(), adjusted, strict=True) if p <= alpha}


def classes_of(evaluation: Evaluation) -> Classes:
    """The report's metric by class. The variants of an instance count once in each class that has some."""
    panel = evaluation.panel(evaluation.metric)
    runs = panel.runs.filter(["instance", "method", "base_instance", columns.CLASS, columns.DETERMINISTIC])
    runs = runs.assign(**{_UNIT: runs.groupby([columns.CLASS, "base_instance"], sort=False).ngroup()})
    names = runs.drop_duplicates(_UNIT)[columns.CLASS].to_numpy()
    rows = pd.Series(names).groupby(names, sort=False).indices
    return Classes(evaluation.scores_on(Panel(runs, panel.methods, _UNIT), evaluation.metric), dict(rows))
