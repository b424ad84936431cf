"""MLflow against a real server that is up, down or slow, and after a kill in the middle of logging."""

import shutil
import socket
import sqlite3
from contextlib import closing

import pytest

from frpexp import api
from frpexp.runners.tracking import tracker
from frpexp.runners.tracking.server import serving
from frpexp.runners.tracking.stores import Store
from tests.runners.lab import wait_for, zoo
from tests.runners.tracking.reading import assert_agrees, runs_in


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    database = tmp_path_factory.mktemp("server") / "mlflow.db"
    sqlite3.connect(database).close()
    with serving(Store.at(f"sqlite:///{database}"), 0) as (url, _):
        yield url


@pytest.fixture(autouse=True)
def no_report(monkeypatch):
    """Drawing it takes seconds, and other tests look at it."""
    monkeypatch.setattr("frpexp.analysis.report", lambda folder: (folder / "report.html").write_text("page"))


def run(lab, *overrides, **options):
    return api.run(lab.file, ["workers=0", *overrides], **options)


def test_a_server_that_is_down_costs_one_warning_and_sync_catches_up_after_a_kill(lab, server):
    from mlflow import MlflowClient

    methods = {"guess": zoo("guess", grid={"size": [1, 2]}), "raises": zoo("raises"), "liar": zoo("liar")}
    lab.write(methods=methods, seeds=8, tracking="auto")
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        down = f"http://me:secret@127.0.0.1:{closed.getsockname()[1]}"
        with pytest.warns(RuntimeWarning, match=r"MLflow at .* is behind") as caught:
            assert run(lab, f"tracking_uri={down}").done == 64
        assert len(caught) == 1
        with pytest.raises(api.Stopped, match=r"MLflow at .* failed"):
            api.sync(lab.output)
    assert not any(b"secret" in file.read_bytes() for file in lab.output.rglob("*") if file.is_file())

    syncing = lab.start("sync", str(lab.output), "--tracking-uri", server)
    wait_for(lambda: runs_in(server)[1], "the first child")
    syncing.kill()
    wait_for(lambda: not lab.processes(), "MLflow's writer to end")
    assert len(runs_in(server)[1]) < 64
    api.sync(lab.output, server)
    parent = assert_agrees(server, lab)
    uploaded = {file.path for file in MlflowClient(server).list_artifacts(parent.info.run_id)}
    assert {"config.yaml", "results.csv", "solutions.csv", "report.html"} <= uploaded
    assert parent.data.params["methods.guess.grid.size"] == "[1,2]"


def test_a_server_that_never_answers_does_not_hold_the_sweep(lab, monkeypatch):
    monkeypatch.setenv("MLFLOW_HTTP_REQUEST_TIMEOUT", "3000")
    monkeypatch.setattr(tracker, "_WINDOW", 1.0)
    with socket.create_server(("127.0.0.1", 0)) as silent, pytest.warns(RuntimeWarning, match="too slowly"):
        status = run(lab, "tracking=runs", f"tracking_uri=http://127.0.0.1:{silent.getsockname()[1]}")
    assert status.done == 2
    assert not lab.processes()


def test_the_default_store_follows_the_journal_as_it_changes(lab, monkeypatch, capsys, tmp_path):
    uri = f"sqlite:///{lab.folder}/results/mlflow.db"
    (lab.folder / "mine.py").write_text(
        "def flaky(program, run):\n    open('ready')\n    run.offer(program.lower)\n"
    )
    methods = {"liar": zoo("liar"), "flaky": {"_target_": "mine.flaky"}, "first": zoo("first")}
    lab.write(methods=methods | {"guess": zoo("guess", log="/dev/null")}, tracking="auto")
    run(lab)
    assert_agrees(uri, lab)
    kept = {child.info.run_id for child in runs_in(uri)[1] if child.data.params["method"] == "first"}
    # Errors are mended, bounds refuted, gaps widened, and a method leaves the grid.
    (lab.folder / "ready").touch()
    lab.write(methods=methods | {"enumerate": {}}, tracking="auto", seeds=2)
    assert set(run(lab, retry=["error"]).statuses) == {"invalid", "feasible", "optimal"}
    parent = assert_agrees(uri, lab)
    assert kept < {child.info.run_id for child in runs_in(uri)[1]}
    assert (parent.data.params["seeds"], parent.data.tags["current.seeds"]) == ("1", "2")
    assert parent.data.metrics["runs_error"] == 0
    # The one file is the whole store.
    with closing(sqlite3.connect(shutil.copy(lab.folder / "results/mlflow.db", tmp_path))) as copy:
        assert copy.execute("SELECT count(*) FROM runs WHERE lifecycle_stage = 'active'").fetchone() == (15,)

    monkeypatch.setattr(tracker, "MOST_SOLVES", 14)
    run(lab, "seeds=3")
    assert "MLflow gets a summary a method" in capsys.readouterr().err
    means = {child.info.run_name: child.data.metrics["mean_gap_to_best"] for child in runs_in(uri)[1]}
    assert means == pytest.approx(lab.table().groupby("method")["gap_to_best"].mean().to_dict())
