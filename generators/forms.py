"""The forms beyond the papers, laid over a drawn problem: shapes, samples, fuzzy rows, tolerances, risk.

They are drawn after everything else, and only if asked for, so they leave every other instance as it is.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated, Any, Literal

import numpy as np

from frpexp.core.errors import InputError
from frpexp.core.parameters import Range
from frpexp.generators.ranges import around_one, check_size, rounded
from frpexp.generators.reference_points import good_point
from frpexp.models import model_of
from frpexp.models.build import undecided_program
from frpexp.models.normal import risk_of
from frpexp.models.rows import inequalities
from frpexp.problem import Problem
from frpexp.problem.constraint import Block, Constraint
from frpexp.problem.quantity import Quantity

Shape = Literal["triangle", "trapezoid"]
Samples = Annotated[int, Range(2, 1_000_000)]
Measure = Literal["mean", "possibility", "necessity", "credibility"]
RiskMeasure = Literal["quantile", "cvar", "chebyshev"]
Flexible = Literal["verdegay", "zimmermann", "werners"]

Entry = dict[str, Any]
"""An objective or a constraint, as a problem file has it."""

_CORE_SHARE = 0.25
"""How far a trapezoid's core reaches to each side, on average, as a share of that side's spread."""

_DIGITS = 9
"""Enough significant digits to keep a sum of two rounded numbers, without stray last ones."""


@dataclass(frozen=True)
class Forms:
    """Which of the forms to draw. The defaults draw none.

    Attributes:
        shape: Write fuzzy numbers by their points, with a core of some width for `trapezoid`.
        samples: Give each objective this many observations, in place of its mean and covariance.
        measure: Make each inequality fuzzy, and have it hold by this measure.
        risk_measure: Set this beside every confidence.
        tolerance: Let each inequality be passed by this share of its right side.
        flexible: Whose treatment those tolerances get: a level, a goal, or neither.
    """

    shape: Shape | None = None
    samples: int | None = None
    measure: Measure | None = None
    risk_measure: RiskMeasure = "quantile"
    tolerance: float = 0.0
    flexible: Flexible = "verdegay"

    def applied(self, base: Problem, rng: np.random.Generator, fuzziness: float, level: float) -> Problem:
        """`base` in these forms, and still feasible. Spreads have the mean share `fuzziness`."""
        if self == Forms():
            return base
        self._check(base, fuzziness)
        content = base.to_dict()
        if self.measure is not None:
            content["constraints"] = [
                entry | {"measure": self.measure, "level": level} if _is_fuzzy(entry) else entry
                for entry in _fuzzy_rows(base, content["constraints"], rng, fuzziness)
            ]
        objectives, constraints = content["objectives"], content["constraints"]
        for entry, objective in zip(objectives, base.objectives, strict=True) if self.samples else ():
            entry["coefficients"] = _sampled(entry["coefficients"], objective.coefficients, self.samples, rng)
        for entry in (*objectives, *constraints):
            if self.risk_measure != "quantile" and "confidence" in entry:
                entry["risk_measure"] = self.risk_measure
        for entry in constraints if self.tolerance else ():
            if np.any(tolerance := _tolerance(entry, self.tolerance)):
                entry |= {"tolerance": tolerance} | ({"level": level} if self.flexible == "verdegay" else {})
        for entry in (*objectives, *constraints) if self.shape else ():
            for key in ("coefficients", "rhs"):
                if isinstance(parts := entry.get(key), dict) and {"center", "left"} <= set(parts):
                    entry[key] = _by_points(parts, str(self.shape), rng)
        return _kept_feasible(Problem.from_dict(content), base, rng)

    def _check(self, base: Problem, fuzziness: float) -> None:
        """Refuse a form that would have nothing to act on, and so be left out unnoticed."""
        model = model_of(base)
        for key in ("shape", "measure"):
            if getattr(self, key) and not (fuzziness and "left" in model.row_parts):
                raise InputError(f"{key}: it needs a `fuzziness` above 0, and a model with fuzzy parts")
        if self.samples and not all(each.coefficients.is_normal for each in base.objectives):
            raise InputError("samples: they need a `risk` above 0, and a model with normal coefficients")
        rows = [row for row in base.constraints if isinstance(row, Constraint)]
        has_confidence = any(each.confidence for each in base.objectives)
        if self.risk_measure != "quantile" and not (
            has_confidence or any(map(model.is_chance_constraint, rows))
        ):
            raise InputError(f"risk_measure: nothing has a confidence here under the model '{model.name}'")
        if self.flexible != "verdegay" and not self.tolerance:
            raise InputError(f"flexible: '{self.flexible}' needs a `tolerance` above 0")
        if self.flexible != "verdegay" and self.measure is not None:
            raise InputError("flexible: a row with a `measure` has a level, which only 'verdegay' takes")


def _is_fuzzy(entry: Entry) -> bool:
    return isinstance(entry["coefficients"], dict) and "left" in entry["coefficients"]


def _single_rows(base: Problem, entries: list[Entry]) -> Iterator[Entry]:
    check_size(base.m, base.n, "the fuzzy constraints")
    for entry, row in zip(entries, base.constraints, strict=True):
        if not isinstance(row, Block):
            yield entry
            continue
        for name, a, sense, b in zip(row.names, row.matrix.toarray(), row.senses, row.rhs, strict=True):
            yield {"name": name, "coefficients": a, "sense": sense, "rhs": float(b)}


def _fuzzy_rows(
    base: Problem, entries: list[Entry], rng: np.random.Generator, share: float
) -> Iterator[Entry]:
    """Each row on its own, with spreads on the plain coefficients of the inequalities."""
    for entry in _single_rows(base, entries):
        if isinstance(entry["coefficients"], dict) or entry.get("sense") in ("==", "="):
            yield entry
            continue
        center = np.asarray(entry["coefficients"], dtype=float)
        size = share * np.abs(center) * (base.variables.lower >= 0)
        spreads = {side: rounded(size * around_one(rng, base.n)) for side in ("left", "right")}
        yield entry | {"coefficients": {"center": center, **spreads}}


def _sampled(parts: Entry, quantity: Quantity, count: Any, rng: np.random.Generator) -> Entry:
    """Observations of the normal coefficients, in place of their mean and covariance."""
    n = len(quantity.center)
    check_size(max(count, n), n, "the samples")
    # The Cholesky factor is unique, where a basis of eigenvectors could differ between machines.
    varies = np.flatnonzero(risk_of(quantity).variances)
    factor = np.linalg.cholesky(risk_of(quantity).covariance[np.ix_(varies, varies)])
    samples = np.tile(quantity.center, (count, 1))
    samples[:, varies] += rng.standard_normal((count, len(varies))) @ factor.T
    kept = {key: value for key, value in parts.items() if key not in ("center", "std", "covariance")}
    return {"samples": rounded(samples, 4)} | kept


def _tolerance(entry: Entry, share: float) -> Any:
    """That share of each right side; none for an equality."""
    rhs = entry["rhs"]["center"] if isinstance(entry["rhs"], dict) else entry["rhs"]
    return rounded(share * np.abs(rhs) * ~np.isin(entry.get("sense", "<="), ("==", "=")))


def _by_points(parts: Entry, shape: str, rng: np.random.Generator) -> Entry:
    """The same support as a triangle, or as a trapezoid whose core is drawn inside it."""
    center, left, right = (np.asarray(parts[key], dtype=float) for key in ("center", "left", "right"))
    core = [center]
    if shape == "trapezoid":
        shares = _CORE_SHARE * around_one(rng, 2 * center.size).reshape(2, *center.shape)
        core = [center - rounded(shares[0] * left), center + rounded(shares[1] * right)]
    points = rounded(np.stack([center - left, *core, center + right], axis=-1), _DIGITS)
    return {shape: points} | {
        key: value for key, value in parts.items() if key not in ("center", "left", "right")
    }


def _kept_feasible(problem: Problem, base: Problem, rng: np.random.Generator) -> Problem:
    """`problem`, with each row moved out as far as a frugal point of `base` needs to stay valid.

    Necessity and the cautious risk measures tighten rows, and could leave no point where zero is infeasible.
    """
    region = undecided_program(base, with_own_rows=False)
    x = np.zeros(base.n) if region.feasible(np.zeros(base.n)) else good_point(region, [], rng)
    changes, content = {}, problem.to_dict()
    for index, row in enumerate(problem.constraints):
        if not isinstance(row, Constraint) or row.sense == "==":
            continue
        (inequality,) = inequalities(model_of(problem), row)
        if (excess := float(inequality.excess(x))) > 0:
            shift = rounded(excess, 2, np.ceil) * (1 if row.sense == "<=" else -1)
            path, rhs = f"constraints.{index}.rhs", content["constraints"][index]["rhs"]
            if isinstance(rhs, dict):
                key = next(key for key in ("center", "triangle", "trapezoid") if key in rhs)
                path, rhs = f"{path}.{key}", rhs[key]
            changes[path] = rounded(np.add(rhs, shift), _DIGITS)
    return problem.changed(changes)
