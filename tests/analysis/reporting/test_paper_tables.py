"""The tables by instance and by class, quoted results, labels and the set-up, on runs worked by hand."""

import json
import shutil

import numpy as np
import pandas as pd
import pytest

import frpexp
from frpexp.analysis import compare, figures, report, tables
from frpexp.analysis.statistics.evaluation import evaluate
from frpexp.cli import main
from frpexp.core.errors import InputError
from tests.analysis.made_up import grid, runs_of


@pytest.fixture(scope="module")
def runs():
    """Profits of `ga`, with 8 seeds, and of `exact`, which beats the second published value."""
    profits = {"set/x.txt#0": (100, [100] * 6 + [96, 92]), "set/x.txt#1": (202, list(range(180, 188)))}
    rows = []
    for instance, (optimum, found) in profits.items():
        rows.append((instance, "exact", 0, "optimal", optimum, 5.0, 2.0))
        rows += [
            (instance, "ga", seed, "feasible", value, 1.0, seed / 10) for seed, value in enumerate(found)
        ]
    columns = ["instance", "method", "seed", "status", "objective", "runtime", "time_to_best"]
    frame = pd.DataFrame(rows, columns=columns).assign(sense="max")
    return frame.assign(best_known=np.repeat([100, 200], 9), n=np.repeat([10, 20], 9), peak_memory=3e7)


@pytest.fixture(scope="module")
def folder(runs, tmp_path_factory):
    return report(runs, tmp_path_factory.mktemp("paper"), by="n").parent


def test_the_table_by_instance(folder):
    table = pd.read_csv(folder / "tables/per_instance.csv")
    figures = ["ga best", "ga mean", "ga std", "ga hits", "ga time to best"]
    assert list(table.loc[0, ["Size", "Best known", *figures]]) == pytest.approx(
        [10, 100, 100, 98.5, 2.97610, 6, 0.35], 1e-5
    )
    assert list(table.loc[2, ["Best known", "ga best", "ga mean", "ga hits", "exact hits"]]) == [
        151,
        143.5,
        141,
        6,
        2,
    ]
    first, second = (folder / "tables/per_instance.md").read_text("utf-8").splitlines()[4:6]
    assert first == "| x#0 | 10 | 100 | **100** | 1 | 2.000 | **100** | 98.5 | 3.0 | 6/8 | 0.350 |"
    assert "| **202** | 1 | 2.000 | 187 | 183.5⁻ |" in second


def test_the_table_by_class_has_deviations(folder):
    table = pd.read_csv(folder / "tables/per_class.csv").set_index("Class")
    assert table["ga mean"].to_dict() == pytest.approx(
        {"n=10": 1.5, "n=20": 1850 / 202, "Mean/total": (1.5 + 1850 / 202) / 2}
    )


def test_new_best_values_and_peak_memory_are_listed(folder):
    assert list(pd.read_csv(folder / "tables/new_best_known.csv").iloc[0]) == [
        "set/x.txt#1",
        200,
        202,
        1,
        "exact",
    ]
    assert "New best known value: 202 on set/x.txt#1 (was 200)." in (folder / "report.html").read_text(
        "utf-8"
    )
    assert list(pd.read_csv(folder / "tables/resources.csv")["Largest peak memory (MB)"]) == [30, 30]


def test_too_few_seeds_is_said(runs, tmp_path):
    assert "Too few seeds" in report(runs[runs["seed"] < 5], tmp_path).read_text("utf-8")


@pytest.mark.parametrize(
    "text",
    [
        "instance,Chu\nx#0,100\nX.txt#1,190\nother,5\n",
        "file,index,best,time\nx.txt,0,100,0.001\nx.txt,1,190,0.001\n",
        "problem,method,objective,runtime,status\nset/x.txt#0,Chu,100,0.001,optimal\nx#1,Chu,190,0.001,optimal\n",
    ],
)
def test_quoted_results_are_ranked_but_their_times_are_not(runs, text, tmp_path):
    (tmp_path / "Chu.csv").write_text(text)
    document = evaluate(runs, {"published": tmp_path / "Chu.csv", "control": "Chu (quoted)"}).to_dict()
    assert document["ranks"] == {"exact": 1.25, "Chu (quoted)": 1.75, "ga": 3}
    assert (
        set(document["time_to_proof"]["ranks"]) == set(document["time_to_target"]["ranks"]) == {"exact", "ga"}
    )


def test_a_partial_quotation_costs_no_instance_and_refutes_nothing(runs, tmp_path):
    (tmp_path / "a.csv").write_text(
        "instance,best,mean,sd,hits,time\nx#0,101,99.5,0.5,3/10,77\nx#1,-,-,-,-,-\n"
    )
    found = tables(runs, published={"Lee": tmp_path / "a.csv"})
    row = found["per_instance"].filter(like="Lee (quoted)").iloc[0]
    assert list(row) == [101, 99.5, 0.5, 3, 77]
    assert list(found["per_instance"]["Best known"]) == [101, 202, 151.5]
    assert list(found["summary"]["Proved"]) == [2, 0, 0]


def test_labels(tmp_path, capsys):
    runs_of(grid("ga", size=[5, 9]) | grid("ts", x=[1]), 2, 1).to_csv(tmp_path / "runs.csv", index=False)
    words = ["--label", "ga[size=5]=GA (k=5)", "--label", "ts=Tabu", "--control", "ga[size=5]", "--json"]
    assert main(["report", str(tmp_path / "runs.csv"), "--output", str(tmp_path), *words]) == 0
    document = json.loads(capsys.readouterr().out)
    assert (set(document["ranks"]), document["control"]) == (
        {"GA (k=5)", "ga[size=9]", "Tabu[x=1]"},
        "GA (k=5)",
    )
    page = (tmp_path / "report.html").read_text("utf-8")
    assert "The better of the two settings by mean rank is GA (k=5)" in page
    assert "It is not significantly better than ga[size=9]." in page


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"label": {"gaa": "GA"}}, "is called 'gaa'; did you mean 'ga'"),
        ({"label": {"ga": "exact"}}, "two methods would be called 'exact'"),
        ({"by": "seed"}, "'seed' differs between the runs on one instance"),
        ({"published": 3}, "published: expected the path of a table"),
    ],
)
def test_mistakes_are_named(runs, options, message):
    with pytest.raises(InputError, match=message):
        compare(runs, **options)


def test_a_notebook_shows_tables_and_figures():
    wide = pd.DataFrame({"<b>": [1.0, 2], "b": [2.0, 3]})
    assert "<td>&lt;b&gt;</td><td>1</td>" in compare(wide)._repr_html_()
    assert "<td>objective</td><td>7.5</td>" in frpexp.Result("feasible", 7.5, x=np.ones(9999))._repr_html_()
    assert figures(wide)["distribution"]._repr_png_().startswith(b"\x89PNG")


def test_an_experiment_brings_its_options_its_quotations_and_its_set_up(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, profit in (("one", 4), ("two", 6)):
        problem = f"variables: 2\nobjectives: [{{sense: max, coefficients: [{profit}, 1]}}]\n"
        (tmp_path / f"{name}.yaml").write_text(
            problem.replace("variables: 2", "variables: {count: 2, type: binary}")
        )
    (tmp_path / "lee.csv").write_text("instance,Lee\none,4\ntwo,7\n")
    experiment = {
        "instances": {"small": {"files": "*.yaml"}},
        "methods": {"enumerate": {}},
        "time_limit": 5,
        "workers": 0,
        "tracking": "off",
        "output": "out",
        "published": "lee.csv",
        "report": {"label": {"enumerate": "All points"}, "aggregate": "best"},
    }
    with pytest.raises(InputError, match=r"report\.control: 'x' is no method"):
        frpexp.run(experiment, ["report.control=x"])
    assert not (tmp_path / "out").exists()
    status = frpexp.run(experiment)
    assert "<td>enumerate</td><td>2</td><td>2</td>" in status._repr_html_()
    assert list(status.runs["deviation"]) == [0, 0]
    traces = frpexp.load("out").traces.dropna(subset="objective").drop_duplicates(["key", "objective"])
    assert list(status.runs["time_to_best"]) == list(traces.groupby("key", sort=False)["time"].last())
    text = " ".join((tmp_path / "out/setup.tex").read_text().split())
    for words in (
        "2 instances of small, with 2 variables",
        "All points (enumerate)",
        "5 s of wall time",
        "NumPy",
    ):
        assert words in text
    (tmp_path / "lee.csv").unlink()
    assert str(tmp_path) not in report(tmp_path / "out").read_text("utf-8")
    moved = shutil.move(tmp_path / "out", tmp_path / "moved")
    assert compare(moved).ranks == {"All points": 1.25, "Lee (quoted)": 1.75}
    assert list(compare(moved, label={"enumerate": "E"}).ranks) == ["E", "Lee (quoted)"]
