"""examples/solvers, with the real glpsol, pymoo and CP-SAT."""

import importlib.util
import shutil
import sys
from pathlib import Path

import pytest

from frpexp.api import run
from frpexp.problem import Problem
from frpexp.solving import solve


@pytest.fixture
def ortools():
    """A Python that has OR-Tools, whose protobuf is older than the one that Ray and MLflow get."""
    python = Path(
        sys.executable if importlib.util.find_spec("ortools") else f"{sys.prefix}/ortools/bin/python"
    )
    if not python.exists():
        pytest.skip("OR-Tools is not installed; `make test` gives it an environment of its own")
    return str(python)


def test_all_reach_the_published_optima_of_small_knapsacks(examples, data, ortools, tmp_path):
    if not shutil.which("glpsol"):
        pytest.skip("glpsol is not installed")
    overrides = ["~instances.knapsack", f"+instances.orlib.files='{data}/orlib/mknap1.txt'"]
    overrides += ["+instances.orlib.select=[0,1]", f"vars.ortools='{ortools}'", f"output='{tmp_path}'"]
    overrides += [
        "workers=0",
        "tracking=off",
        "time_limit=20",
        "+methods.pymoo.time_limit=1",
        "+methods.memetic.time_limit=0.3",
    ]
    runs = run(examples / "solvers/experiment.yaml", overrides, shard="0/1").runs
    assert len(runs) == 10
    for method, own in runs.groupby("method"):
        assert sorted(own["objective"]) == pytest.approx([3800, 8706.1]), method
        assert method in ("pymoo", "memetic") or set(own["status"]) == {"optimal"}


@pytest.mark.parametrize(
    ("changes", "status", "objective"),
    [
        ({}, "optimal", 12.5),
        ({"constraints.0.rhs": 99}, "infeasible", None),
        ({"variables.type": "continuous"}, "unsupported", None),
    ],
)
def test_cpsat_minimises_with_decimals_and_a_constant(examples, ortools, changes, status, objective):
    problem = Problem(
        variables={"count": 2, "type": "integer", "upper": 3},
        objectives=[{"sense": "min", "coefficients": [1.5, 0.5], "constant": 10}],
        constraints=[{"coefficients": [1.25, 0.5], "sense": ">=", "rhs": 2.1}],
    )
    argv = [ortools, str(examples / "solvers/cpsat.py"), "{instance}", "{solution}", "{time_limit}", "{seed}"]
    result = solve(problem, "command", parameters={"argv": argv}, changes=changes)
    assert (result.status, result.objective) == (status, objective)
