"""The forms beyond the papers, as the uncertain generators draw them."""

import json

import numpy as np
import pytest

import frpexp
from frpexp.models import all_models
from tests.generators.test_uncertain import SMALL
from tests.test_schemas import PROBLEM

FORMS = {
    "triangle": {"shape": "triangle"},
    "trapezoid": {"shape": "trapezoid", "measure": "necessity"},
    "samples": {"samples": 40, "measure": "credibility", "level": 0.9},
    "possibility": {"measure": "possibility", "tolerance": 0.1},
    "chebyshev": {"risk_measure": "chebyshev", "model": "mean_chance"},
    "cvar": {"risk_measure": "cvar", "model": "mean_chance", "samples": 3},
    "tolerance": {"tolerance": 0.2, "flexible": "zimmermann"},
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("name", [*SMALL, "uncertain_file"])
def test_each_generator_draws_each_form(name, form, examples):
    size = SMALL.get(name) or {"file": examples.parent / "frpexp/scaffold/study/problem.yaml"}
    problem = frpexp.generate(name, **size | {"model": "necessity_max"} | FORMS[form])
    PROBLEM.validate(problem.to_dict())
    assert f'"{form}"' in json.dumps(problem.to_dict())
    assert frpexp.solve(problem, "enumerate").status == "optimal"


@pytest.mark.parametrize("flexible", ["zimmermann", "werners"])
@pytest.mark.parametrize("model", all_models())
def test_flexible_rows_leave_every_model_an_optimum_above_zero(model, flexible):
    problem = frpexp.generate("fuzzy_knapsack", n=10, model=model, tolerance=0.3, flexible=flexible)
    key, result = all_models()[model].goal_key, frpexp.solve(problem)
    assert key is None or (getattr(problem.objectives[0], key) is None) == (flexible == "werners")
    assert result.status == "optimal"
    assert 0 < result.objective < 1 or flexible == "werners"


def test_necessity_leaves_a_point_where_zero_is_infeasible():
    for number in range(5):
        given = {
            "measure": "necessity",
            "level": 1,
            "fuzziness": 0.3,
            "negative": 0.5,
            "model": "mean_chance",
        }
        problem = frpexp.generate("two_level", number, n=4, m=4, upper=6, shape="trapezoid", **given)
        assert not frpexp.prepare(problem).feasible(np.zeros(4))
        assert frpexp.solve(problem, "enumerate").status == "optimal"


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"model": "linear", "measure": "necessity"}, "measure: it needs"),
        ({"fuzziness": 0, "shape": "triangle"}, "shape: it needs"),
        ({"model": "necessity_probability", "samples": 9}, "samples: they need"),
        ({"risk_measure": "cvar"}, "risk_measure: nothing has a confidence"),
        ({"flexible": "werners"}, "needs a `tolerance`"),
        ({"flexible": "werners", "tolerance": 0.1, "measure": "necessity"}, "only 'verdegay'"),
    ],
)
def test_a_form_with_nothing_to_act_on_is_refused(given, message):
    with pytest.raises(frpexp.InputError, match=message):
        frpexp.generate("fuzzy_knapsack", n=8, **given)
