"""What to bear in mind about the findings."""

import pandas as pd

from frpexp.analysis.reading import columns
from frpexp.analysis.reading.headers import CLASSES, SIZES
from frpexp.analysis.reading.quoted import MARK
from frpexp.analysis.reading.runs import RAW_TIMES
from frpexp.analysis.reporting.sections.record import cpu_shares
from frpexp.analysis.statistics.comparison import MOST_METHODS
from frpexp.analysis.statistics.evaluation import Evaluation
from frpexp.analysis.wording import counted, listed, percent
from frpexp.core.keys import normal_key

_STARVED = 0.8
"""A run that got less than this share of its wall time as CPU time was waiting for something."""

_NOTICEABLE = 0.05
"""The share of a method's runs that must have waited before it matters to a comparison."""


_UNDERSTOOD = (
    *("instance", "method", "seed", "status", "objective", "bound", "best_known", "gap_to_best", "runtime"),
    *("cpu_time", "message", "base_instance", "method_entry", "sense", "time_limit", "cpu_model", "host"),
    *(name.removeprefix("run.") for name in columns.RECORDED),
)


def cautions(evaluation: Evaluation) -> list[str]:
    """What limits the findings."""
    return [
        *evaluation.notes.cautions,
        *_on_tests(evaluation),
        *_on_scope(evaluation),
        *_on_timing(evaluation),
    ]


def reading_notes(evaluation: Evaluation) -> list[str]:
    """How the input was read, and which of its columns the comparison rests on."""
    runs, metric, options = evaluation.runs, evaluation.metric, evaluation.options
    notes = list(dict.fromkeys(evaluation.notes.reading))
    if runs[columns.CHECKED].any() or columns.WIDE_KIND in runs or "line" not in runs:
        return notes
    used = {*_UNDERSTOOD, metric.name, *options.class_columns, *(options.where or ()), *CLASSES, *SIZES}
    used = set(
        map(normal_key, [*used, *evaluation.results.axes["method"], *evaluation.results.axes["instance"]])
    )
    spare = [
        repr(str(name).removesuffix(" (unused)"))
        for name in runs.columns
        if not columns.is_internal(name) and normal_key(name) not in used and not _is_copy(runs, name)
    ]
    source = (
        "objective"
        if metric.is_quality and "objective" in runs
        else "runtime"
        if metric.kind in ("goal", "integral")
        else metric.name
    )
    return [
        *notes,
        f"The comparison rests on the column '{source}'." + f" Not used: {listed(spare, 12)}." * bool(spare),
    ]


def _is_copy(runs: pd.DataFrame, name: str) -> bool:
    """Whether a column is the one that was taken for the objective."""
    return "objective" in runs and runs[name].where(runs["objective"].notna()).equals(runs["objective"])


def _on_tests(evaluation: Evaluation) -> list[str]:
    metric, options, seeds = evaluation.metric, evaluation.options, evaluation.seed_tests
    comparison, notes = evaluation.comparison(metric), []
    if (needed := comparison.instances_needed) and seeds.attainable.any():
        notes.append(
            "The tests on each instance hold for "
            f"{'this instance' if comparison.instances == 1 else 'these instances'} alone. A test across "
            f"instances, which speaks for others like them, needs at least {needed}."
        )
    elif needed:
        notes.append(
            f"Too few instances: with {comparison.instances}, no p-value can reach the level "
            f"{comparison.alpha:g}, whatever the results. That takes at least {needed}."
        )
    if not seeds.attainable.all():
        hopeless = seeds.tests[~seeds.attainable]
        pairs = (hopeless["a"] + " against " + hopeless["b"]).unique()
        which = f" of {listed(pairs, 3)}" * bool(seeds.attainable.any())
        notes.append(
            f"Too few seeds for the tests on each instance{which}: corrected for "
            f"{counted(seeds.family, 'test')}, no p-value could reach the level {options.alpha:g}, whatever "
            "the results."
        )
    if evaluation.scores(metric).seeds:
        notes.append(
            "Randomised methods have unequal numbers of runs, which alone can make one seem to win more "
            "often. So such a pair's p is the larger of its test's and that of a permutation test of their "
            "runs."
        )
    if plain := evaluation.plain_instances(metric):
        apart = " They are ranked like the others, but stay out of the means." * (metric.kind == "deviation")
        signs = " Their sizes cannot be compared, so pairs get the sign test." * (comparison.test == "sign")
        notes.append(
            "The best known value is 0, or noise beside the other values, on "
            f"{counted(len(plain), 'instance')} ({listed(plain, 3)}). Deviations there are plain "
            f"differences, and no percentages.{apart}{signs}"
        )
    if len(comparison.ranks) > MOST_METHODS and options.control is None:
        notes.append(
            f"With more than {MOST_METHODS} methods, only the pairs with the best ranked one are listed; "
            "their p-values are corrected for all pairs."
        )
    runs = evaluation.panel(metric).runs
    if options.aggregate == "best" and runs.groupby(["instance", "method"]).size().nunique() > 1:
        notes.append(
            "The best of a method's runs is compared, which favours the methods that have more runs."
        )
    return notes


def _on_scope(evaluation: Evaluation) -> list[str]:
    metric, notes = evaluation.metric, []
    for reason in dict.fromkeys(evaluation.unranked.values()):
        names = [method for method, own in evaluation.unranked.items() if own == reason]
        notes.append(
            f"Not ranked: {listed(names)}, {'which' if len(names) == 1 else 'each of which'} {reason}."
        )
    if evaluation.left_out and len(evaluation.common.runs):
        notes.append(
            f"The comparisons use the instances that every ranked method ran, which leaves out "
            f"{len(evaluation.left_out):,}: {listed(evaluation.left_out, 4)}."
        )
    if empty := evaluation.without_optimum(metric):
        notes.append(f"Proved infeasible or unbounded, and so without a {metric.title}: {listed(empty, 4)}.")
    if columns.STOPPED_AT in evaluation.runs and metric.is_quality:
        notes.append(
            "Runs were ended by `stop_at`, so all that reach that target tie in the ranks and tests."
        )
    if evaluation.quoted:
        notes.append(
            f"Quoted, and not run here: {listed(name.removesuffix(MARK) for name in evaluation.quoted)}. "
            "Those values come from other machines and limits, and nobody has rechecked them. Their times "
            "enter no test."
        )
    return notes


def _on_timing(evaluation: Evaluation) -> list[str]:
    runs, notes = evaluation.common.runs, []
    processors = [model for model in runs.get("cpu_model", pd.Series()).dropna().unique() if model]
    if len(processors) > 1:
        notes.append(
            f"The runs were timed on different CPU models ({listed(processors)}), so times, and results "
            "under a time limit, are not strictly comparable."
        )
    shares = cpu_shares(evaluation.runs).dropna()
    starved = shares < _STARVED
    if starved.any() and starved.groupby(evaluation.runs["method"]).mean().max() >= _NOTICEABLE:
        notes.append(
            f"{counted(int(starved.sum()), 'run')} got clearly less CPU time than wall time, typically "
            f"{percent(round(shares[starved].median(), 2))} of it "
            f"({listed(evaluation.runs['method'][starved.index][starved].unique())}). The machine was busy, "
            "or the methods waited for something. Their times, and their results under a time limit, look "
            "worse than they are."
        )
    for column, what in (("time_limit", "time limits"), (columns.EVALUATION_LIMIT, "budgets of evaluations")):
        if column in runs and (runs.groupby("instance")[column].nunique() > 1).any():
            notes.append(f"The methods had different {what} on the same instances.")
    if evaluation.metric.name in RAW_TIMES and columns.WIDE_KIND not in runs:
        notes.append(
            f"The {evaluation.metric.title} says when a method stopped, not that it solved anything: "
            "a heuristic that gives up early does well on it."
        )
    return notes
