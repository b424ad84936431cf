"""What a dialogue tries round by round, an experiment sweeps through `set`."""

import pytest

import frpexp
from frpexp.generators.drawing import generate


def test_an_experiment_sweeps_references_delta_levels_and_confidences(examples, tmp_path):
    small = {"n": 4, "upper": 5, "model": "possibility_fractile"}
    axes = {"set.objectives.*.level": [0.3, 0.9], "set.constraints.*.confidence": [0.01, 0.6]}
    instances = {
        "sakawa": {
            "files": str(examples / "sakawa.yaml"),
            "grid": {"set.decision.reference": [[1, 1, 1], [1, 1, 0.7], [1, 0.8, 0.7]]},
        },
        "kato": {
            "files": str(examples / "two-level-probability.yaml"),
            "grid": {"set.decision.min_satisfaction": [0.7, 0.8]},
        },
        "two_level": {**small, "grid": axes},
    }
    settings = {"workers": 0, "tracking": "off", "output": str(tmp_path)}
    frpexp.run({"instances": instances, "methods": {"exact": {}}, **settings})
    runs = frpexp.load(tmp_path).results
    assert list(runs["objective"][:5]) == pytest.approx(
        [0.505952, 0.599583, 0.608236, 0.591624, 0.556681], abs=1e-6
    )
    drawn = runs[runs["family"] == "two_level"]
    assert len(drawn) == 4
    for _, run in drawn.iterrows():
        changes = {axis.removeprefix("set."): run[axis] for axis in axes}
        assert run["objective"] == frpexp.solve(generate("two_level", **small), changes=changes).objective
