"""The hybrid of Hasuike et al. against bisection, a proof and the genetic algorithm."""

import pandas as pd

from frpexp.analysis.reading.results import Results
from frpexp.analysis.rendering.elements import Figure, Section, Table
from frpexp.analysis.studies.outcomes import (
    BY_SIZE,
    geometric_mean,
    outcome_table,
    outcomes,
    reference_note,
    time_figure,
    verdict,
)
from frpexp.analysis.wording import counted, number, percent

_TITLE = "The hybrid of Hasuike et al."
_CLAIM = (
    "Hasuike et al. replace bisection, with its integer program at every step, by one relaxation and one "
    "linear integer program. They call this hybrid strict, and more efficient."
)
_RIVALS = ("bisection", "exact")


def section(results: Results) -> Section:
    runs = outcomes(results)
    if runs.empty:
        return Section(_TITLE, ["No run has a point."])
    hybrid = _beside_rivals(runs)
    own: list[str | Table] = (
        [] if hybrid.empty else [_misses(hybrid) + _savings(hybrid), _hybrid_table(hybrid)]
    )
    elements: list[str | Figure | Table] = [
        "".join(verdict(runs, entry) for entry in runs["method_entry"].unique()) + reference_note(runs),
        time_figure(results, runs, "necessity_time"),
        outcome_table(runs, "necessity_methods", BY_SIZE | {"method": "Method"}, folded=not hybrid.empty),
    ]
    return Section(_TITLE, [_CLAIM, *own, *elements])


def _beside_rivals(runs: pd.DataFrame) -> pd.DataFrame:
    """The hybrid's runs, with each rival's time on the same instance as a multiple of the hybrid's."""
    hybrid = runs[runs["method_entry"] == "hybrid"]
    for rival in _RIVALS:
        theirs = runs[runs["method_entry"] == rival].groupby("instance")
        hybrid = hybrid.assign(
            **{
                rival: hybrid["instance"].map(theirs["seconds"].mean()).astype(float) / hybrid["seconds"],
                f"{rival}_stopped": hybrid["instance"].map(theirs["stopped"].any()).eq(True),
            }
        )
    return hybrid


def _misses(hybrid: pd.DataFrame) -> str:
    missed = hybrid["shortfall"][~hybrid["hit"]]
    text = f"Here it misses the best value in {len(missed):,} of {counted(len(hybrid), 'run')}"
    if missed.empty:
        return f"{text}. "
    return f"{text}, by {percent(missed.mean())} on average and by {percent(missed.max())} at worst. "


def _savings(hybrid: pd.DataFrame) -> str:
    sentences = []
    for rival in _RIVALS:
        if hybrid[rival].notna().any():
            least = "at least " if hybrid[f"{rival}_stopped"].any() else ""
            ratio = number(geometric_mean(hybrid[rival]))
            sentences.append(f"On the same instances, {rival} takes {least}{ratio} times the hybrid's time.")
    return " ".join(sentences)


def _hybrid_table(hybrid: pd.DataFrame) -> Table:
    groups = hybrid.assign(miss=100 * hybrid["shortfall"].mask(hybrid["hit"])).groupby(
        list(BY_SIZE), sort=False
    )
    frame = pd.DataFrame(
        {
            "Runs": groups.size(),
            "Misses": groups["miss"].count(),
            "Mean miss (%)": groups["miss"].mean(),
            "Worst miss (%)": groups["miss"].max(),
            "Time (s)": groups["seconds"].agg(geometric_mean),
            **{f"{rival} / hybrid": groups[rival].agg(geometric_mean) for rival in _RIVALS},
        }
    )
    caption = (
        "The hybrid by size: how often it misses the best value, its gap when it does, its time, and the "
        "time of the others as a multiple of its own. Times and their ratios are geometric means."
    )
    formats = dict.fromkeys(frame.columns[2:5], ".3f") | dict.fromkeys(frame.columns[5:], ".2f")
    return Table("necessity_hybrid", caption, frame.reset_index().rename(columns=BY_SIZE), formats)
