"""The driver under signals, kills, a full disk and a rival."""

import os
import signal
import subprocess

import psutil
import pytest

from frpexp import api
from tests.runners.lab import FRPEXP, PATIENCE, STABLE, wait_for, zoo


def test_after_signals_and_kills_the_same_command_finishes_the_job(lab):
    calls = lab.folder / "calls.txt"
    lab.write(methods={"guess": zoo("guess", pause=0.1, log=str(calls))}, seeds=60, workers=2)
    for number, status in ((signal.SIGINT, 130), (signal.SIGKILL, -9)):
        driver = lab.start("run", "study.yaml", "time_limit=1 min")
        lab.wait_for_runs(len(lab.journalled()) + 6, driver)
        assert api.status(lab.output).running
        # To the whole group, as a terminal sends it.
        os.killpg(driver.pid, number)
        assert driver.wait(PATIENCE) == status
        if number == signal.SIGINT:
            assert "To resume:\n  frpexp run study.yaml 'time_limit=1 min'" in driver.log.read_text()
            assert len(lab.table()) == len(lab.journalled()) < 120
            assert lab.processes() == []
        wait_for(lambda: not lab.processes(), "Ray and the solvers to end", 30)
    assert not api.status(lab.output).running
    driver = lab.start("run", "study.yaml", "time_limit=1 min")
    lab.wait_for_runs(len(lab.journalled()) + 6, driver)
    below = psutil.Process(driver.pid).children(recursive=True)
    next(process for process in below if process.name() == "gcs_server").kill()
    assert driver.wait(PATIENCE) == 0
    assert "Ray has died, and is started again" in driver.log.read_text()
    assert len(lab.table()) == len(lab.journalled()) == 120
    # Three stops, each with two workers that were in one run and may have been telling of another.
    assert len(calls.read_text().split()) <= 120 + 3 * 2 * 2


@pytest.mark.parametrize("workers", [0, 1])
def test_sigterm_does_not_wait_for_a_long_solve(lab, workers):
    lab.write(methods={"guess": zoo("guess", pause=3000, log="calls.txt")}, time_limit="1h", workers=workers)
    driver = lab.start("run", "study.yaml")
    wait_for((lab.folder / "calls.txt").exists, "the solve to begin")
    driver.terminate()
    assert driver.wait(PATIENCE) == 143
    assert lab.table().empty
    assert lab.processes() == []


def test_two_drivers_on_one_folder_do_each_run_once(lab):
    lab.write(methods={"guess": zoo("guess", pause=0.1)}, seeds=15, workers=0)
    drivers = [lab.start("run", "study.yaml") for _ in range(2)]
    assert [driver.wait(PATIENCE) for driver in drivers] == [0, 0]
    assert len(lab.table()) == len(lab.journalled()) == 30


def test_writers_that_no_lock_keeps_apart_still_give_one_row_a_run(lab):
    lab.write(methods={"guess": zoo("guess", pause=0.1)}, seeds=15, workers=0)
    drivers = [lab.start("run", "study.yaml", "--shard", shard) for shard in ("0/1", "0/2")]
    assert [driver.wait(PATIENCE) for driver in drivers] == [0, 0]
    runs = api.status(lab.output).runs
    assert len(runs) == runs["key"].nunique() == 30 <= len(lab.journalled())


def test_a_full_disk_gives_a_clear_stop_and_a_journal_that_opens(lab):
    if subprocess.run(["unshare", "-rm", "true"]).returncode:
        pytest.skip("needs a mount namespace, for a small disk")
    lab.write(seeds=200, workers=0)
    (lab.folder / "small").mkdir()
    script = 'mount -t tmpfs -o size=64k tmpfs small && "$@"; status=$?; cp -r small results; exit $status'
    done = lab.command(
        "run",
        "study.yaml",
        "output=small/study",
        prefix=["unshare", "-rm", "sh", "-c", script, "sh"],
        expect=3,
    )
    assert "No space left on device" in done.stderr
    assert "Traceback" not in done.stderr
    assert 0 < api.status(lab.output).done < 400
    assert len(lab.solve()) == len(lab.journalled()) == 400


def test_the_same_seed_gives_the_same_solutions_on_any_number_of_workers(lab):
    instances = {"integer_knapsack": {"count": 2, "n": 40, "m": 5}}
    methods = {"ga": {"generations": 3, "min_generations": 0, "population": 10}, "guess": zoo("guess")}
    lab.write(instances=instances, methods=methods, seeds=4, time_limit=600)
    found = []
    for workers in (0, 1, 2):
        lab.output = lab.folder / str(workers)
        rows = lab.solve(f"workers={workers}")
        found.append((rows[STABLE].to_csv(), lab.points()))
    assert found[0] == found[1] == found[2]
    assert rows.query("method == 'ga'")["objective"].nunique() > 2


def test_a_terminal_gets_a_bar_and_a_debugger_can_enter(lab):
    import pexpect

    lab.write(methods={"raises": zoo("raises")}, workers=1)
    words = [*FRPEXP[1:], "run", "study.yaml", "--shard", "0/1"]
    options = {"encoding": "utf-8", "timeout": PATIENCE, "env": os.environ | {"TERM": "xterm"}}
    terminal = pexpect.spawn(FRPEXP[0], words, **options)
    terminal.expect(r"━.*2/2 runs, 0:\d\d:\d\d elapsed, 2 error")
    terminal.expect(pexpect.EOF)
    terminal = pexpect.spawn(FRPEXP[0], [*words, "--pdb"], **options)
    terminal.expect_exact(f"> {lab.folder / 'zoo.py'}(")
    terminal.sendline("p program.n * 1111")
    terminal.expect("4444")
    terminal.sendline("q")
    terminal.expect(pexpect.EOF)
    assert terminal.wait() == 1
