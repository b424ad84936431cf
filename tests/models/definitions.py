"""Random problems in the forms beyond the papers, and their optima by enumeration from the definitions.

Nothing here imports frpexp, or uses its closed formulas for these forms. A cut is found by searching the
membership function, a mean value by integrating over the cuts, a possibility as the supremum that defines
it, a necessity as one minus the possibility of the opposite, and a safety factor by numerical integration.
"""

import copy
import itertools
import math
from functools import cache

import numpy as np
from scipy import integrate, optimize

from tests import oracle

MODELS = (*oracle.MODELS, "necessity_probability", "variance")
FACTOR_MODELS = ("possibility_probability", "necessity_probability")
PROBABILITIES = ("probability", *FACTOR_MODELS)


def supremum(holds, shape=(), top=1.0):
    """The largest value in [0, top] at which a falling condition holds, and 0 if there is none."""
    low, high = np.zeros(shape), np.full(shape, top)
    for _ in range(44):
        middle = (low + high) / 2
        met = holds(middle)
        low, high = np.where(met, middle, low), np.where(met, high, middle)
    return np.where(holds(np.full(shape, top)), top, low)


class Fuzzy:
    """Fuzzy numbers with the points a ≤ b ≤ c ≤ d, and the covariance of their normal parts."""

    def __init__(self, parts, power=1):
        parts = parts if isinstance(parts, dict) else {"center": parts}
        self.power, self.samples = parts.get("power", power), None
        if "triangle" in parts or "trapezoid" in parts:
            points = np.atleast_2d(parts.get("triangle", parts.get("trapezoid"))).astype(float)
            self.a, self.b, self.c, self.d = points[:, [0, 1, -2, -1]].T
        else:
            if "samples" in parts:
                self.samples = np.array(parts["samples"], dtype=float)
            center = np.atleast_1d(parts["center"] if self.samples is None else self.samples.mean(axis=0))
            self.b = self.c = center.astype(float)
            self.a, self.d = center - np.array(parts.get("left", 0)), center + np.array(parts.get("right", 0))
        if self.samples is None:
            independent = np.diag(np.square(parts.get("std", 0)) * np.ones(len(self.a)))
            self.covariance = np.array(parts.get("covariance", independent), dtype=float)
        else:
            deviations = self.samples - self.samples.mean(axis=0)
            self.covariance = deviations.T @ deviations / (len(deviations) - 1)

    def cut(self, level, x=None):
        """The ends of each number's cut; or, by interval arithmetic, of their sum at each point x ≥ 0."""
        way = supremum(lambda t: 1 - t**self.power >= level, np.shape(level)) * (np.asarray(level) < 1)
        a, b, c, d = (each if x is None else x @ each for each in (self.a, self.b, self.c, self.d))
        return b - way * (b - a), c + way * (d - c)

    def mean_value(self):
        """The integral of the cut's midpoint over the level, at nodes that crowd where the cut turns fast."""
        nodes, weights = np.polynomial.legendre.leggauss(24)
        u = (nodes[:, None] + 1) / 2
        low, high = self.cut(1 - u**2)
        return weights @ (u * (low + high) / 2)

    def variance(self, x):
        if self.samples is not None:
            return np.round((x @ self.samples.T).var(axis=1, ddof=1), 20)
        return np.einsum("pi,ij,pj->p", x, self.covariance, x)


def degree(measure, a, b, x, side, shift=0.0):
    """The measure of side·(a·x − b) + shift ≤ 0 at each point, on the cuts of the difference."""

    def difference(level):
        (a_low, a_high), (b_low, b_high) = a.cut(level, x), b.cut(level, np.ones((1, 1)))
        ends = (a_low - b_high, a_high - b_low) if side > 0 else (b_low - a_high, b_high - a_low)
        return [end + shift for end in ends]

    possibility = supremum(lambda level: difference(level)[0] <= 1e-9, len(x))
    necessity = 1 - supremum(lambda level: difference(level)[1] > 1e-9, len(x))
    return {"possibility": possibility, "necessity": necessity}.get(measure, (possibility + necessity) / 2)


@cache
def safety_factor(risk_measure, confidence):
    def tail(function, start):
        return integrate.quad(lambda z: function(z) * math.exp(-z * z / 2), start, np.inf)[0] / math.tau**0.5

    rest = 1 - confidence
    if risk_measure == "chebyshev":
        # The worst distribution of mean 0 and variance 1 has two points, one of them at the limit.
        return optimize.brentq(lambda k: rest * k**2 + confidence * (k * rest / confidence) ** 2 - 1, 0, 1e3)
    quantile = optimize.brentq(lambda k: tail(lambda z: 1, k) - rest, -6, 6, xtol=1e-13)
    return tail(lambda z: z, quantile) / rest if risk_measure == "cvar" else quantile


def row_at(model, row, x, open_level):
    """Whether each point meets the row, and its membership there."""
    a, b = Fuzzy(row["coefficients"]), Fuzzy(row["rhs"])
    tolerance, level, shift = row.get("tolerance", 0), row.get("level", open_level), 0.0
    if model != "mean_value" and "confidence" in row:
        factor = safety_factor(row.get("risk_measure", "quantile"), row["confidence"])
        shift = factor * np.sqrt(a.variance(x) + b.variance(np.ones((1, 1))))
    sides = {"<=": [1], ">=": [-1], "==": [1, -1]}[row["sense"]]
    if "measure" in row:
        shift = shift - (1 - level) * tolerance
        return np.min(
            [degree(row["measure"], a, b, x, side, shift) for side in sides], axis=0
        ) >= level - 1e-9, 1
    excess = np.max([side * (x @ a.mean_value() - b.mean_value()) + shift for side in sides], axis=0)
    if not tolerance:
        return excess <= 1e-9, 1
    membership = np.interp(excess, [0, tolerance], [1, 0])
    return (excess <= tolerance + 1e-9) & (membership >= level - 1e-9), membership


def criterion(model, objective, x):
    """The values and the merits at the points, by the papers' criteria on the values that decide."""
    c, s, level = (
        Fuzzy(objective["coefficients"]),
        1 if objective["sense"] == "max" else -1,
        objective.get("level"),
    )
    if model == "variance":
        return c.variance(x), -c.variance(x)
    if model == "mean_chance":
        factor = safety_factor(objective.get("risk_measure", "quantile"), objective["confidence"])
        value = x @ c.mean_value() + objective["constant"] - s * factor * np.sqrt(c.variance(x))
        return value, s * value

    def deciding(number):
        if model.startswith("possibility"):
            return number.cut(level)[s > 0]
        if model.startswith("necessity"):
            return number.cut(1 if model == "necessity_max" else 1 - level)[s < 0]
        return number.mean_value()

    parts = {"center": deciding(c), "covariance": c.covariance, "power": c.power}
    if model == "necessity_max":
        parts |= {"left": c.b - c.a, "right": c.d - c.c}
    if model in FACTOR_MODELS:
        factor = objective["coefficients"]["factor"]
        parts["factor"] = {"center": deciding(Fuzzy(factor, c.power)), "distribution": factor["distribution"]}
    name = "possibility_probability" if model in FACTOR_MODELS else model
    with np.errstate(invalid="ignore"):
        return oracle.criterion(name, objective | {"coefficients": parts}, x)


def valid_points(problem, open_level):
    variables, model = problem["variables"], problem["model"]
    x = np.array(
        list(itertools.product(range(variables["upper"] + 1), repeat=variables["count"])), dtype=float
    )
    for row in problem["constraints"]:
        x = x[row_at(model, row, x, open_level)[0]]
    for objective in problem["objectives"] if model == "variance" else ():
        excess = (
            x @ Fuzzy(objective["coefficients"]).mean_value() + objective["constant"] - objective["target"]
        )
        x = x[excess * (1 if objective["sense"] == "max" else -1) >= -1e-9]
    return x


def _table(problem, x):
    pairs = [criterion(problem["model"], each, x) for each in problem["objectives"]]
    return [np.column_stack(part) for part in zip(*pairs, strict=True)]


def _payoff_ends(problem, k, open_level):
    """Criterion k's worst value at the others' optima (its optimum, if it is alone), and its optimum."""
    values, merits = _table(problem, valid_points(problem, open_level))
    count, optima = merits.shape[1], []
    for first in range(count):
        rows = np.arange(len(merits))
        for turn in [first, *(other for other in range(count) if other != first)]:
            rows = rows[np.isclose(merits[rows, turn], merits[rows, turn].max(), rtol=1e-6, atol=0)]
        optima.append(rows[0])
    return values[min(optima, key=lambda row: merits[row, k]), k], values[np.argmax(merits[:, k]), k]


def goal_key(model):
    return "probability_goal" if model in PROBABILITIES else None if model == "necessity_max" else "goal"


def open_rows(problem):
    return [row for row in problem["constraints"] if "tolerance" in row and "level" not in row]


def asks_for_goal(problem):
    """Whether a goal is left out that Werners's method cannot supply, as level 1 has no point."""
    key = goal_key(problem["model"])
    lacks = key is not None and any(key not in each for each in problem["objectives"])
    return lacks and len(valid_points(problem, 1)) == 0 < len(valid_points(problem, 0))


def truth(problem):
    model, objectives = problem["model"], problem["objectives"]
    x = valid_points(problem, 0)
    if not len(x):
        return oracle.Truth(x, np.empty(0), np.empty((0, len(objectives))), 1)
    values, merits = _table(problem, x)
    signs = [
        -1 if model == "variance" or (goal_key(model) == "goal" and each["sense"] == "min") else 1
        for each in objectives
    ]
    if len(objectives) == 1 and not open_rows(problem):
        return oracle.Truth(x, values[:, 0], merits, signs[0])
    grades = []
    for k, objective in enumerate(objectives):
        goal = {"zero": 0, "one": 1} if model == "necessity_max" else objective.get(goal_key(model))
        goal = goal or {"zero": _payoff_ends(problem, k, 1)[0], "one": _payoff_ends(problem, k, 0)[1]}
        if math.isclose(goal["zero"], goal["one"], rel_tol=1e-9):
            # A step. Probabilities tie by their argument, which is their merit, or where both round to 1.
            is_tie = np.isclose(merits[:, k], merits[:, k].max(), rtol=1e-6, atol=0)
            grades.append(1.0 * (is_tie | (values[:, k] == goal["one"])))
        else:
            grades.append(oracle.membership(goal, values[:, k]))
    references = problem.get("decision", {}).get("reference", [1] * len(objectives))
    grades = [grade + 1 - reference for grade, reference in zip(grades, references, strict=True)]
    grades += [row_at(model, row, x, 0)[1] * np.ones(len(x)) for row in open_rows(problem)]
    return oracle.Truth(x, np.min(grades, axis=0), merits, 1)


def draw(seed):
    """The content of a problem file. Ten seeds in a row give the ten models."""
    rng, model = np.random.default_rng([seed, 18]), MODELS[seed % len(MODELS)]
    n, upper = (int(rng.integers(5, 9)), 1) if rng.random() < 0.5 else (int(rng.integers(3, 5)), 3)
    typical, count = rng.integers(0, upper + 1, n), _pick(rng, (1, 1, 2))
    problem = {
        "model": model,
        "variables": {"count": n, "type": "integer", "upper": upper},
        "objectives": [_draw_objective(rng, model, typical) for _ in range(count)],
        "constraints": [_draw_row(rng, model, typical) for _ in range(rng.integers(1, 4))],
    }
    if count > 1 and rng.random() < 0.5:
        problem["decision"] = {"reference": rng.uniform(0.4, 1, count).round(2).tolist()}
    return problem


def _pick(rng, options):
    return options[rng.integers(len(options))]


def _draw_number(rng, center, width):
    """Fuzzy numbers around `center`, written in one of the three ways."""
    low, core_low, core_high, high = rng.uniform(0, width, (4, *np.shape(center))).round(2)
    way = _pick(rng, ("center", "triangle", "trapezoid", "trapezoid"))
    if way == "center":
        return {"center": np.array(center).tolist(), "left": low.tolist(), "right": high.tolist()}
    core = [center] if way == "triangle" else [center - core_low / 2, center + core_high / 2]
    return {way: np.stack([core[0] - low, *core, core[-1] + high], axis=-1).tolist()}


def _draw_coefficients(rng, center, width, deviation):
    """Fuzzy, and random too if `deviation` is not 0. Few samples give a singular covariance."""
    parts = _draw_number(rng, center, width)
    if deviation and "center" in parts:
        samples = parts.pop("center") + rng.normal(0, deviation / 2, (rng.integers(2, 12), len(center)))
        parts["samples"] = samples.round(2).tolist()
    elif deviation:
        parts["std"] = rng.uniform(0, deviation, len(center)).round(1).tolist()
    return parts | {"power": _pick(rng, (1, 1, 2, 0.5))}


def _draw_goal(rng, zero, one):
    goal = {"zero": round(zero, 3), "one": round(one, 3)}
    return goal | ({"half": round(zero + 0.3 * (one - zero), 4)} if rng.random() < 0.2 else {})


def _draw_objective(rng, model, typical):
    n, s = len(typical), _pick(rng, (1, -1))
    center, constant = rng.integers(_pick(rng, (-20, 1, 1)), 40, n), _pick(rng, (0, 7.5))
    parts = (
        center.tolist()
        if model == "linear"
        else _draw_coefficients(rng, center, 5, 12 * (model not in FACTOR_MODELS))
    )
    objective = {"sense": "max" if s > 0 else "min", "coefficients": parts, "constant": constant}
    usual = float(center @ typical) + constant
    if model in FACTOR_MODELS:
        loads = rng.uniform(_pick(rng, (-4, 0.5)), 4, n).round(2)
        parts["factor"] = _draw_number(rng, loads, 0.3) | {"distribution": _pick(rng, oracle.DISTRIBUTIONS)}
    if model == "mean_chance":
        objective |= _draw_confidence(rng)
    if model in ("probability", "necessity_max", "variance"):
        objective["target"] = round(usual + s * rng.uniform(-30, 5), 3)
    if model in FACTOR_MODELS or "fractile" in model:
        objective["level"] = _pick(rng, (0.3, 0.6, 0.85, 1))
    if "fractile" in model or model == "necessity_max" or (model in PROBABILITIES and rng.random() < 0.7):
        objective["probability_goal"] = _draw_goal(rng, rng.uniform(0.05, 0.6), rng.uniform(0.7, 0.99))
    if model == "variance" and rng.random() < 0.5:
        objective["goal"] = _draw_goal(rng, rng.uniform(200, 900), rng.uniform(-10, 50))
    elif model in FACTOR_MODELS or (model != "variance" and rng.random() < 0.5):
        objective["goal"] = _draw_goal(rng, usual - s * rng.uniform(10, 70), usual + s * rng.uniform(20, 90))
    return objective


def _draw_confidence(rng):
    return {
        "confidence": _pick(rng, (0.9, 0.7, 0.35)),
        "risk_measure": _pick(rng, ("cvar", "chebyshev", "quantile")),
    }


def _draw_row(rng, model, typical):
    sense = _pick(rng, ("<=",) * 5 + (">=", ">=", "=="))
    center = rng.integers(_pick(rng, (-8, 1, 1)), 20, len(typical))
    rhs = int(center @ typical + rng.integers(0, 25) * {"<=": 1, ">=": -1, "==": 0}[sense])
    row = {"coefficients": center.tolist(), "sense": sense, "rhs": rhs}
    if model != "linear" and rng.random() < 0.75:
        is_random = sense != "==" and rng.random() < 0.5
        row |= {
            "coefficients": _draw_coefficients(rng, center, 2, 3 * is_random),
            "rhs": _draw_number(rng, rhs, 5),
        }
        if is_random:
            row["rhs"]["std"] = _pick(rng, (0, 2))
            row |= _draw_confidence(rng)
        if sense == "==" or rng.random() < 0.65:
            measure = _pick(rng, ("possibility", "necessity", "credibility"))
            row |= {
                "measure": "possibility" if sense == "==" else measure,
                "level": _pick(rng, (0.2, 0.5, 0.75, 1)),
            }
    if rng.random() < (0.8 if model == "linear" else 0.2 if "measure" in row else 0.6):
        row["tolerance"] = _pick(rng, (0, 4, 7.5, 15, 22))
        if "level" not in row and rng.random() < 0.3:
            row["level"] = _pick(rng, (0.3, 0.9))
    return row


def _times(value, unit, key=""):
    """`value` in a unit that is `unit` times smaller. A random factor's t has no unit."""
    if key in ("power", "distribution"):
        return value
    if isinstance(value, dict):
        return {name: _times(item, unit, name) for name, item in value.items()}
    return (
        (np.array(value).T * unit).T.tolist()
        if key in ("triangle", "trapezoid")
        else np.multiply(value, unit).tolist()
    )


def in_other_units(problem, rng):
    """The problem with a power of ten on each row, objective and continuous variable.

    With it comes the factor by which the optimum changes.
    """
    problem, factors = copy.deepcopy(problem), []
    variables, is_variance = problem["variables"], problem["model"] == "variance"
    units = np.ones(variables["count"])
    if variables["type"] == "continuous":
        units = 10.0 ** rng.integers(-3, 4, len(units))
        variables["upper"] = (variables["upper"] * units).tolist()
    for entry in (*problem["objectives"], *problem["constraints"]):
        unit = 10.0 ** rng.integers(-6, 10)
        entry["coefficients"] = _times(entry["coefficients"], unit / units)
        for key in {"rhs", "constant", "target", "goal", "tolerance"} & set(entry):
            entry[key] = _times(entry[key], unit**2 if is_variance and key == "goal" else unit)
        factors.append(unit**2 if is_variance else unit)
    is_single = len(problem["objectives"]) == 1 and not open_rows(problem)
    return problem, factors[0] if is_single and goal_key(problem["model"]) == "goal" else 1.0
