"""The problems that a method is tried on."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from frpexp.core.errors import InputError
from frpexp.core.instance import check_instance
from frpexp.models import all_models, build_program
from frpexp.problem import Problem
from frpexp.program import Program
from frpexp.solving import prepare


@dataclass(frozen=True)
class Case:
    """A `small` one has been enumerated: its `optimum` is true, and None if it has no valid point.

    `program` is a Program, or an instance of the user's own problem. Of one that the user gives, it
    is not known whether it has a valid point.
    """

    name: str
    program: Any
    small: bool = False
    optimum: float | None = None
    is_known: bool = True
    best_point: Any = None


@cache
def cases() -> tuple[Case, ...]:
    """One that solvers finish and heuristics do not, the small ones, and three that outlast a limit."""
    small = {
        **_linear(),
        **{model: _uncertain(model, 9) for model in all_models() if model != "linear"},
        **_decisions(),
    }
    large = {
        "large knapsack": _knapsack(250, 20),
        "large mean_chance": _uncertain("mean_chance", 120),
        "large possibility_probability": _uncertain("possibility_probability", 120),
    }
    return (
        Case("knapsack of 60 items", _program(_knapsack(60, 1, correlated=False))),
        *(_enumerated(name, _program(content)) for name, content in small.items()),
        *(Case(name, _program(content)) for name, content in large.items()),
    )


def own_cases(instances: Iterable[Any]) -> tuple[Case, ...]:
    """The cases for instances that the user gives: Problems, or objects with a `sense` and an `evaluate`."""
    found = []
    for number, instance in enumerate(instances):
        if not isinstance(instance, Problem):
            check_instance(instance)
        found.append(
            Case(
                f"instance {number}",
                prepare(instance) if isinstance(instance, Problem) else instance,
                is_known=False,
            )
        )
    if not found:
        raise InputError("instances: there is none to try the method on")
    return tuple(found)


def _program(content: dict[str, Any]) -> Program:
    return build_program(Problem(**content))


def _enumerated(name: str, program: Program) -> Case:
    sides = [np.arange(lower, upper + 1) for lower, upper in zip(program.lower, program.upper, strict=True)]
    points = np.stack(np.meshgrid(*sides), axis=-1).reshape(-1, program.n)
    points = points[program.feasible(points)]
    if not len(points):
        return Case(name, program, small=True)
    best = points[np.argmax(program.aim.score(points))]
    return Case(name, program, small=True, optimum=float(program.objective(best)), best_point=best)


def _knapsack(n: int, m: int, correlated: bool = True) -> dict[str, Any]:
    rng = np.random.default_rng([n, m])
    weights = rng.integers(1, 1000, (m, n))
    profits = rng.integers(1, 500, n) + (weights.sum(axis=0) // m if correlated else 0)
    return {
        "variables": {"count": n, "type": "binary"},
        "objectives": [{"sense": "max", "coefficients": profits}],
        "constraints": [{"coefficients": weights, "rhs": weights.sum(axis=1) // 2}],
    }


def _linear() -> dict[str, dict[str, Any]]:
    def problem(
        variables: dict[str, Any], objective: dict[str, Any], *rows: tuple[Any, ...]
    ) -> dict[str, Any]:
        constraints = [dict(zip(("coefficients", "sense", "rhs"), row, strict=True)) for row in rows]
        return {"variables": {"count": 5, **variables}, "objectives": [objective], "constraints": constraints}

    most = {"sense": "max", "coefficients": [7, 4, 9, 5, 3]}
    least = {"sense": "min", "coefficients": [6.5, -2, 4, 9, 3], "constant": 10}
    return {
        "0-1 knapsack": _knapsack(14, 3),
        "integers, minimised, zero infeasible": problem(
            {"type": "integer", "lower": [0, -2, 0, 1, 0], "upper": 4},
            least,
            ([3, -2, 2, 5, 1], ">=", 17),
            ([2, 3, -1, 4, 2], "<=", 12),
        ),
        "an equality": problem({"type": "integer", "upper": 3}, most, ([4, 3, 6, 4, 1], "==", 17)),
        "infeasible": problem(
            {"type": "binary"}, most, ([2, 2, 2, 2, 2], ">=", 5), ([2, 2, 2, 2, 2], "<=", 5)
        ),
        # Rows of consecutive ones are totally unimodular, so the whole points include an optimal one.
        "continuous and integer": problem(
            {"type": ["continuous", "integer"] * 2 + ["continuous"], "upper": 3},
            most,
            ([1, 1, 1, 0, 0], "<=", 5),
            ([0, 0, 1, 1, 1], "<=", 4),
        ),
    }


def _uncertain(model: str, n: int) -> dict[str, Any]:
    content = _knapsack(n, max(2, n // 12))
    content["objectives"] = [_objective(model, content["objectives"][0]["coefficients"] / 100)]
    if model == "mean_chance":
        means = np.random.default_rng(n).integers(5, 20, n)
        row = {"center": means, "std": means[::-1] / 5}
        content["constraints"].append({"coefficients": row, "rhs": means.sum() / 2, "confidence": 0.9})
    return content | {"model": model}


def _objective(model: str, center: Any) -> dict[str, Any]:
    rng, total = np.random.default_rng(len(center)), float(center.sum())
    left, right, std = center * rng.uniform(0.05, 0.4, (3, len(center)))
    coefficients = {"center": center, "left": left, "right": right, "std": std}
    if "factor" in all_models()[model].needed_parts:
        coefficients["factor"] = {"center": coefficients.pop("std"), "distribution": "norm"}
    keys = {
        "confidence": 0.9,
        "target": 0.4 * total,
        "level": 0.7,
        "goal": {"zero": 0.2 * total, "one": 0.5 * total},
        "probability_goal": {"zero": 0.5, "one": 0.95},
    }
    return {
        "sense": "max",
        "coefficients": coefficients,
        **{key: keys[key] for key in all_models()[model].needs},
    }


def _decisions() -> dict[str, dict[str, Any]]:
    content = _knapsack(10, 2)
    profits = content["objectives"][0]["coefficients"]
    total = float(profits.sum())
    content["objectives"] = [
        {"sense": "max", "coefficients": profits, "goal": {"zero": 0, "one": 0.6 * total}},
        {"sense": "min", "coefficients": profits[::-1], "goal": {"zero": 0.8 * total, "one": 0.1 * total}},
    ]
    return {
        "two objectives": content | {"decision": {"reference": [1, 0.8]}},
        "a minimal satisfaction": content | {"decision": {"min_satisfaction": 0.6}},
    }
