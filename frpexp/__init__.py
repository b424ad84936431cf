"""Computational experiments in optimisation under fuzzy and random uncertainty.

The names in `__all__` and in `frpexp.analysis.__all__` are the public interface.
"""

from importlib import import_module
from typing import Any

__version__ = "0.1.0"
