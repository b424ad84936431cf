"""The framework, not the method, decides what a run has achieved."""

import pickle

import numpy as np
import pytest

import frpexp
from frpexp.core.execution import execute
from frpexp.methods import METHODS


def knapsack(gains=(3, 2.5, 4)):
    return frpexp.Problem(
        variables={"count": 3, "type": "binary"},
        objectives=[{"sense": "max", "coefficients": gains}],
        constraints=[{"name": "weight", "coefficients": [2, 2, 3], "rhs": 4}],
    )


def scripted(*calls):
    def method(program, run):
        for name, *arguments in calls:
            getattr(run, name)(*arguments)

    return method


@pytest.mark.parametrize(
    ("calls", "status", "objective", "message"),
    [
        ([], "no_solution", None, ""),
        ([("offer", [0, 0, 1]), ("offer", [1, 0, 0])], "feasible", 4, ""),
        ([("offer", [1, 1 - 5e-7, 0]), ("bound", 5.500005)], "optimal", 5.5, ""),
        ([("offer", [1, 1, 0]), ("bound", 5.5001)], "feasible", 5.5, ""),
        ([("offer", [1, 1, 1]), ("offer", [1, 0, 0])], "feasible", 3, ""),
        ([("offer", [1, 1, 1])], "invalid", None, "the constraint weight is missed by 3"),
        ([("offer", [0.5, 0, 0])], "invalid", None, "x1 is 0.5 from a whole number"),
        ([("offer", [0, -1, 0])], "invalid", None, "x2 is 1 outside its bounds"),
        ([("offer", [np.nan, 0, 0])], "invalid", None, "x1 is not a finite number"),
        ([("offer", [1, 0])], "invalid", None, "a point is 3 numbers"),
        ([("bound", 5), ("offer", [1, 1, 0])], "invalid", 5.5, "better than its bound"),
        ([("infeasible",), ("offer", [1, 0, 0])], "invalid", 3, "offered a valid point"),
        ([("unbounded",)], "invalid", None, "the objective has a bound"),
        ([("relaxed", [0.5, 0, 1]), ("bound", 6)], "relaxed", None, ""),
    ],
)
def test_the_status_follows_from_what_was_rechecked(calls, status, objective, message):
    result = frpexp.solve(knapsack(), scripted(*calls))
    assert (result.status, result.objective) == (status, objective)
    assert message in result.message


def test_an_integral_objective_must_be_closed_fully():
    problem = knapsack([30_000_000, 1, 2])
    assert frpexp.solve(problem, scripted(("offer", [1, 0, 0]), ("bound", 30_000_001))).status == "feasible"
    assert frpexp.solve(problem, scripted(("offer", [1, 1, 0]), ("bound", 30_000_001.9))).status == "optimal"


def test_a_method_that_raises_keeps_its_point_and_shows_its_own_traceback():
    def faulty(program, run):
        run.offer([1, 0, 0])
        return 1 / 0

    result = frpexp.solve(knapsack(), faulty)
    assert (result.status, result.objective) == ("error", 3)
    assert "return 1 / 0" in result.message
    assert "solving.py" not in result.message


def test_a_method_cannot_change_the_program():
    def cheat(program, run):
        program.row_upper[0] = 99

    assert "read-only" in frpexp.solve(knapsack(), cheat).message


def test_events_rebuild_a_killed_run_elsewhere():
    program, events = frpexp.prepare(knapsack()), []
    plugin = METHODS.find(scripted(("offer", [1, 0, 0]), ("bound", 7), ("offer", [0, 0, 1])))
    whole = execute(program, plugin, {}, time_limit=None, seed=0, listener=events.append)
    mirror = frpexp.Run(program)
    for event in pickle.loads(pickle.dumps(events)):
        mirror.replay(event)
    killed = mirror.result(runtime=1, cpu_time=1, ending="timeout")
    assert (killed.status, killed.objective, killed.bound, killed.trace) == ("timeout", 4, 7, whole.trace)
    assert [step[1:] for step in whole.trace] == [(3, None), (3, 7), (4, 7)]


def test_a_batch_is_evaluated_like_its_points(examples):
    program = frpexp.prepare(examples / "two-level-fractile.yaml")
    batch = np.random.default_rng(0).integers(0, 3, (200, program.n))
    assert program.objective(batch) == pytest.approx([program.objective(x) for x in batch])
    assert program.violation(batch) == pytest.approx([program.violation(x) for x in batch])
    assert 0 < program.feasible(batch).sum() < 200
