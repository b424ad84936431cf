"""Tables as papers and spreadsheets lay them out."""

import zipfile

import pandas as pd
import pytest
from openpyxl import Workbook

from frpexp.analysis import compare, summary, tables
from frpexp.analysis.statistics.evaluation import evaluate
from frpexp.core import limits
from frpexp.core.errors import InputError, InputWarning

LAYOUTS = {
    "plain": "Instance,BKS,GA,TS\nx,100,110,100\ny,200,220,210\n",
    "sizes, a class and a remark": "Class,Instance,n,m,Best known,GA,TS,Note\nA,x,5,2,100,110,100,new\n"
    ",y,9,2,200,220,210,\n",
    "columns in any order": "GA,Instance,TS,m,BKS,n\n110,x,100,2,100,5\n220,y,210,2,200,9\n",
    "bounds": "Instance,LB,UB,GA,TS\nx,90,100,110,100\ny,170,200,220,210\n",
    "an optimum for some": "Instance,Opt.,BKS,GA,TS\nx,100,,110,opt\ny,-,200,220,210\n",
    "marks": "Instance,BKS,GA,TS\nx,100*,110 ± 2,100*\ny,200,220 ± 3,210\n* proved to be optimal here,,,\n",
    "summaries": "Instance,BKS,GA,TS\nx,100,110,100\nAvg. (small),,1,1\ny,200,220,210\n#best,,0/2,1/2\n"
    "Max,,220,210\n",
    "a column of means": "Instance,BKS,GA,TS,Mean\nx,100,110,100,105\ny,200,220,210,215\n",
    "merged cells": "Table 3\nInstance,BKS,GA,,,TS,,\n,,Best,Avg.,Time (s),Best,Avg.,Time (s)\n"
    "x,100,101,110,3,100,100,9\ny,200,201,220,4,205,210,8\n",
    "methods above": ",,GA,,TS,\nInstance,BKS,Best,Mean,Best,Mean\nx,100,101,110,100,100\n"
    "y,200,201,220,205,210\n",
    "measures above": ",,Cost,,Time,\nInstance,BKS,GA,TS,GA,TS\nx,100,110,100,1,2\ny,200,220,210,3,4\n",
    "joined headings": "Instance,BKS,GA_avg,GA_time,TS_avg,TS_time\nx,100,110,1,100,2\ny,200,220,3,210,4\n",
    "gaps beside": "Instance,BKS,GA,GA gap (%),TS,Gap TS\nx,100,110,10,100,0\ny,200,220,10,210,5\n",
    "headed groups": "Instance,BKS,GA,TS\nSet A,,,\nx,100,110,100\nSet B,,,\ny,200,220,210\n"
    "Total time,,3,4\n",
    "a time after each": "Instance,BKS,GA,time,TS,time\nx,100,110,1,100,2\ny,200,220,3,210,4\n",
    "long": "instance,solver,BKS,cost\nx,GA,100,110\nx,TS,100,100\ny,GA,200,220\ny,TS,200,210\n"
    "mean,GA,,165\n",
    "long, BKS as rows": "instance,method,cost\nx,BKS,100\nx,GA,110\nx,TS,100\ny,BKS,200\ny,GA,220\n"
    "y,TS,210\n",
    "long, with junk": "instance,method,gap,a,a,objective,optimum\nx,GA,?,1,,110,100,rerun\n"
    "x,TS,0,1,,100,100\ny,GA,inf%,1,,220,200\ny,TS,5,1,,210,200\n",
}


def workbook(path, text, **sheets):
    """`text` from cell B3 of the second sheet, with its numbers as numbers."""
    book = Workbook()
    book.active["A1"] = "Read me first"
    for title, content in {"results": text, **sheets}.items():
        sheet = book.create_sheet(title)
        for row, line in enumerate(content.splitlines(), 3):
            for column, cell in enumerate(line.split(","), 2):
                sheet.cell(row, column, int(cell) if cell.isdigit() else cell or None)
    book.save(path)
    return path


def saved(folder, text):
    (folder / "t.csv").write_text(text, "utf-8")
    return folder / "t.csv"


@pytest.mark.filterwarnings("ignore::frpexp.InputWarning")
@pytest.mark.parametrize("ending", ["csv", "xlsx"])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_deviations(layout, ending, tmp_path):
    text = LAYOUTS[layout]
    table = summary(saved(tmp_path, text) if ending == "csv" else workbook(tmp_path / "t.xlsx", text))
    assert table.set_index("method")["deviation"].to_dict() == pytest.approx({"TS": 0.025, "GA": 0.1})
    assert list(table["runs"]) == [2, 2]


def test_a_dataframe_is_read_as_its_file_is(tmp_path):
    frame = pd.read_csv(saved(tmp_path, LAYOUTS["summaries"]))
    with pytest.warns(InputWarning, match="summaries"):
        assert list(summary(frame)["deviation"]) == pytest.approx([0.025, 0.1])


@pytest.mark.parametrize("options", [{"metric": "best"}, {"aggregate": "best"}])
def test_another_of_a_methods_columns_can_be_chosen(options, tmp_path):
    table = summary(saved(tmp_path, LAYOUTS["merged cells"]), **options)
    assert table.set_index("method")["deviation"].to_dict() == pytest.approx({"GA": 0.0075, "TS": 0.0125})


def test_stated_figures_reach_the_table_by_instance(tmp_path):
    row = tables(saved(tmp_path, LAYOUTS["merged cells"]))["per_instance"].iloc[1]
    assert list(row[["GA best", "GA mean", "GA time"]]) == [201, 220, 4]


def test_the_bound_that_solutions_reach_follows_the_sense(tmp_path):
    path = saved(tmp_path, "Instance,LB,UB,GA\nx,100,130,90\n")
    assert summary(path, maximize=True)["deviation"][0] == pytest.approx(0.1)


def test_gaps_beside_a_reference_are_not_taken_for_objectives(tmp_path):
    evaluation = evaluate(saved(tmp_path, "Instance,BKS,GA,TS\nx,27591,0.5,0.1\ny,26362,0.4,0\n"), {})
    assert (evaluation.metric.name, evaluation.ordered) == ("value", ["TS", "GA"])
    assert "taken for gaps or times" in evaluation.notes.cautions[0]


def test_a_sense_that_makes_everything_a_record_is_doubted(tmp_path):
    path = saved(tmp_path, "Instance,optimum,GA,TS\nx,100,90,100\ny,200,180,190\n")
    assert "Check the sense" in " ".join(evaluate(path, {}).notes.cautions)
    assert "Check the sense" not in " ".join(evaluate(path, {"maximize": True}).notes.cautions)


def test_names_that_only_resemble_ours_keep_their_meaning(tmp_path):
    with pytest.warns(InputWarning, match="'mean' is taken for a method"):
        comparison = compare(
            saved(tmp_path, "name,tabu best,m,mean\nmax,1,2,9\nmean_var,1,2,9\ntotal1,1,2,9\n")
        )
    assert (comparison.instances, list(comparison.ranks)) == (3, ["tabu best", "m", "mean"])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            ",,GA,,TS\nInstance,Best,Avg,Best,Avg\nx,1,2,3,4\n",
            "line 2, column 2: no method stands above 'Best'",
        ),
        ("Instance,BKS,GA,GA iters\nx,900,910,12\n", "'GA iters' is far below the reference values"),
        (",GA,TS\nInstance,Avg,Time\nx,1,2\n", "no measure in common"),
        ("Instance,GA,TS\nx,1 (3.2),2\n", r"line 2, column 'GA': expected a number, got '1 \(3.2\)'"),
        ("instance,method,objective\nx,a,opt\nx,b,2\n", "line 2, column 'objective': 'opt' does not say"),
        ("instance,method,objective\nx,a,1,5\nx,b,2\nx,c,2\n", "line 2 has 4 cells"),
    ],
)
def test_what_cannot_be_read_rightly_is_named(text, message, tmp_path):
    with pytest.raises(InputError, match=message):
        compare(saved(tmp_path, text))


@pytest.mark.parametrize("header", ["instance,A,B", "Our results\ninstance,A,B", ",A,B\ninstance,Avg,Avg"])
@pytest.mark.parametrize("cells", ["timeout,timeout", ">60,>60", "error,memout"])
def test_a_first_instance_without_a_number_is_no_header(header, cells, tmp_path):
    assert compare(saved(tmp_path, f"{header}\nx,{cells}\ny,1,2\n")).ranks == {"A": 1.25, "B": 1.75}


def test_a_cost_that_is_called_optimal_is_an_objective(tmp_path):
    text = "instance,method,cost,status\nx,a,5,optimal\nx,b,0,SolverError\nx,c,3,feasible\n"
    assert list(evaluate(saved(tmp_path, text), {}).runs["status"]) == ["invalid", "error", "feasible"]


def test_gaps_tell_the_sense_of_the_objectives_beside_them(tmp_path):
    path = saved(tmp_path, "instance,method,objective,gap_to_best\nx,a,4,0.2\nx,b,5,0\n")
    assert compare(path, metric="objective").ranks == {"b": 1, "a": 2}


def test_an_instance_that_all_methods_fail_leaves_no_hole_in_the_closing_rows(tmp_path):
    found = tables(saved(tmp_path, "instance,A,B\nx,error,error\ny,10,12\n"), metric="deviation")
    assert [found[name]["B mean"].iloc[-1] for name in ("per_instance", "per_class")] == [12, 60]


def test_a_sheet_is_chosen_and_the_others_are_named(tmp_path):
    path = workbook(tmp_path / "t.xlsx", LAYOUTS["plain"], old="name,p,q\nx,2,1\n")
    assert "the sheet 'results' is read, and not 'Sheet' and 'old'" in evaluate(path, {}).notes.reading[0]
    assert list(compare(path, sheet="old").ranks) == ["q", "p"]
    with pytest.raises(InputError, match="no sheet 'olt'; did you mean 'old'"):
        compare(path, sheet="olt")


def test_a_formula_without_a_value_is_no_failed_run(tmp_path):
    with pytest.raises(InputError, match=r"line 5, column 'b': expected a number, got '=1\+1'"):
        compare(workbook(tmp_path / "t.xlsx", "name,a,b\nx,1,2\ny,1,=1+1\n"))


def test_a_workbook_that_is_damaged_or_too_large_is_refused(tmp_path, monkeypatch):
    path = workbook(tmp_path / "t.xlsx", LAYOUTS["plain"])
    (tmp_path / "torn.xlsx").write_bytes(path.read_bytes()[:900])
    with pytest.raises(InputError, match=r"torn\.xlsx: not a readable \.xlsx workbook"):
        compare(tmp_path / "torn.xlsx")
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("padding", bytes(200_000))
    monkeypatch.setattr(limits, "FILE_BYTES", 100_000)
    with pytest.raises(InputError, match="unpacks to more than"):
        compare(path)
