"""The framework counts evaluations, and what comes past a budget does not count."""

import itertools

import numpy as np
import pytest

import frpexp
from frpexp.core import run as run_module
from frpexp.text.budgets import Limits, read_limit


class Line:
    sense = "min"

    def __init__(self, best_known=None):
        self.best_known, self.features = best_known, {"n": 4}

    def evaluate(self, x):
        return x[0]


def count_down(instance, run):
    for value in range(120, -10, -1):
        if run.done:
            assert run.remaining == 0
            return
        run.evaluate([value])


def knapsack():
    objective = {"sense": "max", "coefficients": [1, 2, 4]}
    return frpexp.prepare(frpexp.Problem(variables={"count": 3, "type": "binary"}, objectives=[objective]))


def test_points_past_the_budget_are_evaluated_but_not_kept():
    run = frpexp.Run(Line(), evaluations=3)
    assert run.evaluate(np.array([[9], [8], [7], [6]])).tolist() == [9, 8, 7, 6]
    assert run.offer([5])
    assert (run.evaluations, run.x.tolist(), run.done) == (3, [7], True)


def test_an_offer_counts_unless_that_solution_has_just_been_counted():
    run, x = frpexp.Run(Line()), [9]
    counts = []
    for step in (
        lambda: run.evaluate(x),
        lambda: run.offer([9]),
        x.clear,
        lambda: x.append(8),
        lambda: run.offer(x),
    ):
        step()
        counts.append(run.evaluations)
    assert counts == [1, 1, 1, 1, 2]
    run.evaluate(np.array([[3], [4]]))
    run.offer([3])
    assert run.evaluations == 4


def test_a_program_counts_each_point_and_one_from_within_the_budget_can_be_offered_late():
    program = knapsack()
    run = frpexp.Run(program, evaluations=4)
    program.score([[1, 0, 0], [0, 1, 0]])
    run.offer([1, 0, 0])
    program.feasible([0, 0, 0])
    assert run.evaluations == 2
    program.objective([0, 0, 1])
    program.score([[0, 0, 0], [1, 1, 1]])
    for late in ([1, 1, 1], [0, 0, 1]):
        run.offer(late)
    assert (run.evaluations, run.x.tolist()) == (4, [0, 0, 1])


@pytest.mark.parametrize(
    ("best_known", "stop_at", "objective"),
    [(100, 0, 100), (100, "5%", 105), (0, 2, 2), (-4, 0.5, -2), (None, 0, -9)],
)
def test_stop_at_ends_a_run_at_that_deviation(best_known, stop_at, objective):
    assert frpexp.solve(Line(best_known), count_down, stop_at=stop_at).objective == objective


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("0.05 * n", 2),
        ("n^2/m", 320),
        ("min(1e3, n*log2(8))", 120),
        ("2min", 120),
        ("1e-3", 0.001),
        ("2*30", 60),
    ],
)
def test_a_time_limit_is_a_time_or_arithmetic(text, value):
    assert Limits(read_limit("time_limit", text, "t")).budget({"n": 40, "m": 5}).time_limit == pytest.approx(
        value
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("print('x') or n", "cannot read the formula"),
        ("n.real", "cannot read the formula"),
        ("9**9**9**n", "range"),
        ("n / 0", "division"),
        ("n - 40", "must be positive"),
        ("2 * N", "did you mean 'n'"),
        ("1.5", "whole number"),
    ],
)
def test_a_bad_formula_is_refused(text, message):
    with pytest.raises(frpexp.InputError, match=message):
        Limits(None, read_limit("evaluations", text, "evaluations")).budget({"n": 40})


@pytest.mark.parametrize("method", ["ga", "memetic"])
@pytest.mark.parametrize("generator", ["binary_knapsack", "fuzzy_knapsack"])
def test_our_heuristics_spend_the_budget_exactly_and_the_clock_decides_nothing(
    method, generator, monkeypatch
):
    problem = frpexp.generate(generator, n=80)

    def solved(evaluations):
        result = frpexp.solve(problem, method, evaluations=evaluations, seed=3)
        assert result.evaluations_counted == evaluations
        return result.x.tolist(), list(
            zip(result.trace_evaluations, [step[1] for step in result.trace], strict=True)
        )

    usual = solved(5037)
    assert max(count for count, _ in solved(50)[1]) <= 50
    ticks = itertools.count()
    monkeypatch.setattr(run_module, "perf_counter", lambda: 1000.0 * next(ticks))
    assert solved(5037) == usual


def test_memetic_stops_at_the_smaller_of_its_parameter_and_the_budget():
    problem = frpexp.generate("binary_knapsack", n=80)
    counts = [
        frpexp.solve(
            problem, "memetic", parameters={"evaluations": own}, evaluations=budget
        ).evaluations_counted
        for own, budget in ((1000, 9000), (9000, 1000))
    ]
    assert counts == [pytest.approx(1000, abs=40), 1000]


def test_a_warm_up_is_off_the_clock(monkeypatch):
    clock = [0.0]
    monkeypatch.setattr(run_module, "perf_counter", lambda: clock[0])

    def method(instance, run):
        clock[0] += 1

    method.warm_up = lambda instance: clock.__setitem__(0, 100.0)
    assert (frpexp.solve(Line(), method).runtime, clock[0]) == (1, 101)
