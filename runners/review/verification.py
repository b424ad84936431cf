"""Checking a result folder: each stored solution against its instance, and the tables against the journal."""

import csv
import json
import math
import warnings
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from frpexp.core import statuses
from frpexp.core.errors import Infeasible, InputError, InputWarning, users_traceback
from frpexp.core.instance_checker import same_objective
from frpexp.core.run import checker_of
from frpexp.core.solutions import restore
from frpexp.runners.plan.grid import Instance
from frpexp.runners.review.reopening import ReopenedStudy, reopened
from frpexp.runners.store.folder import Folder
from frpexp.runners.store.journal import bodies
from frpexp.runners.store.rows import Rows, read_rows
from frpexp.text.cells import protect


@dataclass
class Verification:
    """`checked` counts the solutions. A failure makes the study fail, and a remark does not."""

    runs: int = 0
    checked: int = 0
    failures: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)


def verify_folder(path: Path, *, sample: bool = False) -> Verification:
    """Check a result folder, and change nothing in it. A `sample` is one instance of each entry."""
    found = Verification()
    with reopened(path) as study:
        grid = study.folder.grid()
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", InputWarning)
            rows = read_rows(study.folder, grid)
        # The journal warns of a line whose checksum is wrong, which is how an edited solution shows first.
        found.failures += [
            str(each.message).replace(f"{study.folder.path}/", "")
            for each in caught
            if each.category is InputWarning
        ]
        found.runs = len(rows.frame)
        if found.runs < grid.size:
            found.remarks.append(
                f"{grid.size - found.runs:,} of the {grid.size:,} planned runs have no result"
            )
        with_point = defaultdict(list)
        for at, (label, objective) in enumerate(
            zip(rows.frame["instance"], rows.frame["objective"], strict=True)
        ):
            if not math.isnan(objective):
                with_point[label].append(at)
        instances = [instance for instance in grid.instances if instance.label in with_point]
        for instance in {each.family: each for each in instances}.values() if sample else instances:
            _check_instance(study, instance, rows, with_point[instance.label], found)
    if study.folder.is_stale("tables"):
        found.remarks.append("the tables are older than the journal, and were not compared with it")
    elif not sample:
        found.failures += _table_faults(study.folder, rows)
    return found


def _check_instance(
    study: ReopenedStudy, instance: Instance, rows: Rows, positions: list[int], found: Verification
) -> None:
    try:
        now, recipe = study.instance_now(instance)
        prepared = study.prepare(instance)
    except (Exception, SystemExit) as error:
        reason = str(error) if isinstance(error, InputError) else users_traceback(error)
        found.failures.append(f"{instance.label}: the instance cannot be built: {reason}")
        return
    remark = f"the code or the files of instances.{instance.family} differ from those that its runs had"
    if now.key != instance.key and remark not in found.remarks:
        found.remarks.append(remark)
    for at in positions:
        row, (body,) = rows.frame.iloc[at], bodies([rows.lines[at]])
        found.checked += 1
        # A new checker for each, so that no solution is judged by an instance that another has changed.
        checker = checker_of(prepared.instance, partial(study.build, recipe))
        try:
            solution = restore(body.get("x"), body.get("x_form"))
            objective = checker.objective_of(checker.score(solution))
        except Infeasible as reason:
            fault = f"the solution is not valid: {reason}"
        except Exception as error:
            fault = f"checking the solution failed:\n{users_traceback(error)}"
        else:
            if checker.reproduces(solution, objective, row["objective"]):
                continue
            fault = (
                f"the solution has the objective {objective!r}, not the stored {float(row['objective'])!r}"
            )
        found.failures.append(
            f"{row['key']} ({row['method']} on {row['instance']}, seed {row['seed']}): {fault}"
        )


def _table_faults(folder: Folder, rows: Rows) -> Iterator[str]:
    """Where the tables, which are what people read, say something else than the journal."""
    frame = rows.frame
    points = {key: bodies([line])[0].get("x") for key, line in zip(frame["key"], rows.lines, strict=True)}
    columns = ("instance", "method", "seed", "objective")
    results = dict(zip(frame["key"], frame[list(columns)].itertuples(index=False, name=None), strict=True))
    expected: dict[str, tuple[tuple[str, ...], dict[str, tuple[Any, ...]]]] = {
        "results": (columns, results),
        "solutions": (("x",), {key: (x,) for key, x in points.items() if x is not None}),
    }
    claims = {
        key for key, status in zip(frame["key"], frame["status"], strict=True) if status == statuses.OPTIMAL
    }
    for name, (wanted, truth) in expected.items():
        for file in (folder.path / f"{name}.{kind}" for kind in ("csv", "parquet")):
            if not file.is_file():
                continue
            try:
                table = _read_table(file)
                for record in table:
                    key = record["key"]
                    if key not in truth:
                        yield f"{file.name}: the run {key} is not in the journal"
                        continue
                    wrong = [
                        column
                        for column, value in zip(wanted, truth[key], strict=True)
                        if not _agrees(record[column], value)
                    ]
                    wrong += ["status"] * (record.get("status") == statuses.OPTIMAL and key not in claims)
                    if wrong:
                        yield f"{file.name}: the run {key} differs from the journal in {', '.join(wrong)}"
                if missing := truth.keys() - {record["key"] for record in table}:
                    yield f"{file.name}: it lacks {len(missing):,} runs, such as {min(missing)}"
            except (OSError, ValueError, KeyError, csv.Error) as error:
                yield f"{file.name} cannot be read: {error!r}"


def _read_table(file: Path) -> list[dict[str, Any]]:
    if file.suffix == ".parquet":
        return list(pd.read_parquet(file).to_dict("records"))
    return list(pd.read_csv(file, dtype=str, keep_default_na=False, encoding="utf-8-sig").to_dict("records"))


def _agrees(cell: Any, value: Any) -> bool:
    """Whether a table's cell holds a value of the journal. CSV has it as text, and a solution as JSON."""
    cell = cell.tolist() if hasattr(cell, "tolist") else cell
    if isinstance(value, float) and math.isnan(value):
        return cell in ("", None) or (isinstance(cell, float) and math.isnan(cell))
    if cell == value or (isinstance(value, str) and cell == protect(value)):
        return True
    try:
        parsed = json.loads(cell) if isinstance(cell, str) else cell
    except ValueError:
        return False
    if isinstance(value, float) and isinstance(parsed, int | float):
        return same_objective(parsed, value)
    return bool(parsed == value or json.dumps(parsed) == json.dumps(value))
