"""The sections of the report on a tuning: what was chosen, how the search went, and what mattered."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from frpexp.analysis.reading.naming import value_label
from frpexp.analysis.rendering.cells import MISSING
from frpexp.analysis.rendering.elements import Figure, Section, Table
from frpexp.analysis.statistics.evaluation import Evaluation
from frpexp.analysis.tuning import plots
from frpexp.analysis.tuning.verdict import search_of
from frpexp.analysis.wording import counted, listed, number, percent

_LISTED = 20
_MATTERS = 0.1
"""A parameter is named as mattering from this share of the variation."""
_LABELS = {
    "deviation": "Deviation above the chosen (points)",
    "primal_integral": "Mean gap above the chosen (points)",
}
_TIME_LABEL = "Time, as a multiple of the chosen's"


def tuning_sections(evaluation: Evaluation) -> list[Section]:
    """None unless the runs are those of a tuning."""
    if (search := search_of(evaluation)) is None:
        return []
    candidates = pd.DataFrame(search["candidates"]).set_index("number", drop=False)
    candidates["shown"] = _shown(search, candidates["estimate"])
    estimated = candidates.dropna(subset="shown")
    label = _LABELS.get(search["metric"], _TIME_LABEL)
    opening: list[str | Figure | Table] = [_account(search), space_table(search)]
    if len(estimated) < 2 or search["failures"] == search["runs"]:
        return [Section(f"Tuning of {search['method']}", opening)]
    leaders = pd.DataFrame(search["leaders"], columns=["run", "number"])
    leaders["shown"] = candidates["shown"][leaders["number"]].to_numpy()
    caption = (
        "The progress of the search, on the training instances. Each candidate stands at its first run, "
        "and is larger for more runs; triangles lie beyond the axis. Lower is better. These results chose "
        "the setting, so they flatter it: only the test instances show its worth."
    )
    progress = Figure("tuning_progress", caption, plots.progress(estimated, leaders, search["runs"], label))
    return [
        Section(
            f"Tuning of {search['method']}", [*opening, progress, _best_candidates(search, estimated, label)]
        ),
        Section("Which parameters mattered", _effects(search, estimated, label)),
    ]


def space_table(search: Mapping[str, Any]) -> Table:
    """The ranges, the defaults and the chosen values, as a paper lists them."""
    rows = [
        {
            "Parameter": name,
            "Type": domain["kind"] + ", log scale" * domain["log"],
            "Range": domain["range"],
            "Only if": "; ".join(
                f"{parent} {'in' if ',' in values else 'is'} {values}"
                for parent, values in domain["when"].items()
            ),
            "Default": _value(search["defaults"], name),
            "Chosen": _value(search["best"], name),
        }
        for name, domain in search["space"].items()
    ]
    frame = pd.DataFrame(rows)
    caption = (
        f"The parameters of {search['method']} that were tuned, with their ranges and the chosen values."
    )
    if search["invented"]:
        caption += f" The middle of the range stands in as the default of {listed(search['invented'])}."
    return Table(
        "tuning_parameters", caption, frame if frame["Only if"].any() else frame.drop(columns="Only if")
    )


def tuning_sentence(evaluation: Evaluation) -> str:
    """What the paragraph on the set-up says of the tuning; empty if there was none."""
    if (search := search_of(evaluation)) is None:
        return ""
    return (
        f"The parameters of {search['tuned']} were chosen by racing "
        f"{counted(len(search['candidates']), 'setting')} in {counted(search['runs'], 'run')} on "
        f"{counted(len(search['train']), 'other instance')}."
    )


def _account(search: Mapping[str, Any]) -> str:
    text = (
        f"The search tried {counted(len(search['candidates']), 'setting')}, the defaults among them, in "
        f"{counted(search['runs'], 'run')} that took {number(search['seconds'])} s, on "
        f"{counted(len(search['train']), 'training instance')}. Its measure was the "
        f"{search['metric'].replace('_', ' ')}. The chosen setting met {counted(search['blocks'], 'block')} "
        "(an instance with a seed)."
    )
    if search["failures"]:
        text += f" {counted(search['failures'], 'run')} had no result, and counted as the worst."
    return (
        f"{text} The sections after the next are about the {counted(len(search['test']), 'test instance')}."
    )


def _best_candidates(search: Mapping[str, Any], candidates: pd.DataFrame, label: str) -> Table:
    best = candidates.sort_values(["elite", "runs", "shown"], ascending=[False, False, True]).head(_LISTED)
    best = best.sort_values(["elite", "shown"], ascending=[False, True], kind="stable")
    own = {
        "Candidate": [f"{number} (defaults)" if number == 0 else str(number) for number in best["number"]],
        "Runs": best["runs"].tolist(),
        "Failures": best["failures"].tolist(),
        label: best["shown"].tolist(),
    }
    values = {
        f"{name} (parameter)" if name in own else name: [_value(setting, name) for setting in best["setting"]]
        for name in search["space"]
    }
    caption = "The candidates that lasted longest in the race, the elites first."
    return Table("tuning_candidates", caption, pd.DataFrame(own | values), folded=True)


def _effects(search: Mapping[str, Any], candidates: pd.DataFrame, label: str) -> list[str | Figure | Table]:
    effects = search.get("effects")
    caption = "How the result on the training instances varies with each parameter. Lower is better."
    if not effects:
        text = (
            "No parameter shows an effect: the candidates are too few, or their results differ no more with "
            "their settings than by chance."
        )
        return [text, Figure("tuning_responses", caption, plots.responses(search, candidates, {}, label))]
    shares = dict(sorted(effects["importance"].items(), key=lambda item: -item[1]))
    strong = [f"{name} ({percent(round(share, 2))})" for name, share in shares.items() if share >= _MATTERS]
    weak = [name for name, share in shares.items() if share < _MATTERS]
    text = (
        f"Over the whole space, the result depends most on {listed(strong)}"
        if strong
        else "No parameter stands out"
    )
    text += f", and little on {listed(weak)}." if strong and weak else "."
    text += (
        " This is from a Gaussian-process model of the candidates' results, which predicts "
        f"{percent(round(effects['explained'], 2))} of the variation of results that it was not given."
    )
    curves = {name: pd.DataFrame(curve) for name, curve in effects["curves"].items()}
    curves = {name: curve.assign(shown=_shown(search, curve["estimate"])) for name, curve in curves.items()}
    importance = (
        "The importance of each parameter: the share of the model's variation over the space that it causes, "
        "alone or with others (Sobol's total index). Shares can add up to more than 100%."
    )
    caption += " Candidates differ in the other parameters too, which the model holds at their chosen values."
    return [
        text,
        Figure("tuning_importance", importance, plots.importance(shares)),
        Figure("tuning_responses", caption, plots.responses(search, candidates, curves, label)),
    ]


def _shown(search: Mapping[str, Any], estimates: pd.Series) -> pd.Series:
    """Differences of costs as readers want them. The cost of a time is its logarithm."""
    values = estimates.astype(float)
    return 100 * values if search["metric"] in _LABELS else np.exp(values)


def _value(setting: Mapping[str, Any], name: str) -> str:
    return value_label(setting[name]) if name in setting else MISSING
