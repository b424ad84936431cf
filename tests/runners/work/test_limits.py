"""Methods that misbehave in every way, in one sweep beside good ones."""

import os

import pytest

from tests.runners.lab import Lab, zoo

EXPECTED = {
    "sleeps": "timeout",
    "spins_in_c": "timeout",
    "waits_for_child": "timeout",
    "leaks": "out_of_memory",
    "spikes": "out_of_memory",
    "child_leaks": "out_of_memory",
    "segfaults": "error",
    "exits": "error",
    "raises": "error",
    "kills_itself": "error",
    "leaves_daemon": "feasible",
    "leaves_thread": "feasible",
    "floods": "feasible",
    "inspects": "feasible",
}
LIMIT = 0.2


@pytest.fixture(scope="module")
def swept(tmp_path_factory):
    lab = Lab(tmp_path_factory.mktemp("limits"))
    methods = {
        name: zoo(name, time_limit=LIMIT if status == "timeout" else 120) for name, status in EXPECTED.items()
    }
    methods["inspects"] = zoo("inspects", grid={"time_limit": list(range(100, 130))})
    lab.write(instances={"pick": zoo("pick")}, methods=methods, memory_limit="200MB", workers=2)
    scratch = tmp_path_factory.mktemp("scratch")
    done = lab.command(
        "run", "study.yaml", "--shard", "0/1", expect=1, env=os.environ | {"TMPDIR": str(scratch)}
    )
    left = [*lab.processes(), *scratch.iterdir()]
    return lab, lab.solve(), done, left


@pytest.fixture
def rows(swept):
    return swept[1].set_index("method_entry")


def test_each_has_its_right_status(swept, rows):
    assert set(zip(rows.index, rows["status"], strict=True)) == set(EXPECTED.items())
    assert len(swept[0].journalled()) == len(rows) == len(EXPECTED) + 29


def test_a_killed_run_keeps_the_point_that_it_had_offered(rows):
    killed = [name for name, status in EXPECTED.items() if status in ("timeout", "out_of_memory")]
    assert set(rows.loc[[*killed, "segfaults"], "objective"]) == {rows.loc["floods", "objective"]}


def test_an_overrun_is_killed_after_its_grace(rows):
    runtimes = rows.query("status == 'timeout'")["runtime"]
    assert (runtimes > LIMIT + 1.5).all()
    # One of three is enough to show the deadline, on a machine that may be busy.
    assert runtimes.min() < LIMIT + 2


def test_a_crash_has_its_cause_and_the_users_own_file(swept, rows):
    source = str(swept[0].folder / "zoo.py")
    assert "SIGSEGV" in rows.loc["segfaults", "message"]
    assert source in rows.loc["segfaults", "message"]
    assert source in rows.loc["raises", "message"]
    assert rows.loc["exits", "message"].endswith("exited with status 7; its last output:\nlast words")
    assert "lost 5 times" in rows.loc["kills_itself", "message"]


def test_good_runs_find_a_clean_process(swept, rows):
    good = rows.loc["inspects"]
    assert set(good["niceness"]) == {os.nice(0)}
    assert (set(good["threads"]), set(good["children"]), set(good["blas"])) == ({1}, {0}, {1})
    assert f'"home":"{os.environ["HOME"]}"' in next((swept[0].output / "journal").glob("*.log")).read_text()


def test_no_process_or_file_is_left_and_no_flood_reaches_the_terminal(swept):
    _, _, done, left = swept
    assert left == []
    assert "flood\n" not in done.stdout + done.stderr
    assert "3 timeout, 3 out_of_memory" in done.stderr


def test_a_run_that_was_killed_for_its_memory_has_its_peak(rows):
    usual = rows.loc["inspects", "peak_memory"].min()
    assert (rows.loc[["leaks", "spikes", "child_leaks"], "peak_memory"] > usual + 150e6).all()
    assert rows.loc["sleeps", "peak_memory"] > 10e6
