"""The files that a tuning adds to its result folder. The report and MLflow read tuning/search.json."""

import csv
import io
import json
from collections import Counter
from pathlib import Path
from typing import Any

import yaml

from frpexp.core import statuses
from frpexp.core.redaction import without_secrets
from frpexp.runners.plan.axes import value_text
from frpexp.runners.plan.space import Domain, Interval, Space
from frpexp.runners.store.folder import replacing
from frpexp.runners.store.search import BEST, RUNS, SEARCH, SUMMARY
from frpexp.runners.tuning.effects import effects_of
from frpexp.runners.tuning.settings import TuningSettings
from frpexp.runners.tuning.training import Training, TrainingRun
from frpexp.runners.tuning.tuned_method import TunedMethod

_IN_SUMMARY = ("method", "tuned", "metric", "best", "defaults", "runs", "seconds", "train", "test")


def search_document(settings: TuningSettings, method: TunedMethod, training: Training) -> dict[str, Any]:
    """The state of the search. A candidate's `estimate` is its mean cost less that of the best."""
    search, race = training.search, training.search.race
    runs = Counter(run.candidate for run in training.runs)
    failures = Counter(run.candidate for run in training.runs if run.failed)
    estimates = {each.number: race.estimate(each) for each in search.candidates}
    failed = [run for run in training.runs if run.status in statuses.FAULTY]
    document: dict[str, Any] = {
        "method": method.label,
        "metric": settings.metric,
        "budget": settings.budget._asdict(),
        "finished": training.is_over,
        "runs": len(training.runs),
        "seconds": round(training.seconds, 3),
        "failures": failures.total(),
        "errors": len(failed),
        "first_error": failed[0]._asdict() if failed else None,
        "target": training.scorer.target,
        "blocks": race.settled,
        "space": _described(method.space),
        "defaults": method.defaults,
        "invented": method.invented,
        "best": search.best.setting,
        "best_candidate": search.best.number,
        "leaders": [[told, each.number] for told, each in search.leaders],
        "candidates": [
            {
                "number": each.number,
                "setting": each.setting,
                "call": training.call_key(each),
                "runs": runs[each.number],
                "failures": failures[each.number],
                "estimate": estimates[each.number],
                "elite": each in race.elites,
            }
            for each in search.candidates
            if runs[each.number]
        ],
    }
    first_runs = {run.candidate: at for at, run in reversed(list(enumerate(training.runs, 1)))}
    for candidate in document["candidates"]:
        candidate["first_run"] = first_runs[candidate["number"]]
    if training.is_over:
        document["effects"] = effects_of(method.space, search.observations(), search.best.setting)
    return dict(without_secrets(document))


def write_outputs(
    folder: Path, document: dict[str, Any], runs: list[TrainingRun], entry: dict[str, Any]
) -> None:
    """Write the search as it stands. tuning.json and best.yaml exist only once it is over."""
    table = io.StringIO()
    csv.writer(table, lineterminator="\n").writerows([TrainingRun._fields[:-1], *(run[:-1] for run in runs)])
    texts = {RUNS: table.getvalue(), SEARCH: json.dumps(document)}
    if document["finished"]:
        texts[BEST] = yaml.safe_dump(
            {document["tuned"]: without_secrets(entry)}, sort_keys=False, allow_unicode=True
        )
        texts[BEST] = texts[BEST].replace("${", "\\${")
        summary = {key: document[key] for key in _IN_SUMMARY} | {"candidates": len(document["candidates"])}
        texts[SUMMARY] = json.dumps(summary, indent=2) + "\n"
    else:
        for name in (SUMMARY, BEST):
            (folder / name).unlink(missing_ok=True)
    (folder / SEARCH).parent.mkdir(exist_ok=True)
    for name, text in texts.items():
        with replacing(folder / name) as draft:
            draft.write_bytes(text.encode())


def _described(space: Space) -> dict[str, Any]:
    return {
        name: {
            "range": _range_text(domain),
            "kind": _kind(domain),
            "log": isinstance(domain, Interval) and domain.is_log,
            "values": list(space.categorical[name].values) if name in space.categorical else None,
            "when": {
                parent: _range_text(allowed) for parent, allowed in space.conditions.get(name, {}).items()
            },
        }
        for name, domain in space.domains.items()
    }


def _kind(domain: Domain) -> str:
    if isinstance(domain, Interval):
        return "integer" if domain.is_whole else "real"
    return "ordinal" if domain.is_ordered else "categorical"


def _range_text(domain: Domain) -> str:
    if isinstance(domain, Interval):
        return f"[{value_text(domain.low)}, {value_text(domain.high)}]"
    texts = [value_text(value) for value in domain.values]
    return ", ".join([*texts[:2], "…", texts[-1]] if domain.is_ordered and len(texts) > 4 else texts)
