"""Fronts against published points, enumeration and geometry."""

import csv
import itertools
import json
from pathlib import Path

import numpy as np
import pytest

from frpexp.cli import main
from frpexp.formats.mobkp import published_front
from frpexp.generators.drawing import generate
from frpexp.models import all_models
from frpexp.models.build import undecided_program
from frpexp.pareto import front
from frpexp.pareto.hypervolume import hypervolume, is_exact
from frpexp.pareto.knapsack import two_phase
from frpexp.problem import Problem


def enumerated_front(problem):
    """The vectors of criteria that no feasible point beats, from the first criterion's best."""
    program = undecided_program(problem)
    ranges = (range(int(low), int(top) + 1) for low, top in zip(program.lower, program.upper, strict=True))
    points = np.array(list(itertools.product(*ranges)), dtype=float)
    points = points[program.feasible(points)]
    scores = np.column_stack([criterion.score(points) for criterion in program.criteria]).round(9)
    order, kept = np.lexsort(-scores.T[::-1]), []
    while len(order):
        kept.append([float(criterion.value(points[order[0]])) for criterion in program.criteria])
        order = order[(scores[order] > scores[order[0]]).any(axis=1)]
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


@pytest.mark.parametrize("name", ["2D_100", "2D_200", "3D_20"])
def test_the_published_fronts_of_mobkp(name, data):
    file = data / "mobkp" / f"random_{name}_1.in"
    found = front(file)
    assert found.status == "exact"
    assert sorted(criteria_of(found).tolist()) == sorted(np.array(published_front(file)).tolist())


def one_row(rng, count, units=1.0):
    """Objectives of either sense and any sign: few whole values with many ties, decimals, or neither."""
    n, low, top = ((11, 0, 1), (6, -1, 2))[rng.integers(2)]
    kind = rng.integers(3)
    profits = rng.integers(-1, 4, (count, n)) if kind == 0 else rng.uniform(-9, 50, (count, n)).round(kind**4)
    weights, signs = rng.integers(-3, 30, n), rng.choice([1, -1], count)
    objectives = [
        {"sense": "max" if sign > 0 else "min", "coefficients": sign * row * unit, "constant": 7 * unit}
        for sign, row, unit in zip(signs, profits, np.broadcast_to(units, count), strict=True)
    ]
    unit = np.ravel(units)[-1]
    return Problem(
        variables={"count": n, "type": "integer", "lower": low, "upper": top},
        objectives=objectives,
        constraints=[{"coefficients": weights * unit, "rhs": (abs(weights).sum() // 2) * unit}],
    )


@pytest.mark.parametrize(
    ("count", "backend", "seeds"), [(2, "knapsack", 40), (2, "tree", 8), (3, "tree", 5), (4, "auto", 4)]
)
def test_a_front_is_that_of_enumeration_in_any_units(count, backend, seeds):
    for seed in range(seeds):
        truth = enumerated_front(one_row(np.random.default_rng(seed), count))
        units = 10.0 ** np.random.default_rng(seed).integers(-6, 10, count)
        found = front(one_row(np.random.default_rng(seed), count, units), backend=backend)
        assert found.status == "exact"
        values = (criteria_of(found) / units).round(6)
        assert np.array(sorted(values.tolist())) == pytest.approx(np.array(sorted(truth.round(6).tolist())))


def test_what_the_ranking_gives_up_is_found_by_solves(monkeypatch):
    problem = generate("multiobjective_knapsack", n=16, m=1, objectives=2, model="linear", conflict=0.9)
    monkeypatch.setattr(two_phase, "SLICE", 3)
    monkeypatch.setattr(two_phase, "NODES_A_FLIP", 0.1)
    found = front(problem)
    assert (found.status, criteria_of(found).tolist()) == ("exact", enumerated_front(problem).tolist())


def test_tiny_units_keep_both_points():
    found = front(Path(__file__).parents[1] / "cases" / "problems" / "small-front.yaml")
    assert (found.status, len(found.points)) == ("exact", 2)


def test_three_uncertain_objectives_have_the_front_that_enumeration_gives():
    problem = generate("multiobjective_knapsack", n=14, m=2, model="mean_chance", conflict=0.3)
    whole = enumerated_front(problem)
    assert criteria_of(front(problem)) == pytest.approx(whole)
    sample = front(problem, points=6)
    assert (sample.status, len(sample.points)) == ("sampled", 6)
    assert all(np.isclose(whole, point).all(axis=1).any() for point in criteria_of(sample))


def test_a_continuous_front_of_three_is_spread_over_its_true_surface():
    ball = {"coefficients": {"center": [0] * 3, "std": [1] * 3}, "rhs": 1, "confidence": 0.8413447460685429}
    objectives = [{"sense": "max", "coefficients": row} for row in np.eye(3)]
    problem = Problem(model="mean_chance", variables={"count": 3}, objectives=objectives, constraints=[ball])
    found = front(problem, points=15)
    points = criteria_of(found)
    assert (found.status, len(points)) == ("sampled", 15)
    assert np.linalg.norm(points, axis=1) == pytest.approx(1, abs=1e-5)
    # No point of the sphere's octant is far from the sample.
    probes = np.abs(np.random.default_rng(0).normal(size=(500, 3)))
    probes /= np.linalg.norm(probes, axis=1, keepdims=True)
    assert np.linalg.norm(probes[:, None] - points, axis=2).min(axis=1).max() < 0.35


def test_the_hypervolume_is_the_count_of_dominated_unit_cubes():
    rng = np.random.default_rng(1)
    rows, senses = rng.integers(1, 6, (3, 7)), ["max", "min", "max"]
    objectives = [{"sense": sense, "coefficients": row} for sense, row in zip(senses, rows, strict=True)]
    found = front(Problem(variables={"count": 7, "type": "binary"}, objectives=objectives))
    gains, reference = criteria_of(found) * [1, -1, 1], np.array([3, -20, 0])
    cubes = reference + np.array([*itertools.product(range(1, 36), repeat=3)])
    assert found.hypervolume([3, 20, 0]) == (gains[:, None] >= cubes).all(axis=2).any(axis=0).sum()
    totals = rows.sum(axis=1)
    assert found.reference_point == pytest.approx([-0.1, 1.1, -0.1] * totals)


def test_a_large_front_of_many_objectives_has_an_estimate_of_its_hypervolume():
    # The boxes 2 × 1 × … × 1 along each of 14 axes are a unit cube with 14 more beside it.
    assert not is_exact(14, 14)
    assert hypervolume(1 + np.eye(14), ["max"] * 14, [0.0] * 14) == pytest.approx(15, rel=0.05)


@pytest.mark.parametrize("count", [3, 5])
def test_the_command_plots_more_objectives_and_gives_the_hypervolume(count, tmp_path, capfd):
    file = tmp_path / "many.json"
    file.write_text(
        json.dumps(generate("multiobjective_knapsack", n=8, objectives=count, model="linear").to_dict())
    )
    zeros = ",".join("0" * count)
    assert main(["front", str(file), "--json", "--reference", zeros, "--output", str(tmp_path)]) == 0
    document = json.loads(capfd.readouterr().out)
    assert document["hypervolume"] == front(file).hypervolume(document["reference"])
    assert len((tmp_path / "front.csv").read_text().splitlines()) == len(document["points"]) + 1
    assert (tmp_path / "front.png").read_bytes().startswith(b"\x89PNG")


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
