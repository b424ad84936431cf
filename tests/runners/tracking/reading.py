"""What MLflow holds, as its own client tells it."""

import json
from pathlib import Path

import pandas as pd
import pytest


def runs_in(uri, name="study"):
    """The parents and the children of an experiment."""
    from mlflow import MlflowClient

    client = MlflowClient(uri)
    experiment = client.get_experiment_by_name(name)
    runs = client.search_runs([experiment.experiment_id], max_results=50_000) if experiment else []
    children = [run for run in runs if "mlflow.parentRunId" in run.data.tags]
    return [run for run in runs if "mlflow.parentRunId" not in run.data.tags], children


def assert_agrees(uri, lab, name="study"):
    """One parent, and under it one finished child for each row of results.csv, with that row's figures."""
    (parent,), children = runs_in(uri, name)
    rows = lab.table().set_index("key")
    assert sorted(child.data.tags["frpexp.key"] for child in children) == sorted(rows.index)
    assert (parent.info.status, parent.data.metrics["runs"]) == ("FINISHED", len(rows))
    for child in children:
        row, data = rows.loc[child.data.tags["frpexp.key"]], child.data
        assert (data.tags["mlflow.parentRunId"], data.tags["status"]) == (parent.info.run_id, row["status"])
        assert child.info.status == ("FAILED" if row["status"] in ("error", "invalid") else "FINISHED")
        assert [data.params[key] for key in ("instance", "method", "seed")] == [
            row["instance"],
            row["method"],
            str(row["seed"]),
        ]
        for key in ("objective", "gap", "gap_to_best", "runtime"):
            assert data.metrics.get(key) == (None if pd.isna(row[key]) else pytest.approx(row[key]))
    return parent


def assert_details_agree(uri, lab, name="study"):
    """Each child has a thinned copy of its trace, and its solution as a table; the parent has them all."""
    from mlflow import MlflowClient

    client, traces, points = MlflowClient(uri), lab.table("traces"), lab.points()

    def table(run, file):
        assert json.loads(run.data.tags["mlflow.loggedArtifacts"]) == [{"path": file, "type": "table"}]
        return pd.DataFrame(
            **json.loads(Path(client.download_artifacts(run.info.run_id, file, lab.folder)).read_text())
        )

    (parent,), children = runs_in(uri, name)
    for child in children:
        key = child.data.tags["frpexp.key"]
        curve = client.get_metric_history(child.info.run_id, "convergence/objective")
        trace = traces[traces["key"] == key]
        assert 0 < len(curve) == len({point.step for point in curve}) <= 50
        for point in curve:
            assert point.value == trace[(1000 * trace["time"]).round() <= point.step]["objective"].iloc[-1]
        assert max(point.value for point in curve) == child.data.metrics["objective"]
        assert list(table(child, "solution.json")["value"]) == points[key]
    assert sorted(map(json.loads, table(parent, "solutions.json")["x"])) == sorted(points.values())
