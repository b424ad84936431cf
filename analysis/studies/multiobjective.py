"""The branch and bound of Sakawa et al. against a proof and the genetic algorithm."""

from frpexp.analysis.reading.results import Results
from frpexp.analysis.rendering.elements import Section
from frpexp.analysis.studies.outcomes import (
    BY_SIZE,
    outcome_table,
    outcomes,
    reference_note,
    time_figure,
    verdict,
)

_TITLE = "The branch and bound of Sakawa et al."
_CLAIM = (
    "Sakawa et al. solve each minimax problem by branch and bound, with bisection on linear programs at "
    "every node; here that is fractional. They show it on one problem of 10 variables, and give no times."
)


def section(results: Results) -> Section:
    runs = outcomes(results)
    if runs.empty:
        return Section(_TITLE, ["No run has a point."])
    findings = "".join(verdict(runs, entry) for entry in runs["method_entry"].unique()) + reference_note(runs)
    table = outcome_table(runs, "multiobjective_methods", BY_SIZE | {"method": "Method"})
    return Section(_TITLE, [_CLAIM, findings, time_figure(results, runs, "multiobjective_time"), table])
