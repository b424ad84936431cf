"""A result folder that version 0.1 wrote must open, resume and report in every later version."""

import shutil
from pathlib import Path

import pandas as pd
import pytest

import frpexp
from frpexp.runners.store import rows


def test_a_folder_of_version_0_1_opens_resumes_and_reports(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(Path(__file__).with_name("version-0.1"), tmp_path / "copy"))
    old = frpexp.load("output")
    assert (len(old.results), len(old.solutions), frpexp.status("output").done) == (12, 12, 12)
    assert frpexp.preview("study.yaml").missing == 0

    status = frpexp.run("study.yaml", ["seeds=3"])
    kept = status.runs.set_index("key").loc[old.results["key"]]
    for column in ("instance", "method", "seed", "status", "objective", "runtime", "finished", "tries"):
        assert kept[column].tolist() == old.results[column].tolist()
    assert status.done == 18
    assert "sample[tries=20]" in status.report.read_text()
    # The same keys must still mean the same instances and the same random streams.
    again = frpexp.run("study.yaml", ["output=again"], shard="0/1").runs
    assert again["objective"].tolist() == old.results["objective"].tolist()


@pytest.mark.parametrize(("in_grid", "best"), [([0, 1], 101), ([1], 100)])
def test_a_point_of_version_0_1_refutes_no_newer_proof(in_grid, best):
    """It passed a looser recheck. Once it has left the grid, it is no best known value either."""
    older = {"status": "feasible", "objective": 101.0}
    newer = {"status": "optimal", "objective": 100.0, "bound": 100.0, "time_to_best": 0.1}
    records = pd.DataFrame([older, newer], columns=rows._JOURNALLED).assign(instance_key="i", sense="max")
    proof = rows._with_best_known(records, in_grid, []).iloc[-1]
    assert (proof["status"], proof["best_known"]) == ("optimal", best)
    records.loc[0, "time_to_best"] = 0.1
    assert rows._with_best_known(records, in_grid, []).iloc[-1]["status"] == "invalid"
