"""Problems whose truth is known, written again in awkward units.

A problem of `oracle` is taken with all variables integer, or with its last two continuous on a line, so that
it can be enumerated. Portfolios with a closed form and unbounded plans join those. Then its rows, objectives
and units are rescaled, and it gets idle bounds, big-M links, duplicate rows and large constants. None of that
may change the answer. Nothing here imports frpexp.
"""

import copy
import itertools
from typing import NamedTuple

import numpy as np
from scipy import stats

from tests import oracle

UNITLESS = (*oracle.PROBABILITIES, "necessity_max")
LARGEST = 1e15


class Case(NamedTuple):
    """`content` is the problem in awkward units. Its x is `units` times that of `plain`, and its objective
    `factor` times that of `plain` plus `shift`.

    `optimum` is that of `plain`, or "infeasible" or "unbounded". `lenient` uses the rows' tolerance.
    """

    content: dict
    plain: dict
    optimum: float | str
    lenient: float | str
    sign: int
    units: np.ndarray
    factor: float
    shift: float


def draw(seed):
    """Eight seeds in a row give the eight models; the next eights give the other kinds of variables."""
    rng = np.random.default_rng([seed, 11])
    kind = ("integer", "continuous", "mixed", "integer", "closed form")[seed // len(oracle.MODELS) % 5]
    if kind == "closed form":
        plain, optimum = (_portfolio if seed % 4 else _open_plan)(rng)
        lenient = optimum
    else:
        plain = _with_link(_enumerable(oracle.draw(seed), kind, rng), rng)
        optimum, lenient = _enumerated(plain)
    single = len(plain["objectives"]) == 1 and plain["model"] not in UNITLESS
    sign = -1 if single and plain["objectives"][0]["sense"] == "min" else 1
    while True:
        content, units, factor, shift = _awkward(plain, rng)
        if max(_numbers(content)) < LARGEST:
            return Case(
                content, plain, optimum, lenient, sign, units, *((factor, shift) if single else (1, 0))
            )


def objectives_at(problem, points):
    """The objective at each point, by the oracle's formulas. Goals must be given."""
    model, objectives = problem["model"], problem["objectives"]
    criteria = np.column_stack([oracle.criterion(model, each, points)[0] for each in objectives])
    if len(objectives) == 1:
        return criteria[:, 0], None
    grades = np.column_stack([oracle._grades(problem, k, criteria, None) for k in range(len(objectives))])
    decision = problem.get("decision", {})
    if "min_satisfaction" in decision:
        return grades[:, 1], grades[:, 0] - decision["min_satisfaction"]
    return (grades + 1 - np.array(decision.get("reference", 1))).min(axis=1), None


def _enumerable(problem, kind, rng):
    """The problem with a bound and a type for each variable. The continuous ones add up to a constant."""
    variables, n = problem["variables"], problem["variables"]["count"]
    low, top = variables.get("lower", 0), variables.get("upper", 1)
    lower, upper, types = [low] * n, [top] * n, [variables["type"]] * n
    if kind != "integer":
        # The other variables are fixed, or few, so that the line can be searched at each of their values.
        for j in range(0 if kind == "continuous" else 2, n - 2):
            lower[j] = upper[j] = int(rng.integers(low, top + 1))
        types = ["continuous"] * n if kind == "continuous" else [*types[:-2], "continuous", "continuous"]
        for row in problem["constraints"]:
            row["sense"] = "<=" if row["sense"] == "==" else row["sense"]
        line = {"coefficients": [0] * (n - 2) + [1, 1], "sense": "==", "rhs": low + top}
        problem["constraints"].append(line)
        _give_goals(problem, rng.uniform(lower, upper, (50, n)))
    problem["variables"] = {"count": n, "type": types, "lower": lower, "upper": upper}
    return problem


def _give_goals(problem, points):
    """A payoff table on a line would need exact ties, which a search cannot give."""
    model = problem["model"]
    for each in problem["objectives"] if model != "necessity_max" else ():
        if model in oracle.PROBABILITIES:
            each.setdefault("probability_goal", {"zero": 0.02, "one": 0.97})
        elif "goal" not in each:
            values = oracle.criterion(model, each, points)[0]
            zero, one = (values.min() - 5, values.max() + 5)[:: oracle._sign(each)]
            each["goal"] = {"zero": round(zero, 2), "one": round(one, 2)}


def _with_link(problem, rng):
    """Add x ≤ top·y for an integer y. `_awkward` puts a big M in the place of top."""
    variables = problem["variables"]
    n = variables["count"]
    if variables["type"][0] != "continuous" and min(variables["lower"]) >= 0 and rng.random() < 0.4:
        coefficients = [-max(variables["upper"])] + [0] * (n - 2) + [1]
        problem["constraints"].append({"name": "link", "coefficients": coefficients, "sense": "<=", "rhs": 0})
    return problem


def _enumerated(problem):
    variables = problem["variables"]
    if "continuous" not in variables["type"]:
        even = {"count": variables["count"], "type": "integer", "lower": variables["lower"][0]}
        optimum = oracle.truth(problem | {"variables": even | {"upper": variables["upper"][0]}}).optimum
        return (optimum, optimum) if optimum is not None else ("infeasible", "infeasible")
    # The valid part of a line can be shorter than a step of the coarse grid.
    for grid_size in (401, 20_001):
        if (optimum := _on_lines(problem, grid_size, strict=True)) != "infeasible":
            break
    return optimum, _on_lines(problem, grid_size, strict=False)


def _on_lines(problem, grid_size, *, strict):
    """The best value on a grid along each line, refined around the best point until no digit changes."""
    lower, upper = problem["variables"]["lower"], problem["variables"]["upper"]
    heads = np.array(
        [*itertools.product(*(range(a, b + 1) for a, b in zip(lower[:-2], upper[:-2], strict=True)))]
    )
    single = len(problem["objectives"]) == 1 and problem["model"] not in UNITLESS
    sign = oracle._sign(problem["objectives"][0]) if single else 1
    rows = [
        _moved(row, -1e-6 + 1e-11 if strict else 1e-4)
        for row in problem["constraints"]
        if row["sense"] != "=="
    ]
    centres, reach = np.full(len(heads), (lower[-1] + upper[-1]) / 2), (upper[-1] - lower[-1]) / 2
    crossings = np.clip(_crossings(problem, heads), lower[-1], upper[-1])
    for count in (grid_size, 81, 81, 81, 81):
        t = np.clip(centres[:, None] + reach * np.linspace(-1, 1, count), lower[-1], upper[-1])
        t = np.hstack([t, crossings])
        points = np.column_stack(
            [np.repeat(heads, t.shape[1], axis=0), lower[-1] + upper[-1] - t.ravel(), t.ravel()]
        )
        values, surplus = objectives_at(problem, points)
        valid = np.all([oracle.holds(problem["model"], row, points) for row in rows], axis=0)
        if surplus is not None:
            valid &= surplus >= (0 if strict else -2e-6)
        merits = np.where(valid, sign * values, -np.inf).reshape(t.shape)
        centres, reach = t[np.arange(len(t)), merits.argmax(axis=1)], 2 * reach / (count - 1)
    return sign * float(merits.max()) if merits.max() > -np.inf else "infeasible"


def _crossings(problem, heads):
    """Where each line meets each crisp row. Two rows can leave a single point of it, which no grid hits."""
    total = problem["variables"]["lower"][-1] + problem["variables"]["upper"][-1]
    found = [np.zeros((len(heads), 0))]
    for row in problem["constraints"]:
        a, b = row["coefficients"], row["rhs"]
        if not isinstance(a, dict) and not isinstance(b, dict) and a[-1] != a[-2]:
            found.append(((b - heads @ a[:-2] - a[-2] * total) / (a[-1] - a[-2]))[:, None])
    return np.hstack(found)


def _moved(row, room):
    """The row with more room. The oracle forgives 1e-6 by itself."""
    row, room = copy.deepcopy(row), room * (-1 if row["sense"] == ">=" else 1)
    if not isinstance(row["rhs"], dict):
        row["rhs"] += room
    elif "distribution" in row["rhs"]:
        row["rhs"]["distribution"]["loc"] += room
    else:
        row["rhs"]["center"] += room
    return row


def _portfolio(rng):
    """Weights that sum to 1, with short sales. The optimum is on Merton's frontier, inside the bounds."""
    n, s = int(rng.integers(3, 9)), int(rng.choice([1, -1]))
    mean, root = rng.uniform(0.04, 0.16, n).round(3), rng.normal(0, 0.03, (2, n)).round(3) * rng.integers(2)
    covariance = root.T @ root + np.diag(rng.uniform(0.08, 0.2, n).round(2) ** 2)
    inverse, ones = np.linalg.inv(covariance), np.ones(n)
    a, b, c = mean @ inverse @ mean, mean @ inverse @ ones, ones @ inverse @ ones
    objective = {"sense": "max" if s > 0 else "min", "constant": 0}
    objective["coefficients"] = {"center": (s * mean).tolist(), "covariance": covariance.tolist()}
    if rng.random() < 0.5:
        model, target = "probability", round(b / c - rng.uniform(0.03, 0.3), 3)
        objective["target"], optimum = s * target, stats.norm.cdf(np.sqrt(a - 2 * b * target + c * target**2))
    else:
        model, objective["confidence"] = "mean_chance", 0.99
        optimum = s * (b / c - np.sqrt((stats.norm.ppf(0.99) ** 2 - a + b * b / c) / c))
    variables = {"count": n, "type": ["continuous"] * n, "lower": [-20] * n, "upper": [20] * n}
    budget = {"coefficients": [1] * n, "sense": "==", "rhs": 1}
    return {
        "model": model,
        "variables": variables,
        "objectives": [objective],
        "constraints": [budget],
    }, float(optimum)


def _open_plan(rng):
    """x₂ may pass x₁ by a demand only, and nothing else limits them: the gain along x₁ = x₂ decides all."""
    cost, std, demand = int(rng.integers(5, 20)), int(rng.integers(0, 3)), int(rng.integers(1, 9))
    price, s = cost + int(rng.choice([-1, 1, 4])), int(rng.choice([1, -1]))
    net = price - stats.norm.ppf(0.9) * std
    parts = {"center": [-s * cost, s * price], "std": [0, std]}
    objective = {"sense": "max" if s > 0 else "min", "coefficients": parts, "constant": 0, "confidence": 0.9}
    types = rng.choice(["continuous", "integer"], 2).tolist()
    problem = {
        "model": "mean_chance",
        "variables": {"count": 2, "type": types, "lower": [0, 0], "upper": [np.inf, np.inf]},
        "objectives": [objective],
        "constraints": [{"coefficients": [-1, 1], "sense": "<=", "rhs": demand}],
    }
    return problem, "unbounded" if net > cost else s * float(net) * demand


def _power(rng, chance=0.7):
    return 10.0 ** rng.integers(-6, 10) if rng.random() < chance else 1.0


def _awkward(plain, rng):
    content = copy.deepcopy(plain)
    variables, rows = content["variables"], content["constraints"]
    n, common = variables["count"], _power(rng)
    each = np.array([_power(rng) for _ in range(n)]) if rng.random() < 0.5 else np.full(n, common)
    units = np.where(np.array(variables["type"]) == "continuous", each, 1.0)
    for row in rows:
        if row.pop("name", None):
            row["coefficients"][0] = -(10.0 ** rng.integers(3, 13))
    idle = [j for j in range(n) if variables["type"][j] != "binary" and rng.random() < 0.25]
    for j in idle:
        if variables["upper"][j] < np.inf:
            rows.append({"coefficients": np.eye(n)[j].tolist(), "sense": "<=", "rhs": variables["upper"][j]})
    rows += [copy.deepcopy(row) for row in rows if rng.random() < 0.2]
    for side in ("lower", "upper"):
        variables[side] = (np.array(variables[side]) * units).tolist()
    for j in idle:
        if variables["upper"][j] < np.inf:
            variables["upper"][j] = max(1e12, variables["upper"][j])
    for row in rows:
        factor = _power(rng)
        row["coefficients"], row["rhs"] = (
            _times(row["coefficients"], factor / units),
            _times(row["rhs"], factor),
        )
    # A goal from the payoff table would rightly become a step beside a constant that dwarfs its range.
    may_shift = len(content["objectives"]) == 1 or "continuous" in variables["type"]
    for objective in content["objectives"]:
        factor = _power(rng)
        shift = factor * 10.0 ** rng.integers(3, 8) * (may_shift and rng.random() < 0.2)
        objective["coefficients"] = _times(objective["coefficients"], factor / units)
        for key in {"constant", "target"} & {*objective}:
            objective[key] = factor * objective[key] + shift
        for key, value in objective.get("goal", {}).items():
            moved = (
                [[factor * y + shift, mu] for y, mu in value] if key == "points" else factor * value + shift
            )
            objective["goal"][key] = moved
    return content, units, factor, shift


def _times(quantity, factor):
    """Coefficients, each times its factor, or a right-hand side times one."""
    if not isinstance(quantity, dict):
        return (np.array(quantity) * factor).tolist()
    result = dict(quantity)
    for key in {"center", "std", "left", "right"} & {*quantity}:
        result[key] = _times(quantity[key], factor)
    if "covariance" in quantity:
        result["covariance"] = _times(quantity["covariance"], np.outer(factor, factor))
    if "factor" in quantity:
        result["factor"] = _times(quantity["factor"], factor)
    if "distribution" in quantity and "center" not in quantity:
        law = quantity["distribution"]
        result["distribution"] = law | {"loc": law["loc"] * factor, "scale": law["scale"] * factor}
    return result


def _numbers(value):
    if isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _numbers(item)
    elif not isinstance(value, str) and np.isfinite(value):
        yield abs(value)
