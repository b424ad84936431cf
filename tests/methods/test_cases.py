"""Small problems in awkward units, each standing for a kind of false answer. The readers' are in formats/."""

import csv
from pathlib import Path

import pytest

import frpexp

FOLDER = Path(__file__).parent.parent / "cases" / "problems"
with (FOLDER / "answers.csv").open() as file:
    ROWS = list(csv.DictReader(file))
ROWS = ROWS[: [row["file"] for row in ROWS].index("column-called-name.mps")]


def rows(must):
    return pytest.mark.parametrize(
        "row", [row for row in ROWS if row["must"] == must], ids=lambda row: row["file"]
    )


def solved(row):
    flag, _, word = row["arguments"].partition(" ")
    method = word if flag == "--method" else "exact"
    parameters = dict([word.split("=")]) if flag == "--param" else {}
    return frpexp.solve(FOLDER / row["file"], method, parameters=parameters, time_limit=60)


@rows("prove")
def test_exact_proves_the_true_optimum(row):
    result, value = solved(row), float(row["value"])
    assert result.status == "optimal", result
    is_whole = row["file"].endswith(".txt")
    assert result.objective == (value if is_whole else pytest.approx(value, rel=1e-6, abs=0))


@rows("honest")
def test_no_claim_is_false(row):
    result, value = solved(row), float(row["value"])
    slack = 0 if value % 1 == 0 else 1e-6 * value
    assert result.status in ("optimal", "feasible", "relaxed"), result
    assert result.bound is None or result.bound >= value - slack
    assert result.objective is None or result.objective <= value + slack
    assert result.status != "optimal" or result.objective >= value - slack


@rows("front")
def test_the_front_is_whole(row):
    front = frpexp.front(FOLDER / row["file"])
    assert (len(front.points), front.status) == (int(row["value"]), "exact")
