"""The shipped studies: their figures on runs whose answers are known, and each one run for real."""

import numpy as np
import pandas as pd
import pytest

import frpexp
from frpexp.analysis.plots.canvas import rendered, report_style
from frpexp.analysis.reading.results import Results
from frpexp.analysis.rendering.elements import Figure, Table
from frpexp.analysis.studies import STUDIES, sections
from frpexp.cli import main

TINY = {
    "relaxation_study": ["instances.knapsack.count=20"],
    "necessity": [
        f"instances.{name}.{value}" for name in ("degree", "fractile") for value in ("count=1", "n=5,6")
    ],
    "multiobjective": [
        f"instances.{name}_objectives.{value}" for name in ("two", "four") for value in ("count=1", "n=6,8")
    ],
    "two_level": [
        f"instances.{name}.{value}" for name in ("probability", "fractile") for value in ("count=1", "n=8")
    ],
    "pla": ["instances.two_products.count=1", "instances.five_products.count=1", "methods.pla.segments=2,4"],
    "ga_grid": [
        *(
            f"instances.{name}.{value}"
            for name in ("integer", "binary", "two_level")
            for value in ("count=1", "n=10")
        ),
        "methods.ga.generations=5",
        "methods.ga.mutation=0.05",
        "methods.ga.crossover=0.9",
    ],
}
OWN_FILES = {
    "relaxation_study": ("relaxation_table", "relaxation_histogram"),
    "necessity": ("necessity_hybrid", "necessity_time"),
    "multiobjective": ("multiobjective_methods", "multiobjective_time"),
    "two_level": ("two_level_methods", "two_level_gaps"),
    "pla": ("pla_methods", "pla_segments"),
    "ga_grid": ("ga_guidance", "ga_guidance"),
}


def made_up(rows, solutions=None, axes=()):
    """Runs from (instance, method, status, gap to the best, seconds), with any further columns last."""
    records = [
        dict(zip(("instance", "method", "status", "gap_to_best", "runtime"), row, strict=False))
        | {"key": str(number), "base_instance": row[0], "method_entry": row[1].partition("[")[0]}
        | (row[5] if len(row) > 5 else {})
        for number, row in enumerate(rows)
    ]
    frame = pd.DataFrame(records).assign(family="f", variables=10, best_known=1.0, time_limit=8.0)
    return Results(frame, solutions, axes={"method": axes})


def pieces(study, results):
    """The text, and the tables by name. Every figure is drawn."""
    with report_style():
        (section,) = sections(study, results)
        for piece in section.elements:
            if isinstance(piece, Figure):
                rendered(piece.drawing)
    text = " ".join(piece for piece in section.elements if isinstance(piece, str))
    return text, {piece.name: piece.frame for piece in section.elements if isinstance(piece, Table)}


@pytest.mark.parametrize("study", STUDIES)
def test_each_study_runs_by_name_and_ends_in_its_own_table_and_figure(study, tmp_path):
    settings = ["workers=0", "tracking=off", "seeds=1", f"output={tmp_path}"]
    assert main(["run", study, *TINY[study], *settings]) == 0
    table, figure = OWN_FILES[study]
    frame = pd.read_csv(tmp_path / "tables" / f"{table}.csv")
    assert len(frame) > 1
    assert (tmp_path / "figures" / f"{figure}.pdf").is_file()
    if study == "relaxation_study":
        both_zero, only_optimum, *_ = frame["Ours, per 1,000"]
        assert 550 <= both_zero + only_optimum <= 660
        assert both_zero / (both_zero + only_optimum) > 0.98
    assert not frpexp.load(tmp_path).results["status"].isin(["error", "invalid", "unsupported"]).any()


@pytest.mark.parametrize("study", STUDIES)
def test_each_study_has_a_larger_size_for_a_cluster(study, tmp_path, capsys):
    sizes = []
    for words in ([], ["size=cluster"]):
        assert main(["run", study, *words, f"output={tmp_path}", "--dry-run"]) == 0
        sizes.append(int(capsys.readouterr().out.partition("Runs: ")[2].split()[0].replace(",", "")))
    assert sizes[1] > 10 * sizes[0]


def test_the_relaxation_table_counts_variables_of_proved_optima_only():
    statuses = [("a", "optimal"), ("a", "relaxed"), ("b", "feasible"), ("b", "relaxed")]
    points = [[0, 0, 0, 20, 3], [0, 0, 0.4, 20, 2.5], [0] * 5, [0] * 5]
    solutions = pd.DataFrame({"key": list("0123"), "x": points})
    results = made_up([(instance, status, status, 0, 1) for instance, status in statuses], solutions)
    text, tables = pieces("relaxation_study", results)
    assert list(tables["relaxation_table"]["Ours, in all"]) == [2, 1, 1, 1]
    assert "60% of the 5 variables are zero at the optimum, and 66.7% of those" in text
    assert "Left out for want of a proof or a relaxation: 1 instance." in text


def test_the_hybrids_misses_count_its_failures_and_its_savings_say_when_they_are_bounds():
    rows = [
        *((name, "exact", "optimal", 0, 0.5) for name in "abcd"),
        *((name, "bisection", "optimal", 0, 2) for name in "ab"),
        *((name, "bisection", "feasible", 0, 8) for name in "cd"),
        ("a", "hybrid", "feasible", 0, 1),
        ("b", "hybrid", "feasible", 0, 1),
        ("c", "hybrid", "feasible", 0.1, 1),
        ("d", "hybrid", "error", np.nan, 1),
    ]
    text, tables = pieces("necessity", made_up(rows))
    assert "misses the best value in 2 of 4 runs, by 55% on average and by 100% at worst" in text
    assert "bisection takes at least 4 times" in text
    assert "exact takes 0.5 times" in text
    assert tables["necessity_hybrid"].iloc[0, 2:].tolist() == pytest.approx([4, 2, 55, 100, 1, 4, 0.5])


def test_gaps_to_points_that_nobody_proved_are_not_called_gaps_to_optima():
    rows = [
        ("a", "exact", "optimal", 0, 1),
        ("b", "exact", "feasible", 0, 8),
        ("b", "ga", "feasible", 0.02, 1),
    ]
    assert "proved on 1 of 2 instances" in pieces("two_level", made_up(rows))[0]


def test_guidance_is_compared_instance_by_instance():
    rows = [
        (name, f"ga[guidance={guidance}]", "feasible", gap, 1, {"guidance": guidance})
        for name, gaps in zip("abc", [(0, 0.02), (0.01, 0.06), (0.02, 0.01)], strict=True)
        for guidance, gap in zip(("true", "false"), gaps, strict=True)
    ]
    text, tables = pieces("ga_grid", made_up(rows, axes=["guidance"]))
    assert tables["ga_guidance"].iloc[-1, 1:6].tolist() == pytest.approx([3, 1, 3, 2, 1])
    assert "the papers' values is in place 1, with 1%" in text


@pytest.mark.parametrize("study", [*STUDIES, "nesessity"])
def test_a_study_whose_methods_were_replaced_or_failed_still_has_its_section(study):
    replaced = made_up([("a", "mine", "feasible", 0, 1)])
    failed = made_up([("a", name, "error", np.nan, np.nan) for name in ("ga", "hybrid", "pla")])
    unsolved = Results(failed.results.assign(best_known=np.nan))
    assert all(pieces(study, results)[0] for results in (replaced, failed, unsolved))
