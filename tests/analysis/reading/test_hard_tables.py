"""Tables on which a report is easily wrong, each with what is right for it. They lie in tables/."""

from pathlib import Path

import pytest

from frpexp.analysis import compare, summary, tables
from frpexp.analysis.reporting.sections.cautions import cautions, reading_notes
from frpexp.analysis.reporting.sections.findings import findings
from frpexp.analysis.statistics.evaluation import evaluate
from frpexp.core.errors import InputError, InputWarning

TABLES = Path(__file__).parent / "tables"


def path(name):
    return TABLES / f"{name}.csv"


def said(name, **options):
    evaluation = evaluate(path(name), options)
    return " ".join([*reading_notes(evaluation), *findings(evaluation), *cautions(evaluation)])


@pytest.mark.parametrize(
    ("name", "winner", "loser", "wins"),
    [
        ("zero-optimum", "good", "awful", 8),
        ("tolerance-ties", "exact", "greedy", 9),
        ("one-lost-seed", "good", "poor", 8),
        ("failed-run-value", "works", "broken", 8),
        ("false-optimal", "right", "wrong", 8),
        ("reference-column", "HGS", "ILS", 9),
        ("two-header-rows", "GA", "TS", 9),
        ("unused-duplicate-column", "a", "b", 7),
    ],
)
def test_the_better_method_wins_every_instance(name, winner, loser, wins):
    (pair,) = compare(path(name)).pairs.itertuples()
    assert (pair.a, pair.b, pair.wins, pair.ties, pair.losses, pair.significant) == (
        winner,
        loser,
        wins,
        0,
        0,
        True,
    )


@pytest.mark.parametrize("metric", [None, "objective", "gap_to_best"])
def test_opposite_signs(metric):
    assert compare(path("opposite-signs"), metric=metric).ranks == {"best": 1, "bad": 2, "far_worse": 3}


def test_zero_optimum_is_no_percentage():
    assert "with a mean of 0.0045." in said("zero-optimum")
    assert compare(path("zero-optimum")).test == "sign"


def test_gap_definition():
    table = summary(path("gap-definition"))
    assert (list(table["deviation"]), list(table["gap_to_best"])) == ([0.25, 4], pytest.approx([0.2, 0.8]))


def test_many_ties():
    assert compare(path("many-ties")).pairs["p"][0] == 2 / 2**10


def test_failed_run_value_is_no_best_known():
    assert list(tables(path("failed-run-value"))["per_instance"]["Best known"][:8]) == list(range(100, 108))


def test_false_optimal_is_invalid_and_proves_nothing():
    runs = evaluate(path("false-optimal"), {}).runs
    assert runs.groupby("method")["status"].agg(set).to_dict() == {"right": {"optimal"}, "wrong": {"invalid"}}
    assert compare(path("false-optimal"), metric="time_to_proof").ranks == {"right": 1, "wrong": 2}


def test_optimal_word_cell_is_refused_where_no_optimum_is_given():
    with pytest.raises(InputError, match="line 2, column 'A': 'opt' does not say which value"):
        compare(path("optimal-word-cell"))


def test_wide_timeouts():
    assert list(summary(path("wide-timeouts"), time_limit=3600)["value"]) == [4.5, 1801.75]
    slow = tables(path("wide-timeouts"), time_limit=3600)["time_to_proof"].iloc[1]
    assert slow["PAR10 (s)"] == (14 + 4 * 36000) / 8
    assert slow["SGM (s)"] == pytest.approx((3 * 4 * 5 * 6 * 3601**4) ** (1 / 8) - 1)
    assert "give --time-limit" in said("wide-timeouts")


def test_sgm_unsolved_best():
    short = tables(path("sgm-unsolved-best"))["time_to_proof"].iloc[1]
    assert (short["Method"], short["SGM (s)"], short["PAR10 (s)"]) == ("short", pytest.approx(100), 1000)


def test_reference_column():
    assert "best known values from 'BKS'" in said("reference-column")
    assert tables(path("reference-column"))["instances"]["HGS"][0] == pytest.approx(0.1)


def test_summary_rows():
    with pytest.warns(InputWarning, match=r"'geomean' \(line 7\) and 'solved' \(line 8\)"):
        comparison = compare(path("summary-rows"))
    assert (comparison.instances, comparison.pairs["significant"][0]) == (5, False)


def test_two_header_rows():
    assert "The measures differ" in said("two-header-rows")


def test_percent_mix():
    with pytest.warns(InputWarning, match="line 2, column 'y': '0.5' has no percent sign"):
        assert list(summary(path("percent-mix"))["value"]) == pytest.approx([0.008, 0.05])


def test_thirty_runs():
    tests = compare(path("thirty-runs")).to_dict()["per_instance"]
    assert [(t["instance"], t["a"], t["a12"]) for t in tests] == [(f"p{n}", "A", 1) for n in range(3)]
    assert max(test["p_adjusted"] for test in tests) < 1e-9
    assert "too few" not in said("thirty-runs").lower()


def test_families():
    table = tables(path("families"))["per_class"].set_index("Class")
    assert table["B hits"].to_dict() == {"easy": 0, "hard": 8, "Mean/total": 8}
    assert "in hard, B ranks first, and beats A on 8 of 8 instances" in said("families")
