"""Result folders, alone and together."""

import json

import pandas as pd
import pytest

from frpexp.analysis import compare, load
from frpexp.analysis.options import Options
from frpexp.analysis.reading.best_known import with_best_known
from frpexp.analysis.reading.sources import gather
from frpexp.core.errors import InputError
from tests.analysis.made_up import grid, plain, runs_of, write_folder


def one_run(folder, method, status, objective, bound=None, **changes):
    run = {"instance": "i", "method": method, "seed": 0, "status": status, "objective": objective}
    run |= {"bound": bound, "best_known": objective, "gap_to_best": 0.0, "runtime": 1.0, "message": ""}
    run |= {"key": folder.name, "sense": "max", "base_instance": "i"} | changes
    folder.mkdir()
    pd.DataFrame([run]).astype({"objective": float, "bound": float}).to_parquet(folder / "results.parquet")
    return folder


def test_load_gives_the_tables(tmp_path):
    runs = runs_of(plain("exact", "ga"), instances=2, seeds=2)
    results = load(write_folder(tmp_path / "study", runs))
    pd.testing.assert_frame_equal(results.results, runs)
    assert (results.name, len(results["solutions"]), len(results.traces)) == ("study", 6, 36)
    assert len(results.solutions["x"][0]) == 100


def test_a_folders_csv_alone_gives_the_same_comparison_and_grid(tmp_path):
    runs = runs_of(plain("exact") | grid("ga", population=[5, 9]), failures=0.1)
    folder = write_folder(tmp_path / "study", runs)
    assert compare(folder / "results.csv").to_dict() == compare(folder).to_dict()
    assert gather(folder / "results.csv", Options())[0].axes == {"method": ["population"], "instance": ["n"]}


def test_a_better_point_in_another_folder_moves_the_gaps_and_refutes_claims(tmp_path):
    folders = [
        one_run(tmp_path / "a", "wrong", "optimal", 90, bound=90),
        one_run(tmp_path / "b", "right", "feasible", 100, bound=100 - 1e-5),
        one_run(tmp_path / "c", "blind", "infeasible", None, gap_to_best=None),
    ]
    runs = gather(folders, Options())[0].results
    assert list(runs["best_known"]) == [100] * 3
    assert list(runs["gap_to_best"][:2]) == pytest.approx([0.1, 0])
    assert list(runs["status"]) == ["invalid", "feasible", "invalid"]
    assert runs["message"][0] == "a valid point of value 100 refutes the bound 90"


def test_a_published_value_sets_the_gap_but_refutes_nothing():
    run = {"instance": "i", "sense": "min", "status": "optimal", "objective": 10.0, "bound": 10.0}
    (settled,) = with_best_known(pd.DataFrame([run | {"best_known": 8.0}])).to_dict("records")
    assert (settled["status"], settled["gap_to_best"]) == ("optimal", pytest.approx(0.2))


def test_a_run_that_is_in_two_folders_counts_once(tmp_path):
    runs = runs_of(plain("exact", "ga"))
    first, second = write_folder(tmp_path / "a", runs[:30]), write_folder(tmp_path / "b", runs[20:])
    together, notes, _ = gather([first, second], Options())
    assert (len(together.results), len(together.traces)) == (len(runs), 6 * len(runs))
    assert notes.cautions == ["10 runs stood in more than one source; each is counted once."]


def test_a_run_under_two_labels_has_its_trace_under_both(tmp_path):
    runs = runs_of(plain("exact"))
    folders = [write_folder(tmp_path / name, runs.assign(method=name)) for name in "ab"]
    assert compare(folders, metric="primal_integral").pairs["ties"][0] == 12


def test_one_label_for_two_methods_is_told_apart(tmp_path):
    folders = [
        one_run(tmp_path / "old", "ga", "feasible", 90),
        one_run(tmp_path / "new", "ga", "feasible", 95),
    ]
    assert compare(folders).ranks == {"ga (new)": 1, "ga (old)": 2}


def test_more_seeds_in_another_folder_add_to_the_method(tmp_path):
    folders = [one_run(tmp_path / name, "ga", "feasible", 90, seed=seed) for seed, name in enumerate("ab")]
    assert compare(folders).ranks == {"ga": 1}


def test_instances_are_matched_by_what_they_are_not_by_their_labels(tmp_path):
    first = one_run(tmp_path / "a", "exact", "optimal", 90, bound=90, instance_key="small")
    other = one_run(tmp_path / "b", "ga", "feasible", 500, instance_key="large")
    renamed = one_run(tmp_path / "c", "ga", "feasible", 45, instance="j", instance_key="small")
    runs = gather([first, other], Options())[0].results
    assert (list(runs["instance"]), list(runs["status"])) == (["i (a)", "i (b)"], ["optimal", "feasible"])
    assert compare([first, renamed]).pairs["difference"][0] == -0.5


def test_a_folder_that_cannot_be_read_is_named(tmp_path):
    with pytest.raises(InputError, match="no such folder"):
        load(tmp_path / "absent")
    with pytest.raises(InputError, match=r"there is no results\.csv"):
        load(tmp_path)
    (tmp_path / "results.parquet").write_bytes(b"torn")
    with pytest.raises(InputError, match=r"results\.parquet: cannot be read"):
        load(tmp_path)
    (tmp_path / "folder.json").write_text(json.dumps({"format": 2}))
    with pytest.raises(InputError, match="its format is 2"):
        load(tmp_path)


def test_runs_that_were_ended_at_a_target_tie(tmp_path):
    runs = runs_of(plain("a", "b", "c"), instances=1, seeds=1)
    runs = runs.assign(
        sense="min", status="feasible", bound=None, best_known=0.0, objective=[1e-4, 9e-4, 2e-3]
    )
    folder = write_folder(tmp_path / "study", runs)
    runs.assign(target=1e-3).to_parquet(folder / "results.parquet")
    assert compare(folder).ranks == {"a": 1, "b": 2, "c": 3}  # Here `target` is a column of the user's.
    (folder / "config.yaml").write_text("stop_at: 0.001")
    assert compare(folder).ranks == {"a": 1.5, "b": 1.5, "c": 3}
