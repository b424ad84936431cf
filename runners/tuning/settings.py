"""An experiment's `tune:`, checked."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any, NamedTuple

from frpexp.core import limits
from frpexp.core.errors import InputError, shown, suggestion
from frpexp.core.keys import checked_keys, keyword
from frpexp.core.parameters import Range, check_value
from frpexp.runners.config.overrides import existing_key
from frpexp.runners.plan.space import Space, read_space
from frpexp.text.units import seconds

KEYS = ("method", "space", "when", "budget", "test", "metric", "seed", "parallel")
METRICS = DEVIATION, TIME_TO_PROOF, TIME_TO_TARGET, PRIMAL_INTEGRAL = (
    "deviation",
    "time_to_proof",
    "time_to_target",
    "primal_integral",
)
PARALLEL = 8
"""The least runs under way, by default. More fill more cores, but each is chosen on older results."""

_TEST_SHARE = 0.3
_MOST_PARAMETERS, _MOST_PARALLEL = 100, 4096


class TuningBudget(NamedTuple):
    """What the search may spend: a number of runs, or with `in_seconds` the sum of their runtimes."""

    amount: float
    in_seconds: bool


@dataclass(frozen=True)
class TuningSettings:
    """`method` is the label of an entry, and `test` a share of the instances or the labels of entries."""

    method: str
    space: Space
    budget: TuningBudget
    test: float | list[str]
    metric: str
    seed: int
    parallel: int


def read_tuning(config: Mapping[str, Any]) -> TuningSettings:
    """The settings in an experiment's resolved config."""
    if not isinstance(config["tune"], Mapping):
        found = "missing" if config["tune"] is None else f"got {shown(config['tune'])}"
        raise InputError(f"tune: {found}; expected a mapping with `method`, `space` and `budget`")
    given = {
        key: value for key, value in checked_keys(config["tune"], KEYS, "tune").items() if value is not None
    }
    methods = config["methods"]
    if "method" not in given and len(methods) > 1:
        raise InputError(f"tune.method: missing; expected one of {', '.join(methods)}")
    space = read_space(given.get("space"), given.get("when"), "tune")
    if len(space.domains) > _MOST_PARAMETERS:
        raise InputError(f"tune.space: {len(space.domains)} parameters, and the limit is {_MOST_PARAMETERS}")
    parallel = given.get("parallel", PARALLEL)
    return TuningSettings(
        method=_label(given.get("method", next(iter(methods))), config, "methods", "tune.method"),
        space=space,
        budget=_budget(given.get("budget")),
        test=_test(given.get("test", _TEST_SHARE), config),
        metric=keyword(given.get("metric", DEVIATION), METRICS, "tune.metric"),
        seed=check_value(given.get("seed", 0), Annotated[int, Range(0)], "tune.seed"),
        parallel=check_value(parallel, Annotated[int, Range(1, _MOST_PARALLEL)], "tune.parallel"),
    )


def _label(value: object, config: Mapping[str, Any], section: str, place: str) -> str:
    if (label := existing_key(config[section], str(value))) not in config[section]:
        raise InputError(
            f"{place}: `{section}` has no entry {shown(value)}; {suggestion(value, config[section])}"
        )
    return label


def _budget(value: object) -> TuningBudget:
    if value is None:
        raise InputError("tune.budget: missing; expected a number of runs, or their total time as in 30min")
    if isinstance(value, str):
        if not re.fullmatch(r"\s*\d+(_\d{3})*([eE]\d+)?\s*", value):
            return TuningBudget(seconds(value, "tune.budget"), True)
        value = float(value)
    return TuningBudget(check_value(value, Annotated[int, Range(1, limits.RUNS)], "tune.budget"), False)


def _test(value: object, config: Mapping[str, Any]) -> float | list[str]:
    if isinstance(value, str) and (percent := re.fullmatch(r"\s*(\d*\.?\d+)\s*%\s*", value)):
        value = float(percent[1]) / 100
    if isinstance(value, str | list) and value:
        labels = [value] if isinstance(value, str) else value
        return [_label(label, config, "instances", "tune.test") for label in labels]
    if not (isinstance(value, float) and 0 < value < 1):
        raise InputError(
            f"tune.test: expected a share above 0 and below 1, or a list of entries, got {shown(value)}"
        )
    return value
