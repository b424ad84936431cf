"""The readers against what was published with the files."""

import csv

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

from frpexp.core.errors import InputError, InputWarning
from frpexp.formats import read_problem, read_problems
from frpexp.formats.best_known import read_best_known
from frpexp.models.build import undecided_program


def rows(path):
    with path.open(newline="") as stream:
        return list(csv.DictReader(stream))


def optimum(problem, relaxed=False, criterion=0):
    """By SciPy, so that only the reader is ours."""
    program = undecided_program(problem)
    aim = program.criteria[criterion]
    found = milp(
        -aim.gain,
        constraints=LinearConstraint(program.matrix, program.row_lower, program.row_upper),
        bounds=Bounds(program.lower, program.upper),
        integrality=program.integer & (not relaxed),
        options={"mip_rel_gap": 0},
    )
    return float(aim.value(found.x))


def test_or_library_has_its_published_sizes_optima_and_relaxations(data):
    table, files = read_best_known(data / "orlib/best_known.csv"), {}
    published = rows(data / "orlib/best_known.csv")
    assert len(published) == 325
    for row in published:
        path, index = data / "orlib" / row["file"], int(row["index"])
        files[path] = files.get(path) or read_problems(path)
        problem = files[path][index]
        assert (problem.n, problem.m) == (int(row["n"]), int(row["m"]))
        assert table.value(path, index, problem.name) == float(row["value"])
        if not row["lp_relaxation"]:
            assert problem.best_known == float(row["value"])
        elif index == 29:
            assert optimum(problem, relaxed=True) == pytest.approx(float(row["lp_relaxation"]))
    assert optimum(files[data / "orlib/mknap2.txt"][2]) == pytest.approx(141278)


def test_pisinger_has_its_published_optima(data):
    for row in rows(data / "pisinger/optima.csv"):
        problem = read_problem(data / "pisinger" / row["file"])
        assert (problem.best_known or optimum(problem)) == pytest.approx(float(row["value"]))
    problems = read_problems(data / "pisinger/knapPI_1_50_1000.csv")
    assert len(problems) == 100
    for problem in problems[::33]:
        assert optimum(problem) == pytest.approx(problem.best_known)


@pytest.mark.parametrize("name", ["p0033", "egout", "afiro", "e226", "exmip1", "maximization", "MANN_a9"])
def test_mps_and_lp_have_their_published_optima(data, name):
    (path,) = (data / "miplib").glob(f"{name}.*")
    published = read_best_known(data / "miplib/optima.csv").value(path, 0, None)
    assert optimum(read_problem(path)) == pytest.approx(published)


def test_the_semi_integer_file_is_refused_by_name(data):
    with pytest.raises(InputError, match="x3 is semi-integer"):
        read_problem(data / "miplib/semi-integer.mps")


def test_the_chance_files_have_99_items_and_say_so(data):
    for row in rows(data / "chance/optima.csv"):
        with pytest.warns(InputWarning, match="says 100 items, but 99 are listed"):
            assert read_problem(data / "chance" / row["file"]).n == 99


def test_the_two_knapsacks_reach_the_ends_of_the_published_front(data):
    problem = read_problem(data / "multiobjective/knapsack.100.2")
    ends = np.loadtxt(data / "multiobjective/knapsack.100.2.pareto").max(axis=0)
    assert [optimum(problem, criterion=index) for index in range(2)] == pytest.approx(ends)
