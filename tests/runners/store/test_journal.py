"""The journal under tears, damage and rival writers."""

import json

import pytest

from frpexp import api
from frpexp.core.errors import InputError, InputWarning
from frpexp.runners.store.folder import Folder
from frpexp.runners.store.journal import JournalWriter, current_records, encode, records
from tests.runners.lab import zoo


def line(key, status="feasible", attempt=0, finished=1.0):
    return encode({"key": key, "status": status, "attempt": attempt, "finished": finished}, {"x": [1, 2]})


def test_a_file_cut_at_any_byte_gives_exactly_its_whole_lines(tmp_path):
    data = line("a") + line("b\t\né") + line("c")
    for length in range(len(data) + 1):
        (tmp_path / "one.log").write_bytes(data[:length])
        keys = [header["key"] for header, _ in records(tmp_path)]
        assert keys == ["a", "b\t\né", "c"][: data[:length].count(b"\n")]


def test_a_damaged_line_is_left_out_with_a_warning(tmp_path):
    (tmp_path / "one.log").write_bytes(line("a") + line("b").replace(b"[1,2]", b"[1,3]") + line("c"))
    with pytest.warns(InputWarning, match="1 damaged"):
        assert list(current_records(tmp_path).statuses) == ["a", "c"]


def test_the_first_to_finish_stands_until_a_retry(tmp_path):
    for lines in (
        [line("a", "error", finished=2), line("b", "error")],
        [line("a", "optimal"), line("b", "optimal", 1, 9)],
    ):
        writer = JournalWriter(tmp_path)
        writer.append(lines)
        writer.close()
    assert len(list(tmp_path.iterdir())) == 2
    assert current_records(tmp_path) == ({"a": "optimal", "b": "optimal"}, {"a": 0, "b": 1})


def test_a_second_run_does_only_what_is_missing_also_after_a_tear(lab):
    first = lab.solve()
    lab.write(instances={"new": zoo("pick", n=5), "renamed": zoo("pick", count=2)}, seeds=2)
    grown = lab.solve()
    assert (len(grown), len(lab.journalled())) == (6, 6)
    assert grown.set_index("key").loc[first["key"], "finished"].tolist() == first["finished"].tolist()
    file = next((lab.output / "journal").glob("*.log"))
    file.write_bytes(file.read_bytes()[:-5])
    assert len(lab.journalled()) == 5
    assert lab.solve()["draw"].tolist() == grown["draw"].tolist()
    assert len(lab.journalled()) == 6


def test_retry_repeats_by_status_and_the_new_result_stands(lab):
    (lab.folder / "mine.py").write_text(
        "def flaky(program, run):\n    open('ready')\n    run.offer(program.lower)\n"
    )
    lab.write(methods={"flaky": {"_target_": "mine.flaky"}, "first": zoo("first")})
    assert lab.solve()["status"].tolist() == ["error", "feasible"] * 2
    (lab.folder / "ready").touch()
    assert lab.solve(retry=["timeout"])["status"].tolist() == ["error", "feasible"] * 2
    assert lab.solve(retry="error,timeout")["status"].tolist() == ["feasible"] * 4
    assert len(lab.journalled()) == 6
    with pytest.raises(InputError, match="did you mean 'error'"):
        lab.solve(retry=["eror"])


def test_payoff_goals_are_fixed_once_and_every_shard_faces_them(lab):
    lab.write(instances={"two": zoo("two_goals")}, methods={"guess": zoo("guess"), "enumerate": {}}, seeds=12)
    lab.solve("~methods.enumerate", shard="0/2")
    (file,) = (lab.output / "journal" / "goals").iterdir()
    assert list(json.loads(file.read_text()).values()) == [{"zero": 1, "one": 10}] * 2
    assert Folder(lab.output).fix_goals(file.stem, {"later": 1}) == json.loads(file.read_text())
    # Other goals than the table's show that a later job reads them, and does not compute its own.
    file.write_text(file.read_text().replace("10", "13"))
    assert lab.solve().query("method == 'enumerate'")["objective"].item() == pytest.approx((4 - 1) / (13 - 1))


def test_an_unbounded_payoff_table_fails_its_runs_with_a_request_for_goals(lab):
    unbounded = {"variables": {"count": 3, "type": "continuous"}, "constraints": []}
    lab.write(instances={"two": zoo("two_goals", set=unbounded), "pick": zoo("pick")}, seeds=2)
    rows = lab.solve()
    assert rows["status"].tolist() == ["error", "error", "feasible", "feasible"]
    assert "give every objective a 'goal'" in rows["message"][0]


def test_a_folder_of_a_later_format_or_of_other_files_is_refused(lab):
    lab.output.mkdir(parents=True)
    (lab.output / "results.csv").write_text("mine")
    with pytest.raises(InputError, match=r"holds a results\.csv of its own"):
        lab.solve()
    with pytest.raises(InputError, match="not the output folder of an experiment"):
        api.status(lab.output)
    (lab.output / "folder.json").write_text('{"format": 2}')
    with pytest.raises(InputError, match=r"its format is 2.*upgrade"):
        lab.solve()
    assert (lab.output / "results.csv").read_text() == "mine"
