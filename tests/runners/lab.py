"""A folder with an experiment in it, and the ways in which a user acts on one."""

import os
import shutil
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import pandas as pd
import psutil
import pytest
import yaml

from frpexp import api
from frpexp.runners.config.experiment import read_experiment
from frpexp.runners.job import prepared_job
from frpexp.runners.store.journal import bodies, records

FRPEXP = [sys.executable, "-m", "frpexp"]
PATIENCE = 300
STABLE = ["instance", "method", "seed", "status", "objective", "best_known", "gap_to_best", "key", "draw"]
long = pytest.mark.skipif(not os.environ.get("FRPEXP_LONG"), reason="slow; set FRPEXP_LONG=1")


def zoo(name, **more):
    return {"_target_": f"zoo.{name}", **more}


def wait_for(condition, what, patience=PATIENCE):
    deadline = time.monotonic() + patience
    while not (found := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.05)
    return found


class Lab:
    def __init__(self, folder):
        self.folder = Path(folder)
        self.file = self.folder / "study.yaml"
        self.output = self.folder / "results" / "study"
        self._started = []
        self.folder.mkdir(exist_ok=True)
        shutil.copy(Path(__file__).with_name("zoo.py"), self.folder)
        self.write()

    def write(self, **settings):
        defaults = {"instances": {"pick": zoo("pick", count=2)}, "methods": {"guess": zoo("guess")}}
        self.file.write_text(yaml.safe_dump(defaults | {"tracking": "off"} | settings, sort_keys=False))

    def plan(self, *overrides):
        with prepared_job(read_experiment(self.file, overrides)) as job:
            return job.plan

    def keys(self, *overrides):
        runs = self.plan(*overrides).grid.runs()
        return {(instance.label, method.label, seed): key for key, instance, method, seed in runs}

    def solve(self, *overrides, shard="0/1", **options):
        """The rows after a run in this process. As a shard, it spends no time on a report."""
        return api.run(
            self.file, ["workers=0", f"output={self.output}", *overrides], shard=shard, **options
        ).runs

    def start(self, *words, prefix=(), **options):
        log = self.folder / f"log-{len(self._started)}.txt"
        with log.open("w") as file:
            process = subprocess.Popen(
                [*prefix, *FRPEXP, *words],
                cwd=self.folder,
                stdout=file,
                stderr=file,
                start_new_session=True,
                **options,
            )
        process.log = log
        self._started.append(process)
        return process

    def command(self, *words, expect=0, prefix=(), **options):
        done = subprocess.run(
            [*prefix, *FRPEXP, *words],
            cwd=self.folder,
            capture_output=True,
            text=True,
            timeout=3 * PATIENCE,
            **options,
        )
        assert done.returncode == expect, done.stdout + done.stderr
        return done

    def journalled(self):
        return [header for header, _ in records(self.output / "journal") if "key" in header]

    def points(self):
        keys, lines = zip(
            *((header.get("key"), line) for header, line in records(self.output / "journal")), strict=True
        )
        return {key: body["x"] for key, body in zip(keys, bodies(lines), strict=True) if key}

    def notes(self):
        """Each journalled run's notes that are numbers, and those that are text."""
        found = [(header, line) for header, line in records(self.output / "journal") if "key" in header]
        return [(header.get("notes", {}), bodies([line])[0].get("texts", {})) for header, line in found]

    def wait_for_runs(self, count, process=None):
        def reached():
            ended = process and process.poll() is not None
            enough = len(self.journalled()) >= count
            assert enough or not ended, process.log.read_text()
            return enough

        wait_for(reached, f"{count} runs")

    def table(self, name="results"):
        return pd.read_csv(self.output / f"{name}.csv")

    def processes(self):
        """All that were started in this folder. Ray overwrites its processes' names and environments."""
        found = []
        for process in psutil.process_iter():
            with suppress(psutil.Error):
                if process.pid != os.getpid() and Path(process.cwd()).is_relative_to(self.folder):
                    found.append(process)
        return found

    def close(self):
        for process in self._started:
            if process.poll() is None:
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()
