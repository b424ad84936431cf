"""What the tables say of a journal."""

import json

import numpy as np
import pytest

import frpexp
from frpexp.cli import main
from frpexp.generators.drawing import generate
from frpexp.runners.store.folder import Folder
from frpexp.runners.store.tables import update_tables
from tests.runners import zoo as animals
from tests.runners.lab import zoo


def test_rows_solutions_and_traces_agree_with_the_instances_themselves(lab):
    lab.write(
        instances={"pick": zoo("pick", count=3, n=6)},
        methods={"enumerate": {}, "=guess": zoo("guess")},
        seeds=2,
    )
    lab.solve()
    update_tables(Folder(lab.output))
    loaded = frpexp.load(lab.output)
    runs = loaded.results.merge(loaded.solutions[["key", "x"]])
    assert len(runs) == 9
    for run in runs.itertuples():
        values = np.array(
            generate(animals.pick, int(run.instance[-1]), n=6).to_dict()["objectives"][0]["coefficients"]
        )
        assert run.objective == values @ run.x
        assert run.best_known == np.sort(values)[-2:].sum()
        assert run.gap_to_best == pytest.approx(1 - run.objective / run.best_known)
    assert loaded.traces.groupby("key")["objective"].max().to_dict() == dict(
        zip(runs["key"], runs["objective"], strict=True)
    )
    assert runs["draw"].nunique() == 6
    assert [json.loads(x) for x in lab.table("solutions")["x"]] == [x.tolist() for x in runs["x"]]
    assert set(lab.table()["method"]) == {"enumerate", "'=guess"}
    assert set(lab.table("notes").query("name == 'remark'")["text"]) == {"'=1+1"}
    assert loaded.environment["versions"]["frpexp"] == frpexp.__version__
    assert loaded.environment["hardware"][0]["cpu_model"] == runs["cpu_model"][0]


@pytest.mark.parametrize("sense", ["max", "min"])
def test_a_claim_is_invalid_once_any_run_refutes_it(lab, sense):
    methods = {"liar": zoo("liar"), "denier": zoo("denier")}
    lab.write(instances={"pick": zoo("pick", sense=sense)}, methods={"liar": zoo("liar")})
    assert lab.solve()["status"].tolist() == ["optimal"]
    lab.write(instances={"pick": zoo("pick", sense=sense)}, methods=methods | {"enumerate": {}})
    rows = lab.solve()
    assert rows["status"].tolist() == ["invalid", "invalid", "optimal"]
    assert "refutes" in rows["message"][0]
    # The refuting run has left the grid, but its point is still a fact.
    assert lab.solve("~methods.enumerate")["status"].tolist() == ["invalid", "invalid"]
    lab.solve(retry=["invalid"])
    assert len(lab.journalled()) == 5


def test_each_axis_has_a_column_prefixed_only_where_its_name_is_taken(lab):
    (lab.folder / "mine.py").write_text(
        "def a(program, run, *, n=1, gap=0.1, pair=(1, 2)):\n    run.note(status=1)\n"
    )
    grid = {"n": [1], "gap": [0.5], "pair": [[3, 4]]}
    lab.write(
        instances={"pick": zoo("pick", grid={"n": [5], "sense": ["min"]})},
        methods={"a": {"_target_": "mine.a", "grid": grid}, "exact": {}},
    )
    rows = lab.solve()
    expected = {
        "instance.n": 5,
        "instance.sense": "min",
        "method.n": 1,
        "method.gap": 0.5,
        "pair": "[3,4]",
        "note.status": 1,
    }
    assert rows.loc[0, list(expected)].to_dict() == expected
    assert rows.loc[1, ["method.n", "pair"]].isna().all()
    assert rows["method"][0] == "a[n=1,gap=0.5,pair=[3,4]]"
    assert Folder(lab.output).about()["axes"]["instance"] == ["instance.n", "instance.sense"]


def test_entries_that_differ_only_in_label_share_their_runs(lab):
    lab.write(methods={"a": zoo("guess"), "b": zoo("guess")})
    rows = lab.solve()
    assert (len(rows), rows["key"].nunique(), len(lab.journalled())) == (4, 4, 2)


def test_a_fault_in_users_code_shows_their_traceback_and_stops_nothing_else(lab, capsys):
    lab.write(
        instances={"pick": zoo("pick"), "faulty": zoo("faulty")},
        methods={"raises": zoo("raises"), "first": zoo("first")},
    )
    rows = lab.solve()
    assert rows["status"].tolist() == ["error", "feasible", "error", "error"]
    assert rows["message"][0].splitlines()[1].startswith(f'  File "{lab.folder / "zoo.py"}"')
    assert "RuntimeError: no such instance" in rows["message"][3]
    assert main(["status", str(lab.output)]) == 1
    printed = capsys.readouterr().out
    assert "4 of 4 runs done, finished" in printed
    assert "return 1 / 0" in printed
    assert main(["status", str(lab.output), "--json"]) == 1
    assert json.loads(capsys.readouterr().out)["statuses"] == {"error": 3, "feasible": 1}


def test_an_empty_journal_gives_empty_tables(lab):
    lab.solve(shard="0/999999")
    update_tables(Folder(lab.output))
    assert lab.table().empty
    assert list(lab.table().columns[:4]) == ["instance", "method", "seed", "status"]
    assert frpexp.status(lab.output).done == 0
