"""Files of observations, as people save them."""

import json
import re

import numpy as np
import pytest

import frpexp
from frpexp.cli import main

SAMPLES = np.array([[0.012, -0.02, 0.5], [0.03, 0.015, 0.25], [-0.011, 0.04, 1.0], [0.02, 0.001, 0.75]])
PROBLEM = """
model: variance
variables: {names: [A, B, C]}
objectives: [{sense: max, coefficients: {samples: returns.csv}, target: 0.01}]
"""


def table(header="", labels=None, delimiter=",", spell=str, columns=(0, 1, 2)):
    rows = [[spell(float(value)) for value in row[list(columns)]] for row in SAMPLES]
    rows = rows if labels is None else [[str(label), *row] for label, row in zip(labels, rows, strict=True)]
    return "\n".join([header] * bool(header) + [delimiter.join(row) for row in rows]) + "\n"


def read(folder, text, problem=PROBLEM):
    (folder / "returns.csv").write_bytes(text if isinstance(text, bytes) else text.encode())
    (folder / "problem.yaml").write_text(problem)
    return frpexp.read_problem(folder / "problem.yaml")


DAYS = [f"2024-01-0{day}" for day in range(2, 6)]
SAVED = {
    "bare": table(),
    "header": table("A,B,C"),
    "other titles": table("Apple,BASF,Canon"),
    "other order": table("c,a,b", columns=(2, 0, 1)),
    "dates": table("Date,A,B,C", DAYS),
    "dates without a header": table("", DAYS),
    "times": table("", [f"{day} 16:00:00" for day in DAYS]),
    "American dates": table("Date,A,B,C", [f"1/{day}/2024" for day in range(2, 6)]),
    "dates as numbers": table("date,A,B,C", range(20240102, 20240106)),
    "months as numbers, no header": table("", range(202401, 202405)),
    "years, no header": table("", range(2020, 2024)),
    "years": table("Year,X,Y,Z", range(2020, 2024)),
    "a spreadsheet's day numbers": table("Trade Date,A,B,C", range(45293, 45297)),
    "labels under an unknown title": table("Woche,A,B,C", range(1, 5)),
    "pandas": table(",A,B,C", range(4)),
    "pandas without names": table(",0,1,2", range(4)),
    "pandas without names or index": table("0,1,2"),
    "R": table('"A" "B" "C"', [f'"{i}"' for i in range(1, 5)], " "),
    "codes as titles": table("Date,7203,6758,9984", DAYS),
    "German": table(
        "Datum;A;B;C", [f"0{d}.01.2024" for d in range(2, 6)], ";", lambda v: str(v).replace(".", ",")
    ),
    "percent": table("A\tB\tC", None, "\t", lambda value: f"{100 * value:.1f}%"),
    "numpy": table("# returns", None, " ", "{:.18e}".format),
    "a title": "Weekly returns\n\n" + table("Date,A,B,C", DAYS),
    "dates last": "A,B,C,Date\n"
    + "".join(f"{row},{day}\n" for row, day in zip(table().split(), DAYS, strict=True)),
    "Windows": table("Date,A,B,C", DAYS).replace("\n", ",,\r\n").encode("utf-8-sig"),
    "UTF-16": table("Date\tA\tB\tC", DAYS, "\t").encode("utf-16"),
}


@pytest.mark.parametrize("name", SAVED)
def test_a_file_gives_the_sample_mean_and_the_unbiased_covariance(name, tmp_path):
    quantity = read(tmp_path, SAVED[name]).objectives[0].coefficients
    assert quantity.center == pytest.approx(SAMPLES.mean(axis=0))
    assert quantity.covariance == pytest.approx(np.cov(SAMPLES.T))


def test_a_last_row_of_averages_is_left_out(tmp_path):
    with pytest.warns(frpexp.InputWarning, match="'Average' sums up"):
        problem = read(tmp_path, SAVED["dates"] + "Average,1,1,1\n")
    assert problem.objectives[0].coefficients.center == pytest.approx(SAMPLES.mean(axis=0))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (SAVED["dates"].replace("0.015", ""), "line 3, column 'B': the samples have a gap"),
        (SAVED["dates"].replace("0.25", ""), "line 3, column 'C': the samples have a gap"),
        (SAVED["dates"].replace("0.012,-0.02,0.5", ",,"), "line 2, column 'A': the samples have a gap"),
        (SAVED["dates"].replace("0.012,-0.02,0.5", "NA,NA,NA"), "line 2, column 'A': the samples have a gap"),
        (SAVED["bare"].replace("0.012", ""), "line 1, column 1: the samples have a gap"),
        (SAVED["bare"].replace("0.04", "n/a"), "line 3, column 2: the samples have a gap"),
        (SAVED["header"].replace("0.04", "#DIV/0!"), "line 4, column 'B': expected a number"),
        (SAVED["header"].replace("0.04", "0,04"), "line 4 has 4 cells, but the header has 3"),
        (table("A,B", columns=(0, 1)), "expected 3 column(s) of numbers, one for each variable, got 2"),
        (table("A,B,C,D", columns=(0, 1, 2, 2)), "got 4"),
        (table("", columns=(0, 1, 2, 2)), "got 4"),
        (table("", range(20240102, 20240106), columns=(0, 1)), "got 2"),
        (table("Year,X,Y", range(2020, 2024), columns=(0, 1)), "got 2"),
        ("A,B,C\n1,2,3\n", "a variance needs at least two observations, got 1"),
        ("A,B,C\n", "the file has no numbers"),
    ],
)
def test_a_fault_is_named_with_its_place(text, message, tmp_path):
    with pytest.raises(frpexp.InputError, match=re.escape(message)) as caught:
        read(tmp_path, text)
    assert "objectives[0].coefficients.samples" in str(caught.value)


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("demand\n10,5\n12\n13,5\n", "returns.csv"),
        ("day,x,demand\n1,0,10.5\n2,0,12\n3,0,13.5\n", "returns.csv#demand"),
    ],
)
def test_one_column_serves_a_right_side(text, name, tmp_path):
    row = f"constraints: [{{coefficients: [1, 1, 1], rhs: {{samples: '{name}'}}, confidence: 0.9}}]"
    rhs = (
        read(tmp_path, text, PROBLEM.replace("{samples: returns.csv}", "[1, 2, 3]") + row).constraints[0].rhs
    )
    assert (rhs.center, rhs.std) == (12, 1.5)


def test_triangles_come_from_files_too(tmp_path):
    problem = PROBLEM.replace("samples", "triangle")
    quantity = (
        read(tmp_path, "item,low,peak,high\nB,4,5,7\nA,1,2,3\nC,0,0,1\n", problem).objectives[0].coefficients
    )
    assert [quantity.left.tolist(), quantity.center.tolist(), quantity.right.tolist()] == [
        [1, 1, 0],
        [2, 5, 0],
        [1, 2, 1],
    ]


def test_a_change_can_name_a_file(tmp_path, monkeypatch, capfd):
    expected = frpexp.solve(read(tmp_path, SAVED["other order"])).objective
    (tmp_path / "plain.yaml").write_text(PROBLEM.replace("{samples: returns.csv}", "[1, 2, 3]"))
    monkeypatch.chdir(tmp_path)
    changes = {"objectives.0.coefficients.samples": "returns.csv"}
    assert frpexp.solve("plain.yaml", changes=changes).objective == expected > 0
    assert frpexp.Dialogue("plain.yaml", changes=changes).rounds[0].result.objective == expected
    assert (
        main(["solve", "plain.yaml", "--json", "--set", "objectives.0.coefficients={samples: returns.csv}"])
        == 0
    )
    assert json.loads(capfd.readouterr().out)["objective"] == expected
