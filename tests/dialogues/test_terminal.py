"""`frpexp interact` through a real terminal, and without one."""

import json
import os
import signal
import sys

import pexpect
import pytest

from frpexp.cli import main
from frpexp.formats import read_problem

ASKED = ("goal", "probability_goal", "level", "target", "confidence", "decision")
PROMPT = r"\]: "


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


class Session:
    """The command on a pseudo-terminal. `shown` is all that it printed since the last line was typed."""

    def __init__(self, *words):
        arguments = ["-m", "frpexp", "interact", *map(str, words)]
        environment = os.environ | {"TERM": "dumb"}
        self.child = pexpect.spawn(
            sys.executable,
            arguments,
            encoding="utf-8",
            timeout=180,
            env=environment,
            dimensions=(50, 300),
            # Tests started in the background inherit an ignored Ctrl-C, unlike a user's terminal.
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )
        self.child.delaybeforesend = None
        self.child.expect(PROMPT)
        self.shown = self.child.before

    def type(self, *lines):
        for line in lines:
            self.child.sendline(line)
            self.child.expect(PROMPT)
        self.shown = self.child.before
        return self.shown

    def end(self, keys):
        self.child.send(keys)
        self.child.expect(pexpect.EOF)
        self.shown = self.child.before
        self.child.close()
        return self.child.exitstatus


def row(text, label):
    """The cells of the last row with this label."""
    return [line for line in text.splitlines() if line.startswith(f"{label} ")][-1][len(label) :].split()


def written(content, name="problem.json"):
    with open(name, "w") as file:
        json.dump(content, file)
    return name


def test_sakawas_dialogue_with_mistakes_and_then_its_replay(stripped, capfd):
    session = Session(written(stripped("sakawa", *ASKED)))
    assert row(session.shown, "z2 (min)") == ["-13", "29"]
    assert "points the wrong way" in session.type("-12.5 -2.5")
    assert "must be in (0, 1]" in session.type("-2.5 -12.5", "6")
    assert "probability" in session.type("", "6.97 -3.03", "", "19.07 9.07", "")
    session.type("0.0002 0.6843", "0.0631 0.9983", "0.082 1")
    assert "expected 3 numbers, got 2" in session.type("1 1")
    assert row(session.type("1 1 0.7", "0 0 1", "back"), "round") == ["1", "2"]
    assert "take back the last answer" in session.type("help")
    table = session.type("1, 0.8, 0.7")
    assert session.end("\n") == 0
    assert main(["interact", "--replay", "problem.dialogue.yaml"]) == 0
    replayed = capfd.readouterr()
    assert (
        row(replayed.out, "membership z1")
        == row(table, "membership z1")
        == ["0.505952", "0.663893", "0.608236"]
    )
    assert not replayed.err


def test_kato_and_sakawas_dialogue_survives_ctrl_c(stripped):
    session = Session(written(stripped("two-level-probability", *ASKED)))
    assert "must be in (0, 1)" in session.type("90")
    assert "expected a number, got 'twelve'" in session.type("90%", "twelve")
    assert "raise δ" in session.type("239", "431", "0.2 0.96", "0.02 0.92", "")
    assert "lower δ" in session.type("0.8")
    assert session.end("\x03") == 130
    assert "--resume problem.dialogue.yaml" in session.shown
    assert "Traceback" not in session.shown
    session = Session("--resume", "problem.dialogue.yaml", "--output", "decided.yaml")
    assert row(session.shown, "δ") == ["maximin", "0.8"]
    session.child.sendline("auto")
    session.child.expect_exact("lies in [0.75, 0.85]")
    session.child.expect(PROMPT)
    assert session.end("done\n") == 0
    assert 0.668 < read_problem("decided.yaml").decision.min_satisfaction < 0.709


def test_the_fractile_dialogue_changes_its_levels_between_rounds(examples):
    session = Session(examples / "two-level-fractile.yaml")
    assert "expected 0 <= low <= high" in session.type("0.9 0.8")
    assert row(session.type("0.8 0.9"), "δ") == ["maximin", "0.8"]
    assert "for example: levels" in session.type("levels 0.7")
    assert row(session.type("levels 0.7 0.5"), "level z2") == ["0.6", "0.6", "0.5"]
    assert session.end("\x04") == 0
    assert "--resume" in session.shown


def test_the_dialogue_of_the_other_models_starts_from_the_payoff_table(examples):
    session = Session(examples / "nematian.yaml")
    assert row(session.shown, "best for profit")[0] == "116.004"
    assert "no answer to take back" in session.type("back")
    assert "write decimals with a point" in session.type("114,2 116")
    assert float(row(session.type("", ""), "membership profit")[0]) == pytest.approx(0.630923, abs=1e-4)
    assert row(session.type("1 0.5"), "reference quality") == ["1", "0.5"]
    assert session.end("quit\n") == 0


def test_answers_written_by_hand_replay_the_three_columns_of_sakawas_table(examples, capfd):
    answers = written({"answers": [{"next": [1, 1, 0.7]}, {"next": "1 0.8 0.7"}]}, "answers.json")
    assert main(["interact", str(examples / "sakawa.yaml"), "--replay", answers]) == 0
    printed = capfd.readouterr().out
    columns = zip(*(row(printed, f"x{j}") for j in range(1, 11)), strict=True)
    assert ["".join(column) for column in columns] == ["0100000100", "0101000110", "1000100110"]


def test_auto_stops_inside_the_range_and_prints_only_json(examples, capfd):
    file = str(examples / "two-level-probability.yaml")
    assert main(["interact", file, "--auto", "--set", "decision.ratio=[0.75,0.85]", "--json"]) == 0
    last = json.loads(capfd.readouterr().out)["rounds"][-1]
    assert (last["x"], round(last["ratio"], 3)) == ([1, 4, 1, 0, 3, 2], 0.835)


def test_a_second_dialogue_does_not_overwrite_the_first(examples):
    for _ in range(2):
        assert main(["interact", str(examples / "sakawa.yaml"), "--auto"]) == 0
    assert sorted(os.listdir()) == ["sakawa-2.dialogue.yaml", "sakawa.dialogue.yaml"]


def test_a_replay_that_comes_out_differently_says_so(examples, capfd):
    main(["interact", str(examples / "sakawa.yaml"), "--auto", "--save", "saved.yaml"])
    assert main(["interact", "--replay", "saved.yaml", "--set", "objectives.0.level=0.9"]) == 0
    assert "differs from what was saved, in round 1" in capfd.readouterr().err


def test_a_name_cannot_steer_the_terminal(stripped, capfd):
    content = stripped("sakawa", "level")
    content["objectives"][0]["name"] = "\x1b[2J{0}"
    assert main(["interact", written(content), "--auto"]) == 0
    printed = capfd.readouterr().out
    assert "[2J{0}" in printed
    assert "\x1b" not in printed


@pytest.mark.parametrize(
    ("saved", "message"),
    [
        ({"answers": [{"next": [1, 1]}]}, "saved.json: answers[0]: expected 3 numbers"),
        ({"answers": [{"decision.ratio": [0, 1]}]}, "the question now is 'next'"),
        ({"answers": [{"next": "done"}, {"next": "done"}]}, "answers[1]: the dialogue is over"),
        ({"answers": [[1, 1, 1]]}, "answers[0]: expected one question with its answer"),
        ({"answers": [], "format": 2}, "reads format 1"),
        ({"answers": [], "metod": "ga"}, "did you mean 'method'"),
        ({"variables": {}}, "not a saved dialogue"),
    ],
)
def test_a_faulty_saved_dialogue_is_refused_with_the_place(saved, message, examples, capfd):
    assert main(["interact", str(examples / "sakawa.yaml"), "--replay", written(saved, "saved.json")]) == 2
    assert message in capfd.readouterr().err


def test_a_mistake_in_an_unfinished_problem_is_still_a_mistake(stripped, capfd):
    content = stripped("sakawa", *ASKED)
    content["objectives"][1]["levl"] = 0.5
    assert main(["interact", written(content), "--auto"]) == 2
    assert "problem.json: objectives[1].levl: unknown key; did you mean 'level'?" in capfd.readouterr().err
    assert os.listdir() == ["problem.json"]
