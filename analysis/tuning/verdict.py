"""Whether tuning brought anything: the tuned setting against the defaults, on the test instances alone.

The tuner never saw these instances, and this one comparison is fixed before any run. So its p needs no
correction, neither for the many settings that were tried nor for the other pairs of the report.
"""

from dataclasses import dataclass
from typing import Any, Literal

from frpexp.analysis.reading.results import setup_of
from frpexp.analysis.statistics.evaluation import Evaluation
from frpexp.analysis.statistics.inference import Floats, sign_p, sign_test, signed_rank
from frpexp.analysis.wording import counted, p_value

Outcome = Literal["gain", "loss", "none", "defaults"]
"""`none` is no significant difference, and `defaults` means that the tuner kept them."""


@dataclass(frozen=True)
class Verdict:
    """The test of the tuned setting against the defaults, with the instances that it wins, ties and loses."""

    outcome: Outcome
    p: float
    wins: int
    ties: int
    losses: int


def verdict_of(leads: Floats, alpha: float, by_sign: bool = False) -> Verdict:
    """The verdict from the tuned setting's lead on each instance, by Wilcoxon's test or the sign test."""
    test = (sign_test if by_sign else signed_rank)(leads)
    outcome: Outcome = "none" if test.p > alpha else "gain" if test.effect > 0 else "loss"
    return Verdict(outcome, test.p, int((leads > 0).sum()), int((leads == 0).sum()), int((leads < 0).sum()))


def search_of(evaluation: Evaluation) -> dict[str, Any] | None:
    """The finished search behind the runs, with its two methods under the names that the report prints."""
    search = setup_of(evaluation.results).search
    if not (search and search["finished"]):
        return None
    return {**search, **{key: evaluation.labels.get(search[key], search[key]) for key in ("method", "tuned")}}


def tuning_verdict(evaluation: Evaluation) -> Verdict | None:
    """None unless the runs are a tuning's, and both settings have been run on some test instance."""
    search, scores = search_of(evaluation), evaluation.scores(evaluation.metric)
    if not (search and {search["method"], search["tuned"]} <= set(scores.methods) and len(scores.values)):
        return None
    if search["best_candidate"] == 0:
        return Verdict("defaults", 1.0, 0, len(scores.values), 0)
    leads = scores.advantage(scores.methods.index(search["tuned"]), scores.methods.index(search["method"]))
    return verdict_of(leads, evaluation.options.alpha, bool(evaluation.plain_instances(evaluation.metric)))


def tuning_finding(evaluation: Evaluation) -> str:
    """The verdict in a few sentences; empty if there is none."""
    search, verdict = search_of(evaluation), tuning_verdict(evaluation)
    if search is None or verdict is None:
        return ""
    tuned, method, count = search["tuned"], search["method"], verdict.wins + verdict.ties + verdict.losses
    if search["failures"] == search["runs"]:
        return f"Tuning brought nothing: each of its {counted(search['runs'], 'run')} of {method} failed."
    if verdict.outcome == "defaults":
        tried = counted(len(search["candidates"]) - 1, "other setting")
        return f"Tuning brought nothing: none of the {tried} beat the defaults of {method}. Keep them."
    where = f"on the {counted(count, 'test instance')}, which the tuner never saw,"
    opening = {
        "gain": f"Tuning helped: {where} {tuned} is significantly better than the defaults of {method}.",
        "loss": f"Tuning did harm: {where} {tuned} is significantly worse than the defaults of {method}.",
        "none": f"Tuning brought nothing that can be shown: {where} {tuned} does not differ significantly "
        f"from the defaults of {method}.",
    }[verdict.outcome]
    record = f"It wins on {verdict.wins:,}, ties on {verdict.ties:,} and loses on {verdict.losses:,}"
    sentences = [opening, f"{record} ({p_value(verdict.p)})."]
    scores, metric = evaluation.measured, evaluation.metric
    if len(scores.values):
        after, before = (
            metric.shown(scores.values[:, scores.methods.index(m)].mean()) for m in (tuned, method)
        )
        sentences.append(f"Its mean {metric.title} is {after}, against {before}.")
    if sign_p(count, 0) > evaluation.options.alpha:
        sentences.append("No test could confirm a gain on so few instances.")
    elif verdict.outcome != "gain":
        sentences.append("Keep the defaults.")
    return " ".join(sentences)
