"""The models: each reduces a Problem to a deterministic Program.

A model is one file here that defines `MODEL`; `base.py` says what it holds. The other files serve them all.
"""

from frpexp.models.base import Model, all_models, model_of
from frpexp.models.build import build_program

__all__ = ["Model", "all_models", "build_program", "model_of"]
