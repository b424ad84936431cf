"""Problems in awkward units, the whole way through Ray to the report and MLflow."""

import json
import shutil
import warnings

import pytest

import frpexp
from tests.methods.test_cases import FOLDER, ROWS
from tests.runners.tracking.reading import assert_agrees


def is_readable(path):
    try:
        with warnings.catch_warnings(action="ignore"):
            frpexp.read_problem(path)
    except frpexp.InputError:
        return False
    return True


def test_every_readable_case_ends_without_an_error_or_a_refuted_claim(lab):
    (lab.folder / "cases").mkdir()
    for path in filter(is_readable, FOLDER.iterdir()):
        shutil.copy(path, lab.folder / "cases")
    methods = {name: {} for name in ("exact", "relaxation", "hybrid", "pla")} | {"ga": {"generations": 20}}
    lab.write(
        instances={"cases": {"files": "cases/*"}}, methods=methods, seeds=1, time_limit=5, tracking="runs"
    )
    lab.command("run", "study.yaml")
    rows = lab.table()
    assert rows["instance"].nunique() >= 30
    assert (
        rows[rows["status"].isin(["error", "invalid"])][["instance", "method", "message"]].values.tolist()
        == []
    )
    proved = rows[(rows["method"] == "exact") & (rows["status"] == "optimal")]
    assert len(proved) >= len(ROWS)
    assert (proved["deviation"] <= 1e-6).all()
    assert "hybrid" in (lab.output / "report.html").read_text()
    assert_agrees(f"sqlite:///{lab.folder / 'results' / 'mlflow.db'}", lab)


def test_goals_that_version_0_1_got_wrong_are_computed_again(lab):
    shutil.copy(FOLDER / "small-payoff.yaml", lab.folder)
    lab.write(instances={"case": {"files": "small-payoff.yaml"}}, methods={"enumerate": {}})
    lab.solve()
    (current,) = (lab.output / "journal" / "goals").iterdir()
    wrong = {key: {"zero": 0.99, "one": 0.99} for key in json.loads(current.read_text())}
    current.with_name(current.name.replace(".2.json", ".json")).write_text(json.dumps(wrong))
    current.unlink()
    lab.write(instances={"case": {"files": "small-payoff.yaml"}}, methods={"exact": {}})
    with pytest.warns(frpexp.InputWarning, match="payoff table of version 0.1 was wrong"):
        rows = lab.solve()
    assert rows["objective"].tolist() == [pytest.approx(0.3196210472)]
