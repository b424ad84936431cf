"""The runs of a tuning's search. They are in the journal, but not in the folder's grid or its tables."""

import csv
from typing import Any

from frpexp.core.errors import located
from frpexp.runners.config.experiment import Experiment
from frpexp.runners.plan.grid import Grid, Instance, Method, MethodLimits
from frpexp.runners.plan.recipes import Call
from frpexp.runners.store.folder import Folder
from frpexp.runners.store.search import RUNS, stored_search


def training_instances(folder: Folder) -> list[Instance]:
    """The instances that were tuned on; none unless the folder is a tuning's."""
    search = stored_search(folder)
    return [Instance(*fields) for fields in search["instances"]] if search else []


def training_grid(folder: Folder, start: str) -> Grid | None:
    """A grid of just the run of the search whose key starts with `start`, if there is exactly one such run.

    Its method's `axes` are the candidate's setting.
    """
    if not (search := stored_search(folder)):
        return None
    with (folder.path / RUNS).open(encoding="utf-8", newline="") as file:
        found = {row["key"]: row for row in csv.DictReader(file) if row["key"].startswith(start)}
    if len(found) != 1:
        return None
    (row,) = found.values()
    instance = next(each for each in training_instances(folder) if each.label == row["instance"])
    candidate = next(each for each in search["candidates"] if str(each["number"]) == row["candidate"])
    defaults = Method(*search["template"])
    limits = MethodLimits(*search["template"][-1])
    own: dict[str, Any] = limits.own | ({"time_limit": float(row["cap"])} if row["cap"] else {})
    if row["reference"]:
        own["stop_at"], instance = search["target"], instance._replace(published=float(row["reference"]))
    limits = limits._replace(fixed=(candidate["call"], *limits.fixed[1:]), own=own)
    method = defaults._replace(
        key=limits.key(None),
        label=f"{defaults.label} candidate {row['candidate']}",
        axes=candidate["setting"],
        parameters=defaults.parameters | candidate["setting"],
        seeds=[int(row["seed"]) if row["seed"] else None],
        limits=limits,
    )
    return Grid([instance], [method])


def candidate_now(experiment: Experiment, stored: Method) -> tuple[Method, Call]:
    """The method of `training_grid` as its entry gives it now. Its key shows whether it has been edited."""
    from frpexp.runners.tuning.settings import read_tuning
    from frpexp.runners.tuning.tuned_method import TunedMethod

    with located(experiment.source):
        settings = read_tuning(experiment.config)
        method, call = TunedMethod(experiment, settings.method, settings.space).in_race(stored.axes)
    is_same = stored.limits is not None and stored.limits.fixed[0] == call.key
    return stored if is_same else method, call
