"""Fronts against published points, enumeration and geometry."""

import csv
import itertools
import json

import numpy as np
import pytest

from frpexp.cli import main
from frpexp.generators.drawing import generate
from frpexp.models import all_models
from frpexp.models.build import undecided_program
from frpexp.pareto import front
from frpexp.problem import Problem


def enumerated_front(problem):
    """The pairs of criteria that no feasible point beats, from the first criterion's best."""
    program = undecided_program(problem)
    points = np.array(list(itertools.product(*(range(int(top) + 1) for top in program.upper))), dtype=float)
    points = points[program.feasible(points)]
    scores = np.column_stack([criterion.score(points) for criterion in program.criteria]).round(9)
    kept, record = [], None
    for at in np.lexsort((-scores[:, 1], -scores[:, 0])):
        if record is None or scores[at, 1] > record:
            record = scores[at, 1]
            kept.append([float(criterion.value(points[at])) for criterion in program.criteria])
    return np.array(kept)


def criteria_of(found):
    return np.array([point.criteria for point in found.points])


def linear(first, second, constraints=(), **variables):
    objectives = [{"sense": "max", "coefficients": each} for each in (first, second)]
    return Problem(
        variables={"count": len(first), **variables}, objectives=objectives, constraints=constraints
    )


def test_the_front_of_zitzler_and_thiele_is_exactly_the_published_one(data, tmp_path, capfd):
    file = data / "multiobjective" / "knapsack.100.2"
    assert main(["front", str(file), "--json", "--output", str(tmp_path)]) == 0
    document = json.loads(capfd.readouterr().out)
    published = np.loadtxt(f"{file}.pareto").tolist()
    assert document["status"] == "exact"
    assert len(published) == 121
    assert sorted(point["criteria"] for point in document["points"]) == sorted(published)


@pytest.mark.parametrize("model", all_models())
def test_every_model_has_the_front_that_enumeration_gives(model):
    # Past the size at which `exact` itself enumerates.
    problem = generate("multiobjective_knapsack", n=15, m=2, objectives=2, model=model, conflict=0.6)
    found = front(problem)
    assert found.status == "exact"
    assert criteria_of(found) == pytest.approx(enumerated_front(problem), abs=1e-7)


@pytest.mark.parametrize("model", ["probability", "possibility_fractile"])
def test_so_have_costs_over_general_integers(model):
    problem = generate("two_level", n=5, upper=7, m=4, model=model, correlation=0.5)
    assert criteria_of(front(problem)) == pytest.approx(enumerated_front(problem), abs=1e-7)


def test_ties_leave_no_dominated_point_and_no_pair_twice():
    rng = np.random.default_rng(3)
    for _ in range(8):
        rows = [{"coefficients": rng.integers(1, 4, 9), "rhs": 8}]
        problem = linear(rng.integers(0, 3, 9), rng.integers(-1, 4, 9) / 4, rows, type="binary")
        assert criteria_of(front(problem)) == pytest.approx(enumerated_front(problem))


def test_a_continuous_front_is_sampled_evenly_on_its_true_curve():
    # With Φ⁻¹(β) = 1, the chance constraint is the unit disc.
    disc = {"coefficients": {"center": [0, 0], "std": [1, 1]}, "rhs": 1, "confidence": 0.8413447460685429}
    problem = Problem.from_dict(
        linear([1, 0], [0, 1]).to_dict() | {"model": "mean_chance", "constraints": [disc]}
    )
    found = front(problem, points=17)
    points = criteria_of(found)
    gaps = np.hypot(*np.diff(points, axis=0).T)
    assert (found.status, len(points)) == ("sampled", 17)
    assert np.hypot(*points.T) == pytest.approx(1, abs=1e-5)
    assert points[[0, -1]] == pytest.approx(np.eye(2), abs=2e-3)
    assert gaps.max() < 1.5 * gaps.mean()


def test_a_sample_of_an_integer_front_is_part_of_it_with_both_ends():
    problem = generate("multiobjective_knapsack", n=14, objectives=2, model="linear", conflict=0.9)
    whole = enumerated_front(problem).tolist()
    sample = criteria_of(front(problem, points=5)).tolist()
    assert len(whole) > len(sample) == 5
    assert all(point in whole for point in sample)
    assert (sample[0], sample[-1]) == (whole[0], whole[-1])
    assert criteria_of(front(problem, points=len(whole) + 1)).tolist() == whole


def test_objectives_that_agree_have_a_front_of_one_point(examples):
    found = front(examples / "nematian.yaml", changes={"model": "mean_value"})
    assert criteria_of(found) == pytest.approx(np.array([[217.081, 293.235]]), abs=1e-3)


def test_a_front_that_runs_out_of_time_says_so():
    problem = generate("multiobjective_knapsack", n=300, m=20, objectives=2, model="linear")
    assert front(problem, time_limit=0.3).status == "partial"


def test_an_infeasible_problem_has_no_points():
    found = front(linear([1, 2], [2, 1], [{"coefficients": [1, 1], "rhs": -1}], type="binary"))
    assert (found.status, found.points) == ("infeasible", [])


def test_the_command_prints_a_table_and_writes_it_with_a_plot(examples, tmp_path, capfd):
    file = examples / "two-level-fractile.yaml"
    assert main(["front", str(file), "--set", "objectives.0.name==1+1", "--output", str(tmp_path)]) == 0
    assert "11 points: the whole front" in capfd.readouterr().out
    header, *rows = csv.reader((tmp_path / "front.csv").read_text().splitlines())
    assert not header[0].startswith("=")
    assert [round(float(cell), 3) for cell in rows[9]] == [249.985, 184.733, 0, 0, 0, 1, 3, 1]
    assert (tmp_path / "front.png").read_bytes().startswith(b"\x89PNG")
    assert (tmp_path / "front.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize(
    ("file", "options", "message"),
    [
        ("hybrid-misses.yaml", [], "hybrid-misses.yaml: objectives: a front needs two or more, got 1"),
        ("nematian.yaml", ["--reference", "1,x"], "reference: expected 2 numbers, one for each objective"),
        ("nematian.yaml", ["--set", "constraints=[]"], "unbounded"),
        ("nematian.yaml", ["--points", "1"], "points: expected a whole number >= 2"),
        ("nematian.yaml", ["--backend", "hihgs"], "did you mean 'highs'"),
    ],
)
def test_what_has_no_front_is_refused_with_the_cause(file, options, message, examples, capfd):
    assert main(["front", str(examples / file), *options]) == 2
    assert message in capfd.readouterr().err
