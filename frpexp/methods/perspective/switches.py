"""Finding the on-off structure of a program, and writing it as the search's `Model`."""

from collections.abc import Sequence

import numpy as np

from frpexp.core.arrays import Array, Indices, Mask
from frpexp.core.errors import Unsupported
from frpexp.core.tolerances import NOISE
from frpexp.methods.perspective.state import FREE, OFF, ON, Model
from frpexp.methods.proving.covariance import largest_diagonal
from frpexp.program import Program
from frpexp.program.cone import Cone
from frpexp.program.variants import risks_of

MOST_ROWS = 100
"""Beside those that tie a variable to its switch. Each is dense in the Newton system."""

NARROWEST = 1e-8
"""The interior-point method needs ranges with an interior, so a narrower one is widened to this share."""


class Switches:
    """A program as pairs of a continuous variable and a switch.

    A continuous variable without a switch is always on, and a 0-1 variable that switches nothing is paired
    with a variable that appears nowhere. In `continuous` and `binary`, the program's n stands for a missing
    partner. Each variable is scaled to a largest value of 1, and the risk to a largest standard deviation
    of 1, so that the search is the same in any units.

    Raises:
        Unsupported: If a variable has no bounds, or there are too many rows.
    """

    def __init__(self, program: Program) -> None:
        self.program, n = program, program.n
        (self.risk,) = risks_of(program)
        lower, upper = _finite_box(program)
        switch, lower, upper, is_link = _links(program, lower, upper)
        continuous = np.flatnonzero(~program.integer)
        lone = np.setdiff1d(np.flatnonzero(program.integer), switch)
        self.continuous = np.append(continuous, np.full(len(lone), n))
        self.binary = np.append(switch[continuous], lone)
        self.lower, self.upper = (
            np.append(lower, 0.0)[self.continuous],
            np.append(upper, 1.0)[self.continuous],
        )
        self.unit = np.maximum(np.abs(self.lower), np.abs(self.upper))
        can_be_off = np.append(program.lower, 1.0)[self.binary] < 1
        can_be_on = (np.append(program.upper, 1.0)[self.binary] > 0) & (
            self.lower <= self.upper + NOISE * self.unit
        )
        if not (can_be_on | can_be_off).all():
            raise Unsupported("a variable can be neither on nor off")
        self.root = np.where(can_be_on, np.where(can_be_off, FREE, ON), OFF)
        covariance = np.pad(self.risk.covariance, (0, 1))[np.ix_(self.continuous, self.continuous)]
        covariance = covariance * np.outer(self.unit, self.unit)
        self.risk_unit = float(np.sqrt(covariance.diagonal().max())) or 1.0
        covariance /= self.risk_unit**2
        self.diagonal = largest_diagonal(covariance)
        self.rest = covariance - np.diag(self.diagonal)
        kept = np.flatnonzero(~is_link)
        if len(kept) > MOST_ROWS:
            raise Unsupported(f"the perspective search takes {MOST_ROWS} rows beside the switches' own")
        matrix, (low, high) = (
            program.matrix[kept].toarray(),
            (ends[kept] for ends in program.region.row_limits),
        )
        equal, above, below = low == high, (low != high) & np.isfinite(high), (low != high) & np.isfinite(low)
        self.equalities = int(equal.sum())
        self.rows = np.vstack([matrix[equal], matrix[above], -matrix[below]])
        self.rhs = np.concatenate([high[equal], high[above], -low[below]])

    def model(self, cone: Cone, linear: Sequence[Cone]) -> Model:
        """The search for a point strictly inside `cone` that keeps the program's rows and `linear`."""
        rows = np.vstack([self.rows, *(each.coefficients for each in linear)])
        x_rows, y_rows = self._paired(rows)
        rhs = np.append(self.rhs, [each.limit for each in linear])
        sizes = np.maximum(np.abs(x_rows), np.abs(y_rows)).max(axis=1, initial=0.0)
        sizes[sizes == 0] = np.maximum(np.abs(rhs), 1e-300)[sizes == 0]
        # A limit that the row can never reach would only be a huge slack in the Newton system.
        rhs = np.minimum(rhs / sizes, 2.0 * len(self.unit) + 1)
        unit = np.where(self.unit > 0, self.unit, 1.0)
        size = cone.weight * self.risk_unit
        x_cost, y_cost = self._paired(cone.coefficients[None, :] / size)
        return Model(
            lower=self.lower / unit,
            upper=np.maximum(self.upper / unit, self.lower / unit + NARROWEST),
            rest=self.rest,
            diagonal=self.diagonal,
            constant=float(self.risk.constant) / self.risk_unit**2,
            x_cost=x_cost[0],
            y_cost=y_cost[0],
            limit=float(cone.limit / size),
            x_rows=x_rows / sizes[:, None],
            y_rows=y_rows / sizes[:, None],
            rhs=rhs,
            equalities=self.equalities,
        )

    def point(self, x: Array, switches: Indices) -> Array:
        """The program's variables for the search's scaled `x` and a setting of all switches."""
        point, is_on = np.zeros(self.program.n + 1), switches == ON
        point[self.continuous] = np.where(is_on, np.clip(x * self.unit, self.lower, self.upper), 0.0)
        point[self.binary] = is_on
        return point[:-1]

    def _paired(self, rows: Array) -> tuple[Array, Array]:
        """The rows' coefficients on the scaled variables, and on their switches."""
        padded = np.hstack([rows, np.zeros((len(rows), 1))])
        return padded.take(self.continuous, axis=1) * self.unit, padded.take(self.binary, axis=1)


def _finite_box(program: Program) -> tuple[Array, Array]:
    """The variables' own bounds, or those that the rows imply where these are much tighter.

    An implied bound is padded for rounding, so it is no better than a bound that is about as tight.
    """
    implied = program.region.implied_bounds
    if not np.isfinite(implied[1] - implied[0]).all():
        implied = program.box()
    if not np.isfinite(implied[1] - implied[0]).all() or (implied[0] > implied[1]).any():
        raise Unsupported("the perspective search needs a bounded region that is not plainly empty")
    slack = 1e-3 * (implied[1] - implied[0])
    lower = np.where(implied[0] - program.lower > slack, implied[0], program.lower)
    return lower, np.where(program.upper - implied[1] > slack, implied[1], program.upper)


def _links(program: Program, lower: Array, upper: Array) -> tuple[Indices, Array, Array, Mask]:
    """Each variable's switch (n if it has none), its range when on, and which rows say just that.

    A link is a row l·y ≤ x or x ≤ u·y. A 0-1 variable is a switch of x if its links and the bounds of x
    leave x no value but 0 when it is off.
    """
    matrix, n = program.matrix, program.n
    ranges: dict[tuple[int, int], list[tuple[int, float, float, float, float]]] = {}
    for i in np.flatnonzero(np.diff(matrix.indptr) == 2).tolist():
        entries = slice(matrix.indptr[i], matrix.indptr[i + 1])
        (j, k), (a, b) = matrix.indices[entries].tolist(), matrix.data[entries].tolist()
        if program.integer[j]:
            j, k, a, b = k, j, b, a
        if a != 0 and program.integer[k] and not program.integer[j]:
            low, high = sorted((program.row_lower[i] / a, program.row_upper[i] / a))
            if low <= 0 <= high:
                ranges.setdefault((j, k), []).append((i, low, high, low - b / a, high - b / a))
    switch, is_link, used = np.full(n, n), np.zeros(matrix.shape[0], dtype=bool), set()
    lower, upper = lower.copy(), upper.copy()
    for (j, k), links in ranges.items():
        rows, off_lows, off_highs, on_lows, on_highs = zip(*links, strict=True)
        if switch[j] == n and k not in used and max(lower[j], *off_lows) == 0 == min(upper[j], *off_highs):
            switch[j], is_link[list(rows)] = k, True
            lower[j], upper[j] = max(lower[j], *on_lows), min(upper[j], *on_highs)
            used.add(k)
    return switch, lower, upper, is_link
