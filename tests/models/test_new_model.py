"""A model is one file: a toy one is added in a file of its own, and everything takes it."""

import itertools
import json
import sys

import numpy as np
import pytest

import frpexp
import frpexp.models
from frpexp.cli import main
from frpexp.problem.rules import model_rules

TOY_MODEL = '''
from scipy.special import ndtr

from frpexp.models.base import Model
from frpexp.models.normal import fractile
from frpexp.models.promises import reaches


class Sigmas(Model):
    """The value a given number of standard deviations to the bad side of the mean."""

    name = "sigmas"
    needs = ("target",)

    def criterion(self, objective, variables):
        return fractile(objective, objective.coefficients.mean_value, objective.target)

    def promises(self, objective, x, value):
        return [reaches(objective, x, value, float(ndtr(objective.target)))]


MODEL = Sigmas()
'''
CENTER, STD, WEIGHTS = np.array([[9, 7, 8, 4, 6, 5], [5, 1, 4, 0.5, 2, 1], [4, 3, 3, 2, 3, 2]])


@pytest.fixture
def content(tmp_path, monkeypatch):
    (tmp_path / "sigmas.py").write_text(TOY_MODEL)
    monkeypatch.setattr(frpexp.models, "__path__", [*frpexp.models.__path__, str(tmp_path)])
    model_rules.cache_clear()
    yield {
        "model": "sigmas",
        "variables": {"count": 6, "type": "binary"},
        "objectives": [{"sense": "max", "coefficients": {"center": CENTER, "std": STD}, "target": 1.5}],
        "constraints": [{"coefficients": WEIGHTS, "rhs": 9}],
    }
    model_rules.cache_clear()
    sys.modules.pop("frpexp.models.sigmas", None)


@pytest.mark.parametrize(
    ("method", "parameters"),
    [
        ("exact", {"backend": "tree"}),
        ("exact", {}),
        ("ga", {"generations": 100}),
        ("memetic", {"evaluations": 500}),
    ],
)
def test_the_methods_solve_it(content, method, parameters):
    x = np.array([each for each in itertools.product((0, 1), repeat=6) if WEIGHTS @ each <= 9])
    best = (x @ CENTER - 1.5 * np.sqrt(x @ STD**2)).max()
    result = frpexp.solve(frpexp.Problem(**content), method, parameters=parameters)
    assert result.objective == pytest.approx(best)


def test_its_promise_is_simulated(content):
    (seen,) = frpexp.simulate(frpexp.Problem(**content), [1, 1, 0, 1, 0, 0])
    assert seen.promised == pytest.approx(0.9332, abs=1e-4)
    assert seen.observed == pytest.approx(seen.promised, abs=4 * seen.standard_error)


def test_it_is_listed_with_its_keys(content, capfd):
    assert main(["list", "models", "--json"]) == 0
    entry = json.loads(capfd.readouterr().out)["models"]["sigmas"]
    assert entry["summary"].startswith("The value a given number")
    assert "default" not in entry["parameters"]["target"]


def test_its_keys_are_checked_and_asked_for(content):
    del content["objectives"][0]["target"]
    with pytest.raises(frpexp.InputError, match="the model 'sigmas' needs the key 'target'"):
        frpexp.Problem(**content)
    assert frpexp.Dialogue(content).question.key == "objectives.0.target"
