"""A problem as its author wrote it, checked."""

from frpexp.problem.problem import Problem

__all__ = ["Problem"]
