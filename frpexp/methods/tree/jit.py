"""How the search is compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import njit

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile without reference counting, which would cost more than a node; so a kernel cannot allocate."""
    fast = {"contract", "reassoc", "arcp"}
    return cast(Function, njit(cache=True, _nrt=False, error_model="numpy", fastmath=fast)(function))
