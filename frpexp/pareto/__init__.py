"""The Pareto front of two objectives."""

from frpexp.pareto.fronts import Front, Point, front

__all__ = ["Front", "Point", "front"]
