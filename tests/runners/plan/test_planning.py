"""The grid, the keys of its runs, and files."""

import shutil

import pytest

from frpexp import api
from frpexp.cli import main
from frpexp.core.errors import InputError
from frpexp.runners.plan.planning import MissingRuns, Shard
from tests.runners.lab import Lab, zoo

# Two problems in OR-Library's format, whose optima are 5 and 9.
KNAPSACKS = "2\n2 1 5\n5 3\n1 1\n1\n2 1 0\n4 9\n1 1\n1\n"


def test_a_deterministic_built_in_runs_once_and_any_other_once_a_seed(lab):
    lab.write(instances={"pick": zoo("pick")}, methods={"exact": None, "guess": zoo("guess")}, seeds=[4, 7])
    assert list(lab.keys()) == [("pick#0", "exact", None), ("pick#0", "guess", 4), ("pick#0", "guess", 7)]


def test_keys_ignore_labels_order_spelt_out_defaults_and_the_rest_of_the_grid(lab):
    before = set(lab.keys().values())
    lab.write(
        instances={"more": zoo("pick", n=9), "renamed": zoo("pick", count=3, n=4.0)},
        methods={"exact": {}, "other": zoo("guess", grid={"size": [2, 1]})},
        seeds=2,
        workers=7,
    )
    assert before < set(lab.keys().values())


@pytest.mark.parametrize(
    "change",
    [
        "time_limit=3",
        "memory_limit=1GB",
        "methods.guess.size=2",
        "instances.pick.n=5",
        "seeds=[1]",
        "instances.pick.set.objectives.*.sense=min",
    ],
)
def test_all_that_determines_a_run_is_in_its_key(lab, change):
    assert not set(lab.keys().values()) & set(lab.keys(change).values())


def test_files_are_keyed_by_their_bytes_wherever_they_lie(lab, tmp_path):
    (lab.folder / "values.txt").write_text("1 2 3")
    (lab.folder / "two.txt").write_text(KNAPSACKS)
    lab.write(instances={"made": zoo("from_file", values="values.txt"), "read": {"files": "two.txt"}})
    before = lab.keys()
    moved = Lab(shutil.copytree(lab.folder, tmp_path / "a [b] é"))
    shutil.copy(lab.file, moved.file)
    assert moved.keys() == before
    (moved.folder / "values.txt").write_text("1 2 4")
    assert [run[0] for run, key in moved.keys().items() if key != before[run]] == ["made#0"]
    (moved.folder / "two.txt").write_text(KNAPSACKS.replace("9", "8"))
    assert not set(moved.keys().values()) & set(before.values())


def test_paths_start_at_the_file_but_typed_ones_at_the_working_directory(lab, tmp_path, monkeypatch):
    (lab.folder / "a.txt").write_text(KNAPSACKS)
    (tmp_path / "b.txt").write_text(KNAPSACKS)
    lab.write(vars={"data": "."}, instances={"read": {"files": "${vars.data}/?.txt", "select": [1]}})
    monkeypatch.chdir(tmp_path)
    assert [item.label for item in lab.plan("instances.read.select=[0]").grid.instances] == ["read/a.txt#0"]
    assert [item.label for item in lab.plan("instances.read.files=b.txt").grid.instances] == ["read/b.txt#1"]
    assert [item.label for item in lab.plan("vars.data=.").grid.instances] == ["read/b.txt#1"]


@pytest.mark.parametrize(
    ("text", "entry", "message"),
    [
        (KNAPSACKS[:-6], {}, "two.txt"),
        ("", {}, "empty"),
        (KNAPSACKS, {"select": [2]}, "has no problem 2; its last is 1"),
        (KNAPSACKS, {"selekt": [0]}, "did you mean 'select'"),
        (KNAPSACKS, {"grid": {"n": [1]}}, "must begin with `set.`"),
        (KNAPSACKS, {"best_known": "absent.csv"}, "absent.csv"),
        (KNAPSACKS, {"set": {"objectives.0.coefficients": [1, 2, 3]}}, "coefficients"),
    ],
)
def test_a_bad_problem_file_stops_the_experiment(lab, text, entry, message):
    (lab.folder / "two.txt").write_text(text)
    lab.write(instances={"read": {"files": "two.txt", **entry}})
    with pytest.raises(InputError, match=f"study.yaml: instances.read.*{message}"):
        lab.plan()


def test_a_set_axis_varies_one_instance_and_drops_its_published_value(lab):
    (lab.folder / "two.txt").write_text(KNAPSACKS)
    (lab.folder / "best.csv").write_text("file;index;value\ntwo.txt;1;12,5\n")
    entry = {"files": "*.[tc]??", "best_known": "best.csv"}
    lab.write(
        instances={"read": entry, "varied": entry | {"select": 1, "grid": {"set.constraints.0.rhs": [0, 2]}}},
        methods={"enumerate": {}},
    )
    rows = lab.solve("~instances.varied").set_index("instance")
    assert rows["best_known"].to_dict() == {"read/two.txt#0": 5, "read/two.txt#1": 12.5}
    assert rows["gap_to_best"].tolist() == pytest.approx([0, 3.5 / 12.5])
    varied = lab.solve().query("family == 'varied'")
    assert varied["set.constraints.0.rhs"].tolist() == [0, 2]
    assert varied["objective"].tolist() == varied["best_known"].tolist() == [0, 13]
    assert set(varied["base_instance"]) == {"read/two.txt#1"}


def test_a_set_axis_never_redraws_a_generated_instance(lab):
    lab.write(instances={"pick": zoo("pick", count=3)}, methods={"first": zoo("first")})
    rows = lab.solve("instances.pick.set.objectives.0.sense=max,min")
    assert rows.groupby("base_instance")["objective"].nunique().tolist() == [1, 1, 1]
    assert rows["sense"].tolist() == ["max"] * 3 + ["min"] * 3
    assert rows["objective"].nunique() > 1


@pytest.mark.parametrize("first", [0, 1])
def test_shards_split_the_runs_counted_from_0_or_from_1(lab, first):
    plan = lab.plan("seeds=50")
    shares = [list(MissingRuns(plan, {}, shard=Shard.parse(f"{at + first}/3")).shuffled()) for at in range(3)]
    assert sorted(run for share in shares for run in share) == [
        (i, 0, s) for i in range(2) for s in range(50)
    ]
    assert min(map(len, shares)) > 15


def test_runs_go_in_a_shuffled_order(lab):
    order = list(
        MissingRuns(lab.plan("seeds=5", "instances.pick.count=40", "methods.guess.size=1,2"), {}).shuffled()
    )
    assert len(set(order)) == 400
    assert 50 < sum(run[1] for run in order[::2]) < 150
    assert [run[0] for run in order] != sorted(run[0] for run in order)


def test_a_dry_run_counts_what_is_missing_and_writes_nothing(lab, capsys):
    assert main(["run", "study.yaml", "seeds=3", "time_limit=10min", "workers=2", "--dry-run"]) == 0
    printed = capsys.readouterr().out
    assert "Runs: 6, of which 6 to do" in printed
    assert "Worst case: 0:30:00 on 2 cores" in printed
    assert not lab.output.exists()
    lab.solve()
    assert api.preview(lab.file, ["seeds=3"]).missing == 4


def test_files_of_samples_are_an_axis_keyed_by_their_content(lab):
    for name, spread in (("calm.csv", 1), ("wild.csv", 3)):
        (lab.folder / name).write_text(f"date,A\n2024-01-31,{5 - spread}\n2024-02-29,{5 + spread}\n")
    (lab.folder / "one.yaml").write_text(
        "model: variance\nvariables: {names: [A], upper: 1}\n"
        "objectives: [{sense: max, coefficients: {samples: [[4], [6]]}, target: 5}]\n"
    )
    axis = {"set.objectives.0.coefficients.samples": ["calm.csv", "wild.csv"]}
    lab.write(instances={"one": {"files": "one.yaml", "grid": axis}}, methods={"exact": {}})
    assert sorted(lab.solve()["objective"]) == pytest.approx([2, 18])
    before = lab.keys()
    (lab.folder / "wild.csv").write_text("A\n1\n9\n")
    assert len(set(before.values()) - set(lab.keys().values())) == 1
    assert sorted(lab.solve()["objective"]) == pytest.approx([2, 32])
