"""The dialogues as objects, against the papers' tables and the worked examples."""

import numpy as np
import pytest

import frpexp
from frpexp.core.errors import InputError
from frpexp.dialogues import Dialogue
from frpexp.dialogues.questions import read_goal, read_numbers
from frpexp.dialogues.table import Table
from frpexp.generators.drawing import generate
from frpexp.models import all_models

ASKED = ("goal", "probability_goal", "level", "target", "confidence", "decision")


def answered(dialogue, *answers):
    """The keys of the questions that got these answers."""
    keys = []
    for answer in answers:
        keys.append(dialogue.question.key)
        dialogue.answer(answer)
    return keys


def table(dialogue, title):
    (found,) = [note for note in dialogue.notes if isinstance(note, Table) and note.header[0] == title]
    return np.array([row[1:] for row in found.rows])


def test_sakawas_dialogue_from_a_bare_file_gives_the_papers_table(stripped):
    dialogue = Dialogue(stripped("sakawa", *ASKED))
    assert table(dialogue, "expected value").tolist() == [[-13, -0.5], [-13, 29], [1, 28]]
    assert dialogue.question.proposed == {"zero": -0.5, "one": -13}
    keys = answered(dialogue, "-2.5 -12.5", 0.6, [6.97, -3.03], None, {"zero": 19.07, "one": 9.07}, "60%")
    assert keys == [f"objectives.{index}.{key}" for index in range(3) for key in ("goal", "level")]
    assert table(dialogue, "probability").shape == (3, 2)
    answered(dialogue, "0.0002 0.6843", "0.0631 0.9983", "0.082 1", "1 1 0.7", [1, 0.8, 0.7], "done")
    results = [each.result for each in dialogue.rounds]
    assert dialogue.question is None
    assert [list(np.flatnonzero(result.x) + 1) for result in results] == [[2, 8], [2, 4, 8, 9], [1, 5, 8, 9]]
    printed = [[0.506, 0.575, 0.539], [0.664, 0.618, 0.298], [0.608, 0.417, 0.329]]
    assert np.array([result.memberships for result in results]) == pytest.approx(
        np.array(printed), abs=0.0035
    )


def test_kato_and_sakawas_dialogue_asks_in_the_papers_order_and_advises_on_delta(stripped):
    dialogue = Dialogue(stripped("two-level-probability", *ASKED))
    assert answered(dialogue, 0.9, 239, 431, "0.2 0.96", "0.02 0.92", None) == [
        "constraints.0.confidence",
        *(f"objectives.{index}.{key}" for key in ("target", "probability_goal") for index in range(2)),
        "decision.ratio",
    ]
    advice = [dialogue.notes[-1]]
    for delta in (0.8, 0.7):
        dialogue.answer(delta)
        advice.append(dialogue.notes[-1])
    objectives = [each.result.objective for each in dialogue.rounds]
    assert objectives == pytest.approx([0.640525, 0.556681, 0.591624], abs=1e-6)
    assert [text.split()[-2] for text in advice[:2]] == ["raise", "lower"]
    assert advice[2] == "Δ = 0.835 lies in [0.75, 0.85]."


def test_the_ranges_of_the_probabilities_are_those_of_all_feasible_points(examples):
    program = frpexp.prepare(examples / "two-level-probability.yaml")
    points = np.indices([5] * 6).reshape(6, -1).T.astype(float)
    values = np.array([criterion.value(points[program.feasible(points)]) for criterion in program.criteria])
    shown = table(Dialogue(examples / "two-level-probability.yaml"), "probability")
    assert shown == pytest.approx(np.column_stack([values.min(axis=1), values.max(axis=1)]), abs=1e-9)


def test_the_fractile_dialogue_plays_the_files_delta_and_lets_the_levels_change(examples):
    file = examples / "two-level-fractile.yaml"
    dialogue = Dialogue(file)
    assert answered(dialogue, None, "levels 0.9 0.3", "maximin") == ["decision.ratio", "next", "next"]
    _, asked, changed, maximin = dialogue.rounds
    levels = {"objectives.0.level": 0.9, "objectives.1.level": 0.3}
    assert asked.result.objective == pytest.approx(0.988747, abs=1e-6)
    assert changed.result.criteria == frpexp.solve(file, changes=levels).criteria != asked.result.criteria
    assert maximin.result.criteria == frpexp.solve(file, changes=levels | {"decision": None}).criteria
    assert ["level z1", 0.6, 0.6, 0.9, 0.9] in dialogue.table.rows


def test_other_models_get_the_payoff_table_and_zimmermanns_goals(stripped):
    dialogue = Dialogue(stripped("nematian", "confidence"))
    dialogue.auto()
    expected = np.array([[116.0045, 134.8234], [114.2023, 154.0448]])
    assert table(dialogue, "payoff table") == pytest.approx(expected, abs=5e-3)
    assert dialogue.rounds[0].result.objective == pytest.approx(0.630923, abs=1e-4)
    dialogue.answer("1 0.5")
    first, second = dialogue.rounds[1].result.memberships
    assert first - second == pytest.approx(0.5, abs=1e-5)


@pytest.mark.parametrize("model", all_models())
def test_the_proposals_alone_lead_every_model_from_a_bare_problem_to_a_round(model):
    content = generate("multiobjective_knapsack", n=8, objectives=2, model=model).to_dict()
    content["objectives"] = [
        {key: each[key] for key in each if key not in ASKED} for each in content["objectives"]
    ]
    dialogue = Dialogue(content)
    dialogue.auto()
    assert dialogue.rounds[-1].result.objective == frpexp.solve(dialogue.problem, "enumerate").objective
    assert dialogue.rounds[0].result.status == "optimal"


def test_what_the_file_says_is_not_asked(examples, stripped):
    assert Dialogue(examples / "sakawa.yaml").question.key == "next"
    content = stripped("sakawa")
    del content["objectives"][1]["level"]
    assert answered(Dialogue(content), None, "done") == ["objectives.1.level", "next"]


@pytest.mark.parametrize(
    "mistake", ["1 1", "1 1 x", "1 1 2", "nan 1 1", "0,5 1", [1, 1, True], "levels 1 1", {}]
)
def test_a_mistake_changes_nothing(mistake, examples):
    dialogue = Dialogue(examples / "sakawa.yaml")
    with pytest.raises(InputError):
        dialogue.answer(mistake)
    dialogue.answer("1 1 0.7")
    assert [each.reference for each in dialogue.rounds] == [[1, 1, 1], [1, 1, 0.7]]


def test_answers_are_read_as_people_type_them():
    for text in ("1 0.8 0.7", "1,0.8,0.7", " [1, .8, 70%] ", "1; 8e-1; 0.7"):
        assert read_numbers(text, (3,)) == [1, 0.8, 0.7]
    assert read_goal("−5 5 1") == {"zero": -5, "one": 5, "half": 1}
    assert read_goal("{points: [[0, 0], [9, 1]]}") == {"points": [[0, 0], [9, 1]]}
    with pytest.raises(InputError, match="write decimals with a point"):
        read_numbers("0,7", (1,))


def test_going_back_drops_a_round_and_solves_nothing_again(examples):
    solved = []

    def counting(program, run):
        solved.append(program)
        run.offer(np.eye(10)[1])

    dialogue = Dialogue(examples / "sakawa.yaml", counting)
    answered(dialogue, "1 1 0.7", "1 0.8 0.7")
    assert len(dialogue.rounds) == 3
    before = len(solved)
    dialogue.back()
    assert (len(dialogue.rounds), len(solved)) == (2, before)
    assert list(dialogue.problem.decision.reference) == [1, 1, 0.7]


def test_confidences_that_leave_no_point_can_be_taken_back(stripped):
    content = stripped("two-level-probability", "confidence")
    content["constraints"][0]["rhs"]["std"] = 60
    dialogue = Dialogue(content)
    dialogue.answer(0.99)
    assert dialogue.notes[-1] == "No point meets the constraints."
    dialogue.back()
    answered(dialogue, 0.5, None)
    assert dialogue.rounds[0].result.status == "optimal"


def test_an_interrupted_solve_loses_no_answer(examples):
    interruptions = []

    def impatient(program, run):
        if interruptions:
            raise interruptions.pop()
        run.offer(np.eye(10)[1])

    dialogue = Dialogue(examples / "sakawa.yaml", impatient)
    dialogue.answer("1 1 0.7")
    interruptions.append(KeyboardInterrupt)
    with pytest.raises(KeyboardInterrupt):
        _ = dialogue.rounds
    assert [each.reference for each in dialogue.rounds] == [[1, 1, 1], [1, 1, 0.7]]


@pytest.mark.parametrize("method", ["fractional", "ga", "enumerate"])
def test_any_method_can_do_the_solving(method, examples):
    dialogue = Dialogue(examples / "sakawa.yaml", method)
    result, alone = dialogue.rounds[0].result, frpexp.solve(examples / "sakawa.yaml", method)
    assert (result.status, result.objective) == (alone.status, alone.objective)


def test_a_method_that_cannot_take_the_problem_is_named(examples):
    dialogue = Dialogue(examples / "nematian.yaml", "enumerate")
    with pytest.raises(InputError, match="'enumerate' cannot take this problem: A is continuous"):
        dialogue.auto()


def test_a_loaded_dialogue_keeps_the_points_that_a_heuristic_had_found(tmp_path):
    problem = generate("multiobjective_knapsack", n=40)
    parameters = {"generations": 60, "population": 10, "guidance": False}
    dialogue = Dialogue(problem, "ga", parameters=parameters)
    answered(dialogue, "1 0.9 0.8", "1 1 1", "0.8 1 1", "done")
    found = [each.result.x.tolist() for each in dialogue.rounds]
    dialogue.save(file := tmp_path / "saved.yaml")
    # Another seed stands for a search that cannot be repeated.
    file.write_text(file.read_text().replace("seed: 0", "seed: 1"))
    loaded = Dialogue.load(file)
    assert frpexp.solve(problem, "ga", parameters=parameters, seed=1).x.tolist() != found[0]
    assert [each.result.x.tolist() for each in loaded.rounds] == found
    assert loaded.question.key == "next"
    file.write_text(file.read_text().replace("next: [0.8, 1.0, 1.0]", "next: [1.0, 0.1, 0.1]"))
    edited = Dialogue.load(file)
    solved_anew = frpexp.solve(edited.problem, "ga", parameters=parameters, seed=1)
    assert edited.rounds[-1].result.x.tolist() == solved_anew.x.tolist() != found[-1]
