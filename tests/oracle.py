"""Small random problems of every model, and their optima by enumeration.

Nothing here imports frpexp: it works on a problem file's content, straight from the documented formulas.
"""

import functools
import itertools
import math
from typing import NamedTuple

import numpy as np
from scipy import optimize, special, stats

MODELS = (
    *("linear", "mean_value", "mean_chance", "probability"),
    *("possibility_probability", "possibility_fractile", "necessity_fractile", "necessity_max"),
)
PROBABILITIES = ("probability", "possibility_probability")
DISTRIBUTIONS = (
    {"name": "norm", "loc": 0.3, "scale": 2},
    {"name": "gamma", "a": 2, "loc": -1.5, "scale": 1},
    {"name": "logistic", "scale": 1.5},
    {"name": "uniform", "loc": -3.1, "scale": 5.3},
    {"name": "t", "df": 4},
)


class Truth(NamedTuple):
    """The valid points, a row each, with their objectives, and merits where more is better."""

    points: np.ndarray
    objectives: np.ndarray
    merits: np.ndarray
    sign: int

    @property
    def optimum(self):
        return self.sign * float(np.max(self.sign * self.objectives)) if len(self.points) else None

    def index(self, x):
        """The row of a point, which must be valid."""
        (rows,) = np.nonzero((self.points == np.asarray(x)).all(axis=1))
        assert len(rows) == 1, f"{x} is not a valid point"
        return rows[0]


def truth(problem):
    variables = problem["variables"]
    top = 1 if variables["type"] == "binary" else variables["upper"]
    values = range(variables.get("lower", 0), top + 1)
    points = np.array(list(itertools.product(values, repeat=variables["count"])), dtype=float)
    for row in problem["constraints"]:
        points = points[holds(problem["model"], row, points)]
    model, objectives = problem["model"], problem["objectives"]
    signs = [1 if model in (*PROBABILITIES, "necessity_max") else _sign(each) for each in objectives]
    if not len(points):
        return Truth(points, np.empty(0), np.empty((0, len(signs))), 1)
    pairs = [criterion(model, each, points) for each in objectives]
    criteria, merits = (np.column_stack(part) for part in zip(*pairs, strict=True))
    if len(objectives) == 1:
        return Truth(points, criteria[:, 0], merits, signs[0])
    grades = np.column_stack([_grades(problem, k, criteria, merits) for k in range(len(signs))])
    decision = problem.get("decision", {})
    if "min_satisfaction" in decision:
        keep = grades[:, 0] >= decision["min_satisfaction"] - 1e-6
        return Truth(points[keep], grades[keep, 1], merits[keep], 1)
    return Truth(points, (grades + 1 - np.array(decision.get("reference", 1))).min(axis=1), merits, 1)


def membership(goal, y):
    if "points" in goal:
        return np.interp(y, *np.array(sorted(goal["points"])).T)
    u = np.clip((y - goal["zero"]) / (goal["one"] - goal["zero"]), 0, 1)
    if "half" not in goal:
        return u
    half = (goal["half"] - goal["zero"]) / (goal["one"] - goal["zero"])
    alpha = optimize.brentq(
        lambda a: (1 - math.exp(-a * half)) / (1 - math.exp(-a)) - 0.5, -49, 51, xtol=1e-14
    )
    return (1 - np.exp(-alpha * u)) / (1 - math.exp(-alpha))


@functools.lru_cache(maxsize=4)
def _tabulated(zero, one, half):
    values = np.linspace(zero, one, 200_001)
    return membership({"zero": zero, "one": one, "half": half}, values), values


def worst_value(goal, level, sign):
    """μ*(level), by bisection on the membership."""
    if np.ndim(level) and "half" not in goal:
        # A degree asks for many levels many times, and a broken line can be read backward.
        points = goal.get("points") or [[goal["zero"], 0], [goal["one"], 1]]
        return np.interp(level, *np.array(sorted(point[::-1] for point in points)).T)
    if np.ndim(level):
        return np.interp(level, *_tabulated(goal["zero"], goal["one"], goal["half"]))
    ends = [p[0] for p in goal["points"]] if "points" in goal else [goal["zero"], goal["one"]]
    bad, good = sorted(ends)[:: sign * (len(ends) - 1)]
    for _ in range(60):
        middle = (bad + good) / 2
        reached = membership(goal, middle) >= level
        bad, good = np.where(reached, bad, middle), np.where(reached, middle, good)
    return good


def law(distribution):
    return getattr(stats, distribution["name"])(**{k: v for k, v in distribution.items() if k != "name"})


def criterion(model, objective, x):
    """The values at the points, and a merit that orders them without saturating."""
    s, c = _sign(objective), _parts(objective["coefficients"])
    constant, sigma, power = objective.get("constant", 0), _sigma(c, x), c.get("power", 1)
    good, bad = ("right", "left")[::s]
    h = objective.get("level")

    def end(parts, side, reach):
        return x @ (np.array(parts["center"]) + reach * np.array(parts.get(side, 0)))

    def fractile(level):
        return s * special.ndtri(worst_value(objective["probability_goal"], level, 1)) * sigma

    if model in ("linear", "mean_value"):
        value = x @ _expected(c) + constant
    elif model == "mean_chance":
        value = x @ _mean(c) + constant - s * stats.norm.ppf(objective["confidence"]) * sigma
    elif model == "possibility_fractile":
        value = end(c, good, s * (1 - h) ** (1 / power)) + constant - fractile(h)
    elif model == "necessity_fractile":
        value = end(c, bad, -s * h ** (1 / power)) + constant - fractile(h)
    elif model == "necessity_max":

        def meets(level):
            worst = x @ np.array(c["center"]) - s * level ** (1 / power) * (x @ np.array(c[bad]))
            return s * (worst + constant - fractile(level) - objective["target"]) >= 0

        low, high = np.zeros(len(x)), np.ones(len(x))
        for _ in range(36):
            met = meets((low + high) / 2)
            low, high = np.where(met, (low + high) / 2, low), np.where(met, high, (low + high) / 2)
        return low, low
    elif model == "probability":
        room = s * (x @ _mean(c) + constant - objective["target"])
        z = np.where(sigma > 0, room / np.where(sigma > 0, sigma, 1), np.where(room >= 0, np.inf, -np.inf))
        return stats.norm.cdf(z), z
    else:
        reach, t = s * (1 - h) ** (1 / power), law(c["factor"]["distribution"])
        room = s * (end(c, good, reach) + constant - worst_value(objective["goal"], h, s))
        load = np.round(s * end(c["factor"], good, reach), 11)
        turn = -room / np.where(load != 0, load, 1)
        chance = np.where(load > 0, t.sf(turn), np.where(load < 0, t.cdf(turn), room >= 0))
        miss = np.where(load > 0, t.cdf(turn), np.where(load < 0, t.sf(turn), room < 0))
        z = np.where(chance < 0.5, stats.norm.ppf(chance), stats.norm.isf(miss))
        if c["factor"]["distribution"]["name"] == "norm":
            z = np.where(load != 0, np.sign(load) * (t.mean() - turn) / t.std(), z)
        return chance, z
    return value, s * value


def _sign(objective):
    return 1 if objective["sense"] == "max" else -1


def _parts(quantity):
    return quantity if isinstance(quantity, dict) else {"center": quantity}


def _mean(parts, power=1):
    power = parts.get("power", power)
    skew = np.array(parts.get("right", 0)) - np.array(parts.get("left", 0))
    return np.array(parts.get("center", 0)) + skew * power / (2 * power + 2)


def _expected(parts):
    value = _mean(parts) + (law(parts["distribution"]).mean() if "distribution" in parts else 0)
    if "factor" in parts:
        value = value + law(parts["factor"]["distribution"]).mean() * _mean(
            parts["factor"], parts.get("power", 1)
        )
    return value


def _sigma(parts, x):
    if "covariance" in parts:
        return np.sqrt(np.einsum("pi,ij,pj->p", x, np.array(parts["covariance"], dtype=float), x).clip(0))
    return np.sqrt(((x * np.array(parts.get("std", 0))) ** 2).sum(axis=1))


def holds(model, row, x):
    a, b, sense = _parts(row["coefficients"]), _parts(row["rhs"]), row.get("sense", "<=")
    side = -1 if sense == ">=" else 1
    if model == "mean_value" or "confidence" not in row:
        room = side * (_expected(b) - x @ _expected(a))
        return np.abs(room) <= 1e-6 if sense == "==" else room >= -1e-6
    if "distribution" in b:
        quantile = law(b["distribution"]).ppf(1 - row["confidence"] if side > 0 else row["confidence"])
        return side * (quantile - x @ _mean(a)) >= -1e-6
    deviation = np.hypot(_sigma(a, x), b.get("std", 0))
    return side * (_mean(b) - x @ _mean(a)) - stats.norm.ppf(row["confidence"]) * deviation >= -1e-6


def _near(values, best):
    with np.errstate(invalid="ignore"):
        return (values >= best) | (values >= best - 1e-6 * max(1, abs(best)))


def _grades(problem, k, criteria, merits):
    if problem["model"] == "necessity_max":
        return criteria[:, k]
    goal = problem["objectives"][k].get("probability_goal" if problem["model"] in PROBABILITIES else "goal")
    if goal is not None:
        return membership(goal, criteria[:, k])
    count, optima = criteria.shape[1], []
    for first in range(count):
        rows = np.arange(len(merits))
        for turn in [first, *(other for other in range(count) if other != first)]:
            rows = rows[_near(merits[rows, turn], merits[rows, turn].max())]
        optima.append(rows[0])
    best = np.argmax(merits[:, k])
    worst = min((row for first, row in enumerate(optima) if first != k), key=lambda row: merits[row, k])
    if _near(merits[worst, k], merits[best, k]) or criteria[worst, k] == criteria[best, k]:
        return (_near(merits[:, k], merits[best, k]) | (criteria[:, k] == criteria[best, k])).astype(float)
    return membership({"zero": criteria[worst, k], "one": criteria[best, k]}, criteria[:, k])


def draw(seed):
    """The content of a problem file. Eight seeds in a row give the eight models."""
    rng = np.random.default_rng(seed)
    model = MODELS[seed % len(MODELS)]
    if rng.random() < 0.5:
        variables = {"count": int(rng.integers(5, 11)), "type": "binary"}
    else:
        variables = {"count": int(rng.integers(3, 6)), "type": "integer", "upper": int(rng.integers(2, 5))}
        if model in ("linear", "mean_chance", "probability") and rng.random() < 0.3:
            variables |= {"lower": -1, "upper": 2}
    lower, upper, n = variables.get("lower", 0), variables.get("upper", 1), variables["count"]
    typical = rng.integers(lower, upper + 1, n)
    count = int(rng.choice([1, 1, 2, 2, 3]))
    problem = {
        "model": model,
        "variables": variables,
        "objectives": [_draw_objective(rng, model, typical, lower >= 0) for _ in range(count)],
        "constraints": [_draw_row(rng, model, typical, lower >= 0) for _ in range(rng.integers(1, 4))],
    }
    if count == 2 and rng.random() < 0.4:
        problem["decision"] = {"min_satisfaction": round(rng.uniform(0.1, 1), 2)}
    elif count > 1 and rng.random() < 0.6:
        problem["decision"] = {"reference": rng.uniform(0.4, 1, count).round(2).tolist()}
    return problem


def _pick(rng, options):
    return options[rng.integers(len(options))]


def _draw_fuzzy(rng, n, size):
    return {side: rng.uniform(0, size, n).round(2).tolist() for side in ("left", "right")}


def _draw_normal(rng, n, size):
    if rng.random() < 0.6:
        return {"std": (rng.uniform(0, size, n).round(1) * (rng.random(n) < 0.9)).tolist()}
    root = rng.integers(-size // 2, size // 2 + 1, (rng.integers(1, n + 2), n))
    return {"covariance": (root.T @ root).tolist()}


def _draw_goal(rng, zero, one):
    zero, one = round(zero, 3), round(one, 3)
    kind, share = rng.random(), rng.uniform(0.2, 0.45) + 0.35 * rng.integers(2)
    middle = round(zero + share * (one - zero), 4)
    if kind < 0.2:
        return {"zero": zero, "one": one, "half": middle}
    if kind < 0.4:
        return {"points": [[zero, 0], [middle, round(rng.uniform(0.1, 0.9), 2)], [one, 1]]}
    return {"zero": zero, "one": one}


def _draw_objective(rng, model, typical, fuzzy):
    n, s = len(typical), _pick(rng, (1, -1))
    center = rng.integers(_pick(rng, (-20, 1, 1)), 40, n)
    parts = {"center": center.tolist()}
    if model != "linear" and fuzzy:
        parts |= _draw_fuzzy(rng, n, 6) | {"power": _pick(rng, (1, 1, 2, 0.5))}
    if model == "possibility_probability" or (model == "mean_value" and rng.random() < 0.5):
        loads = rng.uniform(_pick(rng, (-4, 0.5)), 4, n).round(2).tolist()
        parts["factor"] = {"center": loads, "distribution": _pick(rng, DISTRIBUTIONS)} | _draw_fuzzy(
            rng, n, 0.3
        )
    elif model != "linear":
        parts |= _draw_normal(rng, n, 16)
    constant = _pick(rng, (0, 0, 7.5))
    objective = {"sense": "max" if s > 0 else "min", "coefficients": parts, "constant": constant}
    usual = float(center @ typical) + constant
    if model == "mean_chance":
        objective["confidence"] = _pick(rng, (0.9, 0.75, 0.99, 0.3))
    if model in ("probability", "necessity_max"):
        objective["target"] = round(usual + s * rng.uniform(-25, 45), 2)
    if "possibility" in model or model == "necessity_fractile":
        objective["level"] = _pick(rng, (0.3, 0.6, 0.85, 1))
    if "fractile" in model or model == "necessity_max" or (model in PROBABILITIES and rng.random() < 0.7):
        objective["probability_goal"] = _draw_goal(rng, rng.uniform(0.05, 0.6), rng.uniform(0.7, 0.99))
    if model == "possibility_probability" or (model != "probability" and rng.random() < 0.6):
        objective["goal"] = _draw_goal(rng, usual - s * rng.uniform(10, 70), usual + s * rng.uniform(20, 90))
    return objective


def _draw_row(rng, model, typical, fuzzy):
    n, sense = len(typical), _pick(rng, ("<=",) * 7 + (">=", ">=", "=="))
    center = rng.integers(_pick(rng, (-8, 1, 1)), 5 if sense == "==" else 20, n)
    rhs = int(center @ typical)
    if sense == "==":
        return {"coefficients": center.tolist(), "sense": sense, "rhs": rhs}
    rhs += int(rng.integers(-3, 20)) * (1 if sense == "<=" else -1)
    row = {"coefficients": center.tolist(), "sense": sense, "rhs": rhs}
    kind = 1 if model == "linear" else rng.random()
    if kind < 0.25:
        row["coefficients"] = {"center": center.tolist()} | _draw_normal(rng, n, 4)
        row["rhs"] = {"center": rhs, "std": _pick(rng, (0, 2))}
    elif kind < 0.35:
        row["rhs"] = {"distribution": {"name": "gamma", "a": 3, "loc": rhs - 4, "scale": 2}}
    elif kind < 0.5 and fuzzy:
        row["coefficients"] = {"center": center.tolist()} | _draw_fuzzy(rng, n, 3)
        row["rhs"] = {"center": rhs, "left": 1, "right": 4.5}
    if kind < 0.35:
        row["confidence"] = _pick(rng, (0.9, 0.8, 0.95, 0.35))
    return row
