"""From a config to MLflow's page in a browser, and over real files."""

import os
import re
import shutil
import signal
import sqlite3
from contextlib import closing

import pandas as pd
import pytest

from tests.runners.lab import PATIENCE, Lab, wait_for
from tests.runners.tracing import addresses, traced

QUIET_BROWSER = [
    *("--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"),
    *("--disable-component-update", "--disable-sync"),
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]


@pytest.fixture(scope="module")
def quickstart(tmp_path_factory):
    lab = Lab(tmp_path_factory.mktemp("é whole way"))
    lab.output = lab.folder / "results" / "quickstart"
    lab.done = lab.command("run", "quickstart", prefix=traced("run.trace"))
    lab.left = lab.processes()
    yield lab
    lab.close()


def test_the_quickstart_compares_three_methods_and_leaves_no_process(quickstart):
    rows = quickstart.table()
    assert rows.groupby("method").size().to_dict() == {"exact": 12, "hybrid": 12, "ga": 24}
    assert set(rows["status"]) <= {"optimal", "feasible"}
    assert rows["gap_to_best"].between(0, 0.2).all()
    for name in (
        "report.html",
        "comparison.json",
        "config.yaml",
        "environment.json",
        "solutions.csv",
        "traces.csv",
    ):
        assert (quickstart.output / name).stat().st_size
    assert re.search(
        r"hybrid .* 12 .*Report:  results/quickstart/report.html", quickstart.done.stdout, re.DOTALL
    )
    assert "48/48 runs" in quickstart.done.stderr
    assert "warning" not in quickstart.done.stderr
    assert quickstart.left == []


def test_run_and_sync_stay_on_loopback(quickstart):
    assert "raylet" in (quickstart.folder / "run.trace").read_text()
    assert {"127.0.0.1"} <= addresses(quickstart.folder / "run.trace") <= {"127.0.0.1", "::1"}
    quickstart.command("sync", "results/quickstart", prefix=traced("sync.trace"))
    assert "tracking.mlflow_writer" in (quickstart.folder / "sync.trace").read_text()
    assert addresses(quickstart.folder / "sync.trace") <= {"127.0.0.1", "::1"}


def test_a_finished_sweep_starts_neither_ray_nor_mlflow(quickstart):
    assert "to do: 0" in quickstart.command("run", "quickstart", prefix=traced("again.trace")).stderr
    assert not re.search("raylet|frpexp.runners", (quickstart.folder / "again.trace").read_text())


def test_runs_curves_and_tables_of_moved_results_show_in_mlflows_ui_which_stays_on_loopback(quickstart):
    from playwright.sync_api import sync_playwright

    if not shutil.which("chromium"):
        pytest.skip("needs Chromium")
    # As after a copy from a cluster: the artifacts are no longer where MLflow recorded them.
    laptop = quickstart.folder / "laptop"
    shutil.copytree(quickstart.folder / "results", laptop / "results")
    shutil.rmtree(quickstart.folder / "results" / "mlflow-artifacts")
    server = quickstart.start("ui", "laptop/results/quickstart", "--port", "0", prefix=traced("ui.trace"))
    url = wait_for(lambda: re.search(r"http://127.0.0.1:\S+", server.log.read_text()), "the server")[0]
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET_BROWSER)
        page = browser.new_page(viewport={"width": 1400, "height": 900})
        page.set_default_timeout(120_000)
        page.goto(url)
        page.locator(".ag-row", has_text="quickstart").first.wait_for()
        page.locator(".ag-row", has_text="quickstart").first.locator("button").first.click()
        page.get_by_text(re.compile(r"(exact|hybrid|ga) on (binary|integer)\[n=")).first.wait_for()
        page.screenshot(path=quickstart.folder / "ui.png")
        # The chart view lays the children's curves over each other.
        page.goto(f"{url}&compareRunsMode=CHART")
        page.get_by_text("convergence/objective").first.wait_for()
        page.locator(".js-plotly-plot .scatterlayer .trace").nth(1).wait_for(state="attached")
        for name, file, column in (("quickstart", "solutions", "method"), ("ga on %", "solution", "index")):
            with closing(sqlite3.connect(laptop / "results" / "mlflow.db")) as store:
                (run,) = store.execute("SELECT run_uuid FROM runs WHERE name LIKE ?", [name]).fetchone()
            page.goto(f"{url.partition('?')[0]}/{run}/artifacts/{file}.json")
            page.get_by_role("columnheader", name=column).first.wait_for()
            page.get_by_text(re.compile("Path: .*/laptop/results/")).wait_for()
        browser.close()
    os.killpg(server.pid, signal.SIGINT)
    server.wait(PATIENCE)
    wait_for(lambda: not quickstart.processes(), "the server to end")
    assert {"127.0.0.1"} <= addresses(quickstart.folder / "ui.trace") <= {"127.0.0.1", "::1"}


def test_exact_proves_the_published_optima_of_real_files_in_one_experiment(lab, data):
    miplib = pd.read_csv(data / "miplib/optima.csv").set_index("file").drop("semi-integer.mps")
    pisinger = pd.read_csv(data / "pisinger/optima.csv").set_index("file")["value"]
    pisinger = pisinger[[not re.match(r"knapPI_\d_(2000|5000|10000)_", name) for name in pisinger.index]]
    instances = {
        "orlib": {"files": f"{data}/orlib/mknap[12].txt", "best_known": f"{data}/orlib/best_known.csv"},
        "miplib": {"files": [f"{data}/miplib/{name}" for name in miplib.index]},
        "pisinger": {"files": [f"{data}/pisinger/{name}" for name in pisinger.index]},
        "csv": {"files": f"{data}/pisinger/knapPI_1_50_1000.csv"},
    }
    lab.write(instances=instances, methods={"exact": {}}, time_limit=600)
    rows = lab.solve("workers=2").set_index("instance")
    orlib = pd.read_csv(data / "orlib/best_known.csv").query("file in ('mknap1.txt', 'mknap2.txt')")
    published = {f"orlib/{row.file}#{row.index}": row.value for row in orlib.itertuples(index=False)}
    assert len(published) == 55
    published |= {f"pisinger/{name}": value for name, value in pisinger.items()}
    published |= {f"miplib/{name}": value for name, value in miplib["value"].dropna().items()}
    stated = re.findall(r"(?m)^z (\d+)", (data / "pisinger/knapPI_1_50_1000.csv").read_text())
    published |= {f"csv/knapPI_1_50_1000.csv#{at}": int(value) for at, value in enumerate(stated)}
    assert rows["objective"].dropna().to_dict() == pytest.approx(published, rel=1e-6, abs=1e-6)
    statuses = dict.fromkeys(published, "optimal") | {
        f"miplib/{name}": s for name, s in miplib["status"].items()
    }
    assert rows["status"].to_dict() == statuses
    assert (rows["gap_to_best"].dropna() == 0).all()
