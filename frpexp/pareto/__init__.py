"""The Pareto front of two or more objectives.

`epsilon_constraint` solves one criterion above floors on the others, and keeps the points in an `archive`.
`whole_front` chooses the floors so that no point is missed, by the boxes of `search_region`, and `sampling`
so that a few points are spread evenly. `knapsack` is a quicker way for two linear objectives and one row.
"""

from frpexp.pareto.archive import Point
from frpexp.pareto.fronts import Front, front

__all__ = ["Front", "Point", "front"]
