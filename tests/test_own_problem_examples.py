"""The shipped problems of a user's own give the values that can be worked out by hand."""

import importlib
import sys
from contextlib import chdir

import numpy as np
import pytest

import frpexp
from frpexp.cli import main
from frpexp.runners.plan.modules import importable


@pytest.fixture
def tsp(examples):
    with importable(examples / "tsp"):
        yield importlib.import_module("tsp")


@pytest.mark.parametrize(
    ("kind", "data", "distances"),
    [
        ("EUC_2D", "NODE_COORD_SECTION\n1 0 0\n2 3.0e0 4\n3 1 1", [5, 1, 4]),
        ("CEIL_2D", "NODE_COORD_SECTION\n1 0 0\n2 3 4\n3 1 1", [5, 2, 4]),
        ("ATT", "NODE_COORD_SECTION\n1 0 0\n2 30 40\n3 10 0", [16, 4, 15]),
        # A degree of the equator is 111.3 km, and 0.30 is half a degree.
        ("GEO", "NODE_COORD_SECTION\n1 0 0\n2 0 1.00\n3 0 -0.30", [112, 56, 167]),
        ("EXPLICIT\nEDGE_WEIGHT_FORMAT: UPPER_ROW", "EDGE_WEIGHT_SECTION\n 7 8\n 9", [7, 8, 9]),
        ("EXPLICIT\nEDGE_WEIGHT_FORMAT: LOWER_DIAG_ROW ", "EDGE_WEIGHT_SECTION\n0 7 0 8 9 0", [7, 8, 9]),
    ],
)
def test_the_tsplib_reader_follows_its_distances(tsp, tmp_path, kind, data, distances):
    text = f"NAME : three\nTYPE : TSP\nDIMENSION: 3\nEDGE_WEIGHT_TYPE : {kind}\n{data}\nEOF\n"
    (tmp_path / "three.tsp").write_text(text, newline="\r\n")
    tour = tsp.read(tmp_path / "three.tsp")
    assert (tour.name, tour.distances[np.triu_indices(3, 1)].tolist()) == ("three", distances)


def test_annealing_finds_the_tour_of_the_grid(tsp, examples):
    result = frpexp.solve(examples / "tsp/grid24.tsp", tsp.anneal, reader=tsp.read, evaluations="200 * n")
    assert result.objective == 2400


@pytest.mark.parametrize("method", ["evolution", "swarm"])
def test_outside_libraries_stop_at_the_target_or_the_budget(examples, method):
    with importable(examples / "continuous"):
        sphere = frpexp.generate("functions.shifted", n=2)
        reached = frpexp.solve(sphere, f"functions.{method}", evaluations=5000, stop_at=1e-6)
        assert (reached.objective <= 1e-6, reached.evaluations_counted < 5000) == (True, True)
        assert frpexp.solve(sphere, f"functions.{method}", evaluations=77).evaluations_counted == 77


def test_a_new_study_of_an_own_problem_checks_and_runs_and_a_noisy_evaluate_fails_the_check(tmp_path, capsys):
    check = ["check", "my_methods.anneal", "--generator", "my_problem.random_jobs", "--time-limit", "0.02"]
    path = list(sys.path)
    with chdir(tmp_path):
        assert main(["new", ".", "--own-problem"]) == 0
        with importable(tmp_path):
            assert main(check) == 0
        assert "my_methods.anneal" in frpexp.catalogue(["methods"])["methods"]
        runs = frpexp.run("study.yaml", ["workers=0", "evaluations=50"], shard="0/1").runs
        assert set(runs["status"]) == {"feasible"}
        module = tmp_path / "my_problem.py"
        module.write_text(
            module.read_text().replace("@ tardiness", "@ tardiness + np.random.default_rng().random()")
        )
        with importable(tmp_path):
            assert main(check) == 1
    sys.path[:] = path
    assert "FAILED  evaluate is repeatable" in capsys.readouterr().out
