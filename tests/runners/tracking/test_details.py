"""Thinned curves and solution tables, against their definitions."""

import json

import numpy as np
import pandas as pd
import pytest

from frpexp.runners.tracking import convergence, solution_tables


@pytest.mark.parametrize("seed", range(20))
def test_a_thinned_curve_lies_on_the_trace_and_keeps_both_ends(seed):
    rng = np.random.default_rng(seed)
    times = np.sort(rng.uniform(0, 1, rng.integers(1, 3000)) ** rng.integers(1, 6)) * 10.0 ** rng.integers(
        -3, 4
    )
    values = np.arange(len(times))
    curve = convergence.thinned(times, values, 2 * times[-1])
    steps = np.rint(1000 * times)
    assert len(curve) <= convergence.MOST_POINTS
    assert (curve[0][0], curve[-1]) == (steps[0], (round(2000 * times[-1]), values[-1]))
    assert all(value == values[steps <= step][-1] for step, value in curve)


def test_what_is_missing_or_infinite_is_no_point_of_a_curve():
    trace = [[0.001, None, float("inf")], [0.002, 5, None], [0.004, 7, 9]]
    assert convergence.of_run(trace, 0.01) == {
        "convergence/objective": [(2, 5), (4, 7), (10, 7)],
        "convergence/bound": [(4, 9), (10, 9)],
    }


def test_a_run_without_a_point_counts_in_its_methods_mean_curve():
    results = pd.DataFrame(
        {"key": list("abc"), "method": "m", "best_known": 10.0, "runtime": 5.0}
        | {"status": ["feasible", "feasible", "timeout"]}
    )
    traces = pd.DataFrame({"key": list("aab"), "time": [1.0, 3.0, 2.0], "objective": [5.0, 10.0, 8.0]})
    steps, gaps = zip(
        *convergence.of_methods(results, traces)["m"]["convergence/mean_primal_gap"], strict=True
    )
    assert steps == (1000, 2000, 3000, 5000)
    assert gaps == pytest.approx([2.5 / 3, 1.7 / 3, 1.2 / 3, 1.2 / 3])


def test_any_solution_becomes_rows_of_strict_json():
    def rows(x):
        return json.loads(json.dumps(solution_tables.of_run(x), allow_nan=False))["data"]

    assert rows({"route": [0, 2], "cost": float("inf")}) == [["route", "[0, 2]"], ["cost", "Infinity"]]
    assert rows("abc") == [[0, "abc"]]
    assert rows([0] * 5000 + [3]) == [[5000, 3]]
    assert "solutions.csv" in rows([1] * 5000)[-1][1]
