"""Times to a proof and to a target, and primal integrals, on runs worked by hand."""

import numpy as np
import pandas as pd
import pytest

from frpexp.analysis import Results, compare, figures, tables
from frpexp.analysis.options import Options
from frpexp.analysis.reporting.summary import summary_of
from frpexp.analysis.statistics.evaluation import Evaluation
from frpexp.analysis.statistics.progress import progress_of
from tests.analysis.made_up import plain, runs_of, traces_of


@pytest.fixture(scope="module")
def race():
    """`exact` proves one instance of two; `quick` stops at once, on the optimum of one of them."""
    runs = pd.DataFrame(
        [
            ("e1", "one", "exact", "optimal", 100, 3.0),
            ("e2", "two", "exact", "timeout", 90, 11.5),
            ("q1", "one", "quick", "feasible", 80, 0.2),
            ("q2", "two", "quick", "feasible", 100, 0.5),
        ],
        columns=["key", "instance", "method", "status", "objective", "runtime"],
    ).assign(sense="max", time_limit=10.0)
    points = [
        ("e1", 0.5, None),
        ("e1", 1, 50),
        ("e1", 2, 100),
        ("e2", 4, 90),
        ("q1", 0.1, 80),
        ("q2", 0.25, 100),
    ]
    return Results(runs, traces=pd.DataFrame(points, columns=["key", "time", "objective"]))


@pytest.fixture(scope="module")
def by_method(race):
    return {name: table.set_index("Method") for name, table in tables(race).items() if "Method" in table}


def test_stopping_early_solves_nothing(race, by_method):
    table = by_method["time_to_proof"]
    assert table["Solved"].to_dict() == {"exact": 1, "quick": 0}
    assert table["PAR10 (s)"].to_dict() == {"exact": (3 + 100) / 2, "quick": 100}
    assert table["SGM (s)"].to_dict() == pytest.approx({"exact": (4 * 11) ** 0.5 - 1, "quick": 10})
    assert compare(race, metric="time_to_proof").ranks == {"exact": 1.25, "quick": 1.75}


def test_the_time_to_a_target_comes_from_the_traces(by_method):
    assert by_method["time_to_target"]["PAR10 (s)"].to_dict() == {"exact": 51, "quick": 50.125}


def test_a_wider_target_is_reached_sooner(race):
    pair = compare(race, metric="time_to_target", target=0.5).pairs.iloc[0]
    assert (pair["a"], pair["ratio"]) == ("quick", pytest.approx((0.1 / 1 * 0.25 / 4) ** 0.5))


def test_a_killed_run_reaches_the_target_only_within_its_limit(race):
    def ranks(limit, traces):
        runs = race.results[race.results["instance"] == "two"].assign(objective=[90, 10], time_limit=limit)
        return compare(Results(runs, traces=traces), metric="time_to_target").ranks

    trace = pd.DataFrame({"key": ["e2"], "time": [4.0], "objective": [90.0]})
    assert ranks(10.0, trace) == {"exact": 1, "quick": 2}
    assert ranks(3.0, trace) == ranks(20.0, None) == {"exact": 1.5, "quick": 1.5}


def test_primal_integrals(by_method):
    exact, quick = (1 + 0.5) + (4 + 6 * 0.1), (0.1 + 9.9 * 0.2) + 0.25
    expected = {"exact": exact / 2, "quick": quick / 2}
    assert by_method["primal_integral"]["Mean (s)"].to_dict() == pytest.approx(expected)


def test_the_primal_integral_is_the_area_under_the_convergence_curve():
    runs = runs_of(plain("exact", "a", "b"), failures=0.2)
    progress = progress_of(runs.assign(time_limit=np.nan), traces_of(runs).sample(frac=1, random_state=0))
    area = np.minimum(progress.deviations_at(np.arange(0.0005, 5, 0.001)), 1).sum(axis=1) * 0.001
    assert progress.primal_integral(np.full(len(runs), 5.0)) == pytest.approx(area, abs=1e-3)


@pytest.mark.parametrize(("limit", "in_time", "late"), [(10.0, 10.9, 11.1), (0.2, 0.29, 0.31)])
def test_points_past_the_limit_and_its_grace_do_not_count(limit, in_time, late):
    points = [("fair", in_time, 90), ("slow", 0.1, 80), ("slow", late, 100), ("lost", late, 95)]
    traces = pd.DataFrame(points, columns=["key", "time", "objective"])
    runs = traces.drop_duplicates("key", keep="last").rename(columns={"time": "runtime"})
    runs = runs.assign(method=runs["key"], instance="i", sense="max", time_limit=limit)
    evaluation = Evaluation(Results(runs, traces=traces), Options())
    table = summary_of(evaluation).set_index("method")
    assert table["deviation"].to_dict() == pytest.approx({"fair": 0.1, "slow": 0.2, "lost": 1})
    assert "Late points: 2 runs improved after the time limit" in " ".join(evaluation.notes.cautions)
    assert "time_to_target" not in evaluation.to_dict()


def test_the_expected_running_time_and_the_targets_reached():
    """Of three runs with a budget of 100, one succeeds after 30, one never, and one crashes at once."""
    points = [("a0", 5, 10.0), ("a0", 30, 0.0), ("a1", 8, 1.0), ("b0", 2, 1000.0)]
    traces = pd.DataFrame(points, columns=["key", "evaluations_counted", "objective"]).assign(time=0.1)
    runs = pd.DataFrame(
        [
            ("a0", "a", 0, "feasible", 0, 100),
            ("a1", "a", 1, "feasible", 1, 100),
            ("a2", "a", 2, "error", None, 1),
            ("b0", "b", 0, "feasible", 1000, 100),
        ],
        columns=["key", "method", "seed", "status", "objective", "evaluations_counted"],
    ).assign(instance="sphere", sense="min", best_known=0.0, evaluation_limit=100, runtime=1.0)
    found = tables(Results(runs, traces=traces))
    assert list(found["expected_running_time"].iloc[0]) == ["sphere", 30 + 100 + 100, 1, np.inf, 0]
    # A difference of 1 reaches the 11 targets from 100 down to 1.
    assert list(found["targets_reached"]["Targets reached (%)"]) == pytest.approx([100 * (51 + 11) / 153, 0])
    drawn = figures(Results(runs, traces=traces))
    assert drawn["convergence_by_evaluations"].axes[0].get_xlabel() == "Evaluations"
    assert steps(drawn["targets_reached"])["a"][-1] == pytest.approx([30, 100 * 62 / 153])


def test_a_timed_out_run_is_not_fast_on_runtime():
    runs = pd.DataFrame(
        {"instance": "i", "method": ["a", "b"], "status": ["error", "optimal"], "runtime": [0.1, 9]}
    )
    assert compare(runs, metric="runtime").ranks == {"b": 1, "a": 2}


def steps(figure):
    curves = [line for line in figure.axes[0].lines if line.get_drawstyle() == "steps-post"]
    return {line.get_label(): line.get_xydata()[:-1].tolist() for line in curves}


def test_the_profile_follows_dolan_and_more():
    wide = pd.DataFrame({"a": [1.0, 1, 8, np.nan], "b": [2.0, 4, 2, 5]})
    assert steps(figures(wide)["profile"]) == {"a": [[1, 50], [4, 75]], "b": [[1, 50], [2, 75], [4, 100]]}


def test_the_profile_hides_no_failed_seed():
    runs = pd.DataFrame({"method": list("baaaa"), "seed": range(5), "cost": [2, 1, 1, 6, np.nan]})
    profile = figures(runs.assign(instance="i"))["profile"]
    assert steps(profile) == {"a": [[1, 50], [3, 75]], "b": [[1, 50], [2, 100]]}
