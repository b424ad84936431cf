"""Which method is better, by how much, and how sure that is."""

import math
from dataclasses import asdict, dataclass, field
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from frpexp.analysis.options import Options
from frpexp.analysis.statistics import inference
from frpexp.analysis.statistics.inference import Floats, Friedman
from frpexp.analysis.statistics.metrics import Metric
from frpexp.analysis.statistics.scores import Scores
from frpexp.analysis.statistics.seed_tests import no_tests
from frpexp.core.display import html_table

MOST_METHODS = 100
"""Beyond this many, only the pairs with the best ranked method are listed. Since the data chose that
method, their p-values are still corrected for all the pairs."""

_PAIR = ["a", "b", "statistic", "p", "p_adjusted", "effect", "significant", "wins", "ties", "losses"]


@dataclass(frozen=True)
class Comparison:
    """The ranks and tests of one measure, as `compare` returns them. In a notebook it shows as tables.

    Attributes:
        metric: The measure that was compared.
        maximize: Whether a larger value is better.
        control: The method that each other was compared with, or None if all pairs were.
        alpha: The level of the tests.
        friedman: Friedman's test of all methods together, or None with fewer than two.
        critical_difference: Nemenyi's critical difference of mean ranks, if that test was asked for.

    Example:
        >>> from frpexp.analysis import compare
        >>> comparison = compare(pd.DataFrame({"tabu": range(8), "greedy": range(1, 17, 2)}))
        >>> comparison.pairs[["a", "b", "wins", "p"]].to_dict("records")
        [{'a': 'tabu', 'b': 'greedy', 'wins': 8, 'p': 0.0078125}]
    """

    metric: str
    maximize: bool
    test: str
    """`wilcoxon` or `nemenyi`; `sign` where the sizes of the differences cannot be compared."""
    control: str | None
    alpha: float
    instances: int
    """The number of independent instances that were compared."""
    ranks: dict[str, float]
    """Each method's mean rank, the best first."""
    friedman: Friedman | None
    pairs: pd.DataFrame
    """A row a pair. `a` is the control, else the better ranked; a positive `effect` favours it."""
    critical_difference: float | None = None
    instances_needed: int | None = None
    """Where no result on so few instances could reach `alpha`: the fewest on which one could."""
    per_instance: pd.DataFrame = field(default_factory=no_tests)
    """A row for each pair on each instance where there are several seeds. `a12` above ½ favours `a`."""

    def to_dict(self) -> dict[str, Any]:
        """The comparison in plain lists, mappings and finite numbers: its part of comparison.json."""
        friedman = asdict(self.friedman) if self.friedman else None
        document: dict[str, Any] = vars(self) | {
            "friedman": friedman,
            "pairs": self.pairs.to_dict("records"),
            "per_instance": [],
        }
        return dict(_finite(document)) | {"per_instance": self.per_instance.to_dict("records")}

    def _repr_html_(self) -> str:
        title = f"{self.metric} on {self.instances:,} instances"
        ranks = html_table(title, ["Method", "Mean rank"], list(self.ranks.items()))
        shown = self.pairs[["a", "b", "wins", "ties", "losses", "p_adjusted", "significant"]]
        pairs = html_table(f"Pairs ({self.test})", list(shown.columns), shown.to_numpy().tolist())
        return ranks + pairs * bool(len(shown))

    def winners(self) -> pd.Series:
        """For each pair, the method that its test favours."""
        lead = self.pairs["statistic" if self.test == "nemenyi" else "effect"]
        return self.pairs["a"].where(lead >= 0, self.pairs["b"])

    def victories(self) -> set[tuple[str, str]]:
        """The winner and the loser of each pair that differs significantly."""
        pairs = self.pairs.assign(winner=self.winners())[self.pairs["significant"]]
        return {(w, b if w == a else a) for a, b, w in pairs[["a", "b", "winner"]].to_numpy()}

    def differing(self) -> set[frozenset[str]]:
        """The pairs that differ significantly."""
        return set(map(frozenset, self.pairs.loc[self.pairs["significant"], ["a", "b"]].to_numpy()))

    def groups(self) -> list[list[str]]:
        """The bars of a critical-difference diagram: neighbours in rank of which no two differ.

        Against a control there is one group: the control, and the methods that do not differ from it.
        """
        methods, differing = list(self.ranks), self.differing()
        if self.control is not None:
            group = [method for method in methods if frozenset((method, self.control)) not in differing]
            return [group] if len(group) > 1 else []
        groups, reached = [], 0
        for start in range(len(methods)):
            end = max(reached, start + 1)
            while end < len(methods) and not any(
                frozenset((member, methods[end])) in differing for member in methods[start:end]
            ):
                end += 1
            if end > max(reached, start + 1):
                groups.append(methods[start:end])
            reached = end
        return groups


def compare_scores(
    metric: Metric, scores: Scores, options: Options, measured: Scores | None = None, by_sign: bool = False
) -> Comparison:
    """Test the methods of `scores` against each other, or against the control.

    The mean differences and their intervals are from `measured`, and are left out without it. `by_sign`
    replaces Wilcoxon's test, which weighs differences by their sizes, with the sign test.
    """
    test = "sign" if by_sign and options.test == "wilcoxon" else options.test
    n, k = scores.values.shape
    means = scores.ranks.mean(axis=0) if n and k else np.zeros(0)
    order = scores.order if n else []
    ranks = {scores.methods[column]: float(means[column]) for column in order}
    control = options.control or (next(iter(ranks), None) if k > MOST_METHODS else None)
    settings = (metric.name, metric.maximize, test, control, options.alpha, n)
    if k < 2 or not n:
        return Comparison(*settings, ranks, None, pd.DataFrame(columns=_PAIR).astype({"significant": bool}))
    if control is None:
        couples = list(combinations(order, 2))
    else:
        couples = [(scores.methods.index(control), b) for b in order if scores.methods[b] != control]
    family = k - 1 if options.control else math.comb(k, 2)
    a, b = np.array(couples).T
    pairs = pd.DataFrame([_paired(scores, *couple, by_sign=by_sign) for couple in couples])
    leads = means[b] - means[a] if test == "nemenyi" else pairs["effect"]
    second = np.array(
        [scores.seeds.p(*pair) if scores.seeds else 0.0 for pair in zip(a, b, leads, strict=True)]
    )
    pairs["p"] = np.maximum(pairs["p"], second)
    pairs["p_adjusted"] = inference.holm(pairs["p"].to_numpy(), family)
    critical = None
    if options.test == "nemenyi":
        pairs, critical = _by_mean_ranks(pairs, leads, n, k, options)
        pairs["p"] = np.maximum(pairs["p"], second)
        pairs["p_adjusted"] = np.maximum(pairs["p_adjusted"], inference.holm(second, family))
    friedman = inference.friedman(scores.ranks)
    # As Demšar advises, pairs count only once Friedman's test has found that the methods are not all alike.
    any_differs = k == 2 or friedman.iman_davenport_corrected_p <= options.alpha
    pairs["significant"] = (pairs["p_adjusted"] <= options.alpha) & any_differs
    pairs = pairs[_PAIR].assign(**(_sizes(measured, a, b, options.alpha) if measured else {}))
    needed = _instances_needed(n, k, family, critical, options)
    return Comparison(*settings, ranks, friedman, pairs, critical, needed if needed > n else None)


def _paired(scores: Scores, a: int, b: int, by_sign: bool) -> dict[str, Any]:
    lead = scores.advantage(a, b)
    counts = {"wins": (lead > 0).sum(), "ties": (lead == 0).sum(), "losses": (lead < 0).sum()}
    result = inference.sign_test(lead) if by_sign else inference.signed_rank(lead)
    return {"a": scores.methods[a], "b": scores.methods[b], **vars(result), **counts}


def _by_mean_ranks(
    pairs: pd.DataFrame, leads: Floats, n: int, k: int, options: Options
) -> tuple[pd.DataFrame, float | None]:
    """Nemenyi's test, or against a control the same z with Holm's correction; and the critical difference."""
    error = inference.rank_error(n, k)
    z = leads / error
    p = inference.normal_p(z)
    if options.control is not None:
        return pairs.assign(statistic=z, p=p, p_adjusted=inference.holm(p)), None
    adjusted, critical = inference.nemenyi(z, k, options.alpha)
    return pairs.assign(statistic=z, p=p, p_adjusted=adjusted), critical * error


def _sizes(scores: Scores, a: np.ndarray, b: np.ndarray, alpha: float) -> dict[str, Floats]:
    """The mean of a − b, or for times the geometric mean of a / b, with its bootstrap interval."""
    if not len(scores.values):
        return dict.fromkeys(("difference", "low", "high"), np.full(len(a), np.nan))
    means, resampled = scores.scaled.mean(axis=0), inference.bootstrap_means(scores.scaled)
    low, high = inference.interval(resampled[:, a] - resampled[:, b], alpha)
    if len(scores.scaled) == 1:
        low = high = np.full(len(a), np.nan)
    if scores.logarithmic:
        return {"ratio": np.exp(means[a] - means[b]), "low": np.exp(low), "high": np.exp(high)}
    return {"difference": means[a] - means[b], "low": low, "high": high}


def _instances_needed(n: int, k: int, tests: int, critical: float | None, options: Options) -> int:
    """The fewest instances on which a method that wins them all is found to differ."""
    if options.test == "wilcoxon":
        return math.ceil(math.log2(2 * tests / options.alpha))
    if critical is None:
        critical = inference.normal_critical(options.alpha / tests) * inference.rank_error(n, k)
    return math.ceil(n * (critical / (k - 1)) ** 2)


def _finite(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_finite(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
