"""What is compared with what: seeds, variants, failures, ties and instances left out."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest

from frpexp.analysis import compare, summary
from frpexp.analysis.options import Options
from frpexp.analysis.reporting.sections.findings import cautions, findings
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


def test_a_run_without_a_point_is_worse_than_any_with_one():
    frame = runs(
        *(("i", "shaky", "feasible", 0.0), ("i", "shaky", "error", NAN)),
        ("i", "poor", "feasible", 1.9),
        ("i", "killed", "timeout", 0.1),
        ("i", "lost", "timeout", NAN),
        ("i", "empty", "no_solution", NAN),
    )
    assert compare(frame).ranks == {"killed": 1, "poor": 2, "shaky": 3, "lost": 4.5, "empty": 4.5}


def test_a_failure_is_the_largest_difference_when_larger_is_better_too():
    wide = pd.DataFrame({"a": [NAN, 9, 9], "b": [1, 2, 3]})
    (pair,) = compare(wide, maximize=True).to_dict()["pairs"]
    assert (pair["a"], pair["wins"], pair["losses"], pair["statistic"]) == ("a", 2, 1, 3)


def test_values_within_the_tolerance_are_ties():
    wide = pd.DataFrame({"a": [1e6, 0.5, 0.5, 1e6], "b": [1e6 + 0.5, 0.5 + 9e-7, 0.5 + 2e-6, 1e6 + 2]})
    pair = compare(wide).pairs.iloc[0]
    assert (pair["wins"], pair["ties"], pair["losses"]) == (2, 2, 0)


def test_small_objectives_that_are_equal_have_tied_gaps():
    frame = pd.DataFrame(
        {"instance": "i", "method": list("abc"), "objective": [0.02, 0.0100000, 0.0100005], "sense": "max"}
    )
    assert compare(frame).ranks == {"a": 1, "b": 2.5, "c": 2.5}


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
