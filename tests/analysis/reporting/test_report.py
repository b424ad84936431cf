"""The files of a report, and the command that writes them."""

import csv
import json
import re
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest
from matplotlib.colors import to_hex

from frpexp.analysis import figures, report, tables
from frpexp.analysis.rendering.cells import cells_of
from frpexp.analysis.rendering.elements import Table
from frpexp.cli import main
from tests.analysis.made_up import AWKWARD, grid, plain, runs_of


def names(folder, ending):
    return {path.stem for path in folder.glob(f"*.{ending}")}


def needs(program):
    return pytest.mark.skipif(not shutil.which(program), reason=f"{program} is not installed")


def test_each_figure_and_table_is_saved_in_every_format(full_report):
    drawn, listed = full_report / "figures", full_report / "tables"
    assert names(drawn, "png") == names(drawn, "pdf") == {
        *("statuses", "distribution", "critical_difference", "pairwise", "time_to_target_profile"),
        *("time_to_target", "convergence", "runtime_by_size", "instance_parameters"),
        *("effects_ga", "heat_maps_ga"),
    }  # fmt: skip
    assert names(listed, "csv") == names(listed, "md") == names(listed, "tex")
    assert names(listed, "csv") >= {"summary", "pairs", "time_to_proof", "instances", "failures", "versions"}
    assert all(b"/Type3" not in path.read_bytes() for path in drawn.glob("*.pdf"))


def test_comparison_json_has_its_fixed_names(full_report):
    document = json.loads((full_report / "comparison.json").read_text(), parse_constant=pytest.fail)
    assert document["ranks"]["exact"] == min(document["ranks"].values())
    assert sum(document["ranks"].values()) == pytest.approx(55)
    assert all(document["friedman"][key] > 0 for key in ("statistic", "p", "uncorrected", "iman_davenport"))
    assert len(document["pairs"]) == 45
    assert set(document["pairs"][0]) >= {"a", "b", "statistic", "p", "p_adjusted", "effect"}


def test_labels_stay_text_in_csv_and_markdown(full_report):
    with (full_report / "tables/instances.csv").open(encoding="utf-8") as file:
        assert set(next(csv.reader(file))) >= {"'=1+1", "a_b & 50%", AWKWARD[0]}
    markdown = (full_report / "tables/summary.md").read_text("utf-8")
    assert "<script>" not in markdown
    assert len({len(re.split(r"(?<!\\)\|", line)) for line in markdown.splitlines()[2:]}) == 1


@needs("pdftotext")
def test_labels_stay_text_in_plots(full_report):
    text = subprocess.check_output(["pdftotext", full_report / "figures/distribution.pdf", "-"], text=True)
    assert all(label in text for label in AWKWARD)


def test_the_best_are_bold_and_a_small_gap_is_not_shown_as_zero():
    frame = pd.DataFrame({"m": list("abcd"), "gap": [3e-7, 0, 2.5, 12], "won": [1, 3, 3, np.nan], "same": 1})
    cells = cells_of(Table("t", "", frame, {"gap": ".2f"}, {"gap": "min", "won": "max", "same": "min"}))
    assert [row[1] for row in cells.rows] == ["3e−7", "0.00", "2.50", "12.00"]
    assert [row[1:] for row in cells.bold] == [[0, 0, 0], [1, 1, 0], [0, 1, 0], [0, 0, 0]]


def test_a_method_keeps_its_colour_and_forty_do_not_share_any():
    runs = runs_of(plain("exact", "a", "b", "c") | grid("ga", x=range(6), y=range(6)), instances=6, seeds=1)
    colours = {}
    for figure in figures(runs).values():
        for legend in figure.legends:
            for handle, text in zip(legend.legend_handles, legend.get_texts(), strict=True):
                if text.get_text() in set(runs["method"]):
                    colours.setdefault(text.get_text(), []).append(to_hex(handle.get_color()))
    assert {"exact", "a", "b", "c"} < set(colours)
    assert all(len(used) > 1 and len(set(used)) == 1 for used in colours.values())
    assert len({used[0] for used in colours.values()}) == len(colours) == 8


def test_each_parameters_effect_is_its_mean_over_the_others():
    runs = runs_of(grid("ga", x=[10, 2], y=["on", "off"]), instances=3, seeds=1)
    runs = runs.drop(columns="objective").assign(gap_to_best=runs["x"] / 100 + (runs["y"] == "off") * 0.02)
    effects = tables(runs)["effects_ga"]
    assert list(effects["Value"]) == ["2", "10", "on", "off"]
    assert list(effects["Mean gap (%)"]) == pytest.approx([3, 11, 6, 8])
    assert list(effects["Effect"]) == pytest.approx([-4, 4, -1, 1])


def test_no_line_of_runtime_joins_two_families():
    runs = runs_of(plain("exact"), instances=4, sizes=[20, 30, 40, 60])
    figure = figures(runs.assign(family=["integer", "binary"] * 2))["runtime_by_size"]
    sizes = {axes.get_title(): list(axes.lines[0].get_xdata()) for axes in figure.axes}
    assert sizes == {"integer": [20, 40], "binary": [30, 60]}


def test_the_best_setting_comes_with_its_caution(full_report):
    page = (full_report / "report.html").read_text("utf-8")
    ranks = json.loads((full_report / "comparison.json").read_text())["ranks"]
    best = min((method for method in ranks if method.startswith("../ga")), key=ranks.get)
    assert f"The best of the 4 settings by mean rank is {best}" in page
    assert "chosen on these same instances" in page


@pytest.mark.parametrize(
    ("change", "sentence"),
    [
        (lambda runs: runs[runs["method"] == "ga"], "There is no other method to compare it with."),
        (lambda runs: runs[:3], "Too few instances: with 1,"),
        (lambda runs: runs.assign(objective=runs["best_known"]), "All methods tie on every instance"),
        (lambda runs: runs.assign(status="error", objective=None, gap_to_best=None), "No run has a result"),
        (lambda runs: runs.assign(status="unsupported", objective=None), "No method gives solutions"),
        (
            lambda runs: runs.assign(status="infeasible", objective=None, gap_to_best=None),
            "Every instance is",
        ),
        (lambda runs: runs.iloc[[0, 4]], "No instance was run by all the methods"),
    ],
    ids=[
        "one method",
        "one instance",
        "all ties",
        "all failures",
        "all unsupported",
        "all infeasible",
        "apart",
    ],
)
@pytest.mark.filterwarnings("error")
def test_a_degenerate_experiment_gives_a_sensible_report(change, sentence, tmp_path):
    page = report(change(runs_of(plain("exact", "ga"), 6, 2, sizes=[50])), tmp_path).read_text("utf-8")
    assert sentence in page
    assert not re.search(r"\b(nan|inf|None)\b", re.sub(r"(?s)<script>.*|base64,[^\"]*", "", page))
    json.loads((tmp_path / "comparison.json").read_text(), parse_constant=pytest.fail)


def test_a_new_report_removes_its_old_files_and_no_others(full_report, tmp_path):
    folder = shutil.copytree(full_report, tmp_path / "copy")
    (folder / "figures/mine.png").touch()
    page = report(pd.DataFrame({"only": [1.0, 2.0]}), folder).read_text("utf-8")
    assert names(folder / "figures", "png") == {"distribution", "mine"}
    assert re.findall("<h2>(.*)</h2>", page) == [
        "Findings",
        "Summary",
        "Distribution",
        "Tables for a paper",
        "Instances",
        "Set-up",
    ]


def test_the_command_prints_the_findings_and_writes_the_report(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rows = "".join(f"i{n},{n},{2 * n}\n" for n in range(1, 9))
    (tmp_path / "scores.csv").write_text(f"data set,[/bold]old,new\x1b[2J\n{rows}")
    assert main(["report", "scores.csv", "--maximize"]) == 0
    printed = capsys.readouterr().out
    assert "It is significantly better than [/bold]old." in printed
    assert "\x1b" not in printed
    assert main(["report", "scores.csv", "--json", "--output", "out", "--where", "method=[/bold]old"]) == 0
    document = json.loads(capsys.readouterr().out)
    assert document == json.loads((tmp_path / "out/comparison.json").read_text())
    assert list(document["ranks"]) == ["[/bold]old"]
    assert (tmp_path / "report/report.html").is_file()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["absent.csv"], "absent.csv: there is no such file or folder"),
        (["a.csv", "--where", "method"], "expected COLUMN=VALUE"),
        (["a.csv", "--where", "method=z"], "no run has method = 'z'"),
        (["a.csv", "--time-limit", "soon"], "--time-limit: expected a positive time"),
        (["a.csv", "--output", "a.csv"], "cannot write the report"),
        (["a.csv", "a.csv"], "duplicate"),
    ],
)
def test_bad_input_is_exit_2_with_one_message(words, message, tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.csv").write_text("name,a,b\nx,1,2\n")
    assert main(["report", *words]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line
