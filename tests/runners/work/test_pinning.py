"""Cores of a worker's own: how they are counted, reserved and given up, and what a solve then sees."""

import os
import secrets
import subprocess
import time
from contextlib import closing

import pytest

from frpexp import api
from frpexp.core import system
from frpexp.core.errors import InputError
from frpexp.runners.work import machine, pinning
from frpexp.runners.work.pinning import CoreReservation
from tests.runners.cluster.site import Site
from tests.runners.lab import long, zoo

needs_two_cores = pytest.mark.skipif(machine.usable_cores() < 2, reason="needs two physical cores")


@pytest.fixture
def load(monkeypatch):
    """A machine of four cores with two hyperthreads each, of which the last core is not granted.

    Its reservations have names of their own, and the test sets how busy each logical CPU is.
    """
    busy, idle, last = dict.fromkeys(range(8), 0.0), dict.fromkeys(range(8), 0.0), [time.monotonic()]

    def idle_seconds():
        passed, last[0] = time.monotonic() - last[0], time.monotonic()
        idle.update({cpu: idle[cpu] + passed * (1 - busy[cpu]) for cpu in idle})
        return dict(idle)

    monkeypatch.setattr(system, "allowed_cpus", lambda: [0, 1, 2, 4, 5, 6])
    monkeypatch.setattr(system, "physical_core", lambda cpu: f"{cpu % 4},{cpu % 4 + 4}")
    monkeypatch.setattr(system, "cpu_quota", lambda: None)
    monkeypatch.setattr(system, "idle_seconds", idle_seconds)
    monkeypatch.setattr(pinning.processes, "cpu_seconds", lambda pid: 0.0)
    monkeypatch.setattr(pinning, "_RESERVATION", f"frpexp-test-{secrets.token_hex(8)}-{{}}")
    monkeypatch.setattr(pinning, "_REVIEW_INTERVAL", 0.2)
    return busy


def after_review(reservation):
    time.sleep(0.25)
    reservation.review_if_due()
    return reservation.cpus(1)


def test_hyperthreads_do_not_count_as_workers(lab, load, monkeypatch):
    assert api.preview(lab.file).cores == 3
    monkeypatch.setenv("SLURM_CPUS_PER_TASK", "2")
    assert api.preview(lab.file).cores == 2


def test_no_two_workers_hold_one_core_and_one_without_takes_the_first_that_is_freed(load):
    workers = [CoreReservation(1) for _ in range(4)]
    assert sorted(worker.cpus(1) for worker in workers[:3]) == [[0], [1], [2]]
    assert sorted(workers[3].cpus(1)) == [0, 1, 2, 4, 5, 6]
    freed = workers[1].cpus(1)
    workers[1].release()
    assert after_review(workers[3]) == freed


def test_several_cores_are_taken_all_or_none(load):
    first, second, third = CoreReservation(2), CoreReservation(2), CoreReservation(1)
    assert not second.is_held
    assert sorted(first.cpus(2) + third.cpus(1)) == [0, 1, 2]
    assert first.cpus(1) == first.cpus(2)[:1]


def test_a_worker_avoids_another_programs_core_and_moves_only_to_an_idle_one(load):
    load[0] = load[5] = 1.0
    worker = CoreReservation(1)
    assert worker.cpus(1) == [2]
    load[6] = 1.0
    assert after_review(worker) == [2]
    load[5] = 0.0
    assert after_review(worker) == [1]
    load[0] = load[6] = 0.0
    assert after_review(worker) == [1]


@long
def test_on_a_cluster_an_actor_beyond_a_nodes_physical_cores_gets_no_work(lab):
    lab.write(methods={"placed": zoo("placed", pause=0.05)}, seeds=20, pin=False)
    one_cpu = ["taskset", "-c", str(min(os.sched_getaffinity(0)))]
    with closing(Site(lab.folder.parent / "site")) as site:
        # Ray is told of two CPUs where there is one core, as it is by hyperthreads.
        site.add(cores=2, prefix=one_cpu)
        lab.command(
            "run", "study.yaml", f"ray_address={site.address}", "--shard", "0/1", env=site.environment
        )
    assert len({header["notes"]["pid"] for header in lab.journalled()}) == 1


@needs_two_cores
def test_two_sweeps_pin_their_solves_and_children_to_different_cores(lab):
    # Reservations reach as far as the network namespace, so in one of our own no other sweep has any.
    if subprocess.run(["unshare", "-rn", "ip", "link"], capture_output=True).returncode:
        pytest.skip("needs iproute2 and network namespaces")
    (lab.folder / "meets.py").write_text(
        "import glob, os, time, zoo\n"
        "def meets(program, run):\n"
        "    open(f'{os.getpid()}.here', 'w').close()\n"
        "    while len(glob.glob('*.here')) < 2: time.sleep(0.05)\n"
        "    zoo.placed(program, run)\n"
        "    open(f'{os.getpid()}.done', 'w').close()\n"
        "    while len(glob.glob('*.done')) < 2: time.sleep(0.05)\n"
    )
    lab.write(instances={"pick": zoo("pick")}, methods={"m": {"_target_": "meets.meets"}}, time_limit=300)
    script = 'ip link set lo up; "$@" output=a & "$@" output=b; wait $!'
    lab.command("run", "study.yaml", "--shard", "0/1", prefix=["unshare", "-rn", "sh", "-ec", script, "sh"])
    cpus = set()
    for name in "ab":
        lab.output = lab.folder / name
        ((notes, texts),) = lab.notes()
        assert (notes["cpus"], notes["told"], notes["blas"], texts["child"]) == (1, 1, 1, f"{notes['cpu']} 1")
        cpus.add(system.physical_core(notes["cpu"]))
    assert len(cpus) == 2


@needs_two_cores
def test_threads_gives_a_solve_its_cores_and_pin_false_leaves_it_free(lab):
    if subprocess.run(["unshare", "-rn", "ip", "link"], capture_output=True).returncode:
        pytest.skip("needs iproute2 and network namespaces")
    lab.write(instances={"pick": zoo("pick")}, methods={"placed": zoo("placed", grid={"threads": [1, 2]})})
    prefix = ["unshare", "-rn", "sh", "-ec", 'ip link set lo up; "$@"', "sh"]
    lab.command("run", "study.yaml", "--shard", "0/1", prefix=prefix)
    found = {
        notes["told"]: (notes["cpus"], notes["blas"], texts["child"][-1]) for notes, texts in lab.notes()
    }
    assert found == {1: (1, 1, "1"), 2: (2, 2, "2")}
    assert list(api.status(lab.output).runs["threads"]) == [1, 2]
    lab.output = lab.folder / "free"
    lab.write(instances={"pick": zoo("pick")}, methods={"placed": zoo("placed")}, pin=False, output="free")
    lab.command("run", "study.yaml", "--shard", "0/1", prefix=prefix)
    assert lab.notes()[0][0]["cpus"] == len(os.sched_getaffinity(0))


def test_threads_enters_the_key_only_when_set_and_pin_never(lab):
    keys = [
        lab.keys(*words)
        for words in ([], ["pin=false"], ["threads=1"], ["threads=2"], ["methods.guess.threads=2"])
    ]
    assert keys[0] == keys[1] != keys[2] != keys[3] == keys[4] != keys[0]
    with pytest.raises(InputError, match=r"threads: 9999 is more than the \d+ physical cores"):
        lab.solve("threads=9999")
    with pytest.raises(InputError, match=r"methods\.guess\.threads"):
        lab.plan("methods.guess.threads=0")


def test_a_methods_own_threads_and_peak_memory_keep_their_meaning_and_their_columns(lab):
    source = (
        "def own(program, run, *, threads: int = 1):\n    run.note(peak_memory=threads, told=run.threads)\n"
    )
    (lab.folder / "mine.py").write_text(source)
    lab.write(methods={"own": {"_target_": "mine.own", "grid": {"threads": [500]}}}, threads=1)
    row = lab.solve().iloc[0]
    assert list(row[["threads", "peak_memory", "told", "run.threads"]]) == [500, 500, 1, 1]
    assert row["run.peak_memory"] > 10e6


@needs_two_cores
def test_highs_is_told_of_the_threads(lab, monkeypatch):
    import highspy

    told, original = set(), highspy.Highs.setOptionValue

    def recorded(solver, name, value):
        told.update([value] if name == "threads" else [])
        return original(solver, name, value)

    monkeypatch.setattr(highspy.Highs, "setOptionValue", recorded)
    lab.write(methods={"exact": {"backend": "highs"}})
    for threads in (2, 1):
        told.clear()
        assert set(lab.solve(f"threads={threads}")["status"]) == {"optimal"}
        assert told == {threads}


@pytest.mark.parametrize("workers", [0, 1])
def test_the_peak_of_memory_is_each_runs_own(lab, workers):
    methods = {"holds": zoo("holds", grid={"megabytes": [0, 120]})}
    if workers:
        methods["child"] = zoo("holds", in_child=120)
    lab.write(instances={"pick": zoo("pick", count=3 - 2 * workers)}, methods=methods, seeds=2)
    peaks = lab.solve(f"workers={workers}").groupby("method")["peak_memory"]
    more = (peaks.min() - peaks.max()["holds[megabytes=0]"]).drop("holds[megabytes=0]") / 2**20
    assert more.between(100, 140).all()
