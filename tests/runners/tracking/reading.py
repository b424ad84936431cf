"""What MLflow holds, as its own client tells it."""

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


def assert_agrees(uri, lab):
    """One parent, and under it one finished child for each row of results.csv, with that row's figures."""
    (parent,), children = runs_in(uri)
    rows = lab.table().set_index("key")
    assert sorted(child.data.tags["frpexp.key"] for child in children) == sorted(rows.index)
    assert (parent.info.status, parent.data.metrics["runs"]) == ("FINISHED", len(rows))
    for child in children:
        row, data = rows.loc[child.data.tags["frpexp.key"]], child.data
        assert (data.tags["mlflow.parentRunId"], data.tags["status"]) == (parent.info.run_id, row["status"])
        assert child.info.status == ("FAILED" if row["status"] in ("error", "invalid") else "FINISHED")
        assert [data.params[name] for name in ("instance", "method", "seed")] == [
            row["instance"],
            row["method"],
            str(row["seed"]),
        ]
        for name in ("objective", "gap", "gap_to_best", "runtime"):
            assert data.metrics.get(name) == (None if pd.isna(row[name]) else pytest.approx(row[name]))
    return parent
