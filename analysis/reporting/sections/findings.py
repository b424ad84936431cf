"""What was found, in a few plain sentences, and what to bear in mind about it."""

import pandas as pd

from frpexp.analysis.reading.statuses import FAILED
from frpexp.analysis.statistics.comparison import MOST_METHODS, Comparison
from frpexp.analysis.statistics.evaluation import Evaluation
from frpexp.analysis.statistics.metrics import PROOF, RAW_TIMES, Metric
from frpexp.analysis.wording import counted, listed, number, p_value, percent


def findings(evaluation: Evaluation) -> list[str]:
    """A short paragraph each on the scope, the metric, the times and the failures."""
    runs = evaluation.runs
    instances, variants = runs["base_instance"].nunique(), runs["instance"].nunique()
    scope = f"{counted(len(evaluation.methods), 'method')} on {counted(instances, 'instance')}"
    scope += (
        f" ({variants:,} with their variants)" * (variants > instances) + f", in {counted(len(runs), 'run')}."
    )
    failed = runs[runs["status"].isin(FAILED)]
    if len(failed):
        kinds = ", ".join(f"{count:,} {status}" for status, count in failed["status"].value_counts().items())
        scope += f" Of these, {len(failed):,} failed or were stopped ({kinds}); they stay in every statistic."
    times = [_on_time(evaluation, metric) for metric in evaluation.times if metric != evaluation.metric]
    return [scope, _on_metric(evaluation), *times]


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
    if (scores.failed > 1 - 1e-9).all():
        return f"No run has a result for the {metric.title}, so no method is better than another."
    means = dict(zip(scores.methods, scores.values.mean(axis=0), strict=True))
    best, *others = comparison.ranks
    mean = metric.shown(means[best])
    if not others:
        return f"The mean {metric.title} of {best} is {mean}. There is no other method to compare it with."
    if not (comparison.pairs["wins"] + comparison.pairs["losses"]).any():
        return f"All methods tie on every instance: their mean {metric.title} is {mean}."
    level = [method for method in comparison.ranks if comparison.ranks[method] == comparison.ranks[best]]
    lead = f"{best} ranks first" if len(level) == 1 else f"{listed(level)} share the first rank"
    larger = " (larger is better)" * metric.maximize
    opening = f"On {metric.title}{larger}, {lead}, with a mean of {mean}{f' for {best}' * (len(level) > 1)}."
    return f"{opening} {_verdict(comparison, metric)}"


def _on_time(evaluation: Evaluation, metric: Metric) -> str:
    comparison, scores = evaluation.comparison(metric), evaluation.scores(metric)
    shares = dict(zip(scores.methods, 1 - scores.failed.mean(axis=0), strict=True))
    best, *others = comparison.ranks
    goal = (
        "a proof"
        if metric.name == PROOF
        else f"within {percent(evaluation.options.target)} of the best known"
    )
    reach = "finishes" if metric.name == PROOF else "comes"
    if not any(shares[method] > 1e-9 for method in others):
        return f"{'Only ' * bool(others)}{best} {reach} {goal}, in {percent(shares[best])} of its runs."
    if not (comparison.pairs["wins"] + comparison.pairs["losses"]).any():
        return f"On time to {goal.replace('within', 'come within')}, all methods tie on every instance."
    return (
        f"On time to {goal.replace('within', 'come within')}, {best} ranks first, and gets there in "
        f"{percent(shares[best])} of its runs. {_verdict(comparison, metric)}"
        + " A run that never gets there counts as its time limit."
        * bool(scores.failed.any())
    )


def _verdict(comparison: Comparison, metric: Metric) -> str:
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
        verdict, pronoun = "There are too few instances for a test to confirm any difference.", subject
    unequal = pairs[pairs["wins"] + pairs["losses"] > 0]
    if unequal.empty:
        return verdict
    pair = unequal.iloc[0]
    return f"{verdict} Against {pair['b']}, {pronoun} {_record(pair, comparison, metric)}."


def _rivals(names: pd.Series, count: int) -> str:
    if len(names) == 1 or (len(names) <= 4 and len("".join(names)) <= 60):
        return listed(names)
    return f"{'all' if len(names) == count else f'{len(names)} of'} the {count} others"


def _record(pair: pd.Series, comparison: Comparison, metric: Metric) -> str:
    if "ratio" in pair:
        size, factor = f"takes {number(pair['ratio'])} times as long", 1.0
    else:
        factor = -metric.factor if pair["difference"] < 0 else metric.factor
        amount = metric.shown(abs(pair["difference"])).replace("%", " percentage points")
        size = f"is {amount} {'lower' if factor < 0 else 'higher'} on average"
    low, high = sorted(pair[["low", "high"]] * factor)
    spread = f"{percent(1 - comparison.alpha)} interval {number(low)} to {number(high)}; "
    p = "adjusted " * (len(comparison.pairs) > 1) + p_value(pair["p_adjusted"])
    return (
        f"wins on {counted(pair['wins'], 'instance')}, ties on {pair['ties']:,} and loses on "
        f"{pair['losses']:,}, and {size} ({spread * (comparison.instances > 1)}{p})"
    )


def cautions(evaluation: Evaluation) -> list[str]:
    """What limits the findings."""
    metric, runs = evaluation.metric, evaluation.common.runs
    comparison = evaluation.comparison(metric)
    notes = list(evaluation.notes)
    if comparison.instances_needed:
        notes.append(
            f"Too few instances: with {comparison.instances}, no p-value can reach the level "
            f"{comparison.alpha:g}, whatever the results. That takes at least {comparison.instances_needed}."
        )
    for reason in dict.fromkeys(evaluation.unranked.values()):
        names = [method for method, own in evaluation.unranked.items() if own == reason]
        notes.append(
            f"Not ranked: {listed(names)}, {'which' if len(names) == 1 else 'each of which'} {reason}."
        )
    if evaluation.left_out and len(runs):
        notes.append(
            f"The comparisons use the instances that every ranked method ran, which leaves out "
            f"{len(evaluation.left_out):,}: {listed(evaluation.left_out, 4)}."
        )
    if empty := evaluation.without_optimum(metric):
        notes.append(f"Proved infeasible or unbounded, and so without a {metric.title}: {listed(empty, 4)}.")
    processors = [model for model in runs.get("cpu_model", pd.Series()).dropna().unique() if model]
    if len(processors) > 1:
        notes.append(
            f"The runs were timed on different CPU models ({listed(processors)}), so times, and results "
            "under a time limit, are not strictly comparable."
        )
    if "time_limit" in runs and (runs.groupby("instance")["time_limit"].nunique() > 1).any():
        notes.append("The methods had different time limits on the same instances.")
    if metric.name in RAW_TIMES:
        notes.append(
            f"The {metric.title} says when a method stopped, not that it solved anything: "
            "a heuristic that gives up early does well on it."
        )
    if len(comparison.ranks) > MOST_METHODS and evaluation.options.control is None:
        notes.append(
            f"With more than {MOST_METHODS} methods, only the pairs with the best ranked one are listed; "
            "their p-values are corrected for all pairs."
        )
    return notes
