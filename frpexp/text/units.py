"""Durations and sizes with their units: `10s`, `2 min`, `1h30m`, `4GB`."""

import math
import re
from contextlib import suppress
from numbers import Real

from frpexp.core.errors import InputError, shown

_AMOUNT = r"((?:\d+(?:[.,]\d*)?|\.\d+)(?:e[-+]?\d+)?) *([a-z]*) *"
_SECONDS = {
    **dict.fromkeys(("ms", "msec", "millisecond", "milliseconds"), 0.001),
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), 1.0),
    **dict.fromkeys(("m", "min", "mins", "minute", "minutes"), 60.0),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), 3600.0),
    **dict.fromkeys(("d", "day", "days"), 86400.0),
}
# Memory is counted in powers of 1024, as batch schedulers count it.
_BYTES = {"b": 1.0, "bytes": 1.0} | {
    prefix + ending: 1024.0**power for power, prefix in enumerate("kmgt", 1) for ending in ("", "b", "ib")
}


def seconds(value: object, place: str) -> float:
    """A positive duration in seconds, from a number, text with units, or `H:MM:SS`."""
    text = str(value).strip()
    if clock := re.fullmatch(r"(\d{1,9}):([0-5]\d):([0-5]\d)", text):
        value = "{}h {}m {}s".format(*clock.groups())
    elif re.fullmatch(r"\d+:\d\d", text):
        raise InputError(f"{place}: {shown(value)} is ambiguous: write H:MM:SS, or units as in 1h30m")
    return _quantity(value, _SECONDS, place, "a positive time such as 10, 10s, 2min or 1.5h")


def byte_count(value: object, place: str) -> int:
    """A positive size in bytes, from a number of bytes or text with units."""
    expected = "a size such as 500MB or 4GB"
    count = _quantity(value, _BYTES, place, expected)
    if count < 1 << 20 and not str(value).strip()[-1].isalpha():
        raise InputError(f"{place}: {shown(value)} has no unit; expected {expected}")
    return math.ceil(count)


def _quantity(value: object, units: dict[str, float], place: str, expected: str) -> float:
    """The sum of the amounts in `value`, each times its unit. A bare number is in the base unit."""
    total = math.nan
    if isinstance(value, Real) and not isinstance(value, bool):
        with suppress(OverflowError):
            total = float(value)
    elif isinstance(value, str) and len(text := value.strip().lower()) < 100:
        if re.search(r"(?<![\d.,])[1-9]\d{0,2},\d{3}(?!\d)", text):
            raise InputError(f"{place}: {shown(value)} is ambiguous: write it without a comma")
        parts = re.findall(_AMOUNT, text)
        known = all(unit in units or (not unit and len(parts) == 1) for _, unit in parts)
        if known and not re.sub(_AMOUNT, "", text):
            total = sum(float(amount.replace(",", ".")) * units.get(unit, 1.0) for amount, unit in parts)
    if not 0 < total < math.inf:
        raise InputError(f"{place}: expected {expected}, got {shown(value)}")
    return total
