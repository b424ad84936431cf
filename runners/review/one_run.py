"""One run of a result folder: all that is stored of it, and the same run again."""

from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from frpexp.core.columns import EVALUATIONS_COUNTED
from frpexp.core.errors import InputError, shown
from frpexp.core.output import copied_output
from frpexp.core.redaction import without_secrets
from frpexp.core.threads import allow_threads
from frpexp.runners.plan.grid import Instance, Method
from frpexp.runners.review.reopening import reopened
from frpexp.runners.review.training_runs import candidate_now, training_grid
from frpexp.runners.store.folder import Folder
from frpexp.runners.store.journal import bodies, decode, trace_of
from frpexp.runners.store.rows import read_rows
from frpexp.runners.work.executor import TaskExecutor
from frpexp.runners.work.tasks import Task

_RESULT = ("status", "objective", "bound", "gap", "runtime", "cpu_time", "message")
_LISTED = 5


class StoredRun(NamedTuple):
    """A run of the folder's grid. `document` is what `frpexp show --json` prints."""

    instance: Instance
    method: Method
    seed: int | None
    document: dict[str, Any]
    is_training: bool = False


def find_run(path: Path, start: str) -> StoredRun:
    """The finished run whose key starts with `start`. Raises InputError unless there is just one."""
    folder = Folder.open(path)
    start = start.strip().lower()
    of_search = training_grid(folder, start) if start else None
    grid = folder.grid()
    if of_search and not any(key.startswith(start) for key, *_ in grid.runs()):
        grid = of_search
    rows = read_rows(folder, grid)
    keys = rows.frame["key"].tolist()
    # Entries that differ in their labels alone share a run, whose key is numbered from the second row.
    found = [at for at, key in enumerate(keys) if key.startswith(start) and ("-" in key) == ("-" in start)]
    if not found or not start:
        raise InputError(f"{path}: no run has a key that starts with {shown(start)}; see results.csv")
    if len(found) > 1:
        listed = ", ".join(keys[at] for at in found[:_LISTED]) + (", …" if len(found) > _LISTED else "")
        raise InputError(f"{path}: the keys of {len(found):,} runs start with {shown(start)}: {listed}")
    (at,) = found
    row = {name: _plain(value) for name, value in rows.frame.iloc[at].items()}
    instance, method = (
        next(each for each in grid.instances if each.label == row["instance"]),
        rows.methods[at],
    )
    settings = {
        "parameters": method.parameters,
        "axes": instance.axes,
        "limits": {
            key: value for key, value in method.limits_on(instance)._asdict().items() if value is not None
        },
    }
    notes = {name: row[name] for name in rows.notes if row[name] is not None}
    document = row | settings | _details(bodies([rows.lines[at]])[0], notes)
    return StoredRun(
        instance,
        method,
        None if method.seeds[0] is None else row["seed"],
        without_secrets(document),
        grid is of_search,
    )


def rerun(path: Path, stored: StoredRun, *, reraise: bool = False) -> dict[str, Any]:
    """Do a run again in this process, with the code as it is now, and write nothing.

    Returns its document, with the stored result under `stored`. `edited` lists what has changed since.
    """
    with reopened(path) as study:
        instance, recipe = study.instance_now(stored.instance)
        method, call = (
            candidate_now(study.experiment, stored.method)
            if stored.is_training
            else study.method_now(stored.method)
        )
        study.stage(recipe, call)
        # The stored key of the instance seeds the stream, so adding a breakpoint does not change the run.
        key, limits = stored.instance.key, stored.method.limits_on(stored.instance)
        task = Task(
            stored.document["key"],
            key,
            recipe,
            call,
            stored.seed,
            limits,
            goals=study.folder.goals(key),
            published=stored.instance.published,
        )
        executor = TaskExecutor(study.assets, in_place=True, reraise=reraise)
        with copied_output() as output, allow_threads(task.threads):
            outcome = executor.execute(task, output=output.text)
    if outcome.kind != "finished":
        raise InputError(
            f"{path}: the payoff table of {instance.label} was not solved, so it has no run to repeat"
        )
    header, body = decode(outcome.value)
    identity = {
        name: stored.document[name]
        for name in ("key", "instance", "method", "seed", "parameters", "axes", "limits")
    }
    edits = {"instance": instance.key != key, "method": method.key != stored.method.key}
    return without_secrets(
        identity
        | {name: header.get(name) for name in (*_RESULT, EVALUATIONS_COUNTED)}
        | _details(body, header.get("notes", {}))
        | {"stored": {name: stored.document[name] for name in ("status", "objective", "x")}}
        | {"edited": [name for name, is_edited in edits.items() if is_edited]}
    )


def _details(body: dict[str, Any], notes: dict[str, Any]) -> dict[str, Any]:
    texts = body.get("texts", {})
    return {
        **{name: body.get(name) for name in ("x", "criteria", "memberships")},
        "trace": [
            dict(zip(("time", "objective", "bound", "evaluations"), point, strict=True))
            for point in trace_of(body)
        ],
        # The method `command` keeps its program's output as a note.
        "notes": notes | {name: text for name, text in texts.items() if name != "output"},
        "output": body.get("output", "") + texts.get("output", ""),
    }


def _plain(value: Any) -> Any:
    return None if pd.isna(value) or value == "" else value.item() if hasattr(value, "item") else value
