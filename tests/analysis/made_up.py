"""Result folders with made-up runs, in the format that the runner writes."""

import json
from itertools import product

import numpy as np
import pandas as pd

AWKWARD = ("<script>alert(1)</script>", "a_b & 50%", "=1+1", "_$\\frac{x$ é λ≤", "[*] | ~^#{")


def grid(entry, **axes):
    """The methods of a grid: label to (entry, parameters)."""
    settings = [dict(zip(axes, values, strict=True)) for values in product(*axes.values())]
    return {f"{entry}[{','.join(f'{k}={v}' for k, v in each.items())}]": (entry, each) for each in settings}


def plain(*names):
    return {name: (name, {}) for name in names}


def runs_of(methods, instances=12, seeds=3, failures=0.0, sizes=(50, 100, 200), seed=0):
    """The first method is exact and runs once; the others are heuristics of varying quality."""
    rng = np.random.default_rng(seed)
    labels = list(methods)
    instance, method, run = np.indices((instances, len(labels), seeds)).reshape(3, -1)
    instance, method, run = (column[(method > 0) | (run == 0)] for column in (instance, method, run))
    count, size = len(run), np.array(sizes)[instance % len(sizes)]
    optimum = rng.integers(5_000, 50_000, instances)[instance].astype(float)
    weakness = np.r_[0, 0.0004 * rng.lognormal(1, 1, len(labels) - 1)][method]
    objective = np.round(optimum * (1 - weakness * np.maximum(rng.normal(1, 0.8, count), 0) * size / 100))
    speed = np.r_[3, rng.lognormal(-1, 0.7, len(labels) - 1)][method]
    runtime = np.minimum(speed * (size / 150) ** np.where(method, 1, 2.5) * rng.lognormal(0, 0.4, count), 10)
    status = np.where((method == 0) & (runtime < 10), "optimal", "feasible").astype(object)
    failed = (rng.random(count) < failures) & (method % 3 == 2)
    status[failed], objective[failed] = rng.choice(["error", "timeout"], failed.sum()), np.nan
    names = [
        f"knapsack[n={sizes[number % len(sizes)]}]#{number // len(sizes)}" for number in range(instances)
    ]
    runs = pd.DataFrame(
        {
            "instance": np.array(names)[instance],
            "method": np.array(labels)[method],
            "seed": run,
            "status": status,
            "objective": objective,
            "bound": np.where(status == "optimal", objective, np.nan),
            "best_known": optimum,
            "gap_to_best": 1 - objective / optimum,
            "runtime": runtime,
            "message": np.where(
                status == "error", "Traceback:\n  File mine.py\nZeroDivisionError: by zero", ""
            ),
            "key": [f"{number:032x}" for number in range(seed << 64, (seed << 64) + count)],
            "method_entry": np.array([entry for entry, _ in methods.values()])[method],
            "sense": "max",
            "variables": size,
            "n": size,
            "time_limit": 10.0,
            "cpu_model": "Example CPU",
        }
    )
    parameters = pd.DataFrame([each for _, each in methods.values()], range(len(labels)))
    return runs.assign(
        base_instance=runs["instance"], **{a: parameters[a].to_numpy()[method] for a in parameters}
    )


def traces_of(runs, steps=6):
    """Each run's objective rises to its last value at a random moment."""
    rng = np.random.default_rng(0)
    found = runs[runs["objective"].notna()]
    traces = found.loc[found.index.repeat(steps), ["key", "instance", "method", "seed", "objective", "bound"]]
    left = np.tile(np.arange(steps)[::-1], len(found))
    last = np.repeat(found["runtime"].to_numpy() * rng.uniform(0.2, 0.9, len(found)), steps)
    shortfall = (3.0**left - 1) / 3.0**steps * 0.3
    return traces.assign(time=last / 2.5**left, objective=np.round(traces["objective"] * (1 - shortfall)))


def write_folder(folder, runs, traces=None, study=None):
    folder.mkdir(parents=True, exist_ok=True)
    axes = list(runs.columns[runs.columns.get_loc("base_instance") + 1 :])
    about = {"format": 1, "name": folder.name, "axes": {"method": axes, "instance": ["n"]}, "study": study}
    (folder / "folder.json").write_text(json.dumps(about))
    hardware = {
        "host": "node1",
        "cpu_model": "Example CPU",
        "cores": 2,
        "memory_gb": 8.0,
        "platform": "Linux",
    }
    (folder / "environment.json").write_text(
        json.dumps({"versions": {"numpy": "2.0"}, "hardware": [hardware]})
    )
    runs.to_parquet(folder / "results.parquet")
    runs.to_csv(folder / "results.csv", index=False)
    (traces_of(runs) if traces is None else traces).to_parquet(folder / "traces.parquet")
    found = runs.loc[runs["objective"].notna(), ["key", "instance", "method", "seed"]]
    points = np.random.default_rng(0).integers(0, 2, (len(found), 100)).astype(float)
    found.assign(x=list(points), criteria=None, memberships=None).to_parquet(folder / "solutions.parquet")
    return folder
