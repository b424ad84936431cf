"""The JSON Schemas against the real parsers and every shipped file."""

import copy
import dataclasses
import json
from pathlib import Path

import jsonschema
import pytest

import frpexp
from frpexp.core import limits
from frpexp.core.errors import InputError
from frpexp.generators import GENERATORS
from frpexp.generators.drawing import generate
from frpexp.models import all_models
from frpexp.problem import Problem, constraint, objective, problem, quantity
from frpexp.runners.config import experiment
from frpexp.runners.config.batch import Batch
from frpexp.runners.config.compose import CONF, shipped_experiments
from frpexp.text.documents import read_document

PACKAGE = Path(frpexp.__file__).parent
EXAMPLES = Path(__file__).parent.parent / "examples"
PROBLEM, EXPERIMENT = (
    jsonschema.Draft7Validator(json.loads((PACKAGE / "schemas" / name).read_text(encoding="utf-8")))
    for name in ("problem.json", "experiment.json")
)
SHIPPED = [
    *EXAMPLES.rglob("*.yaml"),
    *(PACKAGE / "scaffold/study").glob("*.yaml"),
    *shipped_experiments().values(),
]


def test_the_schemas_are_valid_and_have_the_parsers_keys():
    for validator in (PROBLEM, EXPERIMENT):
        validator.check_schema(validator.schema)
    keys, definitions = PROBLEM.schema["properties"], PROBLEM.schema["definitions"]
    assert set(keys) == set(problem.KEYS)
    assert keys["model"]["enum"] == list(all_models())
    assert set(definitions["objective"]["properties"]) == set(objective.KEYS)
    assert {*definitions["row"]["properties"], *definitions["block"]["properties"]} == set(constraint.KEYS)
    assert keys["variables"]["properties"]["count"]["maximum"] == limits.VARIABLES
    assert set(definitions["coefficients"]["anyOf"][-1]["properties"]) == set(quantity.COEFFICIENT_PARTS)
    assert set(definitions["rhs"]["anyOf"][-1]["properties"]) == set(quantity.RHS_PARTS)
    assert set(EXPERIMENT.schema["properties"]) == {*experiment.KEYS, "defaults", "hydra"}
    batch = {field.name for field in dataclasses.fields(Batch)}
    assert set(EXPERIMENT.schema["definitions"]["cluster"]["properties"]) == batch


@pytest.mark.parametrize("path", SHIPPED, ids=lambda path: path.name)
def test_a_shipped_file_is_valid(path):
    document = read_document(path)
    (PROBLEM if "variables" in document else EXPERIMENT).validate(document)


def test_the_shipped_clusters_are_valid():
    for path in (CONF / "cluster").glob("*.yaml"):
        settings = {key: value for key, value in read_document(path).items() if key != "defaults"}
        EXPERIMENT.validate({"cluster": settings})


def test_what_the_generators_write_is_valid():
    for name in GENERATORS.built_in:
        parameters = (
            {"file": EXAMPLES.parent / "frpexp/scaffold/study/problem.yaml"} if "file" in name else {}
        )
        PROBLEM.validate(generate(name, 0, **parameters).to_dict())


def mistakes(document):
    """Copies of `document` with one key misspelt, or one value of a wrong type."""
    for key in list(document) if isinstance(document, dict) else range(min(1, len(document))):
        value = document[key]
        for wrong in [[[[["?"]]]], *(mistakes(value) if isinstance(value, dict | list) else ())]:
            changed = copy.copy(document)
            changed[key] = wrong
            yield changed
        if isinstance(document, dict):
            yield {name + "x" * (name == key): item for name, item in document.items()}


def refuses(read, document):
    try:
        read(document)
    except InputError:
        return True
    return False


@pytest.mark.parametrize("name", ["nematian", "two-level-probability", "necessity-fractile"])
def test_the_problem_schema_refuses_the_mistakes_that_the_parser_does(name):
    for wrong in mistakes(read_document(EXAMPLES / f"{name}.yaml")):
        assert refuses(Problem.from_dict, wrong), wrong
        assert not PROBLEM.is_valid(wrong), wrong


@pytest.mark.parametrize(
    ("setting", "valid"),
    [
        (
            {"time_limit": "2min", "memory_limit": "4GB", "tracking": False, "seeds": [3, 5], "workers": 0},
            True,
        ),
        ({"vars": {"count": 2}, "seeds": "${vars.count}"}, True),
        ({"sedes": 2}, False),
        ({"seeds": 0}, False),
        ({"time_limit": "very soon"}, False),
        ({"time_limit": "0.05 * n", "evaluations": "budget", "stop_at": "1%"}, True),
        ({"evaluations": 0}, False),
        ({"memory_limit": 4}, False),
        ({"tracking": "all"}, False),
        ({"workers": -1}, False),
        ({"cluster": {"node": 2}}, False),
    ],
)
def test_the_experiment_schema_agrees_with_the_parser(setting, valid):
    document = {"instances": {"binary_knapsack": {}}, "methods": {"exact": {}}} | setting
    assert EXPERIMENT.is_valid(document) == valid
    assert refuses(experiment.read_experiment, document) != valid
