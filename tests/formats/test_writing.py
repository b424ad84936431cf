import json
import re
import shutil
import subprocess

import numpy as np
import pulp
import pytest

from frpexp.core.errors import InputError
from frpexp.formats import from_pulp, read_problem, write_problem
from frpexp.models import build_program
from frpexp.problem import Problem
from tests.formats.samples import numbers


def awkward(sense="min", constant=0.0, names=("a b", "y", "z", "unused", "fixed")):
    """Free, negative, unbounded integer and unused variables; all senses; an empty row; 17 digits."""
    return Problem(
        variables={
            "names": list(names),
            "type": ["integer", "continuous", "integer", "binary", "continuous"],
            "lower": [-3, -np.inf, 0, 0, -2.5],
            "upper": [-1, np.inf, np.inf, 1, -2.5],
        },
        objectives=[{"sense": sense, "coefficients": [1 / 3, -1, 2, 0, 1], "constant": constant}],
        constraints=[
            {"name": "a row", "coefficients": [1, 1, 0, 0, 0], "sense": "==", "rhs": 0.1 + 0.2},
            {"coefficients": [0, -1, 1, 0, 0], "sense": ">=", "rhs": 2},
            {"coefficients": [0, 0, 1, 0, 0], "rhs": 8},
            {"coefficients": [0, 0, 0, 0, 0], "rhs": 0},
        ],
    )


LEAST = -1 / 3 - 1.3 + 2 * 4 - 2.5
MOST = -1 / 3 - 1.3 + 2 * 8 - 2.5


@pytest.mark.parametrize("suffix", [".yaml", ".json", ".mps", ".LP"])
@pytest.mark.parametrize("names", [("a b", "y", "z", "u", "v"), ("1e3", "End", "no", "é", "a+b")])
def test_what_is_written_is_read_back_to_the_last_digit(tmp_path, suffix, names):
    problem = awkward("max", 7.25, names)
    write_problem(problem, tmp_path / f"p{suffix}")
    read = read_problem(tmp_path / f"p{suffix}")
    assert numbers(read) == numbers(problem)
    assert suffix in (".mps", ".LP") or read.variables.names == list(names)


def test_json_is_strict(tmp_path):
    write_problem(awkward(), tmp_path / "p.json")
    assert (
        json.loads((tmp_path / "p.json").read_text(), parse_constant=pytest.fail)["variables"]["upper"][1]
        is None
    )


def test_every_example_survives_writing(examples, tmp_path):
    for path in examples.glob("*.yaml"):
        write_problem(problem := read_problem(path), tmp_path / "p.yaml")
        assert read_problem(tmp_path / "p.yaml").to_dict() == problem.to_dict()


@pytest.mark.parametrize("suffix", [".mps", ".lp"])
def test_scip_reads_what_is_written(tmp_path, suffix):
    from pyscipopt import Model

    write_problem(build_program(awkward("max", 7.25)), path := tmp_path / f"p{suffix}")
    model = Model()
    model.hideOutput()
    model.readProblem(str(path))
    model.optimize()
    assert model.getObjVal() == pytest.approx(MOST + 7.25)


@pytest.mark.skipif(not shutil.which("glpsol"), reason="glpsol is not installed")
@pytest.mark.parametrize(("suffix", "option"), [(".mps", "--freemps"), (".lp", "--lp")])
def test_glpsol_reads_what_is_written(tmp_path, suffix, option):
    write_problem(awkward(), path := tmp_path / f"p{suffix}")
    subprocess.run(["glpsol", option, path, "--write", tmp_path / "s"], check=True, capture_output=True)
    assert float(re.search(r"s mip \d+ \d+ o (\S+)", (tmp_path / "s").read_text())[1]) == pytest.approx(LEAST)


@pytest.mark.parametrize("name", ["nematian", "hybrid-misses"])
def test_a_problem_that_is_not_linear_is_no_mps_file(examples, tmp_path, name):
    with pytest.raises(InputError, match=r"p\.mps: MPS and LP hold one"):
        write_problem(read_problem(examples / f"{name}.yaml"), tmp_path / "p.mps")


def pulp_model():
    model = pulp.LpProblem("plan", pulp.LpMaximize)
    a, b = model.add_variable("a", 0, 4, "Integer"), model.add_variable("b", None, 2.5)
    c = model.add_variable("c", cat="Binary")
    model += 3 * a + 2 * b - c + 5
    model += a + b + 1 <= 6 - c, "room"
    model += 2 * a >= b
    model += a - c == 3
    return model


def test_a_pulp_model_keeps_every_number():
    assert numbers(from_pulp(pulp_model())) == {
        "sense": "max",
        "objective": [5, 8, 7, 4],
        "matrix": [[1, 1, 1], [2, -1, 0], [1, 0, -1]],
        "row_lower": [-np.inf, 0, 3],
        "row_upper": [5, np.inf, 3],
        "lower": [0, -np.inf, 0],
        "upper": [4, 2.5, 1],
        "integer": [True, False, True],
    }


def test_the_mps_file_that_pulp_writes_is_still_maximised(tmp_path):
    model = pulp_model()
    model.objective.constant = 0
    model.writeMPS(tmp_path / "p.mps")
    assert numbers(read_problem(tmp_path / "p.mps")) == numbers(from_pulp(model))


def test_what_a_problem_cannot_hold_of_a_pulp_model_is_refused():
    model = pulp_model()
    model += model.add_variable("a") <= 1
    with pytest.raises(InputError, match="plan: two variables are called 'a'"):
        from_pulp(model)
    model.sos2["curve"] = dict.fromkeys(model.variables(), 1)
    with pytest.raises(InputError, match="special ordered set"):
        from_pulp(model)
