"""The models: each reduces a Problem to a deterministic Program."""

from frpexp.models.build import build_program

__all__ = ["build_program"]
