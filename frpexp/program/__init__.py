"""The deterministic program that a model makes of a problem, and all that a method sees."""

from frpexp.program.program import Program

__all__ = ["Program"]
