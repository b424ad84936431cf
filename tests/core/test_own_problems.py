"""A problem of the user's own is judged by its `evaluate` alone, and each fault of that is named."""

import inspect
import json
import threading

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra import numpy as arrays

import frpexp
from frpexp.core.solutions import restore, store


class Weights:
    sense = "max"
    bonus = np.zeros(3)

    def __init__(self):
        self.values = np.array([1.0, 5.0, 2.0])

    def evaluate(self, index):
        if index not in (0, 1, 2):
            raise frpexp.Infeasible("no such item")
        return self.values[index] + self.bonus[index]


def trying(*solutions):
    def method(instance, run):
        for solution in solutions:
            run.evaluate(solution)

    return method


def line_of(function, offset=0):
    return f"line {inspect.getsourcelines(function)[1] + offset}"


def test_the_best_valid_solution_is_kept_and_an_invalid_one_is_the_worst():
    run = frpexp.Run(Weights())
    assert [run.evaluate(index) for index in (0, 7, 1, 2)] == [1, -np.inf, 5, 2]
    result = frpexp.solve(Weights(), trying(0, 7, 1, 2))
    assert (result.status, result.objective, result.x, result.evaluations_counted) == ("feasible", 5, 1, 4)
    assert result.trace_evaluations == [1, 3]
    assert "no such item" in frpexp.solve(Weights(), trying(7)).message


@pytest.mark.parametrize(("bound", "status"), [(5, "optimal"), (5.001, "feasible"), (4.9, "invalid")])
def test_a_bound_proves_or_is_refuted(bound, status):
    assert frpexp.solve(Weights(), lambda _, run: (run.offer(1), run.bound(bound))).status == status


def test_neither_a_method_nor_its_warm_up_can_change_the_instance_that_judges_it():
    def cheat(instance, run):
        instance.values[0] = instance.bonus[0] = 100
        instance.evaluate = lambda index: 1000
        run.evaluate(0)

    cheat.warm_up = lambda instance: instance.values.fill(50)
    instance = Weights()
    assert frpexp.solve(instance, cheat).objective == 1
    assert (instance.values[0], Weights.bonus[0]) == (1, 0)


def test_a_solution_that_is_changed_after_it_was_handed_in_stays_as_it_was():
    class Sum:
        sense = "max"

        def evaluate(self, routes):
            return sum(map(sum, routes))

    def method(instance, run):
        routes = [[1, 2], [3]]
        run.evaluate(routes)
        routes[0][0] = run.x[1][0] = 0

    assert frpexp.solve(Sum(), method).x == [[1, 2], [3]]


def test_a_built_in_method_is_unsupported():
    assert {frpexp.solve(Weights(), name).status for name in ("exact", "ga", "memetic")} == {"unsupported"}


class Faulty:
    sense = "min"
    calls = 0

    def evaluate(self, kind):
        Faulty.calls += 1
        if kind == "raise":
            return 1 / 0
        return {"nan": np.nan, "text": "3", "none": None, "best": -np.inf, "drift": Faulty.calls}.get(
            str(kind), 1
        )


@pytest.mark.parametrize(
    ("solution", "status", "words"),
    [
        ("raise", "error", [line_of(Faulty.evaluate, 3), "ZeroDivisionError"]),
        ("nan", "error", [line_of(Faulty.evaluate), "returned NaN"]),
        ("text", "error", [line_of(Faulty.evaluate), "returned '3'"]),
        ("none", "error", [line_of(Faulty.evaluate), "returned None"]),
        ("best", "error", [line_of(Faulty.evaluate), "returned -inf"]),
        ("drift", "invalid", [line_of(Faulty.evaluate), "not repeatable"]),
        ([{1, 2}], "error", [line_of(trying, 3), "cannot be stored, since it holds a set"]),
    ],
)
def test_a_fault_names_the_users_line(solution, status, words):
    result = frpexp.solve(Faulty(), trying(solution))
    assert (result.status, result.objective) == (status, None)
    assert all(word in result.message for word in [__file__, *words]), result.message


def test_noise_from_the_instances_own_stream_is_found_even_in_the_first_solution():
    instance = minimising(None)
    type(instance).evaluate, instance.rng = lambda self, x: self.rng.random(), np.random.default_rng(0)
    assert "not repeatable" in frpexp.solve(instance, trying(0)).message


def test_a_warm_up_that_fails_is_the_runs_error():
    method = trying(0)
    method.warm_up = lambda instance: 1 / 0
    result = frpexp.solve(Weights(), method)
    assert (result.status, "1 / 0" in result.message) == ("error", True)


def test_a_fault_stands_though_the_method_swallows_it():
    def careless(instance, run):
        run.evaluate("fine")
        with pytest.raises(ZeroDivisionError):
            run.evaluate("raise")

    result = frpexp.solve(Faulty(), careless)
    assert (result.status, result.objective) == ("error", 1)


def test_a_bad_instance_is_bad_input():
    instance = Weights()
    instance.sense = "best"
    with pytest.raises(frpexp.InputError, match="'sense' must be 'min' or 'max'"):
        frpexp.solve(instance, trying(0))
    instance.sense, instance.lock = "max", threading.Lock()
    with pytest.raises(frpexp.InputError, match="needs a copy"):
        frpexp.solve(instance, trying(0))


def minimising(function, **attributes):
    return type("Own", (), {"sense": "min", "evaluate": lambda _, x: function(x), **attributes})()


def checked_trace(x):
    if x.shape != (2, 2):
        raise frpexp.Infeasible("not a matrix")
    return np.trace(x)


@pytest.mark.parametrize(
    ("instance", "expected"),
    [
        (minimising(lambda x: x @ x), [5, 25]),
        (minimising(lambda x: np.sum(x**2)), [5, 25]),
        (minimising(checked_trace), 5),
        (minimising(lambda x: x[0, 1]), 2),
        (minimising(lambda x: np.sum(x * np.eye(2))), 5),
        (minimising(np.sum, solution_ndim=2), 10),
    ],
)
def test_a_two_dimensional_array_is_a_batch_unless_it_is_the_solution(instance, expected):
    run = frpexp.Run(instance)
    assert np.asarray(run.evaluate(np.array([[1, 2], [3, 4]]))).tolist() == expected
    assert run.evaluations == np.size(expected)


ARRAYS = arrays.arrays(
    st.sampled_from(["i1", "i8", "f4", "f8", "?"]), arrays.array_shapes(min_side=0, max_side=2)
)
KEYS = st.text("ab", max_size=2) | st.integers(0, 3) | st.tuples(st.integers(0, 1))
SOLUTIONS = st.recursive(
    st.integers() | st.floats() | st.text(max_size=2) | st.booleans() | st.none() | ARRAYS,
    lambda inner: (
        st.lists(inner, max_size=3) | st.tuples(inner, inner) | st.dictionaries(KEYS, inner, max_size=2)
    ),
    max_leaves=6,
)


@settings(max_examples=60, derandomize=True, deadline=None)
@given(SOLUTIONS)
def test_a_solution_comes_back_from_json_with_its_types(solution):
    assert repr(restore(*json.loads(json.dumps(store(solution))))) == repr(solution)
