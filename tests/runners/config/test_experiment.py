"""Experiment files, Hydra's features and the command line's overrides."""

from pathlib import Path

import pytest

from frpexp.cli import main
from frpexp.core.errors import InputError
from frpexp.runners.config.compose import shipped_experiments
from frpexp.runners.config.experiment import read_experiment
from tests.runners.lab import zoo

CLEAN = """\
name: étude
instances:
  pick: {_target_: zoo.pick, count: 2, grid: {n: [4, 5]}}
methods:
  guess: {_target_: zoo.guess, size: 1000}
seeds: 2
time_limit: 120
tracking: off
"""


def labels(plan):
    return [method.label for method in plan.grid.methods]


def test_defaults_follow_the_file_and_the_environment(lab, monkeypatch):
    monkeypatch.setenv("RAY_ADDRESS", "127.0.0.1:1")
    experiment = read_experiment(lab.file)
    assert (experiment.name, experiment.output) == ("study", Path("results/study"))
    assert (list(experiment.seeds), experiment.workers, experiment.ray_address) == ([0], None, "127.0.0.1:1")


@pytest.mark.parametrize(
    "saved",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.encode("cp1252"),
        CLEAN.replace("\n", "\r\n").encode(),
        CLEAN.replace("time_limit: 120", "Time Limit: 2min").replace("count", "Count").encode(),
        CLEAN.replace("1000", "1e3").replace("off", "false").replace("grid", "Grid").encode(),
    ],
)
@pytest.mark.filterwarnings("ignore::frpexp.core.errors.InputWarning")
def test_a_file_as_people_save_it_gives_the_same_runs(lab, saved):
    lab.file.write_text(CLEAN, encoding="utf-8")
    clean = lab.keys()
    lab.file.write_bytes(saved)
    assert lab.keys() == clean
    assert (read_experiment(lab.file).name, read_experiment(lab.file).tracking) == ("étude", "off")


def test_defaults_lists_groups_and_interpolation_compose(lab):
    (lab.folder / "common.yaml").write_bytes("Time Limit: 7\nseeds: 9\n".encode("utf-16"))
    lab.write(
        defaults=["common", {"method": ["exact", "cbc"]}],
        vars={"n": 6},
        instances={"pick": zoo("pick", n="${vars.n}")},
        methods={"guess": zoo("guess", size="${seeds}")},
        seeds=3,
    )
    plan = lab.plan("vars.n=8")
    assert labels(plan) == ["exact", "cbc", "guess"]
    assert plan.grid.methods[1].parameters["backend"].lower() == "cbc"
    assert (plan.grid.methods[2].parameters, plan.grid.methods[2].time_limit) == ({"size": 3}, 7)
    assert plan.recipes[0].origin.parameters == {"n": 8}
    assert labels(lab.plan("method=[hybrid]")) == ["hybrid", "guess"]


def test_a_file_can_extend_a_shipped_experiment(lab):
    lab.file.write_text("defaults: [experiment: quickstart]\nseeds: 7\n")
    experiment = read_experiment(lab.file)
    assert list(experiment.config["methods"]) == ["exact", "hybrid", "ga"]
    assert len(experiment.seeds) == 7


def test_a_group_from_the_command_line_lies_under_the_files_own_values(lab):
    lab.write(cluster={"partition": "long"})
    batch = read_experiment(
        lab.file, ["cluster=slurm_array", "cluster.cores=16", "cluster.wall_time=1-02:00:00"]
    ).batch
    assert (batch.mode, batch.partition, batch.cores, batch.wall_time) == ("array", "long", 16, 26 * 3600)


def test_a_sweep_adds_an_axis_to_its_entry_alone(lab):
    lab.write(methods={"a": zoo("guess", size=9), "b": zoo("guess", grid={"size": [1, 2]})})
    assert labels(lab.plan("methods.a.size=50,100")) == [
        "a[size=50]",
        "a[size=100]",
        "b[size=1]",
        "b[size=2]",
    ]
    assert labels(lab.plan("methods.b.size=range(5,20,5)")) == ["a", "b[size=5]", "b[size=10]", "b[size=15]"]
    assert labels(lab.plan("methods.b.size=3", "~methods.a")) == ["b"]
    limits = lab.plan("methods.a.time_limit=1,2min", "~methods.b").grid.methods
    assert [method.time_limit for method in limits] == [1, 120]


def test_an_override_reaches_keys_that_the_file_does_not_spell_out(lab):
    plan = lab.plan("methods.guess.pause=0.5", "+methods.exact={}", "memory_limit=1GB", "output=dé jà/vu")
    assert plan.grid.methods[0].parameters == {"pause": 0.5}
    assert labels(plan) == ["guess", "exact"]
    assert (plan.experiment.memory_limit, plan.experiment.output) == (2**30, Path("dé jà/vu"))


def test_a_size_is_laid_over_the_file_and_under_the_overrides(lab):
    lab.write(sizes={"cluster": {"seeds": 30, "instances": {"pick": {"count": 5}}}})
    assert lab.plan().grid.size == 2
    assert lab.plan("size=cluster").grid.size == 150
    assert lab.plan("seeds=2", "size=cluster").grid.size == 10


@pytest.mark.parametrize("name", shipped_experiments())
def test_every_shipped_experiment_has_a_size_for_a_cluster(name):
    assert read_experiment(name, ["size=cluster"]).config != read_experiment(name).config


@pytest.mark.parametrize(
    ("settings", "overrides", "message"),
    [
        ({"time_limt": 3}, [], "time_limt: unknown key; did you mean 'time_limit'"),
        ({}, ["seed=3"], "seed: unknown key; did you mean 'seeds'"),
        ({"seeds": "many"}, [], "seeds: expected a whole number >= 1"),
        ({"seeds": [1, 1]}, [], "seeds: expected a count, or a list of different"),
        ({"time_limit": float("nan")}, [], "time_limit: expected a positive time"),
        ({"memory_limit": 4}, [], "memory_limit: 4 has no unit"),
        ({"workers": -1}, [], "workers: expected a whole number >= 0"),
        ({"tracking": "sumary"}, [], "did you mean 'summary'"),
        ({"methods": {}}, [], "methods: expected a mapping"),
        ({"methods": {"exakt": {}}}, [], "methods.exakt: unknown method 'exakt'; did you mean 'exact'"),
        ({"methods": {"a": 3}}, [], "methods.a: expected a mapping"),
        ({"methods": {"a": zoo("gues")}}, [], "'zoo' has no function 'gues'; did you mean 'guess'"),
        ({"methods": {"a": {"_target_": "nowhere.f"}}}, [], "there is no module 'nowhere'"),
        ({}, ["methods.guess.sise=3"], "methods.guess.sise: unknown key; did you mean 'size'"),
        ({}, ["methods.guess.size=1,big"], "methods.guess.grid.size: expected a whole number, got 'big'"),
        ({}, ["methods.guess.size=1,1"], "1 is listed twice"),
        ({"methods": {"a": zoo("guess", grid={"size": 3})}}, [], "grid.size: expected a list"),
        ({"methods": {"a": zoo("guess", size=1, grid={"size": [3]})}}, [], "is also an axis"),
        ({}, ["time_limit=1,2"], "only a key of one method or instance entry can be swept"),
        ({}, ["seeds"], "expected an override of the form KEY=VALUE"),
        ({}, ["size=huge"], "size: `sizes` has no 'huge'"),
        ({}, ["cluster=slrum"], "there is no config 'cluster/slrum'; did you mean 'slurm'"),
        ({}, ["cluster=slurm", "cluster.wall_time=30"], "a bare number is in seconds"),
        ({"seeds": "${nothing}"}, [], "seeds: Interpolation key 'nothing' not found"),
        ({"seeds": "${"}, [], "seeds: "),
        ({"seeds": "???"}, [], "seeds: Missing mandatory value"),
        ({"defaults": 3}, [], "defaults"),
        ({"instances": {"a": {"files": "absent.mps"}}}, [], "absent.mps: no such file"),
        ({"instances": {"a": {"files": "*.mps"}}}, [], "instances.a.files: no file matches"),
        ({"instances": {"a": {"file": "x"}}}, [], "instances.a.file: unknown key; did you mean 'files'"),
        ({"instances": {"a": zoo("from_file", values="absent.txt")}}, [], "absent.txt: no such file"),
        ({"instances": {"a": zoo("pick", count=0)}}, [], "instances.a.count: expected a whole number >= 1"),
        ({"instances": {"a": zoo("pick", grid={"sense": ["max", "up"]})}}, [], "a[sense=up]#0"),
        ({"instances": {"a": zoo("pick", set={"objectives.0.sens": "min"})}}, [], "did you mean 'sense'"),
        ({"seeds": 10**6}, ["instances.pick.count=1000000"], "the grid has 1,000,000,000,000 runs"),
        ({}, ["methods.guess.size=range(0,1000000000000)"], "must have from 1 to 20,000,000 values"),
        ({"output": "zoo.py/inside"}, [], "output: cannot make the folder"),
    ],
)
def test_a_mistake_is_named_before_anything_runs(lab, capsys, settings, overrides, message):
    lab.write(**settings)
    assert main(["run", "study.yaml", *overrides]) == 2
    errors = capsys.readouterr().err
    assert message in errors
    assert "Traceback" not in errors
    assert not lab.output.exists()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        ("# Only a comment.", "got nothing"),
        ("seeds: 1\nseeds: 2\n", "duplicate key"),
        ("seeds: 1\nSeeds: 2\n", "given twice"),
        ("methods: {a: ", "truncated"),
    ],
)
def test_a_broken_file_is_named_with_its_cause(lab, text, message):
    lab.file.write_text(text)
    with pytest.raises(InputError, match=f"study.yaml.*{message}"):
        read_experiment(lab.file)


def test_an_unknown_name_gets_the_nearest_shipped_one():
    with pytest.raises(InputError, match="did you mean 'quickstart'"):
        read_experiment("quikstart")
