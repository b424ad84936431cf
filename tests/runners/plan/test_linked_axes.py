import numpy as np
import pytest
from scipy.stats import qmc

from frpexp import InputError
from frpexp.runners.plan.space import read_space

SPACE = {"population": "int(interval(20, 400))", "mutation": "tag(log, interval(0.001, 0.5))"}


def sampled(lab, count, space=SPACE, *overrides):
    lab.write(methods={"ga": {"sample": {"count": count, "space": space}}})
    return lab.plan(*overrides).grid.methods


def test_zipped_axes_move_together_and_combine_with_the_grid(lab):
    entry = {
        "zip": {"population": [10, 10, 30], "time_limit": [1, 2, 3]},
        "grid": {"guidance": [True, False]},
    }
    lab.write(methods={"ga": entry})
    found = [(*method.parameters.values(), method.time_limit) for method in lab.plan().grid.methods]
    assert found == [(flag, *pair) for flag in (True, False) for pair in [(10, 1), (10, 2), (30, 3)]]


def test_a_generator_s_parameter_can_be_zipped_with_a_change(lab):
    lab.write(instances={"binary_knapsack": {"zip": {"n": [5, 6], "set.name": ["a", "b"]}}})
    plan = lab.plan()
    assert [(each.origin.parameters["n"], each.changes["name"]) for each in plan.recipes] == [
        (5, "a"),
        (6, "b"),
    ]


def test_a_larger_sample_keeps_the_runs_of_a_smaller_one_in_any_order_of_the_space(lab):
    few, many = sampled(lab, 7), sampled(lab, 300, dict(reversed(SPACE.items())))
    assert [method.key for method in few] == [method.key for method in many[:7]]
    assert len({method.key for method in many}) == 300


def test_a_sample_is_more_even_than_random_points(lab):
    points = [method.parameters for method in sampled(lab, 50)]
    shares = [[(p["population"] - 20) / 380, np.log(p["mutation"] / 0.001) / np.log(500)] for p in points]
    chance = [qmc.discrepancy(np.random.default_rng(seed).random((50, 2))) for seed in range(20)]
    assert qmc.discrepancy(np.clip(shares, 0, 1)) < min(chance)


def test_a_space_can_be_given_on_the_command_line(lab):
    methods = sampled(lab, 5, SPACE, "methods.ga.sample.space.mutation=interval(0.7, 0.8)")
    assert all(0.7 <= method.parameters["mutation"] <= 0.8 for method in methods)


def test_a_function_keeps_its_own_parameters_of_these_names(lab):
    (lab.folder / "own.py").write_text(
        "def named(program, run, *, zip, sample): pass\ndef loose(program, run, **options): pass\n"
    )
    given = {"zip": {"a": [1, 2]}, "sample": 3}
    lab.write(
        methods={"named": {"_target_": "own.named", **given}, "loose": {"_target_": "own.loose", **given}}
    )
    parameters = [method.parameters for method in lab.plan().grid.methods]
    assert parameters == [given, {"sample": 3, "a": 1}, {"sample": 3, "a": 2}]


def test_the_keys_of_a_command_are_written_into_its_arguments(lab):
    argv = ["{python}", "--alpha={alpha}", "{mode}", "{solution}"]
    lab.write(methods={"command": {"argv": argv, "mode": "fast", "grid": {"alpha": [0.5, 2]}}})
    found = [call.parameters for call in lab.plan().calls]
    assert found == [{"argv": ["{python}", f"--alpha={alpha}", "fast", "{solution}"]} for alpha in (0.5, 2)]


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ({"zip": {"population": [5, 6], "trust": [1]}}, "population has 2, trust has 1"),
        ({"zip": {"population": [5, 5], "trust": [1, 1]}}, "listed twice"),
        ({"zip": {"population": [5, 1]}}, r"methods.ga.zip.population: expected a whole number >= 2"),
        ({"zip": {"trust": [1]}, "grid": {"trust": [0]}}, "an axis already"),
        ({"zip": {"trust": [1]}, "trust": 0}, "also an axis of `zip`"),
        ({"sample": {"count": 3, "space": {"guidance": "choice(true, false)"}}}, "only 2 different points"),
        ({"sample": {"space": SPACE}}, "sample.count: expected a whole number"),
    ],
)
def test_mistakes_are_named(lab, entry, message):
    lab.write(methods={"ga": entry})
    with pytest.raises(InputError, match=message):
        lab.plan()


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("int(interval(1, 4))", [1, 2, 3, 4]),
        ("range(0, 8, 2)", [0, 2, 4, 6]),
        ("choice(a, 1, true, 0.5)", ["a", 1, True, 0.5]),
        ("interval(0, 8)", [1.0, 3.0, 5.0, 7.0]),
        ("tag(log, interval(1, 256))", [2.0, 8.0, 32.0, 128.0]),
        ("interval(0.99990, 0.99998)", [0.99991, 0.99993, 0.99995, 0.99997]),
    ],
)
def test_each_quarter_of_the_unit_interval_has_its_value(text, values):
    domain = read_space({"x": text}, None, "tune").domains["x"]
    shares = [1 / 8, 3 / 8, 5 / 8, 7 / 8]
    assert repr([domain.at(share) for share in shares]) == repr(values)
    assert [domain.share_of(value) for value in values] == pytest.approx(shares)


def test_a_parameter_is_active_only_while_its_parents_are():
    given = {"a": "choice(x, y, z)", "b": "interval(0, 1)", "c": "interval(0, 1)"}
    space = read_space(given, {"b": {"a": ["x", "y"]}, "c": {"b": "interval(0.5, 1)"}}, "tune")
    assert [list(space.at(point)) for point in [(0, 0.9, 0), (0.5, 0.1, 0), (1, 0.9, 0)]] == [
        ["a", "b", "c"],
        ["a", "b"],
        ["a"],
    ]


@pytest.mark.parametrize(
    ("value", "when", "message"),
    [
        ("interval(0", None, "put the value in quotes"),
        ("interval(2, 1)", None, "to a larger one"),
        ("interval(0, inf)", None, "finite"),
        ("tag(log, interval(0, 1))", None, "above 0"),
        ("tag(lg, interval(1, 2))", None, "the only tag is `log`"),
        ("uniform(0, 1)", None, "expected values such as"),
        (5, None, "expected values such as"),
        ("choice(a, a)", None, "listed twice"),
        ("choice(a, b)", {"y": {"x": "c"}}, "never gives it the value 'c'"),
        ("choice(a, b)", {"y": {"z": 1}}, "when.y.z: not a parameter"),
        ("choice(a, b)", {"y": {"x": "a"}, "x": {"y": 1}}, "circle"),
        ("interval(0, 1)", {"y": {"x": "interval(2, 3)"}}, "no value in"),
    ],
)
def test_mistakes_in_a_space_are_named(value, when, message):
    with pytest.raises(InputError, match=message):
        read_space({"x": value, "y": [1, 2]}, when, "tune")
