"""An instance depends on its generator, its parameters and its number, and on nothing else."""

import json
import shutil
import subprocess
import sys

import pytest

import frpexp
from frpexp.cli import main
from frpexp.core.errors import InputError
from frpexp.formats import read_problem
from frpexp.generators import GENERATORS
from frpexp.generators.drawing import generate
from frpexp.generators.files import write_instances


def test_a_default_that_is_spelt_out_draws_the_same_instance():
    plain = generate("integer_knapsack", 3, n=8).to_dict()
    assert generate("Integer-Knapsack", 3, m=10.0, gamma=[5, 10], n=8).to_dict() == plain


def test_numbers_and_parameters_draw_independent_instances():
    settings = [(0, {}), (1, {}), (0, {"tightness": 0.25})]
    profits = [generate("binary_knapsack", k, **given).to_dict()["objectives"][0] for k, given in settings]
    assert len({str(each) for each in profits}) == 3


def test_another_process_draws_the_same_instance():
    code = "import json; from frpexp.generators.drawing import generate as g; "
    code += "print(json.dumps(g('two_level', 2, correlation=0.4).to_dict()))"
    printed = subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout
    assert json.loads(printed) == generate("two_level", 2, correlation=0.4).to_dict()


def test_a_file_counts_by_its_bytes_and_not_by_its_place(tmp_path):
    (first,) = write_instances("binary_knapsack", {"n": 8}, output=tmp_path)
    second = shutil.copy(first, tmp_path / "elsewhere.yaml")
    drawn = generate("uncertain_file", file=first).to_dict()
    assert generate("uncertain_file", file=str(second)).to_dict() == drawn


def test_a_generator_that_returns_no_problem_is_named():
    def forgetful(rng):
        rng.random()

    with pytest.raises(InputError, match="forgetful: it returned a NoneType"):
        generate(forgetful)


@pytest.mark.parametrize("name", [name for name in GENERATORS.built_in if name != "uncertain_file"])
def test_a_written_instance_reads_back_as_it_was_drawn(name, tmp_path, capsys):
    assert main(["generate", name, "n=6", "count=2", "--output", str(tmp_path / "new"), "--json"]) == 0
    files = json.loads(capsys.readouterr().out)["files"]
    assert len(files) == 2
    for number, file in enumerate(files):
        written = read_problem(file).to_dict()
        del written["name"]
        assert written == generate(name, number, n=6).to_dict()


def test_an_experiment_solves_the_instances_that_generate_writes(tmp_path):
    files = write_instances("binary_knapsack", {"n": 12}, count=3, output=tmp_path)
    experiment = {
        "instances": {"binary_knapsack": {"n": 12, "count": 3}},
        "methods": {"enumerate": {}},
        "workers": 0,
        "tracking": "off",
        "output": str(tmp_path / "results"),
    }
    frpexp.run(experiment)
    objectives = frpexp.load(tmp_path / "results").results["objective"]
    assert list(objectives) == [frpexp.solve(file, "enumerate").objective for file in files]


def test_settings_share_a_folder_without_overwriting_each_other(tmp_path):
    for given in ({"n": 4}, {"n": 5}, {"n": 4, "gamma": [1, 2]}, {"n": 4, "gamma": 12}):
        write_instances("integer_knapsack", given, output=tmp_path, format="lp")
    assert len(list(tmp_path.glob("*.lp"))) == 4


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["integer_knapsak"], "did you mean 'integer_knapsack'"),
        (["binary_knapsack", "tightnes=0.2"], "did you mean 'tightness'"),
        (["binary_knapsack", "n=0"], "n: expected a whole number"),
        (["binary_knapsack", "n=3", "n=4"], "given twice"),
        (["binary_knapsack", "count=0"], "count: expected"),
        (["binary_knapsack", "n=1000000", "m=1000000"], "past the limit"),
        (["integer_knapsack", "gamma=[9,2]"], "gamma: expected [low, high]"),
        (["fuzzy_knapsack", "model=probability", "risk=0"], "needs a risk above 0"),
        (["multiobjective_knapsack", "correlation=0.5"], "correlation: the model"),
        (["uncertain_file"], "file: missing"),
        (["uncertain_file", "file=absent.txt"], "absent.txt"),
        (["two_level", "--format", "mps"], "one objective"),
    ],
)
def test_a_mistake_ends_with_its_cause_and_writes_nothing(words, message, tmp_path, capsys):
    assert main(["generate", *words, "--output", str(tmp_path)]) == 2
    assert message in capsys.readouterr().err
    assert not list(tmp_path.iterdir())
