"""A sweep under random kills ends as a quiet one does. FRPEXP_LONG=1 runs it at full size."""

import os
import random
import shutil
from contextlib import closing, suppress

import psutil

from tests.runners.cluster.site import Site
from tests.runners.lab import PATIENCE, STABLE, Lab, wait_for, zoo
from tests.runners.tracking.reading import assert_agrees

RUNS, ROUNDS = (2000, 4) if os.environ.get("FRPEXP_LONG") else (240, 1)
VICTIMS = ["solver", "supervisor", "actor", "node", "driver", "mlflow_writer"]


def role(process):
    command = " ".join(process.cmdline())
    if "runners.work.supervisor" in command:
        return "supervisor" if os.getsid(process.pid) == process.pid else "solver"
    return "actor" if command.startswith("ray::WorkerActor") else None


def test_no_run_is_lost_or_doubled_and_mlflow_agrees(lab, tmp_path, monkeypatch):
    instances = {"pick": zoo("pick", count=8, n=30), "two": zoo("two_goals", count=2)}
    methods = {"guess": zoo("guess", pause=0.1, grid={"size": [1, 2]})}
    lab.write(instances=instances, methods=methods, seeds=RUNS // 20, tracking="runs")
    chance = random.Random(1)
    victims = [victim for _ in range(ROUNDS) for victim in chance.sample(VICTIMS, len(VICTIMS))]
    with closing(Site(tmp_path / "site")) as site:
        words = ["run", "study.yaml", f"ray_address={site.address}"]
        for _ in range(2):
            site.add()
        driver = lab.start(*words, env=site.environment)
        for count, victim in zip(
            sorted(chance.sample(range(1, RUNS * 2 // 3), len(victims))), victims, strict=True
        ):
            lab.wait_for_runs(max(count, len(lab.journalled()) + 1), driver)
            assert len(lab.journalled()) < RUNS
            if victim == "driver":
                driver.kill()
                driver.wait()
                driver = lab.start(*words, env=site.environment)
            elif victim == "node":
                site.kill(chance.choice(site.nodes))
                site.add()
            elif victim == "mlflow_writer":
                for child in psutil.Process(driver.pid).children():
                    with suppress(psutil.Error):
                        child.kill()
            else:
                found = wait_for(lambda wanted=victim: site.below(lambda each: role(each) == wanted), victim)
                with suppress(psutil.Error):
                    chance.choice(found).kill()
        assert driver.wait(3 * PATIENCE) == 0, driver.log.read_text()
    lab.command("sync", str(lab.output))

    quiet = Lab(tmp_path / "quiet")
    shutil.copy(lab.file, quiet.file)
    with monkeypatch.context() as patch:
        patch.setattr("time.sleep", lambda _: None)
        expected = quiet.solve()
    assert len(lab.journalled()) == len(expected) == RUNS
    assert lab.table()[STABLE].round(9).values.tolist() == expected[STABLE].round(9).values.tolist()
    assert lab.points() == quiet.points()
    assert_agrees(f"sqlite:///{lab.folder}/results/mlflow.db", lab)
