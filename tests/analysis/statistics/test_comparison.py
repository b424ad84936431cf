"""What is compared with what: seeds, variants, failures, ties and instances left out."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest

from frpexp.analysis import compare, summary
from frpexp.analysis.options import Options
from frpexp.analysis.reporting.sections.cautions import cautions
from frpexp.analysis.reporting.sections.findings import findings
from frpexp.analysis.statistics.evaluation import Evaluation
from frpexp.core.errors import InputError

NAN = float("nan")


def runs(*rows, **columns):
    frame = pd.DataFrame(rows, columns=["instance", "method", "status", "gap_to_best"])
    return frame.assign(seed=frame.groupby(["instance", "method"]).cumcount(), **columns)


def said(frame, **options):
    evaluation = Evaluation(frame, Options(**options))
    return " ".join(findings(evaluation) + cautions(evaluation))


def test_seeds_are_averaged_before_ranking():
    """One row of a deterministic method weighs as much as five of a randomised one."""
    frame = runs(("i", "once", "feasible", 0.3), *(("i", "five", "feasible", g) for g in (0, 0, 0, 0.9, 0.9)))
    comparison = compare(frame)
    assert comparison.instances == 1
    assert comparison.ranks == {"once": 1, "five": 2}
    assert comparison.pairs["difference"][0] == pytest.approx(0.3 - 0.36)


def test_variants_of_an_instance_count_once():
    rows = [(f"i{n}", method, "feasible", gap) for n in range(20) for method, gap in (("a", 0.1), ("b", 0.2))]
    frame = runs(*rows)
    assert compare(frame).pairs["significant"].all()
    comparison = compare(frame.assign(base_instance=np.repeat(["x", "y"], [36, 4])))
    assert comparison.instances == 2
    assert not comparison.pairs["significant"].any()


def test_a_variant_with_more_seeds_does_not_weigh_more():
    frame = runs(("v1", "a", "feasible", 0.1), *[("v2", "a", "feasible", 0.3)] * 3, base_instance="i")
    assert summary(frame)["gap_to_best"][0] == pytest.approx(0.2)


def objectives(sense="min", **methods):
    """One instance, with each method's objective a seed; None is a crash."""
    rows = [(name, seed, value) for name, values in methods.items() for seed, value in enumerate(values)]
    frame = pd.DataFrame(rows, columns=["method", "seed", "objective"]).astype({"objective": float})
    return frame.assign(instance="i", sense=sense, status=np.where(frame["objective"].isna(), "error", "ok"))


@pytest.mark.parametrize(("poor", "expected"), [(150, (0 + 1) / 2), (500, (0 + 4) / 2)])
def test_a_run_without_a_point_is_the_worst_valid_run_and_at_least_100_percent_off(poor, expected):
    frame = objectives(shaky=[100, None], poor=[poor])
    assert summary(frame).set_index("method")["deviation"]["shaky"] == expected
    assert summary(frame, metric="objective").set_index("method")["objective"]["shaky"] == 100 * (
        1 + expected
    )


@pytest.mark.parametrize("metric", ["deviation", "objective", "gap_to_best"])
def test_a_method_without_a_point_ranks_last_even_beside_the_run_it_counts_as(metric):
    comparison = compare(objectives(good=[1], poor=[9], lost=[None], gone=[None, None]), metric=metric)
    assert comparison.ranks == {"good": 1, "poor": 2, "gone": 3.5, "lost": 3.5}
    assert comparison.pairs.set_index(["a", "b"])["wins"]["poor", "lost"] == 1


def test_the_findings_say_when_they_depend_on_the_failed_runs():
    assert "If they were left out, shaky would rank first" in said(objectives(shaky=[100, None], sound=[110]))
    assert "left out" not in said(objectives(shaky=[120, None], sound=[110]))


@pytest.mark.parametrize("unit", [1e-9, 1, 1e3])
def test_ties_are_relative_and_whole_numbers_tie_only_when_equal(unit):
    close, apart = [0.5 * unit + 1e-12 * unit, 0.5000004 * unit], [0.5 * unit + 1e-12 * unit, 0.500002 * unit]
    pair = compare(pd.DataFrame([close, apart, [1e9, 1e9 + 1]], columns=["a", "b"])).pairs.iloc[0]
    assert (pair["wins"], pair["ties"], pair["losses"]) == (2, 1, 0)


def test_means_of_whole_numbers_tie_only_when_equal():
    assert compare(objectives(a=[5e7, 5e7 + 1], b=[5e7, 5e7], c=[5e7 + 1, 5e7])).ranks == {
        "b": 1,
        "a": 2.5,
        "c": 2.5,
    }


def test_a_tolerance_ties_neighbours_but_not_the_ends_of_a_chain():
    frame = objectives(a=[1000], b=[1008], c=[1016])
    assert compare(frame, tolerance=0.01).ranks == {"a": 1.5, "b": 2, "c": 2.5}


def test_a_recorded_tolerance_widens_ties_and_spares_a_bound():
    frame = objectives("max", exact=[0.01], bisection=[0.0100005]).assign(status=["optimal", "feasible"])
    assert list(summary(frame)["failed"]) == [0, 1]
    assert list(summary(frame.assign(objective_tolerance=1e-6))["failed"]) == [0, 0]
    assert compare(frame.assign(objective_tolerance=1e-6)).pairs["ties"][0] == 1


@pytest.mark.parametrize("metric", [None, "objective", "gap_to_best", "profit"])
def test_each_instance_follows_its_own_sense(metric):
    frame = pd.concat(
        [objectives("max", a=[5], b=[-3], c=[-70]), objectives(a=[0], b=[2], c=[9]).assign(instance="j")]
    )
    assert compare(frame.assign(profit=frame["objective"]), metric=metric).ranks == {"a": 1, "b": 2, "c": 3}


@pytest.mark.parametrize(
    ("aggregate", "winner"), [("mean", "steady"), ("median", "usual"), ("best", "lucky")]
)
def test_seeds_are_joined_as_asked(aggregate, winner):
    frame = objectives(steady=[14, 14, 14], usual=[12, 12, 30], lucky=[10, 19, 19])
    assert next(iter(compare(frame, aggregate=aggregate).ranks)) == winner


def test_differences_from_zero_or_noise_are_ranked_but_never_averaged_with_shares():
    values = {"share": (100, 110), "zero": (0, 7), "noise": (2e-13, 5000)}
    frame = pd.concat(objectives(a=[a], b=[b]).assign(instance=name) for name, (a, b) in values.items())
    comparison = compare(frame)
    assert (comparison.test, comparison.pairs["wins"][0], comparison.pairs["p"][0]) == ("sign", 3, 0.25)
    assert list(summary(frame)["deviation"]) == pytest.approx([0, 0.1])
    assert "on 2 instances (zero and noise). Deviations there are plain differences" in said(frame)


def test_solvers_that_differ_by_noise_about_zero_tie():
    assert compare(objectives(a=[0], b=[3e-13], c=[12.5])).ranks == {"a": 1.5, "b": 1.5, "c": 3}


def test_a_users_column_keeps_the_name_of_a_new_one():
    frame = objectives(a=[1], b=[2]).assign(deviation=[9.0, 3.0], limit=[4.0, 3.0], runtime=1.0)
    assert next(iter(compare(frame).ranks)) == "a"
    assert [next(iter(compare(frame, metric=name).ranks)) for name in ("deviation", "limit")] == ["b", "b"]


def test_runs_that_waited_for_the_cpu_are_warned_of():
    frame = objectives(a=[1], b=[2]).assign(runtime=10.0)
    assert "1 run got clearly less CPU time than wall time, typically 45%" in said(
        frame.assign(cpu_time=[9.9, 4.5])
    )
    assert "CPU" not in said(frame.assign(cpu_time=[9.9, 9.1]))
    assert "CPU" not in said(frame.assign(runtime=0.01, cpu_time=0.004))


def test_only_common_instances_are_compared_and_the_rest_are_named():
    frame = runs(
        *(("both", "a", "feasible", 0.2), ("both", "b", "feasible", 0.1)),
        *(("refused", "a", "feasible", 0.0), ("refused", "b", "unsupported", NAN)),
        ("pending", "a", "feasible", 0.0),
    )
    document = Evaluation(frame, Options()).to_dict()
    assert document["ranks"] == {"b": 1, "a": 2}
    assert document["left_out"]["instances"] == {"refused": "unsupported by b", "pending": "not run by b"}
    assert "refused and pending" in said(frame)


def test_relaxations_and_methods_that_never_apply_are_not_ranked_and_cost_no_instance():
    frame = runs(
        *((i, "a", "optimal", 0.0) for i in "xy"),
        *((i, "never", "unsupported", NAN) for i in "xy"),
        *(("x", "lp", "relaxed", NAN), ("y", "lp", "error", NAN)),
    )
    comparison = compare(frame)
    assert (comparison.ranks, comparison.instances) == ({"a": 1}, 2)
    assert list(summary(frame)["method"]) == ["a", "never", "lp"]


def test_an_infeasible_instance_has_no_quality_but_its_proof_counts():
    frame = runs(
        *(("x", "exact", "optimal", 0.0), ("x", "ga", "feasible", 0.1)),
        *(("empty", "exact", "infeasible", NAN), ("empty", "ga", "no_solution", NAN)),
        runtime=1.0,
    )
    document = Evaluation(frame, Options()).to_dict()
    assert (document["instances"], document["time_to_proof"]["instances"]) == (1, 2)
    assert summary(frame).set_index("method")["gap_to_best"].to_dict() == {"exact": 0, "ga": 0.1}


@pytest.mark.parametrize(("methods", "needed"), [(2, 6), (3, 7), (10, 11)])
def test_too_few_instances_is_said_exactly_when_no_p_can_reach_the_level(methods, needed):
    def clear_cut(n):
        return pd.DataFrame(np.outer(np.arange(1, n + 1), np.arange(methods)))

    assert compare(clear_cut(needed)).pairs["significant"].all()
    assert "Too few" not in said(clear_cut(needed))
    assert not compare(clear_cut(needed - 1)).pairs["significant"].any()
    assert f"That takes at least {needed}." in said(clear_cut(needed - 1))


def test_no_pair_is_declared_unless_friedman_finds_a_difference():
    """Among many methods that vary wildly, one that is always a little ahead is not enough."""
    wide = pd.DataFrame(np.random.default_rng(3).normal(size=(12, 12))).add_prefix("m")
    wide["twin"] = wide["m0"] - 0.001
    comparison = compare(wide, control="m0")
    assert comparison.friedman.iman_davenport_corrected_p > 0.05
    assert comparison.pairs["p_adjusted"].min() < 0.05
    assert not comparison.pairs["significant"].any()


@pytest.mark.parametrize("test", ["wilcoxon", "nemenyi"])
def test_bars_are_the_longest_stretches_without_a_difference(test):
    for seed in range(5):
        values = np.random.default_rng(seed).normal(np.arange(7) * 0.4, 1, (25, 7))
        comparison = compare(pd.DataFrame(values), test=test)
        order, differing = list(comparison.ranks), comparison.differing()
        stretches = [order[start : end + 1] for start, end in combinations(range(7), 2)]
        alike = [s for s in stretches if not differing & set(map(frozenset, combinations(s, 2)))]
        assert differing
        assert comparison.groups() == [s for s in alike if not any(set(s) < set(other) for other in alike)]


def test_a_control_is_tested_against_each_other_method_only():
    wide = pd.DataFrame(np.outer(np.arange(1, 11), [1, 2, 3, 4]), columns=list("abcd"))
    pairs = compare(wide, control="c").pairs
    assert list(zip(pairs["a"], pairs["b"], pairs["effect"], strict=True)) == [
        ("c", "a", -1),
        ("c", "b", -1),
        ("c", "d", 1),
    ]
    assert pairs["p_adjusted"].min() == pytest.approx(3 * 2 / 2**10)
    assert "The control, c, is significantly better than d, and is significantly worse than a and b" in said(
        wide, control="c"
    )
    with pytest.raises(InputError, match=r"'cc' is no method; did you mean 'c'"):
        compare(wide, control="cc")


def test_a_huge_grid_lists_the_best_methods_pairs_corrected_for_all():
    pairs = compare(pd.DataFrame(np.outer(np.arange(1, 21), np.arange(120)))).pairs
    assert len(pairs) == 119
    assert pairs["p_adjusted"].min() == pytest.approx(120 * 119 / 2 * 2 / 2**20)


def test_mixed_cpu_models_are_warned_of():
    rows = ("i", "a", "optimal", 0.0), ("i", "b", "optimal", 0.0)
    assert "different CPU models (Old and New)" in said(runs(*rows, cpu_model=["Old", "New"]))
    assert "CPU" not in said(runs(*rows, cpu_model="Old"))


def test_a_misspelt_or_impossible_option_is_refused():
    wide = pd.DataFrame({"a": [1.0]})
    with pytest.raises(InputError, match="did you mean 'maximize'"):
        compare(wide, maximise=True)
    with pytest.raises(InputError, match=r"alpha: expected a number in \(0, 1\)"):
        compare(wide, alpha=5)
