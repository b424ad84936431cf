"""Numbers and names as readers see them."""

import math
import warnings
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from frpexp.core.errors import InputWarning


def counted(count: int, noun: str) -> str:
    """Such as `1 run` or `2,000 runs`."""
    return f"{count:,} {noun}{'' if count == 1 else 'es' if noun.endswith('s') else 's'}"


def listed(names: Iterable[object], most: int = 5) -> str:
    """Such as `a, b and c`, or `a, b and 7 more`."""
    words = [str(name) for name in names]
    if len(words) > most:
        words = [*words[: most - 1], f"{len(words) - most + 1:,} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def number(value: float) -> str:
    """Three significant digits, or all of the whole part."""
    return (f"{value:,.0f}" if 100 <= abs(value) < 1e12 else f"{value + 0.0:.3g}").replace("-", "−")


def percent(share: float) -> str:
    """A fraction as a percentage."""
    return number(100 * share) + "%"


def p_value(p: float) -> str:
    """Such as `p = 0.012`."""
    return "p < 0.001" if p < 0.001 else f"p = {p:.3f}"


def common_format(values: NDArray[np.float64]) -> str:
    """One number of decimals for a column: about three significant digits in its typical cell."""
    sizes = np.abs(values[np.isfinite(values) & (np.abs(values) > 1e-9)])
    if len(sizes) and (sizes.max() >= 1e12 or sizes.max() < 1e-4):
        return ".3g"
    if (sizes == sizes.round()).all():
        return ",.0f"
    typical = math.floor(math.log10(np.quantile(sizes, 0.3, method="lower")))
    return f",.{min(max(2 - typical, 0), 4)}f"


def warn(message: str) -> None:
    """Tell the user of input that may not have been read as meant."""
    warnings.warn(message, InputWarning, stacklevel=3)
