"""MLflow against a real server that is up, down or slow, and after a kill in the middle of logging."""

import socket
import sqlite3
import subprocess
import threading
import time
import urllib.request
from contextlib import closing
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from itertools import pairwise

import pytest

from frpexp import api
from frpexp.runners.tracking import tracker
from frpexp.runners.tracking.server import serving
from frpexp.runners.tracking.stores import Store
from tests.runners.lab import wait_for, zoo
from tests.runners.tracking.reading import assert_agrees, assert_details_agree, runs_in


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


class BusyProxy(BaseHTTPRequestHandler):
    """Stands before the real server, and refuses some requests as a shared one does."""

    def answer(self):
        proxy, body = self.server, self.rfile.read(int(self.headers.get("Content-Length", 0)))
        status, pause = proxy.refusals.get(len(proxy.requests), (200, None))
        proxy.requests.append((time.monotonic(), pause))
        # A gateway can also lose the answer to a request that was carried out.
        is_lost = self.path.endswith("/runs/create") and b"parentRunId" in body and not proxy.has_lost
        reply = b"{}"
        if status == 200:
            request = urllib.request.Request(proxy.target + self.path, body or None, method=self.command)
            request.add_header("Content-Type", self.headers.get("Content-Type", "application/octet-stream"))
            try:
                with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request) as real:
                    reply = real.read()
            except urllib.error.HTTPError as error:
                status, reply = error.code, error.read()
            if is_lost:
                status, proxy.has_lost = 502, True
        self.send_response(status)
        if pause:
            self.send_header("Retry-After", str(pause))
        self.send_header("Content-Length", str(len(reply)))
        self.end_headers()
        self.wfile.write(reply)

    do_GET = do_POST = do_PUT = answer

    def log_message(self, *_):
        pass


def test_a_busy_server_gets_the_pauses_that_it_asks_for_and_then_every_run(lab, server, recwarn):
    lab.write(name="busy", methods={"climbs": zoo("climbs")}, instances={"pick": zoo("pick", n=90)}, seeds=3)
    with ThreadingHTTPServer(("127.0.0.1", 0), BusyProxy) as proxy:
        # The 503s outlast the retries of MLflow's client, and the last asks for more than our own pause.
        proxy.refusals = {1: (429, 2), **dict.fromkeys((8, 9, 10), (503, None)), 11: (503, 3)}
        proxy.requests, proxy.target, proxy.has_lost = [], server, False
        threading.Thread(target=proxy.serve_forever, daemon=True).start()
        lab.output = run(lab, "tracking=runs", f"tracking_uri=http://127.0.0.1:{proxy.server_port}").folder
        proxy.shutdown()
    assert [str(warning.message) for warning in recwarn if warning.category is RuntimeWarning] == []
    pauses = [(asked, then - now) for (now, asked), (then, _) in pairwise(proxy.requests) if asked]
    assert len(pauses) == 2
    assert all(asked <= taken < 30 for asked, taken in pauses)
    assert proxy.has_lost
    assert_agrees(server, lab, "busy")
    assert_details_agree(server, lab, "busy")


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
    # Opening it in this process would drop the locks of this process's own connections to it.
    subprocess.run(["cp", lab.folder / "results/mlflow.db", tmp_path], check=True)
    with closing(sqlite3.connect(tmp_path / "mlflow.db")) as copy:
        assert copy.execute("SELECT count(*) FROM runs WHERE lifecycle_stage = 'active'").fetchone() == (15,)

    monkeypatch.setattr(tracker, "MOST_SOLVES", 14)
    run(lab, "seeds=3")
    assert "MLflow gets a summary a method" in capsys.readouterr().err
    means = {child.info.run_name: child.data.metrics["mean_gap_to_best"] for child in runs_in(uri)[1]}
    assert means == pytest.approx(lab.table().groupby("method")["gap_to_best"].mean().to_dict())
    # The mean curves end at the final gaps, since every run here has a point.
    ends = {
        child.info.run_name: child.data.metrics["convergence/mean_primal_gap"] for child in runs_in(uri)[1]
    }
    assert ends == pytest.approx(means)
