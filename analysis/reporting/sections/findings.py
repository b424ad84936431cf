"""What was found, in a few plain sentences."""

import numpy as np
import pandas as pd

from frpexp.analysis.reading.columns import QUOTED
from frpexp.analysis.reporting.sections import shared
from frpexp.analysis.reporting.sections.paper_tables import new_best_values
from frpexp.analysis.statistics.classes import classes_of
from frpexp.analysis.statistics.comparison import Comparison
from frpexp.analysis.statistics.evaluation import Evaluation
from frpexp.analysis.statistics.metrics import PROOF, Metric
from frpexp.analysis.tuning.verdict import tuning_finding
from frpexp.analysis.wording import counted, listed, number, p_value, percent
from frpexp.core.statuses import FAILED

_MOST_NAMED = 4
"""The pairs or classes that a sentence names; the tables have them all."""


def findings(evaluation: Evaluation) -> list[str]:
    """A short paragraph each on the scope, the metric, what qualifies it, and the times."""
    runs = evaluation.runs[~evaluation.runs[QUOTED]]
    instances, variants = runs["base_instance"].nunique(), runs["instance"].nunique()
    scope = f"{counted(runs['method'].nunique(), 'method')} on {counted(instances, 'instance')}"
    scope += (
        f" ({variants:,} with their variants)" * (variants > instances) + f", in {counted(len(runs), 'run')}."
    )
    failed = runs[runs["status"].isin(FAILED)]
    if len(failed):
        kinds = ", ".join(f"{count:,} {status}" for status, count in failed["status"].value_counts().items())
        scope += f" Of these, {len(failed):,} failed or were stopped ({kinds}); they stay in every statistic."
    times = [_on_time(evaluation, metric) for metric in evaluation.times if metric != evaluation.metric]
    qualifications = [part(evaluation) for part in (_on_failures, _on_seeds, _on_classes, _on_new_best)]
    paragraphs = [tuning_finding(evaluation), scope, _on_metric(evaluation), *qualifications, *times]
    return [paragraph for paragraph in paragraphs if paragraph]


def _on_metric(evaluation: Evaluation) -> str:
    metric = evaluation.metric
    comparison, scores = evaluation.comparison(metric), evaluation.scores(metric)
    if not scores.methods:
        return "No method gives solutions, so none is ranked."
    if evaluation.common.runs.empty:
        return (
            "No instance was run by all the methods, so they are not compared, and each mean is over a "
            "method's own instances. Choose methods to compare with --where method=NAME."
        )
    if not comparison.instances:
        return "Every instance is infeasible or unbounded, so there is no quality to compare."
    if scores.lost.all():
        return f"No run has a result for the {metric.title}, so no method is better than another."
    means = pd.DataFrame(evaluation.measured.values, columns=scores.methods).mean().fillna(0.0)
    best, *others = comparison.ranks
    mean = metric.shown(means[best])
    if not others:
        return f"The mean {metric.title} of {best} is {mean}. There is no other method to compare it with."
    if not (comparison.pairs["wins"] + comparison.pairs["losses"]).any():
        return f"All methods tie on every instance: their mean {metric.title} is {mean}."
    level = [method for method in comparison.ranks if comparison.ranks[method] == comparison.ranks[best]]
    lead = f"{best} ranks first" if len(level) == 1 else f"{listed(level)} share the first rank"
    larger = " (larger is better)" * metric.maximize
    joined = f", {shared.joined(evaluation)}" * (evaluation.options.aggregate != "mean")
    tested = bool(evaluation.seed_tests.attainable.any())
    whose = f" for {best}" * (len(level) > 1)
    opening = f"On {metric.title}{larger}{joined}, {lead}, with a mean of {mean}{whose}."
    return f"{opening} {_verdict(comparison, metric, tested)}"


def _on_failures(evaluation: Evaluation) -> str:
    """What would be found without the runs that have no result, if that differs."""
    stated, other = evaluation.comparison(evaluation.metric), evaluation.without_failures
    if other is None or not other.instances or len(other.ranks) < 2:
        return ""
    before, after = (_leaders({m: each.ranks[m] for m in other.ranks}) for each in (stated, other))
    changes = [f"{listed(after)} would {'rank first' if len(after) == 1 else 'share the first rank'}"] * (
        before != after
    )
    victories = {pair for pair in stated.victories() if set(pair) <= set(other.ranks)}
    changes += [
        f"{a} would be significantly better than {b}" for a, b in sorted(other.victories() - victories)
    ]
    changes += [
        f"{a} would no longer be significantly better than {b}"
        for a, b in sorted(victories - other.victories())
        if (b, a) not in other.victories()
    ]
    if not changes:
        return ""
    more = f"; and {counted(len(changes) - _MOST_NAMED, 'more pair')} would change" * (
        len(changes) > _MOST_NAMED
    )
    return (
        f"This depends on the failed runs. If they were left out, {'; '.join(changes[:_MOST_NAMED])}{more}."
    )


def _leaders(ranks: dict[str, float]) -> list[str]:
    return sorted(method for method, rank in ranks.items() if rank == min(ranks.values()))


def _on_seeds(evaluation: Evaluation) -> str:
    """What the tests on each instance say of the control, or else of the best ranked method."""
    seeds = evaluation.seed_tests
    possible = seeds.tests[seeds.attainable]
    if possible.empty:
        return ""
    subject = next(method for method in evaluation.ordered if (possible["a"] == method).any())
    clauses = []
    rivals = list(possible[possible["a"] == subject].groupby("b", sort=False))
    for rival, tests in rivals[:_MOST_NAMED]:
        better = int((tests["significant"] & (tests["a12"] > 0.5)).sum())
        worse = int(tests["significant"].sum()) - better
        clauses.append(
            f"than {rival} on {better:,} of {len(tests):,}" + f" (and worse on {worse:,})" * bool(worse)
        )
    rest = " The table of these tests has the other methods." * (len(rivals) > _MOST_NAMED)
    return (
        f"Tested on each instance over the seeds, {subject} is significantly better {listed(clauses)}.{rest}"
    )


def _on_classes(evaluation: Evaluation) -> str:
    """The classes in which another method ranks first than overall."""
    comparison = evaluation.comparison(evaluation.metric)
    if comparison.pairs.empty:
        return ""
    classes, best = classes_of(evaluation), next(iter(comparison.ranks))
    others = {name: winners[0] for name, winners in classes.winners.items() if best not in winners}
    if not others:
        return ""
    clauses = []
    for name in sorted(others, key=lambda name: (-len(classes.rows[name]), name))[:_MOST_NAMED]:
        leads = classes.record(name, others[name], best)
        clauses.append(
            f"in {name}, {others[name]} ranks first, and beats {best} on {(leads > 0).sum():,} of "
            f"{counted(len(leads), 'instance')}"
        )
    more = f"; and so on in {counted(len(others) - _MOST_NAMED, 'more class')}" * (len(others) > _MOST_NAMED)
    return f"The winner differs between classes: {'; '.join(clauses)}{more}. See the table by class."


def _on_new_best(evaluation: Evaluation) -> str:
    found = new_best_values(evaluation)
    if found.empty:
        return ""
    values = (
        f"{row['New']:.10g} on {row['Instance']} (was {row['Published']:.10g})" for _, row in found.iterrows()
    )
    return f"New best known value{'s' * (len(found) > 1)}: {listed(values, _MOST_NAMED)}."


def _on_time(evaluation: Evaluation, metric: Metric) -> str:
    comparison, scores = evaluation.comparison(metric), evaluation.scores(metric)
    shares = dict(zip(scores.methods, 1 - scores.failed.mean(axis=0), strict=True))
    best, *others = comparison.ranks
    goal = "a proof" if metric == PROOF else shared.target_words(evaluation)
    limited = evaluation.options.time_limit or np.isfinite(evaluation.runs.get("time_limit", np.nan)).any()
    limit = "the time limit" if limited else "the longest runtime"
    reach = "finishes" if metric == PROOF else "comes"
    if not any(shares[method] > 1e-9 for method in others):
        return f"{'Only ' * bool(others)}{best} {reach} {goal}, in {percent(shares[best])} of its runs."
    if not (comparison.pairs["wins"] + comparison.pairs["losses"]).any():
        return f"On time to {goal.replace('within', 'come within', 1)}, all methods tie on every instance."
    return (
        f"On time to {goal.replace('within', 'come within', 1)}, {best} ranks first, and gets there in "
        f"{percent(shares[best])} of its runs. {_verdict(comparison, metric)}"
        + f" A run that never gets there counts as {limit}."
        * bool(scores.failed.any())
    )


def _verdict(comparison: Comparison, metric: Metric, tested_by_instance: bool = False) -> str:
    """Whom the control, or else the first, beats; and the figures against its nearest rival."""
    first, *others = comparison.ranks
    subject = comparison.control or first
    pairs = comparison.pairs[comparison.pairs["a"] == subject]
    won = comparison.winners()[pairs.index] == subject
    outcomes = {
        "is significantly better than": pairs["b"][pairs["significant"] & won],
        "is significantly worse than": pairs["b"][pairs["significant"] & ~won],
        "does not differ significantly from": pairs["b"][~pairs["significant"]],
    }
    clauses = [f"{verb} {_rivals(names, len(pairs))}" for verb, names in outcomes.items() if len(names)]
    alone = subject == first and comparison.ranks[others[0]] > comparison.ranks[first]
    name = "It" if alone else subject if subject == first else f"The control, {subject},"
    verdict, pronoun = f"{name} {', and '.join(clauses)}.", "it"
    if comparison.instances_needed:
        verdict = "There are too few instances for a test to confirm any difference." * (
            not tested_by_instance
        )
        pronoun = subject
    unequal = pairs[pairs["wins"] + pairs["losses"] > 0]
    if unequal.empty:
        return verdict
    pair = unequal.iloc[0]
    return f"{verdict} Against {pair['b']}, {pronoun} {_record(pair, comparison, metric)}.".strip()


def _rivals(names: pd.Series, count: int) -> str:
    if len(names) == 1 or (len(names) <= 4 and len("".join(names)) <= 60):
        return listed(names)
    return f"{'all' if len(names) == count else f'{len(names)} of'} the {count} others"


def _record(pair: pd.Series, comparison: Comparison, metric: Metric) -> str:
    wins, ties, losses = pair[["wins", "ties", "losses"]]
    counts = f"wins on {counted(wins, 'instance')}, ties on {ties:,} and loses on {losses:,}"
    p = "adjusted " * (len(comparison.pairs) > 1) + p_value(pair["p_adjusted"])
    if pd.isna(pair.get("ratio", pair.get("difference"))):
        return f"{counts} ({p})"
    if "ratio" in pair:
        size, factor = f"takes {number(pair['ratio'])} times as long", 1.0
    else:
        factor = -metric.factor if pair["difference"] < 0 else metric.factor
        amount = metric.shown(abs(pair["difference"])).replace("%", " percentage points")
        size = f"is {amount} {'lower' if factor < 0 else 'higher'} on average"
    low, high = sorted(pair[["low", "high"]] * factor)
    spread = f"{percent(1 - comparison.alpha)} interval {number(low)} to {number(high)}; "
    return f"{counts}, and {size} ({spread * bool(pd.notna(low))}{p})"
