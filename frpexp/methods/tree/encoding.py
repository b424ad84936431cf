"""A program in the tree's own columns.

A general integer variable with an independent risk becomes a chain of 0-1 columns, one for each unit
above its lower bound. The k-th adds σ²·(2k − 1) to the variance, which is then linear in the columns.
In a linear program, variables with identical columns are merged into one, since the search would otherwise go
through all their permutations.
"""

import math
from collections.abc import Callable, Sequence

import numpy as np

from frpexp.backends.subproblem import Subproblem
from frpexp.core.arrays import Array, Indices
from frpexp.core.errors import Unsupported
from frpexp.core.tolerances import row_tolerance
from frpexp.methods.proving.covariance import split
from frpexp.methods.tree.state import COLUMNS, CONES, ROWS, TOP, VERSION, Formulation, Node
from frpexp.program import Program
from frpexp.program.cone import Cone
from frpexp.program.variants import risks_of

LONGEST_CHAIN, MOST_COLUMNS = 100, 12_000
"""A wider variable stays one column, as do all if their chains would be too long together."""

ROOM_FOR_CUTS = 40
"""Rows of the tableau for cuts, beyond three for each cone."""

STACK = 1 << 25
"""Numbers on the stack of nodes. The system hands out these 256 MB only as far as the search goes deep."""


class Encoding:
    """Owns the arrays of one search: `data` and `node`."""

    def __init__(self, program: Program, rows: Subproblem) -> None:
        lower, upper = self.box = rows.lower, rows.upper
        self.program, self.base = program, lower
        self.risks = risks_of(program)
        widths = upper - lower
        counted = (lower >= 0) & (widths <= LONGEST_CHAIN)
        if widths[counted].sum() > MOST_COLUMNS:
            counted &= widths <= 1
        parts = [split(risk, counted) for risk in self.risks]
        unary = sum((diagonal for diagonal, _ in parts), np.zeros(program.n)) > 0
        copies = np.where(unary, np.maximum(widths, 1), 1).astype(np.int64)
        matrix = rows.matrix.toarray()
        self.twins = _twins(program, matrix) if program.is_linear else []
        for group in self.twins:
            copies[group[1:]], widths[group[0]] = 0, widths[group].sum()
        self.owner = np.repeat(np.arange(program.n), copies)
        unit = lower[self.owner] + np.arange(len(self.owner)) - (np.cumsum(copies) - copies)[self.owner]
        self.widths = np.where(unary, np.minimum(widths, 1), widths)[self.owner]
        # Each risk is scaled to a largest standard deviation of 1.
        self.scales = [risk.size for risk in self.risks]
        slots = len(program.all_cones) + 3 * len(program.aim.level_sets(0.0))
        forms, offsets = [np.zeros((slots, len(self.owner)))], [np.zeros(slots)]
        for (diagonal, _), risk, scale in zip(parts, self.risks, self.scales, strict=True):
            forms.append((diagonal[self.owner] * (2 * unit + 1) / scale**2)[None, :])
            offsets.append(np.array([diagonal @ lower**2 + risk.constant]) / scale**2)
        for (_, factor), scale in zip(parts, self.scales, strict=True):
            forms.append(factor[:, self.owner] / scale)
            offsets.append(factor @ lower / scale)
        spans = slots + len(parts) + np.cumsum([0, *(len(factor) for _, factor in parts)])
        matrix, row_lower, row_upper = self._rows(rows, matrix)
        chained = np.append(np.diff(self.owner) == 0, False)
        cones = np.zeros(slots, dtype=np.int64), np.zeros(slots), np.zeros(slots)
        self.data = Formulation(
            matrix, chained, np.vstack(forms).T.copy(), np.concatenate(offsets), spans, *cones
        )
        self.node = _empty_node(self.data)
        m, n = matrix.shape
        self._root_bounds = (
            np.concatenate([np.zeros(n), row_lower, [0.0, -np.inf]]),
            np.concatenate([self.widths, row_upper, [np.inf, np.inf]]),
        )
        # Nonbasic are the columns and the first cone's slack; basic are s and the rows.
        self._root_basis = np.append(np.arange(n), n + m), np.append(n + m + 1, n + np.arange(m))
        self._sizes = {cone: cone.size for cone in program.all_cones}

    def _rows(self, rows: Subproblem, matrix: Array) -> tuple[Array, Array, Array]:
        """The sum of all columns, then the program's rows, each scaled to a largest coefficient of 1."""
        program = self.program
        low, high = rows.region.row_limits
        shift, whole = matrix @ self.base, rows.region.whole_rows
        # A row of whole numbers takes only multiples of their common divisor.
        divisor = np.maximum(np.gcd.reduce(matrix.astype(np.int64), axis=1), 1)
        low = np.where(whole, np.ceil((low - shift) / divisor) * divisor, low - shift - row_tolerance(low, 0))
        high = np.where(
            whole, np.floor((high - shift) / divisor) * divisor, high - shift + row_tolerance(high, 0)
        )
        size = np.abs(matrix).max(axis=1, initial=0.0)
        size[size == 0] = 1.0
        scaled = np.vstack([np.ones(program.n), matrix / size[:, None]])[:, self.owner]
        return (
            np.ascontiguousarray(scaled),
            np.append(0.0, low / size),
            np.append(self.widths.sum(), high / size),
        )

    def takes(self, cone: Cone) -> bool:
        """Whether this cone has cuts: it is convex, or its risks are independent on 0-1 variables."""
        if cone.risk is None:
            return math.isfinite(cone.limit)
        shape = cone.weight > 0 or cone.risk.is_linear_in(self.program.binary)
        return shape and math.isfinite(cone.weight) and cone.risk in self.risks

    def set_cones(self, level_set: Sequence[Cone], rates: Sequence[float]) -> float:
        """Put in the level set, ahead of the program's own cones. Returns the score that one unit of s is."""
        data = self.data
        cones = [*level_set, *self.program.all_cones]
        if not all(map(self.takes, cones)):
            raise Unsupported("the tree takes risks that are convex, or independent on 0-1 variables")
        data.rates[:] = 0.0
        data.rates[: len(rates)] = rates
        for c, cone in enumerate(cones):
            data.risks[c] = -1 if cone.risk is None else self.risks.index(cone.risk)
            weight = 0.0 if cone.risk is None else cone.weight * self.scales[data.risks[c]]
            size = self._sizes.get(cone) or cone.size
            data.forms[:, c] = cone.coefficients[self.owner] / size
            slack = row_tolerance(cone.limit, 0.0) if c >= len(rates) else 0.0
            data.offsets[c] = (cone.coefficients @ self.base - cone.limit - slack) / size
            data.weights[c], data.rates[c] = weight / size, data.rates[c] / size
        unit = 1 / float(data.rates.max())
        data.rates[:] *= unit
        self.node.counts[CONES] = len(cones)
        self.node.counts[VERSION] += 1
        return unit

    def restart(self) -> bool:
        """Make the root the current node, with s read off the first cone. False if its bounds cross."""
        data, node, n, m = self.data, self.node, len(self.owner), len(self.data.matrix)
        node.lower[:], node.upper[:] = self._root_bounds
        cost, offset = data.forms[:, 0], data.offsets[0]
        if data.weights[0] < 0:
            w = len(data.rates) + data.risks[0]
            offset += data.weights[0] * math.sqrt(data.offsets[w] + data.forms[:, w].sum())
        # Each column rests where it is best for s, which makes the basis dual feasible.
        x, signs = np.where(cost < 0, self.widths, 0.0), np.where(cost < 0, -1.0, 1.0)
        node.nonbasic[:], node.basis[: m + 1] = self._root_basis
        node.nonbasic_values[:n], node.nonbasic_values[n] = x, 0.0
        node.directions[:n], node.directions[n] = signs, 1.0
        rate = data.rates[0]
        node.values[0], node.values[1 : m + 1] = -(cost @ x + offset) / rate, data.matrix @ x
        node.tableau[0, :n], node.tableau[0, n] = -np.abs(cost) / rate, -1 / rate
        node.tableau[1 : m + 1, :n], node.tableau[1 : m + 1, n] = data.matrix * signs, 0.0
        node.counts[ROWS], node.counts[COLUMNS], node.counts[TOP] = m + 1, n + 1, 0
        return bool((node.lower <= node.upper).all())

    def point(self, rounding: Callable[[Array], Array] = np.round) -> Array:
        """The program's variables at the point that the search has just found, or at its LP's solution."""
        x = np.bincount(self.owner, rounding(self.node.x[: len(self.owner)]), self.program.n)
        for group in self.twins:
            widths = (self.box[1] - self.base)[group]
            x[group] = np.clip(x[group[0]] - (np.cumsum(widths) - widths), 0, widths)
        point: Array = self.base + x
        return point

    def reduced_costs(self) -> Array:
        """What it takes from s to move each nonbasic column by 1, at the current node."""
        count = self.node.counts[COLUMNS]
        costs: Array = -self.node.tableau[0, :count][self.node.nonbasic[:count] < len(self.owner)]
        return costs


def _twins(program: Program, matrix: Array) -> list[Indices]:
    """The groups of two or more variables that have the same coefficients everywhere."""
    gain = program.aim.guide()
    if len(np.unique(gain)) == program.n:
        return []
    columns = np.vstack([matrix, *(cone.coefficients for cone in program.all_cones), gain])
    order = np.lexsort(columns)
    is_repeat = (np.diff(columns[:, order], axis=1) == 0).all(axis=0)
    edges = np.flatnonzero(np.diff(is_repeat, prepend=False, append=False))
    return [order[first : last + 1] for first, last in edges.reshape(-1, 2)]


def _empty_node(data: Formulation) -> Node:
    (m, n), forms = data.matrix.shape, len(data.offsets)
    height, variables = m + 1 + 3 * len(data.rates) + ROOM_FOR_CUTS, n + m + 2
    return Node(
        counts=np.zeros(7, dtype=np.int64),
        tableau=np.zeros((height, n + 1)),
        values=np.zeros(height),
        basis=np.zeros(height, dtype=np.int64),
        nonbasic=np.zeros(n + 1, dtype=np.int64),
        nonbasic_values=np.zeros(n + 1),
        directions=np.zeros(n + 1),
        lower=np.zeros(variables),
        upper=np.zeros(variables),
        fixed_sums=np.zeros(forms),
        stack=np.empty(STACK),
        totals=np.zeros(forms),
        x=np.zeros(variables),
        slopes=np.zeros(variables),
        keys=np.zeros(variables),
        order=np.zeros(variables, dtype=np.int64),
    )
